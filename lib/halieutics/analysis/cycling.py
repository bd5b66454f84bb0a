"""The lasting swings beside a branch of equilibria, as its parameter changes.

They are looked for where the branch is unstable and no saddle, and then followed both ways. Each
run starts on the swings at the value before, so they are kept even where the branch is stable too.
The step doubles while they last, and is halved to find where they are lost. More values then go in
wherever their range bends.
"""

from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from ..models.base import Map
from ..models.parameters import Array
from .branches import Branch
from .linearisation import eigenvalues
from .swinging import Swings, nudged, swings

#: How far from each end of an unstable stretch swings are looked for, as shares of its length. A
#: cycle may be lost very soon after it is born.
SEEDS = np.geomspace(0.5, 5e-6, 6)
NUDGES = 0.05, 0.01  # off the branch; a start far inside a young cycle is slow to reach it
PLACE = 1e-4  # of the values that the swings have lasted through: the error in where they are lost
FINEST = 1e-5  # of the value itself; nearer to its loss, shooting's nudges knock a run off a cycle
APPROACH = 16  # times nearer to a bifurcation at each step; a cycle born there shrinks by the root
FADED = 0.15  # of their widest; swings so small beside a bifurcation shrink into it
STRAY = 0.015  # of the picture, from the line of its neighbours; a side strays a quarter as far
MOST_REFINED = 25  # values; the range of chaos bends without end
STARTS = {"Hopf", "flip", "torus"}


class Cycles(NamedTuple):
    """Lasting swings at some rising values of a parameter, and the values at which they are lost.

    ``low``, ``high`` and ``state`` have the shape (variable, value), and ``period`` is as in
    ``Swings``. Swings that shrink into a bifurcation end there, and do not count as lost.
    """

    values: Array
    low: Array
    high: Array
    state: Array
    period: Array
    lost: list[float]


def cycles(branch: Branch, parameter: str) -> list[Cycles]:
    """A list with ``Cycles`` for each family of lasting swings around a branch's unstable points.

    They are followed as far as the branch's own values of the parameter go. Irregular swings count
    too. A family that exists only where the branch is stable is missed, as is an unstable cycle.

    >>> from halieutics.analysis import continuation, cycles
    >>> from halieutics.models import AlleeFishery
    >>> fishery = AlleeFishery(r=1, k=1, T=0.4, c=0.6)
    >>> (found,) = cycles(continuation(fishery, "c", (0.5, 0.6), (0.7, 0.2)), "c")
    >>> [round(cost, 5) for cost in found.lost]
    [0.56976]
    """
    along, found = branch.model.value(parameter), list[Cycles]()
    for winds, group in groupby(
        range(len(along)), lambda i: _winds(branch, parameter, along[i], i)
    ):
        inside = list(group)
        # From the point before the stretch to the point after it.
        part = np.arange(max(inside[0] - 1, 0), min(inside[-1] + 2, len(along)))
        family = _Family(branch, parameter, along[part], branch.state[:, part])
        if winds and family.begin(found):
            found.append(family.followed())
    return found


def _winds(branch: Branch, name: str, value: float, i: int) -> bool:
    """Whether swings may surround a point of a branch. One between two folds only parts basins."""
    if branch.stable[i] or not branch.state[:, i].any():
        return False
    values = eigenvalues(model := branch.model.but(**{name: float(value)}), branch.state[:, i])
    return bool(((values.imag == 0) & (values.real > isinstance(model, Map))).sum() % 2 == 0)


