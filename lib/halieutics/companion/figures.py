"""A figure's files: its pictures, its data, and the key to that data."""

import csv
import math
import textwrap
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from ..display.output import as_text
from ..display.style import house_style
from ..display.text import number
from ..models.parameters import Value
from .claims import plain
from .readback import panels
from .readback import series as series

DPI = 150
SAMPLES = 7
#: A block that programs written for 0.2.0 may put around their drawing. It does nothing.
remembered = nullcontext


def label(original: str | None, name: str, ours: list[str]) -> str:
    """What a figure is called: by the source's number, or by its place among our own."""
    if not original:
        return f"Fig. {ascii_uppercase[ours.index(name)]}"
    return f"Fig. {original}" if original[0].isdigit() else original


def thinned(figure: Figure) -> list[dict[str, Any]]:
    """For the baseline: a few rows of each series, and column means, which every row moves."""
    summaries = []
    for panel, name, rows in series(figure):
        rows = rows[np.isfinite(rows).all(1)]
        if len(rows):
            picks = np.unique(np.linspace(0, len(rows) - 1, SAMPLES).astype(int))
            summary = {"rows": len(rows), "mean": plain(rows.mean(0)), "sample": plain(rows[picks])}
            summaries.append({"panel": panel, "series": name, **summary})
    return summaries


def export(figure: Figure, image: bytes, stem: Path) -> None:
    """Write every format. None carries a date, so two builds give the same bytes."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    # Not with_suffix, which would take the end of fig-3.1 for one.
    Path(f"{stem}.png").write_bytes(image)
    with house_style(), rc_context({"figure.constrained_layout.use": False}):  # the PNG laid it out
        figure.set_layout_engine(None)
        figure.savefig(f"{stem}.svg", dpi=DPI, metadata={"Date": None})
        figure.savefig(f"{stem}.pdf", dpi=DPI, metadata={"CreationDate": None})
    with Path(f"{stem}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["panel", "series", "name", "x", "y", "z"])
        for index, (panel, name, rows) in enumerate(series(figure), 1):
            for i, row in enumerate(rows.tolist()):  # only the first is named
                cells = ["" if math.isnan(x) else f"{x:.7g}" for x in row]
                writer.writerow([panel, index, "" if i else name, *[*cells, ""][:3]])


def write_key(
    figure: Figure, id_: str, caption: str, values: Mapping[str, Value], stem: Path
) -> None:
    """Write the text that explains a figure's CSV. Its first line is the figure's id."""
    lines = [id_, "", textwrap.fill(as_text(caption), 80), ""]
    if values:
        lines += ["Values", *(f"  {name} = {number(x, '.12g')}" for name, x in values.items()), ""]
    lines += ["In the CSV, a series is named in its first row, and an empty value marks a gap.", ""]
    found = list(enumerate(series(figure), 1))
    for panel, (title, x, y) in enumerate(panels(figure), 1):
        lines += [f"Panel {panel}{': ' * bool(title)}{title}", f"  x: {x}", f"  y: {y}"]
        for index, (its_panel, name, rows) in found:
            if its_panel == panel:
                lead = "a grid, whose z is " if rows.shape[1] > 2 else ""
                lines.append(f"  series {index}: {lead}{as_text(name)}")
        lines.append("")
    Path(f"{stem}.txt").write_text("\n".join(lines), "utf-8")
