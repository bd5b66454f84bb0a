"""A figure as the bytes of a picture."""

import io
import logging
from collections.abc import Iterable

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..models.parameters import ParameterError

#: What each format calls its maker, and its date, which is left out so that two builds agree.
KINDS = {
    "png": ("Software", "Creation Time"),
    "svg": ("Creator", "Date"),
    "pdf": ("Creator", "CreationDate"),
}
PRINTABLE = 300  # dpi, for a map inside a PDF
MOST_PIXELS = 10**8

# It would remark on the dates inside Matplotlib's own fonts, each time that a PDF takes one in.
logging.getLogger("fontTools.ttLib.tables").setLevel(logging.ERROR)


def resolution(figure: Figure) -> float:
    """The dots per inch that the settings of the moment ask of a saved picture."""
    asked = mpl.rcParams["savefig.dpi"]
    dpi = float(figure.dpi if asked == "figure" else asked)
    if not 1 <= (pixels := figure.get_size_inches().prod() * dpi**2) <= MOST_PIXELS:
        raise ParameterError(
            f"at {dpi:g} dpi the picture has {pixels:,.0f} pixels, and the limit is {MOST_PIXELS:,}"
        )
    return dpi


def png(figure: Figure, dpi: float) -> bytes:
    """A figure for a page, as a PNG of 256 colours, which is a third of the size of a full one."""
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


def lay_out(figure: Figure) -> None:
    """Arrange a figure for its picture, without drawing it."""
    figure.set_dpi(resolution(figure))
    if engine := figure.get_layout_engine():
        engine.execute(figure)


def pictures(figure: Figure, kinds: Iterable[str], maker: str) -> dict[str, bytes]:
    """A figure that is laid out, in some formats. It keeps that layout from now on."""
    found, dpi = {}, resolution(figure)
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        for kind in kinds:
            file, notes = io.BytesIO(), dict(zip(KINDS[kind], (maker, None), strict=True))
            fine = max(dpi, PRINTABLE) if kind == "pdf" else dpi
            figure.savefig(file, format=kind, dpi=fine, metadata=notes)
            found[kind] = file.getvalue()
    return found
