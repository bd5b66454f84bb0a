# %% [markdown]
# ### Fleets, patches and prices

# %%
import sympy
from scipy.interpolate import CubicSpline

from halieutics.analysis import equilibria, oscillation, simulate_totals
from halieutics.analysis.symbolic import equations, formula, same, symbol, symbolic
from halieutics.models import SlidingFishery, TwoZones

from lesson import E, Smith, chapter, fisheries, market, n, pair, sluggish, web

# %%
old_names = formula("r1, r2, k1, k2, a13, a23, a31, a32")
alike = dict(zip(old_names, formula("r, r, k, k, a, a, a_prime, a_prime"), strict=True))
grouped = {symbol("Y1"): formula("n1 + n2"), symbol("Y2"): symbol("n3")}
chapter.claim(
    "perfect",
    title="Two like prey can be counted as one",
    where="eqs. (1.2) to (1.4)",
    says="""If two prey of one predator have the same parameters, their total and the
        predator obey two equations exactly.""",
    found="""Under those conditions, adding the two prey equations gives the printed
        pair.""",
    holds=same(
        sympy.Matrix([web[0] + web[1], web[2]]).subs(alike),
        sympy.Matrix(pair).subs(grouped),
    ),
    evidence="proof",
)

# %%
fleet_kinds = [point.kind for point in equilibria(Smith())]
per_boat = equations(symbolic(Smith))[1] / E  # this has no law of growth in it
profit = sympy.numer(sympy.together(per_boat))
steady_fleet = list(sympy.roots(profit, n))
chapter.claim(
    "smith-equilibria",
    title="The equilibria of Smith's model",
    where="eq. (2.1)",
    says="""In Smith's model of a stock and a fleet that follows its profit, a boat's catch levels
        off as fish become plentiful (Holling's type II). The model has two positive equilibria, one
        stable and one a saddle.""",
    found="""A boat's catch only rises with the stock, so the number of stocks at which it breaks
        even is <count>, whatever the law of growth. There cannot be two equilibria with boats. With
        logistic growth and values of ours, the one with boats is a <fishery>, and the unfished sea
        is a <unfished>. Smith's own model may have more terms than the thesis reports.""",
    holds=len(steady_fleet) > 1,
    fix="Count the unfished sea, which has fish but no boats, as the saddle.",
    corrected=same(steady_fleet, [formula("c/(p*q - b*c)")])
    and fleet_kinds[1:] == ["saddle", "stable focus"],
    evidence="example",
    count=len(steady_fleet),
    fishery=fleet_kinds[2],
    unfished=fleet_kinds[1],
)

# %%
chapter.unchecked(
    "barbier",
    title="Barbier's fishery in discrete time",
    where="after eq. (2.1)",
    says="""Barbier's discrete version of Smith's model has a saddle and two stable
        equilibria.""",
    lacks="""The thesis gives its catch, but neither its law of growth nor its
        equations.""",
)

# %%
general, places = symbolic(TwoZones), formula("x1, x2, E1, E2")
movement, change = (
    sympy.Matrix(part(*places)) for part in (general.fast, general.slow)
)
per_tau = movement + general.epsilon * change  # system (2.2)
chapter.claim(
    "fast-clock",
    title="The fast clock of the two patches",
    where="after eq. (2.2)",
    says=r"""In the two-patch model of Mchich and others, the fast time is
        $\tau = \varepsilon t$, where $t$ is the slow time and $\varepsilon$ is
        small.""",
    found=r"""That makes $\tau$ the slower clock. The equations give growth the factor
        $\varepsilon$ per unit of $\tau$, so it would have $\varepsilon^2$ per unit of $t$, where it
        should have an ordinary speed. No result is affected.""",
    holds=same(per_tau * general.epsilon, equations(general)),
    fix=r"Exchange the two times, and read $t = \varepsilon\tau$.",
    corrected=same(per_tau / general.epsilon, equations(general)),
    evidence="proof",
)


# %%
def gain(model, stock):
    t, (total, _) = simulate_totals(model, (stock, 1.5), 24, 4001)
    curve = CubicSpline(t, total)
    turns = curve.derivative().roots(extrapolate=False)
    first, second, *_ = curve(turns[(turns > 1) & (curve(turns, 2) < 0)])
    return second / first - 1


