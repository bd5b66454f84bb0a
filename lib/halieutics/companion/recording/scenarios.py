"""From a chapter's parameters to the model that its "Your scenario" runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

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
from ...models.parameters import LARGEST, Parameter, Value

M = TypeVar("M", bound=Model)
Values = Mapping[str, Value]


@dataclass(frozen=True)
class Scenario:
    """A model (the aggregated one, where there is a complete one too), a start and a horizon."""

    model: Model
    complete: Complete | None
    start: list[float]
    horizon: float


@dataclass(frozen=True)
class Recipe:
    """The models that a chapter's parameters belong to, and the chapter's own names for some."""

    kinds: tuple[type[Model], ...]
    renamed: dict[str, str] = field(default_factory=dict)
    extra: dict[str, Parameter] = field(default_factory=dict)
    fixed: dict[str, Value] = field(default_factory=dict)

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
    "two-zones": Recipe((TwoZones,)),
    "grouper-2006": Recipe((Grouper,), {"t32": "t23", "t43": "t34"}, fixed={"cutoff": False}),
    "grouper-2010": Recipe((Grouper,)),
    "thiof-octopus": Recipe(
        (Refuge, CompleteRefuge),
        extra={
            "model": Parameter("which model: 1, 2 or 3", 1, 3),
            "m_bar": Parameter("rate at which the octopus hides, in model 2", 0, LARGEST),
        },
    ),
    "allee-fishery": Recipe((AlleeFishery,)),
}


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
    recipe = RECIPES[chapter]
    model = (
        _competition(recipe, values) if "model" in values else recipe.make(recipe.kinds[0], values)
    )
    complete = model if isinstance(model, Complete) else None
    slow = complete.aggregated() if complete else model
    start = [values[f"start_{name}"] for name in slow.state]
    return Scenario(slow, complete, start, values["horizon"])


def _competition(recipe: Recipe, values: Values) -> Model:
    if values["model"] not in (1, 2, 3):
        raise ParameterError(f"model must be 1, 2 or 3, not {values['model']:g}")
    if values["model"] == 1:
        return recipe.make(Competition, values)
    constant = {"alpha": 0, "alpha0": values["m_bar"]} if values["model"] == 2 else {}
    return recipe.make(CompleteRefuge, values, species=recipe.make(Refuge, values, **constant))
