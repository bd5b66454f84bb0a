# %% [markdown]
# ### Fishing

# %%
import numpy as np

from halieutics.analysis import simulate
from halieutics.companion.chapter import as_printed
from halieutics.models import GROUPER_READINGS

from lesson import chapter, paper, unfished, years
from shared import female_fold, limits, male_fold, on_edge, peak, rate

# %%
shares = np.linspace(0.7, 1, 3001)
counts = paper.but(p3=shares, p4=[[0.1], [0.5], [1]]).upper()
dips = np.nanmax(np.fmax.accumulate(counts, axis=2) - counts, axis=2)
chapter.claim(
    "female-fishing",
    title="Taking females shrinks every class",
    where="§5.3, Fig. 5",
    says="""Every class of groupers grows with the share $p_3$ of females spared, when a tenth, half
        or all of the males are spared.""",
    found="""With $C = 1$ for the ease of finding a male, every class does, as far as a
        plot can show, which we take as 0.1 %. On a finer scale there is one exception:
        with all males spared the juveniles peak at $p_3$ = <peak:.3f>, by <dip:.3f> of
        a fish.""",
    evidence="sample",
    # A thousandth of a curve's height is less than the width of its line.
    holds=(dips < np.nanmax(counts, axis=2) / 1000).all() and (dips > 0).sum() <= 1,
    peak=shares[np.nanargmax(counts[1, 2])],
    dip=dips.max(),
)

# %%
levels = [0.1, 0.5, 1]
counts = paper.but(p3=np.linspace(0.7, 1, 3001), p4=np.c_[levels]).upper()
growth = np.diff(np.log(counts), axis=2)  # in proportion to each class's size
gaps = np.diff(growth, axis=1)  # from each curve to that with more males spared
gaps = gaps[np.isfinite(gaps)]
ends = [(paper.but(p4=x), limits[x]) for x in levels]
slopes = np.transpose(
    [(x.upper() - x.but(p3=end).upper()) / (1 - end) for x, end in ends]
)
chapter.claim(
    "steeper-curves",
    title="Taking males makes the females matter more",
    where="§5.3, Fig. 5",
    says="""Each class of groupers grows with the share of females that fishing spares,
        and the “growth coefficient” of that curve increases with “male fishing
        $p_4$”.""",
    found="""The paper's $p_4$ is the share of males *spared*, and not the share fished.
        We read the coefficient as growth in proportion to size, since the authors' 2006
        paper calls these curves exponential. With $C = 1$ for the ease of finding a
        male, it is larger in every class when $p_4$ is *smaller*, wherever the curves
        can be compared. Counted in fish, the males would be an exception: their curve
        has a mean slope of <few:.0f> at $p_4$ = 0.1, against <many:.0f> at $p_4$ =
        1.""",
    evidence="sample",
    holds=(gaps > 0).all() or (np.diff(slopes) > 0).all(),
    fix="""For “male fishing $p_4$”, read the share of males taken, $1 - p_4$, as §6 has
        it.""",
    corrected=(gaps < 0).all(),
    males=slopes[3],
    females=slopes[2],
    few=slopes[3, 0],
    many=slopes[3, 2],
)

# %%
shares = np.linspace(0, 1, 1001)
counts = paper.but(p3=[[0.8], [0.9], [1]], p4=shares).upper()
level, top = np.divmod(np.nanargmax(counts.reshape(4, -1), axis=1), shares.size)
chapter.claim(
    "male-fishing",
    title="Three classes gain when males are taken",
    where="§5.3, Fig. 6",
    says="""Every class of groupers but the males is largest when all females are spared and some
        males are taken.""",
    found="""With $C = 1$ for the ease of finding a male, every class is largest with
        all females spared. The young are then most numerous when a share <young:.2f> of
        the males is spared, the juveniles and females at <older:.2f>, and the males at
        <males:.0f>.""",
    evidence="sample",
    holds=(level == 2).all() and (shares[top[:3]] < 1).all() and shares[top[3]] == 1,
    best=shares[top],
    young=shares[top[0]],
    older=shares[top[1]],  # the females are a fixed multiple of the juveniles
    males=shares[top[3]],
)

