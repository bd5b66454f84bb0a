"""A chapter's prose of today around its executed code: what each published form starts from."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import nbformat

from halieutics.companion.wording import Record

from .. import book
from ..execution.runner import NOTEBOOK, RunError
from .pages import Generated, mark

BADGE = r"\{bdg-\w+\}`([^`]+)`"


def load(page: str, generated: Generated, parts: Mapping[str, Callable[[str], str]]) -> Any:
    """The notebook, with its generated parts and quoted numbers filled in.

    ``parts`` replaces some of the usual generated parts.
    """
    executed = nbformat.v4.reads((generated.folders[page] / NOTEBOOK).read_text("utf-8"))
    notebook, prose = book.notebook(page), iter(generated.concordances[page].prose)
    notebook.metadata = {key: executed.metadata[key] for key in ("kernelspec", "language_info")}
    ran = [cell for cell in executed.cells if cell.cell_type == "code"]
    cells, quoted = [], dict[str, Any]()
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown":
            cell.source = generated.expand(next(prose), page, parts)
        elif cell.cell_type == "code":
            done = ran.pop(0)
            cell.execution_count = done.execution_count
            cell.outputs = [output for output in done.outputs if "quoted" not in mark(output)]
            quoted |= {k: x for o in done.outputs for k, x in mark(o).get("quoted", {}).items()}
            if ran and "injected-parameters" in ran[0].metadata.tags:  # not the source's
                cells.append(ran.pop(0))
    for cell in cells:  # timings would make each build differ
        cell.metadata = nbformat.from_dict({"tags": cell.metadata.get("tags", [])})
    notebook.cells = cells

    def quote(match: re.Match[str]) -> str:
        try:
            value = quoted[match[1]]
            return value if isinstance(value, str) else format(value, match[2]).replace("-", "−")
        except (KeyError, ValueError):
            raise RunError(f"{page}: the prose quotes {match[0]}, but has no such value") from None

    rewrite(notebook, {r"\{glue:text\}`([^`:]+):?([^`]*)`": quote})
    return notebook


def marked(cell: Any, generated: Generated) -> list[Record]:
    """The claims and figures that a cell recorded."""
    ids = dict.fromkeys(mark(output).get("id") for output in cell.outputs)
    return [generated.records[id_] for id_ in ids if id_]


def rewrite(notebook: Any, rules: Mapping[str, Any]) -> None:
    """Apply regular expressions to the prose."""
    for cell in notebook.cells:
        for pattern, replacement in rules.items() if cell.cell_type == "markdown" else ():
            cell.source = re.sub(pattern, replacement, cell.source, flags=re.MULTILINE)


def dump(notebook: Any) -> str:
    """A notebook's JSON, the same from build to build."""
    for index, cell in enumerate(notebook.cells):
        cell["id"] = f"cell-{index}"
    return str(nbformat.v4.writes(notebook)) + "\n"
