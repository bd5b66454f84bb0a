"""A figure as a function of its values: which values it takes, and its caption for any of them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import CodeType
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..display.text import fill, number
from ..models import Model
from ..models.parameters import Parameter, ParameterError, Value, require
from .studies import STUDIES

Changes = Mapping[str, Value]


class _Whole(Parameter):
    def check(self, name: str, value: Value) -> None:
        super().check(name, value)
        if np.any(np.mod(value, 1)):
            raise ParameterError(f"{name} ({self.meaning}) must be a whole number, not {value}")


def whole(low: int, high: int, meaning: str) -> Value:
    """Declare a figure's value that is a count. Returns the declaration, as ``between`` does."""
    return field(metadata={"parameter": _Whole(meaning, low, high)})


class Setting(NamedTuple):
    """One value that a figure takes."""

    default: Value
    parameter: Parameter
    #: Where it goes: each an argument, and the parameter of that argument if it is a model.
    places: tuple[tuple[str, str], ...]


def _names(code: CodeType) -> Iterator[str]:
    """The global names that a function's body uses, in its inner functions too."""
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names(inner) if isinstance(inner, CodeType) else ()


def _parameters(model: object) -> Iterator[tuple[str, Parameter]]:
    """Those of a model and of the models inside it, by their full names. Anything else has none."""
    if isinstance(model, Model):
        for part in (x.name for x in fields(model)):
            yield from ((f"{part}.{path}", x) for path, x in _parameters(getattr(model, part)))
        yield from model.parameters().items()


@dataclass(frozen=True)
class Drawing:
    """A function that draws a figure. Its arguments' defaults are the book's values.

    An argument is a number, a tuple of numbers or a model. A number has the meaning and range of
    its annotation, or else of the parameter of that name in the model that the function makes.
    """

    chapter: str
    function: Callable[..., Figure]
    caption: str
    #: The parameters of its model that the figure sets for itself, with spaces between.
    varies: str = ""
    #: Its number in the source, if it is not ours.
    original: str | None = None

    def source_name(self, name: str) -> str:
        """What the chapter's source calls a parameter of a model."""
        recipe = STUDIES[self.chapter].scenario if self.chapter in STUDIES else None
        return recipe.renamed.get(name, name) if recipe else name

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The function's arguments, as the book has them."""
        return {name: x.default for name, x in inspect.signature(self.function).parameters.items()}

    @cached_property
    def made(self) -> dict[str, Parameter]:
        """The parameters of the classes of model that the function's body names."""
        named = (self.function.__globals__.get(name) for name in _names(self.function.__code__))
        kinds = [x for x in named if isinstance(x, type) and issubclass(x, Model)]
        declared = (item for kind in reversed(kinds) for item in kind.parameters().items())
        return {self.source_name(name): parameter for name, parameter in declared}

    @cached_property
    def settings(self) -> dict[str, Setting]:
        """All that a reader may change, by name.

        Models share a name where they agree on its value. Otherwise it follows each argument's.
        """
        found, alike = dict[str, Setting](), dict[str, list[Setting]]()
        for argument, model in self.defaults.items():
            for path, parameter in _parameters(model):
                name = self.source_name(path.rpartition(".")[2])
                if name not in (*self.varies.split(), *self.defaults):
                    setting = Setting(model.value(path), parameter, ((argument, path),))
                    alike.setdefault(name, []).append(setting)
        for name, settings in alike.items():
            if all(x.default == settings[0].default for x in settings):
                found[name] = settings[0]._replace(places=tuple(x.places[0] for x in settings))
            else:
                found |= {f"{x.places[0][0]}_{name}": x for x in settings}
        for name, default in self.defaults.items():
            if not isinstance(default, Model):
                found[name] = Setting(default, self._declared(name), ((name, ""),))
        return found

    def _declared(self, name: str) -> Parameter:
        annotation = inspect.get_annotations(self.function).get(name)
        parameter = getattr(annotation, "metadata", {}).get("parameter") or self.made.get(name)
        if not parameter:
            raise ParameterError(
                f"{self.function.__name__} takes {name}, which is no parameter of a model that it "
                f'makes. Give it a meaning and a range, as in {name}: positive("its meaning") = 1'
            )
        return parameter

    def checked(self, changes: Changes) -> dict[str, Value]:
        """The changes that differ from the book's values. A bad one raises ParameterError."""
        kept = {}
        for name, value in changes.items():
            if name in self.varies.split() and name not in self.settings:
                raise ParameterError(f"this figure varies {name} itself, so {name} cannot be set")
            require("parameter", name, self.settings)
            default, parameter, _ = self.settings[name]
            parameter.check(name, value)
            numbers = [int(x) if x == int(x) else float(x) for x in np.ravel(value)]
            if not numbers or np.ndim(value) > np.ndim(default):
                wanted = "one or more numbers" if np.ndim(default) else "a single number"
                raise ParameterError(f"{name} must be {wanted}, not {value}")
            if numbers != np.ravel(default).tolist():
                kept[name] = tuple(numbers) if np.ndim(default) else numbers[0]
        return kept

    def arguments(self, changes: Changes) -> dict[str, Any]:
        """The function's arguments, with some values changed."""
        by_argument: dict[str, dict[str, Value]] = {name: {} for name in self.defaults}
        for name, value in self.checked(changes).items():
            for argument, path in self.settings[name].places:
                by_argument[argument][path] = value
        return {
            name: x.but(**by_argument[name])
            if isinstance(x, Model)
            else by_argument[name].get("", x)
            for name, x in self.defaults.items()
        }

    def values(self, changes: Changes) -> dict[str, Value]:
        """Every value by name, with some changed."""
        return {name: x.default for name, x in self.settings.items()} | self.checked(changes)

    def draw(self, changes: Changes) -> tuple[Figure, str]:
        """The figure and its caption, which takes in the figure's own note if it has one."""
        figure = self.function(**self.arguments(changes))
        values, changed = self.values(changes), self.checked(changes)
        sentences = [fill(self.caption, values), figure.get_suptitle()]
        if changed:
            new = [
                f"{name} = {number(x, '.12g')} in place of {number(self.settings[name].default)}"
                for name, x in changed.items()
            ]
            kept = [f"{name} = {number(x)}" for name, x in values.items() if name not in changed]
            whose = "source's" if self.original else "book's"
            sentences.append(f"Redrawn with values that are not the {whose}: {', '.join(new)}.")
            sentences += [f"The others are {', '.join(kept)}."] * bool(kept)
        return figure, " ".join(" ".join(sentences).split())