# %%
chapter.claim(
    "total-peak",
    title="The total peaks when half the males are taken",
    where="Fig. 7 and §6",
    says="""With the females spared, the total number of groupers is largest when half of the males
        are taken each year.""",
    found="""With $C = 1$ for the ease of finding a male, which the paper's equilibrium
        needs, the total peaks when a share <p4:.3f> of the males is spared. There are
        then <total:.0f> fish, against <base:.0f> without fishing.""",
    evidence="computation",
    holds=as_printed(1 - peak.p4, "0.5"),
    p4=peak.p4,
    total=peak.upper().sum(),
    base=unfished.sum(),
)

# %%
x, y = np.meshgrid(np.linspace(0.7, 1, 61), np.linspace(0.1, 1, 181))
square = paper.but(p3=x, p4=y)
tops = {
    name: np.nanargmax(reading(square)) for name, reading in GROUPER_READINGS.items()
}
counted = GROUPER_READINGS["losses counted directly"]
humps = {name: x.flat[i] == 1 and y.flat[i] < 1 for name, i in tops.items()}
chapter.claim(
    "exploitation-peak",
    title="The exploitation rate under fishing",
    where="§5.3, Fig. 8",
    says="""The groupers' exploitation rate $E$, the share of their losses that is due
        to natural death, is largest when fishing spares all the females and takes some
        of the males.""",
    found="""With the lengths of the paper's Table 1, $E$ is <top:.3f> without fishing,
        and only <half:.3f> with half of the males taken. The paper leaves choices in
        how $E$ is estimated from lengths, but under <culled> of those that we tried is
        it largest with some males taken. If we count the model's own deaths, catches
        and departures, and use no lengths, $E$ is <counted:.3f> without fishing. It
        then does rise near collapse: to <last:.3f> if only males are taken, but
        further, to <other:.3f>, if only females are. In the list below, classes 2–4 are
        the juveniles, females and males.""",
    evidence="sample",
    holds=humps["classes 2–4, even ages"],
    readings=humps,
    culled=(y.flat[list(tops.values())[:-1]] < 1).sum() or "none",
    top=rate(paper),
    half=rate(paper.but(p4=0.5)),
    counted=counted(paper),
    last=counted(paper.but(p4=male_fold)),
    other=counted(paper.but(p3=female_fold)),
)

# %%
left_over = paper.but(p3=0.8).upper()[0] / unfished[0]
chapter.claim(
    "reproduction",
    title="Taking females cuts reproduction",
    where="abstract, §1 and §6",
    says="A fishery that selects female groupers can drastically reduce reproduction.",
    found="""We read “drastically” as by over a third. With $C = 1$ for the ease of
        finding a male, taking a fifth of the females each year, a share from the
        paper's Fig. 6, cuts the young to <left:.0%> of their number.""",
    evidence="computation",
    holds=left_over < 2 / 3,
    left=left_over,
)

# %%
_, _, females, males = simulate(paper.but(p3=0.8), unfished, 300).y
ratio = females / males
settled = paper.but(p4=0.5).upper()
chapter.claim(
    "sex-ratio",
    title="Selective fishing upsets the sex ratio",
    where="§1 and §6",
    says="Fishing that selects groupers by sex or size can drastically reduce the sex ratio.",
    found="""We read “drastically” as by over a third. With $C = 1$ for the ease of
        finding a male, taking half of the males each year cuts the males to a female
        from <before:.2f> to <after:.2f> for good. Taking a fifth of the females cuts
        the females to a male from <first:.2f> to <least:.2f> by year <year>, though
        that ratio returns to <last:.2f> in the end.""",
    evidence="example",
    holds=ratio.min() < 2 / 3 * ratio[0] and settled[3] / settled[2] < 2 / 3 / ratio[0],
    first=ratio[0],
    least=ratio.min(),
    year=ratio.argmin(),
    last=ratio[-1],
    before=1 / ratio[0],
    after=settled[3] / settled[2],
)

