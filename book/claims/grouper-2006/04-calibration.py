# %% [markdown]
# ### The calibration

# %%
import numpy as np

from halieutics.analysis import is_stable
from halieutics.models import GROUPER_READINGS

from lesson import PRINTED, chapter, paper, upper
from shared import grid, maturing, rate, search, stable, staying, turning

# %%
there = np.array([reading(paper) for reading in GROUPER_READINGS.values()])
maxima, summits = zip(*map(search, GROUPER_READINGS.values()), strict=True)

# %%
printed_point = (staying == 0.7) & (maturing == 0.10) & (turning == 0.09)
is_summit = np.array([summit[printed_point].item() for summit in summits])
# The paper cuts decimals off elsewhere, so 0.19 may stand for anything below 0.2.
gives_maximum = is_summit & (there >= 0.185) & (there < 0.2)
chapter.claim(
    "maximum-exploitation",
    title="The search that chose three rates",
    evidence="sample",
    where="§5.0.2.2 and the Annex",
    says="""The groupers' exploitation rate $E$ is the share of their losses that is due
        to natural death, as estimated from their lengths. Without fishing it has its
        maximum, 0.19, when each year a share 0.7 of the young stays on the reef, 0.10
        of the juveniles matures and 0.09 of the females turns male.""",
    found="""The paper gives neither the grid of its search nor the lengths of its fish.
        We take steps of its last printed digit, and try <tried> readings of $E$. They
        give from <least:.3f> to <most:.3f> at the printed rates, and under <summits> of
        them are those rates the best. The two nearest to the authors' method come from
        their 2010 paper. With ages spread evenly in each class, $E$ is <first:.3f>, and
        keeps rising with the share that turns male. With lengths spread evenly, its
        maximum is <by_length:.3f>, but lies where a share <turn:.2f> turns male. Two
        others come near 0.19. The lengths of adults alone give <adults:.3f>, but that
        $E$ does not depend on the rate of maturing, and the paper's does. A lifespan of
        36 years in place of 50 gives <shorter:.3f>, but we tried it only after seeing
        the gap. In the list below, classes 2–4 are the juveniles, females and
        males.""",
    holds=gives_maximum[0],
    readings=dict(zip(GROUPER_READINGS, gives_maximum, strict=True)),
    matters="""The three rates are best taken as an assumption, since we cannot confirm
        that they are an optimum. The paper's results on fishing are right for those
        rates.""",
    there=there,
    largest=maxima,
    first=there[0],
    by_length=maxima[1],
    turn=turning[summits[1]].min(),
    adults=there[4],
    shorter=there[5],
    least=there.min(),
    most=there.max(),
    summits=is_summit.sum() or "none",
    tried=len(GROUPER_READINGS),
)

# %%
squared, linear, constant = grid.quadratic()
imaginary = linear**2 < 4 * squared * constant
has_two = (grid.lower() < grid.upper()).all(0)
chapter.claim(
    "always-two-equilibria",
    title="Equilibria across the range of the search",
    evidence="sample",
    where="§5.0.2.2",
    says=r"""Without fishing, the grouper model has two non-zero equilibria, with no
        negative class. The paper goes on to treat them as existing for every share
        $k_1$ of young that stays on the reef, every share $t_{23} \le 1/4$ of juveniles
        that matures, and every share $t_{34} \le 1/7$ of females that turns male.""",
    found="""With $C = 1$ for the ease of finding a male, <none> of the <points> points
        of our grid over that range have no positive equilibrium: the roots are complex
        at <imaginary>, and negative at the rest. But the paper has just said that it
        will seek the rates that have an equilibrium, and its search needs no more.
        Every other point of our grid has two, and so do the rates that the paper
        chooses.""",
    holds=grid.viable().all(),
    fix="Add the condition that a positive equilibrium exists. There are then two.",
    corrected=(has_two == grid.viable()).all() and (paper.lower() < upper).all(),
    points=stable.size,
    none=(~grid.viable()).sum(),
    imaginary=imaginary.sum(),
    stable=stable.sum(),
)

