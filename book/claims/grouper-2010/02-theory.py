# %% [markdown]
# ### The theory

# %%
import numpy as np
import sympy

from halieutics.analysis import spectral_radius
from halieutics.analysis.symbolic import (
    formula,
    linearised,
    proved,
    same,
    symbol,
    symbolic,
    variables,
)
from halieutics.models import Grouper

from lesson import chapter, paper
from shared import F, G, a, b, c, n2

# %%
general = symbolic(Grouper).but(cutoff=False)
keys = formula("alpha1, alpha2, alpha3, alpha4, t21, t22")
written_out = dict(zip(keys, [*general.alphas(), *general.survival()[:2]], strict=True))
tied = formula(
    """alpha1*alpha3*C*alpha4*n2**2/(1 + C*alpha4*n2), n2, alpha3*n2, alpha4*n2"""
)
tied = [n.xreplace(written_out) for n in tied]
chapter.claim(
    "reduction",
    title="Four equations reduce to one",
    where="eqs. (4.1) to (4.3)",
    says="""At a positive equilibrium of the grouper model, the numbers of young,
        females and males follow from the number $n_2$ of juveniles, and $n_2$ solves a
        single equation, (4.3).""",
    found="""The paper's formulas (4.2) for the young, females and males leave those
        three classes at rest. They turn the juveniles' equation into (4.3), as long as
        juveniles and adults do not outnumber the shelters.""",
    evidence="proof",
    holds=same(
        general.step(*tied), [tied[0], (n2 * G / F).xreplace(written_out), *tied[2:]]
    ),
)

# %%
printed = formula("""C*alpha2*alpha4*p2*(t22 + alpha1*alpha3*t21),
    C*alpha4*(1 - p2*(t22 + alpha1*alpha3*t21)) + p2*t22*alpha2, 1 - p2*t22""")
general = symbolic(Grouper)
keys = formula("alpha1, alpha2, alpha3, alpha4, t21, t22")
written_out = dict(zip(keys, [*general.alphas(), *general.survival()[:2]], strict=True))
chapter.claim(
    "quadratic",
    title="The coefficients of the quadratic",
    where="§4, after eq. (4.3)",
    says="""The equation for the steady number $n_2$ of juvenile groupers is a quadratic,
        $an_2^2 + bn_2 + c = 0$, with the printed $a$, $b$ and $c$.""",
    found="""All three agree with our derivation. The line before them is garbled in our copy,
        which we do not charge to the paper.""",
    evidence="proof",
    holds=same([a, b, c], printed)
    and same([x.xreplace(written_out) for x in printed], general.quadratic()),
)

# %%
sparse = paper.but(C=0.05)
cases = [sparse.but(p3=sparse.fold("p3") + shift) for shift in (-0.04, 0, 0.04)]
crossings, margins = [], []
for case in cases:
    a_, b_, c_ = case.quadratic()
    margins.append(np.sign(round(b_ + 2 * np.sqrt(a_ * c_), 12)))
    resting = [
        x for x in case.steady_states() if x[1] > 0 and np.allclose(case.step(*x), x)
    ]
    crossings.append(len(resting))
chapter.claim(
    "three-cases",
    title="The two sides of the balance miss, touch or cross",
    where="Fig. 3",
    says=r"""The equation for the steady number $n_2$ of juvenile groupers is a
        quadratic, $an_2^2 + bn_2 + c = 0$. Drawn as two curves, its sides miss, touch
        or cross twice, as $b$ is above, at or below $-2\sqrt{ac}$.""",
    found="""We try three such cases of our own, with the ease of finding a male at $C$
        = 0.05. There are <miss> positive equilibria where the curves miss, <touch>
        where they touch and <cross> where they cross.""",
    evidence="example",
    holds=margins == [1, 0, -1] and crossings == [0, 1, 2],
    counts=crossings,
    miss=crossings[0] or "no",
    touch=crossings[1],
    cross=crossings[2],
)

# %%
root = paper.but(f=4, cutoff=False).upper()
trials = paper.but(f=np.linspace(0.1, 6, 60)[:, None], p3=np.linspace(0.5, 1, 51))
a_, b_, c_ = trials.quadratic()
predicted = b_ < -2 * np.sqrt(a_ * c_)
formulas = trials.but(cutoff=False)
roots = np.stack([formulas.lower(), formulas.upper()], axis=1)
at_rest = np.isclose(trials.step(*roots), roots, rtol=1e-9).all(0)
has_room = roots[1:].sum(0) <= paper.T
figures = paper.but(p3=np.linspace(0.7, 1, 61)[:, None], p4=np.linspace(0, 1, 201))
chapter.claim(
    "proposition-1",
    title="When positive equilibria exist",
    where="Proposition 1",
    says=r"""The steady number $n_2$ of juvenile groupers solves a quadratic,
        $an_2^2 + bn_2 + c = 0$. The model has positive equilibria exactly when
        $b \le -2\sqrt{ac}$, and then each root gives one.""",
    found="""The proof leaves out the paper's own rule that no juvenile stays once
        juveniles and adults outnumber the shelters. If a female has 4 young a year, in
        place of the paper's 2, they number <sheltered:.0f> at the larger root, for 1000
        shelters. That root is then no equilibrium. In the paper's figures of fishing
        they number at most <most:.0f>, so those stand.""",
    evidence="sample",
    holds=(at_rest == predicted).all(),
    fix=r"""Add that a root counts only if its juveniles, females and males together
        number at most the shelters: $n_2 + n_3 + n_4 \le T$.""",
    corrected=(at_rest == (predicted & has_room)).all(),
    sheltered=root[1:].sum(),
    most=np.nanmax(figures.but(cutoff=False).upper()[1:].sum(0)),
)

