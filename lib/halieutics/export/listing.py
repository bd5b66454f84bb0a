"""A model's equations as its author wrote them: in the same order, and with the same names."""

import inspect
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from functools import cache, lru_cache
from types import FrameType
from typing import Any, NamedTuple

import numpy as np
import sympy

from ..analysis.evaluation import rates
from ..analysis.tracing import trace
from ..models.base import Model
from ..models.parameters import Array, Value

#: A longer formula is cut into named parts, for the eye and for XPPAUT's limit on a line.
MOST_TERMS = 20
AGREEMENT = 1e-6  # of the printed equations with the model's; far more than rounding


class Quantity(NamedTuple):
    """A parameter and its value, a state variable and its start, or a step and its formula."""

    symbol: Value
    meaning: str
    value: Value


class Listing(NamedTuple):
    """Each step uses only those before it. There is one equation for each state variable."""

    parameters: list[Quantity]
    state: list[Quantity]
    steps: list[Quantity]
    equations: list[Value]
    #: By its place in the state, what to write out for each variable that is a logarithm.
    amounts: dict[int, Quantity]

    def arguments(self) -> dict[Value, list[Value]]:
        """The state variables that each step depends on, if any."""
        state = [x.symbol for x in self.state]
        found = {x: [x] for x in state}
        for step in self.steps:
            used = {x for name in step.value.free_symbols for x in found.get(name, [])}
            found[step.symbol] = [x for x in state if x in used]
        return found


def listing(model: Model, path: Array) -> Listing:
    """Run a model's ``rhs`` or ``step`` on symbols, and write down what it does.

    The path has a column for each state that the model passes through, from its start.
    """
    parameters = list[Quantity]()
    general = _general(model, parameters)
    state = [
        Quantity(symbol(name), meaning, float(x))
        for (name, meaning), x in zip(model.state.items(), path[:, 0], strict=True)
    ]
    # Both the listener and the switch that stops SymPy sorting terms belong to a thread.
    with ThreadPoolExecutor(1) as thread:
        steps, rows = thread.submit(_transcribe, general, [x.symbol for x in state]).result()
    found = Listing(parameters, state, steps, rows, {})
    arguments = found.arguments()
    steps.sort(key=lambda x: bool(arguments[x.symbol]))  # constants first
    _confirm(found, model, path)
    return found


def summary(thing: Any) -> str:
    """The first paragraph of a docstring, unless it is the signature that a dataclass makes up."""
    text = inspect.getdoc(thing) or ""
    return "" if text.startswith(f"{getattr(thing, '__name__', '')}(") else text.split("\n\n")[0]


def symbol(name: str) -> Value:
    return sympy.Dummy(name, real=True)  # two quantities may share a name


def _general(model: Model, parameters: list[Quantity]) -> Model:
    """The model with a symbol for each parameter, and for each of a model inside it."""
    changes = {}
    for field in fields(model):
        value = getattr(model, field.name)
        if isinstance(value, Model):
            changes[field.name] = _general(value, parameters)
        elif parameter := model.parameters().get(field.name):
            changes[field.name] = symbol(field.name)
            parameters.append(Quantity(changes[field.name], parameter.meaning, float(value)))
    return replace(model, **changes)


def _transcribe(model: Model, state: list[Value]) -> tuple[list[Quantity], list[Value]]:
    names, steps = dict[Value, tuple[str, str]](), list[Quantity]()

    def listen(frame: FrameType, event: str, result: Any) -> None:
        """As a method of a model returns, learn the names of its result and its variables."""
        if event == "return" and isinstance(owner := frame.f_locals.get("self"), Model):
            method = frame.f_code.co_name
            named = [(method, summary(getattr(type(owner), method, None)), result)]
            for name, meaning, x in named + [(n, "", x) for n, x in frame.f_locals.items()]:
                traced = isinstance(x, sympy.Basic) or hasattr(x, "_sympy_")
                if traced and name.strip("_").isidentifier():
                    names.setdefault(_tidy(sympy.sympify(x)), (name.strip("_"), meaning))

    @cache
    def step(formula: Value, name: str = "part", meaning: str = "") -> Value:
        steps.append(Quantity(symbol(name), meaning, formula))
        return steps[-1].symbol

    @cache
    def shorten(formula: Value, name: tuple[str, str] | None = None) -> Value:
        parts = [shorten(part, names.get(part)) for part in formula.args]
        if not any(part.free_symbols for part in parts):
            return formula
        if sum(map(_terms, parts)) > MOST_TERMS:
            parts = [step(x) if isinstance(x, sympy.Expr) and _terms(x) > 6 else x for x in parts]
        return step(formula.func(*parts), *name) if name else formula.func(*parts)

    with sympy.evaluate(False):
        sys.setprofile(listen)
        rows = trace(model, state, {})
        sys.setprofile(None)
        for formula, name in names.items():  # so that the steps come in the author's order
            shorten(formula, name)
        rows = [shorten(_tidy(row)) for row in rows]
    needed = set().union(*(row.free_symbols for row in rows))
    for x in reversed(steps):
        needed |= x.value.free_symbols if x.symbol in needed else set()
    return [x for x in steps if x.symbol in needed], rows


def _terms(formula: Value) -> int:
    return sum(map(_terms, formula.args)) or 1


@lru_cache(10_000)  # a loop in the equations uses each result many times over
def _tidy(formula: Value) -> Value:
    """Drop + 0, × 1, infinite bounds and terms that vanish. Part a minus from its product."""
    parts = [_tidy(part) for part in formula.args]
    if isinstance(formula, sympy.re):
        return parts[0]
    if isinstance(formula, sympy.log) and len(parts) == 2:  # only R takes a base
        return sympy.log(parts[0]) / sympy.log(parts[1])
    if formula.is_Mul and any(part.is_Number and part.is_zero for part in parts):
        return sympy.S.Zero
    if isinstance(formula, sympy.Add | sympy.Mul | sympy.Min | sympy.Max):
        parts = [x for x in parts if not (x.is_Number and float(x) == float(formula.identity))]
    if formula.is_Mul and len(parts) > 1 and parts[0].is_Number and parts[0].is_negative:
        size = [abs(parts[0])] * (float(parts[0]) != -1)
        parts = [sympy.S.NegativeOne, sympy.Mul(*size, *parts[1:])]
    return formula.func(*parts) if formula.args else formula


def _confirm(found: Listing, model: Model, path: Array) -> None:
    """Catch a model that takes another path for symbols, or that draws random numbers."""
    given = found.parameters + found.state
    formulas = sympy.lambdify(
        [x.symbol for x in given],
        found.equations,
        cse=lambda rows: ([(x.symbol, x.value) for x in found.steps], rows),
    )
    numbers = np.array([x.value for x in found.parameters])
    for state in path.T[:: max(1, path.shape[1] // 200)]:
        with np.errstate(all="ignore"):
            ours, theirs = formulas(*numbers, *state), rates(model, state)
        size = abs(np.r_[numbers, state, AGREEMENT * path.max()]).max()  # a dying run is rounding
        if not np.allclose(ours, theirs, AGREEMENT, AGREEMENT * size, True):
            raise ValueError("its equations give one result for numbers and another for symbols")
