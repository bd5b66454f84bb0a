# %% [markdown]
# ### Boats and shocks

# %%
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm, solve_discrete_lyapunov
from scipy.optimize import brentq

from halieutics import analysis, models
from halieutics.analysis import continuation, simulate
from halieutics.analysis.symbolic import equations, formula, proved, same, symbolic
from halieutics.models import non_negative

from lesson import (
    Following,
    Fragile,
    biology,
    chapter,
    critical,
    critical_cost,
    depleted,
    fates,
    fleet,
    last_stocks,
    margins,
    pulled,
    sampling_error,
    smallest,
    stocked,
    variants,
)


# %%
def loss_to(fishery, steady, saddle):
    """The share of a steady stock whose loss puts it on the curve that runs into a saddle."""
    n, E = steady
    ends = analysis.separatrix(fishery, saddle, (fishery.k, E))[:, [0, -1]]
    return 1 - ends[0, np.isclose(ends[1], E)].min() / n


# %%
class AnyStay(Following):
    def stays(self, x1, x2):
        return formula("w*stay, stay")  # w is any function of the stock


x, E, w = formula("x, E, w")
general = symbolic(AnyStay)
nu1, nu2, _, _ = general.spread(1, 1)
growth, effort = general.aggregated().rhs(x, E)
q = (-growth.diff(E) / x).factor()
gain = general.q1 * nu1 - general.q2 * nu2
# With the weight 1/(qxE), the effort's term has no E in it. The stock's is the height of its
# curve over E, less 1. So the divergence has the sign of the curve's slope.
old = symbolic(models.TwoZones).aggregated()
logistic = same(growth, old.r * x * (1 - x / old.K) - q * x * E)
chapter.result(
    "following",
    title="No cycle, unless a growing stock draws boats to the poorer zone",
    says="""Let a boat's stay in each zone be any smooth function of the stocks. The aggregated
        fishery has no cycle if a growing stock never shifts boats to the zone where they catch
        less, as with stays of $1 + a_ix_i$ and each $a_i$ proportional to $q_i$.""",
    found="""The catchability depends on the stock only through the ratio of the stays, and rises
        as that favours the richer zone. Growth is still logistic, and the profit per boat does
        not depend on the effort, so Dulac's criterion applies. With equal stays, the equations
        are the paper's aggregate.""",
    holds=proved((q.diff(w) / gain).factor().is_positive)
    and not q.has(x, formula("stay"))
    and logistic
    and same((effort / E).diff(E), 0)
    and same([growth.subs(w, 1), effort.subs(w, 1)], old.rhs(x, E)),
    evidence="proof",
)


# %%
class Steeper(Following):
    def stays(self, x1, x2):
        return np.exp(self.a1 * x1), np.exp(self.a2 * x2)


class Levelling(Following):
    def stays(self, x1, x2):
        return [1 + 10 * y**2 / (0.05**2 + y**2) for y in (self.q1 * x1, self.q2 * x2)]


class Abrupt(Following):
    def stays(self, x1, x2):
        return [
            1 + 10 * y**30 / (0.6**30 + y**30) for y in (self.q1 * x1, self.q2 * x2)
        ]


def slope(zones, x, step=1e-6):
    """The slope of the curve on which the stock is steady."""
    near = np.array([x - step, x + step])
    idle, fished = (zones.aggregated().rhs(near, E)[0] for E in (0, 1))
    below, above = idle / (idle - fished)
    return (above - below) / (2 * step)


def swings(zones):
    """The stock's cycle in the aggregate, and then in the four equations."""
    totals = zones.aggregated()
    settled = simulate(totals, (0.4, 1.1), 1500, 2, 1e-7).end
    runs = (
        simulate(totals, settled, 300, 6000),
        analysis.simulate_totals(zones, settled, 300, 6000, 1e-8),
    )
    return [analysis.oscillation(run) for run in runs]


lured = pulled.but(a2=0)
hopfs = continuation(lured.aggregated(), "a1", (0, 150), (0.24, 1)).bifurcations
weakest, strongest = sorted(point.model.zones.a1 for point in hopfs)
K = models.TwoZones(**biology, **fleet).aggregated().K
shares, pulls = np.meshgrid(np.arange(1, 1000, 2) / 1000, np.geomspace(0.1, 300, 100))
bounds, one_way = [], []
for form in (Following, Steeper):
    poorer, richer = (form(**biology, **fleet, **{a: pulls}) for a in ("a1", "a2"))
    bounds.append(shares[slope(poorer, K * shares) > 0].max())
    one_way.append((slope(richer, K * shares) < 0).all())
