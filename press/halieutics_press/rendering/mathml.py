"""A formula in LaTeX as MathML, which browsers set and screen readers speak with no script."""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from math_core import LatexError, LatexToMathML

MACROS = {"dots": "…", "ldots": "…"}  # one character, which is spoken as one
CONVERTER = LatexToMathML(macros=MACROS, allow_unreliable_rendering=True, fancy_error=False)

GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
TAG = re.compile(rf"\\tag{GROUP}")
ROW_GAP = re.compile(r"\\\\\*?\[\s*-?[\d.]+\s*[a-z]{2}\s*\]")
#: An inline formula of more characters than this may break after one of BREAKS.
LONG, BREAKS = 14, set("=<>≤≥≈≠+−,;⇒⇔→")
TALL = "mfrac", "mtable", "msqrt", "mroot"


class FormulaError(ValueError):
    """A formula that cannot be shown as its author meant it."""


def convert(latex: str, block: bool = False, named: bool = False) -> str:
    """A formula's ``<math>`` elements, followed by the equation's number if it has a ``\\tag``.

    ``named`` is for the head of a table's column, which is spoken as text before each cell.
    """
    tags = TAG.findall(latex)
    if len(tags) > block:
        raise FormulaError("only a displayed equation takes a \\tag, and only one")
    math = _parse(_adapt(TAG.sub("", latex)), block)
    _polish(math)
    pieces = _pieces(math, block) if block or len("".join(math.itertext())) > LONG else [math]
    for piece in pieces if named else ():
        piece.set("aria-label", linear(piece))
    formula = "<wbr>".join(map(_html, pieces))
    if block or len(pieces) > 1:
        formula = f'<span class="pieces">{formula}</span>'
    if not tags:
        return formula
    number = _parse(_adapt(rf"\text{{({tags[0]})}}"), block=False)
    return f'{formula}<span class="eqno">{_html(number)}</span>'


def linear(math: Element) -> str:
    """A formula as one line of text, for where a screen reader takes nothing else."""
    parts = [linear(child) for child in math]
    if signs := {"mfrac": "/", "msup": "^", "msub": "_", "msubsup": "_^"}.get(math.tag):
        first, *rest = (part if len(part) < 2 or part.isalnum() else f"({part})" for part in parts)
        return first + "".join(sign + part for sign, part in zip(signs, rest, strict=True))
    return f"√({''.join(parts)})" if math.tag == "msqrt" else math.text or "".join(parts)


def _adapt(latex: str) -> str:
    """Reword the LaTeX that the converter lacks, and refuse what it would drop without a word."""
    depth = 0
    for token in re.findall(r"\\[a-zA-Z]+|\\.|%", latex):
        depth += (token == r"\begin") - (token == r"\end")
        if token == "%":
            raise FormulaError("% hides the rest of the line; write \\%")
        if token == "\\\\" and not depth and r"\substack" not in latex:
            raise FormulaError("\\\\ breaks no line outside an environment such as aligned")
    latex = ROW_GAP.sub(r"\\\\ ", latex)  # maths.css spaces the rows
    latex = re.sub(r"(\\begin\{(?:aligned|gathered)\})\[[tbc]\]", r"\1", latex)
    latex = re.sub(r"(\\(?:begin|end))\{split\}", r"\1{aligned}", latex)
    return re.sub(rf"(\\text(?:rm|it|bf)?){GROUP}", _text, latex)


def _text(match: re.Match[str]) -> str:
    r"""``\text{if $x$ grows}`` as text, maths and text."""
    parts = re.split(r"(?<!\\)\$", re.sub(r"(\\[%&#$_]) ", r"\1\\ ", match[2]))
    parts[::2] = [f"{match[1]}{{{words}}}" if words else "" for words in parts[::2]]
    return "{" + " ".join(parts) + "}"


def _parse(latex: str, block: bool) -> Element:
    try:
        text = CONVERTER.convert_with_local_state(latex, displaystyle=block)
    except LatexError as error:
        raise FormulaError(str(error)) from None
    # It names some characters as HTML does, and XML does not know those names.
    return fromstring(re.sub(r"&\w+;", lambda name: escape(unescape(name[0])), text))


def _polish(math: Element) -> None:
    """Mend what a browser would draw worse than TeX does."""
    for tag, line in (("mover", "‾"), ("munder", "_")):
        for mark in math.iterfind(f".//{tag}/mo[.='\u0332']"):
            mark.text = line  # a combining line has no width, and would be drawn off centre
    for box in math.iterfind(".//menclose[@notation='box']"):
        box.tag = "mrow"  # maths.css draws it, since Chromium does not
    for root in math.iter("msqrt"):  # over small letters, the sign would hang below the line
        SubElement(root, "mspace", height="0.68em")
    for row in math.iterfind(".//mrow[mo]"):
        if not any(e.tag in TALL or e.text in ("∑", "∏", "∫") for e in row.iter()):
            for bracket in (e for e in row if e.text in tuple("()[]{}|") and not e.get("minsize")):
                bracket.set("stretchy", "false")  # or it takes the width of its largest size


def _pieces(math: Element, block: bool) -> list[Element]:
    """Cut a formula where a narrow screen may break it. Browsers break no ``<math>`` alike."""
    gaps = [e for e in math if e.tag == "mspace" and e.get("width") in ("1em", "2em")]
    pieces, depth, ended = list[Element](), 0, True
    for child in math:
        gap = child in gaps
        if ended and not (gap and pieces):
            pieces.append(Element("math", {"displaystyle": "true"} if block else {}))
            row = SubElement(pieces[-1], "mrow")
        row.append(child)
        depth += (child.text in ("(", "[", "{")) - (child.text in (")", "]", "}"))
        sign = child.text in BREAKS and child.get("rspace") != "0" and not depth
        ended = gap or (sign and not (block and gaps))  # equations side by side part only there
        if sign and ended:
            child.set("form", "infix")  # though it ends its piece
    return pieces


def _html(math: Element) -> str:
    return tostring(math, "unicode", short_empty_elements=False)
