# %% [markdown]
# ### Model 1

# %%
import numpy as np
import sympy

from halieutics.analysis import quick_outcome, regime
from halieutics.analysis.symbolic import (
    equations,
    formula,
    linearised,
    proved,
    same,
    symbol,
    symbolic,
)
from halieutics.models import Competition

from lesson import chapter, n1, n2, one, paper, third
from shared import by_signs, scattered

# %%
lotka = symbolic(Competition)
alone = formula("(r1 - q1*E)*K1/r1, 0"), formula("0, (r2 - q2*E)*K2/r2")
overfished = one.but(q2=2)
chapter.claim(
    "lone-equilibria",
    title="Each species alone, without a refuge",
    evidence="example",
    where="§2.1",
    says="""In model 1, which has no refuge, species $i$ alone rests at the density
        $(r_i - q_iE)K_i/r_i$, where $r_i$ is its growth rate, $K_i$ its carrying
        capacity, $q_i$ its catchability and $E$ the effort. Both the thiof's
        equilibrium ($i = 1$) and the octopus's ($i = 2$) are said to exist if
        $r_1 > q_1E$.""",
    found="""The densities are right, but the octopus has been given the thiof's
        condition. The values of Fig. 1, with $q_2$ raised to 2, meet that condition,
        and yet the octopus's density would be negative, <density:.1f>.""",
    holds=overfished.r1 <= overfished.q1 * overfished.E
    or overfished.candidates()[2][1] > 0,
    fix="The octopus's equilibrium exists if $r_2 > q_2E$.",
    corrected=same([lotka.rhs(*point) for point in alone], 4 * [0])
    and proved((alone[1][1] / formula("r2 - q2*E")).is_positive),
    density=overfished.candidates()[2][1],
)

# %%
lotka = symbolic(Competition)
losses = {"O1": formula("q1*E - r1"), "O2": formula("q2*E - r2")}
printed = formula("O2/r2*a12*K2/K1 - O1/r1, O1/r1 - O2/r2*K2/(K1*a21)", **losses)
_, thiof_alone, octopus_alone, _ = lotka.candidates()
invaders = (
    linearised(lotka, *octopus_alone)[0, 0],
    linearised(lotka, *thiof_alone)[1, 1],
)
chapter.claim(
    "invasion-indices",
    title="The indices of invasion",
    evidence="proof",
    where="§2.1",
    says="""In model 1, which has no refuge, a rare thiof can invade a sea full of
        octopus if its index of invasion, $I_1 = s_1 - a_{12}K_2s_2/K_1$, is positive. A
        rare octopus can invade the thiof if $I_2 = K_2s_2/(a_{21}K_1) - s_1$ is. Here
        $s_i$ is the share of a species' growth that fishing leaves to it, $K_i$ its
        carrying capacity, and $a_{ij}$ the effect of species $j$ on species $i$.""",
    found="""With $r_i$ for the growth rates, a rare thiof's growth per head among
        octopus is $r_1I_1$, and a rare octopus's among thiof is $r_2a_{21}K_1I_2/K_2$.
        Each is its index times a positive number.""",
    holds=same(
        invaders, formula("r1*I1, r2*a21*K1/K2*I2", I1=printed[0], I2=printed[1])
    )
    and same(lotka.indices()[2:], printed),
)

# %%
chapter.claim(
    "stronger-competitor",
    title="The condition for a stronger thiof",
    evidence="proof",
    where="eq. (2.2)",
    says="""Without a refuge, the thiof is the superior competitor if
        $a_{12}K_2/K_1 < 1 < a_{21}K_1/K_2$. Here $K_1$ and $K_2$ are the carrying
        capacities of thiof and octopus, $a_{12}$ is the octopus's effect on the thiof,
        and $a_{21}$ the thiof's on the octopus.""",
    found="""Without fishing, the left inequality says exactly that a few thiof can
        invade a sea full of octopus, and the right one that a few octopus cannot invade
        the thiof.""",
    holds=same(
        symbolic(Competition, E=0).indices()[2:],
        formula("1 - a12*K2/K1, 1/(a21*K1/K2) - 1"),
    ),
)

