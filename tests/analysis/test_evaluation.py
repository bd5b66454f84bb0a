"""Equations that use arrays, or take the wrong arguments, get the right answer or a clear error."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest
from pytest import approx
from textbook import model

from halieutics.analysis import advance, basins, equilibria, jacobian, simulate
from halieutics.analysis.evaluation import can_stack
from halieutics.models import (
    COMPETITION_MODELS,
    AlleeFishery,
    Flow,
    Grouper,
    Map,
    ParameterError,
    positive,
)

pytestmark = pytest.mark.filterwarnings("error")


def stages(crowding):
    def step(_, *state):
        N = np.array(state)
        return 4 * (N[1] + N[2]) * crowding(N), 0.5 * N[0], 0.6 * N[1]

    return model(Map, "abc", step)


MIXING = {
    "sum": lambda N: 1 / (1 + 0.03 * np.sum(N)),
    "mean": lambda N: 1 / (1 + 0.09 * N.mean()),
    "largest": lambda N: 1 / (1 + 0.05 * N.max()),
    "smallest": lambda N: 1 / (1 + 0.2 * N.min()),
    "norm": lambda N: np.exp(-0.02 * np.linalg.norm(N)),
    "weights": lambda N: 1 / (1 + sum(np.array([0.01, 0.03, 0.09]) * N)),
    "threshold": lambda N: 0.1 if np.sum(N) > 20 else 1,
}


def test_a_sum_over_the_classes_is_not_a_sum_over_the_guesses():
    # Each of the young leaves 3.2 at low density, so the total is 2.2/0.03, shared as 1, 0.5, 0.3.
    crowded = stages(MIXING["sum"])
    empty, full = equilibria(crowded, 3 * [100])
    assert (empty.state, full.state) == ((0, 0, 0), approx(2.2 / 0.054 * np.array([1, 0.5, 0.3])))
    assert basins(crowded, [[0, 1, 90], [0, 1, 9], 0], 300, within=3 * [100]).tolist() == [-1, 1, 1]


@pytest.mark.parametrize("crowding", MIXING)
@pytest.mark.parametrize("young", [[0, 30], [30, 30], [40, 50, 60], [0, 0, 0, 0, 0, 70, 0]])
def test_a_stack_gives_each_start_what_it_gets_alone(crowding, young):
    sketch, starts = stages(MIXING[crowding]), np.outer([1, 0.7, 0.2], young)
    alone = np.array([simulate(sketch, start, 12).end for start in starts.T])
    assert approx(alone) == simulate(sketch, starts, 12).end.T
    assert np.transpose(advance(sketch, starts)) == approx(
        np.array([sketch.step(*start) for start in starts.T])
    )
    assert jacobian(sketch, starts + 1)[1] == approx(jacobian(sketch, starts[:, 1] + 1))


@pytest.mark.parametrize(
    "plain",
    [
        Grouper(p3=np.linspace(0.5, 1, 9)),
        COMPETITION_MODELS[3],
        AlleeFishery(r=1, k=1, T=0.2, c=0.9),
        stages(lambda N: 1 / (1 + N.sum(axis=0))),
    ],
)
def test_equations_that_keep_their_members_apart_are_stacked(plain):
    assert can_stack(plain, np.outer(np.ones(len(plain.state)), np.arange(9)))


@dataclass(frozen=True)
class Indexed(Flow):
    K: float = positive("carrying capacity", (1, 2))
    state: ClassVar = {"x": "inshore", "y": "offshore"}

    def rhs(self, x, y):
        return x * (1 - x / self.K[0]), y * (1 - y / self.K[1])


class Broadcast(Indexed):
    def rhs(self, *state):
        return np.array(state) * (1 - np.array(state) / self.K)


@pytest.mark.parametrize("kind", [Indexed, Broadcast])
def test_a_parameter_with_a_value_for_each_zone_is_refused(kind):
    for call in (lambda: simulate(kind(), (1, 1), 5), lambda: equilibria(kind(), (3, 3))):
        with pytest.raises(ParameterError, match="reads K as a value for each zone"):
            call()


@pytest.mark.parametrize("kind", [Indexed, Broadcast])
def test_a_plain_field_holds_a_value_for_each_zone(kind):
    zones = model(Flow, "xy", kind.rhs, K=(1, 2))
    assert equilibria(zones, (3, 3))[-1].state == approx((1, 2))
    assert simulate(zones, [[0.5, 3], [0.5, 3]], 40).end == approx(np.array([[1, 1], [2, 2]]))


def test_arrays_that_do_not_go_together_are_named():
    with pytest.raises(ParameterError, match=r"p3 \(2,\), p4 \(3,\)"):
        simulate(Grouper(p3=[1, 1], p4=[1, 1, 1]), 4 * [1], 5)


@pytest.mark.parametrize(
    ("names", "rule", "about_time"),
    [
        ("B", lambda self, B, t: (-B,), True),
        ("B", lambda self, t, B: (-B,), True),
        ("B", lambda self, B, t=0: (-B * t,), True),
        ("BE", lambda self, t, y: (-y[0], -y[1]), True),
        ("B", lambda self, state: (-state[0],), False),
        ("BE", lambda self, state: state, False),
        ("BE", lambda self, E, B: (-E, B), False),
        ("BE", lambda B, E: (-B, -E), False),
    ],
)
@pytest.mark.parametrize("base", [Flow, Map])
def test_arguments_that_do_not_fit_the_state_are_named(base, names, rule, about_time):
    sketch, ones = model(base, names, rule), np.ones(len(names))
    for call in (
        lambda: simulate(sketch, ones, 5),
        lambda: simulate(sketch, np.outer(ones, [1, 2, 3]), 5),
        lambda: equilibria(sketch, ones),
    ):
        with pytest.raises(ParameterError, match=rf"called as \w+\(self, {names[0]}") as error:
            call()
        assert ("schedule" in str(error.value)) == about_time
