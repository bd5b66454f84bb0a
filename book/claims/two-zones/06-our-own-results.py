# %% [markdown]
# ### Our own results

# %%
import numpy as np
import sympy

from halieutics.analysis import simulate, simulate_totals
from halieutics.analysis.symbolic import formula, proved, same, symbol

from lesson import (
    E,
    Es,
    both,
    chapter,
    costly,
    derived,
    dV,
    dW,
    example,
    single,
    start,
)

# %%
averaged = both.aggregated()
first_boat = formula(
    "m*(k*p1*K/(k + k_prime) - c1) + m_prime*(k_prime*p2*K/(k + k_prime) - c2)",
    K=averaged.K,
)
chapter.result(
    "derived-fleet-condition",
    title="The movements that keep a fleet alive",
    says=r"""With fast movement, the fleet lasts exactly when
        $m(\nu_1p_1K - c_1) + m'(\nu_2p_2K - c_2) > 0$, where $m$ and $m'$ are the rates
        at which boats enter zones 1 and 2. Each bracket is the first boat's profit in
        one zone, which holds the share $\nu_i$ of the unfished stock $K$, and has the
        price $p_i$ and the cost $c_i$.""",
    found="""The left side is $m + m'$ times that boat's profit in the aggregated model
        (4.3), whose sign decides whether the fleet lasts.""",
    holds=same(
        first_boat, (both.m + both.m_prime) * (averaged.p * averaged.K - averaged.c)
    ),
    evidence="proof",
)

# %%
border = -np.divide(*costly.first_profits())
haste = symbol("haste")
hurried = both.but(m=haste * both.m, m_prime=haste * both.m_prime)
inward = np.geomspace(0.01, 100, 9)
under, over = (
    costly.but(m=inward, m_prime=side * border * inward).aggregated().candidates()[2][1]
    for side in (0.999, 1.001)
)
chapter.result(
    "fleet-border",
    title="Fast boats: only the division of their time matters",
    says="""In the aggregated model, the rates $m$ and $m'$ at which boats enter zones 1
        and 2 decide whether fishing pays only through their ratio.""",
    found="""Scaling both rates leaves the model unchanged. With values of ours, at
        which only zone 2 pays, there is a fishery where $m'/m$ exceeds <ratio:.4f>.""",
    holds=same(*([*model.aggregated().values().values()] for model in (hurried, both)))
    and under.max() < 0 < over.min(),
    evidence="example",
    ratio=border,
)

# %%
own = formula("c1/(nu1*p1), c2/(nu2*p2)")  # the stock with every boat in one zone
weights = formula("eta1*nu1*p1, eta2*nu2*p2")
mean = np.dot(weights, own) / sum(weights)
opened, one_closed, two_closed = (
    simulate_totals(example.but(**ban), start, 300, rtol=1e-7).end[0]
    for ban in ({}, {"m": 0}, {"m_prime": 0})
)
chapter.result(
    "reserve",
    title="With fast movement, a reserve helps only in the right zone",
    says=r"""With fast movement and a fleet that lasts, closing a zone raises the stock
        if that zone has the lower $c_i/(\nu_ip_i)$, and lowers it if it has the higher.
        Here $c_i$ is its cost, $p_i$ its price and $\nu_i$ its share of the fish, so
        the ratio is the total stock at which a boat there just covers its costs.""",
    found="""The lasting stock is a mean of the two zones' ratios, with positive
        weights, and a closed zone loses its weight. With values of ours, the complete
        model's stock settles at <opened:.2f> with both zones open, <one_closed:.2f>
        with zone 1 closed, and <two_closed:.2f> with zone 2 closed.""",
    holds=same(derived["c"] / derived["p"], mean),
    evidence="proof",
    opened=round(opened, 3),
    one_closed=round(one_closed, 3),
    two_closed=round(two_closed, 3),
)

