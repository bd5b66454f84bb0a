# %% [markdown]
# ### The aggregated model

# %%
import numpy as np
import sympy

from halieutics.analysis import aggregation_error, simulate_totals
from halieutics.analysis.symbolic import equations, formula, linearised, proved, same

from lesson import (
    E,
    Es,
    both,
    both_ways,
    chapter,
    dE,
    delta,
    derived,
    dW,
    dx,
    empty,
    example,
    fishery,
    ours,
    single,
    start,
    unfished,
    x,
)

# %%
coefficients = {
    "r": formula("r1*nu1 + r2*nu2"),
    "K": formula("(r1*nu1 + r2*nu2)/(r1*nu1**2/K1 + r2*nu2**2/K2)"),
    "p": formula("eta1*nu1*p1 + eta2*nu2*p2"),
    "c": formula("eta1*c1 + eta2*c2"),
}
two_equations = formula(
    "r*x*(1 - x/K) - q*E*x, E*(p*x - c)", q=derived["q"], **coefficients
)
in_library = both.totals(*both.slow(*both.spread(x, E))), equations(both.aggregated())
chapter.claim(
    "aggregated-model",
    title="Two zones behave as one",
    where="eqs. (4.3) to (4.5)",
    says="""With fast movement, the total stock $x$ and effort $E$ obey
        $dx/dt = rx(1 - x/K) - qEx$ and $dE/dt = E(px - c)$. The growth rate $r$,
        capacity $K$, catchability $q$, revenue $p$ and cost $c$ each combine the values
        of the two zones.""",
    found="""The form, and the printed $r$, $K$, $p$ and $c$, all follow from the four
        equations of the complete model. The printed $q$ has a slip, which has its own
        card and is repaired here.""",
    holds=same([dx, dE], two_equations) and same(*in_library),
    evidence="proof",
)

# %%
settled = {
    "complete model": simulate_totals(example, start, 600).end,
    "derived $q$": ours.candidates()[2],
    "printed $q$": ours.but(q=ours.c).candidates()[2],
}
chapter.claim(
    "catchability",
    title="The averaged catchability",
    where="eq. (4.4)",
    says=r"""When the two zones are merged into one, the catchability is
        $q = \eta_1c_1 + \eta_2c_2$, where $\eta_i$ is the share of the boats in zone
        $i$, and $c_i$ their cost there.""",
    found="""That repeats the formula for the cost, and the derivation gives another.
        With values of ours, the complete model, which keeps the zones apart, settles at
        the stock <x:.4f> and the effort <E:.4f>. The printed formula predicts an effort
        of <printed:.3f>, and the derived one <derived:.3f>. The paper's conclusions are
        not affected.""",
    holds=same(derived["q"], formula("eta1*c1 + eta2*c2")),
    fix=r"""Read $q = \eta_1\nu_1 + \eta_2\nu_2$, where $\nu_i$ is the share of the fish
        in zone $i$.""",
    corrected=same(derived["q"], formula("eta1*nu1 + eta2*nu2")),
    evidence="proof",
    x=settled["complete model"][0],
    E=settled["complete model"][1],
    printed=settled["printed $q$"][1],
    derived=settled["derived $q$"][1],
)

# %%
epsilons = np.logspace(-6, -1, 6)
faster = [example.but(epsilon=value) for value in epsilons]
errors = (
    [aggregation_error(zones, start, 50) for zones in faster],
    [abs(np.subtract(*both_ways(zones, 1, (0.9, 0.1), 50))).max() for zones in faster],
)
slopes = [np.polyfit(np.log(epsilons), np.log(error), 1)[0] for error in errors]
chapter.claim(
    "remainder",
    title="The error of aggregation",
    where="eqs. (3.1) and (4.3)",
    says=r"""Merging the two zones into one, with constant efforts or with a moving
        fleet, leaves an error of the order of $\varepsilon$, the ratio of slow to fast
        rates.""",
    found=r"""With values of ours, the error goes as $\varepsilon$ to the power
        <slope:.3f> with a moving fleet, where it is about <ratio:.3f> $\varepsilon$,
        and to the power <constant_slope:.3f> with constant efforts. That is
        $O(\varepsilon)$. Our copy has $o(\varepsilon)$, which would be too strong, but
        may have mistaken the letter.""",
    holds=all(abs(power - 1) <= 0.05 for power in slopes),
    evidence="example",
    slope=round(slopes[0], 3),
    ratio=round(errors[0][1] / epsilons[1], 3),
    constant_slope=round(slopes[1], 3),
)

