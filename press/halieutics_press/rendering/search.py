"""The index of the search: each passage of each page, and each numbered item of each source.

Sphinx's own index knows only the page that a word is on, and no numbers. So this one stands in for
it, and static/searchtools.js for its script. The page, the stemmer and the marks are Sphinx's.
"""

import json
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import fromstring

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search import IndexBuilder
from sphinx.search.en import SearchEnglish

from halieutics.companion.studies import STUDIES
from halieutics.companion.wording import Record

from .. import book, sources
from . import citing, mathml
from .concordance import HEADING
from .pages import Generated

#: What a result can lead to. Each gets an anchor, unless it has one.
_BLOCKS = nodes.paragraph | nodes.row | nodes.math_block | nodes.literal_block
#: The classes of what is said elsewhere, or on every page.
_REPEATED = {"colophon", "toctree-wrapper", "gallery", "scoreboard"}
#: The pages whose headings only repeat the chapters' names.
_LISTS = {f"book/{name}" for name in ("errata", "gallery", "bibliography", "reference")}


class Unaccented(SearchEnglish):
    """Words without their accents, so that Raissi finds Raïssi. In a query, 4.29 is one word."""

    js_splitter_code = r"""
var splitQuery = (query) =>
  query.normalize("NFD").replace(/\p{Mark}/gu, "").match(/[\p{L}\p{N}]+(?:\.\d+)*′?/gu) ?? [];
"""

    def split(self, input: str) -> list[str]:
        letters = input if input.isascii() else unicodedata.normalize("NFKD", input)
        return super().split("".join(c for c in letters if not unicodedata.combining(c)))


def _formula(html: str) -> str:
    html = re.sub('(?=<mtd|<mspace width="[12]em|<span class="eqno)', "<mo> </mo>", html)
    html = html.replace("<wbr>", "")
    return mathml.linear(fromstring(f"<span>{html}</span>"))


def _text(node: nodes.Node) -> str:
    """A node's words, with its formulas on one line."""
    if isinstance(node, nodes.Text):
        return str(node.astext())
    if isinstance(node, nodes.raw):
        return " " if node.astext().startswith("<br") else ""
    if "mathml" in node:
        return _formula(node["mathml"])
    gap = "" if isinstance(node, nodes.TextElement) else " "
    return gap.join(map(_text, node.children))


def _head(node: nodes.Element, page: str) -> tuple[str, nodes.Element, list[str]] | None:
    """If a node is a passage: its kind, its title, and its anchors."""
    if isinstance(node, nodes.section):
        inner = "listing" if page in _LISTS else "section"
        kind = inner if isinstance(node.parent, nodes.section) else "page"
        return kind, node[node.first_child_matching_class(nodes.title)], node["ids"]
    if isinstance(node, nodes.definition_list_item) and node[0]["ids"]:
        return "term", node[0], node[0]["ids"]
    if isinstance(node, addnodes.desc):
        return "name", node[0].next_node(addnodes.desc_name), node[0]["ids"]
    if "claim" in node["classes"]:
        return "claim", node[0].next_node(nodes.inline), node["ids"]
    return None


def _passages(tree: nodes.document, page: str) -> list[Record]:
    """Each section, claim, term and name of the reference, with the blocks that are its own."""
    found: list[Record] = []
    numbers = count(1)

    def walk(node: nodes.Element, passage: Record) -> None:
        if head := _head(node, page):
            kind, title, ids = head
            if not ids or _text(title) == HEADING:
                return  # a card of the errata, or the table whose rows are listed apart
            passage = {"kind": kind, "title": _text(title), "id": ids[0], "prose": [], "code": []}
            found.append(passage)
        children = [child for child in node.children if isinstance(child, nodes.Element)]
        if "claim" in node["classes"]:  # its line makes the worst excerpt, so it comes last
            _, *notes = (part for part in children.pop(0) if isinstance(part, nodes.Element))
            children.append(nodes.paragraph("", ": ".join(map(_text, notes)), ids=node["ids"]))
        for child in (child for child in children if _REPEATED.isdisjoint(child["classes"])):
            if not isinstance(child, _BLOCKS | nodes.caption):
                walk(child, passage)
            elif text := " ".join(_text(child).split()):
                holder = node if isinstance(child, nodes.caption) else child
                holder["ids"] = holder["ids"] or [f"passage-{next(numbers)}"]
                form = "code" if isinstance(child, nodes.literal_block) else "prose"
                passage[form].append([holder["ids"][0], text])

    walk(tree, {"prose": [], "code": []})
    return found


def _items(app: Sphinx, generated: Generated) -> Iterator[Record]:
    """The sources' numbered items, each leading to the place where we treat it."""
    labels = app.env.get_domain("std").data["anonlabels"]
    for chapter, concordance in generated.concordances.items():
        source = generated.results[chapter]["source"]
        if chapter in STUDIES:
            named = sources.reference(chapter)["surnames"]
            source = f"{citing.short(chapter) if named else source}: {book.title(chapter)}"
        for row in concordance.rows:
            page, id_ = labels[(row.target or f"{chapter}-concordance").lower()]
            words = f"{row.words}. Not treated: {row.omitted}" if row.omitted else row.words
            parts = words.split("$")
            parts[::2] = [
                re.sub(r"[*`]|\]\(.*?\)|\[(?=[^]]*\]\()", "", part) for part in parts[::2]
            ]
            parts[1::2] = [_formula(mathml.convert(part)) for part in parts[1::2]]
            text = " ".join("".join(parts).split())
            passage = {"kind": "item", "title": row.item, "id": id_, "prose": [[id_, text]]}
            yield passage | {"code": [], "page": page, "within": f"{source}, {row.section}"}


def _kept(app: Sphinx, page: str) -> Path:
    """Where a page's passages are kept, for the builds that do not write it again."""
    return Path(app.doctreedir, f"{page}.passages.json")


def _replace_sphinxs(app: Sphinx) -> None:
    if app.builder.format == "html":
        app.builder.search = False  # type: ignore[attr-defined]
        app.config.html_additional_pages["search"] = "search.html"
        app.config.html_context |= IndexBuilder(app.env, "en", {}, "").context_for_searchtool()


def _read(app: Sphinx, tree: nodes.document, page: str) -> None:
    if app.builder.format == "html":
        place = {"page": page, "within": app.env.titles[page].astext()}
        _kept(app, page).write_text(json.dumps([p | place for p in _passages(tree, page)]), "utf-8")


def setup(app: Sphinx, generated: Callable[[], Generated]) -> None:
    def write(app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        passages = list(_items(app, generated()))
        for page in app.config.external_site_map:
            passages += json.loads(_kept(app, page).read_text("utf-8"))
        index = json.dumps(passages, ensure_ascii=False, separators=(",", ":"))
        Path(app.outdir, "searchindex.js").write_text(f"const PASSAGES = {index};\n", "utf-8")

    app.add_search_language(Unaccented)
    app.add_css_file("search.css", priority=800)
    app.add_js_file("marks.js", priority=520, loading_method="defer")  # it uses claims.js
    app.connect("builder-inited", _replace_sphinxs)
    app.connect("doctree-resolved", _read, priority=510)  # once equations have their anchors
    app.connect("build-finished", write)
