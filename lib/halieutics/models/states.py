"""A state as a reader gives it: read by its labels if it has any, and checked."""

from collections.abc import Set
from typing import Any, cast

import numpy as np

from .base import Model, State
from .parameters import Array, Parameter, ParameterError


def labels(state: Any) -> list[Any]:
    """The keys of a dict or a pandas Series, or the fields of a named tuple or a NumPy record."""
    if hasattr(state, "keys"):
        return list(state.keys())
    if isinstance(state, np.ndarray | np.void):
        return list(state.dtype.names or ())
    return list(getattr(state, "_fields", ()))


def in_order(model: Model, state: Any) -> State:
    """A state in the model's order, if its labels are the variables' symbols or their meanings.

    A state that has an order of its own, as a tuple does, may have other labels or none.

    >>> from halieutics.models import ZONES_FIGURES
    >>> from halieutics.models.states import in_order
    >>> in_order(ZONES_FIGURES[4], {"E": 0.1, "x": 0.9})
    [0.9, 0.1]
    """
    given, places = labels(state), list(range(len(model.state)))
    for names in (list(model.state), list(model.state.values()), places) if given else ():
        if len(given) == len(set(names)) == len(names) and set(given) == set(names):
            values = (state[given.index(x) if isinstance(state, tuple) else x] for x in names)
            return [np.asarray(x) if hasattr(x, "keys") else x for x in values]  # or table columns
    if hasattr(state, "keys"):
        raise ParameterError(
            f"a state with labels needs one value for each of {', '.join(model.state)}, and this "
            f"has {', '.join(map(str, given)) or 'none'}"
        )
    if isinstance(state, Set):
        raise ParameterError("a set has no order, so give the state as a list or a dict")
    return cast(State, state)


def checked(model: Model, state: Any, allowed: Parameter, needs: str) -> State:
    """The same, with a value in range for each variable. ``needs`` opens the error if it is not."""
    state = in_order(model, state)
    if not hasattr(state, "__len__") or len(state) != len(model.state):
        raise ParameterError(f"{needs} for each of {', '.join(model.state)}")
    for name, value in zip(model.state, state, strict=True):
        allowed.check(name, value)
    return cast(State, state)


def single(model: Model, state: Any, allowed: Parameter, needs: str) -> Array:
    """The same as an array, with one number for each variable. A lone one may stand bare."""
    state = checked(model, state if np.iterable(state) else [state], allowed, needs)
    if any(map(np.ndim, state)):
        raise ParameterError(f"{needs} for each of {', '.join(model.state)}, and not an array")
    return np.array(state, float)
