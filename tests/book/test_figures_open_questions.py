"""The figures of open-questions in other units and at other values, against their equations."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from pictures import check_framed, check_line
from pytest import approx
from redrawing import (
    Drawn,
    check_all_are_tested,
    check_run,
    check_units,
    growing,
    other_values,
    seeded,
    true_course,
)
from scipy.integrate import solve_ivp

from halieutics.models import ParameterError


def flow(rhs):
    return SimpleNamespace(rhs=rhs)


def check_pull(drawn, v):
    for panel, a2 in enumerate((v.a2, 0), 1):

        def rhs(x, E, a2=a2):
            zones = x * np.array([v.k, v.k_prime]) / (v.k + v.k_prime)
            stays = np.array([v.m, v.m_prime]) * (1 + np.array([v.a1, a2]) * zones)
            boats, catch = E * stays / stays.sum(), zones * [v.q1, v.q2]
            growth = zones * [v.r1, v.r2] @ (1 - zones / [v.K1, v.K2])
            return growth - boats @ catch, boats @ (catch * [v.p1, v.p2] - [v.c1, v.c2])

        for variable, name in enumerate(("stock", "effort")):
            ax, (rows,) = (
                drawn.axes[panel - 1 + 2 * variable],
                drawn.series(name, panel + 2 * variable),
            )
            check_run(ax, rows, flow(rhs), (v.start_x, v.start_E), variable)
            check_framed(ax, rows)


def market(v, growth, c, beta):
    def rhs(n, E):
        return n * (growth(n) - v.q * E), beta * E * (v.q * n * (v.A - v.q * n * E) - c)

    return flow(rhs)


def check_one_loss(drawn, v):
    def shown(loss, row):
        """Which of the three fates are drawn at a place."""
        bars = [(x.get_label(), path) for x in drawn.axes[0].collections for path in x.get_paths()]
        return [name[:10] for name, path in bars if path.contains_point((loss, row))]

    higher = 3 * v.T
    variants = [(0, 1, 1), (v.T, 1, 1), (higher, 1, 1), (higher, 4, 1), (higher, 1, 5)]
    stocks = np.geomspace(1e-9 * v.k, v.k, 400_000)
    for row, (T, sharper, quicker) in enumerate(variants):

        def growth(n, T=T, h=sharper * v.h):
            with np.errstate(over="ignore"):
                return v.r * (1 - n / v.k) * (2 / (1 + (T / (n + 1e-300)) ** h) - 1)

        profit = v.q * stocks * (v.A - stocks * growth(stocks)) - v.c
        (steady,) = np.nonzero(np.diff(profit > 0) & (stocks[1:] > T))
        assert bool(shown(0.5025, row)) == bool(steady.size)
        for n in stocks[steady[:1]]:
            fishery = market(v, growth, v.c, quicker * v.beta)
            for loss in (0.1025, 0.5275, 0.9525):
                end = true_course(fishery, (n * (1 - loss), growth(n) / v.q), v.horizon)[1][0, -1]
                fate = "dies out" if end < T else "ends above" if end > v.k / 2 else "ends below"
                assert shown(loss, row) == [fate]


def check_risk(drawn, v):
    def growth(n):
        return v.r * (n / v.T - 1) * (1 - n / v.k)

    def break_even(n):
        return v.q * n * (v.A - n * growth(n))

    def stock_at(cost):
        stocks = np.linspace(v.k, v.T, 1_000_000)
        return stocks[np.argmax(break_even(stocks) <= cost)]

    def is_stable(n):
        return not growing(market(v, growth, break_even(n), v.beta), (n, growth(n) / v.q))

    ((critical, _),) = drawn.series("critical cost")[0]
    stocks = np.linspace(v.k, stock_at(critical * (1 + 1e-7)), 200)[1:]
    assert all(map(is_stable, stocks[:-1])) and not is_stable(2 * stocks[-1] - stocks[-2])

    # The same draws, for one cost of the second climate, by another solver.
    costs = [rows for rows in drawn.series("$\\sigma$") if len(rows) == 6]
    if len(costs) == 3:
        cost, chance = costs[1][1]
        n = np.full(v.runs, stock_at(cost))
        logs = np.log([n, growth(n) / v.q]).ravel()
        for luck in v.sigma * np.random.RandomState(v.seed).standard_normal((v.years, v.runs)):

            def rates(_, u, luck=luck):
                n, E = np.exp(u.clip(max=50)).reshape(2, -1)
                profit = v.q * n * (v.A - v.q * n * E) - cost
                return np.r_[growth(n) + luck - v.q * E, v.beta * profit]

            logs = solve_ivp(rates, (0, 1), logs, rtol=1e-6, atol=1e-6).y[:, -1]
        lost = np.mean(logs[: v.runs] < np.log(v.T))
        assert np.nan_to_num(chance) == approx(lost, abs=0.01 + 1 / v.runs)


def check_takeover(drawn, v):
    out = v.k / (v.k + v.k_bar)
    unfished = v.K1 * (v.r1 * out - v.d1 * (1 - out)) / (v.r1 * out**2)
    for line, (c, p) in enumerate([(v.higher_c, v.p), (v.c, v.p), (v.c, 0)]):

        def rhs(n1, n2, E, c=c, p=p):
            a, b = out * n1, n2 * v.m / (v.m + v.alpha0 + v.alpha * out * n1)
            return (
                a * (v.r1 * (1 - (a + v.a12 * b) / v.K1) - v.q1 * E) - v.d1 * (n1 - a),
                b * (v.r2 * (1 - (b + v.a21 * a) / v.K2) - v.q2 * E) - v.d2 * (n2 - b),
                v.beta * E * ((v.q1 * a + p * v.q2 * b) / (v.q1 * out * unfished) - c),
            )

        t, y = true_course(flow(rhs), (unfished, v.start_n2, v.start_E), v.horizon)
        for panel, ax in enumerate(drawn.axes, 1):
            check_line(ax, drawn.series("cost", panel)[line], np.transpose([t, y[panel - 1]]))


def check_plans(drawn, v):
    years, heavier = np.arange(v.years + 1), v.E / (1 - v.closed)
    times = np.unique([*years, *(years[:-1] + v.closed), v.closed * v.years])
    efforts = {
        "steady effort": lambda t: v.E,
        "closed season": lambda t: heavier * (t % 1 > v.closed),
        "one closure": lambda t: heavier * (t > v.closed * v.years),
    }

    def rates(_, u, E):
        a, b = np.exp(u.clip(max=100))
        return (
            v.r1 * (1 - (a + v.a12 * b) / v.K1) - v.q1 * E,
            v.r2 * (1 - (b + v.a21 * a) / v.K2) - v.q2 * E,
        )

    for panel, strays in enumerate((v.strays, v.fewer), 1):
        for name, effort in efforts.items():
            logs = [np.log([strays, v.K2 * (1 - v.q2 * v.E / v.r2)])]
            for span in pairwise(times):
                options = {"args": [effort(np.mean(span))], "rtol": 1e-8, "atol": 1e-8}
                logs.append(solve_ivp(rates, span, logs[-1], "LSODA", **options).y[:, -1])
            expected = np.array(logs)[np.isin(times, years), 0]
            (rows,) = drawn.series(name, panel)
            shown = expected > np.log(1e-290)
            assert np.log(rows[shown, 1]) == approx(expected[shown], rel=1e-3, abs=0.01)


def check_sexes(drawn, v):
    """The rule by ratio, year by year, from the unfished reef."""
    females, caught = drawn.series("by ratio", 1)[0], np.arange(500) / 500
    n1, n2, n3, n4 = start = drawn.arguments["reef"].but(p3=1, p4=1, cutoff=False).upper()
    for _ in range(v.years):
        share = n3 / np.maximum(n3 + n4, 1e-300)
        turning = v.t43 * n3 * share * (1 + start[3] / start[2])
        f = v.p3 * (v.t32 * n2 + (1 - v.mortality) * n3 - turning)
        m = (1 - caught) * (turning + (1 - v.mortality) * n4)
        room = (1 - (f + m) / v.T) * (n2 + n3 + n4 <= v.T)
        n1, n2, n3, n4 = (
            v.k1 * v.p1 * (v.t11 * n1 + v.f * n3 * v.C * n4 / (1 + v.C * n4)),
            room * v.p2 * ((1 - v.mortality - v.t11) * n1 + (1 - v.mortality - v.t32) * n2),
            v.k3 * f,
            v.k4 * m,
        )
    drawn_at = np.isfinite(females[:, 1])
    assert females[drawn_at, 1] == approx(n3[drawn_at], abs=0.01 * drawn.axes[0].get_ylim()[1])
    assert drawn_at.all() or "range" in drawn.caption


def alike(names, dimension):
    return dict.fromkeys(names.split(), dimension)


MARKET = {"k": "n", "T": "n", "q": "1/E", "A": "n", "c": "n*n/E", "beta": "E/(n*n)"}
#: For each figure: its check, the dimensions of its values, and the refusals that it may make.
FIGURES = {
    "pull": (
        check_pull,
        alike("r1 r2 k k_prime m m_prime c1 c2", "1/t")
        | alike("K1 K2", "n")
        | alike("a1 a2", "1/n")
        | alike("q1 q2", "1/(E*t)")
        | alike("p1 p2", "E/n")
        | {"horizon": "t"},
        "(?!)",
    ),
    "one-loss": (
        check_one_loss,
        MARKET
        | {"r": "1/t", "q": "1/(E*t)", "A": "n/t", "c": "n*n/(E*t*t)", "beta": "E*t/(n*n)"}
        | {"horizon": "t"},
        "no boat pays",
    ),
    "risk": (check_risk, MARKET, "stable at every cost|must be below k"),
    "takeover": (
        check_takeover,
        alike("r1 r2 d1 d2 k k_bar m alpha0 beta", "1/t")
        | alike("K1 K2", "n")
        | alike("q1 q2", "1/(E*t)")
        | {"horizon": "t"},
        "no thiof to catch",
    ),
    "plans": (
        check_plans,
        alike("K1 K2", "n") | alike("q1 q2", "1/E") | {"E": "E"},
        "cannot last alone",
    ),
    "sexes": (check_sexes, {"T": "n", "C": "1/n"}, "can last|than survive|shares of one class"),
}


#: Counts that would make a test slow, and shares that nearly always leave no reef if all are moved.
FIXED = {
    "risk": {"runs": 200, "years": 20},
    "plans": {"years": 40},
    "sexes": {"p1": 1, "p2": 1, "k3": 1, "k4": 1, "years": 500},
}


def test_no_figure_is_left_out():
    check_all_are_tested("open-questions", FIGURES)


@seeded(FIGURES, 1, "takeover")
def test_other_units_give_the_same_picture(name, seed):
    check_units(f"open-questions/{name}", FIGURES[name][1], seed, **FIXED.get(name, {}))


@seeded(FIGURES, 3, "takeover", "sexes")
def test_other_values_are_drawn_truly(name, seed):
    check, _, refusal = FIGURES[name]
    drawn = other_values(f"open-questions/{name}", seed, refusal, **FIXED.get(name, {}))
    check(drawn, SimpleNamespace(**drawn.values))


def test_a_dying_thiof_is_followed_as_deep_as_a_number_goes():
    (rows,) = Drawn("open-questions/plans", E=3, years=200).series("steady effort", 1)
    # The octopus alone has 100(1 − 0.9/1.3), which sets the rate of a rare thiof.
    rate = 0.7 * (1 - 0.8 * (1 - 0.9 / 1.3)) - 0.6 * 3
    assert np.diff(np.log(rows[20:, 1])) == approx(rate, rel=1e-5)


def test_too_many_runs_and_years_are_refused_by_name():
    with pytest.raises(ParameterError, match="runs times years must be at most 5,000,000"):
        Drawn("open-questions/risk", runs=100_000, years=1000)


def test_a_reef_that_swings_is_drawn_as_a_range():
    drawn = Drawn("open-questions/sexes", f=3)
    females = drawn.series("fixed", 1)[0]
    assert np.isnan(females[250, 1]) and "range of the last 100 years" in drawn.caption


def test_one_year_of_fishing_for_males_leaves_the_females_as_they_were():
    females = Drawn("open-questions/sexes", years=1).series("fixed", 1)[0]
    assert females[:, 1] == approx(165.5, abs=0.1)  # the paper's unfished 165
