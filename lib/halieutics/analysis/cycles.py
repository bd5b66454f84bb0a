"""Pinning down the cycle that a run is near, by Newton's method, and testing its stability."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..models.base import Map, Model
from ..models.parameters import Value
from .derivatives import drift, jacobian, rates

#: The states of a run, from its start, its length and, for a flow, the number of samples.
Run = Callable[[Value, float, int], Value]


class Cycle(NamedTuple):
    """States through a whole turn, the period, and the factor by which a turn scales a nudge."""

    y: Value
    period: float
    multiplier: float


def returns(model: Model, y: Value, time: float, size: Value) -> tuple[Value, Value]:
    """How long ago a run passed by its last state, and how near, as a share of ``size``."""
    back = (y[:, ::-1].T - y[:, -1]) / size
    if isinstance(model, Map):
        return np.arange(1, len(back)), abs(back[1:]).max(1)
    ahead = back @ (rates(model, y[:, -1]) / size)
    i = np.flatnonzero((ahead[1:-1] > 0) & (ahead[2:] <= 0)) + 1
    share = ahead[i] / (ahead[i] - ahead[i + 1])
    gaps = abs(back[i] + share[:, None] * (back[i + 1] - back[i])).max(1)
    return (i + share) * time / (len(back) - 1), gaps


def shoot(model: Model, run: Run, x: Value, period: float, size: Value) -> Cycle | None:
    """The cycle through a state near x, with about this period and these ranges, if any."""
    eye, flow, last = np.eye(len(x)), not isinstance(model, Map), np.inf

    def turn(x: Value, h: float) -> tuple[Value, Value]:
        end, *ends = (run(x + h * size * axis, period, 2)[:, -1] for axis in (0, *eye))
        return end, ((ends - end) / (h * size)).T

    for tries in range(12):
        end, monodromy = turn(x, 1e-5)
        gap = (end - x) / size
        speed, ahead = (drift(model, z, rates(model, z)) / size for z in (x, end))
        # Dividing the gap by the speed keeps the method from settling on an equilibrium.
        slopes = drift(model, eye, jacobian(model, x)) * size / size[:, None]
        matrix = monodromy - eye - np.outer(gap, speed @ slopes) / (speed @ speed)
        if flow:  # the period is unknown too
            matrix = np.block([[matrix, period * ahead[:, None]], [period * speed, 0]])
            gap = np.r_[gap, 0]
        if not np.isfinite(matrix).all():
            return None
        step = -np.linalg.lstsq(matrix, gap, 1e-6)[0]
        length = abs(step).max()
        if length > 1.5 * last or (tries > 2 and length > 0.25):
            return None
        step, last = step / max(1, 4 * length), length
        x, period = np.maximum(x + size * step[: len(x)], 0), period * (1 + flow * step[-1])
        if abs(gap).max() < 1e-6 and (length < 1e-4 or abs(gap).max() < 1e-8):
            break
    else:
        return None
    y = np.maximum(run(x, period, 4001), 0)
    if (np.ptp(y, axis=1) < np.maximum(1e-3 * size, 1e-5 * y.max(1))).all():
        return None
    lags, gaps = returns(model, y, period, size)
    laps = round(period / min([period, *lags[gaps < 1e-4]]))
    # Two sizes of nudge cancel the error of one. A nudge along a flow's cycle does not count.
    monodromy, speed = 2 * turn(x, 1e-5)[1] - turn(x, 2e-5)[1], rates(model, x) / size
    monodromy -= flow * np.outer(speed, speed @ monodromy) / (speed @ speed)
    return Cycle(y, period / laps, abs(np.linalg.eigvals(monodromy)).max() ** (1 / laps))
