"""Sphinx sets every formula as it reads a page, and the site carries a font cut to fit them."""

import base64
import io
import re
from functools import cache
from html import unescape
from importlib import metadata
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from . import mathml

#: STIX Two Math. Nothing else of this package is used.
FONT = Path(str(metadata.distribution("ziamath").locate_file("ziamath/fonts")))
FONT /= "STIXTwoMath-Regular.ttf"
STYLE = "maths-font.css"
#: What a browser draws that is not in the text: the radical, and the italic of each letter.
IMPLIED = {0x20, 0x221A, 0x210E, *range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C)}
#: Operators such as “applied to”, and the choice of a letter's style, which need no glyph.
INVISIBLE = (*range(0x2061, 0x2065), 0xFE00, 0xFE01)
ACCENTS = "¯‾ˆˇ˘˙˜¨\u20d7"
ACCENT_GAP = 60  # thousandths of an em, which maths.css gives the other engines as padding

logger = logging.getLogger(__name__)


@cache
def repertoire() -> set[str]:
    """The characters that a formula may use."""
    from fontTools.ttLib import TTFont

    return set(map(chr, [*TTFont(FONT)["cmap"].getBestCmap(), *INVISIBLE]))


def typeset(app: Sphinx, tree: nodes.document) -> None:
    """Convert a page's formulas. One that fails is a warning, and so fails the build."""
    used = set[str]()
    for node in tree.findall(lambda node: isinstance(node, nodes.math | nodes.math_block)):
        latex, block = node.astext().strip(), isinstance(node, nodes.math_block)
        node["tex"] = f"$${latex}$$" if block else f"${latex}$"  # what a reader copies
        try:
            node["mathml"] = mathml.convert(latex, block, named=heads_a_column(node))
        except mathml.FormulaError as error:
            logger.warning("cannot typeset %s: %s", latex, error, location=node)
        used |= set(unescape(re.sub("<[^>]*>", "", node.get("mathml", ""))))
        if block:  # for the PDF, Sphinx would wrap it in ``split``, which forbids ``\tag``
            node[:] = [nodes.Text(rf"\begin{{equation*}}{latex}\end{{equation*}}")]
            node["nowrap"] = True
    if missing := used and used - repertoire():
        logger.warning("the maths font lacks %s", sorted(missing), location=app.env.docname)
    app.env.metadata[app.env.docname]["characters"] = "".join(used)


def heads_a_column(node: nodes.Node | None) -> bool:
    return node is not None and (isinstance(node, nodes.thead) or heads_a_column(node.parent))


def write(writer: Any, node: nodes.Element) -> None:
    tag = "div" if isinstance(node, nodes.math_block) else "span"
    start = writer.starttag(node, tag, "", CLASS="math notranslate", **{"data-tex": node["tex"]})
    writer.body.append(f"{start}{node.get('mathml', '')}</{tag}>")
    raise nodes.SkipNode


def bind(_: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Take the punctuation around a formula into its span, so that no line breaks between them."""
    body = re.sub(r'([(“]+)(<span class="math [^>]*>)', r"\2\1", context.get("body", ""))
    context["body"] = re.sub(r"(</math>(?:</span>)?)(</span>)([,.;:?!)’”]+)", r"\1\3\2", body)


def cut_font(characters: set[int]) -> bytes:
    """The font with only these characters, their larger sizes, and primes fit for an index."""
    from fontTools import subset

    options = subset.Options(flavor="woff", layout_features=["ss04"], hinting=False, name_IDs=["*"])
    font = subset.load_font(io.BytesIO(Path(FONT).read_bytes()), options)  # or it stays open
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=characters)
    cutter.subset(font)
    # TeX sets the indices of all letters level. A browser lets them follow a tail or an ascender.
    constants = font["MATH"].table.MathConstants
    constants.SubscriptBaselineDropMin.Value, constants.SuperscriptBaselineDropMax.Value = 0, 340
    if 0x221A in characters:
        narrow_radicals(font)
    lower_accents(font)
    subset.save_font(font, file := io.BytesIO(), options)
    return file.getvalue()


def narrow_radicals(font: Any) -> None:
    """Give all sizes of √ one width. Chromium leaves room for the widest, as a gap after a root."""
    width = font["hmtx"]["uni221A"][0]
    for name in (name for name in font.getGlyphOrder() if name.startswith("uni221A.")):
        advance, bearing = font["hmtx"][name]
        font["glyf"][name].coordinates.scale((width / advance, 1))
        font["hmtx"][name] = width, round(bearing * width / advance)


def lower_accents(font: Any) -> None:
    """Lower each accent to its baseline. WebKit puts that on the letter, and others the ink."""
    names = font.getBestCmap()
    for glyph in (font["glyf"][names[c]] for c in map(ord, ACCENTS) if c in names):
        if glyph.isComposite():
            glyph.components[0].y += ACCENT_GAP - glyph.yMin
        else:
            glyph.coordinates.translate((0, ACCENT_GAP - glyph.yMin))


def ship_font(app: Sphinx, env: Any) -> None:
    """The font goes inside a style sheet, so that no page is laid out without it and then again."""
    if app.builder.format != "html":
        return
    used = IMPLIED | {ord(c) for page in env.metadata.values() for c in page.get("characters", "")}
    address = f"data:font/woff;base64,{base64.b64encode(cut_font(used)).decode()}"
    path = Path(app.outdir, "_static", STYLE)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"@font-face {{ font-family: Maths; src: url({address}); }}\n")


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write, None), (write, None))
    app.add_css_file(STYLE)
    app.add_css_file("maths.css")
    app.connect("doctree-read", typeset, priority=400)  # before headings are copied to the contents
    app.connect("html-page-context", bind)
    app.connect("env-updated", ship_font)
