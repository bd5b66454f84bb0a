"""Replace the words of a figure, for another language or for units."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter

from ..models.parameters import ParameterError
from .lettering import FORMULA, every_axis, numbers, plain, texts, with_powers

LONGEST = 200  # letters in a reader's words
_TOKEN = re.compile(rf"{FORMULA}|\\\$|\w+|\S")
_FOR_TEX = {sign: f"\\{sign}" for sign in "$%&#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
}


def reword(figure: Figure, words: Mapping[str, str]) -> None:
    """Replace whole words wherever a figure has them, from {old: new}, and return nothing.

    A symbol goes by its TeX or as it reads, as in ``$n_1$`` or ``n_1``. The new words are only
    ever text. Old ones that are nowhere are refused, and then nothing is changed.

    >>> from halieutics import display as draw
    >>> figure, ax = draw.panels()
    >>> _ = ax.set(xlabel="stock $n$", title="stable or unstable")
    >>> draw.reword(figure, {"stock": "biomasse (t)", "stable": "sûr"})
    >>> ax.get_xlabel(), ax.get_title("left") or ax.get_title()
    ('biomasse (t) $n$', 'sûr or unstable')
    """
    if not words:
        return
    replace, axes = _Replacer(words), every_axis(figure)
    for axis in axes:
        with_powers(axis)
    new = {text: replace(text.get_text()) for text in texts(figure, ticks=False)}
    ticked = {  # panels may share their ticks
        id(axis.major): axis
        for axis in axes
        for label in numbers(axis).values()
        if replace(label.get_text()) != label.get_text()
    }
    for old in words:
        if _reading(old) not in replace.found:
            drawn = sorted({" ".join(plain(x.get_text()).split()) for x in new})
            near = get_close_matches(old, [*drawn, *" ".join(drawn).split()], 1)
            hint = f"did you mean {near[0]!r}?" if near else f"it has {', '.join(map(repr, drawn))}"
            raise ParameterError(f"the figure has no words {old[:60]!r}; {hint}")
    for text, its_words in new.items():
        text.set_text(its_words)
    for axis in ticked.values():
        axis.set_major_formatter(_Reworded(axis.get_major_formatter(), replace))


def _reading(text: str) -> str:
    """What is compared: the text as it reads, without its spaces."""
    return "".join(plain(text).replace("−", "-").split())


class _Replacer:
    """Replaces in one pass, the longest words first, so that new words are never replaced."""

    def __init__(self, words: Mapping[str, str]) -> None:
        for old, new in words.items():
            if len(new) > LONGEST:
                raise ParameterError(f"the words for {old[:60]!r} pass {LONGEST} letters")
            if any(unicodedata.category(x) in ("Cc", "Cs") for x in new.replace("\n", "")):
                raise ParameterError(f"the words for {old[:60]!r} hold a control character")
        signs = str.maketrans(_FOR_TEX if mpl.rcParams["text.usetex"] else {"$": r"\$"})
        self.words = {_reading(old): new.translate(signs) for old, new in words.items()}
        self.found: set[str] = set()

    def __call__(self, text: str) -> str:
        tokens, done, parts = list(_TOKEN.finditer(text)), 0, []
        for i, first in enumerate(tokens):
            for last in reversed(tokens[i:]) if first.start() >= done else ():
                if (old := _reading(text[first.start() : last.end()])) in self.words:
                    parts += [text[done : first.start()], self.words[old]]
                    done = last.end()
                    self.found.add(old)
                    break
        return "".join([*parts, text[done:]])


class _Reworded(Formatter):
    def __init__(self, formatter: Formatter, replace: _Replacer) -> None:
        self.formatter, self.replace = formatter, replace

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.replace(self.formatter(x, pos))

    def set_locs(self, locs: Iterable[Any]) -> None:
        self.formatter.set_locs(list(locs))
