# %% [markdown]
# ### Claims about the three thresholds

# %%
import numpy as np
import sympy

from halieutics import analysis
from halieutics.analysis import jacobian, simulate
from halieutics.analysis.symbolic import formula, proved, same

from lesson import (
    E,
    at_balance,
    bends,
    cases,
    chapter,
    cost,
    cubics,
    depleted,
    general,
    groups,
    half,
    n,
    remedies,
    rich,
    sample,
    sliding,
    stable,
    with_fleet,
)
from shared import fold

# %%
substituted = [general.but(T=model.theta * n).rhs(n, E) for model in cases.values()]
per_fish = [sympy.expand(rates[0] / n).subs(E, 0) for rates in substituted]
rare = [growth.subs(n, 0) for growth in per_fish]
without_allee = formula("n*(r*(1 - n/k) - q*E), E*(-c + q*n*(A - q*n*E))")  # eq. (2.4)
chapter.claim(
    "allee-cases",
    title="The three cases as an Allee effect",
    evidence="proof",
    where="§4.3.2 to §4.3.5, and §5.2",
    says="""With the Allee threshold $T$ set at a quarter, a half or three quarters of
        the present stock $n$, the results describe an Allee effect, and differ from
        those of models without one.""",
    found="""Such a threshold falls as the stock falls, and can never be crossed. A
        rare, unfished stock then grows, and its growth per fish only slows as it rises.
        For the three thresholds in turn, that growth begins at <rates:.3g> in units of
        the growth rate $r$. The case $T = n/2$ is <identical> the model (2.4), which
        the thesis reviews as having no Allee effect. The thesis's results for a fixed
        threshold, at the equilibria without boats, do show the effect.""",
    holds=any(proved(rate.is_negative) for rate in rare)  # a strong effect
    or not all(proved(x.diff(n).is_negative) for x in per_fish),  # or a weak one
    matters="""The thesis's analysis of a fished stock describes one that cannot
        collapse.""",
    rates=[float(rate / general.r) for rate in rare],
    identical="exactly" if same(substituted[1], without_allee) else "not",
)

# %%
printed = formula("""3*r*n**3/k - 3*r*n**2 + A*n, r*n**3/k - r*n**2 + A*n,
    r*n**3/(3*k) - r*n**2/3 + A*n""")
substituted = [
    cost.subs({general.T: model.theta * n, general.q: 1}) for model in cases.values()
]
chapter.claim(
    "cubics",
    title="The three cubic cost curves",
    evidence="proof",
    where="eqs. (4.12), (4.15) and (4.17)",
    says="""With the Allee threshold at a quarter, a half and three quarters of the
        stock $n$, the cost of effort at which that stock and its fleet are steady is
        $sn^3/k - sn^2 + An$, with $s = 3r$, $r$ and $r/3$. Here $r$ is the growth rate,
        $k$ the capacity and $A$ the highest price, and the catchability is 1.""",
    found="""Putting each threshold into that cost for a fixed threshold, (4.10), gives
        its cubic.""",
    holds=same(substituted, printed) and same(list(cubics.values()), printed),
)

# %%
printed = formula("3*r/q*(1 - n/k), r/q*(1 - n/k), r/(3*q)*(1 - n/k)")
chapter.claim(
    "steady-efforts",
    title="The effort that holds a stock steady",
    evidence="proof",
    where="eqs. (4.13), (4.19), (4.20) and (4.30)",
    says="""With the Allee threshold at a quarter, a half and three quarters of the stock
        $n$, the effort that holds it steady is $(s/q)(1 - n/k)$, with $s = 3r$, $r$ and
        $r/3$. Here $r$ is the growth rate, $k$ the capacity and $q$ the
        catchability.""",
    found="""Each effort stops its stock from changing. Equation (4.19) has no $q$, since
        its section has set $q = 1$.""",
    holds=same([model.balance(n)[1] for model in cases.values()], printed),
)

