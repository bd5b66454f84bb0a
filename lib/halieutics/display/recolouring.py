"""Give a figure that is drawn in the book's colours those of a reader's style sheet."""

from collections.abc import Iterator
from itertools import chain, count, cycle
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import Cycler
from matplotlib.collections import Collection, QuadMesh
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from .style import INK, PALE, PALETTE, YELLOW, every_axes, scaled, tint

#: What tells lines, points and regions apart where colour cannot.
ALONG = "", "s", "x", "v", "+", ">", "1"
SHAPES = "s", "^", "v", "P", "X", "<", ">"
HATCHES = "////", "....", "\\\\\\\\", "xxx", "||||", "----", "++", "oo"
GROUNDS = "1", "0.82", "0.95"
HATCH_INK = "0.5"

_OURS = [to_hex(colour) for colour in (*PALETTE, YELLOW)]


def recolour(figure: Figure) -> None:
    """Give each series the next look in the cycle of the moment. Doing it again changes nothing.

    If that cycle is grey, named regions are hatched, and lines get its dashes. But where a figure
    has dashes of its own they keep their meaning, and its lines get markers.
    """
    looks = mpl.rcParams["axes.prop_cycle"]
    if _colours(looks) not in ([], _OURS[:-1], _colours(mpl.rcParamsDefault["axes.prop_cycle"])):
        _Recolouring(figure, looks).apply()


def _colours(looks: "Cycler[str, Any]") -> list[str]:
    return [to_hex(colour) for colour in looks.by_key().get("color", ())]


def _is_grey(colour: Any) -> bool:
    return bool(np.ptp(to_rgb(colour)) < 0.01)


def _hue(colour: Any) -> tuple[str, float]:
    """The colour of the palette that this is a tint of, and how strong; or else itself."""
    depth = 1 - np.array(to_rgb(colour))
    for ours in () if _is_grey(colour) else _OURS:
        full = 1 - np.array(to_rgb(ours))
        strength = depth @ full / (full @ full)
        if np.allclose(depth, strength * full, atol=0.005):
            return ours, min(strength, 1)
    return to_hex(colour), 1


def _is_stroked(line: Line2D) -> bool:
    return line.get_linestyle() != "None"


