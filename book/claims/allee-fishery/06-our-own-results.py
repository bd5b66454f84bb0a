# %% [markdown]
# ### Our own results

# %%
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import sympy

from halieutics import analysis, models
from halieutics.analysis import criticality, jacobian, simulate
from halieutics.analysis.symbolic import formula, same

from lesson import (
    E,
    against_cost,
    at_balance,
    branches,
    chapter,
    depleted,
    derived,
    fixed,
    general,
    half,
    hopf,
    n,
    p,
    sliding,
    swelling,
    with_fleet,
)

# %%
chapter.result(
    "stability-rule",
    title="The stability of any steady fishery",
    evidence="proof",
    says="""In the fishery (4.4), with a fixed Allee threshold, let $c(n)$ be the cost
        at which the stock $n$ and its fleet are steady. That equilibrium is a saddle
        where $c(n)$ falls. Where it rises, the equilibrium is stable if the trace of
        the Jacobian is negative, and unstable if it is positive.""",
    found=r"""The determinant is $qnE\,c'(n)$ and the trace is $ng' - qn^2g$, where
        $g(n)$ is the stock's growth per fish, $E$ the effort and $q$ the
        catchability.""",
    holds=same(at_balance(general), derived),
)

# %%
_, fleet = sliding.at_price(n, E, p)
chapter.result(
    "market-alone",
    title="Two fisheries need a price that moves",
    evidence="proof",
    says="""With a fixed price, the thesis's fishery has at most one equilibrium with
        boats. So its two stable ones, which arise with logistic growth, need a price
        that falls as the catch rises.""",
    found="""At a fixed price $p$ the fleet is steady only at the stock $c/qp$, for the
        cost $c$ and the catchability $q$. That stock may be low or high.""",
    holds=same(sympy.solve(fleet / E, n), [formula("c/(q*p)")]),
)


# %%
def after_tax(level, duration):
    taxed = simulate(half.but(c=level), depleted.state, duration, 2)
    return simulate(half, taxed.end, 200, 2).end[0]


lifted = simulate(half, (depleted.state[0], 0), 1).end[0]
ends = [after_tax(0.28, duration) for duration in (2, 15, 300)]
ends += [after_tax(0.4, 2), simulate(half, (lifted, depleted.state[1]), 200).end[0]]
chapter.result(
    "half-measures",
    title="Remedies that leave a fishery depleted",
    evidence="example",
    says="A small or brief tax, or a brief ban, can fail to restore a depleted fishery.",
    found="""Take the Allee threshold at half of the stock, the capacity 5 and the cost
        0.2. The stock returns to its depleted level, <stock:.3f>, after a tax that
        lifts the cost to 0.28 for 2, 15 or 300 units of time. That is just under the
        highest cost at which a depleted fishery exists. So it does after a cost of 0.4
        for 2 units, and after a ban for 1 unit from which the whole fleet returns.""",
    holds=np.allclose(ends, depleted.state[0], atol=1e-3),
    stock=depleted.state[0],
)

# %%
sides = [with_fleet(hopf.model.but(c=hopf.model.c + x))[0].kind for x in (1e-4, -1e-4)]
chapter.result(
    "hopf",
    title="Cheaper fishing unsettles the fishery",
    evidence="example",
    says="""With a fixed Allee threshold of 0.4, and every other value but the cost set
        to 1, the steady fishery turns unstable at a Hopf point as the cost falls.""",
    found="The Hopf point is at the cost <c:.6f>, where the stock is <n:.6f>.",
    holds=hopf.kind == "Hopf" and sides == ["stable focus", "unstable focus"],
    c=hopf.model.c,
    n=hopf.state[0],
)

