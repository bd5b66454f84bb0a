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
    sample,
    third,
    threshold,
    timid,
    trace_terms,
    y,
)
from shared import cycles


# %%
def either_side(number, index):
    return regime(paper[number].but(E=edges[number][index] + np.array([-1e-6, 1e-6])))


chapter.result(
    "effort-thresholds",
    title="The efforts at which the outcome changes",
    evidence="computation",
    says="In the paper's examples, the outcome changes at the efforts where an index is zero.",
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
    says="""Where the start decides between thiof and octopus, the curve that runs into the
        saddle divides the starts that each wins.""",
    found="""At our effort of 0.5 we simulated <starts> starts in each of models 1 and 3. The
        curve predicts the winner for <one:.1%> of them in model 1, and <three:.1%> in model 3.""",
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
    says="""In model 1 with the strong competition of Fig. 1, going back to an effort that the
        thiof once bore need not bring it back.""",
    found="""At efforts of 0.5, 0.9, 0.5 and 0.1 in turn, with a few strays let in each time, the
        winners are <story>.""",
    holds=winners == ["thiof", "octopus", "octopus", "thiof"],
    winners=winners,
    story=", then ".join(f"the {name}" for name in winners),
)


# %%
def returns(fishery, strays=0.01):
    """Whether a few thiof take back the sea that the paper's effort has left."""
    left = fishery.but(E=one.E).candidates()[2][1]
    thiof, octopus = simulate(fishery, (strays, left), 600, 2).end
    return thiof > octopus


lowered = np.arange(0, 0.71, 0.05)
restored = np.array([returns(one.but(E=effort)) for effort in lowered])
chapter.result(
    "way-back",
    title="How far effort must fall for the thiof to return",
    evidence="sample",
    says="""Once the octopus has won in Fig. 1, a few thiof return only at an effort low enough
        for them to invade. In Figs. 2 and 4 no effort is low enough.""",
    found="""We lowered the effort of Fig. 1 to each of <tried> values from 0 to 0.7, and let in a
        thiof density of 0.01. It returns at just those below <back:.3f>, although a common thiof
        bears up to <lost:.3f>. At 0.25, for example, it recovers to <level:.1f>. A little above
        <back:.3f> the separatrix is close by, and a density of 1 can cross it. In Figs. 2 and 4
        the strays die out even with no fishing.""",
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
    says="""In all three models, while both species can last alone, more effort favours the
        invasion of the one that could bear the higher effort alone. Without a refuge, that is
        the one with the smaller $q_i/r_i$. With a refuge it need not be.""",
    found="""Effort sets the signs of both indices of invasion only through $A/M$, whose slope
        has the sign of $E_1 - E_2$, where $E_i$ is the effort at which species $i$ fails alone.
        In Fig. 2 with our $q_1$ = 0.35, $q_i/r_i$ is <thiof:.3f> for the thiof and <octopus:.3f>
        for the octopus. Yet the thiof fails first, at <first:.2f> against <second:.2f>, and the
        octopus takes over above <takeover:.3f>. With no deaths in the refuge it never does.""",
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
    run.end for run in history(rivals, (0.5, 0.9, 0.5), 400, 1)
)
afraid = paper[3].but(a12=0.6, a21=1.2, E=0.5)
chapter.result(
    "two-routes",
    title="Two routes from thiof to octopus",
    evidence="proof",
    says=r"""In models 1 and 2 the start can decide the winner only if the coefficients of
        competition have $a_{12}a_{21} > 1$, and both species can invade only if
        $a_{12}a_{21} < 1$. In model 3, add $\alpha d_2K_2/(r_2m)$ to $a_{21}$.""",
    found="""While the thiof can last alone, a sum of the two indices of invasion with positive
        weights has the sign of $1 - a_{12}a_{21}$, with that addition in model 3. If the indices
        share a sign, it is this one. For example, Fig. 1 with our $a_{12}$ = 0.6
        and $a_{21}$ = 1.2 passes reversibly through coexistence, at efforts from <enters:.4f>
        to <leaves:.4f>. In Fig. 4 with the same two values and $E$ = 0.5, <afraid>.""",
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
    says="""In model 3 the octopus's fear of the thiof adds a positive term to the trace at the
        equilibrium with both species, which can then lose its stability to a cycle.""",
    found=r"""Take Fig. 4 with our $a_{12}$ = 0.6, $a_{21}$ = 1.2, $\alpha$ = 5, $d_2$ = 0.001 and
        $E$ = 0.1, and change one value at a time. The equilibrium is unstable for a fear
        $\alpha$ from <first:.3f> to <last:.2f>, for a death rate $d_2$ below <deaths:.4f>, and
        for an effort from <least:.3f> to <most:.3f>. The two Hopf points in $\alpha$
        are <kinds>.""",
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
swings = [
    oscillation(simulate(sea, (50, 800), time, 6000))
    for sea, time in ((assumed, 5000), (fearful, 30_000))
]
chapter.result(
    "cycle-from-fishing",
    title="A cycle where the thiof would win unfished",
    evidence="example",
    says="""Fishing can bring model 3 to a cycle in a sea that meets the paper's assumption, that
        without fishing the thiof wins from every start.""",
    found=r"""Take Fig. 4 with our $a_{12}$ = 0.6 and $d_2$ = 0.001. With $a_{21}$ = 1.4,
        $\alpha$ = 5 and $E$ = 0.13 it meets the assumption, and cycles with period <period:.0f>.
        So it does with $a_{21}$ = 1.2, $\alpha$ = 22 and $E$ = 0.14, with period near <slow:.0f>.
        Both are very long for an animal that lives a year. The lesson's first example, with
        $a_{21}$ = 1.2 and $\alpha$ = 5, does not meet the assumption: unfished, thiof and octopus
        coexist at <shared:.0f>.""",
    holds=all(regime(sea.but(E=0)) == "10" for sea in (assumed, fearful))
    and all(np.isfinite(swing.period) for swing in swings)
    and regime(timid.but(E=0)) == "11",
    period=round(swings[0].period),
    slow=round(swings[1].period, -1),
    shared=timid.but(E=0).candidates()[3],
)


# %%
def census(many):
    obey = (many.a12 * many.K2 < many.K1) & (many.a21 * many.K1 > many.K2)
    O1, O2, I1, I2 = many.indices()
    invade = obey & (np.min([-O1, -O2, I1, I2], axis=0) > 0)
    return obey.sum(), invade.sum(), (invade & (trace_terms(many)[-1] > 0)).sum()


counts = census(sample), census(sample.but(d2=sample.d2 / 100))
(obey, both, near), (_, invade, cycle) = counts
chapter.result(
    "cycles-are-rare",
    title="Cycles are rare",
    evidence="sample",
    says="""Among our random versions of model 3, fewer than one in ten of those in which both
        species can invade have an unstable equilibrium, and so a cycle.""",
    found="""We scaled each value of Fig. 4 at random, by up to ten times either way. Of <obey>
        models that obey (2.2), only <both> let both species invade, and <near> of those cycle. With
        the octopus's death rate in the refuge a hundred times smaller, <invade> let both invade,
        and <cycle> of those cycle.""",
    holds=all(cycling < 0.1 * invading for _, invading, cycling in counts),
    obey=obey,
    both=both,
    near=near or "none",
    invade=invade,
    cycle=cycle,
)
