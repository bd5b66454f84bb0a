"""Two fished competitors, the thiof (1) and the octopus (2) (Nguyen-Phuong et al., 2016)."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from .algebra import roots
from .base import Complete, Flow, State, two_speeds
from .checks import fast_equilibrium, slow_equations
from .inheritance import for_any
from .parameters import Array, ParameterError, Value, between, is_symbolic, non_negative, positive


class Indices(NamedTuple):
    """Species i is over-exploited if Oᵢ > 0, and can invade the other if Iᵢ > 0."""

    O1: Value
    O2: Value
    I1: Value
    I2: Value


@dataclass(frozen=True, kw_only=True)
class Competition(Flow):
    """Model 1: Lotka–Volterra competition under a constant effort (eq. 2.1)."""

    r1: Value = positive("growth rate of the thiof")
    r2: Value = positive("growth rate of the octopus")
    K1: Value = positive("carrying capacity of the thiof")
    K2: Value = positive("carrying capacity of the octopus")
    a12: Value = positive("effect of the octopus on the thiof")
    a21: Value = positive("effect of the thiof on the octopus")
    q1: Value = non_negative("catchability of the thiof")
    q2: Value = non_negative("catchability of the octopus")
    E: Value = non_negative("fishing effort")

    state: ClassVar = {"n1": "thiof", "n2": "octopus"}
    outcomes: ClassVar = {
        "10": "the thiof wins from every start",
        "01 10": "the start decides which species wins",
        "01": "the octopus wins from every start",
        "11": "the two species coexist at a steady state",
        "": "the two species cycle for ever",
        "00": "both species die out",
    }
    _always_settles: ClassVar = True  # runs are bounded, and Dulac's 1/(n1 n2) rules out a cycle

    def ground(self, n1: Value, n2: Value) -> State:
        """Growth, competition and catch of the animals on the fishing ground."""
        return (
            self.r1 * n1 * (1 - n1 / self.K1 - self.a12 * n2 / self.K1) - self.q1 * n1 * self.E,
            self.r2 * n2 * (1 - n2 / self.K2 - self.a21 * n1 / self.K2) - self.q2 * n2 * self.E,
        )

    def rhs(self, n1: Value, n2: Value) -> State:
        return self.ground(n1, n2)

    def candidates(self) -> list[State]:
        O1, O2, _, _ = self.indices()
        alone1, alone2 = -self.K1 * O1 / self.r1, -self.K2 * O2 / self.r2
        (n1,) = roots(1 - self.a12 * self.a21, self.a12 * alone2 - alone1)
        return [(0, 0), (alone1, 0), (0, alone2), (n1, alone2 - self.a21 * n1)]

    def indices(self) -> Indices:
        """The paper's over-exploitation and invasion indices."""
        return self._indices(self.q1 * self.E - self.r1, self.q2 * self.E - self.r2, 1, 1)

    def _indices(self, O1: Value, O2: Value, share1: Value, share2: Value) -> Indices:
        loss1, loss2 = O1 / (self.r1 * share1), O2 / (self.r2 * share2)
        ratio = self.K2 / self.K1
        return Indices(O1, O2, loss2 * self.a12 * ratio - loss1, loss1 - loss2 * ratio / self.a21)


