"""Equations that are hard on a solver get the right answer, or words that name the cause."""

import math

import numpy as np
import pytest
import textbook
from pytest import approx
from scipy.integrate import solve_ivp
from textbook import DYING, MONTH, THRESHOLD, model

from halieutics import display as draw
from halieutics.analysis import (
    Discontinuity,
    NegativeState,
    SolverError,
    SolverWarning,
    Unbounded,
    attractors,
    basins,
    endpoints,
    integration,
    simulate,
    simulate_while_possible,
    trajectories,
)
from halieutics.models import AlleeFishery, Flow, Logistic, Map, ParameterError

pytestmark = pytest.mark.filterwarnings("error")
#: At rest at 0.2 and 0.8. From below 0.2 it is gone at t = ln((4 − 5u)/(4 − 20u))/0.6.
QUOTA = model(Flow, "u", lambda m, u: (u * (1 - u) - 0.16,))
RUNAWAY = model(Flow, "u", lambda m, u: (u * (u - 1),))
ONE_OR_MANY = pytest.mark.parametrize("ones", [1, np.ones(2)])


@pytest.fixture(autouse=True)
def no_stall(monkeypatch):
    monkeypatch.setattr(trajectories, "MOST_EVALUATIONS", 100_000)


def lines(ax, label):
    return [line.get_xydata().T for line in ax.lines if line.get_label() == label]


@ONE_OR_MANY
def test_a_stock_dies_out_through_rounding(ones):
    def exactly(_, y):
        u, v = y
        return 3 * u * (1 - u) - u * v + 0.9 * np.expm1(-5 * u), v * (3 * u - 1)

    t, y = simulate(DYING, [0.5 * ones, 0.5], 100)
    exact = solve_ivp(exactly, (0, 100), [0.5, 0.5], "DOP853", t, rtol=1e-11, atol=1e-14).y
    assert y.reshape(2, -1, 400)[:, 0] == approx(exact, abs=1e-7)


def test_the_searches_see_it_die_out():
    assert [found.state for found in attractors(DYING, (2, 3))] == [(0, 0)]
    assert (basins(DYING, np.ogrid[0.1:1:5j, 0.1:1:5j], 100, within=(2, 3)) == 0).all()


@ONE_OR_MANY
def test_a_deep_cycle_keeps_its_invariant(ones):
    x, y = simulate(textbook.VOLTERRA, [90 * ones, 1], 150).y
    assert x.min() < 1e-35 and x[..., 200:].max() > 1e-6 * 90
    assert x - np.log(x) + y - np.log(y) == approx(91 - np.log(90), 1e-6)


@ONE_OR_MANY
def test_a_stock_recovers_from_almost_nothing_in_a_closure(ones):
    # 1/n is linear: it climbs to 2.5 e^100 in 50 years, and ends at 1 + 2.5 after 100 more.
    changes = {0: {"E": 3 * ones}, 50: {"E": 0}}
    assert simulate(Logistic(r=1, k=1), [0.5], 150, schedule=changes).end[0] == approx(1 / 3.5)


def test_endpoints_follows_a_recovery_too():
    poisoned = model(Flow, "xp", lambda m, x, p: (x * (1 - x - p), -0.1 * p))

    def logarithm(t, z):
        return 1 - np.exp(z) - 12 * np.exp(-0.1 * t)

    exact = solve_ivp(logarithm, (0, 120), np.log([0.5, 0.6]), rtol=1e-11, atol=1e-11).y[:, -1]
    assert endpoints(poisoned, [[0.5, 0.6], 12], 120)[0] == approx(np.exp(exact), 1e-5)


@pytest.mark.parametrize(
    "rule",
    [
        lambda m, u: (u * (1 - u) - np.where(u > 0, 0.16, 0),),
        lambda m, u: (u * (1 - u) - np.minimum(0.16, 10 * u),),
        lambda m, u: (-math.sqrt(u),),
        lambda m, u: (-u * np.log(u) - 200 * u,),
    ],
)
@ONE_OR_MANY
def test_a_stock_that_runs_out_stays_out(rule, ones):
    assert simulate(model(Flow, "u", rule), [0.1 * ones], 100).end == approx(0, abs=1e-11)


