"""Sparing Matplotlib from working out the same lettering again, which is much of a build.

A figure is gone over five times: twice for its layout, and once for each format.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

from matplotlib.axis import Axis
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

#: Kept from one figure to the next, since figures share many labels.
_FORMULAS: dict[Hashable, Any] = {}


@contextmanager
def remembered() -> Iterator[None]:
    """Parse each formula, measure each text and choose each axis's ticks once.

    It is for figures that are finished. Their files are the same to the byte, and Matplotlib is
    left as it was found.
    """
    with ExitStack() as patches:
        for kind, name, key, known in (
            (MathTextParser, "parse", _formula, _FORMULAS),
            (Text, "_get_layout", _text, {}),
            (Axis, "_update_ticks", _axis, {}),
        ):
            if method := vars(kind).get(name):  # a later Matplotlib may lack the private ones
                patches.enter_context(patch.object(kind, name, _once(method, key, known)))
        yield


def _once(method: Callable[..., Any], key: Callable[..., Any], known: dict[Hashable, Any]) -> Any:
    """A method that is called again only if its state has changed. ``key`` gives name and state."""

    def call(*arguments: Any, **options: Any) -> Any:
        name, state = key(*arguments, **options)
        if state is None or name not in known or known[name][0] != state:
            known[name] = state, method(*arguments, **options)
        return known[name][1]

    return call


def _formula(parser: Any, text: str, dpi: float = 72, prop: Any = None, **options: Any) -> Any:
    return (*vars(parser).values(), text, dpi, prop and prop.copy(), *options.items()), ()


def _text(text: Any, renderer: Any) -> Any:
    slant = text.get_rotation(), text.get_ha(), text.get_va(), text.get_rotation_mode()
    return text, None if text.get_wrap() else (renderer, text.figure.dpi, text.get_text(), slant)


def _axis(axis: Any) -> Any:
    flat = axis.axes.name == "rectilinear"  # a surface moves its ticks as it is drawn
    return axis, (*axis.get_view_interval(), *axis.axes.bbox.size) if flat else None
