# %%
import numpy as np
import sympy

from halieutics.analysis import is_stable
from halieutics.analysis.symbolic import symbol, symbolic
from halieutics.models import GROUPER_READINGS, Grouper

from lesson import paper

# %%
# The model in symbols, under this paper's names.
letters_of_2006 = {"t32": symbol("t23"), "t43": symbol("t34"), "t11": symbol("s1")}
general = symbolic(Grouper, **letters_of_2006).but(cutoff=False)
ones = dict.fromkeys(["p1", "p2", "p3", "p4", "k3", "k4"], 1)
unfished = general.but(f=2, T=1000, t11=0, mortality=sympy.Rational(1, 10), **ones)

# %%
# The least shares spared that the population can bear, and the one that gives most fish.
female_fold, male_fold = paper.fold("p3"), paper.fold("p4")
peak = paper.peak("p4")
at_peak = paper.but(p4=peak).upper()

# %%
# The paper does not give its grid, so we take steps of the last digit that it prints.
steps = np.arange(1, 11) / 10, np.arange(1, 26) / 100, np.arange(1, 15) / 100
staying, maturing, turning = np.meshgrid(*steps, indexing="ij")
grid = paper.but(k1=staying, t32=maturing, t43=turning)
stable = is_stable(grid, grid.upper())


# %%
def search(reading, allowed=stable):
    """The largest E on the grid, and the points at which it is reached."""
    rates = np.where(allowed, reading(grid), -np.inf)
    return np.nanmax(rates), rates > np.nanmax(rates) - 1e-9


rate = GROUPER_READINGS["classes 2–4, even ages"]
