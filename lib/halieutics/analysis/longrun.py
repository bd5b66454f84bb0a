"""What a model does in the long run: it rests, cycles, or moves without repeating."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..models.base import Map, Model, State
from ..models.parameters import Value
from .cycles import returns, shoot
from .derivatives import jacobian, rates
from .linear import Equilibrium, classify
from .search import at_rest, box, describe, newton, scatter, survey, warn
from .trajectories import NegativeState, SolverError, Unbounded, course

STARTS = 16, 32  # in the box at large, for one variable or more, besides those near equilibria
MOST_SWINGS = 400  # in the last stretch of one run, after which it is taken never to repeat
MOST_YEARS = 8000  # the same for a map
RAY = 0.9 * np.linspace(1, 0.1, 9) ** 2  # how far below an equilibrium its own starts lie
NEUTRAL = 1e-4  # a cycle that changes a nudge by less than this in a turn decides nothing
#: What else can become of a run, in words that follow "from some starts".
FATES = {
    "unbounded": "the state grows without limit",
    "negative": "a variable turns negative",
    "neutral": "the swings neither grow nor shrink",
    "borderline": "it ends at an equilibrium whose stability the eigenvalues do not decide",
    "extinct": "a variable comes too near to zero to be followed",
    "unsettled": "it had not settled when the search ended",
    "failed": "the equations could not be solved",
}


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


class Search:
    """Runs from many starts, each followed until it joins an attractor or shows a new one."""

    def __init__(self, model: Model, within: State | None) -> None:
        self.model, self.limits, self.discrete = model, box(model, within), isinstance(model, Map)
        self.points, self.crowded = survey(model, within)
        self.orbits: list[tuple[Attractor, KDTree, Value]] = []
        self.fates = Counter[str]()
        with np.errstate(all="ignore"):
            for start in self._starts():
                try:
                    self.fates[self._follow(start)] += 1
                except SolverError as error:
                    known = {Unbounded: "unbounded", NegativeState: "negative"}
                    self.fates[known.get(type(error), "failed")] += 1

    @property
    def attractors(self) -> list[Attractor]:
        rests = [point.state for point in self.points if point.stable]
        moving = sorted((orbit for orbit, *_ in self.orbits), key=lambda orbit: orbit.high)
        return [Attractor("equilibrium", x, x, np.nan, x) for x in rests] + moving

    def doubts(self, *told: str) -> list[str]:
        """What the attractors leave unexplained, in words, apart from the fates already told."""
        lines = ["some equilibria are not isolated"] if self.crowded else []
        for fate, words in FATES.items():
            if self.fates[fate] and fate not in told:
                starts = "some starts" if len(self.fates) > 1 else "every start tried"
                lines.append(f"from {starts} {words}")
        return lines

    def _starts(self) -> list[Value]:
        starts = list(scatter(self.limits, STARTS[len(self.limits) > 1]).T)
        for point in self.points:
            x: Value = np.array(point.state)
            values = np.array(point.eigenvalues)
            if x.all() and (values.imag.any() or self.discrete):  # a cycle may surround it
                starts += [x * np.r_[1 - share, np.ones(len(x) - 1)] for share in RAY]
            if not point.stable and np.isfinite(values).all():
                values, vectors = np.linalg.eig(jacobian(self.model, x))
                out = vectors[:, (abs(values) if self.discrete else values.real).argmax()].real
                size: Value = np.where(x > 0, x, self.limits)
                out = 1e-3 * out / abs(out / size).max()
                starts += [np.maximum(x + way, 1e-6 * size) for way in (out, -out)]
        return starts

    def _run(self, state: Value, time: float, samples: int, rtol: float = 1e-10) -> Value:
        t = np.arange(round(time) + 1) if self.discrete else np.linspace(0, time, samples)
        return course(self.model, state, t, rtol, self.limits)

    def _follow(self, state: Value) -> str:
        """Run in ever longer stretches, and say how the run ends."""
        paces = [min(map(abs, p.eigenvalues)) for p in self.points if p.kind != "borderline"]
        pace = max(paces, default=0) or np.nan_to_num(abs(rates(self.model, state) / state).max())
        time, swings = 50 if self.discrete else 10 / (pace or 1), 0
        # A model that keeps one run unsettled would keep many so, and each takes long.
        patient = self.fates["unsettled"] + self.fates["failed"] < 2
        for _ in range(24):
            # The small push keeps a run from balancing on something unstable.
            y = self._run(
                state * (1 - 1e-8 / np.arange(1, len(state) + 1)), time, 500 + 100 * swings, 1e-7
            )
            if (y < -1e-9 * self.limits[:, None]).any():
                return "negative"
            y = np.maximum(y, 0)
            state, late = y[:, -1], y[:, y.shape[1] // 2 :]
            swings = np.diff(y > (late.min(1) + late.max(1))[:, None] / 2).sum(1).max()
            if fate := self._rests(late) or self._joins(late) or self._swings(y, time, swings):
                return fate
            spent = time / MOST_YEARS if self.discrete else swings / MOST_SWINGS
            if spent > (1 if patient else 1 / 8):
                trend = _trend(y)
                if (
                    patient
                    and swings > 24
                    and trend.min() < 0 < trend.max()
                    and abs(trend.sum()) < 1
                ):
                    return self._keep("irregular", late, np.nan)
                break
            time *= 2 if swings >= 4 or self.discrete else 4
        return "unsettled"

    def _rests(self, late: Value) -> str:
        """Whether the run has come to an equilibrium."""
        states = np.array([self.limits, *(point.state for point in self.points)])
        least, end = states.min(0, where=states > 1e-12 * self.limits, initial=np.inf), late[:, -1]

        def holds(point: Equilibrium) -> bool:
            x = np.array(point.state)
            return bool((abs(late.T - x) <= 1e-3 * np.maximum(x, least)).all())

        if any(point.stable and holds(point) for point in self.points):
            return "found"
        if (np.ptp(late, axis=1) > 1e-6 * np.maximum(end, least)).any():
            return ""
        guess = np.where(end > 1e-6 * least, end, 0)[:, None]
        roots = newton(self.model, guess, np.maximum(end, least))
        fresh = [classify(self.model, x, 1e-7) for x in roots if at_rest(self.model, x)]
        for point in filter(holds, [*self.points, *fresh]):
            if point.kind == "borderline":
                return "borderline"
            if point.stable:  # one that the search for equilibria missed
                self.points.append(point)
                return "found"
        return "extinct" if (end < 1e-55 * self.limits).any() else ""

    def _joins(self, late: Value) -> str:
        """Whether the run has come to an orbit that is known."""
        some = late.T[:: 1 + late.shape[1] // 50]
        near = (np.median(tree.query(some / size)[0]) < 0.01 for _, tree, size in self.orbits)
        return "found" if any(near) else ""

    def _swings(self, y: Value, time: float, swings: int) -> str:
        """Whether a run that swings is near a cycle, or is spiralling to something known."""
        if swings < 4:
            return ""
        count, late = y.shape[1], y[:, y.shape[1] // 2 :]
        size = np.maximum(np.ptp(late, axis=1), 1e-6 * self.limits)
        # Cut the run where it is furthest from extinction, and so least sensitive.
        end = count - np.log(y[:, : -count // 3 : -1] + 1e-300).sum(0).argmax()
        lags, gaps = returns(self.model, y[:, :end], time * (end - 1) / (count - 1), size)
        # Chaos often comes back once by chance, but seldom twice in step.
        twice = np.maximum(gaps[: len(gaps) // 2], gaps[1::2] / 2)
        rough = lags[: len(twice)][(twice < 0.05) & (np.arange(len(twice)) < 8)]
        close = lags[: len(twice)][twice < (1e-5 if self.discrete else 1e-3)]
        rough, close = rough[rough != self.discrete], close[close != self.discrete]
        for period in dict.fromkeys([*rough[:1], *close[:1]]):
            with suppress(SolverError):
                cycle = shoot(self.model, self._run, y[:, end - 1], period, size)
                if cycle and cycle.multiplier < 1 - NEUTRAL:
                    return self._keep("cycle", cycle.y, cycle.period)
                if cycle and cycle.multiplier < 1 + NEUTRAL:
                    return "neutral"
        if swings < 16:
            return ""
        trend, low, high = _trend(y), late.min(1) - 1e-3 * self.limits, late.max(1)
        # Swings that shrink ever more slowly may have a floor, unless no cycle was found there.
        if trend.max() < 0 and (trend[-1] < 0.7 * trend[0] or (len(rough) and not self.discrete)):
            inside = (p for p in self.points if ((low <= p.state) & (p.state <= high)).all())
            return "found" if any(point.stable for point in inside) else ""
        around = (((o.low <= late.min(1)) & (high <= o.high)).all() for o, *_ in self.orbits)
        return "found" if trend.min() > 0 and trend[-1] > 0.7 * trend[0] and any(around) else ""

    def _keep(self, kind: str, y: Value, period: float) -> str:
        y = np.where(y.max(1, keepdims=True) > 1e-12 * self.limits[:, None], y, 0)
        size = np.maximum(np.ptp(y, axis=1), 1e-3 * y.max(1) + 1e-6 * self.limits)
        size *= 1 if self.discrete and kind == "cycle" else 4  # else its points are only a sample
        if not self._joins(y):
            low, high, state = (tuple(x.tolist()) for x in (y.min(1), y.max(1), y[:, -1]))
            found = Attractor(kind, low, high, float(period), state)
            self.orbits.append((found, KDTree(y.T / size), size))
        return "found"


def _trend(y: Value) -> Value:
    """How the logarithm of the swings' variance changes from each sixth of a run to the next."""
    parts = y[:, y.shape[1] % 6 :].reshape(len(y), 6, -1)
    weights = np.hanning(parts.shape[2] + 2)[1:-1] ** 2  # so that a part may be cut mid-swing
    centred = parts - np.average(parts, 2, weights, keepdims=True)
    return np.diff(np.log(np.average(centred**2, 2, weights) + 1e-300), axis=1)[
        np.argmax(np.ptp(y[:, y.shape[1] // 2 :], axis=1) / (y.max(1) + 1e-300))
    ]


def attractors(model: Model, within: State | None = None) -> list[Attractor]:
    """The stable equilibria, the stable cycles and the irregular motions that a search finds.

    It follows some dozens of starts, in the box that ``within`` gives (as for ``equilibria``) and
    around each equilibrium. So it can miss an attractor with a small basin. "Irregular" is what
    still swings without repeating after hundreds of swings: chaos, a mix of two periods, or a very
    long transient. A warning tells of any run that ends on none of the attractors returned.

    >>> from halieutics.models import AlleeFishery
    >>> found = attractors(AlleeFishery(r=0.12, k=2.86, T=0.15, A=1.34, c=0.83))
    >>> [(one.kind, round(one.period, 2)) for one in found]
    [('equilibrium', nan), ('equilibrium', nan), ('cycle', 21.83)]
    """
    search = Search(model, within)
    if doubts := search.doubts():
        where = describe(model, search.limits)
        warn(f"in a search of {type(model).__name__} up to {where}, {'; '.join(doubts)}")
    return search.attractors
