"""An executed chapter as a notebook that stands alone, in ordinary Markdown."""

import re
from typing import Any

from nbformat.v4 import new_markdown_cell, new_output, reads

from halieutics.companion.wording import anchor, described, folded, title

from .. import book, excerpts, sources
from . import citing, classroom, wheel
from .executed import BADGE, dump, load, marked, rewrite
from .pages import Generated, mark, tally

TARGET = r"^\(([\w-]+)\)=$"
TERM = r"\{term\}`([^`<]+?)\s*(?:<[^`]+>)?`"
#: A link within the book: its text, which may hold escaped brackets, its page and its anchor.
LINK = r"\[((?:\\[\[\]]|[^\[\]])+)\]\((?=#|[\w-]+\.md)([\w-]*)(?:\.md)?#?([\w-]*)\)"
#: nbconvert hands the text of a link within a notebook to TeX unescaped, and these would stop it.
TEX_SIGN = r"[%$&#^{}]"
FOR_A_CLASS = (
    "\n\nThis notebook holds no solutions, and only those parts of the chapter that its exercises "
    f"need. [Go to the exercises](#{classroom.START}) ([in Colab](#{classroom.START}))."
)


def for_jupyter(page: str, generated: Generated, for_class: bool = False) -> str:
    """The notebook's JSON, with numbers in the prose, and checks and solutions folded.

    That for a class has neither, has only the sections that its exercises need, and is not yet run.
    """
    parts = {"scoreboard": lambda _: _opening(page, generated, for_class)}
    notebook, cells, places = load(page, generated, parts), list[Any](), dict[str, int]()
    if for_class:
        taught = classroom.cells(classroom.needed(notebook.cells))
        notebook.cells = [*map(_not_run, taught), new_markdown_cell(generated.colophon())]
        _retitle(notebook, "For a class: ", FOR_A_CLASS)
        prose = "".join(cell.source for cell in notebook.cells)  # an idle label would cut a cell
        rewrite(notebook, {rf"{TARGET}\n": lambda label: label[0] * (f"(#{label[1]})" in prose)})
    elif any(map(classroom.is_solution, notebook.cells)):
        _retitle(notebook, "With solutions: ")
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
        LINK: lambda match: _link(match, page, places, generated.site),
        r"(?<=\[in Colab\]\(#)cell-id": "scrollTo",
    }
    rewrite(notebook, rules)
    for index, cell in enumerate(cells):
        cell.metadata["id"] = f"cell-{index}"  # where Colab looks for the id that dump gives
    return dump(notebook)


def for_colab(notebook: str) -> str:
    """A notebook from ``for_jupyter``, not yet run, with its links to cells in Colab's form."""
    linked = reads(notebook.replace("](#cell-id=", "](#scrollTo="))
    linked.cells = list(map(_not_run, linked.cells))
    _retitle(linked, "For Colab. ")
    return dump(linked)


def _retitle(notebook: Any, before: str, below: str = "") -> None:
    """Say in a notebook's first words which form it is, so that none is handed out for another."""
    first = notebook.cells[0]
    first.source = re.sub(r"(?m)^# (.+)", rf"# {before}\1{below}", first.source, count=1)


def _not_run(cell: Any) -> Any:
    if cell.cell_type == "code":
        cell.update(outputs=[], execution_count=None)
    return cell


def _opening(page: str, generated: Generated, for_class: bool) -> str:
    parts = [
        "**To run this notebook** you need the package halieutics, on Python 3.11 to 3.14. If you "
        "have followed [Run it yourself](running.md), you have it. If not:\n\n"
        f"{wheel.light(generated.site)}",
        "Then run all the cells. A click on a folded cell shows its code. Each explorer then "
        "has sliders, and boxes for a start: use those where the text says to click in a chart. "
        "The numbers in the prose are those of the book, and do not change as you edit.",
    ]
    figures = list(excerpts.figures(page).values())
    if for_class:
        code = "".join(part.text("code") for part in classroom.needed(book.notebook(page).cells))
        figures = [figure for figure in figures if figure.definition.text in code]
    if example := next((figure for figure in figures if figure.drawing.settings), None):
        name, (value, *_) = next(iter(example.drawing.settings.items()))
        parts.append(
            "**To redraw a figure** with your own values, name it and them in a new cell below it, "
            f'as in `chapter.redraw("{example.name}", {name}={value!r})`. Its own cell gives its '
            "name and what it takes."
        )
    if page in sources.SOURCES:
        parts.insert(0, f"**The source.** {citing.source(page)}")
    if (claims := generated.results[page]["claims"]) and not for_class:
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
    tags = set(cell.metadata.get("tags", []))
    if check or tags & {"hide-input", "hide-cell", "remove-cell"}:
        cell.metadata["jupyter"] = {"source_hidden": True}
        cell.metadata["cellView"] = "form"  # the same, for Colab
    for output in cell.outputs:
        if "explorer" in mark(output):
            del output.data["text/html"]  # Jupyter would not run its script; the picture stays
        if "image/png" in output.get("data", {}):
            output.data["text/markdown"] = described(output.data)
    if "hide-cell" in tags:
        bundles = [output.get("data") or {"text/plain": output.text} for output in cell.outputs]
        cell.outputs = [new_output("display_data", {"text/markdown": folded(bundles)})]


def _link(match: re.Match[str], here: str, places: dict[str, int], site: str) -> str:
    """A link within the notebook leads to a cell. One to another page is the site's, or names it.

    JupyterLab draws cells only as it needs them, and so overshoots an ordinary anchor.
    """
    text, page, target = match.groups()
    if target in places:
        cell = f"#cell-id=cell-{places[target]}"
        return f"{text} ([link]({cell}))" if re.search(TEX_SIGN, text) else f"[{text}]({cell})"
    page = page or book.page_of(target)
    if site:
        return f"[{text}]({site}book/{page}.html{'#' * bool(target)}{target})"
    if page == here:  # a part that a class's notebook leaves out
        return text
    name = book.title(page)
    if " ".join(text.split()).lower() == name.lower():
        return f"“{name}” in the book"
    return f"{text} (see “{name}” in the book)"
