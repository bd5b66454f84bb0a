"""What an explorer says became of a run, on a page and in a notebook, against the right answer."""

import re
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest
from pytest import approx
from textbook import Ricker, Rosenzweig

from halieutics.analysis import attractors, simulate
from halieutics.display import Explorer, Plane, Preset, Sweep
from halieutics.display.explorers import fates
from halieutics.models import (
    COMPETITION_MODELS,
    Allee,
    AlleeFishery,
    Exponential,
    Flow,
    SlidingFishery,
    StockEffort,
    between,
    non_negative,
)


@dataclass(frozen=True)
class Spiral(Flow):
    """r′ = r(μ + a r² − b r⁴) about (3, 3), with period π, and with y in units of its own."""

    mu: float = between(-1, 1, "growth of small swings")
    a: float = between(-1, 1, "growth of larger ones", 0)
    b: float = non_negative("damping of the largest", 0)
    unit: float = non_negative("unit of y", 1)
    state: ClassVar = {"x": "prey", "y": "predator"}

    def rhs(self, x, y):
        x, y = x - 3, y / self.unit - 3
        growth = self.mu + self.a * (x * x + y * y) - self.b * (x * x + y * y) ** 2
        return growth * x - 2 * y, (growth * y + 2 * x) * self.unit

    def candidates(self):
        return [(3, 3 * self.unit)]


class Breeding(Ricker):
    def candidates(self):
        return [(0,), (1,)]


@dataclass(frozen=True)
class Quota(Flow):
    H: float = between(0, 1, "quota")
    state: ClassVar = {"n": "stock"}

    def rhs(self, n):
        return (-self.H * np.sign(n + 1),)

    def candidates(self):
        return [(-1,)]


@dataclass(frozen=True)
class Spill(Flow):
    r: float = non_negative("growth rate")
    state: ClassVar = {"x": "stock", "y": "poison"}

    def rhs(self, x, y):
        return x * (self.r * (1 - x) - y), -y

    def candidates(self):
        return [(0, 0), (1, 0)]


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_page() as page:
        yield page


@pytest.fixture(params=["page", "notebook"])
def told(request, monkeypatch):
    """A function from a model, a start and a horizon to the explorer's verdict."""
    monkeypatch.setattr(Explorer, "still", b"")  # which takes longer than all the rest

    def told(model, start, horizon, *others):
        preset = Preset(model, [start, *others], horizon, [4] * len(start))
        if request.param == "notebook":
            return fates.tell(preset, fates.horizons(preset)[1:])
        name, page = next(iter(model.parameters())), request.getfixturevalue("page")
        view, span = Plane() if len(start) == 2 else Sweep(name), (0, 1e-3)
        span = tuple(model.value(name) + x for x in span)
        page.set_content(Explorer("it", view, {name: span}, {"only": preset})._repr_html_())
        return page.locator(".verdict").inner_text().translate(str.maketrans("\u00a0₁₂", " 12"))

    return told


