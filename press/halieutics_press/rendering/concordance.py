"""A source's own numbers, in its own order, each with a link to our treatment and our verdicts.

``book/concordance/CHAPTER.yml`` says only what each item is. The links and the verdicts come from
the chapter's figures, equations, prose and claims, so they cannot go stale.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

from halieutics.companion.wording import Record, anchor, title
from halieutics.models.parameters import ParameterError, require

from .. import book
from ..execution import runner
from . import cards

COLUMNS = "| In the source | What it is | Our verdicts |"
HEADING = "The source, number by number"
_NUMBER = r"[A-Z]?\.?\d+(?:\.\d+)?′?"
#: An equation, or a range of them: (2.7), [5], or (4.1) to (4.3).
EQUATIONS = re.compile(rf"(?<![\w)\]])[(\[]({_NUMBER})[)\]](?!\()(?: to [(\[]({_NUMBER})[)\]])?")
#: Other items, alone or listed: Fig. 3, Figs. 3 and 4, or Propositions 4.1 to 4.4.
KINDS = "Fig", "Table", "Proposition", "Theorem", "Lemma", "Hypothesis"
LISTS = re.compile(
    rf"({'|'.join(KINDS)})s?\.? ({_NUMBER}(?:(?:, | and | to ){_NUMBER})*)(?!\.?\d| of )", re.I
)
TAGS = re.compile(r"\\tag\{(.+?)\}")


@dataclass(frozen=True)
class Row:
    """One numbered item of a source."""

    section: str
    #: The source's own name for it, such as “(2.7)”, “Fig. 3” or “Proposition 2”.
    item: str
    words: str
    #: The label of the place where we treat it, or "" if we do not; ``omitted`` then says why.
    target: str
    omitted: str
    claims: list[Record]


def numbers(text: str) -> Iterator[tuple[str, str, str]]:
    """What a text names, each as its kind and the two ends of a range.

    >>> list(numbers("eqs. (2.3) to (2.5), Figs. 1 and 4"))
    [('', '2.3', '2.5'), ('Fig', '1', '1'), ('Fig', '4', '4')]
    """
    text = " ".join(text.split())
    yield from (("", first, last or first) for first, last in EQUATIONS.findall(text))
    for kind, listed in LISTS.findall(text):
        for ends in (part.split(" to ") for part in re.split(", | and ", listed)):
            yield kind.capitalize(), ends[0], ends[-1]


class Concordance:
    """A chapter's rows, and its prose with a label before each passage that a row leads to."""

    def __init__(self, chapter: str, folder: Path, prose: list[str]) -> None:
        self.chapter, self._results = chapter, runner.results(folder)
        self._passages = [cards.passages(text) for text in prose]
        file = book.ROOT / "book" / "concordance" / f"{chapter}.yml"
        listed = yaml.load(file.read_text("utf-8"), yaml.BaseLoader) if file.exists() else {}
        entries = [(part, *entry) for part, items in listed.items() for entry in items.items()]
        self._numbers = {item: next(numbers(item), None) for _, item, _ in entries}
        self._lesson = list(self._read_lesson(folder)) if entries else []
        self.rows = [self._row(*entry) for entry in entries]
        self.prose = ["\n\n".join(passages) for passages in self._passages]

    def named(self, text: str) -> list[str]:
        """The items that a text names. A range takes in those of its kind between its ends."""
        found: list[str] = []
        for kind, *ends in numbers(text):
            kin = [(item, n[1]) for item, n in self._numbers.items() if n and n[0] == kind]
            if places := [i for i, (_, number) in enumerate(kin) if number in ends]:
                found += [item for item, _ in kin[places[0] : places[-1] + 1]]
        return found

    def _read_lesson(self, folder: Path) -> Iterator[tuple[list[str], int, list[str], list[str]]]:
        """Each passage as its place, the equations that it displays, and the items that it names.

        An equation that a cell prints counts for the passage that leads up to the cell.
        """
        ran = json.loads((folder / runner.NOTEBOOK).read_text("utf-8"))["cells"]
        kept = (c for c in ran if "injected-parameters" not in c["metadata"].get("tags", []))
        code, prose = (c for c in kept if c["cell_type"] == "code"), iter(self._passages)
        passages, inside = [""], False
        for cell in book.notebook(self.chapter).cells:
            if cell.cell_type == "markdown":
                for i, text in enumerate(passages := next(prose)):
                    inside = (inside or "<!-- scoreboard -->" in text) and cards.CLAIMS not in text
                    if inside:
                        yield passages, i, self._displayed(text), self.named(text)
            elif cell.cell_type == "code":
                data = [output.get("data", {}) for output in next(code)["outputs"]]
                if inside:
                    shown = self._displayed(
                        "".join(x for d in data for x in d.get("text/latex", ""))
                    )
                    yield passages, len(passages) - 1, shown, []

    def _displayed(self, text: str) -> list[str]:
        tags = (tag.replace("$'$", "′").split(", ") for tag in TAGS.findall(text))
        return self.named(" ".join(f"({number})" for tag in tags for number in tag))

    def _row(self, section: str, item: str, entry: str | dict[str, str]) -> Row:
        given = {"is": entry} if isinstance(entry, str) else entry
        for key in given:
            require(f"key of the row {item}", key, ["is", "see", "omitted"])
        seen, omitted = given.get("see", ""), given.get("omitted", "")
        claims = [
            claim
            for claim in self._results["claims"]
            if item in self.named(claim["where"]) or anchor(claim) in seen.split()
        ]
        if omitted and (claims or seen):
            raise ParameterError(f"the concordance omits {item}, which the chapter treats")
        target = "" if omitted else next(self._places(item, seen, claims), "")
        if not (target or omitted):
            raise ParameterError(
                f"the concordance's row {item} leads nowhere: name it in the lesson or in a "
                "claim's `where`, or give the row `see` or `omitted`"
            )
        return Row(section, item, given["is"], target, omitted, claims)

    def _places(self, item: str, seen: str, claims: list[Record]) -> Iterator[str]:
        """The labels of the places that treat an item, the best first."""
        yield from seen.split()
        yield from (
            anchor(f) for f in self._results["figures"] if f["original"] and f["label"] == item
        )
        shown = [(passages, i) for passages, i, items, _ in self._lesson if item in items]
        said = [(passages, i) for passages, i, _, items in self._lesson if item in items]
        for passages, i in shown + said:
            slug = "-".join(re.findall(r"[a-z\d]+", item.lower().replace("′", " prime")))
            passages[i] = f"({self.chapter}-source-{slug})=\n{passages[i]}"
            yield f"{self.chapter}-source-{slug}"
        yield from map(anchor, claims)

    def table(self) -> str:
        """The section that ``<!-- concordance -->`` stands for."""
        if not self.rows:
            raise ParameterError(f"its concordance needs book/concordance/{self.chapter}.yml")
        lines, section = [COLUMNS, "|---|---|---|"], ""
        for row in self.rows:
            if row.section != section:
                lines.append(f"| **{(section := row.section)}** | | |")
            item = re.sub(r"[\[\]]", r"\\\g<0>", row.item)
            words = f"{row.words}. *Not treated:* {row.omitted}" if row.omitted else row.words
            verdicts = " <br>".join(  # the PDF drops the break, and keeps the space
                f"{cards.badge(claim['verdict'])} {cards.link(title(claim), claim)}"
                for claim in row.claims
            )
            cells = f"[{item}](#{row.target})" if row.target else item, words, verdicts
            lines.append(f"| {' | '.join(' '.join(cell.split()) for cell in cells)} |")
        return "\n\n".join(
            [
                f"({self.chapter}-concordance)=\n## {HEADING}",
                f'<details class="concordance"><summary>All {len(self.rows)} numbered items, in '
                "the source's order. Each number leads to where we treat it.</summary>",
                "\n".join(lines),
                "</details>",
            ]
        )
