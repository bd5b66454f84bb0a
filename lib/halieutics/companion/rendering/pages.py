"""The parts of the book that are generated from the results, as MyST Markdown.

A page asks for one with a comment on a line of its own, such as ``<!-- errata -->``.
"""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import book, runner
from ..recording.claims import VERDICTS
from . import citing

Record = dict[str, Any]
BADGES = dict(zip(VERDICTS, ("success", "primary", "danger", "warning", "muted"), strict=True))
DOWNLOADS = ("svg", "pdf", "png", "csv")


def anchor(record: Record) -> str:
    """The permanent anchor of a claim or a figure."""
    return str(record["id"]).replace("/", "-")


def link(text: str, record: Record) -> str:
    return f"[{text}](#{anchor(record)})"


def badge(verdict: str, text: str = "") -> str:
    return f"{{bdg-{BADGES[verdict]}}}`{text or verdict}`"


def tally(claims: Iterable[Record]) -> str:
    counts = Counter(claim["verdict"] for claim in claims)
    return " ".join(badge(v, f"{counts[v]} {v}") for v in VERDICTS if counts[v])


def claim_text(claim: Record, head: str = "") -> str:
    """A claim in full."""
    parts = [head or f"**{claim['verdict']}** · {claim['where']}.", claim["says"]]
    parts.append(f"*We find:* {claim['found']}")
    if "fix" in claim and claim["verdict"] == "corrected":
        parts.append(f"*Correction:* {claim['fix']}")
    if "readings" in claim:
        parts.append(f"*Readings tried:* {'; '.join(claim['readings'])}.")
    if "matters" in claim and claim["verdict"] != "reproduced":
        parts.append(f"*Why it matters:* {claim['matters']}")
    return " ".join(parts)


def caption_text(figure: Record) -> str:
    whose = "" if figure["original"] else " (ours)"
    return f"**{figure['label']}{whose}.** {figure['caption']}"


