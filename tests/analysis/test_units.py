"""A change of the units of any variable, or of time, changes no answer."""

import sys

import numpy as np
import pytest
import textbook
from pytest import approx
from scipy.integrate import solve_ivp
from textbook import in_units

from halieutics.analysis import (
    attractors,
    basins,
    continuation,
    equilibria,
    outcome,
    simulate,
)
from halieutics.companion.chapter import Chapter
from halieutics.companion.scenarios import scenario
from halieutics.models import (
    COMPETITION_MODELS,
    ZONES_FIGURES,
    AlleeFishery,
    Flow,
    Grouper,
    SlidingFishery,
    StockEffort,
)
from halieutics_press import book

pytestmark = pytest.mark.filterwarnings("error")

#: Each with a box to search, and a horizon by which most of the box has settled.
MODELS = {
    "a focus": (ZONES_FIGURES[4], [2, 2], 600),
    "two outcomes": (AlleeFishery(r=1, T=0.4, k=1, c=0.75), [2, 2], 400),
    "competition": (COMPETITION_MODELS[1].but(E=0.2, a12=1.5), [150, 150], 400),
    "a cycle": (textbook.Rosenzweig(K=4), [6, 6], 100),
    "a map": (Grouper(cutoff=False), [3000] * 4, 0),
}
SEEDS = range(3)


def units(model, seed):
    """A unit for time and one for each variable, as powers of ten."""
    rng = np.random.default_rng([seed, len(model.state)])
    time = 10.0 ** rng.integers(-2, 3) if isinstance(model, Flow) else 1
    return time, 10.0 ** rng.integers(-7, 8, len(model.state))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", MODELS)
def test_equilibria_and_their_kinds(name, seed):
    model, box, _ = MODELS[name]
    time, stock = units(model, seed)
    plain, scaled = (
        equilibria(in_units(model), box),
        equilibria(in_units(model, time, stock), box * stock),
    )
    assert [point.kind for point in scaled] == [point.kind for point in plain]
    for ours, theirs in zip(plain, scaled, strict=True):
        assert theirs.state / stock == approx(ours.state, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [("a focus", ["equilibrium"]), ("two outcomes", ["equilibrium"] * 2), ("a cycle", ["cycle"])],
)
def test_attractors(name, kinds):
    model, box, _ = MODELS[name]
    time, stock = units(model, 0)
    plain, scaled = attractors(model, box), attractors(in_units(model, time, stock), box * stock)
    assert [one.kind for one in scaled] == [one.kind for one in plain] == kinds
    for ours, theirs in zip(plain, scaled, strict=True):
        assert theirs.high / stock == approx(ours.high, rel=1e-4)
        assert theirs.period / time == approx(ours.period, rel=1e-5, nan_ok=True)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["a focus", "two outcomes", "competition"])
def test_basins(name, seed):
    model, box, horizon = MODELS[name]
    time, stock = units(model, seed)
    starts = np.random.default_rng(seed).random((2, 40)) * np.c_[box] / 2
    plain = basins(in_units(model), starts, horizon, within=box)
    scaled = in_units(model, time, stock)
    assert (plain >= 0).mean() > 0.9
    assert (
        basins(scaled, starts * np.c_[stock], horizon * time, within=box * stock) == plain
    ).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_bifurcations(seed):
    time, (prey, predator) = units(textbook.Rosenzweig(), seed)

    def rhs(m, x, y):
        dx, dy = textbook.Rosenzweig(K=m.K).rhs(x / prey, y / predator)
        return dx * prey / time, dy * predator / time

    model = textbook.model(Flow, "xy", rhs, K=2.0)
    found = continuation(model, "K", (0.5, 5), [prey, predator]).bifurcations
    assert [(point.kind, point.model.K) for point in found] == [
        ("crossing", approx(1)),
        ("Hopf", approx(3)),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_a_fishery_in_tonnes_and_boats_has_the_same_outcome(seed):
    rng = np.random.default_rng(seed)
    model = AlleeFishery(r=1, T=0.4, k=1, c=rng.choice([0.3, 0.75, 0.9, 1.2]))
    time, (n, E) = 10.0 ** rng.integers(-2, 2), 10.0 ** rng.integers(0, [8, 4])
    scaled = AlleeFishery(
        r=1 / time,
        T=0.4 * n,
        k=n,
        q=1 / (E * time),
        A=n / time,
        c=model.c * n**2 / (E * time**2),
        beta=E * time / n**2 if n < 1e6 else 1e-12,
    )
    if n >= 1e6:  # the speed of the fleet cannot be made so small, so change it in both
        model = model.but(beta=scaled.beta * n**2 / (E * time))
    assert outcome(scaled) == outcome(model)


@pytest.mark.parametrize("k", [1e6, 1e7])
def test_a_large_stock_with_few_boats_is_a_stable_fishery(k):
    found = scenario("allee-fishery", book.defaults("allee-fishery") | {"k": k, "T": 0.4 * k})
    (n, E), c = next(p.state for p in found.points if p.stable and all(p.state)), found.model.c
    # The price is all but zero, so the catch nE is A = 1, and so is the growth 1.5 (k − n).
    assert (k - n, n * E) == approx((2 / 3, 1 - c / k), rel=1e-4)
    assert found.outcome.startswith("one steady fishery is stable")


@pytest.mark.parametrize("K", [100, 1e3, 1e6])
def test_a_search_does_not_contradict_the_proof_that_two_zones_settle(K):
    values = book.defaults("two-zones") | {"K1": K, "K2": 2 * K}
    assert scenario("two-zones", values).outcome == StockEffort.outcomes["11"]


def test_a_flow_in_the_plane_is_never_irregular(monkeypatch):
    def rhs(_, x, y):  # Volterra's closed orbits, damped too weakly for a short search to see
        return x * (1 - y - 1e-3 * x), y * (x - 1)

    search = sys.modules[attractors.__module__]
    monkeypatch.setattr(search, "MOST_SWINGS", 2)
    monkeypatch.setattr(search, "_irregular", lambda _: True)
    words = outcome(textbook.model(Flow, "xy", rhs), [2, 2])
    assert "had not settled" in words and "irregular" not in words


def test_a_scenario_in_tonnes_needs_no_caveat():
    chapter = Chapter("two-zones", "a test")
    values = {"K1": 1e3, "K2": 2e3, "start_x": 1e3, "horizon": 6000}
    chapter.scenario(book.defaults("two-zones") | values)
    _, figure = chapter.records["scenario"]
    assert "caveat" not in chapter.reader and "dots the complete one" in figure["caption"]


@pytest.mark.parametrize("q", [1, 1e-4])
def test_a_stock_at_its_capacity_is_not_extinct(q):
    model = AlleeFishery(r=1, k=1, T=0.4, c=0.95 * q, q=q, beta=1 / q)
    assert basins(model, [[1], [1e-4 / q]], 20).tolist() == [-1]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_run(seed):
    model = ZONES_FIGURES[4]
    time, stock = units(model, seed)
    theirs = solve_ivp(lambda _, y: model.rhs(*y), (0, 30), [1, 0.1], rtol=1e-11, atol=1e-14)
    ours = simulate(in_units(model, time, stock), [1, 0.1] * stock, 30 * time)
    assert ours.end / stock == approx(theirs.y[:, -1], rel=1e-6)


@pytest.mark.parametrize("theta", [0.2, 0.3, 0.5, 0.9])
def test_a_fishery_that_just_breaks_even_is_the_unfished_sea(theta):
    points = equilibria(SlidingFishery(r=1, k=1, c=1, theta=theta))
    assert [point.state for point in points] == [(0, 0), (1, 0)]
