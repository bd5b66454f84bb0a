"""What a figure's value may be: a number, a count or a list, within stated limits."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..models.parameters import Parameter, ParameterError, Value

#: How many numbers a list may hold, unless its figure says otherwise.
MOST = 100


@dataclass(frozen=True)
class Allowed(Parameter):
    """A range, and whether its numbers are whole. A list has a least and a greatest length."""

    whole: bool = False
    length: tuple[int, int] | None = None

    @property
    def count(self) -> str:
        """Return how many numbers it takes, in words."""
        least, most = self.length or (1, 1)
        if most == 1:
            return "a single number"
        return f"{least} numbers" if least == most else f"{least} to {most:,} numbers"

    def take(self, name: str, value: Value) -> Value:
        """Return a value as a figure's function gets it, or raise ParameterError.

        >>> from halieutics.companion.script import Allowed
        >>> Allowed("stocks", 0, 500, length=(1, 5)).take("starts", 300.0)
        (300,)
        """
        least, most = self.length or (1, 1)
        items = np.asarray(value, object)
        if items.ndim > bool(self.length) or not least <= items.size <= most:
            got = f"a list of {items.size:,}" if items.ndim < 2 else "a table"
            raise ParameterError(f"{name} ({self.meaning}) must be {self.count}, not {got}")
        for x in items.flat:
            if np.ndim(x):
                raise ParameterError(f"{name} ({self.meaning}) cannot hold a list within a list")
            self.check(name, x)
            if self.whole and x % 1:
                raise ParameterError(f"{name} ({self.meaning}) must be a whole number, not {x}")
        numbers = tuple(int(x) if x == int(x) else float(x) for x in items.flat)
        return numbers if self.length else numbers[0]


def allowed(parameter: Parameter, listed: bool = False) -> Allowed:
    """What a parameter allows as a figure's value, or as each number of a list."""
    if not isinstance(parameter, Allowed):
        parameter = Allowed(parameter.meaning, parameter.low, parameter.high)
    return replace(parameter, length=parameter.length or (1, MOST)) if listed else parameter


def whole(low: int, high: int, meaning: str) -> Value:
    """Declare a figure's value that is a count. Returns the declaration, as ``between`` does."""
    return field(metadata={"parameter": Allowed(meaning, low, high, whole=True)})


def several(most: int, each: Value = None, least: int = 1) -> Value:
    """Declare a figure's list of at most so many numbers, and return the declaration.

    ``each`` declares the numbers, as in ``several(8, positive("its meaning"))``. Leave it out if
    the list is named for a parameter of the figure's model.
    """
    return field(metadata={**(each.metadata if each else {}), "length": (least, most)})
