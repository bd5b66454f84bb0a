"""Every exercise can be done with what the notebook for a class shows and imports."""

import ast
import builtins
import inspect
import re

import matplotlib
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from halieutics import analysis, models
from halieutics.companion.chapter import Chapter
from halieutics_press import book, scope, sources
from halieutics_press.rendering import classroom

every_chapter = pytest.mark.parametrize("name", sources.SOURCES)
#: What a solution needs only to set out its answer, and what any student of Python knows.
FAMILIAR = {"chapter", "say", "show", "table", "np", "sympy", *dir(builtins)}
#: The public methods of the library's models.
METHODS = {
    method
    for kind in vars(models).values()
    if inspect.isclass(kind) and issubclass(kind, models.Model)
    for method, _ in inspect.getmembers(kind, inspect.isfunction)
    if not method.startswith("_")
}


def kept(name):
    return classroom.needed(book.notebook(name).cells)


def tools(code):
    """The names that some code takes from elsewhere, and the methods of models that it calls."""
    called = [x.func for x in ast.walk(ast.parse(code)) if isinstance(x, ast.Call)]
    methods = {x.attr for x in called if isinstance(x, ast.Attribute)} & METHODS
    return scope.free(code) | methods


def shown(cell):
    """The names that a student meets in a cell, without unfolding it."""
    if cell.cell_type == "markdown":
        return classroom.named(cell.source)
    if {"hide-input", "remove-cell"} & set(cell.metadata.get("tags", [])):
        return set()
    return tools(cell.source) | scope.used(cell.source)


@every_chapter
def test_a_solution_uses_only_what_was_shown_or_hinted(name):
    *lesson, exercises = kept(name)
    seen = FAMILIAR.union(*(shown(cell) for part in lesson for cell in part.cells))
    faults = []
    for question, answer in zip(exercises.cells[::2], exercises.cells[1::2], strict=True):
        title, hint = re.search(r"\*\*\d.+?\*\*", question.source)[0], classroom.hint(answer.source)
        if not hint and not re.search(r"pencil|by\s+hand", question.source):
            faults.append(f"{title} is not for a pencil, so it needs a hint")
        if hint and not classroom.named(hint):
            faults.append(f"{title} has a hint that names no tool")
        seen |= classroom.named(f"{question.source}\n{hint}")
        if hint and (unseen := tools(answer.source) - seen):
            faults.append(f"{title} uses {sorted(unseen)}, which the class has not seen")
    assert not faults, "\n".join(faults)


@every_chapter
@matplotlib.rc_context()  # a Chapter sets the style
def test_each_solution_runs_alone_after_the_lesson_of_a_class(name, monkeypatch):
    for slow in ("figure", "explore"):  # neither leaves a name behind
        monkeypatch.setattr(Chapter, slow, lambda *_, **__: None)
    parts, names = kept(name), {"__name__": "__main__"}
    for cell in classroom.cells(parts):
        if cell.cell_type == "code":
            exec(cell.source, names)
    assert all(names[tool] is getattr(analysis, tool) for tool in classroom.TOOLS)
    for cell in filter(classroom.is_solution, parts[-1].cells):
        exec(cell.source, dict(names))


def test_a_class_gets_the_sections_that_its_exercises_need():
    def chapter(question, solution):
        texts = [
            "# Title\n\n## Model",
            ["chapter.explore(x)"],
            "## Equation\n\n$$ x = 1 \\tag{2.1} $$\n\n## Uses it\n\nBy (2.1).",
            ["rate = 1"],
            "## Figures\n\n### First\n\n### Second",
            ['chapter.figure(f, original="3")'],
            "(aside)=\n### Third\n\n## Exercises\n\n" + question,
            [solution],
            "## What to read next",
        ]
        cells = [new_code_cell(*x) if isinstance(x, list) else new_markdown_cell(x) for x in texts]
        return [x.heading.strip("# ") for x in classroom.needed(cells)[2:-1]]

    assert chapter("Think.", "rate = 2") == []
    assert chapter("See (2.1).", "") == ["Equation"]
    assert chapter("Think.", "print(rate)") == ["Equation", "Uses it"]
    assert chapter("As in Fig. 3.", "") == ["Figures", "First", "Second"]
    assert chapter("See [this](#aside).", "") == ["Figures", "First", "Second", "Third"]
