"""Pinning down the cycle that a run is near, by shooting, and judging it by Floquet multipliers.

Shooting is Newton's method on the gap between a state and its image one period later. For a flow
the period is unknown too, and a phase condition keeps each correction across the orbit. The slope
of the image is the monodromy matrix, whose eigenvalues are the Floquet multipliers. The cycle is
stable if they are inside the unit circle, apart from the 1 that a flow has along its orbit. See
Parker & Chua (1989), Practical Numerical Algorithms for Chaotic Systems.

Every length is a share of ``size``, the range through which each variable swings.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..models.base import Map, Model
from ..models.parameters import Array
from .derivatives import jacobian
from .evaluation import change, drift, rates
from .methods import note

#: The states of a run, from its start, its length and, for a flow, the number of samples.
Run = Callable[[Array, float, int], Array]

NUDGE = 1e-5  # of a forward difference: the root of a run's error, 1e-10, where it errs least
SHEAR = 10  # times; a turn that magnifies a nudge by more needs a smaller one, to stay linear
SINGULAR = 1e-6  # a direction weaker than this is below the error of those differences
MOST_ITERATIONS = 12  # from a run that is near its cycle, Newton's method needs a handful
LONGEST = 0.25  # a correction is cut to this, since the slopes hold only near the orbit
ROUGH_ITERATIONS = 3  # after these, a correction that must still be cut will not converge
DIVERGES = 1.5  # nor will one that is this many times the last
#: The orbit has closed if the gap and the correction are below the first two, or the gap is below
#: the third. Near a multiplier of 1, a small gap alone can leave the state far from the cycle.
SMALL_GAP, SMALL_CORRECTION, NO_GAP = 1e-6, 1e-4, 1e-8
SAMPLES = 4001  # of one turn; they give the range of a smooth swing to about six digits
#: An orbit that swings less than this share of the run's swing, or of its own size, is at rest.
LEAST_SWING, LEAST_RELATIVE_SWING = 1e-3, 1e-5
SAME_STATE = 1e-4  # an orbit that comes back this near before its end has gone round already


class Cycle(NamedTuple):
    """States through a whole turn, the period, and the largest Floquet multiplier in modulus."""

    y: Array
    period: float
    multiplier: float


def returns(model: Model, y: Array, time: float, size: Array) -> tuple[Array, Array]:
    """How long ago a run passed by its last state, and how near, as a share of ``size``.

    A flow passes by when it cuts the Poincaré section: the plane across its motion at that state.
    """
    back = (y[:, ::-1].T - y[:, -1]) / size
    if isinstance(model, Map):
        return np.arange(1.0, len(back)), abs(back[1:]).max(1)
    ahead = back @ (rates(model, y[:, -1]) / size)
    i = np.flatnonzero((ahead[1:-1] > 0) & (ahead[2:] <= 0)) + 1
    share = ahead[i] / (ahead[i] - ahead[i + 1])
    gaps = abs(back[i] + share[:, None] * (back[i + 1] - back[i])).max(1)
    return (i + share) * time / (len(back) - 1), gaps


def shoot(model: Model, run: Run, x: Array, period: float, size: Array) -> Cycle | None:
    """The cycle through a state near x, with about this period and these ranges, if any."""
    note("shooting")
    if not (closed := _close(model, run, x, period, size)):
        return None
    x, period = closed
    y = np.maximum(run(x, period, SAMPLES), 0)
    if (np.ptp(y, axis=1) < np.maximum(LEAST_SWING * size, LEAST_RELATIVE_SWING * y.max(1))).all():
        return None
    lags, gaps = returns(model, y, period, size)
    laps = round(period / min([period, *lags[gaps < SAME_STATE]]))
    return Cycle(y, period / laps, _multiplier(model, run, x, period, size) ** (1 / laps))


def _close(
    model: Model, run: Run, x: Array, period: float, size: Array
) -> tuple[Array, float] | None:
    """Newton's method for a state and a period at which the orbit closes."""
    last = np.inf
    for iteration in range(MOST_ITERATIONS):
        matrix, gap = _linearised(model, run, x, period, size)
        if not np.isfinite(matrix).all():
            return None
        step = -np.linalg.lstsq(matrix, gap, SINGULAR / max(1, abs(matrix).max() / SHEAR))[0]
        length = abs(step).max()
        if length > DIVERGES * last or (iteration >= ROUGH_ITERATIONS and length > LONGEST):
            return None
        step, last = step / max(1, length / LONGEST), length
        x = np.maximum(x + size * step[: len(x)], 0)
        if not isinstance(model, Map):
            period *= 1 + step[-1]
        if abs(gap).max() < (SMALL_GAP if length < SMALL_CORRECTION else NO_GAP):
            return x, period
    return None


def _linearised(
    model: Model, run: Run, x: Array, period: float, size: Array
) -> tuple[Array, Array]:
    """The slopes of the gap after one turn, and the gap. A flow's have the phase condition too."""
    eye = np.eye(len(x))
    end, monodromy, _ = _linear_turn(run, x, period, size)
    gap = (end - x) / size
    speed, speed_at_end = (change(model, z) / size for z in (x, end))
    # The last term comes of dividing the gap by the speed, so as not to settle on an equilibrium.
    slopes = drift(model, eye, jacobian(model, x)) * size / size[:, None]
    matrix = monodromy - eye - np.outer(gap, speed @ slopes) / (speed @ speed)
    if isinstance(model, Map):
        return matrix, gap
    return np.block([[matrix, period * speed_at_end[:, None]], [period * speed, 0]]), np.r_[gap, 0]


def _turn(run: Run, x: Array, period: float, size: Array, nudge: float) -> tuple[Array, Array]:
    """The state after one turn, and the monodromy matrix by forward differences."""
    end, *ends = (run(x + nudge * size * axis, period, 2)[:, -1] for axis in (0, *np.eye(len(x))))
    return end, ((ends - end) / (nudge * size)).T


def _linear_turn(run: Run, x: Array, period: float, size: Array) -> tuple[Array, Array, float]:
    """The same, and its nudge, which is smaller on a cycle that lingers beside a saddle."""
    end, monodromy = _turn(run, x, period, size, NUDGE)
    if not (shear := abs(monodromy).max()) > SHEAR:
        return end, monodromy, NUDGE
    return *_turn(run, x, period, size, nudge := NUDGE * SHEAR / shear), nudge


def _multiplier(model: Model, run: Run, x: Array, period: float, size: Array) -> float:
    """The largest modulus of a Floquet multiplier, leaving out a flow's trivial one."""
    # Richardson extrapolation: the errors of the two differences are as 1 to 2, and so cancel.
    _, fine, nudge = _linear_turn(run, x, period, size)
    monodromy = 2 * fine - _turn(run, x, period, size, 2 * nudge)[1]
    if not isinstance(model, Map):
        speed = rates(model, x) / size
        monodromy -= np.outer(speed, speed @ monodromy) / (speed @ speed)
    return float(abs(np.linalg.eigvals(monodromy)).max())
