"""Following a branch of equilibria that has no formula, by steps along its own length."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts2, chebval
from scipy.interpolate import CubicHermiteSpline
from scipy.linalg import null_space
from scipy.optimize import brentq

from ..models.base import Model, State
from ..models.parameters import Parameter, ParameterError, Value
from .branches import Bifurcation, Branch, locate
from .derivatives import drift, jacobian, rates, rule
from .linear import classify
from .search import at_rest, describe, has_closed_forms, newton, scatter, survey, warn
from .trajectories import SolverError

LONGEST, SHORTEST = 0.02, 1e-9  # steps, as shares of the sizes of the state and of the span
MOST_STEPS = 3000
NODES = chebpts2(8)[1:-1]  # for a polynomial along one step, from −1 to 1


@dataclass(frozen=True)
class _Problem:
    """The equilibria of a model, as points y that hold the state and then the parameter."""

    model: Model
    name: str
    low: float
    high: float

    def at(self, y: Value) -> tuple[Model, State]:
        return self.model.but(**{self.name: float(y[-1])}), tuple(y[:-1].tolist())

    def linearised(self, y: Value, unit: Value) -> tuple[Value, Value]:
        """The residual and its slopes, in these units, with each row scaled to a like size."""
        (model, x), eye = self.at(y), np.eye(len(y))
        h = 1e-7 if y[-1] < (self.low + self.high) / 2 else -1e-7
        moved = rates(model, x)
        along = (rates(*self.at(y + h * unit * eye[-1])) - moved) / h
        slopes = np.c_[drift(model, eye[1:, 1:], jacobian(model, x)) * unit[:-1], along]
        size = abs(slopes).max(1) + 1e-300
        return drift(model, y[:-1], moved) / size, slopes / size[:, None]

    def tangent(self, y: Value, heading: Value, unit: Value) -> Value:
        """The direction of the branch that is nearest to a heading, of length 1 in these units."""
        free = null_space(self.linearised(y, unit)[1])
        along = free @ (heading / unit @ free)
        return unit * np.where(abs(along) > 1e-13, along, 0) / np.linalg.norm(along)

    def correct(self, y: Value, heading: Value, unit: Value) -> Value | None:
        """The equilibrium that Newton's method reaches at right angles to a heading, if any."""
        across, last = heading / unit / np.linalg.norm(heading / unit), np.inf
        with suppress(ParameterError):
            for _ in range(12):
                residual, slopes = self.linearised(y, unit)
                if not np.isfinite(np.c_[slopes, residual]).all():
                    break
                step = np.linalg.lstsq(np.vstack([slopes, across]), np.r_[residual, 0])[0]
                y, size = y - unit * np.where(abs(step) > 1e-15, step, 0), abs(step).max()
                if size < 1e-10 and abs(residual).max() < 1e-8:
                    return np.where(abs(y) > 1e-14 * unit, y, 0)
                if size > last:
                    break
                last = size
        return None

    def walk(self, y: Value, heading: Value, largest: Value) -> tuple[list[Value], str]:
        """Steps (point, tangent, units) to one end of the branch, and why it ends there."""
        steps, h, first, edge = list[Value](), LONGEST / 4, y, np.eye(len(y))[-1]
        while len(steps) < MOST_STEPS:
            # Steps shorten where a value is small, since much can happen near zero.
            largest = np.maximum(largest, np.r_[abs(y[:-1]), 0])
            unit = np.minimum(largest, largest / 20 + 3 * abs(y))
            tangent = self.tangent(y, heading, unit)
            steps.append((y, tangent, unit))
            if y[-1] == (self.high if tangent[-1] > 0 else self.low) and tangent[-1]:
                return steps, "span"
            if (y[:-1] < -1e-6 * unit[:-1]).any():
                return steps, "zero"
            home = (first - y) / unit
            if len(steps) > 9 and 0.95 * np.linalg.norm(home) < home @ (tangent / unit) < 1.5 * h:
                return [*steps, steps[0]], "loop"
            if (abs(y) > 1e9 * steps[0][2])[:-1].any():
                return steps, "it grows without limit"
            while True:
                guess = y + h * tangent
                new = self.correct(guess, tangent, unit)
                beyond = guess if new is None else new
                if (end := np.clip(beyond[-1], self.low, self.high)) != beyond[-1]:
                    guess = y + (beyond - y) * (end - y[-1]) / (beyond[-1] - y[-1])
                    new = self.correct(np.r_[guess[:-1], end], edge, unit)
                    new = None if new is None else np.r_[new[:-1], end]
                # Where a variable lands on zero, the step may have joined another branch.
                strayed = (
                    new is not None and end == beyond[-1] and ((new == 0) & (y > 0))[:-1].any()
                )
                if new is not None and (new != y).any() and not strayed:
                    bend = np.linalg.norm((new - guess) / unit) / h
                    turn = self.tangent(new, tangent, unit) / unit @ (tangent / unit)
                    if (bend < 0.05 and turn > 0.99) or (h < 1e-6 and bend < 100):  # or a corner
                        break
                if (h := h / 2) < SHORTEST:
                    extinct = ((y > 0) & (y < 1e-6 * unit))[:-1].any()
                    return steps, "zero" if extinct else "no equilibrium lies just beyond"
            y, heading, h = new, new - y, min(1.5 * h, LONGEST)
        return steps, f"{MOST_STEPS} steps were not enough"


