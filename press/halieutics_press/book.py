"""The book's source: where it is, which pages it has, and what their cells hold."""

import ast
import re
import symtable
from copy import deepcopy
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import yaml

import halieutics
from halieutics.models import ParameterError

PRESS = Path(__file__).resolve().parent
#: The library's folder.
PACKAGE = Path(halieutics.__file__).resolve().parent
INSTALLED = (PRESS / "source" / "_toc.yml").exists()
#: The folder with _toc.yml: the checkout, or the copy that a wheel carries.
ROOT = PRESS / "source" if INSTALLED else PRESS.parents[1]

_yaml = cache(yaml.safe_load)  # a build asks hundreds of times


def addresses() -> tuple[str, str]:
    """The public addresses of the repository and of the site, each empty if there is none."""
    from .origin import addresses  # which imports this module

    return addresses()


def source(name: str) -> str:
    """The text of a page of the book."""
    return (ROOT / "book" / f"{name}.md").read_text("utf-8-sig")


def notebook(name: str) -> Any:
    """A chapter as a notebook that has not run."""
    return deepcopy(_parsed(source(name)))


@cache
def _parsed(text: str) -> Any:
    import jupytext

    return jupytext.reads(text, "md:myst")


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
        if global_names(text) - global_names(text, assigned=True):
            lines = ast.parse(code[0].source).body
            imports = [line for line in lines if isinstance(line, ast.Import | ast.ImportFrom)]
            exec("\n".join(map(ast.unparse, imports)), tools)
        exec(text, tools, values)
    except Exception as error:
        raise ParameterError(f"the parameters cell of {name} fails: {error}") from None
    return {key: value for key, value in values.items() if isinstance(value, Real)}  # type: ignore[misc]


def global_names(code: str, assigned: bool = False) -> set[str]:
    """The names of the notebook that a cell uses, or only those that it binds."""
    tables, names = [symtable.symtable(code, "cell", "exec")], set()
    for table in tables:
        tables += table.get_children()
        for symbol in table.get_symbols():
            if symbol.is_global() and (
                symbol.is_assigned() or symbol.is_imported() or not assigned
            ):
                names.add(symbol.get_name())
    return names
