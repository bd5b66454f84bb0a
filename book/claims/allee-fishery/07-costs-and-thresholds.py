# %% [markdown]
# ### Our own results: the map of costs and thresholds

# %%
import numpy as np
import sympy
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import newton

from halieutics import analysis
from halieutics.analysis import criticality, jacobian, simulate

from lesson import (
    against_cost,
    chapter,
    fixed,
    n,
    solved,
    unit,
    with_fleet,
)
from shared import free

# %%
special = fixed.special_points()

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
