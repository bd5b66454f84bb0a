"""Pseudo-arclength continuation: following a curve of equilibria by steps along its own length.

A point y holds the state and then the parameter, so a fold is no different from any other bend.
Each step predicts along the tangent, and corrects by Newton's method at right angles to it. A step
that needs a large correction, or turns sharply, is halved. See Keller (1977), "Numerical solution
of bifurcation and nonlinear eigenvalue problems", or Kuznetsov, Elements of Applied Bifurcation
Theory.

Lengths are in units that follow the size of each variable, so the model's own units do not matter.
"""

from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts2, chebval
from scipy.interpolate import CubicHermiteSpline
from scipy.linalg import null_space

from ..models.base import Model, State
from ..models.parameters import Array, Mask, ParameterError
from .derivatives import FEW, rough_jacobian
from .evaluation import DIFFERENCE, TINY, drift, rates
from .scales import UNBOUNDED, scales

# The length of a step.
LONGEST = 0.02  # so that a span takes 50 steps or more, and the branch draws as a smooth curve
FIRST = LONGEST / 4  # nothing is yet known of the curvature
SHORTEST = 1e-9  # a branch that allows no longer step has ended
GROWTH = 1.5  # after a good step; below 2, so that a length that was just halved is not retried
MOST_STEPS = 3000  # each way; at the longest, that is 60 times the span
#: A variable's unit is this share of its largest value, plus this multiple of its present one, up
#: to that largest value. So steps shorten where it is small, since much can happen near zero.
LEAST_UNIT, OWN_UNITS = 1 / 20, 3

# Whether to accept a step.
MOST_CORRECTION = 0.05  # of the step; after a larger one, Newton's method may be on another branch
LEAST_COSINE = 0.99  # between successive tangents, so a step turns by at most 8°
CORNER_STEP = 1e-6  # a turn that is still sharp at this length is a corner, as from min or max
CORNER_CORRECTION = 100  # of the step; more than this is a jump, and no corner

# The corrector.
MOST_ITERATIONS = 12  # from a good prediction Newton's method needs three or four
KEEP_SLOPES = 1e-3  # slopes serve again while each correction is below this, and this × the last
CONVERGED = 1e-10  # a correction this small leaves an error that is down at rounding
MOST_RESIDUAL = 1e-8  # least squares can also come to rest where there is no equilibrium
#: Smaller parts of a correction, a point and a tangent are rounding. They are set to zero, so that
#: a variable that is absent stays exactly absent.
NO_CORRECTION, NO_VALUE, NO_SLOPE = 1e-15, 1e-14, 1e-13
#: A variable may fade to that zero from below this, as the oldest ages do under heavy fishing.
FADED = 100 * NO_VALUE
LANDED = 1e-6  # a variable that one step cuts to this share of itself has landed on zero

# Where a branch starts and ends.
LEAN = 1e-4  # of the first heading towards the state, since at a fold the parameter cannot move
STEEPEST = 1e12  # a variable that leaves zero faster than this is at a fold, and shows no size
ZERO = 1e-6  # a variable this near to zero has died out, and one further below it is negative
FAINT = 1e-7  # a variable below this is soon lost in the corrector's error…
IMMINENT = 1e-4  # …which matters unless its tangent reaches zero within this length
LOOP_STEPS = 9  # after no more than these, the first point is near because it was only just left
LOOP_COSINE = 0.95  # the branch has closed if the first point is within 18° of dead ahead…
LOOP_REACH = 1.5  # …and within this many steps

NODES = chebpts2(8)[1:-1]  # inside one step, from −1 to 1; with its ends they fix degree 7


class End(Enum):
    """Why a walk stops."""

    SPAN = "it leaves the span"
    ZERO = "a variable dies out"
    FADES = "a variable fades towards zero, and is too small to follow further"
    LOOP = "it closes on itself"
    UNBOUNDED = "it grows without limit"
    BLOCKED = "no equilibrium lies just beyond"
    TOO_LONG = f"{MOST_STEPS} steps were not enough"


class Step(NamedTuple):
    """A point of the curve, its tangent, and the units of length there."""

    y: Array
    tangent: Array
    unit: Array


