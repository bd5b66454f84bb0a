"""The text of a figure: which of it is drawn, which does not fit, and how to make it fit."""

import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import Affine2D, Bbox, BboxTransformTo

from .output import tex_as_text

#: A formula, as Matplotlib reads one.
FORMULA = r"(?<!\\)\$(?:\\.|[^$\\])+\$"
_GAP = 0.3  # between the numbers of an axis, as a share of their size
_BLANK = 0.15  # the share of a line's height, above and below, that its letters seldom reach


def plain(text: str) -> str:
    """Matplotlib's text as it reads."""
    return re.sub(FORMULA, lambda m: tex_as_text(m[0][1:-1]), text).replace(r"\$", "$")


def _with_children(figure: Figure) -> list[Any]:
    return [*figure.axes, *(child for ax in figure.axes for child in ax.child_axes)]


def every_axis(figure: Figure) -> list[Axis]:
    """The axes of the panels, insets and colour bars, as far as they are shown."""
    return [axis for ax in _with_children(figure) if ax.axison for axis in (ax.xaxis, ax.yaxis)]


def numbers(axis: Axis, minor: bool = False) -> dict[float, Text]:
    """The labels of the ticks that are in view, by their places."""
    low, high = sorted(axis.get_transform().transform(axis.get_view_interval()))
    shown, slack = axis.get_ticklabels(minor), 1e-10 * (high - low)
    return {
        tick.get_loc(): label
        for tick in (axis.get_minor_ticks() if minor else axis.get_major_ticks())
        for label in (tick.label1, tick.label2)
        if label in shown and label.get_text()
        if low - slack <= axis.get_transform().transform([tick.get_loc()])[0] <= high + slack
    }


def texts(artist: Artist, ticks: bool = True) -> Iterator[Text]:
    """All the text that is drawn."""
    if not artist.get_visible():
        return
    if isinstance(artist, Text):
        yield from [artist] * bool(artist.get_text().strip())
    elif isinstance(artist, Axis):
        if artist.axes.axison or artist.axes.name == "3d":
            yield from texts(artist.label)
        for minor in (False, True) if ticks and artist.axes.axison else ():
            yield from numbers(artist, minor).values()
    else:
        for child in artist.get_children():
            yield from texts(child, ticks)


def _rectangle(box: Bbox) -> Path:
    return Path.unit_rectangle().transformed(BboxTransformTo(box))


def _outline(text: Text) -> Path:
    """The rectangle that the letters fill, turned as they are."""
    box, angle = Text.get_window_extent(text), text.get_rotation()  # without a note's arrow
    size = box.size[::-1] if angle % 180 == 90 else box.size
    if angle % 90:
        level = Text(text=text.get_text(), fontproperties=text.get_fontproperties())
        level.set_figure(text.figure)
        size = level.get_window_extent().size
    blank = 2 * _BLANK * float(text.get_fontsize()) * text.figure.dpi / 72
    place = Affine2D().translate(-0.5, -0.5).scale(size[0], size[1] - blank).rotate_deg(angle)
    return Path.unit_rectangle().transformed(place.translate(*box.corners().mean(0)))


def misfits(figure: Figure) -> list[tuple[Artist, ...]]:
    """In a figure that is laid out: each text or legend that is clipped, and each two that meet."""
    figure.get_tightbbox()  # which puts the labels in their places
    outlines: dict[Artist, Path] = {
        key: _rectangle(key.get_window_extent()) for key in figure.legends
    }
    listed = {text for key in figure.findobj(Legend) for text in key.texts}
    for text in texts(figure):
        out_of_view = text.get_window_extent().bounds == Bbox.unit().bounds
        if text not in listed and not out_of_view:
            outlines[text] = _outline(text)
    page = _rectangle(figure.bbox.padded(0.5))
    clipped = [(text,) for text, x in outlines.items() if not page.contains_path(x)]
    boxes = {text: x.get_extents() for text, x in outlines.items()}
    pairs = ((a, b) for a, b in combinations(outlines, 2) if boxes[a].overlaps(boxes[b]))
    return [*clipped, *((a, b) for a, b in pairs if outlines[a].intersects_path(outlines[b]))]


def describe(misfit: tuple[Artist, ...]) -> str:
    """One of the ``misfits`` in words."""
    names = (f"“{plain(x.get_text())}”" if isinstance(x, Text) else "the legend" for x in misfit)
    quoted = " and ".join(names).replace("\n", " ")
    return f"{quoted} {'overlap' if misfit[1:] else 'is clipped'}"


def with_powers(axis: Axis) -> None:
    """Give each tick its power of ten, where Matplotlib would print one for all, by the title."""
    formatter = axis.get_major_formatter()
    if type(formatter) is ScalarFormatter:
        formatter.set_locs(list(axis.get_majorticklocs()))
        if formatter.get_offset():
            axis.set_major_formatter(_with_power)


def _with_power(x: float, _: float) -> str:
    digits, power = f"{x:.11e}".split("e")
    return rf"$\mathdefault{{{float(digits):.12g}{{\times}}10^{{{int(power)}}}}}$" if x else "0"


def thin(axis: Axis, minor: bool) -> bool:
    """Drop every other number of an axis if they touch. Returns whether it did."""
    found = numbers(axis, minor)
    named = any(re.search("[a-zA-Z]", re.sub(FORMULA, "", x.get_text())) for x in found.values())
    if len(found) < 2 or named:
        return False
    size = float(next(iter(found.values())).get_fontsize()) * axis.figure.dpi / 72
    boxes = [x.get_window_extent().padded(_GAP * size / 2, -_BLANK * size) for x in found.values()]
    if not any(a.overlaps(b) for a, b in pairwise(boxes)):
        return False
    places = list(found)
    axis.set_ticks(places[places.index(0) % 2 if 0 in places else 0 :: 2], minor=minor)
    return True


def fold(text: Text) -> bool:
    """Break a text's longest line near its middle, if it has a space. Returns whether it did."""
    lines = text.get_text().split("\n")
    index = int(np.argmax([_length(line) for line in lines]))
    line, breaks = lines[index], re.finditer(rf"{FORMULA}|(?<![=<>]) (?![=<>%])", lines[index])
    halves = [(line[: x.start()], line[x.end() :]) for x in breaks if x[0] == " "]
    if halves:
        lines[index : index + 1] = min(halves, key=lambda pair: max(map(_length, pair)))
        text.set_text("\n".join(lines))
    return bool(halves)


def _length(line: str) -> int:
    return len(re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"[$_^{}]", "", line)))


def long_headings(figure: Figure) -> Iterator[Text]:
    """The titles and labels that are longer than the panel or figure that they run along."""
    headings = dict.fromkeys(figure.texts, figure.bbox)
    for ax in _with_children(figure):
        titles = [x for x in ax.get_children() if isinstance(x, Text) and x not in ax.texts]
        headings |= dict.fromkeys([*titles, ax.xaxis.label, ax.yaxis.label], ax.bbox)
    for text, box in headings.items():
        side = int(text.get_rotation() != 0)
        if text.get_window_extent().size[side] > box.size[side]:
            yield text


def escape_for_tex(figure: Figure) -> None:
    """Where a style sheet has TeX set the text, keep it from reading 5 % as a comment."""
    for text in filter(Text.get_usetex, texts(figure, ticks=False)):
        signs = rf"({FORMULA})|(?<!\\)([%&#])"
        text.set_text(re.sub(signs, lambda m: m[1] or f"\\{m[2]}", text.get_text()))
