"""The figures of two-zones in other units and at other values, against the equations."""

from types import SimpleNamespace

import numpy as np
import pytest
from pictures import check_framed, check_line
from pytest import approx
from redrawing import (
    Drawn,
    check_all_are_tested,
    check_dots,
    check_nullcline,
    check_paths,
    check_run,
    check_units,
    made,
    other_values,
    seeded,
    true_course,
    true_totals,
)
from scipy.optimize import brentq, minimize_scalar

from halieutics.models import ZONES_FIGURES, ParameterError, StockEffort
from halieutics_press import excerpts

SINGLE = {"r": "1/t", "K": "x", "q": "1/(E*t)", "p": "1/(x*t)", "c": "1/t", "horizon": "t"}
ZONES = {
    **dict.fromkeys(["r1", "r2", "c1", "c2", "k", "k_prime", "m", "m_prime"], "1/t"),
    **dict.fromkeys(["largest_m", "largest_m_prime"], "1/t"),
    **{"K1": "x", "K2": "x", "horizon": "t"},
}
DIMENSIONS = {
    "fleet-map": ZONES | {"q1": "1/(E*t)", "q2": "1/(E*t)", "p1": "E/x", "p2": "E/x"},
    # The printed q is a cost, which is a catchability only while effort keeps its unit.
    "catchability-test": ZONES | {"q1": "1/t", "q2": "1/t", "p1": "1/x", "p2": "1/x"},
    "five-zones": SINGLE | {"fish": "1/t", "boats": "1/t"},
}
DIMENSIONS["aggregation-error"] = DIMENSIONS["fleet-map"]
TONNES = {"r": 0.4, "K": 200_000, "q": 0.0002, "p": 0.3, "c": 20_000}


