"""How a comparison becomes a verdict, and a number becomes JSON."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from ..models.parameters import ArrayLike, Value

#: The result of a comparison.
Truth = bool | np.bool_

VERDICTS = ("reproduced", "corrected", "contradicted", "not-reproduced", "not-checkable")
#: How far a check goes.
EVIDENCE = {
    "proof": "exact, for all values",
    "computation": "the source's own case, recomputed",
    "example": "a case of our choosing",
    "sample": "a grid or a seeded sample, which is evidence only",
}


def verdict(
    holds: Truth, corrected: Truth | None = None, readings: Mapping[str, Truth] | None = None
) -> str:
    """The verdict on a claim that holds or not as printed, after a fix, and under other readings.

    >>> verdict(True), verdict(False, corrected=True), verdict(False, corrected=False)
    ('reproduced', 'corrected', 'contradicted')
    >>> verdict(False, readings={"adults alone": False})
    'not-reproduced'
    """
    fixes = [*([] if corrected is None else [corrected]), *(readings or {}).values()]
    for outcome in (holds, *fixes):
        if not isinstance(outcome, Truth):
            raise TypeError(f"a verdict needs the result of a comparison, not {outcome!r}")
    if holds:
        return "reproduced"
    if any(fixes):
        return "corrected"
    return "not-reproduced" if readings else "contradicted"


def as_printed(value: ArrayLike, printed: str) -> bool:
    """Whether values round to the printed ones, at the printed precision.

    >>> from halieutics.companion.chapter import as_printed
    >>> as_printed(0.192, "0.19"), as_printed(0.199, "0.19"), as_printed([2.4, 3.6], "2, 4")
    (True, False, True)
    """
    pairs = zip(np.atleast_1d(value), map(Decimal, printed.split(",")), strict=True)
    return all(abs(x - float(p)) <= 0.5 * 10.0 ** int(p.as_tuple().exponent) for x, p in pairs)


def plain(value: Value) -> Any:
    """A value as JSON has it: NaN is null, and a complex number is its two parts."""
    if isinstance(value, str):
        return str(value)
    if np.ndim(value):
        return [plain(item) for item in value]
    if isinstance(value, Truth):
        return bool(value)
    if isinstance(value, int | np.integer):
        return int(value)
    if np.iscomplexobj(value):
        return {"real": plain(value.real), "imag": plain(value.imag)}
    return float(f"{float(value):.10g}") if np.isfinite(float(value)) else None
