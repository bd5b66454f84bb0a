"""Linear stability: the eigenvalues of the Jacobian, and what they say about an equilibrium.

It is stable if every eigenvalue has a negative real part or, for a map, a modulus below 1. See
Strogatz, Nonlinear Dynamics and Chaos. A flow's rates have units, so no fixed margin can tell a
small one from zero. We disturb the state and the parameters, and see how far each rate moves.
"""

from typing import NamedTuple

import numpy as np

from ..models.base import Map, Model, State, disturbed
from ..models.parameters import Array, ComplexArray, Mask
from ..models.states import in_order
from .derivatives import jacobian
from .evaluation import advance

#: A growth rate counts as zero if a relative change this small in the state and the parameters
#: could cancel it. Linearisation then decides nothing, in whatever unit time is measured.
BORDERLINE = 1e-9
EIGENVALUE_ROUNDING = 1e-14  # of the largest eigenvalue: some dozens of rounding errors


def eigenvalues(model: Model, state: State) -> ComplexArray:
    """The Jacobian's eigenvalues, as a complex array (…, eigenvalue), NaN where the state is."""
    return _spectrum(jacobian(model, state), in_order(model, state))


def _spectrum(matrix: Array, state: State) -> ComplexArray:
    known = np.isfinite(matrix).all((-2, -1)) & np.isfinite(sum(state))
    found = np.full(matrix.shape[:-1], np.nan, complex)
    if matrix.ndim > 2 and len(state) == 2:  # many times quicker than LAPACK on a large grid
        (a, b), (c, d) = np.moveaxis(matrix[known], 0, -1)
        spread = np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
        found[known] = np.transpose([(a + d) / 2 - spread, (a + d) / 2 + spread])
    else:
        found[known] = np.sort(np.linalg.eigvals(matrix[known]))
    return found


def spectral_radius(model: Model, state: State) -> Array:
    """The largest modulus of an eigenvalue: a number, or an array for arrays of states or models.

    A map's equilibrium is stable if it is below 1.
    """
    radius: Array = np.abs(eigenvalues(model, state)).max(-1)
    return radius


def _signs(model: Model, state: State, values: ComplexArray, doubt: float) -> Array:
    """For each eigenvalue: −1 if its part of a disturbance shrinks, 1 if it grows, or else 0."""
    if isinstance(model, Map):
        growth = abs(values) - 1
        return np.where(abs(growth) > doubt, np.sign(growth), 0)
    near, growth = disturbed(model, in_order(model, state), doubt), values.real
    clear = abs(growth) - EIGENVALUE_ROUNDING * abs(values).max(-1, keepdims=True)
    margin = abs(eigenvalues(*near).real - growth)
    if (clear <= margin).any():
        margin = np.fmin(margin, 2 * abs(_balanced(*near).real - growth))
    return np.where(clear > margin, np.sign(growth), 0)


def _balanced(model: Model, state: State) -> ComplexArray:
    """The eigenvalues of a flow's growth per head, which at an equilibrium are the Jacobian's.

    A disturbed state is not at rest, and that alone would swamp a focus that is damped very weakly.
    """
    with np.errstate(all="ignore"):
        pairs = zip(advance(model, state), state, strict=True)
        heads = np.stack([np.where(x > 0, np.divide(rate, x), 0) for rate, x in pairs], -1)
    return _spectrum(jacobian(model, state) - heads[..., None] * np.eye(len(state)), state)


def is_stable(model: Model, state: State) -> Mask:
    """Whether every small disturbance of an equilibrium shrinks, by the eigenvalues.

    It is one bool, or an array of them for arrays of states or models, and False for NaN.
    """
    stable: Mask = _signs(model, state, eigenvalues(model, state), BORDERLINE).max(-1) < 0
    return stable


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
    """The ``Equilibrium`` at one state, with its kind named by its eigenvalues.

    Node and focus are told apart in the plane only. A point is just “unstable” if one eigenvalue
    grows and the other's sign is in doubt. ``doubt`` is the relative error that the state may have.
    """
    state = in_order(model, state)
    values = eigenvalues(model, state)
    signs = _signs(model, state, values, doubt)
    if signs.max() == 0:
        kind = "borderline"
    elif signs.min() < 0 < signs.max():
        kind = "saddle"
    else:
        kind = "stable" if signs.max() < 0 else "unstable"
        if len(state) == 2 and signs.all():
            kind += " focus" if values.imag.any() else " node"
    return Equilibrium(tuple(map(float, state)), tuple(map(complex, values)), kind)
