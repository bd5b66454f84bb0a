"""How a chapter's source is cited, from its entry in the table of studies."""

import re
from functools import cache
from typing import Any

from halieutics.companion.studies import STUDIES

#: The BibTeX key of each chapter's source.
SOURCES = {name: re.split("[{,]", study.source)[1] for name, study in STUDIES.items()}


def bibtex() -> str:
    """Every source's entry, once."""
    return "\n\n".join(dict.fromkeys(study.source.strip() for study in STUDIES.values()))


@cache
def reference(chapter: str) -> dict[str, Any]:
    """The BibTeX fields of a chapter's source as plain text, with ``names`` and ``surnames``."""
    from pybtex.database import Entry
    from pybtex.richtext import Text

    def plain(latex: str) -> str:
        return str(Text.from_latex(latex.replace("\\i}", " i}")))  # it cannot accent a dotless i

    entry = Entry.from_string(STUDIES[chapter].source, "bibtex")
    names = [plain(str(person)) for person in entry.persons.get("author", [])]
    fields = {key.lower(): plain(value) for key, value in entry.fields.items()}
    people = {"names": names, "surnames": [name.split(",")[0] for name in names]}
    return {"title": "Untitled", "year": "no date"} | fields | people


def citation(chapter: str) -> str:
    """The full citation of a chapter's source as plain text, with whatever its entry gives."""
    if chapter not in STUDIES:
        return ""
    found = reference(chapter)

    def given(**forms: str) -> list[str]:
        return [form.format(found[key]) for key, form in forms.items() if found.get(key)]

    authors = [f"{'; '.join(found['names'])} ({found['year']})"] if found["names"] else []
    venue = "".join(given(journal="{}", booktitle="In {}", volume=" {}", number="({})"))
    place = ", ".join(filter(None, [venue.strip(), *given(pages="{}")]))
    parts = [*authors, found["title"], place, *given(school="{}", publisher="{}", note="{}")]
    sentences = [part if part[-1] in ".?" else f"{part}." for part in parts if part]
    return " ".join(sentences + given(doi="https://doi.org/{}"))
