# %% [markdown]
# ### The appendix

# %%
import numpy as np
import sympy

from halieutics.analysis import classify, is_stable, jacobian, quick_outcome
from halieutics.analysis.symbolic import formula, linearised, proved, same, symbol

from lesson import (
    chapter,
    divided,
    empty,
    letters,
    n1,
    n2,
    octopus,
    paper,
    sharing,
    thiof,
    timid,
    y,
)

# %%
known = {"H": letters.H(n1)}
f, g = formula("A - B*n1 - C*n2/H, M - N*n1 - P*n2/H", **known)
known |= {"f": f, "f1": f.diff(n1), "f2": f.diff(n2)}
known |= {"g": g, "g1": g.diff(n1), "g2": g.diff(n2)}
printed = "f + n1*f1, n1*f2, n2/H*g1 - n2*g*alpha*nu1/H**2, g/H + n2/H*g2"
chapter.claim(
    "jacobian",
    title="The Jacobian of model 3",
    evidence="proof",
    where="eqs. (A.1) and (A2)",
    says="""Eq. (A2) is the Jacobian of aggregated model 3, written with the two brackets of
        (2.11) and their derivatives.""",
    found="Differentiating the model gives all four printed entries.",
    holds=same(linearised(letters), formula(printed, **known)),
)

# %%
chapter.claim(
    "empty-sea",
    title="The stability of the empty sea",
    evidence="proof",
    where="A.3",
    says=r"""With neither species, model 3 has the eigenvalues $A$ and $M/(\alpha_0 + m)$, the
        two net rates of growth. So the empty sea is stable when both are negative.""",
    found="The Jacobian there is diagonal, with these two entries.",
    holds=same(empty, formula("A, 0, 0, M/(alpha0 + m)")),
)

# %%
printed = "-A, (M*B - N*A)/(B*H)"
chapter.claim(
    "thiof-alone",
    title="The stability of the thiof alone",
    evidence="proof",
    where="A.3",
    says=r"""With the thiof alone, at the density $A/B$, model 3 has the eigenvalues $-A$ and
        $(MB - NA)/(B(\alpha_0 + m))$, in the coefficients of eq. (2.11).""",
    found=r"""The second is a rare octopus's growth. The thiof is present, so the octopus's rate
        of hiding is more than $\alpha_0$. The sign, and so the condition for stability, is
        right.""",
    holds=same(thiof.diagonal(), formula(printed, H=letters.H(0))),
    fix=r"For $\alpha_0 + m$ read $H(A/B) = \alpha\nu_1A/B + \alpha_0 + m$.",
    corrected=same(thiof.diagonal(), formula(printed, H=letters.H(formula("A/B")))),
)

# %%
chapter.claim(
    "octopus-alone",
    title="The stability of the octopus alone",
    evidence="proof",
    where="A.3",
    says="""With the octopus alone, at the density $MH(0)/P$, model 3 has the eigenvalues
        $(PA - MC)/P$ and $-M/H(0)$, in the coefficients of eq. (2.11).""",
    found="""The Jacobian there is triangular, with these on its diagonal. So this equilibrium is
        stable when the thiof's index of invasion, $PA - MC$, is negative.""",
    holds=octopus.is_lower
    and same(octopus.diagonal(), formula("(P*A - M*C)/P, -M/H", H=letters.H(0))),
)

# %%
level = formula("(P*A - M*C)/(P*B - N*C)")
printed = level, formula("(A - B*x)*H/C", x=level, H=letters.H(level))
chapter.claim(
    "both-present",
    title="The equilibrium with both species, in model 3",
    evidence="proof",
    where="A.3",
    says="""Model 3 has an equilibrium with the thiof at $n_1 = (PA - MC)/(PB - NC)$ and the
        octopus at $n_2 = (A - Bn_1)H/C$, in the coefficients of eq. (2.11).""",
    found="Both equations vanish there.",
    holds=same(letters.rhs(*printed), [0, 0]),
)

# %%
# The octopus's density at which the thiof is steady.
steady = formula("(A - B*n1)*H/C", H=letters.H(n1))
factor = sympy.factor(steady / formula("A/B - n1"))
chapter.claim(
    "both-present-condition",
    title="When model 3 has an equilibrium with both species",
    evidence="proof",
    where="A.3",
    says="""Model 3's equilibrium with both species exists when its thiof density $n_1$ lies
        between 0 and $A/B$, the thiof's level alone.""",
    found="For $n_1 > 0$, the octopus's density there is a positive multiple of $A/B - n_1$.",
    holds=same(letters.rhs(n1, steady)[0], 0) and proved(factor.is_positive),
)

