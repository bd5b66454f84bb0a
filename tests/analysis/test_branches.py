"""Equilibria without closed forms, and the bifurcations along their branches."""

from dataclasses import dataclass

import numpy as np
import pytest
import textbook
from pytest import approx
from textbook import PlainRicker, Ricker, Rosenzweig, model

from halieutics.analysis import (
    SearchWarning,
    SolverError,
    attractors,
    basins,
    continuation,
    criticality,
    equilibria,
    follow,
    simulate,
)
from halieutics.models import (
    ZONES_FIGURES,
    Allee,
    AlleeFishery,
    Flow,
    Logistic,
    Map,
    ParameterError,
    StockEffort,
    TwoZones,
    positive,
)

pytestmark = pytest.mark.filterwarnings("error")


def found(branch, name):
    return sorted((point.kind, point.model.value(name)) for point in branch.bifurcations)


def test_a_corner_has_its_slope():
    (point,) = equilibria(model(Flow, "x", lambda m, x: (1 - abs(x),)), [3])
    assert (point.state, point.eigenvalues, point.kind) == (approx([1]), approx([-1]), "stable")


def test_a_changed_model_does_not_inherit_formulas():
    @dataclass(frozen=True)
    class Saturating(StockEffort):
        def rhs(self, x, E):
            return x * (1 - x) - E * x / (1 + x), E * (self.p * x / (1 + x) - self.c)

    changed = Saturating(r=1, K=1, q=1, p=1, c=0.2)
    assert equilibria(changed, (2, 2))[-1].state == approx((0.25, 0.75 * 1.25))
    with pytest.raises(ParameterError, match="give within"):
        equilibria(changed)


def test_a_complete_model_is_searched_around_its_aggregate():
    zones = TwoZones(0.6, 0.4, 1, 2, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3, epsilon=1e-4)
    (rest,) = attractors(zones)
    assert zones.totals(*rest.state) == approx(zones.aggregated().candidates()[2], 1e-3)


def test_basins_need_no_formulas():
    bistable = model(Flow, "x", lambda m, x: (x * (x - 1) * (3 - x),))
    assert basins(bistable, [[0.9, 1.1]], 30, within=[5]).tolist() == [0, 2]


@pytest.mark.parametrize(
    ("sketch", "name", "span", "start", "expected"),
    [
        (Rosenzweig(), "K", (0.5, 5), (1, 1), {"Hopf": 3, "crossing": 1}),
        (Rosenzweig(), "K", (0.5, 5), (2, 0), {"crossing": 1}),
        (textbook.BRUSSELATOR, "b", (0.5, 3), (1, 1), {"Hopf": 2}),
        (textbook.LORENZ, "rho", (2, 30), (58, 58, 32), {"Hopf": 470 / 19}),
        (Ricker(), "r", (0.5, 3), [1], {"flip": 2}),
        (PlainRicker(), "r", (0.5, 3), [1], {"flip": 2}),
        (textbook.LOGISTIC, "r", (0.5, 4), [0.6], {"crossing": 1, "flip": 3}),
        (textbook.DELAYED, "r", (1.1, 2.5), (0.3, 0.3), {"torus": 2}),
        (Logistic(r=1, k=1e9), "E", (0, 2), [1e9], {"crossing": 1}),
        (Logistic(r=1, k=1), "E", (0, 2), [0], {"crossing": 1}),
        (Allee(r=5e-9, T=1e8, k=5e8), "E", (0, 1e-8), [5e8], {"fold": 4e-9}),
        (Allee(r=5e6, T=1e-8, k=5e-8), "E", (0, 1e7), [5e-8], {"fold": 4e6}),
    ],
)
def test_textbook_bifurcations(sketch, name, span, start, expected):
    branch = continuation(sketch, name, span, start)
    assert found(branch, name) == [(kind, approx(x, 1e-7, 0)) for kind, x in expected.items()]


def test_the_budworm_is_followed_through_both_folds():
    # With a carrying capacity of 10, the folds are where x³ − 5x² + 5 = 0.
    x = np.sort(np.roots([1, -5, 0, 5]))[:0:-1]
    branch = continuation(textbook.BUDWORM, "r", (0.1, 0.8), [0.2])
    assert found(branch, "r") == [("fold", approx(r)) for r in 2 * x**3 / (1 + x**2) ** 2]
    assert np.diff(branch.stable).sum() == 2
    assert branch.model.r[[0, -1]].tolist() == [0.1, 0.8]


