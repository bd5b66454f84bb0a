"""Which start leads where: basins of attraction, and the curves that part them.

A basin is found by following every start of a grid. A separatrix is the stable manifold of a
saddle: it leaves along the stable eigenvector, and is followed backwards in time (Parker and Chua
1989, Practical Numerical Algorithms for Chaotic Systems, chapter 6).
"""

import warnings

import numpy as np
from scipy.integrate import solve_ivp

from ..models.base import Flow, Model, State
from ..models.parameters import Array, Indexes, Mask, Numbers, ParameterError
from ..models.states import in_order
from .derivatives import jacobian
from .evaluation import require_single, stack_shape
from .failures import SolverError, SolverWarning
from .roots import equilibria
from .scales import UNBOUNDED, scales
from .trajectories import HORIZON, unchecked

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

NUDGE = 1e-7  # of the box; so near the saddle, the curve is its eigenvector to within NUDGE²
E_FOLDINGS = 30  # of the stable eigenvalue; a nudge needs 16 to grow to the size of the box
ROUNDING = 1e-12  # of the nudge, or of the box; no more than this off an axis is on it
CURVE_RTOL, CURVE_ATOL = 1e-10, 1e-30  # the error is relative, as the curve may hug an axis
CURVE_POINTS = 400  # on each side of the saddle
CHORDS = 32  # to each of the solver's steps, so that those do not show in the curve's length


def _flattened(model: Model, starts: State) -> tuple[Array, tuple[int, ...]]:
    shape = stack_shape(model, starts := in_order(model, starts))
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


def separatrix(model: Flow, saddle: State, limits: State, horizon: float = 1000) -> Array:
    """The curve of starts that end at a planar saddle, followed back to the edge of a box.

    It is an array shaped (variable, point). A horizon that is too short for the curve to get away
    from the saddle is lengthened.
    """
    saddle, box = in_order(model, saddle), np.array(in_order(model, limits), float)
    values, vectors = np.linalg.eig(jacobian(model, saddle) * box / box[:, None])
    if not values.real.min() < 0 < values.real.max():
        raise ParameterError(f"the point {tuple(saddle)} is not a saddle")
    horizon = max(horizon, -E_FOLDINGS / values.real.min())
    inward = vectors[:, values.real.argmin()].real
    nudge = NUDGE * box * inward / abs(inward).max()
    nudge[abs(nudge) < ROUNDING * NUDGE * box] = 0  # or rounding would lift the curve off an axis
    one, other = (
        _backwards(model, start, box, horizon) if start.min() >= 0 else np.reshape(saddle, (2, 1))
        for start in (saddle - nudge, saddle + nudge)
    )
    return np.hstack([one[:, ::-1], other])


def _backwards(model: Flow, start: Array, box: Array, horizon: float) -> Array:
    """The path that leads to a start from the edge of a box, in even steps along its length."""

    def leaves(_: float, y: Array) -> float:
        return float(min(*(1 - y / box), *(y / box + ROUNDING)))

    leaves.terminal = True  # type: ignore[attr-defined]
    back = solve_ivp(
        lambda _, y: model.rhs(*y),
        (0, -horizon),
        start,
        "LSODA",
        events=leaves,
        dense_output=True,
        rtol=CURVE_RTOL,
        atol=CURVE_ATOL * box,
    )
    if not back.success:
        raise SolverError(f"the separatrix could not be followed: {back.message}")
    # Even steps in time would crowd around the saddle.
    t = np.append(np.linspace(back.t[:-1], back.t[1:], CHORDS, endpoint=False).T, back.t[-1])
    length = np.r_[0, np.hypot(*np.diff(back.sol(t) / box[:, None])).cumsum()]
    curve: Array = back.sol(np.interp(np.linspace(0, length[-1], CURVE_POINTS), length, t))
    return curve
