# %% [markdown]
# ### Our own results

# %%
import numpy as np

from halieutics.analysis import (
    basins,
    criticality,
    oscillation,
    quick_outcome,
    regime,
    separatrix,
    simulate,
)
from halieutics.analysis.symbolic import formula, linearised, same, symbol

from lesson import (
    assumed,
    chapter,
    coexistence,
    divided,
    edges,
    history,
    letters,
    n1,
    n2,
    one,
    paper,
    third,
    threshold,
    timid,
    y,
)
from shared import cycles, sample


# %%
def either_side(number, index):
    return regime(paper[number].but(E=edges[number][index] + np.array([-1e-6, 1e-6])))


chapter.result(
    "effort-thresholds",
    title="The efforts at which the outcome changes",
    evidence="computation",
    says="""In the paper's three examples, Figs. 1, 2 and 4, the outcome changes at the
        efforts at which a species gains or loses the power to invade the other, or to
        last alone.""",
    found="""The octopus wins from every start above an effort of <one:.3f> in model 1, <two:.3f>
        in model 2 and <three:.3f> in model 3, until it is fished out too. In model 1 the thiof
        wins from every start below <back:.3f>.""",
    holds=all(either_side(i, "I2").tolist() == ["01 10", "01"] for i in paper)
    and all(either_side(i, "O2").tolist() == ["01", "00"] for i in paper)
    and either_side(1, "I1").tolist() == ["10", "01 10"],
    one=edges[1]["I2"],
    two=edges[2]["I2"],
    three=edges[3]["I2"],
    back=edges[1]["I1"],
)

# %%
grid = np.meshgrid(np.linspace(1, 119, 60), np.linspace(3, 177, 30))
sides = []
for sea in (one.but(E=0.5), divided):
    border = separatrix(sea, sea.steady_states()[3], (120, 180))
    left_of = grid[0] < np.interp(grid[1], *border[::-1, border[1].argsort()])
    winner = basins(sea, grid, 500)  # 1 is the thiof, and 2 the octopus
    sides.append((winner == np.where(left_of, 2, 1)).mean())
chapter.result(
    "separatrix",
    title="The border between the two winners",
    evidence="sample",
    says="""Where the start decides between thiof and octopus, the curve of starts that
        run into the saddle, the separatrix, divides those that each species wins.""",
    found="""We gave Fig. 1 (model 1) and Fig. 4 (model 3) an effort of 0.5, and
        simulated <starts> starts in each. The curve predicts the winner for <one:.1%>
        of them in model 1, and <three:.1%> in model 3.""",
    holds=min(sides) > 0.999,
    starts=grid[0].size,
    shares=sides,
    one=sides[0],
    three=sides[1],
)

# %%
runs = history(one, (0.5, 0.9, 0.5, 0.1), duration=400, strays=1)
winners = [["thiof", "octopus"][run.end.argmax()] for run in runs]
chapter.result(
    "no-way-back",
    title="Less effort may not bring the thiof back",
    evidence="example",
    says="""With no refuge and the strong competition of Fig. 1, going back to an effort
        that the thiof once bore need not bring it back.""",
    found="""We ran efforts of 0.5, 0.9, 0.5 and 0.1 in turn, and at each change topped
        a lost species up to a density of 1. The winners are <story>.""",
    holds=winners == ["thiof", "octopus", "octopus", "thiof"],
    winners=winners,
    story=", then ".join(f"the {name}" for name in winners),
)


# %%
def returns(fishery, strays=0.01):
    """Whether a few thiof take back the sea that the paper's effort has left."""
    left = fishery.but(E=one.E).candidates()[2][1]
    thiof, octopus = simulate(fishery, (strays, left), 600).end
    return thiof > octopus


lowered = np.arange(0, 0.71, 0.05)
restored = np.array([returns(one.but(E=effort)) for effort in lowered])
chapter.result(
    "way-back",
    title="How far effort must fall for the thiof to return",
    evidence="sample",
    says="""Once the octopus has won in Fig. 1, a few thiof return only at an effort low enough
        for them to invade. In Figs. 2 and 4 no effort is low enough.""",
    found="""We lowered the effort of Fig. 1 to each of <tried> values from 0 to 0.7,
        and let in a thiof density of 0.01. It returns at just those below <back:.3f>,
        although a common thiof bears up to <lost:.3f>. At an effort of 0.25, for
        example, it recovers to a density of <level:.1f>. A little above <back:.3f> a
        larger release can succeed: a density of 1 does at 0.3. In Figs. 2 and 4 the
        strays die out even with no fishing.""",
    holds=(restored == (lowered < edges[1]["I1"])).all()
    and returns(one.but(E=0.3), strays=1)
    and not any(returns(paper[number].but(E=0)) for number in (2, 3)),
    tried=lowered.size,
    back=edges[1]["I1"],
    lost=edges[1]["I2"],
    level=one.but(E=0.25).candidates()[1][0],
)

