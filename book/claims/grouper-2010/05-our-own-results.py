# %% [markdown]
# ### Our own results

# %%
import numpy as np
import sympy
from scipy.optimize import brentq

from halieutics.analysis import is_stable, simulate, spectral_radius
from halieutics.analysis.symbolic import (
    equations,
    formula,
    linearised,
    proved,
    same,
    symbol,
    symbolic,
    variables,
)
from halieutics.models import GROUPER_AGES, Grouper

from lesson import chapter, curve, paper, taken, unfished, years
from shared import (
    F,
    G,
    a,
    b,
    c,
    female_fold,
    grid,
    limits,
    male_fold,
    n2,
    on_edge,
    peak,
)

# %%
general = symbolic(Grouper).but(cutoff=False)
_, _, t33, t44 = general.survival()
# The cofactor in Cramer's rule: I − J without the juveniles, in an order that is triangular.
minor = (sympy.eye(4) - linearised(general)).extract([2, 3, 0], [2, 3, 0])
losses = formula("1 - k3*p3*t33, 1 - k4*p4*t44, 1 - k1*p1*t11", t33=t33, t44=t44)
# So n2 − h has the sign of the quadratic, which falls through zero at its smaller root.
shortfall = n2 * (a * n2**2 + b * n2 + c) / formula("1 + C*alpha4*n2")
radii = spectral_radius(grid, grid.lower())
chapter.result(
    "threshold-unstable",
    title="The smaller equilibrium is always unstable",
    says="Whenever the grouper model has two positive equilibria, the smaller one is unstable.",
    found=r"""The equilibria are the roots of a quadratic in the number of juveniles.
        With $J$ the Jacobian and $I$ the identity matrix, $\det(I - J)$ has the sign of
        that quadratic's slope, which is negative at the smaller root. So a real
        eigenvalue exceeds 1. As a second check, over the range of rates that the paper
        searches, the least spectral radius that we find at the smaller root is
        <least:.4f>.""",
    evidence="proof",
    holds=minor.is_lower
    and same(minor.diagonal(), losses)
    and same(n2 - n2 * G / F, shortfall)
    and np.nanmin(radii) > 1,
    least=np.nanmin(radii),
)

# %%
endless = symbolic(Grouper).but(T=sympy.oo, cutoff=False)
excess = linearised(endless) * sympy.Matrix(variables(endless)) - equations(endless)
extra_births = formula("k1*p1*f*n3*n4*C/(1 + C*n4)**2")
chapter.result(
    "endless-threshold",
    title="Unlimited shelters leave only the threshold",
    says="With unlimited shelters, the groupers' one positive equilibrium is always unstable.",
    found="""At an equilibrium $N$, the Jacobian $J$ gives a vector $JN$ that exceeds $N$ in the
        young and equals it in the other classes. As $J$ is non-negative and primitive, the
        Perron–Frobenius theorem puts its dominant eigenvalue above 1.""",
    evidence="proof",
    holds=same(excess, [extra_births, 0, 0, 0]) and proved(extra_births.is_positive),
)


# %%
class Smooth(Grouper):  # no jump at the cut-off: k2 just stops at zero
    def k2(self, n2, n3, n4):
        return np.maximum(0, 1 - self.occupied(n2, n3, n4))


pressed = paper.but(p3=0.76)
remains = [
    simulate(x, [1000] * 4, 300).end.sum() for x in (pressed, Smooth(p3=pressed.p3))
]
survivors = simulate(pressed, unfished, 1500).end
without_surplus = simulate(pressed, [1000, 1000, 1000, unfished[3]], 1500).end
surplus_alone = simulate(pressed, [*unfished[:3], 1000], 1500).end
chapter.result(
    "crowded-start",
    title="A crowded population can die where a smaller one lasts",
    says="A grouper population can start far above its Allee threshold, and still die out.",
    found="""We take the paper's values, with the ease of finding a male at $C = 1$, and
        let 24 % of the females be taken each year. The unfished population then settles
        at <total:.0f> fish. One that starts with 1000 in each class dies out. It does
        so too if the juveniles' chance of finding a shelter falls to zero without the
        paper's jump. The surplus males are the cause: that start lasts if its males are
        cut to their unfished number, and the unfished one dies if its males are raised
        to 1000.""",
    evidence="example",
    holds=np.allclose([survivors, without_surplus], pressed.upper(), rtol=1e-3)
    and max(*remains, surplus_alone.sum()) < 1e-3,
    total=pressed.upper().sum(),
)

