"""A reader's choices for the look of a figure: style sheets, a width and words."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from halieutics.models.parameters import Parameter, ParameterError, require

INCH = 25.4  # millimetres
WIDTH = Parameter("in millimetres", 40, 600)


@dataclass(frozen=True)
class Look:
    """Each sheet is a name that any Matplotlib knows, or else its settings, so that it travels."""

    styles: Sequence[str | dict[str, Any]] = ()
    width: float | None = None
    words: Mapping[str, str] = field(default_factory=dict)

    @property
    def sheets(self) -> list[str | dict[str, Any]]:
        """What ``house_style`` is to be given."""
        if self.width is None:
            return list(self.styles)
        exact = {"savefig.bbox": "standard"} if set(map(str, self.styles)) - {"print"} else {}
        return [*self.styles, {"figure.figsize": (round(self.width / INCH, 4), 4), **exact}]


def chosen(styles: Iterable[str], width: float | None, words: Iterable[Sequence[str]]) -> Look:
    """The look that the command's flags ask for. A bad one raises ParameterError."""
    import matplotlib.style

    from halieutics.display.style import SHEETS

    if width is not None:
        WIDTH.check("--width", width)
    replaced: dict[str, str] = {}
    for old, new in words:
        if replaced.setdefault(old, new) != new:
            raise ParameterError(f"--text has two replacements for {old[:60]!r}")
    names = [*SHEETS, "default", *matplotlib.style.available]
    return Look([x if x in names else _settings(x, names) for x in styles], width, replaced)


def _settings(sheet: str, names: list[str]) -> dict[str, Any]:
    import matplotlib as mpl

    if (file := Path(sheet).expanduser()).is_file():
        try:
            found = mpl.rc_params_from_file(file, fail_on_error=True, use_default_template=False)
        except (ValueError, OSError) as error:
            raise ParameterError(f"cannot use the style sheet {file}: {error}") from None
        if not found:
            raise ParameterError(f"the style sheet {file} holds none of Matplotlib's settings")
    else:
        with suppress(ImportError):
            import_module("scienceplots")  # which is how its sheets get their names
        require("style sheet or file", sheet, dict.fromkeys([*names, *mpl.style.library]))
        found = mpl.style.library[sheet]
    plain: dict[str, Any] = json.loads(json.dumps(dict(found), default=repr))  # a cycle as text
    return plain
