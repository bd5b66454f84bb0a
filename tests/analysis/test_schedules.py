"""Parameters that change with time, against closed forms and plain loops."""

from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from textbook import THRESHOLD, PlainRicker, Ricker

from halieutics.analysis import simulate
from halieutics.models import Logistic, ParameterError, between

pytestmark = pytest.mark.filterwarnings("error")
STOCK = Logistic(r=0.4, k=1, q=1, E=0.2)
CLOSURE = {20: {"E": 0}, 25: {"E": 0.2}}


def later(n, E, time, r=0.4):
    """The logistic stock after a time at a constant effort."""
    return n / (np.exp((E - r) * time) - r * n * np.expm1((E - r) * time) / (r - E))


def test_a_parameter_of_ones_own_may_be_scheduled_below_zero():
    @dataclass(frozen=True)
    class Lucky(Logistic):
        luck: float = between(-1, 1, "extra growth", 0)

        def growth(self, n):
            return super().growth(n) + self.luck

    luck, stock = np.array([-0.3, 0.3]), Lucky(r=0.4, k=1)
    (end,) = simulate(stock, [0.5], 2, schedule={0: {"luck": luck}}).end
    assert end == approx(later(0.5, -luck, 2), 1e-7)
    with pytest.raises(ParameterError, match=r"luck .* from .1 to 1"):
        stock.but(luck=-2)


def test_a_closure_is_not_stepped_over():
    t, (n,) = simulate(STOCK, [0.5], 26, 27, schedule=CLOSURE)
    assert n[-1] == approx(0.77395, abs=5e-6)
    assert n[:26] == approx(later(0.5, 0, np.maximum(t[:26] - 20, 0)), 1e-7)


def test_nor_is_a_short_season():
    seasons = {year + x: {"E": E} for year in range(30) for x, E in ((0, 2.4), (1 / 12, 0))}
    assert simulate(STOCK, [1], 30, 2, schedule=seasons).end == approx([0.54645], abs=5e-6)


def test_times_come_in_any_order_and_late_ones_are_ignored():
    muddled = {99: {"E": np.ones(3)}, np.int64(25): {"E": 0.2}, 26: {"E": 9}, 20.0: {"E": 0}}
    one, other = (simulate(STOCK, [0.5], 26, schedule=x) for x in (CLOSURE, muddled))
    assert np.array_equal(one.y, other.y)


def test_a_change_lasts_while_others_are_made():
    changes = {0: {"E": 0.1}, 0.3: {"r": 0.7}, 0.1 + 0.2: {}}  # the last two all but coincide
    exact = later(later(0.5, 0.1, 0.3), 0.1, 1.7, r=0.7)
    assert simulate(STOCK, [0.5], 2, 21, schedule=changes).end == approx([exact], 1e-7)


@pytest.mark.parametrize("kind", [Ricker, PlainRicker])
@pytest.mark.parametrize("shape", [(), (3,), (2, 3)])
def test_a_change_to_a_map_governs_the_next_step(kind, shape):
    rates = np.random.default_rng(0).uniform(0, 2, (6, *shape))
    exact = [np.full(shape, 0.3)]
    for r in rates:
        exact.append(exact[-1] * np.exp(r * (1 - exact[-1])))
    run = simulate(kind(), [0.3], 6, schedule={year: {"r": r} for year, r in enumerate(rates)})
    assert run.y[0] == approx(np.stack(exact, -1))


def test_many_runs_with_random_years():
    rates, exact = np.random.default_rng(1).lognormal(-1, 0.5, (30, 200)), 0.5
    for r in rates:
        exact = later(exact, 0.2, 1, r)
    run = simulate(STOCK, [0.5], 30, 31, schedule={t: {"r": r} for t, r in enumerate(rates)})
    assert run.y.shape == (1, 200, 31) and run.end[0] == approx(exact, 1e-7)


def test_arrays_in_the_start_and_at_different_times_broadcast():
    starts, efforts = np.array([[0.1], [0.9]]), np.array([0, 0.1, 0.3])
    run = simulate(STOCK, [starts], 5, schedule={2: {"E": list(efforts)}})
    assert run.end[0] == approx(later(later(starts, 0.2, 2), efforts, 3), 1e-7)


@pytest.mark.parametrize(
    ("model", "schedule", "words"),
    [
        (STOCK, [(1, {"E": 0})], "a dict of times"),
        (STOCK, {"E": {1: 0}}, "keys are times from 0 on.*not 'E'"),
        (STOCK, {-1: {"E": 0}}, "not -1"),
        (STOCK, {np.nan: {"E": 0}}, "not nan"),
        (STOCK, {1: 0.3}, "at t = 1 must name the parameters"),
        (STOCK, {1: {"e": 0}}, "at t = 1, Logistic has no parameter e. Did you mean E"),
        (STOCK, {2: {"E": -1}}, r"at t = 2, E \(.*must be from 0"),
        (STOCK, {1: {"E": [0, 1]}, 2: {"r": [1, 2, 3]}}, r"at t = 2.*\(3,\)"),
        (STOCK, {1: {"E": [0, 1]}, 2: {"E": [1, 2, 3]}}, r"at t = 2, E has the shape \(3,\)"),
        (THRESHOLD, {1: {"F": [0, 1]}}, "F can take an array only if it is declared"),
        (Ricker(), {1.5: {"r": 1}}, "whole steps"),
    ],
)
def test_a_bad_schedule_is_refused_by_name(model, schedule, words):
    with pytest.raises(ParameterError, match=words):
        simulate(model, [0.5], 5, schedule=schedule)


def test_runs_recover_from_a_long_collapse_with_no_samples_on_the_way():
    rates, exact = np.random.default_rng(2).uniform(0.9, 1.1, (50, 4)), 0.5
    for r in rates:
        exact = later(exact, 3, 1, r)
    changes = {t: {"r": r, "E": 3} for t, r in enumerate(rates)} | {50: {"r": 1, "E": 0}}
    run = simulate(STOCK, [0.5], 150, 2, schedule=changes)
    assert run.end[0] == approx(later(exact, 0, 100, 1), 1e-5)
