"""A figure as a script that runs alone: its imports, its function with its values, its helpers."""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from halieutics import __version__, models
from halieutics.models import Model

from . import book, script_text
from .excerpts import Excerpt
from .script_text import INDENT

if TYPE_CHECKING:
    from halieutics.companion.drawings import Drawing


def label(excerpt: Excerpt) -> str:
    """What the chapter calls a figure."""
    from halieutics.companion import figures

    return figures.label(excerpt.drawing.original, excerpt.name, excerpt.lettered)


def script(excerpt: Excerpt, changes: Mapping[str, Any]) -> str:
    """The script, for the book's values with some changed."""
    from halieutics.companion.figures import DPI

    function = _function(excerpt, changes)
    head, name = function.partition("\n):\n")[0], excerpt.drawing.function.__name__
    first = excerpt.code.needed(book.global_names(f"{head}\n): pass") - {name})
    needed = excerpt.code.needed(names := book.global_names(function) - {name})
    helpers = [x for x in needed if not x.imports]
    imports = [x.text for x in needed if x not in helpers]
    unbound = names.difference(*(x.binds for x in needed))  # classes of the values' models
    imports += [f"from halieutics.models import {x}" for x in unbound if x in models.__all__]
    file = f"{excerpt.chapter}-{excerpt.name}.png"
    ending = [
        'if __name__ == "__main__":',
        "with draw.house_style():",
        f'{INDENT}{name}().savefig("{file}", dpi={DPI})',
    ]
    parts = [
        f"{_docstring(excerpt, file, bool(excerpt.drawing.changed(changes)))}\n\n"
        + script_text.imports([*imports, "from halieutics import display as draw"]),
        script_text.joined([x for x in helpers if x in first]),
        function,
        script_text.joined([x for x in helpers if x not in first]),
        f"\n{INDENT}".join(ending),
    ]
    return "\n\n\n".join(filter(None, parts)) + "\n"


def _docstring(excerpt: Excerpt, file: str, changed: bool) -> str:
    original = excerpt.drawing.original
    about = (
        f"{label(excerpt)} of the source, as rebuilt" if original else f"{label(excerpt)}, ours,"
    )
    others = f", but with values that are not the {'source' if original else 'book'}'s"
    about = f"{about} in halieutics {__version__}{others * changed}. Writes {file}."
    return script_text.docstring(excerpt.chapter, about)


def _function(excerpt: Excerpt, changes: Mapping[str, Any]) -> str:
    """The cell's function, with a line for each value in the place of its signature."""
    drawing, node = excerpt.drawing, ast.parse(excerpt.definition.text).body[0]
    assert isinstance(node, ast.FunctionDef)
    lines, start = excerpt.definition.text.split("\n"), node.body[0].lineno - 1
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    values: list[str] = []
    for name, value in drawing.arguments(changes).items():
        default = drawing.defaults[name]
        if isinstance(value, Model):
            values += _model(drawing, name, value, default)
        else:
            default, parameter, _ = drawing.settings[name]
            values.append(_value(name, value, default, parameter.meaning))
    signature = [f"def {node.name}(", *(INDENT + line for line in values), "):"]
    return "\n".join([*signature, *lines[start:]])


def _model(drawing: "Drawing", name: str, model: Model, default: Model) -> Iterator[str]:
    yield f"{name}={type(model).__name__}("
    for field in (field for field in fields(model) if field.init):
        value, before = getattr(model, field.name), getattr(default, field.name)
        theirs, meaning = drawing.source_name(field.name), model.meaning(field.name)
        if isinstance(value, Model):
            yield from (INDENT + line for line in _model(drawing, field.name, value, before))
        elif theirs in (*drawing.varies.split(), *drawing.defaults) or not meaning:
            if value != field.default:  # otherwise a line that changes nothing would only mislead
                yield INDENT + _value(field.name, value, before, meaning and "set by the figure")
        else:
            meaning += f" (the source's {theirs})" * (theirs != field.name)
            yield INDENT + _value(field.name, value, before, meaning)
    yield "),"


def _value(name: str, value: Any, default: Any, meaning: str) -> str:
    def literal(x: Any) -> str:
        return repr(tuple(np.asarray(x, object)) if np.ndim(x) else np.asarray(x).item())

    meaning += f"; the book has {literal(default)}" * (literal(value) != literal(default))
    return f"{name}={literal(value)},{'  # ' * bool(meaning)}{meaning}"
