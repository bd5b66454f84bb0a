"""Figures, tables and explorers for any model. Of the studies it knows only colours and symbols."""

from .diagrams import band, branch, branch_diagram, inset, mark, schematic
from .explorers.explorer import Explorer
from .explorers.views import CollapseMap, Plane, Preset, Sweep
from .grids import fitted_grid, heatmap, regions, sensitivity_maps, shade, surface
from .layout import legend, panels
from .planes import colours, dots, level_curve, path, phase_plane, time_course
from .rewording import reword
from .style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    PALETTE,
    PINK,
    RED,
    SKY,
    YELLOW,
    dot,
    house_style,
    label,
    tint,
)
from .sweeps import sweep
from .text import equilibrium_table, number, say, show, show_rates, table

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PALE",
    "PALETTE",
    "PINK",
    "RED",
    "SKY",
    "YELLOW",
    "CollapseMap",
    "Explorer",
    "Plane",
    "Preset",
    "Sweep",
    "band",
    "branch",
    "branch_diagram",
    "colours",
    "dot",
    "dots",
    "equilibrium_table",
    "fitted_grid",
    "heatmap",
    "house_style",
    "inset",
    "label",
    "legend",
    "level_curve",
    "mark",
    "number",
    "panels",
    "path",
    "phase_plane",
    "regions",
    "reword",
    "say",
    "schematic",
    "sensitivity_maps",
    "shade",
    "show",
    "show_rates",
    "surface",
    "sweep",
    "table",
    "time_course",
    "tint",
]
