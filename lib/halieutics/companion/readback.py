"""The data behind a figure, read back from what was drawn."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.quiver import Quiver

from ..display.output import as_text
from ..display.style import every_axes
from ..models.parameters import Array

#: What Matplotlib calls an artist that was given no label.
UNNAMED = re.compile(r"_child\d+|_nolegend_|")


def series(figure: Figure) -> Iterator[tuple[int, str, Array]]:
    """Each line, grid and region as (panel, name, rows of x, y and perhaps z).

    Within a panel no two have one name: where labels agree, each also says where it begins.
    """
    found = [
        (panel, _label(artist, kind), rows)
        for read, kind in ((_lines_and_grids, "line"), (_regions_and_guides, "region"))
        for panel, ax in enumerate(every_axes(figure), 1)
        for artist, rows in read(ax)
        if np.isfinite(rows).any()
    ]
    uses, seen = Counter(item[:2] for item in found), Counter[tuple[int, str]]()
    for panel, label, rows in found:
        name = f"{label}, {_beginning(rows)}" if uses[panel, label] > 1 else label
        seen[panel, name] += 1
        yield panel, f"{name} ({seen[panel, name]})" if seen[panel, name] > 1 else name, rows


def _label(artist: Any, otherwise: str) -> str:
    label = str(artist.get_label())
    return otherwise if UNNAMED.fullmatch(label) else label.lstrip("_")


def _beginning(rows: Array) -> str:
    first = rows[np.isfinite(rows).sum(1).argmax(), :2]
    place = ", ".join(f"{name} = {x:.4g}" for name, x in zip("xy", first, strict=True) if x == x)
    return f"{'from' if len(rows) > 1 else 'at'} {place}"


def _lines_and_grids(ax: Axes) -> Iterator[tuple[Any, Array]]:
    for line in ax.lines:
        if line.get_transform() is ax.transData:
            yield line, np.asarray(line.get_xydata())
    for artist in ax.collections:
        grid: Any = getattr(artist, "grid", None)
        if grid is None and isinstance(artist, QuadMesh):
            corners = np.asarray(artist.get_coordinates())
            centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2
            grid = centres[..., 0], centres[..., 1], artist.get_array()
        if grid is not None:
            columns: list[Array] = [
                np.ma.filled(np.ma.asarray(x, float), np.nan).ravel() for x in grid
            ]
            yield artist, np.transpose(columns)


def _regions_and_guides(ax: Axes) -> Iterator[tuple[Any, Array]]:
    """A region is its outline. A labelled line or band across the panel has only an x or a y."""
    for patch in ax.patches:
        if isinstance(patch, Polygon) and patch.get_data_transform() is ax.transData:
            yield patch, np.asarray(patch.get_xy())
    gap = np.full((1, 2), np.nan)
    for artist in ax.collections:
        outlined = isinstance(artist, PolyCollection | LineCollection) and artist.get_paths()
        if outlined and not isinstance(artist, Quiver) and not hasattr(artist, "grid"):
            pieces = [rows for path in artist.get_paths() for rows in (gap, path.vertices)]
            yield artist, np.vstack(pieces[1:])
    guides: list[Any] = [*ax.lines, *ax.patches]
    for guide in (guide for guide in guides if _label(guide, "")):
        is_line = guide in ax.lines
        transform = guide.get_transform() if is_line else guide.get_data_transform()
        in_data = [transform is ax.get_xaxis_transform(), transform is ax.get_yaxis_transform()]
        if any(in_data):
            corners = guide.get_xydata() if is_line else guide.get_corners()
            places = np.unique(np.asarray(corners)[:, in_data.index(True)])
            yield guide, np.where(in_data, places[:, None], np.nan)


def panels(figure: Figure) -> Iterator[tuple[str, str, str]]:
    """Each panel's title, and what its x and y are."""
    axes = every_axes(figure)
    for ax in axes:
        outer = next((other for other in axes if ax in other.child_axes), ax)
        title = ax.get_title("left") or ax.get_title()
        if outer is not ax:
            title = f"the inset of panel {axes.index(outer) + 1}"
        yield (
            as_text(title).replace("\n", " "),
            _quantity(ax, outer, "x"),
            _quantity(ax, outer, "y"),
        )


def _quantity(ax: Any, outer: Any, name: str) -> str:
    """An axis's label, or else that of the panel around it or of one with the same scale."""
    if not ax.axison and ax.name != "3d":
        return "a place in the diagram"
    siblings = getattr(outer, f"get_shared_{name}_axes")().get_siblings(outer)
    labels = (getattr(other, f"get_{name}label")() for other in (ax, outer, *siblings))
    return as_text(next(filter(None, labels), "not labelled")).replace("\n", " ")
