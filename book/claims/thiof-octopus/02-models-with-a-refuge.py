# %% [markdown]
# ### The models with a refuge

# %%
import numpy as np
import sympy

from halieutics.analysis import oscillation, regime
from halieutics.analysis.symbolic import (
    equations,
    formula,
    proved,
    same,
    symbol,
    variables,
)
from halieutics.models import CompleteRefuge

from lesson import (
    EPSILONS,
    apart,
    chapter,
    complete,
    derived,
    empty,
    gaps,
    letters,
    n1,
    n2,
    octopus,
    paper,
    sample,
    slopes,
    thiof,
    third,
    y,
)
from shared import cycles

# %%
known = {"nu1": formula("k/(k + k_bar)"), "nu2": formula("k_bar/(k + k_bar)")}
known["H"] = formula("alpha*nu1*n1 + alpha0 + m", **known)
printed = formula("nu1*n1, nu2*n1, m*n2/H, (alpha*nu1*n1 + alpha0)*n2/H", **known)
chapter.claim(
    "fast-equilibria",
    title="Where movement comes to rest",
    evidence="proof",
    where="eqs. (2.4), (2.5), (2.8) and (2.9)",
    says=r"""When movement is at rest, the share $\nu_1 = k/(k + \bar k)$ of the thiof is on the
        fishing ground, and the share $m/H$ of the octopus, where
        $H = \alpha\nu_1n_1 + \alpha_0 + m$.""",
    found=r"""At these shares all four rates of movement vanish, and the parts add up to the
        totals. Model 2 is the case $\alpha = 0$.""",
    holds=same(complete.fast(*printed), 4 * [0])
    and same(complete.totals(*printed), [n1, n2]),
)

# %%
out1, _, out2, _ = variables(complete)
traffic = sympy.Matrix(complete.fast(out1, n1 - out1, out2, n2 - out2)[::2])
settling = traffic.jacobian([out1, out2])
chapter.claim(
    "fast-stability",
    title="Movement settles",
    evidence="proof",
    where="after eqs. (2.5) and (2.9)",
    says="In models 2 and 3, the state at which movement to and from the refuge rests is stable.",
    found="""With the totals fixed, each eigenvalue is minus the sum of a species' rates of
        hiding and of coming out, and so is negative.""",
    holds=settling.is_lower
    and same(settling.diagonal(), formula("-k - k_bar, -m - alpha*n1F - alpha0"))
    and all(proved(rate.is_negative) for rate in settling.diagonal()),
)

# %%
whole = CompleteRefuge(third.but(alpha=0, alpha0=symbol("m_bar")), symbol("epsilon"))
known = {"nu1": formula("k/(k + k_bar)"), "nu2": formula("k_bar/(k + k_bar)")}
known |= {"u1": formula("m/(m + m_bar)"), "u2": formula("m_bar/(m + m_bar)")}
printed = formula(
    """n1*(r1*nu1 - q1*nu1*E - d1*nu2 - r1*nu1**2/K1*n1 - r1*a12*nu1*u1/K1*n2),
    n2*(r2*u1 - q2*u1*E - d2*u2 - r2*u1**2/K2*n2 - r2*a21*u1*nu1/K2*n1)""",
    **known,
)
chapter.claim(
    "aggregated-2",
    title="The aggregate of model 2",
    evidence="proof",
    where="eqs. (2.3) and (2.6)",
    says="With constant rates of hiding, the two totals obey a Lotka–Volterra system, (2.6).",
    found="Adding each species' two equations, with movement at rest, gives it term for term.",
    holds=same(whole.totals(*whole.slow(*whole.spread(n1, n2))), printed),
)

# %%
known = {"nu1": formula("k/(k + k_bar)"), "nu2": formula("k_bar/(k + k_bar)")}
level = formula("(r1*nu1 - d1*nu2 - q1*nu1*E)*K1/(r1*nu1**2)", **known)
chapter.claim(
    "thiof-with-refuge",
    title="The thiof alone, with a refuge",
    evidence="proof",
    where=r"§2.2, $\bar P_1$",
    says=r"""In model 2 the thiof alone rests at
        $(r_1\nu_1 - d_1\nu_2 - q_1\nu_1E)K_1/(r_1\nu_1^2)$, where $\nu_1$ and $\nu_2$ are its
        shares on the fishing ground and in the refuge.""",
    found="Both aggregated equations vanish there.",
    holds=same(third.but(alpha=0).rhs(level, 0), [0, 0]),
)

