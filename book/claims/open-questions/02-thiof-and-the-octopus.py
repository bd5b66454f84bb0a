# %% [markdown]
# ### The thiof and the octopus

# %%
from bisect import bisect_left
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.optimize import brentq

from halieutics import analysis, models
from halieutics.analysis import simulate
from halieutics.analysis.symbolic import equations, formula, same, symbolic

from lesson import OpenAccess, access, chapter, closure, lost_sea, season, thiof


# %%
class Glutted(OpenAccess):
    def rhs(self, n1, n2, E):
        """The price halves at a catch of 10."""
        dn1, dn2, _ = super().rhs(n1, n2, E)
        landed = self.landings(n1, n2)
        profit = self.earnings(*landed) / (1 + sum(landed) * E / 10) - self.c
        return dn1, dn2, self.beta * E * profit


class Unaggregated(OpenAccess):
    state: ClassVar = models.CompleteRefuge.state | {"E": "effort"}

    @cached_property
    def complete(self):
        return models.CompleteRefuge(self.sea, epsilon=0.01)

    def rhs(self, n1F, n1R, n2F, n2R, E):
        thiof, octopus = self.sea.q1 * n1F, self.sea.q2 * n2F
        d1F, d1R, d2F, d2R = self.complete.rhs(n1F, n1R, n2F, n2R)
        profit = self.earnings(thiof, octopus) - self.c
        return d1F - thiof * E, d1R, d2F - octopus * E, d2R, self.beta * E * profit


def invades(model, start, variable=1):
    """Whether the octopus still gains, once the thiof and the fleet have settled."""
    before, after = simulate(model, start, 200, 5, 1e-7).y[variable, ..., -2:].T
    return (after > before).T


effort = brentq(lambda E: access.sea.but(E=E).indices().I2, 0, 1)
n1, _ = access.sea.but(E=effort).candidates()[1]
share, sides = n1 / access.unfished, np.array([0.98, 1.02])
glutted = share / (1 + access.landings(n1, 0)[0] * effort / 10)
start = n1, 1e-6, effort
prices, speeds = np.meshgrid([0, 1, 4], [0.3, 1, 5])
fleets = access.but(c=share * sides[:, None], p=prices.ravel(), beta=speeds.ravel())
five = [Unaggregated(access.sea, c) for c in share * sides]
spread = *five[0].complete.spread(*start[:2]), effort
# The owner's best effort, for the thiof alone.
efforts = np.linspace(0, 1, 10_001)
stocks, _ = access.sea.but(E=efforts).candidates()[1]
rents = efforts * (access.earnings(*access.landings(stocks, 0)) - access.c)
owned = stocks[rents.argmax()] / access.unfished
# One who discounts keeps the share s at which g(1 − 2s) + gc(1 − s)/(s − c) is the rate of
# discount, where g is the growth rate of rare thiof (Clark's golden rule). Solve that for c.
g = -access.sea.indices().O1
excess = 0.05 / g - (1 - 2 * share)
impatient = share * excess / (1 - share + excess)
chapter.result(
    "open-access",
    title="Cheap open access lets the octopus in",
    says="""In the thiof paper's model 2, with its values, a rare octopus invades the steady
        open-access fishery for thiof if a boat costs under half of what the first boat earns.""",
    found=r"""A rare octopus begins to gain at an effort of <effort:.3f>, where the thiof has
        <share:.2%> of its unfished level. Runs at costs 2% either side of that share agree, for
        octopus prices from 0 to 4 and fleet speeds from 0.3 to 5. So do the five equations
        without aggregation, at $\varepsilon = 0.01$. If the price halves at a catch of 10, the
        cost must be below <glutted:.3f>. An owner who takes the largest lasting rent from the
        thiof stays above that share at any cost over <owner:.3f>. One who discounts the future by
        5% a year does so only at costs over <impatient:.2f>.""",
    holds=(invades(fleets, start) == np.c_[sides < 1]).all()
    and [invades(x, spread, 2) for x in five] == [True, False]
    and (invades(Glutted(access.sea, glutted * sides), start) == (sides < 1)).all()
    and np.isclose(owned, (1 + access.c) / 2, atol=1e-4),
    evidence="sample",
    effort=effort,
    share=share,
    glutted=glutted,
    owner=2 * share - 1,
    impatient=impatient,
)

# %%
# Both species are steady along a straight line of efforts. On it, less effort goes with fewer
# thiof and more octopus, and at one price a boat earns the same all along it.
top = brentq(lambda E: access.sea.but(E=E).indices().I2, 0, 1)
efforts = np.linspace(0, top, 201)[1:-1]
n1, n2 = access.sea.but(E=efforts).candidates()[3]
landed = access.landings(n1, n2)
price = np.ptp(landed[0]) / np.ptp(landed[1])


def settles(p, beta):
    """Whether any steady state with both species and a fleet is stable."""
    fishery = access.but(p=p, beta=beta)
    steady = fishery.but(c=fishery.earnings(*landed))
    return analysis.is_stable(steady, np.array([n1, n2, efforts])).any()


def thiof_left(c, p, beta=1):
    """The thiof after 1,000 years, from an unfished sea with a few octopus and boats."""
    start = access.unfished, 1, 0.01
    return simulate(access.but(c=c, p=p, beta=beta), start, 1000, 2, 1e-6).end[0]


