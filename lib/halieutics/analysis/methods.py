"""Which numerical methods a piece of work has used, so that a figure can name them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_RECORDS: ContextVar[tuple[list[str], ...]] = ContextVar("records", default=())


@contextmanager
def recorded() -> Iterator[list[str]]:
    """Collect a phrase for each method that runs in a block, to follow “computed by”.

    >>> from halieutics.analysis import simulate
    >>> from halieutics.models import Logistic
    >>> with recorded() as used:
    ...     _ = simulate(Logistic(r=1, k=10), [1], 5)
    >>> used
    ['LSODA with a relative tolerance of 1e-09']
    """
    used: list[str] = []
    token = _RECORDS.set((*_RECORDS.get(), used))
    try:
        yield used
    finally:
        _RECORDS.reset(token)


def note(phrase: str) -> None:
    """Tell each open record that a method has run."""
    for used in _RECORDS.get():
        if phrase not in used:
            used.append(phrase)
