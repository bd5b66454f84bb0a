# %% [markdown]
# ### Our own results: the map of costs and thresholds

# %%
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from halieutics import analysis
from halieutics.analysis import criticality, follow, jacobian, simulate
from halieutics.analysis.symbolic import same
from halieutics.models import AlleeFishery, PriceDynamics

from lesson import (
    T_fold,
    T_trace,
    against_cost,
    chapter,
    cycle_costs,
    fixed,
    glut_runs,
    half,
    n,
    on_curve,
    price_gaps,
    round_trip,
    solved,
    special_points,
    unit,
    with_fleet,
    zero_trace,
)
from shared import Ts, loops

# %%
special = special_points(fixed.but(T=0.5, c=1))  # as the map has them
((_, (takens, _)),) = special["Bogdanov–Takens"]
free = brentq(lambda n: fixed.but(T=T_fold(fixed, n)).break_even(n), 0.6, 0.74)
# The edge is the dip, from zero cost to the Bogdanov–Takens point, and then Hopf points.
dips = on_curve(fixed, T_fold, np.linspace(free - 1e-9, takens, 300))[0]
swings = on_curve(fixed, T_trace, np.linspace(takens, 0.999, 300))[0]
edge_T, edge_c = np.r_[dips.T, swings.T], np.r_[dips.c, swings.c]

# %%
costs, thresholds = np.meshgrid(
    np.linspace(0.005, 0.995, 67), np.linspace(0.01, 0.97, 65)
)
edge = np.interp(thresholds, edge_T, edge_c)
found = np.char.count(analysis.regime(fixed.but(c=costs, T=thresholds)), "11")
chapter.result(
    "stable-range",
    title="The costs at which a fishery can last",
    evidence="sample",
    says="""With a fixed Allee threshold $T$, and every other value but the cost set to
        1, there is one stable fishery at each cost between a lower edge and 1. At that
        edge it vanishes at a fold, or turns unstable at a Hopf point. The edge rises
        with $T$.""",
    found="""The eigenvalues agree at all <n> points of a grid over cost and threshold,
        and none has two stable fisheries. The edge meets zero cost at
        $T$ = <free:.6f>.""",
    holds=(found == (costs > edge)).all()
    and (np.diff(edge[:, 0]) >= 0).all()
    and same(solved, [T_trace(unit, n), T_fold(unit, n)]),
    n=costs.size,
    free=T_fold(fixed, free),
)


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
    and np.isclose(even, T_fold(fixed, free)),
    n=ample.size,
    safe=ample.sum(),
    T=even,
)

# %%
fast_fish, slow_fish = fixed.but(r=7, c=0.01), fixed.but(r=0.06, T=0.05, c=0.3)
runs = [
    (fast_fish, (1, 0.02)),
    (slow_fish, (1, 0.02)),
    (fast_fish, (1, 3)),
    (PriceDynamics(fast_fish, 0.1), (1, 0.02, 0.98)),
]
ends = np.round([simulate(*run, 500, 2, 1e-6).end[0] for run in runs], 3)
chapter.result(
    "safe-yield-limits",
    title="What a large yield does not protect against",
    evidence="example",
    says="""With a fixed Allee threshold, a low threshold is neither needed nor enough to
        make cheap fishing safe. A stock that can yield more than the market will buy can
        still be lost, to too many boats at the start or to a slow price.""",
    found=r"""Every value not named is 1, and each run starts in a full sea. With the growth
        rate 7 and the threshold 0.4, the maximum sustainable yield is <ample:.2f>. At the
        cost 0.01, an effort of 0.02 leads to the stock <stock:.2f>. But an effort of 3
        leads to collapse, and so does 0.02 if the price has the speed $\alpha$ = 0.1.
        With the growth rate 0.06 and the threshold 0.05 that yield is <scant:.2f>, and an
        effort of 0.02 leads to collapse at the cost 0.3.""",
    holds=surplus(fast_fish) > 0 > surplus(slow_fish)
    and ends[0] > best_state(fast_fish)[0]
    and not ends[1:].any(),
    ample=fast_fish.A + surplus(fast_fish),
    scant=slow_fish.A + surplus(slow_fish),
    stock=ends[0],
)


