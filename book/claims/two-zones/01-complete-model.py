# %% [markdown]
# ### The complete model

# %%
import sympy

from halieutics.analysis.symbolic import equations, formula, same, symbolic
from halieutics.models import TwoZones

from lesson import E1, E2, E, both, chapter, state, x, x1, x2

# %%
general = symbolic(TwoZones)
on_fast_clock = formula("""
    k*x2 - k_prime*x1 + epsilon*(r1*x1*(1 - x1/K1) - q1*E1*x1),
    k_prime*x1 - k*x2 + epsilon*(r2*x2*(1 - x2/K2) - q2*E2*x2),
    m*E2 - m_prime*E1 + epsilon*E1*(p1*q1*x1 - c1),
    m_prime*E1 - m*E2 + epsilon*E2*(p2*q2*x2 - c2)""")
chapter.claim(
    "fast-time",
    title="The equations on the fast clock",
    where="eqs. (2.3) and (2.6)",
    says=r"""Let $\varepsilon$ be the small ratio of slow to fast rates. In the fast
        time $\tau = t/\varepsilon$, fish and boats move between the two zones at
        ordinary rates, while growth, catch and investment carry the factor
        $\varepsilon$.""",
    found=r"""The printed equations are those in ordinary time, (2.2) and (2.5), times
        $\varepsilon$, term by term.""",
    holds=same(general.epsilon * equations(general), on_fast_clock),
    evidence="proof",
)

# %%
stock_lines = formula("""k*x2 - k_prime*x1 + epsilon*(r1*x1*(1 - x1/K1) - E1*x1),
    k_prime*x1 - k*x2 + epsilon*(r2*x2*(1 - x2/K2) - E2*x2)""")
chapter.claim(
    "growth-rates",
    title="The growth rates in the complete model",
    where="eq. (2.8)",
    says="""The complete two-zone model joins the equations of the fish, with each zone's
        growth rate and a catchability of 1, to those of the boats.""",
    found="""Its stock equations are those of (2.3). Our copy has one growth rate, $r$,
        in both, where the text and every other formula have $r_1$ and $r_2$ for the two
        zones. The copy may have lost the subscripts, so we read them in.""",
    holds=same((both.epsilon * equations(both))[:2], stock_lines),
    evidence="proof",
)

# %%
chapter.unchecked(
    "effort-cap",
    title="The cap on effort",
    where="eq. (2.7)",
    says=r"""The fishing effort $E_i$ in each zone is assumed to stay below a cap
        $E_i^{\max}$.""",
    lacks="""This is an assumption, so all that could be checked is whether the paper's
        examples meet it. But the paper gives the caps no values.""",
)

# %%
fish_flow, _, boat_flow, _ = both.fast(*state)
(balance,) = sympy.solve(
    [fish_flow, boat_flow, x1 + x2 - x, E1 + E2 - E], state, dict=True
)
chapter.claim(
    "fast-equilibrium",
    title="Where movement comes to rest",
    where="§3, eqs. (4.1) and (4.2)",
    says="""If fish enter zones 1 and 2 at the rates $k$ and $k'$, and boats at $m$ and
        $m'$, then at rest zone 1 holds the share $k/(k + k')$ of the fish and
        $m/(m + m')$ of the boats.""",
    found="""With the totals fixed, this is the only solution of the equations of
        movement.""",
    holds=same(
        [balance[x1] / x, balance[E1] / E], formula("k/(k + k_prime), m/(m + m_prime)")
    ),
    evidence="proof",
)

# %%
movement = sympy.Matrix(both.fast(x1, x - x1, E1, E - E1)[::2])
chapter.claim(
    "fast-stability",
    title="The split between the zones is stable",
    where="§3",
    says="""The split of fish and boats between the two zones at which movement rests is
        hyperbolically stable: a disturbance of it fades exponentially.""",
    found="""With the totals fixed, the eigenvalue for the fish is minus the sum of
        their rates of movement to the two zones, $-(k + k')$. That for the boats is
        minus the sum of theirs, $-(m + m')$.""",
    holds=same(
        movement.jacobian([x1, E1]), formula("-(k + k_prime), 0, 0, -(m + m_prime)")
    ),
    evidence="proof",
)