@dataclass
class Generated:
    """The generated parts, given the folder of each executed chapter."""

    folders: dict[str, Path]
    address: str = ""

    @cached_property
    def results(self) -> dict[str, Record]:
        return {name: runner.results(folder) for name, folder in self.folders.items()}

    @cached_property
    def records(self) -> dict[str, Record]:
        kinds = ("claims", "extras", "figures")
        return {
            r["id"]: r for found in self.results.values() for kind in kinds for r in found[kind]
        }

    @cached_property
    def provenance(self) -> Record:
        return book.provenance()

    def expand(self, text: str, page: str) -> str:
        """Replace each ``<!-- part -->`` or ``<!-- part argument -->`` in a page."""
        parts: dict[str, Callable[[str], str]] = {
            "scoreboard": self.scoreboard,
            "claims": self.ledger,
            "colophon": self.colophon,
            "figure": lambda id_: self.figure(self.records[id_], borrowed=True),
            "totals": lambda _: tally(c for r in self.results.values() for c in r["claims"]),
            "scores": lambda _: self.scores(),
            "errata": lambda _: self.errata(),
            "gallery": lambda _: self.gallery(),
            "bibtex": lambda _: self.bibtex(),
        }
        marker = re.compile(r"^<!-- (\w+) ?(\S*) -->$", re.MULTILINE)
        return marker.sub(lambda match: parts[match[1]](match[2] or page), text)

    def image(self, figure: Record) -> str:
        """The path of a figure's PNG from the book's pages."""
        chapter, name = figure["id"].split("/")
        file = self.folders[chapter] / "figures" / f"{name}.png"
        return Path(os.path.relpath(file, book.ROOT / "book")).as_posix()

    def figure(self, figure: Record, borrowed: bool = False) -> str:
        """A figure with its anchor, caption and downloads; or, on another page, a link back."""
        lines = [f":::{{figure}} {self.image(figure)}", f":alt: {figure['alt']}", ":width: 100%"]
        if borrowed:
            chapter = book.title(figure["id"].split("/")[0])
            origin = link(f"{figure['label']} of “{chapter}”", figure)
            return "\n".join([*lines, "", f"{figure['caption']} From {origin}.", ":::"])
        files = " · ".join(
            f'<a href="../figures/{figure["id"]}.{kind}" download>{kind.upper()}</a>'
            for kind in DOWNLOADS
        )
        downloads = f'<p class="downloads">Download {files}</p>'
        return "\n".join(
            [*lines, f":name: {anchor(figure)}", "", caption_text(figure), ":::", "", downloads]
        )

    def scoreboard(self, chapter: str) -> str:
        found = self.results[chapter]
        badges = tally(found["claims"])
        files = (
            f'<p class="downloads">Download <a href="../notebooks/{chapter}.ipynb" download>the '
            f'notebook</a> · <a href="../results/{chapter}.json" download>the results</a></p>'
        )
        return (
            f":::{{admonition}} Scoreboard\n:class: scoreboard\n\n{badges}\n\n"
            f"We list [{len(found['claims'])} claims](#{chapter}-claims) of the source. "
            f"A misprint counts as much as a theorem here, so read the [errata](#errata-{chapter}) "
            f"for what matters, and [how we reproduce](method.md) for the verdicts.\n:::\n\n{files}"
        )

    def ledger(self, chapter: str) -> str:
        found = self.results[chapter]
        blocks = [f"({chapter}-claims)=\n## The claims, one by one"]
        for claim in found["claims"] + found["extras"]:
            if found["extras"] and claim is found["extras"][0]:
                blocks.append("### Our own results\n\nThese are checked alike, but not scored.")
            head = (
                f"{badge(claim['verdict'])} **{claim['where']}** · {link(claim['id'], claim)}\\\n"
            )
            text = claim_text(claim, head).replace("\n ", "\n")
            blocks.append(f"({anchor(claim)})=\n:::{{container}} claim\n{text}\n:::")
        return "\n\n".join(blocks)

    def colophon(self, _: str) -> str:
        made = self.provenance
        versions = ", ".join(f"{name} {version}" for name, version in made["packages"].items())
        changes = " with local changes" if made["modified"] else ""
        return (
            f":::{{container}} colophon\nProduced by halieutics {made['version']}, commit "
            f"`{made['commit'][:12]}`{changes}, with {versions}. [How to cite this](cite.md).\n:::"
        )

    def scores(self) -> str:
        return "\n".join(
            f"- [{book.title(name)}]({name}.md)\\\n  {tally(found['claims'])}"
            for name, found in self.results.items()
        )

    def errata(self) -> str:
        blocks = []
        for name, found in self.results.items():
            blocks.append(f"(errata-{name})=\n## {found['source']}")
            blocks.append(f"The evidence is in [{book.title(name)}]({name}.md).")
            groups: dict[str, list[str]] = {
                "Errors that change a conclusion": [],
                "Statements that do not hold, or that we could not reproduce": [],
                "Misprints and missing inputs": [],
            }
            serious, other, misprints = groups.values()
            for claim in found["claims"]:
                if claim["verdict"] not in ("reproduced", "not-checkable"):
                    lesser = misprints if claim["verdict"] == "corrected" else other
                    head = f"- {badge(claim['verdict'])} **{link(claim['where'], claim)}.**"
                    (serious if "matters" in claim else lesser).append(claim_text(claim, head))
            blocks += [
                f"### {title}\n\n" + "\n".join(lines) for title, lines in groups.items() if lines
            ]
        return "\n\n".join(blocks)

    def gallery(self) -> str:
        blocks = []
        for found in self.results.values():
            cards = [
                f":::{{container}} tile\n```{{image}} {self.image(figure)}\n:alt: {figure['alt']}\n"
                f":width: 280px\n```\n\n{link(figure['label'], figure)}\n:::"
                for figure in found["figures"]
                if figure["original"]
            ]
            if cards:
                grid = "\n\n".join(cards)
                blocks.append(f"## {found['source']}\n\n::::{{container}} gallery\n{grid}\n::::")
        return "\n\n".join(blocks)

    def bibtex(self) -> str:
        entries = citing.bibtex(list(self.results), self.provenance["commit"], self.address)
        return f"```bibtex\n{entries}\n```"
