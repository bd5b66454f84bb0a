"""The parts of the book that are generated from the results, as MyST Markdown.

A page asks for one with a comment on a line of its own, such as ``<!-- errata -->``. Other
comments are left as they are.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from halieutics import models
from halieutics.companion.claims import VERDICTS
from halieutics.companion.wording import Record, anchor
from halieutics.models import ParameterError
from halieutics.models.parameters import require

from .. import book, check_scripts, origin, sources
from ..execution import runner
from . import cards, citing, downloads, pictures, wheel
from .cards import badge
from .concordance import Concordance

MARKER = re.compile(r"^<!--[ \t]*([\w-]+)[ \t]*(.*?)[ \t]*-->[ \t]*$", re.MULTILINE)
#: A comment that is this like a marker, as difflib measures, is taken for a misspelling.
LIKENESS = 0.8


def tally(claims: Iterable[Record]) -> str:
    counts = Counter(claim["verdict"] for claim in claims)
    return " ".join(badge(v, f"{counts[v]} {cards.WORDS[v]}") for v in VERDICTS if counts[v])


def _grave(claim: Record) -> bool:
    """Whether it changes a conclusion. What we could not reproduce may be our own failure."""
    return "matters" in claim and claim["verdict"] in ("corrected", "contradicted")


def _triviality(claim: Record) -> tuple[bool, bool]:
    return "matters" not in claim, claim["verdict"] == "not-reproduced"


def _one_by_one(entries: str) -> str:
    """Each BibTeX entry in a block of its own, which has its own button to copy it."""
    return "\n\n".join(
        f"```bibtex\n{entry}\n```" for entry in re.split(r"\s+(?=^@)", entries, flags=re.M)
    )


def mark(output: Record) -> Record:
    """What the chapter noted on one of its outputs."""
    return dict(output.get("metadata", {}).get("halieutics", {}))


def unlisted_models(page: str) -> str:
    """The reference's entries for the models that its page does not place by hand."""
    placed = re.findall(r"(?::: |`)(\w+)", page)
    names = [n for n in models.__all__ if isinstance(getattr(models, n), type) and n not in placed]
    entries = "".join(f".. autoclass:: halieutics.models.{n}\n   :members:\n\n" for n in names)
    return entries and f"### Other models\n\n```{{eval-rst}}\n{entries}```"


