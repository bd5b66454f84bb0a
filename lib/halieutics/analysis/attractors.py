"""What a model does in the long run: it rests, cycles, or moves without repeating.

Runs start all over a box and beside each equilibrium, and go on in ever longer stretches. After
each stretch we ask whether the run is at rest, has joined a known orbit, or nearly repeats. If it
nearly repeats, shooting pins the cycle down, and its Floquet multipliers judge it. Swings that
never repeat and have no trend are "irregular". For both ways of finding a limit set, see Parker &
Chua (1989), Practical Numerical Algorithms for Chaotic Systems.
"""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..models.base import Map, Model, State
from ..models.inheritance import outdated
from ..models.parameters import Array
from .clocks import describe_clock
from .derivatives import jacobian
from .evaluation import TINY, rates
from .failures import Discontinuity, NegativeState, SolverError, Unbounded
from .linearisation import Equilibrium, classify, eigenvalues
from .newton import at_rest, newton, scatter
from .roots import ROOT_ERROR, box, describe, survey, warn
from .scales import NEARLY_GONE, NEGATIVE
from .shooting import returns, shoot
from .trajectories import course

# Where runs start.
STARTS = 16, 32  # in the box at large, for one variable or more, besides those near equilibria
RAY = 0.9 * np.linspace(1, 0.1, 9) ** 2  # how far below an equilibrium its own starts lie
DEPARTURE = 1e-3  # from an unstable equilibrium; near enough for its eigenvector to point the way

# How long they go on.
FIRST_YEARS, FIRST_RELAXATIONS = 50, 10  # a first stretch, in which a plain run comes to rest
MOST_STRETCHES = 24  # each is two or four times the last, so the rates may be 10¹⁴ apart
INFINITE = 1e10  # times a start's own pace; the stretches would hardly make up for more
MOST_SWINGS = 400  # in the last stretch of one run, after which it is taken never to repeat
MOST_YEARS = 8000  # the same for a map
#: A model that keeps this many runs unsettled would keep many so, and each takes long. The rest
#: get this share of the limits above.
PATIENCE, HASTE = 2, 1 / 8
SAMPLES, SAMPLES_A_SWING = 500, 100  # enough to see where a run passes its last state
RUN_ERROR, SHOOTING_ERROR = 1e-7, 1e-10  # relative; shooting takes differences between runs
PUSH = 1e-8  # before each stretch, so that a run cannot balance on something unstable

# Whether a run is at rest. Sizes are shares of the box, or of the variable.
ABSENT = 1e-12  # a variable that stays below this takes no part
ARRIVED = 1e-3  # a run that stays this near to a stable equilibrium will end there
STILL = 1e-6  # one that moves less than this, ten times its error, has stopped

# Whether it is on an orbit. Distances are shares of the orbit's range.
JOINED = 0.01  # the median distance to a known orbit
#: A stable cycle may lie within that distance of an irregular motion. So a run joins one of those
#: only after this many swings in a stretch, and only if shooting finds no cycle.
JOINING_SWINGS = 50
COMPARED = 50  # about this many of the run's states give that median
LEAST_RANGE = 1e-3  # of a variable's size, since one may hardly swing at all
SAMPLED = 4  # an orbit known only by a sample of its points has gaps, so allow this much more
FEW_SWINGS = 4  # crossings of the midline; two turns, the least in which a run can repeat
ROUGH_RETURN, ROUGH_LAGS = 0.05, 8  # so near a return, within so many lags, is worth shooting at
CLOSE_RETURN, CLOSE_STEP = 1e-3, 1e-5  # the same at any lag, for a flow and for a map
NEUTRAL = 1e-4  # a cycle that changes a nudge by less than this in a turn decides nothing

# Whether its swings grow or shrink.
PARTS = 6  # of a stretch, whose variances are compared
TREND_SWINGS, IRREGULAR_SWINGS = 16, 24  # so that each part holds a turn, or two
LEVELLING = 0.7  # a trend that falls to this share of what it was may be nearing a cycle

#: What else can become of a run, in words that follow "from some starts".
FATES = {
    "unbounded": "the state grows without limit",
    "negative": "a variable turns negative",
    "neutral": "the swings neither grow nor shrink",
    "borderline": "it ends at an equilibrium whose stability the eigenvalues do not decide",
    "extinct": "a variable comes too near to zero to be followed",
    "unsettled": "it had not settled when the search ended",
    "caught": "it is caught at a jump",
    "failed": "the equations could not be solved",
}
ERRORS = {Unbounded: "unbounded", NegativeState: "negative", Discontinuity: "caught"}


