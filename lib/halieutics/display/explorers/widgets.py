"""An explorer as a notebook's widgets, which redraw from the Python model."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from html import escape

import ipywidgets as widgets

from ...analysis import SearchWarning, SolverError, SolverWarning, quick_outcome
from ...models.parameters import ParameterError
from . import fates, script
from .views import Preset, Ranges

SNUG = {"style": {"description_width": "initial"}, "layout": {"width": "auto"}}


class Controls:
    """The widgets of one explorer. ``box`` holds them all."""

    def __init__(
        self, sliders: Ranges, presets: dict[str, Preset], picture: Callable[[Preset], bytes]
    ) -> None:
        self.presets, self.picture = presets, picture
        model = next(iter(presets.values())).model
        self.choice = widgets.Dropdown(options=list(presets), description="preset")
        reset = widgets.Button(description="Reset")
        self.sliders = {
            name: widgets.FloatSlider(
                low,
                min=low,
                max=high,
                step=script.step(low, high),
                description=f"{name}: {model.meaning(name)}".removesuffix(": "),
                readout_format=".4g",
                continuous_update=False,
                style={"description_width": "22em"},
                layout={"width": "44em", "max_width": "98%"},
            )
            for name, (low, high) in sliders.items()
        }
        self.start = [widgets.FloatText(description=f"start at {x} =", **SNUG) for x in model.state]
        self.until = widgets.Dropdown(description="run until t =", **SNUG)
        self.words = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "700px"})
        run = widgets.HBox([*self.start, self.until], layout={"flex_flow": "row wrap"})
        rows = [widgets.HBox([self.choice, reset]), *self.sliders.values(), run]
        self.box = widgets.VBox([*rows, self.words, self.image])

        for control in [*self.sliders.values(), *self.start, self.until]:
            control.observe(self.redraw, "value")
        self.choice.observe(self.load, "value")
        reset.on_click(self.load)
        self.load()

    def load(self, _: object = None) -> None:
        """Set each control from the chosen preset."""
        self.preset = self.presets[self.choice.value]
        self.loading = True  # one redraw at the end will do
        for name, slider in self.sliders.items():
            slider.value = self.preset.model.value(name)
        for box, value in zip(self.start, self.preset.starts[-1], strict=True):
            box.value = value
        self.until.options = fates.horizons(self.preset)
        self.until.value = self.preset.horizon
        self.loading = False
        self.redraw()

    def setting(self) -> Preset:
        """The preset as the controls have changed it. A reader's start comes after its own."""
        model = self.preset.model.but(**{name: it.value for name, it in self.sliders.items()})
        starts, start = self.preset.starts, [box.value for box in self.start]
        if start != list(starts[-1]):
            starts = [*starts, start]
        return replace(self.preset, model=model, starts=starts, horizon=self.until.value)

    def redraw(self, _: object = None) -> None:
        if self.loading:
            return
        # Jupyter would hide what goes wrong in here, and leave the old picture.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                setting = self.setting()
                longer = [time for time in self.until.options if time > setting.horizon]
                verdict = fates.tell(setting, longer)
                said = f"Here {quick_outcome(setting.model, setting.within)}."
                said += fates.thresholds(setting) + fates.exception(setting)
                self.image.value = self.picture(setting)
                self.image.layout.visibility = "visible"
            except (SolverError, ParameterError) as error:
                verdict, said = f"There is no picture: {error}.", ""
                self.image.layout.visibility = "hidden"
        ours = (x.message for x in caught if x.category in (SolverWarning, SearchWarning))
        said = " ".join([said, *dict.fromkeys(f"Note that {x}." for x in ours)])
        self.words.value = f"<b>{escape(verdict, False)}</b><br>{escape(said, False)}"
