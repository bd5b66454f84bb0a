"""The reader's scenario: a chapter's parameters, checked and made into a model and a start."""

import ast
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np

from ..analysis import Equilibrium, SolverWarning, equilibria, outcome
from ..analysis.trajectories import START, horizon_range
from ..models import Complete, Model, ParameterError
from ..models.notation import suggestion
from ..models.parameters import Parameter, is_symbolic
from .claims import plain
from .recipes import Recipe, Values
from .studies import STUDIES

RECIPES = {name: study.scenario for name, study in STUDIES.items() if study.scenario}


@dataclass(frozen=True)
class Scenario:
    """A model (the aggregated one, where there is a complete one too), a start and a horizon."""

    model: Model
    complete: Complete | None
    start: list[float]
    horizon: float
    values: Values = field(default_factory=dict)
    #: Those of the values that this model has no use for.
    unused: list[str] = field(default_factory=list)

    @cached_property
    def points(self) -> list[Equilibrium]:
        return equilibria(self.model)

    @cached_property
    def outcome(self) -> str:
        return outcome(self.model)

    def record(self) -> dict[str, Any]:
        """Its parameters, equilibria and outcome, as ``results.json`` has them."""
        points = [
            {
                "state": dict(zip(self.model.state, plain(point.state), strict=True)),
                "stable": point.stable,
                "kind": point.kind,
                "eigenvalues": plain(point.eigenvalues),
            }
            for point in self.points
        ]
        values = {name: np.asarray(value).item() for name, value in self.values.items()}
        return {"parameters": values, "equilibria": points, "outcome": self.outcome}


@contextmanager
def caveats() -> Iterator[list[str]]:
    """Collect the solver's doubts, which go with a reader's result and do not stop it."""
    found: list[str] = []
    show = warnings.showwarning

    def sort(message: Any, category: type[Warning], *rest: Any, **named: Any) -> None:
        if category is SolverWarning:
            found.append(str(message))
        else:
            show(message, category, *rest, **named)

    with warnings.catch_warnings(action="always", category=SolverWarning):
        warnings.showwarning = sort
        yield found


def _recipe(chapter: str) -> Recipe:
    if chapter not in RECIPES:
        raise ParameterError(
            f"{chapter} has no scenario in the table of studies; choose from {', '.join(RECIPES)}"
        )
    return RECIPES[chapter]


def pick(chapter: str, namespace: Mapping[str, Any]) -> dict[str, float]:
    """A chapter's parameters, from among all the names that its notebook has set."""

    def take(*names: str) -> dict[str, float]:
        if missing := [name for name in names if name not in namespace]:
            raise ParameterError(f"{', '.join(missing)} must be set: run the parameters cell first")
        return {name: namespace[name] for name in names}

    recipe = _recipe(chapter)
    unset = recipe.optional() - namespace.keys()
    values = take(*(name for name in recipe.parameters() if name not in unset))
    slow, _ = _models(recipe, values)
    values |= take(*(f"start_{name}" for name in slow.state), "horizon")
    for name in _unread(namespace.get("In", ())):
        if name not in values and isinstance(namespace.get(name), Number):
            raise ParameterError(
                f"the parameters cell sets {name}, which is no parameter of this scenario."
                + suggestion(name, list(values))
            )
    return {name: x for name, x in namespace.items() if name in values}  # in the cell's order


def _unread(history: Collection[str]) -> list[str]:
    """The names that the parameters cell sets, as it last ran, and does not itself go on to use.

    IPython keeps the code of each cell that has run. Papermill's values are in a cell of their own.
    """
    found: list[str] = []
    for code in history:
        with suppress(SyntaxError):
            names = [x for x in ast.walk(ast.parse(code)) if isinstance(x, ast.Name)]
            read = {x.id for x in names if isinstance(x.ctx, ast.Load)}
            unread = [x.id for x in names if x.id not in read and not x.id.startswith("_")]
            if code.startswith("# Parameters\n"):
                found += unread
            elif "horizon" in unread and any(name.startswith("start_") for name in unread):
                found = unread
    return found


def describe(chapter: str, name: str) -> Parameter:
    """The meaning and range of one of a chapter's parameters."""
    return _described(_recipe(chapter), name)


def scenario(chapter: str, values: Values) -> Scenario:
    """Check every value, and build the models. Raises ParameterError, in the library's words."""
    recipe = _recipe(chapter)
    slow, complete = _models(recipe, values)
    start = [values[f"start_{name}"] for name in slow.state]
    return Scenario(slow, complete, start, values["horizon"], values, recipe.unused(values))


def _described(recipe: Recipe, name: str) -> Parameter:
    if name.startswith("start_"):
        return Parameter(f"starting value of {name.removeprefix('start_')}", START.low, START.high)
    if name == "horizon":
        return horizon_range(recipe.kinds[0])
    if name not in recipe.parameters():
        raise ParameterError(f"the chapter sets {name}, which is no parameter of its model")
    return recipe.parameters()[name]


def _models(recipe: Recipe, values: Values) -> tuple[Model, Complete | None]:
    for name, value in values.items():
        _described(recipe, name).check(name, value)
        if np.ndim(value) or is_symbolic(value):
            raise ParameterError(f"{name} must be a single number, not {value!r}")
    model = recipe.model(values)
    return (model.aggregated(), model) if isinstance(model, Complete) else (model, None)
