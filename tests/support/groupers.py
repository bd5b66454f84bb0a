"""The groupers' model typed out again from the papers' matrices, with no quadratic in it."""

from functools import cached_property
from itertools import pairwise

import numpy as np

AGES = 0, 1, 5, 12, 50
HALVINGS = 36


class Reefs:
    """A figure's values, any of which may be arrays. Equilibria come from a search."""

    def __init__(self, values, cutoff, **changes):
        names = {"t23": "t32", "t34": "t43"}
        given = {"p3": 1, "p4": 1} | {names.get(name, name): x for name, x in values.items()}
        self.given, self.cutoff = given | changes, cutoff
        vars(self).update(self.given)
        rates = self.k1, self.t32, self.t43, self.p3, self.p4
        self.zero = np.zeros(np.broadcast_shapes(*map(np.shape, rates)))

    def but(self, **changes):
        return Reefs(self.given, self.cutoff, **changes)

    def fished(self, n):
        """P L N."""
        alive = 1 - self.mortality
        births = self.f * self.C * n[3] / (1 + self.C * n[3]) * n[2]
        return [
            self.p1 * (self.t11 * n[0] + births),
            self.p2 * ((alive - self.t11) * n[0] + (alive - self.t32) * n[1]),
            self.p3 * (self.t32 * n[1] + (alive - self.t43) * n[2]),
            self.p4 * (self.t43 * n[2] + alive * n[3]),
        ]

    def smooth_year(self, n):
        a, b, c, d = self.fished(n)
        return np.array([self.k1 * a, (1 - (c + d) / self.T) * b, self.k3 * c, self.k4 * d])

    def is_cut(self, n):
        return self.cutoff & (n[1] + n[2] + n[3] > self.T)

    def year(self, n):
        after = self.smooth_year(n)
        after[1] *= ~self.is_cut(n)
        return after

    def run(self, n, years):
        states = [np.array(n, float)]
        for _ in range(years):
            states.append(self.year(states[-1]))
        return np.moveaxis(states, 0, -1)

    def balanced(self, n2):
        """Each other class is linear in itself, so two trials give the number that rests."""
        n = np.array([self.zero * n2, self.zero + n2, self.zero * n2, self.zero * n2])
        for i in (2, 3, 0):
            inflow = self.smooth_year(n)[i]
            n[i] = n2
            n[i] = inflow / (1 - (self.smooth_year(n)[i] - inflow) / n2)
        return n

    def replacement(self, n2):
        return self.smooth_year(self.balanced(n2))[1] / n2

    @cached_property
    def roots(self):
        """The balanced populations on each side of the hump that replace themselves, or NaN."""
        ends = [self.zero + np.log(self.T) + x for x in (-40, 25)]
        low, high = ends
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            here, beyond = (self.replacement(np.exp(middle + step)) for step in (0, 1e-5))
            rises = beyond >= here - 1e-14
            low, high = np.where(rises, middle, low), np.where(rises, high, middle)
        exists, found = self.replacement(np.exp(low)) > 1 - 1e-11, []
        for outer in ends:
            inner = low
            for _ in range(HALVINGS):
                middle = (inner + outer) / 2
                grows = self.replacement(np.exp(middle)) > 1
                inner, outer = np.where(grows, middle, inner), np.where(grows, outer, middle)
            found.append(np.where(exists, self.balanced(np.exp(inner)), np.nan))
        return found

    def radius(self, n):
        """The largest size of an eigenvalue, by complex steps."""
        n = np.nan_to_num(n, nan=1)
        steps = np.eye(4).reshape(4, 4, *[1] * self.zero.ndim) * n * 1e-20j
        slopes = np.array([self.smooth_year(n + step).imag / n for step in steps]) * 1e20
        return abs(np.linalg.eigvals(np.moveaxis(slopes, (0, 1), (-1, -2)))).max(-1)

    def steady(self):
        """The larger equilibrium, or NaN if it is missing or unstable."""
        n = self.roots[1]
        return np.where(self.is_cut(n) | (self.radius(n) > 1 + 1e-4), np.nan, n)

    def late(self, years=4000):
        """The second half of a run from beside the larger root, or NaN unless it swings."""
        root = self.roots[1]
        years = years if (np.isnan(self.steady()) & np.isfinite(root)).any() else 2
        with np.errstate(all="ignore"):
            run = self.run(0.99 * root, years)
        late = run[..., years // 2 :]
        lasts = (
            np.isnan(self.steady()[0])
            & (run >= 0).all((0, -1))
            & (late[2].max(-1) > 1e-6 * root[2])
        )
        return np.where(lasts[..., None], late, np.nan)

    def length(self, age):
        return self.L_inf * (1 - np.exp(-self.k * (np.asarray(age) - self.t0)))

    def mean_and_median(self, n, of):
        """Of some function of age, over juveniles and adults, from 1000 ages in each class."""
        through = (np.arange(1000) + 0.5) / 1000
        means = [of(young + through * (old - young)).mean() for young, old in pairwise(AGES[1:])]
        below = np.cumsum([0 * n[0], *n[1:]], 0) / n[1:].sum(0)
        middle = np.apply_along_axis(lambda x: np.interp(0.5, x, AGES[1:]), 0, below)
        return np.tensordot(means, n[1:], 1) / n[1:].sum(0), of(middle)

    def exploitation(self, n):
        """E, which may fall outside 0 to 1. Lengths fall short of L∞ as exp(−k × age)."""
        mean, median = self.mean_and_median(n, lambda age: np.exp(-self.k * age))
        return np.where(np.isnan(n[0]), np.nan, self.mortality * (median / mean - 1) / self.k)
