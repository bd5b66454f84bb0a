"""An executed chapter in its published forms: for the site, for print and for plain JupyterLab."""

import ast
import re
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from .. import book
from ..runner import NOTEBOOK
from .pages import Generated, badge, link

BADGE = r"\{bdg-\w+\}`([^`]+)`"


def for_sphinx(page: str, generated: Generated) -> str:
    """Any page as a notebook's JSON. Figures and verdicts move out of the cells, into the text."""
    if page not in generated.folders:
        return _dump(
            new_notebook(cells=[new_markdown_cell(generated.expand(book.source(page), page))])
        )
    notebook = _load(page, generated)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "code":
            marks = [
                (output, output.get("metadata", {}).get("halieutics")) for output in cell.outputs
            ]
            ids = dict.fromkeys(mark["id"] for _, mark in marks if mark and "id" in mark)
            records = [generated.records[id_] for id_ in ids]
            cell.outputs = [output for output, mark in marks if not (mark and "id" in mark)]
            blocks = [generated.figure(record) for record in records if "caption" in record]
            checks = [record for record in records if "verdict" in record]
            what = "the checks" if checks else "the code"
            if "hide-cell" in cell.metadata.tags:
                what = "the solution"
            prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
            cell.metadata["mystnb"] = prompts
            if checks:
                line = " ".join(
                    f"[{link(_name(check), check)}\u00a0{badge(check['verdict'])}]{{.verdict}}"
                    for check in checks
                )
                blocks.append(f":::{{container}} checked\n{line}\n:::")
            cells += map(new_markdown_cell, blocks)
    notebook.cells = cells
    return _dump(notebook)


def for_print(page: str, front: bool) -> str:
    """A page from ``for_sphinx``, without folded code, and with vector figures."""
    notebook = nbformat.reads(page, 4)
    rules = {BADGE: r"*[\1]*", r"\.png$": ".pdf", ":width: 100%": ":width: 80%"}
    if front:
        rules[r"^## (.+)"] = r"**\1**"  # LaTeX would make chapters of the front page's sections
    _rewrite(notebook, rules)
    for cell in notebook.cells:
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata.tags = ["remove-input"]
    return _dump(notebook)


def for_jupyter(page: str, generated: Generated) -> str:
    """A chapter as a notebook in ordinary Markdown, with the numbers written into the prose."""
    notebook = _load(page, generated)
    glued = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            for output in list(cell.outputs):
                if glue := output.get("metadata", {}).get("scrapbook"):
                    glued[glue["name"]] = ast.literal_eval(
                        output.data[glue.mime_prefix + "text/plain"]
                    )
                    cell.outputs.remove(output)
            if {"hide-input", "hide-cell"} & set(cell.metadata.tags):
                solution = "hide-cell" in cell.metadata.tags
                cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": solution}
    rules: dict[str, Any] = {
        r"\{glue:text\}`([^`:]+):?([^`]*)`": lambda match: format(glued[match[1]], match[2]),
        BADGE: r"**[\1]**",
        r"^:::\{admonition\} (.+)$": r"**\1**",
        r"^(:::.*|:class:.*|\([\w-]+\)=|<p class=\"downloads\">.*)\n?": "",
        r"\[([^\[\]]+)\]\((#[\w-]+|[\w-]+\.md[#\w-]*)\)": r"\1",  # the other pages are not here
    }
    _rewrite(notebook, rules)
    return _dump(notebook)


def _name(record: dict[str, Any]) -> str:
    """An id in words: ``x/proposition-4-1`` is “proposition 4.1”."""
    return re.sub(r"(?<=\d) (?=\d)", ".", record["id"].split("/")[1].replace("-", " "))


def _rewrite(notebook: Any, rules: dict[str, Any]) -> None:
    for cell in notebook.cells:
        for pattern, replacement in rules.items() if cell.cell_type == "markdown" else ():
            cell.source = re.sub(pattern, replacement, cell.source, flags=re.MULTILINE)


def _load(page: str, generated: Generated) -> Any:
    """The source's prose and tags, around the executed code and its outputs."""
    executed, notebook = nbformat.read(generated.folders[page] / NOTEBOOK, 4), book.notebook(page)
    notebook.metadata = {key: executed.metadata[key] for key in ("kernelspec", "language_info")}
    ran = [cell for cell in executed.cells if cell.cell_type == "code"]
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type != "code":
            cell.source = generated.expand(cell.source, page)
            continue
        done = ran.pop(0)
        cell.outputs, cell.execution_count = done.outputs, done.execution_count
        if ran and "injected-parameters" in ran[0].metadata.tags:  # papermill's, not the source's
            cells.append(ran.pop(0))
    for cell in cells:  # timings would make each build differ
        cell.metadata = nbformat.from_dict({"tags": cell.metadata.get("tags", [])})
    notebook.cells = cells
    return notebook


def _dump(notebook: Any) -> str:
    for index, cell in enumerate(notebook.cells):
        cell["id"] = f"cell-{index}"
    return str(nbformat.writes(notebook))
