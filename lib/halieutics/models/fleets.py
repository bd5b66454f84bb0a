"""Whether the catch and the profit that a model inherits are still those of its equations.

The catch is what the fleet takes from the stock's growth, and the profit is what makes the fleet
grow. Once a subclass has changed the equations, a formula is compared with them at the state for
which it is asked. Equations that call the formula are built on it, and need no check.
"""

from collections.abc import Callable, Sequence
from copy import copy
from functools import wraps
from inspect import signature
from typing import cast

import numpy as np

from .algebra import unlike
from .base import Flow
from .inheritance import Method, outdated, owner, stale
from .parameters import Value, is_symbolic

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
    def decorate(method: Method) -> Method:
        name = method.__name__

        @wraps(method)
        def checked(model: Flow, *arguments: Value, **named: Value) -> Value:
            value = method(model, *arguments, **named)
            inherited = vars(owner(model, name))[name] is checked
            if inherited and (outdated(model, name) or model._parts()):
                state = signature(method).bind(model, *arguments, **named).args[1:]
                if len(state) != len(model.state) or not _holds(model, name, value, terms, state):
                    raise stale(model, name)
            return value

        return cast(Method, checked)

    return decorate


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
    error, *parts = _numbers([sum(here) - value, *here, *beside])
    return not np.any(abs(error) > ROUNDING * sum(map(abs, parts)))


def _numbers(values: list[Value]) -> list[Value]:
    """The values, with a number in place of each symbol. An identity holds for any."""
    if not is_symbolic(*values):
        return values
    from sympy import Symbol, Tuple
    from sympy.core.function import AppliedUndef

    expressions = Tuple(*values)
    unknowns = sorted(expressions.atoms(Symbol, AppliedUndef), key=str)
    numbers = dict(zip(unknowns, unlike(len(unknowns)), strict=True))
    return [complex(x) for x in expressions.xreplace(numbers)]