# %%
chapter.claim(
    "roots-leave-room",
    title="Both roots leave some shelters free",
    where="proof of Proposition 1",
    says=r"""The steady number $n_2$ of juvenile groupers solves a quadratic,
        $an_2^2 + bn_2 + c = 0$. Both its roots are below $1/\alpha_2$, the number of
        juveniles at which adults would hold every shelter.""",
    found=r"Even their sum $-b/a$ is, because $a/\alpha_2 + b$ is a sum of positive terms.",
    evidence="proof",
    holds=proved(sympy.expand(a / symbol("alpha2") + b).is_positive),
)

# %%
general = symbolic(Grouper).but(cutoff=False)
left = dict(zip(("t21", "t22", "t33", "t44"), general.survival(), strict=True))
entries = """k1*p1*t11, 0, 0, 0,  p2*t21, p2*t22, 0, 0,
    0, k3*p3*t32, k3*p3*t33, 0,  0, 0, k4*p4*t43, k4*p4*t44"""
at_zero = sympy.Matrix(4, 4, formula(entries, **left))
chapter.claim(
    "proposition-2",
    title="Extinction is always stable",
    where="Proposition 2",
    says="The empty state of the grouper model is locally stable, whatever the parameters.",
    found="""The Jacobian there is the printed triangular matrix. Its eigenvalues are the shares
        that remain in each class, which are below 1 if any fish die. Without fishing the largest is
        <radius>.""",
    evidence="proof",
    holds=at_zero.is_lower and same(linearised(general, 0, 0, 0, 0), at_zero),
    radius=spectral_radius(paper, [0, 0, 0, 0]),
)

# %%
general = symbolic(Grouper).but(cutoff=False)
_, _, t33, t44 = general.survival()
young, _, females, males = variables(general)
printed = formula(
    """k1*p1*(t11*n1 + f*n3*C*n4/(1 + C*n4)), k3*p3*t33*n3, k4*p4*(t43*n3 + t44*n4)""",
    t33=t33,
    t44=t44,
)
without = sympy.Matrix(general.step(young, 0, females, males))[[0, 2, 3], :]
# With every egg fertilised the map is linear, and gives at least as many young.
bound = sympy.Matrix([formula("k1*p1*(t11*n1 + f*n3)"), *printed[1:]])
remaining = formula("k3*p3*t33, k4*p4*t44, k1*p1*t11", t33=t33, t44=t44)
matrix = bound[[1, 2, 0], :].jacobian([females, males, young])
chapter.claim(
    "no-juveniles",
    title="Without room for juveniles the population dies",
    where="eq. (4.4)",
    says="If no juvenile grouper ever stays, the population dies out from every start.",
    found="""The other three classes are then bounded by a triangular linear map. Its eigenvalues
        are the shares that remain in each class, all below 1.""",
    evidence="proof",
    holds=same(without, printed)
    and proved((bound[0] - printed[0]).factor().is_positive)
    and matrix.is_lower
    and same(matrix.diagonal(), remaining),
)

# %%
endless = symbolic(Grouper).but(T=sympy.oo, cutoff=False)
values = {symbol(name): value for name, value in paper.values().items()}
b_, c_ = b.subs(symbol("alpha2"), 0), c
at_hand = G.subs(n2, -b_ / c_), G.subs(n2, -c_ / b_)  # and F is 1
slope, constant = (float(x.subs(values)) for x in endless.quadratic()[1:])
chapter.claim(
    "endless-shelters",
    title="The equilibrium with unlimited shelters",
    where="§4",
    says="""The steady number $n_2$ of juvenile groupers solves $an_2^2 + bn_2 + c = 0$.
        With unlimited shelters $a = 0$, and the one positive equilibrium has
        $n_2 = -b/c$.""",
    found="""The root of $bn_2 + c$ is $-c/b$, so the printed fraction is upside down.
        With the paper's values the root is <juveniles:.3f> juveniles, where the printed
        fraction gives <printed:.3f>. Nothing later depends on it.""",
    evidence="proof",
    holds=same(at_hand[0], 1),
    fix="Read $n_2 = -c/b$.",
    corrected=same(at_hand[1], 1),
    printed=-slope / constant,
    juveniles=-constant / slope,
)

# %%
# SymPy cannot tell the sign of 1 − m − t, so each such share has a symbol of its own.
entries = """k1*p1*t11, 0, k1*p1*f*g, k1*p1*f*n3*C/(1 + C*n4)**2,  p2*t21, p2*t22, 0, 0,
    0, k3*p3*t32, k3*p3*t33, 0,  0, 0, k4*p4*t43, k4*p4*t44"""
slopes = sympy.Matrix(4, 4, formula(entries, g=formula("C*n4/(1 + C*n4)")))
signs = np.reshape([proved(x.is_positive) for x in slopes], (4, 4)).astype(int)
endless = symbolic(Grouper).but(T=sympy.oo, cutoff=False)
left = dict(zip(formula("t21, t22, t33, t44"), endless.survival(), strict=True))
vast = paper.but(T=1e12)
chapter.claim(
    "endless-stability",
    title="A test of stability with unlimited shelters",
    where="§4",
    says="""With unlimited shelters the grouper model's Jacobian is non-negative and primitive, so
        it has a dominant eigenvalue $r > 0$. The positive equilibrium is stable if $r < 1$.""",
    found="""No entry is negative, and the matrix's cube is positive, so the Perron–Frobenius
        theorem applies and the test is valid. The paper does not say that the test is ever passed.
        With its values $r$ = <radius>.""",
    evidence="proof",
    holds=same(linearised(endless), slopes.xreplace(left))
    and all(proved(x.is_nonnegative) for x in slopes)
    and (np.linalg.matrix_power(signs, 3) > 0).all(),
    radius=spectral_radius(vast, vast.lower()),
)