# %%
psi = formula("9*r/k*n**2 - 6*n*r + A, 3*r/k*n**2 - 2*r*n + A, r/k*n**2 - 2*n*r/3 + A")
printed = [
    formula("-s*n/k - q**2*n**2*E, q**2*n*E*psi", s=m.stock.r, E=m.balance(n)[1], psi=x)
    for m, x in zip(cases.values(), psi, strict=True)
]
chapter.claim(
    "trace-and-determinant",
    title="Stability follows the slope of the cost curve",
    evidence="proof",
    where="Propositions 4.1 to 4.4",
    says=r"""With the Allee threshold at a quarter, a half or three quarters of the
        stock, the Jacobian at an equilibrium with the stock $n$ and a positive effort
        $E$ has a negative trace, and the determinant $q^2nE\,\psi(n)$. Here $q$ is the
        catchability, and $\psi$ is the slope of the cost curve, which gives the cost at
        which each stock is steady, for $q = 1$.""",
    found="""The determinants are as printed. So are the traces, $-sn/k - q^2n^2E$,
        where $k$ is the capacity, and $s$ is 3, 1 or 1/3 times the growth rate.""",
    holds=same([at_balance(model) for model in cases.values()], printed)
    and same([cubic.diff(n) for cubic in cubics.values()], psi),
)

# %%
printed = {
    "1/4": "k/3*(1 + s*sqrt(1 - A/(k*r)))",
    "1/2": "k/3*(1 + s*sqrt(1 - 3*A/(k*r)))",
}
slopes = [
    cubics[share].diff(n).subs(n, formula(text, s=sign)).expand()
    for share, text in printed.items()
    for sign in (1, -1)
]
chapter.claim(
    "turning-points",
    title="Where the cost curve turns",
    evidence="proof",
    where="eqs. (4.14) and (4.16)",
    says=r"""The cost curve, which gives the cost at which each stock $n$ is steady,
        turns at the stocks $(k/3)(1 \pm \sqrt{1 - A/kr})$ for the Allee threshold
        $n/4$, and at $(k/3)(1 \pm \sqrt{1 - 3A/kr})$ for $n/2$. Here $r$ is the growth
        rate, $k$ the capacity and $A$ the highest price.""",
    found="The slope of the cost curve vanishes at all four stocks.",
    holds=slopes == [0, 0, 0, 0],
)

# %%
count = (sample.steady_states()[:, 1] > 0).sum(0)
idle = analysis.eigenvalues(sample, (sample.k, 0 * sample.k)).real
chapter.claim(
    "proposition-4-2",
    title="One fishery in a small sea",
    evidence="sample",
    where="Proposition 4.2",
    says="""With the Allee threshold at half of the stock, if $rk < 3A$ and fishing pays
        ($k > c/Aq$), the unfished stock is a saddle, and there is one equilibrium with
        boats, which is stable. Here $r$ is the growth rate, $k$ the capacity, $A$ the
        highest price, $c$ the cost of effort and $q$ the catchability.""",
    found="""The eigenvalues say so in all <n> of our random models that meet the
        conditions.""",
    holds=((count == 1) & (stable == 1) & (idle.prod(1) < 0))[groups["no hump"]].all(),
    n=groups["no hump"].sum(),
)

# %%
count = (sample.steady_states()[:, 1] > 0).sum(0)
below, inside = groups["cost below the dip"], groups["cost between"]
middle = sample.steady_states()[3]  # after the two without boats, and the lowest root
saddles = np.linalg.det(jacobian(sample, middle)[inside]) < 0
chapter.claim(
    "proposition-4-3",
    title="Two stable fisheries in a large sea",
    evidence="sample",
    where="Proposition 4.3, cases 2 and 3",
    says="""With the Allee threshold at half of the stock, and $rk > 3A$, the cost at
        which a stock is steady rises with that stock to a hump, falls to a dip, and
        rises again. A cost below the dip gives one equilibrium with boats, which is
        stable. A cost between the dip and the hump gives two stable ones, and a saddle
        between them. Here $r$ is the growth rate, $k$ the capacity and $A$ the highest
        price.""",
    found="""The eigenvalues say so in all <n> of our random models that meet the
        conditions. For the capacity 5 and the cost 0.2 the three stocks are
        <stocks:.3f>.""",
    holds=((count == 1) & (stable == 1))[below].all()
    and ((count == 3) & (stable == 2))[inside].all()
    and saddles.all(),
    n=(below | inside).sum(),
    stocks=[point.state[0] for point in with_fleet(half)],
)

