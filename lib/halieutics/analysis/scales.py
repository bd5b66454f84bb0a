"""The scale of each variable, against which its errors and distances are measured.

Fish and boats have units of their own, so no variable is ever measured against another. A
variable's scale is a size that it is known to have: in a start, an equilibrium or a box. If all
that is known is zero, the equations say how much of it would matter. A change of units changes the
scale alike, and so changes no answer.
"""

from contextlib import suppress

import numpy as np

from ..models.algebra import unlike
from ..models.base import Model
from ..models.parameters import Array, ArrayLike, Mask
from .evaluation import REFUSALS, change

DECADES = np.geomspace(1e-24, 1e24, 49)  # zero has no size, so every size is tried
NEARLY_GONE = 1e-6  # of its scale; below this a variable is all but gone
NEGATIVE = 1e-6  # of its scale; less than this below zero is the solver's error
UNBOUNDED = 1e9  # × its scale; no fishery comes back from there


def scales(model: Model, known: ArrayLike) -> Array:
    """A positive size for each variable of one model: its largest in some states, as columns."""
    sizes: Array = np.abs(np.array(known, float)).reshape(len(model.state), -1).max(1)
    for i in np.flatnonzero(sizes == 0):
        sizes[i] = _telling(model, sizes * unlike(len(sizes)), np.arange(len(sizes)) == i)
    return sizes


def _telling(model: Model, state: Array, absent: Mask) -> float:
    """The least amount of an absent variable that changes some rate by half, or 1 if none does.

    Unless something feeds it, its own rate is taken per head.
    """
    # Large amounts may run off the end of a table, as a clock does.
    with np.errstate(all="ignore"), suppress(*REFUSALS, LookupError):
        per_head = absent & ~(abs(change(model, state)) > 0)
        found = (change(model, state + x * absent) / np.where(per_head, x, 1) for x in DECADES)
        first = next(found)
        for amount, rates in zip(DECADES[1:], found, strict=True):
            if ((abs(rates - first) > abs(first) / 2) & (first != 0)).any():
                return float(amount)
    return 1.0