# %%
lotka = symbolic(Competition)
known = {"s1": formula("(r1 - q1*E)/r1"), "s2": formula("(r2 - q2*E)/r2")}
# Condition (i) says that both of these are positive, and (ii) that both are negative.
margins = formula("s1 - a12*K2/K1*s2, K2/(a21*K1)*s2 - s1", **known)
known |= {"i": margins[0], "j": margins[1]}
crossing = formula("K2*s2/a21*i/(i + j), K2*s2*j/(i + j)", **known)
many = scattered(one)
O1, O2, I1, I2 = many.indices()
exists = np.isfinite(many.steady_states()[3, 0])
chapter.claim(
    "mixed-equilibrium",
    title="An equilibrium with both species, without a refuge",
    evidence="proof",
    where="§2.1, (i) and (ii)",
    says="""Model 1, which has no refuge, has an equilibrium with both thiof and octopus
        if (i) each can invade the other when rare, so that both indices of invasion,
        $I_1$ and $I_2$, are positive, or (ii) neither can, so that both are
        negative.""",
    found="""We take it that each species could bear the effort alone, as the paper does
        in its next lines. The density of species $i$ is then a positive number times
        $I_i/(I_1 + I_2)$, and so is positive if the indices share a sign. Among <n>
        random models, the equilibrium exists in just those that meet these
        conditions.""",
    holds=same(lotka.rhs(*crossing), [0, 0])
    and same(margins, lotka.indices()[2:])
    and (exists == ((O1 < 0) & (O2 < 0) & (I1 * I2 > 0))).all(),
    n=exists.size,
)

# %%
# Dulac: with the weight 1/(n1 n2) the flow shrinks every area, which forbids a cycle.
weighted = [
    equations(x) / (n1 * n2) for x in (symbolic(Competition), third.but(alpha=0))
]
shrinking = [(flow[0].diff(n1) + flow[1].diff(n2)).factor() for flow in weighted]
agree = []
for many in (scattered(one, 4000), scattered(paper[2], 4000)):
    O1, O2, _, _ = many.indices()
    agree.extend((regime(many) == by_signs(many))[(O1 < 0) & (O2 < 0)])
chapter.claim(
    "four-outcomes",
    title="The four outcomes of models 1 and 2",
    evidence="sample",
    where="§2.1 and §2.2",
    says="""If each species could bear the fishing effort alone, then without a refuge
        (model 1) or with constant rates of hiding (model 2) there are four outcomes:
        the thiof wins, the octopus wins, the start decides, or the two coexist.""",
    found="""Which it is follows from whether each species can invade the other when
        rare. In <right> of <tried> such random models, the stable equilibria are those
        that this predicts. Dulac's criterion rules out cycles for all values.""",
    holds=all(agree) and all(proved(rate.is_negative) for rate in shrinking),
    right=sum(agree),
    tried=len(agree),
)

# %%
signs = one.indices()
chapter.claim(
    "reversal-1",
    title="The octopus wins in model 1",
    evidence="computation",
    where="Fig. 1",
    says="""With no refuge and the values of Fig. 1, each species could bear the effort
        alone, but only the octopus can invade the other when rare, and it wins.""",
    found="""A species can invade if its index of invasion is positive. The thiof's is
        <I1:.3f>, and the octopus's is <I2:.3f>. The one stable equilibrium has no
        thiof, and an octopus density of <n2:.1f>.""",
    holds=regime(one) == "01" and max(signs[:3]) < 0 < signs.I2,
    I1=signs.I1,
    I2=signs.I2,
    n2=one.candidates()[2][1],
)

# %%
# With K2 = K1 + extra, do the paper's examples meet all four inequalities for any extra > 0?
meets = []
for example in (one, paper[2]):
    exact = {name: sympy.Rational(str(x)) for name, x in example.values().items()}
    larger = example.but(**exact | {"K2": exact["K1"] + symbol("extra")})
    O1, O2, I1, I2 = larger.indices()
    meets += [proved(sympy.factor(x).is_positive) for x in (-O1, -O2, -I1, I2)]
light = one.but(K2=110, E=0.1)
chapter.claim(
    "larger-capacity",
    title="A larger carrying capacity for the octopus",
    evidence="example",
    where="§2.1 and §2.2",
    says="""Without a refuge (model 1) or with constant rates of hiding (model 2), the
        conditions for the octopus to win hold provided that its carrying capacity,
        $K_2$, exceeds the thiof's, $K_1$.""",
    found="""That alone is not enough. Take the values of Fig. 1, but with $K_2$ = 110
        against $K_1$ = 100, and a light effort of 0.1. The paper's condition (2.2) for
        a stronger thiof still holds, and <words>. At the paper's own effort, with the
        other values of Figs. 1 and 2, the conditions do hold for every $K_2 > K_1$. In
        Fig. 1 itself $K_2/K_1$ = <ratio:g>, and <equal>.""",
    holds=regime(light) == "01",
    fix="""Add that the thiof is fished hard, though not so hard that it would die out
        alone, as in Figs. 1 and 2.""",
    corrected=all(meets),
    words=quick_outcome(light),
    ratio=one.K2 / one.K1,
    equal=quick_outcome(one),
)