@pytest.mark.parametrize(
    "call",
    [
        lambda: simulate(THRESHOLD, [1], 50),
        lambda: simulate(THRESHOLD, [0.4], 50),
        lambda: simulate(THRESHOLD, [[0.1, 1]], 50, rtol=1e-12),
        lambda: endpoints(THRESHOLD, [[0.1, 1]], 50),
    ],
)
def test_a_threshold_that_holds_the_stock_is_named(call):
    with pytest.raises(Discontinuity, match=r"u = 0\.4, where its equations jump"):
        call()


@ONE_OR_MANY
def test_a_ramp_gives_the_rest_at_the_threshold(ones):
    ramp = model(Flow, "u", lambda m, u: (u * (1 - u - 0.9 * np.clip((u - 0.4) / 1e-4, 0, 1)),))
    assert simulate(ramp, [ones], 50).end == approx(0.4 + 0.6e-4 / 0.9, abs=1e-7)


def test_a_threshold_that_is_only_crossed_is_no_fault():
    # Unfished, it takes ln 6 to rise from 0.1 to 0.4. It is then logistic, with r = K = 0.7.
    exact = 0.7 / (1 + 0.75 * np.exp(-0.7 * (5 - np.log(6))))
    assert simulate(THRESHOLD.but(F=0.3), [0.1], 5).end == approx([exact])


@pytest.mark.parametrize(
    ("sketch", "expected"),
    [
        (QUOTA, [-2, 1, 1, 1]),
        (model(Flow, "u", lambda m, u: (max(u, 0) * (1 - u) - 0.16,)), [-2, 1, 1, 1]),
        (model(Map, "u", lambda m, u: (u + u * (1 - u) - 0.16,)), [-2, 1, 1, 1]),
        (RUNAWAY, [0, 0, 0, -3]),
        (model(Flow, "u", lambda m, u: (max(u, 0) * (u - 1),)), [0, 0, 0, -3]),
        (model(Map, "u", lambda m, u: (u * u,)), [0, 0, 0, -3]),
    ],
)
def test_a_lost_start_leaves_the_others_alone(sketch, expected):
    starts = [[0.19, 0.21, 0.9, 1.1]]
    assert basins(sketch, starts, 60, within=[2]).tolist() == expected
    words = "turn negative" if -2 in expected else "grow without limit"
    with pytest.warns(SolverWarning, match=f"1 of 4 starts {words}"):
        (ends,) = endpoints(sketch, starts, 60)
    assert ends == approx(
        np.choose(np.maximum(expected, -1) + 1, [np.nan, 0, 0.8]), nan_ok=True, abs=1e-7
    )


def test_simulate_counts_the_runs_that_collapse():
    with pytest.raises(NegativeState, match="u turns negative by t = 1, and 2 of 3 runs"):
        simulate(QUOTA, [[0.1, 0.19, 0.5]], 50, 51)


def test_a_small_variable_may_not_hide_below_zero_beside_a_large_one():
    with pytest.raises(NegativeState, match="y turns negative"):
        simulate(model(Flow, "xy", lambda m, x, y: (0 * x, -1e-3)), [1e9, 1e-3], 2)


@ONE_OR_MANY
def test_nor_behind_its_own_later_growth(ones):
    with pytest.raises(NegativeState, match="x turns negative"):
        simulate(model(Flow, "xy", lambda m, x, y: (y - 1, y / 2)), [0.1 * ones, 0.01], 100)


@ONE_OR_MANY
def test_noise_in_the_equations_is_pointed_to_a_schedule(ones):
    rng = np.random.default_rng(0)
    with pytest.raises(SolverError, match=r"different rates for the same state.*schedule"):
        simulate(model(Flow, "x", lambda m, x: (x * (rng.normal(1, 0.3) - x),)), [ones / 2], 50)


def test_an_explosion_is_timed():
    with pytest.raises(Unbounded, match=r"without limit, at t = 0\.6931"):  # ln 2
        simulate(RUNAWAY, [2], 5)


