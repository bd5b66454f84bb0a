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
    says="""Eq. (A2) is the Jacobian of model 3: the matrix of derivatives of its two
        equations (A.1), for the totals of thiof and octopus.""",
    found="Differentiating the model gives all four printed entries.",
    holds=same(linearised(letters), formula(printed, **known)),
)

# %%
chapter.claim(
    "empty-sea",
    title="The stability of the empty sea",
    evidence="proof",
    where="A.3",
    says=r"""In model 3 the state with neither species has the eigenvalues $A$ and
        $M/(\alpha_0 + m)$. These are the rates at which a rare thiof and a rare octopus
        grow there, less their catch and their deaths in hiding. So the empty sea is
        stable when both are negative.""",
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
    says=r"""In model 3 the thiof alone rests at the density $A/B$, its net rate of
        growth over its crowding. The eigenvalues there are $-A$ and
        $I_2/(B(\alpha_0 + m))$. Here $I_2$ is the octopus's index of invasion, $m$ the
        rate at which it leaves its refuge, and $\alpha_0$ that at which it hides when
        no thiof is near.""",
    found=r"""The second eigenvalue is a rare octopus's rate of growth. But here the
        thiof is present. The share $\nu_1$ of it is on the fishing ground, and each of
        those adds $\alpha$ to the octopus's rate of hiding. The eigenvalue's sign, and
        so the condition for stability, is right.""",
    holds=same(thiof.diagonal(), formula(printed, H=letters.H(0))),
    fix=r"For $\alpha_0 + m$, read $\alpha\nu_1A/B + \alpha_0 + m$.",
    corrected=same(thiof.diagonal(), formula(printed, H=letters.H(formula("A/B")))),
)

# %%
chapter.claim(
    "octopus-alone",
    title="The stability of the octopus alone",
    evidence="proof",
    where="A.3",
    says=r"""In model 3 the equilibrium with the octopus alone has the eigenvalues
        $(PA - MC)/P$ and $-M/(\alpha_0 + m)$, in the coefficients of eq. (2.11). The
        first is the rate at which a rare thiof grows there, and the second is minus the
        rate at which a rare octopus grows in an empty sea.""",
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
    says="""Model 3 has an equilibrium with the thiof at the density
        $n_1 = (PA - MC)/(PB - NC)$ and the octopus at $n_2 = (A - Bn_1)H/C$. In
        eq. (2.11), $A$ and $M$ measure the growth of each, $B$ and $P$ its crowding,
        and $C$ and $N$ the harm that it suffers from the other; $H$ is the sum of the
        octopus's rates of hiding and of coming out.""",
    found="At those densities neither total changes.",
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
    says="""Model 3's equilibrium with both species exists when the formula for its
        thiof gives a density between 0 and the level at which the thiof rests
        alone.""",
    found="""The octopus's density there is a positive multiple of the amount by which
        the thiof falls short of that level. So both densities are positive just in that
        range.""",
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
    says="""In model 3, if neither the thiof nor the octopus can invade the other when
        rare, the equilibrium with both is a saddle.""",
    found="""The determinant of the Jacobian there is a positive multiple of either
        species' index of invasion. Both indices are negative when neither can invade,
        and a negative determinant makes a saddle.""",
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
    says="""If the octopus hides from the thiof (model 3), and each species can invade
        the other when rare, the equilibrium with both is stable.""",
    found=r"""Not always. Take the values of Fig. 4, but with weak competition
        ($a_{12}$ = 0.6, $a_{21}$ = 1.2), a light effort ($E$ = 0.1), an octopus that
        hides more readily from the thiof ($\alpha$ = 5), and a low death rate of hidden
        octopus ($d_2$ = 0.001). These obey the paper's condition (2.2), that the thiof
        is the stronger competitor, and each species can invade. But the Jacobian at
        their equilibrium has a positive trace, <trace:.3f>, so the equilibrium repels.
        The trace is positive too (<second:.3f>) with $\alpha$ = 22 and $E$ = 0.14, in a
        sea where without fishing <unfished>, as the paper assumes. By an argument of
        ours, the statement does hold if $d_2$ is at least half of the rate at which a
        rare thiof grows alone. So Fig. 4 itself is safe: it has $d_2$ = 0.4, and half
        of that rate is at most <bound:.3f>.""",
    holds=all(is_stable(sea, sea.candidates()[3]) for sea in seas),
    matters="""If hidden octopus hardly ever die, thiof and octopus can rise and fall
        for ever, and need not settle. The paper's main result does not rest on this
        case.""",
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
    says="""In model 3 the equilibrium with both thiof and octopus can be stable, and
        can be a saddle.""",
    found="""The paper gives no values. With one set of ours there is a <kind> at
        $(n_1, n_2)$ = <stable:.1f>, the densities of thiof and octopus. With another there is a
        saddle at <saddle:.1f>.""",
    holds=both_invade.stable and neither.kind == "saddle",
    stable=both_invade.state,
    kind=both_invade.kind,
    saddle=neither.state,
)
