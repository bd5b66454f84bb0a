# %%
import numpy as np

from halieutics.analysis import continuation, criticality, simulate
from halieutics.models import Logistic

from lesson import Ricker, Saturating, against_cost, chapter, random_years

# %%
ours = Saturating(r=1, K=1, q=1, p=2, c=0.4, h=3)  # whatever you chose above
hopf = against_cost(ours).bifurcations[0]
p, h, K = ours.p, ours.h, ours.K
exact = p / h * (h * K - 1) / (h * K + 1)
chapter.result(
    "hopf",
    title="The Hopf point of a saturating catch",
    says="""With the catch $qEx/(1 + hx)$, and $r = K = q = 1$, $p = 2$ and $h = 3$, the fishery
        turns unstable at the cost $c = (p/h)(hK - 1)/(hK + 1)$, in a supercritical Hopf point.""",
    found="Continuation finds it at $c$ = <c:.9f>, and the formula gives <exact:.9f>.",
    holds=abs(hopf.model.c - exact) < 1e-9 and criticality(hopf) == "supercritical",
    evidence="example",
    c=hopf.model.c,
    exact=exact,
)

# %%
ricker = Ricker(r=2.3, u=0)
met = continuation(ricker, "u", span=(0, 1), start=[1]).bifurcations
shares = np.array([point.model.u for point in met])
formulas = 1 - np.exp([2 - ricker.r, -ricker.r])
chapter.result(
    "flip",
    title="Fishing calms a Ricker stock",
    says="""A Ricker stock with the growth rate $r = 2.3$ is steady and stable if the share caught
        lies between $1 - e^{2 - r}$ and $1 - e^{-r}$.""",
    found="""At $r$ = <r>, continuation finds the shares <shares:.9f>, and the formulas
        give <formulas:.9f>.""",
    holds=abs(shares - formulas).max() < 1e-9 and met[0].kind == "flip",
    evidence="example",
    r=ricker.r,
    shares=shares,
    formulas=formulas,
)


# %%
def year_by_year(rates):
    n = [np.full_like(rates[0], 0.5)]
    for year, r in enumerate(rates):
        net = r - (0 if 20 <= year < 25 else 0.2)
        n.append(net * n[-1] / (r * n[-1] + (net - r * n[-1]) * np.exp(-net)))
    return np.transpose(n)


logistic, ban = Logistic(r=0.4, k=1, E=0.2), {20: {"E": 0}, 25: {"E": 0.2}}
solved = simulate(logistic, [0.5], 50, 51, schedule=ban).y[0]
growth, varied = random_years(logistic, ban, 0.2, horizon=50, runs=1000, points=51)
by_formula = year_by_year(np.full(50, 0.4))
gaps = (
    abs(solved - by_formula).max(),
    abs(varied.y[0] - year_by_year(growth)).max(),
)
chapter.result(
    "closure",
    title="A closure follows the logistic formula",
    says="""With a schedule of closures and growth rates, a logistic stock follows its
        closed form from each change to the next.""",
    found="""When the fishery reopens, the solver's stock is <solved:.7f>, and the formula's
        is <exact:.7f>. In every year of a thousand random runs, they differ by less
        than $10^{-7}$.""",
    holds=max(gaps) < 1e-7,
    evidence="example",
    solved=solved[25],
    exact=by_formula[25],
)