# %%
def past_the_edge(threshold):
    """The final stocks, from the fishery just inside the edge and from a full sea."""
    level = np.interp(threshold, edge_T, edge_c)
    last = with_fleet(fixed.but(T=threshold, c=level + 0.005))[-1]
    cheaper = fixed.but(T=threshold, c=level - 0.01)
    return [simulate(cheaper, x, 3000, 2, 1e-6).end[0] for x in (last.state, (1, 0.02))]


tried = [0.13, 0.15, 0.2, 0.25, 0.4, 0.6, 0.9]
chapter.result(
    "cliff",
    title="Cheap fishing ends a large stock",
    evidence="sample",
    says="""With a fixed Allee threshold $T$ above 0.122, and every other value but the
        cost set to 1, a falling cost ends the stable fishery while its stock is over
        half of the capacity. At the thresholds that we tried, the stock then
        collapses.""",
    found="""At the lowest cost that leaves a stable fishery, the stock is at least
        <least:.1%> of its capacity. For $T$ = <thresholds> we set the cost 0.01 below
        that edge. A stock at its capacity with a few boats collapses, and so does the
        fishery that was stable 0.005 above the edge.""",
    holds=min(takens, free) > 0.5 and max(max(past_the_edge(x)) for x in tried) < 1e-6,
    least=min(takens, free),  # the stock runs from free down to takens, and then up
    thresholds=tried,
)

# %%
((model, state),) = special["cusp"]
curve = unit.break_even(n).subs(unit.T, model.T)
derivatives = [float(curve.diff(n, order).subs(n, state[0])) for order in (1, 2, 3)]
turns = np.linspace(0.02, state[0], 300), np.linspace(free - 1e-9, state[0], 300)
humps, lows = (on_curve(fixed, T_fold, x)[0] for x in turns)
mesh = fixed.but(c=np.linspace(0.003, 0.31, 40), T=np.c_[np.linspace(0.005, 0.2, 40)])
count = (mesh.steady_states()[:, 1] > 0).sum(0)
within = (np.interp(mesh.T, lows.T, lows.c) < mesh.c) & (
    mesh.c < np.interp(mesh.T, humps.T, humps.c)
)
chapter.result(
    "fixed-cusp",
    title="The cusp of the fixed-threshold fishery",
    evidence="sample",
    says="""With a fixed Allee threshold $T$, and every other value but the cost set to
        1, equilibria merge and vanish along two curves of folds in the plane of cost
        and threshold. These meet in a cusp. Between them there are three equilibria
        with boats if the cost is above $T$, and two if it is below.""",
    found="""The cusp is at the cost <c:.6f> and $T$ = <T:.6f>. There the cost curve,
        which gives the cost at which each stock is steady, has its first two
        derivatives zero, and its third is <third:.1f>. The count is right at all <n>
        points of a grid between the folds. At a cost below $T$ the lowest of the three
        stocks is below $T$ too, and would need a negative effort.""",
    holds=np.allclose(derivatives[:2], 0, atol=1e-8)
    and abs(derivatives[2]) > 1
    and (count == np.where(mesh.c > mesh.T, 3, 2))[within].all(),
    n=within.sum(),
    c=model.c,
    T=model.T,
    third=derivatives[2],
)

# %%
((model, state),) = special["Bogdanov–Takens"]
matrix = jacobian(model, state)
chapter.result(
    "takens",
    title="The Bogdanov–Takens point",
    evidence="example",
    says="""With a fixed Allee threshold $T$, and every other value but the cost set to
        1, take the curve of Hopf points, at which the steady fishery turns unstable, in
        the plane of cost and threshold. It begins on a fold, where both eigenvalues are
        zero.""",
    found="""This point is at the cost <c:.6f> and $T$ = <T:.6f>. The Jacobian there is
        not zero, but its square is.""",
    holds=np.allclose(matrix @ matrix, 0, atol=1e-9) and abs(matrix).max() > 0.1,
    c=model.c,
    T=model.T,
)

# %%
(first_bautin, _), (second_bautin, _) = special["Bautin"]
hopf_stocks, hopfs = zero_trace(fixed, Ts)

