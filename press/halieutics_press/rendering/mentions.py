"""Where the prose says “(4.3)” or “Fig. 3”, a web page links to that equation or figure."""

import re
from collections import Counter
from collections.abc import Iterator

from docutils import nodes
from sphinx.application import Sphinx

from halieutics.companion.studies import STUDIES

from .mathml import TAG

#: Not the argument in “f(2)”, nor the start of “Fig. 3.1”, nor “Fig. 3 of” some other work.
MENTION = r"(?<![\w)])({})(?!\w|\.\d|\sof\b)"


def labelled(tree: nodes.document) -> Iterator[tuple[str, nodes.Element]]:
    """Each numbered equation and each figure of a page, with what the prose calls it."""
    for equation in tree.findall(nodes.math_block):
        for tag in TAG.findall(equation["tex"].replace("$'$", "′")):
            yield from ((f"({number})", equation) for number in tag.split(", "))
    for figure in tree.findall(nodes.figure):
        if figure["ids"] and (label := figure.next_node(nodes.strong)):
            yield label.astext().removesuffix(".").removesuffix(" (ours)"), figure


def link(app: Sphinx, tree: nodes.document, _: str) -> None:
    found = list(labelled(tree)) if app.builder.format == "html" else []
    uses = Counter(label for label, _ in found)
    targets = {label: node for label, node in found if uses[label] == 1}
    if not targets:
        return
    for label, node in targets.items():
        if isinstance(node, nodes.math_block) and not "".join(node["ids"]).startswith("equation"):
            node["ids"].insert(0, nodes.make_id(f"equation {label.replace('′', ' prime')}"))
    mention = re.compile(MENTION.format("|".join(map(re.escape, targets)).replace(r"\ ", r"\s")))
    for text in list(tree.findall(nodes.Text)):
        parts = mention.split(text)
        if len(parts) > 1 and is_plain(text.parent):
            for i, part in enumerate(parts):
                parts[i] = reference(part, targets) if i % 2 else nodes.Text(part)
            text.parent.replace(text, parts)


def reference(label: str, targets: dict[str, nodes.Element]) -> nodes.reference:
    anchor = targets[" ".join(label.split())]["ids"][0]
    return nodes.reference("", label, refid=anchor, classes=["mention"])


def is_plain(passage: nodes.Element) -> bool:
    """Prose, and not code or a heading; with no link to another study, whose number it may be."""
    pages = {link.get("refuri", "").partition(".")[0] for link in passage.findall(nodes.reference)}
    return isinstance(passage, nodes.paragraph | nodes.caption) and pages.isdisjoint(STUDIES)
