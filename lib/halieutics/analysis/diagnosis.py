"""Tests that tell why a solver's steps have become short.

Steps are short for one of three reasons. The state moves fast, which is as it should be. The model
is stiff: a fast decay, long since over, limits an explicit method (Hairer and Wanner 1996, Solving
Ordinary Differential Equations II, IV.2). Or the equations jump, and the state slides along the
jump (Filippov 1988, Differential Equations with Discontinuous Righthand Sides).
"""

from contextlib import suppress
from itertools import product

import numpy as np
from scipy.optimize import brentq

from ..models.base import Map, Model
from ..models.parameters import Array, Numbers
from .evaluation import TINY, rates, rule, stacked
from .linearisation import eigenvalues
from .newton import scatter

#: Time gained per evaluation × the fastest decay, for an explicit method at its limit of stability.
AT_STABILITY_LIMIT = 0.05, 3
QUIET = 0.003  # a state that moves at this share of the fastest decay does not need such steps
#: Time gained per evaluation × the largest eigenvalue. Smooth equations gain over ten times this.
CRAWL = 1e-3
JUMP_WIDTH = 100  # × rtol; a solver that is caught at a jump stays well within this of it
ACROSS = -10, -1, 1, 10  # × that width: the two sides of a narrow gap, and of a wide one
LEAST_JUMP = 0.01  # of the rate; a smaller change across so narrow a gap may be rounding
PROBE = 1e-9  # of a variable; the least change in it that is not lost in rounding
LINES, PLACES = 4, 100  # along each variable of a box, and on each line, in a scan for a jump
BESIDE_ZERO = 0, 1e-40, 1e-30  # of a variable: far below any small number that guards a division


def is_stiff(model: Model, state: Array, pace: float, resolved: Numbers = TINY) -> bool:
    """Whether a solver that gains this much time per evaluation is held back by a fast decay.

    A fading variable needs short steps of its own, until it is too small to be ``resolved``.
    """
    decay = -np.nan_to_num(eigenvalues(model, list(state)).real).min()
    speed = (abs(rates(model, state)) / (abs(state) + resolved)).max()
    least, most = AT_STABILITY_LIMIT
    return bool(least < decay * pace < most and speed < QUIET * decay)


def is_crawling(model: Model, state: Array, pace: float) -> bool:
    """Whether it gains far less time than any of the model's own time scales would explain."""
    return bool(pace * np.nan_to_num(abs(eigenvalues(model, list(state)))).max() < CRAWL)


def is_random(model: Model, state: Array) -> bool:
    """Whether the equations draw random numbers, which makes them jump at every call."""
    return not np.array_equal(rates(model, state), rates(model, state), equal_nan=True)


def overflows(model: Model, state: Array) -> bool:
    """Whether the equations have no value here since a term overflows, as math.exp(710) does."""
    with np.errstate(all="ignore"), suppress(ValueError, ZeroDivisionError):
        try:
            if not np.isfinite(rates(model, state)).all():
                rule(model)(*state.tolist())  # plain floats raise an error that names the cause
        except OverflowError:
            return True
    return False


def jumping(model: Model, state: Array, rtol: float) -> int | None:
    """The index of a variable across whose present value the equations jump, if there is one.

    A smooth rate changes ten times as much across a gap that is ten times as wide. A jump does not.
    """
    width = JUMP_WIDTH * max(rtol, PROBE)
    for index, nudge in enumerate(np.diag(width * state)):
        far, below, above, beyond = (rates(model, state + k * nudge) for k in ACROSS)
        change = abs(above - below)
        if ((change > abs(beyond - far) / 2) & (change > LEAST_JUMP * abs(above))).any():
            return index
    return None


def held_at_jump(model: Model, limits: Array) -> str:
    """Where in a box a flow's rate jumps from rising to falling, such as "x = 0.4", or else ""."""
    if isinstance(model, Map):
        return ""
    places = np.sort(scatter(limits, PLACES))
    with np.errstate(all="ignore"):
        equations = stacked(model, places)
        for state, (i, name) in product(scatter(limits, LINES).T, enumerate(model.state)):
            if _held_at_zero(model, state, i):
                return f"{name} = 0"
            line = np.repeat(state[:, None], PLACES, axis=1)
            line[i] = places[i]
            rate = equations(line)[i]
            for j in np.flatnonzero((rate[:-1] > 0) & (rate[1:] < 0)):
                if x := _jump_between(model, line[:, j], line[i, j + 1], i):
                    return f"{name} = {x:.4g}"
    return ""


def _held_at_zero(model: Model, state: Array, i: int) -> bool:
    """Whether a variable falls at full speed right up to zero, and stops there."""
    own = np.arange(len(state)) == i
    at, near, further = (rates(model, np.where(own, k * state, state))[i] for k in BESIDE_ZERO)
    return bool(at == 0 and near < 0 and abs(further - near) < LEAST_JUMP * -near)


def _jump_between(model: Model, state: Array, end: float, i: int) -> float | None:
    """Where a variable's rate changes sign as it rises to this end, if it does so by a jump."""

    def rate(x: float) -> float:
        return float(np.nan_to_num(rates(model, np.r_[state[:i], x, state[i + 1 :]])[i]))

    first, last = rate(state[i]), rate(end)
    if not first > 0 > last:  # the stack differed by rounding
        return None
    x: float = brentq(rate, state[i], end, xtol=PROBE * state[i], disp=False)
    below, above = (rate(x * (1 + side * JUMP_WIDTH * PROBE)) for side in (-1, 1))
    return x if below - above > LEAST_JUMP * (first - last) else None
