"""The few steps beyond plain arithmetic that the models need, for numbers and symbols alike."""

import numpy as np

from .parameters import Array, Value, is_symbolic

# Rounding splits a double root by about the square root of the machine precision.
DOUBLE_ROOT = 1e-6


def switch(x: Value) -> Value:
    """1 where x ≥ 0 and 0 elsewhere."""
    if isinstance(x, float):  # a search takes many thousands of single steps
        return float(x >= 0)
    if is_symbolic(x):
        import sympy

        if isinstance(x, sympy.Basic):
            return sympy.Piecewise((1, x >= 0), (0, True))
        return np.where(x >= 0, 1, 0)  # an expression that is being traced
    return 1.0 * (np.real(x) >= 0)


def unlike(count: int) -> Array:
    """Shares of which no two are in a simple ratio, so that no term cancels by chance."""
    return np.asarray(1 / np.sqrt(np.arange(count) + np.pi))


def roots(*coefficients: Value) -> list[Value]:
    """The roots of a polynomial, highest power first, with NaN for each that is not real.

    Past degree 2 the leading coefficient must not vanish. Symbols give ``root(i, …)``, which an
    explorer evaluates in the browser.

    >>> [float(x) for x in roots(1, -3, 2)], [float(x) for x in roots(1, 0, 1)]
    ([1.0, 2.0], [nan, nan])
    """
    degree = len(coefficients) - 1
    if is_symbolic(*coefficients):
        import sympy

        return [sympy.Function("root")(i, *coefficients) for i in range(degree)]
    first, *rest = np.broadcast_arrays(*(np.asarray(c, float) for c in coefficients))
    with np.errstate(all="ignore"):
        if degree == 1:
            found = np.array([-rest[0] / first])
        elif degree == 2:
            found = _quadratic(first, *rest)
        else:
            found = _eigenvalues(-np.stack(rest, -1) / first[..., None])
    return list(np.where(np.isfinite(found), found, np.nan))


def _quadratic(a: Array, b: Array, c: Array) -> Array:
    discriminant = b * b - 4 * a * c
    discriminant = np.where(abs(discriminant) < (DOUBLE_ROOT * b / 2) ** 2, 0, discriminant)
    half = -(b + np.copysign(np.sqrt(discriminant), b)) / 2  # this form never cancels
    return np.sort([c / half, half / a], axis=0)


def _eigenvalues(top_row: Array) -> Array:
    degree = top_row.shape[-1]
    companion = np.zeros((*top_row.shape, degree)) + np.eye(degree, k=-1)
    companion[..., 0, :] = top_row
    found = np.moveaxis(np.sort(np.linalg.eigvals(companion)), -1, 0)
    for i in range(degree - 1):
        pair = found[i : i + 2]
        pair[:] = np.where(abs(pair[1] - pair[0]) < DOUBLE_ROOT * abs(pair[0]), pair.mean(0), pair)
    return np.where(found.imag == 0, found.real, np.nan)
