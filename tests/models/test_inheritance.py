"""A formula that a model inherits is used only while it satisfies the model's own equations."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from textbook import Saturating

from halieutics.analysis import (
    SearchWarning,
    aggregation_error,
    equilibria,
    outcome,
    quick_outcome,
    regime,
    simulate_totals,
)
from halieutics.display import sweep
from halieutics.models import (
    COMPETITION_MODELS,
    ZONES_FIGURES,
    Allee,
    AlleeFishery,
    CompleteRefuge,
    Grouper,
    Logistic,
    ParameterError,
    PriceDynamics,
    StockEffort,
    TwoZones,
)

pytestmark = pytest.mark.filterwarnings("error")
PAPER = ZONES_FIGURES[4].values()
ZONES = TwoZones(0.6, 0.4, 1, 2, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3, epsilon=1e-3).values()


def swept(model, levels=(1,)):
    ax, other = Figure().subplots(2)
    sweep([ax, other], model, "c", np.linspace(0.05, 0.3, 6), "r", levels, "cost")
    return ax.lines


@pytest.mark.parametrize("call", [regime, swept, Saturating.steady_states])
def test_a_fishery_that_the_equations_lack_is_refused(call):
    with pytest.raises(ParameterError, match=r"inherits candidates\(\) from StockEffort"):
        call(Saturating(**PAPER))
    empty, unfished = equilibria(Saturating(**PAPER), (2, 2))
    assert (empty.state, unfished.state) == ((0, 0), approx((1, 0)))


def test_formulas_that_still_hold_are_used():
    class Slower(StockEffort):
        def rhs(self, x, E):
            return [rate / 3 for rate in super().rhs(x, E)]

    class Reporting(StockEffort):
        def catch(self, x, E):
            return self.q * x * E

    assert regime(Slower(**PAPER).but(c=[0.2, 0.5])).tolist() == ["11", "10"]
    assert equilibria(Slower(**PAPER))[-1].state == (0.5, 0.25)
    assert quick_outcome(Reporting(**PAPER)) == StockEffort.outcomes["11"]


def test_formulas_that_hold_but_leave_an_equilibrium_out_are_not_the_answer():
    class Depensatory(Logistic):
        def growth(self, n):
            return super().growth(n) * (n - 0.3)

    stock = Depensatory(r=1, k=1)
    assert sorted(point.state[0] for point in equilibria(stock)) == approx([0, 0.3, 1])
    assert "2 stable equilibria" in outcome(stock)
    with pytest.raises(ParameterError, match="inherits candidates"):
        regime(stock)


def test_a_model_with_another_variable_is_searched():
    class Lagged(Logistic):
        state = Logistic.state | {"m": "stock as last assessed"}

        def rhs(self, n, m):
            return n * (1 - m), n - m

    assert equilibria(Lagged(r=1, k=1), (2, 2))[-1].state == approx((1, 1))


def test_the_groupers_equilibrium_is_not_lent_to_other_equations():
    class Cannibal(Grouper):
        def grow(self, n1, n2, n3, n4):
            young, *older = super().grow(n1, n2, n3, n4)
            return young / (1 + n4 / 1000), *older

    with pytest.raises(ParameterError, match="inherits upper"):
        Cannibal(p3=[0.5, 1]).upper()


def test_a_wrong_formula_of_ones_own_is_named():
    class Slip(Allee):
        def candidates(self):
            return [(0,), (self.k / 2,)]

    with pytest.warns(SearchWarning, match="gives n = 2.5, which is not at rest"):
        equilibria(Slip(r=1, T=1, k=5))


class Crowded(TwoZones):
    def fast(self, x1, x2, E1, E2):
        return super().fast(x1 * (1 + x1), x2, E1, E2)


class Drifting(TwoZones):
    def rhs(self, x1, x2, E1, E2):
        drift = x1 / self.epsilon
        return np.add(super().rhs(x1, x2, E1, E2), (-drift, drift, 0, 0))


class Taxed(TwoZones):
    def slow(self, x1, x2, E1, E2):
        return np.subtract(super().slow(x1, x2, E1, E2), (0, 0, 0.1 * E1, 0))


@pytest.mark.parametrize("kind", [Crowded, Drifting])
def test_other_movement_has_another_fast_equilibrium(kind):
    zones = kind(**ZONES)
    for call in (zones.aggregated, lambda: simulate_totals(zones, (1, 1), 1)):
        with pytest.raises(ParameterError, match=r"inherits spread\(\) from TwoZones"):
            call()
    assert zones.rhs(*equilibria(zones, 4 * [3])[-1].state) == approx([0, 0, 0, 0], abs=1e-9)


def test_other_growth_keeps_the_fast_equilibrium_but_not_the_aggregate():
    assert Taxed(**ZONES).spread(3, 4) == approx((1, 2, 3, 1))
    with pytest.raises(ParameterError, match=r"inherits aggregated\(\)"):
        aggregation_error(Taxed(**ZONES), (1, 1), 1)


@pytest.mark.parametrize(
    "parent",
    [
        TwoZones(**ZONES).but(epsilon=[1e-9, 1]),
        CompleteRefuge(COMPETITION_MODELS[3]),
        PriceDynamics(AlleeFishery(r=1, k=1, T=0.2, c=0.5), 10),
    ],
)
def test_an_aggregate_that_still_holds_is_kept(parent):
    same = type("Same", (type(parent),), {"rhs": lambda self, *x: type(parent).rhs(self, *x)})
    assert same(**vars(parent)).aggregated() == parent.aggregated()


@pytest.mark.parametrize("count", [5, 9])
def test_a_sweep_draws_every_level_in_its_own_colour(count):
    lines = swept(ZONES_FIGURES[4], range(1, count + 1))
    assert len({line.get_label() for line in lines}) == count
    assert len({line.get_color() for line in lines}) == count
