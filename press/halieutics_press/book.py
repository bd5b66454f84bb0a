"""The book's source: where it is, which pages it has, and what their cells hold."""

import ast
import re
from copy import deepcopy
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import yaml

import halieutics
from halieutics.models import ParameterError

from . import scope

PRESS = Path(__file__).resolve().parent
#: The library's folder.
PACKAGE = Path(halieutics.__file__).resolve().parent
INSTALLED = (PRESS / "source" / "_toc.yml").exists()
#: The folder with _toc.yml: the checkout, or the copy that a wheel carries.
ROOT = PRESS / "source" if INSTALLED else PRESS.parents[1]

#: The call that makes a cell a check, and its id.
CHECK = re.compile(r"chapter\.(?:claim|result|unchecked)\(\s*[\"']([^\"']+)")
#: What a file of checks takes from its chapter. In one notebook, those names are already there.
NEIGHBOURS = re.compile(r"^from (?:lesson|shared) import (?:\([^)]*\))?.*", re.MULTILINE)

_yaml = cache(yaml.safe_load)  # a build asks hundreds of times


def source(name: str) -> str:
    """The text of a page of the book."""
    return (ROOT / "book" / f"{name}.md").read_text("utf-8-sig")


def check_files(name: str) -> list[Path]:
    """The files of a chapter's checks, in order: what several share, and then by name."""
    files = (ROOT / "book" / "claims" / name).glob("[!.]*.py")
    return sorted(files, key=lambda file: (file.stem != "shared", file.name))


def texts(name: str) -> tuple[str, ...]:
    """All that a chapter is made from: its lesson, and then each file of its checks."""
    return source(name), *(file.read_text("utf-8-sig") for file in check_files(name))


def notebook(name: str) -> Any:
    """A chapter as one notebook that has not run: its lesson, its checks and its ending."""
    return deepcopy(_joined(*texts(name)))


@cache
def _joined(lesson: str, *checks: str) -> Any:
    import jupytext
    from nbformat.v4 import new_code_cell, new_markdown_cell

    joined = jupytext.reads(lesson, "md:myst")
    for cell in (cell for text in checks for cell in jupytext.reads(text, "py:percent").cells):
        if cell.cell_type == "code":
            cell.source = NEIGHBOURS.sub("", cell.source).strip()
            if not CHECK.search(cell.source):  # imports and definitions, which the scripts show
                cell.metadata.tags = ["remove-cell"]
        joined.cells += [cell] * bool(cell.source)
    finish = new_code_cell("chapter.finish()", metadata={"tags": ["remove-cell"]})
    joined.cells += [new_markdown_cell("<!-- colophon -->"), finish]
    return joined


def pages() -> list[str]:
    """The pages, in the book's order."""
    toc = _yaml((ROOT / "_toc.yml").read_text("utf-8"))
    files = [toc["root"], *(entry["file"] for part in toc["parts"] for entry in part["chapters"])]
    return [Path(file).name for file in files]


def chapters() -> list[str]:
    """The pages that are notebooks, in the book's order."""
    return [name for name in pages() if re.match(r"---\n(.+\n)*?jupytext:", source(name))]


def page_of(anchor: str) -> str:
    """The page that an anchor is on: the one that sets it, or else the one that it is named for."""
    found = [name for name in pages() if f"({anchor})=" in source(name)]
    found += [name for name in pages() if anchor.removeprefix("errata-").startswith(name)]
    if not found:
        raise ParameterError(f"no page has the anchor {anchor}")
    return "errata" if anchor.startswith("errata-") else found[0]


def title(name: str) -> str:
    """A page's first heading."""
    return str(re.findall(r"^# (.+)", source(name), re.MULTILINE)[0])


def defaults(name: str) -> dict[str, float]:
    """The values that a chapter's ``parameters`` cell sets, when it is run."""
    code = [cell for cell in notebook(name).cells if cell.cell_type == "code"]
    text = "\n".join(cell.source for cell in code if "parameters" in cell.metadata.get("tags", []))
    values: dict[str, Any] = {}
    try:
        # As the book's own code, it may use what the first cell imports.
        tools: dict[str, Any] = {}
        if scope.free(text):
            lines = ast.parse(code[0].source).body
            imports = [line for line in lines if isinstance(line, ast.Import | ast.ImportFrom)]
            exec("\n".join(map(ast.unparse, imports)), tools)
        exec(text, tools, values)
    except Exception as error:
        raise ParameterError(f"the parameters cell of {name} fails: {error}") from None
    return {key: value for key, value in values.items() if isinstance(value, Real)}  # type: ignore[misc]
