"""Following a population through a dip of any depth, by its logarithm.

A population that falls to e⁻²⁰⁰⁰ can come back, and no float holds such a number. But u = ln x
changes at the rate per head, which has a limit as x vanishes. So the equations need not be called
at x itself: any amount that is too small to matter gives the same rate.

Two stocks that exchange fish dip together, and their rates depend on their ratio. So the amounts
keep every ratio that could matter, and only gaps that are wider than that are narrowed.
"""

import math
from typing import NamedTuple

import numpy as np

from ..models.algebra import unlike
from ..models.base import Model
from ..models.parameters import Array, Mask
from .evaluation import rates

#: The absolute tolerance of a plain variable, as a share of its usual size. It lies above the
#: rounding error of terms of that size.
ATOL = 1e-13
DIP = 1e-4  # of the usual size; above it, that tolerance leaves nine digits
GAP = 150  # e-foldings; whatever is so far below something else is nothing beside it
LOWEST, HIGHEST = -600, 100  # for the equations, which a trial step might otherwise overflow
#: E-foldings in a whole run. So steep a rate per head may have no limit, as under a quota.
STEEP = 1e12
UNLIMITED = 1e3  # times; a rate per head that has a limit gains far less over half a gap
DEPTHS = np.log(10) * np.arange(4, 25)  # at which the rates are tried for rounding
STEADY = 1e-6  # of a rate per head; rounding lets 1 − exp(−x) come nearer than this to its limit


class Logarithms(NamedTuple):
    """A solver's variables: ln(x / unit) where ``logged``, and elsewhere x itself.

    The first axis of a state is the variable, and the fields broadcast against it.
    """

    logged: Mask
    unit: Array
    lowest: Array  # the least u at which the equations are called

    def of(self, x: Array) -> Array:
        """The solver's variables for some amounts."""
        return np.where(self.logged, np.log(np.where(self.logged, x / self.unit, 1)), x)

    def amounts(self, z: Array) -> Array:
        """What the solver's variables stand for, or zero if no float is so small."""
        return np.where(self.logged, self.unit * np.exp(z), z)

    def stand_ins(self, z: Array) -> Array:
        """Amounts that a float can hold, and that have the same rates per head."""
        u = z if (every := self.logged.all()) else z * self.logged
        x = self.unit * np.exp((_narrowed(u) if u.min() < -GAP else u).clip(self.lowest, HIGHEST))
        return x if every else np.where(self.logged, x, z)

    def stand_in(self, z: list[float]) -> list[float]:
        """As ``stand_ins``, for one state. On plain floats it is several times quicker."""
        x, above, placed = z.copy(), 0.0, 0.0
        for i in sorted(self.logged.nonzero()[0].tolist(), key=z.__getitem__, reverse=True):
            if z[i] < 0:
                above, placed = z[i], placed - min(above - z[i], GAP)
            u = max(placed, self.lowest.item(i)) if z[i] < 0 else min(z[i], HIGHEST)
            x[i] = self.unit.item(i) * math.exp(u)
        return x

    def slopes(self, x: Array, found: Array) -> Array:
        """The rates of the solver's variables, given those that were found at some stand-ins."""
        return found / np.where(self.logged, x, 1)


def _narrowed(u: Array) -> Array:
    """The same values in the same order, with at most a gap between two, or below zero."""
    narrowed, above, placed = np.maximum(u, 0), 0, 0
    for level in np.sort(np.minimum(u, 0), axis=0)[::-1]:
        above, placed = level, placed - np.minimum(above - level, GAP)
        narrowed = np.where(u == level, placed, narrowed)
    return narrowed


def _per_head(model: Model, x: Array, low: Mask, depth: float) -> Array:
    """The rates per head, when the low variables are some e-foldings lower."""
    x = x * np.exp(-depth * low)
    return np.asarray(rates(model, x) / x)


def unsuited(model: Model, x: Array, usual: Array) -> Mask:
    """The small variables whose rates do not vanish with them, being fed or overdrawn."""
    low = (x > 0) & (x < DIP * usual)
    level = np.where(low, DIP * usual, x)
    near, deep = (abs(_per_head(model, level, low, depth)) for depth in (GAP / 2, GAP))
    return np.asarray(low & ~(deep <= UNLIMITED * near))


def trusted_depths(model: Model, usual: Array) -> Array:
    """The least logarithm of each variable at which rounding takes no term from its rate.

    With 1 − exp(−x), say, a rate per head settles as x falls, and then is upset again.
    """
    lowest = np.full(len(usual), float(LOWEST))
    for own in np.eye(len(usual), dtype=bool):
        found = [_per_head(model, usual * unlike(len(usual)), own, x)[own].item() for x in DEPTHS]
        steady = abs(np.diff(found)) <= STEADY * np.abs(found[1:])
        if steady.any() and not steady[steady.argmax() :].all():
            lowest[own] = -DEPTHS[steady.argmax() + 1]
    return lowest
