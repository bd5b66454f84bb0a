"""Panels and a legend that fit whatever width and lettering the style sheets ask for."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend

from . import lettering
from .recolouring import recolour
from .style import STYLE, WIDTH, every_axes, for_now, ours_where_unset, scaled

NARROWEST = 11  # a panel with its labels, in multiples of the size of the lettering
LEGEND_ROOM = 0.25  # the share of its height that a figure has for its legend; past that it grows
_TRIES = 5


def panels(
    rows: int = 1, columns: int = 1, height: float = 4.0, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the style's width, and its axes: one, or a flat array of several.

    ``height`` is in inches at the book's width, and follows any other. Panels that would be too
    narrow go one below another. They are ordinary axes, and the global settings are left alone.
    For the book's settings, draw inside ``with house_style():``.

    >>> from halieutics import display as draw
    >>> from halieutics.models import ZONES_FIGURES
    >>> with draw.house_style():
    ...     figure, ax = draw.panels(height=3)
    ...     draw.phase_plane(ax, ZONES_FIGURES[4], limits=(1.2, 0.6), starts=[(0.1, 0.1)])
    ...     draw.legend(figure)
    >>> ax.get_xlabel()
    'stock $x$'
    """
    constrained = {"figure.constrained_layout.use": True, "figure.autolayout": False}
    with for_now(ours_where_unset() | constrained):
        width = mpl.rcParams["figure.figsize"][0]
        across = max(1, int(72 * width / mpl.rcParams["font.size"] / NARROWEST))
        size = width, height * max(width / WIDTH, scaled(1))
        figure, axes = plt.subplots(rows, columns, figsize=size, **options)
        fit(figure)
        for ax in figure.axes:
            # A sheet's cycle comes later, or its dashes would go to every line.
            ax.set_prop_cycle(STYLE["axes.prop_cycle"])
            # Or the ticks would be counted for whatever the settings are when it is drawn.
            ax.tick_params("x", labelsize=mpl.rcParams["xtick.labelsize"])
            ax.tick_params("y", labelsize=mpl.rcParams["ytick.labelsize"])
    if columns > across and width / scaled(1) < WIDTH:
        _stack(figure, rows, columns, rows if rows <= across else 1)
    return figure, axes if rows * columns == 1 else axes.ravel()


def _stack(figure: Figure, rows: int, columns: int, across: int) -> None:
    """Turn the columns into rows, or put all the panels in one column."""
    down = rows * columns // across
    grid = figure.add_gridspec(down, across)
    for i, ax in enumerate(figure.axes):
        ax.set_subplotspec(grid[i % columns, i // columns] if across > 1 else grid[i])
        ax.tick_params(labelleft=True, labelbottom=True)
    figure.set_figheight(figure.get_figheight() * (1 + 0.55 * (down / rows - 1)))


def legend(figure: Figure, columns: int = 3) -> None:
    """Add one legend for all panels, below them, in as many of the columns as fit."""
    recolour(figure)
    entries: dict[str, Any] = {}
    for ax in every_axes(figure):
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    names = sorted(entries, key="unstable".__eq__)  # it qualifies the others, so it goes last
    _place(figure, [entries[name] for name in names], names, columns)


def _place(
    figure: Figure, handles: Sequence[Any], names: Sequence[str], columns: int, added: float = 0
) -> None:
    for count in range(columns, 0, -1):
        key: Any = figure.legend(handles, names, loc="outside lower center", ncols=count)
        lettering.escape_for_tex(figure)
        if count == 1 or not _too_wide(key):
            break
        key.remove()
    while _too_wide(key):
        if not lettering.fold(max(key.texts, key=lambda text: text.get_window_extent().width)):
            break
    height = figure.get_figheight() - added
    added = max(0, key.get_window_extent().height / figure.dpi - LEGEND_ROOM * height)
    figure.set_figheight(height + added)
    key.placed = handles, columns, added  # Matplotlib cannot change the columns of a legend


def _too_wide(key: Legend) -> bool:
    return bool(key.get_window_extent().width > key.figure.bbox.width)


def fit(figure: Figure) -> None:
    """Have a figure with Matplotlib's constrained layout made to fit whenever it is drawn."""
    if type(engine := figure.get_layout_engine()) is ConstrainedLayoutEngine:
        figure.set_layout_engine(_Fitting(**engine.get()))


class _Fitting(ConstrainedLayoutEngine):
    """It keeps the settings that its figure was made under, since a notebook draws it later."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.settings: Any = {key: mpl.rcParams[key] for key in mpl.rcParams if key != "backend"}

    def execute(self, fig: Figure) -> None:
        with mpl.rc_context(self.settings):
            recolour(fig)
            lettering.escape_for_tex(fig)
            for axis in lettering.every_axis(fig):
                lettering.with_powers(axis)
            _share_labels(fig)
            for key in list(fig.legends):
                if hasattr(key, "placed") and _too_wide(key):
                    handles, columns, added = key.placed
                    key.remove()
                    _place(fig, handles, [x.get_text() for x in key.texts], columns, added)
            super().execute(fig)
            for _ in range(_TRIES):
                if not _mend(fig):
                    break
                super().execute(fig)


def _share_labels(figure: Figure) -> None:
    """A panel that was put below the one whose y it shares needs that label too."""
    for ax in figure.axes:
        place = ax.get_subplotspec()
        if place and place.is_first_col() and not ax.get_ylabel() and lettering.numbers(ax.yaxis):
            labels = (x.get_ylabel() for x in ax.get_shared_y_axes().get_siblings(ax))
            ax.set_ylabel(next(filter(None, labels), ""))


def _mend(figure: Figure) -> bool:
    """Thin the ticks that touch, and fold the headings that collide. Returns whether any did."""
    axes = lettering.every_axis(figure)
    changed = [lettering.thin(axis, minor) for axis in axes for minor in (False, True)]
    if not any(changed) and (long := list(lettering.long_headings(figure))):
        colliding = {text for found in lettering.misfits(figure) for text in found}
        changed = [lettering.fold(text) for text in long if text in colliding]
    return any(changed)
