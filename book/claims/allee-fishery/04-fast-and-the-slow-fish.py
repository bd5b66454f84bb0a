# %% [markdown]
# ### Claims about the fast and the slow fish

# %%
import numpy as np

from halieutics import analysis
from halieutics.analysis import simulate
from halieutics.analysis.symbolic import formula, proved, same
from halieutics.models import AlleeFishery

from lesson import (
    cases,
    chapter,
    cubics,
    depleted,
    half,
    n,
    pays,
    quarter,
    roomy,
    sample,
    sliding,
    slow_case,
    with_fleet,
)

# %%
points = with_fleet(quarter)
chapter.claim(
    "proposition-4-1",
    title="Two saddles, with the threshold at a quarter of the stock",
    evidence="example",
    where="Proposition 4.1",
    says="""With the Allee threshold $T$ at a quarter of the stock $n$, there are three
        equilibria with boats. The two with the smaller stocks are saddles, and the
        third is stable.""",
    found="""Such an equilibrium is a saddle only where the cost curve falls. That curve
        gives the cost at which each stock is steady, and it leaves the origin with the
        slope <slope>, the highest price, which is positive. So the lowest of three is
        never a saddle. For the capacity 5 and our cost of 0.05, the three have the
        stocks <stocks:.3f> and the kinds <kinds>. At the thesis's cost of 0.2, the
        number of equilibria with boats is only <count>.""",
    holds=[point.kind == "saddle" for point in points] == [True, True, False],
    matters="""When this case has three equilibria with boats, the one with the lowest
        stock is stable. So it has the same two rival fisheries as the case
        $T = n/2$.""",
    slope=f"${cubics['1/4'].diff(n).subs(n, 0)}$",
    stocks=[point.state[0] for point in points],
    kinds=[point.kind for point in points],
    count=len(with_fleet(quarter.but(c=0.2))),
)

# %%
curve = cubics["1/4"].subs({sliding.r: 1, sliding.A: 1})
chapter.claim(
    "figure-code",
    title="The code that draws Fig. 4.1",
    evidence="proof",
    where="code of Fig. 4.1",
    says="""The appendix's code draws (4.12), the cost at which the stock $n$ is steady
        when the Allee threshold is $n/4$. With the capacity $k$, and the other values
        1, that is $3n^3/k - 3n^2 + n$.""",
    found="""In our copy the code draws $3n^3/k - n^2 + n$, which lacks the 3 on the
        square of the stock.""",
    holds=same(curve, formula("3*n**3/k - n**2 + n")),
    fix="Read $3n^2$ for $n^2$ in the code.",
    corrected=same(curve, formula("3*n**3/k - 3*n**2 + n")),
)


# %%
def hump_cost(model):
    return model.break_even(model.turning_stocks()[0])


lowest, middle, highest = (point.state for point in with_fleet(quarter))
slid = [simulate(quarter, (x * middle[0], middle[1]), 2000).end for x in (0.9, 1.1)]
(only,) = with_fleet(quarter.but(c=half.c))
swept = quarter.but(c=np.geomspace(0.001, 4.9, 200))  # fishing pays below 5
single = analysis.regime(swept) == "11"  # one stable state, with fish and boats
chapter.claim(
    "managed-fishery",
    title="A managed fishery, with the threshold at a quarter of the stock",
    evidence="sample",
    where="abstract and §5.2",
    says="""An Allee threshold at a quarter of the stock answers the dilemma of a
        fishery with two stable states, one depleted and one little used. Management
        holds the stock at the middle of three equilibria, and without it the stock may
        slide to a vulnerable or a huge level.""",
    found="""At the thesis's cost of 0.2, with the capacity 5, this case has a single
        equilibrium with boats, which is stable, with the stock <stock:.2f>. But at any
        cost below <fast:.3f> the dilemma is back. At our cost of 0.05 there are
        <stable> stable fisheries, with the stocks <slid:.3f>. A stock that strays from
        the middle equilibrium slides to one or the other, as the thesis warns. The
        thesis takes the lower one for a saddle, an error that we count only under
        Proposition 4.1. The model has no term for the management itself.""",
    holds=single.all(),
    fix="""Add that the cost is high enough to leave a single equilibrium with boats:
        above <fast:.3f> for this capacity, as the thesis's 0.2 is.""",
    corrected=(single == (swept.c > hump_cost(quarter))).all()
    and half.c > hump_cost(quarter)
    and only.state[0] > quarter.k / 2
    and np.allclose(slid, [lowest, highest], rtol=1e-3),
    stock=only.state[0],
    middling=hump_cost(half),
    fast=hump_cost(quarter),
    stable=sum(point.stable for point in with_fleet(quarter)),
    slid=[end[0] for end in slid],
)


# %%
def are_turns(text):
    slope = cubics["3/4"].diff(n)
    return all(slope.subs(n, formula(text, s=sign)).expand() == 0 for sign in (1, -1))


