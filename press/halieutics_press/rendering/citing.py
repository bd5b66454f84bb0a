"""Citations: of a source, of the book, of a page, and of one claim or figure."""

import re
from datetime import date

from halieutics import __version__
from halieutics.companion.studies import STUDIES
from halieutics.companion.wording import Record, anchor, title

from .. import book, sources

NAME = "halieutics: an executable companion to five studies of fishery dynamics"
AUTHOR = "The halieutics developers"
#: The date of this version. A test holds CITATION.cff to both.
RELEASED = date(2026, 12, 24)


def source(chapter: str) -> str:
    """The full citation of a chapter's source, in Markdown."""
    return re.sub(r"https://\S+", r"<\g<0>>", sources.citation(chapter))


def bibliography(chapters: list[str]) -> str:
    """A section for each source, with the chapters that are about it."""
    groups: dict[str, list[str]] = {}
    for name in filter(STUDIES.__contains__, chapters):
        groups.setdefault(sources.SOURCES[name], []).append(name)
    return "\n\n".join(
        f"(id{number})=\n## {STUDIES[first].subject}\n\n{source(first)}\n\n"
        f"See {' and '.join(f'[]({name}.md)' for name in (first, *others))}."
        for number, (first, *others) in enumerate(groups.values(), 7)  # the anchors of 0.1.0
    )


def short(chapter: str) -> str:
    """A source's authors and year."""
    found = sources.reference(chapter)
    if not found["surnames"]:
        return "a thesis whose author is unknown to us"
    *others, last = found["surnames"]
    return f"{', '.join(others)}{' & ' * bool(others)}{last} ({found['year']})"


def citation(record: Record, address: str) -> str:
    """The ready citation of a claim or a figure, as plain text.

    With no ``address`` its link starts at the book's root, and book.js completes it on a server.
    """
    chapter = record["id"].split("/")[0]
    what = record["label"] if "caption" in record else f"“{title(record)}”"
    ours = (
        f"{AUTHOR} ({RELEASED.year}). {what} ({record['id']}), in {NAME}, version {__version__}. "
        f"{address}book/{chapter}.html#{anchor(record)}"
    )
    return (
        f"{ours} Original study: {sources.citation(chapter)}"
        if chapter in sources.SOURCES
        else ours
    )


def bibtex(chapters: list[str], commit: str, address: str) -> str:
    """BibTeX for the book and its chapters, as ``misc``: the other types ask for a publisher."""

    def entry(key: str, heading: str, page: str, **more: str) -> str:
        fields = (
            {
                "author": f"{{{AUTHOR}}}",
                "title": f"{{{heading}}}",  # the braces keep a style from changing its capitals
                **more,
                "year": str(RELEASED.year),
                "note": f"Version {__version__}"
                + f", commit {commit[:12]}" * (commit != "unknown"),
            }
            | ({"url": address + page} if address else {})
        )
        return f"@misc{{{key},\n" + "".join(f"  {k} = {{{v}}},\n" for k, v in fields.items()) + "}"

    parts = [
        entry(f"halieutics-{n}", book.title(n), f"book/{n}.html", howpublished=f"In {NAME}")
        for n in chapters
    ]
    return "\n\n".join([entry("halieutics", NAME, ""), *parts])


def tags(page: str, heading: str, address: str) -> list[tuple[str, str]]:
    """What Zotero and Google Scholar read in the head of a page. The book itself has no heading."""
    found = {
        "citation_title": heading or NAME,
        "citation_inbook_title": heading and NAME,
        "citation_author": AUTHOR,
        "citation_publication_date": f"{RELEASED:%Y/%m/%d}",
        "citation_language": "en",
        "citation_fulltext_html_url": address and f"{address}{page}.html",
        "citation_reference": sources.citation(page.rpartition("/")[2]),
    }
    return [(name, content) for name, content in found.items() if content]
