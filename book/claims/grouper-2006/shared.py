# %%
import numpy as np
import sympy

from halieutics.analysis import is_stable
from halieutics.analysis.symbolic import symbol, symbolic
from halieutics.models import GROUPER_AGES, Grouper, VonBertalanffy

from lesson import best_p4, paper

# %%
# The model in symbols, under this paper's names.
general = symbolic(Grouper, t32=symbol("t23"), t43=symbol("t34"), t11=symbol("s1")).but(
    cutoff=False
)
ones = dict.fromkeys(["p1", "p2", "p3", "p4", "k3", "k4"], 1)
unfished = general.but(f=2, T=1000, t11=0, mortality=sympy.Rational(1, 10), **ones)

# %%
peak = best_p4(paper, sum)
at_peak = paper.but(p4=peak).upper()

# %%
# The paper does not give its grid, so we take steps of the last digit that it prints.
steps = np.arange(1, 11) / 10, np.arange(1, 26) / 100, np.arange(1, 15) / 100
staying, maturing, turning = np.meshgrid(*steps, indexing="ij")
grid = paper.but(k1=staying, t32=maturing, t43=turning)
stable = is_stable(grid, grid.upper())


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


def search(reading, allowed=stable):
    """The largest E on the grid, and the points at which it is reached."""
    rates = np.where(allowed, reading(grid), -np.inf)
    return rates.max(), rates > rates.max() - 1e-9


rate = readings["classes 2–4, even ages"]
