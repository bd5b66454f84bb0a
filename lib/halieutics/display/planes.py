"""Phase planes and time courses."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes

from ..analysis import Trajectory, advance, equilibria, simulate_while_possible
from ..analysis.evaluation import drift
from ..models.base import Map, Model, State
from ..models.parameters import Array, ArrayLike, ParameterError
from ..models.states import in_order
from .style import COLOURS, GREY, INK, PALETTE, WIDTH, dot, label, plot, scaled, tex

MARKERS = {"saddle": "D", "borderline": "s"}


def colours(model: Model) -> list[str]:
    """The colour of each state variable, as "#rrggbb"."""
    meanings = enumerate(model.state.values())
    return [COLOURS.get(meaning, PALETTE[i % len(PALETTE)]) for i, meaning in meanings]


def level_curve(x: ArrayLike, y: ArrayLike, z: ArrayLike, level: float = 0) -> Array:
    """The curve z = level as rows x and y, with NaN between its pieces."""
    pieces: Any = contour_generator(x, y, np.ma.masked_invalid(z)).lines(level)
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for piece in pieces for part in (piece, gap))]).T


def phase_plane(
    ax: Axes,
    model: Model,
    limits: State,
    starts: Iterable[State] = (),
    horizon: float = 100,
    *,
    lower: State = (0, 0),
    flow: bool = True,
    within: State | None = None,
) -> None:
    """Draw the flow, nullclines, trajectories and classified equilibria from lower to limits.

    Without closed forms, the equilibria are searched for up to ``within``, or else the limits.
    For a map, the arrows point along one step, and a trajectory has a dot for each step.
    """
    if len(model.state) != 2:
        raise ParameterError(f"a phase plane needs two variables, not {', '.join(model.state)}")
    (x0, y0), (x1, y1) = in_order(model, lower), in_order(model, limits)
    names = [label(*item) for item in model.state.items()]
    ax.set(xlim=(x0, x1), ylim=(y0, y1), xlabel=names[0], ylabel=names[1])

    def field(share: Array) -> tuple[Array, ...]:
        grid = np.array(np.meshgrid(x0 + share * (x1 - x0), y0 + share * (y1 - y0)))
        return *grid, *drift(model, grid, np.array(advance(model, grid)))

    if flow:
        x, y, u, v = field((np.arange(15) + 0.5) / 15)
        speed = 32 * np.hypot(u / (x1 - x0), v / (y1 - y0)) + 1e-300
        arrows: Any = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "mid"}
        # A share of the panel's width, which in a narrow figure would be too thin to print.
        arrows["width"] = scaled(0.003) * WIDTH * ax.figure.dpi / ax.figure.bbox.width
        ax.quiver(x, y, u / speed, v / speed, color=GREY, alpha=0.6, **arrows)
    # The grid starts just off the axes, which are nullclines too and would hide the others.
    x, y, *rates = field(np.linspace(1e-4, 1.0003, 150))
    for name, rate, colour in zip(model.state, rates, colours(model), strict=True):
        curve = level_curve(x, y, rate)
        hidden = "_" * bool(np.isnan(curve).all())  # a nullcline out of view is not in the legend
        plot(ax, *curve, color=colour, label=f"{hidden}${tex(name)}$ is steady")
    steps = {"marker": ".", "lw": 0.4} if isinstance(model, Map) else {}
    for start in starts:
        path(ax, simulate_while_possible(model, start, horizon, None).y, **steps)
    for point in equilibria(model, limits if within is None else within):
        across, up = point.state
        if x0 <= across <= x1 and y0 <= up <= y1:
            marker = MARKERS.get(point.kind, "o")
            kind = re.sub("stable.*", "stable point", point.kind)  # a node and a focus look alike
            size = scaled(8 if marker == "o" else 6.5)
            dot(ax, across, up, point.stable, label=kind, marker=marker, ms=size)


def path(ax: Axes, points: Array, **options: Any) -> None:
    """Draw a trajectory, with an arrow part of the way along. Set the axis limits first."""
    style: dict[str, Any] = {"color": INK, "lw": scaled(1.1), "label": "trajectory"} | options
    plot(ax, *points, **style)
    spans = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1, keepdims=True)
    length = np.hypot(*np.diff(points / spans)).cumsum()
    if length[-1] > 0.02:
        i = np.searchsorted(length, min(0.3, length[-1] / 2))
        head = {"arrowstyle": "-|>", "color": style["color"], "lw": 0, "shrinkA": 0, "shrinkB": 0}
        tail, tip = points[:, i : i + 2].T.tolist()
        ax.annotate("", tip, tail, arrowprops=head | {"mutation_scale": scaled(15)}).set_in_layout(
            False
        )


def time_course(ax: Axes, model: Model, trajectory: Trajectory, **options: Any) -> None:
    """Draw each variable against time, in its own colour."""
    for item, values, colour in zip(model.state.items(), trajectory.y, colours(model), strict=True):
        style: dict[str, Any] = {"color": colour, "label": label(*item)} | options
        plot(ax, trajectory.t, values, **style)
    ax.set(xlim=(0, trajectory.t[-1]), xlabel="time $t$", ylabel="number or density")


def dots(ax: Axes, model: Model, trajectory: Trajectory, name: str = "complete model") -> None:
    """Draw each variable against time as dots, to lay a second model over a ``time_course``."""
    time_course(ax, model, trajectory, ls="", marker="o", ms=scaled(3), color=INK, label=name)
