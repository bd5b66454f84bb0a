# %% [markdown]
# ### Thresholds

# %%
import numpy as np
import sympy

from halieutics.analysis.symbolic import (
    equations,
    formula,
    proved,
    same,
    symbol,
    symbolic,
)
from halieutics.models import Allee

from lesson import FishedPrey, chapter, x, y
from shared import shoal

# %%
logistic = formula("r*y*(1 - y/k)")
unfished = symbolic(Allee, E=0).rhs(y)[0]
# Any stock above the threshold is T + u, and any below it is T/(1 + u), for some u > 0.
above, below = (
    (unfished / logistic).subs(y, level).factor()
    for level in formula("T + u, T/(1 + u)")
)
chapter.claim(
    "logistic-above-threshold",
    title="Growth on either side of the threshold",
    where="eqs. (2.6) and (2.7)",
    says="""In the model of Steinworth and others, a stock $y$ above the threshold $T$
        grows as in the logistic law, and one below it declines and cannot recover.""",
    found="""We take this to describe where an unfished stock goes, and not how fast. Its
        growth is the logistic one times $y/T - 1$. So above the threshold it has the same
        sign, and leads to the same capacity. Below, the sign is reversed.""",
    holds=same(unfished, logistic * formula("y/T - 1"))
    and proved(above.is_positive)
    and proved(below.is_negative),
    evidence="proof",
)

# %%
per_fish = formula("-r*(1 - y/T)*(1 - y/k) - E")
printed_root = (
    "k*T*(r*(1/k + 1/T) + s*sqrt(r**2*(1/k + 1/T)**2 - 4*r*(r + E)/(k*T)))/(2*r)"
)
chapter.claim(
    "threshold-equilibria",
    title="The lasting stock and the threshold under fishing",
    where="eqs. (2.8) and (2.9)",
    says="""In the model of Steinworth and others, a stock with a threshold under a
        constant effort, the lasting stock and the threshold are the two printed roots
        of a quadratic.""",
    found="""The stock is steady at both. A bracket is left open in our copy, and we
        close it after the square root.""",
    holds=same(y * per_fish, symbolic(Allee, q=1).rhs(y))
    and all(
        per_fish.subs(y, formula(printed_root, s=s)).expand() == 0 for s in (1, -1)
    ),
    evidence="proof",
)


# %%
def solves(roots, rate):
    return all(formula(rate, n=formula(roots, s=s)).expand() == 0 for s in (1, -1))


printed_levels = "(-1 - a + s*sqrt(a**2 + 6*a + 4*f + 1))/2"
assert solves(printed_levels, "n**2 + (1 + a)*n - a - f")
chapter.claim(
    "wentworth-equilibria",
    title="The equilibria of Wentworth's stock",
    where="after eq. (2.16)",
    says=r"""In the model of Wentworth and others, a stock $n$ with the threshold $a$ and the
        fishing rate $f$ grows by $(n - a)(1 - n) - f$ per head. It is steady at
        $n = (-1 - a \pm \sqrt{a^2 + 6a + 4f + 1})/2$.""",
    found="""The growth per head is $-n^2 + (1 + a)n - a - f$. The printed values make it zero only
        if the sign of $n^2$ is reversed.""",
    holds=solves(printed_levels, "(n - a)*(1 - n) - f"),
    fix=r"With the right sign, the equilibria are $n = (1 + a \pm \sqrt{(1 - a)^2 - 4f})/2$.",
    corrected=solves("(1 + a + s*sqrt((1 - a)**2 - 4*f))/2", "(n - a)*(1 - n) - f"),
    evidence="proof",
)

# %%
printed_yields = []
for s in (1, -1):  # Y1 and Y2, each at its own fishing rate
    bracket = formula("1 + a*(8 + a) - s*(1 + a)*sqrt(1 + 5*a + a**2)", s=s)
    slipped = formula("(-1 - a + s*sqrt(1 + 5*a + a**2))/3", s=s)
    # The slipped sign explains the bracket: it is −9f where the slipped catch has no slope.
    assert formula("3*n**2 + 2*(1 + a)*n - a", n=slipped).expand() == 0
    assert formula("9*(n**2 + (1 + a)*n - a) + B", n=slipped, B=bracket).expand() == 0
    text = "-s*B/18*(-1 - a + sqrt(1 + 6*a + a**2 + 4*f))"
    printed_yields.append(
        float(formula(text, s=s, B=bracket, f=-bracket / 9).subs(symbol("a"), shoal.T))
    )

