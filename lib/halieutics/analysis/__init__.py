"""Tools that work on any model. The SymPy ones are apart, in ``analysis.symbolic``."""

from .basins import basins, endpoints, separatrix
from .branches import Bifurcation, Branch, follow
from .stability import (
    Equilibrium,
    classify,
    eigenvalues,
    equilibria,
    is_stable,
    jacobian,
    outcome,
    regime,
    spectral_radius,
)
from .trajectories import (
    NegativeState,
    Oscillation,
    SolverError,
    Trajectory,
    aggregation_error,
    oscillation,
    simulate,
    simulate_delay,
    simulate_totals,
)

__all__ = [
    "Bifurcation",
    "Branch",
    "Equilibrium",
    "NegativeState",
    "Oscillation",
    "SolverError",
    "Trajectory",
    "aggregation_error",
    "basins",
    "classify",
    "eigenvalues",
    "endpoints",
    "equilibria",
    "follow",
    "is_stable",
    "jacobian",
    "oscillation",
    "outcome",
    "regime",
    "separatrix",
    "simulate",
    "simulate_delay",
    "simulate_totals",
    "spectral_radius",
]