class Attractor(NamedTuple):
    """An "equilibrium", a "cycle" or an "irregular" motion, with the range of each variable.

    Only a cycle has a period; that of the others is NaN. ``state`` is one point of the attractor,
    from which ``simulate`` draws it.
    """

    kind: str
    low: tuple[float, ...]
    high: tuple[float, ...]
    period: float
    state: tuple[float, ...]


class _Orbit(NamedTuple):
    """A moving attractor, with its points in a tree that measures them in these units."""

    attractor: Attractor
    tree: KDTree
    unit: Array


class Search:
    """Runs from many starts, each followed until it joins an attractor or shows a new one.

    A method that judges a run returns its fate: "found", one of ``FATES``, or "" if it cannot say.
    """

    still = STILL  # at which a run is taken to an equilibrium that is not yet known

    def __init__(self, model: Model, within: State | None) -> None:
        self.model, self.limits, self.discrete = model, box(model, within), isinstance(model, Map)
        self.orbits: list[_Orbit] = []
        self.fates = Counter[str]()
        self.errors: dict[str, str] = {}  # the solver's first words on each fate
        self.clock = describe_clock(model, self.limits)
        self.points, self.crowded = ([], False) if self.clock else self._survey(within)
        with np.errstate(all="ignore"):
            for start in [] if self.clock or self._proved() else self._starts():
                try:
                    self.fates[self._follow(start)] += 1
                except SolverError as error:
                    self.fates[fate := ERRORS.get(type(error), "failed")] += 1
                    self.errors.setdefault(fate, str(error))

    @property
    def attractors(self) -> list[Attractor]:
        rests = [point.state for point in self.points if point.stable]
        moving = sorted((orbit.attractor for orbit in self.orbits), key=lambda one: one.high)
        return [Attractor("equilibrium", x, x, np.nan, x) for x in rests] + moving

    def doubts(self, *told: str) -> list[str]:
        """What the attractors leave unexplained, in words, apart from the fates already told."""
        lines = ["some equilibria are not isolated"] if self.crowded else []
        for fate, words in FATES.items():
            if self.fates[fate] and fate not in told:
                starts = "some starts" if len(self.fates) > 1 else "every start tried"
                cause = f" ({self.errors[fate]})" if fate in ("caught", "failed") else ""
                lines.append(f"from {starts} {words}{cause}")
        return lines

    def _survey(self, within: State | None) -> tuple[list[Equilibrium], bool]:
        return survey(self.model, within)

    def _proved(self) -> bool:
        """Whether every run is known to end at an equilibrium, whose stability is not in doubt."""
        settles = self.model._always_settles and not outdated(self.model, "_always_settles")
        return settles and all(point.kind != "borderline" for point in self.points)

    def _starts(self) -> list[Array]:
        starts = list(scatter(self.limits, STARTS[len(self.limits) > 1]).T)
        for point in self.points:
            x, values = np.array(point.state), np.array(point.eigenvalues)
            if x.all() and (values.imag.any() or self.discrete):  # a cycle may surround it
                starts += [x * np.r_[1 - share, np.ones(len(x) - 1)] for share in RAY]
            if not point.stable and np.isfinite(values).all():
                starts += self._departures(x)
        return starts

    def _departures(self, x: Array) -> list[Array]:
        """A start on each side of an equilibrium, along its most unstable direction."""
        size = np.where(x > 0, x, self.limits)
        values, vectors = np.linalg.eig(jacobian(self.model, x) * size / size[:, None])
        out = vectors[:, (abs(values) if self.discrete else values.real).argmax()].real
        out = DEPARTURE * size * out / abs(out).max()
        return [np.maximum(x + way, NEARLY_GONE * size) for way in (out, -out)]

    def _run(self, state: Array, time: float, samples: int, rtol: float = SHOOTING_ERROR) -> Array:
        t = np.arange(round(time) + 1.0) if self.discrete else np.linspace(0, time, samples)
        return np.asarray(course(self.model, state, t, rtol, self.limits))

    def _first_stretch(self, state: Array) -> float:
        """How long to run at first. A flow's pace is that of its equilibria, or of this start."""
        if self.discrete:
            return FIRST_YEARS
        paces = [min(map(abs, p.eigenvalues)) for p in self.points if p.kind != "borderline"]
        own = np.nan_to_num(abs(rates(self.model, state) / state).max())
        # An infinite slope, as that of a square root at zero, sets no pace.
        pace = max((x for x in paces if x < INFINITE * own), default=0) or own
        if not self.points:  # a start beside an equilibrium moves slowly, but turns no slower
            pace = max(pace, float(np.nan_to_num(abs(eigenvalues(self.model, state))).max()))
        return float(FIRST_RELAXATIONS / (pace or 1))

    def _follow(self, state: Array) -> str:
        """Run in ever longer stretches, and say how the run ends."""
        time, swings = self._first_stretch(state), 0
        patient = sum(self.fates[fate] for fate in ("unsettled", "caught", "failed")) < PATIENCE
        for _ in range(MOST_STRETCHES):
            pushed = state * (1 - PUSH / np.arange(1, len(state) + 1))
            y = self._run(pushed, time, SAMPLES + SAMPLES_A_SWING * swings, RUN_ERROR)
            if (y < -NEGATIVE * self.limits[:, None]).any():
                return "negative"
            y = np.maximum(y, 0)
            state, swings = y[:, -1], _count_swings(y)
            if fate := self._judge(y, time, swings):
                return fate
            spent = time / MOST_YEARS if self.discrete else swings / MOST_SWINGS
            if spent > (1 if patient else HASTE):
                if patient and self._has_room(y) and _irregular(y):
                    return self._keep("irregular", _late(y), np.nan)
                break
            time *= 2 if swings >= FEW_SWINGS or self.discrete else 4
        return "unsettled"

    def _has_room(self, y: Array) -> bool:
        """Whether it could be irregular. By Poincaré and Bendixson, a flow in a plane cannot."""
        return self.discrete or int((np.ptp(_late(y), axis=1) > STILL * self.limits).sum()) > 2

    def _judge(self, y: Array, time: float, swings: int) -> str:
        """The fate that one stretch shows. The cheaper questions come first."""
        if fate := self._rests(_late(y)) or self._joins(_late(y), "cycle"):
            return fate
        if swings < FEW_SWINGS:
            return ""
        x, size, rough, close = self._near_returns(y, time)
        for period in dict.fromkeys([*rough[:1], *close[:1]]):
            if fate := self._cycles(x, period, size):
                return fate
        if swings < TREND_SWINGS:
            return ""
        if swings > JOINING_SWINGS and (fate := self._joins(_late(y), "irregular")):
            return fate
        return self._spirals(y, no_cycle=len(rough) > 0 and not self.discrete)

    def _rests(self, late: Array) -> str:
        """Whether the run has come to an equilibrium."""
        states, end = np.array([self.limits, *(point.state for point in self.points)]), late[:, -1]
        least = states.min(0, where=states > ABSENT * self.limits, initial=np.inf)

        def holds(point: Equilibrium) -> bool:
            x = np.array(point.state)
            return bool((abs(late.T - x) <= ARRIVED * np.maximum(x, least)).all())

        if any(point.stable and holds(point) for point in self.points):
            return "found"
        if (np.ptp(late, axis=1) > self.still * np.maximum(end, least)).any():
            return ""
        guess = np.where(end > STILL * least, end, 0)[:, None]
        roots = newton(self.model, guess, np.maximum(end, least))
        fresh = [classify(self.model, x, ROOT_ERROR) for x in roots if at_rest(self.model, x)]
        for point in filter(holds, [*self.points, *fresh]):
            if point.kind == "borderline":
                return "borderline"
            if point.stable:  # one that the search for equilibria missed
                self.points.append(point)
                return "found"
        return "extinct" if (end < TINY).any() else ""

    def _joins(self, late: Array, kind: str) -> str:
        """Whether the run has come to a known orbit of this kind."""
        some = late.T[:: 1 + late.shape[1] // COMPARED]
        orbits = (orbit for orbit in self.orbits if orbit.attractor.kind == kind)
        near = (np.median(tree.query(some / unit)[0]) < JOINED for _, tree, unit in orbits)
        return "found" if any(near) else ""

    def _near_returns(self, y: Array, time: float) -> tuple[Array, Array, Array, Array]:
        """A state of the run, its ranges, and the lags at which it repeats roughly or closely."""
        count, size = y.shape[1], np.maximum(np.ptp(_late(y), axis=1), NEARLY_GONE * self.limits)
        # Cut the run in its last third, where it is furthest from extinction and least sensitive.
        end = count - np.log(y[:, : -count // 3 : -1] + TINY).sum(0).argmax()
        lags, gaps = returns(self.model, y[:, :end], time * (end - 1) / (count - 1), size)
        # Chaos often comes back once by chance, but seldom twice in step.
        twice = np.maximum(gaps[: len(gaps) // 2], gaps[1::2] / 2)
        lags = lags[: len(twice)]
        moving = lags > (1 if self.discrete else 0)  # a map that repeats each year is at rest
        rough = lags[moving & (twice < ROUGH_RETURN) & (np.arange(len(twice)) < ROUGH_LAGS)]
        close = lags[moving & (twice < (CLOSE_STEP if self.discrete else CLOSE_RETURN))]
        return y[:, end - 1], size, rough, close

    def _cycles(self, x: Array, period: float, size: Array) -> str:
        """Whether shooting finds a cycle near x that is not unstable."""
        with suppress(SolverError):
            cycle = shoot(self.model, self._run, x, period, size)
            if cycle and cycle.multiplier < 1 - NEUTRAL:
                return self._keep("cycle", cycle.y, cycle.period)
            if cycle and cycle.multiplier < 1 + NEUTRAL:
                return "neutral"
        return ""

    def _spirals(self, y: Array, no_cycle: bool) -> str:
        """Whether the run spirals in to a known equilibrium, or out to a known orbit."""
        trend, low, high = _trend(y), _late(y).min(1), _late(y).max(1)
        # Swings that shrink ever more slowly may have a floor, unless no cycle was found there.
        if trend.max() < 0 and (trend[-1] < LEVELLING * trend[0] or no_cycle):
            low = low - ARRIVED * self.limits
            inside = (p for p in self.points if ((low <= p.state) & (p.state <= high)).all())
            return "found" if any(point.stable for point in inside) else ""
        around = (((one.low <= low) & (high <= one.high)).all() for one, *_ in self.orbits)
        grows = trend.min() > 0 and trend[-1] > LEVELLING * trend[0]
        return "found" if grows and any(around) else ""

    def _keep(self, kind: str, y: Array, period: float) -> str:
        """Record an orbit, unless it is known."""
        y = np.where(y.max(1, keepdims=True) > ABSENT * self.limits[:, None], y, 0)
        unit = np.maximum(np.ptp(y, axis=1), LEAST_RANGE * y.max(1) + NEARLY_GONE * self.limits)
        unit *= 1 if self.discrete and kind == "cycle" else SAMPLED
        if not self._joins(y, kind):
            low, high, state = (tuple(x.tolist()) for x in (y.min(1), y.max(1), y[:, -1]))
            found = Attractor(kind, low, high, float(period), state)
            self.orbits.append(_Orbit(found, KDTree(y.T / unit), unit))
        return "found"


def _late(y: Array) -> Array:
    """The second half of a run."""
    return y[:, y.shape[1] // 2 :]


def _count_swings(y: Array) -> int:
    """How often the busiest variable crosses the middle of its late range."""
    middle = (_late(y).min(1) + _late(y).max(1)) / 2
    return int(np.diff(y > middle[:, None]).sum(1).max())


def _widest(y: Array) -> Array:
    """The variable whose late range is widest for its size."""
    return np.asarray(y[np.argmax(np.ptp(_late(y), axis=1) / (y.max(1) + TINY))])


def _trend(y: Array) -> Array:
    """How the log of the variance changes from part to part, in the variable that swings most."""
    swinging = _widest(y)
    parts = swinging[len(swinging) % PARTS :].reshape(PARTS, -1)
    weights = np.hanning(parts.shape[1] + 2)[1:-1] ** 2  # so that a part may be cut mid-swing
    centred = parts - np.average(parts, 1, weights, keepdims=True)
    return np.diff(np.log(np.average(centred**2, 1, weights) + TINY))


def _irregular(y: Array) -> bool:
    """Whether it swings often, with a variance that wavers but drifts by less than a factor e."""
    trend, many = _trend(y), _count_swings(_widest(y)[None]) > IRREGULAR_SWINGS
    return bool(many and trend.min() < 0 < trend.max() and abs(trend.sum()) < 1)


def attractors(model: Model, within: State | None = None) -> list[Attractor]:
    """A list with an ``Attractor`` for each stable equilibrium, cycle or irregular motion found.

    It follows some dozens of starts, in the box that ``within`` gives (as for ``equilibria``) and
    around each equilibrium. So it can miss an attractor with a small basin. "Irregular" is what
    still swings without repeating after hundreds of swings: chaos, a mix of two periods, or a very
    long transient. A flow in a plane is never called so. A warning tells of any run that ends on
    none of the attractors returned.

    >>> from halieutics.analysis import attractors
    >>> from halieutics.models import AlleeFishery
    >>> found = attractors(AlleeFishery(r=0.12, k=2.86, T=0.15, A=1.34, c=0.83))
    >>> [(one.kind, round(one.period, 2)) for one in found]
    [('equilibrium', nan), ('equilibrium', nan), ('cycle', 21.83)]
    """
    search = Search(model, within)
    if search.clock:
        warn(search.clock)
    elif doubts := search.doubts():
        where = describe(model, search.limits)
        warn(f"in a search of {type(model).__name__} up to {where}, {'; '.join(doubts)}")
    return search.attractors