# %%
turns = sorted(branches[0.2].bifurcations, key=lambda point: point.state[0])
low = fixed.but(T=0.2)
neutral = low.neutral_stock()
there = analysis.classify(low.but(c=low.break_even(neutral)), low.balance(neutral))
chapter.result(
    "neutral-saddle",
    title="A low threshold ends the fishery at a fold",
    evidence="example",
    says="""With a fixed Allee threshold of 0.2, and every other value but the cost set
        to 1, the stable fishery ends at a fold as the cost falls, and there is no Hopf
        point.""",
    found="""Two folds, at which equilibria merge and vanish, are at the costs
        <folds:.6f>. The trace of the Jacobian vanishes only at the stock <n:.3f>, which
        lies between them and is a saddle.""",
    holds=[point.kind for point in turns] == ["fold", "fold"]
    and there.kind == "saddle"
    and (branches[0.2].stable == (branches[0.2].state[0] > turns[1].state[0])).all(),
    folds=[point.model.c for point in turns],
    n=neutral,
)

# %%
losing = fixed.but(c=1.1)
run = simulate(losing, (0.6, 0.55), 100)
chapter.result(
    "overshoot",
    title="Collapse when fishing does not pay",
    evidence="example",
    says="""With a fixed Allee threshold, too many boats can collapse a stock that
        starts above it, even at a cost at which no boat can profit.""",
    found="""Take the threshold 0.4, the cost 1.1 and the other values 1. From a stock
        of 0.6 and an effort of 0.55 the fleet only shrinks, yet the stock is below its
        threshold by the time <when:.1f>, and dies out.""",
    holds=losing.break_even(losing.k) < losing.c
    and run.end[0] < 1e-9
    and (np.diff(run.y[1]) <= 0).all(),
    when=run.t[np.argmax(run.y[0] < losing.T)],
)

# %%
last = fixed.loop_cost()
cycle = analysis.swings(fixed.but(c=0.57), (0.75, 0.2))
starts = (1, 1e-4), (0.75, 0.2)  # outside and inside the cycle
after = [simulate(fixed.but(c=last - 1e-5), x, 4000).end[0] for x in starts]
rates = np.array([np.diag(jacobian(fixed.but(c=last), (x, 0))) for x in (fixed.T, 1)])
chapter.result(
    "collapse",
    title="A short-lived cycle, and then collapse",
    evidence="example",
    says="""With a fixed Allee threshold of 0.4, and every other value but the cost set
        to 1, stock and fleet swing in a stable cycle at costs just below the Hopf
        point, where the steady fishery turns unstable. At a slightly lower cost the
        cycle is lost, and the stock collapses.""",
    found="""At the cost 0.57 the stock swings between <low:.3f> and <high:.3f>, with
        the period <period:.1f>. As the cost falls, the cycle swells into a loop through
        two saddles, the unfished stock at its threshold and at its capacity. That is at
        <last:.5f>, which is <width:.5f> or <subsidy:.2%> below the Hopf point. Runs
        that follow the cycle lose it within 0.00001 of that cost, and at a cost lower
        by as much, runs from inside and outside it collapse. The two saddles attract
        <pull:.3f> times as strongly as they repel, so the loop just repels. Strictly,
        then, it sheds an unstable cycle, which meets the stable one at a cost that our
        runs cannot tell from the loop's.""",
    holds=np.isfinite(cycle.period)
    and last < 0.57 < hopf.model.c
    and np.allclose(swelling.lost, last, rtol=0, atol=1e-5)
    and max(after) < 1e-9,
    low=round(cycle.low[0], 3),
    high=round(cycle.high[0], 3),
    period=round(float(cycle.period), 1),
    last=last,
    width=hopf.model.c - last,
    subsidy=1 - last / hopf.model.c,
    pull=rates[rates < 0].prod() / rates[rates > 0].prod(),
)

