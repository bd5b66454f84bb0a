"""How a figure was computed, in a sentence for the methods of a paper."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any

import scipy

from .. import __version__
from ..analysis.methods import recorded

TOLERANCE = " with a relative tolerance of "
#: For a figure that takes no values, and runs no method.
DIAGRAM = f"The figure is a sketch, drawn with halieutics {__version__}; no solver is used in it."


def names(code: CodeType) -> Iterator[str]:
    """The global names that a function's body uses, in its inner functions too."""
    yield from code.co_names
    for inner in code.co_consts:
        yield from names(inner) if isinstance(inner, CodeType) else ()


def _reached(function: Callable[..., Any]) -> dict[str, Any]:
    """What a function names, and what is named in turn by its chapter's functions and classes."""
    chapter, found, waiting = function.__globals__, dict[str, Any](), [function]
    for item in waiting:
        item = inspect.unwrap(getattr(item, "func", item))  # without its cache
        if isinstance(item, type) and item.__module__ == function.__module__:
            waiting += [x for x in vars(item).values() if not isinstance(x, type)]
        elif getattr(item, "__globals__", None) is chapter:
            new = {x: chapter[x] for x in names(item.__code__) if x in chapter and x not in found}
            found |= new
            waiting += new.values()
    return found


@contextmanager
def methods_of(function: Callable[..., Any]) -> Iterator[list[str]]:
    """The methods that a figure's function uses in a block: the library's, and then SciPy's."""
    reached = _reached(function)
    for cached in (x for x in reached.values() if hasattr(x, "cache_clear")):
        cached.cache_clear()  # or what the lesson has already computed would go unnamed
    with recorded() as used:
        yield used
    for name, item in reached.items():
        package = str(getattr(item, "__module__", "")).split(".")[:2]
        if package in (["scipy", "optimize"], ["scipy", "integrate"]):
            used.append(f"SciPy's {name} with the script's tolerance or else its own")


def sentence(methods: list[str]) -> str:
    """The sentence, from phrases that follow “by”.

    >>> runs = (f"LSODA{TOLERANCE}{x}" for x in (1e-9, 1e-12))
    >>> sentence([*runs, "bisection"]).partition("any; ")[2]
    'by LSODA with a relative tolerance of 1e-09 or 1e-12; and by bisection.'
    """
    start = f"The figure was computed with halieutics {__version__} and SciPy {scipy.__version__}"
    if not methods:
        return f"{start}, from closed forms in double precision, with no solver."
    tolerances: dict[str, list[str]] = {}
    for name, joint, tolerance in (method.partition(TOLERANCE) for method in methods):
        tolerances.setdefault(name + joint, []).append(tolerance)
    *others, last = (f"by {name}{' or '.join(filter(None, x))}" for name, x in tolerances.items())
    ways = "; ".join(["from closed forms where there are any", *others, f"and {last}"])
    return f"{start}: {ways}."
