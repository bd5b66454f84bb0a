"""The library's reference: each model's entry shows the equations that its code computes."""

import ast
import linecache
import re
import textwrap
from dataclasses import fields
from functools import cached_property
from importlib import import_module
from inspect import getsource, isroutine, signature
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from halieutics import models
from halieutics.models import Flow, Map, Model

#: Methods whose results go by a letter, and are defined below the equations that use them.
LETTERS: dict[type[Model], dict[str, str]] = {
    models.Grouper: {"survival": "t21 t22 t33 t44", "g": "g", "k2": "k2", "occupied": "occupied"},
    models.Refuge: {"coefficients": "A B C M N P", "H": "H"},
}
#: The model that stands for an open base, as a part of another.
EXAMPLES: dict[Any, type[Model]] = {models.Market: models.AlleeFishery}
#: Our own names for types, in words.
RETURNS = {
    "None": "nothing",
    "Iterator[None]": "a block for ``with``",
    "Self": "a model of the same class",
    "Array": "an array of floats",
    "Mask": "an array of booleans",
    "Numbers": "a float, or an array of them",
    "State": "a sequence with one value for each quantity",
    "Value": "a number, an array or a SymPy expression, to match what it is given",
}


def parts(kind: type[Model]) -> dict[str, Any]:
    """The class of each model inside a model, by its field."""
    return {f.name: f.type for f in fields(kind) if Model in getattr(f.type, "__mro__", ())}


def general(kind: type[Model]) -> Any:
    """A model with a symbol for every parameter, those of a model inside it included."""
    from halieutics.analysis.symbolic import symbolic

    inner = {name: general(EXAMPLES.get(part, part)) for name, part in parts(kind).items()}
    return symbolic(kind, **inner)


def formulas(kind: type[Model]) -> tuple[list[Any], dict[str, Any]]:
    """The right sides of a model's equations, and what each letter in them stands for."""
    from halieutics.analysis.symbolic import equations, symbol

    def stand_in(letters: str) -> Any:
        symbols = tuple(map(symbol, letters.split()))
        return lambda *_: symbols if len(symbols) > 1 else symbols[0]

    named = LETTERS.get(kind, {})
    model = general(type(kind.__name__, (kind,), {m: stand_in(x) for m, x in named.items()}))
    where = dict[str, Any]()
    for name, letters in named.items():
        method = getattr(kind, name)
        value = method(model, *map(symbol, list(signature(method).parameters)[1:]))
        where |= zip(letters.split(), value if " " in letters else [value], strict=True)
    return list(equations(model)), where


def mathematics(kind: type[Model]) -> list[str]:
    """A model's equations, in reStructuredText. A base that leaves a part open has none."""
    from halieutics.display.style import tex
    from halieutics.display.text import latex

    try:
        rights, where = formulas(kind)
    except NotImplementedError:
        return []
    left = "{}(t + 1)" if issubclass(kind, Map) else r"\frac{{d{}}}{{dt}}"
    blocks = [
        {left.format(tex(name)): right for name, right in zip(kind.state, rights, strict=True)},
        {tex(name): value for name, value in where.items()},
    ]
    lines = []
    for lead, block in zip(("", "where"), filter(None, blocks), strict=False):
        rows = r" \\[5pt] ".join(f"{name} &= {latex(value)}" for name, value in block.items())
        rows = re.sub(r"(?<![\\{\w])[a-z]{6,}", r"\\mathrm{\g<0>}", rows)  # a word is no product
        lines += [lead, "", rf".. math:: \begin{{aligned}} {rows} \end{{aligned}}", ""]
    return lines


def describe(_: Sphinx, what: str, name: str, item: Any, options: Any, lines: list[str]) -> None:
    """Put a model's equations below its summary, and its state and parameters below the rest."""
    if not (isinstance(item, type) and issubclass(item, Model)) or item is Model:
        return
    about = [f"A kind of :class:`{item.__mro__[1].__name__}`."]
    if item.state:
        state = ", ".join(f"``{n}`` ({meaning})" for n, meaning in item.state.items())
        about.append(f"Its state is {state}.")
    about += [
        f"Its ``{field}`` is a :class:`{part.__name__}`, whose parameters appear here too."
        for field, part in parts(item).items()
    ]
    dynamic = item.state and issubclass(item, Flow | Map)
    end = [*lines, ""].index("")
    lines[end:end] = ["", *about, "", *(mathematics(item) if dynamic else [])]
    lines += [
        "",
        *(f":param {n}: {p.meaning} ({p.span})" for n, p in item.parameters().items()),
        "",
    ]


def returned(function: Any) -> str:
    """What a function returns: the annotation in its source, where ``Value`` is not yet ``Any``."""
    (node,) = ast.parse(textwrap.dedent(getsource(function))).body
    assert isinstance(node, ast.FunctionDef) and node.returns
    kind = ast.unparse(node.returns).replace("'", "")
    return RETURNS.get(kind, f"``{kind}``")


def say_result(_: Sphinx, what: str, name: str, item: Any, options: Any, lines: list[str]) -> None:
    """End the entry of a function, a method or a property with what it returns."""
    function = getattr(item, "fget", None) or getattr(item, "func", item)
    if isroutine(function):
        lines += ["", f":returns: {returned(function)}", ""]


class Names(SphinxDirective):
    """``.. names:: MODULE`` lists all that a module offers, each name linked to its entry."""

    required_arguments = 1

    def run(self) -> list[Any]:
        module = self.arguments[0]
        names = sorted(
            import_module(module).__all__, key=lambda name: (name.isupper(), name.lower())
        )
        links = ", ".join(f":py:obj:`~{module}.{name}`" for name in names)
        return self.parse_text_to_nodes(f"**{module}:** {links}")


def skip_fields(_: Sphinx, what: str, name: str, item: Any, *rest: Any) -> bool | None:
    """A class's fields are in its signature, and need no entry of their own."""
    return None if callable(item) or isinstance(item, property | cached_property) else True


def setup(app: Sphinx) -> None:
    app.setup_extension("sphinx.ext.autodoc")
    linecache.clearcache()  # Python 3.13.0 takes the text of `python -c` for a named tuple's source
    app.connect("autodoc-process-docstring", describe)
    app.connect("autodoc-process-docstring", say_result)
    app.add_directive("names", Names)
    app.connect("autodoc-skip-member", skip_fields)