scan = np.linspace(0, 1, 10001)
largest = (scan * shoal.growth(scan)).max()
turns = np.sort(np.roots([-3, 2 * (1 + shoal.T), -shoal.T]).real)
restoring = shoal.growth(turns + 1e-6) < shoal.growth(turns)
chapter.claim(
    "wentworth-yields",
    title="The maximum yield of Wentworth's stock",
    where="after eq. (2.16)",
    says="""In the model of Wentworth and others, a stock $n$ with the threshold $a$ gives the
        lasting catch $n(n - a)(1 - n)$. Maximising it gives two yields, $Y_1^*$ at an unstable
        stock and $Y_2^*$ at a stable one, for which the thesis prints formulas in $a$.""",
    found="""Both formulas are built on the thesis's equilibria, in which the sign of $n^2$ has
        slipped. At our $a$ = 0.2, with their open brackets closed, they give the negative yields
        <first:.3f> and <second:.3f>, where the largest catch is <largest:.3f>. With the right sign,
        the same method gives one unstable stock and one stable, and the stable one has the largest
        catch.""",
    holds=np.isclose(printed_yields[1], largest),
    fix=r"""The two yields are $n(n - a)(1 - n)$ at $n = (1 + a \mp \sqrt{1 - a + a^2})/3$, with the
        plus sign for the stable one.""",
    corrected=restoring.tolist() == [False, True]
    and np.isclose(turns[1] * shoal.growth(turns[1]), largest),
    evidence="example",
    first=printed_yields[0],
    second=printed_yields[1],
    largest=largest,
)

# %%
food = equations(symbolic(FishedPrey))
printed_x, printed_y = formula(
    "d/(m*alpha), r*(1 - d/(m*alpha*k))*(d/(m*alpha*L) - 1)/m"
)


# %%
def is_steady(prey, predator):
    return same(sympy.Matrix(food).xreplace({x: prey, y: predator}), [0, 0])


chapter.claim(
    "predator-equilibrium",
    title="The equilibrium of a fished prey and its predator",
    where="after eq. (2.17)",
    says=r"""In the model of Kar and Matsuda, a fished prey has the growth rate $r$, the capacity
        $k$ and the threshold $L$, and a predator attacks it at the rate $m$. Where both are steady,
        with the prey at $x^*$, the predator is at $y^* = r(1 - x^*/k)(x^*/L - 1)/m$.""",
    found="""That is the equilibrium without fishing, but the model has a catch. Fishing leaves
        $x^*$ as it is, and the whole loss falls on the predator.""",
    holds=is_steady(printed_x, printed_y),
    fix="""Subtract $qE/m$ from $y^*$, where $qE$ is the rate at which the prey is
        fished.""",
    corrected=is_steady(printed_x, printed_y - formula("q*E/m")),
    evidence="proof",
)

# %%
rest = {x: printed_x, y: printed_y - formula("q*E/m")}
J = sympy.Matrix(food).jacobian([x, y]).xreplace(rest)
chapter.claim(
    "predator-stability",
    title="The stability of a fished prey and its predator",
    where="after eq. (2.17)",
    says="""In the model of Kar and Matsuda, the two species coexist stably if the
        prey's equilibrium is above $(k + L)/2$, midway between its capacity and its
        threshold, and unstably if below.""",
    found="""At the mended equilibrium the trace of the Jacobian changes sign there, and
        the determinant is positive whenever both species are.""",
    holds=same(
        [J.trace(), J[0, 0] * J[1, 1] - J[0, 1] * J[1, 0]],
        formula("r*x*(k + L - 2*x)/(k*L), m**2*alpha*x*y", x=rest[x], y=rest[y]),
    ),
    evidence="proof",
)

# %%
chapter.unchecked(
    "optimal-policy",
    title="The best policy for a fished prey",
    where="after eq. (2.17)",
    says="""In the model of Kar and Matsuda, switching the effort between its extremes
        is optimal, and leads to a globally stable point.""",
    lacks="The thesis gives neither the policy nor the bounds on the effort.",
)

# %%
chapter.unchecked(
    "allee-maps",
    title="Allee effects in discrete time",
    where="end of §2.4",
    says="Modified Ricker and Beverton–Holt maps give Allee effects in discrete time.",
    lacks="The thesis does not give their equations.",
)
