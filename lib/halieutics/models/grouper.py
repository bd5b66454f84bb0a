"""Groupers in four classes that compete for shelters (Ben Miled & Kebir; with Hbid, 2010)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .algebra import roots, switch
from .base import Map, State
from .checks import one_equilibrium
from .parameters import (
    SMALLEST,
    Array,
    Mask,
    Numbers,
    Value,
    between,
    fraction,
    non_negative,
    positive,
    require,
)

#: A population that exists at one value of such a share exists at every larger one.
SHARES = "p1", "p2", "p3", "p4", "k1", "k3", "k4"
HALVINGS = 60  # of the range of a share, which leave only rounding


@dataclass(frozen=True, kw_only=True)
class Grouper(Map):
    """One year of growth, then fishing, then dispersal: N′ = M P L N, in the 2010 notation.

    The defaults are the papers' calibration, with the C = 1 that their results imply. With
    ``cutoff`` (the 2010 form) no juvenile stays once n2 + n3 + n4 > T. Without it (the 2006 form)
    the share that stays can turn negative. C and T must be finite: take their limits with symbols.

    >>> from halieutics.models import Grouper
    >>> Grouper().upper().astype(int).tolist()
    [230, 314, 165, 148]
    >>> Grouper(p3=[0.7, 0.8]).viable().tolist()
    [False, True]
    """

    f: Value = non_negative("young per female per year", 2)
    C: Value = positive("ease of finding a male", 1)
    T: Value = positive("number of shelters", 1000)
    k1: Value = fraction("share of the young that stays", 0.7)
    t32: Value = fraction("share of juveniles that matures each year", 0.10)
    t43: Value = fraction("share of females that turns male each year", 0.09)
    mortality: Value = between(SMALLEST, 1, "share of each class that dies naturally", 0.1)
    p1: Value = fraction("share of the young that escapes fishing", 1)
    p2: Value = fraction("share of juveniles that escapes fishing", 1)
    p3: Value = fraction("share of females that escapes fishing", 1)
    p4: Value = fraction("share of males that escapes fishing", 1)
    t11: Value = fraction("share of the young that is still young a year later", 0)
    k3: Value = fraction("share of females that stays", 1)
    k4: Value = fraction("share of males that stays", 1)
    cutoff: bool = True

    state: ClassVar = {"n1": "young", "n2": "juveniles", "n3": "females", "n4": "males"}
    outcomes: ClassVar = {
        "0000": "no steady population is stable",
        "0000 1111": "a steady population is stable, and so is extinction",
    }
    outcomes_without_cycles: ClassVar = {
        "0000": "no steady population is stable, and it dies out from every start tried",
        "0000 1111": "the start decides between a steady population and extinction",
    }

    def constraints(self) -> dict[str, Value]:
        return {
            f"mortality + {name} must be at most 1: they are shares of one class": (
                self.mortality + getattr(self, name) <= 1
            )
            for name in ("t11", "t32", "t43")
        }

    def survival(self) -> State:
        """t21, t22, t33 and t44: what is left of each class after deaths and the rates given."""
        return tuple(1 - (self.mortality + t) for t in (self.t11, self.t32, self.t43, 0))

    def g(self, n4: Value) -> Value:
        """The share of eggs that n4 males fertilise."""
        return self.C * n4 / (1 + self.C * n4)

    def grow(self, n1: Value, n2: Value, n3: Value, n4: Value) -> State:
        """L N: births, natural deaths and passage to the next class."""
        t21, t22, t33, t44 = self.survival()
        return (
            self.t11 * n1 + self.f * self.g(n4) * n3,
            t21 * n1 + t22 * n2,
            self.t32 * n2 + t33 * n3,
            self.t43 * n3 + t44 * n4,
        )

    def occupied(self, n2: Value, n3: Value, n4: Value) -> Value:
        """The share of the shelters that adults hold after growth and fishing."""
        _, _, females, males = self.grow(0, n2, n3, n4)
        return (self.p3 * females + self.p4 * males) / self.T

    def k2(self, n2: Value, n3: Value, n4: Value) -> Value:
        """The share of juveniles that finds a shelter and stays."""
        return (1 - self.occupied(n2, n3, n4)) * self._room(n2 + n3 + n4)

    def _room(self, sheltered: Value) -> Value:
        return switch(self.T - sheltered) if self.cutoff else 1

    def step(self, n1: Value, n2: Value, n3: Value, n4: Value) -> State:
        stays = self.k1, self.k2(n2, n3, n4), self.k3, self.k4
        escapes = self.p1, self.p2, self.p3, self.p4
        grown = self.grow(n1, n2, n3, n4)
        return tuple(k * p * n for k, p, n in zip(stays, escapes, grown, strict=True))

    def alphas(self) -> State:
        """α1 to α4: at equilibrium n1 = α1 g n3, k2 = 1 − α2 n2, n3 = α3 n2 and n4 = α4 n2."""
        _, _, t33, t44 = self.survival()
        kept1, kept3, kept4 = self.k1 * self.p1, self.k3 * self.p3, self.k4 * self.p4
        alpha3 = kept3 * self.t32 / (1 - kept3 * t33)
        alpha4 = alpha3 * kept4 * self.t43 / (1 - kept4 * t44)
        alpha1 = kept1 * self.f / (1 - kept1 * self.t11)
        return alpha1, self.occupied(1, alpha3, alpha4), alpha3, alpha4

    def quadratic(self) -> State:
        """a, b and c such that a n2² + b n2 + c = 0 at a positive equilibrium."""
        alpha1, alpha2, alpha3, alpha4 = self.alphas()
        t21, t22, _, _ = self.survival()
        renewal = self.p2 * (t22 + alpha1 * alpha3 * t21)
        return (
            self.C * alpha2 * alpha4 * renewal,
            self.C * alpha4 * (1 - renewal) + self.p2 * t22 * alpha2,
            1 - self.p2 * t22,
        )

    def population(self, n2: Value) -> State:
        """The four classes that are in balance with n2 juveniles."""
        alpha1, _, alpha3, alpha4 = self.alphas()
        return alpha1 * self.g(alpha4 * n2) * alpha3 * n2, n2, alpha3 * n2, alpha4 * n2

    def candidates(self) -> list[State]:
        # A root beyond the cut-off is no equilibrium. Turning it negative rules it out.
        found = [self.population(n2) for n2 in roots(*self.quadratic())]
        return [(0, 0, 0, 0), *([n * (2 * self._room(sum(N[1:])) - 1) for n in N] for N in found)]

    def reach(self) -> Array:
        return np.full(4, self.T / 2)

    @one_equilibrium
    def lower(self) -> Array:
        """The smaller positive equilibrium (the Allee threshold), or NaN where there is none."""
        return self._positive(1)

    @one_equilibrium
    def upper(self) -> Array:
        """The larger positive equilibrium, or NaN if there is none. At the fold, the only one."""
        return self._positive(2)

    def viable(self) -> Mask:
        """Whether the larger positive equilibrium exists."""
        viable: Mask = np.isfinite(self.upper()[0])
        return viable

    def fold(self, name: str) -> Numbers:
        """The value of a share spared or staying, such as "p3", at which the two roots meet.

        Below it there is no positive equilibrium. It is NaN if there is none even at 1. The cut-off
        is left aside.

        >>> from halieutics.models import Grouper
        >>> Grouper(p4=[1, 0.5, 0.05]).fold("p3").round(3).tolist()
        [0.754, 0.83, nan]
        """
        require("share", name, SHARES)
        smooth = self.but(cutoff=False)
        possible = smooth.but(**{name: 1}).viable()
        low, high = np.zeros(possible.shape), np.ones(possible.shape)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            lasts = smooth.but(**{name: middle}).viable()
            low, high = np.where(lasts, low, middle), np.where(lasts, middle, high)
        return np.where(possible, high, np.nan)[()]

    def peak(self, name: str, measure: Callable[[Array], float] = np.sum) -> float:
        """The value of a share, such as "p4", at which the larger root has the most fish.

        ``measure`` may take something else from the four classes. The model must be a single one.
        As for ``fold``, the cut-off is left aside, and NaN says that there is no root.
        """
        from scipy.optimize import minimize_scalar

        def loss(share: float) -> float:
            return -measure(self.but(cutoff=False, **{name: share}).upper())

        if np.isnan(least := self.fold(name)):
            return np.nan
        return float(minimize_scalar(loss, bounds=(least, 1), options={"xatol": 1e-9}).x)

    def _positive(self, index: int) -> Array:
        with np.errstate(all="ignore"):
            state = np.array(np.broadcast_arrays(*self.candidates()[index]))
        return np.where((np.isfinite(state) & (state > 0)).all(0), state, np.nan)
