# %% [markdown]
# ### The groupers

# %%
import numpy as np
from scipy.optimize import brentq, minimize_scalar

from halieutics import analysis, models
from halieutics.analysis import simulate

from lesson import ByNumber, ByRatio, Late, by_formula, chapter, grouper, limit


# %%
class Free(ByRatio):
    def grow(self, n1, n2, n3, n4):
        young, juveniles, females, males = super().grow(n1, n2, n3, n4)
        return young, juveniles, females + self.extra(n3, n4), males


class Cubed(ByRatio):
    def urge(self, n3, n4):
        return super().urge(n3, n4) ** 3


rules = models.Grouper, ByRatio, ByNumber
fixed, ratio, number, cubed, free = (limit(x()) for x in (*rules, Cubed, Free))
females = np.array([simulate(x(p4=0.5), grouper.upper(), 400).end[2] for x in rules])
lost, lost_by_number = 1 - females[1:] / females[0]
exact = [by_formula(grouper, social) for social in (False, True)]
chapter.result(
    "sex-change",
    title="Before the catch, a social change of sex does not protect the groupers",
    says="""With the paper's values and order of events, females that turn male more readily when
        males are scarce lower the share of males that can be taken.""",
    found="""The fold lies at a catch of <fixed:.2%> under the fixed rule and <ratio:.2%> by the
        sex ratio, and the paper's quadratic gives <exact:.2%>. It is <number:.2%> by the number
        of males, <cubed:.2%> with the factor cubed, and <free:.2%> if the extra males cost no
        females. With half the males taken, the rule by ratio costs <lost:.0%> of the females,
        and the rule by number <lost_by_number:.0%>.""",
    holds=cubed < max(ratio, number) < fixed < free
    and np.allclose([fixed, ratio], exact),
    evidence="example",
    fixed=fixed,
    ratio=ratio,
    exact=exact,
    number=number,
    cubed=cubed,
    free=free,
    lost=lost,
    lost_by_number=lost_by_number,
)


# %%
class FixedLate(Late):
    """The paper's own change of sex, moved from the growth to after the catch."""

    def grow(self, n1, n2, n3, n4):
        young, juveniles, females, males = super().grow(n1, n2, n3, n4)
        return young, juveniles, females + self.t43 * n3, males - self.t43 * n3

    def extra(self, n3, n4):
        return self.t43 * n3


class LateByNumber(Late, ByNumber):
    pass


rules = Late, LateByNumber, FixedLate
ends = [simulate(x(p4=0), grouper.upper(), 1000).end for x in rules]
small = [limit(x(T=50)) for x in (models.Grouper, ByRatio, Late)]
chapter.result(
    "late-change",
    title="After the catch, a change of sex does protect the groupers",
    says="""With the paper's values, if females turn male between the catch and the spawning,
        the reef survives any catch of males. The change need not be social.""",
    found="""With every male taken each year, a stable <females:.0f> females and <males:.0f> males
        remain under our rule by ratio. There are <by_number:.0f> females by the number of males,
        and <fixed:.0f> if the paper's fixed change comes that late. But with 50 shelters the
        limit is <small_fixed:.1%> under the paper's rule, and the rule by ratio lowers it to
        <small_early:.1%> before the catch and <small_late:.1%> after it.""",
    holds=all(limit(x()) == 1 for x in rules)
    and all(np.allclose(x(p4=0).step(*N), N) for x, N in zip(rules, ends, strict=True))
    and all(analysis.is_stable(x(p4=0), N) for x, N in zip(rules, ends, strict=True))
    and small[1] < small[2] < small[0],
    evidence="sample",
    females=ends[0][2],
    males=ends[0][3],
    by_number=ends[1][2],
    fixed=ends[2][2],
    small_fixed=small[0],
    small_early=small[1],
    small_late=small[2],
)


# %%
def help_from_rule(**values):
    reef = grouper.but(**values)
    return by_formula(reef, social=True) - by_formula(reef, social=False)


slow = [limit(kind(t43=0.02)) for kind in (models.Grouper, ByRatio)]
best = minimize_scalar(
    lambda t43: -by_formula(grouper.but(t43=t43), social=False),
    bounds=(0.02, 0.2),
    options={"xatol": 1e-7},
)
below = brentq(lambda t43: help_from_rule(t43=t43), 0.02, 0.09)
fecund = [by_formula(grouper.but(f=4), social) for social in (False, True)]
chapter.result(
    "slow-change",
    title="Where few females change sex, a social rule helps",
    says="""If few female groupers turn male each year on the unfished reef, a response to the
        sex ratio raises the share of males that can be taken, even before the catch.""",
    found="""With the paper's other values the best constant $t_{4,3}$ is <best:.4f>, with a
        limit of <most:.3%>. The rule helps at the rates that we tried from 0.005 up to
        <below:.4f>. At 0.02 the fold moves from a catch of <fixed:.1%> to <ratio:.1%>. With
        $f = 4$ and the paper's 0.09, and the cut-off left aside, the two limits are
        <fecund:.1%>.""",
    holds=np.isclose(slow[1] - slow[0], help_from_rule(t43=0.02))
    and all(help_from_rule(t43=x) > 0 for x in np.linspace(0.005, 0.99 * below, 10))
    and all(help_from_rule(t43=x) < 0 for x in np.linspace(1.01 * below, 0.2, 10))
    and fecund[0] < fecund[1],
    evidence="sample",
    fixed=slow[0],
    ratio=slow[1],
    best=best.x,
    most=-best.fun,
    below=below,
    fecund=fecund,
)
