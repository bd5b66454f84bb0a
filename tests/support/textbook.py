"""Models with known answers, written as a reader might write them: with no closed forms."""

import math
from dataclasses import dataclass, make_dataclass
from typing import ClassVar

import numpy as np

from halieutics.models import Flow, Map, StockEffort, non_negative, positive


def model(base, names, rule, **values):
    """A flow or a map from a function of the model and its state, with plain parameters."""
    body = {"state": dict.fromkeys(names, "size"), "rhs" if base is Flow else "step": rule}
    fields = [(name, float, value) for name, value in values.items()]
    return make_dataclass("Sketch", fields, bases=(base,), namespace=body, frozen=True)()


def in_units(original, time=1.0, stock=1.0):
    """The same equations without their closed forms, and with each variable × its ``stock``."""
    base, units = Map if isinstance(original, Map) else Flow, stock + np.zeros(len(original.state))

    def rule(_, *state):
        state = [x / unit for x, unit in zip(state, units, strict=True)]
        moved = original.step(*state) if base is Map else [x / time for x in original.rhs(*state)]
        return [x * unit for x, unit in zip(moved, units, strict=True)]

    return model(base, original.state, rule)


@dataclass(frozen=True)
class Rosenzweig(Flow):
    """Rosenzweig and MacArthur: x* = d/(1 − d), a crossing at K = x*, a Hopf point at 1 + 2x*."""

    K: float = positive("carrying capacity", 2)
    d: float = positive("death rate of the predator", 0.5)
    state: ClassVar = {"x": "prey", "y": "predator"}

    def rhs(self, x, y):
        eaten = x * y / (1 + x)
        return x * (1 - x / self.K) - eaten, eaten - self.d * y


@dataclass(frozen=True)
class Ricker(Map):
    """The equilibrium 1 flips at r = 2."""

    r: float = non_negative("growth rate", 1.5)
    state: ClassVar = {"n": "stock"}

    def step(self, n):
        return (n * np.exp(self.r * (1 - n)),)


class PlainRicker(Ricker):
    def step(self, n):
        return (n * math.exp(self.r * (1 - n)),)


def _lorenz(m, x, y, z):
    x, y, z = x - 50, y - 50, z - 5
    return 10 * (y - x), x * (m.rho - z) - y, x * y - 8 / 3 * z


def _rings(m, x, y):
    x, y = x - 3, y - 3
    growth = m.mu + m.a * (x * x + y * y) - m.b * (x * x + y * y) ** 2
    return growth * x - 2 * y, growth * y + 2 * x


#: r′ = r(μ + a r² − b r⁴) about (3, 3), with period π.
RINGS = model(Flow, "xy", _rings, mu=0.25, a=-1.0, b=0.0)
#: Moved so that it stays positive. A subcritical Hopf point at ρ = 470/19.
LORENZ = model(Flow, "xyz", _lorenz, rho=28.0)
#: The equilibrium (1, b) has a supercritical Hopf point at b = 2.
BRUSSELATOR = model(
    Flow, "xy", lambda m, x, y: (1 - (m.b + 1) * x + x * x * y, m.b * x - x * x * y), b=1.0
)
VOLTERRA = model(Flow, "xy", lambda m, x, y: (x * (m.a - y), y * (x - 1)), a=1.0)
BUDWORM = model(Flow, "x", lambda m, x: (m.r * x * (1 - x / 10) - x**2 / (1 + x**2),), r=0.2)
LOGISTIC = model(Map, "x", lambda m, x: (m.r * x * (1 - x),), r=2.5)
#: The delayed logistic map has a torus point at r = 2.
DELAYED = model(Map, "xy", lambda m, x, y: (m.r * x * (1 - y), x), r=1.5)
#: It dies out, and 1 − exp(−5u) is then all rounding.
DYING = model(
    Flow,
    "uv",
    lambda m, u, v: (3 * u * (1 - u) - u * v - 0.9 * (1 - np.exp(-5 * u)), v * (3 * u - 1)),
)
#: Fished only above 0.4. If F > 0.6, the stock is held there.
THRESHOLD = model(Flow, "u", lambda m, u: (u * (1 - u) - (m.F * u if u > 0.4 else 0),), F=0.9)
#: Fished in the first month of each year, by a clock.
MONTH = model(
    Flow, "Bt", lambda m, B, t: (B * (0.4 * (1 - B) - 2.4 * (t - np.floor(t) < 1 / 12)), 1)
)


@dataclass(frozen=True)
class Saturating(StockEffort):
    h: float = positive("saturation of the catch", 3)

    def rhs(self, x, E):
        fished = x / (1 + self.h * x)
        return self.r * x * (1 - x / self.K) - self.q * E * fished, E * (self.p * fished - self.c)