pytestmark = pytest.mark.slow  # a browser that is asked for late is not seen by conftest.py
UNKNOWN = "it was still moving."
TWO_CYCLES = Spiral(-0.1, 1, 1)  # of radius 0.336, which repels, and 0.942, around a stable focus
CASES = {
    "slow damping": (Spiral(-1e-6), (4, 3), 10, UNKNOWN),
    "slow growth": (Spiral(1e-6), (4, 3), 10, UNKNOWN),
    "no damping": (Spiral(0), (4, 3), 10, UNKNOWN),
    "damping that shows later": (Spiral(-0.02), (4, 3), 10, "t = 320, it settled at x = 3, y = 3."),
    "inside a repelling cycle": (TWO_CYCLES, (3.33, 3), 200, "run settled at x = 3, y = 3."),
    "outside it": (TWO_CYCLES, (3.34, 3), 200, "run joined a cycle of period 3.14."),
    "tiny units": (TWO_CYCLES.but(unit=1e-9), (3.34, 3e-9), 200, "a cycle of period 3.14."),
    "a weak cycle, from outside": (Spiral(1e-4, -1e-3), (4, 3), 20, "will swing for ever."),
    "a weak cycle, from inside": (Spiral(1e-4, -1e-3), (3.25, 3), 20, "will swing for ever."),
    "a map that flips for ever": (Breeding(2.2), [0.5], 50, "run joined a cycle of period 2."),
    "a map whose flips fade": (Breeding(1.99999), [0.999], 20, "run settled at n = 1."),
    "a map whose flips fade slowly": (Breeding(1.99999), [0.99], 20, UNKNOWN),
    "chaos": (Breeding(2.9), [0.5], 50, UNKNOWN),
    "below a threshold": (Allee(r=1, T=1, k=5), [0.9], 20, "at zero: the stock died out."),
    "on it": (Allee(r=1, T=1, k=5), [1], 20, "run settled at n = 1."),
    "on one whose logarithm is rounded": (Allee(r=1, T=50, k=500), [50], 20, "settled at n = 50."),
    "damping that outlasts the longest run": (Spiral(-2e-3), (4, 3), 10, "it was still settling."),
    "above a tiny one": (Allee(r=1e-6, T=1e-6, k=5), [2e-6], 20, UNKNOWN),
    "a tiny fleet": (StockEffort(0.5, 1, 1e9, 0.4, 0.2), (1, 1e-10), 150, "0.5, E = 2.5e-10."),
    "a fleet that has yet to grow": (StockEffort(0.5, 1, 1, 0.4, 0.2), (1, 1e-30), 20, "E = 0.25."),
    "on an axis": (COMPETITION_MODELS[1].but(E=0), (0, 20), 50, "run settled at n1 = 0, n2 = 100."),
    "beside it": (COMPETITION_MODELS[1].but(E=0), (1e-9, 20), 50, "0: the octopus died out."),
    "an explosion": (Exponential(r=1), [1], 100, "or could not be followed."),
    "a stock that turns negative": (Quota(0.5), [1], 4, "or could not be followed."),
}


@pytest.mark.parametrize("case", CASES)
def test_a_run_whose_fate_is_known_in_closed_form(told, case):
    *run, ending = CASES[case]
    assert told(*run).endswith(ending)


def test_a_stock_that_passes_through_1e_30_has_not_died_out(told):
    model, start = SlidingFishery(r=1, k=15, theta=0.9, c=0.02), (0.01, 2)
    stock = simulate(model, start, 6400, 6401).y[0]
    assert stock[100] < 1e-30 and stock[3200:].max() > 0.02
    words = told(model, start, 100)
    assert "not settled yet" in words and "died" not in words
    power = int(re.search(r"The stock fell below 1e(-\d+), but came back", words)[1])
    assert power == np.ceil(np.log10(stock.min()))


def test_a_stock_comes_back_from_a_dip_below_the_least_number(told):
    words = told(
        Spill(1), (1, 1000), 1500
    )  # ln x falls to about −990, and then rises at the rate 1
    assert words == (
        "The run settled at x = 1, y = 0: the poison died out. "
        "The stock fell below 1e-300, but came back."
    )


def test_runs_that_the_chart_shows_dead_are_not_grouped_with_slow_ones(told):
    # Just past the fold, at E = 0.04, the runs from above linger near n = 300.
    words = told(Allee(r=0.05, T=100, k=500, E=0.041), [520], 200, [450], [120], [50])
    slow, dead = words.split(" died out. ")
    assert slow.startswith("The run from 520 or 450 has not settled yet. Followed to t = ")
    assert dead == "The run from 120 or 50 settled at zero: the stock died out."


def test_swings_that_are_still_dying_down_are_said_to_be_settling(told):
    words = told(SlidingFishery(r=1, k=5, theta=0.75, c=0.02), (0.5, 1), 100)
    assert "t = 6400, it was still settling" in words


def test_a_cycle_has_the_period_that_a_search_finds(told):
    model = Rosenzweig(K=4)
    (cycle,) = attractors(model, (4, 4))
    period = re.fullmatch(r"The run joined a cycle of period (.+)\.", told(model, (2, 1), 300))[1]
    assert float(period) == approx(cycle.period, rel=5e-3)


@pytest.mark.parametrize(
    ("cost", "words"), [(0.58, "settled at n"), (0.57, "towards a cycle"), (0.56, "died out")]
)
def test_the_front_pages_three_costs_end_as_a_long_run_does(told, cost, words):
    model = AlleeFishery(r=1, k=1, T=0.4, c=cost)
    late = simulate(model, (1, 0.02), 4000, 4000).y[0, -100:]
    seen = "died out" if late.max() < 1e-9 else "cycle" if np.ptp(late) > 0.1 else "settled"
    assert seen in words and words in told(model, (1, 0.02), 150)
