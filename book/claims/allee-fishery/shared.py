# %%
import numpy as np

from halieutics.analysis import follow

from lesson import fixed, half, loop_costs

# %%
(fold,) = follow(
    lambda n: (half.but(k=n**3 / (n**2 - n + half.c)), (n, 1 / n - half.c / n**2)),
    np.geomspace(0.8, 7, 200),
).bifurcations

# %%
Ts = np.r_[2030:2050:5, 2050:2100:25, 2100:9900:100] / 10_000  # 0.203 to 0.98
loops = loop_costs(fixed, Ts)
