# %% [markdown]
# ### The assumption and the conclusions

# %%
import numpy as np
import sympy

from halieutics.analysis import is_stable, quick_outcome, regime, simulate
from halieutics.analysis.symbolic import equations, formula, proved, same, symbol

from lesson import chapter, edges, letters, n1, n2, paper, third, y
from shared import sample

# %%
examples = [paper[number].but(E=0) for number in (2, 3)]
chapter.claim(
    "thiof-wins-unfished",
    title="The examples and the assumption of a stronger thiof",
    evidence="computation",
    where="§1, and eq. (2.2) in §2.2 and §2.3",
    says="""The paper assumes that without fishing the thiof would outcompete the
        octopus. It expresses this by (2.2), a condition on the carrying capacities and
        the coefficients of competition, and keeps that condition in the models with a
        refuge.""",
    found="""An assumption is neither true nor false, so we judge whether the paper's
        examples meet it. The values of Figs. 2 and 4 obey (2.2), yet with them and no
        fishing, <words>. A common thiof does keep the octopus out, which is all that
        the argument needs. The condition leaves out deaths in the refuge: if we double
        the hidden thiof's death rate in Fig. 2, to 0.4, then even without fishing
        <deadly>.""",
    holds=all(regime(each) == "10" for each in examples),
    fix="""With a refuge, assume that without fishing a few octopus cannot invade a sea
        full of thiof.""",
    corrected=all(is_stable(each, each.candidates()[1]) for each in examples),
    words=", or ".join(dict.fromkeys(map(quick_outcome, examples))),
    deadly=quick_outcome(examples[0].but(d1=0.4)),
)

# %%
# Each sea starts with the thiof at its unfished level, and a few octopus.
before, after = [], []
for example in paper.values():
    start = example.but(E=0).candidates()[1][0], 1
    before.append(simulate(example.but(E=0), start, 1000).end)
    after.append(simulate(example, start, 1000).end)
before, after = np.round(before, 3).T, np.round(after, 3).T
chapter.claim(
    "inversion",
    title="Fishing can invert the competition",
    evidence="computation",
    where="§3",
    says="""Fishing can invert the outcome of competition, so that the weaker octopus
        replaces the thiof. All three models show this.""",
    found="""We start each of the paper's three examples with the thiof at its unfished level
        and an octopus density of 1. Unfished, the octopus dies out in all three. At the paper's
        effort the thiof dies out, and the octopus ends at a density of <one:.1f> in model 1,
        <two:.1f> in model 2 and <three:.1f> in model 3.""",
    holds=before[0].all()
    and after[1].all()
    and not (before[1].any() or after[0].any()),
    one=after[1, 0],
    two=after[1, 1],
    three=after[1, 2],
)

# %%
beyond_A = sympy.expand(equations(letters)[0] / n1 - symbol("A"))
O1, O2, _, _ = sample.indices()
regimes = regime(sample)[(O1 > 0) & (O2 < 0)]
chapter.claim(
    "over-exploited-thiof",
    title="An over-exploited thiof",
    evidence="proof",
    where="§3",
    says="""With a refuge, the octopus wins from every start if the thiof is
        over-exploited and the octopus is not. That is, the thiof's growth less its
        catch and its deaths in hiding, $A$, is negative, and the octopus's, $M$, is
        positive.""",
    found="""The thiof's growth per head is always below $A$, so it dies out, and the
        octopus is left to grow logistically. The octopus alone is the one stable
        equilibrium in all <n> such random versions of model 3. With Fig. 2's values,
        the thiof is over-exploited only above an effort of <effort:.3f>, while the
        octopus already wins above <enough:.3f>.""",
    holds=proved(beyond_A.is_negative)
    and same(letters.rhs(0, n2)[1], formula("n2/H*(M - P*n2/H)", H=letters.H(0)))
    and set(regimes) == {"01"},
    n=regimes.size,
    effort=edges[2]["O1"],
    enough=edges[2]["I2"],
)


# %%
def bounds_hold(death):
    """Whether each index vanishes at its printed bound, with this rate in the octopus's share."""
    s1 = formula("1 - q1*E/r1 - d1*k_bar/(r1*k)")
    s2 = formula("1 - q2*E/r2 - d*alpha0/(r2*m)", d=death)
    low, high = formula("K1/K2*s1/s2, K2/K1*(s2/s1 - alpha*d2*K1/(m*r2))", s1=s1, s2=s2)
    return same(
        [third.but(a12=low).indices().I1, third.but(a21=high).indices().I2], [0, 0]
    )


chapter.claim(
    "bounds",
    title="Bounds on the coefficients of competition",
    evidence="proof",
    where="§3",
    says=r"""In model 3 a rare thiof cannot invade the octopus if the octopus's effect
        on it is strong enough, $a_{12} > K_1s_1/(K_2s_2)$. A rare octopus can invade
        the thiof if the thiof's effect on it is weak enough,
        $a_{21} < K_2s_2/(K_1s_1) - \alpha d_2K_2/(mr_2)$. Here species 1 is the thiof
        and 2 the octopus, $K_i$ is a carrying capacity, and $s_i$ is the share of the
        growth rate $r_i$ that is left after the catch and the deaths in hiding. The
        octopus hides at the further rate $\alpha$ for each thiof, dies in hiding at the
        rate $d_2$, and comes out at the rate $m$.""",
    found=r"""Both bounds are right but for one letter of the octopus's share. Our copy
        prints that as $s_2 = 1 - q_2E/r_2 - q_2\mu_2^*/(r_2\mu_1^*)$, where $E$ is the
        effort, and $\mu_1^*$ and $\mu_2^*$ are the shares of the octopus that are out
        and in hiding when there is no thiof. The last term counts the octopus that
        starve in the refuge, but has the catchability $q_2$ in place of their death
        rate.""",
    holds=bounds_hold(third.q2),
    fix=r"In both bounds, read $d_2\mu_2^*$ for $q_2\mu_2^*$.",
    corrected=bounds_hold(third.d2),
)

# %%
# What both stocks add when unfished, which is the catch that would hold them steady.
surplus = sum(letters.rhs(n1, y * letters.H(n1)))
shortfall = formula("B*(n1 - A/(2*B))**2 + P*(y - M/(2*P))**2 + (C + N)*n1*y")
A, B, C, M, N, P = paper[2].but(E=0).coefficients()
tops = A**2 / (4 * B), M**2 / (4 * P)
on_an_axis = (C + N) ** 2 > 4 * B * P  # the surplus has no peak with both species
chapter.claim(
    "summed-yields",
    title="Adding maximum yields",
    evidence="proof",
    where="§3",
    says="""Adding up the maximum sustainable yields of thiof and octopus, each found as
        if the other were absent, overstates what the sea can produce.""",
    found="""The paper argues this in words. In its models, a steady catch falls short
        of that sum if either stock is away from its best level alone. If both are at
        those levels, it falls short by what competition takes. With Fig. 2's values the
        thiof alone yields at most <thiof:.1f> and the octopus <octopus:.1f>, and the
        best total is <share:.0%> of their sum.""",
    holds=same(formula("A**2/(4*B) + M**2/(4*P)") - surplus, shortfall) and on_an_axis,
    thiof=tops[0],
    octopus=tops[1],
    share=max(tops) / sum(tops),
)
