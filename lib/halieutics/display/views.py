"""What an explorer can show, and how Matplotlib draws it. explorer.js draws the same views."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from ..analysis import is_stable
from ..models.base import Flow, Model, State
from .diagrams import branch, mark, regions
from .planes import colours, phase_plane
from .style import BLUE, GREY, PALE, label, tint


@dataclass(frozen=True)
class Preset:
    """A named setting: a whole model, where trajectories start, and for how long they run.

    The limits are the least that the axes of the state variables reach.
    """

    model: Model
    starts: list[State]
    horizon: float
    limits: State = ()


Ranges = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Plane:
    """The phase plane of a flow in two variables."""

    def draw(self, ax: Axes, setting: Preset, sliders: Ranges) -> None:
        assert isinstance(setting.model, Flow)
        reach = 1.15 * np.nanmax(setting.model.steady_states(), axis=0)
        limits = np.maximum(setting.limits, reach)
        phase_plane(ax, setting.model, limits, setting.starts, setting.horizon)


@dataclass(frozen=True)
class Sweep:
    """The equilibria of a flow in one variable, against the parameter of one slider."""

    x: str

    def draw(self, ax: Axes, setting: Preset, sliders: Ranges) -> None:
        model, values = setting.model, np.linspace(*sliders[self.x], 600)
        swept = model.but(**{self.x: values})
        for state in swept.steady_states():
            branch(ax, values, state[0], is_stable(swept, state), colours(model)[0])
        ax.axvline(getattr(model, self.x), color=GREY, label="this setting")
        ax.set(xlabel=_label(model, self.x), ylabel=label(*next(iter(model.state.items()))))


@dataclass(frozen=True)
class CollapseMap:
    """Where a positive equilibrium exists, over the parameters of two sliders."""

    x: str
    y: str

    def draw(self, ax: Axes, setting: Preset, sliders: Ranges) -> None:
        model = setting.model
        x, y = np.meshgrid(*(np.linspace(*sliders[name], 150) for name in (self.x, self.y)))
        alive = (model.but(**{self.x: x, self.y: y}).steady_states() > 0).all(1).any(0)
        regions(ax, x, y, alive, {True: ("can persist", tint(BLUE)), False: ("collapse", PALE)})
        mark(ax, getattr(model, self.x), getattr(model, self.y), "this setting")
        ax.set(xlabel=_label(model, self.x), ylabel=_label(model, self.y))


def _label(model: Model, name: str) -> str:
    return label(name, model.parameters()[name].meaning)
