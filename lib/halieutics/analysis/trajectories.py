"""Solutions through time: of a flow or a map, from one start or from many at once."""

import warnings
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.integrate import ODEintWarning, odeint, solve_ivp

from ..models.base import Complete, Map, Model, State
from ..models.parameters import LARGEST, Parameter, ParameterError, Value
from .derivatives import one_by_one, rates, rule, stacked
from .linear import eigenvalues

HORIZON = Parameter("time to simulate", 1e-6, 1e5)
START = Parameter("starting value", 0, LARGEST)
MOST_VALUES = 200_000_000  # 1.6 GB of floats
MOST_EVALUATIONS = 2_000_000


class SolverError(RuntimeError):
    """The solution could not be followed to the end."""


class NegativeState(SolverError):
    """The equations themselves drove a count below zero."""


class Unbounded(SolverError):
    """A variable grew without limit."""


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

    Arrays in the start or the parameters are broadcast and solved together, which is fast. If
    the model proves stiff, they are solved one by one with a method that suits it.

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
    t = np.linspace(0, times - 1 if isinstance(model, Map) else horizon, times)
    with np.errstate(all="ignore"):  # an overflow is reported below, by name
        y = (_stack if shape else course)(model, first, t, rtol)
    for name, values in zip(model.state, y, strict=True):
        below = (values < -1e-6 * first.max()).reshape(-1, times).any(0)
        if below.any():
            raise NegativeState(f"{name} turns negative at t = {t[below.argmax()]:g}")
    if not np.isfinite(y).all():
        raise SolverError(f"{type(model).__name__} grows past the largest floating-point number")
    return Trajectory(t, np.maximum(y, 0))  # what is left below zero is the solver's rounding


def course(model: Model, first: Value, t: Value, rtol: float, size: Value = None) -> Value:
    """One model from one start, unchecked. With the usual ``size`` of each variable, a run that
    passes a thousand million times that is ``Unbounded``.
    """
    calls, name, equations = count(), type(model).__name__, rule(model)
    ceiling = np.inf if size is None else 1e9 * size.max()
    if size is not None and not np.isfinite(rates(model, first)).all():
        raise SolverError(f"{name} is not defined at its start")

    def move(now: float, y: Value) -> Value:
        if next(calls) > MOST_EVALUATIONS:
            raise SolverError(f"{name} needs too many steps, at t = {now:g}")
        state = y.tolist()
        if max(state) > ceiling:
            raise Unbounded(f"{name} grows without limit")
        if min(state) >= 0:
            return equations(*state)
        # The solver may try a value just below zero, where a root or a logarithm is undefined.
        found = rates(model, y)
        return found if np.isfinite(found).all() else rates(model, np.maximum(y, 0))

    try:
        if isinstance(model, Map):
            states = [first]
            for now in t[1:]:
                states.append(np.array(move(now, states[-1]), float, ndmin=1))
                if size is not None and states[-1].min() < 0:
                    break
            y = np.transpose(states)
        else:
            # A population that dips to almost nothing can come back, so it is held to a relative
            # error all the way down. odeint is LSODA, but does not return to Python at each step.
            atol = 1e-60 * (first.max() or 1)
            limits = {"rtol": rtol, "atol": atol, "mxstep": MOST_EVALUATIONS, "tcrit": t[-1:]}
            with warnings.catch_warnings(action="error", category=ODEintWarning):
                y = odeint(move, first, t, tfirst=True, **limits).T
    except OverflowError:
        raise Unbounded(f"{name} grows past the largest floating-point number") from None
    except (ODEintWarning, ArithmeticError) as error:
        reason = str(error).partition(" Run with")[0]
        raise SolverError(f"{name} could not be solved: {reason}") from None
    if size is not None and not np.isfinite(y).all():
        raise SolverError(f"{name} is not defined along its course")
    return y


class _Stiff(Exception):
    """A stack is taking more steps than its members would take alone."""


def _stack(model: Model, first: Value, t: Value, rtol: float) -> Value:
    equations, calls, name = stacked(model, first), count(), type(model).__name__
    if isinstance(model, Map):
        states = [first]
        for _ in t[1:]:
            states.append(equations(states[-1]))
        return np.stack(states, -1)

    def rhs(now: float, y: Value) -> Value:
        if (call := next(calls)) > MOST_EVALUATIONS:
            raise SolverError(f"{name} needs too many steps, at t = {now:g}")
        if call % 3000 == 2999:  # is it the fastest decay that keeps the steps short?
            decay = -np.nanmin(eigenvalues(model, y.reshape(first.shape)).real)
            if decay * (t[-1] - now) > 2000 + 20 * min(first[0].size, 1000):
                raise _Stiff
        return equations(y.reshape(first.shape)).ravel()

    # Holding each to a relative error would let one dying stock slow them all.
    sizes = first.reshape(len(first), -1).max(1)
    atol = 1e-3 * rtol * np.repeat(np.where(sizes > 0, sizes, sizes.max() or 1), first[0].size)
    try:
        found = solve_ivp(rhs, t[[0, -1]], first.ravel(), "DOP853", t, rtol=rtol, atol=atol)
    except _Stiff:
        runs = [course(single, start, t, rtol) for single, start in one_by_one(model, first)]
        return np.stack(runs, 1).reshape(*first.shape, -1)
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
