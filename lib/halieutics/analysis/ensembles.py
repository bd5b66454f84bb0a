"""Following many runs at once, each with steps of its own length.

The method is the Runge–Kutta pair of orders 5 and 4 of Dormand and Prince (1980, Journal of
Computational and Applied Mathematics 6, 19–26), with the control of steps in Hairer, Nørsett and
Wanner (1993, Solving Ordinary Differential Equations I, II.4). One call of the equations serves
every run.

SciPy's solvers give all the runs one step, so each run that crosses a corner of a harvest rule
slows all the others, and one that collapses stops them. But where only the ends are wanted, and
nothing of the kind happens, its pair of order 8 is three times quicker, so that is tried first.
A run that neither method can serve is solved alone, in ``integration``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

import numpy as np
from scipy.integrate import DOP853

from ..models.base import Map, Model
from ..models.inheritance import select
from ..models.parameters import Array, Indexes, Mask, Numbers
from .diagnosis import QUIET
from .evaluation import can_stack, stacked
from .failures import Unbounded
from .integration import COARSE, FINE, Limits, Run, usual_sizes, without_rounding
from .scales import NEARLY_GONE, NEGATIVE, scales
from .schedules import Stretch, in_turn

#: For each stage, the weights of the slopes before it. The last stage is the step's result.
STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
#: The weights of the fifth-order result, less those of the fourth-order one.
ERROR = 71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40
SAFETY = 0.9  # of the step that would just meet the tolerance, so that few are rejected
LEAST_FACTOR, MOST_FACTOR = 0.2, 10  # from one step to the next, as the estimate is only rough
MOST_RISE = 20  # times, in a step; below the absolute tolerance, only this keeps growth within 5 %
ROUND = 200  # steps between two looks for runs that are held back
ORDER = 5  # the estimate of the error grows as this power of the step
MOST_SHARED_STEPS = 150  # smooth runs seldom need more, and these are wasted if it comes to that
SMALL_BATCH = 500  # runs; below this, a step takes no less time for having fewer
#: Steps that a run which is held back may still need: so many, and so many more for each run in
#: the batch. Beyond that, solving each alone is quicker.
MOST_STEPS, MOST_STEPS_PER_RUN = 3000, 3
SUNK = 1e5  # × the absolute tolerance; a variable that falls below it has under five right digits
RISEN = 1e4  # × its low point; the error grows as much, which takes COARSE to 1e-8 of the peak

Equations: TypeAlias = Callable[[Array], Array]


def step(
    equations: Equations, y: Array, slope: Array, h: Array, atol: Array
) -> tuple[Array, Array, Array]:
    """One step of length h from each column of y: the new states, their slopes and their errors."""
    slopes = np.empty((len(ERROR), *y.shape))
    slopes[0], flat = slope, slopes.reshape(len(ERROR), -1)
    for stage, weights in enumerate(STAGES, 1):
        new = y + h * np.dot(weights, flat[:stage]).reshape(y.shape)
        # This method never carries a decay past zero, so what lands just below it was run out.
        if stage == len(STAGES):
            new[(new < 0) & (new > -SUNK * atol)] = 0
        slopes[stage] = equations(new)
    return new, slopes[-1], abs(h * np.dot(ERROR, flat).reshape(y.shape))


@dataclass
class Batch:
    """Where some runs have got to. The last axis of each array has an entry for each run."""

    state: Array
    peak: Array  # the largest value of each variable so far
    low: Array  # its least value, if it has ever sunk, or else infinity
    now: Array
    h: Array  # the length of the next step
    due: Indexes  # which of the times asked for comes next
    lost: Mask  # it has turned negative or passed the ceiling, and stays where it is
    doubtful: Mask  # it has come back from where it sank, so needs a finer tolerance
    hard: Mask  # it is held to short steps, by stiffness or a jump, so must be solved alone

    def take(self, runs: Indexes) -> "Batch":
        return Batch(*(x.take(runs, -1) for x in vars(self).values()))

    def put(self, runs: Indexes, part: "Batch") -> None:
        for name, x in vars(self).items():
            x[..., runs] = getattr(part, name)

    def going(self, t: Array) -> Mask:
        return (self.due < len(t)) & ~(self.lost | self.doubtful | self.hard)


class Ensemble:
    """Some runs of a flow, with an absolute tolerance of ``depth`` × each variable's size."""

    def __init__(
        self, first: Array, runs: Indexes, limits: Limits, depth: float, scale: Numbers = 1
    ) -> None:
        self.shape, self.runs, self.limits, self.depth = first.shape[1:], runs, limits, depth
        self.scale, self.ceiling = (np.reshape(x, (-1, 1)) for x in (scale, limits.ceiling))
        state, count = first.reshape(len(first), -1)[:, runs], len(runs)
        low, h = np.full(state.shape, np.inf), np.full(count, limits.longest)
        now, due, flags = np.zeros(count), np.ones(count, np.intp), np.zeros((3, count), bool)
        self.all = Batch(state, state.copy(), low, now, h, due, *flags)

    def follow(self, model: Model, t: Array, _: float) -> Array:
        """The states at times t, which count from the beginning of the stretch."""
        y = np.repeat(self.all.state[..., None], len(t), axis=-1)
        self.all.now[:], self.all.due[:], steps = 0, 1, 0
        while (active := np.flatnonzero(self.all.going(t))).size:
            batch = self.all.take(active)
            equations = stacked(select(model, self.shape, self.runs[active]), batch.state)
            steps += self._round(equations, batch, t, y, active)
            batch.hard |= batch.going(t) & (steps * len(STAGES) > self.limits.evaluations)
            self.all.put(active, batch)
        unreached = np.arange(len(t)) >= self.all.due[:, None]
        np.copyto(y, self.all.state[..., None], where=unreached)
        return np.maximum(y, 0, out=y, where=~self.all.lost[:, None])

    def share_steps(self, model: Model, end: float) -> bool:
        """Take every run to the end in SciPy's shared steps, and say whether that went smoothly."""
        batch, limits = self.all, self.limits
        equations = stacked(select(model, self.shape, self.runs), batch.state)
        solver = DOP853(
            lambda _, y: equations(y.reshape(batch.state.shape)).ravel(),
            0,
            batch.state.ravel(),
            end,
            limits.longest,
            limits.rtol,
            self.depth * usual_sizes(batch.peak, self.scale).ravel(),
        )
        for _ in range(MOST_SHARED_STEPS):
            solver.step()
            batch.state = solver.y.reshape(batch.state.shape)
            self._judge(batch)
            sunk = abs(batch.state) < SUNK * self.depth * batch.peak
            # Nothing here would keep the steps short enough to follow a recovery from so low.
            recovering = sunk.any() and (equations(batch.state) * batch.state > 0)[sunk].any()
            if recovering or batch.lost.any():
                return False
            if solver.status != "running":
                break
        return bool(solver.status == "finished")

    def _round(self, equations: Equations, batch: Batch, t: Array, y: Array, at: Indexes) -> int:
        """Step a batch until it is worth thinning, put its states in y, and count the steps."""
        slope, began = equations(batch.state), batch.now.copy()
        enough = len(at) // 2 if len(at) > SMALL_BATCH else 0
        for steps in range(ROUND):
            going = batch.going(t)
            if np.count_nonzero(going) <= enough:
                return steps
            slope, arrived = self._advance(equations, batch, slope, t, going)
            y[:, at[arrived], batch.due[arrived]] = batch.state[:, arrived]
            batch.due[arrived] += 1
            self._judge(batch)
        batch.hard = batch.going(t) & _held_back(batch, slope, (batch.now - began) / ROUND, t[-1])
        return ROUND

    def _advance(
        self, equations: Equations, batch: Batch, slope: Array, t: Array, going: Mask
    ) -> tuple[Array, Indexes]:
        """Try a step of each run. Return the slopes, and the runs that reach their next time."""
        atol = self.depth * usual_sizes(batch.peak, self.scale)
        target = t.take(batch.due, mode="clip")
        reaches = batch.h >= target - batch.now
        h = np.where(reaches, target - batch.now, batch.h)
        new, new_slope, error = step(equations, batch.state, slope, h, atol)
        excess = (error / (atol + self.limits.rtol * np.maximum(batch.state, abs(new)))).max(0)
        rise = np.where(batch.state > 0, new / batch.state, 0).max(0)
        excess = np.maximum(excess, rise / MOST_RISE)
        taken = going & (excess <= 1)
        batch.state = np.where(taken, new, batch.state)
        batch.now = np.where(taken, batch.now + h, batch.now)
        # The error goes as h⁵. NaN, from a step that went much too far, takes the least factor.
        factor = np.fmin(np.fmax(SAFETY * excess ** (-1 / ORDER), LEAST_FACTOR), MOST_FACTOR)
        # A step that was cut short to land on a time tells nothing of the next.
        keep = ~going | (taken & reaches)
        batch.h = np.where(keep, batch.h, np.minimum(h * factor, self.limits.longest))
        return np.where(taken, new_slope, slope), np.flatnonzero(taken & reaches)

    def _judge(self, batch: Batch) -> None:
        """Mark the runs that are lost or doubtful."""
        state, usual = batch.state, usual_sizes(batch.peak, self.scale)
        batch.lost[:] = ((state < -NEGATIVE * usual) | (state > self.ceiling)).any(0)
        batch.peak = np.maximum(batch.peak, state)
        atol = self.depth * batch.peak
        if (sunk := state < SUNK * atol).any():
            batch.low = np.where(sunk, np.minimum(batch.low, np.maximum(state, atol)), batch.low)
        batch.doubtful[:] = (state > RISEN * batch.low).any(0)


