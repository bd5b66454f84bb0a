# %%
import numpy as np
import sympy

from halieutics.analysis.symbolic import formula, symbol
from halieutics.models import GROUPER_AGES, VonBertalanffy

from lesson import edge_of_collapse, fold, fullest, paper

# %%
# Equation (4.3) in symbols, and the coefficients that it gives.
n2 = symbol("n2")
F = formula("1/(1 - alpha2*n2)")
G = formula("p2*(t21*alpha1*alpha3*C*alpha4*n2/(1 + C*alpha4*n2) + t22)")
cleared = sympy.cancel((1 - G / F) * formula("1 + C*alpha4*n2"))
a, b, c = (x.factor() for x in sympy.Poly(cleared, n2).all_coeffs())

# %%
ease, peak = np.arange(1, 5001) / 1000, fullest(paper)

# %%
box = np.meshgrid(np.arange(1, 11) / 10, np.arange(1, 26) / 100, np.arange(1, 15) / 100)
grid = paper.but(k1=box[0], t32=box[1], t43=box[2])


# %%
def by_lengths(first, last_age=50, even_lengths=False):  # first: 0 counts the young
    spread = VonBertalanffy(even_lengths=even_lengths)
    bounds = [*GROUPER_AGES[first:-1], last_age]
    return lambda model: spread.exploitation_rate(0.1, model.upper()[first:], bounds)


def counted(model):  # no lengths at all: natural deaths, as a share of all losses
    state = model.upper()
    deaths = 0.1 * state[1:].sum(0)
    return deaths / (deaths + (model.grow(*state)[1:] - state[1:]).sum(0))


readings = {
    "classes 2–4, even ages": by_lengths(1),
    "classes 2–4, even lengths": by_lengths(1, even_lengths=True),
    "all classes, even ages": by_lengths(0),
    "all classes, even lengths": by_lengths(0, even_lengths=True),
    "adults alone, even ages": by_lengths(2),
    "classes 2–4, lifespan 36": by_lengths(1, last_age=36),
    "losses counted directly": counted,
}
rate = readings["classes 2–4, even ages"]

# %%
limits = {share: fold(paper.but(p4=share), "p3") for share in (1, 0.5, 0.1)}

# %%
edge_p3, edge_p4 = edge_of_collapse(paper)