# %%
A, B, C, M, N, P = third.coefficients()
E1, E2 = threshold(third, "O1"), threshold(third, "O2")
weight = third.q1 * third.nu1 * third.q2 * third.m / M**2
spared = paper[2].but(q1=0.35)
harmless = spared.but(d1=0, d2=0)  # here the octopus is fished out before it can invade
takeover = threshold(spared, "I2")
chapter.result(
    "who-gains",
    title="Which species fishing favours",
    evidence="proof",
    says="""In all three models, while both species can last alone, more effort favours
        the invasion of the one that could bear the higher effort alone. Without a
        refuge, that is the one with the smaller ratio of catchability to growth rate.
        With a refuge it need not be.""",
    found="""Effort decides who can invade only through the ratio of the thiof's net
        rate of growth to the octopus's. That ratio falls with effort just when the
        thiof, alone, would be fished out first. Lower the thiof's catchability in
        Fig. 2 to 0.35: catchability over growth rate is then <thiof:.3f> for the thiof
        and <octopus:.3f> for the octopus. Yet the thiof alone fails first, at an effort
        of <first:.2f> against <second:.2f>, and the octopus takes over above
        <takeover:.3f>. With no deaths in the refuge it never does.""",
    holds=same((A / M).diff(third.E), weight * (E1 - E2))
    and not any(x.has(third.E) for x in (B, C, N, P))
    and spared.q1 / spared.r1 < spared.q2 / spared.r2
    and regime(spared.but(E=takeover + np.array([-1e-6, 1e-6]))).tolist()
    == ["01 10", "01"]
    and threshold(harmless, "O2") < threshold(harmless, "I2"),
    thiof=spared.q1 / spared.r1,
    octopus=spared.q2 / spared.r2,
    first=threshold(spared, "O1"),
    second=threshold(spared, "O2"),
    takeover=takeover,
)

# %%
A, B, C, M, N, P = third.coefficients()
_, _, I1, I2 = third.indices()
product = formula("a12*(a21 + alpha*d2*K2/(r2*m))")
rivals = one.but(a12=0.6, a21=1.2)
band = {index: threshold(rivals, index) for index in ("I1", "I2")}
passage = regime(rivals.but(E=np.add.outer([band["I2"], band["I1"]], [-1e-6, 1e-6])))
first_visit, _, second_visit = (
    run.end for run in history(rivals, (0.5, 0.9, 0.5), duration=400, strays=1)
)
afraid = paper[3].but(a12=0.6, a21=1.2, E=0.5)
chapter.result(
    "two-routes",
    title="Two routes from thiof to octopus",
    evidence="proof",
    says=r"""Let $a_{12}$ be the octopus's effect on the thiof, and $a_{21}$ the thiof's
        on the octopus. In models 1 and 2 the start can decide the winner only if
        $a_{12}a_{21} > 1$, and each species can invade the other only if
        $a_{12}a_{21} < 1$. In model 3 the thiof also frightens the octopus into a
        refuge where it starves, which adds $\alpha d_2K_2/(r_2m)$ to $a_{21}$. Here
        $\alpha$ is the octopus's fear, $d_2$ its death rate in hiding, $m$ its rate of
        coming out, $r_2$ its growth rate and $K_2$ its capacity.""",
    found="""While the thiof can last alone, a sum of the two indices of invasion with
        positive weights has the sign of $1 - a_{12}a_{21}$, with that addition in model
        3. If the indices share a sign, it is this one. For example, Fig. 1 with our
        $a_{12}$ = 0.6 and $a_{21}$ = 1.2 passes reversibly through coexistence, at
        efforts from <enters:.4f> to <leaves:.4f>. In Fig. 4 with the same two values
        and an effort of 0.5, <afraid>.""",
    holds=same(B * I1 + C * I2, A * P * B * (1 - product))
    and passage.tolist() == [["10", "11"], ["11", "01"]]
    and np.allclose(first_visit, second_visit, atol=0.5)
    and regime(afraid) == "01 10"
    and regime(afraid.but(alpha=0)) != "01 10",
    afraid=quick_outcome(afraid),
    enters=band["I2"],
    leaves=band["I1"],
)

