"""The curve that parts two basins in a plane.

A separatrix is the stable manifold of a saddle: it leaves along the stable eigenvector, and is
followed backwards in time (Parker and Chua 1989, Practical Numerical Algorithms for Chaotic
Systems, chapter 6). It may run beside an axis and come back, so populations are followed by their
logarithms.
"""

import numpy as np
from scipy.integrate import LSODA, OdeSolution
from scipy.optimize import brentq

from ..models.algebra import unlike
from ..models.base import Flow, State
from ..models.parameters import Array, ParameterError
from ..models.states import in_order
from .derivatives import jacobian
from .evaluation import rates
from .failures import SolverError
from .methods import note
from .scales import scales

NUDGE = 1e-7  # of each variable's scale; so near, the curve is its eigenvector to within NUDGE²
#: Of the stable eigenvalue. A nudge needs 16 to grow, and after the most, a curve is at rest.
FEWEST_E_FOLDINGS, MOST_E_FOLDINGS = 30, 1e14
MOST_TURNS = 100  # of the first variable; a curve that still turns is winding onto a cycle or focus
ROUNDING = 1e-12  # of the nudge, or of a scale; no more than this off an axis is on it
RTOL = 1e-11
LOWEST, HIGHEST = -300, 50  # logarithms at which the equations neither underflow nor overflow
SPACING = 0.01  # between points, as a share of each variable's scale or, if larger, of its value
CHORDS = 16  # to each of the solver's steps, so that those do not show in the curve's length


def separatrix(model: Flow, saddle: State, limits: State, horizon: float = np.inf) -> Array:
    """The curve of starts that end at a planar saddle, followed back to the edge of a box.

    It is an array shaped (variable, point). Each half also ends if it comes to rest, once it has
    wound fifty times round, or at the horizon. A horizon that is too short for the curve to get
    away from the saddle is lengthened.
    """
    centre, box = (np.array(in_order(model, x), float) for x in (saddle, limits))
    unit = np.minimum(scales(model, centre), box)
    values, vectors = np.linalg.eig(jacobian(model, centre) * unit / unit[:, None])
    if not values.real.min() < 0 < values.real.max():
        raise ParameterError(f"the point {tuple(centre.tolist())} is not a saddle")
    time = -1 / values.real.min()
    horizon = float(np.clip(horizon, FEWEST_E_FOLDINGS * time, MOST_E_FOLDINGS * time))
    inward = vectors[:, values.real.argmin()].real
    inward[abs(inward) < ROUNDING * abs(inward).max()] = 0  # or it would lift off an axis
    nudge = NUDGE * unit * inward / inward[abs(inward).argmax()]
    note(f"LSODA backwards from a saddle, with a relative tolerance of {RTOL:g}")
    one, other = (
        _backwards(model, start, unit, box, horizon) if start.min() >= 0 else centre[:, None]
        for start in (centre - nudge, centre + nudge)
    )
    return np.hstack([one[:, ::-1], other])


def _backwards(model: Flow, start: Array, unit: Array, box: Array, horizon: float) -> Array:
    """The path that leads to a start, in even steps along its length."""
    on_axes = unit * unlike(2) * (1 - np.eye(2))
    logged = (start > 0) & (np.diag([rates(model, x) for x in on_axes]) == 0)

    def amounts(z: Array) -> Array:
        return np.asarray(unit * np.where(logged, np.exp(z.T.clip(LOWEST, HIGHEST)), z.T)).T

    def slopes(_: float, z: Array) -> Array:
        x = amounts(z)
        return np.asarray(-rates(model, x) / np.where(logged, x, unit))

    def room(z: Array) -> float:
        x = amounts(z)
        return float(min(*(1 - x / box), *(x / unit + ROUNDING)))

    first = np.log(start / unit, out=start / unit, where=logged)
    solver = LSODA(slopes, 0, first, horizon, rtol=RTOL, atol=RTOL * np.where(logged, 1, NUDGE))
    times, steps, turns, heading = [0.0], [], 0, False
    while solver.status == "running" and turns <= MOST_TURNS and room(solver.y) > 0:
        before = solver.y[0]
        if failure := solver.step():
            raise SolverError(f"the separatrix could not be followed: {failure}")
        times.append(solver.t)
        steps.append(solver.dense_output())
        turns, heading = turns + (heading != (solver.y[0] > before)), solver.y[0] > before
    if not steps:
        return start[:, None]
    path = OdeSolution(times, steps)
    if room(solver.y) < 0:
        times[-1] = brentq(lambda t: room(path(t)), *times[-2:], xtol=ROUNDING * solver.step_size)
    # Even steps in time would crowd around the saddle.
    t = np.append(np.linspace(times[:-1], times[1:], CHORDS, endpoint=False).T, times[-1])
    length = np.r_[0, np.hypot(*np.diff(np.arcsinh(amounts(path(t)) / unit[:, None]))).cumsum()]
    places = np.linspace(0, length[-1], 2 + int(length[-1] / SPACING))
    return amounts(path(np.interp(places, length, t)))
