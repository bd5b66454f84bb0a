"""Any model as a script for R, MATLAB or XPPAUT, printed from its one ``rhs`` or ``step``."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .. import __version__
from ..analysis import Discontinuity, SolverError, simulate
from ..analysis.trajectories import HORIZON
from ..models.base import Model, State
from ..models.parameters import ParameterError, require
from ..models.states import in_order
from . import dips, listing, printers, writers

__all__ = ["script"]

LANGUAGES = {
    "xpp": (printers.Xpp, writers.xpp),
    "r": (printers.R, writers.r),
    "matlab": (printers.Matlab, writers.matlab),
}


def script(
    model: Model,
    to: str,
    start: State,
    horizon: float,
    *,
    title: str = "",
    citation: str = "",
    note: str = "",
    names: Mapping[str, str] | None = None,
) -> str:
    """The text of a script in ``"r"``, ``"matlab"`` or ``"xpp"`` that follows a model from a start.

    It writes a row for each time up to the horizon: t, then the state in the model's order. The
    title, citation and note head it as comments, and ``names`` gives parameters other names.
    Raises ParameterError for bad input, and for a model that cannot be printed.

    >>> from halieutics.export import script
    >>> from halieutics.models import Logistic
    >>> print(script(Logistic(r=1, k=10), "xpp", [1], 50))  # doctest: +ELLIPSIS
    # Logistic
    ...
    growth=r*(1 - n/k)
    ...
    dn/dt=n*(growth - q*E)
    ...
    """
    if to not in LANGUAGES:
        raise ParameterError(f"unknown language {to!r}; choose from {', '.join(LANGUAGES)}")
    start = in_order(model, start)
    HORIZON.check("horizon", horizon)
    if model.shape or any(map(np.ndim, start)):
        raise ParameterError("a script takes one value for each parameter and start, not an array")
    kind, printer, write = type(model).__name__, *LANGUAGES[to]
    try:
        path, fault = simulate(model, start, horizon, writers.intervals(horizon) + 1).y, ""
    except Discontinuity as error:
        raise ParameterError(f"a script would stall: {error}") from error
    except SolverError as error:  # the reader may well want to see how it fails
        path, fault = np.array(start, float)[:, None], f"This run fails: {error}."
    course = writers.Course.of(model, path, horizon)
    logged = np.zeros(0, bool) if course.discrete else dips.logged(model, path, float(course.floor))
    if logged.any():
        course = replace(course, floor=printers.number(writers.LOG_ATOL))
    try:
        found = dips.in_logarithms(listing.listing(model, path), logged)
        quantities = [x.symbol for x in found.state + found.parameters + found.steps]
        wanted = {x: (names or {}).get(x.name, x.name) for x in quantities}
        amounts = {x.symbol: x.symbol.name for x in found.amounts.values()}
        show, uses = printer(wanted | amounts), Counter(wanted.values())
        given = quantities[: len(quantities) - len(found.steps)]
        renamed = [
            f"{old} is {show(x)}"
            for x, old in wanted.items()
            if show(x) != old and (x in given or uses[old] == 1)
        ]
        head = [
            title or kind,
            listing.summary(type(model)),
            citation and f"Source: {citation}",
            note,
            fault,
            f"Printed from the model {kind} by halieutics {__version__}.",
            f"Renamed to suit {show.program}: {', '.join(renamed)}." if renamed else "",
        ]
        lines = write(found, show, course, [text for text in head if text])
    except Exception as error:  # a reader's equations may do anything with a symbol
        cause = textwrap.shorten(str(error) or type(error).__name__, 160)
        raise ParameterError(
            f"{kind} cannot be printed for {printer.program}: {cause}. Write its equations with "
            "arithmetic and NumPy's functions, such as np.exp for math.exp, and return "
            "them in a list, not in an array that np.zeros made"
        ) from error
    for name in names or ():
        require("name", name, (x.name for x in quantities))
    return "\n".join(lines) + "\n"