@dataclass(frozen=True, kw_only=True)
class Refuge(Competition):
    """Models 2 and 3, aggregated (eq. 2.11). Model 2 has α = 0, and writes m̄ for α₀."""

    d1: Value = non_negative("death rate of the thiof in its refuge")
    d2: Value = non_negative("death rate of the octopus in its refuge")
    k: Value = positive("rate at which the thiof leaves its refuge")
    k_bar: Value = non_negative("rate at which the thiof hides")
    m: Value = positive("rate at which the octopus leaves its refuge")
    alpha: Value = non_negative("extra hiding by the octopus per thiof", 0)
    alpha0: Value = non_negative("rate at which the octopus hides when no thiof is near", 0)

    # A cycle needs an equilibrium with both species inside it, and that one must not be a saddle.
    # So model 1's words hold here too, but for steady coexistence, which a cycle may surround.
    outcomes: ClassVar = Competition.outcomes | {
        "11": "the two species can coexist at a steady state"
    }
    outcomes_without_cycles: ClassVar = {"11": Competition.outcomes["11"]}
    _always_settles: ClassVar = False

    ground = Competition.ground  # outside the refuges, model 1 still holds

    @property
    def nu1(self) -> Value:
        """The share of the thiof that is on the fishing ground."""
        return self.k / (self.k + self.k_bar)

    def H(self, n1: Value) -> Value:
        """The share of the octopus that is on the fishing ground is m/H (eq. 2.9)."""
        return self.alpha * self.nu1 * n1 + self.alpha0 + self.m

    def coefficients(self) -> State:
        """A, B, C, M, N and P of eq. (2.11)."""
        nu1, m = self.nu1, self.m
        return (
            (self.r1 - self.q1 * self.E) * nu1 - self.d1 * (1 - nu1),
            self.r1 * nu1**2 / self.K1,
            self.r1 * self.a12 * nu1 * m / self.K1,
            (self.r2 - self.q2 * self.E) * m - self.d2 * self.alpha0,
            self.d2 * self.alpha * nu1 + self.r2 * self.a21 * m * nu1 / self.K2,
            self.r2 * m**2 / self.K2,
        )

    def rhs(self, n1: Value, n2: Value) -> State:
        A, B, C, M, N, P = self.coefficients()
        scaled = n2 / self.H(n1)
        return n1 * (A - B * n1 - C * scaled), scaled * (M - N * n1 - P * scaled)

    @for_any("coefficients", "H", "nu1")
    def candidates(self) -> list[State]:
        A, B, C, M, N, P = self.coefficients()
        (n1,) = roots(P * B - N * C, M * C - P * A)
        return [(0, 0), (A / B, 0), (0, M * self.H(0) / P), (n1, (A - B * n1) * self.H(n1) / C)]

    @for_any("coefficients", "H", "nu1")
    def indices(self) -> Indices:
        """The indices of model 3, which the paper marks with a tilde."""
        A, B, C, M, N, P = self.coefficients()
        return Indices(-A, -M, P * A - M * C, M * B - N * A)

    def barred_indices(self) -> Indices:
        """The indices of model 2: the same signs as those of model 3, on model 1's scale."""
        if is_symbolic(self.alpha) or np.any(self.alpha):
            raise ParameterError("the barred indices belong to model 2, which has alpha = 0")
        O1, O2, _, _ = self.indices()
        return self._indices(O1, O2 / self.H(0), self.nu1, self.m / self.H(0))

    def _trace(self) -> Value:
        """The Jacobian's trace at the equilibrium with both species, times H·(PB − NC)²."""
        _, B, C, _, N, P = self.coefficients()
        _, _, I1, I2 = self.indices()
        fear, D = self.alpha * self.nu1 * I1, P * B - N * C
        return C * fear * I2 - B * I1 * (fear + self.H(0) * D) - P * I2 * D

    def cycles(self) -> Value:
        """Whether each species can invade and their equilibrium repels, so that neither settles."""
        O1, O2, I1, I2 = self.indices()
        return (O1 < 0) & (O2 < 0) & (I1 > 0) & (I2 > 0) & (self._trace() > 0)

    def thresholds(self, name: str, largest: float) -> Array:
        """The values of E, a death rate or a rate of hiding at which the outcome may change.

        The array rises from 0 to ``largest``, and the outcome is the same all through each step.
        It holds every zero of an index, and of the trace at the equilibrium with both species.
        """
        if name not in (names := ("E", "d1", "d2", "alpha", "alpha0")):
            raise ParameterError(f"thresholds are found in {', '.join(names)}, and not in {name}")
        # Each is at most a quadratic in any one of these, so three values fix it.
        three = self.but(**{name: largest * np.array([0, 0.5, 1])})
        first, middle, last = np.transpose(np.broadcast_arrays(*three.indices(), three._trace()))
        bend = 2 * (first - 2 * middle + last)
        shares = np.ravel(roots(bend, last - first - bend, first))
        return np.union1d([0, largest], largest * shares[(shares > 0) & (shares < 1)])


@dataclass(frozen=True)
class CompleteRefuge(Complete):
    """Models 2 and 3 with fishing ground F and refuge R apart (eqs. 2.3 and 2.7, in slow time)."""

    species: Refuge
    epsilon: Value = between(1e-9, 1, "ratio of slow to fast rates", 0.01)

    state: ClassVar = {
        "n1F": "thiof on the fishing ground",
        "n1R": "thiof in the refuge",
        "n2F": "octopus on the fishing ground",
        "n2R": "octopus in the refuge",
    }

    def fast(self, n1F: Value, n1R: Value, n2F: Value, n2R: Value) -> State:
        """Movement in and out of the refuges."""
        s = self.species
        thiof = s.k * n1R - s.k_bar * n1F
        octopus = s.m * n2R - (s.alpha * n1F + s.alpha0) * n2F
        return thiof, -thiof, octopus, -octopus

    def slow(self, n1F: Value, n1R: Value, n2F: Value, n2R: Value) -> State:
        """Model 1 on the fishing ground, and starvation in the refuge."""
        thiof, octopus = self.species.ground(n1F, n2F)
        return thiof, -self.species.d1 * n1R, octopus, -self.species.d2 * n2R

    def rhs(self, n1F: Value, n1R: Value, n2F: Value, n2R: Value) -> State:
        state = n1F, n1R, n2F, n2R
        return two_speeds(self.fast(*state), self.slow(*state), self.epsilon)

    @fast_equilibrium(epsilon=1e-9)
    def spread(self, n1: Value, n2: Value) -> State:
        nu1, mu1 = self.species.nu1, self.species.m / self.species.H(n1)
        return nu1 * n1, (1 - nu1) * n1, mu1 * n2, (1 - mu1) * n2

    def totals(self, n1F: Value, n1R: Value, n2F: Value, n2R: Value) -> State:
        return n1F + n1R, n2F + n2R

    @slow_equations
    def aggregated(self) -> Refuge:
        return self.species


_SHARED = {"K1": 100, "K2": 100, "a12": 0.8, "a21": 2.2, "q1": 0.6, "q2": 0.3, "E": 0.9}
_REFUGE = {**_SHARED, "r1": 0.9, "d1": 0.2, "d2": 0.4, "k": 5, "k_bar": 7, "m": 6}

#: The parameters of the paper's Figs. 1, 2 and 4, by model number.
COMPETITION_MODELS = {
    1: Competition(r1=0.7, r2=1.3, **_SHARED),
    2: Refuge(r2=0.7, alpha0=0.2, **_REFUGE),
    3: Refuge(r2=1.3, alpha=1, alpha0=2, **_REFUGE),
}
