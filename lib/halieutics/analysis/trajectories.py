"""Solutions through time: of a flow or a map, from one start or from many at once.

This module checks what goes in and what comes out. The methods are in ``integration``, for one run,
and ``ensembles``, for many.
"""

import warnings
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from ..models.base import Complete, Map, Model, State
from ..models.parameters import LARGEST, SMALLEST, Array, Mask, Numbers, Parameter, ParameterError
from ..models.states import checked, in_order, labels
from ..models.trials import select
from .clocks import longest_step
from .ensembles import follow_many
from .evaluation import TINY, require_model
from .failures import NegativeState, SolverError, SolverWarning, Unbounded
from .integration import Piece, Run
from .logarithms import ATOL, LOWEST
from .sampling import refined
from .scales import UNBOUNDED, scales
from .schedules import Schedule, common_shape, stretches
from .watch import Limits

HORIZON = Parameter("time to simulate", SMALLEST, LARGEST)
YEARS = Parameter("years to simulate", 1, 1e5)  # the horizon of a map, which takes every step
START = Parameter("starting value", 0, LARGEST)
TOLERANCE = Parameter("relative error of a step", 1e-15, 1)  # a float has no finer one
MOST_VALUES = 200_000_000  # 1.6 GB of floats
MOST_EVALUATIONS = 2_000_000  # some ten seconds for one run
SEARCH_RUNS = 5  # so many runs of a search share that allowance, since it makes dozens
RTOL = 1e-9  # leaves six digits or so after a long run
AGGREGATION_RTOL = 1e-12  # the gap between a model and its aggregate may be smaller than RTOL
AGGREGATION_POINTS = 2000  # even ones, since the gap may have a top where the run has no bend
SHORT_OF = 0.999  # of the time of a fault; a drawing of a run up to there seems to reach it
RETRIES = 6  # a shorter run has closer samples, and so times the fault better
EVEN_POINTS = 200  # that a run has at least, when it is sampled where it bends
FINE = 1e-60  # of a variable's size; other programs' solvers all accept this absolute tolerance
LASTING = 0.99  # the last swing, as a share of the largest; any less is a swing that fades
FLAT = 1e-6  # of a variable's size; a smaller swing may be the solver's error


Points: TypeAlias = int | Array | None


class Trajectory(NamedTuple):
    """Times t, and states y with the shape (variable, …, time)."""

    t: Array
    y: Array

    @property
    def end(self) -> Array:
        """The last state, shaped (variable, …)."""
        return self.y[..., -1]


def horizon_range(kind: type[Model]) -> Parameter:
    """The meaning and range of the horizon for a class of model."""
    return YEARS if issubclass(kind, Map) else HORIZON


def simulate(
    model: Model,
    start: State | Array,
    horizon: float,
    points: Points = 400,
    rtol: float = RTOL,
    *,
    schedule: Schedule | None = None,
) -> Trajectory:
    """The ``Trajectory`` from a start: a flow at evenly spaced times, a map at every step.

    Its states have the shape (variable, …, time), with … for any arrays. The start has a value for
    each variable, in order, or by name as in a dict or a pandas Series. Arrays in the start or the
    parameters are broadcast and solved together, which is fast. If the model is stiff, or has an
    ``if`` where ``np.where`` would do, they are solved one by one.

    For a flow, ``points`` is the number of times, or an array of them from 0 to the horizon. To
    draw one run, give ``None``. The times are then as close together as its bends need, so that
    straight lines between them stay within about 0.2 % of each variable's range. A flow is followed
    through a dip of any depth, though a variable reads as 0 while no float is so small. A map ends
    at the step that is nearest the horizon.

    A ``schedule`` such as ``{20: {"F": 0}, 25: {"F": 0.2}}`` gives parameters new values from
    each time on. The solver restarts at each change. For a map, a change at t governs the step
    from t to t + 1. The values may be arrays. Times count from 0 at the start. Those past the
    horizon are only checked, and there is a warning if that leaves none.

    A ``SolverError`` tells of a run that turns negative, grows without limit or is caught at a jump
    in the equations.

    >>> from halieutics.analysis import simulate
    >>> from halieutics.models import Logistic
    >>> simulate(Logistic(r=1, k=10), [1], 50).end.round(6).tolist()
    [10.0]
    >>> simulate(Logistic(r=1, k=10), [1], 50, schedule={10: {"E": 0.5}}).end.round(6).tolist()
    [5.0]
    """
    t, y = unchecked(model, start, horizon, points, rtol, schedule)
    refuse_negative([*model.state], "at" if isinstance(model, Map) else "by", t, y)
    _refuse_infinite(model, t, y)
    return Trajectory(t, y)


