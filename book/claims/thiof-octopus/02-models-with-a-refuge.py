# %% [markdown]
# ### The models with a refuge

# %%
import numpy as np
import sympy
from scipy.spatial import KDTree

from halieutics.analysis import oscillation, regime, simulate, simulate_totals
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
    thiof,
    third,
    y,
)
from shared import by_signs, cycles, sample

# %%
known = {"nu1": formula("k/(k + k_bar)"), "nu2": formula("k_bar/(k + k_bar)")}
known["H"] = formula("alpha*nu1*n1 + alpha0 + m", **known)
printed = formula("nu1*n1, nu2*n1, m*n2/H, (alpha*nu1*n1 + alpha0)*n2/H", **known)
chapter.claim(
    "fast-equilibria",
    title="Where movement comes to rest",
    evidence="proof",
    where="eqs. (2.4), (2.5), (2.8) and (2.9)",
    says=r"""The thiof leaves its refuge at the rate $k$, and hides at the rate
        $\bar k$. When this movement is at rest, the share $\nu_1 = k/(k + \bar k)$ of
        the $n_1$ thiof is on the fishing ground. The octopus comes out at the rate $m$,
        and hides at the rate $\alpha_0$, plus $\alpha$ for each thiof that is out. So
        the share of it that is out is $m/(\alpha\nu_1n_1 + \alpha_0 + m)$.""",
    found=r"""At these shares the flows into and out of each refuge balance, and the
        parts add up to the totals. Model 2, in which the octopus ignores the thiof, is
        the case $\alpha = 0$.""",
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
    says="""In models 2 and 3, the split of each species between fishing ground and
        refuge at which movement rests is stable.""",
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
    says="""If thiof and octopus move in and out of their refuges quickly and at
        constant rates (model 2), their total densities obey the Lotka–Volterra
        competition equations (2.6).""",
    found="""Each species has an equation for the fishing ground and one for the refuge.
        Adding the two, with movement at rest, gives (2.6) term for term.""",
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
    says=r"""With a refuge (model 2), the thiof alone rests at the density
        $(r_1\nu_1 - d_1\nu_2 - q_1\nu_1E)K_1/(r_1\nu_1^2)$. Here $\nu_1$ and $\nu_2$
        are its shares on the fishing ground and in the refuge, $r_1$ its growth rate,
        $d_1$ its death rate in the refuge, $K_1$ its carrying capacity, $q_1$ its
        catchability and $E$ the effort.""",
    found="At that density, with no octopus, neither total changes.",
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
    says="""With a refuge (model 2), the octopus alone rests at the density
        $(r_2u_1 - d_1u_2 - q_2u_1E)K_2/(r_2u_1^2)$. Here $u_1$ and $u_2$ are its shares
        on the fishing ground and in the refuge, $r_2$ its growth rate, $K_2$ its
        carrying capacity, $q_2$ its catchability and $E$ the effort.""",
    found=r"""But $d_1$ is the thiof's death rate in the refuge, and not the octopus's.
        The same slip is in the octopus's index $\bar O_2$, and in conditions (a) and
        (b) for an equilibrium with both species. With the values of Fig. 2 the printed
        formula gives a density of <printed:.2f>, where the paper's own equations (2.6)
        settle at <right:.2f>.""",
    holds=same(third.but(alpha=0).rhs(0, with_d1), [0, 0]),
    fix="In the octopus's terms, read its own death rate, $d_2$, for $d_1$.",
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
    says=r"""With a refuge and constant rates of hiding (model 2), a rare thiof or
        octopus can invade a sea that the other fills if its index of invasion,
        $\bar I_1$ or $\bar I_2$, is positive.""",
    found="""Each printed index is the invader's growth per head divided by a positive
        number. We give the hidden octopus its own death rate, where our copy has the
        thiof's; that slip has its own card.""",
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
    says=r"""With a refuge and constant rates of hiding (model 2), there is an
        equilibrium with both thiof and octopus if (a) each can invade the other when
        rare, so that both indices of invasion, $\bar I_1$ and $\bar I_2$, are positive,
        or (b) neither can, so that both are negative.""",
    found=r"""We take it that each species could bear the effort alone, as the paper
        does in its next lines. The density of species $i$ is then a positive number
        times $\bar I_i/(\bar I_1 + \bar I_2)$, and so is positive if the indices share
        a sign. We give the hidden octopus its own death rate, where our copy has the
        thiof's; that slip has its own card.""",
    holds=same(second.rhs(*crossing), [0, 0]),
)