class _Recolouring:
    def __init__(self, figure: Figure, looks: "Cycler[str, Any]") -> None:
        self.looks, self.theirs = list(looks), _colours(looks)
        self.grey = all(map(_is_grey, self.theirs))
        self.ink = mpl.rcParams["text.color"]
        axes = every_axes(figure)
        keys = filter(None, [*figure.legends, *(ax.get_legend() for ax in axes)])
        drawn = [x for ax in axes for x in ax.get_children() if x is not ax.patch]
        self.artists: list[Any] = drawn + [x for key in keys for x in key.legend_handles]
        self.lines = [x for x in self.artists if isinstance(x, Line2D)]
        strokes = list(filter(_is_stroked, self.lines))
        self.dashed = any(
            x.get_linestyle() != "-" and x.axes and x.get_transform() is x.axes.transData
            for x in strokes
        )
        # A look is not handed out if a line has its colour already, or a guide has its dashes.
        guides = (
            [] if self.dashed else [x.get_linestyle() for x in strokes if x.get_linestyle() != "-"]
        )
        used = {to_hex(x.get_color()) for x in strokes}
        if INK in used:
            used.add(to_hex(self.ink))
        free = [
            i
            for i, look in enumerate(self.looks)
            if self.theirs[i] not in used and look.get("linestyle") not in guides
        ]
        self.free = chain(free, count(len(looks)))
        self.places: dict[str, int] = {}
        for line in strokes:
            self.place(line.get_color())
        self.fills: dict[str, tuple[str, str]] = {}
        areas = [x for x in self.artists if isinstance(x, Patch | Collection) and _is_plain(x)]
        self.named = {_face(x) for x in areas if str(x.get_label())[:1] not in "_"}
        hatched = {x.get_hatch() for x in areas}
        hatches = chain((x for x in HATCHES if x not in hatched), cycle(HATCHES))
        self.patterns = zip(cycle(GROUNDS), hatches, strict=False)
        # Beside a scale of greys, a plain grey would be read as a value.
        self.scale = any(isinstance(x, QuadMesh) for x in drawn)
        self.artists += [ax.patch for ax in axes if to_hex(ax.get_facecolor()) == to_hex(PALE)]

    def place(self, colour: Any) -> int | None:
        """Where in the cycle a colour's look is, or None if the colour is to stay."""
        hue = _hue(colour)[0]
        if _is_grey(hue) or hue in self.theirs or not (self.grey or hue in _OURS):
            return None
        if hue not in self.places:
            self.places[hue] = next(self.free)
        return self.places[hue]

    def colour(self, old: Any) -> Any:
        alpha, place = to_rgba(old)[3], self.place(old)
        if alpha and place is not None:
            return to_rgba(tint(self.theirs[place % len(self.looks)], _hue(old)[1]), alpha)
        return to_rgba(self.ink, alpha) if alpha and to_hex(old) == INK else old

    def apply(self) -> None:
        if self.grey:
            self.points()
        for artist in self.artists:
            if isinstance(artist, Line2D):
                self.line(artist)
            elif isinstance(artist, Text):
                artist.set_color(self.colour(artist.get_color()))
                for patch in filter(None, _patches(artist)):
                    self.paint(patch)
            elif isinstance(artist, Patch | Collection) and _is_plain(artist):
                self.area(artist)

    def points(self) -> None:
        """Points that only their colour told apart get shapes of their own."""
        marked = [x for x in self.lines if x.get_marker() not in ("None", "")]
        taken = {x.get_marker() for x in marked}
        spare = chain((x for x in SHAPES if x not in taken), cycle(SHAPES))
        shapes: dict[Any, dict[int | None, Any]] = {}
        for line in sorted(marked, key=lambda x: not _is_grey(x.get_markerfacecolor())):
            own = shapes.setdefault(line.get_marker(), {})
            if (place := self.place(line.get_markerfacecolor())) not in own:
                own[place] = next(spare) if own else line.get_marker()
            line.set_marker(own[place])

    def line(self, line: Line2D) -> None:
        place = self.place(line.get_color()) if _is_stroked(line) else None
        face, edge = line.get_markerfacecolor(), line.get_markeredgecolor()
        line.set(color=self.colour(line.get_color()), mfc=self.colour(face), mec=self.colour(edge))
        if place is None:
            return
        rounds, index = divmod(place, len(self.looks))
        dashes = None if self.dashed else self.looks[index].get("linestyle")
        if dashes and line.get_linestyle() == "-":
            line.set_linestyle(dashes)
        marker = ALONG[(place if self.grey and not dashes else rounds) % len(ALONG)]
        if marker and line.get_marker() in ("None", ""):
            line.set(marker=marker, ms=scaled(4.5), mew=scaled(1))
            if line.axes and np.isfinite(line.get_xydata()).all(1).sum() > 1:  # not in a legend
                line.set_markevery((0.02 * (place % 5), 0.11))

    def area(self, artist: Any) -> None:
        name = _face(artist)
        beside_scale = self.scale and not artist.get_hatch()
        if not (self.grey and name and name in self.named and (beside_scale or not _is_grey(name))):
            self.paint(artist)
            return
        if name not in self.fills:
            self.fills[name] = next(self.patterns)
        (ground, hatch), alpha = self.fills[name], np.ravel(artist.get_facecolor())[3]
        artist.set(alpha=None, color=HATCH_INK, lw=mpl.rcParams["hatch.linewidth"])
        artist.set(hatch=hatch, facecolor=to_rgba(ground, alpha))

    def paint(self, artist: Any) -> None:
        for part in ("facecolor", "edgecolor"):
            old = np.reshape(getattr(artist, f"get_{part}")(), (-1, 4))
            new = [self.colour(x) for x in old]
            if new and not np.array_equal(new, old):
                artist.set(**{part: new if isinstance(artist, Collection) else new[0]})


def _face(artist: Any) -> str:
    """The one colour that fills an area, or "" if it has none or several."""
    faces = np.unique(np.reshape(artist.get_facecolor(), (-1, 4)), axis=0)
    return to_hex(faces[0]) if len(faces) == 1 and faces[0, 3] else ""


def _patches(text: Text) -> Iterator[Patch | None]:
    yield text.get_bbox_patch()
    yield getattr(text, "arrow_patch", None)


def _is_plain(artist: Any) -> bool:
    """Whether its colours are its own, and not a scale's. One contour is made so."""
    if isinstance(artist, Collection) and (values := artist.get_array()) is not None:
        if values.size > 1:
            return False
        artist.update_scalarmappable()
        colours = {"facecolor": artist.get_facecolor(), "edgecolor": artist.get_edgecolor()}
        artist.set(array=None, **colours)
    return True
