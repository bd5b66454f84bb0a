# %% [markdown]
# ### The conclusions

# %%
import numpy as np

from halieutics.analysis import aggregation_error, simulate_totals

from lesson import chapter, coast, costly, start

# %%
chapter.unchecked(
    "fleet-condition",
    title="The condition on the boats' movement",
    where="eqs. (4.7) and (4.8)",
    says="""An inequality in the rates $m$ and $m'$, at which boats enter the two zones,
        decides whether fishing can last.""",
    lacks="""Our copy lacks both equations. We derive such a condition as a result of
        our own.""",
)

# %%
seldom, often = (
    simulate_totals(costly.but(m_prime=rate), start, 300, rtol=1e-9).end[1]
    for rate in (0.3, 1.5)
)
chapter.claim(
    "movement-decides",
    title="Movement can decide whether fishing lasts",
    where="§5",
    says="""Even with two zones and constant rates, the boats' rates of movement must
        meet a condition if fishing is to last.""",
    found="""We ran the complete model with values of ours, at which only zone 2 pays
        and boats leave it at the rate 3. If they enter it at the rate 0.3 the effort
        falls to <seldom:.3f>; at 1.5 it settles at <often:.3f>.""",
    holds=seldom < 1e-6 and often > 0.1,
    evidence="example",
    seldom=round(seldom, 6),
    often=round(often, 4),
)

# %%
gaps = {
    e: aggregation_error(coast.but(epsilon=e), (4, 1), 50) for e in (1e-2, 1e-3, 1e-4)
}
chapter.claim(
    "many-zones",
    title="More than two zones",
    where="§5",
    says="""The aggregation of two fishing zones extends directly to any number of
        connected zones.""",
    found=r"""The paper does not show it. For five zones with values of ours, the
        largest gap between the complete model and an aggregate of the same form is
        <widest:.2g> when the ratio $\varepsilon$ of slow to fast rates is 0.01. It
        shrinks in step with $\varepsilon$, to <least:.2g> at 0.0001.""",
    holds=np.allclose(np.diff(np.log10([*gaps.values()])), -1, atol=0.05),
    evidence="example",
    gaps=np.round([*gaps.values()], 6),
    widest=round(gaps[1e-2], 6),
    least=round(gaps[1e-4], 6),
)
