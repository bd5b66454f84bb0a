"""The thesis's figures at other values, against its equations."""

import numpy as np
import pytest
from matplotlib.path import Path
from pytest import approx
from redrawing import (
    Drawn,
    by_scipy,
    check_course,
    check_plane,
    growing,
    made,
    redrawn,
    slopes,
)

from halieutics.models import (
    Allee,
    AlleeFishery,
    Exponential,
    Logistic,
    ParameterError,
    SlidingFishery,
)


def again(name, count=3):
    return redrawn(f"allee-fishery/{name}", count)


def steady_at(n, fishery):
    """The effort that holds a stock steady, and the cost at which its fleet breaks even."""
    E = fishery.rhs(n, 0)[0] / (fishery.q * n)
    return E, fishery.q * n * (fishery.A - fishery.q * n * E)


def inner_points(rows, count=6):
    """Some of a branch's points, without the ends, where it may be about to change its kind."""
    whole = np.convolve(np.isfinite(rows[:, 1]), np.ones(7), "same") == 7
    return rows[whole][:: max(1, whole.sum() // count)]


@pytest.mark.parametrize(
    ("number", "kind"), [(1, Exponential), (2, Logistic), (3, Allee), (4, Allee)]
)
def test_a_stocks_courses_are_scipys(number, kind):
    for drawn in again(f"fig-3-{number}"):
        courses = drawn.series("from", 1)
        assert [rows[0, 1] for rows in courses] == approx(drawn.values["starts"])
        for rows in courses:
            check_course(rows, made(kind, drawn), rows[0, 1:])
        for name, count in (("stable level", 0), ("threshold", 1)):
            for ((_, level),) in drawn.series(name, 1):
                assert growing(made(kind, drawn), [level]) == count


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_cost_curve_is_solid_just_where_its_fishery_is_stable(number):
    for drawn in again(f"fig-4-{number}"):
        for fifths in (2, 3, 4, 5):
            fishery = made(SlidingFishery, drawn, k=fifths * drawn.values["k"] / 5)
            name = f"$k$ = {fishery.k:g}"
            dashed = drawn.series(f"{name} unstable", 1)
            for rows, count in [(drawn.series(name, 1)[0], 0), *((x, 1) for x in dashed)]:
                for n, cost in inner_points(rows):
                    E, breaks_even = steady_at(n, fishery)
                    assert cost == approx(breaks_even)
                    assert cost <= 0 or growing(fishery.but(c=cost), (n, E)) == count
        fishery = made(SlidingFishery, drawn, k=drawn.values.get("second_k", drawn.values["k"]))
        for name, count in (("stable", 0), ("saddle", 1)):
            for ((n, cost),) in drawn.series(name, 2):
                assert cost == fishery.c
                assert growing(fishery, (n, steady_at(n, fishery)[0])) == count


def check_branches(drawn, fishery, parameter, panel=1):
    """Its points are equilibria of the kind drawn, and so, nearly, are its segments' middles."""
    unstable = drawn.series("with a fleet unstable", panel)
    for rows in drawn.series("with a fleet", panel):
        dashed = any(np.array_equal(rows, x, equal_nan=True) for x in unstable)
        for value, n in inner_points(rows):
            model = fishery.but(**{parameter: value})
            assert (growing(model, (n, steady_at(n, model)[0])) > 0) == dashed
        middles = (rows[1:] + rows[:-1]) / 2
        value, n = middles[np.isfinite(middles[:, 1])].T
        # Within a five-hundredth of the panel, the fleet's profit changes its sign.
        nudges = np.ptp([drawn.axes[panel - 1].get_xlim(), drawn.axes[panel - 1].get_ylim()], 1)
        profits = []
        for across, up in np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]) * nudges / 500:
            model = fishery.but(**{parameter: np.maximum(value + across, value / 2)})
            profits.append(steady_at(np.maximum(n + up, n / 2), model)[1] - model.c)
        assert (np.min(profits, 0) < 0).all() and (np.max(profits, 0) > 0).all()


@pytest.mark.parametrize("changes", [{"c": 0.3}, {"c": 0.1}, {"theta": 0.4}, {"c": 0.5}])
def test_figure_4_4_has_just_the_folds_of_the_cubic(changes):
    drawn = Drawn("allee-fishery/fig-4-4", **changes)
    fishery = made(SlidingFishery, drawn, k=8)
    check_branches(drawn, fishery, "k")
    s, c = 1 / fishery.theta - 1, fishery.c
    stocks = [n.real for n in np.roots([s, -2, 3 * c]) if not n.imag]  # where dk/dn = 0
    folds = [(s * n**3 / (s * n**2 - n + c), n) for n in stocks]
    folds = sorted((k, n) for k, n in folds if 0 < k < 8)
    assert np.ravel(sorted(tuple(x) for (x,) in drawn.series("fold"))) == approx(np.ravel(folds))
    assert ("no fold" in drawn.caption) == (not folds)
    assert f"$c$ = {c}" in drawn.caption


