"""Draw a chapter's figure at other values, without its chapter, and read back what was drawn."""

import re
import zlib
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pictures import CLOSE, check_line, check_same_picture, shares, strays
from scipy.integrate import solve_ivp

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
                self.figure, self.caption, self.method = drawing.draw(changes)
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


def seeded(names, seeds, *always):
    """Parametrize a test by `name` and `seed`. `test` takes one seed of some names, or of all."""
    cases = [
        pytest.param(x, seed, marks=[pytest.mark.sweep] * bool(seed or x not in (always or names)))
        for x in names
        for seed in range(seeds)
    ]
    return pytest.mark.parametrize(("name", "seed"), cases)


def check_all_are_tested(chapter, names, without_model=()):
    """Each of a chapter's figures is among those tested, unless it has no value to change."""
    figures = excerpts.figures(chapter)
    expected = {name for name, x in figures.items() if x.drawing.settings} - set(without_model)
    assert set(names) == expected


def _random(id_, seed):
    return np.random.default_rng([zlib.crc32(id_.encode()), seed])


def _in_range(value, parameter):
    return np.all((parameter.low <= value) & (value <= parameter.high))


def other_units(id_, dimensions, seed, **changes):
    """A figure's values with each unit changed by a power of ten, of up to a million.

    Dimensions are written as {"K": "n", "q": "1 / (E * t)"}. Any other value is a pure number.
    """
    drawing, random = excerpts.find(id_).drawing, _random(id_, seed)
    values = {name: x for name, x in drawing.values(changes).items() if name in dimensions}
    units = sorted({unit for name in values for unit in re.findall(r"[^\W\d]+", dimensions[name])})
    assert units, f"no value of {id_} has a dimension"
    while True:
        powers = random.integers(1, 7, len(units)) * random.choice([-1, 1], len(units))
        sizes = dict(zip(units, 10.0**powers, strict=True))
        new = {name: np.multiply(x, eval(dimensions[name], sizes)) for name, x in values.items()}
        if all(_in_range(x, drawing.settings[name].parameter) for name, x in new.items()):
            return changes | {name: x.tolist() for name, x in new.items()}


def check_units(id_, dimensions, seed, **changes):
    """In other units a figure is the same picture, at the book's values or at some others."""
    converted = other_units(id_, dimensions, seed, **changes)
    print(id_, converted)  # shown on a failure
    check_same_picture(Drawn(id_, **changes), Drawn(id_, **converted))


def other_values(id_, seed, refusal="(?!)", **fixed):
    """A figure with each value moved: by up to 100, 10 or 2 times, as the seeds go round.

    Values that are refused in words that match `refusal` are passed over. Any other refusal fails.
    Those that are `fixed` are not moved.
    """
    random, factor = _random(id_, seed), (100, 10, 2)[seed % 3]
    for _ in range(200):
        changes = {}
        for name, (default, parameter, _) in excerpts.find(id_).drawing.settings.items():
            ends = np.multiply.outer([1 / factor, factor], default)
            near, far = np.clip(ends, parameter.low, parameter.high)
            ratio = np.divide(far, near, out=np.ones(np.shape(near)), where=near != 0)
            value = near * ratio ** random.random(np.shape(near))
            changes[name] = (value.round() if parameter.whole else value).tolist()
        changes |= fixed
        try:
            print(id_, changes)  # shown on a failure
            return Drawn(id_, **changes)
        except ParameterError as error:
            if not re.search(refusal, str(error)):
                raise
    raise AssertionError(f"{id_} refuses nearly all values")


def true_course(model, start, horizon, method="LSODA", times=None):
    """A flow's run by SciPy alone, as dense times, or those given, and (variable, time).

    A variable whose rate vanishes with it is followed by its logarithm, so through any dip.
    """
    start = np.array(start, float)
    without = (np.where(one, 0, start + start.max()) for one in np.eye(len(start)))
    logged = np.array([model.rhs(*x)[i] == 0 for i, x in enumerate(without)]) & (start > 0)

    def state(u):
        return np.where(logged, np.exp(np.clip(u.T, -300, 150)), u.T).T

    def rates(_, u):
        x = state(u)
        return np.divide(model.rhs(*x), np.where(logged, x, 1))

    first = np.log(start, out=start.copy(), where=logged)
    atol = np.where(logged, 1e-10, 1e-16 * start.max())
    run = solve_ivp(rates, (0, horizon), first, method, dense_output=True, rtol=1e-10, atol=atol)
    assert run.success, run.message
    if times is not None:
        return times, state(run.sol(times))
    t, y = run.t, state(run.y)
    for _ in range(12):  # one long step of a logarithm may hold a whole fall of its variable
        (jumps,) = np.nonzero((0.01 * abs(y).max(1) < abs(np.diff(y)).T).any(1))
        if jumps.size:
            middles = (t[jumps] + t[jumps + 1]) / 2
            y = np.insert(y, jumps + 1, state(run.sol(middles)), axis=1)
            t = np.insert(t, jumps + 1, middles)
    return t, y


def true_totals(complete, start, horizon, times=None):
    """As `true_course`, for a complete model's totals. They dip, and their parts' shares do not."""
    parts = np.array(complete.totals(*np.eye(len(complete.state))))  # (total, part)

    def rhs(*state):
        totals, split = np.split(state, [len(parts)])
        split, whole = split / (parts @ split @ parts), totals @ parts
        rates = np.array(complete.rhs(*split * whole))
        drift = rates - split * (parts @ rates @ parts)
        return *(parts @ rates), *(drift / np.where(whole > 0, whole, 1))

    first = *start, *complete.spread(*start) / (start @ parts)
    t, y = true_course(SimpleNamespace(rhs=rhs), first, horizon, times=times)
    return t, y[: len(parts)]


def check_dots(ax, rows, model, start, variable):
    """Each dot of (time, total) is within 1 % of the picture from a complete model's course."""
    t, y = true_totals(model, start, rows[-1, 0])
    apart = np.insert(rows, np.arange(len(rows)), np.nan, axis=0)
    assert strays(shares(ax, apart), shares(ax, np.transpose([t, y[variable]]))) <= CLOSE


def check_nullcline(drawn, variable, truth, panel=1):
    """A nullcline is as its dense rows are, but that it may be left out along an axis."""
    ax, gap = drawn.axes[panel - 1], [(np.nan, np.nan)]
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    axes = [*gap, (left, 0), (right, 0), *gap, (0, bottom), (0, top)]
    lines = drawn.series(f"${variable}$ is steady", panel)
    check_line(ax, np.vstack([*lines, axes]), np.vstack([truth, axes]))


def check_run(ax, rows, model, start, variable=0):
    """A series of (time, value) is within 1 % of the picture from the true course."""
    t, y = true_course(model, start, rows[-1, 0] - rows[0, 0])
    check_line(ax, rows, np.transpose([t + rows[0, 0], y[variable]]))


def check_paths(drawn, model, horizon, panel=1, method="LSODA"):
    """Each trajectory of a phase plane is within 1 % of the picture from the true course."""
    paths = drawn.series("trajectory", panel)
    assert paths
    for rows in paths:
        check_line(drawn.axes[panel - 1], rows, true_course(model, rows[0], horizon, method)[1].T)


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
