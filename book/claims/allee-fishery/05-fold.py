# %% [markdown]
# ### Claims about the fold

# %%
import numpy as np

from halieutics import analysis, models
from halieutics.analysis import equilibria
from halieutics.analysis.symbolic import formula, same

from lesson import (
    E,
    cases,
    chapter,
    cubics,
    e,
    fold_capacities,
    half,
    n,
    rescaled,
    sliding,
    v,
    with_fleet,
)
from shared import fold

# %%
printed = formula("v*(rho*(1 - v/kappa) - e), e*(-gamma + v*(1 - e*v))", v=v, e=e)
before = formula("n*(r*(1 - n/k) - q*E), E*(-c + q*n*(A - q*n*E))")
library = models.dimensionless(*formula("rho, gamma, kappa")).rhs(v, e)
chapter.claim(
    "rescaling",
    title="The model in new units",
    evidence="proof",
    where="eqs. (4.21) to (4.29)",
    says="""The fishery with the Allee threshold at half of the stock is (4.21). In new
        units of stock, effort and time it is (4.29), which has three parameters.""",
    found="""The substitution gives exactly (4.29). That is the same model, with the
        catchability and the highest price both 1.""",
    holds=same(cases["1/2"].rhs(n, E), before)
    and same(rescaled, printed)
    and same(library, printed),
)


# %%
def stable_shares(low, high):
    values = np.geomspace(low, high, 9)
    model = models.dimensionless(*np.meshgrid(values, values, [2, 3, 4, 5]))
    states = model.steady_states()
    return np.concatenate(
        [(x[0] / model.k)[analysis.is_stable(model, x)] for x in states]
    )


strong, weak = stable_shares(0.001, 0.1), stable_shares(10, 1000)
chapter.claim(
    "demand",
    title="Growth and cost, measured against demand",
    evidence="sample",
    where="§4.4.1",
    says=r"""Measure the growth rate $r$ and the cost $c$ against demand, as
        $\rho = r/(A\sqrt q)$ and $\gamma = c/(A\sqrt q)$, where $A$ is the highest
        price and $q$ the catchability. If both are far below 1, demand drives
        over-exploitation. If both are far above 1, the stock is under-exploited.""",
    found=r"""We try capacities $k$ with $k\sqrt q$ from 2 to 5. When $\rho$ and
        $\gamma$ are both 0.001 to 0.1, a stable stock is at most <most:.1%> of its
        capacity. When both are 10 to 1,000, fishing does not pay, and the stock stays
        at <least:.0%>. Our copy has lost the signs $\ll$ and $\gg$, and we read them in
        the way that fits the words.""",
    holds=strong.max() < 0.1 and weak.min() > 0.9,
    most=strong.max(),
    least=weak.min(),
)

# %%
model = cases["1/2"].but(r=1, q=1, A=1)
rates = model.rhs(n, formula("(1 - c/n)/n"))
chapter.claim(
    "stock-equation",
    title="The stock under a steady fleet",
    evidence="proof",
    where="eqs. (4.30) to (4.33)",
    says=r"""With the Allee threshold at half of the stock, and the fleet at rest, the
        stock $n$ grows at $\phi = 1 - n/k - 1/n + c/n^2$ per fish. Here $k$ is the
        capacity and $c$ the cost of effort, and the other values are 1.""",
    found="The effort (4.31) keeps the fleet at rest, and gives that growth.",
    holds=same(rates, [n * formula("1 - n/k - 1/n + c/n**2"), 0]),
)

# %%
born, k0 = fold.state[0], fold.model.k
sides = [
    [point.stable for point in with_fleet(half.but(k=k0 * x))] for x in (0.99, 1.01)
]
chapter.claim(
    "proposition-4-5",
    title="The fold that brings the rich fishery",
    evidence="computation",
    where="Proposition 4.5, eq. (4.34)",
    says="""With the Allee threshold at half of the stock, a fold adds a stable and an
        unstable equilibrium as the capacity passes $k_0 = n^3/(n - 2c)$. Here $n$ is
        the stock at which they appear, and $c$ the cost of effort.""",
    found="""For the thesis's cost $c$ = 0.2 the fold is at $k_0$ = <k0:.5f>, with the
        stock <n:.5f> and the effort <E:.5f>.""",
    holds=np.isclose(k0, born**3 / (born - 2 * half.c))
    and np.isclose(born, 1 + np.sqrt(1 - 3 * half.c))
    and sides == [[True], [True, False, True]],
    k0=k0,
    n=born,
    E=fold.state[1],
)

# %%
found = [equilibria(half.but(k=x)) for x in np.linspace(0.21, 0.999 * fold.model.k, 12)]
levels = [len({point.state[1] for point in points}) for points in found]
chapter.claim(
    "two-equilibria",
    title="Only two equilibria before the fold",
    evidence="sample",
    where="Proposition 4.5",
    says="""With the Allee threshold at half of the stock, the fishery has only two
        equilibria while its capacity is below $k_0$, the capacity at which a fold adds
        two more.""",
    found="""The proof counts in one variable at a time. At the thesis's cost of 0.2
        there are <levels> steady efforts, zero and one other, at each of <n> capacities
        below $k_0$ at which fishing pays. Counted by stock and effort together there
        are <states> equilibria, since both the empty and the full sea have no boats.
        The thesis lists both in (4.5), so we judge the count that its proof makes.""",
    holds=set(levels) == {2},
    levels=max(levels),
    states=max(map(len, found)),
    n=len(found),
)