@dataclass(frozen=True)
class Problem:
    """The equilibria of a model, as the parameter with this name goes from low to high."""

    model: Model
    name: str
    low: float
    high: float

    def at(self, y: Array) -> tuple[Model, State]:
        """The model and the state that a point stands for."""
        return self.model.but(**{self.name: float(y[-1])}), tuple(y[:-1].tolist())

    def residual(self, y: Array) -> Array:
        """What is zero on the curve."""
        model, x = self.at(y)
        return np.asarray(drift(model, y[:-1], rates(model, x)))

    def slopes(self, y: Array, unit: Array) -> tuple[Array, Array]:
        """The size of each row of the residual's slopes, in these units, and the rows over it."""
        (model, x), eye = self.at(y), np.eye(len(y))
        # Towards the middle of the span, since the parameter may have no meaning beyond its ends.
        h = DIFFERENCE if y[-1] < (self.low + self.high) / 2 else -DIFFERENCE
        along = (rates(*self.at(y + h * unit * eye[-1])) - rates(model, x)) / h
        across = drift(model, eye[1:, 1:], rough_jacobian(model, y[:-1], unit[:-1]))
        slopes = np.c_[across * unit[:-1], along]
        size = abs(slopes).max(1) + TINY
        return size, slopes / size[:, None]

    def tangent(self, y: Array, heading: Array, unit: Array) -> Array:
        """The direction of the branch that is nearest to a heading, of length 1 in these units.

        It is NaN where the equations have no slope.
        """
        if not np.isfinite(slopes := self.slopes(y, unit)[1]).all():
            return np.full(len(y), np.nan)
        free = null_space(slopes)
        along = free @ (heading / unit @ free)
        return np.asarray(unit * np.where(abs(along) > NO_SLOPE, along, 0) / np.linalg.norm(along))

    def correct(self, y: Array, heading: Array, unit: Array) -> Array | None:
        """The equilibrium that Newton's method reaches at right angles to a heading, if any."""
        across, last = heading / unit / np.linalg.norm(heading / unit), np.inf
        inverse = None
        with suppress(ParameterError):  # the parameter has left its range
            for _ in range(MOST_ITERATIONS):
                if inverse is None:
                    scale, slopes = self.slopes(y, unit)
                    if not np.isfinite(slopes).all():
                        break
                    inverse = np.linalg.pinv(np.vstack([slopes, across]))[:, :-1]
                residual = self.residual(y) / scale
                step = inverse @ residual
                y, size = y - unit * np.where(abs(step) > NO_CORRECTION, step, 0), abs(step).max()
                if size < CONVERGED and abs(residual).max() < MOST_RESIDUAL:
                    return np.where(abs(y) > NO_VALUE * unit, y, 0)
                if not size <= last:
                    break
                if size > KEEP_SLOPES * min(last, 1):
                    inverse = None
                last = size
        return None


def walk_both_ways(problem: Problem, y: Array) -> tuple[list[Step], End, End]:
    """The steps of the whole branch through a point, and why it stops at its first and last."""
    with np.errstate(all="ignore"):
        sizes = _first_sizes(problem, y)
        heading = _first_tangent(problem, y, sizes)
        ahead, last = _walk(problem, y, heading, sizes)
        if last is End.LOOP:
            return ahead, last, last
        behind, first = _walk(problem, y, -heading, sizes)
    return [step._replace(tangent=-step.tangent) for step in behind[:0:-1]] + ahead, first, last


def _first_tangent(problem: Problem, y: Array, sizes: Array) -> Array:
    """The direction in which the parameter rises."""
    return problem.tangent(y, sizes * (LEAN + np.eye(len(y))[-1]), sizes)


def _first_sizes(problem: Problem, y: Array) -> Array:
    """Each variable's size, and the span. One that is zero is sized by how fast it leaves."""
    sizes = np.r_[scales(problem.at(y)[0], y[:-1]), problem.high - problem.low]
    along = abs(_first_tangent(problem, y, sizes))
    leaves: Array = along * sizes[-1] / along[-1]
    return np.where((y == 0) & (leaves > 0) & (leaves < STEEPEST * sizes), leaves, sizes)


def _walk(problem: Problem, y: Array, tangent: Array, largest: Array) -> tuple[list[Step], End]:
    """The steps to one end of the branch, and why it ends there."""
    steps, h = list[Step](), FIRST
    while len(steps) < MOST_STEPS:
        largest = np.maximum(largest, np.r_[abs(y[:-1]), 0])
        unit = _units(y, largest)
        tangent = tangent / np.linalg.norm(tangent / unit)
        steps.append(Step(y, tangent, unit))
        if end := _end(problem, steps, h):
            return [*steps, steps[0]] if end is End.LOOP else steps, end
        while (new := _step(problem, steps[-1], h)) is None:
            if (h := h / 2) < SHORTEST:
                extinct = ((y > 0) & (y + ZERO * tangent < 0))[:-1].any()
                return steps, End.ZERO if extinct else End.BLOCKED
        y, tangent, h = new.y, new.tangent, min(GROWTH * h, LONGEST)
    return steps, End.TOO_LONG


def _units(y: Array, largest: Array) -> Array:
    unit = np.minimum(largest, LEAST_UNIT * largest + OWN_UNITS * abs(y))
    # With many variables their units grow as a diagonal does, or each would add steps.
    unit[:-1] *= np.sqrt(max(1, len(unit[:-1]) / FEW))
    return unit


