# %% [markdown]
# ### The equilibria

# %%
import numpy as np
import sympy

from halieutics.analysis import is_stable, spectral_radius
from halieutics.analysis.symbolic import formula, linearised, same, symbol, variables

from lesson import PRINTED, chapter, half, lower, paper, upper
from shared import general, unfished

# %%
inflows = [linearised(general)[i, i - 1] for i in (2, 3)]
chapter.claim(
    "passage-indices",
    title="The indices of the passage rates",
    evidence="proof",
    where="eq. (3)",
    says="""The share of groupers that enters class $i$ each year from the class below
        is $A_i = k_i p_i t_{i,i+1}$. Classes 2, 3 and 4 are the juveniles, females and
        males. Here $k_i$ is the share that stays on the reef, $p_i$ the share that
        fishing spares, and $t_{i,j}$ the share that passes from class $i$ to class
        $j$.""",
    found="""The printed rate is that at which fish *leave* class $i$. Females come from
        juveniles at the rate $t_{2,3}$, and not $t_{3,4}$; and for males there is no
        $t_{4,5}$.""",
    holds=same(inflows[0], formula("k3*p3*t34")),
    fix="Read $A_i = k_i p_i t_{i-1,i}$.",
    corrected=same(inflows, formula("k3*p3*t23, k4*p4*t34")),
)


# %%
def crowding_with(sign):
    (_, _, s3, s4), (_, _, a3, a4) = general.survival(), general.alphas()
    text = "(t23*p3 + sign*(s3*p3 + t34*p4)*a3 + sign*s4*p4*a4)/T"
    alpha = formula(text, sign=sign, s3=s3, s4=s4, a3=a3, a4=a4)
    n2 = symbol("n2")
    return same(general.k2(n2, a3 * n2, a4 * n2), 1 - alpha * n2)


chapter.claim(
    "alpha-signs",
    title="The signs in the crowding coefficient",
    evidence="proof",
    where="after eq. (4)",
    says=r"""At an equilibrium with $n_2$ juvenile groupers, a share $1 - \alpha n_2$ of
        them finds a shelter. The crowding $\alpha$ has three terms: one for newly
        mature fish, *less* one for last year's females and one for last year's
        males.""",
    found=r"""Every adult fills a shelter, whether it is newly mature or not, so each of
        the three terms adds to $\alpha$. The paper's numbers have the right signs.""",
    holds=crowding_with(-1),
    fix="Add all three terms.",
    corrected=crowding_with(+1),
)


# %%
# The balance in powers of n2, with g = numerator/(1 + α4 n2/2).
def expanded(numerator):
    cleared = "(1 - a*n2)*(t12*a1*a3*top + s2*(1 + a4*n2/2)) - (1 + a4*n2/2)/p2"
    line = formula(cleared, top=formula(numerator)).expand()
    return [line.coeff(symbol("n2"), power) for power in (1, 0)]


def is_the_models(terms):  # (∗) is written for the printed C, and divided by −p2
    known = dict(zip(formula("a1, a, a3, a4"), general.alphas(), strict=True))
    known |= dict(zip(formula("t12, s2"), general.survival(), strict=False))
    ours = general.but(C=sympy.S.Half).quadratic()[1:]
    return same([-general.p2 * term.xreplace(known) for term in terms], ours)


def larger_root(alpha, alpha2):  # of (∗) as printed, on the unfished reef
    (a1, _, _, a4), (t12, s2, _, _) = paper.alphas(), paper.survival()
    births = a1 * alpha2 * a4 * t12
    middle = s2 * a4 / 2 - alpha * births - alpha * s2 - a4 / 2
    return np.roots([alpha * a4 / 2, middle, births + s2 - 1]).real.max()


