# %% [markdown]
# ### Claims about the fishery with a fixed threshold

# %%
from halieutics.analysis.symbolic import formula, linearised, same

from lesson import E, aggregated, chapter, corners, cost, fast, general, n, p, price

# %%
printed = formula("r*n*(n/T - 1)*(1 - n/k) - q*n*E, E*((A - q*n*E)*q*n - c)")
chapter.claim(
    "aggregated-model",
    title="The model with the price at rest",
    evidence="proof",
    where="eqs. (4.1) to (4.4), and (4.7)",
    says="""Let the price come to rest at $p^* = A - qnE$, where $A$ is the highest
        price that buyers will pay, and $qnE$ is the catch that the effort $E$ takes
        from the stock $n$. Then the three equations (3.12), for stock, effort and
        price, become the two equations (4.4).""",
    found=r"""The substitution gives (4.4). A disturbed price returns to $p^*$ at the
        rate $\alpha p^*$, where $\alpha$ is the price's speed. So the step is sound
        while $p^*$ is positive.""",
    holds=same(aggregated, printed)
    and same(general.rhs(n, E), printed)
    and same(printed[1], formula("-c*E + q*n*E*(A - q*n*E)"))  # as (4.7) writes it
    and same(fast.diff(p).subs(p, price), -formula("alpha") * price),
)

# %%
points = formula("(0, 0), (T, 0), (k, 0)")
steady_stock, steady_fleet = formula("r/q*(1 - n/k)*(n/T - 1), (A - c/(q*n))/(q*n)")
chapter.claim(
    "boundary-equilibria",
    title="The equilibria of the fishery",
    evidence="proof",
    where="eqs. (4.5) and (4.6)",
    says="""The equilibria $(n, E)$ of stock and effort are the empty sea $(0, 0)$, an
        unfished stock at its Allee threshold $(T, 0)$ or at its capacity $(k, 0)$, and
        the crossings of the two curves (4.6), along which the stock and the fleet are
        steady.""",
    found="""Both rates of the fishery (4.4) vanish at the three points, and one
        vanishes on each curve.""",
    holds=same([general.rhs(*at) for at in points], 6 * [0])
    and same(
        [general.rhs(n, steady_stock)[0], general.rhs(n, steady_fleet)[1]], [0, 0]
    ),
)

# %%
entries = """n*(2*r/T - 3*r*n**power/(T*k) + 2*r/k) - q*E - r, -q*n,
    q*E*A - 2*q**2*n*E**2, -c + q*n*A - 2*q**2*n**2*E"""
chapter.claim(
    "jacobian",
    title="The general Jacobian",
    evidence="proof",
    where="§4.3.2",
    says="""The Jacobian of the fishery (4.4) has the upper left entry
        $n(2r/T - 3rn^2/Tk + 2r/k) - qE - r$. Here $n$ is the stock, $E$ the effort, $r$
        the growth rate, $T$ the Allee threshold, $k$ the capacity and $q$ the
        catchability.""",
    found="""The middle term in the bracket has one power of the stock $n$ too many. The
        other three entries are right.""",
    holds=same(linearised(general), formula(entries, power=2)),
    fix="Read $3rn/Tk$ for $3rn^2/Tk$.",
    corrected=same(linearised(general), formula(entries, power=1)),
)

# %%
entries = """n*(2*r/T - 3*r*n/(T*k) + 2*r/k) - q*E - r, -q*n,
    q*E*A - 2*q**2*n*E**2, -c + q*n*A - 2*q**2*n**power*E"""
chapter.claim(
    "inner-jacobian",
    title="The Jacobian at a steady fishery",
    evidence="proof",
    where="eq. (4.8)",
    says="""At an equilibrium with the stock $n$ and a positive effort $E$, the Jacobian
        of the fishery (4.4) has the lower right entry $-c + qnA - 2q^2nE$. Here $c$ is
        the cost of effort, $q$ the catchability and $A$ the highest price that buyers
        will pay.""",
    found="""The last term of that entry has one power of $n$ too few. The upper left
        entry repeats a misprint of the general Jacobian in §4.3.2, which we count only
        there.""",
    holds=same(linearised(general), formula(entries, power=1)),
    fix="Read $2q^2n^2E$ for $2q^2nE$, as the general Jacobian has it.",
    corrected=same(linearised(general), formula(entries, power=2)),
)

# %%
chapter.claim(
    "empty-sea",
    title="The empty sea is stable",
    evidence="proof",
    where="§4.3.2",
    says="With a fixed Allee threshold, the state with no fish and no boats is stable.",
    found="""The Jacobian there is diagonal. Its eigenvalues are $-r$ and $-c$, where
        $r$ is the growth rate and $c$ the cost of effort, so both are negative.""",
    holds=same(corners[0], formula("-r, 0, 0, -c")),
)

# %%
printed = formula("r*(1 - T/k), -q*T, 0, q*T*A - c, r*(1 - k/T), -q*k, 0, q*k*A - c")
chapter.claim(
    "full-sea-and-threshold",
    title="The full sea and the threshold",
    evidence="proof",
    where="§4.3.2",
    says="""With no boats, a stock at its capacity $k$ is stable if a first boat would
        lose money, and a saddle if not. A stock at the Allee threshold $T$ is a saddle
        if a first boat would lose money there, and repels in every direction if
        not.""",
    found="""Both Jacobians are as printed. At the capacity the eigenvalues are
        $r(1 - k/T) < 0$ and the first boat's profit, $qAk - c$. At the threshold they
        are $r(1 - T/k) > 0$ and the profit $qAT - c$. Here $r$ is the growth rate, $q$
        the catchability, $A$ the highest price and $c$ the cost of effort.""",
    holds=same(corners[1:], printed),
)

# %%
first = formula("r*(1 - k/T), -q*k, 0, q*k*A - c")
second = formula("r*(1 - T/k), -q*T, 0, q*T*A - c")
chapter.claim(
    "labels",
    title="The labels of two equilibria",
    evidence="proof",
    where="§4.3.2",
    says="""The equilibrium called $E_1$ has the Jacobian of an unfished stock at its
        capacity $k$. The one called $E_2$ has that of an unfished stock at its Allee
        threshold $T$.""",
    found="""Equation (4.5) defines them the other way round: $E_1$ is the stock at its
        threshold, and $E_2$ the stock at its capacity.""",
    holds=same(corners[1:], [first, second]),
    fix="Swap the labels $E_1$ and $E_2$ in §4.3.2.",
    corrected=same(corners[1:], [second, first]),
)

# %%
printed = formula("r*q*n**4/(T*k) - r*q*n**3/T - r*q*n**3/k + r*q*n**2 + A*q*n")
chapter.claim(
    "break-even",
    title="The cost curve",
    evidence="proof",
    where="eqs. (4.9) to (4.11)",
    says="""The cost of effort $c(n)$ at which stock and fleet are both steady, with the
        stock $n$, is the quartic (4.10). We call its graph the cost curve.""",
    found="""Setting the catch equal to the stock's growth, and the cost equal to a
        boat's earnings, gives that quartic.""",
    holds=same([cost, general.break_even(n)], [printed, printed]),
)
