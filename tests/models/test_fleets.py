"""The catch and the profit of the models with a fleet, and of a reader's changes to them."""

import numpy as np
import pytest
import sympy
from textbook import Saturating

from halieutics.analysis import simulate
from halieutics.models import (
    AlleeFishery,
    ParameterError,
    PriceDynamics,
    SlidingFishery,
    StockEffort,
    TwoZones,
)

OPEN = {"r": 1, "K": 1, "q": 3, "p": 2, "c": 0.4}
MARKET = {"r": 1, "k": 5, "q": 0.5, "A": 4, "c": 0.25, "beta": 7}
ZONES = {"r1": 1, "r2": 2, "K1": 3, "K2": 4, "k": 1, "k_prime": 2, "m": 3, "m_prime": 1}
ZONES |= {"p1": 2, "p2": 3, "c1": 0.5, "c2": 0.25, "q1": 0.5, "q2": 2}
BY_HAND = [
    (StockEffort(**OPEN), (0.5, 2), 3, 1.2),
    (AlleeFishery(T=1, **MARKET), (2, 3), 3, 2.25),
    (SlidingFishery(**MARKET), (2, 3), 3, 2.25),
    (PriceDynamics(SlidingFishery(**MARKET), alpha=9), (2, 3, 5), 3, 14.25),
    (TwoZones(**ZONES), (1, 2, 3, 4), 17.5, 48.5),
]


@pytest.mark.parametrize(("model", "state", "catch", "profit"), BY_HAND)
def test_catch_and_profit_take_numbers_arrays_and_symbols(model, state, catch, profit):
    symbols = sympy.symbols(list(model.state))
    for method, expected in ((model.catch, catch), (model.profit, profit)):
        assert method(*state) == pytest.approx(expected)
        assert method(*np.outer(state, [1, 0])) == pytest.approx([expected, 0])
        formula = method(**dict(zip(model.state, symbols, strict=True)))
        assert float(formula.subs(zip(symbols, state, strict=True))) == pytest.approx(expected)


@pytest.mark.parametrize("state", [(0.5, 2), np.ones((2, 3)), sympy.symbols("x E")])
@pytest.mark.parametrize("name", ["catch", "profit"])
def test_a_formula_that_the_new_equations_contradict_is_refused(name, state):
    with pytest.raises(ParameterError, match=rf"Saturating inherits {name}\(\) from StockEffort"):
        getattr(Saturating(**OPEN), name)(*state)


def test_a_change_to_the_growth_alone_keeps_both_formulas_even_at_rest():
    class Crowded(StockEffort):
        def rhs(self, x, E):
            return x * (self.r * (1 - x**2) - self.q * E), E * self.p * x - self.c * E

    model, x = Crowded(**OPEN | {"p": 3}), 0.4 / 3
    assert model.catch(x, 0.7) == pytest.approx(0.28)
    assert model.profit(x, 0.7) == pytest.approx(0)
    assert model.catch(*sympy.symbols("x E")) == sympy.sympify("3*x*Symbol('E')")


def test_a_change_inside_a_part_is_noticed():
    class Taxed(SlidingFishery):
        def at_price(self, n, E, p):
            return super().at_price(n, E, p - 0.1)

    model = PriceDynamics(Taxed(**MARKET), alpha=9)
    assert model.catch(2, 3, 5) == 3
    with pytest.raises(ParameterError, match="profit"):
        model.profit(2, 3, 5)


def test_new_equations_may_be_built_on_the_formulas():
    class Hasty(StockEffort):
        def rhs(self, x, E):
            return x * (1 - x) - self.catch(x, E), 2 * self.profit(x, E)

    assert Hasty(**OPEN).profit(0.5, 2) == pytest.approx(1.2)
    run = simulate(Hasty(**OPEN), [0.5, 0.2], 200)
    assert run.end == pytest.approx([0.2, 0.8 / 3], rel=1e-4)


def test_a_method_of_the_same_name_leaves_the_equations_alone():
    class Reporting(StockEffort):
        def catch(self, years):
            return 100 * years

    assert Reporting(**OPEN).rhs(0.5, 2) == StockEffort(**OPEN).rhs(0.5, 2)
