"""From a chapter's parameters to the model that its "Your scenario" runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ...analysis import Equilibrium, equilibria, outcome
from ...analysis.trajectories import HORIZON, START
from ...models import (
    AlleeFishery,
    Competition,
    Complete,
    CompleteRefuge,
    Grouper,
    Model,
    ParameterError,
    Refuge,
    TwoZones,
)
from ...models.parameters import LARGEST, Parameter, Value, is_symbolic
from .claims import plain

M = TypeVar("M", bound=Model)
Values = Mapping[str, Value]


@dataclass(frozen=True)
class Scenario:
    """A model (the aggregated one, where there is a complete one too), a start and a horizon."""

    model: Model
    complete: Complete | None
    start: list[float]
    horizon: float
    values: Values = field(default_factory=dict)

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


@dataclass(frozen=True)
class Recipe:
    """The models that a chapter's parameters belong to, and the chapter's own names for some."""

    kinds: tuple[type[Model], ...]
    renamed: dict[str, str] = field(default_factory=dict)
    extra: dict[str, Parameter] = field(default_factory=dict)
    fixed: dict[str, Value] = field(default_factory=dict)
    #: The names that its ``parameters`` cell sets.
    names: str = ""

    def make(self, kind: type[M], values: Values, **fixed: Value) -> M:
        names = {name: self.renamed.get(name, name) for name in kind.parameters()}
        given = {name: values[ours] for name, ours in names.items() if ours in values}
        try:
            return kind(**given | self.fixed | fixed)
        except ParameterError as error:
            raise ParameterError(
                re.sub(r"\w+", lambda m: names.get(m[0], m[0]), str(error))
            ) from None


RECIPES = {
    "two-zones": Recipe(
        (TwoZones,),
        names="r1 r2 K1 K2 k k_prime m m_prime p1 p2 c1 c2 epsilon start_x start_E horizon",
    ),
    "grouper-2006": Recipe(
        (Grouper,),
        {"t32": "t23", "t43": "t34"},
        fixed={"cutoff": False},
        names="f C T k1 t23 t34 mortality p1 p2 p3 p4 start_n1 start_n2 start_n3 start_n4 horizon",
    ),
    "grouper-2010": Recipe(
        (Grouper,),
        names="f C T k1 t32 t43 mortality p1 p2 p3 p4 start_n1 start_n2 start_n3 start_n4 horizon",
    ),
    "thiof-octopus": Recipe(
        (Refuge, CompleteRefuge),
        extra={
            "model": Parameter("which model: 1, 2 or 3", 1, 3),
            "m_bar": Parameter("rate at which the octopus hides, in model 2", 0, LARGEST),
        },
        names="model r1 r2 K1 K2 a12 a21 q1 q2 E d1 d2 k k_bar m m_bar alpha alpha0 epsilon "
        "start_n1 start_n2 horizon",
    ),
    "allee-fishery": Recipe((AlleeFishery,), names="r T k q A c start_n start_E horizon"),
}


def pick(chapter: str, namespace: Values) -> dict[str, Value]:
    """A chapter's parameters, from among all the names that its notebook has set."""
    names = RECIPES[chapter].names.split()
    if missing := [name for name in names if name not in namespace]:
        raise ParameterError(f"{', '.join(missing)} must be set: run the parameters cell first")
    return {name: namespace[name] for name in names}


def describe(chapter: str, name: str) -> Parameter:
    """The meaning and range of one of a chapter's parameters."""
    recipe = RECIPES[chapter]
    known = {"horizon": HORIZON, **recipe.extra}
    for kind in recipe.kinds:
        known |= {recipe.renamed.get(n, n): p for n, p in kind.parameters().items()}
    if recipe.kinds == (Grouper,):
        known["horizon"] = Parameter("years to simulate", 1, HORIZON.high)
    if name.startswith("start_"):
        return Parameter(f"starting value of {name.removeprefix('start_')}", START.low, START.high)
    return known[name]


def scenario(chapter: str, values: Values) -> Scenario:
    """Check every value, and build the models. Raises ParameterError, in the library's words."""
    for name, value in values.items():
        describe(chapter, name).check(name, value)
        if np.ndim(value) or is_symbolic(value):
            raise ParameterError(f"{name} must be a single number, not {value!r}")
    recipe = RECIPES[chapter]
    model = (
        _competition(recipe, values) if "model" in values else recipe.make(recipe.kinds[0], values)
    )
    complete = model if isinstance(model, Complete) else None
    slow = complete.aggregated() if complete else model
    start = [values[f"start_{name}"] for name in slow.state]
    return Scenario(slow, complete, start, values["horizon"], values)


def _competition(recipe: Recipe, values: Values) -> Model:
    if values["model"] not in (1, 2, 3):
        raise ParameterError(f"model must be 1, 2 or 3, not {values['model']:g}")
    if values["model"] == 1:
        return recipe.make(Competition, values)
    constant = {"alpha": 0, "alpha0": values["m_bar"]} if values["model"] == 2 else {}
    return recipe.make(CompleteRefuge, values, species=recipe.make(Refuge, values, **constant))
