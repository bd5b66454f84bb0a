"""A population is followed through a dip of any depth, alone and in an array."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from textbook import model

from halieutics.analysis import (
    NegativeState,
    endpoints,
    simulate,
    simulate_delay,
    simulate_totals,
    trajectories,
)
from halieutics.analysis.logarithms import Logarithms
from halieutics.models import COMPETITION_MODELS, Flow, Logistic, StockEffort, TwoZones

pytestmark = pytest.mark.filterwarnings("error")
ONE_OR_MANY = pytest.mark.parametrize("ones", [1, np.ones(2)])


@pytest.fixture(autouse=True)
def no_stall(monkeypatch):
    monkeypatch.setattr(trajectories, "MOST_EVALUATIONS", 100_000)


def by_logarithms(per_head, start, horizon):
    """The end of a run, from rates per head that are written out by hand."""
    options = {"rtol": 1e-12, "atol": 1e-12}
    with np.errstate(all="ignore"):
        found = solve_ivp(
            lambda _, u: per_head(*np.exp(u)), (0, horizon), np.log(start), "DOP853", **options
        )
    return np.exp(found.y[:, -1])


@ONE_OR_MANY
def test_a_stock_comes_back_from_below_the_smallest_float(ones):
    fishery = StockEffort(r=0.5, K=1000, q=1, p=0.4, c=0.2)
    stock, _ = by_logarithms(lambda x, E: (0.5 - x / 2000 - E, 0.4 * x - 0.2), (1000, 0.4), 4000)
    assert stock > 1
    assert simulate(fishery, (1000 * ones, 0.4), 4000).end[0] == approx(stock, 1e-4)
    assert endpoints(fishery, (1000 * ones, [0.4]), 4000)[0] == approx(stock, 1e-4)


@ONE_OR_MANY
def test_a_run_may_start_in_a_dip(ones):
    fishery = StockEffort(r=0.5, K=1000, q=1, p=0.4, c=0.2)
    stock, _ = by_logarithms(lambda x, E: (0.5 - x / 2000 - E, 0.4 * x - 0.2), (1e-300, 0.1), 1394)
    assert stock > 1
    assert simulate(fishery, (1e-300 * ones, 0.1), 1394).end[0] == approx(stock, 1e-4)


def test_a_step_that_overshoots_after_a_dip_is_not_accepted():
    # Between two booms V = p (x − x* ln x) + q (E − E* ln E) only falls, which bounds the effort.
    fishery = StockEffort(r=0.4, K=2e5, q=2e-4, p=0.3, c=2e4)
    x, E = simulate(fishery, (2.4e5, 1600), 45, None).y
    rest = 2e4 / 0.3
    assert E.max() == approx(1500 * (2.4e5 - rest - rest * np.log(2.4e5 / rest)), 3e-3)
    assert 0 < x.min() < rest


@ONE_OR_MANY
@pytest.mark.parametrize("years", [50, 1000])
def test_a_closure_finds_the_remnant_that_fishing_left(ones, years):
    # 1/n is linear: it climbs to 2.25 e^(4 years), and is 1 + 2.25 after four times as long.
    changes = {0: {"E": 5 * ones}, years: {"E": 0}}
    end = simulate(Logistic(r=1, k=1), [0.5], 5 * years, schedule=changes).end
    assert end[0] == approx(1 / 3.25, 1e-4)


@ONE_OR_MANY
def test_two_ages_dip_together_though_one_starts_empty(ones):
    ages = model(Flow, "ja", lambda m, j, a: (m.f * a - j, j - a), f=0.25)
    # The leading rate is √f − 1, so what is lost in 2,000 years is made up in 1,000.
    end = simulate(ages, (0, ones), 3000, schedule={2000: {"f": 4.0}}).end
    falls, rises = (np.array([[-1, f], [1, -1]]) for f in (0.25, 4))
    exact = expm(1000 * (rises - np.eye(2))) @ expm(2000 * (falls + np.eye(2) / 2)) @ [0, 1]
    assert end.reshape(2, -1)[:, 0] == approx(exact, 1e-4)


def test_a_complete_model_comes_back_with_its_aggregate():
    zones = TwoZones(0.6, 0.4, 1000, 2000, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3, epsilon=1e-6)
    t, (mean, _) = simulate(zones.aggregated(), (1000, 0.5), 10_000, None)
    whole, _ = simulate_totals(zones, (1000, 0.5), 10_000, t).y
    assert (whole == 0).any() and whole[t > 1000].max() > 1
    assert whole[t > 1000].max() == approx(mean[t > 1000].max(), 0.01)


@ONE_OR_MANY
def test_rounding_in_the_equations_does_not_change_a_recovery(ones):
    def per_head(u, v):
        share = -np.expm1(-u)
        return 1 - u / 8 - v * share / u, share - 0.1

    def rule(_, u, v):
        share = 1 - np.exp(-u)
        return u * (1 - u / 8) - v * share, v * (share - 0.1)

    u, _ = simulate(model(Flow, "uv", rule), [ones, 9], 125).y.reshape(2, -1, 400)[:, 0]
    assert u.min() < 1e-20
    assert u[-1] == approx(by_logarithms(per_head, [1, 9], 125)[0], 1e-3)


@ONE_OR_MANY
def test_a_stock_may_be_restocked_or_overdrawn_in_a_dip(ones):
    fed = model(Flow, "x", lambda m, x: (m.feed - 10 * x,), feed=0.0)
    assert simulate(fed, [ones], 200, schedule={100: {"feed": 5.0}}).end == approx(0.5)
    with pytest.raises(NegativeState):
        simulate(fed, [ones], 200, schedule={100: {"feed": -5.0}})


@ONE_OR_MANY
@pytest.mark.parametrize("feed", [lambda y: np.maximum(y - 1, 0), lambda y: 1.0 * (y > 1)])
def test_so_may_one_that_another_variable_begins_to_feed(ones, feed):
    fed = model(Flow, "xy", lambda m, x, y: (feed(y) - 10 * x, y * (1 - y / 2) / 5))
    assert simulate(fed, [ones, 1e-3], 200).end[0] == approx(0.1)


@pytest.mark.parametrize("points", [400, None])
def test_a_species_that_is_absent_is_not_seeded_by_rounding(points):
    thiof, _ = simulate(COMPETITION_MODELS[1].but(E=0), (0, 20), 5000, points).y
    assert not thiof.any()


def test_a_delayed_stock_comes_back_from_its_trough():
    # From a small history it rises to about e^(τ − 1), and each turn is then the same.
    t, (x,) = simulate_delay(lambda x, late: x * (1 - late), 7, 0.5, 200, None)
    assert x.min() < 1e-150
    assert x[t > 100].max() == approx(np.exp(6), 0.01)


def test_one_state_and_many_have_the_same_stand_ins():
    rng = np.random.default_rng(0)
    form = Logarithms(
        np.array([True, True, False, True]), rng.uniform(1, 9, 4), -np.r_[20, 600, 9, 300]
    )
    for z in rng.normal(-100, 200, (50, 4)):
        assert form.stand_in(z.tolist()) == approx(form.stand_ins(z), rel=1e-9, abs=0)
