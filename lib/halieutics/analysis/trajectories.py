"""Solutions through time: of a flow or a map, from one start or from many at once."""

import warnings
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.integrate import ODEintWarning, odeint, solve_ivp

from ..models.base import Complete, Flow, Map, Model, State
from ..models.parameters import LARGEST, Parameter, ParameterError, Value

HORIZON = Parameter("time to simulate", 1e-6, 1e5)
START = Parameter("starting value", 0, LARGEST)
MOST_VALUES = 200_000_000  # 1.6 GB of floats
MOST_EVALUATIONS = 2_000_000


class SolverError(RuntimeError):
    """The solution could not be followed to the end."""


class NegativeState(SolverError):
    """The equations themselves drove a count below zero."""


class Trajectory(NamedTuple):
    """Times t, and states y with the shape (variable, …, time)."""

    t: Value
    y: Value

    @property
    def end(self) -> Value:
        """The last state."""
        return self.y[..., -1]


def simulate(
    model: Model, start: State, horizon: float, points: int = 400, rtol: float = 1e-9
) -> Trajectory:
    """Follow a model from a start: a flow at evenly spaced times, a map at every step.

    Arrays in the start or the parameters are broadcast and solved together, which is fast but
    assumes that the model is not stiff. A single start may be as stiff as you like.

    >>> from halieutics.models import Logistic
    >>> simulate(Logistic(r=1, k=10), [1], 50).end.round(6).tolist()
    [10.0]
    """
    HORIZON.check("horizon", horizon)
    if len(start) != len(model.state):
        raise ParameterError(f"the start needs a value for each of {', '.join(model.state)}")
    for name, value in zip(model.state, start, strict=True):
        START.check(name, value)
    shape = np.broadcast_shapes(model.shape, *map(np.shape, start))
    times = round(horizon) + 1 if isinstance(model, Map) else points
    if times < 2 or np.prod(shape, dtype=float) * len(start) * times > MOST_VALUES:
        raise ParameterError(f"a trajectory holds from 2 times to {MOST_VALUES:,} values")
    first = np.array([np.broadcast_to(x, shape) for x in start], float)
    with np.errstate(all="ignore"):  # an overflow is reported below, by name
        if isinstance(model, Map):
            t, y = np.arange(times, dtype=float), _iterate(model, first, times)
        else:
            assert isinstance(model, Flow)
            t = np.linspace(0, horizon, times)
            y = _integrate(model, first, t, rtol)
    for name, values in zip(model.state, y, strict=True):
        below = (values < -1e-6 * first.max()).reshape(-1, times).any(0)
        if below.any():
            raise NegativeState(f"{name} turns negative at t = {t[below.argmax()]:g}")
    if not np.isfinite(y).all():
        raise SolverError(f"{type(model).__name__} grows past the largest floating-point number")
    return Trajectory(t, np.maximum(y, 0))  # what is left below zero is the solver's rounding


def _iterate(model: Map, first: Value, times: int) -> Value:
    states = [first]
    for _ in range(times - 1):
        states.append(np.array(model.step(*states[-1])))
    return np.stack(states, -1)


def _integrate(model: Flow, first: Value, t: Value, rtol: float) -> Value:
    calls, name = count(), type(model).__name__
    single, scale = first.ndim == 1, first.max() or 1

    def rhs(now: float, y: Value) -> Value:
        if next(calls) > MOST_EVALUATIONS:
            raise SolverError(f"{name} needs too many steps, at t = {now:g}")
        return model.rhs(*y.tolist()) if single else np.ravel(model.rhs(*y.reshape(first.shape)))

    # A population that dips to almost nothing can come back, so a single trajectory is held to a
    # relative error all the way down. In a stack that would make one dying stock slow them all.
    if single:
        # odeint is LSODA too, but unlike solve_ivp it does not return to Python after each step.
        limits = {"rtol": rtol, "atol": 1e-60 * scale, "mxstep": MOST_EVALUATIONS, "tcrit": t[-1:]}
        try:
            with warnings.catch_warnings(action="error", category=ODEintWarning):
                return odeint(rhs, first, t, tfirst=True, **limits).T
        except (ODEintWarning, ArithmeticError) as error:
            reason = str(error).partition(" Run with")[0]
            raise SolverError(f"{name} could not be solved: {reason}") from None
    found = solve_ivp(
        rhs, t[[0, -1]], first.ravel(), "DOP853", t, rtol=rtol, atol=1e-3 * rtol * scale
    )
    if not found.success:
        raise SolverError(f"{name} could not be solved: {found.message}")
    return found.y.reshape(*first.shape, -1)


def simulate_totals(
    model: Complete, start: State, horizon: float, points: int = 400, rtol: float = 1e-12
) -> Trajectory:
    """Follow a complete model from its fast equilibrium, and return its slow variables.

    Keep ``rtol`` well below ε, or the solver may not notice that the model is stiff.
    """
    t, y = simulate(model, model.spread(*start), horizon, points, rtol)
    return Trajectory(t, np.array(model.totals(*y)))


def aggregation_error(model: Complete, start: State, horizon: float) -> float:
    """The largest gap, in any slow variable, between a complete model and its aggregate."""
    course = start, horizon, 2000, 1e-12  # the gap may be smaller than the usual tolerance
    gap = simulate_totals(model, *course).y - simulate(model.aggregated(), *course).y
    return float(abs(gap).max())


def simulate_delay(
    rhs: Callable[[Value, Value], Value], delay: float, history: float, horizon: float
) -> Trajectory:
    """Solve x′ = rhs(x now, x a delay ago) from a constant history, one delay at a time."""
    HORIZON.check("horizon", horizon)
    Parameter("at least a ten-thousandth of the horizon", horizon / 1e4, LARGEST).check(
        "delay", delay
    )
    t = np.linspace(0, horizon, 2001)
    y = np.empty((1, t.size))
    past: Callable[[float], Value] = lambda _: np.array([history], float)  # noqa: E731
    for begin in np.arange(0, horizon, delay):
        found = solve_ivp(
            lambda now, x, past=past: rhs(x, past(now - delay)),
            (begin, begin + delay),
            past(begin),
            "DOP853",
            dense_output=True,
            rtol=1e-9,
            atol=1e-30,
        )
        if not found.success:
            raise SolverError(f"the delay equation could not be solved: {found.message}")
        past = found.sol
        inside = (t >= begin) & (t <= begin + delay * (1 + 1e-9))
        if inside.any():
            y[:, inside] = past(t[inside])
    return Trajectory(t, y)


class Oscillation(NamedTuple):
    """The range and period of a variable. The period is NaN if it does not keep oscillating."""

    low: float
    high: float
    period: float


def oscillation(trajectory: Trajectory, variable: int = 0) -> Oscillation:
    """Measure the second half of a finely sampled trajectory."""
    half = len(trajectory.t) // 2
    t, x = trajectory.t[half:], trajectory.y[variable, half:]
    height = x - (x.min() + x.max()) / 2
    i = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))
    rises = t[i] + (t[i + 1] - t[i]) * height[i] / (height[i] - height[i + 1])
    lasting = len(i) >= 3 and np.ptp(x[i[-2] :]) > max(0.99 * np.ptp(x), 1e-6 * x.max())
    period = np.diff(rises).mean() if lasting else np.nan
    return Oscillation(float(x.min()), float(x.max()), float(period))
