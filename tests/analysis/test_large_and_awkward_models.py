"""Searches on models with many equilibria, many ages, close attractors, clocks and jumps."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, root
from textbook import model

from halieutics.analysis import (
    SearchWarning,
    SolverError,
    attractors,
    continuation,
    equilibria,
    jacobian,
    outcome,
    roots,
    simulate,
)
from halieutics.models import Flow, Map, ParameterError

pytestmark = pytest.mark.filterwarnings("error")


def ring(thresholds, mixing):
    def rhs(_, *state):
        x = np.array(state)
        around = np.roll(x, 1, axis=0) + np.roll(x, -1, axis=0)
        return (x.T * (x.T - thresholds) * (1 - x.T)).T + mixing * (around - 2 * x)

    return model(Flow, "abcd"[: len(thresholds)], rhs)


def aged(ages, eggs, F=0.0):
    def step(m, *N):
        spawners = np.sum(np.array(N)[1:])
        return eggs * spawners / (1 + 0.01 * spawners), *(np.exp(-0.2 - m.F) * n for n in N[:-1])

    return model(Map, [f"n{age}" for age in range(ages)], step, F=F)


def by_scipy(sketch, guesses):
    """The non-negative equilibria that SciPy reaches from some guesses."""

    def change(x):
        return np.array(sketch.step(*x)) - x if isinstance(sketch, Map) else sketch.rhs(*x)

    with np.errstate(all="ignore"):
        found = [root(change, guess, tol=1e-12).x for guess in guesses]
        return [x for x in found if x.min() > -1e-9 and np.abs(change(x)).max() < 1e-10]


def assert_same_states(points, expected):
    near = abs(np.array([p.state for p in points])[:, None] - expected).max(2) < 1e-6
    assert near.any(1).all() and (near.sum(0) == 1).all()


def test_a_ring_of_four_zones_has_every_mixture_of_empty_threshold_and_full():
    zones = ring(np.full(4, 0.3), 0.005)
    points = equilibria(zones, 4 * [1.2])
    assert (len(points), sum(point.stable for point in points)) == (3**4, 2**4)
    assert_same_states(points, by_scipy(zones, product([0, 0.3, 1], repeat=4)))


def test_a_search_that_is_still_finding_more_says_so(monkeypatch):
    monkeypatch.setattr(roots, "MOST_ROUNDS", 2)
    with pytest.warns(SearchWarning, match="still finding new equilibria"):
        equilibria(ring(np.full(4, 0.3), 0.005), 4 * [1.2])


def generated_ring(rng):
    thresholds = rng.uniform(0.2, 0.6, rng.integers(2, 4))
    guesses = product(*([0, threshold, 1] for threshold in thresholds))
    return ring(thresholds, rng.uniform(0.001, 0.005)), 1.2, guesses


def generated_ages(rng):
    ages = rng.integers(2, 5)
    guesses = [np.zeros(ages), *rng.uniform(100, 1000, (5, ages))]
    return aged(ages, rng.uniform(0.2, 8), rng.uniform(0, 1)), 1000, guesses


def generated_competitors(rng):
    growth, effects = rng.uniform(0.2, 1, 3), np.eye(3) + rng.uniform(0, 1.5, (3, 3))
    sketch = model(Flow, "xyz", lambda _, *x: np.array(x) * (growth - effects @ np.array(x)))
    return sketch, 2, rng.uniform(0, 1, (160, 3)) * (rng.random((160, 3)) < 0.7)


def generated_harvest_rule(rng):
    F, trigger, h = rng.uniform(0.1, 0.9), rng.uniform(0.1, 0.6), rng.uniform(0.02, 0.2)

    def rhs(_, B):
        return (B * (1 - B) * B / (h + B) - F * min(1, B / trigger) * B - 0.05 * B,)

    return model(Flow, "B", rhs), 2, np.linspace(0, 1, 60)[:, None] ** 2


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "generate", [generated_ring, generated_ages, generated_competitors, generated_harvest_rule]
)
def test_equilibria_are_those_that_scipy_finds(generate, seed):
    sketch, limit, guesses = generate(np.random.default_rng(seed))
    assert_same_states(equilibria(sketch, [limit] * len(sketch.state)), by_scipy(sketch, guesses))


def test_the_flour_beetle_has_a_cycle_close_beside_its_chaos():
    def step(_, L, P, A):
        larvae = 6.598 * A * np.exp(-0.01209 * L - 0.01155 * A)
        return larvae, 0.7945 * L, P * np.exp(-0.5 * A) + 0.04 * A

    found = {one.kind: one for one in attractors(model(Map, "LPA", step), 3 * [300])}
    assert (found.keys(), found["cycle"].period) == ({"cycle", "irregular"}, 3)
    state = 1.001 * np.array(found["cycle"].state)
    for _ in range(300):
        state = step(None, *state)
    assert state == approx(found["cycle"].state)


@pytest.mark.parametrize(("ages", "eggs"), [(8, 100), (15, 10)])
def test_a_stock_is_followed_to_its_loss_though_its_oldest_ages_fade_first(ages, eggs):
    # It is lost where a recruit just replaces itself: eggs × (s + s² + … ) = 1, for a survival s.
    survival = brentq(lambda s: eggs * sum(s ** np.arange(1, ages)) - 1, 0, 1, xtol=1e-15)
    start = 100 * eggs * np.exp(-0.2 * np.arange(ages))
    (loss,) = continuation(aged(ages, eggs), "F", (0, 6), start).bifurcations
    assert (loss.kind, loss.model.F) == ("crossing", approx(-np.log(survival) - 0.2, 1e-8))
    assert not any(loss.state)


W = np.linspace(0.5, 2, 6)


@pytest.mark.parametrize(
    "rule",
    [
        lambda x: W * np.exp(-np.array(x)),
        lambda x: W * x[0] * x[1],
        lambda x: np.outer(W, W**2) @ np.array(x) / sum(x),
        lambda x: [max(a, 1.2) * abs(b - 1) for a, b in zip(x, x[::-1], strict=True)],
        lambda x: np.where(x[2] > W, x[3] ** 2, np.minimum(x[4], W)),
        lambda x: [a * a if a > W[2] else W[2] * a for a in x],  # at a corner, from above
    ],
)
def test_a_jacobian_taken_in_one_call_is_that_of_differences(rule):
    x = np.array([0.3, 1.9, W[2] + 0.05, 0.7, 1.3, W[2]])
    slopes = [(np.array(rule(x + 1e-7 * axis)) - rule(x)) / 1e-7 for axis in np.eye(6)]
    sketch = model(Flow, "abcdef", lambda _, *state: rule(state))
    assert jacobian(sketch, x) == approx(np.transpose(slopes), abs=1e-5)


@pytest.mark.parametrize(
    "sketch",
    [
        model(Flow, "Bt", lambda m, B, t: (B * (0.3 - 0.4 * B + 0.1 * np.sin(2 * np.pi * t)), 1)),
        model(Map, "Bt", lambda m, B, t: (2 * B / (1 + B) * (1 if t % 5 < 1 else 0.8), t + 1)),
        model(Map, "Bt", lambda m, B, t: (2 * B / (1 + B + (t < 1)), (t + 1) % 12)),
    ],
)
def test_a_clock_is_pointed_to_a_schedule_once(sketch):
    assert outcome(sketch, (2, 50)).count("schedule") == 1
    for search in (attractors, equilibria):
        with pytest.warns(SearchWarning, match="t is a clock.*schedule") as caught:
            assert search(sketch, (2, 50)) == []
        assert len(caught) == 1


def test_a_running_total_is_not_taken_for_swings():
    landings = model(Flow, "BC", lambda m, B, C: (B * (1 - B) - 0.3 * B, 0.3 * B))
    assert outcome(landings, (2, 20)).startswith("C is a running total")


def test_random_equations_are_not_searched():
    rng = np.random.default_rng(0)
    noisy = model(Map, "B", lambda m, B: (B * np.exp(1 - B + 0.2 * rng.normal()),))
    with pytest.raises(ParameterError, match="different answers for the same state"):
        attractors(noisy, [3])


def test_a_box_that_is_far_too_wide():
    allee = model(Flow, "B", lambda m, B: (B * (1 - B) * (B - 0.2),))
    assert [point.state[0] for point in equilibria(allee, [1e9])] == approx([0, 0.2, 1])


def test_a_branch_that_fades_to_where_the_equations_are_undefined():
    fox = model(Flow, "B", lambda m, B: (-B * np.log(B) - m.F * B,), F=0.1)
    with pytest.warns(SearchWarning, match="the branch stops at F"):
        branch = continuation(fox, "F", (0, 60), [1])
    assert branch.state[0] == approx(np.exp(-branch.model.F), abs=1e-9)


@pytest.mark.parametrize("most", [8, 50, 500])
@pytest.mark.parametrize(
    "log", [lambda B: np.log(np.maximum(B, 1e-15)), lambda B: math.log(B) if B > 0 else 0]
)
def test_a_stock_that_only_fades_has_no_crossing(log, most):
    fox = model(Flow, "B", lambda m, B: (-0.4 * B * log(B) - m.F * B,), F=0.1)
    with pytest.warns(SearchWarning, match="fades towards zero"):
        branch = continuation(fox, "F", (0, most), [0.8])
    assert not branch.bifurcations and branch.stable.all()
    assert branch.state[0] == approx(np.exp(-branch.model.F / 0.4), rel=1e-4, abs=0)


def test_a_branch_that_touches_zero_ends_there():
    pella = model(Flow, "B", lambda m, B: (0.4 * B * (1 - B**0.5) - m.F * B,), F=0.1)
    branch = continuation(pella, "F", (0, 1), [0.6])
    assert [point.model.F for point in branch.bifurcations] == approx([0.4], rel=1e-4)
    assert branch.model.F.max() == approx(0.4, rel=1e-4)


def test_a_fishery_that_simply_dies_out():
    def rhs(_, u, v):
        return 3 * u * (1 - u) - u * v - 0.9 * (1 - np.exp(-5 * u)), v * (3 * u - 1)

    assert [one.state for one in attractors(model(Flow, "uv", rhs), (2, 2))] == [(0, 0)]


def test_a_stock_that_is_caught_at_a_jump_is_said_to_be():
    switched = model(Flow, "u", lambda m, u: (u * (1 - u) - (0.9 * u if u > 0.4 else 0),))
    words = outcome(switched, [2])
    assert "caught at u = 0.4, where its equations jump" in words.split(". ")[0]
    assert "search" not in words
    with pytest.warns(SearchWarning, match="jump at u = 0.4, and can hold"):
        equilibria(switched, [2])


def test_a_jump_that_holds_nothing_brings_no_warning():
    switched = model(Flow, "u", lambda m, u: (u * (1 - u) - (0.3 * u if u > 0.4 else 0),))
    assert [point.state[0] for point in equilibria(switched, [2])] == approx([0, 0.7])


def test_a_quota_that_stops_only_at_zero_is_a_jump():
    quota = model(Flow, "u", lambda m, u: (u * (1 - u) - (0.16 if u > 0 else 0),))
    with pytest.warns(SearchWarning, match="jump at u = 0,"):
        equilibria(quota, [2])
    assert "u = 0.8" in outcome(quota, [2])


@pytest.mark.parametrize(
    "switch", [lambda u: 1 / (1 + math.exp(1e3 - 2.5e3 * u)), lambda u: u**-400 / (1 + u**-400)]
)
def test_a_steep_switch_that_overflows_is_not_taken_for_growth(switch):
    steep = model(Flow, "u", lambda m, u: (u * (1 - u - 0.1 * switch(u)),))
    with pytest.raises(SolverError, match=r"overflows.*np\.exp"):
        simulate(steep, [0.01], 10)
    with pytest.warns(SearchWarning, match=r"overflows.*np\.exp"):
        equilibria(steep, [2])


def test_a_quota_leaves_a_steady_stock_and_starts_that_collapse():
    quota = model(Flow, "u", lambda m, u: (u * (1 - u) - 0.16,))
    with pytest.warns(SearchWarning, match="from some starts a variable turns negative"):
        assert [one.state for one in attractors(quota, [2])] == [approx([0.8])]
