"""What a model does in the long run: it rests, cycles, or moves without repeating."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..models.base import Map, Model, State
from ..models.parameters import Value
from .derivatives import drift, jacobian, rates
from .linear import Equilibrium, classify
from .search import at_rest, box, describe, newton, scatter, survey, warn
from .trajectories import SolverError, Unbounded, course

STARTS = 16  # in the box at large, besides those around the equilibria
MOST_SWINGS = 400  # in the last stretch of one run, after which it is taken never to repeat
MOST_YEARS = 8000  # the same for a map
#: What else can become of a run, in words that follow "some runs".
FATES = {
    "unbounded": "grow without limit",
    "negative": "turn negative",
    "neutral": "follow closed orbits that neither attract nor repel",
    "borderline": "end at an equilibrium whose stability the eigenvalues do not decide",
    "unsettled": "had not settled when the search ended",
    "failed": "could not be followed",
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
                    self.fates["unbounded" if isinstance(error, Unbounded) else "failed"] += 1

    @property
    def attractors(self) -> list[Attractor]:
        rests = [point.state for point in self.points if point.stable]
        moving = sorted((orbit for orbit, *_ in self.orbits), key=lambda orbit: orbit.high)
        return [Attractor("equilibrium", x, x, np.nan, x) for x in rests] + moving

    @property
    def doubts(self) -> list[str]:
        """What the attractors leave unexplained, in words."""
        lines = ["some equilibria are not isolated"] if self.crowded else []
        for fate, words in FATES.items():
            if count := self.fates[fate]:
                lines.append(f"{'all' if count == self.fates.total() else 'some'} runs {words}")
        return lines

    def _starts(self) -> list[Value]:
        starts = list(scatter(self.limits, STARTS * min(len(self.limits), 3)).T)
        for point in self.points:
            x: Value = np.array(point.state)
            values = np.array(point.eigenvalues)
            if x.all() and (values.imag.any() or self.discrete):  # a cycle may surround it
                shares = 0.01, 0.05, 0.12, 0.2, 0.3, 0.4, 0.55, 0.7, 0.9
                starts += [x * np.r_[1 - share, np.ones(len(x) - 1)] for share in shares]
            if not point.stable and np.isfinite(values).all():
                values, vectors = np.linalg.eig(jacobian(self.model, x))
                out = vectors[:, (abs(values) if self.discrete else values.real).argmax()].real
                size = np.where(x > 0, x, self.limits)
                out *= 1e-3 / abs(out / size).max()
                starts += [np.maximum(x + way, 1e-6 * size) for way in (out, -out)]
        return starts

    def _run(self, state: Value, time: float, samples: int = 2, rtol: float = 1e-10) -> Value:
        t = np.arange(round(time) + 1) if self.discrete else np.linspace(0, time, samples)
        return course(self.model, state, t, rtol, self.limits)

    def _follow(self, state: Value) -> str:
        """Run in ever longer stretches, and say how the run ends."""
        paces = [abs(np.array(point.eigenvalues)).min() for point in self.points]
        pace = np.nanmax([0, *paces]) or abs(rates(self.model, state) / state).max()
        time, swings = 50 if self.discrete else 10 / (pace or 1), 0
        # A model that keeps one run unsettled would keep many so, and each takes long.
        patience = 1 / 8 if self.fates["unsettled"] > 1 else 1
        for _ in range(24):
            y = self._run(state, time, 500 + 100 * swings, 1e-7)
            if (y < -1e-9 * self.limits[:, None]).any():
                return "negative"
            y = np.maximum(y, 0)
            state, late = y[:, -1], y[:, y.shape[1] // 2 :]
            if fate := self._joins(late):
                return fate
            swings = np.diff(y > (late.min(1) + late.max(1))[:, None] / 2).sum(1).max()
            if swings >= 4 and (fate := self._repeats(y, time)):
                return fate
            trend = np.diff([_spread(part) for part in np.array_split(y, 6, axis=1)])
            if swings >= 24 and self._spirals_in(late, trend):
                return "found"
            if time > MOST_YEARS * patience if self.discrete else swings > MOST_SWINGS * patience:
                halves = np.array([np.ptp(part, axis=1) for part in np.array_split(y, 2, axis=1)])
                steady = np.ptp(halves, axis=0) < 0.2 * halves[0] + 1e-6 * self.limits
                if patience == 1 and steady.all() and swings > 24 and np.ptp(np.sign(trend)):
                    return self._keep("irregular", late, np.nan)
                break
            time *= 2 if swings >= 4 or self.discrete else 4
        return "unsettled"

    def _joins(self, late: Value) -> str:
        """Whether the run has come to an equilibrium, or to an orbit that is known."""
        states = np.array([self.limits, *(point.state for point in self.points)])
        least = states.min(0, where=states > 0, initial=np.inf)

        def holds(point: Equilibrium) -> bool:
            x = np.array(point.state)
            return bool((abs(late.T - x) <= 1e-3 * np.where(x > 0, x, least)).all())

        if any(point.stable and holds(point) for point in self.points):
            return "found"
        for _, tree, size in self.orbits:
            if np.median(tree.query(late.T[:: 1 + late.shape[1] // 50] / size)[0]) < 0.01:
                return "found"
        if (np.ptp(late, axis=1) <= 1e-6 * np.maximum(late[:, -1], least)).all():
            if any(point.kind == "borderline" and holds(point) for point in self.points):
                return "borderline"
            end = np.where(late[:, -1] > 1e-6 * least, late[:, -1], 0)
            for x in newton(self.model, end[:, None], np.maximum(end, least)):
                point = classify(self.model, x, 1e-7)
                if holds(point) and at_rest(self.model, x):
                    if point.stable:  # one that the search for equilibria missed
                        self.points.append(point)
                        return "found"
                    if point.kind == "borderline":
                        return "borderline"
        return ""

    def _spirals_in(self, late: Value, trend: Value) -> bool:
        """Whether swings around a stable equilibrium are shrinking, with no sign of a floor."""
        low, high = late.min(1) - 1e-3 * self.limits, late.max(1)
        around = any(
            p.stable and (low <= p.state).all() and (p.state <= high).all() for p in self.points
        )
        return around and trend.max() < 0 and bool(trend[-1] < 0.7 * trend[0])

    def _returns(self, y: Value, time: float) -> tuple[Value, Value]:
        """How long ago the run passed by its last state, and how near, as a share of its range."""
        size = np.maximum(np.ptp(y, axis=1), 1e-6 * self.limits)
        back = (y[:, ::-1].T - y[:, -1]) / size
        if self.discrete:
            return np.arange(1, len(back)), abs(back[1:]).max(1)
        ahead = back @ (rates(self.model, y[:, -1]) / size)
        i = np.flatnonzero((ahead[1:-1] > 0) & (ahead[2:] <= 0)) + 1
        share = ahead[i] / (ahead[i] - ahead[i + 1])
        gaps = abs(back[i] + share[:, None] * (back[i + 1] - back[i])).max(1)
        return (i + share) * time / (len(back) - 1), gaps

    def _repeats(self, y: Value, time: float) -> str:
        """If the run nearly repeats itself, look for the cycle that it is near."""
        count = y.shape[1]
        # Cut the run where it is furthest from extinction, and so least sensitive.
        end = (
            count
            - (y / (y.max(1, keepdims=True) + 1e-300))[:, ::-1][:, : count // 3]
            .clip(1e-300)
            .prod(0)
            .argmax()
        )
        lags, gaps = self._returns(y[:, :end], time * (end - 1) / (count - 1))
        rough = lags[:4][gaps[:4] < 0.05] if not self.discrete else lags[1:8][gaps[1:8] < 0.05]
        close = lags[gaps < (1e-5 if self.discrete else 2e-3)]
        for period in dict.fromkeys([*rough[:1], *close[:1]]):
            with suppress(SolverError, np.linalg.LinAlgError):
                size = np.maximum(np.ptp(y[:, count // 2 :], axis=1), 1e-6 * self.limits)
                if fate := self._shoot(y[:, end - 1], period, size):
                    return fate
        return ""

    def _shoot(self, x: Value, period: float, size: Value) -> str:
        """Newton's method for a state that comes back to itself, and the test of its stability."""
        eye, first, last = np.eye(len(x)), period, np.inf
        for _ in range(15):
            end = self._run(x, period)[:, -1]
            ends = [self._run(x + 1e-5 * size * axis, period)[:, -1] for axis in eye]
            monodromy, gap = ((ends - end) / (1e-5 * size)).T, (end - x) / size
            speed, ahead = (drift(self.model, z, rates(self.model, z)) / size for z in (x, end))
            # Dividing the gap by the speed keeps the method from settling on an equilibrium.
            slopes = drift(self.model, eye, jacobian(self.model, x)) * size / size[:, None]
            matrix = monodromy - eye - np.outer(gap, speed @ slopes) / (speed @ speed)
            multipliers = np.linalg.eigvals(monodromy)
            if not self.discrete:
                matrix = np.block([[matrix, period * ahead[:, None]], [period * speed, 0]])
                gap = np.r_[gap, 0]
                # A disturbance along the cycle stays, so only those across it count.
                across = eye - np.outer(speed, speed) / (speed @ speed)
                multipliers = np.linalg.eigvals(across @ monodromy)
            if abs(gap).max() < 1e-7 and abs(abs(multipliers).max() - 1) < 1e-4 and last == np.inf:
                return "neutral"
            step = -np.linalg.solve(matrix, gap)
            length = abs(step).max()
            if length < 1e-5 or abs(gap).max() < 1e-9:
                break
            if not length < 1.5 * last:
                return ""
            step, last = step / max(1, 4 * length), length
            x = np.maximum(x + size * step[: len(x)], 0)
            period *= 1 if self.discrete else 1 + step[-1]
        else:
            return ""
        if not (abs(multipliers).max() < 1 and period > first / 4):
            return ""
        x = np.maximum(x + size * step[: len(x)] * (length < 1e-5), 0)
        period *= 1 if self.discrete or length >= 1e-5 else 1 + step[-1]
        y = np.maximum(self._run(x, period, 4001), 0)
        if (np.ptp(y, axis=1) < 1e-5 * y.max(1) + 1e-9 * self.limits).all():
            return ""
        lags, gaps = self._returns(y, period)
        laps = round(period / min([period, *lags[gaps < 1e-4]]))
        return self._keep("cycle", y, period / laps)

    def _keep(self, kind: str, y: Value, period: float) -> str:
        y = np.where(y.max(1, keepdims=True) > 1e-12 * self.limits[:, None], y, 0)
        size = np.maximum(np.ptp(y, axis=1), 1e-3 * y.max(1) + 1e-6 * self.limits)
        if not self._joins(y):
            low, high, state = (tuple(x.tolist()) for x in (y.min(1), y.max(1), y[:, -1]))
            found = Attractor(kind, low, high, float(period), state)
            self.orbits.append((found, KDTree(y.T / size), size))
        return "found"


def _spread(y: Value) -> float:
    """The logarithm of the swings' size, weighted so that a stretch may be cut anywhere."""
    weights = np.hanning(y.shape[1] + 2)[1:-1] ** 2
    variances = np.diag(np.atleast_2d(np.cov(y, aweights=weights)))
    return float(np.log(variances + 1e-300).mean())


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
    if search.doubts:
        where = describe(model, search.limits)
        warn(f"in a search of {type(model).__name__} up to {where}, {'; '.join(search.doubts)}")
    return search.attractors
