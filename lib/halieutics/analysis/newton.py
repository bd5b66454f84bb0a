"""Newton's method from many guesses at once, and the test of what it finds.

It solves for zero growth per head, f(x)/x, which has no root at extinction to draw the guesses in.
Each step is a share of the variable, and is damped so that none can turn negative. A variable that
starts at zero stays there, which is how equilibria with a species absent are found. For the method,
see Kelley (2003), Solving Nonlinear Equations with Newton's Method.
"""

import numpy as np

from ..models.base import Model
from ..models.parameters import Array, Mask
from ..models.trials import vanishes
from .evaluation import DIFFERENCE, TINY, change, drift, stacked
from .scales import NEARLY_GONE

GOLDEN = 0.618033988749895  # no number is further from the simple fractions
AT_REST = 1e-6  # a state is at rest if it changes this much less than states near it do
SINGULAR = 1e-13  # a direction weaker than this is rounding, and no step is taken along it
WELL_POSED = 1e10  # a matrix whose inverse has no larger entry has no such direction
MOST_RISE, MOST_FALL = 4, 0.8  # in one step, a variable changes by a factor of at most 5
MOST_ITERATIONS = 60  # at a double root the error only halves, and 2⁻⁴⁰ is CONVERGED
CONVERGED = 1e-12  # a relative step this small is near to rounding
NEARLY_CONVERGED = 1e-5  # enough at the last iteration, as rounding blurs a multiple root
FAR_OUT, DIED_OUT = 1e6, 1e-14  # as shares of the box: a guess that gets there is given up


def scatter(limits: Array, count: int) -> Array:
    """States in a box, as columns: half spread evenly, and half over six orders of magnitude."""
    # A Kronecker sequence: multiples of irrational numbers cover a box more evenly than chance.
    steps = 2 ** (np.arange(1, len(limits) + 1) / (len(limits) + 1))
    shares = (1 / 2 + np.outer(steps, np.arange(1, count + 1) // 2 + 1) * GOLDEN) % 1
    shares[:, 1::2] = NEARLY_GONE ** (shares[:, 1::2] ** 2)
    return np.asarray(limits[:, None] * shares)


def at_rest(model: Model, state: Array) -> bool:
    """Whether the state changes a million times less than states a thousandth away do."""
    return vanishes(lambda x: change(model, x), state, AT_REST)


def newton(model: Model, guesses: Array, limits: Array) -> Array:
    """Where Newton's method leads from each column of guesses, as rows. Zeros stay zero."""
    equations, x, found = stacked(model, guesses), guesses, []
    shifts = 1 + DIFFERENCE * np.c_[np.zeros(len(limits)), np.eye(len(limits))]
    with np.errstate(all="ignore"):
        for left in reversed(range(MOST_ITERATIONS)):
            nearby = x[:, None] * shifts[..., None]  # (variable, shift, guess)
            moved = equations(nearby.reshape(len(x), -1)).reshape(nearby.shape)
            sound, step = _steps(x, drift(model, nearby, moved))
            damping = np.maximum(step / MOST_RISE, -step / MOST_FALL).max(0, initial=1)
            x = x[:, sound] * (1 + step / damping)
            done = abs(step).max(0) < (CONVERGED if left else NEARLY_CONVERGED)
            share = x / limits[:, None]
            lost = ((share > FAR_OUT) | ((share > 0) & (share < DIED_OUT))).any(0)
            found.append(x[:, done & ~lost])
            x = x[:, ~done & ~lost]
            if not x.size:
                break
    return np.hstack(found).T


def _steps(x: Array, f: Array) -> tuple[Mask, Array]:
    """Which guesses have finite slopes, and their steps as shares of each variable.

    f holds the drift at each guess, and then with each variable shifted in turn.
    """
    here = f[:, :1]
    slopes = (f[:, 1:] - here) / DIFFERENCE - np.eye(len(x))[..., None] * here  # per head
    weight = np.where(x > 0, 1 / (abs(slopes).max(1) + TINY), 0)
    slopes, residual = (slopes * weight[:, None]).transpose(2, 0, 1), (f[:, 0] * weight).T
    sound = np.asarray(np.isfinite(slopes).all((1, 2)) & np.isfinite(residual).all(1))
    absent = np.eye(len(x)) * (x.T == 0)[:, None]  # its row and its residual are zero
    return sound, -(_inverses((slopes + absent)[sound]) @ residual[sound, :, None])[..., 0].T


def _inverses(matrices: Array) -> Array:
    """The pseudo-inverse of each, by the far quicker plain inverse where that is the same."""
    found = np.full(matrices.shape, np.inf)
    regular = np.linalg.slogdet(matrices).sign != 0
    found[regular] = np.linalg.inv(matrices[regular])
    doubtful = ~(abs(found).max((1, 2)) < WELL_POSED)
    found[doubtful] = np.linalg.pinv(matrices[doubtful], SINGULAR)
    return found
