"""The thesis's figures in other units and at other values, against its equations."""

import numpy as np
import pytest
from matplotlib.patches import Polygon
from matplotlib.path import Path
from pictures import CLOSE, check_framed, shares, strays
from pytest import approx
from redrawing import (
    Drawn,
    by_scipy,
    check_all_are_tested,
    check_paths,
    check_run,
    check_units,
    made,
    other_values,
    seeded,
    true_course,
)

from halieutics.models import (
    Allee,
    AlleeFishery,
    Exponential,
    Logistic,
    ParameterError,
    PriceDynamics,
    SlidingFishery,
)

STOCKS = "k", "T", "second_k", "second_T", "largest_k", "starts"
TIMES = "horizon", "glut_horizon", "ban", "tax", "wait"
OF_A_STOCK = {"r": "1/t", "q": "1/(E*t)", "E": "E", "second_E": "E"}
OF_A_STOCK |= dict.fromkeys(STOCKS, "n") | dict.fromkeys(TIMES, "t")
#: The unit of effort follows from those of stock, time and cost.
OF_A_FISHERY = OF_A_STOCK | {"A": "n/t", "c": "c", "q": "c*t/n**2", "beta": "1/(c*t)"}
GAP = np.full((1, 2), np.nan)


def growth(fishery):
    """The growth per fish, as a polynomial in the stock."""
    r, k, n = fishery.r, fishery.k, np.polynomial.Polynomial([0, 1])
    return r * (1 - n / k) * (n / fishery.T - 1 if hasattr(fishery, "T") else 1 / fishery.theta - 1)


def cost(fishery):
    n = np.polynomial.Polynomial([0, 1])
    return fishery.q * n * (fishery.A - n * growth(fishery))


def steady(fishery):
    """The stocks of the steady fisheries, from the lowest up."""
    stocks = (cost(fishery) - fishery.c).roots()
    stocks = np.sort(stocks[stocks.imag == 0].real)
    return stocks[(getattr(fishery, "T", 0) < stocks) & (stocks < fishery.k)]


def trace(fishery, n):
    g = growth(fishery)
    return n * g.deriv()(n) - fishery.beta * fishery.q * n**2 * g(n)


def is_stable(fishery, n):
    return (cost(fishery).deriv()(n) > 0) & (trace(fishery, n) < 0)


def joined(lines):
    return np.vstack([GAP, *(part for rows in lines for part in (rows, GAP))])


def check_branches(drawn, name, panel, truth, stable):
    """Stable parts of the truth are drawn solid, unstable parts dashed, and nothing else is."""
    ax = drawn.axes[panel - 1]
    for label, kind in ((name, stable), (f"_{name} unstable", ~stable)):
        lines = [x.get_xydata() for x in ax.lines if x.get_label() == label]
        line, part = (
            shares(ax, x) for x in (joined(lines), np.where(kind[:, None], truth, np.nan))
        )
        if np.isfinite(line).any():
            assert strays(line, shares(ax, truth)) <= CLOSE
            assert strays(part, line) <= CLOSE or not kind.any()
        else:
            assert not (abs(part - 0.5) < 0.5 - CLOSE).all(1).sum() > len(part) * CLOSE