# %%
any_x, any_E = sympy.symbols("x E", real=True)  # our usual symbols cannot be zero
crossings = sympy.solve(single.rhs(any_x, any_E), [any_x, any_E])
chapter.claim(
    "equilibria",
    title="The three equilibria",
    where="§4",
    says="""In stock and effort, the aggregated model (4.3) rests at an empty sea
        $(0, 0)$, an unfished sea $(K, 0)$ and a fishery $(c/p, (r/q)(1 - c/pK))$. Here
        $r$ is the growth rate, $K$ the capacity, $q$ the catchability, $p$ the revenue
        and $c$ the cost.""",
    found="Solving the two equations gives these points and no others.",
    holds=same(
        sorted(crossings, key=sympy.count_ops),
        formula("0, 0, K, 0, c/p, r/q*(1 - c/(p*K))"),
    ),
    evidence="proof",
)

# %%
chapter.claim(
    "jacobian",
    title="The Jacobian",
    where="eq. (4.6)",
    says="""At the stock $x$ and effort $E$, the Jacobian of the aggregated model (4.3)
        has the rows $(r - 2rx/K - qE, -qx)$ and $(pE, px - c)$, for the growth rate
        $r$, capacity $K$, catchability $q$, revenue $p$ and cost $c$.""",
    found="Differentiating the model gives all four entries.",
    holds=same(linearised(single), formula("r - 2*r*x/K - q*E, -q*x, p*E, p*x - c")),
    evidence="proof",
)

# %%
chapter.claim(
    "origin-saddle",
    title="The empty sea is a saddle",
    where="§4",
    says="""In the aggregated model (4.3), the state with no fish and no boats is always
        a saddle.""",
    found="Its eigenvalues are the growth rate $r$ and minus the cost, $-c$.",
    holds=same(empty, formula("r, 0, 0, -c")) and proved(empty.det().is_negative),
    evidence="proof",
)

# %%
pays = {single.K: formula("(c + profit)/p")}  # every case with pK > c
positives = Es, -unfished.det(), -fishery.trace(), fishery.det()
chapter.claim(
    "fishing-pays",
    title="When fishing pays",
    where="§4",
    says="""If a boat's revenue $pK$ from the unfished stock $K$ exceeds its cost $c$,
        the aggregated model (4.3) has a stable fishery, and the full sea with no boats
        is a saddle.""",
    found="""For all such values the fishery has a positive effort, and its Jacobian a
        negative trace and a positive determinant. The Jacobian of the unfished sea has
        a negative determinant.""",
    holds=all(proved(value.subs(pays).factor().is_positive) for value in positives),
    evidence="proof",
)

# %%
loses = {single.c: formula("p*K + loss")}  # every case with pK < c
even = {single.c: formula("p*K")}
negatives = Es.subs(loses).factor(), *unfished.subs(loses).eigenvals()
chapter.claim(
    "fishing-loses",
    title="When fishing does not pay",
    where="§4",
    says="""If a boat's revenue $pK$ from the unfished stock $K$ is at most its cost
        $c$, the aggregated model (4.3) has no fishery, and the full sea with no boats
        is a stable node.""",
    found="""For $pK < c$ both eigenvalues are real and negative. At $pK = c$ exactly,
        one is zero, so the point is a node only in a loose sense; a Lyapunov function
        shows that it still attracts every start with fish.""",
    holds=all(proved(value.is_negative) for value in negatives)
    and same([Es.subs(even), dW.subs(even)], formula("0, -p*r/K*(x - K)**2")),
    evidence="proof",
)

# %%
chapter.claim(
    "profit-is-necessary",
    title="A fleet needs a profit to last",
    where="§4 and §5",
    says="""In the aggregated model (4.3), fishing can last only if a boat's cost $c$ is
        below its revenue $pK$ from the unfished stock $K$.""",
    found=r"""If $c \ge pK$, a Lyapunov function falls along every trajectory until the
        effort is zero. So no cycle or other motion keeps a fleet alive either.""",
    holds=same(dW, formula("-p*r/K*(x - K)**2 - q*E*(c - p*K)")),
    evidence="proof",
)

# %%
chapter.claim(
    "discriminant",
    title="Node or focus",
    where="Figs. 3 and 4",
    says=r"""The fishery of the aggregated model (4.3) is a node if
        $\Delta = (rc/pK)^2[1 - 4(pK/rc)(pK - c)]$ is positive, and a focus if it is
        negative. Here $r$ is the growth rate, $K$ the capacity, $p$ the revenue and $c$
        the cost.""",
    found=r"""This $\Delta$ is the squared trace of its Jacobian less four times the
        determinant.""",
    holds=same(delta, formula("(r*c/(p*K))**2*(1 - 4*p*K/(r*c)*(p*K - c))")),
    evidence="proof",
)
