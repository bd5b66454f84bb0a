# %% [markdown]
# ### Our own results: the map of costs and thresholds

# %%
import numpy as np
import sympy
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import bisect, brentq, newton

from halieutics import analysis
from halieutics.analysis import criticality, follow, jacobian, simulate
from halieutics.models import AlleeFishery, PriceDynamics

from lesson import (
    against_cost,
    chapter,
    fixed,
    glut_runs,
    half,
    n,
    price_gaps,
    round_trip,
    solved,
    unit,
    with_fleet,
)


# %%
def dip_cost(threshold):
    model = fixed.but(T=threshold)
    return model.break_even(model.turning_stocks()[1])


special = fixed.special_points()
free = brentq(dip_cost, 0.1, 0.2, xtol=1e-14)  # the threshold whose dip is at zero cost

# %%
costs, thresholds = np.meshgrid(
    np.linspace(0.005, 0.995, 67), np.linspace(0.01, 0.97, 65)
)
edge = fixed.but(T=thresholds).lowest_stable_cost()
low = fixed.but(T=np.linspace(0.01, 0.2, 20))  # the lesson's formulas give these back
T_trace, T_fold = (sympy.lambdify(n, x) for x in solved)
again = T_trace(low.neutral_stock()), T_fold(low.turning_stocks()[1])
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
    and np.allclose(again, low.T),
    n=costs.size,
    free=free,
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
def past_the_edge(threshold):
    """The final stocks, from the fishery just inside the edge and from a full sea."""
    level = fixed.but(T=threshold).lowest_stable_cost()
    last = with_fleet(fixed.but(T=threshold, c=level + 0.005))[-1]
    cheaper = fixed.but(T=threshold, c=level - 0.01)
    return [simulate(cheaper, x, 3000, 2, 1e-6).end[0] for x in (last.state, (1, 0.02))]


(takens,) = special["Bogdanov-Takens"]
edges = fixed.but(T=np.r_[np.linspace(free, 0.999, 600), takens.T])
least = np.fmax(edges.turning_stocks()[1], edges.neutral_stock()).min()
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
    holds=least > 0.5 and max(max(past_the_edge(x)) for x in tried) < 1e-6,
    least=least,
    thresholds=tried,
)

# %%
(model,) = special["cusp"]
curve, merged = unit.break_even(n).subs(unit.T, model.T), model.turning_stocks()[0]
derivatives = [float(curve.diff(n, order).subs(n, merged)) for order in (1, 2, 3)]
mesh = fixed.but(c=np.linspace(0.003, 0.31, 40), T=np.c_[np.linspace(0.005, 0.2, 40)])
count = (mesh.steady_states()[:, 1] > 0).sum(0)
humps, dips = map(mesh.break_even, mesh.turning_stocks())
within = (dips < mesh.c) & (mesh.c < humps)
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
(model,) = special["Bogdanov-Takens"]
matrix = jacobian(model, model.balance(model.neutral_stock()))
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
first_bautin, second_bautin = special["Bautin"]
Ts = np.r_[2030:2050:5, 2050:2100:25, 2100:9900:100] / 10_000  # 0.203 to 0.98


def hopf_point(threshold):
    model = fixed.but(T=threshold)
    n = model.neutral_stock()
    return analysis.Bifurcation(
        "Hopf", model.but(c=model.break_even(n)), model.balance(n)
    )


# %%
points = map(hopf_point, Ts)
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
def cycle_costs(hopf, radii):
    """The cost at which a path closes, from each distance to the right of the fishery.

    This cycle attracts too weakly for a run to settle on it, as `cycles` would need.
    """

    def gap(stock):
        model = hopf.model.but(c=hopf.model.break_even(stock))
        n, E = model.balance(stock)

        def outward(angle, radius):  # the flow in polar form, about the fishery
            cos, sin = np.cos(angle), np.sin(angle)
            dn, dE = model.rhs(n + radius * cos, E + radius * sin)
            return radius * (dn * cos + dE * sin) / (dE * cos - dn * sin)

        turn = solve_ivp(
            outward, (0, 2 * np.pi), radii, "DOP853", rtol=1e-11, atol=1e-13
        )
        return turn.y[:, -1] - radii

    stocks = newton(gap, np.full_like(radii, hopf.state[0]), tol=1e-10)
    return hopf.model.break_even(stocks)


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


seas = fixed.but(T=Ts[Ts > fixed.highest_fold().T])
loops, hopfs = seas.loop_cost(), seas.break_even(seas.neutral_stock())
listed = np.isin(seas.T, (0.21, 0.25, 0.4, 0.5, 0.75))
tested = list(zip(seas.T[listed], loops[listed], strict=True))
low, high = CubicSpline(seas.T, loops - hopfs).roots(extrapolate=False)
chapter.result(
    "loop",
    title="The cost below which a full sea collapses",
    evidence="sample",
    says="""With a fixed Allee threshold $T$, and every other value but the cost set to
        1, there is a cost at which a few boats take a stock from its capacity exactly
        to its threshold, and then leave. This is a heteroclinic loop. At a cost just
        below it, they take the stock to collapse.""",
    found="""For $T$ = <thresholds> that cost is <costs:.6f>. Simulation confirms each
        to 0.00001. From $T$ = 0.204 to 0.98 it is within <widest:.5f> of the Hopf
        point, the cost at which the steady fishery turns unstable. It is the higher of
        the two except between $T$ = <low:.3f> and <high:.3f>, where the Hopf point
        sheds a stable cycle. At lower thresholds theory puts another loop, through one
        saddle, which we have not traced.""",
    holds=all(survives(x, y + 1e-5) and not survives(x, y - 1e-5) for x, y in tested)
    and ((loops < hopfs) == ((low < seas.T) & (high > seas.T))).all()
    and first_bautin.T < low < high < second_bautin.T,
    thresholds=seas.T[listed],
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
