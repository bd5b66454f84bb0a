# %%
import numpy as np
import sympy

from halieutics.analysis.symbolic import formula, symbol
from halieutics.models import GROUPER_READINGS

from lesson import paper

# %%
# Equation (4.3) in symbols, and the coefficients that it gives.
n2 = symbol("n2")
F = formula("1/(1 - alpha2*n2)")
G = formula("p2*(t21*alpha1*alpha3*C*alpha4*n2/(1 + C*alpha4*n2) + t22)")
cleared = sympy.cancel((1 - G / F) * formula("1 + C*alpha4*n2"))
a, b, c = (x.factor() for x in sympy.Poly(cleared, n2).all_coeffs())

# %%
# The least shares spared that the population can bear, and the reef with the most fish.
female_fold, male_fold = paper.fold("p3"), paper.fold("p4")
limits = {share: paper.but(p4=share).fold("p3") for share in (1, 0.5, 0.1)}
peak = paper.but(p4=paper.peak("p4"))

# %%
# Reefs all along the curve of folds.
edge_p4 = np.geomspace(male_fold + 1e-9, 1, 40)
on_edge = paper.but(p3=paper.but(p4=edge_p4).fold("p3"), p4=edge_p4)

# %%
# The paper does not give its grid, so we take steps of the last digit that it prints.
box = np.meshgrid(np.arange(1, 11) / 10, np.arange(1, 26) / 100, np.arange(1, 15) / 100)
grid = paper.but(k1=box[0], t32=box[1], t43=box[2])
rate = GROUPER_READINGS["classes 2–4, even ages"]