# %%
signs = paper[2].barred_indices()
chapter.claim(
    "reversal-2",
    title="The octopus wins in model 2",
    evidence="computation",
    where="Fig. 2",
    says="""With a refuge and the values of Fig. 2, each species could bear the effort
        alone, but only the octopus can invade the other when rare, and it wins.""",
    found="""A species can invade if its index of invasion is positive. The thiof's is
        <I1:.3f>, and the octopus's is <I2:.3f>. The one stable equilibrium has no
        thiof, and an octopus density of <n2:.1f>.""",
    holds=regime(paper[2]) == "01" and max(signs[:3]) < 0 < signs.I2,
    I1=signs.I1,
    I2=signs.I2,
    n2=paper[2].candidates()[2][1],
)


# %%
def agreement(fishery, start=(50, 20), horizon=300):
    """How far apart the paths are, the largest gap over epsilon, and its order in epsilon."""
    path = simulate(fishery, start, horizon, points=30_001, rtol=1e-12).y
    length = np.r_[0, np.hypot(*np.diff(path)).cumsum()]
    marks = [np.interp(np.linspace(0, length[-1], 100_000), length, x) for x in path]
    whole = simulate_totals(CompleteRefuge(fishery, 0.01), start, horizon, points=3001)
    distances, _ = KDTree(np.transpose(marks), balanced_tree=False).query(whole.y.T)
    gap = gaps(fishery, start, horizon)
    order = np.polyfit(np.log(EPSILONS), np.log(gap), 1)[0]
    return distances.max(), gap[2] / EPSILONS[2], order


# %%
apart, ratio, slope = agreement(paper[2])
chapter.claim(
    "agreement-2",
    title="Model 2 follows its aggregate",
    evidence="example",
    where="Fig. 3",
    says=r"""The four equations of model 2, for each species in and out of its refuge,
        can be replaced by two for the totals. The paths of both systems coincide in the
        phase plane when the ratio $\varepsilon$ of slow to fast rates is small.""",
    found=r"""From our start, 50 thiof and 20 octopus, the paths at $\varepsilon$ = 0.01
        are within <apart:.2g> of each other, in units of density. The largest gap at
        one moment is about <ratio:.3g> times $\varepsilon$: measured over four decades,
        it goes as $\varepsilon$ to the power <slope:.3f>.""",
    # 0.5 is a line's width on the plot.
    holds=apart < 0.5 and abs(slope - 1) <= 0.05,
    apart=float(f"{apart:.2g}"),
    ratio=float(f"{ratio:.3g}"),
    slope=round(slope, 3),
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
    says="""If both species move in and out of their refuges quickly, and the octopus
        hides sooner when thiof are about (model 3), their total densities obey the two
        equations (2.10).""",
    found="""Each species has an equation for the fishing ground and one for the refuge.
        Adding the two, with movement at rest, gives (2.10) term for term.""",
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
    says="""The equations of model 3 for the totals of thiof and octopus can be written
        with six coefficients: $A$ and $M$ for the growth of each, $B$ and $P$ for
        crowding within each, and $C$ and $N$ for the harm that each suffers from the
        other.""",
    found="""We add each species' equations for the fishing ground and the refuge, and
        read off the coefficients. All six agree with the printed formulas.""",
    holds=same(derived, printed),
)

