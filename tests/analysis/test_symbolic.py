"""SymPy's reading of equations that were written for numbers."""

import math

import numpy as np
import pytest
import sympy
from pytest import approx
from textbook import model

from halieutics.analysis import advance, jacobian
from halieutics.analysis.symbolic import equations, formula, linearised, same, variables
from halieutics.analysis.tracing import trace
from halieutics.models import Flow, Grouper, ParameterError
from halieutics.models.algebra import switch

MATRIX = np.array([[1, 0.5], [2, 1]])
RULES = {
    "exp": lambda m, x, y: (x * np.exp(m.h - y), np.log2(x) * np.cosh(y)),
    "corners": lambda m, x, y: (1 - abs(x - 2), max(x, y) - min(x, 1, y)),
    "clip": lambda m, x, y: (np.clip(x - y, 0, None), np.clip(y, 1, 2) * np.fmin(x, 2)),
    "if": lambda m, x, y: (x if 1 < x < 2 else -y, (x > y) * y),
    "and": lambda m, x, y: (np.where((x > 1) & (x < 2), x, y), np.where(~(x > y), 1, y)),
    "zero": lambda m, x, y: (x if m.h == 0 else x / m.h, y / m.h if m.h else 0),
    "switch": lambda m, x, y: (switch(x - y) * np.exp(x), np.heaviside(x - 1, 0.5) * y),
    "vector": lambda m, x, y: np.array([1, 2]) * x - m.h * np.exp(-MATRIX @ [x, y]),
}


@pytest.mark.parametrize("name", RULES)
def test_symbols_give_what_numbers_give(name):
    sketch, h = model(Flow, "xy", RULES[name], h=1.0), sympy.Symbol("h", real=True)
    rates = equations(sketch.but(h=h))
    for value in (0.0, 0.7):
        for state in np.random.default_rng(0).uniform(0, 3, (6, 2)):
            here = dict(zip([h, *variables(sketch)], [value, *state], strict=True))
            expected = advance(sketch.but(h=value), state)
            assert [float(x) for x in rates.subs(here)] == approx(np.array(expected))


@pytest.mark.parametrize("name", ["exp", "corners", "if", "and", "vector"])
def test_both_jacobians_agree(name):
    sketch = model(Flow, "xy", RULES[name], h=0.7)
    for state in [(0.5, 1.2), (1.5, 0.3), (2.5, 2.7)]:
        assert np.array(linearised(sketch, *state), float) == approx(jacobian(sketch, state))


def test_the_cut_off_can_be_traced():
    for state in [(10, 20, 30, 40), (10, 900, 90, 40)]:
        assert [float(x) for x in trace(Grouper(), state, {})] == approx(Grouper().step(*state))


def test_a_loop_does_not_unfold_its_formula():
    def monthly(m, x):
        for _ in range(60):  # unfolded, this has 2⁶⁰ terms
            x = x * (1 - x)
        return (x,)

    with sympy.evaluate(False):
        (rate,) = trace(model(Flow, "x", monthly), [sympy.Symbol("x")], {})
    depth = 0
    while rate.args:
        rate, depth = rate.args[0], depth + 1
    assert depth == 60


def test_sympy_may_be_used_in_the_equations():
    sketch = model(Flow, "x", lambda m, x: (sympy.exp(x) / 2 - x,))
    assert same(equations(sketch), [formula("exp(x)/2 - x")])


@pytest.mark.parametrize(("function", "words"), [(math.exp, "np.exp for"), (np.sinc, "np.sinc")])
def test_what_cannot_be_read_is_named(function, words):
    with pytest.raises(ParameterError, match=words):
        equations(model(Flow, "x", lambda m, x: (function(x),)))
