"""A script for a run that comes back from below any solver's tolerance, by its logarithms."""

import numpy as np
import sympy

from ..analysis.evaluation import rates
from ..analysis.trajectories import FINE
from ..analysis.watch import RESOLVED
from ..models.base import Model
from ..models.parameters import Array, Mask, ParameterError
from .listing import Listing, Quantity, symbol

#: The equations are called between these logarithms. Lower down the rate per head is the same, and
#: higher up lie only the steps that a solver tries and rejects.
LOWEST, HIGHEST = -500, 60


def _lost(path: Array, tolerance: float) -> Mask:
    """Which variables come back from where a solver with this absolute tolerance loses them."""
    sunk = np.minimum.accumulate(path, axis=1) < RESOLVED * tolerance
    back = path > np.maximum(RESOLVED * tolerance, path.max(1, keepdims=True) / RESOLVED)
    return np.asarray((path[:, 0] > RESOLVED * tolerance) & (sunk & back).any(1))


def logged(model: Model, path: Array, tolerance: float) -> Mask:
    """The variables for a script to follow by their logarithms: none, if it need not."""
    if not (needed := _lost(path, tolerance)).any():
        return needed
    sizes, own = path.max(1), np.eye(len(path), dtype=bool)
    with np.errstate(all="ignore"):
        fed = np.array([rates(model, np.where(x, 0, sizes))[i] for i, x in enumerate(own)])
    # A variable that another feeds has no rate per head of its own. Rounding can spoil any.
    suited: Mask = (path[:, 0] > 0) & (np.nan_to_num(fed) == 0)
    if (needed & ~suited).any() or tolerance > FINE * RESOLVED * sizes.max():
        raise ParameterError(
            f"a script would lose {[*model.state][needed.argmax()]}, which comes back from below "
            f"{RESOLVED * tolerance:.0e}. Try a shorter horizon, or an aggregated model"
        )
    return suited


def in_logarithms(found: Listing, which: Mask) -> Listing:
    """The same equations, with the logarithms of some variables in their places."""
    state, equations, steps, amounts = [*found.state], [*found.equations], [], {}
    for i in map(int, np.flatnonzero(which)):
        x, meaning, start = state[i]
        u = symbol(f"log_{x.name}")
        state[i] = Quantity(u, f"logarithm of {x.name} ({meaning})", np.log(start))
        steps.append(Quantity(x, meaning, sympy.exp(sympy.Max(LOWEST, sympy.Min(HIGHEST, u)))))
        equations[i] = sympy.Mul(equations[i], 1 / x, evaluate=False)
        amounts[i] = Quantity(symbol(x.name), meaning, sympy.exp(u))
    return Listing(found.parameters, state, steps + found.steps, equations, amounts)
