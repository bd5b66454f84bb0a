# %% [markdown]
# ### The fish and its model

# %%
import sympy

from halieutics.analysis.symbolic import equations, formula, same, symbolic, variables
from halieutics.models import Grouper

from lesson import chapter, curve, paper

# %%
chapter.claim(
    "length-at-maturity",
    title="A grouper's length at maturity",
    where="§1, Fig. 1",
    says="A dusky grouper matures at 5 years old, when it is 40 to 50 cm long.",
    found="The paper's growth curve gives <length:.1f> cm at that age.",
    evidence="computation",
    holds=40 <= curve.length(5) <= 50,
    length=curve.length(5),
)

# %%
general = symbolic(Grouper).but(cutoff=False)
left = dict(zip(("t21", "t22", "t33", "t44"), general.survival(), strict=True))
shelter = "(T - t32*p3*n2 - (t33*p3 + t43*p4)*n3 - t44*p4*n4)/T"
names = left | {"g": formula("C*n4/(1 + C*n4)"), "k2": formula(shelter, **left)}
system = """k1*p1*(t11*n1 + f*g*n3), k2*p2*(t21*n1 + t22*n2),
    k3*p3*(t32*n2 + t33*n3), k4*p4*(t43*n3 + t44*n4)"""
entries = "t11, 0, f*g, 0,  t21, t22, 0, 0,  0, t32, t33, 0,  0, 0, t43, t44"
product = (
    sympy.diag(*formula("k1, k2, k3, k4", **names))
    * sympy.diag(*formula("p1, p2, p3, p4"))
    * sympy.Matrix(4, 4, formula(entries, **names))
    * sympy.Matrix(variables(general))
)
chapter.claim(
    "model-equations",
    title="The three matrices and the four equations",
    where="eqs. (3.1), (3.2) and (5.1)",
    says="""The groupers' four yearly equations are the product of three matrices: growth, then
        fishing, then dispersal.""",
    found="The product equals the four equations, and both equal the model that this book runs.",
    evidence="proof",
    holds=same(product, formula(system, **names)) and same(product, equations(general)),
)

# %%
general = symbolic(Grouper)
_, _, t33, t44 = general.survival()
# The fish that hold no shelter after the year's growth and fishing: no term is negative.
spare = formula(
    """(1 - p3*t32)*n2 + (mortality + (1 - p3)*t33 + (1 - p4)*t43)*n3
        + (mortality + (1 - p4)*t44)*n4""",
    t33=t33,
    t44=t44,
)
older = variables(general)[1:]
chapter.claim(
    "shelter-condition",
    title="The juveniles' chance of staying lies between 0 and 1",
    where="§3.1",
    says="""The share $k_2$ of juvenile groupers that finds a shelter and stays is
        between 0 and 1, under two conditions. A female must leave fewer than one young
        on the reef each year, $fk_1p_1 < 1$. And the four shares that become or remain
        females and males, after fishing, must add up to less than 1: $(t_{3,2} +
        t_{3,3})p_3 + (t_{4,3} + t_{4,4})p_4 < 1$.""",
    found="""The share needs neither condition. Adults hold no more shelters than there were
        juveniles and adults, and the paper sets $k_2 = 0$ when those outnumber the shelters. That
        is as well, since its unfished reef meets neither: their left sides are <births> and
        <passing>.""",
    evidence="proof",
    holds=same(sum(older) - general.T * general.occupied(*older), spare),
    births=paper.f * paper.k1,
    passing=paper.t32 + paper.t43 + sum(paper.survival()[2:]),
)
