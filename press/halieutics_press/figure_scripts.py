"""A figure as a script that runs alone: its imports, its function with its values, its helpers."""

import ast
import json
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from halieutics import __version__, models
from halieutics.models import Model

from . import scope, script_text
from .excerpts import Excerpt
from .looks import Look
from .script_text import INDENT, WIDTH

if TYPE_CHECKING:
    from halieutics.companion.drawings import Drawing


def label(excerpt: Excerpt) -> str:
    """What the chapter calls a figure."""
    from halieutics.companion import figures

    return figures.label(excerpt.drawing.original, excerpt.name, excerpt.lettered)


def script(
    excerpt: Excerpt, changes: Mapping[str, Any], method: str = "", look: Look | None = None
) -> str:
    """The script, for the book's values with some changed. ``method`` is how that was computed."""
    function, name = _function(excerpt, changes), excerpt.drawing.function.__name__
    needed = excerpt.code.needed(names := scope.used(function) - {name})
    unbound = names.difference(*(x.binds for x in needed))  # classes of the values' models
    limits = list(_limits(excerpt.drawing))
    imports = [
        *(x.text for x in needed if x.imports),
        *(f"from halieutics.models import {x}" for x in unbound if x in models.__all__),
        *["from halieutics.companion.script import Allowed"] * bool(limits),
        "from halieutics.companion.script import save",
        "from halieutics import display as draw",
    ]
    file = f"{excerpt.chapter}-{excerpt.name}.png"
    parts = [
        f"{_docstring(excerpt, file, changes, method)}\n\n{script_text.imports(imports)}",
        function,
        script_text.joined([x for x in needed if not x.imports]),
        "\n".join(_ending(excerpt, file, limits, look or Look())),
    ]
    return "\n\n\n".join(filter(None, parts)) + "\n"


def _docstring(excerpt: Excerpt, file: str, changes: Mapping[str, Any], method: str) -> str:
    original, changed = excerpt.drawing.original, bool(excerpt.drawing.changed(changes))
    whose = " of the source, as rebuilt" if original else ", ours," * (not changed)
    others = f", but with values that are not the {'source' if original else 'book'}'s"
    about = f"{label(excerpt)}{whose} in halieutics {__version__}{others * changed}."
    return script_text.docstring(excerpt.chapter, f"{about} Writes {file}. {method}".strip())


def _function(excerpt: Excerpt, changes: Mapping[str, Any]) -> str:
    """The cell's function, which now takes just the reader's values, and makes its models."""
    drawing, source = excerpt.drawing, excerpt.definition.text
    node = ast.parse(source).body[0]
    assert isinstance(node, ast.FunctionDef)
    lines, first = source.split("\n"), node.body[0]
    start = first.end_lineno if ast.get_docstring(node) else first.lineno - 1
    made = [
        line
        for name, model in drawing.defaults.items()
        if isinstance(model, Model)
        for line in _model(drawing, name, model, f"{name} = ")
    ]
    for name, default in zip(drawing.defaults, node.args.defaults, strict=True):
        if name in drawing.following:
            assert isinstance(default, ast.Lambda)
            made += [f"if {name} is None:", f"{INDENT}{name} = {ast.unparse(default.body)}"]
    head = _block(f"def {node.name}(", _values(drawing, changes), "):")
    summary = lines[first.lineno - 1 : start]
    return "\n".join([*head, *summary, *(INDENT + line for line in made), *lines[start:]])


def _values(drawing: "Drawing", changes: Mapping[str, Any]) -> Iterator[str]:
    changed = drawing.changed(changes)
    for name, value in drawing.values(changes).items():
        default, parameter, _ = drawing.settings[name]
        if name in drawing.following and name not in changes:
            yield f"# None follows the others, and was {_literal(value)} when this was written"
            yield f"{name}=None,  # {parameter.meaning}"
        else:
            note = f"; the book has {_literal(default)}" * (name in changed)
            yield f"{name}={_literal(value)},  # {parameter.meaning}{note}"


def _model(drawing: "Drawing", argument: str, model: Model, lead: str, path: str = "") -> list[str]:
    """The lines that make a model from the reader's values."""
    names = {place: name for name, x in drawing.settings.items() for place in x.places}
    given, others = [], []
    for field in (field for field in fields(model) if field.init):
        value, place = getattr(model, field.name), path + field.name
        if isinstance(value, Model):
            others += _model(drawing, argument, value, f"{field.name}=", f"{place}.")
        elif (argument, place) in names:
            given.append(f"{field.name}={names[argument, place]},")
        elif value != field.default:
            note = "  # not used: the figure sets it" * bool(model.meaning(field.name))
            others.append(f"{field.name}={_literal(value)},{note}")
    lines = textwrap.wrap(" ".join(given), WIDTH - 3 * len(INDENT))
    return _block(f"{lead}{type(model).__name__}(", [*lines, *others], ")" + "," * bool(path))


def _limits(drawing: "Drawing") -> Iterator[str]:
    """What ``save`` checks a value against, unless the models agree on its name and its range."""
    from halieutics.companion.declarations import allowed

    for name, (_, parameter, places) in drawing.settings.items():
        path = places[0][1].rpartition(".")[2]
        if path and name == drawing.source_name(path):
            continue
        if path or name not in drawing.made or parameter != allowed(drawing.made[name]):
            terms = [json.dumps(parameter.meaning, ensure_ascii=False)]
            terms += [f"{parameter.low:.12g}", f"{parameter.high:.12g}"]
            terms += ["whole=True"] * parameter.whole
            terms += [f"length={parameter.length}"] * bool(parameter.length)
            yield f'"{name}": Allowed({", ".join(terms)}),'


def _ending(excerpt: Excerpt, file: str, limits: list[str], look: Look) -> list[str]:
    call = [excerpt.drawing.function.__name__, f'"{file}"', f'"{excerpt.chapter}"']
    call += ["limits"] * bool(limits) + ["words=words"] * bool(look.words)
    sheets = [
        line
        for x in look.sheets
        for line in ([f"{x!r},"] if isinstance(x, str) else _block("{", _items(x), "},"))
    ]
    body = [
        *(_block("limits = {", limits, "}") if limits else []),
        *(_block("words = {", _items(look.words), "}") if look.words else []),
        *_block("with draw.house_style(", sheets, "):"),
        f"{INDENT}save({', '.join(call)})",
    ]
    return ['if __name__ == "__main__":', *(INDENT + line for line in body)]


def _items(settings: Mapping[str, Any]) -> Iterator[str]:
    return (f"{key!r}: {value!r}," for key, value in settings.items())


def _block(opening: str, lines: Iterable[str], closing: str) -> list[str]:
    inner = [INDENT + line for line in lines]
    return [opening, *inner, closing] if inner else [opening + closing]


def _literal(value: Any) -> str:
    if np.ndim(value):
        return f"({', '.join(map(_literal, value))}{',' * (len(value) == 1)})"
    return repr(np.asarray(value).item()).removesuffix(".0")