def unchecked(
    model: Model,
    start: State | Array,
    horizon: float,
    points: Points,
    rtol: float,
    schedule: Schedule | None = None,
    ceiling: Numbers = np.inf,
) -> Trajectory:
    """As ``simulate``, but runs that turn negative or pass the ceiling are left in the result."""
    require_model(model)
    horizon_range(type(model)).check("horizon", horizon)
    if isinstance(model, Map):
        horizon, points = round(horizon), round(horizon) + 1
    else:
        TOLERANCE.check("rtol", rtol)
    start = checked(model, start, START, "the start needs a value")
    parts = stretches(model, {} if schedule is None else schedule, horizon)
    shape = common_shape(parts, np.broadcast_shapes(*map(np.shape, start)))
    if points is None and shape:
        raise ParameterError("each run bends at times of its own, so points=None takes just one")
    t = times(points, horizon, np.prod(shape, dtype=float) * len(start))
    first = np.array([np.broadcast_to(x, shape) for x in start], float)
    one = select(parts[0].model, shape, 0), first.reshape(len(first), -1)[:, 0]
    with np.errstate(all="ignore"):  # an overflow is reported by name
        limits = Limits(rtol, MOST_EVALUATIONS, longest_step(*one, horizon), ceiling)
        if shape:
            return Trajectory(t, follow_many(parts, first, t, limits))
        run = Run(first, limits, scale=scales(*one), dense=points is None)
        y = run.through(parts, t)
        if run.pieces and y.min() >= 0:
            return where_it_bends(run.pieces, np.union1d(t, [part.begin for part in parts]))
    return Trajectory(t, y)


def times(points: Points, horizon: float, values: float = 1) -> Array:
    """The times that ``points`` asks for, if there is room for so many values at each."""
    points = EVEN_POINTS if points is None else points
    count = np.size(points) if np.ndim(points) else points
    if count < 2 or not 0 < values * count <= MOST_VALUES:
        raise ParameterError(f"a trajectory holds from 2 times to {MOST_VALUES:,} values")
    if not np.ndim(points):
        return np.linspace(0, horizon, int(points))
    t = np.array(points, float)
    if t.ndim > 1 or t[0] != 0 or t[-1] != horizon or not (np.diff(t) > 0).all():
        raise ParameterError("the times in points must rise from 0 to the horizon")
    return t


def where_it_bends(pieces: list[Piece], t: Array) -> Trajectory:
    """A run at these times, and at as many between them as a drawing needs."""
    begins = [piece.t[0] for piece in pieces[1:]]

    def at(t: Array) -> Array:
        shares = zip(pieces, np.split(t, t.searchsorted(begins)), strict=True)
        return np.maximum(np.hstack([piece.at(its) for piece, its in shares if its.size]), 0)

    steps, states = np.hstack([x.t for x in pieces]), np.hstack([x.y for x in pieces])
    return Trajectory(*refined(at, t, (steps, np.maximum(states, 0))))


def refuse_negative(names: list[str], at: str, t: Array, y: Array) -> None:
    below = (y < 0).reshape(len(y), -1, len(t))
    if not below.any():
        return
    when = below.any((0, 1)).argmax()
    name = names[below[..., when].any(1).argmax()]
    raise NegativeState(
        f"{name} turns negative {at} t = {t[when]:.5g}"
        f"{_how_many(below.max((0, 2)))}. If a fixed catch is the cause, limit it, "
        "as np.minimum(quota, most_rate * stock) does"
    ).at(t[when])


def _refuse_infinite(model: Model, t: Array, y: Array) -> None:
    gone = ~np.isfinite(y).all(0).reshape(-1, len(t))
    if not gone.any():
        return
    time = t[gone.any(0).argmax()]
    kind, words = (
        (Unbounded, "grows without limit") if np.isinf(y).any() else (SolverError, "is undefined")
    )
    raise kind(f"{type(model).__name__} {words} by t = {time:g}{_how_many(gone.max(1))}").at(time)


def _how_many(runs: Mask) -> str:
    return (
        f", and {runs.sum():,} of {runs.size:,} runs do so before the horizon"
        if runs.size > 1
        else ""
    )