# %%
lively = paper.but(f=3.6)
swings = simulate(lively, [20, 20, 10, 10], 1000).y
period = np.diff(np.flatnonzero(swings[1] == 0))[-1]
calm = simulate(lively.but(cutoff=False), [20, 20, 10, 10], 500).end
chapter.result(
    "cycle",
    title="The cut-off can make a cycle",
    says="""The rule that no juvenile grouper stays once the shelters are outnumbered can give a
        lasting cycle, beside a stable equilibrium.""",
    found="""With 3.6 young a year to a female, in place of the paper's 2, and $C = 1$
        for the ease of finding a male, there is a stable equilibrium with <steady:.0f>
        juveniles. Yet from 20 young, 20 juveniles, 10 females and 10 males, the
        juveniles swing between 0 and <most:.0f> every <period> years. Without the rule
        they settle.""",
    evidence="example",
    holds=is_stable(lively, lively.upper())
    and np.allclose(swings[:, -1], swings[:, -1 - period])
    and swings[1, -period:].min() == 0
    and np.allclose(calm, lively.upper()),
    steady=lively.upper()[1],
    most=swings[1, -period:].max(),
    period=period,
)

# %%
chapter.result(
    "fold-curve",
    title="The edge of collapse is a curve of folds",
    says="""With the paper's values, the mixes of fishing that groupers can bear end at
        a curve of folds: there the two positive equilibria meet, and the dominant
        eigenvalue is 1.""",
    found="""With $C = 1$ for the ease of finding a male, the share of females that must
        be spared is <whole:.4f> if all males are spared, <half:.4f> if half are, and
        <tenth:.4f> if a tenth are. With all females spared, a share <p4:.4f> of the
        males must be.""",
    evidence="sample",
    holds=np.allclose(spectral_radius(on_edge, on_edge.upper()), 1, atol=1e-6),
    p3=list(limits.values()),
    whole=limits[1],
    half=limits[0.5],
    tenth=limits[0.1],
    p4=male_fold,
)


# %%
def gains(model):
    """The most that taking males adds to the females, at three levels of p3."""
    mixes = model.but(p3=[[1], [0.9], [0.8]], p4=np.linspace(0.001, 1, 1000))
    mothers = mixes.upper()[2]
    return np.nanmax(mothers, axis=1) / mothers[:, -1] - 1


usual, fertilised = gains(paper), gains(paper.but(C=1e12))
chapter.result(
    "smaller-gain",
    title="Why the gain shrinks when females are taken too",
    says="""With the paper's values, taking male groupers adds less to the other classes
        when females are taken too, because eggs then go unfertilised sooner.""",
    found="""With $C = 1$ for the ease of finding a male, taking males adds at most
        <spared:.0%> to the females if all of those are spared, <tenth:.0%> if a tenth
        are taken and <fifth:.0%> if a fifth are. With every egg fertilised it adds
        <fertilised:.0%> in all three cases.""",
    evidence="example",
    holds=(np.diff(usual) < 0).all() and np.ptp(fertilised) < 1e-6,
    spared=usual[0],
    tenth=usual[1],
    fifth=usual[2],
    fertilised=fertilised[0],
)

