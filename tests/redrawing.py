"""Draw a chapter's figure at other values, without its chapter, and read back what was drawn."""

import zlib

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

from halieutics.companion.drawings import _Whole
from halieutics.companion.readback import series
from halieutics.display import house_style
from halieutics.display.style import every_axes
from halieutics.models import ParameterError
from halieutics_press import excerpts


class Drawn:
    """A figure at some values: `values` by name, its function's `arguments`, and its `caption`."""

    def __init__(self, id_, **changes):
        drawing = excerpts.find(id_).drawing
        self.values, self.arguments = drawing.values(changes), drawing.arguments(changes)
        try:
            with house_style():
                self.figure, self.caption = drawing.draw(changes)
        finally:
            plt.close("all")
        self.axes = every_axes(self.figure)

    def series(self, start="", panel=None):
        """The rows of each series of the CSV whose name begins so. Panels count from 1."""
        return [
            rows
            for its_panel, name, rows in series(self.figure)
            if name.startswith(start) and panel in (None, its_panel)
        ]


def moved(id_, random):
    """Each of a figure's values, moved by up to a factor of two, and kept in its range."""
    changes = {}
    for name, (default, parameter, _) in excerpts.find(id_).drawing.settings.items():
        value = np.multiply(default, 2 ** random.uniform(-1, 1))
        value = np.clip(value, parameter.low, parameter.high)
        changes[name] = (value.round() if isinstance(parameter, _Whole) else value).tolist()
    return changes


def redrawn(id_, count=3):
    """The figure at `count` seeded sets of moved values. Sets that it refuses do not count."""
    random, found = np.random.RandomState(zlib.crc32(id_.encode())), []
    for _ in range(10 * count):
        try:
            found.append(Drawn(id_, **moved(id_, random)))
        except ParameterError:
            continue
        if len(found) == count:
            return found
    raise AssertionError(f"{id_} refuses nearly all values")


def by_scipy(model, start, times):
    """A flow's course at some times, by another solver than ours, as (variable, time)."""
    options = {"t_eval": times, "rtol": 1e-10, "atol": 1e-30}
    return solve_ivp(lambda _, y: model.rhs(*y), (0, times[-1]), start, "DOP853", **options).y


def slopes(equations, state):
    """The Jacobian of a model's `rhs` or `step`, by central differences."""
    steps = 1e-6 * np.diag(np.where(np.array(state) != 0, np.abs(state), 1))
    columns = [np.subtract(equations(*state + h), equations(*state - h)) / h.sum() for h in steps]
    return np.transpose(columns) / 2
