"""Generated fisheries, as ``simulate`` solves them and as plain SciPy or a plain loop does."""

from dataclasses import make_dataclass
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from halieutics.analysis import NegativeState, SolverWarning, simulate
from halieutics.models import Flow, Map, non_negative

pytestmark = pytest.mark.filterwarnings("error")
HORIZON, RUNS = 24, 3
GROWTH = [
    lambda x: x * (1 - x),
    lambda x: x * (1 - x**3),
    lambda x: 3 * x * (x - 0.2) * (1 - x),
    lambda x: x * (2 / (1 + x) - 1),
]
CATCH = [
    lambda x, y: x * y,
    lambda x, y: y * (1 - np.exp(-5 * x)),  # lost in rounding as the stock dies
    lambda x, y: x * min(x / 0.4, 1),  # a corner, in a form that refuses arrays
    lambda x, y: x * np.clip((x - 0.1) / 0.3, 0, 1),
    lambda x, y: 0.3 + 0 * x,  # a quota, which may drive the stock below zero
    lambda x, y: np.minimum(0.3, 5 * x),
]
SEEDS = pytest.mark.parametrize("seed", range(2 * len(CATCH)))


class Fishery:
    """A stock and a fleet in some unit of stock, and a few changes of r and F for each run."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.growth, self.catch = GROWTH[rng.integers(len(GROWTH))], CATCH[seed % len(CATCH)]
        self.unit = 10.0 ** rng.integers(-6, 7)
        self.start = rng.uniform(0.3, 1, 2) * [self.unit, 1]
        self.times = [0, *np.sort(rng.choice(np.arange(1, HORIZON), 4, replace=False))]
        self.values = rng.uniform([[0.3], [0]], [[1], [0.9]], (len(self.times), 2, RUNS))

    def rates(self, r, F, x, y):
        x = x / self.unit
        return self.unit * (r * self.growth(x) - F * self.catch(x, y)), 0.3 * y * (x - y)

    def step(self, r, F, x, y):
        return np.add((x, y), np.array(self.rates(r, F, x, y)) / 4)

    def model(self, base):
        fields = [(name, float, non_negative(name, 1)) for name in "rF"]
        name, rule = ("step", self.step) if base is Map else ("rhs", self.rates)
        body = {"state": {"x": "stock", "y": "effort"}, name: lambda m, x, y: rule(m.r, m.F, x, y)}
        return make_dataclass("Drawn", fields, bases=(base,), namespace=body, frozen=True)()

    def schedule(self, runs):
        pairs = zip(self.times, self.values[..., runs], strict=True)
        return {time: {"r": r, "F": F} for time, (r, F) in pairs}

    def plainly(self, base, run):
        """The state in each year, or None if the stock turns negative."""
        path = [self.start]
        for i, (begin, end) in enumerate(pairwise([*self.times, HORIZON])):
            for _ in range(begin, end):
                path.append(self.year(base, self.values[i, :, run], path[-1]))
                if path[-1][0] < -1e-6 * self.unit:
                    return None
        return np.transpose(path)

    def year(self, base, values, state):
        if base is Map:
            return self.step(*values, *state)
        errors = {"rtol": 1e-11, "atol": [1e-15 * self.unit, 1e-15]}
        rhs = lambda _, y: self.rates(*values, *np.maximum(y, 0))  # noqa: E731
        return solve_ivp(rhs, (0, 1), state, "LSODA", **errors).y[:, -1]

    def close(self, found, exact):
        sizes = np.array([[self.unit], [1]])
        return found / sizes == approx(exact / sizes, rel=1e-5, abs=1e-7)


@SEEDS
@pytest.mark.parametrize("base", [Flow, Map])
def test_a_schedule_alone_and_in_an_array(seed, base):
    drawn = Fishery(seed)
    exact = [drawn.plainly(base, run) for run in range(RUNS)]

    def ours(runs):
        changes = drawn.schedule(runs)
        return simulate(drawn.model(base), drawn.start, HORIZON, HORIZON + 1, schedule=changes).y

    lasting = [run for run in range(RUNS) if exact[run] is not None]
    for run in range(RUNS):
        if run in lasting:
            assert drawn.close(ours(run), exact[run])
        else:
            with pytest.raises(NegativeState, match="x turns negative"):
                ours(run)
    if lasting:
        together = ours(lasting)
        assert all(drawn.close(together[:, i], exact[run]) for i, run in enumerate(lasting))
    if len(lasting) < RUNS:
        with pytest.raises(NegativeState, match=f"{RUNS - len(lasting)} of {RUNS} runs"):
            ours(slice(None))


@pytest.mark.parametrize("seed", [0, 1, 3, 5])
def test_the_same_changes_by_a_clock(seed):
    drawn = Fishery(seed)

    def rhs(_, x, y, t):
        now = drawn.values[np.searchsorted(drawn.times, t, "right") - 1, :, 0]
        return *drawn.rates(*now.T, x, y), 1

    body = {"state": dict.fromkeys("xyt", ""), "rhs": rhs}
    clocked = make_dataclass("Clocked", [], bases=(Flow,), namespace=body, frozen=True)()
    with pytest.warns(SolverWarning, match="schedule"):
        found = simulate(clocked, [*drawn.start, 0], HORIZON, HORIZON + 1).y
    assert drawn.close(found[:2], drawn.plainly(Flow, 0))
