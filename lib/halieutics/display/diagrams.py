"""Branch diagrams, and box-and-arrow schematics."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import OffsetFrom

from ..analysis import Branch, Cycles
from ..analysis import cycles as find_cycles
from ..models.base import State
from ..models.parameters import ArrayLike
from .planes import colours
from .style import (
    GREEN,
    GREY,
    INK,
    PALETTE,
    PINK,
    RED,
    label,
    letters,
    plot,
    scaled,
    tint,
)

#: The marker and colour of each kind of bifurcation.
BIFURCATIONS = {
    "fold": ("*", INK),
    "crossing": ("X", GREEN),
    "Hopf": ("^", RED),
    "flip": ("v", PINK),
    "torus": ("P", RED),
}
SWINGS = "range of lasting swings"
Place = str | tuple[float, float]


def branch(
    ax: Axes, x: ArrayLike, y: ArrayLike, stable: ArrayLike, color: str = INK, name: str = ""
) -> None:
    """Draw equilibria y against a parameter x: solid where stable and dashed where not.

    A named branch has one entry in the legend, and all share one for "unstable".
    """
    stable = np.broadcast_to(stable, np.shape(x))
    exists = np.isfinite(y)
    unstable = np.convolve(exists & ~stable, [1, 1, 1], "same") > 0  # a point more closes the gap
    if (stable & exists).any():
        plot(ax, x, np.where(stable, y, np.nan), color=color, label=name or "stable")
    if (unstable & exists).any():
        entry = f"_{name} unstable" if name else "unstable"
        plot(ax, x, np.where(unstable, y, np.nan), ls="--", color=color, label=entry)
        if name:
            plot(ax, [], [], color=color, label=name)
            plot(ax, [], [], ls="--", color=GREY, label="unstable")


def mark(
    ax: Axes, x: ArrayLike, y: ArrayLike, name: str, marker: str = "*", color: str = INK
) -> None:
    """Mark a special point, such as a fold, under a name in the legend."""
    size, edge = scaled(13 if marker == "*" else 8), scaled(0.7)
    ax.plot(x, y, marker, ms=size, color=color, mec="white", mew=edge, zorder=7, label=name)


def band(
    ax: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, color: str = INK, name: str = ""
) -> None:
    """Draw the range of lasting swings against a parameter x. It has a gap wherever there is NaN.

    Named bands share one entry in the legend, as the unstable parts of named branches do.
    """
    if not np.isfinite(low).any():
        return
    own = f"_{name} " if name else "_"
    entry = own + SWINGS if name else SWINGS
    ax.fill_between(x, low, high, color=color, alpha=0.2, lw=0, label=entry)
    for y, end in ((low, "lowest"), (high, "highest")):
        plot(ax, x, y, color=color, lw=scaled(0.8), label=f"{own}{end} of the swings")
    if name:
        ax.fill([], [], color=GREY, alpha=0.3, lw=0, label=SWINGS)


def branch_diagram(
    ax: Axes,
    curve: Branch,
    parameter: str,
    variable: int = 0,
    color: str = "",
    name: str = "",
    cycles: Iterable[Cycles] | None = None,
) -> None:
    """Draw one variable of a Branch against its parameter, and mark its bifurcations.

    Where it is unstable and the population lasts, the range of its swings is drawn, with a mark
    where they are lost. They take a second or so to find. To use them twice, give what
    ``analysis.cycles`` returned; to leave them out, give ``cycles=()``.
    """
    model = curve.model
    along, color = model.value(parameter), color or colours(model)[variable]
    stable, crossings = curve.stable.copy(), [x for x in curve.bifurcations if x.kind == "crossing"]
    for end, before in ((0, 1), (-1, -2)) if len(stable) > 1 else ():
        # A branch that ends on another is borderline there, and not unstable.
        if any(np.isclose(x.model.value(parameter), along[end], atol=0) for x in crossings):
            stable[end] = stable[before]
    branch(ax, along, curve.state[variable], stable, color, name)
    for found in find_cycles(curve, parameter) if cycles is None else cycles:
        band(ax, found.values, found.low[variable], found.high[variable], color, name)
        for value in found.lost:
            ends = [np.interp(value, found.values, y[variable]) for y in (found.low, found.high)]
            plot(ax, [value, value], ends, ls=":", color=RED, label="swings are lost")
    for kind, at, state in (point[:3] for point in curve.bifurcations):
        mark(ax, at.value(parameter), state[variable], kind, *BIFURCATIONS[kind])
    ax.set(
        xlabel=label(parameter.rpartition(".")[2], model.meaning(parameter)),
        ylabel=label(*list(model.state.items())[variable]),
    )


def inset(ax: Axes, place: State, xlim: State, ylim: State) -> Axes:
    """Axes that magnify a part of ax. The place is (left, bottom, width, height), from 0 to 1."""
    left, bottom, width, height = place
    zoom = ax.inset_axes((left, bottom, width, height), xlim=xlim, ylim=ylim)
    zoom.set_prop_cycle(color=PALETTE)  # as a panel has
    zoom.spines[:].set_visible(True)
    zoom.tick_params(labelsize=letters(8), pad=2)
    zoom.locator_params(nbins=2)
    zoom.ticklabel_format(useOffset=False)
    ax.indicate_inset_zoom(zoom, edgecolor=INK)
    return zoom


def schematic(
    ax: Axes,
    boxes: Mapping[str, tuple[float, float, str, str]],
    arrows: Iterable[tuple[Place, Place, str, float]],
) -> None:
    """Draw boxes {name: (x, y, text, colour)} and arrows (from, to, text, bend).

    An arrow's end is the name of a box, or a point. A positive bend curves it to its right. An
    arrow from a box to itself is a loop, above the box or below it as the bend is positive or not.
    """
    ax.axis("off")
    ax.set_aspect("equal")
    drawn = {}
    for name, (x, y, text, colour) in boxes.items():
        frame = {"boxstyle": "round,pad=0.5", "fc": tint(colour, 0.25), "ec": colour}
        drawn[name] = ax.text(
            x, y, text, ha="center", va="center", bbox=frame | {"lw": scaled(1.5)}
        )
    for tail, tip, text, bend in arrows:
        a, b = (
            np.array(boxes[end][:2] if isinstance(end, str) else end, float) for end in (tail, tip)
        )
        plot(ax, *np.transpose([a, b]), ls="", label=f"_arrow: {text}")  # for the figure's CSV
        style = {"arrowstyle": "-|>", "color": INK, "mutation_scale": scaled(14)}
        if isinstance(tail, str) and tail == tip:
            side = 1 if bend > 0 else -1
            # Placed in points from the edge of the box's text, so at any scale of the axes.
            edge: Any = {"xy": (0.5, side > 0), "xycoords": drawn[tail]}
            points: Any = OffsetFrom(drawn[tail], edge["xy"])
            loop = style | {"connectionstyle": f"arc3,rad={-1.7 * side}"}
            ends = (scaled(9), scaled(5) * side), (-scaled(9), scaled(5) * side)
            ax.annotate("", *ends, xycoords=points, textcoords=points, arrowprops=loop)
            place = {"xytext": (0, scaled(30) * side), "textcoords": "offset points"}
            ax.annotate(text, ha="center", va="center", size=letters(10), **edge | place)
            continue
        patches = [
            drawn[end].get_bbox_patch() if isinstance(end, str) else None for end in (tail, tip)
        ]
        arc = {"connectionstyle": f"arc3,rad={bend}", "patchA": patches[0], "patchB": patches[1]}
        ax.annotate("", tuple(b), tuple(a), arrowprops=style | arc)
        middle = (a + b) / 2 + bend / 2 * np.array([b[1] - a[1], a[0] - b[0]])
        backing = {"fc": "white", "ec": "none", "pad": scaled(1.5)}
        ax.text(
            middle[0], middle[1], text, ha="center", va="center", size=letters(10), bbox=backing
        )
