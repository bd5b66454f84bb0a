# %% [markdown]
# ### Poaching

# %%
import numpy as np
from scipy.optimize import brentq

from halieutics.analysis import simulate
from halieutics.companion.chapter import as_printed
from halieutics.models import Grouper

from lesson import chapter, half, mothers, paper, upper
from shared import at_peak, female_fold, male_fold, peak

# %%
heavy = paper.but(p3=np.linspace(0.1, 0.5, 41)[:, None], p4=np.linspace(0.1, 1, 46))
squared, linear, constant = heavy.quadratic()
negative = (linear > 0) & (linear**2 >= 4 * squared * constant)
chapter.claim(
    "heavy-poaching",
    title="Heavy poaching of females",
    evidence="sample",
    where="§7, Fig. 3",
    says="""If only 10 % to 50 % of female groupers are spared each year, the population
        dies out: its equilibria are negative or complex.""",
    found="""We tried <points> such mixes of fishing, with 10 % to 100 % of the males
        spared. The equation for the equilibria has negative roots at <negative> of
        them, and complex ones at <imaginary>. None has a positive equilibrium.""",
    holds=not heavy.viable().any(),
    points=negative.size,
    negative=negative.sum(),
    imaginary=(linear**2 < 4 * squared * constant).sum(),
)

# %%
fine = np.linspace(0.7, 1, 1201)
curves = paper.but(p3=fine, p4=np.linspace(0.1, 1, 19)[:, None]).upper()
# The most that each class ever gains from more poaching, as a share of its number.
gains = np.nanmax(np.fmax.accumulate(curves, axis=-1) / curves - 1, axis=(1, 2))
chapter.claim(
    "female-fishing",
    title="Taking females shrinks every class",
    evidence="sample",
    where="§7, Fig. 4",
    says="""Every class of groupers falls steeply (“exponentially”) as the share $p_3$
        of females spared falls from 1.""",
    found="""Every class falls as far as a plot can show, which we take as 0.1 %. We
        read “exponentially” as a description, and not a formula. On a finer scale the
        juveniles first gain <gain:.3%>: with all males spared they peak at $p_3$ =
        <peak:.3f>.""",
    holds=gains.max() < 1e-3,
    gain=gains[1],
    peak=fine[np.nanargmax(curves[1, -1])],
)

# %%
rectangle = paper.but(p3=np.linspace(0.7, 1, 121), p4=np.linspace(0.1, 1, 91)[:, None])
poached = rectangle.upper()[:, rectangle.viable() & (rectangle.p3 * rectangle.p4 < 1)]
adults_keep = poached[2:].sum(0) / upper[2:].sum()
others_keep = poached[:2].sum(0) / upper[:2].sum()
kept = paper.but(p3=0.8).upper() / upper
chapter.claim(
    "adults-suffer-most",
    title="Adults suffer most from poaching",
    evidence="sample",
    where="§7.0.2.3, Fig. 3",
    says="""With 70 % or more of female groupers spared, and 10 % or more of males,
        poaching reduces the females and males more than the young and juveniles.""",
    found="""Taken as two groups, the adults keep the smaller share of their number at
        all <points> fished points of our grid that have a population. Class by class it
        is closer: with a fifth of the females taken, the young keep <young:.0%>, the
        juveniles <juveniles:.0%> and the adults <adults:.0%>.""",
    holds=(adults_keep < others_keep).all(),
    right=(adults_keep < others_keep).sum(),
    points=adults_keep.size,
    kept=kept,
    young=kept[0],
    juveniles=kept[1],
    adults=kept[2],
)

# %%
fourteen = brentq(lambda x: paper.but(p3=x).upper()[2] - 14, female_fold + 1e-6, 1)
chapter.claim(
    "fewest-females",
    title="The fewest females",
    evidence="computation",
    where="§7.0.2.3, Fig. 4",
    says="""With all male groupers spared by fishing, the steady number of females falls
        to its least, 14, when a share $p_3 = 0.75$ of them is spared.""",
    found="""This is read off the end of a curve, so we judge it to 0.01 in $p_3$. The
        curve passes 14 females at $p_3$ = <at:.4f>. It then turns vertical, and ends at
        $p_3$ = <fold:.4f>, with <least:.1f> females.""",
    holds=abs(fourteen - 0.75) < 0.01 and abs(female_fold - 0.75) < 0.01,
    least=paper.but(p3=female_fold + 1e-12).upper()[2],
    fold=female_fold,
    at=fourteen,
)

