"""Which study each chapter is about, and how that study is cited."""

from functools import cache
from typing import Any

from .book import ROOT

#: The key in references.bib of each chapter's source.
SOURCES = {
    "two-zones": "mchich2000",
    "grouper-2006": "benmiled2006",
    "grouper-2010": "benmiled2010",
    "thiof-octopus": "nguyenphuong2016",
    "allee-fishery": "alleethesis",
    "reviewed-models": "alleethesis",
}


@cache
def reference(chapter: str) -> dict[str, Any]:
    """The BibTeX fields of a chapter's source as plain text, with ``names`` and ``surnames``."""
    from pybtex.database import parse_file
    from pybtex.richtext import Text

    def plain(latex: str) -> str:
        return str(Text.from_latex(latex.replace("\\i}", " i}")))  # it cannot accent a dotless i

    entry = parse_file(ROOT / "book" / "references.bib", encoding="utf-8").entries[SOURCES[chapter]]
    names = [plain(str(person)) for person in entry.persons.get("author", [])]
    fields = {key: plain(value) for key, value in entry.fields.items()}
    return fields | {"names": names, "surnames": [name.split(",")[0] for name in names]}


def citation(chapter: str) -> str:
    """The full citation of a chapter's source, as plain text."""
    if chapter not in SOURCES:
        return ""
    found = reference(chapter)
    parts = [f"{'; '.join(found['names'])} ({found['year']})"] if found["names"] else []
    parts.append(found["title"])
    if "journal" in found:
        issue = f"({found['number']})" if "number" in found else ""
        parts.append(f"{found['journal']} {found['volume']}{issue}, {found['pages']}")
    parts += [found["note"]] if "note" in found else []
    text = " ".join(part if part[-1] in ".?" else f"{part}." for part in parts)
    return text + (f" https://doi.org/{found['doi']}" if "doi" in found else "")
