"""Jacobians, eigenvalues, and what they say about each equilibrium."""

from typing import NamedTuple

import numpy as np

from ..models.base import Flow, Map, Model, State
from ..models.parameters import ParameterError, Value

#: A growth rate closer to zero than this is taken as zero: linearisation then decides nothing.
BORDERLINE = 1e-9
UNDECIDED = "the model sits on the border between two outcomes"


def advance(model: Model, state: State) -> State:
    """The model's own equations: ``step`` for a map and ``rhs`` for a flow."""
    assert isinstance(model, Flow | Map)
    return model.step(*state) if isinstance(model, Map) else model.rhs(*state)


def jacobian(model: Model, state: State) -> Value:
    """The Jacobian, shaped (…, row, column).

    It is taken with a tiny imaginary step, which has no cancellation and so is exact to rounding.
    """
    size, h = len(state), 1e-100
    shape = np.broadcast_shapes(model.shape, *map(np.shape, state))
    matrix = np.empty((*shape, size, size))
    with np.errstate(invalid="ignore"):  # NaN marks an equilibrium that does not exist
        for j in range(size):
            nudged = [x + 1j * h if i == j else x for i, x in enumerate(state)]
            for i, value in enumerate(advance(model, nudged)):
                matrix[..., i, j] = np.imag(value) / h
    return matrix


def eigenvalues(model: Model, state: State) -> Value:
    """The Jacobian's eigenvalues along the last axis, or NaN where the state is NaN."""
    matrix = jacobian(model, state)
    known = np.isfinite(matrix).all((-2, -1)) & np.isfinite(sum(state))
    found = np.full(matrix.shape[:-1], np.nan, complex)
    found[known] = np.sort(np.linalg.eigvals(matrix[known]))
    return found


def spectral_radius(model: Model, state: State) -> Value:
    """The largest modulus of an eigenvalue. A map's equilibrium is stable if it is below 1."""
    return abs(eigenvalues(model, state)).max(-1)


def _growth(model: Model, values: Value) -> Value:
    return abs(values) - 1 if isinstance(model, Map) else values.real


def is_stable(model: Model, state: State) -> Value:
    """Whether every small disturbance of an equilibrium shrinks, by the eigenvalues."""
    return _growth(model, eigenvalues(model, state)).max(-1) < -BORDERLINE


class Equilibrium(NamedTuple):
    """A state at rest. Its kind is a stable or unstable node or focus, a saddle, or borderline."""

    state: tuple[float, ...]
    eigenvalues: tuple[complex, ...]
    kind: str

    @property
    def stable(self) -> bool:
        """Whether the eigenvalues prove it stable."""
        return self.kind.startswith("stable")


def classify(model: Model, state: State) -> Equilibrium:
    """Name an equilibrium by its eigenvalues. Node and focus are told apart in the plane only."""
    values = eigenvalues(model, state)
    growth = _growth(model, values)
    if abs(growth.max()) <= BORDERLINE:
        kind = "borderline"
    elif growth.min() < -BORDERLINE < growth.max():
        kind = "saddle"
    else:
        kind = "stable" if growth.max() < 0 else "unstable"
        if len(state) == 2:
            kind += " focus" if values.imag.any() else " node"
    return Equilibrium(tuple(map(float, state)), tuple(map(complex, values)), kind)


def equilibria(model: Model) -> list[Equilibrium]:
    """Every isolated, non-negative equilibrium of one model.

    >>> from halieutics.models import ZONES_FIGURES
    >>> [(point.state, point.kind) for point in equilibria(ZONES_FIGURES[4])]
    [((0.0, 0.0), 'saddle'), ((1.0, 0.0), 'saddle'), ((0.5, 0.25), 'stable focus')]
    """
    if model.shape:
        raise ParameterError("equilibria takes one model; for arrays use model.steady_states()")
    return [classify(model, state) for state in model.steady_states() if np.isfinite(state).all()]


def regime(model: Model) -> Value:
    """Which variables are positive at each stable equilibrium, for one model or an array of them.

    "01 10" means two stable equilibria, one without the first variable and one without the second.
    "" means that none is stable. ``model.outcomes`` has words for each.
    """
    size = len(model.state)
    codes = [
        np.where(
            is_stable(model, state), np.tensordot(2 ** np.arange(size)[::-1], state > 0, 1), -1
        )
        for state in model.steady_states()
    ]
    rows = np.sort(codes, axis=0).reshape(len(codes), -1).T
    kinds, index = np.unique(rows, axis=0, return_inverse=True)
    names = [" ".join(f"{code:0{size}b}" for code in kind if code >= 0) for kind in kinds]
    return np.array(names)[index].reshape(model.shape)[()]


def outcome(model: Model) -> str:
    """The long-run behaviour of one model, in words.

    >>> from halieutics.models import COMPETITION_MODELS
    >>> outcome(COMPETITION_MODELS[1])
    'the octopus wins from every start'
    """
    if any(point.kind == "borderline" for point in equilibria(model)):
        return UNDECIDED
    return model.outcomes.get(regime(model), UNDECIDED)
