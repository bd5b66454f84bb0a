"""Which start leads where: basins of attraction, found by following every start of a grid."""

import warnings

import numpy as np

from ..models.base import Model, State
from ..models.parameters import Array, Indexes, Mask, Numbers, ParameterError
from ..models.states import checked
from .evaluation import require_single, stack_shape
from .failures import SolverError, SolverWarning
from .roots import equilibria
from .scales import UNBOUNDED, scales
from .trajectories import HORIZON, START, unchecked

#: What ``basins`` gives to a start that reaches no stable equilibrium.
UNSETTLED, TURNS_NEGATIVE, GROWS_WITHOUT_LIMIT = -1, -2, -3
MOST_STARTS = 4_000_000
#: Starts solved together: few enough to stay in the processor's cache, and to keep the mean error
#: of shared steps from hiding one bad trajectory.
STACK = 8000
RTOL = 1e-8  # far finer than the spacing of any grid of starts
CEILING = 1e60  # for endpoints; far above any count, and still safe to raise to the fifth power
LEGS = 5  # how often basins looks for starts that have settled
SETTLED = 1000  # times nearer to a stable point than to any other equilibrium


def _flattened(model: Model, starts: State) -> tuple[Array, tuple[int, ...]]:
    shape = stack_shape(model, starts := checked(model, starts, START, "the starts need values"))
    if not 1 <= np.prod(shape, dtype=float) <= MOST_STARTS:
        raise ParameterError(f"a grid holds from 1 to {MOST_STARTS:,} starts, not {shape}")
    return np.reshape(np.broadcast_arrays(*starts), (len(starts), -1)), shape


def _ends(model: Model, starts: Array, horizon: float, rtol: float, ceiling: Numbers) -> Array:
    """Where each column ends: at −∞ if it turns negative, and at ∞ if it passes the ceiling."""
    ends = []
    for stack in np.array_split(starts, -(-starts.shape[1] // STACK), axis=1):
        y = unchecked(model, stack, horizon, 2, rtol, ceiling=ceiling).y
        below, above = (y < 0).max(0), (y > np.reshape(ceiling, (-1, 1, 1))).max(0)
        # A map goes on after it is lost, so it is the first fault that counts.
        runs, first = np.arange(len(below)), (below | above).argmax(-1)
        faults = [below[runs, first], above[runs, first]]
        ends.append(np.select(faults, [-np.inf, np.inf], y[..., -1]))
    if np.isnan(found := np.concatenate(ends, axis=1)).any():
        raise SolverError(f"{type(model).__name__} is undefined where some of the starts lead")
    return found


def endpoints(model: Model, starts: State | Array, horizon: float, rtol: float = RTOL) -> Array:
    """Where each of an array of starts is at the horizon, shaped (variable, …).

    A start that turns negative or grows without limit gets NaN, and there is a warning.
    """
    require_single(model, "endpoints")
    flat, shape = _flattened(model, starts)
    ends = _ends(model, flat, horizon, rtol, CEILING)
    for mark, words in ((-np.inf, "turn negative"), (np.inf, "grow without limit")):
        if count := np.count_nonzero(ends[0] == mark):
            words = f"{count:,} of {ends.shape[1]:,} starts {words}, and end as NaN"
            warnings.warn(words, SolverWarning, stacklevel=2)
    return np.where(np.isfinite(ends), ends, np.nan).reshape(-1, *shape)


def basins(
    model: Model,
    starts: State | Array,
    horizon: float,
    near: float = 0.01,
    within: State | None = None,
) -> Indexes:
    """For each start, the index in ``equilibria(model, within)`` of the stable point it reaches.

    The starts have an array for each variable, and the result has the shape that those broadcast
    to. Each variable is measured as a share of its own largest value at an equilibrium.

    A start that is not within ``near`` of a stable point at the horizon gets −1: it is on its way,
    or on a cycle. One that turns negative gets −2. One that grows a thousand million times larger
    than any start or equilibrium gets −3. One that has come a thousand times nearer to a stable
    point than to any other equilibrium is followed no further. If no equilibrium is stable, none is
    followed, and all get −1.

    >>> from halieutics.analysis import basins
    >>> from halieutics.models import Allee
    >>> basins(Allee(r=1, T=1, k=5), [[0.9, 1.1]], horizon=50).tolist()
    [0, 2]
    """
    HORIZON.check("horizon", horizon)
    points, (state, shape) = equilibria(model, within), _flattened(model, starts)
    stable, rests = np.array([p.stable for p in points]), np.array([p.state for p in points])
    if not stable.any():
        return np.full(shape, UNSETTLED)
    # A variable that no equilibrium holds is measured against its starts.
    scale = scales(model, np.where(rests.any(0), rests.max(0), state.max(1)))
    ceiling = UNBOUNDED * np.maximum(scale, state.max(1))
    found, moving = np.full(state.shape[1], UNSETTLED), np.arange(state.shape[1])
    for leg in np.diff(np.unique([*np.floor(np.arange(LEGS) * horizon / LEGS), horizon])):
        state = _ends(model, state, leg, RTOL, ceiling)
        index, settled = _arrivals(state / scale[:, None], rests / scale, stable, near)
        lost = [state[0] == -np.inf, state[0] == np.inf]
        found[moving] = np.select(lost, [TURNS_NEGATIVE, GROWS_WITHOUT_LIMIT], index)
        going = np.isfinite(state[0]) & ~settled
        state, moving = state[:, going], moving[going]
        if not moving.size:
            break
    return found.reshape(shape)


def _arrivals(state: Array, rests: Array, stable: Mask, near: float) -> tuple[Indexes, Mask]:
    """The index of the stable point that each column is near, and whether it has settled there."""
    distances = abs(state - rests[..., None]).max(1)
    nearest, least = distances.argmin(0), distances.min(0)
    arrived = stable[nearest] & (least <= near)
    settled = arrived & ((distances <= SETTLED * least).sum(0) == 1)
    return np.where(arrived, nearest, UNSETTLED), settled
