"""One declaration of an explorer, and its three forms: a script, widgets and a still picture."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from ...analysis import simulate_while_possible
from ...analysis.roots import has_closed_forms
from ...models.base import Flow
from ...models.parameters import ParameterError
from ..layout import legend, panels
from ..pictures import png
from ..planes import time_course
from ..style import house_style
from . import fates, script
from .views import CollapseMap, Plane, Preset, Ranges, Sweep


@dataclass(frozen=True)
class Explorer:
    """Sliders over a model, with a view of it and a time course.

    ``sliders`` gives the least and greatest value of each parameter that a reader may move. The
    first of the ``presets`` is the default, and all share one class of model. The ``name`` is the
    explorer's anchor on a page, and its key in a link to a setting.
    """

    name: str
    view: Plane | Sweep | CollapseMap
    sliders: Ranges
    presets: dict[str, Preset]
    #: The lesson's letters for some of the parameters that a page lists as fixed.
    letters: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # The constraints are monotone, so the sliders' box is valid if all its corners are.
        corners = dict(zip(self.sliders, np.meshgrid(*self.sliders.values()), strict=True))
        if isinstance(self.view, Plane) and (size := len(self.default.model.state)) != 2:
            raise ParameterError(f"a Plane shows two variables, not {size}; use a Sweep")
        for title, preset in self.presets.items():
            preset.model.but(**corners)
            if type(preset.model) is not type(self.default.model):
                raise ParameterError(f"preset {title!r} has another class of model than the first")
            if len(preset.limits) != len(preset.model.state) and isinstance(self.view, Plane):
                raise ParameterError(f"preset {title!r} needs a limit for each axis")
            for name, (low, high) in self.sliders.items():
                if not low <= preset.model.value(name) <= high:
                    raise ParameterError(f"preset {title!r} puts {name} off its slider")

    @property
    def default(self) -> Preset:
        """Return the first preset."""
        return next(iter(self.presets.values()))

    def picture(self, setting: Preset) -> bytes:
        """Return the bytes of a PNG of one setting, computed by the Python model."""
        model = setting.model
        with house_style():
            figure, (left, right) = panels(1, 2, height=3.9)
            plt.close(figure)
            self.view.draw(left, setting, self.sliders)
            for start in fates.followed(setting):
                run = simulate_while_possible(model, start, setting.horizon, None)
                time_course(right, model, run)
            for ax in (left, right):
                ax.xaxis.label.set_size(9)
                ax.yaxis.label.set_size(9)
            legend(figure, 4)
            return png(figure, 130)

    @cached_property
    def still(self) -> bytes:
        """Return the ``picture`` of the default, for print and for browsers without scripts."""
        return self.picture(self.default)

    def widget(self) -> Any:
        """Return an ipywidgets box for a notebook, which redraws from the Python model.

        It has the presets, the sliders, the latest run's start and how long to run it. Its words
        say what became of that run, and what the equilibria prove.
        """
        from .widgets import Controls  # here, since ipywidgets is slow to load

        return Controls(self.sliders, self.presets, self.picture).box

    def settings(self) -> dict[str, Any]:
        """Return a dict of all that a page's script needs to know, apart from the equations."""
        view = {"kind": type(self.view).__name__, **asdict(self.view)}
        own = {"name": self.name, "view": view, "letters": self.letters}
        return own | script.settings(self.sliders, self.presets)

    def _repr_png_(self) -> bytes:
        return self.still

    def _repr_html_(self) -> str:
        """A live script where the browser can find the equilibria, and otherwise a picture."""
        model, still = self.default.model, script.image(self.default, self.still)
        planar = isinstance(self.view, Plane)
        solvable = isinstance(model, Flow) if planar else has_closed_forms(model)
        if solvable and model.numbers().keys() == model.parameters().keys():
            with suppress(ParameterError, NotImplementedError):  # from SymPy's reading or printing
                return script.html(model, self.settings(), still)
        return (
            f'<div id="{escape(self.name)}">{still}'
            "<p>This is a still picture. Its sliders need Python, so download this page as a "
            "notebook, and run it in JupyterLab.</p></div>"
        )
