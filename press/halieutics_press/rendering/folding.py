"""On a web page, each claim's card folds into one line, and the lines can be filtered.

Both are the browser's own elements, which cards.css works with no script.
"""

from collections import Counter

from docutils import nodes
from sphinx.application import Sphinx

from .cards import FAILING, KINDS, WORDS


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def around(node: nodes.Element) -> list[nodes.Element]:
    """All that a node is inside, from the nearest outwards."""
    return [] if node.parent is None else [node.parent, *around(node.parent)]


def _anchor(card: nodes.Element) -> str:
    """A card's own anchor. One in the errata has that of the card that its last link leads to."""
    *_, link = card.findall(nodes.reference)
    return str(card["ids"][0] if card["ids"] else link["refuri"].partition("#")[2])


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
    for foot in [box for box in whole.findall(nodes.container) if "colophon" in box["classes"]]:
        foot.parent.remove(foot)  # from the last group of claims, which a filter may hide
        whole.append(foot)
    for card in cards:
        kind = card["classes"][1]
        for part in (card, *around(card)):  # a filter hides a heading with nothing left below it
            part.append_attr_list("classes", ["listed", kind, *["failing"] * (kind in FAILING)])
        line, *rest = card.children
        start = html(f'<details class="{" ".join(card["classes"])}" id="{_anchor(card)}"><summary>')
        parts = [start, *line.children, html("</summary>"), *rest, html("</details>\n")]
        card.parent.replace(card, parts)


def choices(counts: Counter[str]) -> str:
    """A button for all the claims, for all that fail, and for each kind that the page has."""
    theirs, failing = counts.total() - counts["ours"], sum(counts[kind] for kind in FAILING)
    labels = {"all": f"all {theirs}" + f", plus {counts['ours']} of ours" * ("ours" in counts)}
    if 0 < failing < counts.total():
        labels["failing"] = f"{failing} failing as printed"
    labels |= {kind: f"{counts[kind]} {WORDS[kind]}" for kind in KINDS if counts[kind]}
    buttons = "".join(
        f'<label><input type="radio" name="kind" value="{kind}"{" checked" * (kind == "all")}>'
        f"{label}</label>"
        for kind, label in labels.items()
    )
    return f'<form class="filter"><fieldset aria-label="Claims to show">{buttons}</fieldset></form>'
