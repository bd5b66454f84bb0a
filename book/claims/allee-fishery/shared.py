# %%
import numpy as np
from scipy.optimize import brentq

from halieutics.analysis import follow

from lesson import fixed, half

# %%
(fold,) = follow(
    lambda n: (half.but(k=n**3 / (n**2 - n + half.c)), (n, 1 / n - half.c / n**2)),
    np.geomspace(0.8, 7, 200),
).bifurcations


# %%
def dip_cost(threshold):
    model = fixed.but(T=threshold)
    return model.break_even(model.turning_stocks()[1])


free = brentq(dip_cost, 0.1, 0.2, xtol=1e-14)  # the threshold whose dip is at zero cost