by_revenue = pulled.but(p1=10, p2=1, a1=3 * 10, a2=3 * 1, c1=0.3, c2=0.3)
examples = lured, by_revenue, Levelling(**pulled.values())
two, four = zip(*map(swings, examples), strict=True)
light = Abrupt(**pulled.values()).but(p1=2, p2=1, c1=1.18, c2=1.18).aggregated()
lightly_fished = analysis.oscillation(simulate(light, (1.7, 0.35), 1000, 6000, 1e-7))
chapter.result(
    "lured",
    title="Boats drawn to the poorer zone can cycle",
    says="""Boats that stay longer where there are more fish can make the aggregate of two zones
        cycle, if a growing stock draws them to the zone where they catch less.""",
    found="""In the lesson's example a boat stays $1 + a_1x_1$ times as long in zone 1, which holds
        the stock $x_1$. Hopf points lie at $a_1$ = <weakest:.2f> and <strongest:.2f>. At
        $a_1 = 30$ the aggregate has a period of <period:.2f>, and the four equations one of
        <complete:.2f>. If boats follow revenue, with prices $p_i$ of 10 and 1, $a_i = 3p_i$ and
        costs of 0.3, the stock's range is <revenue:.3f>. With the stay
        $1 + 10y^2/(0.05^2 + y^2)$ for a local catch $y$, it is <levelling:.3f>. The four
        equations agree to 1%. For pulls from 0.1 to 300, the steady stock can be unstable up to
        <linear:.0%> of its capacity, or <exponential:.0%> with an exponential stay. Other stays
        need no such heavy fishing: with $1 + 10y^{30}/(0.6^{30} + y^{30})$, prices of 2 and 1
        and costs of 1.18, the stock cycles between <light_low:.0%> and <light_high:.0%> of it.""",
    holds=all(point.kind == "Hopf" for point in hopfs)
    and all(abs(slope(point.model.zones, point.state[0])) < 1e-6 for point in hopfs)
    and np.allclose(two, four, rtol=0.01)  # a swing that fades has no period, and fails
    and all(one_way)
    and lightly_fished.period > 0,
    evidence="sample",
    weakest=weakest,
    strongest=strongest,
    period=two[0].period,
    complete=four[0].period,
    linear=bounds[0],
    exponential=bounds[1],
    revenue=two[1][:2],
    levelling=two[2][:2],
    light_low=lightly_fished.low / K,
    light_high=lightly_fished.high / K,
)

# %%
none, low, higher, sharper, quicker = variants(depleted)
thesis = models.SlidingFishery(r=1, k=5, c=0.2, theta=0.5)
poor, saddle, _ = (x for x in analysis.equilibria(thesis) if x.state[1] > 0)
tipping = loss_to(thesis, poor.state, saddle.state)
fatal = [loss_to(x, smallest(x), (x.T, 0)) for x in (low, sharper, quicker)]
# The figure's runs must change their fate at the same losses, to one step of its grid.
losses, kinds = fates(none, 150)
by_runs = [losses[fates(x, 150)[1] == 0].min() for x in (low, sharper, quicker)]
at_once = (fates(higher, 150)[1][losses < 0.1] == 0).mean()
escaping = losses[fates(low, 150)[1] == 2]
# The trace of the Jacobian vanishes at one speed of the fleet.
rest = smallest(low)
slowest = brentq(lambda x: np.trace(analysis.jacobian(low.but(beta=x), rest)), 0.01, 1)
after_one, after_two = (
    simulate(low.but(beta=0.15), (rest[0] * kept, rest[1]), 1000, 2).end[0]
    for kept in (0.99, 0.98)
)
# With logistic growth, the empty sea repels fish at any positive values.
rates = equations(symbolic(models.SlidingFishery, theta=formula("1/2")))
empty = dict.fromkeys(formula("n, E"), 0)
rare_fish, rare_boats = ((f / x).subs(empty) for f, x in zip(rates, empty, strict=True))


@dataclass(frozen=True, kw_only=True)
class Ailing(Fragile):
    deaths: float = non_negative("extra deaths per fish", 0)

    def rhs(self, n, E):
        stock, effort = super().rhs(n, E)
        return stock - self.deaths * n, effort


