"""Eigenvalues, and what they say about an equilibrium."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..models.base import Map, Model, State
from ..models.parameters import ParameterError, Value
from .derivatives import jacobian

#: A growth rate counts as zero if a relative change this small in the state and the parameters
#: could cancel it. Linearisation then decides nothing, in whatever unit time is measured.
BORDERLINE = 1e-9


def eigenvalues(model: Model, state: State) -> Value:
    """The Jacobian's eigenvalues along the last axis, or NaN where the state is NaN."""
    matrix = jacobian(model, state)
    known = np.isfinite(matrix).all((-2, -1)) & np.isfinite(sum(state))
    found = np.full(matrix.shape[:-1], np.nan, complex)
    if matrix.ndim > 2 and len(state) == 2:  # many times quicker than LAPACK on a large grid
        (a, b), (c, d) = np.moveaxis(matrix[known], 0, -1)
        spread = np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
        found[known] = np.transpose([(a + d) / 2 - spread, (a + d) / 2 + spread])
    else:
        found[known] = np.sort(np.linalg.eigvals(matrix[known]))
    return found


def spectral_radius(model: Model, state: State) -> Value:
    """The largest modulus of an eigenvalue. A map's equilibrium is stable if it is below 1."""
    return abs(eigenvalues(model, state)).max(-1)


def _signs(model: Model, state: State, values: Value, doubt: float) -> Value:
    """For each eigenvalue: −1 if its part of a disturbance shrinks, 1 if it grows, or else 0."""
    if isinstance(model, Map):
        growth, margin = abs(values) - 1, doubt
    else:
        # Each number moves by a different share, lest two changes cancel. Whole ones are exact.
        shares = (1 - doubt * (1 + 3 * (0.618 * i % 1)) for i in range(1_000_000))
        numbers = {name: x * next(shares) ** (x % 1 != 0) for name, x in model.numbers().items()}
        with suppress(ParameterError):
            model = model.but(**numbers)
        growth, moved = values.real, eigenvalues(model, [x * next(shares) for x in state]).real
        margin = abs(moved - growth) + 1e-14 * abs(values).max(-1, keepdims=True)
    return np.where(abs(growth) > margin, np.sign(growth), 0)


def is_stable(model: Model, state: State) -> Value:
    """Whether every small disturbance of an equilibrium shrinks, by the eigenvalues."""
    return _signs(model, state, eigenvalues(model, state), BORDERLINE).max(-1) < 0


class Equilibrium(NamedTuple):
    """A state at rest. Its kind is a stable or unstable node or focus, a saddle, or borderline."""

    state: tuple[float, ...]
    eigenvalues: tuple[complex, ...]
    kind: str

    @property
    def stable(self) -> bool:
        """Whether the eigenvalues prove it stable."""
        return self.kind.startswith("stable")


def classify(model: Model, state: State, doubt: float = BORDERLINE) -> Equilibrium:
    """Name an equilibrium by its eigenvalues. Node and focus are told apart in the plane only.

    ``doubt`` is the relative error that the state may have.
    """
    values = eigenvalues(model, state)
    signs = _signs(model, state, values, doubt)
    if signs.max() == 0:
        kind = "borderline"
    elif signs.min() < 0 < signs.max():
        kind = "saddle"
    else:
        kind = "stable" if signs.max() < 0 else "unstable"
        if len(state) == 2:
            kind += " focus" if values.imag.any() else " node"
    return Equilibrium(tuple(map(float, state)), tuple(map(complex, values)), kind)
