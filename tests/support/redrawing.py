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


def by_scipy(model, start, times, method="DOP853"):
    """A flow's course at some times, by another solver than ours, as (variable, time)."""
    options = {"t_eval": times, "rtol": 1e-10, "atol": 1e-30}
    return solve_ivp(lambda _, y: model.rhs(*y), (0, times[-1]), start, method, **options).y


def slopes(equations, state):
    """The Jacobian of a model's `rhs` or `step`, by central differences."""
    steps = 1e-6 * np.diag(np.where(np.array(state) != 0, np.abs(state), 1))
    columns = [np.subtract(equations(*state + h), equations(*state - h)) / h.sum() for h in steps]
    return np.transpose(columns) / 2


def made(kind, drawn, **others):
    """The model of some class that has a figure's values."""
    values = drawn.values | others
    return kind(**{name: values[name] for name in kind.parameters() if name in values})


def growing(model, state):
    """In how many directions a flow leaves a state, once we know that it is steady there."""
    J = slopes(model.rhs, np.asarray(state, float))
    assert abs(np.array(model.rhs(*state))).max() <= 1e-6 * abs(J).max() * max(state)
    return (np.linalg.eigvals(J).real > 0).sum()


def check_plane(drawn, model, horizon, panel=1, rel=1e-4):
    """A phase plane's points are of the kinds that they are drawn as, and its runs are SciPy's."""
    kinds = {"stable point": 0, "saddle": 1, "unstable point": 2}
    points = [(x, count) for kind, count in kinds.items() for (x,) in drawn.series(kind, panel)]
    assert points and [growing(model, x) for x, _ in points] == [count for _, count in points]
    for path in drawn.series("trajectory", panel):
        expected = by_scipy(model, path[0], np.linspace(0, horizon, len(path)))
        assert (abs(path.T - expected).max(1) <= rel * expected.max(1)).all()


def check_course(rows, model, start, variable=0, rel=1e-4):
    """A series of (time, value) is SciPy's run."""
    expected = by_scipy(model, start, rows[:, 0] - rows[0, 0])[variable]
    assert abs(rows[:, 1] - expected).max() <= rel * expected.max()