def test_the_branches_against_capacity_are_true_at_other_values():
    for drawn in again("fig-4-4"):
        check_branches(drawn, made(SlidingFishery, drawn, k=1), "k")
    for drawn in again("fig-4-5"):
        for k, E in (x for rows in drawn.series("with a fleet") for x in inner_points(rows)):
            fishery = made(SlidingFishery, drawn, k=k)
            n = k * (1 - fishery.q * E / (fishery.r * (1 / fishery.theta - 1)))
            assert steady_at(n, fishery)[1] == approx(fishery.c)


def test_the_branches_against_cost_are_true_at_other_values():
    for drawn in again("against-cost"):
        for panel, T in enumerate((drawn.values["T"], drawn.values["second_T"]), 1):
            fishery = made(AlleeFishery, drawn, T=T, c=1)
            check_branches(drawn, fishery, "c", panel)
            for ((c, n),) in drawn.series("Hopf", panel):
                J = slopes(fishery.but(c=c).rhs, np.array([n, steady_at(n, fishery)[0]]))
                assert np.trace(J) == approx(0, abs=1e-6) and np.linalg.det(J) > 0


@pytest.mark.parametrize("changes", [{"c": 0.25}, {"k": 8, "beta": 2}, {"theta": 0.4, "c": 0.1}])
def test_a_start_ends_in_the_fishery_of_its_basin(changes):
    drawn = Drawn("allee-fishery/two-fisheries", **changes)
    fishery, ax = made(SlidingFishery, drawn), drawn.axes[0]
    check_plane(drawn, fishery, 100)
    _, inner = ax.patches
    saddle = max(x[0] for (x,) in drawn.series("saddle", 1) if x[1] > 0)
    for start in np.random.RandomState(0).rand(12, 2) * (ax.get_xlim()[1], ax.get_ylim()[1]):
        depleted = by_scipy(fishery, start, [0, 300])[0, -1] < saddle
        inside = Path(inner.get_xy()).contains_point(start)
        assert depleted == (inside == (inner.get_label() == "ends depleted"))
    with pytest.raises(ParameterError, match=r"c = 0\.6 does not give two"):
        Drawn("allee-fishery/two-fisheries", c=0.6)


def test_the_stock_lasts_from_the_starts_that_are_shaded():
    for drawn in again("basins", 2):
        for panel, cost in enumerate(drawn.values["c"], 1):
            fishery, ax = made(AlleeFishery, drawn, c=cost), drawn.axes[panel - 1]
            check_plane(drawn, fishery, drawn.values["horizon"], panel)
            corner = ax.get_xlim()[1], ax.get_ylim()[1]
            for outline in drawn.series("the stock lasts", panel):
                for start in np.random.RandomState(panel).rand(4, 2) * corner:
                    lasts = by_scipy(fishery, start, [0, 200])[0, -1] > fishery.T
                    assert lasts == Path(outline).contains_point(start)


def test_the_maps_curves_are_folds_and_hopf_points():
    for drawn in again("regimes", 2):
        for name in ("folds", "Hopf points"):
            (rows,) = drawn.series(name, 1)
            for c, T in (x for x in inner_points(rows) if x[0] > 0):
                fishery = made(AlleeFishery, drawn, c=c, T=T)
                r, k, A = fishery.r, fishery.k, fishery.A
                stocks = np.roots([r / (T * k), -r / T - r / k, r, A, -c / fishery.q])
                if name == "folds":
                    assert abs(np.diff(np.sort_complex(stocks))).min() < 1e-5 * k
                else:
                    states = (np.array([n, steady_at(n, fishery)[0]]) for n in stocks.real)
                    assert min(abs(np.trace(slopes(fishery.rhs, x))) for x in states) < 1e-5


def test_a_full_sea_collapses_just_below_the_loop():
    for drawn in again("regimes", 2):
        c, T = drawn.series("loop", 1)[0][50]
        fishery = made(AlleeFishery, drawn, c=c, T=T)
        runs = (fishery.but(c=c * side) for side in (0.999, 1.001))
        lows = [by_scipy(x, (x.k, 1e-7), np.arange(1500.0))[0].min() for x in runs]
        assert lows[0] < T < lows[1]


@pytest.mark.parametrize("name", ["edge", "cusp-and-loop", "fast-price"])
def test_our_other_figures_draw_at_other_values(name):
    assert all(drawn.series() for drawn in again(name, 2))
