"""A claim's card, and the links between it and the lesson."""

import re
from html import escape

from halieutics.companion.claims import EVIDENCE, VERDICTS
from halieutics.companion.wording import Record, anchor, paragraphs, title

from .. import book
from . import citing

BADGES = dict(zip(VERDICTS, ("success", "primary", "danger", "warning", "muted"), strict=True))
#: What a list of claims can be filtered by. Our own results are no part of a source's score.
KINDS = (*VERDICTS, "ours")
#: Each kind in words, as a reader sees it.
WORDS = {kind: kind.replace("-", " ") for kind in KINDS}
#: The verdicts on what does not hold as printed, which the errata list.
FAILING = "corrected", "contradicted", "not-reproduced"
CLAIMS = "## The claims, one by one"
#: What the PDF leaves out.
FOLDED = r"^<details class=\"(?:check|cite)\">(?s:.*?)</details>$"


def link(text: str, record: Record) -> str:
    return f"[{text}](#{anchor(record)})"


def badge(verdict: str, text: str = "") -> str:
    return f"{{bdg-{BADGES[verdict]}}}`{text or WORDS[verdict]}`"


def cite(record: Record, site: str, commit: str = "unknown", modified: bool = False) -> str:
    """The ready citation of a claim or a figure, its BibTeX and its link, folded."""
    forms = {
        "citation": citing.citation(record, site, commit, modified),
        "bibtex": citing.entry(record, site, commit, modified),
        "permalink": citing.permalink(record, site),
    }
    parts = (f'<p class="{form}">{escape(text, quote=False)}</p>' for form, text in forms.items())
    return f'<details class="cite"><summary>Cite this</summary>{"".join(parts)}</details>'


def folded_code(words: str, code: str) -> str:
    start = f'<details class="check"><summary>{words}</summary>'
    return f"{start}\n\n````python\n{code}\n````\n\n</details>"


def card(
    claim: Record,
    lesson: str,
    site: str,
    code: str = "",
    listed: bool = False,
    repository: str = "",
    commit: str = "unknown",
    modified: bool = False,
    script: bool = False,
) -> str:
    """A claim at its anchor, with its check folded inside; or, if listed elsewhere, a link to that.

    ``lesson`` is the heading of the section that discusses it, and ``script`` says whether its
    check could be taken out of the chapter.
    """
    links = [f"In the lesson: [{lesson}](#{anchor(claim)}-lesson)"] if lesson else []
    links.append(link("The check behind it" if listed else claim["id"], claim))
    line = f"[{title(claim)}]{{.claim-title}} [{claim['where']}]{{.claim-note}}"
    parts = [f"{line} {badge(claim['verdict'])}", *paragraphs(claim)]
    if evidence := claim.get("evidence"):
        parts.append(f"[Evidence: {evidence} ({EVIDENCE[evidence]})]{{.claim-note}}")
    parts.append(f"[{' · '.join(links)}]{{.claim-note}}")
    if code:
        parts.append(folded_code("Show the check", code))
    if script:
        start = f'<a href="../claims/{claim["id"]}.py" download="{anchor(claim)}.py">'
        parts.append(f'<p class="downloads">Download {start}the check as a script</a></p>')
    if repository:
        issue = escape(citing.dispute(claim, repository, site, commit, modified))
        parts.append(f'<div class="dispute"><a href="{issue}">Dispute this</a></div>')
    parts.append(cite(claim, site, commit, modified))
    target = "" if listed else f"({anchor(claim)})=\n"
    kind = "ours" if claim["where"] == "our result" else claim["verdict"]
    return f"{target}:::{{container}} claim {kind}\n" + "\n\n".join(parts) + "\n:::"


def passages(text: str) -> list[str]:
    """The blocks of some Markdown. An indented one goes with its item of a list."""
    return re.split(r"\n\n(?=\S)", text)


def lesson(chapter: str, anchors: set[str]) -> tuple[list[str], dict[str, str]]:
    """A chapter's Markdown cells, with a target before the passage that first cites each claim.

    Also the heading that each of those passages is under. The opening, above the scoreboard, is a
    summary and does not count.
    """
    texts, headings, heading, inside = [], dict[str, str](), "the opening", False
    for cell in book.notebook(chapter).cells:
        if cell.cell_type != "markdown":
            continue
        parts = passages(cell.source)
        for i, passage in enumerate(parts):
            inside = (inside or "<!-- scoreboard -->" in passage) and CLAIMS not in passage
            if f"({chapter}-claims)=" not in cell.source:  # the scoreboard leads here
                parts[i] = passage.replace(CLAIMS, f"({chapter}-claims)=\n{CLAIMS}")
            heading = next(iter(re.findall(r"^#+ (.+)", passage, re.MULTILINE)), heading)
            for cited in re.findall(r"\]\(#([\w-]+)\)", passage) if inside else ():
                if cited in anchors and cited not in headings:
                    headings[cited] = heading
                    parts[i] = f"({cited}-lesson)=\n{parts[i]}"
        texts.append("\n\n".join(parts))
    return texts, headings
