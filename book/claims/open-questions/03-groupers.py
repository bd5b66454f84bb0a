# %% [markdown]
# ### The groupers

# %%
import numpy as np
from scipy.optimize import brentq, fsolve, minimize_scalar

from halieutics import analysis, models
from halieutics.analysis import simulate

from lesson import ByNumber, ByRatio, Late, chapter, grouper, unfished


# %%
def limit(reef, fished="p4"):
    """The share taken at the fold, or 1 if there is none. Males escape by p4, females by p3."""
    spared, start = np.linspace(1, 0, 51), unfished(reef)
    ends = simulate(reef.but(**{fished: spared}), start, 400).end
    alive = ends[2] > start[2] / 20
    if alive.all():
        return 1.0

    def at_fold(logs):
        """Nothing changes in a year, and one eigenvalue is 1."""
        *state, escaping = np.exp(logs)
        model = reef.but(**{fished: escaping})
        largest = analysis.eigenvalues(model, state).real.max()
        return [*np.log(np.divide(model.step(*state), state)), largest - 1]

    last = alive.argmin() - 1
    guess = np.log([*ends[:, last], spared[last]])
    return 1 - np.exp(fsolve(at_fold, guess, factor=0.1)[4])


def by_formula(reef, social):
    """The same for the fixed rule or the rule by ratio, from the paper's quadratic."""

    def excess(p4):
        # At rest n4/n3 is the rate of change of sex times this, so our rate solves a quadratic.
        stay = p4 / (1 - p4 * (1 - reef.mortality))
        most = reef.t43 * (1 + reef.t43 / reef.mortality)
        rate = (np.sqrt(1 + 4 * stay * most) - 1) / (2 * stay) if social else reef.t43
        a, b, c = reef.but(p4=p4, t43=rate).quadratic()
        return b + 2 * np.sqrt(a * c)

    return 1 - brentq(excess, 1e-6, 1)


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
females_fixed, females_ratio, females_number = (limit(x(), fished="p3") for x in rules)
chapter.result(
    "sex-change",
    title="A social change of sex, before the catch",
    says="""On the 2010 paper's reef, our two rules by which female groupers turn male more readily
        when males are scarce lower the share of males that can be taken each year. Neither raises
        the share of females that can be taken.""",
    found="""With only males fished, the limit is <fixed:.2%> under the fixed rule and <ratio:.2%>
        by the sex ratio, and the paper's quadratic gives <exact:.2%>. It is <number:.2%> by the
        number of males, <cubed:.2%> with the factor cubed, and <free:.2%> if the extra males cost
        no females. With half the males taken, the rule by ratio costs <lost:.0%> of the females,
        and the rule by number <lost_by_number:.0%>. With only females fished, the limit is
        <females_fixed:.2%> under the fixed rule and by the ratio, and <females_number:.2%> by
        number.""",
    holds=cubed < max(ratio, number) < fixed < free
    and np.allclose([fixed, ratio], exact)
    and np.isclose(females_ratio, females_fixed)
    and females_number < females_fixed,
    evidence="example",
    fixed=fixed,
    ratio=ratio,
    exact=exact,
    number=number,
    cubed=cubed,
    free=free,
    lost=lost,
    lost_by_number=lost_by_number,
    females_fixed=females_fixed,
    females_number=females_number,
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
of_females = [limit(x(), fished="p3") for x in (models.Grouper, Late, LateByNumber)]
chapter.result(
    "late-change",
    title="A change of sex after the catch",
    says="""On the 2010 paper's reef, under three rules by which female groupers turn male between
        the catch and the spawning, the population survives any catch of males alone. Our two social
        rules do not raise the share of females that can be taken.""",
    found="""With every male taken each year, a stable <females:.0f> females and <males:.0f> males
        remain under our rule by ratio. There are <by_number:.0f> females by the number of males,
        and <fixed:.0f> if the paper's fixed change comes that late. But with 50 shelters the
        limit is <small_fixed:.1%> under the paper's rule, and the rule by ratio lowers it to
        <small_early:.1%> before the catch and <small_late:.1%> after it. With only females
        fished, on the paper's reef, the late rule by ratio leaves the limit at
        <females_ratio:.2%>, and that by number lowers it to <females_number:.2%>.""",
    holds=all(limit(x()) == 1 for x in rules)
    and all(np.allclose(x(p4=0).step(*N), N) for x, N in zip(rules, ends, strict=True))
    and all(analysis.is_stable(x(p4=0), N) for x, N in zip(rules, ends, strict=True))
    and small[1] < small[2] < small[0]
    and np.isclose(of_females[1], of_females[0])
    and of_females[2] < of_females[0],
    evidence="sample",
    females=ends[0][2],
    males=ends[0][3],
    by_number=ends[1][2],
    fixed=ends[2][2],
    small_fixed=small[0],
    small_early=small[1],
    small_late=small[2],
    females_ratio=of_females[1],
    females_number=of_females[2],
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
    title="A social change of sex on a reef where few change",
    says="""If 2% of female groupers turn male each year on the unfished reef, in place of the 2010
        paper's 9%, our rule by the sex ratio raises the share of males that can be taken, even
        before the catch.""",
    found="""The limit rises from a catch of <fixed:.1%> to <ratio:.1%>. The rule helps at the
        rates that we tried from 0.005 up to <below:.4f>, and harms at those from there to 0.2. The
        best constant rate is <best:.4f>, very near the paper's, with a limit of <most:.3%>. With
        four young to a female in place of two, the paper's rate, and the cut-off left aside, the
        limits without and with the rule are <fecund:.1%>.""",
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
