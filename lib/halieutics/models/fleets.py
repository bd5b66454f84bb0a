"""Whether the catch and the profit that a model inherits are still those of its equations.

The catch is what the fleet takes from the stock's growth, and the profit is what makes the fleet
grow. Once a subclass has changed the equations, a formula is compared with them at the state for
which it is asked. Equations that call the formula are built on it, and need no check.
"""

from collections.abc import Callable, Sequence
from copy import copy
from inspect import signature

import numpy as np

from .base import Flow
from .inheritance import checked, on_trust, stale
from .parameters import Value
from .reading import Method
from .trials import numeric

ROUNDING = 1e-13  # of the terms of a sum: what a few hundred operations may leave in it

#: The terms of a model's equations that add up to a quantity, at one state.
Terms = Callable[[Flow, Sequence[Value]], list[Value]]


def taken_from(stocks: list[int], by: list[int]) -> Callable[[Method], Method]:
    """Check an inherited ``catch``: it is what the stocks at these places lose to those efforts."""

    def terms(model: Flow, state: Sequence[Value]) -> list[Value]:
        fished = model.rhs(*state)
        unfished = model.rhs(*(0 * x if i in by else x for i, x in enumerate(state)))
        return [term for i in stocks for term in (unfished[i], -fished[i])]

    return _checked(terms)


def invested_in(efforts: list[int], speed: str = "") -> Callable[[Method], Method]:
    """Check an inherited ``profit``: the efforts at these places grow by it, times a parameter."""

    def terms(model: Flow, state: Sequence[Value]) -> list[Value]:
        rates = model.rhs(*state)
        return [rates[i] / (model.value(speed) if speed else 1) for i in efforts]

    return _checked(terms)


def _checked(terms: Terms) -> Callable[[Method], Method]:
    def check(model: Flow, name: str, formula: Value, /, *given: Value, **named: Value) -> Value:
        value = on_trust(lambda: formula(model, *given, **named))
        state = signature(formula).bind(model, *given, **named).args[1:]
        if len(state) != len(model.state) or not _holds(model, name, value, terms, state):
            raise stale(model, name)
        return value

    return checked(check)


def _holds(model: Flow, name: str, value: Value, terms: Terms, state: Sequence[Value]) -> bool:
    calls, watched = list[object](), copy(model)

    def formula(*arguments: Value, **named: Value) -> Value:
        calls.append(arguments)
        return value

    vars(watched)[name] = formula
    here = terms(watched, state)
    if calls:
        return True
    # At rest the terms are themselves rounding, so their size is also taken a little way off.
    beside = terms(model, [x * (2 + i) for i, x in enumerate(state)])
    error, *parts = map(numeric, [sum(here) - value, *here, *beside])
    return not np.any(abs(error) > ROUNDING * sum(map(abs, parts)))
