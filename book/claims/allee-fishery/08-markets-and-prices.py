# %% [markdown]
# ### Our own results: markets and prices

# %%
import numpy as np
from scipy.optimize import bisect, brentq

from halieutics import analysis
from halieutics.analysis import follow, simulate
from halieutics.models import AlleeFishery, PriceDynamics

from lesson import (
    chapter,
    fixed,
    glut_runs,
    half,
    price_gaps,
    round_trip,
    with_fleet,
)
from shared import free


# %%
def best_state(model):
    """The stock and effort that give the maximum sustainable yield, as in Exercise 1."""
    T, k = model.T, model.k
    return model.balance((T + k + np.sqrt(T**2 - T * k + k**2)) / 3)


def surplus(model):
    """The maximum sustainable yield, less the most that the market will buy."""
    return -model.price(*best_state(model))


# %%
def cheap_fisheries(count):
    """Random fisheries, with a cost below the whole cost curve if that is positive."""
    random = np.random.RandomState(30)
    values = {
        x: 2 ** random.uniform(-1, 1, count) for x in ("r", "k", "q", "A", "beta")
    }
    model = fixed.but(T=values["k"] * random.uniform(0.08, 0.4, count), **values)
    return model.but(c=model.q * model.T * abs(surplus(model)).clip(0, model.A) / 2)


cheap = cheap_fisheries(100)
ample, (floor, most) = surplus(cheap) > 0, best_state(cheap)
(stocks, _) = simulate(cheap, (cheap.k, most * np.c_[[0.01, 1]]), 150, 301, 1e-5).y
even = brentq(lambda x: surplus(fixed.but(T=x)), 0.01, 0.9, xtol=1e-12)
chapter.result(
    "safe-yield",
    title="Cheap fishing cannot destroy a stock that can glut a quick market",
    evidence="sample",
    says="""Take the fishery (4.4): the Allee threshold is fixed, the price follows the
        catch at once, and there are no shocks. Suppose that the maximum sustainable
        yield exceeds $A$, the most that buyers will take. Then a fishery that starts
        with at least the stock that gives that yield, and at most the effort, never
        falls below that stock, whatever the cost. If the yield is below $A$, cheap
        enough fishing ends in collapse.""",
    found="""The lesson gives the proof. We also tried it at a low cost in <n> random
        fisheries, with thresholds of 8% to 40% of the capacity, and the other values
        from a half to 2. The <safe> that can yield more than $A$ have a stable fishery,
        and from their capacity they never fall below that stock. The others have no
        equilibrium with boats, and collapse. With the other values 1, the yield equals
        $A$ at the threshold <T:.6f>. Below that threshold there is a stable fishery at
        every cost that pays.""",
    holds=(stocks.min((0, 2)) >= floor)[ample].all()
    and (stocks[..., -1] < cheap.T)[:, ~ample].all()
    and (np.char.count(analysis.regime(cheap), "11") > 0)[ample].all()
    and not (cheap.steady_states()[:, 1] > 0)[:, ~ample].any()
    and np.isclose(even, free),
    n=ample.size,
    safe=ample.sum(),
    T=even,
)

# %%
fast_fish, slow_fish = fixed.but(r=7, c=0.01), fixed.but(r=0.06, T=0.05, c=0.3)


def final_stock(model, start):
    return round(simulate(model, start, 500, 2, 1e-7).end[0], 3)


def at_speed(alpha):
    """The final stock, less the threshold, from a full sea with a few boats."""
    return final_stock(PriceDynamics(fast_fish, alpha), (1, 0.02, 0.98)) - fast_fish.T