# %%
known = {"u1": formula("m/(m + alpha0)"), "u2": formula("alpha0/(m + alpha0)")}
level = formula("(r2*u1 - d*u2 - q2*u1*E)*K2/(r2*u1**2)", **known)
with_d1, with_d2 = (level.subs(symbol("d"), rate) for rate in (third.d1, third.d2))
in_fig_2 = {symbol(name): x for name, x in paper[2].values().items()}
chapter.claim(
    "refuge-deaths",
    title="The octopus alone, with a refuge",
    evidence="proof",
    where=r"§2.2, $\bar P_2$ and $\bar O_2$",
    says="""In model 2 the octopus alone rests at $(r_2u_1 - d_1u_2 - q_2u_1E)K_2/(r_2u_1^2)$,
        where $u_1$ and $u_2$ are its shares on the fishing ground and in the refuge.""",
    found="""This has the thiof's death rate, $d_1$, as do the octopus's index and conditions (a)
        and (b). For Fig. 2 it gives a density of <printed:.2f>, where the paper's own (2.6)
        settles at <right:.2f>.""",
    holds=same(third.but(alpha=0).rhs(0, with_d1), [0, 0]),
    fix="Read $d_2$ for $d_1$ in the octopus's terms.",
    corrected=same(third.but(alpha=0).rhs(0, with_d2), [0, 0]),
    printed=float(with_d1.subs(in_fig_2)),
    right=float(with_d2.subs(in_fig_2)),
)

# %%
second = third.but(alpha=0)
known = {"nu1": second.nu1, "u1": second.m / second.H(0)}
known["s1"] = formula("(r1*nu1 - d1*(1 - nu1) - q1*nu1*E)/(r1*nu1)", **known)
known["s2"] = formula("(r2*u1 - d2*(1 - u1) - q2*u1*E)/(r2*u1)", **known)
known["I1"], known["I2"] = formula("s1 - s2*a12*K2/K1, s2*K2/(K1*a21) - s1", **known)
_, thiof_alone, octopus_alone, _ = second.candidates()
invaders = (
    (equations(second)[0] / n1).subs({n1: 0, n2: octopus_alone[1]}),
    (equations(second)[1] / n2).subs({n2: 0, n1: thiof_alone[0]}),
)
chapter.claim(
    "barred-indices",
    title="The indices of invasion in model 2",
    evidence="proof",
    where="§2.2",
    says=r"In model 2, species $i$ can invade the other if its index $\bar I_i$ is positive.",
    found="""With the octopus's death rate read as $d_2$, a slip that has its own card, each index
        is the invader's growth per head divided by a positive number.""",
    holds=same(invaders, formula("r1*nu1*I1, r2*u1*a21*K1/K2*I2", **known)),
)

# %%
second = third.but(alpha=0)
O1, O2, I1, I2 = second.barred_indices()  # (a): I1 and I2 are positive; (b): negative
known = {"nu1": second.nu1, "u1": second.m / second.H(0), "i": I1, "j": I2}
known["room"] = formula("-O2/(r2*u1)*K2", O2=O2, **known)  # positive if O2 < 0
crossing = formula("room/(a21*nu1)*i/(i + j), room/u1*j/(i + j)", **known)
chapter.claim(
    "mixed-with-refuge",
    title="An equilibrium with both species, in model 2",
    evidence="proof",
    where="§2.2, (a) and (b)",
    says="""Model 2 has an equilibrium with both species if (a) both indices of invasion are
        positive, or (b) both are negative.""",
    found=r"""We read the octopus's death rate as $d_2$, a slip that has its own card, and take
        it that neither species is over-exploited, as the paper does in its next lines. Each
        density is then a positive number times $\bar I_i/(\bar I_1 + \bar I_2)$.""",
    holds=same(second.rhs(*crossing), [0, 0]),
)

