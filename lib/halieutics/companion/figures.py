"""A figure's files, and the data behind it, read back from what was drawn."""

import csv
import math
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from ..display.style import every_axes, house_style
from ..models.parameters import Array
from .claims import plain

DPI = 150
SAMPLES = 7
#: A block that programs written for 0.2.0 may put around their drawing. It does nothing.
remembered = nullcontext


def series(figure: Figure) -> Iterator[tuple[int, str, Array]]:
    """Each line and grid as (panel, name, rows of x, y and perhaps z)."""
    for panel, ax in enumerate(every_axes(figure), 1):
        found: list[tuple[Any, Array]] = [
            (line, np.asarray(line.get_xydata()))
            for line in ax.lines
            if line.get_transform() == ax.transData  # not a guide line across the panel
        ]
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
                found.append((artist, np.transpose(columns)))
        for artist, rows in found:
            name = str(artist.get_label()).lstrip("_")
            if len(rows):
                yield panel, "line" if name.startswith("child") else name, rows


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