# %%
count = (sample.steady_states()[:, 1] > 0).sum(0)
chapter.claim(
    "proposition-4-3-dear",
    title="One fishery when fishing is dear",
    evidence="sample",
    where="Proposition 4.3, case 1",
    says="""With the Allee threshold at half of the stock, and $rk > 3A$, the cost at
        which a stock is steady rises with that stock to a hump, falls, and rises again.
        A cost above the hump gives one equilibrium with boats, which is stable. Here
        $r$ is the growth rate, $k$ the capacity and $A$ the highest price.""",
    found="""The eigenvalues say so in all <n> of our random models that have such a
        cost, and in which a first boat would make a profit. The thesis sets the
        unprofitable case aside just before, in the proof of Proposition 4.2.""",
    holds=((count == 1) & (stable == 1))[groups["cost above the hump"]].all(),
    n=groups["cost above the hump"].sum(),
)

# %%
counts = [len(with_fleet(half.but(k=x))) for x in (2, 3, 4, 5)]
narrow = half.but(k=3.25)
high, low = map(narrow.break_even, narrow.turning_stocks())
chapter.claim(
    "more-above-three",
    title="Two more equilibria in the larger seas",
    evidence="computation",
    where="§4.3.4 and §4.4, on Fig. 4.2",
    says="""With the Allee threshold at half of the stock, Fig. 4.2 shows one
        equilibrium with boats for a capacity $k$ below 3, and two more for $k$ above
        3.""",
    found="""At the thesis's cost of 0.2, the plotted $k$ = 2, 3, 4 and 5 have <counts>
        such equilibria. Between the plotted values, our $k$ = 3.25 still has <finer> at
        that cost, and has three only for costs from <low:.3f> to <high:.3f>.""",
    holds=counts == [1, 1, 3, 3],
    counts=counts,
    finer=len(with_fleet(narrow)),
    low=low,
    high=high,
)

# %%
critical = cases["1/2"].but(q=1, A=1, r=3 / sliding.k)
curve = critical.break_even(n)
there = [curve.diff(n), curve.diff(n, 2), curve, critical.balance(n)[1]]
chapter.claim(
    "cusp",
    title="Where the hump and the dip merge",
    evidence="proof",
    where="§4.3.4",
    says="""With the Allee threshold at half of the stock, take the curve of the cost at
        which each stock is steady. Its two turning points merge when $rk = 3A$, at the
        stock $k/3$, the cost $k/9$ and the effort $2A/k$. Here $r$ is the growth rate,
        $k$ the capacity and $A$ the highest price.""",
    found="""With $A$ and the catchability at 1, as the thesis has them, the curve's
        first two derivatives vanish at that stock, and the cost and the effort are as
        printed.""",
    holds=same([x.subs(n, sliding.k / 3) for x in there], formula("0, 0, k/9, 2/k")),
)

# %%
chapter.claim(
    "bistable-condition",
    title="The condition for two stable fisheries",
    evidence="sample",
    where="§5.2",
    says="""With the Allee threshold at half of the stock, a fishery has two stable
        equilibria when $rk < 3A$, which means a fast growth rate $r$ and a large
        capacity $k$. Here $A$ is the highest price that buyers will pay.""",
    found="""We drew 4,000 models at random, with $r$, $A$ and the catchability from 0.1
        to 10, $k$ from 1 to 20, and the cost from 0.01 to 10. Of these, <n> have two
        stable equilibria. Every one of them has $rk > 3A$, which is the condition of
        Proposition 4.3, and is what fast growth and a large capacity imply.""",
    holds=(~bends[stable == 2]).any(),
    fix="Read $rk > 3A$ for $rk < 3A$.",
    corrected=bends[stable == 2].all(),
    n=(stable == 2).sum(),
)