# %%
smaller = grid.lower()
whole_fish = (smaller > 1).all(0)  # the kindest reading: one class below 1 would do
fewest = np.nanmin(grid.upper())  # where there is none, the card above has the fault
chapter.claim(
    "root-sizes",
    title="The sizes of the two equilibria",
    evidence="example",
    where="§5.0.2.2",
    says=r"""Without fishing, one positive equilibrium of the grouper model has more
        than one fish in a class and the other has fewer, so the second can be
        discarded. This is said of every share $k_1$ of young that stays on the reef,
        every share $t_{23} \le 1/4$ of juveniles that matures, and every share
        $t_{34} \le 1/7$ of females that turns male.""",
    found="""That holds at the rates that the paper chooses, but not throughout. With
        $C = 1$ for the ease of finding a male, <viable> points of our grid over that
        range have positive equilibria. At <count> of them the smaller has more than one
        fish in *every* class, and its juveniles reach <most:.0f>. Discarding it is
        still right, for it is stable at <steady> of the points. The larger does have
        more than one fish wherever it exists: at least <fewest:.1f> in every class.""",
    holds=not whole_fish.any() and fewest > 1,
    fewest=fewest,
    count=whole_fish.sum(),
    viable=grid.viable().sum(),
    most=np.nanmax(smaller[1]),
    steady=is_stable(grid, smaller).sum() or "none",
)

# %%
misprinted = paper.but(t32=0.05).upper()
chapter.claim(
    "best-t23",
    title="The chosen rate of maturing",
    evidence="computation",
    where="§6",
    says="""The share of juvenile groupers that matures each year is chosen to be
        $t_{23} = 0.05$.""",
    found="""That would give an unfished population of <other:.0f> young, juveniles,
        females and males. The paper prints (230, 314, 165, 148), which is what 0.10
        gives.""",
    holds=np.floor(misprinted).tolist() == PRINTED,
    fix="Read $t_{23} = 0.10$, as §5 has it.",
    corrected=np.floor(paper.but(t32=0.10).upper()).tolist() == PRINTED,
    other=misprinted,
)


# %%
def drop(reading=rate, **factors):
    changed = {name: getattr(paper, name) * factor for name, factor in factors.items()}
    return reading(paper) - reading(paper.but(**changed))


# %%
sway = abs(drop(k1=np.linspace(0.95, 1.05, 21))).max()
chapter.claim(
    "flat-in-k1",
    title="The exploitation rate ignores the drift of the young",
    evidence="sample",
    where="§6, Fig. 2",
    says="""The groupers' exploitation rate $E$, the share of their losses that is due
        to natural death, hardly changes when the share $k_1$ of young that stays on the
        reef moves by 5 %.""",
    found="""With $E$ taken from the lengths of juveniles and adults, as in the authors'
        2010 paper, $E$ does not change at all, because $k_1$ scales those classes
        alike.""",
    holds=sway < 1e-12,
)

# %%
below, above = drop(t32=np.array([0.95, 1.05]))
sideways = abs(drop(t43=np.linspace(0.95, 1.05, 21))).max()
falls = np.diff(drop(t32=np.linspace(1, 1.05, 6)))  # for each further 1 %
chapter.claim(
    "ridge",
    title="The ridge in the rate of maturing",
    evidence="sample",
    where="§6, Fig. 2",
    says="""The groupers' exploitation rate $E$, the share of their losses that is due
        to natural death, is more sensitive to a rise in the share $t_{23}$ of juveniles
        that matures than to a fall. It is also more sensitive to that rise than to the
        share $t_{34}$ of females that turns male. As $t_{23}$ rises from its chosen
        value, the drop in $E$ grows “exponentially”.""",
    found="""With ages spread evenly in each class, as in Table 1 of the authors' 2010
        paper, 5 % more $t_{23}$ lowers $E$ by <above:.4f>, and 5 % less by <below:.4f>.
        A change of 5 % in $t_{34}$ moves it by at most <sideways:.4f>. At the chosen
        $t_{23} = 0.10$, the juveniles are exactly as many as the adults. Past that the
        median fish is a female, and the median length climbs quickly. That the authors
        found this ridge suggests that they too left out the young. We read
        “exponentially” as steeply, as for their Fig. 4. The drop is nearly linear, as
        they say in 2010: the first 1 % costs <first:.4f>, and the fifth
        <fifth:.4f>.""",
    holds=above > max(below, sideways) and below > 0,
    below=below,
    above=above,
    sideways=sideways,
    first=falls[0],
    fifth=falls[-1],
)


