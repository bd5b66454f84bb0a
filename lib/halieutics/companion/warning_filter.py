"""Which warnings stop a chapter that is being built, and which go into a caption."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

NOTES = 3  # the doubts that a caption spells out: a grid of runs may have one for each


@contextmanager
def doubts() -> Iterator[list[str]]:
    """A sentence for each doubt of a numerical method in a block. It is still warned of."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield notes
    found = []
    for x in {str(x.message): x for x in caught}.values():
        if _is_numerical(x.category):
            found.append(f"A doubt remains: {str(x.message).rstrip('.')}.")
            warnings.warn(x.message, stacklevel=3)
        else:
            warnings.warn_explicit(x.message, x.category, x.filename, x.lineno)
    notes += found[:NOTES] + [f"There are {len(found)} doubts in all."] * (len(found) > NOTES)


def watch(log: Path) -> None:
    """Raise numerical warnings and our own. Others are only logged, for ``check`` to refuse.

    Another package's deprecation says nothing against a result, and should not stop a reader.
    """

    def judge(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        if _is_numerical(category) or _is_ours(sys._getframe(1)):
            raise message
        if category is not ResourceWarning:  # it comes whenever the collector happens to run
            with log.open("a", encoding="utf-8") as file:
                print(f"{category.__name__}:", *str(message).split(), file=file)

    warnings.simplefilter("always")
    warnings.showwarning = judge


def _is_numerical(category: type[Warning]) -> bool:
    package = category.__module__.split(".")[0]
    return issubclass(category, RuntimeWarning) or package in ("scipy", "halieutics")


def _is_ours(frame: FrameType) -> bool:
    """Whether the library or a cell itself called ``warn``, whoever the warning blames."""
    while frame.f_back and frame.f_globals.get("__name__") in ("warnings", "_py_warnings"):
        frame = frame.f_back
    package = frame.f_globals.get("__name__", "").split(".")[0]
    return package in ("halieutics", "__main__") and "warn" in frame.f_code.co_names
