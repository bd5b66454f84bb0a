"""A record in words: the Markdown that a notebook, the site and the PDF all show."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from ..display.output import keep_prices
from .claims import EVIDENCE

Record = dict[str, Any]


def anchor(record: Record) -> str:
    """The permanent anchor of a claim or a figure."""
    return str(record["id"]).replace("/", "-")


def title(claim: Record) -> str:
    """A claim's title, or else its id in words."""
    return str(claim.get("title") or claim["id"].split("/")[1].replace("-", " ").capitalize())


def standing(claim: Record) -> str:
    """Where a claim is made, and how far the evidence for its verdict goes."""
    evidence = claim.get("evidence")
    return str(claim["where"] + (f" · {evidence}: {EVIDENCE[evidence]}" if evidence else ""))


def paragraphs(claim: Record) -> list[str]:
    """What is claimed, what we find, and what follows."""
    whose = "We say" if claim["where"] == "our result" else "The source says"
    parts = [f"*{whose}:* {claim['says']}", f"*We find:* {claim['found']}"]
    if "fix" in claim and claim["verdict"] == "corrected":
        parts.append(f"*Correction:* {claim['fix']}")
    if "readings" in claim:
        parts.append(f"*Readings tried:* {'; '.join(claim['readings'])}.")
    if "matters" in claim and claim["verdict"] != "reproduced":
        parts.append(f"*Why it matters:* {claim['matters']}")
    return [keep_prices(part) for part in parts]


def claim_text(claim: Record, head: str = "") -> str:
    """A claim in full."""
    head = head or f"**{claim['verdict'].replace('-', ' ')}** · {standing(claim)}"
    return "\n\n".join([head, *paragraphs(claim)])


def caption_text(figure: Record, our_values: bool = True) -> str:
    whose = " (ours)" * (our_values and not figure["original"])
    return f"**{figure['label']}{whose}.** {keep_prices(figure['caption'])}"


def described(data: Mapping[str, Any]) -> str:
    """An output's picture as Markdown, the one form in which JupyterLab keeps its alt text."""
    image, alt = data["image/png"], escape(data.get("text/plain", ""))
    encoded = image if isinstance(image, str) else b64encode(image).decode()
    return f'<img alt="{alt}" src="data:image/png;base64,{"".join(encoded.split())}">'


def folded(outputs: Iterable[Mapping[str, Any]]) -> str:
    """A cell's outputs, each a bundle by media type, as Markdown that a click unfolds."""
    parts = []
    for data in outputs:
        text = data.get("text/markdown") or data.get("text/latex")
        if "image/png" in data:
            text = described(data)
        if text or data.get("text/plain"):
            parts.append(text or f"```\n{data['text/plain']}\n```")
    return "\n\n".join(["<details><summary>Show the solution</summary>", *parts, "</details>"])
