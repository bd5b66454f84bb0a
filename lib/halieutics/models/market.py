"""Fisheries in which the price falls as the catch rises (the thesis on the Allee effect)."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from .algebra import roots
from .base import Complete, Flow, State
from .checks import fast_equilibrium, slow_equations
from .fleets import invested_in, taken_from
from .growth import Allee, Logistic, Stock
from .inheritance import for_any
from .parameters import LARGEST, SMALLEST, ParameterError, Value, between, positive

CUSP_LEAVES = 2 / 9  # at a smaller A/rk the cusp of a fixed threshold has a negative effort
EDGE = 1e-9  # of k: special points are sought at thresholds this near to 0 and to k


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

    def turning_stocks(self) -> tuple[Value, Value]:
        """The stocks at the hump and the dip of the cost curve, or NaN where one is not above T."""
        r, T, k = self.r, self.T, self.k
        _, hump, dip = roots(4 * r / (T * k), -3 * r / T - 3 * r / k, 2 * r, self.A)
        return np.where(hump > T, hump, np.nan)[()], np.where(dip > T, dip, np.nan)[()]

    def neutral_stock(self) -> Value:
        """The one steady stock with a zero trace: a Hopf point, if the cost curve rises there."""
        b, T, width = self.beta * self.q, self.T, self.k - self.T
        return T + roots(b, b * (T - width), -b * T * width - 2, width)[1]

    def lowest_stable_cost(self) -> Value:
        """The cost above which, up to qAk, some fishery is stable. It is 0 if any cost will do.

        >>> from halieutics.models import AlleeFishery
        >>> AlleeFishery(r=1, k=1, T=[0.1, 0.15, 0.4], c=1).lowest_stable_cost().round(4).tolist()
        [0.0, 0.1564, 0.5701]
        """
        neutral = self.neutral_stock()
        dip = np.fmax(self.turning_stocks()[1], neutral)
        return np.minimum(self.break_even(neutral), self.break_even(dip)).clip(0)

    def highest_fold(self) -> Self:
        """This fishery at the highest threshold T that has a fold, and at that fold's cost c."""
        if self.shape:
            raise ParameterError("the map's points are found for one model, and not for an array")
        k, market = self.k, self.A / (self.r * self.k)
        if market > CUSP_LEAVES:
            x = roots(6, -8, 3 - 6 * market, 3 * market)[1]  # n/k, where c′ = c″ = 0
            top = self.but(T=k * x * x * (3 - 4 * x) / (market + 2 * x - 3 * x * x))
            return top.but(c=top.break_even(k * x))
        T = k * (1 + np.sqrt(1 - 4 * market)) / 2  # where the dip has no fleet left
        return self.but(T=T, c=self.q * self.A * T)

    def special_points(self) -> dict[str, list[Self]]:
        """This fishery at the T and c of each "cusp", "Bogdanov-Takens" point and "Bautin" point.

        At the second kind the Hopf points begin, and at the third their cycle changes stability.
        """
        from scipy.optimize import brentq

        top, grid = self.highest_fold(), self.k / (1 + np.geomspace(1 / EDGE, EDGE, 1000))
        grid = grid[grid > SMALLEST]

        def zeros(which: int) -> list[Self]:
            def test(T: Value) -> Value:
                return self.but(T=T)._at_zero_trace()[which]

            found = []
            for i in np.flatnonzero(np.diff(test(grid) > 0)):
                there = self.but(T=brentq(test, *grid[i : i + 2], xtol=1e-30))
                if (cost := there.break_even(there.neutral_stock())) > 0:
                    found.append(there.but(c=cost))
            return found

        bautin: list[Self] = zeros(1)
        return {
            "cusp": [top] * bool(self.A / (self.r * self.k) > CUSP_LEAVES),
            "Bogdanov-Takens": zeros(0),
            "Bautin": [x for x in bautin if x._at_zero_trace()[0] > 0],
        }

    def _at_zero_trace(self) -> tuple[Value, Value]:
        """The determinant, and minus the first Lyapunov coefficient, but for positive factors."""
        n = self.neutral_stock()
        g, P = self.stock.growth(n), self.beta * self.q * self.A * n
        a, h = self.beta * self.q * n * n * g, -self.r * n * n / (self.T * self.k)  # ng′, n²g″/2
        cubic = g * (a - 2 * h) * (P - a) + a * P * (2 * a + h)
        return g * (P - 2 * a) - a * a, cubic - a * (2 * a * a + 3 * a * h + 2 * h * h)

    def loop_cost(self) -> Value:
        """The cost below which a few boats take a full sea to collapse: a heteroclinic loop.

        It is NaN up to the threshold of ``highest_fold``, where there may be no such loop.

        >>> from halieutics.models import AlleeFishery
        >>> AlleeFishery(r=1, k=1, T=[0.1, 0.4], c=1).loop_cost().round(6).tolist()
        [nan, 0.56976]
        """
        from .heteroclinic import loop_cost

        hopf = np.where(np.isnan(self.turning_stocks()[1]), self.neutral_stock(), np.nan)
        each = np.broadcast(self.r, self.k, self.q, self.A, self.beta, self.T, hopf)
        costs = [loop_cost(*np.array(x).tolist()) if np.isfinite(x[-1]) else np.nan for x in each]
        return np.reshape(costs, each.shape)[()]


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

    def turning_stocks(self) -> tuple[Value, Value]:
        """The stocks at the hump and the dip of the cost curve, or NaN if it only rises."""
        hump, dip = roots(3 * self.stock.r / self.k, -2 * self.stock.r, self.A)
        return hump, dip


def dimensionless(rho: Value, gamma: Value, kappa: Value) -> SlidingFishery:
    """System (4.29), which is the case T = n/2 with q = A = 1."""
    return SlidingFishery(r=rho, c=gamma, k=kappa, theta=0.5)


@dataclass(frozen=True)
class PriceDynamics(Complete):
    """System (3.12): a fishery whose price p takes time to find the market's level."""

    fishery: Market
    alpha: Value = positive("speed at which the price adjusts")

    state: ClassVar = {"n": "stock", "E": "effort", "p": "price"}

    def constraints(self) -> dict[str, Value]:
        rule = "the fishery must be a Market that keeps its rhs, since only its at_price is used"
        return {rule: getattr(type(self.fishery), "rhs", None) is Market.rhs}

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
