"""A stock whose rate depends on its size a while ago.

It is solved by the method of steps (Hairer, Nørsett and Wanner 1993, Solving Ordinary Differential
Equations I, II.17). The troughs of such a stock are deep, so it is followed by its logarithm if its
rate vanishes with it.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from ..models.parameters import LARGEST, Array, Mask, Parameter
from .failures import SolverError, Unbounded
from .integration import Piece, usual_sizes, without_rounding
from .logarithms import GAP, LOWEST, UNLIMITED, Logarithms
from .methods import note
from .trajectories import (
    FINE,
    HORIZON,
    RTOL,
    START,
    Points,
    Trajectory,
    refuse_negative,
    times,
    where_it_bends,
)

MOST_DELAYS = 10_000  # in a horizon, since each takes a call of the solver

Rate = Callable[[Array, Array], Array]


def simulate_delay(
    rhs: Rate, delay: float, history: float, horizon: float, points: Points = 2001
) -> Trajectory:
    """The ``Trajectory`` of x′ = rhs(x now, x a delay ago), shaped (1, time).

    Before time 0, x is the constant ``history``. The ``points`` are as for ``simulate``. A
    ``NegativeState`` tells of a stock that turns negative.
    """
    START.check("history", history)
    HORIZON.check("horizon", horizon)
    least = Parameter("at least a ten-thousandth of the horizon", horizon / MOST_DELAYS, LARGEST)
    least.check("delay", delay)
    note(f"the method of steps and DOP853 with a relative tolerance of {RTOL:g}")
    t, first = times(points, horizon), np.array([history], float)
    y, pieces = np.zeros((1, t.size)), list[Piece]()
    begins = np.arange(0, horizon, delay)
    insides = np.split(np.arange(t.size), t.searchsorted(begins[1:]))
    with np.errstate(all="ignore"):
        form = Logarithms(_vanishes(rhs, first), usual_sizes(first), np.array([LOWEST]))
        z = form.of(first)
        for begin, inside in zip(begins, insides, strict=True):
            past = pieces[-1].at if pieces else lambda _: first
            piece, z = _one_delay(rhs, form, z, past, delay, (begin, min(begin + delay, horizon)))
            pieces.append(piece)
            if inside.size:
                y[:, inside] = without_rounding(piece.at(t[inside]), y.max(1, initial=history))
                refuse_negative(["the stock"], "by", t[inside], y[:, inside])
        return where_it_bends(pieces, t) if points is None else Trajectory(t, y)


def _vanishes(rhs: Rate, usual: Array) -> Mask:
    """Whether the rate per head has a limit as the stock falls, with the past as it was."""
    near, deep = (abs(rhs(x, usual) / x) for x in np.outer(np.exp([-GAP / 2, -GAP]), usual))
    return np.asarray(deep <= UNLIMITED * near)


def _one_delay(
    rhs: Rate,
    form: Logarithms,
    z: Array,
    past: Callable[[Array], Array],
    delay: float,
    span: tuple[float, float],
) -> tuple[Piece, Array]:
    """The solution over one delay, and its end. The past makes its equation an ordinary one."""

    def slope(now: Array, z: Array) -> Array:
        if not form.logged:
            return rhs(z, past(now - delay))
        x = form.unit * math.exp(min(max(z.item(), LOWEST), -LOWEST))  # its peaks are high too
        return rhs(x, past(now - delay)) / x

    atol = RTOL if form.logged else FINE * (abs(z).max() or 1)
    found = solve_ivp(slope, span, z, "DOP853", dense_output=True, rtol=RTOL, atol=atol)
    if not np.isfinite(y := form.amounts(found.y)).all():
        raise Unbounded(f"the stock grows past the largest float by t = {span[1]:g}").at(span[1])
    if not found.success:
        raise SolverError(f"the delay equation could not be solved: {found.message}")
    return Piece(found.t, y, lambda t: form.amounts(found.sol(t))), found.y[:, -1]
