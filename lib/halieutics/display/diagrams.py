"""Branch diagrams, maps over two parameters, and box-and-arrow schematics."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap
from matplotlib.tri import Triangulation

from ..analysis import is_stable
from ..models.base import Model
from ..models.parameters import Value
from .style import BLUE, GREEN, INK, ORANGE, PALE, label, tex, tint


def branch(ax: Axes, x: Value, y: Value, stable: Value, color: str = INK, name: str = "") -> None:
    """Draw equilibria y against a parameter x: solid where stable and dashed where not."""
    stable = np.broadcast_to(stable, np.shape(x))
    exists = np.isfinite(y)
    unstable = np.convolve(exists & ~stable, [1, 1, 1], "same") > 0  # a point more closes the gap
    for kind, keep, dash in (("stable", stable, "-"), ("unstable", unstable, "--")):
        if (keep & exists).any():
            ax.plot(x, np.where(keep, y, np.nan), dash, color=color, label=f"{name} {kind}".strip())


def sweep(
    axes: Iterable[Axes],
    model: Model,
    x: str,
    values: Value,
    other: str,
    levels: Iterable[float],
    x_label: str,
    unstable: bool = False,
) -> None:
    """Draw positive equilibria against a parameter x, a variable a panel, for levels of another."""
    panels = list(axes)
    for level, colour in zip(levels, (INK, ORANGE, GREEN, BLUE), strict=False):
        swept, name = model.but(**{x: values, other: level}), f"${tex(other)}$ = {level:g}"
        for state in swept.steady_states():
            stable = is_stable(swept, state)
            shown = (state > 0).all(0) & (stable | unstable)
            for ax, y in zip(panels, state, strict=True):
                branch(ax, values, np.where(shown, y, np.nan), stable, colour, name)
    for letter, ax, item in zip("abcdefgh", panels, model.state.items(), strict=False):
        ax.set(title=f"({letter})", ylabel=label(*item), xlim=(values[0], values[-1]), ylim=0)
    for ax in panels[-2:]:
        ax.set(xlabel=x_label)


def mark(ax: Axes, x: Value, y: Value, name: str, marker: str = "*", color: str = INK) -> None:
    """Mark a special point, such as a fold, under a name in the legend."""
    size = 13 if marker == "*" else 8
    ax.plot(x, y, marker, ms=size, color=color, mec="white", mew=0.7, zorder=7, label=name)


def regions(ax: Axes, x: Value, y: Value, kinds: Value, key: Mapping[Any, tuple[str, str]]) -> None:
    """Colour a grid by kind. The key gives each kind a name and a colour; none may be left out."""
    index = np.full(np.shape(kinds), -1)
    for i, (kind, (name, colour)) in enumerate(key.items()):
        index[kinds == kind] = i
        if (index == i).any():
            ax.fill([], [], color=colour, label=name)
    if (index < 0).any():
        raise ValueError(f"the key lacks {sorted(set(np.asarray(kinds)[index < 0].tolist()))}")
    shades = ListedColormap([colour for _, colour in key.values()])
    names = "; ".join(f"{i} = {name}" for i, (name, _) in enumerate(key.values()))
    limits: Any = {"vmin": -0.5, "vmax": len(key) - 0.5}
    ax.pcolormesh(x, y, index, cmap=shades, rasterized=True, label=f"_{names}", **limits)
    ax.set(xlim=(np.min(x), np.max(x)), ylim=(np.min(y), np.max(y)))


def heatmap(
    ax: Axes, x: Value, y: Value, z: Value, name: str, missing: str = "collapse", **options: Any
) -> QuadMesh:
    """Colour a grid by z, with contours and a colour bar. NaN is marked as missing."""
    mesh = ax.pcolormesh(x, y, z, rasterized=True, label=f"_{name}", **options)
    levels = np.linspace(np.nanmin(z), np.nanmax(z), 8)[1:-1]
    ax.contour(x, y, z, levels, colors="white", linewidths=0.5, linestyles="-")
    ax.figure.colorbar(mesh, label=name)
    if np.isnan(z).any():
        ax.set_facecolor(PALE)
        ax.fill([], [], color=PALE, label=missing)
    ax.set(xlim=(np.min(x), np.max(x)), ylim=(np.min(y), np.max(y)))
    return mesh


def surface(ax: Any, x: Value, y: Value, z: Value, name: str, missing: str = "collapse") -> None:
    """Draw z over a grid on 3D axes. Where z is NaN the floor is marked as missing."""
    gaps = np.isnan(z)
    ax.computed_zorder = False  # the floor first, whatever the view
    if gaps.any():
        floor = min(0, np.nanmin(z))
        ax.contourf(x, y, gaps, [0.5, 1.5], colors=["#BBBBBB"], offset=floor, zorder=1)
        ax.plot([], [], [], "s", ms=10, color="#BBBBBB", label=missing)
        ax.set_zlim(floor, np.nanmax(z))
    # Whole triangles only: plot_surface pads the cells at a gap with uninitialised memory.
    mesh = Triangulation(x.ravel(), y.ravel())
    mesh.set_mask(gaps.ravel()[mesh.triangles].any(1))
    heights = np.where(gaps, np.nanmin(z), z).ravel()
    sheet = ax.plot_trisurf(mesh, heights, cmap="cividis", lw=0, antialiased=False, zorder=2)
    sheet.set(rasterized=True, label=f"_{name}")
    sheet.grid = x, y, z  # Matplotlib keeps only projected polygons; this is for the figure's CSV
    # The layout engine cannot see the labels of 3D axes, so they must fit inside the panel.
    ax.set_box_aspect(None, zoom=0.82)
    ax.tick_params(pad=-1, labelsize=9)
    ax.locator_params(nbins=3)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_size(9)
        axis.labelpad = 0


def schematic(
    ax: Axes,
    boxes: Mapping[str, tuple[float, float, str, str]],
    arrows: Iterable[tuple[Value, Value, str, float]],
) -> None:
    """Draw boxes {name: (x, y, text, colour)} and arrows (from, to, text, bend).

    An arrow's end is the name of a box, or a point. A positive bend curves it to its right.
    """
    ax.axis("off")
    ax.set_aspect("equal")
    drawn = {}
    for name, (x, y, text, colour) in boxes.items():
        frame = {"boxstyle": "round,pad=0.5", "fc": tint(colour, 0.25), "ec": colour, "lw": 1.5}
        drawn[name] = ax.text(x, y, text, ha="center", va="center", bbox=frame).get_bbox_patch()
    for tail, tip, text, bend in arrows:
        a, b = (np.array(boxes[end][:2] if end in boxes else end, float) for end in (tail, tip))
        style = {"arrowstyle": "-|>", "color": INK, "connectionstyle": f"arc3,rad={bend}"}
        ends = {"patchA": drawn.get(tail), "patchB": drawn.get(tip), "mutation_scale": 14}
        ax.annotate("", tuple(b), tuple(a), arrowprops=style | ends)
        middle = (a + b) / 2 + bend / 2 * np.array([b[1] - a[1], a[0] - b[0]])
        backing = {"fc": "white", "ec": "none", "pad": 1.5}
        ax.text(middle[0], middle[1], text, ha="center", va="center", size=10, bbox=backing)
        ax.plot(*np.transpose([a, b]), ls="", label=f"_arrow: {text}")  # for the figure's CSV
