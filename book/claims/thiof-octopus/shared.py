# %%
import numpy as np

from halieutics.analysis import simulate, simulate_totals
from halieutics.models import CompleteRefuge

from lesson import paper, timid


# %%
def scattered(fishery, size=20_000):
    """Random models: each parameter is up to ten times smaller or larger."""
    random = np.random.RandomState(2016)
    values = fishery.values().items()
    return fishery.but(**{n: x * 10 ** random.uniform(-1, 1, size) for n, x in values})


def by_signs(fishery):
    """The regime that the indices of invasion predict, if each species can last alone."""
    _, _, I1, I2 = fishery.indices()
    return np.where(
        I1 > 0, np.where(I2 > 0, "11", "10"), np.where(I2 > 0, "01", "01 10")
    )


sample = scattered(paper[3])
cycles = {
    "aggregated": simulate(timid, (50, 800), 3000, 12_000),
    "complete": simulate_totals(
        CompleteRefuge(timid, 0.01), (50, 800), 3000, 12_000, rtol=1e-9
    ),
}
