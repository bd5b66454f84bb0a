"""A figure as a function of its values: which values it takes, and its caption for any of them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from types import LambdaType
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..display.text import fill, written
from ..models import Model
from ..models.parameters import Parameter, ParameterError, Value, require
from .computation import DIAGRAM, methods_of, names, sentence
from .declarations import Allowed, allowed
from .studies import STUDIES
from .warning_filter import doubts

Changes = Mapping[str, Value]


class Setting(NamedTuple):
    """One value that a figure takes."""

    default: Value
    parameter: Allowed
    #: Where it goes: each an argument, and the parameter of that argument if it is a model.
    places: tuple[tuple[str, str], ...]


class Drawn(NamedTuple):
    """A figure, its caption, and the sentence that says how it was computed."""

    figure: Figure
    caption: str
    method: str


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
    A default that is a lambda follows the other values, or the models, which it takes by name.
    """

    chapter: str
    function: Callable[..., Figure]
    caption: str
    #: The parameters of its model that the figure sets for itself, with spaces between.
    varies: str = ""
    #: Its number in the source, if it is not ours.
    original: str | None = None
    #: A sentence on which values are our choice. It is left out when the reader changes any.
    ours: str = ""
    #: A numerical method that its own code spells out, in a phrase that follows “by”.
    method: str = ""

    def source_name(self, name: str) -> str:
        """What the chapter's source calls a parameter of a model."""
        recipe = STUDIES[self.chapter].scenario if self.chapter in STUDIES else None
        return recipe.renamed.get(name, name) if recipe else name

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The function's arguments, as the book has them."""
        return {name: x.default for name, x in inspect.signature(self.function).parameters.items()}

    @cached_property
    def following(self) -> dict[str, Callable[..., Value]]:
        """The values that follow the others until a reader gives them."""
        return {name: x for name, x in self.defaults.items() if isinstance(x, LambdaType)}

    @cached_property
    def made(self) -> dict[str, Parameter]:
        """The parameters of the classes of model that the function's body names."""
        named = (self.function.__globals__.get(name) for name in names(self.function.__code__))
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
                    setting = Setting(model.value(path), allowed(parameter), ((argument, path),))
                    alike.setdefault(name, []).append(setting)
        for name, settings in alike.items():
            if all(x.default == settings[0].default for x in settings):
                found[name] = settings[0]._replace(places=tuple(x.places[0] for x in settings))
            else:
                found |= {f"{x.places[0][0]}_{name}": x for x in settings}
        known = self.defaults | {name: x.default for name, x in found.items()}
        for name, default in self.defaults.items():
            if name in self.following:
                known[name] = _followed(default, known)
            if not isinstance(default, Model):
                parameter = self._declared(name, bool(np.ndim(known[name])))
                if name in self.following:
                    known[name] = parameter.take(name, known[name])
                found[name] = Setting(known[name], parameter, ((name, ""),))
        return found

    def _declared(self, name: str, listed: bool) -> Allowed:
        declared = getattr(inspect.get_annotations(self.function).get(name), "metadata", {})
        parameter = declared.get("parameter") or self.made.get(name)
        if not parameter:
            raise ParameterError(
                f"{self.function.__name__} takes {name}, which is no parameter of a model that it "
                f'makes. Give it a meaning and a range, as in {name}: positive("its meaning") = 1'
            )
        return allowed(replace(allowed(parameter), length=declared.get("length")), listed)

    def setting(self, name: str) -> Setting:
        """The setting of that name. One that a reader cannot set raises ParameterError."""
        if name in self.varies.split() and name not in self.settings:
            raise ParameterError(f"this figure varies {name} itself, so {name} cannot be set")
        require("parameter", name, self.settings)
        return self.settings[name]

    def checked(self, changes: Changes) -> dict[str, Value]:
        """The changes that can make a difference. A bad one raises ParameterError."""
        kept = {}
        for name, value in changes.items():
            default, parameter, _ = self.setting(name)
            taken = parameter.take(name, value)
            if name in self.following or not np.array_equal(taken, default):
                kept[name] = taken
        return kept

    def _resolved(self, changes: Changes) -> dict[str, Any]:
        """Every value and every model by name, with some values changed."""
        given = self.checked(changes)
        known = self.defaults | {name: x.default for name, x in self.settings.items()} | given
        places = [(*place, x) for name, x in given.items() for place in self.settings[name].places]
        for name, model in self.defaults.items():
            if isinstance(model, Model):
                known[name] = model.but(**{path: x for its, path, x in places if its == name})
        for name, rule in self.following.items():
            if name not in given:
                known[name] = self.settings[name].parameter.take(name, _followed(rule, known))
        return known

    def arguments(self, changes: Changes) -> dict[str, Any]:
        """The function's arguments, with some values changed."""
        return {name: x for name, x in self._resolved(changes).items() if name in self.defaults}

    def values(self, changes: Changes) -> dict[str, Value]:
        """Every value by name, with some changed."""
        known = self._resolved(changes)
        return {name: known[name] for name in self.settings}

    def changed(self, changes: Changes) -> list[str]:
        """The values that are not the book's: those given, and then those that follow them."""
        values = self.values(changes)
        moved = dict.fromkeys([*changes, *self.following])
        return [x for x in moved if not np.array_equal(values[x], self.settings[x].default)]

    def draw(self, changes: Changes) -> Drawn:
        """The figure and its caption, which takes in the figure's own note and any doubts."""
        with doubts() as notes, methods_of(self.function) as used:
            figure = self.function(**self.arguments(changes))
        values, changed = self.values(changes), self.changed(changes)
        caption = fill(self.caption + f" {self.ours}" * (not changed), values, written)
        sentences = [caption, figure.get_suptitle(), *notes]
        if changed:
            book = {name: written(self.settings[name].default) for name in changed}
            new = [f"{x} = {written(values[x], '.12g')} in place of {book[x]}" for x in changed]
            kept = [f"{name} = {written(x)}" for name, x in values.items() if name not in changed]
            whose = "source's" if self.original else "book's"
            sentences.append(f"Redrawn with values that are not the {whose}: {', '.join(new)}.")
            sentences += [f"The others are {', '.join(kept)}."] * bool(kept)
        used += [fill(self.method, values, written)] * bool(self.method)
        method = sentence(used) if used or values else DIAGRAM
        return Drawn(figure, " ".join(" ".join(sentences).split()), method)


def _followed(rule: Callable[..., Value], known: Mapping[str, Any]) -> Value:
    """A value from the others, without the last digits that its arithmetic leaves."""
    value = rule(*(known[name] for name in inspect.signature(rule).parameters))
    return np.vectorize(lambda x: float(f"{x:.12g}"))(value).tolist()
