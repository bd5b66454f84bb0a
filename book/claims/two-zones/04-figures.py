# %% [markdown]
# ### The figures

# %%
from lesson import chapter, deltas, kinds, points

# %%
chapter.claim(
    "case-3",
    title="A fishery approached directly",
    where="Fig. 3",
    says=r"""With the growth rate $r$ = 0.5, a capacity and a catchability of 1, the
        revenue $p$ = 0.21 and the cost $c$ = 0.2, the fishery of the aggregated model
        (4.3) is a stable node: the discriminant $\Delta$ of its eigenvalues is
        positive. The empty and unfished seas are saddles.""",
    found=r"""The fishery has a stock of <x:.3g> and an effort of <E:.3g>. Its
        eigenvalues are <rates:.3g>, and $\Delta$ = <delta:.3g>.""",
    holds=kinds[3] == ["saddle", "saddle", "stable node"] and deltas[3] > 0,
    evidence="computation",
    at=points[3][2].state,
    x=points[3][2].state[0],
    E=points[3][2].state[1],
    rates=points[3][2].eigenvalues,
    delta=deltas[3],
)

# %%
chapter.claim(
    "case-4",
    title="A fishery approached in swings",
    where="Fig. 4",
    says=r"""With the growth rate $r$ = 0.5, a capacity and a catchability of 1, the
        revenue $p$ = 0.4 and the cost $c$ = 0.2, the fishery of the aggregated model
        (4.3) is a stable focus: the discriminant $\Delta$ of its eigenvalues is
        negative. The empty and unfished seas are saddles.""",
    found=r"""The fishery has a stock of <x:.3g> and an effort of <E:.3g>. Its
        eigenvalues are <rates:.3g>, and $\Delta$ = <delta:.3g>.""",
    holds=kinds[4] == ["saddle", "saddle", "stable focus"] and deltas[4] < 0,
    evidence="computation",
    at=points[4][2].state,
    x=points[4][2].state[0],
    E=points[4][2].state[1],
    rates=points[4][2].eigenvalues,
    delta=deltas[4],
)

# %%
chapter.claim(
    "case-5",
    title="A fleet that leaves",
    where="Fig. 5",
    says="""With the growth rate $r$ = 0.5, a capacity and a catchability of 1, the
        revenue $p$ = 0.3 and the cost $c$ = 0.4, the unfished sea of the aggregated
        model (4.3) is a stable node. The empty sea is a saddle, and so is the third
        equilibrium, whose effort is negative.""",
    found=r"""All three are of those kinds. The third has a stock of <x:.3g> and an
        effort of <E:.3g>. Its eigenvalues are <rates:.3g>, and their discriminant
        $\Delta$ is <delta:.3g>.""",
    holds=kinds[5] == ["saddle", "stable node", "saddle"],
    evidence="computation",
    at=points[5][2].state,
    x=points[5][2].state[0],
    E=points[5][2].state[1],
    rates=points[5][2].eigenvalues,
    delta=deltas[5],
)
