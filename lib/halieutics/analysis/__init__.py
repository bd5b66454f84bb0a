"""Tools that work on any model. The SymPy ones are apart, in ``analysis.symbolic``."""

from .arcs import continuation
from .basins import basins, endpoints, separatrix
from .branches import Bifurcation, Branch, criticality, follow, lyapunov_coefficient
from .derivatives import advance, jacobian
from .linear import Equilibrium, classify, eigenvalues, is_stable, spectral_radius
from .longrun import Attractor, attractors
from .search import SearchWarning, equilibria
from .stability import outcome, quick_outcome, regime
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
    "Attractor",
    "Bifurcation",
    "Branch",
    "Equilibrium",
    "NegativeState",
    "Oscillation",
    "SearchWarning",
    "SolverError",
    "Trajectory",
    "advance",
    "aggregation_error",
    "attractors",
    "basins",
    "classify",
    "continuation",
    "criticality",
    "eigenvalues",
    "endpoints",
    "equilibria",
    "follow",
    "is_stable",
    "jacobian",
    "lyapunov_coefficient",
    "oscillation",
    "outcome",
    "quick_outcome",
    "regime",
    "separatrix",
    "simulate",
    "simulate_delay",
    "simulate_totals",
    "spectral_radius",
]
