"""Tools that work on any model. The SymPy ones are apart, in ``analysis.symbolic``."""

from .attractors import Attractor, attractors
from .basins import basins, endpoints
from .bifurcations import Bifurcation
from .branches import Branch, continuation, follow
from .branches import branches as all_branches
from .cycling import Cycles, cycles
from .delays import simulate_delay
from .derivatives import jacobian
from .evaluation import advance
from .failures import Discontinuity, NegativeState, SolverError, SolverWarning, Unbounded
from .linearisation import Equilibrium, classify, eigenvalues, is_stable, spectral_radius
from .lyapunov import criticality, lyapunov_coefficient
from .outcomes import outcome, quick_outcome, regime
from .roots import SearchWarning, equilibria
from .sampling import sampled
from .separatrices import separatrix
from .swinging import Swings, swings
from .trajectories import (
    Oscillation,
    Trajectory,
    aggregation_error,
    oscillation,
    simulate,
    simulate_totals,
    simulate_while_possible,
)

__all__ = [
    "Attractor",
    "Bifurcation",
    "Branch",
    "Cycles",
    "Discontinuity",
    "Equilibrium",
    "NegativeState",
    "Oscillation",
    "SearchWarning",
    "SolverError",
    "SolverWarning",
    "Swings",
    "Trajectory",
    "Unbounded",
    "advance",
    "aggregation_error",
    "all_branches",
    "attractors",
    "basins",
    "classify",
    "continuation",
    "criticality",
    "cycles",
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
    "sampled",
    "separatrix",
    "simulate",
    "simulate_delay",
    "simulate_totals",
    "simulate_while_possible",
    "spectral_radius",
    "swings",
]