speeds = 0.1, 1, 5
kept, cheaper, nearly = thiof_left(0.4, 0), thiof_left(0.4, 0.3), thiof_left(0.5, 0.6)
lost = thiof_left(0.4, 0.4), thiof_left(0.3, 0.1), thiof_left(0.4, 0, beta=0.1)
chapter.result(
    "octopus-price",
    title="The octopus's price, and whether the thiof lasts",
    says="""In the thiof paper's model 2 under open access, with a cost of 0.4 and a fleet's speed
        of 1, the thiof lasts if an octopus fetches 0.3 of its price, and is lost at 0.4.""",
    found="""Each run starts in an unfished sea of thiof, with an octopus density of 1 and an
        effort of 0.01. After 1,000 years the thiof has a density of <cheaper:.0f> at the price 0.3,
        and <kept:.0f> if the octopus is worthless. It is lost at the price 0.1 if the cost is 0.3,
        and at the price 0 if the speed is 0.1. Above a price of <price:.3f>, no steady state with
        both species is stable, at 199 efforts and three speeds from 0.1 to 5. That ceiling is
        approached only as the cost nears a half: at 0.5 the thiof still lasts at the price 0.6.""",
    holds=all(settles(0.95 * price, x) for x in speeds)
    and not any(settles(p, x) for p in (1.01 * price, 1, 4) for x in speeds)
    and max(lost) < 1e-3
    and min(cheaper, nearly) > 40
    and np.isclose(kept, access.c * access.unfished, rtol=1e-3),
    evidence="sample",
    price=price,
    kept=kept,
    cheaper=cheaper,
)

# %%
n1, n2, E = formula("n1, n2, E")
straight = []
for kind in (models.Competition, models.Refuge):
    rates = equations(symbolic(kind))
    rare, common = (rates[0] / n1).subs(n1, 0), (rates[1] / n2).subs(n1, 0)
    straight += [x.diff(a, b) for x in (rare, common) for a in (n2, E) for b in (n2, E)]

# A second shape of season, month by month, and the rate that each shape gives.
wave = {t / 12: {"E": 0.5 + 0.5 * np.sin(np.pi * t / 6)} for t in range(12 * 20)}
shapes = season(0.5, 0.25, 20), wave
measured = [np.diff(np.log(thiof(lost_sea, 1e-6, x, 20)))[-1] for x in shapes]
invasion = analysis.jacobian(lost_sea, lost_sea.steady_states()[2])[0, 0]
chapter.result(
    "season",
    title="A rare thiof under a periodic effort",
    says="""In the thiof paper's three models, while the octopus persists, a rare thiof's mean
        rate of growth under a periodic effort is the same as under the mean of that effort.""",
    found="""Without thiof, both species' growth per head is linear in the effort and the
        octopus's density. In model 1 at a mean effort of 0.5, the rate is <steady:.5f> a year.
        Simulation gives <closed:.5f> with a closed season, and <wave:.5f> with a sine wave.""",
    holds=same(straight, [0] * len(straight))
    and np.allclose(measured, invasion, rtol=1e-5),
    evidence="proof",
    steady=invasion,
    closed=measured[0],
    wave=measured[1],
)


# %%
def returns(plan, strays=1):
    """Whether the strays have reached the thiof's own level after 400 years."""
    return np.isclose(
        thiof(lost_sea, strays, plan, 400)[-1], lost_sea.candidates()[1][0]
    )


def least(plan):
    """The fewest whole years of closure that work, by bisection up to a third of a century."""
    return bisect_left(range(34), True, lo=1, key=lambda years: returns(plan(years)))


shortest = least(lambda years: closure(0.5, years, 100))
partial = least(lambda years: closure(0.5, years, 100, left=0.1))
patient = least(lambda years: closure(0.5, years, 100, wait=10))
unpaid = least(lambda years: {0: {"E": 0}, years: {"E": 0.5}})
rate = analysis.jacobian(lost_sea, lost_sea.steady_states()[2])[0, 0]
# Thiof that stay too few to matter must end as they would under the mean effort.
long = closure(0.5, 25, 100)
too_few = thiof(lost_sea, 1e-6, long, 120)[-1] / (1e-6 * np.exp(120 * rate))
put_off = {0: {"E": 2 / 3}, 75: {"E": 0}, 100: {"E": 0.5}}
second, third = (models.COMPETITION_MODELS[i].but(E=0.5) for i in (2, 3))
ban = {0: {"E": 0}}
chapter.result(
    "closure",
    title="One long closure can bring back the thiof",
    says="""In the thiof paper's model 1, at a mean effort of 0.5, a closure of 25 years and then
        75 of heavier fishing brings back the thiof from a density of 1, but not from 0.01. A steady
        effort of 0.5 does not.""",
    found="""From a density of 1, at a mean effort of 0.5 over a century, the shortest closure that
        works is <shortest> years if the lost effort is made up evenly, or <partial> if an effort of
        0.1 goes on. It takes <patient> if ten years at 0.5 come first, and <unpaid> if nothing is
        made up. From a density of 10⁻⁶, a 25-year closure leaves <too_few:.3f> times as many thiof
        in year 120 as the mean effort does. With no fishing for 400 years, a density of 1 falls
        below 0.1 in models 2 and 3; in model 3 a density of 2 rises above 100.""",
    holds=returns(long)
    and not returns(long, strays=0.01)
    and unpaid < patient < shortest < partial < 34
    and not returns({})
    and abs(too_few - 1) < 1e-3
    and not returns(put_off)
    and all(thiof(x, 1, ban, 400)[-1] < 0.1 for x in (second, third))
    and thiof(third, 2, ban, 400)[-1] > 100,
    evidence="example",
    shortest=shortest,
    partial=partial,
    patient=patient,
    unpaid=unpaid,
    too_few=too_few,
)