# %%
def counts_as_sea_grows(level):
    sizes = np.geomspace(1, 1000, 4000)  # fine enough to part the folds at c = 0.33
    count = (half.but(c=level, k=sizes).steady_states()[:, 1] > 0).sum(0)
    return count[np.r_[True, np.diff(count) != 0]].tolist()


costs = 0.05, 0.1, 0.2, 0.25, 0.26, 0.3, 0.33, 0.34, 0.4
seen = {x: counts_as_sea_grows(x) for x in costs}
gained = [x for x in costs if seen[x][:2] == [1, 3]]
chapter.claim(
    "fold-at-any-cost",
    title="The fold at other costs",
    evidence="sample",
    where="Proposition 4.5",
    says="""With the Allee threshold at half of the stock, provided that the stock
        exceeds twice the cost of effort $c$, there is a capacity past which two more
        equilibria with boats emerge, at a fold.""",
    found="""Two emerge at each cost that we tried below 1/3, from 0.05 to 0.33. At 0.34
        and 0.4 there is no fold, and none emerge at any capacity. At the costs between
        1/4 and 1/3, a second fold removes two again: for $c$ = 0.3 the two folds are at
        the capacities <folds:.3f>.""",
    holds=len(gained) == len(costs),
    fix="Add the condition $c < 1/3$, which the thesis's figures meet.",
    corrected=gained == [x for x in costs if x < 1 / 3],
    gained=gained,
    good=[x for x in costs if seen[x] == [1, 3]],
    bad=[x for x in costs if seen[x] != [1, 3]],
    folds=fold_capacities(half.but(c=0.3)),
    beyond=len(fold_capacities(half.but(c=0.34))),
)

# %%
capacity = formula("n**3/(n**2 - n + c)")  # the curve of Fig. 4.4
slope = cubics["1/2"].diff(n).subs({sliding.r: 1, sliding.A: 1, sliding.k: capacity})
chapter.claim(
    "stock-slope",
    title="Stable stocks rise with the capacity",
    evidence="proof",
    where="eq. (4.35), Fig. 4.4",
    says="""In Fig. 4.4, the stable branches are those on which the stock $n$ rises with
        the capacity $k$.""",
    found=r"""An equilibrium is stable where the cost at which a stock is steady rises
        with that stock. Along a branch that slope is $(n^3/k^2)\,dk/dn$, so it is
        positive just where $n$ rises with $k$.""",
    holds=same(slope, n**3 / capacity**2 * capacity.diff(n)),
)

# %%
k0, left = fold.model.k, fold.model.k * (1 - fold.state[1])
chapter.claim(
    "fold-effort",
    title="The fold in terms of the effort",
    evidence="computation",
    where="eqs. (4.37) and (4.38)",
    says="""In terms of the effort $E$ and its cost $c$, the fold that adds two
        equilibria is at the capacity $k = k^3(1 - E)^3/(k(1 - E) - 2c)$.""",
    found="""At the computed fold for $c$ = 0.2, the left and right sides are
        <sides:.5f>.""",
    holds=np.isclose(k0, left**3 / (left - 2 * half.c)),
    sides=[k0, left**3 / (left - 2 * half.c)],
)

# %%
rates = cases["1/2"].but(r=1, q=1, A=1).rhs(formula("k*(1 - E)"), E)
chapter.claim(
    "effort-equation",
    title="The fleet on a steady stock",
    evidence="proof",
    where="eqs. (4.36), (4.37) and (4.39)",
    says=r"""With the Allee threshold at half of the stock, and the stock at rest, the
        effort $E$ grows at $\Theta = -c + k - kE - k^2E + 2k^2E^2 - k^2E^3$ per boat.
        Here $k$ is the capacity and $c$ the cost of effort, and the other values are
        1.""",
    found="The stock $k(1 - E)$ is at rest, and gives that growth.",
    holds=same(
        rates, [0, E * formula("-c + k - k*E - k**2*E + 2*k**2*E**2 - k**2*E**3")]
    ),
)

# %%
Theta = cases["1/2"].but(r=1, q=1, A=1).rhs(formula("k*(1 - E)"), E)[1] / E
steady_at = {sliding.k: formula("n**3/(n**2 - n + c)"), E: formula("(1 - c/n)/n")}
slope = Theta.diff(sliding.k).subs(steady_at, simultaneous=True)
chapter.claim(
    "effort-slope",
    title="Stable efforts fall with the capacity",
    evidence="proof",
    where="eq. (4.40), Fig. 4.5",
    says=r"""At an equilibrium, the fleet's growth per boat, $\Theta$, falls as the
        capacity $k$ rises. So the stable branch of Fig. 4.5 is the one on which the
        effort falls with $k$.""",
    found=r"""There $\partial\Theta/\partial k = (2c - n)/k$, which is negative just
        when the stock $n$ exceeds twice the cost $c$, as Proposition 4.5 assumes. For
        the capacity 5 and the cost 0.2 it is <slopes:.3f> at the depleted, middle and
        rich equilibria. The depleted one is outside that assumption, and is stable
        although its effort rises.""",
    holds=same(slope, (2 * sliding.c - n) / steady_at[sliding.k]),
    slopes=[
        float(slope.subs({sliding.c: half.c, n: x.state[0]})) for x in with_fleet(half)
    ],
)
