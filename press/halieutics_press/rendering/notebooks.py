"""Each page as Sphinx is given it, for the site and for print."""

import re
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook, new_output

from .. import book
from . import cards, concordance
from .executed import BADGE, dump, load, marked, rewrite
from .pages import Generated, mark

SOLUTION = ["remove-input", "hide-output"]
#: Left alone, LaTeX keeps a short table on one page, and wraps no line of a long one.
WRAPPED = r"""```{tabularcolumns} *{3}{>{\raggedright\arraybackslash}\X{1}{3}}
```

```{rst-class} longtable
```

"""


def for_sphinx(page: str, generated: Generated) -> str:
    """Any page as a notebook's JSON. Figures move into the text, and a check becomes its card."""
    if page not in generated.folders:
        text = generated.expand(book.source(page), page)
        return dump(new_notebook(cells=[new_markdown_cell(text)]))
    notebook, cells = load(page, generated, {}), []
    for cell in notebook.cells:
        if cell.cell_type != "code":
            cells.append(cell)
            continue
        records = marked(cell, generated)
        claims = [record for record in records if "verdict" in record]
        cell.outputs = [output for output in cell.outputs if "id" not in mark(output)]
        solution = "hide-cell" in cell.metadata.tags
        what = "the solution" if solution else "the code"
        prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
        cell.metadata["mystnb"] = prompts
        blocks = [generated.figure(record) for record in records if "caption" in record]
        if solution:
            _answer_first(cell)
        if blocks and solution:
            blocks = ["\n\n".join(["::::{dropdown} The solution's figure", *blocks, "::::"])]
        if claims:  # its code is in the card
            cell.metadata.tags = ["remove-input"]
        blocks += [generated.card(claim, cell.source) for claim in claims]
        if cell.outputs or not claims:
            cells.append(cell)
        cells += map(new_markdown_cell, blocks)
    notebook.cells = cells
    return dump(notebook)


def _answer_first(cell: Any) -> None:
    """Fold a solution's output, and below that, folded again, its code."""
    code = cards.folded_code("Show its code", cell.source)
    cell.outputs.append(new_output("display_data", {"text/markdown": code}))
    cell.metadata.tags = SOLUTION


def for_print(page: str, front: bool) -> str:
    """A page from ``for_sphinx``, without folded code, and with vector figures."""
    notebook = nbformat.v4.reads(page)
    rules: dict[str, Any] = {
        cards.FOLDED: "",
        r"^\[(.+)\]\{\.claim-title\}": r"**\1**",
        BADGE: r"*[\1]*",
        r"\.png$": ".pdf",
        ":width: 100%": ":width: 80%",
        re.escape(concordance.COLUMNS): lambda header: WRAPPED + header[0],
    }
    if front:
        rules[r"^## (.+)"] = r"**\1**"  # LaTeX would make chapters of the front page's sections
    rewrite(notebook, rules)
    cells = []
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if "hide-input" in tags:
            cell.metadata.tags = ["remove-input"]
        if tags == SOLUTION:
            cell.outputs.pop()  # its code, which would repeat its words
            cells.append(new_markdown_cell("*Solution.*"))
        cells.append(cell)
    notebook.cells = cells
    return dump(notebook)
