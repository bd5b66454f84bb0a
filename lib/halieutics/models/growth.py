"""One stock under a constant fishing effort, with three laws of growth."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .algebra import roots
from .base import Flow, State
from .parameters import LARGEST, Array, Value, between, non_negative, positive


@dataclass(frozen=True, kw_only=True)
class Stock(Flow):
    """dn/dt = n · (growth(n) − qE), where a subclass gives the growth per fish."""

    q: Value = positive("catchability", 1)
    E: Value = non_negative("fishing effort", 0)

    state: ClassVar = {"n": "stock"}
    outcomes: ClassVar = {
        "0": "the stock dies out from every start",
        "1": "the stock persists from every start",
        "0 1": "the stock persists if it starts above the threshold, and dies out if below",
    }

    def growth(self, n: Value) -> Value:
        """Growth per fish, without fishing."""
        raise NotImplementedError

    def rhs(self, n: Value) -> State:
        return (n * (self.growth(n) - self.q * self.E),)


@dataclass(frozen=True)
class Exponential(Stock):
    """Growth without limit, at r per fish."""

    r: Value = between(-LARGEST, LARGEST, "intrinsic growth rate")

    outcomes: ClassVar = Stock.outcomes | {"": "the stock grows without limit"}

    def growth(self, n: Value) -> Value:
        return self.r

    def candidates(self) -> list[State]:
        return [(0,)]


@dataclass(frozen=True)
class Logistic(Stock):
    """Growth that crowding slows, at r(1 − n/k) per fish."""

    r: Value = positive("intrinsic growth rate")
    k: Value = positive("carrying capacity")

    outcomes: ClassVar = Stock.outcomes  # they hold for this law of growth, but not for every one

    def growth(self, n: Value) -> Value:
        return self.r * (1 - n / self.k)

    def candidates(self) -> list[State]:
        return [(0,), (self.k * (1 - self.q * self.E / self.r),)]

    def reach(self) -> Array:
        return np.array([self.k], float)


@dataclass(frozen=True)
class Allee(Stock):
    """Growth that is negative below a threshold T, at r(n/T − 1)(1 − n/k) per fish.

    >>> from halieutics.models import Allee
    >>> Allee(r=0.05, T=100, k=500, E=0.0375).steady_states().round(6).ravel().tolist()
    [0.0, 250.0, 350.0]
    """

    r: Value = positive("intrinsic growth rate")
    T: Value = positive("Allee threshold")
    k: Value = positive("carrying capacity")

    outcomes: ClassVar = Stock.outcomes  # they hold for this law of growth, but not for every one

    def constraints(self) -> dict[str, Value]:
        return {"T (Allee threshold) must be below k (carrying capacity)": self.k > self.T}

    def growth(self, n: Value) -> Value:
        return self.r * (n / self.T - 1) * (1 - n / self.k)

    def candidates(self) -> list[State]:
        product = self.T * self.k * (1 + self.q * self.E / self.r)
        return [(0,), *((n,) for n in roots(1, -self.T - self.k, product))]
