"""Following many runs at once, each with steps of its own length.

The method is the Runge–Kutta pair of orders 5 and 4 of Dormand and Prince (1980, Journal of
Computational and Applied Mathematics 6, 19–26), with the control of steps in Hairer, Nørsett and
Wanner (1993, Solving Ordinary Differential Equations I, II.4). One call of the equations serves
every run.

SciPy's solvers give all the runs one step, so each run that crosses a corner of a harvest rule
slows all the others, and one that collapses stops them. But where only the ends are wanted, and
nothing of the kind happens, its pair of order 8 is three times quicker, so that is tried first.
A run that neither method can serve is solved alone, in ``integration``. Both follow a dip in
``logarithms``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

import numpy as np
from scipy.integrate import DOP853

from ..models.base import Map, Model
from ..models.parameters import Array, Indexes, Mask
from ..models.trials import select
from .diagnosis import QUIET
from .evaluation import TINY, can_stack, stacked
from .failures import Unbounded
from .integration import Run, usual_sizes, without_rounding
from .logarithms import ATOL, DIP, STEEP, Logarithms, trusted_depths
from .methods import note
from .scales import NEARLY_GONE, NEGATIVE, scales
from .schedules import Stretch, in_turn
from .watch import Limits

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
ROUND = 200  # steps between two looks for runs that are held back
ORDER = 5  # the estimate of the error grows as this power of the step
MOST_SHARED_STEPS = 150  # smooth runs seldom need more, and these are wasted if it comes to that
SMALL_BATCH = 500  # runs; below this, a step takes no less time for having fewer
#: Steps that a run which is held back may still need: so many, and so many more for each run in
#: the batch. Beyond that, solving each alone is quicker.
MOST_STEPS, MOST_STEPS_PER_RUN = 3000, 3
RUN_OUT = 1e5  # × the absolute tolerance; what lands less far below zero has just run out

Equations: TypeAlias = Callable[[Array], Array]


def step(
    equations: Equations, y: Array, slope: Array, h: Array, slack: Array
) -> tuple[Array, Array, Array]:
    """One step of length h from each column of y: the new states, their slopes and their errors."""
    slopes = np.empty((len(ERROR), *y.shape))
    slopes[0], flat = slope, slopes.reshape(len(ERROR), -1)
    for stage, weights in enumerate(STAGES, 1):
        new = y + h * np.dot(weights, flat[:stage]).reshape(y.shape)
        if stage == len(STAGES):
            new[(new < 0) & (new > -slack)] = 0
        slopes[stage] = equations(new)
    return new, slopes[-1], abs(h * np.dot(ERROR, flat).reshape(y.shape))


@dataclass
class Batch:
    """Where some runs have got to. The last axis of each array has an entry for each run."""

    z: Array  # the state, as the solver holds it
    logged: Mask  # where that is a logarithm
    plain: Mask  # where no logarithm suits it
    state: Array
    peak: Array  # the largest value of each variable so far
    now: Array
    h: Array  # the length of the next step
    due: Indexes  # which of the times asked for comes next
    lost: Mask  # it has turned negative or passed the ceiling, and stays where it is
    hard: Mask  # it is held to short steps, by stiffness or a jump, so must be solved alone

    def take(self, runs: Indexes) -> "Batch":
        return Batch(*(x.take(runs, -1) for x in vars(self).values()))

    def put(self, runs: Indexes, part: "Batch") -> None:
        for name, x in vars(self).items():
            x[..., runs] = getattr(part, name)

    def going(self, t: Array) -> Mask:
        return (self.due < len(t)) & ~(self.lost | self.hard)


class Ensemble:
    """The runs of a flow from an array of starts, shaped (variable, …)."""

    def __init__(self, model: Model, first: Array, limits: Limits) -> None:
        self.shape, self.limits = first.shape[1:], limits
        scale = usual_sizes(scales(one := select(model, self.shape, 0), first))
        self.scale, self.ceiling = (np.reshape(x, (-1, 1)) for x in (scale, limits.ceiling))
        self.lowest = trusted_depths(one, scale)[:, None]
        state, count = first.reshape(len(first), -1), first[0].size
        now, h, due = np.zeros(count), np.full(count, limits.longest), np.ones(count, np.intp)
        logged, plain = np.zeros((2, *state.shape), bool)
        z, peak, (lost, hard) = state.copy(), state.copy(), np.zeros((2, count), bool)
        self.all = Batch(z, logged, plain, state.copy(), peak, now, h, due, lost, hard)

    def follow(self, model: Model, t: Array, _: float) -> Array:
        """The states at times t, which count from the beginning of the stretch."""
        note(f"the Dormand–Prince 5(4) method with a relative tolerance of {self.limits.rtol:g}")
        y = np.repeat(self.all.state[..., None], len(t), axis=-1)
        self.all.now[:], self.all.due[:], self.all.plain[:], steps = 0, 1, False, 0
        while (active := np.flatnonzero(self.all.going(t))).size:
            batch = self.all.take(active)
            equations = stacked(select(model, self.shape, active), batch.state)
            steps += self._round(equations, batch, t, y, active)
            batch.hard |= batch.going(t) & (steps * len(STAGES) > self.limits.evaluations)
            self.all.put(active, batch)
        unreached = np.arange(len(t)) >= self.all.due[:, None]
        np.copyto(y, self.all.state[..., None], where=unreached)
        return np.maximum(y, 0, out=y, where=~self.all.lost[:, None])

    def share_steps(self, model: Model, end: float) -> Array | None:
        """Where every run ends by SciPy's shared steps, in logarithms, if that goes smoothly."""
        first, rtol = self.all.state, self.limits.rtol
        equations = stacked(select(model, self.shape, np.arange(first.shape[1])), first)
        form = Logarithms(np.array(True), self.scale * (first > 0), self.lowest)  # zero stays zero

        def slopes(_: float, z: Array) -> Array:
            x = form.stand_ins(z.reshape(first.shape))
            return (equations(x) / (x + TINY)).ravel()

        z = np.nan_to_num(form.of(first)).ravel()
        if not abs(slopes(0, z)).max() * end < STEEP:
            return None
        solver = DOP853(slopes, 0, z, end, self.limits.longest, rtol, rtol)
        for _ in range(MOST_SHARED_STEPS):
            solver.step()
            state = form.amounts(solver.y.reshape(first.shape))
            if solver.status == "failed" or not (state < self.ceiling).all():
                break
            if solver.status == "finished":
                note(f"the Dormand–Prince 8(5,3) method with a relative tolerance of {rtol:g}")
                return state
        return None

    def _round(self, equations: Equations, batch: Batch, t: Array, y: Array, at: Indexes) -> int:
        """Step a batch until it is worth thinning, put its states in y, and count the steps."""

        def slopes(z: Array) -> Array:
            if not batch.logged.any():
                return equations(z)
            x = self._form(batch).stand_ins(z)
            return self._form(batch).slopes(x, equations(x))

        slope, began = slopes(batch.z), batch.now.copy()
        enough = len(at) // 2 if len(at) > SMALL_BATCH else 0
        for steps in range(ROUND):
            going = batch.going(t)
            if np.count_nonzero(going) <= enough:
                return steps
            if self._change_form(batch, slope, t[-1]):
                slope = slopes(batch.z)
            slope, arrived = self._advance(slopes, batch, slope, t, going)
            y[:, at[arrived], batch.due[arrived]] = batch.state[:, arrived]
            batch.due[arrived] += 1
        batch.hard = batch.going(t) & _held_back(batch, slope, (batch.now - began) / ROUND, t[-1])
        return ROUND

    def _form(self, batch: Batch) -> Logarithms:
        return Logarithms(batch.logged, self.scale, self.lowest)

    def _change_form(self, batch: Batch, slope: Array, end: float) -> bool:
        """Take the logarithm of what dips, and drop it where it does not suit. Was there either?"""
        batch.plain |= batch.logged & ~(abs(slope) * end < STEEP)
        dips = (batch.state > 0) & (batch.state < DIP * usual_sizes(batch.peak))
        logged = (batch.logged | dips) & ~batch.plain
        changed, batch.logged = logged != batch.logged, logged
        if changed.any():
            batch.z = np.where(changed, self._form(batch).of(batch.state), batch.z)
        return bool(changed.any())

    def _advance(
        self, slopes: Equations, batch: Batch, slope: Array, t: Array, going: Mask
    ) -> tuple[Array, Indexes]:
        """Try a step of each run. Return the slopes, and the runs that reach their next time."""
        usual, rtol = usual_sizes(batch.peak, self.scale), self.limits.rtol
        target = t.take(batch.due, mode="clip")
        reaches = batch.h >= target - batch.now
        h = np.where(reaches, target - batch.now, batch.h)
        atol = ATOL * usual * ~batch.logged
        new, new_slope, error = step(slopes, batch.z, slope, h, RUN_OUT * atol)
        size = np.maximum(abs(batch.z), abs(new)) + batch.logged
        excess = (error / (atol + rtol * size)).max(0)
        taken = going & (excess <= 1)
        batch.z, batch.now = (
            np.where(taken, new, batch.z),
            np.where(taken, batch.now + h, batch.now),
        )
        batch.state = self._form(batch).amounts(batch.z) if batch.logged.any() else batch.z
        batch.lost[:] = ((batch.state < -NEGATIVE * usual) | (batch.state > self.ceiling)).any(0)
        batch.peak = np.maximum(batch.peak, batch.state)
        # The error goes as h⁵. NaN, from a step that went much too far, takes the least factor.
        factor = np.fmin(np.fmax(SAFETY * excess ** (-1 / ORDER), LEAST_FACTOR), MOST_FACTOR)
        # A step that was cut short to land on a time tells nothing of the next.
        keep = ~going | (taken & reaches)
        batch.h = np.where(keep, batch.h, np.minimum(h * factor, self.limits.longest))
        return np.where(taken, new_slope, slope), np.flatnonzero(taken & reaches)


