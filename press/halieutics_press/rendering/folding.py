"""On a web page, each claim's card folds into one line, and the lines can be filtered.

Both are the browser's own elements, which cards.css works with no script.
"""

from collections import Counter

from docutils import nodes
from sphinx.application import Sphinx

from .cards import KINDS


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def around(node: nodes.Element) -> list[nodes.Element]:
    """All that a node is inside, from the nearest outwards."""
    return [] if node.parent is None else [node.parent, *around(node.parent)]


def fold(app: Sphinx, tree: nodes.document, _: str) -> None:
    """A card's classes are ``claim`` and its kind, and its first paragraph is its line."""
    cards = [box for box in tree.findall(nodes.container) if "claim" in box["classes"]]
    if app.builder.format != "html" or not cards:
        return
    counts = Counter(card["classes"][1] for card in cards)
    whole = next(section for section in around(cards[0]) if section in around(cards[-1]))
    if len(counts) > 1:
        first = next(part for part in (cards[0], *around(cards[0])) if part.parent is whole)
        whole.insert(whole.index(first), html(choices(counts)))
    for card in cards:
        for part in (card, *around(card)):  # a filter hides a heading with nothing left below it
            part.append_attr_list("classes", ["listed", card["classes"][1]])
        line, *rest = card.children
        anchor = "".join(f' id="{id_}"' for id_ in card["ids"][:1])
        start = html(f'<details class="{" ".join(card["classes"])}"{anchor}><summary>')
        parts = [start, *line.children, html("</summary>"), *rest, html("</details>\n")]
        card.parent.replace(card, parts)


def choices(counts: Counter[str]) -> str:
    """A button for all the claims, and one for each kind that the page has."""
    labels = {"all": f"all {counts.total()}"} | {k: f"{counts[k]} {k}" for k in KINDS if counts[k]}
    buttons = "".join(
        f'<label><input type="radio" name="kind" value="{kind}"{" checked" * (kind == "all")}>'
        f"{label}</label>"
        for kind, label in labels.items()
    )
    return f'<form class="filter"><fieldset aria-label="Claims to show">{buttons}</fieldset></form>'
