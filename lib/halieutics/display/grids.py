"""Maps and surfaces over a grid of two parameters, with edges that are curves."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..models.parameters import Array, ArrayLike, Mask
from .style import INK, PALE, letters

#: How the data of a shaded region are named: they are a margin, and no quantity.
MARGIN = ", where z is positive"
_ROUNDING = 1e-12  # values that differ by a smaller share of their size are one value
_LABELLED = 0.3  # of a panel's side; a shorter contour has no room for a label


def fitted_grid(inside: Callable[[Array, Array], Mask], x: Array, y: Array) -> tuple[Array, Array]:
    """Return a grid's x and y, with the points just outside a region moved onto its edge.

    ``inside(x, y)`` says which points are in the region. What is drawn over the new grid ends on a
    curve, and not on a staircase.

    >>> import numpy as np
    >>> from halieutics.display import fitted_grid
    >>> x, _ = fitted_grid(lambda x, y: x < 0.3, *np.meshgrid([0, 0.5, 1], [0, 1]))
    >>> x[0].round(6).tolist()
    [0.0, 0.3, 1.0]
    """
    grid = np.array(np.broadcast_arrays(x, y), float)
    within = np.asarray(inside(*grid))
    rows, columns = np.indices(within.shape)
    anchors = np.full_like(grid, np.nan)
    for down, across in ((1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)):
        i, j = (rows + down).clip(0, rows.max()), (columns + across).clip(0, columns.max())
        anchors = np.where(within[i, j] & ~within, grid[:, i, j], anchors)
    moved = np.isfinite(anchors[0])
    good, bad = anchors[:, moved], grid[:, moved]
    for _ in range(24 if moved.any() else 0):
        middle = (good + bad) / 2
        kept = inside(*middle)
        good, bad = np.where(kept, middle, good), np.where(kept, bad, middle)
    grid[:, moved] = good
    return grid[0], grid[1]


def _keep(artist: Any, name: str, x: Array, y: Array, z: ArrayLike) -> None:
    """Matplotlib keeps only polygons. The figure's CSV needs the grid."""
    artist.set_label(f"_{name}")
    artist.grid = *(np.meshgrid(x, y) if np.ndim(x) == 1 else (x, y)), z


def _finite(z: ArrayLike) -> tuple[Array, float, float]:
    """z with NaN for all that is not finite, and the least and most of the rest (or zeros)."""
    values: Array = np.ma.filled(np.ma.masked_invalid(np.ma.asarray(z, float)), np.nan)
    known = values[~np.isnan(values)]
    return (values, known.min(), known.max()) if known.size else (values, 0, 0)


def _fill(ax: Any, x: Array, y: Array, margin: Array, name: str, colour: str) -> Any:
    if ax.name == "3d":  # on the floor, and under the surface whatever the view
        ax.computed_zorder = False
        entry = ax.plot([], [], [], "s", ms=10, color=colour)
        place = {"offset": ax.get_zlim()[0]}
        ax.set_autoscalez_on(False)
    else:
        entry, place = ax.fill([], [], color=colour), {}
        ax.set(xlim=(np.min(x), np.max(x)), ylim=(np.min(y), np.max(y)))
    if (margin > 0).any():
        entry[0].set_label(name)
    look = {"colors": [colour], "zorder": 0.5, "antialiased": True}
    return ax.contourf(x, y, margin, [0, np.inf], **look, **place)


def shade(ax: Axes, x: Array, y: Array, margin: Array, name: str, colour: str) -> None:
    """Colour the part of a grid where a smooth margin is positive, and return nothing.

    The name goes into the legend if there is such a part. On 3D axes the floor is coloured, so
    set the limits of z first.

    >>> import numpy as np
    >>> from halieutics import display as draw
    >>> x, y = np.meshgrid(np.linspace(0, 1, 20), np.linspace(0, 1, 20))
    >>> figure, ax = draw.panels()
    >>> draw.shade(ax, x, y, y - x**2, "above", draw.SKY)
    >>> draw.shade(ax, x, y, y - 2, "out of sight", draw.RED)
    >>> ax.get_legend_handles_labels()[1]
    ['above']
    """
    _keep(_fill(ax, x, y, margin, name, colour), name + MARGIN, x, y, margin)


