# %%
import numpy as np

from halieutics.analysis import follow

from lesson import half

# %%
(fold,) = follow(
    lambda n: (half.but(k=n**3 / (n**2 - n + half.c)), (n, 1 / n - half.c / n**2)),
    np.geomspace(0.8, 7, 200),
).bifurcations
