"""A claim's check as a script that runs alone: its imports, the definitions it needs, its cell."""

import ast

from . import book, excerpts
from .figure_scripts import _imports, _joined


def cells(chapter: str) -> dict[str, str]:
    """The cell of each of a chapter's claims and results, by name."""
    found = ((book.CHECK.search(cell), cell) for cell, _ in excerpts.code_of(chapter).cells)
    return {call[1]: cell for call, cell in found if call}


def script(chapter: str, name: str) -> str:
    """The script, which prints the verdict and its numbers."""
    code, cell = excerpts.code_of(chapter), cells(chapter)[name]
    start = code.binders["chapter"][0]
    taken = book.global_names(cell) - book.global_names(cell, assigned=True) - {"chapter"}
    needed = code.needed(taken | start.reads, f"the check {chapter}/{name}")
    imports = [x for x in needed if isinstance(x.node, ast.Import | ast.ImportFrom)]
    parts = [
        _imports([x.text for x in imports]),
        _joined([x for x in needed if x not in imports]),
        f"{start.text}\n{cell}",
    ]
    return "\n\n\n".join(filter(None, parts)) + "\n"
