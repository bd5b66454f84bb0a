# %%
from halieutics.analysis import simulate, simulate_totals
from halieutics.models import CompleteRefuge

from lesson import timid

# %%
cycles = {
    "aggregated": simulate(timid, (50, 800), 3000, 12_000),
    "complete": simulate_totals(
        CompleteRefuge(timid, 0.01), (50, 800), 3000, 12_000, rtol=1e-9
    ),
}