# %%
general = symbolic(Grouper).but(cutoff=False)
per_shelter = general.but(C=general.C * general.T, T=1)
densities = [n / general.T for n in variables(general)]
only_product = same(
    [general.T * n for n in per_shelter.step(*densities)], equations(general)
)
printed, large, small, tiny, barren = taken
chapter.result(
    "guessed-values",
    title="The limits of fishing rest on guessed values",
    says="""The shares of groupers that can be taken each year depend strongly on the
        number $f$ of young a year to a female, and on the product $CT$ of the ease of
        finding a male and the number of shelters. The papers measure none of these.""",
    found="""$C$ and $T$ act on the shares only through their product. With $CT$ = 1000 and $f$ = 2,
        as in the papers, the limits are <females:.0%> of the females and <males:.0%> of the males a
        year, and the fish are most numerous with <peak:.0%> of the males taken. With $CT$ = 100
        those shares are <small_females:.0%>, <small_males:.0%> and <small_peak:.0%>. With $f$ = 1
        they are <barren_females:.0%>, <barren_males:.0%> and <barren_peak:.0%>. With $CT$ = 25,
        taking males only lowers the total.""",
    evidence="example",
    holds=only_product
    and (large > printed).all()
    and (np.maximum(small, barren) < 2 / 3 * printed).all()
    and small[1] < 0.5
    and tiny[2] < 1e-6,
    females=printed[0],
    males=printed[1],
    peak=printed[2],
    small_females=small[0],
    small_males=small[1],
    small_peak=small[2],
    barren_females=barren[0],
    barren_males=barren[1],
    barren_peak=barren[2],
    shares=taken.round(4),
)

# %%
general = symbolic(Grouper).but(cutoff=False, k3=1, k4=1, p3=1, p4=1)
p, n4, t33 = symbol("p"), symbol("n4"), general.survival()[2]
rho = p * (1 - t33) / (1 - p * t33)


def factors(model):
    """The females to a juvenile, and the males' share of the occupied shelters."""
    _, alpha2, alpha3, alpha4 = model.alphas()
    return np.array([alpha3, alpha4 / (alpha2 * model.T)])


part = formula("1/(1 + x)")  # any ρ between 0 and 1, as x > 0
chapter.result(
    "either-sex",
    title="Groupers bear the loss of males better",
    says="""If a steady grouper population exists when some share of the females is
        taken each year, one exists when that share of the males is taken instead. This
        holds for all values, on three conditions: adults never leave, all classes have
        one natural mortality, and we leave aside the paper's rule that no juvenile
        stays once the shelters are outnumbered.""",
    found=r"""Compare reefs with equally many adults. Taking females multiplies the
        births to a juvenile by a factor $\rho < 1$. Taking that share of males
        multiplies only the number $n_4$ of males by $\rho$, and the share $g$ of eggs
        fertilised falls by less: $g(\rho n_4) > \rho\,g(n_4)$. This shows that the
        equilibrium exists, and not that it is stable.""",
    evidence="proof",
    holds=same(factors(general.but(p3=p)) / factors(general), [rho, 1])
    and same(factors(general.but(p4=p)) / factors(general), [1, rho])
    and proved((general.g(part * n4) - part * general.g(n4)).factor().is_positive),
)

# %%
fecund = paper.but(f=3)
overflow = brentq(
    lambda share: fecund.but(p4=share, cutoff=False).upper()[1:].sum() - fecund.T,
    0.5,
    1,
)
culled = fecund.but(p4=0.9)
late = simulate(culled, fecund.upper(), 1000).y[:, -200:]
thinned = fecund.but(p3=np.linspace(fecund.fold("p3") + 1e-6, 1, 100))
chapter.result(
    "males-overflow",
    title="With the cut-off, taking males can end the steady population first",
    says="""The rule that no juvenile grouper stays once the shelters are outnumbered can make a
        steady population bear less fishing of its males than of its females.""",
    found="""With 3 young a year to a female, in place of the paper's 2, and $C = 1$ for
        the ease of finding a male, the stable equilibrium lasts until <females:.1%> of
        the females are taken each year. But once <males:.1%> of the males are, its
        juveniles and adults outnumber the shelters, and it is lost. The fish do not die
        out: with 10 % of the males taken, their number swings between <least:.0f> and
        <most:.0f>.""",
    evidence="example",
    holds=is_stable(thinned, thinned.upper()).all()
    and thinned.p3[0] < culled.p4 < overflow
    and not culled.viable()
    and late[1].min() == 0
    and late[2:].min() > 1,
    males=1 - overflow,
    females=1 - fecund.fold("p3"),
    least=late.sum(0).min(),
    most=late.sum(0).max(),
)