def _held_back(batch: Batch, slope: Array, pace: Array, end: float) -> Mask:
    """The runs that hardly move in a step, and have too many such steps still to take."""
    pace = np.maximum(pace, batch.h)
    sizes = np.where(batch.logged, 1, abs(batch.state) + NEARLY_GONE * usual_sizes(batch.peak))
    moving = (pace * abs(slope) >= QUIET * sizes).any(0)
    held: Mask = ~moving & (end - batch.now > pace * (MOST_STEPS + MOST_STEPS_PER_RUN * len(pace)))
    return held


def follow_many(parts: list[Stretch], first: Array, t: Array, limits: Limits) -> Array:
    """Many runs, shaped (variable, …, time). A lost one ends below zero or above the ceiling."""
    if isinstance(parts[0].model, Map):
        return _iterate(parts, first, t)
    y, alone = np.empty((len(first), first[0].size, len(t))), np.ones(first[0].size, bool)
    if can_stack(parts[0].model, first):
        ensemble, ends_only = Ensemble(parts[0].model, first, limits), len(t) == 2 and not parts[1:]
        if ends_only and (ends := ensemble.share_steps(parts[0].model, t[-1])) is not None:
            return np.stack([first, ends.reshape(first.shape)], -1)
        y, alone = in_turn(parts, t, ensemble.follow), ensemble.all.hard
    for run in np.flatnonzero(alone).tolist():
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
    note("iteration of the map")
    state = first

    def follow(model: Model, steps: Array, _: float) -> Array:
        nonlocal state
        equations = stacked(model, state)
        y = np.stack([*accumulate(steps[1:], lambda x, _: equations(x), initial=state)], -1)
        state = y[..., -1]
        return y

    return without_rounding(in_turn(parts, t, follow), usual_sizes(first))
