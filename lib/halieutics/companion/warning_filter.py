"""Which warnings stop a chapter that is being built."""

import sys
import warnings
from pathlib import Path
from types import FrameType
from typing import Any


def watch(log: Path) -> None:
    """Raise numerical warnings and our own. Others are only logged, for ``check`` to refuse.

    Another package's deprecation says nothing against a result, and should not stop a reader.
    """

    def judge(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        numerical = issubclass(category, RuntimeWarning) or category.__module__.startswith("scipy")
        if numerical or _is_ours(sys._getframe(1)):
            raise message
        if category is not ResourceWarning:  # it comes whenever the collector happens to run
            with log.open("a", encoding="utf-8") as file:
                print(f"{category.__name__}:", *str(message).split(), file=file)

    warnings.simplefilter("always")
    warnings.showwarning = judge


def _is_ours(frame: FrameType) -> bool:
    """Whether the library or a cell itself called ``warn``, whoever the warning blames."""
    while frame.f_back and frame.f_globals.get("__name__") in ("warnings", "_py_warnings"):
        frame = frame.f_back
    package = frame.f_globals.get("__name__", "").split(".")[0]
    return package in ("halieutics", "__main__") and "warn" in frame.f_code.co_names
