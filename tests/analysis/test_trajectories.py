from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest
import textbook
from pytest import approx
from scipy.integrate import solve_ivp

from halieutics.analysis import (
    NegativeState,
    SolverError,
    Trajectory,
    basins,
    endpoints,
    equilibria,
    follow,
    oscillation,
    separatrix,
    simulate,
    simulate_delay,
    simulate_totals,
    trajectories,
)
from halieutics.analysis.symbolic import formula, same
from halieutics.models import (
    COMPETITION_MODELS,
    ZONES_FIGURES,
    AlleeFishery,
    Exponential,
    Flow,
    Grouper,
    Logistic,
    ParameterError,
    TwoZones,
)

BISTABLE = COMPETITION_MODELS[1].but(E=0.5)


@dataclass(frozen=True)
class Explosion(Flow):
    """From 1, x = 1/(1 − t)."""

    state: ClassVar = {"x": "size"}

    def rhs(self, x):
        return (x**2,)


@pytest.mark.parametrize("start", [1.0, np.array([1.0, 30.0])])
def test_a_trajectory_follows_the_closed_form(start):
    t, (n,) = simulate(Logistic(r=0.5, k=10), [start], 20)
    first = np.reshape(start, (*np.shape(start), 1))
    assert n == approx(10 * first / (first + (10 - first) * np.exp(-t / 2)), rel=1e-7)


def test_a_stiff_model_needs_few_evaluations(monkeypatch):
    monkeypatch.setattr(trajectories, "MOST_EVALUATIONS", 20_000)  # explicit steps would need 10⁹
    zones = TwoZones(0.6, 0.4, 1, 2, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3, epsilon=1e-6)
    end = simulate_totals(zones, (1, 0.5), 600).end
    assert end == approx(zones.aggregated().candidates()[2], rel=1e-5)


def test_so_does_an_array_of_stiff_models(monkeypatch):
    monkeypatch.setattr(trajectories, "MOST_EVALUATIONS", 20_000)
    zones = TwoZones(0.6, 0.4, 1, 2, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3, epsilon=[1e-3, 1e-6])
    alone = [simulate(zones.but(epsilon=x), (1, 1, 1, 1), 100).end for x in zones.epsilon]
    assert approx(np.array(alone)) == simulate(zones, (1, 1, 1, 1), 100).end.T


@pytest.mark.parametrize("start", [1.0, np.ones(2)])
def test_a_solution_that_cannot_be_finished_raises(start):
    with pytest.raises(SolverError, match="Explosion"):
        simulate(Explosion(), [start], 2)


def test_overflow_and_endless_work_raise(monkeypatch):
    with pytest.raises(SolverError):
        simulate(Exponential(r=10), [1], 1000)
    monkeypatch.setattr(trajectories, "MOST_EVALUATIONS", 20)
    with pytest.raises(SolverError, match="too many steps"):
        simulate(BISTABLE, (1, 1), 100)


def test_a_quota_that_empties_the_sea_is_named_at_once(monkeypatch):
    monkeypatch.setattr(trajectories, "MOST_EVALUATIONS", 20_000)
    # From 1, x = (1 − tan(t/2 − π/4))/2, which is 0 at t = π and has no value at 3π/2.
    with pytest.raises(NegativeState, match=r"x turns negative by t = 3\.[12]"):
        simulate(textbook.model(Flow, "x", lambda m, x: (x * (1 - x) - 0.5,)), [1], 20)


def test_negative_fish_are_named():
    with pytest.raises(NegativeState, match="n2 turns negative at t = 1"):
        simulate(Grouper(cutoff=False), 4 * [1000], 5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: simulate(BISTABLE, (1, 1), 1e13), "horizon"),
        (lambda: simulate(Grouper(), 4 * [1], 1e6), "years to simulate"),
        (lambda: simulate(BISTABLE, (1, 1), 2, np.array([0, 1])), "from 0 to the horizon"),
        (lambda: simulate(BISTABLE, ([1, 2], 1), 2, None), "just one"),
        (lambda: simulate(BISTABLE, (1, -1), 1), "n2"),
        (lambda: simulate(BISTABLE, (1,), 1), "each of n1, n2"),
        (lambda: simulate(BISTABLE, (1, 1), 1, 10**9), "200,000,000 values"),
        (lambda: basins(BISTABLE, np.ogrid[:9000, :9000], 1), "4,000,000 starts"),
        (lambda: equilibria(BISTABLE.but(E=[0, 1])), "one model"),
        (lambda: separatrix(BISTABLE, (0, 0), (1, 1)), "not a saddle"),
    ],
)
def test_limits_are_refused_at_once(call, words):
    with pytest.raises(ParameterError, match=words):
        call()


