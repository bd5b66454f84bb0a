"""Equilibria against one parameter, with a curve for each level of another."""

from collections.abc import Callable, Iterable
from functools import partial
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from ..analysis import is_stable, swings
from ..analysis.methods import note
from ..analysis.roots import steady_states
from ..models.base import Model, State
from ..models.parameters import Array, Mask
from .diagrams import band, branch
from .grids import fitted_grid
from .style import BLUE, GREEN, INK, ORANGE, PINK, RED, SKY, label, tex

LEVELS = INK, ORANGE, GREEN, BLUE, PINK, RED, SKY  # the colours of a sweep, while they last


def sweep(
    axes: Iterable[Axes],
    model: Model,
    x: str,
    values: Array,
    other: str,
    levels: Iterable[float],
    x_label: str,
    unstable: bool = False,
    swings_from: Callable[[Any], State] | None = None,
) -> None:
    """Draw positive equilibria against a parameter x, a variable a panel, for levels of another.

    Each curve is followed to its end. Unstable equilibria are drawn where none is stable, or
    everywhere with ``unstable``. To add the range of any lasting swings, give ``swings_from``: it
    takes the swept models, and returns a start for each, or NaN where none is wanted.
    """
    panels, levels = list(axes), list(levels)
    colours, names = _level_colours(len(levels)), [f"${tex(other)}$ = {y:g}" for y in levels]
    for level, colour, name in zip(levels, colours, names, strict=True):
        points = _with_ends(model.but(**{other: level}), x, values)
        states = _positive(swept := model.but(**{x: points, other: level}))
        stable = np.array([is_stable(swept, state) for state in states])
        for state, its in zip(states, stable, strict=True):
            shown = its | unstable | ~stable.any(0)
            for ax, y in zip(panels, state, strict=True):
                branch(ax, points, np.where(shown, y, np.nan), its, colour, name)
    if swings_from:
        swept = model.but(**{x: values, other: np.reshape(levels, (-1, 1))})
        found = swings(swept, swings_from(swept))
        for ax, lows, highs in zip(panels, found.low, found.high, strict=True):
            for low, high, colour, name in zip(lows, highs, colours, names, strict=True):
                band(ax, values, low, high, colour, name)
    for letter, ax, item in zip(ascii_lowercase, panels, model.state.items(), strict=False):
        ax.set(title=f"({letter})", ylabel=label(*item), xlim=(values[0], values[-1]), ylim=0)
    for ax in panels[-2:]:
        ax.set(xlabel=x_label)


def _positive(model: Model) -> Array:
    states = steady_states(model)
    return np.where((states > 0).all(1, keepdims=True), states, np.nan)


def _with_ends(model: Model, x: str, values: Array) -> Array:
    """The values of x, and those between them at which a positive equilibrium begins or ends."""

    def exists(index: int, points: Array, _: Array) -> Mask:
        return np.asarray(np.isfinite(_positive(model.but(**{x: points}))[index, 0]))

    note("bisection for the ends of the curves")
    indexes, row = range(len(_positive(model.but(**{x: values[0]})))), np.atleast_2d(values)
    return np.union1d(row, [fitted_grid(partial(exists, i), row, 0 * row)[0] for i in indexes])


def _level_colours(count: int) -> list[str]:
    if count <= len(LEVELS):
        return list(LEVELS[:count])
    return [to_hex(shade) for shade in colormaps["viridis"](np.linspace(0, 0.9, count))]