chapter.claim(
    "complex-roots",
    title="Where the cost curve of Fig. 4.3 would turn",
    evidence="proof",
    where="eq. (4.18)",
    says=r"""With the Allee threshold at three quarters of the stock, take the curve of
        the cost at which each stock is steady. Its slope vanishes at the stocks
        $(2k/3)(1 \pm k\sqrt{1/9 - A/kr})$, which are complex, so the curve never turns.
        Here $r$ is the growth rate, $k$ the capacity and $A$ the highest price.""",
    found="""The slope does not vanish at those stocks. Its true roots are complex just
        when the printed ones are, for $rk < 9A$, as in every curve of Fig. 4.3.""",
    holds=are_turns("2*k/3*(1 + s*k*sqrt(1/9 - A/(k*r)))"),
    fix=r"The slope vanishes at $(k/3)(1 \pm \sqrt{1 - 9A/rk})$.",
    corrected=are_turns("k/3*(1 + s*sqrt(1 - 9*A/(k*r)))"),
)

# %%
slowly = sample.but(theta=0.75)
single = ((slowly.steady_states()[:, 1] > 0).sum(0) == 1) & (
    analysis.regime(slowly) == "11"
)
small = pays & (sample.r * sample.k < 9 * sample.A)
chapter.claim(
    "proposition-4-4",
    title="One fishery, with the threshold at three quarters of the stock",
    evidence="sample",
    where="Proposition 4.4",
    says="""With the Allee threshold at three quarters of the stock, there is one
        equilibrium with boats, and it is stable.""",
    found="""That is so in all <n> of our random models in which fishing pays and
        $rk < 9A$. Here $r$ is the growth rate, $k$ the capacity and $A$ the highest
        price. But with $k$ = 15, the cost 0.6 and the other values 1 there are three,
        at the stocks <stocks:.3f>.""",
    holds=single[pays].all(),
    fix="Add the condition $rk < 9A$, which every curve of Fig. 4.3 meets.",
    corrected=single[small].all(),
    matters="This case can have two stable fisheries too, if the capacity is large.",
    n=small.sum(),
    stocks=[point.state[0] for point in with_fleet(roomy)],
)

# %%
sizes, shares = np.meshgrid([2, 3, 4, 5], np.linspace(0.01, 0.99, 99))
plotted = slow_case.but(k=sizes, c=shares * sizes)  # every cost at which fishing pays
high = np.nanmax(plotted.steady_states()[2:, 0], axis=0) > sizes / 2
(cheap,) = with_fleet(slow_case)
chapter.claim(
    "high-stock",
    title="A high stock, with the threshold at three quarters of the stock",
    evidence="sample",
    where="abstract and §5.2",
    says="""With the Allee threshold at three quarters of the stock, the one stable
        fishery has a high stock and little activity.""",
    found="""The thesis gives no cost of effort for this case. With the capacity 5, the
        stock is above half of its capacity if the cost is above <needed:.2f>. The
        effort falls as the stock rises, so activity is then low too. But at 0.2, the
        cost of Figs. 4.4 and 4.5, the stock is <stock:.3f>, or <share:.0%> of the
        capacity.""",
    holds=high.all(),
    fix="""Add that fishing is dear enough to hold the stock above half of its capacity,
        as it is on most of each curve in Fig. 4.3.""",
    corrected=high[plotted.c > plotted.break_even(sizes / 2)].all()
    and (high.mean(0) > 0.5).all()
    and proved(cases["3/4"].balance(n)[1].diff(n).is_negative),
    matters="""This threshold alone does not keep the stock high: cheap fishing depletes
        it.""",
    needed=slow_case.break_even(slow_case.k / 2),
    stock=cheap.state[0],
    share=cheap.state[0] / slow_case.k,
)


# %%
def after_loss(model, state, share):
    """The stock, long after a fishery has lost a share of its fish."""
    return simulate(model, ((1 - share) * state[0], state[1]), 1000, 2).end[0]


ends = [after_loss(half, depleted.state, share) for share in (0.1, 0.5, 0.99)]
fragile = AlleeFishery(r=0.1, k=10, T=1, c=1.6)
lowest = with_fleet(fragile)[0].state
chapter.claim(
    "depleted-lasts",
    title="A depleted fishery does not die out at once",
    evidence="example",
    where="§5.3",
    says="""Over-exploitation leads to a low stock, and not at once to extinction. Much
        fishing can last, if that stock is kept high enough to recover from a change in
        the environment.""",
    found="""With the Allee threshold at half of the stock, the capacity 5 and the cost
        0.2, the depleted stock is <stock:.3f>. After losing 10%, 50% and 99% of its
        fish it ends at <ends:.3f>. So this model recovers from each loss, but one with
        a fixed threshold need not. With the threshold 1, the growth rate 0.1, the
        capacity 10 and the cost 1.6, a depleted stock of <fragile:.2f> ends at
        <fates:.2f> after losing 10% and 50%.""",
    holds=depleted.stable and min(ends) > 0.99 * depleted.state[0],
    stock=depleted.state[0],
    ends=ends,
    fragile=lowest[0],
    fates=[round(after_loss(fragile, lowest, share), 2) for share in (0.1, 0.5)],
)

# %%
chapter.unchecked(
    "kenya",
    title="The state of Kenya's fishery",
    where="§5.2 and §5.3",
    says="""Kenya's marine fishery is under-exploited, with a high stock and little
        activity, as in the model whose Allee threshold is three quarters of the
        stock.""",
    lacks="""The thesis quotes one estimate of the stock and one of the catch. It fits
        no parameter, and gives no series of stock, effort or price to which we could
        fit them.""",
)
