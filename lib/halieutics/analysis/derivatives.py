"""The Jacobian of a model's equations, by the complex step or else by finite differences.

For a real function, f(x + ih) = f(x) + ih·f′(x) + O(h²). So the imaginary part gives the slope
with no subtraction, and is exact to rounding (Squire & Trapp 1998, SIAM Review 40, 110–112).
Equations that cannot take a complex number get central differences of the fourth order.
"""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..models.base import Model, State
from ..models.parameters import Array, Value
from ..models.states import in_order
from .evaluation import (
    DIFFERENCE,
    REFUSALS,
    can_stack,
    one_by_one,
    rates,
    rule,
    stack_shape,
)
from .scales import DECADES

COMPLEX_STEP = 1e-100  # its square is lost to rounding beside any state, but does not underflow
FEW = 4  # variables, for which a call for each column costs little more than one for them all
#: As a share of the variable. The error is the step⁴ plus rounding/step, and is least near here.
DIFFERENCE_STEP = 2e-4
SETTLED = 1e-6  # two steps that give slopes this close are clear of rounding and of curvature


class _Corner(TypeError):
    """The equations take a different way for different columns, so each needs a call of its own."""


class _Nudged(NDArrayOperatorsMixin):
    """A number with a tiny imaginary part, which refuses whatever would lose that part.

    NumPy orders complex numbers by their real parts first, so at a corner this takes the slope
    on the side of larger values.
    """

    def __init__(self, z: Any) -> None:
        self.z = z

    def __bool__(self) -> bool:
        return bool(self.z)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or ufunc in (np.sign, np.conjugate, np.rint):
            return NotImplemented
        if any(isinstance(x, np.ndarray) for x in options.get("out", ())):
            return NotImplemented  # an array that is changed in place cannot take the nudge
        return self._apply(_absolute if ufunc is np.absolute else ufunc, inputs)

    def __array_function__(self, function: Any, _: Any, inputs: Any, options: Any) -> Any:
        if function is np.real:
            return self
        if function not in (np.where, np.clip) or options:
            return NotImplemented
        return self._apply(function, inputs)

    def _apply(self, function: Any, inputs: Any) -> Any:
        found = function(*[x.z if type(x) is type(self) else x for x in inputs])
        return type(self)(found) if found.dtype.kind == "c" else found


class _Columns(_Nudged):
    """One number, nudged in every column at once: z has an entry for each column."""

    def __bool__(self) -> bool:
        return bool(self != 0)

    def _apply(self, function: Any, inputs: Any) -> Any:
        for x in inputs:
            if isinstance(x, np.ndarray | list | tuple) and np.ndim(x):  # its axis is not z's
                each = np.frompyfunc(function, len(inputs), 1)
                return each(*(np.array(x, object) for x in inputs))
        found = super()._apply(function, inputs)
        if type(found) is _Columns:
            return found
        if np.any(found != found.flat[0]):
            raise _Corner
        return found.flat[0]

    def __getattr__(self, name: str) -> Any:
        """NumPy takes the exponential of an array of objects by calling each one's ``exp``."""
        if not isinstance(getattr(np, name, None), np.ufunc):
            raise AttributeError(name)
        return partial(getattr(np, name), self)


def _absolute(z: Any) -> Any:
    return np.where(z < 0, -z, z)


def jacobian(model: Model, state: State) -> Array:
    """The Jacobian, as an array shaped (…, row, column), with … for arrays of states or models.

    It is taken with a tiny imaginary step, which has no cancellation and so is exact to rounding.
    Equations that cannot take one, such as those that call ``math.exp``, get finite differences.
    """
    rule(model)  # which refuses what is not a model
    state = in_order(model, state)
    size, shape = len(state), stack_shape(model, state)
    with np.errstate(all="ignore"):  # NaN marks an equilibrium that does not exist
        at_once = not shape or can_stack(model, state)
        with suppress(*REFUSALS):
            if not shape and size > FEW:
                with suppress(_Corner):
                    return _all_columns(model, state)
            if at_once:
                return _complex_step(model, state, shape)
        if shape:
            matrices = [jacobian(*pair) for pair in one_by_one(model, state)]
            return np.reshape(matrices, (*shape, size, size))
        point = np.array(state, float)
        return np.transpose([_differences(model, point, axis) for axis in np.eye(size)])


def rough_jacobian(model: Model, state: Array, sizes: Array) -> Array:
    """The Jacobian at one state, to the seven digits or so that Newton's method needs.

    With many variables of known sizes, forward differences are the quickest way to that.
    """
    if len(state) <= FEW:
        return jacobian(model, tuple(state))
    steps = DIFFERENCE * sizes
    moved = np.array([rates(model, x) for x in state + np.diag(steps)])
    return np.asarray((moved - rates(model, state)).T / steps)


def _all_columns(model: Model, state: State) -> Array:
    """The complex step for every column, in one call of the equations."""
    size = len(state)
    nudged = np.array(state, float)[:, None] + 1j * COMPLEX_STEP * np.eye(size)
    matrix = np.empty((size, size))
    for i, value in zip(range(size), rule(model)(*map(_Columns, nudged)), strict=True):
        matrix[i] = _slope(value)
    return matrix


def _complex_step(model: Model, state: State, shape: tuple[int, ...]) -> Array:
    size = len(state)
    matrix = np.empty((*shape, size, size))
    for j in range(size):
        nudged: list[Any] = [np.asarray(x, float)[()] for x in state]
        nudged[j] = _Nudged(nudged[j] + 1j * COMPLEX_STEP)
        for i, value in zip(range(size), rule(model)(*nudged), strict=True):
            matrix[..., i, j] = _slope(value)
    return matrix


def _slope(value: Value) -> Value:
    """The slope that one result carries: 0 if the nudge never reached it, but NaN stays NaN."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.item()
    return value.z.imag / COMPLEX_STEP if isinstance(value, _Nudged) else 0 * value


def _differences(model: Model, state: Array, axis: Array) -> Array:
    """One column of the Jacobian, by central differences of the fourth order."""
    h = DIFFERENCE_STEP * float(state @ axis)
    if not h:
        return _differences_from_zero(model, state, axis)
    return central_slope([rates(model, state + k * h * axis) for k in (-2, -1, 1, 2)], h)


def central_slope(around: list[Array], h: float) -> Array:
    """The first derivative, to the fourth order, from the values at −2h, −h, h and 2h."""
    far, near, after, beyond = around
    return (8 * (after - near) - (beyond - far)) / (12 * h)


def central_curvature(around: list[Array], here: Array, h: float) -> Array:
    """The second derivative, to the fourth order, from those and the value at 0."""
    far, near, after, beyond = around
    return (16 * (after + near) - (beyond + far) - 30 * here) / (12 * h**2)


def _differences_from_zero(model: Model, state: Array, axis: Array) -> Array:
    """The same where the variable is zero: one-sided, at the shortest step that has settled."""
    steps, here = DECADES[:, None], rates(model, state)
    chords = (np.array([rates(model, x) for x in state + steps * axis]) - here) / steps
    # Richardson extrapolation: the error of each chord is in proportion to its step.
    slopes: Array = chords[:-1] - steps[:-1] * np.diff(chords, axis=0) / np.diff(steps, axis=0)
    settled = abs(np.diff(slopes, axis=0)) < SETTLED * abs(slopes[1:])
    return slopes[np.where(settled.any(0), settled.argmax(0) + 1, 0), range(len(state))]
