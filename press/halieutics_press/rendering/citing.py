"""Citations: of a source, of the book, of a page, and of one claim or figure."""

import re
from datetime import date
from urllib.parse import urlencode

from halieutics import __version__
from halieutics.companion.studies import STUDIES
from halieutics.companion.wording import Record, anchor, title

from .. import book, sources

NAME = "halieutics: an executable companion to five studies of fishery dynamics"
AUTHOR = "The halieutics developers"
#: The date of this version. A test holds CITATION.cff to both.
RELEASED = date(2026, 12, 31)


def source(chapter: str) -> str:
    """The full citation of a chapter's source, in Markdown."""
    return re.sub(r"https://\S+", r"<\g<0>>", sources.citation(chapter))


def bibliography(chapters: list[str]) -> str:
    """A section for each source, with the chapters that are about it."""
    groups: dict[str, list[str]] = {}
    for name in filter(STUDIES.__contains__, chapters):
        groups.setdefault(sources.SOURCES[name], []).append(name)
    return "\n\n".join(
        f"## {STUDIES[first].subject}\n\n{source(first)}\n\n"
        f"See {' and '.join(f'[]({name}.md)' for name in (first, *others))}."
        for first, *others in groups.values()
    )


def short(chapter: str) -> str:
    """A source's authors and year."""
    found = sources.reference(chapter)
    if not found["surnames"]:
        return "a thesis whose author is unknown to us"
    *others, last = found["surnames"]
    return f"{', '.join(others)}{' & ' * bool(others)}{last} ({found['year']})"


def _edition(commit: str, modified: bool) -> str:
    known = f", commit {commit[:12]}{' with local changes' * modified}"
    return __version__ + known * (commit != "unknown")


def _what(record: Record) -> str:
    """A claim's title. Several chapters have a Fig. A, so a figure's names its chapter."""
    if "caption" in record:
        return f"{record['label']} of “{book.title(record['id'].split('/')[0])}”"
    return title(record)


def permalink(record: Record, address: str) -> str:
    """With no ``address`` it starts at the book's root, and claims.js completes it."""
    return f"{address}book/{record['id'].split('/')[0]}.html#{anchor(record)}"


def citation(record: Record, address: str, commit: str = "unknown", modified: bool = False) -> str:
    """The ready citation of a claim or a figure, as plain text."""
    chapter = record["id"].split("/")[0]
    what = _what(record) if "caption" in record else f"“{_what(record)}”"
    ours = (
        f"{AUTHOR} ({RELEASED.year}). {what} ({record['id']}), in {NAME}, "
        f"version {_edition(commit, modified)}. {permalink(record, address)}"
    )
    return (
        f"{ours} Original study: {sources.citation(chapter)}"
        if chapter in sources.SOURCES
        else ours
    )


def _entry(key: str, heading: str, within: str, edition: str, url: str) -> str:
    """An entry of ours, as ``misc``: the other types ask for a publisher."""
    fields = {
        "author": f"{{{AUTHOR}}}",
        "title": f"{{{heading}}}",  # the braces keep a style from changing its capitals
        "howpublished": within,
        "year": str(RELEASED.year),
        "note": f"Version {edition}",
    }
    given = {name: re.sub("[%&#_]", r"\\\g<0>", text) for name, text in fields.items() if text}
    given["title"] = given["title"].replace("“", "``").replace("”", "''")
    given["note"] += rf". \url{{{url}}}"  # BibTeX's own styles do not print the field url
    lines = (f"  {name} = {{{text}}},\n" for name, text in (given | {"url": url}).items())
    return f"@misc{{{key},\n{''.join(lines)}}}"


def entry(record: Record, address: str, commit: str = "unknown", modified: bool = False) -> str:
    """BibTeX for a claim or a figure."""
    within = f"{'Figure' if 'caption' in record else 'Claim'} {record['id']}, in {NAME}"
    key, edition = f"halieutics-{anchor(record)}", _edition(commit, modified)
    return _entry(key, _what(record), within, edition, permalink(record, address))


def bibtex(chapters: list[str], commit: str, address: str, modified: bool = False) -> str:
    """BibTeX for the book and its chapters, with an empty line between entries."""
    edition = _edition(commit, modified)
    parts = [
        _entry(f"halieutics-{n}", book.title(n), f"In {NAME}", edition, f"{address}book/{n}.html")
        for n in chapters
    ]
    return "\n\n".join([_entry("halieutics", NAME, "", edition, address or "index.html"), *parts])


def dispute(
    claim: Record, repository: str, address: str, commit: str = "unknown", modified: bool = False
) -> str:
    """The address of a new issue that already names a claim and our version."""
    body = (
        f"Claim: {title(claim)} ({claim['where']})\nLink: {permalink(claim, address)}\n"
        f"Verdict: {claim['verdict'].replace('-', ' ')}\nVersion: {_edition(commit, modified)}\n\n"
        "What did we get wrong, and how can we check it?\n\n"
    )
    fields = {"title": f"Dispute {claim['id']} (version {__version__})", "body": body}
    return f"{repository.rstrip('/')}/issues/new?{urlencode(fields)}"


def tags(page: str, heading: str, address: str) -> list[tuple[str, str]]:
    """What Zotero and Google Scholar read in the head of a page. The book itself has no heading."""
    found = {
        "citation_title": heading or NAME,
        "citation_inbook_title": heading and NAME,
        "dc.type": "" if heading else "book",  # or Zotero takes it for an article
        "citation_author": f"{AUTHOR},",  # without the comma, its last word would be a surname
        "citation_publication_date": f"{RELEASED:%Y/%m/%d}",
        "citation_language": "en",
        "citation_fulltext_html_url": address and f"{address}{page}.html",
        "citation_reference": sources.citation(page.rpartition("/")[2]),
    }
    return [(name, content) for name, content in found.items() if content]