def clear_points(ax, count):
    """Random points of a panel, each with its region's name, but none near a region's edge."""
    regions = [(x, x.get_xy()) for x in ax.patches if isinstance(x, Polygon)]
    regions += [(x, path.vertices) for x in ax.collections for path in x.get_paths()]
    places = np.random.RandomState(0).uniform(0.02, 0.98, (count, 1, 2))
    around = places + CLOSE * np.array([(0, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])
    names = np.full((count, 5), "", object)
    for region, outline in regions:
        inside = Path(shares(ax, outline)).contains_points(around.reshape(-1, 2))
        names[inside.reshape(count, 5)] = region.get_label()
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    points = low + places[:, 0] * (high - low)
    return [(x, row[0]) for x, row in zip(points, names, strict=True) if len(set(row)) == 1]


def check_courses(drawn):
    values = drawn.values
    kind = Allee if "T" in values else Logistic if "k" in values else Exponential
    efforts = values["E"], values.get("second_E", values["E"])
    for panel, (ax, effort) in enumerate(zip(drawn.axes, efforts, strict=False), 1):
        stock, courses = made(kind, drawn, E=effort), drawn.series("from", panel)
        assert [rows[0, 1] for rows in courses][: len(values["starts"])] == approx(values["starts"])
        check_framed(ax, *courses)
        for rows in (rows for rows in courses if rows[0, 1]):
            check_run(ax, rows, stock, rows[0, 1:])
            if rows[-1, 0] < 0.999 * values["horizon"]:
                assert rows[-1, 1] <= 0.01 * rows[0, 1]
        for dots in drawn.series("Euler", panel):
            alone = np.stack([dots, np.nan * dots], 1).reshape(-1, 2)
            assert strays(shares(ax, alone), shares(ax, joined(courses))) <= CLOSE
        if kind is Allee:
            levels = (growth(stock) - stock.q * effort).roots()
            marks = [
                x for name in ("threshold", "stable") for ((_, x),) in drawn.series(name, panel)
            ]
            assert marks == approx(np.sort(levels[levels.imag == 0].real))


def check_cost_curves(drawn):
    k = drawn.values["k"]
    for fifths in (2, 3, 4, 5):
        fishery = made(SlidingFishery, drawn, k=fifths * k / 5)
        n = np.linspace(0, fishery.k, 5000)
        truth = np.transpose([n, cost(fishery)(n)])
        check_branches(drawn, f"$k$ = {fishery.k:g}", 1, truth, cost(fishery).deriv()(n) > 0)
    fishery = made(SlidingFishery, drawn, k=drawn.values.get("second_k", k))
    stocks = steady(fishery)
    for name, kind in (("stable", True), ("saddle", False)):
        marks = sorted(n for ((n, _),) in drawn.series(name))
        assert marks == approx(stocks[is_stable(fishery, stocks) == kind], 1e-5)
    assert ("this cost gives" in drawn.caption) == (len(stocks) < 3)
    turns = np.sort(cost(fishery).deriv().roots())
    places = dict(
        zip(("hump", "dip", "depleted", "saddle", "rich"), [*turns, *stocks], strict=False)
    )
    for note in drawn.axes[1].texts:
        assert note.xy[0] == approx(places[note.get_text()], 1e-5)
        check_framed(drawn.axes[1], [note.xy])
    starts = [(x * n, growth(fishery)(n) / fishery.q) for n in stocks for x in (0.9, 1.1)]
    for rows, start in zip(drawn.series("nudged"), starts, strict=False):
        check_run(drawn.axes[3], rows, fishery, start)


def check_capacities(drawn):
    fishery = made(SlidingFishery, drawn, k=drawn.values["largest_k"])
    s, A, c = growth(fishery)(0), fishery.A, fishery.c / fishery.q

    def capacity(n):  # the thesis's own way round
        return s * n**3 / (s * n**2 - A * n + c)

    sizes = np.r_[np.linspace(c / A, fishery.k, 600), np.geomspace(c / A, fishery.k, 600)]
    pairs = [(k, n) for k in sizes for n in np.roots([s / k, -s, A, -c]) if not n.imag]
    stocks = np.r_[np.linspace(c / A, fishery.k, 2000), np.geomspace(c / A, fishery.k, 2000)]
    k, n = np.r_[np.real(pairs), np.transpose([capacity(stocks), stocks])].T
    k, n = np.array([k, n])[:, (n <= k) & (k <= fishery.k)]
    height = n if "stock" in drawn.axes[0].get_ylabel() else s * (1 - n / k) / fishery.q
    alone = np.stack([np.transpose([k, height]), np.full((len(k), 2), np.nan)], 1).reshape(-1, 2)
    for panel in (1, 2):
        check_branches(
            drawn, "with a fleet", panel, alone, np.repeat(3 * s * n**2 / k + A > 2 * s * n, 2)
        )
    folds = [capacity(n.real) for n in np.roots([s, -2 * A, 3 * c]) if not n.imag and n > 2 * c / A]
    folds = sorted(x for x in folds if x <= fishery.k)
    assert sorted(x for ((x, _),) in drawn.series("fold", 1)) == approx(folds)
    assert ("no fold" in drawn.caption) == (not folds)


def steady_curve(fishery, cheapest):
    """Dense rows of cost and stock, and whether each is stable."""
    ends = [getattr(fishery, "T", 0), *steady(fishery.but(c=cheapest)), fishery.k]
    n = np.linspace(ends[:-1], ends[1:], 4000).T.ravel()
    costs = cost(fishery)(n)
    return np.transpose([np.where(costs > 0.99 * cheapest, costs, np.nan), n]), is_stable(
        fishery, n
    )


def check_against_cost(drawn):
    for panel, T in enumerate((drawn.values["T"], drawn.values["second_T"]), 1):
        fishery, ax = made(AlleeFishery, drawn, T=T, c=1), drawn.axes[panel - 1]
        truth, stable = steady_curve(fishery, ax.get_xlim()[1] / 1000)
        check_branches(drawn, "with a fleet", panel, truth, stable)
        c, n = truth.T
        slope = cost(fishery).deriv()(n)
        for name, test in (
            ("fold", slope),
            ("Hopf", np.where(slope > 0, trace(fishery, n), np.nan)),
        ):
            changes = (test[:-1] * test[1:] < 0) & np.isfinite(c[:-1])
            marks = sorted(x for ((_, x),) in drawn.series(name, panel))
            assert marks == approx(n[:-1][changes], abs=fishery.k / 1000)


def final_stock(fishery, start):
    """The stock after some hundreds of the slower of the fish's and the fleet's times."""
    slowest = min(fishery.r, fishery.beta * fishery.c)
    return true_course(fishery, start, 200 / slowest)[1][0, -1]


def check_two_fisheries(drawn):
    fishery, values = made(SlidingFishery, drawn), drawn.values
    low, saddle, _ = steady(fishery)
    check_paths(drawn, fishery, 2.5 * values["horizon"])
    for start, name in clear_points(drawn.axes[0], 6):
        assert (final_stock(fishery, start) < saddle) == (name == "ends depleted")
    effort, ax = growth(fishery)(low) / fishery.q, drawn.axes[1]
    (ban,), (tax,), (after,) = (drawn.series(x, 2) for x in ("ban", "tax", "after the ban"))
    check_run(ax, ban, fishery, (low, 0))
    check_run(ax, tax, fishery.but(c=values["factor"] * fishery.c), (low, effort))
    check_run(ax, after, fishery, (ban[-1, 1], values["returning"] * effort))


def check_basins(drawn):
    for panel, level in enumerate(drawn.values["c"], 1):
        fishery, ax = made(AlleeFishery, drawn, c=level), drawn.axes[panel - 1]
        check_paths(drawn, fishery, drawn.values["horizon"], panel)
        check_framed(ax, *drawn.series("trajectory", panel), *drawn.series("cycle", panel))
        assert ("steady" in ax.get_title("left")) == is_stable(fishery, steady(fishery)).any()
        assert ("leaves" in ax.get_title("left")) == (level > cost(fishery)(fishery.k))
        if not ax.collections:  # a grid says only what lasts until a stated time
            for start, name in clear_points(ax, 3):
                assert (final_stock(fishery, start) > fishery.T) == (name == "the stock lasts")
        for rows in drawn.series("cycle", panel):
            assert shares(ax, rows[0]) == approx(shares(ax, rows[-1]), abs=CLOSE)


def check_special_points(drawn, at):
    """The marks of the first panel, where `at` makes a cost and a threshold of a place."""
    for name in ("cusp", "Bogdanov", "Bautin"):
        for (place,) in drawn.series(name, 1):
            c, T = at(*place)
            fishery = made(AlleeFishery, drawn, c=c, T=T)
            curve = cost(fishery)
            stocks = curve.deriv(2).roots() if name == "cusp" else [neutral_stock(fishery)]
            n = max(stocks)
            assert curve(n) == approx(c, 1e-5)
            assert (abs(curve.deriv()(n)) < 1e-4 * fishery.q * fishery.A) == (name != "Bautin")


def neutral_stock(fishery):
    stocks = np.linspace(fishery.T, fishery.k, 3)
    for _ in range(60):
        ends = stocks[1:] if trace(fishery, stocks[1]) > 0 else stocks[:2]
        stocks = np.linspace(*ends, 3)
    return stocks[1]


def check_regimes(drawn):
    check_special_points(drawn, lambda c, T: (c, T))
    counts = {"a stable fishery": 1, "two stable fisheries": 2}
    for ax in drawn.axes:
        for (c, T), name in clear_points(ax, 40):
            fishery = made(AlleeFishery, drawn, c=c, T=T)
            assert is_stable(fishery, steady(fishery)).sum() == counts.get(name, 0)
            assert (name == "no fleet") == (c > cost(fishery)(fishery.k))


def check_edge(drawn):
    def at(T, gap):
        fishery = made(AlleeFishery, drawn, c=1, T=T)
        return cost(fishery)(neutral_stock(fishery)) + gap, T

    check_special_points(drawn, at)
    (rows,) = drawn.series("loop", 1)
    check_framed(drawn.axes[0], rows)
    T, gap = rows[abs(rows[:, 1]).argmax()]
    margin = max(abs(gap) / 20, 1e-6 * at(T, 0)[0])  # a run can tell no less
    for side in (-1, 1):
        fishery = made(AlleeFishery, drawn, c=at(T, gap + side * margin)[0], T=T)
        boats = (
            1e-6 * min(growth(fishery)((T + fishery.k) / 2), fishery.beta * fishery.c) / fishery.q
        )
        slowest = min(
            -growth(fishery).deriv()(fishery.k) * T,
            fishery.beta * (cost(fishery)(fishery.k) - fishery.c),
        )
        lowest = true_course(fishery, (fishery.k, boats), 100 / slowest)[1][0].min()
        assert (lowest > T) == (side > 0)


def check_cusp_and_loop(drawn):
    counts = {"no fleet": 0, "one stable fishery": 1, "two stable fisheries": 3}
    for (k, c), name in clear_points(drawn.axes[0], 40):
        assert len(steady(made(SlidingFishery, drawn, k=k, c=c))) == counts[name]
    (down,), (up,) = drawn.series("cost falling", 2), drawn.series("cost rising", 2)
    fishery = made(SlidingFishery, drawn, c=down[0, 0])
    state = (n := steady(fishery)[-1]), growth(fishery)(n) / fishery.q
    for c, n in down[:6]:
        state = true_course(fishery.but(c=c), state, drawn.values["wait"])[1][:, -1]
        assert n == approx(state[0], abs=CLOSE * drawn.axes[1].get_ylim()[1])
    dip = cost(fishery).deriv().roots().max()
    assert ("no dip above zero" in drawn.caption) == bool(dip.imag or cost(fishery)(dip) < 0)
    assert dip.imag or not 0 < cost(fishery)(dip) < up[:, 0].min()


def check_fast_price(drawn):
    fishery, values = made(AlleeFishery, drawn), drawn.values
    units = np.array([fishery.k, fishery.A / (fishery.q * fishery.k)])
    ((alpha, gap), *_), start = drawn.series("gap", 1)[0], units * (1, values["small"])
    market = PriceDynamics(fishery, alpha)
    t, moving = true_course(market, market.spread(*start), values["horizon"])
    check_run(
        drawn.axes[1],
        drawn.series(r"$\alpha$", 2)[0],
        market.but(alpha=3 * alpha),
        (*units * (1, values["glut"]), fishery.A / 2),
        2,
    )
    rested = by_scipy(fishery, start, t, "LSODA")
    assert gap == approx((abs(moving[:2] - rested).max(1) / units).max(), rel=0.05, abs=1e-8)


CHECKS = {
    **{f"fig-3-{i}": check_courses for i in (1, 2, 3, 4)},
    **{f"fig-4-{i}": check_cost_curves for i in (1, 2, 3)},
    **{f"fig-4-{i}": check_capacities for i in (4, 5)},
    "two-fisheries": check_two_fisheries,
    "against-cost": check_against_cost,
    "basins": check_basins,
    "regimes": check_regimes,
    "edge": check_edge,
    "cusp-and-loop": check_cusp_and_loop,
    "fast-price": check_fast_price,
}
NO_SUBJECT = "must be below|does not give two stable|too large for a number"


def test_no_figure_is_left_out():
    check_all_are_tested("allee-fishery", CHECKS)


@seeded(CHECKS, 1, "fig-3-3", "fig-4-2", "fig-4-4", "two-fisheries", "fast-price")
def test_a_figure_is_the_same_in_other_units(name, seed):
    dimensions = OF_A_STOCK if name.startswith("fig-3") else OF_A_FISHERY
    check_units(f"allee-fishery/{name}", dimensions, seed)


@seeded(CHECKS, 3, *set(CHECKS) - {"against-cost", "basins", "fast-price"})
def test_a_figure_is_true_at_other_values(name, seed):
    CHECKS[name](other_values(f"allee-fishery/{name}", seed, NO_SUBJECT))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fig-4-4", {"largest_k": 4000}),
        ("fig-4-4", {"c": 0.3}),
        ("fig-4-5", {"c": 0.3334}),
        ("fig-4-2", {"k": 5000}),
        ("basins", {"r": 0.05, "c": (0.65, 0.3)}),
        ("fig-3-3", {"r": 0.8, "k": 30000, "starts": (32000, 20000, 9000), "horizon": 10}),
        ("fig-3-3", {"r": 0.6, "T": 50, "k": 30000}),
    ],
)
def test_a_figure_is_true_where_a_grid_or_a_fixed_step_would_mislead(name, changes):
    CHECKS[name](Drawn(f"allee-fishery/{name}", **changes))