def _end(problem: Problem, steps: list[Step], h: float) -> End | None:
    """The reason, if there is one, to go no further than the last of these steps."""
    first, (y, tangent, unit) = steps[0], steps[-1]
    if _fades(problem, steps[-1]):
        return End.FADES
    if tangent[-1] and y[-1] == (problem.high if tangent[-1] > 0 else problem.low):
        return End.SPAN
    vanished = len(steps) > 1 and ((y == 0) & (steps[-2].y > 0))[:-1].any()
    if (y < -ZERO * unit)[:-1].any() or (vanished and _unfed(problem, y, y[:-1] == 0)):
        return End.ZERO
    home = (first.y - y) / unit
    ahead = home @ (tangent / unit)
    if len(steps) > LOOP_STEPS and LOOP_COSINE * np.linalg.norm(home) < ahead < LOOP_REACH * h:
        return End.LOOP
    return End.UNBOUNDED if (abs(y) > UNBOUNDED * first.unit)[:-1].any() else None


def _fades(problem: Problem, step: Step) -> bool:
    """Whether variables that nothing else feeds have all but gone, with no crossing just ahead.

    A Gompertz stock does that. Further on, it could not be told from the branch without them.
    """
    x, slope, unit = (part[:-1] for part in step)
    faint = (x < FAINT * unit) & (slope < 0) & (x + IMMINENT * slope > 0)
    return bool(faint.any()) and _unfed(problem, step.y, faint)


def _unfed(problem: Problem, y: Array, gone: Mask) -> bool:
    """Whether these variables would stay at zero, with the others as they are at this point."""
    return not (rates(problem.at(y)[0], np.where(gone, 0, y[:-1]))[gone] > 0).any()


def _step(problem: Problem, start: Step, h: float) -> Step | None:
    """The point that one prediction and correction reach, or None if h is too long."""
    y, tangent, unit = start
    guess = y + h * tangent
    new = problem.correct(guess, tangent, unit)
    beyond = guess if new is None else new
    if not problem.low <= beyond[-1] <= problem.high:
        guess, new = _land_on_edge(problem, start, beyond)
    elif new is not None and ((abs(new) <= LANDED * y) & (y > FADED * unit))[:-1].any():
        return None  # where a variable lands on zero, the step may have joined another branch
    if new is None or (new == y).all():
        return None
    correction = float(np.linalg.norm((new - guess) / unit)) / h
    step = Step(new, problem.tangent(new, tangent, unit), unit)
    cosine = step.tangent / unit @ (tangent / unit)
    smooth = correction < MOST_CORRECTION and cosine > LEAST_COSINE
    corner = h < CORNER_STEP and correction < CORNER_CORRECTION and np.isfinite(cosine)
    return step if smooth or corner else None


def _land_on_edge(problem: Problem, start: Step, beyond: Array) -> tuple[Array, Array | None]:
    """A guess and its correction exactly at the end of the span, for a step that went beyond."""
    y, edge = start.y, np.clip(beyond[-1], problem.low, problem.high)
    guess = y + (beyond - y) * (edge - y[-1]) / (beyond[-1] - y[-1])
    new = problem.correct(np.r_[guess[:-1], edge], np.eye(len(y))[-1], start.unit)
    return guess, None if new is None else np.r_[new[:-1], edge]


class Path:
    """The curve through some steps, as a function of s, which is i at step i.

    Between two steps it is a Chebyshev polynomial through corrected points. That passes smoothly
    through a crossing, where Newton's method could stray to the other branch.
    """

    NOISE = 1e-10  # what the corrector leaves uncertain, so a smaller value stands for zero

    def __init__(self, problem: Problem, steps: list[Step]) -> None:
        self.problem, self.steps, self._arcs = problem, steps, dict[int, Array]()

    def __call__(self, s: float) -> Array:
        i, share = int(s), s % 1
        y = np.asarray(chebval(2 * share - 1, self._arc(i))) if share else self.steps[i].y
        x = np.where(abs(y) > self.NOISE * self.unit(s), y, 0)[:-1]
        return np.asarray(np.r_[x, np.clip(y[-1], self.problem.low, self.problem.high)])

    def unit(self, s: float) -> Array:
        return self.steps[int(s)].unit

    def _arc(self, i: int) -> Array:
        if i not in self._arcs:
            (a, leaving, unit), (b, arriving, _) = self.steps[i : i + 2]
            across = (b - a) / unit**2
            slopes = [t * (across @ (b - a)) / (2 * across @ t) for t in (leaving, arriving)]
            guess = CubicHermiteSpline([-1, 1], [a, b], slopes)
            inner = {s: self.problem.correct(guess(s), b - a, unit) for s in NODES}
            known = {-1: a, 1: b} | {s: y for s, y in inner.items() if y is not None}
            self._arcs[i] = chebfit(list(known), list(known.values()), len(known) - 1)
        return self._arcs[i]