def _held_back(batch: Batch, slope: Array, pace: Array, end: float) -> Mask:
    """The runs that hardly move in a step, and have too many such steps still to take."""
    pace = np.maximum(pace, batch.h)
    sizes = abs(batch.state) + NEARLY_GONE * usual_sizes(batch.peak)
    moving = (pace * abs(slope) >= QUIET * sizes).any(0)
    held: Mask = ~moving & (end - batch.now > pace * (MOST_STEPS + MOST_STEPS_PER_RUN * len(pace)))
    return held


def follow_many(parts: list[Stretch], first: Array, t: Array, limits: Limits) -> Array:
    """Many runs, shaped (variable, …, time). One that is lost ends below zero or above the ceiling.

    A run of a flow is tried with the coarse tolerance, then with the fine one, and then alone.
    """
    if isinstance(parts[0].model, Map):
        return _iterate(parts, first, t)
    y = np.empty((len(first), first[0].size, len(t)))
    runs, alone = np.arange(first[0].size), list[int]()
    together = can_stack(parts[0].model, first)
    scale = scales(select(parts[0].model, first.shape[1:], 0), first)
    if together and len(t) == 2 and len(parts) == 1:
        ensemble = Ensemble(first, runs, limits, COARSE, scale)
        if ensemble.share_steps(parts[0].model, t[-1]):
            return np.stack([first, np.maximum(ensemble.all.state, 0).reshape(first.shape)], -1)
    for depth in (COARSE, FINE) if together else ():
        ensemble = Ensemble(first, runs, limits, depth, scale)
        y[:, runs] = in_turn(parts, t, ensemble.follow)
        alone += runs[ensemble.all.hard].tolist()
        if not (runs := runs[ensemble.all.doubtful]).size:
            break
    for run in [*alone, *runs.tolist()]:
        y[:, run] = _alone(parts, first, run, t, limits)
    return y.reshape(*first.shape, -1)


def _alone(parts: list[Stretch], first: Array, run: int, t: Array, limits: Limits) -> Array:
    """One of the runs. Of one that is unbounded, only that fact and its time are kept."""
    own = [part._replace(model=select(part.model, first.shape[1:], run)) for part in parts]
    start = first.reshape(len(first), -1)[:, run]
    try:
        return Run(start, limits, scale=scales(own[0].model, start)).through(own, t)
    except Unbounded as error:
        if np.isinf(limits.ceiling).all():  # the caller has no use for such a run
            raise
        return np.where(t < error.time, start[:, None], np.inf)


def _iterate(parts: list[Stretch], first: Array, t: Array) -> Array:
    state = first

    def follow(model: Model, steps: Array, _: float) -> Array:
        nonlocal state
        equations = stacked(model, state)
        y = np.stack([*accumulate(steps[1:], lambda x, _: equations(x), initial=state)], -1)
        state = y[..., -1]
        return y

    return without_rounding(in_turn(parts, t, follow), usual_sizes(first))
