"""The range of a population that lasts without coming to rest.

A flow's run is followed as in a search for ``attractors``, so a gentle cycle is pinned down by
shooting. One of booms and busts is too sharp for that, and shows itself by turns of equal length.
A map's runs are followed all at once, in ever longer windows, until two windows have one range.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..models.base import Map, Model, State
from ..models.parameters import Array, ArrayLike, Indexes
from ..models.states import in_order
from ..models.trials import HOLDS, select
from .attractors import ARRIVED, FEW_SWINGS, STILL, Search
from .evaluation import TINY, drift, require_model, stack_shape, stacked
from .linearisation import Equilibrium, is_stable
from .methods import note
from .scales import NEARLY_GONE, NEGATIVE, UNBOUNDED, scales
from .trajectories import rises, simulate

NUDGE = 0.01  # off a start that is an unstable equilibrium, which a run would never leave
FURTHER = 0.05, 0.2  # the next nudges, if a flow's run is still creeping away from it
BUST = 0.1  # of its peak; a variable that falls so low is far from any Hopf point
MOST_BUSTS = 100  # crossings in a stretch; turns that still differ are fading, or all but lost
SAME_TURN = 1e-4  # of a period; swings that fade would change it by more
WINDOWS = 250, 500, 1000, 2000, 4000, 8000  # years; a slow stock needs the last
SETTLED = 1e-5  # of a range, in a year; what changes more slowly has its lasting range
OVERLAP = 0.5  # of a range; if the last window's ends have moved less, it swings and does not drift

Quantities = Callable[..., ArrayLike]


class Swings(NamedTuple):
    """The lowest and highest values of lasting swings, one state on them, and their period.

    All are NaN where there are none. The period is also NaN for a map, and for irregular swings.
    """

    low: Array
    high: Array
    state: Array
    period: Array


def swings(model: Model, start: State | Array, of: Quantities | None = None) -> Swings:
    """The ``Swings`` in which a run from beside a start ends, shaped (variable, …).

    There are none if it comes to rest, dies out, turns negative or grows without limit, or if the
    start is NaN. So an unstable equilibrium, as the start, tells whether its population still
    lasts. ``of`` takes the variables, and gives the quantities whose range is wanted in their
    place. The model and the start may hold arrays, which is quick for a map.

    >>> from halieutics.analysis import swings
    >>> from halieutics.models import Grouper
    >>> found = swings(Grouper(f=3, p4=[0.01, 0.5]), [300, 400, 200, 30], of=lambda *n: [sum(n)])
    >>> found.low.round().tolist(), found.high.round().tolist()
    ([[nan, 931.0]], [[nan, 1582.0]])
    """
    require_model(model)
    shape, of = stack_shape(model, start := in_order(model, start)), of or (lambda *x: x)
    starts = np.array([np.broadcast_to(x, shape).ravel() for x in start], float)
    runs = np.flatnonzero((starts >= 0).all(0))
    with np.errstate(all="ignore"):
        low, high = np.full((2, *np.shape(of(*starts))), np.nan)
        found = Swings(low, high, np.full(starts.shape, np.nan), np.full(starts.shape[1], np.nan))
        if runs.size:
            starts[:, runs] = _set_off(select(model, shape, runs), starts[:, runs])
        runs = np.flatnonzero((starts >= 0).all(0))
        follow = _iterate if isinstance(model, Map) else _solve
        follow(lambda runs: select(model, shape, runs), starts, runs, of, found)
    return Swings(*(x.reshape((*x.shape[:-1], *shape)) for x in found))


def nudged(x: Array, share: float = NUDGE) -> Array:
    """States a little below these, with no two variables moved alike."""
    return np.asarray((x.T * (1 - share / np.arange(1, len(x) + 1))).T)


def _set_off(model: Model, x: Array) -> Array:
    """The starts, each nudged if it is an unstable equilibrium, and NaN if it is a stable one."""
    equations = stacked(model, x)
    here, beside = (abs(drift(model, y, equations(y))) for y in (x, nudged(x)))
    if not (rests := (here <= HOLDS * beside).all(0)).any():
        return x
    return np.where(rests, np.where(is_stable(model, x), np.nan, nudged(x)), x)


class _OneRun(Search):
    """A search that follows one start, and looks for an equilibrium only where that leads."""

    still = ARRIVED

    def __init__(self, model: Model, start: Array) -> None:
        self.start, self.creeping = start, False
        super().__init__(model, scales(model, start))

    def _survey(self, within: State | None) -> tuple[list[Equilibrium], bool]:
        return [], False

    def _starts(self) -> list[Array]:
        return [self.start]

    def _judge(self, y: Array, time: float, swings: int) -> str:
        late = y[:, y.shape[1] // 2 :]
        self.creeping = bool((np.ptp(late, axis=1) < 2 * FURTHER[-1] * self.limits).all())
        if swings >= FEW_SWINGS and (late.min(1) < BUST * late.max(1)).any():
            t, z = simulate(self.model, y[:, -1], time * 2 * FEW_SWINGS / swings, None)
            ups = rises(t, z[(np.ptp(z, axis=1) / self.limits).argmax()])
            turns = np.diff(ups[-3:])
            if len(turns) == 2 and np.ptp(turns) < SAME_TURN * turns[1]:
                z = z[:, (t >= ups[-2]) & (t <= ups[-1])]
                # End where it is furthest from extinction, so that a run can start there.
                z = np.roll(z, -1 - np.log(z + TINY).sum(0).argmax(), axis=1)
                return self._keep("cycle", z, turns[1])
            if (late.min(1) < NEARLY_GONE * late.max(1)).any():  # too sharp to shoot at
                spent = swings > MOST_BUSTS and not self._has_room(y)
                return self._rests(late) or ("neutral" if spent else "")
        return super()._judge(y, time, swings)


def _solve(
    models: Callable[[int], Model], starts: Array, runs: Indexes, of: Quantities, found: Swings
) -> None:
    """Fill in the swings of a flow's runs."""
    for run in runs.tolist():
        model, start = models(run), starts[:, run]
        for share in (0, *FURTHER):
            search = _OneRun(model, nudged(start, share))
            if not (search.fates["unsettled"] and search.creeping):
                break
        for attractor, tree, unit in search.orbits:
            y = (tree.data * unit).T
            values = np.array(of(*y))
            found.low[:, run], found.high[:, run] = values.min(1), values.max(1)
            found.state[:, run], found.period[run] = y[:, -1], attractor.period


