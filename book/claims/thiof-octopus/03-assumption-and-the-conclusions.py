# %% [markdown]
# ### The assumption and the conclusions

# %%
import numpy as np
import sympy

from halieutics.analysis import is_stable, quick_outcome, regime, simulate
from halieutics.analysis.symbolic import equations, formula, proved, same, symbol

from lesson import chapter, edges, letters, n1, n2, paper, sample, third, y

# %%
examples = [paper[number].but(E=0) for number in (2, 3)]
chapter.claim(
    "thiof-wins-unfished",
    title="The examples and the assumption of a stronger thiof",
    evidence="computation",
    where="§1, and eq. (2.2) in §2.2 and §2.3",
    says="""The paper assumes that without fishing the thiof would outcompete the octopus, and
        expresses this by condition (2.2) in the models with a refuge too.""",
    found="""An assumption is neither true nor false, so we judge whether the paper's examples
        meet it. With the values of Figs. 2 and 4 and no fishing, <words>. A common thiof does
        keep the octopus out, which is all that the argument needs. Condition (2.2) leaves out
        deaths in the refuge: in unfished Fig. 2 with our $d_1$ = 0.4, <deadly>.""",
    holds=all(regime(each) == "10" for each in examples),
    fix="With a refuge, assume that without fishing the octopus cannot invade the thiof.",
    corrected=all(is_stable(each, each.candidates()[1]) for each in examples),
    words=", or ".join(dict.fromkeys(map(quick_outcome, examples))),
    deadly=quick_outcome(examples[0].but(d1=0.4)),
)

# %%
# Each sea starts with the thiof at its unfished level, and a few octopus.
before, after = [], []
for example in paper.values():
    start = example.but(E=0).candidates()[1][0], 1
    before.append(simulate(example.but(E=0), start, 1000, 2).end)
    after.append(simulate(example, start, 1000, 2).end)
before, after = np.round(before, 3).T, np.round(after, 3).T
chapter.claim(
    "inversion",
    title="Fishing can invert the competition",
    evidence="computation",
    where="§3",
    says="Fishing pressure can invert the outcome of competition, and the three models agree.",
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
outcomes = regime(sample)[(O1 > 0) & (O2 < 0)]
chapter.claim(
    "over-exploited-thiof",
    title="An over-exploited thiof",
    evidence="proof",
    where="§3",
    says="""With a refuge, the octopus wins from every start if the thiof's net rate of growth
        $A$ is negative and the octopus's, $M$, is positive.""",
    found="""The thiof's growth per head is always below $A$, so it dies out, and the octopus is
        left to grow logistically. The octopus alone is the one stable equilibrium in all <n> such
        random versions of model 3. With Fig. 2's values, $A < 0$ needs an effort above
        <effort:.3f>, while the octopus already wins above <enough:.3f>.""",
    holds=proved(beyond_A.is_negative)
    and same(letters.rhs(0, n2)[1], formula("n2/H*(M - P*n2/H)", H=letters.H(0)))
    and set(outcomes) == {"01"},
    n=outcomes.size,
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
    says="""In model 3, a thiof that cannot invade puts a lower bound on the octopus's effect on
        it, $a_{12}$. An octopus that can puts an upper bound on the thiof's effect, $a_{21}$.""",
    found="""In both printed bounds, the term for octopus that starve in the refuge has the
        catchability $q_2$ in place of the death rate $d_2$.""",
    holds=bounds_hold(third.q2),
    fix=r"""Read $d_2\mu_2^*$ for $q_2\mu_2^*$, where $\mu_2^*$ is the share of octopus that hide
        when there is no thiof.""",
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
    says="""Adding up maximum sustainable yields, each found for one species alone, overstates
        what the sea can produce.""",
    found="""The paper argues this in words. In its models, any steady catch falls short of the
        sum by two squares and a term for competition, which cannot all be zero. With Fig. 2's
        values the thiof alone yields at most <thiof:.1f> and the octopus <octopus:.1f>. The
        best total is <share:.0%> of their sum.""",
    holds=same(formula("A**2/(4*B) + M**2/(4*P)") - surplus, shortfall) and on_an_axis,
    thiof=tops[0],
    octopus=tops[1],
    share=max(tops) / sum(tops),
)
