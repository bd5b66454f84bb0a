"""Attractors, and the words for them, on models whose answers are known."""

import numpy as np
import pytest
import textbook
from pytest import approx
from scipy.integrate import solve_ivp
from textbook import PlainRicker, Ricker, Rosenzweig, in_units, model

from halieutics.analysis import SearchWarning, attractors, outcome, quick_outcome, simulate
from halieutics.models import AlleeFishery, Flow, Grouper, Map, StockEffort
from halieutics_press.commands import cli, rerun

pytestmark = pytest.mark.filterwarnings("error")
CYCLING = AlleeFishery(r=0.12, k=2.86, T=0.15, A=1.34, c=0.83)
UNITS = pytest.mark.parametrize(("time", "stock"), [(1, 1), (1e7, 1e9), (1e-6, 1e-8)])


def kinds(found):
    return [one.kind for one in found]


@pytest.mark.parametrize(("p3", "steady"), [(0.76, True), (0.75, False)])
def test_groupers_are_not_promised_a_life_that_they_lose(p3, steady):
    groupers = Grouper(p3=p3)
    assert simulate(groupers, 4 * [1000], 2000).end.max() < 1e-6
    assert "threshold" not in quick_outcome(groupers) + (words := outcome(groupers))
    assert ("the start decides" in words, "dies out" in words) == (steady, not steady)


@pytest.mark.parametrize("f", [3.6, 4])
def test_groupers_that_swing_for_ever_are_found(f):
    late = simulate(Grouper(f=f), (20, 20, 10, 10), 3000).y[:, -400:]
    period = next(k for k in range(1, 200) if np.allclose(late[:, k:], late[:, :-k]))
    (cycle,) = (one for one in attractors(Grouper(f=f)) if one.period == period)
    assert (cycle.low, cycle.high) == (approx(late.min(1), 1e-5), approx(late.max(1), 1e-5))
    words = outcome(Grouper(f=f))
    assert f"cycle of period {period} (" in words
    assert "dies out" not in words + quick_outcome(Grouper(f=f))


def test_a_cycle_beside_a_steady_fishery():
    *rests, cycle = attractors(CYCLING)
    assert kinds(rests) == 2 * ["equilibrium"]
    assert (cycle.low[0], cycle.high[0], cycle.period) == approx((0.574, 1.338, 21.83), 1e-3)
    turn = solve_ivp(lambda _, y: CYCLING.rhs(*y), (0, cycle.period), cycle.state, rtol=1e-10)
    assert turn.y[:, -1] == approx(cycle.state, 1e-4)
    assert "a stable cycle of period 21.83" in outcome(CYCLING)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("grouper-2010 -p p3 0.76", "the start decides between a steady population and extinction"),
        ("grouper-2010 -p p3 0.75", "dies out from every start tried"),
        ("grouper-2010 -p f 3.6", "a stable cycle of period 17"),
        ("grouper-2010 -p f 4", "no steady population is stable; a search finds a stable cycle"),
        ("allee-fishery -p r 0.12 -p k 2.86 -p T 0.15 -p A 1.34 -p c 0.83", "period 21.83"),
        (
            "two-zones -p r1 6e-10 -p r2 4e-10 -p p1 1e-9 -p p2 1e-9 -p c1 2e-10 -p c2 3e-10",
            "stock and fleet settle together",
        ),
    ],
)
def test_the_command_says_the_same(command, words, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(rerun, "chapter", lambda *_: None)  # the words come before the files
    cli.main(["run", *command.split(), "--out", str(tmp_path / "run")])
    assert words in capsys.readouterr().out.splitlines()[0]


def test_stability_does_not_depend_on_the_unit_of_time():
    slow = StockEffort(r=5e-10, K=1, q=1, p=4e-10, c=2e-10)
    assert outcome(slow) == quick_outcome(slow) == StockEffort.outcomes["11"]


@pytest.mark.parametrize("kind", [Ricker, PlainRicker])
def test_a_ricker_stock_alternates(kind):
    (cycle,) = attractors(kind(r=2.3), [3])
    (low,), (high,) = cycle.low, cycle.high
    assert (cycle.period, low + high, kind(r=2.3).step(low)[0]) == approx((2, 2, high))
    assert "no stable equilibrium, and a stable cycle of period 2 " in outcome(kind(r=2.3), [3])


@UNITS
def test_a_circle_of_known_radius_and_period(time, stock):
    rings = in_units(textbook.RINGS, time, stock)
    (cycle,) = attractors(rings, [5 * stock] * 2)
    assert np.array([cycle.low, cycle.high]).T / stock == approx(np.array(2 * [[2.5, 3.5]]), 1e-5)
    assert cycle.period / time == approx(np.pi, 1e-5)


def test_an_unstable_cycle_parts_two_attractors():
    rest, cycle = attractors(textbook.RINGS.but(mu=-0.16, a=1.0, b=1.0), (5, 5))
    assert (rest.state, cycle.high[0]) == (approx((3, 3)), approx(3 + 0.8**0.5, 1e-5))


@pytest.mark.parametrize(
    ("K", "kind"), [(0.8, "equilibrium"), (2.97, "equilibrium"), (3.03, "cycle"), (10, "cycle")]
)
def test_enrichment_sets_off_one_cycle(K, kind):
    assert kinds(attractors(Rosenzweig(K=K), (2 * K, 2 * K))) == [kind]


@pytest.mark.parametrize(
    ("r", "kind", "period"),
    [
        (2.9, "equilibrium", np.nan),
        (3.2, "cycle", 2),
        (3.5, "cycle", 4),
        (3.56, "cycle", 8),
        (3.83, "cycle", 3),
        (3.9, "irregular", np.nan),
    ],
)
def test_the_logistic_map_doubles_its_way_to_chaos(r, kind, period):
    (found,) = attractors(textbook.LOGISTIC.but(r=r), [1])
    assert (found.kind, found.period) == (kind, approx(period, nan_ok=True))


def test_lorenz_never_repeats():
    with pytest.warns(SearchWarning, match="some starts a variable turns negative"):
        assert kinds(attractors(textbook.LORENZ, (80, 80, 60))) == ["irregular"]


@pytest.mark.parametrize(
    ("sketch", "words"),
    [
        (textbook.VOLTERRA, "neither grow nor shrink"),
        (model(Flow, "x", lambda m, x: (x,)), "grows without limit"),
        (model(Flow, "x", lambda m, x: (-1,)), "turns negative"),
        (model(Map, "x", lambda m, x: (x,)), "not isolated"),
        (model(Flow, "x", lambda m, x: (np.sqrt(x - 9),)), "could not be solved"),
    ],
)
def test_a_search_that_finds_nothing_says_why(sketch, words):
    within = [3] * len(sketch.state)
    with pytest.warns(SearchWarning, match=words):
        assert attractors(sketch, within) == []
    assert words in outcome(sketch, within)


def test_an_infinite_slope_at_zero_does_not_stall_a_search():
    """Von Bertalanffy's law for a weight, in which every start rises or falls to 1."""
    weight = model(Flow, "w", lambda _, w: (w ** (2 / 3) - w,))
    assert outcome(weight, [2]).endswith("one stable equilibrium (w = 1), and no cycle")
