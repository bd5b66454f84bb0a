# %% [markdown]
# ### The choice of values

# %%
import numpy as np

from halieutics.analysis import is_stable, spectral_radius
from halieutics.models import GROUPER_AGES, GROUPER_READINGS

from lesson import chapter, curve, paper, unfished
from shared import grid, peak, rate

# %%
census = [230, 314, 165, 148]  # the paper's unfished population

# %%
ease = np.arange(1, 5001) / 1000
gives_printed = (np.floor(paper.but(C=ease).upper().T) == census).all(1)
chapter.claim(
    "unfished-equilibrium",
    title="The ease of finding a male, and the unfished population",
    where="§5.1",
    says="""With the paper's values and no fishing, the groupers settle at 230 young, 314 juveniles,
        165 females and 148 males.""",
    found="""The answer depends on $C$, the ease of finding a male ($1/C$ males
        fertilise half of the eggs), and the paper gives it no value. $C = 1$ gives
        <one:.2f>, which are the printed counts with their decimals cut off. Only $C$
        from <least> to <most> does so: 0.5, for instance, gives <half:.2f>. The value
        does not rest on this fit. The authors' 2006 paper has the same model and
        counts, and prints a quadratic whose coefficients are exactly those for $C = 1$.
        With no more fitting, $C = 1$ also makes the number of fish peak when fishing
        spares a share <peak:.2f> of the males, where this paper has 0.5 and $C = 0.5$
        gives <half_peak:.2f>.""",
    evidence="computation",
    holds=gives_printed.all(),
    fix="Supply $C = 1$, which the authors' 2006 paper implies.",
    corrected=(np.floor(unfished) == census).all(),
    half=paper.but(C=0.5).upper(),
    one=unfished,
    least=ease[gives_printed].min(),
    most=ease[gives_printed].max(),
    peak=peak.p4,
    half_peak=paper.but(C=0.5).peak("p4"),
)

# %%
chapter.claim(
    "unfished-stable",
    title="The unfished population is stable",
    where="§5.1",
    says="Without fishing, the larger of the groupers' two positive equilibria is stable.",
    found="""With $C = 1$ for the ease of finding a male, a small disturbance of it is
        multiplied each year by <upper:.3f> in the long run, and so dies away. For the
        smaller equilibrium that factor, the spectral radius, is <lower:.3f>.""",
    evidence="computation",
    holds=is_stable(paper, unfished),
    upper=spectral_radius(paper, unfished),
    state=paper.lower(),
    lower=spectral_radius(paper, paper.lower()),
)

# %%
there = np.array([reading(paper) for reading in GROUPER_READINGS.values()])
stable = is_stable(grid, grid.upper())
largest = np.array(
    [np.nanmax(reading(grid)[stable]) for reading in GROUPER_READINGS.values()]
)

# %%
is_summit = there >= largest - 1e-9
exploitable = np.concatenate(curve.table(unfished, GROUPER_AGES)[1:])
whole_fish = curve.exploitation(0.1, exploitable.mean(), np.median(exploitable))
# The paper cuts decimals off elsewhere, so 0.19 may stand for anything below 0.2.
fits = dict(
    zip(GROUPER_READINGS, is_summit & (there >= 0.185) & (there < 0.2), strict=True)
)
chapter.claim(
    "maximum-exploitation",
    title="The search that chose three rates",
    where="§5.1, Table 1",
    says="""The groupers' exploitation rate $E$ is the share of their losses that is due
        to natural death, as estimated from their lengths. Among stable unfished
        populations it has its maximum, 0.19, when each year a share 0.7 of the young
        stays on the reef, 0.10 of the juveniles matures and 0.09 of the females turns
        male.""",
    found="""With the lengths of the paper's Table 1, $E$ at the printed rates is
        <smooth:.3f>, or <whole:.3f> if only whole fish are counted. The paper leaves
        choices. Its table spreads ages evenly in each class, but its text spreads
        lengths. It counts the losses of classes 2–4, the juveniles, females and males,
        but takes the mean length of “the population”. So we try <tried> readings, which
        give from <least:.3f> to <most:.3f>. Under <best> of them are the printed rates
        the best on our grid, which has steps of their last printed digit.""",
    evidence="sample",
    holds=fits["classes 2–4, even ages"],
    readings=fits,
    matters="""The three rates are best taken as an assumption, since we cannot confirm
        that they are an optimum. The paper's results on fishing are right for those
        rates.""",
    there=there,
    largest=largest,
    tried=len(GROUPER_READINGS),
    least=there.min(),
    most=there.max(),
    best=is_summit.sum() or "none",
    whole=whole_fish,
    smooth=there[0],
)

# %%
rooted = grid.but(cutoff=False).viable()  # the cut-off is charged to Proposition 1
# However easy males are to find, a juvenile must be able to replace itself.
hopeless = ~grid.but(cutoff=False, C=1e12).viable()
chapter.claim(
    "always-two-equilibria",
    title="Equilibria across the range of the search",
    where="§5.1",
    says=r"""A numerical analysis found that, without fishing, the grouper model has two
        positive equilibria for each share $k_1$ of young that stays on the reef, each
        share $t_{3,2} \le 1/4$ of juveniles that matures, and each share
        $t_{4,3} \le 1/7$ of females that turns male.""",
    found="""With $C = 1$ for the ease of finding a male, <none> of the <points> points
        of our grid over that range have no positive equilibrium, and <hopeless> have
        none even if every egg is fertilised. At <cut> more, the larger one is lost
        because its juveniles and adults outnumber the shelters. The authors' 2006 paper
        can be read as speaking only of the rates that have an equilibrium, but this one
        reports that all do. The rates that it chooses do have two, so its results are
        not affected.""",
    evidence="example",
    holds=rooted.all(),
    points=rooted.size,
    none=(~rooted).sum(),
    hopeless=hopeless.sum(),
    cut=(rooted & ~grid.viable()).sum(),
)

