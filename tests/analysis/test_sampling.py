"""Lines between sampled points stay on the curve, however it bends."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from halieutics.analysis import sampled, simulate
from halieutics.models import ZONES_FIGURES, Logistic


@pytest.mark.parametrize(("p", "c", "horizon"), [(0.4, 0.2, 8000), (21, 10, 30), (0.4, 0.2, 1e9)])
def test_a_run_is_true_between_its_points(p, c, horizon):
    fishery = ZONES_FIGURES[4].but(p=p, c=c)
    t, y = simulate(fishery, (1.2, 0.3), horizon, None)
    fine = np.linspace(0, min(horizon, 200), 20_000)
    options = {"t_eval": fine, "rtol": 1e-10, "atol": 1e-30}
    exact = solve_ivp(lambda _, y: fishery.rhs(*y), (0, fine[-1]), y[:, 0], "DOP853", **options)
    for drawn, true in zip(y, exact.y, strict=True):
        assert abs(np.interp(fine, t, drawn) - true).max() < 0.006 * np.ptp(true)
    assert t[-1] == horizon and len(t) < 5000


def test_its_times_do_not_depend_on_the_solvers_steps():
    one, other = (simulate(ZONES_FIGURES[4], (1.2, 0.3), 800, None, x).t for x in (1e-9, 1e-11))
    assert one.tolist() == other.tolist()


def test_a_short_closure_in_a_long_run_is_drawn():
    changes = {5000: {"E": 0}, 5002: {"E": 0.5}}
    t, (n,) = simulate(Logistic(r=1, k=1, E=0.5), [0.5], 1e5, None, schedule=changes)
    assert (t[n.argmax()], n.max()) == approx((5002, 1 / (1 + np.exp(-2))))


def test_a_curve_is_followed_to_its_edge():
    with np.errstate(invalid="ignore"):
        x, (upper, lower) = sampled(lambda x: [np.sqrt(x - 0.3), -np.sqrt(x - 0.3)], [0, 1])
    assert x[np.isfinite(upper)][0] == approx(0.3, 1e-12)
    assert np.nanmax(lower) == approx(0, abs=1e-6)
