"""One declaration of an explorer, and its three forms: a script, widgets and a still picture."""

import base64
import json
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from html import escape
from importlib.resources import files
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy

from ..analysis import outcome, simulate
from ..analysis.stability import BORDERLINE, UNDECIDED
from ..analysis.symbolic import equations, linearised, symbol, variables
from ..models.algebra import DOUBLE_ROOT
from ..models.base import Map, Model
from ..models.parameters import ParameterError, Value
from .planes import colours, time_course
from .style import legend, panels, png
from .views import CollapseMap, Plane, Preset, Ranges, Sweep


@dataclass(frozen=True)
class Explorer:
    """Sliders over a model. The first preset is the default, and all share one class of model."""

    name: str
    view: Plane | Sweep | CollapseMap
    sliders: Ranges
    presets: dict[str, Preset]

    def __post_init__(self) -> None:
        # The constraints are monotone, so the sliders' box is valid if all its corners are.
        corners = dict(zip(self.sliders, np.meshgrid(*self.sliders.values()), strict=True))
        for title, preset in self.presets.items():
            preset.model.but(**corners)
            if type(preset.model) is not type(self.default.model):
                raise ParameterError(f"preset {title!r} has another class of model than the first")
            if len(preset.limits) != len(preset.model.state) and isinstance(self.view, Plane):
                raise ParameterError(f"preset {title!r} needs a limit for each axis")
            for name, (low, high) in self.sliders.items():
                if not low <= getattr(preset.model, name) <= high:
                    raise ParameterError(f"preset {title!r} puts {name} off its slider")

    @property
    def default(self) -> Preset:
        return next(iter(self.presets.values()))

    def picture(self, setting: Preset) -> bytes:
        """A PNG of one setting, computed by the Python model."""
        figure, (left, right) = panels(1, 2, height=3.9)
        self.view.draw(left, setting, self.sliders)
        model = setting.model
        for start in setting.starts if len(model.state) == 1 else setting.starts[-1:]:
            time_course(right, model, simulate(model, start, setting.horizon))
        for ax in (left, right):
            ax.xaxis.label.set_size(9)
            ax.yaxis.label.set_size(9)
        legend(figure, 4)
        plt.close(figure)
        return png(figure, 130)

    @cached_property
    def still(self) -> bytes:
        """The default setting as a PNG, for print and for browsers without scripts."""
        return self.picture(self.default)

    def widget(self) -> Any:
        """Sliders for a notebook, which redraw from the Python model."""
        import ipywidgets as widgets

        meanings = self.default.model.parameters()
        choice = widgets.Dropdown(options=list(self.presets), description="preset")
        reset = widgets.Button(description="Reset")
        words, image = widgets.Label(), widgets.Image(format="png", layout={"max_width": "700px"})
        sliders = {
            name: widgets.FloatSlider(
                low,
                min=low,
                max=high,
                step=_step(low, high),
                description=f"{name}: {meanings[name].meaning}",
                readout_format=".3f",
                continuous_update=False,
                style={"description_width": "22em"},
                layout={"width": "44em", "max_width": "98%"},
            )
            for name, (low, high) in self.sliders.items()
        }

        def redraw(_: object = None) -> None:
            preset = self.presets[choice.value]
            model = preset.model.but(**{name: slider.value for name, slider in sliders.items()})
            words.value = f"Here {outcome(model)}."
            image.value = self.picture(replace(preset, model=model))

        def load(_: object = None) -> None:
            for name, slider in sliders.items():
                slider.unobserve(redraw, "value")  # one redraw at the end will do
                slider.value = getattr(self.presets[choice.value].model, name)
                slider.observe(redraw, "value")
            redraw()

        for slider in sliders.values():
            slider.observe(redraw, "value")
        choice.observe(load, "value")
        reset.on_click(load)
        load()
        return widgets.VBox([widgets.HBox([choice, reset]), *sliders.values(), words, image])

    def settings(self) -> dict[str, Any]:
        """All that the script needs to know, apart from the equations."""
        model = self.default.model
        return {
            "name": self.name,
            "view": {"kind": type(self.view).__name__, **asdict(self.view)},
            "discrete": isinstance(model, Map),
            "state": list(model.state.items()),
            "colours": colours(model),
            "meanings": {name: p.meaning for name, p in model.parameters().items()},
            "sliders": {name: [*ends, _step(*ends)] for name, ends in self.sliders.items()},
            "presets": [
                {**vars(preset), "model": preset.model.values(), "title": title}
                for title, preset in self.presets.items()
            ],
            "outcomes": model.outcomes,
            "undecided": UNDECIDED,
            "borderline": BORDERLINE,
            "doubleRoot": DOUBLE_ROOT,
        }

    def _repr_png_(self) -> bytes:
        return self.still

    def _repr_html_(self) -> str:
        here = files(__package__)
        css, *scripts = (
            (here / name).read_text("utf-8") for name in ("explorer.css", "solve.js", "explorer.js")
        )
        settings = json.dumps(self.settings(), default=lambda x: x.tolist()).replace("<", r"\u003c")
        alt = f"The explorer at its first preset, where {outcome(self.default.model)}."
        return (
            f'<div class="explorer" id="{escape(self.name)}"><img alt="{escape(alt)}" '
            f'src="data:image/png;base64,{base64.b64encode(self.still).decode()}"></div>\n'
            f'<style>{css}</style>\n<script type="module">\n{"".join(scripts)}\n'
            f"mount({settings}, {javascript(self.default.model)});\n</script>"
        )


def javascript(model: Model) -> str:
    """A JavaScript function from parameters to the model's equations, Jacobian and equilibria."""
    general = model.but(**{name: symbol(name) for name in model.parameters()})
    state = ", ".join(map(str, variables(model)))

    def function(arguments: str, rows: Value, flat: bool = False) -> str:
        shared, (result,) = sympy.cse(sympy.Matrix(rows), sympy.numbered_symbols("_"))
        steps = "".join(f"const {name} = {_code(value)}; " for name, value in shared)
        lines = ["[" + ", ".join(map(_code, row)) + "]" for row in result.tolist()]
        value = lines[0] if flat else f"[{', '.join(lines)}]"
        return f"({arguments}) => {{ {steps}return {value}; }}"

    return (
        f"({{{', '.join(model.parameters())}}}, root) => ({{\n"
        f"  advance: {function(f'[{state}]', equations(general).T, flat=True)},\n"
        f"  jacobian: {function(f'[{state}]', linearised(general))},\n"
        f"  candidates: {function('', general.candidates())},\n}})"
    )


def _code(expression: Value) -> str:
    return " ".join(sympy.jscode(expression, user_functions={"root": "root"}).split())


def _step(low: float, high: float) -> float:
    """A round step that gives a slider from 50 to 500 positions."""
    return float(10 ** np.floor(np.log10((high - low) / 50) + 1e-9))
