"""From the groupers' class counts to their lengths, and on to the exploitation rate."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from .base import Model, State
from .grouper import Grouper
from .inheritance import for_any
from .parameters import LARGEST, Array, ArrayLike, Numbers, ParameterError, between, positive


@dataclass(frozen=True)
class VonBertalanffy(Model):
    """Length at age t, L∞ (1 − exp(−k (t − t0))), by default that of the dusky grouper.

    A population is given as a count for each class, and ``ages`` as the bounds of those classes in
    years. Ages are spread evenly within a class, as in Table 1 of the 2010 paper. With
    ``even_lengths`` it is the lengths that are spread evenly, as that paper's text has it.

    >>> from halieutics.models import VonBertalanffy
    >>> round(float(VonBertalanffy().length(5)), 1)
    47.4
    """

    L_inf: Numbers = positive("length that old fish approach, in cm", 114.49)
    k: Numbers = positive("growth rate, per year", 0.093)
    t0: Numbers = between(-LARGEST, 0, "age at which the length would be zero", -0.75)
    even_lengths: bool = False

    _equations: ClassVar = ("length",)

    def length(self, age: ArrayLike) -> Numbers:
        """Length in cm at an age in years."""
        left: Numbers = np.exp(-self.k * (np.asarray(age) - self.t0))
        return self.L_inf * (1 - left)

    def _within(self, young: Numbers, old: Numbers, share: Numbers) -> Numbers:
        """The length of the fish that is a share of the way through its class."""
        if self.even_lengths:
            return self.length(young) + share * (self.length(old) - self.length(young))
        return self.length(young + share * (old - young))

    @for_any("length")
    def table(self, counts: State, ages: State) -> list[Numbers]:
        """The length of every whole fish, class by class (Table 1)."""
        if not all(0 <= n <= 1e7 for n in counts):
            raise ParameterError("each count must be from 0 to 1e+07 to list its fish one by one")
        return [
            self._within(young, old, np.linspace(0, 1, int(n), endpoint=False))
            for n, (young, old) in zip(counts, pairwise(ages), strict=True)
        ]

    def weights(self, ages: State) -> Array:
        """The mean weight of a fish in each class, taken as its length cubed, over 1000 fish."""
        return np.array([np.mean(x**3) for x in self.table([1000] * (len(ages) - 1), ages)])

    def mean(self, counts: State, ages: State) -> Numbers:
        """The mean length, with counts taken as continuous."""
        means = [
            self._within(young, old, 0.5)
            if self.even_lengths
            else self.L_inf - (self.length(old) - self.length(young)) / (self.k * (old - young))
            for young, old in pairwise(ages)
        ]
        return sum(n * mean for n, mean in zip(counts, means, strict=True)) / sum(counts)

    @for_any("length")
    def median(self, counts: State, ages: State) -> Numbers:
        """The median length, with counts taken as continuous."""
        length, left = self.length(ages[0]), sum(counts) / 2
        for n, (young, old) in zip(counts, pairwise(ages), strict=True):
            share = np.clip(left, 0, n) / np.where(n > 0, n, 1)
            length = length + self._within(young, old, share) - self.length(young)
            left = left - n
        return length

    def exploitation(self, mortality: Numbers, mean: Numbers, cut: Numbers) -> Numbers:
        """E = m/Z, with Beverton and Holt's Z = k (L∞ − mean)/(mean − cut)."""
        return mortality * (mean - cut) / (self.k * (self.L_inf - mean))

    def exploitation_rate(self, mortality: Numbers, counts: State, ages: State) -> Numbers:
        """E as both papers define it, with the median as the cut. NaN counts give NaN.

        Fast growth can put the mean below the cut, and their formula then gives less than 0.
        """
        curve = self.but(t0=0)  # E does not depend on t0, and an early one rounds all lengths to L∞
        return self.exploitation(mortality, curve.mean(counts, ages), curve.median(counts, ages))

    def natural_share(self, mortality: Numbers, counts: State, ages: State) -> Numbers:
        """E where it can be a share of all losses, between 0 and 1, and NaN elsewhere."""
        with np.errstate(all="ignore"):
            share = self.exploitation_rate(mortality, counts, ages)
        return np.where((share > 0) & (share <= 1), share, np.nan)[()]


#: The bounds of the four classes in years: young, juveniles, females and males.
GROUPER_AGES = (0, 1, 5, 12, 50)


def _by_lengths(ages: State, even_lengths: bool = False) -> Callable[[Grouper], Numbers]:
    """E from the lengths of the oldest classes, as many as these ages bound."""
    curve, first = VonBertalanffy(even_lengths=even_lengths), len(GROUPER_AGES) - len(ages)
    return lambda reef: curve.natural_share(reef.mortality, reef.upper()[first:], ages)


def _counted(reef: Grouper) -> Numbers:
    """E with no lengths at all: natural deaths, as a share of all losses of classes 2 to 4."""
    state = reef.upper()
    deaths: Numbers = reef.mortality * state[1:].sum(0)
    others: Numbers = (reef.grow(*state)[1:] - state[1:]).sum(0)
    return deaths / (deaths + others)


#: The papers leave open how E follows from the counts. Each reading gives it for a ``Grouper``.
GROUPER_READINGS = {
    "classes 2–4, even ages": _by_lengths(GROUPER_AGES[1:]),
    "classes 2–4, even lengths": _by_lengths(GROUPER_AGES[1:], even_lengths=True),
    "all classes, even ages": _by_lengths(GROUPER_AGES),
    "all classes, even lengths": _by_lengths(GROUPER_AGES, even_lengths=True),
    "adults alone, even ages": _by_lengths(GROUPER_AGES[2:]),
    "classes 2–4, lifespan 36": _by_lengths((*GROUPER_AGES[1:-1], 36)),
    "losses counted directly": _counted,
}
