"""Which part of a chapter a class is given: its exercises, and the sections that they need."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell

from halieutics import analysis

from .. import book, scope

EXERCISES = "## Exercises"
START = "class-exercises"  # their label
#: A heading that begins a section, with any labels above it.
HEADING = re.compile(r"^(?:\([\w-]+\)=\n)*(#{2,3} .+)$", re.MULTILINE)
HINT = re.compile(r"# Hint: .*(?:\n#.*)*")
#: What a student may reach for in any exercise.
TOOLS = {"equilibria", "outcome", "simulate"}
OFFER = (
    "Run all the cells above first, and then this one. `help(simulate)` explains a tool, and "
    "a model's name alone in a cell shows its values."
)
#: How prose refers to an equation, a figure and a label, each with how its own section sets it.
EQUATION = r"\((\d+\.\d+)\)", r"\tag{{{}}}"
FIGURE = r"\bFig\.\s(\d+(?:\.\d+)?)", 'original="{}"'
LABEL = r"\]\(#([\w-]+)\)", "({})="


@dataclass(eq=False)
class Section:
    """The cells from one heading to the next."""

    heading: str
    cells: list[Any] = field(default_factory=list)

    def text(self, kind: str) -> str:
        return "\n\n".join(cell.source for cell in self.cells if cell.cell_type == kind)


def has_exercises(chapter: str) -> bool:
    """Whether a chapter has a notebook for a class."""
    return EXERCISES in HEADING.findall(book.source(chapter))


def _sections(cells: list[Any]) -> list[Section]:
    """A chapter's opening and sections, as far as its exercises."""
    found = [Section("")]
    for cell in cells:
        if cell.cell_type != "markdown":
            found[-1].cells.append(cell)
            continue
        cuts = [0, *(match.start() for match in HEADING.finditer(cell.source)), None]
        for text in filter(None, (cell.source[a:b].strip() for a, b in pairwise(cuts))):
            if match := HEADING.match(text):
                if found[-1].heading == EXERCISES:
                    return found
                found.append(Section(match[1]))
            found[-1].cells.append(new_markdown_cell(text))
    return found


def needed(cells: list[Any]) -> list[Section]:
    """The opening, the first section, the first explorer, the exercises, and what these need."""
    parts = _sections(cells)
    explored = [part for part in parts if "chapter.explore(" in part.text("code")]
    kept = [*parts[:2], *explored[:1], parts[-1]]
    for part in kept:
        kept += set(_needs(part, parts[: parts.index(part)])) - set(kept)
    return [part for part in parts if part in kept]


def _needs(part: Section, earlier: list[Section]) -> Iterator[Section]:
    """What sets the names and numbers that a section uses. A subsection continues the last."""
    if part.heading.startswith("### "):
        yield earlier[-1]
    for name in _free(part):
        yield from [x for x in earlier if name in _bound(x)][-1:]
    # The lesson's links and figures are asides, which a student can do without.
    for mention, form in (EQUATION, FIGURE, LABEL) if part.heading == EXERCISES else (EQUATION,):
        for key in re.findall(mention, part.text("markdown")):
            yield from (x for x in earlier if any(form.format(key) in c.source for c in x.cells))


def _bound(part: Section) -> set[str]:
    return scope.bound(part.text("code"))


def _free(part: Section) -> set[str]:
    """The names that a section's cells take from before it."""
    free, bound = set[str](), set[str]()
    for code in (cell.source for cell in part.cells if cell.cell_type == "code"):
        bound |= scope.bound(code)
        free |= scope.used(code) - bound
    return free


def hint(solution: str) -> str:
    """The comment at the top of a solution's cell, if it has one."""
    return match[0] if (match := HINT.match(solution)) else ""


def named(text: str) -> set[str]:
    """The names that some prose gives as code."""
    return set(re.findall(r"[^\W\d]\w*", " ".join(re.findall(r"`([^`]+)`", text))))


def is_solution(cell: Any) -> bool:
    return "hide-cell" in cell.metadata.get("tags", [])


def cells(kept: list[Section]) -> list[Any]:
    """The lesson, a cell that imports the tools, and the exercises with hints for solutions."""
    *lesson, exercises = kept
    hints = "\n".join(hint(cell.source) for cell in exercises.cells)
    tools = ", ".join(sorted(TOOLS | named(hints) & set(analysis.__all__)))
    heading, _, first = exercises.cells[0].source.partition(EXERCISES)
    start = [
        new_markdown_cell(f"{heading}({START})=\n{EXERCISES}\n\n{OFFER}"),
        new_code_cell(f"from halieutics.analysis import {tools}"),
        new_markdown_cell(first.strip()),
    ]
    rest = [
        new_code_cell(hint(cell.source)) if is_solution(cell) else cell
        for cell in exercises.cells[1:]
    ]
    return [*(cell for part in lesson for cell in part.cells), *start, *rest]
