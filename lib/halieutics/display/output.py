"""One output for two readers: Markdown in a notebook, and plain text in a console or a script."""

import re
import sys
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_TEX = r"(?:\\.|[^$\\])"
#: Code, a formula, or else a dollar sign. As in Pandoc, a formula hugs its dollars and no digit
#: follows it, which tells it from two prices. One with a space at both ends is let through too.
_PIECES = re.compile(
    rf"`(?P<code>[^`]+)`|(?P<fence>\$\$?)(?P<tex>(?!\s){_TEX}+(?<!\s)|\s(?!\d){_TEX}+\s)"
    r"(?P=fence)(?!\d)|(?:<span>)?(?P<money>\\?\$)(?:</span>)?",
    re.DOTALL,
)
_GROUP = r"\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\w))"
#: What a command of TeX becomes, unless it is a Greek letter or a function such as ``\sin``.
_SIGNS = {
    **dict.fromkeys(("left", "right", "big", "Big", "text", "operatorname", "!"), ""),
    **dict.fromkeys(("mathrm", "mathdefault"), ""),
    **dict.fromkeys((",", ";", " ", "quad", "qquad"), " "),
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "approx": "≈", "to": "→"},
    **{"times": "×", "cdot": "·", "pm": "±", "infty": "∞", "sqrt": "√", "sum": "∑", "dots": "…"},
    **{"partial": "∂", "lambda": "λ", "Lambda": "Λ"},  # Unicode spells it “lamda”
}


def emit(forms: Mapping[str, Any], **metadata: Any) -> None:
    """Give a notebook an output's forms, by media type. Anywhere else, print its plain text."""
    if (ipython := sys.modules.get("IPython")) and ipython.get_ipython():
        from IPython.display import display

        display(dict(forms), raw=True, metadata=metadata)
    elif text := forms.get("text/plain"):
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"  # a pipe on Windows lacks Greek
        print(text.encode(encoding, "backslashreplace").decode(encoding))


def markdown(text: str) -> dict[str, str]:
    """The forms of some Markdown, for ``emit``."""
    return {"text/markdown": keep_prices(text), "text/plain": as_text(text)}


def keep_prices(text: str) -> str:
    """Markdown in which no dollar sign of money can open a formula.

    The backslash is for Markdown. The element is for MathJax, which reads the page afterwards.
    """
    return _PIECES.sub(lambda piece: r"<span>\$</span>" if piece["money"] else piece[0], text)


def as_text(text: str) -> str:
    r"""Markdown without its markup, and with a table's columns in line.

    >>> as_text(r"**At rest**, $\nu_1 = \frac{k}{k + k'}$ and the price is US$ 5.")
    "At rest, ν_1 = k/(k + k') and the price is US$ 5."
    """
    kept: list[str] = []

    def set_aside(piece: re.Match[str]) -> str:  # or its stars would be taken for emphasis
        kept.append("$" if piece["money"] else piece["code"] or tex_as_text(piece["tex"]))
        return "\0"

    text = re.sub(r"\[([^\[\]]+)\]\([^()\s]+\)", r"\1", _PIECES.sub(set_aside, text))
    text = re.sub(r"(?<!\w)(\*\*?)(?=\S)(.+?)(?<=\S)\1(?!\w)", r"\2", text)
    text = re.sub("\0", lambda _: kept.pop(0), text)
    return re.sub(r"(?m)^\| .* \|$(?:\n\| .* \|$)+", _columns, _typed(text))


def _typed(text: str) -> str:
    """With its numbers written so that they can be pasted into a program."""
    return re.sub(r"(?<=\d) × 10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", _exponent, text).replace("−", "-")


def in_ascii(text: str) -> str:
    """Text that reads the same in any encoding, as Excel on Windows needs in a CSV.

    >>> in_ascii("Bogdanov–Takens, mérou, α = 2 × 10⁻⁷ in §2")
    'Bogdanov-Takens, merou, alpha = 2e-7 in section 2'
    """

    def spelt(sign: re.Match[str]) -> str:
        known = {"Pd": "-", "Mn": "", "Pi": "'", "Pf": "'"}.get(unicodedata.category(sign[1]))
        name = unicodedata.name(sign[1], "?").lower().removesuffix(" sign").split(" letter ")[-1]
        return (name + " " * bool(sign[2])) if known is None else known

    return re.sub(r"([^\0-\x7f])(?=(\d)?)", spelt, unicodedata.normalize("NFKD", _typed(text)))


def tex_as_text(tex: str) -> str:
    """A formula on one line, as one would type it in a letter."""

    def fraction(match: re.Match[str]) -> str:
        parts = (match[1] or match[2] or "").strip(), (match[3] or match[4] or "").strip()
        return "/".join(x if re.fullmatch(r"[\w\\{}']+", x) else f"({x})" for x in parts)

    while tex != (flatter := re.sub(rf"\\[dt]?frac{_GROUP}{_GROUP}", fraction, tex)):
        tex = flatter
    tex = re.sub(r"\\bar" + _GROUP, lambda match: f"{match[1] or match[2]}_bar", tex)
    tex = re.sub(r"([_^]|\\sqrt)\{([^{}]*[-+ /,][^{}]*)\}", r"\1(\2)", tex)
    tex = re.sub(r"\\([a-zA-Z]+|.)|[{}]", lambda match: _sign(match[1] or ""), tex)
    return " ".join(tex.split())


def _sign(command: str) -> str:
    if command in _SIGNS:
        return _SIGNS[command]
    size = "CAPITAL" if command.istitle() else "SMALL"
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {size} LETTER {command.removeprefix('var')}")
    return command


def _exponent(match: re.Match[str]) -> str:
    return "e" + unicodedata.normalize("NFKC", match[1])


def _columns(table: re.Match[str]) -> str:
    header, _, *rows = (line[2:-2].split(" | ") for line in table[0].split("\n"))
    lines = header, *rows
    widths = [max(len(x) for line in lines for x in line[i : i + 1]) for i in range(len(header))]
    rule = ["-" * width for width in widths]
    return "\n".join("  ".join(map(str.ljust, x, widths)).rstrip() for x in (header, rule, *rows))