# %%
changed = Grouper(
    mortality=[0.05, 0.2, 0.1, 0.1], p3=[1, 1, 0.8, 1], p4=[1, 1, 1, 0.5]
).upper()
# The share of the fish that would have to change class to restore the unfished proportions.
shifts = abs(changed.T / changed.sum(0)[:, None] - unfished / unfished.sum()).sum(1) / 2
chapter.result(
    "pyramid-and-survival",
    title="Fishing changes the pyramid as much as survival does",
    says="""With the paper's other values, halving or doubling the groupers' natural
        mortality leaves a pyramid, as fishing does. Taking a fifth of the females, or
        half of the males, changes its proportions at least as much.""",
    found="""With $C = 1$ for the ease of finding a male, all four populations narrow
        from the young to the males, per year of age. To restore the unfished
        proportions, <halved:.1%> of the fish would have to change class if mortality is
        halved, and <doubled:.1%> if it is doubled. With a fifth of the females taken it
        is <females:.1%>, and with half of the males <males:.1%>.""",
    evidence="example",
    holds=(np.diff(changed / years[:, None], axis=0) < 0).all()
    and shifts[2:].min() >= shifts[:2].max(),
    halved=shifts[0],
    doubled=shifts[1],
    females=shifts[2],
    males=shifts[3],
)


# %%
def by_true_age(model):  # follows a year's young through life, weighing them each year
    state = model.upper()
    kept = np.array([0, model.k2(*state[1:]), model.p3, model.p4])  # 0: no new births
    cohort, total = state * [1, 0, 0, 0], 0
    for age in range(200):
        total += cohort.sum() * curve.length(age + 0.5) ** 3
        cohort = kept * model.grow(*cohort)
    return total


def males_caught(model):
    return (1 - model.p4) * model.grow(*model.upper())[3]


weights = curve.weights(GROUPER_AGES)
weight = weights @ peak.upper() / (weights @ unfished)
true_ages = by_true_age(peak) / by_true_age(paper)
catches = males_caught(paper.but(p4=np.linspace(male_fold, 1, 400)))
margin, catch = 1 - peak.fold("p3"), males_caught(peak)
chapter.result(
    "price-of-the-peak",
    title="The most numerous stock is lighter and more fragile",
    says="""With the paper's values, and $C = 1$ for the ease of finding a male, the
        fishing of males that gives the most groupers leaves a stock that weighs less
        than the unfished one, and is nearer to collapse.""",
    found="""Taking weight as length cubed, that stock has <weight:.0%> of the unfished weight with
        ages spread evenly in each class, and <true_ages:.0%> with the ages that the model's own
        rates give. It has <ratio:.1f> females to a male, against <before:.1f>. It yields
        <caught:.1f> males a year, which is <of_most:.0%> of the largest steady catch of males. It
        can bear the yearly loss of <margin:.1%> of its females, against <usual:.1%>.""",
    evidence="computation",
    holds=margin < 1 - female_fold and max(weight, true_ages) < 1,
    weight=weight,
    true_ages=true_ages,
    of_most=catch / np.nanmax(catches),
    ratio=peak.upper()[2] / peak.upper()[3],
    before=unfished[2] / unfished[3],
    caught=catch,
    margin=margin,
    usual=1 - female_fold,
)
