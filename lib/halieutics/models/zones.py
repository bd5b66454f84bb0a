"""A stock and a fleet that both move between two zones (Mchich, Auger & Raïssi)."""

from dataclasses import dataclass
from typing import ClassVar

from .base import Complete, Flow, State, two_speeds
from .checks import fast_equilibrium, slow_equations
from .fleets import invested_in, taken_from
from .parameters import Value, between, non_negative, positive


@dataclass(frozen=True)
class StockEffort(Flow):
    """A logistic stock x fished by an open-access fleet E (eq. 4.3).

    >>> from halieutics.models import StockEffort
    >>> StockEffort(r=0.5, K=1, q=1, p=0.4, c=0.2).rhs(x=0.5, E=0.25)
    (0.0, 0.0)
    """

    r: Value = positive("intrinsic growth rate")
    K: Value = positive("carrying capacity")
    q: Value = positive("catchability")
    p: Value = positive("revenue per unit of stock and effort")
    c: Value = positive("cost per unit of effort")

    state: ClassVar = {"x": "stock", "E": "effort"}
    outcomes: ClassVar = {
        "11": "fishing pays, and stock and fleet settle together",
        "10": "fishing does not pay, and the fleet leaves",
    }
    _always_settles: ClassVar = True  # runs are bounded, and Dulac's 1/(xE) rules out a cycle

    def rhs(self, x: Value, E: Value) -> State:
        catch, profit = self._fishing(x, E)
        growth = self.r * x * (1 - x / self.K)
        return growth - catch, profit

    def _fishing(self, x: Value, E: Value) -> State:
        return self.q * E * x, E * (self.p * x - self.c)

    @taken_from([0], by=[1])
    def catch(self, x: Value, E: Value) -> Value:
        """The whole fleet's catch per unit of time, qEx."""
        return self._fishing(x, E)[0]

    @invested_in([1])
    def profit(self, x: Value, E: Value) -> Value:
        """The whole fleet's revenue less its cost per unit of time, E(px − c): the rent."""
        return self._fishing(x, E)[1]

    def candidates(self) -> list[State]:
        x = self.c / self.p
        return [(0, 0), (self.K, 0), (x, self.r / self.q * (1 - x / self.K))]


@dataclass(frozen=True)
class TwoZones(Complete):
    """Stocks x1, x2 and efforts E1, E2 that move fast and grow slowly (eq. 2.8, in slow time)."""

    r1: Value = positive("growth rate in zone 1")
    r2: Value = positive("growth rate in zone 2")
    K1: Value = positive("carrying capacity of zone 1")
    K2: Value = positive("carrying capacity of zone 2")
    k: Value = positive("rate at which fish move to zone 1")
    k_prime: Value = positive("rate at which fish move to zone 2")
    m: Value = non_negative("rate at which boats move to zone 1")
    m_prime: Value = non_negative("rate at which boats move to zone 2")
    p1: Value = positive("price of the catch in zone 1")
    p2: Value = positive("price of the catch in zone 2")
    c1: Value = positive("cost per unit of effort in zone 1")
    c2: Value = positive("cost per unit of effort in zone 2")
    epsilon: Value = between(1e-9, 1, "ratio of slow to fast rates", 0.01)
    q1: Value = positive("catchability in zone 1", 1)
    q2: Value = positive("catchability in zone 2", 1)

    state: ClassVar = {
        "x1": "stock in zone 1",
        "x2": "stock in zone 2",
        "E1": "effort in zone 1",
        "E2": "effort in zone 2",
    }

    def constraints(self) -> dict[str, Value]:
        return {"m and m_prime cannot both be 0: the boats must move": self.m + self.m_prime > 0}

    def fast(self, x1: Value, x2: Value, E1: Value, E2: Value) -> State:
        """Movement between the zones."""
        fish = self.k * x2 - self.k_prime * x1
        boats = self.m * E2 - self.m_prime * E1
        return fish, -fish, boats, -boats

    def slow(self, x1: Value, x2: Value, E1: Value, E2: Value) -> State:
        """Growth, catch and investment within each zone."""
        catch1, catch2, profit1, profit2 = self._fishing(x1, x2, E1, E2)
        return (
            self.r1 * x1 * (1 - x1 / self.K1) - catch1,
            self.r2 * x2 * (1 - x2 / self.K2) - catch2,
            profit1,
            profit2,
        )

    def _fishing(self, x1: Value, x2: Value, E1: Value, E2: Value) -> State:
        return (
            self.q1 * E1 * x1,
            self.q2 * E2 * x2,
            E1 * (self.p1 * self.q1 * x1 - self.c1),
            E2 * (self.p2 * self.q2 * x2 - self.c2),
        )

    @taken_from([0, 1], by=[2, 3])
    def catch(self, x1: Value, x2: Value, E1: Value, E2: Value) -> Value:
        """The catch of both zones together, per unit of time."""
        return sum(self._fishing(x1, x2, E1, E2)[:2])

    @invested_in([2, 3])
    def profit(self, x1: Value, x2: Value, E1: Value, E2: Value) -> Value:
        """The revenue less the cost of both zones together, per unit of time: the rent."""
        return sum(self._fishing(x1, x2, E1, E2)[2:])

    def rhs(self, x1: Value, x2: Value, E1: Value, E2: Value) -> State:
        return two_speeds(self.fast(x1, x2, E1, E2), self.slow(x1, x2, E1, E2), self.epsilon)

    @fast_equilibrium(epsilon=1e-9)
    def spread(self, x: Value, E: Value) -> State:
        fish, boats = x / (self.k + self.k_prime), E / (self.m + self.m_prime)
        return self.k * fish, self.k_prime * fish, self.m * boats, self.m_prime * boats

    def totals(self, x1: Value, x2: Value, E1: Value, E2: Value) -> State:
        return x1 + x2, E1 + E2

    @slow_equations
    def aggregated(self) -> StockEffort:
        """Eqs. (4.4) and (4.5), with the catchability that the derivation gives."""
        nu1, nu2, eta1, eta2 = self.spread(1, 1)
        r = self.r1 * nu1 + self.r2 * nu2
        catch1, catch2 = self.q1 * eta1 * nu1, self.q2 * eta2 * nu2
        return StockEffort(
            r=r,
            K=r / (self.r1 * nu1**2 / self.K1 + self.r2 * nu2**2 / self.K2),
            q=catch1 + catch2,
            p=self.p1 * catch1 + self.p2 * catch2,
            c=self.c1 * eta1 + self.c2 * eta2,
        )

    def first_profits(self) -> State:
        """What the first boat would earn in each zone, from the unfished stock."""
        x1, x2, _, _ = self.spread(self.aggregated().K, 0)
        return self._fishing(x1, x2, 1, 1)[2:]


#: The parameters of the paper's Figs. 3 to 5, by figure number.
ZONES_FIGURES = {
    3: StockEffort(r=0.5, K=1, q=1, p=0.21, c=0.2),
    4: StockEffort(r=0.5, K=1, q=1, p=0.4, c=0.2),
    5: StockEffort(r=0.5, K=1, q=1, p=0.3, c=0.4),
}
