"""Parameters that change with time: a schedule cuts a run into stretches, each with one model."""

import warnings
from collections.abc import Callable, Mapping
from itertools import pairwise
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np

from ..models.base import Map, Model
from ..models.parameters import Array, ParameterError, Value
from .failures import SolverWarning

#: For each time, the parameters that change then, and their new values.
Schedule: TypeAlias = Mapping[float, Mapping[str, Value]]
EXAMPLE = 'such as {20: {"F": 0}, 25: {"F": 0.2}}'


class Stretch(NamedTuple):
    """A model, and the times between which it holds."""

    model: Model
    begin: float
    end: float


def stretches(model: Model, schedule: Schedule, horizon: float) -> list[Stretch]:
    """The stretches from time 0 to the horizon, in order. A change lasts until it is changed."""
    _check(model, schedule)
    changes = {0.0: model}
    for time in sorted(schedule):
        try:
            changes[float(time)] = model = _changed(model, schedule[time])
        except ValueError as error:  # NumPy's too, for arrays that do not fit
            kind = type(error) if isinstance(error, ParameterError) else ParameterError
            raise kind(f"in the schedule at t = {time:g}, {error}") from None
    if schedule and min(schedule) >= horizon:
        warnings.warn(
            f"none of the schedule applies: it begins at t = {min(schedule):g}, and the run ends "
            f"at {horizon:g}. Its times count from 0 at the start, and are not calendar years",
            SolverWarning,
            stacklevel=4,
        )
    times = [0.0, *(time for time in changes if 0 < time < horizon), horizon]
    return [Stretch(changes[begin], begin, end) for begin, end in pairwise(times)]


def _changed(model: Model, changes: Mapping[str, Value]) -> Model:
    changed = model.but(**changes)
    for name, value in changes.items():
        # An undeclared field is not checked, and an array in one is not broadcast.
        if not (model.meaning(name) or np.shape(value) == np.shape(model.value(name))):
            raise ParameterError(
                f"{name} can take an array only if it is declared as a parameter, such as "
                f'`{name}: float = non_negative("what it means")`'
            )
    return changed


def _check(model: Model, schedule: Schedule) -> None:
    if not isinstance(schedule, Mapping):
        raise ParameterError(f"a schedule is a dict of times and changes, {EXAMPLE}")
    for time, changes in schedule.items():
        if not (isinstance(time, Real) and time >= 0):
            raise ParameterError(f"a schedule's keys are times from 0 on, {EXAMPLE}, not {time!r}")
        if not (isinstance(changes, Mapping) and all(isinstance(name, str) for name in changes)):
            raise ParameterError(
                f"the schedule at t = {time:g} must name the parameters that change, {EXAMPLE}"
            )
        if isinstance(model, Map) and time != np.floor(time):
            raise ParameterError(f"a map moves in whole steps, so it cannot change at t = {time}")


def common_shape(parts: list[Stretch], shape: tuple[int, ...]) -> tuple[int, ...]:
    """The shape that a start of this shape and the parameters of every stretch broadcast to."""
    for model, begin, _ in parts:
        for name, value in model.numbers().items():
            try:
                shape = np.broadcast_shapes(shape, np.shape(value))
            except ValueError:
                raise ParameterError(
                    f"at t = {begin:g}, {name} has the shape {np.shape(value)}, which does not "
                    f"fit the other arrays' {shape}"
                ) from None
    return shape


def in_turn(
    parts: list[Stretch], t: Array, follow: Callable[[Model, Array, float], Array]
) -> Array:
    """The states at times t, from ``follow(model, times, begin)`` for each stretch in turn.

    Its times count from 0 at ``begin``, or a solver's first tiny steps would be lost in rounding.
    They run to the end of the stretch, which is where the next call must start.
    """
    y = np.empty(0)
    for model, begin, end in parts:
        inside = slice(np.searchsorted(t, begin), np.searchsorted(t, end, "right"))
        times = np.unique(np.concatenate([[0], t[inside] - begin, [end - begin]]))
        found = follow(model, times, begin)
        if len(parts) == 1:
            return found
        y = y if y.size else np.empty((*found.shape[:-1], len(t)))
        y[..., inside] = found[..., np.searchsorted(times, t[inside] - begin)]
    return y
