"""Lay out a script that is taken from a chapter, as one would write it by hand."""

import ast
import sys
import textwrap

from . import book, sources
from .excerpts import Statement

WIDTH = 88  # as in the chapters
INDENT = "    "


def docstring(chapter: str, about: str) -> str:
    """What a script is about, and the source of its chapter."""
    citation = sources.citation(chapter)
    origin = f"Source: {citation}" if citation else f"From the page “{book.title(chapter)}”."
    wrapper = textwrap.TextWrapper(WIDTH - 3, break_on_hyphens=False, break_long_words=False)
    text = f"{wrapper.fill(about)}\n\n{wrapper.fill(origin)}"
    return '"""' + text.replace("\\", "\\\\").replace('"""', r"\"\"\"") + '\n"""'


def joined(statements: list[Statement]) -> str:
    """With two blank lines around each function and class."""
    spaced = (x.text if isinstance(x.node, ast.Assign) else f"\0{x.text}\0" for x in statements)
    return "\n\n\n".join(filter(None, (x.strip("\n") for x in "\n".join(spaced).split("\0"))))


def imports(single: list[str]) -> str:
    """Imports of one name each, merged, and grouped as Python's, other people's and ours."""
    merged: dict[str, list[str]] = {}
    for line in sorted(set(single), key=lambda line: (line[0] == "f", line.split()[1:])):
        start, found, name = line.partition(" import ")
        merged.setdefault(start + found, []).append(name)
    groups: list[list[str]] = [[], [], []]
    for start, names in merged.items():
        line, package = start + ", ".join(names), start.split()[1].partition(".")[0]
        if len(line) > WIDTH:
            line = f"{start}(\n" + "".join(f"{INDENT}{name},\n" for name in names) + ")"
        place = 0 if package in sys.stdlib_module_names else 2 if package == "halieutics" else 1
        groups[place].append(line)
    return "\n\n".join("\n".join(group) for group in groups if group)
