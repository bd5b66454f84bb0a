"""The range of lasting swings, at one value and along a branch, against known answers."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from textbook import DELAYED, LOGISTIC, RINGS, Rosenzweig, Saturating

from halieutics import display as draw
from halieutics.analysis import continuation, cycles, equilibria, oscillation, simulate, swings
from halieutics.models import AlleeFishery

pytestmark = pytest.mark.filterwarnings("error")


def two_years(r):
    """The logistic map's cycle of two years."""
    return (r + 1 + np.multiply.outer([-1, 1], np.sqrt((r - 3) * (r + 1)))) / (2 * r)


def test_only_a_population_that_lasts_without_resting_has_swings():
    r = np.array([0.5, 2.5, 2.9999, 3.2, 3.4, 4.5, 3.2])
    starts = np.r_[0.5, 1 - 1 / r[1:-1], np.nan]
    sketch = type(LOGISTIC)
    found = [swings(sketch(r=x), [start]) for x, start in zip(r, starts, strict=True)]
    ends = np.array([[x.low[0], x.high[0]] for x in found]).T
    assert np.isfinite(ends[0]).tolist() == [False, False, False, True, True, False, False]
    assert ends[:, 3:5] == approx(two_years(r[3:5]))


def test_the_range_of_a_quantity_is_not_that_of_its_parts():
    # The cycle is a circle of radius 1/2 about (3, 3), which takes π to go round.
    found = swings(RINGS, (3, 3), of=lambda x, y: [x + y])
    assert (*found.low, *found.high) == approx((6 - 0.5**0.5, 6 + 0.5**0.5), 1e-5)
    assert (np.hypot(*found.state - 3), found.period) == approx((0.5, np.pi), 1e-5)


def test_an_array_of_flows_has_swings_only_past_the_hopf_point():
    K = np.array([[2.5, 4.0]])
    found = swings(Rosenzweig(K=K), (1, 2 * (1 - 1 / K)))
    assert np.isfinite(found.high).tolist() == 2 * [[[False, True]]]


def test_a_run_that_creeps_from_a_weak_focus_is_followed_to_its_cycle():
    fishery = AlleeFishery(r=1, k=1, T=0.4, c=0.57)
    period = oscillation(simulate(fishery, (1, 0.02), 20_000, 100_000)).period
    assert swings(fishery, equilibria(fishery)[-1].state).period == approx(period, 1e-3)


def test_booms_and_busts_are_swings_unless_they_fade():
    fishery = Saturating(r=0.5, K=100, q=1, p=0.4, c=0.1, h=3)
    found = swings(fishery, (50, 10))
    run = simulate(fishery, (50, 10), 10 * found.period, None)
    assert (found.high[1], found.period) == approx(oscillation(run, 1)[1:], 3e-3)
    assert np.isnan(swings(fishery.but(h=1e-9, K=30), (15, 1)).period)


def test_a_cycle_shrinks_into_its_flip():
    (found,) = cycles(continuation(LOGISTIC, "r", (2, 3.4), [0.6]), "r")
    assert found.values[[0, -1]] == approx([3, 3.4]) and found.lost == []
    assert [found.low[0, 1:], found.high[0, 1:]] == approx(two_years(found.values[1:]), 1e-3)


def test_a_cycle_is_followed_past_the_hopf_point_to_its_fold():
    # Its radius solves μ + ρ² − ρ⁴ = 0, which has no root below μ = −1/4.
    branch = continuation(RINGS.but(a=1.0, b=1.0, mu=-0.5), "mu", (-0.5, 0.5), (3, 3))
    _, ax = draw.panels()
    draw.branch_diagram(ax, branch, "mu")
    lines = {line.get_label(): line.get_xydata().T for line in ax.lines}
    assert lines["swings are lost"][0] == approx(-0.25, abs=1e-4)
    mu = np.linspace(-0.24, 0.5, 200)
    drawn = np.interp(mu, *lines["_highest of the swings"])
    assert drawn == approx(3 + np.sqrt(0.5 + np.sqrt(0.25 + mu)), abs=0.02)


def test_a_brief_cycle_is_found_beside_its_hopf_point():
    fishery = AlleeFishery(r=1, k=1, T=0.4, c=0.6)
    (found,) = cycles(continuation(fishery, "c", (0.3, 0.9), (0.7, 0.2)), "c")
    (lost,) = found.lost

    def least_stock(c):
        rhs = fishery.but(c=c).rhs
        run = solve_ivp(
            lambda _, y: rhs(*y), (0, 6000), found.state[:, 3], "LSODA", rtol=1e-10, atol=1e-12
        )
        return run.y[0].min()

    assert least_stock(lost + 1e-5) > 0.4 > least_stock(lost - 1e-5)


def test_a_cycle_that_lingers_by_two_saddles_is_followed_to_their_loop():
    fishery = AlleeFishery(r=0.1, k=1, T=0.4, c=0.7)
    (found,) = cycles(continuation(fishery, "c", (0.6, 0.7), (0.8, 0.02)), "c")
    assert found.lost == approx([fishery.loop_cost()], abs=2e-5)
    assert (np.diff(found.period[:-1]) < 0).all()
    one = swings(near := fishery.but(c=0.63453), (0.61, 0.02))
    assert one.period == approx(oscillation(simulate(near, one.state, 3000, None)).period, 1e-3)


def test_a_branch_that_is_stable_to_its_end_has_no_dashes_and_no_swings():
    _, ax = draw.panels()
    draw.branch_diagram(ax, continuation(Rosenzweig(), "K", (0.5, 2.5), (1, 1)), "K")
    assert ax.get_legend_handles_labels()[1] == ["stable", "crossing"]


def test_a_maps_swings_are_lost_where_a_plain_loop_turns_negative():
    def lasts(r, x=0.5, y=0.55):
        for _ in range(20_000):
            x, y = r * x * (1 - y), x
            if x < 0:
                return False
        return True

    (found,) = cycles(continuation(DELAYED, "r", (1.5, 2.4), (0.3, 0.3)), "r")
    (lost,) = found.lost
    assert found.values[0] == approx(2) and lasts(lost - 1e-3) and not lasts(lost + 1e-3)