_, added, per_juvenile, _ = paper.alphas()
subtracted = 2 * paper.t32 / paper.T - added  # α with its printed signs
star_roots = [larger_root(subtracted, per_juvenile)]
star_roots += [larger_root(added, alpha2) for alpha2 in (per_juvenile, added, 1)]
star = formula("s2*a4/2 - a*a1*a3*a4*t12 - a*s2 - a4/(2*p2), a1*a3*a4*t12 + s2 - 1/p2")
mended = expanded("a4*n2/2")
chapter.claim(
    "starred-quadratic",
    title="The last two terms of the juveniles' quadratic",
    evidence="proof",
    where="eq. (4), (∗)",
    says="""At an equilibrium, the number $n_2$ of juvenile groupers solves a quadratic
        equation, which the paper marks (∗) and prints in full. So there are at most two
        positive equilibria.""",
    found=r"""There is such a quadratic, so the conclusion stands. But its middle and
        constant terms are misprinted. With $\alpha_4$ males to a juvenile, the share of
        eggs fertilised is $C\alpha_4n_2/(1 + C\alpha_4n_2)$, where $C$ is the ease of
        finding a male. The printed terms are what comes of writing just $\alpha_4$ for
        its numerator. The paper's numbers do not come from them: it reports 314
        juveniles without fishing, and the larger root of (∗) as printed is
        <as_it_stands:.1f>. The terms also hold an undefined $\alpha_2$, which may be
        our copy's slip. None of three readings of it gives 314, even with the signs in
        the crowding coefficient mended: the roots are <signs_mended:.0f>. See also “The
        first term of the juveniles' quadratic”.""",
    holds=same(star, mended),
    fix=r"""Derive the two terms with the numerator $C\alpha_4n_2$. The authors' 2010
        paper prints the result.""",
    corrected=same(expanded("a4"), star) and is_the_models(mended),
    roots=star_roots,
    as_it_stands=star_roots[0],
    signs_mended=star_roots[1:],
)

# %%
# Only room × candidates has a square in it. It is cleared of g's denominator, for C = 0.5.
product = formula("(1 - a*n2)*(t12*a1*a3*a4*n2/2 + s2*(1 + a4*n2/2))")
leading = product.expand().coeff(symbol("n2"), 2)
chapter.claim(
    "starred-leading-term",
    title="The first term of the juveniles' quadratic",
    evidence="proof",
    where="eq. (4), (∗)",
    says=r"""At an equilibrium, the number $n_2$ of juvenile groupers solves a quadratic
        equation, (∗), whose first term is $\frac12\alpha\alpha_4n_2^2$. Here $\alpha$
        measures the crowding of the shelters, and $\alpha_4$ is the number of males to
        a juvenile.""",
    found="""Once the other terms are mended, as in “The last two terms of the
        juveniles' quadratic”, this one still lacks a factor. The authors' 2010 paper
        has that factor, and this paper's numbers are right.""",
    holds=same(formula("a*a4/2"), leading),
    fix=r"""Multiply the term by $-(s_2 + t_{12}\alpha_1\alpha_3)$. For each of this
        year's juveniles, $s_2$ are juveniles still next year, and
        $t_{12}\alpha_1\alpha_3$ new ones arrive if every egg is fertilised.""",
    corrected=same(formula("-(s2 + t12*a1*a3)*a*a4/2"), leading),
)

# %%
chapter.claim(
    "no-females-spared",
    title="When no female is spared",
    evidence="proof",
    where="§4.1.1",
    says=r"""If fishing spares no female grouper, then the females to a juvenile
        $\alpha_3$, the males to a juvenile $\alpha_4$ and the crowding $\alpha$ are all
        zero. The equation for the equilibria is then no longer a quadratic.""",
    found="All three vanish, and so does the quadratic's leading term.",
    holds=same(
        [*general.but(p3=0).alphas()[1:], general.but(p3=0).quadratic()[0]], [0] * 4
    ),
)


# %%
def jacobian_with(factor):
    known = dict(zip(("t12", "s2", "s3", "s4"), general.survival(), strict=True))
    state = variables(general)
    room, fertilised = general.k2(*state[1:]), general.g(state[3])
    known |= {f"c{i}": room.diff(state[i]) for i in (1, 2, 3)}
    known |= {"K2": room, "g": fertilised, "dg": fertilised.diff(state[3])}
    # The paper's matrix, with n1, n3, n4 and K2 for their values at equilibrium.
    entries = """k1*p1*s1, 0, k1*p1*f*g, k1*p1*f*dg*n3,
        p2*t12*K2, p2*(c1*(t12*n1 + s2*n2) + s2*K2), p2*c2*factor, p2*c3*factor,
        0, k3*p3*t23, k3*p3*s3, 0,
        0, 0, k4*p4*t34, k4*p4*s4"""
    printed = formula(entries, factor=formula(factor, **known), **known)
    return same(linearised(general), printed)


