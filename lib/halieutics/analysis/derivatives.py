"""A model's equations and their slopes, however the equations are written."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..models.base import Flow, Map, Model, State
from ..models.parameters import ParameterError, Value, is_symbolic

#: What ``if``, ``max`` and ``math.exp`` raise when they are given more than a plain number.
REFUSALS = (TypeError, ValueError, AttributeError, IndexError)


def rule(model: Model) -> Callable[..., State]:
    """The model's own equations: ``step`` for a map and ``rhs`` for a flow."""
    if isinstance(model, type):
        raise ParameterError(f"{model.__name__} is a class: call it with its parameters")
    if not isinstance(model, Flow | Map) or not model.state:
        raise ParameterError(f"{type(model).__name__} must be a Flow or a Map, and name its state")
    return model.step if isinstance(model, Map) else model.rhs


def advance(model: Model, state: State) -> State:
    """The model's equations at a state, or at an array of states."""
    if is_symbolic(*state, *model.numbers().values()) or not _shape(model, state):
        return rule(model)(*state)
    return tuple(stacked(model, state)(state))


def _shape(model: Model, state: State) -> tuple[int, ...]:
    return np.broadcast_shapes(model.shape, *map(np.shape, state))


def one_by_one(model: Model, state: State) -> Any:
    """Each single model and state in arrays of them."""
    shape = _shape(model, state)
    arrays = {name: np.broadcast_to(x, shape) for name, x in model.numbers().items() if np.ndim(x)}
    states = np.array([np.broadcast_to(x, shape).ravel() for x in state], float)
    for i, single in enumerate(states.T):
        changes = {name: x.flat[i].item() for name, x in arrays.items()}
        yield model.but(**changes) if changes else model, single


def rates(model: Model, state: State) -> Value:
    """The equations of one model at one state, as an array. NaN where they are undefined."""
    try:
        found = np.array(rule(model)(*np.asarray(state, float)), float)
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, ValueError) and not str(error).startswith(("math ", "expected a")):
            raise  # only the complaints of the math module mean "undefined"
        return np.full(len(state), np.nan)
    if found.shape != (len(state),):
        names = ", ".join(model.state)
        raise ParameterError(f"{type(model).__name__} must return a tuple of values for {names}")
    return found


def stacked(model: Model, sample: State) -> Callable[[State], Value]:
    """The equations for arrays of states: all at once if that works on a sample, or one by one."""

    def together(state: State) -> Value:
        found = rule(model)(*state)
        if all(getattr(x, "shape", None) == np.shape(state[0]) for x in found):
            return np.array(found, float)
        return np.array([np.broadcast_to(x, _shape(model, state)) for x in found], float)

    def apart(state: State) -> Value:
        found = [rates(*pair) for pair in one_by_one(model, state)]
        return np.transpose(found).reshape(len(state), *_shape(model, state))

    with suppress(*REFUSALS, StopIteration), np.errstate(all="ignore"):
        alone, found = rates(*next(one_by_one(model, sample))), together(sample)
        first = found.reshape(len(sample), -1)[:, 0]
        # np.sum of the state would mix the starts without complaint.
        if np.allclose(first, alone, 1e-6, 1e-12 * np.nan_to_num(abs(found)).max(), True):
            return together
    return apart


class _Nudged(NDArrayOperatorsMixin):
    """A number with a tiny imaginary part, which refuses whatever would lose that part.

    NumPy orders complex numbers by their real parts first, so at a corner this takes the slope
    on the side of larger values.
    """

    def __init__(self, z: Value) -> None:
        self.z = z

    def __bool__(self) -> bool:
        return bool(self.z)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or ufunc in (np.sign, np.conjugate, np.rint):
            return NotImplemented
        z = [x.z if type(x) is _Nudged else x for x in inputs]
        found = np.where(z[0] < 0, -z[0], z[0]) if ufunc is np.absolute else ufunc(*z)
        return _Nudged(found) if found.dtype.kind == "c" else found

    def __array_function__(self, function: Any, _: Any, inputs: Any, options: Any) -> Any:
        if function is np.real:
            return self
        if function not in (np.where, np.clip) or options:
            return NotImplemented
        return _Nudged(function(*(x.z if type(x) is _Nudged else x for x in inputs)))


def jacobian(model: Model, state: State) -> Value:
    """The Jacobian, shaped (…, row, column).

    It is taken with a tiny imaginary step, which has no cancellation and so is exact to rounding.
    Equations that cannot take one, such as those that call ``math.exp``, get finite differences.
    """
    size, h, shape, equations = len(state), 1e-100, _shape(model, state), rule(model)
    matrix = np.empty((*shape, size, size))
    with np.errstate(all="ignore"):  # NaN marks an equilibrium that does not exist
        with suppress(*REFUSALS):
            for j in range(size):
                nudged: list[Value] = [np.asarray(x, float)[()] for x in state]
                nudged[j] = _Nudged(nudged[j] + 1j * h)
                for i, value in zip(range(size), equations(*nudged), strict=True):
                    value = np.asarray(value, object).item() if _boxed(value) else value
                    matrix[..., i, j] = value.z.imag / h if type(value) is _Nudged else 0 * value
            return matrix
        if shape:
            return np.reshape([jacobian(*pair) for pair in one_by_one(model, state)], matrix.shape)
        return np.transpose([_slopes(model, np.array(state, float), axis) for axis in np.eye(size)])


def _boxed(value: Value) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == object


def _slopes(model: Model, state: Value, axis: Value) -> Value:
    if h := 2e-4 * (state @ axis):
        far, near, after, beyond = (rates(model, state + k * h * axis) for k in (-2, -1, 1, 2))
        return (8 * (after - near) - (beyond - far)) / (12 * h)
    # Zero has no size to scale a step by, so take the shortest step at which the slope settles.
    steps, here = np.geomspace(1e-24, 1e6, 30)[:, None], rates(model, state)
    one, two = (np.array([rates(model, state + k * h * axis) for h in steps]) for k in (1, 2))
    slopes = (4 * (one - here) - (two - here)) / (2 * steps)
    settled = abs(np.diff(slopes, axis=0)) < 1e-6 * abs(slopes[1:])
    return slopes[np.where(settled.any(0), settled.argmax(0) + 1, 0), range(len(state))]


def drift(model: Model, state: Value, moved: Value) -> Value:
    """What is zero at an equilibrium, given the value of the equations there."""
    return moved - state if isinstance(model, Map) else moved
