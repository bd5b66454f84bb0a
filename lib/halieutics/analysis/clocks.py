"""Models that keep the time in a variable of their own, whose rate is constant.

A solver takes long steps while nothing happens, so it can step over a season without ever seeing
it. With a clock its steps are kept short, and the equations are scanned along the clock, so that no
step is longer than the briefest season. That cannot be enough for every change, so a sudden one is
also pointed to a schedule. A search needs fixed equations, so it refuses any clock.
"""

import warnings

import numpy as np

from ..models.base import Map, Model
from ..models.parameters import Array, Mask
from .evaluation import USE_SCHEDULE, change, rates, stacked
from .failures import SolverWarning
from .newton import scatter
from .scales import scales

LEAST_STEPS = 2000  # to the horizon; in a century, none is then as long as a month
SCAN = 75_000  # times at which the equations are tried; in a century, no day is without one
SUDDEN = 0.1  # of a rate's range, between two times of the scan; a yearly wave stays far below it
NUDGE = 1e-6  # of the state; enough to show in any rate, and too little to run off a table of years
TRIALS = 16  # states in a search's box, at which a model is tried for a clock or a fault
LATER = 100  # times the box: a clock still keeps its rate there, and a growing stock seldom does
SAME_RATE = 1e-6  # allows for the rounding of a map's t + 1 out there
COUNTING = 1 / 4  # of the trials find a map's count short of its end, even in a box far wider


def _drifts(model: Model, states: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.array([change(model, x) for x in states])


def _ticks(model: Model, drifts: Array) -> Mask:
    """Which variables are clocks: they rise at one rate, in all these rows of drifts."""
    same = np.isclose(drifts, drifts[0], SAME_RATE if isinstance(model, Map) else 0, 0)
    return np.asarray((same & (drifts > 0) & (drifts < np.inf)).all(0))


def describe_clock(model: Model, limits: Array) -> str:
    """What to tell a reader whose model keeps the time or a running total in a variable, or ""."""
    states = scatter(limits, TRIALS).T
    here = _drifts(model, states)
    for i, name in enumerate(model.state if len(limits) > 1 and not np.isinf(here).any() else ()):
        later = _drifts(model, states + LATER * limits[i] * np.eye(len(limits))[i])
        # A map's count of the months may start again each year.
        counts = isinstance(model, Map) and np.mean(abs(here[:, i] - 1) < SAME_RATE) >= COUNTING
        if counts or _ticks(model, np.vstack([here, later]))[i]:
            return f"{name} is a clock, and a search needs fixed equations. {USE_SCHEDULE}"
        if (here[:, i] > 0).all() and np.allclose(here, later, 0, SAME_RATE * abs(here).max(0)):
            return f"{name} is a running total, which never settles. Leave it out of the state."
    return ""


def _filled(model: Model, state: Array) -> Array:
    """The state with no zeros, which would hide the terms that they multiply."""
    return np.where(state > 0, state, NUDGE * scales(model, state))


def clocks(model: Model, state: Array) -> list[int]:
    """The indexes of the clocks that a solver could step past from this start. A map has none."""
    if isinstance(model, Map):
        return []
    # Each variable moves by a different share, or a rate that depends on a ratio would not.
    nudged = _filled(model, state) * (1 + NUDGE / np.arange(1, len(state) + 1))
    ticks = _ticks(model, _drifts(model, np.array([state, nudged])))
    return [int(i) for i in np.flatnonzero(ticks)]


def _sudden_changes(model: Model, state: Array, horizon: float, clock: int) -> Array:
    """The times at which the equations change suddenly, as a clock runs on from this start."""
    # Evenly spaced times might all fall outside a season.
    times = horizon * (np.arange(SCAN) + np.random.default_rng(0).random(SCAN)) / SCAN
    states = np.repeat(_filled(model, state)[:, None], SCAN, axis=1)
    states[clock] = state[clock] + rates(model, state)[clock] * times
    with np.errstate(all="ignore"):
        found = stacked(model, states)(states)
        sudden = abs(np.diff(found)) > SUDDEN * np.ptp(found, axis=1)[:, None]
    return np.asarray(times[1:][sudden.any(0)])


def longest_step(model: Model, state: Array, horizon: float) -> float:
    """The longest step that a solver may take from this start: any, if there is no clock."""
    longest = np.inf
    for clock in clocks(model, state):
        changes = _sudden_changes(model, state, horizon, clock)
        briefest = np.diff(changes).min(initial=np.inf) - 2 * horizon / SCAN
        longest = min(longest, np.clip(briefest, horizon / SCAN, horizon / LEAST_STEPS))
        if changes.size:
            warnings.warn(
                f"{type(model).__name__} changes suddenly as its clock {[*model.state][clock]} "
                f"runs, and the solver may miss a change that lasts less than {longest:.3g}. Drop "
                "the clock, and give simulate a schedule, which misses none.",
                SolverWarning,
                stacklevel=2,
            )
    return float(longest)