# %%
there = {symbol("A"): formula("B*n1 + C*y"), symbol("M"): formula("N*n1 + P*y")}
J = linearised(letters).subs(there | {n2: y * letters.H(n1)})
ours = formula("-B*n1 - P*y/H + C*alpha*nu1*n1*y/H", H=letters.H(n1))
spans = {"alpha": 25, "d2": 0.005, "E": 0.16}
branches = {name: coexistence(timid, name, end) for name, end in spans.items()}
hopf = {
    name: [p.model.value(name) for p in along.bifurcations if p.kind == "Hopf"]
    for name, along in branches.items()
}
chapter.result(
    "hopf-points",
    title="Where the cycle begins and ends",
    evidence="example",
    says=r"""In model 3 the octopus's fear of the thiof, $\alpha$, adds a positive term
        to the trace of the Jacobian at the equilibrium with both species, which can
        then lose its stability to a cycle.""",
    found="""Give Fig. 4 our weak competition ($a_{12}$ = 0.6, $a_{21}$ = 1.2), a fear
        of 5, a death rate of hidden octopus of 0.001 and an effort of 0.1, and change
        one value at a time. The equilibrium is unstable for a fear from <first:.3f> to
        <last:.2f>, for a death rate below <deaths:.4f>, and for an effort from
        <least:.3f> to <most:.3f>. The two Hopf points that bound the fear are
        <kinds>.""",
    holds=same(J.trace(), ours)
    and [len(points) for points in hopf.values()] == [2, 1, 2]
    and all(np.isfinite(oscillation(run).period) for run in cycles.values()),
    first=hopf["alpha"][0],
    last=hopf["alpha"][-1],
    deaths=hopf["d2"][0],
    least=hopf["E"][0],
    most=hopf["E"][-1],
    kinds=" and ".join(dict.fromkeys(map(criticality, branches["alpha"].bifurcations))),
)

# %%
fearful = timid.but(alpha=22, E=0.14)
turns = [
    oscillation(simulate(sea, (50, 800), time, points=6000))
    for sea, time in ((assumed, 5000), (fearful, 30_000))
]
chapter.result(
    "cycle-from-fishing",
    title="A cycle where the thiof would win unfished",
    evidence="example",
    says="""If the octopus hides from the thiof (model 3), fishing can bring on a cycle
        in a sea that meets the paper's assumption, that without fishing the thiof wins
        from every start.""",
    found=r"""In Fig. 4, lower the octopus's effect on the thiof to $a_{12}$ = 0.6, and
        its death rate in hiding to 0.001. With the thiof's effect $a_{21}$ = 1.4 and
        the octopus's fear $\alpha$ = 5 the sea meets the assumption, and at an effort
        of 0.13 it cycles with period <period:.0f>. So it does with $a_{21}$ = 1.2,
        $\alpha$ = 22 and an effort of 0.14, with period near <slow:.0f>. If the unit of
        time is a year, both are very long for an animal that lives for one. The
        lesson's first example, with $a_{21}$ = 1.2 and $\alpha$ = 5, does not meet the
        assumption: unfished, thiof and octopus coexist at the densities
        <shared:.0f>.""",
    holds=all(regime(sea.but(E=0)) == "10" for sea in (assumed, fearful))
    and all(np.isfinite(swing.period) for swing in turns)
    and regime(timid.but(E=0)) == "11",
    period=round(turns[0].period),
    slow=round(turns[1].period, -1),
    shared=timid.but(E=0).candidates()[3],
)


# %%
def census(many):
    obey = (many.a12 * many.K2 < many.K1) & (many.a21 * many.K1 > many.K2)
    O1, O2, I1, I2 = many.indices()
    invade = obey & (np.min([-O1, -O2, I1, I2], axis=0) > 0)
    return obey.sum(), invade.sum(), (obey & many.cycles()).sum()


counts = census(sample), census(sample.but(d2=sample.d2 / 100))
(obey, both, near), (_, invade, cycle) = counts
chapter.result(
    "cycles-are-rare",
    title="Cycles are rare in a sample around Fig. 4",
    evidence="sample",
    says="""Among our random versions of model 3, fewer than one in ten of those in
        which each species can invade the other have an unstable equilibrium, and so a
        cycle.""",
    found="""We scaled each value of Fig. 4 at random, by up to ten times either way. Of
        <obey> models that obey the paper's condition (2.2) for a stronger thiof, only
        <both> let both species invade, and <near> of those cycle. With the octopus's
        death rate in the refuge a hundred times smaller, <invade> let both invade, and
        <cycle> of those cycle.""",
    holds=all(cycling < 0.1 * invading for _, invading, cycling in counts),
    obey=obey,
    both=both,
    near=near or "none",
    invade=invade,
    cycle=cycle,
)