sea = {"r1": 0.1, "r2": 2, "K1": 135_000, "K2": 135_000, "q1": 2, "c1": 0.1, "c2": 2}
brisk = {"k": 1, "k_prime": 1.875, "m": 1, "m_prime": 2.125}
vast = TwoZones(**sea, **brisk, p1=1, p2=1, epsilon=0.05)
gains = {
    (model.k_prime, model.m_prime): [1e6 * gain(model, stock) for stock in (3, 15)]
    for model in (vast, vast.but(k_prime=2, m_prime=2))
}
(small, large), at_equal_rates = gains.values()
relaxing = min(vast.k + vast.k_prime, vast.m + vast.m_prime) / vast.epsilon
speed = relaxing / max(vast.r1, vast.r2, vast.c1, vast.c2)
cycle = oscillation(simulate_totals(sluggish, (10, 1), 200, 2001, 1e-8))
chapter.claim(
    "patch-cycles",
    title="Cycles in two patches",
    where="after eq. (2.2)",
    says="""With fast movement, the two-patch model of Mchich and others has a stable
        equilibrium or a stable limit cycle, depending on the rates at which fish and
        boats move.""",
    found="""This holds, but only just. We found values at which movement is <speed:.0f>
        times faster than growth, and crowding almost absent. A small swing then grows
        by <small:.1f> parts in a million a round and a large one shrinks by
        <large:.1f>, so a stable cycle lies between them. With slightly different rates
        both shrink. The model's aggregate has no cycle, and we saw one form quickly
        only with slow movement: its stock runs from <low:.2f> to <high:.1f>, with a
        period of <period:.1f>.""",
    # A hundredth of a millionth is well above the error of the solver.
    holds=speed > 10 and small > 0.01 and max(large, *at_equal_rates) < -0.01,
    evidence="example",
    speed=speed,
    small=round(small, 1),
    large=round(-large, 1),
    low=round(cycle.low, 2),
    high=round(cycle.high, 1),
    period=round(cycle.period, 1),
)

# %%
resting = formula("v1*n, v2*n, mu1*E, mu2*E")
cleared = formula("A - (q1*v1*mu1 + q2*v2*mu2)*n*E")  # demand equals the catch
priced = symbolic(TwoZones).but(p1=cleared, p2=cleared)
added_up = priced.totals(*priced.slow(*resting))


def averaged(sign):
    r, q, c = formula("r1*v1 + r2*v2, q1*v1*mu1 + q2*v2*mu2, c1*mu1 + c2*mu2")
    k = r / formula("r1*v1**2/K1 + sign*r2*v2**2/K2", sign=sign)
    return formula(
        "n*(r*(1 - n/k) - q*E), E*(-c + q*n*(A - q*n*E))", r=r, q=q, c=c, k=k
    )


chapter.claim(
    "price-aggregation",
    title="The joint capacity of two patches with a price",
    where="eqs. (2.3) to (2.5)",
    says="""Auger and others reduce two patches with a moving price to one stock, whose growth rate
        $r$ and capacity $k$ have $r/k = r_1v_1^2/k_1 - r_2v_2^2/k_2$. Here patch $i$ has the growth
        rate $r_i$, the capacity $k_i$ and the share $v_i$ of the fish.""",
    found="""Each term is the crowding in one patch, and adding the patches' equations adds these
        terms. The reduced equations and their other coefficients are right.""",
    holds=same(added_up, averaged(-1)),
    fix="Read a plus for the minus: $r/k = r_1v_1^2/k_1 + r_2v_2^2/k_2$.",
    corrected=same(added_up, averaged(1)),
    evidence="proof",
)

# %%
printed_market = formula("n*(r*(1 - n/k) - q*E), E*(-c + q*n*(A - q*n*E))")
in_library = equations(symbolic(SlidingFishery, theta=sympy.S.Half, beta=1))
chapter.claim(
    "two-fisheries",
    title="A moving price gives two stable fisheries",
    where="eq. (2.4)",
    says="""The aggregated model (2.4) of Auger and others can have two stable
        fisheries, one over-exploited and one traditional, with a separatrix between
        them.""",
    found="""With values of ours and a capacity of <capacity>, the over-exploited stock
        is <poor:.3f> and the traditional one <rich:.3f>. Both are stable, and a saddle
        lies between them.""",
    holds=same(printed_market, in_library)
    and [point.kind.split()[0] for point in fisheries]
    == ["stable", "saddle", "stable"],
    evidence="example",
    stocks=[point.state[0] for point in fisheries if point.stable],
    poor=fisheries[0].state[0],
    rich=fisheries[-1].state[0],
    capacity=market.k,
)