@pytest.mark.parametrize(
    ("sketch", "start", "time", "words"),
    [
        (QUOTA, 0.1, np.log(3.5 / 2) / 0.6, "turns negative"),
        (THRESHOLD, 0.1, np.log(6), "jump"),
        (RUNAWAY, 2, np.log(2), "without limit"),
        (model(Map, "u", lambda m, u: (u - 1,)), 3.5, 3, "turns negative at t = 4"),
    ],
)
def test_a_drawing_goes_as_far_as_it_can(sketch, start, time, words):
    with pytest.warns(SolverWarning, match=words):
        assert simulate_while_possible(sketch, [start], 1000).t[-1] == approx(time, 0.005)


def test_a_phase_plane_draws_a_collapse_and_the_other_starts():
    _, ax = draw.panels()
    quota = model(Flow, "uv", lambda m, u, v: (u * (1 - u) - 0.16, u - v))
    with pytest.warns(SolverWarning, match="u turns negative"):
        draw.phase_plane(ax, quota, (1, 1), [(0.1, 0.5), (0.5, 0.5)])
    collapse, steady = lines(ax, "trajectory")
    assert (collapse[0, -1], *steady[:, -1]) == approx((0, 0.8, 0.8), abs=1e-3)


def test_the_phase_plane_of_a_map_shows_its_steps():
    _, ax = draw.panels()
    draw.phase_plane(ax, textbook.DELAYED.but(r=2.0), (1, 1), [(0.1, 0.2)], 2)
    assert lines(ax, "trajectory")[0] == approx(np.array([[0.1, 0.16, 0.288], [0.2, 0.1, 0.16]]))
    ((_, y),), ((x, same),) = lines(ax, "$x$ is steady"), lines(ax, "$y$ is steady")
    assert y[~np.isnan(y)] == approx(0.5) and x == approx(same, nan_ok=True)
    (arrows,) = ax.collections
    assert (np.sign(arrows.U) == np.sign(0.5 - arrows.Y))[arrows.Y != 0.5].all()
    with pytest.raises(ParameterError, match="two variables, not u"):
        draw.phase_plane(ax, QUOTA, (1,))


def clocked(effort):
    return model(Flow, "Bt", lambda m, B, t: (0.4 * B * (1 - B) - effort(t) * B, 1))


@pytest.mark.parametrize(
    ("sketch", "start", "horizon", "end"),
    [
        (clocked(lambda t: 0 if 20 <= t < 25 else 0.2), 0.5, 26, 0.77395),
        (MONTH, 1, 30, 0.54645),
        (MONTH, np.ones(2), 30, 0.54645),
    ],
)
def test_a_clock_gets_the_answer_and_is_pointed_to_a_schedule(sketch, start, horizon, end):
    with pytest.warns(SolverWarning, match="clock t.*schedule"):
        assert simulate(sketch, [start, 0], horizon).end[0] == approx(end, abs=5e-6)


def test_a_clock_may_read_a_table_of_years():
    table = clocked(lambda t: {2000: 0.2, 2001: 0}[int(t)])
    with pytest.warns(SolverWarning, match="schedule"):
        assert simulate(table, [0.5, 2000], 1.5).end[0] == approx(1 / (1 + np.exp(-0.2)))


def test_a_day_in_a_century_is_pointed_there_too():
    with pytest.warns(SolverWarning, match="schedule"):
        simulate(clocked(lambda t: np.where(abs(t - 61.3) < 0.5 / 365, 99, 0)), [1, 0], 100)


def test_a_smooth_pulse_needs_no_warning_and_is_not_missed():
    pulse = clocked(lambda t: np.exp(-(((t - 20) / 0.1) ** 2)))
    exact = solve_ivp(lambda _, y: pulse.rhs(*y), (19, 22), [1, 19], rtol=1e-10, max_step=0.02)
    assert simulate(pulse, [1, 0], 22).end == approx(exact.y[:, -1])


def test_a_running_total_of_a_quota_is_no_cause_for_alarm():
    landed = model(Flow, "uc", lambda m, u, c: (u * (1 - u) - 0.16, 0.16))
    assert simulate(landed, [0.5, 0], 50).end == approx([0.8, 8])


def test_a_long_collapse_is_not_taken_for_stiffness(monkeypatch):
    monkeypatch.delattr(integration, "BDF")  # the stiff method, which is 20 times slower here
    fishery = AlleeFishery(r=1, k=1, T=0.4, c=0.5685)
    assert simulate(fishery, (0.75, 0.2), 4000).end == approx([0, 0], abs=1e-50)