# %%
past_30 = paper.but(p3=np.linspace(0, 0.7, 141)[:, None], p4=np.linspace(0, 1, 101))
dwindling = simulate(paper.but(p3=0.7), upper, 500).y.sum(0)
chapter.claim(
    "collapse-at-30",
    title="Taking over 30 % of the females is fatal",
    evidence="sample",
    where="§8",
    says="""Taking over 30 % of the female groupers each year wipes the population out,
        even with all males spared.""",
    found="""No positive equilibrium exists then, at any share of males taken that we
        tried. With 30 % of the females taken and no males, the unfished population
        falls below one fish in year <year>.""",
    holds=not past_30.viable().any() and dwindling[-1] < 1,
    year=np.argmax(dwindling < 1),
)

# %%
past_25 = paper.but(p3=np.linspace(0, 0.75, 151)[:, None], p4=np.linspace(0, 1, 101))
chapter.claim(
    "collapse-at-25",
    title="The limit of a quarter",
    evidence="sample",
    where="§8",
    says="""The grouper population dies out under a fishing pressure above 0.25, that
        is, if over a quarter is taken each year.""",
    found="""We read this of the females, as in the paper's paragraph before it. With
        all males spared, the last positive equilibrium is lost when a share <taken:.4f>
        of the females is taken each year, and taking males too does not bring it back.
        (The misprinted ease of finding a male, $C = 0.5$, would give <half:.4f>.)""",
    holds=as_printed(1 - female_fold, "0.25") and not past_25.viable().any(),
    taken=1 - female_fold,
    half=1 - half.fold("p3"),
)

# %%
equal = np.linspace(female_fold + 1e-6, 0.999, 200)  # the same share of either sex
chapter.claim(
    "females-matter-more",
    title="Taking females does more harm than taking males",
    evidence="sample",
    where="§7 and §8",
    says="Fishing female groupers harms the population more than fishing males.",
    found="""With the paper's values, taking some share of the females leaves fewer fish
        than taking that share of the males, at each share that we tried. The population
        bears the yearly loss of <females:.1%> of its females, or <males:.1%> of its
        males.""",
    holds=male_fold < female_fold
    and (paper.but(p3=equal).upper().sum(0) < paper.but(p4=equal).upper().sum(0)).all(),
    females=1 - female_fold,
    males=1 - male_fold,
)

# %%
shares = np.linspace(0.1, 1, 901)
sections = paper.but(p3=np.linspace(0.76, 1, 13)[:, None], p4=shares).upper()
tops = shares[np.nanargmax(sections, axis=-1)]
chapter.claim(
    "male-fishing",
    title="Three classes gain when males are taken",
    evidence="sample",
    where="§7, Fig. 5",
    says="""As the share $p_4$ of male groupers spared grows, each class rises and then
        falls, so it is largest when some males are taken. §7.0.2.3 excepts the males
        themselves.""",
    found="""The young, juveniles and females have such a peak at each share of females
        spared that we tried, from 0.76 to 1. With all females spared, the young are
        most numerous at $p_4$ = <young:.2f>, the juveniles and females at <older:.2f>,
        and the males at <males:.0f>.""",
    holds=(tops[:3] < 1).all()
    and (
        np.nanargmax(sections[:3], axis=-1) > np.isfinite(sections[:3]).argmax(-1)
    ).all(),
    best=tops[:, -1],
    young=tops[0, -1],
    older=tops[1, -1],  # the females are a fixed multiple of the juveniles
    males=tops[3, -1],
)

# %%
plotted = paper.but(p3=np.linspace(0.7, 1, 61)[:, None], p4=[0.1, 0.5, 1]).upper()[2]
nearly = plotted[-1, 1] / paper.but(p4=mothers[1]).upper()[2]
chapter.claim(
    "most-females",
    title="The most females",
    evidence="computation",
    where="§7.0.2.3, Figs. 4 and 5",
    says="""Female groupers are most numerous when fishing spares all of them, and a
        share $p_4 = 0.5$ of the males.""",
    found="""That is the highest point of the paper's Fig. 4, which plots $p_4$ = 0.1,
        0.5 and 1. The curve of its Fig. 5 is nearly flat there: the exact peak is at
        $p_4$ = <one:.3f>, and 0.5 gives <share:.1%> as many females, within the 1 %
        that we allow for reading a plot.""",
    holds=plotted[-1, 1] == np.nanmax(plotted) and nearly > 0.99,
    one=mothers[1],
    half=mothers[0],
    share=nearly,
)

