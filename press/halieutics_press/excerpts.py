"""Take a figure or a check out of its chapter, with only the code that it needs."""

import ast
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from halieutics.models.parameters import ParameterError, require

from . import book, scope

if TYPE_CHECKING:
    from halieutics.companion.drawings import Drawing


@dataclass(eq=False)
class Statement:
    """A statement at the top level of a cell. An import is one statement for each name."""

    node: ast.stmt
    #: As it is written, with the comments above it.
    text: str

    @property
    def imports(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @cached_property
    def binds(self) -> set[str]:
        return scope.bound(self.text)

    @cached_property
    def reads(self) -> set[str]:
        return scope.free(self.text)


class Code:
    """A chapter's statements, in order."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.statements: list[Statement] = []
        #: The cell of each claim and result, by name.
        self.checks: dict[str, str] = {}
        self._private: set[Statement] = set()  # what no other cell may rely on
        for cell in cells:
            self.statements += (inside := list(_statements(cell)))
            names = book.CHECK.findall(cell)
            self.checks |= dict.fromkeys(names, cell)
            self._private |= {x for x in inside if names or "chapter.solution()" in x.text}

    @cached_property
    def binders(self) -> dict[str, list[Statement]]:
        found: dict[str, list[Statement]] = {}
        for statement in self.statements:
            for name in statement.binds:
                found.setdefault(name, []).append(statement)
        return found

    def needed(self, names: Iterable[str], user: str = "a figure") -> list[Statement]:
        """The statements that define some names, and those that these need in turn."""
        waiting, found = list(names), set[Statement]()
        for name in waiting:
            binders = self.binders.get(name, [])  # none for a built-in name
            ambiguous = len({x.text for x in binders}) > 1
            if name == "chapter" or ambiguous or self._private.intersection(binders[:1]):
                raise ParameterError(
                    f"{user} uses the chapter's {name}, so it could not run alone: it may use only "
                    "imports, and names that are defined once, outside any check or solution"
                )
            if binders and binders[0] not in found:
                found.add(binders[0])
                waiting += binders[0].reads
        return [statement for statement in self.statements if statement in found]


def code_of(chapter: str) -> Code:
    """The code of a chapter's lesson and checks."""
    return _code(chapter, book.texts(chapter))


@cache
def _code(chapter: str, _texts: tuple[str, ...]) -> Code:
    return Code(cell.source for cell in book.notebook(chapter).cells if cell.cell_type == "code")


def _statements(cell: str) -> Iterator[Statement]:
    lines, above = cell.split("\n"), 0
    try:
        nodes = ast.parse(cell).body
    except SyntaxError:  # IPython's magics, which no figure can use
        return
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                single = copy(node)
                single.names = [alias]
                yield Statement(single, ast.unparse(single))
        else:
            yield Statement(node, "\n".join(lines[above : node.end_lineno]).strip("\n"))
        above = node.end_lineno or above


@dataclass
class Excerpt:
    """A figure whose cell hands a function to ``chapter.figure``."""

    chapter: str
    name: str
    code: Code
    call: ast.Call
    #: The names of the chapter's own figures, in the order of their letters.
    lettered: list[str]

    @property
    def definition(self) -> Statement:
        return self.code.binders[ast.unparse(self.call.args[0])][0]

    @property
    def summary(self) -> str:
        """The first line of its function's docstring."""
        assert isinstance(self.definition.node, ast.FunctionDef)
        return (ast.get_docstring(self.definition.node) or "").partition("\n")[0]

    @cached_property
    def drawing(self) -> "Drawing":
        """Run the definitions that it needs, and hand its call to a stand-in for the chapter."""
        from halieutics.companion.drawings import Drawing

        def figure(function: Any, _: str, /, *, alt: str, **options: Any) -> Drawing:
            return Drawing(self.chapter, function, **options)

        call = ast.unparse(self.call)
        names: dict[str, Any] = {"__name__": "__main__"}
        for statement in self.code.needed(scope.used(call) - {"chapter"}):
            exec(statement.text, names)
        drawing: Drawing = eval(call, names | {"chapter": SimpleNamespace(figure=figure)})
        return drawing


def figures(chapter: str) -> dict[str, Excerpt]:
    """Those of a chapter's figures that can be taken out of it, by name."""
    return _figures(chapter, code_of(chapter))


@cache
def _figures(chapter: str, code: Code) -> dict[str, Excerpt]:
    functions = {x.node.name for x in code.statements if isinstance(x.node, ast.FunctionDef)}
    found, lettered = {}, []
    for statement in (x for x in code.statements if "chapter." in x.text):
        for call in (node for node in ast.walk(statement.node) if isinstance(node, ast.Call)):
            if ast.unparse(call.func) == "chapter.scenario":
                lettered.append("scenario")
            elif ast.unparse(call.func) == "chapter.figure":
                name = getattr(call.args[1], "value", "")
                lettered += [name] * all(word.arg != "original" for word in call.keywords)
                if ast.unparse(call.args[0]) in functions:
                    found[name] = Excerpt(chapter, name, code, call, lettered)
    return found


def find(id_: str) -> Excerpt:
    """The figure ``CHAPTER/NAME``."""
    chapter, _, name = id_.partition("/")
    require("chapter", chapter, book.chapters())
    if name == "scenario":
        raise ParameterError(f"that figure is drawn by: halieutics run {chapter}")
    if not name:
        names = ", ".join(figures(chapter)) or "none"
        raise ParameterError(f"name a figure, as in {chapter}/NAME; choose from {names}")
    require("figure", name, figures(chapter))
    return figures(chapter)[name]