year = {0: {"deaths": -np.log(1 - losses)}, 1: {"deaths": 0}}
ends = simulate(Ailing(**low.values()), smallest(low), 30, 2, 1e-6, schedule=year).end
# Under the law (3.7), a depleted fishery is one with less than a fifth of the capacity.
printed = models.AlleeFishery(r=1, k=5, c=0.2, T=np.geomspace(0.001, 1, 500))
states = printed.steady_states()[3:]
steadiness = np.array([analysis.is_stable(printed, x) for x in states])[
    states[:, 0] < 1
]
chapter.result(
    "shock",
    title="The single loss that a depleted fishery survives",
    says=r"""With the thesis's logistic growth, its over-exploited stock survives any loss short of
        all. With our threshold $T = 0.01$ of sharpness $h = 1$, a loss of 85% is fatal if the
        fleet's speed $\beta$ is 1, and a loss of 1% is fatal if it is 0.15.""",
    found=r"""Without a threshold the empty sea is a saddle, at any positive values. At the
        capacity 5 and the cost 0.2, a loss of <tipping:.1%> tips the stock into the rich fishery.
        Our threshold is <share:.0%> of the depleted stock. With it, losses from about <escape:.0%>
        do the same, but those from <fatal:.1%> are fatal, though that leaves <left:.1f> times the
        threshold. It takes <slowly:.0%> if the deaths are spread over a unit of time. Below
        $\beta$ = <slowest:.3f> the fishery is unstable, and at 0.15 a loss of 2% leads to the rich
        one. At $T = 0.03$ it is unstable too, and <at_once:.0%> of the losses under a tenth are
        fatal; the limit there is <sharper:.2%> with $h = 4$, and <quicker:.2%> with $\beta = 5$.
        Under the thesis's law (3.7), for 500 thresholds from 0.001 to 1, no fishery with under a
        fifth of the capacity is stable.""",
    holds=np.allclose(smallest(none), poor.state)
    and proved(rare_fish.is_positive)
    and proved(rare_boats.is_negative)
    and (fates(low, 150)[1][losses > fatal[0]] == 0).all()
    and escaping.max() < fatal[0] < 0.85
    and after_one < low.T < low.k / 2 < after_two
    and np.array_equal(kinds, 1 + (losses > tipping))
    and np.allclose(fatal, by_runs, rtol=0, atol=0.005)
    and not analysis.is_stable(higher, smallest(higher))
    and all(analysis.is_stable(x, smallest(x)) for x in (low, sharper, quicker))
    and at_once > 0.5
    and steadiness.size > 0
    and not steadiness.any(),
    evidence="sample",
    tipping=tipping,
    fatal=fatal[0],
    share=low.T / smallest(low)[0],
    left=(1 - fatal[0]) * smallest(low)[0] / low.T,
    slowly=losses[ends[0] < low.T].min(),
    at_once=at_once,
    sharper=fatal[1],
    quicker=fatal[2],
    escape=escaping.min(),
    slowest=slowest,
)

# %%
# In the limit of weak noise the fishery is linear, and its variance has a formula.
weak, calm = 0.001, [0.68, 0.8]
J = analysis.jacobian(*stocked.steady(0.8))
kick = np.linalg.solve(J, (expm(J) - np.eye(2)) @ [weak * 0.8, 0])  # of one year's luck
theory = np.sqrt(solve_discrete_lyapunov(expm(J), np.outer(kick, kick))[0, 0])
(mild, usual, clustered, in_r), errors = margins.T
safe = stocked.but(c=critical_cost * (1 + usual))
(stock,) = (x.state[0] for x in analysis.equilibria(safe) if x.stable and x.state[1])
draws = np.random.RandomState(2).standard_normal((100, 1, 1000))
lucks = np.c_[[weak, weak, 0.1]] * draws
ends = last_stocks(stocked, np.r_[calm, stock], lucks, np.full(100, stocked.r))
later = (ends[2] < stocked.T).mean()
chapter.result(
    "bad-years",
    title="The margin of safety in bad years",
    says="""Take our fishery with the threshold 0.4 and other values of 1, and add normal luck
        with a standard deviation of 0.1 to each year's growth per fish. To last 50 years in 19 runs
        of 20, it needs a cost about a fifth above that at which it turns unstable.""",
    found=r"""The critical cost is $c$ = <threshold:.4f>, at a stock of <least:.2f>. For a 5% chance
        of collapse in 50 years, the margin is <margin:.1%> ± <error:.1%> at the standard deviation
        $\sigma = 0.1$ (two standard errors, 1,000 runs). The stock is then <stock:.0%> of its
        capacity, and survives one loss of up to <fatal:.0%>. Over 100 years the chance of collapse
        is <later:.0%> ± <later_error:.0%>. The margin is <mild:.0%> at $\sigma = 0.05$,
        <clustered:.0%> with spells, and <in_r:.0%> with a lognormal growth rate $r$. At
        $\sigma = 0.001$ no run collapses at a margin of <narrow:.1%>. Around a stock of 0.8 those
        runs have a standard deviation of <spread:.5f>, and linear theory gives <theory:.5f>.""",
    holds=(margins[:, 0] > 5 * errors).all()
    and 2 * (mild + errors[0]) < usual - errors[1]
    and usual + errors[1] < clustered - errors[2]
    and (ends[:2] > stocked.T).all()
    and abs(ends[1].std() / theory - 1) < 3 / np.sqrt(2000),  # three standard errors
    evidence="sample",
    threshold=critical_cost,
    margin=usual,
    error=errors[1],
    mild=mild,
    clustered=clustered,
    in_r=in_r,
    later=later,
    later_error=sampling_error(later, 1000),
    stock=stock,
    least=critical(stocked),
    narrow=stocked.break_even(calm[0]) / critical_cost - 1,
    spread=ends[1].std(),
    theory=theory,
    fatal=loss_to(safe, safe.balance(stock), (safe.T, 0)),
)