# %%
fathers = paper.but(
    p3=np.linspace(0.7, 1, 301)[:, None], p4=np.linspace(0.1, 1, 91)
).upper()[3]
chapter.claim(
    "most-males",
    title="The most males",
    evidence="sample",
    where="§7.0.2.3, Figs. 4 and 5",
    says="Male groupers are most numerous without any fishing.",
    found="""Of all the mixes of fishing that we tried, with at least 70 % of the
        females spared and 10 % of the males, the unfished reef has the most males,
        <most:.1f>.""",
    holds=fathers[-1, -1] == np.nanmax(fathers),
    most=np.nanmax(fathers),
)

# %%
chapter.claim(
    "total-peak",
    title="The total peaks when half the males are taken",
    evidence="computation",
    where="§7, Fig. 6 and §8",
    says="""With all female groupers spared, the total number of fish is largest when a
        share $p_4 = 0.5$ of the males is spared.""",
    found="""With the ease of finding a male mended to $C = 1$, the peak is at $p_4$ =
        <one:.3f>, with <total:.0f> fish against <unfished:.0f> without fishing. The
        misprinted $C = 0.5$ would put it at <half:.3f>.""",
    holds=as_printed(peak, "0.5"),
    half=half.peak("p4"),
    one=peak,
    total=at_peak.sum(),
    unfished=upper.sum(),
)

# %%
culled = paper.but(p4=0.5)
# The same fishing, on a reef so much smaller that it is as crowded as the unfished one.
cramped = culled.but(T=paper.T * culled.alphas()[1] / paper.alphas()[1])
chapter.claim(
    "room-for-juveniles",
    title="Taking males eases the competition for shelter",
    evidence="example",
    where="§7 and §8",
    says="""Taking male groupers raises the total because it lets more juveniles settle
        on the reef.""",
    found="""With half of the males taken, the juveniles rise from <before:.0f> to
        <after:.0f>. If we also remove the room that this frees, by cutting the shelters
        to <shelters:.0f>, the total is <total:.0f> against <unfished:.0f> without
        fishing, and the gain is gone.""",
    holds=culled.upper()[1] > upper[1]
    and cramped.upper().sum() < upper.sum() < culled.upper().sum(),
    before=upper[1],
    after=culled.upper()[1],
    shelters=cramped.T,
    total=cramped.upper().sum(),
    unfished=upper.sum(),
)

# %%
few_males = paper.but(p4=0.5).upper()
few_females = simulate(paper.but(p3=0.8), upper, 200).y
passing_ratio = (few_females[2] / few_females[3]).min()
chapter.claim(
    "sex-ratio",
    title="Fishing by size upsets breeding and the sex ratio",
    evidence="example",
    where="§8",
    says="""Fishing groupers by size can severely reduce their reproduction and their
        sex ratio.""",
    found="""We read “severely” as by over a third. Taking half of the males cuts the
        males to a female from <males:.2f> to <fewer:.2f>. Taking a fifth of the females
        cuts the young to <young:.0%> of their number, and for some years it cuts the
        females to a male from <females:.2f> to as few as <passing:.2f>.""",
    holds=few_males[3] / few_males[2] < 2 / 3 * upper[3] / upper[2]
    and passing_ratio < 2 / 3 * upper[2] / upper[3]
    and few_females[0, -1] < 2 / 3 * upper[0],
    males=upper[3] / upper[2],
    fewer=few_males[3] / few_males[2],
    young=few_females[0, -1] / upper[0],
    females=upper[2] / upper[3],
    passing=passing_ratio,
)


# %%
class Swapped(Grouper):  # M L P: the females are fished, then comes an unfished year
    def step(self, n1, n2, n3, n4):
        return paper.step(n1, n2, self.p3 * n3, n4)


near_fold = np.linspace(0.75, 0.77, 101)
lasting = simulate(Swapped(p3=near_fold), upper, 3000).end.sum(0) > 1
swapped_limit = 1 - near_fold[lasting][0]
spawners = np.linspace(0.7, 1, 3001)
# A female caught before she spawns leaves no young, so the fertility is f × p3.
early_limit = 1 - spawners[paper.but(p3=spawners, f=paper.f * spawners).viable()][0]
chapter.claim(
    "before-spawning",
    title="Taking females before they spawn",
    evidence="example",
    where="§8",
    says="""Poaching harms groupers most if the females are caught before the breeding
        season.""",
    found="""The paper's model has them caught after it. If those caught in a year
        do not spawn in it, the population bears the yearly loss of <early:.1%> of its
        females, against <late:.1%>. Each female then faces one more fishing season
        before she first spawns. If we only swap the year's growth and fishing, she does
        not, and the limit is <swapped:.1%>.""",
    holds=early_limit < 1 - female_fold - 1e-3
    and abs(swapped_limit - (1 - female_fold)) < 0.01,
    early=early_limit,
    swapped=swapped_limit,
    late=1 - female_fold,
)
