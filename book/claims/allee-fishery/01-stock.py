# %% [markdown]
# ### Claims about the stock

# %%
import numpy as np

from halieutics.analysis import equilibria, simulate
from halieutics.analysis.symbolic import formula, same, symbolic
from halieutics.models import Exponential, Logistic

from lesson import STARTS, chapter, euler, stock, t

# %%
solution = formula("n0*exp(r*t)")
(rate,) = symbolic(Exponential, E=0).rhs(solution)
chapter.claim(
    "exponential",
    title="Exponential growth",
    evidence="proof",
    where="eqs. (3.2) and (3.3), Fig. 3.1",
    says="""A stock $n$ that starts at $n_0$, and grows at the rate $r$ per fish, is
        $n_0e^{rt}$ at the time $t$.""",
    found="The formula satisfies $dn/dt = rn$, and starts at $n_0$.",
    holds=same([solution.diff(t), solution.subs(t, 0)], [rate, formula("n0")]),
)

# %%
solution = formula("n0*k/(n0 + (k - n0)*exp(-r*t))")
(rate,) = symbolic(Logistic, E=0).rhs(solution)
chapter.claim(
    "logistic",
    title="Logistic growth",
    evidence="proof",
    where="eqs. (3.4) and (3.5), Fig. 3.2",
    says="""A logistic stock $n$ that starts at $n_0$, with the growth rate $r$ and the
        capacity $k$, is $n_0k/(n_0 + (k - n_0)e^{-rt})$ at the time $t$.""",
    found="The formula satisfies $dn/dt = rn(1 - n/k)$, and starts at $n_0$.",
    holds=same([solution.diff(t), solution.subs(t, 0)], [rate, formula("n0")]),
)

# %%
(unfished,) = simulate(stock, [np.array(STARTS)], 100, 201, 1e-10).y
stepped = euler(stock, STARTS, 100)
expected = np.where(np.array(STARTS) > stock.T, stock.k, 0)
chapter.claim(
    "threshold",
    title="The threshold parts two futures",
    evidence="computation",
    where="eq. (3.6), Fig. 3.3",
    says="""An unfished stock that starts above the Allee threshold $T$ = 100 tends to
        the capacity $k$ = 500, and one that starts below dies out.""",
    found="""At the time 100 the stocks that start at <starts> are at <ends:.2f>. By
        Euler's method, which the thesis uses, they are at <euler:.2f>. The two methods
        are never more than <gap:.2f> fish apart.""",
    holds=np.allclose(unfished[:, -1], expected, atol=1),
    starts=STARTS,
    ends=unfished[:, -1],
    euler=stepped[:, -1],
    gap=abs(unfished - stepped[:, ::50]).max(),
)


# %%
def under(effort):
    return simulate(stock.but(E=effort), [np.array(STARTS)], 100, 2, 1e-10).end[0]


def as_described(effort):  # to 1 % of k, as on a plot
    return np.allclose(under(effort), [350, 350, 350, 0, 0], atol=5)


others = {
    "an effort of 0.05": 0.05,
    "an effort of 0.005": 0.005,
    "an effort of 0.5 times the growth rate": 0.5 * stock.r,
}
chapter.claim(
    "light-fishing",
    title="The stock under light fishing",
    evidence="computation",
    where="Fig. 3.4 and its code",
    says="""Take a stock with the growth rate 0.05, the Allee threshold 100 and the
        capacity 500. Under a small constant fishing effort, large stocks settle at 350,
        and those below or just above the threshold die out. The text gives no effort,
        and the figure's code has 0.5.""",
    found="""Every stock dies out under an effort above <largest>, and so under 0.5. An
        effort of <needed> would give what the thesis describes. It raises the threshold
        to <threshold>, so the stocks that start at 300 or more tend to 350, and those
        that start at 120 and 50 die out. That effort is only our conjecture, and earns
        no verdict, since we fitted it to the 350 and no other printed number can test
        it.""",
    holds=as_described(0.5),
    readings={name: as_described(x) for name, x in others.items()},
    largest=stock.growth((stock.T + stock.k) / 2),
    needed=stock.growth(350),
    threshold=equilibria(stock.but(E=stock.growth(350)))[1].state[0],
    starts=STARTS,
    ends=under(stock.growth(350)),
)