# %%
signs = paper[2].barred_indices()
chapter.claim(
    "reversal-2",
    title="The octopus wins in model 2",
    evidence="computation",
    where="Fig. 2",
    says="""With a refuge and the values of Fig. 2, neither species is over-exploited, only the
        octopus can invade, and it wins.""",
    found="""The thiof's index of invasion is <I1:.3f>, and the octopus's is <I2:.3f>. The one
        stable equilibrium has no thiof, and an octopus density of <n2:.1f>.""",
    holds=regime(paper[2]) == "01" and max(signs[:3]) < 0 < signs.I2,
    I1=signs.I1,
    I2=signs.I2,
    n2=paper[2].candidates()[2][1],
)

# %%
chapter.claim(
    "agreement-2",
    title="Model 2 follows its aggregate",
    evidence="example",
    where="Fig. 3",
    says=r"""The trajectories of the complete and the aggregated model 2 coincide in the phase
        plane when the ratio of time scales $\varepsilon$ is small.""",
    found=r"""From our start, (50, 20), the paths at $\varepsilon$ = 0.01 are within <apart:.2g>
        of each other, in units of density. The largest gap at one moment is about <ratio:.3g>
        times $\varepsilon$; against $\varepsilon$ on logarithmic axes its slope is <slope:.3f>.""",
    # 0.5 is a line's width on the plot.
    holds=apart[2] < 0.5 and abs(slopes[2] - 1) <= 0.05,
    apart=float(f"{apart[2]:.2g}"),
    ratio=float(f"{gaps[2][2] / EPSILONS[2]:.3g}"),
    slope=round(slopes[2], 3),
)

# %%
known = {"nu1": formula("k/(k + k_bar)"), "nu2": formula("k_bar/(k + k_bar)")}
known["H"] = formula("alpha*nu1*n1 + alpha0 + m", **known)
printed = formula(
    """n1*(r1*nu1 - q1*nu1*E - d1*nu2 - r1*nu1**2/K1*n1 - r1*a12*nu1*m/(K1*H)*n2),
    n2/H*(r2*m - q2*m*E - d2*(alpha*nu1*n1 + alpha0) - r2*m**2/(K2*H)*n2
        - r2*a21*m*nu1*n1/K2)""",
    **known,
)
chapter.claim(
    "aggregated-3",
    title="The aggregate of model 3",
    evidence="proof",
    where="eqs. (2.7) and (2.10)",
    says="When the octopus hides from the thiof, the two totals obey the system (2.10).",
    found="Adding each species' two equations, with movement at rest, gives it term for term.",
    holds=same(complete.totals(*complete.slow(*complete.spread(n1, n2))), printed)
    and same(equations(third), printed),
)

# %%
printed = formula("""r1*nu1 - q1*nu1*E - d1*nu2, r1*nu1**2/K1, r1*a12*nu1*m/K1,
    r2*m - q2*m*E - d2*alpha0, d2*alpha*nu1 + r2*a21*m*nu1/K2, r2*m**2/K2""")
chapter.claim(
    "coefficients",
    title="The six coefficients of model 3",
    evidence="proof",
    where="eq. (2.11)",
    says="""Aggregated model 3 can be written with six coefficients: $A$ and $M$ for growth,
        $B$ and $P$ for crowding within a species, and $C$ and $N$ for competition.""",
    found="All six printed formulas agree with those read off the summed equations.",
    holds=same(derived, printed),
)

# %%
when_rare = empty.diagonal()
chapter.claim(
    "growth-rates",
    title="Each species' rate of growth alone",
    evidence="proof",
    where="after eq. (2.11)",
    says="""Alone in aggregated model 3, the thiof and the octopus grow logistically, at the
        rates $A$ and $M$ of eq. (2.11).""",
    found=r"""The octopus's equation has the further factor $1/H(0) = 1/(\alpha_0 + m)$, as the
        appendix has it. The paper uses only the sign of the rate, which is right.""",
    holds=same(when_rare, formula("A, M")),
    fix="The octopus's rate is $M/H(0)$.",
    corrected=same(
        [letters.rhs(n1, 0)[0], letters.rhs(0, n2)[1]],
        formula("A*n1*(1 - B*n1/A), M/H*n2*(1 - P*n2/(M*H))", H=letters.H(0)),
    ),
)