# %%
joint = both.but(k=symbol("nu1"), k_prime=symbol("nu2")).aggregated()
excess = (joint.K - both.K1 - both.K2) * joint.r / joint.K  # r/K is positive
two_factors = formula("K1*K2*(nu2/K2 - nu1/K1)*(r1*nu1/K1 - r2*nu2/K2)/(nu1 + nu2)**2")
chapter.result(
    "capacity",
    title="Two zones can hold more than their sum",
    says="""If fish move quickly between two zones, their joint carrying capacity $K$
        can exceed the sum of the zones' own, $K_1 + K_2$. It does when the zone with
        the lower growth rate $r_i$ holds a share of the fish a little above its share
        of the capacity.""",
    found=r"""With the share $\nu_i$ of the fish in zone $i$, $K - K_1 - K_2$ has the
        sign of $(\nu_2/K_2 - \nu_1/K_1)(r_1\nu_1/K_1 - r_2\nu_2/K_2)$. Where the first
        factor changes sign, the second has the sign of $r_1 - r_2$.""",
    holds=same(excess, two_factors),
    evidence="proof",
)

# %%
steady = formula("K*(1 - q*E/r)"), E
landed, rent = single.catch(*steady), single.profit(*steady)
(for_yield,), (for_rent,) = (sympy.solve(arch.diff(E), E) for arch in (landed, rent))
tops = landed.subs(E, for_yield), rent.subs(E, for_rent)
chapter.result(
    "largest-rent",
    title="The largest yield, the largest rent and open access",
    says="""Hold the effort fixed in the aggregated model (4.3), with the growth rate
        $r$, capacity $K$, catchability $q$, revenue $p$ and cost $c$. The steady catch
        is largest, $rK/4$, at the effort $r/2q$. If fishing pays, the fleet's profit,
        or rent, is zero at the open-access effort $E^*$, and largest,
        $r(pK - c)^2/4pqK$, at $E^*/2$. That is below $r/2q$, which $E^*$ exceeds just
        when $c < pK/2$.""",
    found="""At the effort $E$ the stock is steady at $K(1 - qE/r)$. There the model's
        catch and profit are parabolas in $E$ that open downwards, with these tops.""",
    holds=same(
        [single.rhs(*steady)[0], for_yield, for_rent, rent.subs(E, Es), *tops],
        formula("0, r/(2*q), Es/2, 0, r*K/4, r*(p*K - c)**2/(4*p*q*K)", Es=Es),
    )
    and same(Es - for_yield, formula("r*(p*K/2 - c)/(p*q*K)"))
    and proved((for_yield - for_rent).expand().is_positive)
    and all(proved(arch.diff(E, 2).expand().is_negative) for arch in (landed, rent)),
    evidence="proof",
)

# %%
inshore = simulate(example, example.spread(*start), 120, 2000).y[2]
chapter.result(
    "effort-overshoots",
    title="The fleet overshoots its lasting size",
    says="""No term of the two-zone model enforces a cap on effort, and a cap above both
        the first and the lasting effort can still be passed.""",
    found="""With values of ours, the effort in zone 1 starts at <first:.3f>, peaks at
        <peak:.3f> and ends at <last:.3f>.""",
    holds=inshore.max() > max(inshore[0], inshore[-1]),
    evidence="example",
    first=inshore[0],
    peak=inshore.max(),
    last=inshore[-1],
)

# %%
falling = formula("-p*r/K*(x - c/p)**2, -p*r/K*(x - K)**2 - q*E*(c - p*K)")
chapter.result(
    "global-stability",
    title="The aggregate settles from every start",
    says="""In the aggregated model (4.3), every start with fish and boats ends at the
        fishery if there is one, and at the unfished sea if there is not.""",
    found="""Each case has a Lyapunov function that never rises, and no trajectory but
        the equilibrium keeps it level. It grows without limit far out, and towards each
        axis that the equilibrium is not on. So no trajectory escapes, or approaches a
        loop through the equilibria on the axes.""",
    holds=same([dV, dW], falling),
    evidence="proof",
)
