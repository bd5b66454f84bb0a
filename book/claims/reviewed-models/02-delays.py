# %% [markdown]
# ### Delays

# %%
import numpy as np
import sympy
from scipy.integrate import simpson
from scipy.special import lambertw

from halieutics.analysis import oscillation, simulate
from halieutics.analysis.symbolic import formula, proved, same, symbol

from lesson import ColdStore, E, chapter, crowded_late, helped_late, n, storage


# %%
class Misprinted(ColdStore):
    def growth(self, n):
        return self.r * n * (1 - self.eta)


def misfit(store):
    """How far a solution of (2.11) is from the stock equation of (2.12), and its largest stock."""
    t, (stock, effort, _) = simulate(store, (0.9, 0.1, 0), 5, 2001)
    gap = np.gradient(stock, t, edge_order=2) - stock * (1 - stock - effort)
    return abs(gap).max(), stock.max()


(misprinted, highest), (mended, _) = misfit(Misprinted()), misfit(ColdStore())
chapter.claim(
    "storage-growth",
    title="The growth of the stock with a cold store",
    where="eqs. (2.10) and (2.11)",
    says=r"""In the model of Auger and Ducrot, a share $\eta$ of the catch is stored, and the stock
        $n$ grows by $rn(1 - \eta)$, for a growth rate $r$. Eliminating the store is said to give
        (2.12), in which the stock grows by $rn(1 - n)$ and stays below its capacity of 1.""",
    found="""Eliminating the store does not touch the growth, so the two cannot both be right. With
        values of ours, the printed growth takes the stock to <highest:.2f>, and its rate of change
        differs from that in (2.12) by up to <misprinted:.2f>. With $rn(1 - n)$ the difference is
        <mended:.3f>.""",
    holds=misprinted < 1e-3,
    fix=r"Read $n$ for $\eta$: the growth is $rn(1 - n)$, as in (2.12).",
    corrected=mended < 1e-3,
    evidence="example",
    misprinted=round(misprinted, 3),
    highest=round(highest, 3),
    mended=round(mended, 3),
)

# %%
half_stored = ColdStore(eta=0.5)  # both terms of (2.12) then count
past = simulate(half_stored, (0.9, 0.1, 0), 10, 2001)
landings = past.y[0] * past.y[1]
remembered = simpson(0.5 * np.exp(0.5 * (past.t - 10)) * landings, x=past.t)
by_memory = 5 * (0.5 * landings[-1] + 0.5 * remembered) - 0.5 * past.end[1]
by_store = half_stored.rhs(*past.end)[1]
chapter.claim(
    "storage-memory",
    title="A cold store is a fading memory",
    where="eq. (2.12)",
    says="""The store in the model of Auger and Ducrot can be replaced by an integral
        over past catches, with a weight that fades exponentially.""",
    found="""With values of ours and half the catch stored, the fleet changes at the
        rate <memory:.5f> by the integral, and <store:.5f> by the store, at the end of a
        run.""",
    holds=np.isclose(by_memory, by_store, atol=1e-6),
    evidence="example",
    memory=round(by_memory, 5),
    store=round(by_store, 5),
)

# %%
stock_rate, fleet_rate, store_rate = storage
outward = (
    stock_rate.subs(n, 1),
    -fleet_rate.subs(E, 0),
    -store_rate.subs(symbol("S"), 0),
)
chapter.claim(
    "storage-bounds",
    title="The stock with a cold store stays in bounds",
    where="after eq. (2.12)",
    says=r"""The model of Auger and Ducrot has solutions for all time, with the stock in
        $0 \le n \le 1$ and an effort that is not negative.""",
    found="""We read those bounds as applying to the start too, and take the growth as
        logistic. On each edge of the region the flow points inwards or along it. With
        the stock bounded, effort and store grow at most exponentially, so the solution
        goes on for ever.""",
    holds=stock_rate.subs(n, 0) == 0
    and all(proved(rate.is_negative) for rate in outward)
    and all(sympy.Poly(f, E, symbol("S")).is_linear for f in (fleet_rate, store_rate)),
    evidence="proof",
)

# %%
products = np.linspace(0.02, 3, 150)
# With z = λτ, z exp(z) = −rτ. Lambert's W gives the root with the largest real part.
unstable = lambertw(-products).real > 0
runs = (
    crowded_late(r=1, k=1, tau=tau, horizon=72 * tau, points=2881) for tau in (1.4, 1.8)
)
short, long = (oscillation(run).period for run in runs)
chapter.claim(
    "hutchinson-hopf",
    title="A long delay makes a logistic stock cycle",
    where="after eq. (2.13)",
    says=r"""In Hutchinson's equation, with growth rate $r$ and delay $\tau$, the
        carrying capacity is stable up to $r\tau = \pi/2$, and gives way to a stable
        cycle above it.""",
    found=r"""The leading root crosses the imaginary axis there, and nowhere else among
        150 values up to 3. At $r\tau$ = 1.4 the swings die away, and at 1.8 they last,
        with a period of <period:.2f>/$r$. We did not test stability at the border
        itself.""",
    holds=(unstable == (products > np.pi / 2)).all()
    and abs(lambertw(-np.pi / 2).real) < 1e-12
    and np.isnan(short)
    and long > 0,
    evidence="sample",
    period=round(long, 2),
)

# %%
plus, minus = (formula("(b + s*sqrt(b**2 + 4*a*c))/(2*c)", s=s) for s in (1, -1))
chapter.claim(
    "gopalsamy-equilibrium",
    title="The equilibrium of Gopalsamy's equation",
    where="eq. (2.15)",
    says=r"""With the growth $a + bx - cx^2$ per head, the equilibrium stock is the
        positive one of $(b \pm \sqrt{b^2 + 4ac})/2c$.""",
    found="""Both are roots. Their product is $-a/c$, so the positive one has the plus
        sign.""",
    holds=all(
        formula("a + b*x - c*x**2", x=root).expand() == 0 for root in (plus, minus)
    )
    and same((plus * minus).expand(), formula("-a/c"))
    and proved(plus.is_positive),
    evidence="proof",
)

# %%
cases = [(b, start) for b in (0.5, 3) for start in (0.05, 2)]
trials = {
    (b, start): helped_late(1, b, 1, 1.5, start, 60, points=2401) for b, start in cases
}
beyond = helped_late(1, 3, 1, 2, 0.05, 60, points=2401)
swings = {  # the largest distance from x* in the five delays up to each end
    case: [abs(level[abs(t - end + 2.5) <= 2.5] - 1).max() for end in (30, 60)]
    for case, (t, (level,)) in trials.items()
}
midway, left = np.transpose([*swings.values()])
chapter.claim(
    "gopalsamy-attracts",
    title="When Gopalsamy's stock settles",
    where="eq. (2.14)",
    says=r"""In Gopalsamy's equation (2.14), the equilibrium $x^*$ attracts every
        positive start if the delay $\tau$ has $\tau x^*(2cx^* - b) \le 3/2$. Long
        delays give oscillations.""",
    found="""Four trials of ours at that limit are within <left:.1%> of $x^*$ after 60
        delays, and their swings are still shrinking. With 2 in place of 3/2, the stock
        cycles with a period of <period:.1f> delays.""",
    holds=(left < midway / 2).all() and oscillation(beyond).period > 0,
    evidence="sample",
    left=round(left.max(), 4),
    period=round(oscillation(beyond).period, 2),
)