kept = final_stock(fast_fish, (1, 0.02))
lost = final_stock(slow_fish, (1, 0.02)), final_stock(fast_fish, (1, 3))
fish, boats = with_fleet(fast_fish)[-1].state
losses = np.arange(1, 50) / 100
lasts = simulate(fast_fish, ((1 - losses) * fish, boats), 100, 2).end[0] > fast_fish.T
chapter.result(
    "safe-yield-limits",
    title="What a large yield does not protect against",
    evidence="example",
    says="""With a fixed Allee threshold, a low threshold is neither needed nor enough
        to make cheap fishing safe. A stock that can yield more than the market will buy
        can still be lost: to too many boats at the start, to a price that is not fast,
        or to one sudden loss of fish.""",
    found=r"""Every value not named is 1, so buyers take at most 1. Unless we say
        otherwise, a run starts with the stock at its capacity and an effort of 0.02.
        With the growth rate 0.06 and the threshold 0.05, the maximum sustainable yield
        is <scant:.2f>, and the cost 0.3 leads to collapse. With the growth rate 7 and
        the threshold 0.4 that yield is <ample:.2f>, and even at the cost 0.01 the stock
        settles at <stock:.2f>. But it collapses from an effort of 3. It collapses too
        if the price moves with the speed $\alpha$ = 0.1, 1 or 2, and lasts at 3 or 10;
        the limit is near <speed:.2f>. With the price at rest, the settled fishery
        survives one loss of <borne:.0%> of its fish, and not one of <fatal:.0%>.""",
    holds=surplus(fast_fish) > 0 > surplus(slow_fish)
    and kept > best_state(fast_fish)[0]
    and not any(lost)
    and [at_speed(x) > 0 for x in (0.1, 1, 2, 3, 10)]
    == [False, False, False, True, True]
    and losses[lasts].max() < losses[~lasts].min(),
    ample=fast_fish.A + surplus(fast_fish),
    scant=slow_fish.A + surplus(slow_fish),
    stock=kept,
    speed=round(bisect(at_speed, 2, 3, xtol=1e-3), 2),
    borne=losses[lasts].max(),
    fatal=losses[~lasts].min(),
)


# %%
slow_fish = AlleeFishery(r=0.1, k=10, T=1, c=1.6)
chapter.result(
    "two-fisheries-and-collapse",
    title="Two fisheries and collapse in one sea",
    evidence="example",
    says="""A fixed Allee threshold can leave a depleted fishery, a rich one and
        collapse all stable.""",
    found="""With the threshold 1, the growth rate 0.1, the capacity 10, the cost 1.6
        and the other values 1, the two fisheries have the stocks <stocks:.3f>.""",
    holds=analysis.regime(slow_fish) == "00 11 11",
    stocks=[point.state[0] for point in with_fleet(slow_fish) if point.stable],
)

# %%
sea = half.but(k=3.5, c=1)
bent = follow(
    lambda n: (sea.but(c=sea.break_even(n)), sea.balance(n)),
    np.linspace(0.17, 2.15, 200),
)
crash, recovery = sorted(point.model.c for point in bent.bifurcations)
steps, down, up = round_trip(sea, 300)
apart = steps[abs(down - up) > 0.3]
chapter.result(
    "hysteresis",
    title="A crash that is hard to undo",
    evidence="example",
    says="""With the Allee threshold at half of the stock, the capacity 3.5 and every
        other value but the cost set to 1, a fishery that crashes as the cost falls
        recovers only at a higher cost.""",
    found="""The fishery crashes at a fold at the cost <crash:.4f>, and recovers at one
        at <recovery:.4f>. Runs that change the cost in steps of 0.005 jump within two
        steps of each. At the cost <level:.3f> the stock is <falling:.3f> on the way down,
        and <rising:.3f> on the way back.""",
    holds=np.allclose([apart.min(), apart.max()], [crash, recovery], atol=0.01),
    crash=crash,
    recovery=recovery,
    level=steps[20],
    falling=round(down[20], 3),
    rising=round(up[20], 3),
)

# %%
slope = np.polyfit(*np.log(price_gaps(fixed, 0.1, 40)), 1)[0]
rested, moving = glut_runs(fixed, 1.5, 1, points=501)
misses = [abs(run.y[:2] - rested.y).max() for run in moving.values()]
chapter.result(
    "fast-price-limit",
    title="When the price is fast enough",
    evidence="example",
    says=r"""In our example, the gap between the fishery with a moving price (3.12) and
        that with the price at rest (4.4) shrinks in proportion to $1/\alpha$, where
        $\alpha$ is the price's speed. In a glut, when the catch is more than buyers
        will take at any price, it does not.""",
    found=r"""Take the Allee threshold 0.4, the cost 0.75 and the other values 1, and
        start the stock at its capacity. With the effort 0.1, the largest gap in stock
        or effort goes as $\alpha$ to the power <slope:.2f>. With the effort 1.5, a
        glut, the gap is <misses:.3f> at $\alpha$ = 30, 300 and 1,000.""",
    holds=abs(slope + 1) <= 0.05 and misses[-1] > 0.9 * misses[-2],
    slope=round(slope, 3),
    misses=misses,
)