# %%
heavy = paper.but(p3=np.linspace(0, 0.7, 141))
remains = simulate(heavy, unfished, 300).end.sum(0)
chapter.claim(
    "collapse-at-30",
    title="Taking over 30 % of the females is fatal",
    where="§6",
    says="""Taking over 30 % of the female groupers each year wipes the population out, even if all
        males are spared.""",
    found="""With $C = 1$ for the ease of finding a male, there is no positive
        equilibrium once the share of females spared is below <fold:.4f>. At each share
        spared of 0.7 or less that we tried, the unfished population is down to less
        than one fish within 300 years.""",
    evidence="sample",
    holds=not heavy.viable().any() and (remains < 1).all(),
    fold=female_fold,
)

# %%
chapter.claim(
    "males-matter-less",
    title="The stock is less sensitive to losing males",
    where="abstract and §6",
    says="With its females protected, a grouper stock may be less sensitive to losing males.",
    found="""With the paper's values, and $C = 1$ for the ease of finding a male, the
        stock keeps a positive equilibrium up to a yearly loss of <males:.1%> of the
        males, but only <females:.1%> of the females.""",
    evidence="computation",
    holds=male_fold < female_fold,
    males=1 - male_fold,
    females=1 - female_fold,
)

# %%
square = paper.but(p3=np.linspace(0.7, 1, 121)[:, None], p4=np.linspace(0, 1, 201))
per_year = np.c_[square.upper()[:, square.viable()], on_edge.upper()] / years[:, None]
last = paper.but(p3=female_fold).upper() / years
base = per_year[:2].min(0)  # the narrower of the young and the juveniles
chapter.claim(
    "pyramid",
    title="Fishing keeps the population a pyramid",
    where="abstract and §6",
    says="Under fishing, a steady grouper population keeps a broad base and a narrow top.",
    found="""We count fish per year of age, as pyramids do, with $C = 1$ for the ease of
        finding a male. The young and the juveniles then each outnumber the females, and
        these the males, at all <points> mixes of fishing that we tried. On the very
        edge of collapse the juveniles can just pass the young: with only females taken,
        there are <juveniles:.1f> juveniles to a year of age, against <young:.1f>
        young.""",
    evidence="sample",
    holds=((base > per_year[2]) & (per_year[2] > per_year[3])).all(),
    points=base.size,
    edge=last,
    juveniles=last[1],
    young=last[0],
)

# %%
chapter.unchecked(
    "chauvet",
    title="Support for Chauvet's hypothesis",
    where="§6",
    says="""The results support Chauvet's hypothesis that the pyramid of a real grouper population
        is shaped by its conditions of survival, such as the water's warmth, and not by fishing.""",
    lacks="""Chauvet's observations are a private communication, and the paper gives none of his
        numbers. Its model has no temperature, and it varies no rate of natural survival. That the
        model stays a pyramid under fishing has a card of its own.""",
)

# %%
# Take away just enough shelters to put the crowding per juvenile back where it was.
tight = peak.but(T=paper.T * peak.alphas()[1] / paper.alphas()[1]).upper().sum()
chapter.claim(
    "less-competition",
    title="Taking males eases the competition for shelter",
    where="abstract and §5.3",
    says="Taking male groupers raises the total, because it lets more juveniles settle.",
    found="""With $C = 1$ for the ease of finding a male, adults hold <before:.0f>
        shelters without fishing, and <after:.0f> under the fishing of males that gives
        the most fish. Yet the juveniles rise from <few:.0f> to <many:.0f>. If we then
        remove shelters until the crowding per juvenile is as it was, the total is
        <total:.0f> fish, below the unfished <base:.0f>.""",
    evidence="example",
    holds=peak.upper()[1] > unfished[1] and tight < unfished.sum() < peak.upper().sum(),
    before=unfished[2:].sum(),
    after=peak.upper()[2:].sum(),
    few=unfished[1],
    many=peak.upper()[1],
    total=tight,
    base=unfished.sum(),
)
