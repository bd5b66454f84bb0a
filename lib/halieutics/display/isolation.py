"""Figures that carry their own Matplotlib settings, so that ours and the reader's never mix.

Matplotlib reads its global settings whenever anything is added to a figure or drawn. So each
method of such a figure, and of its axes, puts ours in place for as long as it runs.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# These say where figures appear, which is the reader's affair.
NOT_STYLE = ("backend", "interactive", "toolbar", "keymap", "webagg", "figure.max_open_warning")


class Settings:
    """Matplotlib's defaults with some changes, whatever any matplotlibrc says."""

    def __init__(self, changes: Mapping[Any, Any]) -> None:
        self.changes, self.active = changes, False
        self._subclass = cache(self._make_subclass)

    @contextmanager
    def __call__(self) -> Iterator[None]:
        if self.active:
            yield
            return
        defaults: Any = mpl.rcParamsDefault
        ours = {key: defaults[key] for key in defaults if not key.startswith(NOT_STYLE)}
        ours |= self.changes
        # Not rc_context, which would also undo what a notebook's backend sets as it starts.
        theirs = {key: mpl.rcParams[key] for key in ours if mpl.rcParams[key] != ours[key]}
        mpl.rcParams.update({key: ours[key] for key in theirs})
        self.active = True
        try:
            yield
        finally:
            self.active = False
            mpl.rcParams.update(theirs)

    def adopt(self, item: Any) -> Any:
        """Bind a figure or axes to these settings. Anything else passes through."""
        kind: Any = type(item)
        if issubclass(kind, Figure | Axes) and not hasattr(item, "house_style"):
            item.__class__ = self._subclass(kind)
        return item

    def _make_subclass(self, base: type) -> type:
        def bound(method: Callable[..., Any]) -> Callable[..., Any]:
            @wraps(method)
            def call(*arguments: Any, **options: Any) -> Any:
                with self():
                    return self.adopt(method(*arguments, **options))

            return call

        subclass = type(base.__name__, (base,), {"house_style": True})
        for name in dir(base):  # afterwards, since Matplotlib inspects a class as it is made
            public = name == "get_tightbbox" or not name.startswith(("_", "get_"))
            if public and inspect.isfunction(method := inspect.getattr_static(base, name)):
                setattr(subclass, name, bound(method))
        return subclass
