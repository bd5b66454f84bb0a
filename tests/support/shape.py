"""The rules of a chapter's shape, as docs/adding-a-chapter.md gives them."""

import re

from halieutics.companion.claims import EVIDENCE
from halieutics_press import book, scope
from halieutics_press.rendering import cards

CHECK = r"chapter\.(?:claim|result|unchecked)\("


def breaches(name, results):
    """A line for each way in which a chapter departs from the shape."""
    cells = book.notebook(name).cells
    half = next((i for i, cell in enumerate(cells) if cards.CLAIMS in cell.source), len(cells))
    parameters, solutions = book.defaults(name).keys(), 0
    for i, cell in enumerate(cells):
        if cell.cell_type != "code":
            continue
        tags, start = cell.metadata.get("tags", []), " ".join(cell.source.split())[:50]
        if len(re.findall(CHECK, cell.source)) > (most := int(i > half)):
            yield f"the cell “{start}” should hold at most {most} checks"
        if "parameters" not in tags and (taken := scope.used(cell.source) & parameters):
            yield f"the cell “{start}” uses the parameters {sorted(taken)}"
        if "hide-cell" in tags:
            solutions += 1
            if "with chapter.solution():" not in cell.source:
                yield f"the cell “{start}” needs chapter.solution()"
        before = cells[i - 1]
        if "hide-input" in tags and before.cell_type == "markdown":  # noqa: SIM102
            if re.search(r"[a-z,]$", before.source) and "#" not in before.source.split("\n")[-1]:
                yield f"the folded cell “{start}” cuts a sentence in two"
    if "\n## Exercises" in book.source(name) and solutions not in (4, 5):
        yield f"it has {solutions} solutions"
    claims = {r["id"].replace("/", "-"): r for r in results["claims"] + results["extras"]}
    _, cited = cards.lesson(name, set(claims))
    for anchor, claim in claims.items():
        if anchor not in cited:
            yield f"the lesson does not cite {anchor}"
        if "title" not in claim:
            yield f"{anchor} has no title"
        if (claim["evidence"] in EVIDENCE) == (claim["verdict"] == "not-checkable"):
            yield f"{anchor} has the evidence {claim['evidence']}"
