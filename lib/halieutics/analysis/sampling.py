"""Points on a curve, as close together as its bends need.

Each interval of a grid is cut in three while the curve strays from its chord at the cuts. The
points then depend on the curve alone, and not on a solver's steps, which differ between machines.
"""

from collections.abc import Callable

import numpy as np

from ..models.parameters import Array, ArrayLike, Mask, ParameterError

STRAY = 2e-3  # of a variable's range; about the width of a thin line
NEAR_ZERO = 0.05  # of the range; below the range, a value is held to its own size plus this
FLAT = 1e-4  # of a variable's size; a smaller range would spend the points on rounding
HIDDEN = 3  # × the tolerance; a known point that strays so far shows a bend between the cuts
MOST_CUTS = 30  # in turn, after which the floats run out, as they do at a jump
MOST_POINTS = 2_000_000
THIRDS = np.array([1, 2]) / 3

Curve = Callable[[Array], ArrayLike]


def sampled(function: Curve, grid: ArrayLike) -> tuple[Array, Array]:
    """A rising grid with more points wherever a function bends, and the function's values there.

    Straight lines between them stay within about 0.2 % of the range of the values. The function
    takes an array, and gives one or several like it. The edges of its NaNs are found too, but a
    spike that no point of the grid hints at is not.

    >>> import numpy as np
    >>> from halieutics.analysis import sampled
    >>> x, y = sampled(lambda x: x * np.exp(-x), np.linspace(0, 100, 11))
    >>> round(float(y.max()), 2)
    0.37
    """
    return refined(function, np.array(grid, float))


def refined(
    function: Curve, s: Array, known: tuple[Array, Array] | None = None
) -> tuple[Array, Array]:
    """As ``sampled``. The lines must also pass by some known points, such as a solver's steps."""
    first = np.array(function(s), float)
    y, fresh = first.reshape(-1, len(s)), np.ones(len(s) - 1, bool)
    for _ in range(MOST_CUTS):
        missed = _missed(s, y, *known) if known else np.zeros(len(fresh), bool)
        if not (i := np.flatnonzero(fresh | missed)).size:
            break
        if len(s) > MOST_POINTS:
            raise ParameterError(f"a line that bends so often needs over {MOST_POINTS:,} points")
        cuts = s[i, None] + (s[i + 1] - s[i])[:, None] * THIRDS
        found = np.reshape(function(cuts.ravel()), (len(y), *cuts.shape))
        chords = y[:, i, None] + (y[:, i + 1] - y[:, i])[..., None] * THIRDS
        strays = abs(found - chords) > _tolerance(y, found.reshape(len(y), -1)).reshape(found.shape)
        gaps = np.isfinite(np.dstack([y[:, i], found, y[:, i + 1]]))
        cut = strays.any((0, 2)) | (gaps.any(2) & ~gaps.all(2)).any(0) | missed[i]
        cut &= (np.diff(np.c_[s[i], cuts, s[i + 1]]) > 0).all(1)
        places, fresh = np.repeat(i[cut] + 1, 2), np.zeros(len(fresh), bool)
        s = np.insert(s, places, cuts[cut].ravel())
        y = np.insert(y, places, found[:, cut].reshape(len(y), -1), axis=1)
        fresh[i[cut]] = True
        fresh = np.insert(fresh, places, True)
    return s, y.reshape(*first.shape[:-1], -1)


def _tolerance(y: Array, found: Array) -> Array:
    """How far a line may pass from each value that was found."""
    both = np.hstack([y, found])
    low = np.where(np.isfinite(both), both, np.inf).min(1, keepdims=True)
    high = np.where(np.isfinite(both), both, -np.inf).max(1, keepdims=True)
    size = np.maximum(high - low, FLAT * abs(high))
    return np.asarray(STRAY * np.minimum(size, abs(found) + NEAR_ZERO * size))


def _missed(s: Array, y: Array, places: Array, values: Array) -> Mask:
    """The intervals whose lines pass far from a known point."""
    lines = np.array([np.interp(places, s, row) for row in y])
    far = (abs(lines - values) > HIDDEN * _tolerance(y, values)).any(0)
    return np.isin(np.arange(1, len(s)), np.searchsorted(s, places[far]))
