"""An executed chapter as a notebook that stands alone, in ordinary Markdown."""

import re
from typing import Any

from nbformat.v4 import new_markdown_cell, new_output

from halieutics.companion.wording import anchor, described, folded, title

from .. import book, sources
from . import citing, wheel
from .executed import BADGE, dump, load, mark, marked, rewrite
from .pages import Generated, tally

TARGET = r"^\(([\w-]+)\)=$"
TERM = r"\{term\}`([^`<]+?)\s*(?:<[^`]+>)?`"


def for_jupyter(page: str, generated: Generated) -> str:
    """The notebook's JSON, with numbers in the prose, and checks and solutions folded."""
    opening = {"scoreboard": lambda _: _opening(page, generated), "claims": lambda _: ""}
    notebook, cells, places = load(page, generated, opening), list[Any](), dict[str, int]()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            records = marked(cell, generated)
            claims = [record for record in records if "verdict" in record]
            texts = [_heading(claim, generated) for claim in claims]
            places |= {anchor(record): len(cells) + len(claims) for record in records}
            _fold(cell, bool(claims))
        else:  # a link can lead only to the top of a cell
            texts = re.split(r"\n\n(?=\([\w-]+\)=\n)", cell.source)
        for text in texts:
            places |= dict.fromkeys(re.findall(TARGET, text, re.MULTILINE), len(cells))
            cells.append(new_markdown_cell(text))
        cells += [cell] * (cell.cell_type == "code")
    notebook.cells = cells
    rules: dict[str, Any] = {
        BADGE: r"**[\1]**",
        TERM: r"[\1](glossary.md)" if generated.site else r"\1",
        r"^```\{admonition\} (.+)\n((?s:.*?))^```$": r"**\1**\n\n\2",
        r"^:::\{admonition\} (.+)$": r"**\1**",
        TARGET: r'<a id="\1"></a>\n',
        r"^(:::.*|:class:.*)\n?": "",
        r"\s\(\[\w+\]\(bibliography\.md\)\)": "",  # the opening gives the reference in full
        r"\[([^\[\]]+)\]\((?=#|[\w-]+\.md)([\w-]*)(?:\.md)?#?([\w-]*)\)": lambda match: _link(
            match, places, generated.site
        ),
    }
    rewrite(notebook, rules)
    return dump(notebook)


def _opening(page: str, generated: Generated) -> str:
    line = f"`%pip install {generated.site}{wheel.NAME}`"
    if not generated.site:
        line = f"{line}, with that file from the site's top folder beside this notebook"
    parts = [
        "**To run this notebook** in JupyterLab or Colab you need Python 3.11 or later and the "
        f"package halieutics. To install it, run this once in a new cell: {line}. Then run all the "
        "cells. Each explorer's picture gains its sliders, and a click on a folded cell shows its "
        "code. The numbers in the prose are those of the book, and do not change as you edit."
    ]
    if page in sources.SOURCES:
        parts.insert(0, f"**The source.** {citing.source(page)}")
    if claims := generated.results[page]["claims"]:
        parts.append(
            f"**Its [{len(claims)} claims](#{page}-claims):** {tally(claims)}. A misprint counts "
            "as much as a theorem here, and the authors have not been consulted."
        )
    return "\n\n".join(parts)


def _heading(claim: dict[str, Any], generated: Generated) -> str:
    """What stands above a claim's cell. It is Markdown, so that running the cell leaves it."""
    lesson = generated.lesson(claim)
    back = f"In the lesson: [{lesson}](#{anchor(claim)}-lesson) · " if lesson else ""
    return f"({anchor(claim)})=\n#### {title(claim)}\n\n{back}`{claim['id']}`"


def _fold(cell: Any, check: bool) -> None:
    tags = set(cell.metadata.tags)
    if check or tags & {"hide-input", "hide-cell", "remove-cell"}:
        cell.metadata["jupyter"] = {"source_hidden": True}
    for output in cell.outputs:
        if "explorer" in mark(output):
            del output.data["text/html"]  # Jupyter would not run its script; the picture stays
        if "image/png" in output.get("data", {}):
            output.data["text/markdown"] = described(output.data)
    if "hide-cell" in tags:
        bundles = [output.get("data") or {"text/plain": output.text} for output in cell.outputs]
        cell.outputs = [new_output("display_data", {"text/markdown": folded(bundles)})]


def _link(match: re.Match[str], places: dict[str, int], site: str) -> str:
    """A link within the notebook leads to a cell. One to another page is the site's, or names it.

    JupyterLab draws cells only as it needs them, and so overshoots an ordinary anchor.
    """
    text, page, target = match.groups()
    if target in places:
        return f"[{text}](#cell-id=cell-{places[target]})"
    page = page or book.page_of(target)
    if site:
        return f"[{text}]({site}book/{page}.html{'#' * bool(target)}{target})"
    name = book.title(page)
    if " ".join(text.split()).lower() == name.lower():
        return f"“{name}” in the book"
    return f"{text} (see “{name}” in the book)"
