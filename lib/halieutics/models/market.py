"""Fisheries in which the price falls as the catch rises (the thesis on the Allee effect)."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from .algebra import roots
from .base import Complete, Flow, State
from .checks import fast_equilibrium, slow_equations
from .fleets import invested_in, taken_from
from .growth import Allee, Logistic, Stock
from .inheritance import for_any
from .parameters import LARGEST, SMALLEST, Value, between, positive


@dataclass(frozen=True, kw_only=True)
class Market(Flow):
    """A stock n and a fleet E that sells its catch qnE at the price A − qnE (eq. 4.4)."""

    r: Value = positive("intrinsic growth rate")
    k: Value = positive("carrying capacity")
    q: Value = positive("catchability", 1)
    A: Value = positive("highest price that buyers will pay", 1)
    c: Value = positive("cost per unit of effort")
    beta: Value = positive("speed at which the fleet responds to profit", 1)

    state: ClassVar = {"n": "stock", "E": "effort"}

    @cached_property
    def stock(self) -> Stock:
        """The unfished stock."""
        raise NotImplementedError

    def price(self, n: Value, E: Value) -> Value:
        """The price at which demand equals the catch (eq. 4.2)."""
        return self.A - self._catch(n, E)

    def at_price(self, n: Value, E: Value, p: Value) -> State:
        """The stock and effort equations when fish sells at p."""
        return n * (self.stock.growth(n) - self.q * E), self.beta * E * self._margin(n, p)

    def _catch(self, n: Value, E: Value) -> Value:
        return self.q * n * E

    def _margin(self, n: Value, p: Value) -> Value:
        """The profit of one unit of effort."""
        return p * self.q * n - self.c

    @taken_from([0], by=[1])
    def catch(self, n: Value, E: Value) -> Value:
        """The whole fleet's catch per unit of time, qnE."""
        return self._catch(n, E)

    @invested_in([1], speed="beta")
    def profit(self, n: Value, E: Value) -> Value:
        """The whole fleet's revenue less its cost per unit of time, at the market's price."""
        return E * self._margin(n, self.price(n, E))

    def rhs(self, n: Value, E: Value) -> State:
        return self.at_price(n, E, self.price(n, E))

    @for_any("price")
    def balance(self, n: Value) -> State:
        """The stock n with the effort that catches exactly its growth."""
        return n, self.stock.growth(n) / self.q

    @for_any("price")
    def break_even(self, n: Value) -> Value:
        """c(n): the cost at which the stock n is an equilibrium (eq. 4.10)."""
        return self.q * n * self.price(*self.balance(n))


@dataclass(frozen=True, kw_only=True)
class AlleeFishery(Market):
    """System (4.4) with a fixed Allee threshold T."""

    T: Value = positive("Allee threshold")

    outcomes: ClassVar = {
        "00": "no steady fishery is stable, so the stock collapses or cycles",
        "00 10": "fishing does not pay, so the stock recovers unless it falls too low first",
        "00 11": "one steady fishery is stable, and so is collapse",
        "00 10 11": "the start decides between a fishery, no fleet and collapse",
        "00 11 11": "two steady fisheries are stable, and so is collapse",
    }
    outcomes_without_cycles: ClassVar = {
        "00": "no steady fishery is stable, and the stock collapses from every start tried",
        "00 11 11": "the start decides between two steady fisheries and collapse",
    }

    def constraints(self) -> dict[str, Value]:
        return self.stock.constraints()

    @cached_property
    def stock(self) -> Allee:
        return Allee(r=self.r, T=self.T, k=self.k)

    def candidates(self) -> list[State]:
        r, T, k = self.r, self.T, self.k
        stocks = roots(r / (T * k), -r / T - r / k, r, self.A, -self.c / self.q)
        return [(0, 0), (T, 0), (k, 0), *map(self.balance, stocks)]


@dataclass(frozen=True, kw_only=True)
class SlidingFishery(Market):
    """System (4.4) with T = θn, which makes the growth logistic at rate r(1/θ − 1)."""

    theta: Value = between(SMALLEST, 1, "threshold as a share of the stock", 0.5)

    outcomes: ClassVar = {
        "10": "fishing does not pay, and the fleet leaves",
        "11": "stock and fleet settle at one steady fishery",
        "10 11": "the start decides between a fishery and no fleet",
        "11 11": "the start decides between a depleted and a plentiful fishery",
    }
    _always_settles: ClassVar = True  # runs are bounded, and Dulac's 1/(nE) rules out a cycle

    def constraints(self) -> dict[str, Value]:
        return {"theta must be below 1, or the stock cannot grow": self.theta < 1}

    @cached_property
    def stock(self) -> Logistic:
        return Logistic(r=self.r * (1 / self.theta - 1), k=self.k)

    def candidates(self) -> list[State]:
        rate = self.stock.r
        stocks = roots(rate / self.k, -rate, self.A, -self.c / self.q)
        return [(0, 0), (self.k, 0), *map(self.balance, stocks)]


def dimensionless(rho: Value, gamma: Value, kappa: Value) -> SlidingFishery:
    """System (4.29), which is the case T = n/2 with q = A = 1."""
    return SlidingFishery(r=rho, c=gamma, k=kappa, theta=0.5)


@dataclass(frozen=True)
class PriceDynamics(Complete):
    """System (3.12): a fishery whose price p takes time to find the market's level."""

    fishery: Market
    alpha: Value = positive("speed at which the price adjusts")

    state: ClassVar = {"n": "stock", "E": "effort", "p": "price"}

    def rhs(self, n: Value, E: Value, p: Value) -> State:
        return *self.fishery.at_price(n, E, p), self.alpha * p * (self.fishery.price(n, E) - p)

    @taken_from([0], by=[1])
    def catch(self, n: Value, E: Value, p: Value) -> Value:
        """The whole fleet's catch per unit of time, qnE."""
        return self.fishery.catch(n, E)

    @invested_in([1], speed="fishery.beta")
    def profit(self, n: Value, E: Value, p: Value) -> Value:
        """The whole fleet's revenue less its cost per unit of time, at the present price p."""
        return E * self.fishery._margin(n, p)

    @fast_equilibrium(alpha=LARGEST)
    def spread(self, n: Value, E: Value) -> State:
        return n, E, self.fishery.price(n, E)

    def totals(self, n: Value, E: Value, p: Value) -> State:
        return n, E

    @slow_equations
    def aggregated(self) -> Market:
        return self.fishery