def _nearest(model: Model, start: State) -> Value:
    Parameter("starting value", 0, 1e100).check("start", start)
    guess: Value = np.array(start, float, ndmin=1)
    if guess.shape != (len(model.state),):
        raise ParameterError(f"the start needs a value for each of {', '.join(model.state)}")
    size = np.where(guess > 0, guess, guess.max() or 1)
    if has_closed_forms(model):
        found = [np.array(point.state) for point in survey(model, None)[0]]
    else:
        faces = guess[:, None] * (1 - np.eye(len(guess)))
        guesses = np.column_stack([guess, 0 * guess, faces, scatter(2 * size, 30)])
        found = [x for x in newton(model, guesses, size) if at_rest(model, x)]
    if not found:
        raise SolverError(
            f"{type(model).__name__} has no equilibrium near {describe(model, guess)}"
        )
    nearest: Value = min(found, key=lambda x: float(np.linalg.norm((x - guess) / size)))
    if (abs(nearest - guess) > 0.9 * size).any():
        warn(f"no equilibrium is near the start, so the branch is from {describe(model, nearest)}")
    return nearest


def continuation(model: Model, name: str, span: tuple[float, float], start: State) -> Branch:
    """Follow the equilibrium near ``start``, through folds, as one parameter crosses its span.

    The branch is followed both ways from the model's own value, until it leaves the span, closes
    on itself, or would make a variable negative. If it stops for any other reason, a warning says
    where. Other branches are not followed, not even those that cross it.

    >>> from halieutics.models import Allee
    >>> branch = continuation(Allee(r=0.05, T=100, k=500), "E", (0, 0.1), [500])
    >>> [(point.kind, round(point.model.E, 9)) for point in branch.bifurcations]
    [('fold', 0.04)]
    """
    rule(model)  # which refuses what is not a model
    Parameter(f"span of {name}", -1e100, 1e100).check("each end", span)
    if model.shape or np.ndim(model.value(name)):
        raise ParameterError("continuation takes one model, and not an array of them")
    if np.shape(span) != (2,) or span[0] >= span[1]:
        raise ParameterError(f"the span of {name} must be (low, high), not {span}")
    problem = _Problem(model, name, *map(float, span))
    for end in span:
        model.but(**{name: end})
    value = float(np.clip(model.value(name), *span))
    y = np.r_[_nearest(model.but(**{name: value}), start), value]
    largest = np.r_[np.where(y[:-1] > 0, y[:-1], y[:-1].max() or 1), span[1] - span[0]]
    with np.errstate(all="ignore"):
        # A variable that starts at zero takes its size from how fast it leaves.
        along = abs(problem.tangent(y, largest * (1e-4 + np.eye(len(y))[-1]), largest))
        leaves = along * largest[-1] / along[-1]
        largest = np.where((y == 0) & (leaves > 0) & (leaves < 1e12 * largest), leaves, largest)
        heading = problem.tangent(y, largest * (1e-4 + np.eye(len(y))[-1]), largest)
        ahead, why = problem.walk(y, heading, largest)
        behind, reason = (ahead[:1], why) if why == "loop" else problem.walk(y, -heading, largest)
    for (end, *_), words in ((behind[-1], reason), (ahead[-1], why)):
        if words not in ("span", "zero", "loop"):
            warn(
                f"the branch stops at {name} = {end[-1]:.6g}, {describe(model, end[:-1])}: {words}"
            )
    return _branch(problem, [(y, -t, unit) for y, t, unit in behind[:0:-1]] + ahead)


