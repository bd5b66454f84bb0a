"""Named parameters with a meaning and a range, and the one check that every value goes through."""

from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike as ArrayLike
from numpy.typing import NDArray

from .notation import nearest

#: A float, a NumPy array or a SymPy expression: the equations take all three. For what is only
#: ever an array, use one of the types below, or ``ArrayLike`` for what a caller hands in.
Value: TypeAlias = Any
Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Array
ComplexArray: TypeAlias = NDArray[np.complex128]
Indexes: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

# Products of a few parameters inside these bounds neither overflow nor underflow.
SMALLEST, LARGEST = 1e-12, 1e12


class ParameterError(ValueError):
    """An input that makes no sense. The message names it and says what would do."""


class UnknownParameter(ParameterError, TypeError):
    """A name that the model does not have."""


class NoClosedForm(ParameterError, NotImplementedError):
    """A model's equilibria must be searched for, and nothing says where."""


def require(kind: str, name: str, known: Iterable[str]) -> None:
    """Refuse a name that is not known, and suggest the nearest."""
    names = list(known)
    if name not in names:
        near = nearest(name, names)
        hint = f"did you mean {near}?" if near else f"choose from {', '.join(names) or 'none'}"
        raise ParameterError(f"unknown {kind} {name[:60]!r}; {hint}")


def is_symbolic(*values: object) -> bool:
    """Whether any value is a SymPy expression, found out without importing SymPy."""
    return any(type(x) not in (float, int) and hasattr(type(x), "free_symbols") for x in values)


@dataclass(frozen=True)
class Parameter:
    """What a parameter means, and the closed interval that its values lie in."""

    meaning: str
    low: float
    high: float

    @property
    def range(self) -> str:
        return f"from {self.low:g} to {self.high:g}"

    @property
    def span(self) -> str:
        """The range in a word or two, without the bounds that only guard against overflow."""
        if self.high < LARGEST:
            if self.low <= -LARGEST:
                return f"{self.high:g} or less"
            low = "above 0, up" if self.low == SMALLEST else f"{self.low:g}"
            return f"{low} to {self.high:g}"
        return {-LARGEST: "any", SMALLEST: "positive"}.get(self.low, f"{self.low:g} or more")

    def check(self, name: str, value: Value) -> None:
        if (type(value) in (float, int) and self.low <= value <= self.high) or is_symbolic(value):
            return
        if np.ma.is_masked(value):
            raise ParameterError(f"{name} ({self.meaning}) must be a number, and one is masked")
        values = np.asarray(value)
        if values.dtype.kind not in "iuf":
            raise ParameterError(f"{name} ({self.meaning}) must be a number, not {value!r}")
        values = values.astype(float, copy=False)
        outside = ~((values >= self.low) & (values <= self.high))
        if outside.any():
            first = values[outside].flat[0]
            raise ParameterError(f"{name} ({self.meaning}) must be {self.range}, not {first:.12g}")


def held(value: Value) -> Value:
    """Numbers as a model holds them: a float, or an array of floats that cannot be written to.

    NumPy's whole numbers would overflow in a product. Python's own cannot, and SymPy takes them as
    exact, so they stay as they are.
    """
    if type(value) in (float, int, np.float64) or is_symbolic(value):
        return value
    return frozen(np.array(value, float)) if np.ndim(value) else float(value)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def between(low: float, high: float, meaning: str, default: Value = MISSING) -> Value:
    """Declare a parameter with a range of its own, which may take in negative values."""
    return field(default=default, metadata={"parameter": Parameter(meaning, low, high)})


def positive(meaning: str, default: Value = MISSING) -> Value:
    return between(SMALLEST, LARGEST, meaning, default)


def non_negative(meaning: str, default: Value = MISSING) -> Value:
    return between(0, LARGEST, meaning, default)


def fraction(meaning: str, default: Value = MISSING) -> Value:
    return between(0, 1, meaning, default)
