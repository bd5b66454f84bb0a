# %% [markdown]
# ### Our own results

# %%
from halieutics.analysis import equilibria, is_stable
from halieutics.analysis.symbolic import formula, proved, same, symbol, symbolic
from halieutics.models import StockEffort

from lesson import ColdStore, E, Smith, chapter, market, n
from shared import shoal

# %%
dn, dE = symbolic(StockEffort).rhs(n, E)  # the aggregate, for any averaged values
contraction = ((dn / (n * E)).diff(n) + (dE / (n * E)).diff(E)).expand()
chapter.result(
    "no-fast-cycles",
    title="The aggregate of two patches has no cycle",
    says="""The aggregate of the two-patch model (2.2), which is its limit for fast
        movement, has no cycle at any constant rates.""",
    found="""Weighted by one over stock times effort, its flow has a negative divergence
        everywhere, and Dulac's criterion applies.""",
    holds=proved(contraction.is_negative),
    evidence="proof",
)


# %%
def smith_settles(b, c):
    return equilibria(Smith(b=b, c=c))[2].stable


def store_settles(eta, delta):
    # The fleet breaks even at n = c/pq, and the store then sells what it takes in.
    return is_stable(ColdStore(eta=eta, delta=delta), (0.1, 0.9, eta * 0.09 / delta))


def stable_fisheries(model):
    return sum(point.stable and point.state[1] > 0 for point in equilibria(model))


fixed_price = StockEffort(r=market.r, K=market.k, q=market.q, p=market.q, c=market.c)
counts = [stable_fisheries(each) for each in (market, market.but(k=2.5), fixed_price)]
swinging = [smith_settles(1, 0.4), store_settles(1, 0.5)]
removed = [smith_settles(0, 0.4), smith_settles(0, 0.6), store_settles(0, 0.5)]
altered = [smith_settles(1, 0.6), store_settles(1, 5), store_settles(1, 0.05)]
chapter.result(
    "causes",
    title="What brings the swings, and the second fishery",
    says="""In our examples, the swings need the catch that levels off, or the cold store,
        and the second fishery needs the moving price. None of these is enough by
        itself.""",
    found="""Smith's unstable fishery is stable if its catch does not level off, or if the
        cost rises from 0.4 to 0.6. That with a store is stable without it, or if the rate
        of sale is 5 or 0.05 in place of 0.5. A moving price gives <moving> stable
        fisheries, but <small> in a sea of about half the size, and a fixed price gives
        <fixed>.""",
    holds=not any(swinging) and all(removed + altered) and counts == [2, 1, 1],
    evidence="example",
    moving=counts[0],
    small=counts[1],
    fixed=counts[2],
)

# %%
peak_stock = formula("(1 + a + sqrt(1 - a + a**2))/3")
best, brink = float(peak_stock.subs(symbol("a"), shoal.T)), (shoal.T + shoal.k) / 2
lasting_catch = formula("n*(n - a)*(1 - n)")
slope, bend = (
    lasting_catch.diff(n, order).subs(n, peak_stock).expand() for order in (1, 2)
)
chapter.result(
    "largest-catch",
    title="The largest catch is close to collapse",
    says=r"""A stock with the capacity 1 and the threshold $a$, as in (2.16), gives its
        largest lasting catch at the level $(1 + a + \sqrt{1 - a + a^2})/3$.""",
    found="""The catch has no slope there, and curves downwards. For our $a$ = 0.2 it
        takes the fishing rate <f:.4f>, which is <share:.0%> of the rate at which the
        stock collapses.""",
    holds=slope == 0 and same(bend, formula("-2*sqrt(1 - a + a**2)")),
    evidence="proof",
    f=shoal.growth(best),
    share=shoal.growth(best) / shoal.growth(brink),
)