# %%
slower = fixed.but(r=0.1)
(onset,) = against_cost(slower).bifurcations
lost = slower.loop_cost()
midway = analysis.swings(slower.but(c=(onset.model.c + lost) / 2), (1, 0.002))
chapter.result(
    "slow-cycle",
    title="A slower fish cycles over a wider range of costs",
    evidence="example",
    says="""With a fixed Allee threshold of 0.4, a fish with the growth rate 0.1 swings
        in a cycle over a range of costs more than ten times as wide as one with the
        rate 1.""",
    found="""Take the growth rate 0.1, and the other values 1. The steady fishery turns
        unstable at the cost <first:.4f>, and its cycle is lost at <last:.4f>, which is
        <subsidy:.1%> lower. Midway between them, a stock at its capacity with a few
        boats settles on the cycle. At 0.0001 below the lower cost it collapses.""",
    holds=criticality(onset) == "supercritical"
    and np.isfinite(midway.period)
    and simulate(slower.but(c=lost - 1e-4), (1, 1e-6), 2000).end[0] < 1e-9
    and onset.model.c - lost > 10 * (hopf.model.c - fixed.loop_cost()),
    first=onset.model.c,
    last=lost,
    subsidy=1 - lost / onset.model.c,
)


# %%
@dataclass(frozen=True)
class Drifting(models.Flow):
    speed: float  # the change of the cost in a unit of time
    r: float = 1
    state: ClassVar = {"n": "stock", "E": "effort", "c": "cost"}

    def rhs(self, n, E, c):  # q = 1
        growth = self.r * fixed.stock.growth(n)
        return n * (growth - E), E * (n * fixed.price(n, E) - c), self.speed


def first_swings(rate, level, until):
    """The states at which a nudged stock first swings by 2% and 5%, as the cost falls."""
    model = fixed.but(r=rate, c=level)
    (calm,), branch = with_fleet(model), against_cost(model)
    start = 0.99 * calm.state[0], calm.state[1], level
    run = simulate(Drifting(-1e-5, rate), start, until, 2 * until + 1)
    swing = abs(run.y[0] / np.interp(run.y[2], branch.model.c, branch.state[0]) - 1)
    return [run.y[:, np.flatnonzero(swing > x)[0]] for x in (0.02, 0.05)]


early, late = first_swings(1, 0.572, 650)
responses = (0, late), (1e-5, late), (0, (*late[:2], 0.572)), (1e-5, early)
saved = [simulate(Drifting(x), at, 1500, 2).end[0] > fixed.T for x, at in responses]
_, timely = first_swings(0.1, 0.662, 2000)
dearer = [fixed.but(c=x) for x in (0.75, 0.65, 0.6, 0.575)]
decays = [-analysis.eigenvalues(m, with_fleet(m)[0].state).real.max() for m in dearer]
chapter.result(
    "late-warning",
    title="Swings can come too late to be a warning",
    evidence="example",
    says="""With a fixed Allee threshold and a cost that drifts down, the stock's swings
        may show only after the cost has passed the last value at which the stock can
        last.""",
    found="""Take the threshold 0.4 and the other values 1. The steady fishery at the
        cost 0.572 loses 1% of its fish, and the cost then falls by 0.00001 in a unit of
        time. The stock first swings by 5% at the cost <seen:.3f>. It is lost if the cost
        then stays, or rises as slowly, and saved if the cost jumps back to 0.572. The
        slow rise is enough if it begins at a swing of 2%. Well before that, a small
        shock takes <halving:.1f> units of time to halve, at the costs 0.75, 0.65, 0.6
        and 0.575. With the growth rate 0.1, and a start at 0.662, the swing of 5% comes
        at the cost <timely:.3f>, and to hold the cost there is enough. Both runs have
        just one shock; repeated shocks can bring the swings sooner.""",
    holds=late[2] < fixed.loop_cost()
    and saved == [False, False, True, True]
    and (np.diff(decays) < 0).all()
    and simulate(Drifting(0, 0.1), timely, 5000, 2).end[0] > fixed.T,
    seen=late[2],
    timely=timely[2],
    halving=np.log(2) / decays,
)
