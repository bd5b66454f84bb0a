# %% [markdown]
# ### Our own results

# %%
import numpy as np

from halieutics.analysis import simulate
from halieutics.companion.chapter import as_printed
from halieutics.models import GROUPER_AGES, GROUPER_READINGS

from lesson import MEANINGS, chapter, curve, elasticity, paper, upper
from shared import (
    at_peak,
    grid,
    male_fold,
    maturing,
    rate,
    search,
    stable,
    staying,
    turning,
)

# %%
weights = curve.weights(GROUPER_AGES)
biomass = weights @ paper.but(p4=np.linspace(male_fold + 1e-6, 1, 1001)).upper()
chapter.result(
    "biomass",
    title="More fish, but less weight",
    evidence="sample",
    says="""With the paper's values and all females spared, any fishing of male groupers
        lowers the weight of the stock, even where it raises the number of fish.""",
    found="""We take weight as the cube of length, with ages spread evenly in each
        class, so that a male weighs as much as <juveniles:.0f> juveniles. Where the
        number of fish peaks, the stock has <share:.0%> of its unfished weight. That
        share depends on how the fish are weighed.""",
    holds=(np.diff(biomass) > 0).all(),
    share=weights @ at_peak / (weights @ upper),
    juveniles=weights[3] / weights[1],
)

# %%
plausible = stable & (turning < paper.mortality) & (grid.upper().sum(0) < paper.T)
guessed, tied = search(GROUPER_READINGS["classes 2–4, lifespan 36"], plausible)
guess = [x[tied][staying[tied].argmax()] for x in (staying, maturing, turning)]
chapter.result(
    "calibration-guess",
    title="A search that gives the printed calibration",
    evidence="sample",
    says="""Rules of our own make the groupers' exploitation rate $E$, the share of
        their losses that is due to natural death, peak at the value and the rates that
        the paper prints. They are to keep only reefs with fewer males than females and
        fewer fish than shelters, to take a lifespan of 36 years, and to break ties in
        favour of the most young.""",
    found="""On our grid the maximum is then <E:.3f>, when a share <stay> of the young
        stays, <mature:.2f> of juveniles matures and <turn> of females turns male. The
        lifespan is the age of the oldest fish in the paper's Tunisian sample. But we
        chose these rules after seeing the answer, and four free choices can fit four
        numbers without being true.""",
    holds=as_printed([guessed, *guess], "0.19, 0.7, 0.10, 0.09"),
    E=guessed,
    stay=guess[0],
    mature=guess[1],
    turn=guess[2],
)

# %%
counted = GROUPER_READINGS["losses counted directly"]
mothers_spared = np.linspace(0.76, 1, 25)
true_share = counted(paper.but(p3=mothers_spared))
index = rate(paper.but(p3=mothers_spared))
chapter.result(
    "index-and-share",
    title="The index falls while the share it stands for rises",
    evidence="sample",
    says="""With the paper's values, its exploitation rate $E$ falls as female groupers
        are taken. But $E$ is an estimate, from lengths, of the share of natural deaths
        among all losses of juveniles and adults, and that share rises.""",
    found="""Counting deaths, catches and departures, that share is <unfished:.2f>
        without fishing, <tenth:.2f> with a tenth of the females taken, and <fifth:.2f>
        with a fifth. With half of the males taken instead, it is <males:.2f>.""",
    holds=(np.diff(true_share) < 0).all() and (np.diff(index) > 0).all(),
    unfished=counted(paper),
    tenth=counted(paper.but(p3=0.9)),
    fifth=counted(paper.but(p3=0.8)),
    males=counted(paper.but(p4=0.5)),
)

# %%
decline = simulate(paper.but(p3=0.7), upper, 200)
totals = simulate(paper, list(decline.y), 800).y.sum(0)  # a ban in each year in turn
saved = totals[:, -1] > 0.99 * upper.sum()
last_year = saved.sum() - 1
chapter.result(
    "last-ban",
    title="The last ban that works",
    evidence="example",
    says="""If 30 % of female groupers are taken each year from the paper's unfished
        reef, there is a last year in which a ban saves the population.""",
    found="""Half of the fish are gone in <halved> years, and <century:.0f> are left in
        year 100. The last ban that works comes in year <year>, with <left:.1f> fish
        left. After one in year 30, the total needs <wait> years to regain 90 % of its
        unfished size.""",
    holds=saved[0]
    and saved[: last_year + 1].all()
    and totals[last_year + 1 :, -1].max() < 1,
    halved=np.argmax(decline.y.sum(0) < upper.sum() / 2),
    century=decline.y[:, 100].sum(),
    year=last_year,
    left=decline.y[:, last_year].sum(),
    wait=np.argmax(totals[30] > 0.9 * upper.sum()),
)

# %%
elasticities = {name: round(elasticity(paper, name), 3) for name in MEANINGS}
ranked = sorted(elasticities, key=lambda name: -abs(elasticities[name]))
chapter.result(
    "elasticity",
    title="The rates that matter most",
    evidence="computation",
    says="""At the paper's unfished equilibrium, the total number of groupers responds
        most to the shares of females and males spared, and in opposite directions.""",
    found="""The percentage change in the total for a change of 1 % is <p3:.2f> for
        females spared, <p4:.2f> for males spared, <survival:.2f> for natural survival,
        and only <C> for the ease of finding a male.""",
    holds=set(ranked[:2]) == {"p3", "p4"}
    and elasticities["p3"] > 0 > elasticities["p4"],
    **elasticities,
)