@pytest.mark.sweep
def test_swings_below_the_folds_are_not_shaded_as_collapse():
    drawn = Drawn("allee-fishery/regimes", r=0.02, beta=3)
    top = made(AlleeFishery, drawn, c=1, T=0.5).highest_fold().T
    below = [x for x, name in clear_points(drawn.axes[1], 40) if name == "lasting swings"]
    below = [(c, T) for c, T in below if top > T][:2]
    assert len(below) == 2
    for c, T in below:
        fishery = made(AlleeFishery, drawn, c=c, T=T)
        rest = steady(fishery)[0]
        t, (n, _) = true_course(fishery, (0.99 * rest, growth(fishery)(rest)), 2000)
        assert n[t > 1000].min() > T and np.ptp(n[t > 1000]) > 0.01


def test_starts_that_are_not_given_lie_on_both_sides_of_the_threshold():
    drawn = Drawn("allee-fishery/fig-3-3", r=0.3, T=4000, k=30000)
    assert [rows[-1, 1] for rows in drawn.series("from")] == approx([*4 * [30000], 0], abs=1)


def test_many_starts_share_one_entry_of_the_legend():
    drawn = Drawn("allee-fishery/fig-3-3", starts=list(range(10, 510, 10)))
    assert len(drawn.series("a run")) == 50 and len(drawn.figure.legends[0].texts) == 4


@pytest.mark.sweep
def test_the_swings_against_the_cost_are_those_of_a_long_run():
    drawn = Drawn("allee-fishery/against-cost", r=0.3, second_T=0.99)
    (low,), (high,) = (drawn.series(f"with a fleet {x}", 1) for x in ("lowest", "highest"))
    c = low[:, 0].mean()
    t, (n, _) = true_course(made(AlleeFishery, drawn, c=c), (1, 0.01), 1500)
    found = [np.interp(c, *rows.T) for rows in (low, high)]
    assert found == approx([n[t > 1300].min(), n[t > 1300].max()], abs=CLOSE)


def test_the_books_basins_hold_one_cycle():
    assert len(Drawn("allee-fishery/basins", c=[0.57]).series("cycle")) == 1


def test_two_basins_need_two_fisheries():
    with pytest.raises(ParameterError, match=r"c = 0\.6 does not give two"):
        Drawn("allee-fishery/two-fisheries", c=0.6)