def test_a_stock_is_exactly_zero_where_it_is_lost():
    fished = model(Map, "n", lambda m, n: ((1 - m.u) * n * np.exp(2.3 * (1 - n)),), u=0.0)
    _, loss = continuation(fished, "u", (0, 1), [1]).bifurcations
    assert (loss.kind, loss.model.u, loss.state) == ("crossing", approx(1 - np.exp(-2.3)), (0,))


def test_follow_names_a_flip_and_a_crossing():
    flips = follow(lambda r: (Ricker(r=r), [1]), np.linspace(1, 2.9, 20))
    empty = follow(lambda E: (Logistic(r=1, k=1, E=E), [0]), np.linspace(0, 2, 20))
    assert found(flips, "r") + found(empty, "E") == [("flip", approx(2)), ("crossing", approx(1))]


@pytest.mark.parametrize(
    ("sketch", "name", "span", "start", "expected"),
    [
        (textbook.BRUSSELATOR, "b", (0.5, 3), (1, 1), "supercritical"),
        (textbook.LORENZ, "rho", (20, 30), (58, 58, 32), "subcritical"),
        (textbook.RINGS.but(a=1.0), "mu", (-1, 1), (3, 3), "subcritical"),
        # AUTO-07p puts this fishery's Bautin points at T = 0.28331 and 0.50760.
        *(
            (AlleeFishery(r=1, k=1, T=T, c=0.9), "c", (0.4, 0.95), (0.95, 0.1), kind)
            for T, kind in {
                0.283: "subcritical",
                0.284: "supercritical",
                0.507: "supercritical",
                0.508: "subcritical",
            }.items()
        ),
    ],
)
def test_criticality(sketch, name, span, start, expected):
    points = continuation(sketch, name, span, start).bifurcations
    assert [criticality(point) for point in points if point.kind == "Hopf"] == [expected]


def test_a_linear_centre_has_no_criticality():
    (hopf,) = continuation(textbook.RINGS.but(a=0.0), "mu", (-1, 1), (3, 3)).bifurcations
    with pytest.raises(ParameterError, match="degenerate"):
        criticality(hopf)


def test_a_search_that_fails_says_so():
    barren = model(Flow, "x", lambda m, x: (m.a + x * x,), a=1.0)
    with pytest.warns(SearchWarning, match="found no equilibrium"):
        assert equilibria(barren, [5]) == []
    with pytest.warns(SearchWarning, match="found no equilibrium"):
        assert basins(barren, [[1, 2]], 1, within=[5]).tolist() == [-1, -1]
    with pytest.raises(SolverError, match="no equilibrium near"):
        continuation(barren, "a", (1, 2), [1])
    with pytest.warns(SearchWarning, match="the branch stops at a"):
        continuation(model(Flow, "x", lambda m, x: (1 - m.a * x,), a=1.0), "a", (-1, 2), [1])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: equilibria(Rosenzweig()), "give within, an upper limit for each of x, y"),
        (lambda: attractors(Rosenzweig(), [1]), "one upper limit for each of x, y"),
        (lambda: attractors(Rosenzweig(), (1, -1)), "upper limit in within"),
        (lambda: attractors(Rosenzweig(), (1, np.inf)), "upper limit in within"),
        (lambda: continuation(Rosenzweig(), "K", (5, 1), (1, 1)), "span of K"),
        (lambda: continuation(Rosenzweig(), "K", "15", (1, 1)), "span of K"),
        (lambda: equilibria(Rosenzweig, (1, 1)), "Rosenzweig is a class"),
        (lambda: type("Bare", (Ricker,), {"h": positive("handling", 1)})(), "@dataclass"),
        (lambda: continuation(Rosenzweig(), "K", (-1, 5), (1, 1)), "carrying capacity"),
        (lambda: continuation(Rosenzweig(), "K", (1, 5), [1]), "each of x, y"),
        (lambda: continuation(Rosenzweig(), "k", (1, 5), (1, 1)), "Did you mean K"),
        (lambda: Logistic(r=1, k=1).but(e=0.5), "no parameter e. Did you mean E"),
        (lambda: ZONES_FIGURES[4].but(cost=0.5), "It has r, K, q, p, c"),
        (lambda: equilibria(model(Flow, "", lambda m: ()), []), "name its state"),
        (lambda: simulate(model(Map, "x", lambda m, x: x / 2), [1], 5), "a tuple of values for x"),
        (lambda: equilibria(model(Map, "x", lambda m, x: x / 2), [1]), "a tuple of values for x"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ParameterError, match=words):
        call()