chapter.claim(
    "jacobian",
    title="Two entries of the Jacobian",
    evidence="proof",
    where="§4.1.2",
    says="""In the Jacobian of the grouper model, the effects of one more female and of
        one more male on next year's juveniles are $p_2c_2$ and $p_2c_3$. Here $p_2$ is
        the share of juveniles that fishing spares, and $c_2$ and $c_3$ are the slopes,
        against females and males, of the share $K_2$ of juveniles that finds a
        shelter.""",
    found="""$K_2$ multiplies all the juveniles that look for a shelter, so its slopes
        must too. The other entries of the Jacobian are right.""",
    holds=jacobian_with("1"),
    fix="""Multiply both entries by the number of juveniles that look for a shelter,
        $t_{12}n_1 + s_2n_2$: last year's young that have moved up, and last year's
        juveniles that have not.""",
    corrected=jacobian_with("t12*n1 + s2*n2"),
)

# %%
chapter.claim(
    "unfished-equilibrium",
    title="The ease of finding a male, and the unfished population",
    evidence="computation",
    where="§3.0.0.6, §5.0.2.2 and §7",
    says="""A number $n_4$ of male groupers fertilises a share $Cn_4/(1 + Cn_4)$ of the
        eggs, where the ease of finding a male is $C = 0.5$. Without fishing, the
        population then settles at 230 young, 314 juveniles, 165 females and 148
        males.""",
    found="""In that order, $C = 0.5$ gives <half:.2f>. But $C = 1$ gives <one:.2f>,
        which is the printed population with its decimals cut off. We judge the paper's
        other claims with $C = 1$.""",
    holds=np.floor(half.upper()).tolist() == PRINTED,
    fix="Read $C = 1$.",
    corrected=np.floor(upper).tolist() == PRINTED,
    half=half.upper(),
    one=upper,
)

# %%
chapter.claim(
    "unfished-stable",
    title="The unfished population is stable",
    evidence="computation",
    where="§5.0.2.2 and §7",
    says="""Without fishing, the larger of the groupers' two positive equilibria is
        stable.""",
    found="""With $C = 1$ for the ease of finding a male, a small disturbance of it is
        multiplied each year by <upper:.3f> in the long run, and so dies away. For the
        smaller equilibrium that factor, the spectral radius, is <lower:.3f>.""",
    holds=is_stable(paper, upper),
    upper=spectral_radius(paper, upper),
    lower=spectral_radius(paper, lower),
)

# %%
polynomial = formula("""
    (9000 - 10000*t23)*t34**3 + (18000*k1*t23 - 2000*t23 + 1800)*t34**2
        + (90 - 100*t23 + 1800*k1*t23)*t34,
    (100900 + 999000*t23)*t34**2 + (10180 + 99800*t23 - 1800000*k1*t23)*t34
        + 9 - 10*t23,
    (10000 + 100000*t23)*t34 + 1000 + 10000*t23""")


def is_printed(ease, scale):  # the unknown is scale × n2
    a, b, c = unfished.but(C=ease).quadratic()
    ours = [a / scale**2 / c, b / scale / c]
    return same(ours, [term / polynomial[2] for term in polynomial[:2]])


scales = {"juveniles": 1, "females": unfished.alphas()[2]}  # 1 and α3
matches = {
    name: [is_printed(ease, scale) for ease in (sympy.S.Half, 1)]
    for name, scale in scales.items()
}
chosen = dict(zip(formula("k1, t23, t34"), (0.7, 0.10, 0.09), strict=True))
chapter.claim(
    "polynomial",
    title="The quadratic with numerical coefficients",
    evidence="proof",
    where="§5.0.2.2",
    says="""Without fishing, the equilibrium number $n_2$ of juvenile groupers solves a
        quadratic that the paper prints with numbers. Its coefficients depend only on
        three rates: the shares of young that stay, of juveniles that mature, and of
        females that turn male.""",
    found="""It is exactly the quadratic for the number of *females*, at all values of
        the three rates, once the ease of finding a male is mended to $C = 1$. With the
        printed $C = 0.5$ it is neither the females' nor the juveniles'. At the rates
        that the paper chooses, its roots are <roots:.2f>, and the paper reports 165
        females. We ignore a stray “s” in it, which may be our copy's.""",
    holds=matches["juveniles"][1],
    fix="Read $n_3$, the females, for $n_2$.",
    corrected=matches == {"juveniles": [False, False], "females": [False, True]},
    roots=np.sort(np.roots([float(term.subs(chosen)) for term in polynomial]).real),
)