# %%
# Choose A and M so that (n1, y) is the equilibrium; any positive one can be written so.
there = {symbol("A"): formula("B*n1 + C*y"), symbol("M"): formula("N*n1 + P*y")}
J = linearised(letters).subs(there | {n2: y * letters.H(n1)})
indices = [index.subs(there) for index in letters.indices()[2:]]
chapter.claim(
    "saddle",
    title="A saddle when neither can invade",
    evidence="proof",
    where="A.3",
    says="In model 3, if neither species can invade, the equilibrium with both is a saddle.",
    found="""The determinant of the Jacobian there is a positive multiple of either index of
        invasion, so it is negative when they are.""",
    holds=same(
        2 * [J[0, 0] * J[1, 1] - J[0, 1] * J[1, 0]],
        [indices[0] * y / letters.H(n1), indices[1] * n1 / letters.H(n1)],
    ),
)

# %%
# In the second sea the thiof also wins from every start when nobody fishes.
seas = timid, timid.but(alpha=22, E=0.14)
assert all(min(sea.indices()[2:]) > 0 for sea in seas)
traces = [np.trace(jacobian(sea, sea.candidates()[3])) for sea in seas]
# What can be saved. A = B n1 + C y at the equilibrium, and u, v and w are the amounts by
# which d2 exceeds A/2, N exceeds d2 alpha nu1, and PB exceeds NC (as both can invade).
known = {"H": letters.H(n1), "d2": formula("(B*n1 + C*y)/2 + u")}
known["P"] = formula("((d2*alpha*nu1 + v)*C + w)/B", **known)
# Minus the trace, times H, is a square and a positive rest.
damping = formula("B*n1*H + P*y - C*alpha*nu1*n1*y", **known)
rest = sympy.expand(damping - formula("alpha*nu1*(B*n1 - C*y)**2/(4*B)"))
rest = rest.subs(symbol("u"), sympy.Symbol("u", nonnegative=True))
bound = paper[3].but(E=0).coefficients()[0] / 2
assert proved(rest.is_positive)
chapter.claim(
    "coexistence-stable",
    title="Whether coexistence is steady",
    evidence="example",
    where="A.3",
    says="In model 3, if both species can invade, the equilibrium with both is stable.",
    found=r"""Not always. Take Fig. 4 with our $a_{12}$ = 0.6, $a_{21}$ = 1.2, $\alpha$ = 5,
        $d_2$ = 0.001 and $E$ = 0.1, which obey (2.2). Both species can invade, but the Jacobian
        at their equilibrium has a positive trace, <trace:.3f>. The trace is positive too
        (<second:.3f>) with $\alpha$ = 22 and $E$ = 0.14, in a sea where without fishing
        <unfished>, as the paper assumes. By an argument of ours, the statement does hold if
        the octopus's death rate in the refuge, $d_2$, is at least half of the thiof's net rate
        of growth, $A$. Fig. 4 has $d_2$ = 0.4, and $A/2$ at most <bound:.3f>.""",
    holds=all(is_stable(sea, sea.candidates()[3]) for sea in seas),
    matters="""With a very safe refuge the two species can cycle for ever. The paper's main
        result does not rest on this case.""",
    indices=timid.indices()[2:],
    point=timid.candidates()[3],
    trace=traces[0],
    second=traces[1],
    unfished=quick_outcome(seas[1].but(E=0)),
    bound=bound,
)

# %%
both_invade, neither = (classify(x, x.candidates()[3]) for x in (sharing, divided))
chapter.claim(
    "two-cases",
    title="A stable point and a saddle",
    evidence="example",
    where="Fig. 6",
    says="In model 3 the equilibrium with both species can be stable, and can be a saddle.",
    found="""The paper gives no values. With one set of ours there is a <kind> at
        $(n_1, n_2)$ = <stable:.1f>, the densities of thiof and octopus. With another there is a
        saddle at <saddle:.1f>.""",
    holds=both_invade.stable and neither.kind == "saddle",
    stable=both_invade.state,
    kind=both_invade.kind,
    saddle=neither.state,
)
