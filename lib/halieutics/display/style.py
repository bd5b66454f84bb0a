"""The look of every figure: one palette, one width, and the same marks for the same things."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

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

WIDTH, LETTERS = 6.4, 11  # inches and points: this still reads on a phone
LEGIBLE = 8  # points

STYLE: dict[Any, Any] = {
    "figure.figsize": (WIDTH, 4.8),
    "figure.dpi": 110,
    "figure.constrained_layout.use": True,
    "figure.hooks": ["halieutics.display.layout:fit"],
    "font.size": LETTERS,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # or every draw measures the axes to place the title
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "pdf.fonttype": 42,  # many journals refuse Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "halieutics",  # or each build gives the SVG elements new ids
}
#: Our own style sheets, by name.
SHEETS = {"print": Path(__file__).with_name("print.mplstyle")}
#: Lettering that is a little smaller than the rest. A figure's title is only ever a note.
_SMALL = "figure.titlesize", "legend.fontsize", "xtick.labelsize", "ytick.labelsize"
_SAVED_DPI = 150

# For the sheet "print". It stops short of black, so that a line can be seen on it.
mpl.colormaps.register(LinearSegmentedColormap.from_list("halieutics_greys", ["0.96", "0.3"]))


class _HouseStyle:
    @contextmanager
    def __call__(self, *sheets: Any) -> Iterator[None]:
        """Hold the book's style for a block, with each of some style sheets laid over it."""
        with for_now({}):
            self.use(*sheets)
            yield

    def use(self, *sheets: Any) -> None:
        """Make the same the settings of the whole process, whatever any matplotlibrc says."""
        flat = [x for sheet in sheets for x in (sheet if isinstance(sheet, list) else [sheet])]
        theirs = [SHEETS.get(x, x) if isinstance(x, str) else x for x in flat]
        plt.style.use(["default", STYLE, *theirs])
        _follow_the_sheets()


house_style = _HouseStyle()


def _follow_the_sheets() -> None:
    """Some of our settings depend on others, and follow a sheet that has set only those."""
    now = mpl.rcParams
    now.update(_unset(dict.fromkeys(_SMALL, letters(10))))
    if now["figure.dpi"] == STYLE["figure.dpi"]:
        now.update(_unset({"savefig.dpi": _SAVED_DPI}))
    if now["lines.linewidth"] == STYLE["lines.linewidth"]:
        now["lines.linewidth"] = scaled(STYLE["lines.linewidth"])
    now["axes.spines.top"] |= now["xtick.top"]  # ticks need an axis to stand on
    now["axes.spines.right"] |= now["ytick.right"]
    if now["pdf.fonttype"] == 3:  # Matplotlib 3.11 numbers a PDF's letters by the setting for PS
        now["ps.fonttype"] = 3


def _unset(settings: dict[Any, Any]) -> dict[Any, Any]:
    return {key: x for key, x in settings.items() if mpl.rcParams[key] == mpl.rcParamsDefault[key]}


def ours_where_unset() -> dict[Any, Any]:
    """Outside the house style, those of its settings that the reader has made no choice of."""
    if mpl.rcParams["figure.hooks"] == STYLE["figure.hooks"]:
        return {}
    ours = _unset(STYLE)
    return ours | _unset(dict.fromkeys(_SMALL, 10)) if "font.size" in ours else ours


def for_now(settings: dict[Any, Any]) -> Any:
    """A block with some settings changed."""
    # Start the backend first, or the block's end would undo what a notebook's sets as it starts.
    plt.draw_if_interactive()  # type: ignore[no-untyped-call]
    return mpl.rc_context(settings)


def scaled(points: float) -> float:
    """A length beside the book's lettering, in proportion to the lettering of the moment."""
    return points * float(mpl.rcParams["font.size"] / LETTERS)


def letters(points: float) -> float:
    """A size of small lettering, ``scaled`` as far as it stays legible."""
    return max(scaled(points), min(scaled(LETTERS), LEGIBLE))


def tint(colour: str, strength: float = 0.3) -> str:
    """A pale version of a colour, as "#rrggbb", for regions that lines are drawn over."""
    r, g, b = (1 - strength * (1 - value) for value in mpl.colors.to_rgb(colour))
    return mpl.colors.to_hex((r, g, b))


def every_axes(figure: Figure) -> list[Axes]:
    """A figure's panels, and then their insets."""
    main = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    return main + [child for ax in main for child in ax.child_axes if isinstance(child, Axes)]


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


def plot(ax: Axes, *data: Any, **options: Any) -> None:
    """Draw a line. It takes no dashes or markers from a sheet's cycle, for they have meanings."""
    solid: dict[str, Any] = {"linestyle": "-", "marker": "None"}
    ax.plot(*data, **solid | normalize_kwargs(options, Line2D))


def dot(ax: Axes, x: float, y: float, stable: bool, **options: Any) -> None:
    """Draw an equilibrium: filled if stable, hollow if not."""
    defaults: dict[str, Any] = {"label": "stable" if stable else "unstable", "marker": "o"}
    defaults |= {"ms": scaled(8), "mew": scaled(1.4), "mec": INK}
    fill = INK if stable else mpl.rcParams["axes.facecolor"]
    ax.plot(x, y, ls="", mfc=fill, zorder=6, clip_on=False, **(defaults | options))