# %%
def worst_drop(reading):  # over the paper's three pairs of rates
    u, v = np.meshgrid(*2 * [np.linspace(0.95, 1.05, 21)])
    pairs = [("t32", "k1"), ("t43", "k1"), ("t32", "t43")]
    return max(drop(reading, **{x: u, y: v}).max() for x, y in pairs)


from_point = np.array([worst_drop(reading) for reading in GROUPER_READINGS.values()])
chapter.unchecked(
    "robustness",
    title="The robustness of the calibration",
    where="§6, Fig. 2",
    says="""The groupers' exploitation rate $E$ is the share of their losses that is due
        to natural death, as estimated from their lengths. When the three rates that
        were chosen to make it largest move by up to 5 %, $E$ drops by less than
        0.02.""",
    lacks="""This rests on the authors' own $E$, which is 0.19 at the chosen rates. The
        paper does not give the lengths of its fish, and we could not rebuild that
        value; the card on the search has that fault. The two readings nearest to their
        method disagree here. With lengths spread evenly in each class, as in the text
        of their 2010 paper, $E$ is <E_lengths:.3f>, and drops by at most <lengths:.4f>,
        which is within the bound. With ages spread evenly, as in that paper's Table 1,
        it is <E_ages:.3f>, and drops by up to <ages:.4f>, which is not. Neither gives
        0.19, so neither can confirm or refute the bound. We measure each drop from the
        chosen rates.""",
    E_ages=there[0],
    E_lengths=there[1],
    ages=from_point[0],
    lengths=from_point[1],
    from_top=from_point[1] + maxima[1] - there[1],
    bounded=(from_point < 0.02).sum(),
    tried=len(GROUPER_READINGS),
    adults=from_point[4],
)

# %%
slope = rate(
    paper.but(p3=np.linspace(0.7, 1, 301)[:, None], p4=np.linspace(0.1, 1, 91))
)
chapter.claim(
    "exploitation-falls",
    title="Fishing lowers the exploitation rate",
    evidence="sample",
    where="§7.0.2.3, Fig. 7",
    says="""The groupers' exploitation rate $E$, the share of their losses that is due
        to natural death, falls as fishing grows.""",
    found="""With ages spread evenly in each class, as in Table 1 of the authors' 2010
        paper, $E$ falls with the fishing of either sex all over the figure, from
        <top:.3f> without fishing to as little as <least:.3f>.""",
    holds=not any((np.diff(slope, axis=axis) < 0).any() for axis in (0, 1)),
    top=slope[-1, -1],
    least=np.nanmin(slope),
)

# %%
to_a_male = {  # the paper calls immature fish female too
    "adult females to each male": upper[2] / upper[3],
    "juveniles counted as females": upper[1:3].sum() / upper[3],
    "the young counted too": upper[:3].sum() / upper[3],
}
chapter.claim(
    "favourable-sex-ratio",
    title="Whether the paper's reef has the sex ratio that it assumes",
    evidence="computation",
    where="§1 and hypothesis H1",
    says="""The reef is assumed to have a favourable sex ratio, which is ten female
        groupers or more to a dominant male.""",
    found="""This is an assumption, and we judge only whether the paper's unfished
        equilibrium meets it. That has <adults:.1f> adult females to a male, or
        <everyone:.1f> if all immature fish count as females. But the paper counts only
        *dominant* males, and neither it nor its model says how many are: the ratio
        would be met if at most <dominant:.0%> of the males were. No equation uses this
        assumption, so no result changes.""",
    holds=to_a_male["adult females to each male"] >= 10,
    readings={name: ratio >= 10 for name, ratio in to_a_male.items()},
    adults=upper[2] / upper[3],
    everyone=upper[:3].sum() / upper[3],
    dominant=upper[2] / upper[3] / 10,
)