# %%
when_rare = empty.diagonal()
chapter.claim(
    "growth-rates",
    title="Each species' rate of growth alone",
    evidence="proof",
    where="after eq. (2.11)",
    says="""In model 3, each species alone grows logistically: the thiof at the rate
        $A$, and the octopus at the rate $M$. These two coefficients of eq. (2.11)
        measure a species' growth, less its catch and its deaths in the refuge.""",
    found=r"""That is right for the thiof. But the octopus's equation divides $M$ by
        $\alpha_0 + m$, the sum of its rates of hiding and of coming out, as the paper's
        appendix has it. The paper uses only the sign of the rate, which is right.""",
    holds=same(when_rare, formula("A, M")),
    fix=r"The octopus alone grows at the rate $M/(\alpha_0 + m)$.",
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
    says="""In each of the three models the octopus wins from every start, if each
        species could bear the effort alone, a rare thiof cannot invade the octopus, and
        a rare octopus can invade the thiof.""",
    found="""All three are cases of eq. (2.11). At an equilibrium with both species,
        each density is the same multiple of that species' index of invasion, but for a
        positive factor. Here the indices differ in sign, so there is no such
        equilibrium, and no cycle around one. No loop passes through the equilibria on
        the axes, since one repels, one attracts, and the saddle is entered only along
        its axis. So every trajectory with some octopus, being bounded, ends at the
        octopus alone.""",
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
    says="""With an octopus that hides from the thiof and the values of Fig. 4, each
        species could bear the effort alone, but only the octopus can invade the other
        when rare, and it wins.""",
    found="""A species can invade if its index of invasion is positive. The thiof's is
        <I1:.3g>, and the octopus's is <I2:.3g>. The one stable equilibrium has no
        thiof, and an octopus density of <n2:.1f>.""",
    holds=regime(paper[3]) == "01" and max(signs[:3]) < 0 < signs.I2,
    I1=signs.I1,
    I2=signs.I2,
    n2=paper[3].candidates()[2][1],
)

# %%
apart, ratio, slope = agreement(paper[3])
chapter.claim(
    "agreement-3",
    title="Model 3 follows its aggregate",
    evidence="example",
    where="Fig. 5",
    says=r"""The four equations of model 3, for each species in and out of its refuge,
        can be replaced by two for the totals. The paths of both systems coincide in the
        phase plane when the ratio $\varepsilon$ of slow to fast rates is small.""",
    found=r"""From our start, 50 thiof and 20 octopus, the paths at $\varepsilon$ = 0.01
        are within <apart:.2g> of each other, in units of density. The largest gap at
        one moment is about <ratio:.3g> times $\varepsilon$: measured over four decades,
        it goes as $\varepsilon$ to the power <slope:.3f>.""",
    # 0.5 is a line's width on the plot.
    holds=apart < 0.5 and abs(slope - 1) <= 0.05,
    apart=float(f"{apart:.2g}"),
    ratio=float(f"{ratio:.3g}"),
    slope=round(slope, 3),
)

# %%
O1, O2, _, _ = sample.indices()
lasting = (O1 < 0) & (O2 < 0)
# With no stable equilibrium both species persist too, since each can invade.
kinds = regime(sample)
agree = (np.where(kinds == "", "11", kinds) == by_signs(sample))[lasting]
swing = oscillation(cycles["aggregated"])
chapter.claim(
    "four-outcomes-3",
    title="The four outcomes of model 3",
    evidence="sample",
    where="§2.3",
    says="""If the octopus hides from the thiof (model 3), and each species could bear
        the fishing effort alone, there are four outcomes: the thiof wins, the octopus
        wins, the start decides, or the two coexist.""",
    found="""Whether each species can invade the other when rare predicts the outcome in
        <right> of <tried> such random models. This list does not say that coexistence
        is steady. The appendix does, and that error is counted once, on its own card.
        In an example of ours both species persist, while the thiof's density cycles
        between <low:.2f> and <high:.2f>. The period is <period:.1f> in the two
        equations for the totals, and <complete:.1f> in the complete four.""",
    holds=agree.all() and np.isfinite(swing.period) and swing.low > 0,
    right=agree.sum(),
    tried=agree.size,
    low=round(swing.low, 2),
    high=round(swing.high, 2),
    period=round(swing.period, 1),
    complete=round(oscillation(cycles["complete"]).period, 1),
)