# %%
smaller = grid.lower()  # NaN, and so not counted, where there is no equilibrium
sizeable = (smaller > 1).all(0)  # the kindest reading: one class below 1 would do
chapter.claim(
    "root-sizes",
    title="The size of the smaller equilibrium",
    where="§5.1",
    says=r"""Without fishing, the smaller positive equilibrium of the grouper model has
        less than one fish in a class, and so can be set aside. This is said of every
        share $k_1$ of young that stays on the reef, every share $t_{3,2} \le 1/4$ of
        juveniles that matures, and every share $t_{4,3} \le 1/7$ of females that turns
        male.""",
    found="""That holds at the rates that the paper chooses, but not throughout. With
        $C = 1$ for the ease of finding a male, <points> points of our grid over that
        range have a positive equilibrium. At <count> of them the smaller has more than
        one fish in *every* class, and its juveniles reach <juveniles:.0f>. Setting it
        aside is still right, for it is always unstable.""",
    evidence="example",
    holds=not sizeable.any(),
    count=sizeable.sum(),
    points=np.isfinite(smaller[0]).sum(),
    most=np.nanmax(smaller, axis=(1, 2, 3)),
    juveniles=np.nanmax(smaller[1]),
)


# %%
def drop(reading=rate, **factors):
    changed = {name: getattr(paper, name) * factor for name, factor in factors.items()}
    return reading(paper) - reading(paper.but(**changed))


near = np.linspace(0.95, 1.05, 21)

# %%
below, above = drop(t32=0.95), drop(t32=1.05)
by_k1, by_t43 = abs(drop(k1=near)).max(), abs(drop(t43=near)).max()
chapter.claim(
    "sensitivity",
    title="Which rate the calibration is sensitive to",
    where="§5.2, Fig. 4",
    says="""The groupers' exploitation rate $E$, the share of their losses that is due
        to natural death, is insensitive to the share $k_1$ of young that stays on the
        reef. It is most sensitive to a rise in the share $t_{3,2}$ of juveniles that
        matures.""",
    found="""With lengths as in the paper's Table 1, $k_1$ has no effect. But 5 % more
        $t_{3,2}$ lowers $E$ by <above:.4f>, and 5 % less by <below:.4f>. A change of 5 % in the
        share that turns male moves it by at most <turning:.4f>.""",
    evidence="sample",
    holds=by_k1 < 1e-12 and above > max(below, by_t43),
    below=below,
    above=above,
    turning=by_t43,
)

# %%
u, v = np.meshgrid(*2 * [np.linspace(0.95, 1.05, 21)])
pairs = [("t32", "k1"), ("t43", "k1"), ("t32", "t43")]
worst = np.array(
    [
        max(drop(each, **{x: u, y: v}).max() for x, y in pairs)
        for each in GROUPER_READINGS.values()
    ]
)
from_point = worst / there
chapter.unchecked(
    "robustness",
    title="The robustness of the calibration",
    where="§5.2, Fig. 4",
    says=r"""The groupers' exploitation rate $E$ is the share of their losses that is
        due to natural death, as estimated from their lengths. When the three rates that
        were chosen to give it its largest value $E_{\max}$ move by up to 5 %, $E$ drops
        by less than 2 % of that value: $(E_{\max} - E)/E_{\max} < 0.02$.""",
    lacks=r"""This rests on the authors' own $E$, which is 0.19 at the chosen rates. We
        could not rebuild that value; the card on the search has that fault. With ages
        spread evenly in each class, as in the paper's Table 1, $E$ is <E_ages:.3f>, and
        drops by up to <by_age:.4f>, or <share:.1%>. With lengths spread evenly, as in
        its text, it is <E_lengths:.3f>, and drops by up to <by_length:.4f>, or
        <lengths:.1%>. Neither gives 0.19, so neither can confirm or refute the bound.
        The division by $E_{\max}$ may be a misprint: the paper's Fig. 4 plots the drop
        itself, and the authors' 2006 paper puts the same 0.02 on that. Read so, the
        bound is met with even lengths, but still not with even ages. We measure each
        drop from the chosen rates.""",
    E_ages=there[0],
    E_lengths=there[1],
    share=from_point[0],
    lengths=from_point[1],
    adults=from_point[4],
    from_top=1 - (there[4] - worst[4]) / largest[4],
    every=from_point,
    by_age=worst[0],
    by_length=worst[1],
    tried=len(GROUPER_READINGS),
)

# %%
other = paper.but(t32=0.05).upper()
chapter.claim(
    "best-t32",
    title="The chosen rate of maturing",
    where="caption of Fig. 4",
    says="""The share of juvenile groupers that matures each year is chosen to be
        $t_{3,2} = 0.05$.""",
    found="""That would give an unfished population of <other:.0f> young, juveniles,
        females and males. The paper prints (230, 314, 165, 148), which is what 0.10
        gives.""",
    evidence="computation",
    holds=(np.floor(other) == census).all(),
    fix="Read $t_{3,2} = 0.10$, as §5.1 has it.",
    corrected=(np.floor(unfished) == census).all(),
    other=other,
)