def simulate_while_possible(
    model: Model, start: State, horizon: float, points: Points = 400
) -> Trajectory:
    """A ``Trajectory`` as from ``simulate``. One that fails ends just before, with a warning."""
    for retry in range(RETRIES + 1):
        try:
            return simulate(model, start, horizon, points)
        except SolverError as error:
            if not retry:
                warnings.warn(f"a run is cut short: {error}", SolverWarning, stacklevel=2)
            horizon = error.time - 1 if isinstance(model, Map) else SHORT_OF * error.time
        if horizon < horizon_range(type(model)).low:
            break
    return Trajectory(np.zeros(2), np.transpose(np.array([in_order(model, start)] * 2, float)))


def course(model: Model, first: Array, t: Array, rtol: float, size: Array | None = None) -> Array:
    """One model from one start, without the checks of ``simulate``.

    A search gives the usual ``size`` of each variable. It then stops sooner at a run that is
    ``Unbounded``, negative or hard to follow.
    """
    if size is None:
        run = Run(first, Limits(rtol, MOST_EVALUATIONS), scale=scales(model, first))
    else:
        limits = Limits(rtol, MOST_EVALUATIONS // SEARCH_RUNS, ceiling=UNBOUNDED * size)
        run = Run(first, limits, size, size)
    y = run.solve(model, t)
    return np.where(run.form.logged[:, None], np.maximum(y, TINY), y)  # so the next can go on


def tolerances(model: Model, first: Array, horizon: float, rtol: float) -> tuple[float, float]:
    """The absolute tolerance and the longest step with which another solver should finish a run."""
    limits = Limits(rtol, MOST_EVALUATIONS, longest_step(model, first, horizon))
    run = Run(first, limits, scale=scales(model, first))
    with np.errstate(all="ignore"), suppress(SolverError):
        run.solve(model, np.array([0.0, horizon]))
    # Plain variables follow a dip only as far as their tolerance, which rounding may keep coarse.
    coarse = run.plain.any() or run.form.lowest.max() > LOWEST
    return float((ATOL if coarse else FINE) * run.usual.max()), run.limits.longest


def simulate_totals(
    model: Complete,
    start: State,
    horizon: float,
    points: Points = 400,
    rtol: float = AGGREGATION_RTOL,
) -> Trajectory:
    """The ``Trajectory`` of a complete model's slow variables, shaped (variable, …, time).

    The start is in the slow variables too, and is spread out to the fast equilibrium.
    Keep ``rtol`` well below ε, or the solver may not notice that the model is stiff.
    """
    totals = in_order(model.aggregated(), start) if labels(start) else start
    t, y = simulate(model, model.spread(*totals), horizon, points, rtol)
    return Trajectory(t, np.array(model.totals(*y)))


def aggregation_error(model: Complete, start: State, horizon: float) -> float:
    """The largest gap between a complete model and its aggregate, as one number.

    It is taken over all times and all slow variables, each in its own unit.
    """
    bends = simulate(model.aggregated(), start, horizon, None).t
    t = np.union1d(bends, times(AGGREGATION_POINTS, horizon))
    both = start, horizon, t, AGGREGATION_RTOL
    gap = simulate_totals(model, *both).y - simulate(model.aggregated(), *both).y
    return float(abs(gap).max())


class Oscillation(NamedTuple):
    """The range and period of a variable. The period is NaN if it does not keep oscillating."""

    low: float
    high: float
    period: float


def oscillation(trajectory: Trajectory, variable: int = 0) -> Oscillation:
    """The ``Oscillation`` of one variable, in the second half of one finely sampled run."""
    if np.ndim(trajectory.y) != 2:
        raise ParameterError(
            f"oscillation measures one run, and these have the shape {np.shape(trajectory.y)[1:-1]}"
            ". Give it each in turn, as in Trajectory(run.t, run.y[:, 0])"
        )
    half = np.searchsorted(trajectory.t, (trajectory.t[0] + trajectory.t[-1]) / 2)
    t, x = trajectory.t[half:], trajectory.y[variable, half:]
    ups, least = rises(t, x), max(LASTING * np.ptp(x), FLAT * x.max())
    lasting = len(ups) >= 3 and np.ptp(x[t.searchsorted(ups[-2]) - 1 :]) > least
    period = np.diff(ups).mean() if lasting else np.nan
    return Oscillation(float(x.min()), float(x.max()), float(period))


def rises(t: Array, x: Array) -> Array:
    """The times at which a variable rises through the middle of its range."""
    height = x - (x.min() + x.max()) / 2
    i = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))
    return np.asarray(t[i] + (t[i + 1] - t[i]) * height[i] / (height[i] - height[i + 1]))
