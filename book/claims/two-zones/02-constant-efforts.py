# %% [markdown]
# ### Constant efforts

# %%
from halieutics.analysis.symbolic import formula, proved, same, symbol, symbolic
from halieutics.models import StockEffort

from lesson import E, at_rest, both, chapter, single, summed, x, x1, x2

# %%
logistic_total = formula(
    "r*x*(1 - x*(r1*nu1**2/K1 + r2*nu2**2/K2)/r) - (nu1*E1 + nu2*E2)*x",
    r=formula("r1*nu1 + r2*nu2"),
)
chapter.claim(
    "constant-effort",
    title="The total stock under constant efforts",
    where="eqs. (3.1) and (3.2)",
    says=r"""Let zone $i$ have the growth rate $r_i$, the carrying capacity $K_i$, a
        constant effort $E_i$ and the share $\nu_i$ of the fish. Then the total stock is
        logistic. Its growth rate is $r = \sum r_i\nu_i$, its capacity is
        $K = r/\sum (r_i\nu_i^2/K_i)$, and it meets the effort $E = \sum \nu_iE_i$.""",
    found="The sum of the two stock equations, with movement at rest, is exactly this.",
    holds=same(summed[0].subs({x1: at_rest[x1], x2: at_rest[x2]}), logistic_total),
    evidence="proof",
)

# %%
fished = symbolic(StockEffort, q=1).rhs(x, E)[0]
level = formula("K*(1 - E/r)")
chapter.claim(
    "constant-effort-equilibrium",
    title="The lasting stock under constant efforts",
    where="§3",
    says="""If the mean effort that a fish meets, $E$, is below its mean growth rate
        $r$, the stock $K(1 - E/r)$ is positive and stable, where $K$ is the joint
        capacity of the two zones. If $E > r$, the empty sea is stable.""",
    found="""The eigenvalue is $E - r$ at the stock $K(1 - E/r)$, and $r - E$ at the
        empty sea. Each is negative in its own case.""",
    holds=same(
        [fished.subs(x, level), *(fished.diff(x).subs(x, at) for at in (level, 0))],
        formula("0, E - r, r - E"),
    ),
    evidence="proof",
)

# %%
when_rare = symbolic(StockEffort, q=1).rhs(x, E)[0].diff(x).subs(x, 0)
chapter.claim(
    "empty-sea-unstable",
    title="The empty sea under constant efforts",
    where="§3, after (3.2)",
    says="""Under constant efforts a sea with no fish is unstable. The paper's next
        lines confine this to the case in which the mean effort that a fish meets, $E$,
        is below its mean growth rate $r$.""",
    found="Its eigenvalue is $r - E$, which is positive under that condition.",
    holds=proved(when_rare.subs(single.r, E + symbol("margin")).is_positive),
    evidence="proof",
)

# %%
spread_fish = dict(zip((x1, x2), both.spread(x, E)[:2], strict=True))
chapter.claim(
    "surviving-stock",
    title="The efforts that a stock can bear",
    where="eq. (3.3)",
    says="""The stock lasts under the constant efforts $E_1$ and $E_2$ in the two zones
        if $E_1k + E_2k' < r_1k + r_2k'$. Here $r_1$ and $r_2$ are the zones' growth
        rates, and $k$ and $k'$ the rates at which fish enter them.""",
    found="""The right side less the left is $k + k'$ times the growth rate of a rare
        stock.""",
    holds=same(
        summed[0].subs(spread_fish).diff(x).subs(x, 0),
        formula("(r1*k + r2*k_prime - E1*k - E2*k_prime)/(k + k_prime)"),
    ),
    evidence="proof",
)
