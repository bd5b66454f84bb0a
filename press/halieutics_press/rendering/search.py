"""The index of the search: each passage of each page, and each numbered item of each source.

Sphinx's own index knows only the page that a word is on, and no numbers. So this one stands in for
it, and static/searchtools.js for its script. The page and the stemmer are Sphinx's.
"""

import json
import re
from collections.abc import Callable, Iterator
from itertools import count, groupby
from pathlib import Path
from xml.etree.ElementTree import fromstring

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search import IndexBuilder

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
#: What stands before a lowered and a raised index, and after either. static/terms.js reads them.
_INDICES = {"msub": "\ue000", "msup": "\ue001", "msubsup": "\ue000\ue001"}
_LEVEL = "<mo>\ue002</mo>"
#: In code, these hold a claim's id and the TeX of words that the page shows too.
_STRINGS = re.compile(r'''(?:\b[rf]+)?(?:"""(?s:.*?)"""|"[^"\n]*")''')


def _formula(html: str) -> str:
    html = re.sub('(?=<mtd|<mspace width="[12]em|<span class="eqno)', "<mo> </mo>", html)
    formula = fromstring(f"<span>{html.replace('<wbr>', '')}</span>")
    for scripted in [element for element in formula.iter() if element.tag in _INDICES]:
        for i, sign in reversed(list(enumerate(_INDICES[scripted.tag], 1))):
            scripted[i : i + 1] = fromstring(f"<mo>{sign}</mo>"), scripted[i], fromstring(_LEVEL)
        scripted.tag = "mrow"
    return mathml.linear(formula)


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


def _is_links(part: nodes.Element) -> bool:
    """Whether a part of a card is its note of links, which gives its id."""
    notes = (note for note in part.findall(nodes.inline) if "claim-note" in note["classes"])
    return any(note.next_node(nodes.reference) for note in notes)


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
            if kind == "term":  # a definition stresses the term's other names
                stressed = map(_text, node.findall(nodes.emphasis))
                passage["aliases"] = [words for words in stressed if words[1:].islower()]
            found.append(passage)
        children = [child for child in node.children if isinstance(child, nodes.Element)]
        if "claim" in node["classes"]:  # its line makes the worst excerpt, so it comes last
            _, *notes = (part for part in children.pop(0) if isinstance(part, nodes.Element))
            children = [child for child in children if not _is_links(child)]
            children.append(nodes.paragraph("", ": ".join(map(_text, notes)), ids=node["ids"]))
        for child in (child for child in children if _REPEATED.isdisjoint(child["classes"])):
            if not isinstance(child, _BLOCKS | nodes.caption):
                walk(child, passage)
            elif text := " ".join(_text(child).split()):
                holder = node if isinstance(child, nodes.caption) else child
                holder["ids"] = holder["ids"] or [f"passage-{next(numbers)}"]
                if isinstance(child, nodes.literal_block):
                    passage["code"].append([holder["ids"][0], _STRINGS.sub("…", text)])
                else:
                    passage["prose"].append([holder["ids"][0], text])

    walk(tree, {"prose": [], "code": []})
    return found


def _plain(markdown: str) -> str:
    parts = markdown.split("$")
    parts[::2] = [re.sub(r"[*`]|\]\(.*?\)|\[(?=[^]]*\]\()", "", part) for part in parts[::2]]
    parts[1::2] = [_formula(mathml.convert(part)) for part in parts[1::2]]
    return " ".join("".join(parts).split())


def _items(app: Sphinx, generated: Generated) -> Iterator[Record]:
    """The sources' numbered sections and items, each leading to the place where we treat it."""
    labels = app.env.get_domain("std").data["anonlabels"]

    def item(title: str, words: str, label: str, within: str) -> Record:
        page, id_ = labels[label.lower()]
        passage = {"kind": "item", "title": title, "id": id_, "prose": [[id_, _plain(words)]]}
        return passage | {"code": [], "page": page, "within": within}

    for chapter, concordance in generated.concordances.items():
        source = generated.results[chapter]["source"]
        if chapter in STUDIES:
            named = sources.reference(chapter)["surnames"]
            source = f"{citing.short(chapter) if named else source}: {book.title(chapter)}"
        for section, group in groupby(concordance.rows, lambda row: row.section):
            rows = list(group)
            first = next((row.target for row in rows if row.target), "")
            if heading := re.fullmatch(r"(§[\d.]+) (.+)", section):
                yield item(heading[1], heading[2], first or f"{chapter}-concordance", source)
            for row in rows:
                words = f"{row.words}. Not treated: {row.omitted}" if row.omitted else row.words
                label = row.target or f"{chapter}-concordance"
                yield item(row.item, words, label, f"{source}, {section}")


def _kept(app: Sphinx, page: str) -> Path:
    """Where a page's passages are kept, for the builds that do not write it again."""
    return Path(app.doctreedir, f"{page}.passages.json")


def _replace_sphinxs(app: Sphinx) -> None:
    if app.builder.format == "html":
        app.builder.search = False  # type: ignore[attr-defined]
        app.config.html_additional_pages["search"] = "search.html"
        app.config.html_context |= IndexBuilder(app.env, "en", {}, "").context_for_searchtool()


def _load_terms(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file("terms.js", loading_method="defer")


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

    app.add_css_file("search.css", priority=800)
    app.add_js_file("marks.js", priority=520, loading_method="defer")  # it uses claims.js
    app.connect("builder-inited", _replace_sphinxs)
    app.connect("doctree-resolved", _read, priority=510)  # once equations have their anchors
    app.connect("html-page-context", _load_terms)
    app.connect("build-finished", write)
