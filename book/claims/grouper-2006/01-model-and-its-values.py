# %% [markdown]
# ### The model and its values

# %%
import numpy as np
import sympy

from halieutics.analysis.symbolic import equations, formula, same, variables
from halieutics.companion.chapter import as_printed
from halieutics.models import GROUPER_AGES

from lesson import PRINTED, chapter, paper, upper
from shared import general


# %%
def matrices_agree():
    shares = dict(zip(("t12", "s2", "s3", "s4"), general.survival(), strict=True))
    room = formula("(T - t23*p3*n2 - (s3*p3 + t34*p4)*n3 - s4*p4*n4)/T", **shares)
    known = {"g": formula("C*n4/(1 + C*n4)"), "K2": room, **shares}
    usher = "s1, 0, f*g, 0,  t12, s2, 0, 0,  0, t23, s3, 0,  0, 0, t34, s4"
    product = (
        sympy.diag(*formula("k1, K2, k3, k4", **known))
        * sympy.diag(*formula("p1, p2, p3, p4"))
        * sympy.Matrix(4, 4, formula(usher, **known))
        * sympy.Matrix(variables(general))
    )
    system = """k1*p1*s1*n1 + k1*p1*f*g*n3, K2*p2*t12*n1 + K2*p2*s2*n2,
        k3*p3*t23*n2 + k3*p3*s3*n3, k4*p4*t34*n3 + k4*p4*s4*n4"""
    return same(product, formula(system, **known)) and same(product, equations(general))


chapter.claim(
    "model-equations",
    title="The three matrices and the four equations",
    evidence="proof",
    where="eqs. (1), (2) and (5)",
    says="""The four yearly equations for the numbers of young, juvenile, female and
        male groupers are the product of three matrices, written out: growth $L$, then
        fishing $P$, then migration $M$.""",
    found="""The two forms agree for all values, and equal the map that this book
        computes with.""",
    holds=matrices_agree(),
)

# %%
chapter.claim(
    "adults-stay",
    title="Adults do not migrate",
    evidence="computation",
    where="§3.0.0.8",
    says="""Adult groupers are sedentary, so the migration terms of females and males
        are $k_3 = k_4 = 0$.""",
    found="""In the model, $k_3$ and $k_4$ are the shares of females and males that
        *stay* on the reef each year. If they are 0, every adult leaves, and no
        population lasts. If they are 1, we get the equilibrium that the paper
        prints.""",
    holds=paper.but(k3=0, k4=0).viable(),
    fix="Read $k_3 = k_4 = 1$, as §5 has it.",
    corrected=np.floor(paper.but(k3=1, k4=1).upper()).tolist() == PRINTED,
)

# %%
frail = paper.but(mortality=0.2).upper()
chapter.claim(
    "adult-survival",
    title="The survival of adults",
    evidence="computation",
    where="§2.0.0.3",
    says="Natural causes leave a share 0.8 of adult groupers alive each year.",
    found="""The paper's §5 quotes a natural mortality of 0.10, and so a survival of
        0.9, from the same reference, which we have not seen. The authors' 2010 paper
        has 0.9 too. We judge only which value the results rest on. A survival of 0.8 in
        every class would give an unfished population of <other:.0f> young, juveniles,
        females and males, and the paper prints (230, 314, 165, 148).""",
    holds=np.floor(frail).tolist() == PRINTED,
    fix="For the model, read a survival of 0.9.",
    corrected=np.floor(upper).tolist() == PRINTED,
    other=frail,
)


# %%
def room_is_a_share():
    # K2 = 1 − (adults held)/T. Every term of "held" is positive and largest with no fishing,
    # so it is enough that shelters are left over then, when T is n2 + n3 + n4 or more.
    _, s2, s3, s4 = general.survival()
    _, n2, n3, n4 = variables(general)
    held = formula("p3*(t23*n2 + s3*n3) + p4*(t34*n3 + s4*n4)", s3=s3, s4=s4)
    left_over = (n2 + n3 + n4 - held).subs({general.p3: 1, general.p4: 1})
    return same(general.k2(n2, n3, n4), 1 - held / general.T) and same(
        left_over, s2 * n2 + general.mortality * (n2 + n3 + n4)
    )


mixes = paper.but(p3=np.linspace(0.7, 1, 31)[:, None], p4=np.linspace(0, 1, 31))
fullest = np.nanmax(mixes.upper()[1:].sum(0))
chapter.claim(
    "shelter-range",
    title="The juveniles' chance of staying lies between 0 and 1",
    evidence="sample",
    where="§3.0.0.8",
    says="""The share $K_2$ of juvenile groupers that finds a shelter and stays is
        between 0 and 1, so long as the juveniles $n_2$, the females $n_3$ and the males
        $n_4$ each number at most the $T$ shelters.""",
    found="""With $T$ fish in each of those classes, the adults outnumber the shelters,
        and $K_2$ = <share>. It does lie between 0 and 1, for all rates, if the three
        classes *together* number at most $T$. The equilibria of the paper's figures of
        fishing meet that condition: they have at most <fullest:.0f> such fish for 1000
        shelters.""",
    holds=0 <= paper.k2(1000, 1000, 1000) <= 1,
    fix=r"Add that $n_2 + n_3 + n_4 \le T$, as the authors do in 2010.",
    corrected=room_is_a_share() and fullest <= paper.T,
    share=paper.k2(1000, 1000, 1000),
    fullest=fullest,
)

# %%
durations = np.diff(GROUPER_AGES)
chapter.claim(
    "rates",
    title="The rates of survival and passage",
    evidence="computation",
    where="Proposition 1 and §5.0.2.2",
    says="""With a natural mortality of 0.1 a year, a share 0.9 of young groupers
        becomes juvenile, and shares 0.80, 0.81 and 0.9 of juveniles, females and males
        stay in their class. At most $1/4$ of the juveniles matures in a year, and at
        most $1/7$ of the females turns male.""",
    found="""In that order, the four shares are <shares>. The juveniles span <juvenile>
        years of age and the females <female>, which gives the two bounds. The rates
        that the paper chooses, 0.10 and 0.09, obey them.""",
    holds=as_printed(paper.survival(), "0.9, 0.80, 0.81, 0.9")
    and durations[1:3].tolist() == [4, 7]
    and ([paper.t32, paper.t43] <= 1 / durations[1:3]).all(),
    shares=paper.survival(),
    years=durations,
    juvenile=durations[1],
    female=durations[2],
)