# %%
A, B, C, M, N, P = letters.coefficients()
_, _, I1, I2 = letters.indices()
f, g = A - B * n1 - C * y, M - N * n1 - P * y  # the brackets of (2.11), with y = n2/H
chapter.claim(
    "octopus-wins",
    title="When the octopus wins from every start",
    evidence="proof",
    where="§2.1 to §2.3",
    says="""In each model the octopus wins globally if neither species is over-exploited, the
        thiof cannot invade ($I_1 < 0$) and the octopus can ($I_2 > 0$).""",
    found="""All three are cases of eq. (2.11). With both species steady, $I_2n_1 = I_1n_2/H$,
        which these signs forbid. With no such equilibrium there is no cycle. No loop passes
        through the equilibria on the axes, since one repels, one attracts, and the saddle is
        entered only along its axis. So every trajectory with some octopus, being bounded, ends
        at the octopus alone.""",
    holds=same(I2 * n1 - I1 * y, A * g - M * f)
    and same([empty[0, 0], empty[1, 1] * letters.H(0)], [A, M])
    and same([octopus[0, 0] * P, thiof[1, 1] * B * letters.H(A / B)], [I1, I2]),
)

# %%
signs = paper[3].indices()
chapter.claim(
    "reversal-3",
    title="The octopus wins in model 3",
    evidence="computation",
    where="Fig. 4",
    says="""With an octopus that hides from the thiof and the values of Fig. 4, neither species
        is over-exploited, only the octopus can invade, and it wins.""",
    found="""The thiof's index of invasion is <I1:.3g>, and the octopus's is <I2:.3g>. The one
        stable equilibrium has no thiof, and an octopus density of <n2:.1f>.""",
    holds=regime(paper[3]) == "01" and max(signs[:3]) < 0 < signs.I2,
    I1=signs.I1,
    I2=signs.I2,
    n2=paper[3].candidates()[2][1],
)

# %%
chapter.claim(
    "agreement-3",
    title="Model 3 follows its aggregate",
    evidence="example",
    where="Fig. 5",
    says=r"""The trajectories of the complete and the aggregated model 3 coincide in the phase
        plane when the ratio of time scales $\varepsilon$ is small.""",
    found=r"""From our start, (50, 20), the paths at $\varepsilon$ = 0.01 are within <apart:.2g>
        of each other, in units of density. The largest gap at one moment is about <ratio:.3g>
        times $\varepsilon$; against $\varepsilon$ on logarithmic axes its slope is <slope:.3f>.""",
    # 0.5 is a line's width on the plot.
    holds=apart[3] < 0.5 and abs(slopes[3] - 1) <= 0.05,
    apart=float(f"{apart[3]:.2g}"),
    ratio=float(f"{gaps[3][2] / EPSILONS[2]:.3g}"),
    slope=round(slopes[3], 3),
)

# %%
O1, O2, I1, I2 = sample.indices()
lasting = (O1 < 0) & (O2 < 0)
by_signs = np.where(
    I1 > 0, np.where(I2 > 0, "11", "10"), np.where(I2 > 0, "01", "01 10")
)
# With no stable equilibrium both species persist too, since each can invade.
kinds = regime(sample)
agree = (np.where(kinds == "", "11", kinds) == by_signs)[lasting]
swing = oscillation(cycles["aggregated"])
chapter.claim(
    "four-outcomes-3",
    title="The four outcomes of model 3",
    evidence="sample",
    where="§2.3",
    says="""If neither species is over-exploited in model 3, then the thiof wins, or the octopus
        wins, or the start decides, or the two coexist.""",
    found="""The signs of the indices of invasion predict the outcome in <right> of <tried> such
        random models. The list does not say that coexistence is steady. The appendix does, and
        that error is counted once, on its own card. In an example of ours both species persist,
        while the thiof cycles between <low:.2f> and <high:.2f>, with period
        <period:.1f> (<complete:.1f> in the complete model).""",
    holds=agree.all() and np.isfinite(swing.period) and swing.low > 0,
    right=agree.sum(),
    tried=agree.size,
    low=round(swing.low, 2),
    high=round(swing.high, 2),
    period=round(swing.period, 1),
    complete=round(oscillation(cycles["complete"]).period, 1),
)