@dataclass
class Generated:
    """The generated parts, given the folder of each executed chapter.

    ``address`` is the repository's and ``site`` the book's, with a final slash, if they are public.
    """

    folders: dict[str, Path]
    address: str = ""
    site: str = ""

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
    def checks(self) -> list[str]:
        """The ids of the claims and results that have a script."""
        return [f"{chapter}/{x}" for chapter in self.folders for x in check_scripts.cells(chapter)]

    @cached_property
    def provenance(self) -> Record:
        return origin.provenance()

    @property
    def _commit(self) -> tuple[str, bool]:
        return self.provenance["commit"], self.provenance["modified"]

    @cached_property
    def studies(self) -> dict[str, Record]:
        """The results of the chapters that judge a source."""
        return {name: found for name, found in self.results.items() if found["claims"]}

    @cached_property
    def lessons(self) -> dict[str, tuple[list[str], dict[str, str]]]:
        claims = {anchor(record) for record in self.records.values() if "verdict" in record}
        return {
            name: cards.lesson(name, {a for a in claims if a.startswith(f"{name}-")})
            for name in self.folders
        }

    @cached_property
    def concordances(self) -> dict[str, Concordance]:
        found = {}
        for name, folder in self.folders.items():
            try:
                found[name] = Concordance(name, folder, self.lessons[name][0])
            except ParameterError as error:
                raise runner.RunError(f"{name}: {error}") from None
        return found

    def lesson(self, claim: Record) -> str:
        """The heading under which the lesson discusses a claim, if it does."""
        return self.lessons[claim["id"].split("/")[0]][1].get(anchor(claim), "")

    def card(self, claim: Record, code: str = "", listed: bool = False) -> str:
        lesson, script = self.lesson(claim), claim["id"] in self.checks
        return cards.card(
            claim, lesson, self.site, code, listed, self.address, *self._commit, script
        )

    def expand(
        self, text: str, page: str, instead: Mapping[str, Callable[[str], str]] | None = None
    ) -> str:
        """Replace each ``<!-- part -->`` or ``<!-- part argument -->`` in a page."""
        whole: dict[str, Callable[[], str]] = {
            "colophon": self.colophon,
            "totals": lambda: tally(c for r in self.results.values() for c in r["claims"]),
            "scores": self.scores,
            "errata": self.errata,
            "gallery": lambda: pictures.gallery(self.results, self.concordances, self.folders),
            "bibtex": self.bibtex,
            "references": lambda: _one_by_one(sources.bibtex()),
            "bibliography": lambda: citing.bibliography(list(self.folders)),
            "wheel": lambda: wheel.instructions(self.site),
            "models": lambda: unlisted_models(text),
        }
        parts: dict[str, Callable[[str], str]] = {
            "scoreboard": self.scoreboard,
            "concordance": lambda chapter: self.concordances[chapter].table(),
            "figure": self.borrowed,
            "explorer": self.explorer,
            **(instead or {}),
        }

        def fill(comment: re.Match[str]) -> str:
            name, argument = comment.groups()
            if name in parts:
                return parts[name](argument or page)
            if name in whole and argument:
                raise ParameterError(f"{name} takes no argument")
            if name in whole:
                return whole[name]()
            alike = get_close_matches(name.lower(), whole | parts, 1, LIKENESS)
            if alike and " " not in argument:
                raise ParameterError(f"unknown marker {name!r}; did you mean {alike[0]}?")
            return comment[0]

        try:
            return MARKER.sub(fill, text)
        except ParameterError as error:
            raise runner.RunError(f"{page}: {error}") from None

    def explorer(self, id_: str) -> str:
        """A chapter's explorer, ``CHAPTER/NAME``: live on the site, and its still in print."""
        chapter, _, name = id_.partition("/")
        require("chapter", chapter, self.folders)
        cells = json.loads((self.folders[chapter] / runner.NOTEBOOK).read_text("utf-8"))["cells"]
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        found = {mark(o)["explorer"]: o["data"] for o in outputs if "explorer" in mark(o)}
        require("explorer", name, found)
        live, still = ("".join(found[name][form]).strip() for form in ("text/html", "image/png"))
        picture = f"```{{image}} data:image/png;base64,{still}\n:width: 100%\n```"
        return f"````{{raw}} html\n{live}\n````\n\n````{{only}} latex\n{picture}\n````"

    def borrowed(self, id_: str) -> str:
        require("figure", id_, (i for i, record in self.records.items() if "alt" in record))
        return pictures.borrowed(self.records[id_], self.folders)

    def figure(self, figure: Record) -> str:
        """A figure with its anchor, caption, downloads and citation."""
        cite = cards.cite(figure, self.site, *self._commit)
        return f"{pictures.block(figure, self.folders)}\n\n{cite}"

    def scoreboard(self, chapter: str) -> str:
        require("chapter", chapter, self.folders)
        found = self.results[chapter]
        badges, files = tally(found["claims"]), downloads.row(chapter, found)
        if not found["claims"]:
            return files
        if cards.CLAIMS not in book.source(chapter):
            raise ParameterError(f"its lesson must end with the heading “{cards.CLAIMS}”")
        numbers = ""
        if self.concordances[chapter].rows:
            if "<!-- concordance" not in book.source(chapter):
                raise ParameterError("its concordance needs the line <!-- concordance -->")
            numbers = (
                " With the source open beside you, "
                f"[look up any of its numbers](#{chapter}-concordance)."
            )
        return (
            f":::{{admonition}} Scoreboard\n:class: scoreboard\n\n{badges}\n\n"
            f"We list [{len(found['claims'])} claims](#{chapter}-claims) of the source. "
            f"A misprint counts as much as a theorem here, so read the [errata](#errata-{chapter}) "
            f"for what matters, and [how we reproduce](method.md) for the verdicts.{numbers}"
            f"\n:::\n\n{files}"
        )

    def colophon(self) -> str:
        made = self.provenance
        versions = ", ".join(f"{name} {version}" for name, version in made["packages"].items())
        changes = " with local changes" if made["modified"] else ""
        return (
            f":::{{container}} colophon\nProduced by halieutics {made['version']}, commit "
            f"`{made['commit'][:12]}`{changes}, with {versions}. [How to cite this](cite.md).\n:::"
        )

    def scores(self) -> str:
        def source(name: str) -> str:
            if name not in sources.SOURCES:
                return ""
            return f"On {citing.short(name)}, *{sources.reference(name)['title']}*\\\n  "

        return "\n".join(
            f"- **[{book.title(name)}]({name}.md)**\\\n  {source(name)}{tally(found['claims'])}"
            for name, found in self.studies.items()
        )

    def errata(self) -> str:
        """Each source's errors, with the gravest sources and the gravest errors first."""
        blocks = []
        for name, found in sorted(
            self.studies.items(), key=lambda x: -sum(map(_grave, x[1]["claims"]))
        ):
            blocks.append(f"(errata-{name})=\n## {found['source']}")
            blocks += [citing.source(name), f"Our chapter is [{book.title(name)}]({name}.md)."]
            groups: dict[str, list[str]] = {
                "Errors that change a conclusion": [],
                "Statements that do not hold, or that we could not reproduce": [],
                "Misprints and missing inputs": [],
            }
            serious, other, misprints = groups.values()
            for claim in sorted(found["claims"], key=_triviality):
                if claim["verdict"] in cards.FAILING:
                    lesser = misprints if claim["verdict"] == "corrected" else other
                    (serious if _grave(claim) else lesser).append(self.card(claim, listed=True))
            blocks += [
                "\n\n".join([f"### {title}", *group]) for title, group in groups.items() if group
            ]
        return "\n\n".join(blocks)

    def bibtex(self) -> str:
        commit, modified = self._commit
        return _one_by_one(citing.bibtex(list(self.studies), commit, self.site, modified))