# %%
finals = np.array([simulate(half, (x, 0.6), 400).end for x in (0.5, 1)])
chapter.claim(
    "history",
    title="History decides between two fisheries",
    evidence="example",
    where="abstract and §5.2",
    says="""With the Allee threshold at half of the stock, the start decides whether a
        fishery ends over-exploited, with much activity, or under-exploited, with
        little.""",
    found="""With the capacity 5 and the cost 0.2, we start an effort of 0.6 on stocks
        of 0.5 and 1. The stocks end at <stocks:.3f>, with the efforts
        <efforts:.3f>.""",
    holds=np.allclose(finals, [depleted.state, rich.state])
    and finals[0, 1] > finals[1, 1],
    stocks=finals[:, 0],
    efforts=finals[:, 1],
)


# %%
def counts_as_cost_rises(size):
    """Each number of steady fisheries in turn, as the cost rises from 0.0001."""
    rising = half.but(k=size, c=np.geomspace(1e-4, 0.5, 2000))
    count = (rising.steady_states()[:, 1] > 0).sum(0)
    return count[np.r_[True, np.diff(count) != 0]].tolist()


sizes = 3.1, 3.5, fold.model.k, 3.9, 4, 5
seen = {size: counts_as_cost_rises(size) for size in sizes}
brought = [size for size in sizes if seen[size][:2] == [1, 3]]
chapter.claim(
    "rising-costs",
    title="Rising costs as the cause of three equilibria",
    evidence="sample",
    where="§5.2",
    says="""With the Allee threshold at half of the stock, a fishery has three
        equilibria with boats because the cost of fishing has risen.""",
    found="""Three exist only in a range of costs, so a rising cost brings them only if
        that range starts above zero. It does at the capacity <k0:.3f>, where Figs. 4.4
        and 4.5 show the three being born. It does at 3.5 too: as the cost rises, the
        counts of equilibria with boats are <small> in turn. But at the capacities 4 and
        5 of Fig. 4.2, a cost of 0.0001 already gives three, and a rise can only leave
        one.""",
    holds=len(brought) == len(sizes),
    fix="""Add that the range starts above zero, as case 2 of Proposition 4.3 needs.
        That is $rk < 4A$, for the growth rate $r$, the capacity $k$ and the highest
        price $A$.""",
    corrected=brought == [size for size in sizes if size < 4]
    and fold.model.k in brought,
    matters="""In a sea with a larger capacity, a rise in costs can only remove two of
        the three equilibria.""",
    brought=brought,
    k0=fold.model.k,
    small=seen[3.5],
    large=seen[5],
)

# %%
(closed, reopened), (taxed, untaxed) = remedies(half, 2, 0.5, 15, 2, 40).values()

# %%
chapter.claim(
    "ban",
    title="A ban restores a depleted fishery",
    evidence="example",
    where="§5.2",
    says="A total ban on fishing, for some time, lets an over-exploited stock recover.",
    found="""With the Allee threshold at half of the stock, the capacity 5 and the cost
        0.2, a ban of 2 units of time lifts the stock from <before:.2f> to <lifted:.2f>.
        Half of the fleet then returns, and the stock goes on to <after:.2f>.""",
    holds=np.allclose(reopened.end, rich.state, atol=1e-3)
    and half.price(*reopened.y).min() > 0,
    before=depleted.state[0],
    lifted=closed.end[0],
    after=reopened.end[0],
)

# %%
least = min(taxed.y[1].min(), untaxed.y[1].min())
sound = min(half.price(*run.y).min() for run in (taxed, untaxed)) > 0  # no glut
recovers = sound and np.allclose(untaxed.end, rich.state, atol=1e-3)
chapter.claim(
    "only-a-ban",
    title="A ban as the only remedy",
    evidence="example",
    where="§5.2",
    says="""An over-exploited fishery should be closed for some time, as a total ban is
        the only way to manage it back.""",
    found="""Take the thesis's own fishery, with the Allee threshold at half of the
        stock, the capacity 5 and the cost 0.2. A tax that doubles the cost for 15 units
        of time takes the stock from <before:.2f> to <after:.2f>, where it stays without
        the tax. Fishing goes on throughout, with an effort of at least <least:.2f>. The
        model does not say which remedy is easier to enforce.""",
    holds=not (recovers and least > 0),
    fix="""Read “one way” for “the only way”. The advice stands, since the ban does
        work.""",
    corrected=np.allclose(reopened.end, rich.state, atol=1e-3),
    before=depleted.state[0],
    after=untaxed.end[0],
    least=least,
)
