"""A figure's files: its pictures, its data, and the key to that data."""

import csv
import math
import textwrap
from collections.abc import Mapping
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import __version__
from ..display.grids import MARGIN
from ..display.output import as_text, in_ascii
from ..display.pictures import pictures
from ..display.text import written
from ..models.parameters import Value
from .claims import plain
from .drawings import Drawn
from .readback import panels, series

SAMPLES = 7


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


def export(figure: Figure, stem: Path, image: bytes | None = None) -> None:
    """Write the pictures and the data of a figure that is laid out. Its PNG may be at hand."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    made = {"png": image} if image else {}
    kinds = (kind for kind in ("png", "svg", "pdf") if kind not in made)
    for kind, picture in (made | pictures(figure, kinds, f"halieutics {__version__}")).items():
        Path(f"{stem}.{kind}").write_bytes(picture)  # with_suffix would cut fig-3.1 short
    with Path(f"{stem}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["panel", "series", "name", "x", "y", "z"])
        for index, (panel, name, rows) in enumerate(series(figure), 1):
            for i, row in enumerate(rows.tolist()):  # only the first is named
                cells = ["" if math.isnan(x) else f"{x:.7g}" for x in row]
                writer.writerow([panel, index, "" if i else in_ascii(name), *[*cells, ""][:3]])


def write_key(drawn: Drawn, id_: str, label: str, values: Mapping[str, Value], stem: Path) -> None:
    """Write the text that explains a figure's CSV. Its first line is the figure's id."""
    figure, lines = drawn.figure, [id_, ""]
    for paragraph in filter(None, [f"{label}. {drawn.caption}", drawn.method]):
        lines += [textwrap.fill(as_text(paragraph), 80, break_on_hyphens=False), ""]
    if values:
        lines += [
            "Values",
            *(f"  {name} = {as_text(written(x, '.12g'))}" for name, x in values.items()),
            "",
        ]
    lines += ["In the CSV, a series is named in its first row, and an empty value marks a gap.", ""]
    found = list(enumerate(series(figure), 1))
    for panel, (title, x, y) in enumerate(panels(figure), 1):
        lines += [f"Panel {panel}{': ' * bool(title)}{title}", f"  x: {x}", f"  y: {y}"]
        for index, (its_panel, name, rows) in found:
            if its_panel == panel:
                grid = "a grid that shows " if MARGIN in name else "a grid, whose z is "
                lines.append(f"  series {index}: {grid * (rows.shape[1] > 2)}{as_text(name)}")
        lines.append("")
    Path(f"{stem}.txt").write_text("\n".join(lines), "utf-8")