def _iterate(
    models: Callable[[Indexes], Model], starts: Array, runs: Indexes, of: Quantities, found: Swings
) -> None:
    """Fill in the swings of a map's runs."""
    count, x = len(starts), starts[:, runs]
    before = np.full((2, *x.shape), np.nan)
    for years in WINDOWS:
        if not runs.size:
            break
        note("iteration of the map")
        x, low, high = _window(models(runs), x, years, of)
        ends, size = np.array([low[:count], high[:count]]), starts[:, runs]
        least, width = STILL * np.maximum(size, ends[1]), ends[1] - ends[0]
        bounded = (ends[0] >= -NEGATIVE * size) & (ends[1] <= UNBOUNDED * size.max(0))
        moves = bounded.all(0) & (width > least).any(0)
        leeway = SETTLED * years if years < WINDOWS[-1] else OVERLAP
        lasts = moves & (abs(ends - before) <= leeway * width + least).all((0, 1))
        for whole, part in zip(found, (low[count:], high[count:], x), strict=False):
            whole[:, runs[lasts]] = part[:, lasts]
        going = moves & ~lasts
        runs, x, before = runs[going], x[:, going], ends[..., going]


def _window(model: Model, x: Array, years: int, of: Quantities) -> tuple[Array, Array, Array]:
    """Where runs end, and the lowest and highest values of their variables and their quantities."""
    wide = x if x.shape[1] > 1 else np.repeat(x, 2, axis=1)  # one alone is never taken as a stack
    equations, low, high = stacked(model, wide), np.array(np.inf), np.array(-np.inf)
    for _ in range(years):
        wide = equations(wide)
        values = np.concatenate([wide, of(*wide)])
        low, high = np.minimum(low, values), np.maximum(high, values)
    return wide[:, : x.shape[1]], low[:, : x.shape[1]], high[:, : x.shape[1]]