class _Family:
    """The swings around one stretch of a branch, at each value at which they have been found."""

    def __init__(self, branch: Branch, name: str, values: Array, states: Array) -> None:
        order, along = values.argsort(), branch.model.value(name)
        self.model, self.name, self.span = branch.model, name, (np.min(along), np.max(along))
        self.values, self.states = values[order], states[:, order]
        births = ((x.model.value(name), x.state) for x in branch.bifurcations if x.kind in STARTS)
        self.births = {at: np.array(x) for at, x in births if values.min() <= at <= values.max()}
        self.found: dict[float, Swings] = {}

    def begin(self, known: list[Cycles]) -> bool:
        """Look for swings that are not yet known, and say whether there are any."""
        low, high = self.values[[0, -1]]
        for at in self.births:  # which lie between two points of the branch
            low, high = (at, high) if at - low < high - at else (low, at)
        places = (x for d in SEEDS * (high - low) for x in [(low + high) / 2, low + d, high - d])
        for nudge, value in product(NUDGES, dict.fromkeys(places)):
            if any(x.values[0] <= value <= x.values[-1] for x in known):
                return False
            rest = np.array([np.interp(value, self.values, x) for x in self.states])
            if self._lasts(value, nudged(rest, nudge)):
                self.first_step = min(value - low, high - value)
                return True
        return False

    def _lasts(self, value: float, start: Array) -> bool:
        there = swings(self.model.but(**{self.name: float(value)}), start)
        if lasts := bool(np.isfinite(there.low).all()):
            self.found[value] = there
        return lasts

    def followed(self) -> Cycles:
        (first,) = self.found
        lost = [float(x) for end in self.span if (x := self._march(first, end)) is not None]
        for _ in range(MOST_REFINED):
            if not self._refine(lost):
                break
        return Cycles(*self._table(), lost)

    def _table(self) -> tuple[Array, Array, Array, Array, Array]:
        values = sorted(self.found)
        low, high, state, period = map(np.transpose, zip(*map(self.found.get, values), strict=True))
        return np.array(values), low, high, state, period

    def _march(self, here: float, end: float) -> float | None:
        """Follow the swings towards an end of the span. Return the value at which they are lost."""
        step, beyond = self.first_step, None  # the nearest value at which they were not found
        passed = np.inf  # the bifurcation that a step has come to
        while here != end:
            fine = max(PLACE * np.ptp([*self.found]), FINEST * abs(here), FINEST * self.first_step)
            if beyond is None:
                there = end if step >= abs(end - here) else here + np.copysign(step, end - here)
            else:  # at last try that value again, since its start may have been too far off
                there = (here + beyond) / 2 if abs(beyond - here) > fine else beyond
            for at in self.births:
                near = at + (here - at) / APPROACH
                if min(here, there) <= near <= max(here, there):
                    if self._faded(here):
                        return self._end_at(at)
                    there = near if abs(at - here) > fine else there
                    passed = at
            if self._lasts(there, self.found[here].state):
                here, step, beyond = there, 2 * step, None if there == beyond else beyond
            elif abs(there - here) <= fine:
                # In a canard they shrink into their bifurcation all at once.
                return self._end_at(passed) if abs(passed - here) <= fine else (here + there) / 2
            else:
                step, beyond = abs(there - here) / 2, there
        return None

    def _end_at(self, birth: float) -> float | None:
        state = self.births[birth]
        self.found[birth] = Swings(state, state, state, np.array(np.nan))
        return None

    def _faded(self, value: float) -> bool:
        widths = {at: x.high - x.low for at, x in self.found.items()}
        return bool((widths[value] <= FADED * np.max([*widths.values()], axis=0)).all())

    def _refine(self, lost: list[float]) -> bool:
        """Add a value beside the sharpest bend of the range, if that bend would show."""
        values, low, high, state, _ = self._table()
        if len(values) < 2:
            return False
        ends = np.vstack([low, high]) / np.tile(np.ptp(np.c_[low, high], axis=1), 2)[:, None]
        dx, dy = np.diff(values) / np.ptp(values), np.diff(np.nan_to_num(ends))
        areas = abs(dx[:-1] * dy[:, 1:] - dx[1:] * dy[:, :-1])
        strays = (areas / np.hypot(dx[:-1] + dx[1:], dy[:, :-1] + dy[:, 1:])).max(0)
        # Where they are lost, the range turns sharply.
        first, last = any(x < values[0] for x in lost), any(x > values[-1] for x in lost)
        bends = np.maximum(np.r_[first, strays], np.r_[strays, last]) * (dx > STRAY / 4)
        if not (bends > STRAY).any():
            return False
        i = np.argmax((bends > STRAY) * np.hypot(dx, abs(dy).max(0)))
        # Start on the narrower swings, which lie inside those that are looked for.
        widths = np.where((high > low).any(0), (high - low).sum(0), np.inf)
        return self._lasts(values[i : i + 2].mean(), state[:, i + widths[i : i + 2].argmin()])