def regions(
    ax: Axes, x: Array, y: Array, kinds: ArrayLike, key: Mapping[Any, tuple[str, str]]
) -> None:
    """Colour a grid by the kind of each point, and return nothing.

    The key gives each kind a name and a colour; none may be left out. Those that occur go into the
    legend. The edges are smoothed, but every point of the grid keeps its own colour.

    >>> import numpy as np
    >>> from halieutics import display as draw
    >>> x, y = np.meshgrid(np.linspace(0, 1, 20), np.linspace(0, 1, 20))
    >>> figure, ax = draw.panels()
    >>> draw.regions(ax, x, y, x > y, {True: ("lasts", draw.SKY), False: ("dies", draw.PALE)})
    >>> ax.get_legend_handles_labels()[1]
    ['lasts', 'dies']
    """
    from scipy.ndimage import gaussian_filter

    members = np.array([np.broadcast_to(kinds == kind, np.shape(kinds)) for kind in key])
    if (lost := ~members.any(0)).any():
        raise ValueError(f"the key lacks {sorted(set(np.asarray(kinds)[lost].tolist()))}")
    weights = gaussian_filter(members.astype(float), (0, 2, 2), mode="nearest")
    rivals = np.where(members, 0, weights).max(0)
    weights = np.where(members, np.maximum(weights, rivals + 0.03), weights)
    for i, (name, colour) in enumerate(key.values()):
        if members[i].any():
            margin = weights[i] - np.delete(weights, i, 0).max(0, initial=0)
            area = _fill(ax, x, y, margin, name, colour)
            area.set(edgecolor=colour, linewidth=0.4)  # no seams
    names = "; ".join(f"{i} = {name}" for i, (name, _) in enumerate(key.values()))
    _keep(area, names, x, y, members.argmax(0))


def _middles(ax: Axes, curves: Sequence[Array]) -> Iterator[list[float]]:
    """Half way along each long curve. Matplotlib would put a label where its points are densest."""
    for curve in curves:
        along = np.r_[0, np.hypot(*np.diff(ax.transLimits.transform(curve).T)).cumsum()]
        if along[-1] > _LABELLED:
            yield [np.interp(along[-1] / 2, along, column) for column in curve.T]


def heatmap(
    ax: Axes, x: Array, y: Array, z: Array, name: str, missing: str = "collapse", **options: Any
) -> QuadMesh:
    """Colour a grid by z, with labelled contours and a colour bar, and return the coloured mesh.

    Where z is not finite the map is grey, under the name ``missing`` in the legend. ``bar=False``
    leaves the bar out, for panels that share one, and ``levels`` sets the contours. Other options
    go to Matplotlib's ``pcolormesh``.

    >>> import numpy as np
    >>> from halieutics import display as draw
    >>> x, y = np.meshgrid(np.linspace(0, 1, 20), np.linspace(0, 1, 20))
    >>> figure, ax = draw.panels()
    >>> mesh = draw.heatmap(ax, x, y, np.where(x > 0.5, x + y, np.nan), "stock")
    >>> float(mesh.get_array().max()), ax.get_legend_handles_labels()[1]
    (2.0, ['collapse'])
    """
    z, low, high = _finite(z)
    if high - low <= _ROUNDING * abs(high):  # or the whole scale would be spent on rounding
        z, low = np.where(np.isnan(z), z, high), high
    bar = options.pop("bar", True) and not np.isnan(z).all()
    levels = options.pop("levels", MaxNLocator(5).tick_values(low, high))
    options.setdefault("shading", "gouraud")
    mesh = ax.pcolormesh(x, y, z, rasterized=True, **options)
    _keep(mesh, name, x, y, z)
    ax.set(xlim=(np.min(x), np.max(x)), ylim=(np.min(y), np.max(y)))
    if levels := [level for level in levels if low < level < high]:
        light = mesh.to_rgba(np.array(levels))[:, :3] @ [0.3, 0.6, 0.1] > 0.55
        inks = np.where(light, INK, "white").tolist()
        lines = ax.contour(x, y, z, levels, colors=inks, linewidths=0.6, linestyles="-")
        places = list(_middles(ax, [piece for pieces in lines.allsegs for piece in pieces]))
        look: Any = {"fontsize": letters(8), "fmt": lambda v: f"{v:.4g}".replace("-", "−")}
        for text in ax.clabel(lines, manual=places, **look):
            text.set_in_layout(False)
    if bar:
        ax.figure.colorbar(mesh, label=name)
    if np.isnan(z).any():
        ax.set_facecolor(PALE)
        ax.fill([], [], color=PALE, label=missing)
    return mesh