def test_the_worst_trajectory_of_a_stack_is_accurate():
    starts = np.random.default_rng(0).uniform(1, 100, (2, 2000))
    ends = endpoints(BISTABLE, starts, 20)
    # The slowest to settle are those nearest the separatrix, where errors grow most.
    for i in np.argsort(np.prod(ends, axis=0))[-10:]:
        exact = solve_ivp(
            lambda _, y: BISTABLE.rhs(*y), (0, 20), starts[:, i], "Radau", rtol=1e-11, atol=1e-11
        )
        assert ends[:, i] == approx(exact.y[:, -1], abs=1e-5)


def test_equal_competitors_are_parted_by_the_diagonal():
    twins = BISTABLE.but(r1=1, r2=1, a12=2, a21=2, E=0)
    curve = separatrix(twins, equilibria(twins)[3].state, (100, 100))
    assert curve[0] == approx(curve[1], abs=1e-4)
    assert basins(twins, [[60, 40, 50], [40, 60, 50]], 30).tolist() == [1, 2, -1]


@pytest.mark.parametrize("time", [1, 1e-9, 1e6])
def test_a_separatrix_may_lie_along_an_axis(time):
    model = ZONES_FIGURES[4].but(r=0.5 * time, q=time, p=0.4 * time, c=0.2 * time)
    x, E = separatrix(model, (1, 0), (2, 2))
    assert (x.min(), x.max(), abs(E).max()) == approx((0, 2, 0), abs=1e-3)


def test_a_hopf_point_needs_a_positive_determinant():
    def kinds(T):
        model = AlleeFishery(r=1, k=1, T=T, c=1)
        stocks = np.linspace(T + 0.01, 0.99, 200)
        branch = follow(lambda n: (model.but(c=model.break_even(n)), model.balance(n)), stocks)
        return [(point.kind, point.state[0]) for point in branch.bifurcations]

    # The trace vanishes where 1 + T − 2n = n (n − T)(1 − n).
    (root,) = (n for n in np.roots([1, -1.4, -1.6, 1.4]) if 0.4 < n < 1)
    assert kinds(0.4) == [("Hopf", approx(root))]
    assert [kind for kind, _ in kinds(0.2)] == ["fold", "fold"]


def test_a_curve_that_is_not_at_rest_is_refused():
    with pytest.raises(ValueError, match="not made of equilibria"):
        follow(lambda n: (Logistic(r=1, k=1), [n]), [0.2, 0.3])


def test_a_delay_equation_follows_the_method_of_steps():
    t, (x,) = simulate_delay(lambda _, late: late, 1, 1, 2)
    assert x == approx(1 + t + np.maximum(t - 1, 0) ** 2 / 2)


def test_only_a_lasting_oscillation_has_a_period():
    t = np.linspace(0, 100, 10_000)
    assert oscillation(Trajectory(t, np.array([2 + np.sin(t)]))) == approx((1, 3, 2 * np.pi), 1e-4)
    assert np.isnan(oscillation(Trajectory(t, np.array([2 + np.sin(t) / (1 + t)]))).period)


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        ("1/(1 + 1/(1 + x))", "(1 + x)/(2 + x)", True),
        ("x/10", "0.1*x", True),
        ("x", "x + 1e-12", False),
        ("a/(b + c)", "a/(b - c)", False),
        ("log(x*y)", "log(x) + log(y)", True),
        ("sqrt(x + y)", "sqrt(x) + sqrt(y)", False),
    ],
)
def test_formulas_are_compared_exactly(left, right, equal):
    assert same(formula(left), formula(right)) is equal
