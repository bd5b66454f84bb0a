"""What the two chapters on groupers both draw: each reef of a grid, and what becomes of it.

A reef that is not steady need not be empty. If its quadratic has no positive root, there is no
equilibrium. If the larger root is unstable or lies past the cut-off, we follow a run from it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from numpy.typing import NDArray

from .. import display as draw
from ..analysis import spectral_radius, swings
from ..analysis.methods import note
from ..models import GROUPER_AGES, Grouper, ParameterError, VonBertalanffy
from ..models.parameters import Array, ArrayLike, Mask, require

__all__ = [
    "Fates",
    "class_curves",
    "drop_maps",
    "exploitation_map",
    "fates",
    "fishing_grid",
    "males_spared",
    "reef_map",
    "shade_gaps",
    "steady",
    "steady_peak",
]

STEADY, GONE = "steady", "no steady population"
SWINGS, CRASH = "lasting swings", "overshoots and crashes"
NO_RATE, IMPOSSIBLE = "$E$ not between 0 and 1", "impossible rates"
SHADES = {
    SWINGS: draw.tint(draw.GREEN),
    CRASH: draw.tint(draw.YELLOW, 0.6),
    NO_RATE: draw.tint(draw.PINK, 0.5),
    IMPOSSIBLE: draw.GREY,
}
SPARED = {"p3": "females spared, $p_3$", "p4": "males spared, $p_4$"}
HAIR = 1e-6  # what rounding can do to a double root, and so to its eigenvalue of 1
SWEEP, LINE, SIDE = 601, 201, 33  # points: evenly spaced, fitted to a line, and to a map's side


def steady(groupers: Grouper) -> Array:
    """The larger equilibrium, or NaN where it is missing or unstable. A fold counts as steady.

    >>> from halieutics.companion.reefs import steady
    >>> from halieutics.models import Grouper
    >>> steady(Grouper(f=[2, 4])).sum(0).round().tolist()
    [859.0, nan]
    """
    state = groupers.upper()
    return np.where(spectral_radius(groupers, state) < 1 + HAIR, state, np.nan)


def _unsteady(groupers: Grouper) -> Array:
    """The larger root where it is unstable or lies past the cut-off, and NaN elsewhere."""
    return np.where(np.isnan(steady(groupers)), groupers.but(cutoff=False).upper(), np.nan)


class Fates(NamedTuple):
    """What becomes of each reef, in words, and the ends of its swings, or NaN if it has none."""

    kind: NDArray[np.str_]
    low: Array
    high: Array


def fates(groupers: Grouper, of: Callable[..., ArrayLike] | None = None) -> Fates:
    """The ``Fates`` of reefs that start beside their larger root.

    ``of`` takes the four classes, and gives the rows whose swings are wanted.

    >>> from halieutics.companion.reefs import fates
    >>> from halieutics.models import Grouper
    >>> fates(Grouper(f=[0.2, 2, 4])).kind.tolist()
    ['no steady population', 'steady', 'lasting swings']
    """
    low, high, *_ = swings(groupers, root := _unsteady(groupers), of)
    cases = [~groupers.but(cutoff=False).viable(), np.isnan(root[0]), np.isfinite(low[0])]
    return Fates(np.select(cases, [GONE, STEADY, SWINGS], CRASH), low, high)


def _shares(least: float, fold: ArrayLike, count: int) -> Array:
    """Two shares short of each fold, and more from there to 1, closest where curves are steep."""
    note("bisection for the folds")
    start = np.maximum(np.nan_to_num(fold, nan=1), least)[..., None]
    rest = 1 - (1 - start) * (1 + np.cos(np.linspace(0, np.pi, count)[1:])) / 2
    shares: Array = np.concatenate([0 * start, start * (1 - HAIR), start, rest], -1)
    return shares.clip(least)


def _fitted(
    groupers: Grouper, p3: ArrayLike, p4: ArrayLike, measure: Callable[[Grouper], Array]
) -> tuple[Array, Array]:
    def outside_gaps(females: Array, males: Array) -> Mask:
        reefs = groupers.but(p3=females, p4=males)
        return np.asarray(np.isfinite(measure(reefs)) | ~reefs.but(cutoff=False).viable())

    return draw.fitted_grid(outside_gaps, np.atleast_2d(p3), np.atleast_2d(p4))


def _total(groupers: Grouper) -> Array:
    return np.asarray(steady(groupers).sum(0))


def steady_peak(groupers: Grouper) -> tuple[float, float]:
    """The share p4 that gives the most fish, and their number, or NaNs if they are not steady."""
    p4 = groupers.peak("p4")
    total = float(_total(groupers.but(p4=np.nan_to_num(p4))))
    return (p4, total) if np.isfinite(total) else (np.nan, np.nan)


def males_spared(groupers: Grouper) -> Array:
    """An array of shares p4 from 0 to 1, with one at each end of the steady population."""
    shares = _shares(0, groupers.fold("p4"), LINE)
    return np.union1d(shares, _fitted(groupers, groupers.p3, shares, _total)[1])


def fishing_grid(
    groupers: Grouper, least_p3: float, measure: Callable[[Grouper], Array] = _total
) -> tuple[Array, Array]:
    """A grid's shares p3 and p4, which follow the curve of folds, and any other edge of a measure.

    The measure is finite where a reef is to be drawn. By default that is where it is steady.
    """
    lowest, corner = groupers.but(p3=[1, least_p3]).fold("p4")  # type: ignore[misc]
    p4 = np.union1d(_shares(0, lowest, SIDE), np.fmin(corner, 1))
    p3 = _shares(least_p3, groupers.but(p4=p4).fold("p3"), SIDE)
    return _fitted(groupers, p3, p4[:, None], measure)


def class_curves(
    axes: Sequence[Axes],
    groupers: Grouper,
    against: str,
    levels: Sequence[float],
    least: float = 0,
    unstable: bool = False,
) -> None:
    """Draw each class against "p3" or "p4", for some levels of the other, and return nothing.

    The share runs from ``least`` to 1. ``unstable`` adds the threshold. Swings are drawn as bands.
    """
    require("share", against, SPARED)
    (other,) = SPARED.keys() - {against}
    draw.sweep(
        axes,
        groupers,
        x=against,
        values=np.linspace(least, 1, SWEEP),
        x_label=SPARED[against],
        other=other,
        levels=levels,
        unstable=unstable,
        swings_from=_unsteady,
    )


def shade_gaps(ax: Axes, p4: Array, kind: NDArray[np.str_]) -> None:
    """Shade each stretch of p4 with neither a steady population nor swings, and return nothing."""
    for name, colour in ((GONE, draw.PALE), (CRASH, SHADES[CRASH])):
        # A stretch runs from the share before its first to the one after its last.
        ends = np.flatnonzero(np.diff(kind == name, prepend=False, append=False)).reshape(-1, 2)
        for start, stop in p4.take(ends - np.array([1, 0]), mode="clip"):
            ax.axvspan(start, stop, color=colour, lw=0, zorder=0, label=name)


def _shade(ax: Axes, x: Array, y: Array, kind: NDArray[np.str_]) -> None:
    """Each shade reaches as far as the nearest steady reef, and meets another half way."""
    for name, colour in SHADES.items():
        if (kind == name).any():
            margin = np.select([kind == name, kind == STEADY], [1, -HAIR], -1)
            draw.shade(ax, x, y, margin, name, colour)


def reef_map(
    ax: Axes, p3: Array, p4: Array, z: Array, kind: NDArray[np.str_], name: str, **options: Any
) -> QuadMesh:
    """Colour a ``fishing_grid`` by z where it is steady, and elsewhere by the kind of its fate.

    It takes the options of ``heatmap``, and returns the coloured mesh.
    """
    _shade(ax, p3, p4, kind)
    ax.set(xlabel=SPARED["p3"], ylabel=SPARED["p4"])
    return draw.heatmap(ax, p3, p4, z, name, GONE, **options)


def _exploitation(growth: VonBertalanffy, groupers: Grouper) -> Array:
    counts = steady(groupers)[1:]
    return np.asarray(growth.natural_share(groupers.mortality, counts, GROUPER_AGES[1:]))


def _rated(growth: VonBertalanffy, groupers: Grouper) -> NDArray[np.str_]:
    kind = fates(groupers).kind
    return np.where((kind == STEADY) & np.isnan(_exploitation(growth, groupers)), NO_RATE, kind)


def exploitation_map(
    ax: Axes, groupers: Grouper, growth: VonBertalanffy, least_p3: float, contours: ArrayLike
) -> QuadMesh:
    """Map E under each mix of fishing, from classes 2 to 4, and return the coloured mesh."""
    p3, p4 = fishing_grid(groupers, least_p3, partial(_exploitation, growth))
    reefs = groupers.but(p3=p3, p4=p4)
    E, kind = _exploitation(growth, reefs), _rated(growth, reefs)
    return reef_map(ax, p3, p4, E, kind, "exploitation rate $E$", levels=np.unique(contours))


def drop_maps(
    axes: Sequence[Axes],
    groupers: Grouper,
    growth: VonBertalanffy,
    symbols: Mapping[str, str],
    levels: Sequence[float] = (),
) -> None:
    """Map the drop in E as each pair of k1, t32 and t43 moves by up to 5 %, and return nothing.

    ``symbols`` gives those three their names on the axes, and ``levels`` the contours.
    """
    if np.isnan(steady(groupers)).any():
        raise ParameterError("no population is steady at these values: try another f, C or T")
    if np.isnan(centre := _exploitation(growth, groupers)):
        raise ParameterError("these lengths give no E between 0 and 1: try another growth rate k")
    most = {"k1": 1, "t32": 1 - groupers.mortality, "t43": 1 - groupers.mortality}

    def moved(**factors: Array) -> tuple[Grouper, Mask]:
        rates = {name: groupers.value(name) * x for name, x in factors.items()}
        possible = np.all([x <= most[name] for name, x in rates.items()], axis=0)
        kept = {name: np.where(possible, x, groupers.value(name)) for name, x in rates.items()}
        return groupers.but(**kept), possible

    def drop(**factors: Array) -> Array:
        reefs, possible = moved(**factors)
        return np.where(possible, centre - _exploitation(growth, reefs), np.nan)

    pairs, kinds = [("t32", "k1"), ("t43", "k1"), ("t32", "t43")], []
    across, up = np.meshgrid(*2 * [np.linspace(-5, 5, SIDE)])
    for ax, (x, y) in zip(axes, pairs, strict=True):
        reefs, possible = moved(**{x: 1 + across / 100, y: 1 + up / 100})
        kinds.append(np.where(possible, _rated(growth, reefs), IMPOSSIBLE))
        _shade(ax, across, up, kinds[-1])
    missing = GONE if GONE in np.array(kinds) else f"_{GONE}"
    draw.sensitivity_maps(axes, drop, pairs, symbols, "drop in $E$", levels, missing)
    if (np.array(kinds) != STEADY).any():  # only a map with gaps needs a key
        draw.legend(axes[0].figure)  # type: ignore[arg-type]
