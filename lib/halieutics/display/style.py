"""The look of every figure: one palette, one width, and the same marks for the same things."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
RED, SKY, YELLOW = "#D55E00", "#56B4E9", "#F0E442"
INK, GREY, PALE = "#222222", "#8A8A8A", "#E4E4E4"
PALETTE = [BLUE, ORANGE, GREEN, PINK, RED, SKY]

#: A quantity keeps its colour through the book.
COLOURS = {
    "stock": BLUE,
    "effort": ORANGE,
    "price": GREEN,
    "thiof": BLUE,
    "octopus": RED,
    "young": ORANGE,
    "juveniles": GREEN,
    "females": PINK,
    "males": BLUE,
}

WIDTH = 6.4  # inches: with 11-point type this still reads on a phone

STYLE: dict[Any, Any] = {
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "figure.titlesize": 10,  # the title is only ever a note on what the figure lacks
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # or every draw measures the axes to place the title
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "legend.columnspacing": 1.2,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "image.cmap": "viridis",
    "svg.hashsalt": "halieutics",  # or each build gives the SVG elements new ids
}


@dataclass(frozen=True)
class Settings:
    """Matplotlib's defaults with some changes, whatever any matplotlibrc says."""

    changes: Mapping[Any, Any]

    def use(self) -> None:
        """Make these the settings of the whole process."""
        plt.style.use(["default", dict(self.changes)])

    @contextmanager
    def __call__(self) -> Iterator[None]:
        """Hold them for a block."""
        with _for_now({}):
            self.use()
            yield

    def adopt(self, item: Any) -> Any:
        """Return a figure as it is. Programs written for 0.2.0 may call this."""
        return item


house_style = Settings(STYLE)


def _for_now(settings: dict[Any, Any]) -> Any:
    # Start the backend first, or the block's end would undo what a notebook's sets as it starts.
    plt.draw_if_interactive()  # type: ignore[no-untyped-call]
    return mpl.rc_context(settings)


def tint(colour: str, strength: float = 0.3) -> str:
    """A pale version of a colour, as "#rrggbb", for regions that lines are drawn over."""
    r, g, b = (1 - strength * (1 - value) for value in mpl.colors.to_rgb(colour))
    return mpl.colors.to_hex((r, g, b))


def panels(
    rows: int = 1, columns: int = 1, height: float = 4.0, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the book's width, and its axes: one, or a flat array of several.

    They are ordinary ones, and the global settings are left alone. What is drawn on them follows
    the settings of the moment; for the book's, draw inside ``with house_style():``.

    >>> from halieutics import display as draw
    >>> from halieutics.models import ZONES_FIGURES
    >>> with draw.house_style():
    ...     figure, ax = draw.panels(height=3)
    ...     draw.phase_plane(ax, ZONES_FIGURES[4], limits=(1.2, 0.6), starts=[(0.1, 0.1)])
    ...     draw.legend(figure)
    >>> ax.get_xlabel()
    'stock $x$'
    """
    with _for_now(STYLE):
        figure, axes = plt.subplots(rows, columns, figsize=(WIDTH, height), **options)
    return figure, axes if rows * columns == 1 else axes.ravel()


def png(figure: Figure, dpi: int) -> bytes:
    """A figure as a PNG of 256 colours, which is a third of the size of a full one."""
    canvas, before, packed = figure.canvas, figure.dpi, io.BytesIO()
    try:
        # Not savefig, which would draw it all once more just to lay it out.
        figure.set_dpi(dpi)
        pixels = FigureCanvasAgg(figure)
        pixels.draw()  # type: ignore[no-untyped-call]
        image = Image.fromarray(np.asarray(pixels.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
    finally:
        figure.set_dpi(before)
        figure.set_canvas(canvas)
    image = image.quantize(method=Image.Quantize.MAXCOVERAGE)
    image.save(packed, "png", dpi=(dpi, dpi))
    return packed.getvalue()


def every_axes(figure: Figure) -> list[Axes]:
    """A figure's panels, and then their insets."""
    main = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    return main + [child for ax in main for child in ax.child_axes if isinstance(child, Axes)]


def legend(figure: Figure, columns: int = 3) -> None:
    """Add one legend for all panels, below them, in as many of the columns as fit."""
    entries: dict[str, Any] = {}
    for ax in every_axes(figure):
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    names = sorted(entries, key="unstable".__eq__)  # it qualifies the others, so it goes last
    handles = [entries[name] for name in names]
    for count in range(columns, 0, -1):
        key = figure.legend(handles, names, loc="outside lower center", ncols=count)
        if count == 1 or key.get_window_extent().width <= figure.bbox.width:
            break
        key.remove()


def tex(name: str) -> str:
    """The LaTeX for a name in the code: ``n1F``, ``k_prime`` or ``epsilon``."""
    if len(name) == 1:  # most are, and SymPy takes longer to import than a figure to draw
        return name
    stem = name.rstrip("0123456789FR") or name
    if name.endswith("_prime"):
        return tex(name.removesuffix("_prime")) + "'"
    if name.endswith("_bar"):
        return rf"\bar{{{tex(name.removesuffix('_bar'))}}}"
    if stem != name and name[len(stem)].isdigit():
        return f"{tex(stem)}_{{{name[len(stem) :]}}}"
    import sympy

    return r"\varepsilon" if name == "epsilon" else str(sympy.latex(sympy.Symbol(name)))


def label(name: str, meaning: str) -> str:
    """An axis label that names the quantity and its symbol."""
    return f"{meaning} ${tex(name)}$"


def dot(ax: Axes, x: float, y: float, stable: bool, **options: Any) -> None:
    """Draw an equilibrium: filled if stable, hollow if not."""
    defaults: dict[str, Any] = {
        "label": "stable" if stable else "unstable",
        "marker": "o",
        "ms": 8,
        "mec": INK,
    }
    fill = INK if stable else "white"
    ax.plot(x, y, ls="", mfc=fill, mew=1.4, zorder=6, clip_on=False, **(defaults | options))
