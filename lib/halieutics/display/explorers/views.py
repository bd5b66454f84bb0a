"""What an explorer can show, and how Matplotlib draws it. charts.js draws the same views."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from ...analysis import SolverError, is_stable, sampled, simulate
from ...analysis.branches import branches
from ...analysis.roots import has_closed_forms, survey
from ...analysis.scales import scales
from ...models.base import Model, State
from ...models.parameters import NoClosedForm
from ...models.states import in_order
from ..diagrams import branch, branch_diagram, mark
from ..grids import regions
from ..planes import colours, phase_plane
from ..style import BLUE, GREY, PALE, label, tint


@dataclass(frozen=True)
class Preset:
    """A named setting: a whole model, where trajectories start, and for how long they run.

    The limits are the least that the axes of the state variables reach. For a model without closed
    forms, they are also how far the search for equilibria goes. A reader may run it for up to 64
    times the horizon.
    """

    model: Model
    starts: list[State]
    horizon: float
    limits: State = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "starts", [in_order(self.model, x) for x in self.starts])
        object.__setattr__(self, "limits", in_order(self.model, self.limits))

    @property
    def within(self) -> State | None:
        """Return how far to search: the limits, or else twice the largest start.

        It is None for a model with closed forms, which needs no search.
        """
        if has_closed_forms(self.model):
            return None
        if len(self.limits):
            return self.limits
        return 2 * scales(self.model, np.transpose(self.starts))


Ranges = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Plane:
    """The phase plane of a model in two variables. It grows to hold its equilibria and runs."""

    def draw(self, ax: Axes, setting: Preset, sliders: Ranges) -> None:
        """Draw the plane of one setting on these axes, and return nothing."""
        points, _ = survey(setting.model, setting.within)
        corners = [setting.limits, *(1.15 * np.array(p.state) for p in points)]
        for start in setting.starts:
            with suppress(SolverError):  # a run that stops may have exploded
                corners.append(
                    1.02 * simulate(setting.model, start, setting.horizon, None).y.max(1)
                )
        limits = np.max(corners, axis=0)
        phase_plane(ax, setting.model, limits.tolist(), setting.starts, setting.horizon)


@dataclass(frozen=True)
class Sweep:
    """The equilibria of a flow or a map, by their first variable, against the slider ``x``."""

    x: str

    def draw(self, ax: Axes, setting: Preset, sliders: Ranges) -> None:
        """Draw the diagram on these axes, with a line at this setting, and return nothing."""
        model, span = setting.model, sliders[self.x]
        if has_closed_forms(model):
            values, _ = sampled(
                lambda x: model.but(**{self.x: x}).steady_states()[:, 0], np.linspace(*span, 600)
            )
            swept = model.but(**{self.x: values})
            for state in swept.steady_states():
                branch(ax, values, state[0], is_stable(swept, state), colours(model)[0])
        else:
            for curve in branches(model, self.x, span, setting.within):
                branch_diagram(ax, curve, self.x, cycles=())  # a slider cannot wait for those
        ax.axvline(model.value(self.x), color=GREY, label="this setting")
        ax.set(xlabel=_label(model, self.x), ylabel=label(*next(iter(model.state.items()))))


@dataclass(frozen=True)
class CollapseMap:
    """Where a positive equilibrium exists, by closed forms, over the sliders ``x`` and ``y``."""

    x: str
    y: str

    def draw(self, ax: Axes, setting: Preset, sliders: Ranges) -> None:
        """Draw the map on these axes, with a mark at this setting, and return nothing."""
        model = setting.model
        if not has_closed_forms(model):
            raise NoClosedForm("a CollapseMap needs closed forms; use a Plane or a Sweep")
        x, y = np.meshgrid(*(np.linspace(*sliders[name], 150) for name in (self.x, self.y)))
        alive = (model.but(**{self.x: x, self.y: y}).steady_states() > 0).all(1).any(0)
        regions(ax, x, y, alive, {True: ("can persist", tint(BLUE)), False: ("collapse", PALE)})
        mark(ax, model.value(self.x), model.value(self.y), "this setting")
        ax.set(xlabel=_label(model, self.x), ylabel=_label(model, self.y))


def _label(model: Model, name: str) -> str:
    return label(name, model.meaning(name))