def sensitivity_maps(
    axes: Sequence[Axes],
    change: Callable[..., Array],
    pairs: Sequence[tuple[str, str]],
    labels: Mapping[str, str],
    name: str,
    levels: Sequence[float] = (),
    missing: str = "collapse",
) -> None:
    """Map a result's change as each pair of parameters moves by up to 5 %, and return nothing.

    Each pair has a panel, and ``change`` takes a factor for each of the two by name. The panels
    share a scale that is white at zero. ``levels`` and ``missing`` are as for ``heatmap``.

    >>> from halieutics import display as draw
    >>> figure, axes = draw.panels(1, 2)
    >>> def gain(r=1, K=1, q=1):
    ...     return r * K / q - 1
    >>> labels = {"r": "$r$", "K": "$K$", "q": "$q$"}
    >>> draw.sensitivity_maps(axes, gain, [("r", "K"), ("r", "q")], labels, "gain")
    >>> axes[1].get_ylabel()
    'change in $q$ (%)'
    """

    def mapped(x: str, y: str) -> tuple[Array, Array, Array]:
        def z(across: Array, up: Array) -> Array:
            return np.broadcast_to(change(**{x: 1 + across / 100, y: 1 + up / 100}), up.shape)

        steps = np.linspace(-5, 5, 21)
        grid = fitted_grid(lambda *point: np.isfinite(z(*point)), *np.meshgrid(steps, steps))
        return *grid, z(*grid)

    grids = [mapped(*pair) for pair in pairs]
    maps, low, high = _finite([z for _, _, z in grids])
    limit, ticks = max(-low, high) or 1, [-5, 0, 5]
    scale: dict[str, Any] = {"vmin": -limit, "vmax": limit, "levels": levels, "bar": False}
    if mpl.rcParams["image.cmap"] == mpl.rcParamsDefault["image.cmap"]:  # no sheet has chosen one
        scale["cmap"] = "RdBu_r"
    else:  # which may not tell a rise from a drop
        scale["levels"] = sorted({0, *levels})
    for i, (ax, (x, y), grid) in enumerate(zip(axes, pairs, grids, strict=True)):
        z = np.where(abs(grid[2]) < _ROUNDING * limit, 0, grid[2])  # rounding has no contour
        mesh = heatmap(ax, *grid[:2], z, name, missing, **scale)
        ax.set(
            title=f"({chr(ord('a') + i)})", xticks=ticks, yticks=ticks, xlim=(-5, 5), ylim=(-5, 5)
        )
        ax.set(xlabel=f"change in {labels[x]} (%)", ylabel=f"change in {labels[y]} (%)")
    if not np.isnan(maps).all():
        few = MaxNLocator(6, steps=[1, 2, 5, 10])  # small changes have long labels
        ax.figure.colorbar(mesh, ax=axes, location="bottom", shrink=0.7, ticks=few, label=name)


def surface(
    ax: Any, x: Array, y: Array, z: Array, name: str, missing: str = "collapse", **options: Any
) -> None:
    """Draw z over a grid on 3D axes, and return nothing.

    Where z is not finite the floor is grey, under the name ``missing`` in the legend. Options go to
    Matplotlib's ``plot_trisurf``.

    >>> import numpy as np
    >>> from halieutics import display as draw
    >>> x, y = np.meshgrid(np.linspace(0, 1, 20), np.linspace(0, 1, 20))
    >>> figure, ax = draw.panels(subplot_kw={"projection": "3d"})
    >>> draw.surface(ax, x, y, np.where(x > 0.5, x + y, np.nan), "stock")
    >>> ax.get_legend_handles_labels()[1]
    ['collapse']
    """
    z, low, high = _finite(z)
    gaps = np.isnan(z)
    if gaps.any():
        floor = min(0, low)
        ax.set_zlim(floor, high if high > floor else floor + 1)
        _fill(ax, x, y, gaps - 1e-6, missing, "#BBBBBB")
    # Whole triangles only: plot_surface pads the cells at a gap with uninitialised memory.
    corner = np.arange(z.size).reshape(z.shape)[:-1, :-1].reshape(-1, 1)
    width = z.shape[1]
    triangles = np.vstack([corner + np.r_[0, 1, width], corner + np.r_[1, width + 1, width]])
    mesh = Triangulation(x.ravel(), y.ravel(), triangles, gaps.ravel()[triangles].any(1))
    heights = np.where(gaps, low, z).ravel()
    look = {
        "cmap": mpl.rcParams["image.cmap"],
        "lw": 0,
        "antialiased": False,
        "zorder": 2,
        "rasterized": True,
    }
    _keep(ax.plot_trisurf(mesh, heights, **look | options), name, x, y, z)
    # The layout engine cannot see the labels of 3D axes, so they must fit inside the panel.
    ax.set_box_aspect(None, zoom=0.82)
    ax.tick_params(pad=-1, labelsize=letters(9))
    ax.locator_params(nbins=3)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_size(letters(9))
        axis.labelpad = 0