def branches(
    model: Model, name: str, span: tuple[float, float], within: State | None = None
) -> list[Branch]:
    """Every branch through the equilibria that a search finds at five places in the span."""
    found: list[Branch] = []
    for value in span[0] + np.array([0.47, 0.01, 0.99, 0.23, 0.76]) * (span[1] - span[0]):
        there = model.but(**{name: float(value)})
        for point in survey(there, within)[0]:
            if not any(_holds(branch, name, value, np.array(point.state)) for branch in found):
                found.append(continuation(there, name, span, point.state))
    return found


def _holds(branch: Branch, name: str, value: float, state: Value) -> bool:
    """Whether one of a branch's steps passes through this equilibrium."""
    path = np.vstack([branch.state, branch.model.value(name)])
    a, b, y = path[:, :-1], path[:, 1:], np.r_[state, value][:, None]
    return bool((abs(y - (a + b) / 2) <= abs(b - a) + 1e-4 * abs(y)).all(0).any())


def _branch(problem: _Problem, steps: list[Value]) -> Branch:
    """Locate the bifurcations between the steps, and cut off what is negative."""

    @cache
    def arc(i: int) -> Value:
        # A polynomial passes smoothly through a crossing, where Newton's method could stray.
        (a, leaving, unit), (b, arriving, _) = steps[i : i + 2]
        across = (b - a) / unit**2
        slopes = [t * (across @ (b - a)) / (2 * across @ t) for t in (leaving, arriving)]
        guess = CubicHermiteSpline([-1, 1], [a, b], slopes)
        with np.errstate(all="ignore"):
            inner = {s: problem.correct(guess(s), b - a, unit) for s in NODES}
        known = {-1: a, 1: b} | {s: y for s, y in inner.items() if y is not None}
        return chebfit(list(known), list(known.values()), len(known) - 1)

    def point(s: float) -> Value:
        y = steps[int(s)][0] if s % 1 == 0 else chebval(2 * (s % 1) - 1, arc(int(s)))
        x = np.where(abs(y) > 1e-10 * steps[int(s)][2], y, 0)[:-1]
        return np.r_[x, np.clip(y[-1], problem.low, problem.high)]

    grid = np.arange(len(steps), dtype=float)
    points = [classify(*problem.at(y)) for y, *_ in steps]
    found = locate(lambda s: problem.at(point(s)), grid, np.array([p.eigenvalues for p in points]))
    inside = np.flatnonzero([min(p.state) >= 0 for p in points])
    for end, outer in ((inside[0], inside[0] - 1), (inside[-1], inside[-1] + 1)):
        if 0 <= outer < len(steps):
            dying = steps[outer][0][:-1] < 0
            grid[outer] = brentq(lambda s, i=dying: point(s)[:-1][i].min(), end, outer, xtol=1e-13)
    grid = np.unique(grid[max(inside[0] - 1, 0) : inside[-1] + 2])
    path = np.transpose([point(s) for s in grid])
    path[:-1] = np.maximum(path[:-1], 0)
    stable = np.array([s % 1 == 0 and points[int(s)].stable for s in grid])
    found = [(s, point) for s, point in found if grid[0] - 1e-5 <= s <= grid[-1] + 1e-5]
    for i, (s, special) in enumerate(found):  # one at an end lies a rounding error from zero
        least = 1e-7 * steps[int(s)][2][:-1] * (special.kind == "crossing")
        state = np.where(special.state > least, special.state, 0)
        found[i] = s, special._replace(state=tuple(state.tolist()))
    for end in (0, -1):  # where a variable dies out, the states without it may be a branch too
        alive = (path[:, end] > 1e-7 * steps[int(grid[end])][2]) | ~path.any(1)
        alive[-1] = True
        without = [problem.at(path[:, i] * alive) for i in (end, len(grid) // 2, ~end)]
        trapped = not alive.all() and not any(rates(*pair)[~alive[:-1]].any() for pair in without)
        if trapped and not any(abs(s - grid[end]) < 1e-3 for s, _ in found):
            found.insert(len(found) * -end, (grid[end], Bifurcation("crossing", *without[0])))
    sure = [i for i, point in enumerate(points) if point.kind != "borderline" and i in grid]
    for i, j in pairwise(sure):
        if points[i].stable != points[j].stable and not any(i <= s <= j for s, _ in found):
            warn(
                f"stability changes near {problem.name} = {steps[i][0][-1]:.6g} in no simple "
                "bifurcation: the equations have a corner there, or two eigenvalues cross at once"
            )
    model = problem.model.but(**{problem.name: path[-1]})
    return Branch(model, path[:-1], stable, [point for _, point in found])
