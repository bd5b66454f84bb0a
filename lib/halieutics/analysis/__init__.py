"""Tools that work on any model. The SymPy ones are apart, in ``analysis.symbolic``."""

from importlib import import_module
from types import ModuleType

from ..moved import MOVED
from .attractors import Attractor, attractors
from .basins import basins, endpoints, separatrix
from .bifurcations import Bifurcation
from .branches import Branch, continuation, follow
from .branches import branches as all_branches
from .derivatives import jacobian
from .evaluation import advance
from .failures import Discontinuity, SolverWarning, Unbounded
from .linearisation import Equilibrium, classify, eigenvalues, is_stable, spectral_radius
from .lyapunov import criticality, lyapunov_coefficient
from .outcomes import outcome, quick_outcome, regime
from .roots import SearchWarning, equilibria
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
    simulate_while_possible,
)

__all__ = [
    "Attractor",
    "Bifurcation",
    "Branch",
    "Discontinuity",
    "Equilibrium",
    "NegativeState",
    "Oscillation",
    "SearchWarning",
    "SolverError",
    "SolverWarning",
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
    "simulate_while_possible",
    "spectral_radius",
]


def __getattr__(name: str) -> ModuleType:
    """A module under its old name, as in ``analysis.stability.regime``."""
    if f"{__name__}.{name}" not in MOVED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