def check_portrait(drawn):
    m, (ax,) = made(StockEffort, drawn), drawn.axes
    (_, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    crossing, x = (m.c / m.p, m.r / m.q * (1 - m.c / (m.p * m.K))), np.array([0, right])
    stable, saddles = (crossing, [(m.K, 0)]) if m.p * m.K > m.c else ((m.K, 0), [crossing])
    if "out of view" in drawn.caption:
        assert saddles.pop()[1] < bottom
    assert np.vstack(drawn.series("stable point")) == approx(np.array([stable]))
    assert np.vstack(drawn.series("saddle")) == approx(np.array([(0, 0), *saddles]))
    check_nullcline(drawn, "x", np.transpose([x, m.r / m.q * (1 - x / m.K)]))
    check_nullcline(drawn, "E", [(crossing[0], bottom), (crossing[0], top)])
    # LSODA loses its way in the sharpest spikes, and a fishery with those is not stiff.
    check_paths(
        drawn,
        m,
        drawn.values["horizon"],
        method="DOP853" if m.c > 1000 * m.r and m.p * m.K > m.c else "LSODA",
    )
    check_framed(ax, *drawn.series("trajectory"), *drawn.series("s"), fills=0.4)


def merged(r, K, p, c, q, fish, boats):
    """The single zone that has the summed equations, from the shares of fish and boats."""
    r, K, p, c, q, nu, eta = map(np.array, (r, K, p, c, q, fish, boats))
    nu, eta = nu / nu.sum(), eta / eta.sum()
    capacity = r @ nu / (r / K @ nu**2)
    return StockEffort(r @ nu, capacity, q * eta @ nu, p * q * eta @ nu, c @ eta)


def two_merged(zones):
    pairs = ([zones.value(f"{name}{i}") for i in (1, 2)] for name in "rKpcq")
    return merged(*pairs, (zones.k, zones.k_prime), (zones.m, zones.m_prime))


def check_fleet_map(drawn):
    zones, (ax,) = drawn.arguments["zones"], drawn.axes
    (grid,) = drawn.series("lasting effort")
    corner = drawn.values["largest_m"], drawn.values["largest_m_prime"]

    def effort(to_one, to_two):
        m = two_merged(zones.but(m=to_one, m_prime=to_two))
        return m.r / m.q * (1 - m.c / (m.p * m.K))

    for *rates, lasting in grid[::97]:
        close = approx(np.nan_to_num(lasting), abs=1e-6 * np.nanmax(grid[:, 2]))
        assert max(0, effort(*rates)) == close
    both_pay = effort(1, 0) > 0 and effort(0, 1) > 0
    assert ("Both zones pay" in drawn.caption) == both_pay == (not drawn.series("$c = pK$"))
    if not both_pay:
        share = brentq(lambda x: effort(*np.multiply(corner, (x, 1 - x))), 0, 1, xtol=1e-14)
        ray = np.outer([0, 2], np.multiply(corner, (share, 1 - share)))
        check_line(ax, *drawn.series("$c = pK$"), ray)


def check_catchability(drawn):
    zones, start = drawn.arguments["zones"], (drawn.values["start_x"], drawn.values["start_E"])
    single = two_merged(zones)
    for i, ax in enumerate(drawn.axes):
        check_run(ax, *drawn.series("derived", i + 1), single, start, i)
        check_run(ax, *drawn.series("printed", i + 1), single.but(q=single.c), start, i)
        check_dots(ax, *drawn.series("complete", i + 1), zones, start, i)
        check_framed(ax, *drawn.series(panel=i + 1), fills=0.9)


def check_error(drawn):
    zones, v = drawn.arguments["zones"], drawn.values
    single, held = two_merged(zones), np.array([v["E1"], v["E2"]])
    met = held * (zones.q1, zones.q2) @ (zones.k, zones.k_prime) / (zones.k + zones.k_prime)

    def standing(model):
        """The two stocks under the constant efforts, as a complete model."""
        return SimpleNamespace(
            state="12",
            rhs=lambda *x: model.rhs(*x, *held)[:2],
            spread=lambda x: model.spread(x, 0)[:2],
            totals=lambda *x: [sum(x)],
        )

    logistic = SimpleNamespace(rhs=lambda x: single.rhs(x, met / single.q)[:1])
    cases = (
        ("moving", single, (v["start_x"], v["start_E"]), lambda model: model),
        ("constant", logistic, (v["start_x"],), standing),
    )
    for name, simple, start, complete in cases:
        t, (mean, *_) = true_course(simple, start, v["horizon"])
        rows = np.vstack([*drawn.series(name), np.empty((0, 2))])
        assert len(rows) == 6 or "left out" in drawn.caption
        for epsilon, gap in rows[rows[:, 1] > 1e-6 * mean.max()][-3::2]:
            whole = true_totals(complete(zones.but(epsilon=epsilon)), start, t[-1], t)[1][0]
            assert gap == approx(abs(whole - mean).max(), rel=0.1)  # 1 % of five decades


def check_arches(drawn):
    m = made(StockEffort, drawn)

    def steady(share):
        """The effort, the catch and the rent at which the stock rests at a share of K."""
        x = share * m.K
        E = m.rhs(x, 0)[0] / (m.q * x)
        return np.array([E, m.q * E * x, m.rhs(x, E)[1]])

    curves = steady(np.linspace(1e-9, 1, 500))
    for i, (curve, peak) in enumerate([("sustainable", "yield"), ("rent", "rent")], 1):
        check_line(drawn.axes[i - 1], *drawn.series(curve, i), curves[[0, i]].T)
        top = minimize_scalar(lambda x, i=i: -steady(x)[i], bounds=(0, 1)).x
        ((effort, _),) = drawn.series(f"largest {peak}", i)[0]
        assert effort == approx(steady(top)[0], abs=1e-4 * m.r / m.q)
    ((effort, _),) = drawn.series("open access", 2)[0]
    assert effort == approx(steady(min(1, m.c / (m.p * m.K)))[0])
    assert ("does not pay" in drawn.caption) == (m.p * m.K <= m.c)


def check_coast(drawn):
    v = drawn.values
    r, K, p, c = (np.array(v[name]) for name in "rKpc")
    fish, boats = (np.cumprod([1, *4 * [east / west]]) for east, west in (v["fish"], v["boats"]))

    def moved(x, east, west):
        return -np.diff(np.r_[0, east * x[:-1] - west * x[1:], 0]) / v["epsilon"]

    def rhs(*state):
        x, E = np.reshape(state, (2, 5))
        dx = moved(x, *v["fish"]) + r * x * (1 - x / K) - E * x
        return *dx, *(moved(E, *v["boats"]) + E * (p * x - c))

    coast = SimpleNamespace(
        state=range(10),
        rhs=rhs,
        spread=lambda x, E: np.r_[x * fish / fish.sum(), E * boats / boats.sum()],
        totals=lambda *state: (sum(state[:5]), sum(state[5:])),
    )
    single, start = merged(r, K, p, c, np.ones(5), fish, boats), (v["start_x"], v["start_E"])
    for i, ax in enumerate(drawn.axes):
        line, dots = drawn.series(panel=i + 1)
        check_run(ax, line, single, start, i)
        check_dots(ax, dots, coast, start, i)
        check_framed(ax, line, dots, fills=0.9)


CHECKS = {
    **dict.fromkeys(["fig-3", "fig-4", "fig-5"], check_portrait),
    "fleet-map": check_fleet_map,
    "catchability-test": check_catchability,
    "aggregation-error": check_error,
    "yield-and-rent": check_arches,
    "five-zones": check_coast,
}


def test_no_figure_is_left_out():
    check_all_are_tested("two-zones", CHECKS)


@seeded(CHECKS, 2, "fig-5", "fleet-map", "five-zones")
def test_in_other_units_it_is_the_same_picture(name, seed):
    check_units(f"two-zones/{name}", DIMENSIONS.get(name, SINGLE), seed)


@seeded(CHECKS, 3, "fig-4", "fleet-map", "catchability-test", "yield-and-rent")
def test_at_other_values_it_follows_the_equations(name, seed):
    CHECKS[name](other_values(f"two-zones/{name}", seed, refusal="pays in neither zone"))


@pytest.mark.parametrize("number", ZONES_FIGURES)
def test_a_portrait_has_the_papers_values(number):
    defaults = excerpts.find(f"two-zones/fig-{number}").drawing.defaults
    assert ZONES_FIGURES[number].values().items() <= defaults.items()


@pytest.mark.parametrize(
    ("name", "changes", "peak"),
    [
        ("fig-4", {"K": 100}, None),
        ("fig-4", {"horizon": 8000}, None),
        pytest.param("fig-3", {"p": 21, "c": 10}, 6.0, marks=pytest.mark.sweep),
        pytest.param("fig-4", TONNES, 1.3e8, marks=pytest.mark.sweep),
    ],
)
def test_a_portrait_follows_deep_dips_long_runs_and_brief_peaks(name, changes, peak):
    drawn = Drawn(f"two-zones/{name}", **changes)
    check_portrait(drawn)
    assert "doubt" not in drawn.caption
    assert not peak or np.vstack(drawn.series("trajectory"))[:, 1].max() == approx(peak, rel=0.04)


def test_the_map_is_refused_only_if_no_zone_pays():
    check_fleet_map(Drawn("two-zones/fleet-map", largest_m=1e5))
    with pytest.raises(ParameterError, match="pays in neither zone"):
        Drawn("two-zones/fleet-map", c2=10)
