"""Citations: of a source, of the book, and of one claim or figure."""

import re
from typing import Any

from ... import __version__
from .. import book

NAME = "halieutics: an executable companion to five studies of fishery dynamics"


def source(chapter: str) -> str:
    """The full citation of a chapter's source, in Markdown."""
    return re.sub(r"https://\S+", r"<\g<0>>", book.citation(chapter))


def short(chapter: str) -> str:
    """A source's authors and year."""
    found = book.reference(chapter)
    if not found["surnames"]:
        return "a thesis whose author is unknown to us"
    *others, last = found["surnames"]
    return f"{', '.join(others)}{' & ' * bool(others)}{last} ({found['year']})"


def citation(record: dict[str, Any], address: str) -> str:
    """The ready citation of a claim or a figure, as plain text."""
    chapter = record["id"].split("/")[0]
    link = f"{address}book/{chapter}.html#{record['id'].replace('/', '-')}"
    original = f" On: {book.citation(chapter)}" if chapter in book.SOURCES else ""
    return (
        f"The halieutics developers. {NAME}, version {__version__}, {record['id']}. {link}"
        f"{original}"
    )


def bibtex(chapters: list[str], commit: str, address: str) -> str:
    """BibTeX entries for the book and its chapters."""
    shared = {
        "author": "{The halieutics developers}",
        "note": f"Version {__version__}, commit {commit[:12]}",
    } | ({"url": address} if address else {})
    entries = [("misc", "halieutics", {"title": NAME})] + [
        ("incollection", f"halieutics-{n}", {"title": book.title(n), "booktitle": NAME})
        for n in chapters
    ]
    return "\n\n".join(
        f"@{kind}{{{key},\n"
        + "".join(f"  {field} = {{{value}}},\n" for field, value in (fields | shared).items())
        + "}"
        for kind, key, fields in entries
    )