# %%
points = [
    analysis.Bifurcation("Hopf", *on_curve(fixed, T_trace, x)) for x in hopf_stocks
]
gentle = np.array([analysis.lyapunov_coefficient(point) < 0 for point in points])
(sharp,) = against_cost(fixed.but(T=0.25)).bifurcations
chapter.result(
    "bautin",
    title="Where the Hopf point sheds a stable cycle",
    evidence="sample",
    says="""With a fixed Allee threshold $T$, and every other value but the cost set to
        1, the steady fishery turns unstable at a Hopf point. Between two thresholds,
        the Bautin points, it sheds a small stable cycle there, and is called
        supercritical. Outside them it is subcritical.""",
    found="""The Bautin points are at $T$ = <low:.5f> and <high:.5f>, with the costs
        <costs:.5f>. The first Lyapunov coefficient, whose sign tells the two kinds
        apart, agrees at all <n> thresholds tried. For $T$ = 0.25, say, the Hopf point
        is at the cost <example:.6f>, and is <kind>.""",
    holds=(gentle == ((Ts > first_bautin.T) & (Ts < second_bautin.T))).all(),
    low=first_bautin.T,
    high=second_bautin.T,
    costs=[first_bautin.c, second_bautin.c],
    n=gentle.size,
    example=sharp.model.c,
    kind=criticality(sharp),
)

# %%
middling = against_cost(fixed.but(T=0.5)).bifurcations[-1]
below_hopf = middling.model.c - cycle_costs(middling, np.linspace(0.01, 0.12, 45))
widest = below_hopf.argmax()
chapter.result(
    "brief-cycle",
    title="A cycle too brief to see",
    evidence="example",
    says="""With a fixed Allee threshold of 0.5, and every other value but the cost set
        to 1, the stable cycle lasts over a tiny range of costs.""",
    found="""We find the cost at which a path of each size closes. As the cycle grows
        from the Hopf point that cost falls, by <width:.7f> at most, and then rises. So
        the stable cycle meets an unstable one there, and both vanish.""",
    holds=criticality(middling) == "supercritical"
    and 0 < widest < below_hopf.size - 1
    and 0 < below_hopf[widest] < 1e-5,
    width=round(below_hopf[widest], 7),
)


# %%
def survives(threshold, level):
    run = simulate(fixed.but(T=threshold, c=level), (1, 1e-6), 600)
    return run.end[0] > threshold


listed = np.isin(Ts, (0.21, 0.25, 0.4, 0.5, 0.75))
tested = list(zip(Ts[listed], loops[listed], strict=True))
low, high = CubicSpline(Ts, loops - hopfs).roots(extrapolate=False)
chapter.result(
    "loop",
    title="The cost below which a full sea collapses",
    evidence="sample",
    says="""With a fixed Allee threshold $T$, and every other value but the cost set to
        1, there is a cost at which a few boats take a stock from its capacity exactly
        to its threshold, and then leave. This is a heteroclinic loop. At a cost just
        below it, they take the stock to collapse.""",
    found="""For $T$ = <thresholds> that cost is <costs:.6f>. Simulation confirms each
        to 0.00001. From $T$ = 0.203 to 0.98 it is within <widest:.5f> of the Hopf
        point, the cost at which the steady fishery turns unstable. It is the higher of
        the two except between $T$ = <low:.3f> and <high:.3f>, where the Hopf point
        sheds a stable cycle. At lower thresholds theory puts another loop, through one
        saddle, which we have not traced.""",
    holds=all(survives(x, y + 1e-5) and not survives(x, y - 1e-5) for x, y in tested)
    and ((loops < hopfs) == ((low < Ts) & (Ts < high))).all()
    and first_bautin.T < low < high < second_bautin.T,
    thresholds=Ts[listed],
    costs=loops[listed],
    widest=abs(loops - hopfs).max(),
    low=low,
    high=high,
)

# %%
brittle = fixed.but(T=0.25, c=0.3947)
(steady,) = with_fleet(brittle)
starts = (0.99 * steady.state[0], steady.state[1]), (1, 1e-4)
outcomes = [simulate(brittle, start, 5000).end for start in starts]
chapter.result(
    "stable-yet-lost",
    title="A stable fishery that a full sea never reaches",
    evidence="example",
    says="""With a fixed Allee threshold, a few boats can lead a stock from its capacity
        to collapse, even though there is a stable fishery.""",
    found="""Take the threshold 0.25, the cost 0.3947 and the other values 1. The steady
        fishery, with the stock <stock:.3f>, is a <kind>, and recovers from the loss of
        1% of its fish. A stock at its capacity with an effort of 0.0001 collapses.""",
    holds=steady.stable
    and np.allclose(outcomes[0], steady.state, atol=1e-4)
    and outcomes[1][0] < 1e-9,
    stock=steady.state[0],
    kind=steady.kind,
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
rested, moving = glut_runs(fixed, 1.5, 1)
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
