"""The figures of reviewed-models and open-questions at other values, against the equations."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from redrawing import Drawn, by_scipy, check_course, check_plane, growing, made, redrawn

from halieutics.analysis import simulate_delay
from halieutics.models import Allee, ParameterError


def again(name, count=2):
    return redrawn(f"reviewed-models/{name}", count)


def test_smiths_planes_are_true_at_other_values():
    for drawn in [*again("smith"), Drawn("reviewed-models/smith", c=1)]:  # which never pays
        v = SimpleNamespace(**drawn.values)
        for panel, cost in enumerate(v.c, 1):

            def rhs(n, E, v=v, cost=cost):
                catch = v.q * n * E / (1 + v.b * n)
                return v.r * n * (1 - n / v.k) - catch, v.beta * (v.p * catch - cost * E)

            check_plane(drawn, SimpleNamespace(rhs=rhs), v.horizon, panel, rel=1e-3)


def test_the_planes_of_a_prey_and_its_predator_are_true_at_other_values():
    for drawn in again("kar-matsuda"):
        v = SimpleNamespace(**drawn.values)
        for panel, death in enumerate(v.d, 1):

            def rhs(x, y, v=v, death=death):
                growth = v.r * (1 - x / v.k) * (x / v.L - 1)
                return x * (growth - v.m * y - v.q * v.E), y * (v.m * v.alpha * x - death)

            check_plane(drawn, SimpleNamespace(rhs=rhs), v.horizon, panel)


@pytest.mark.parametrize("name", ["threshold", "wentworth"])
def test_the_upper_branch_is_the_stable_one(name):
    for drawn in again(name):
        a = drawn.values.get("a")
        stock = Allee(r=a, T=a, k=1) if a else made(Allee, drawn)
        for label, count in (("stable", 0), ("unstable", 1)):
            (rows,) = drawn.series(label, 1)
            for E, n in rows[np.isfinite(rows[:, 1])][2:-2:20]:
                assert growing(stock.but(E=E), [n]) == count
        for ((_, best),) in drawn.series("largest catch", 2):
            assert best == approx(np.nanmax(drawn.series("stable", 2)[0][:, 1]), rel=1e-3)


def test_delays_agree_with_the_general_solver_or_are_refused():
    for drawn in again("hutchinson"):
        v = SimpleNamespace(**drawn.values)
        for tau, rows in zip(v.tau, drawn.series(), strict=True):
            t, (n,) = simulate_delay(
                lambda n, late, v=v: v.r * n * (1 - late / v.k), tau, v.k / 2, 15
            )
            assert np.interp(t, *rows.T) == approx(n, abs=0.01 * n.max())
    with pytest.raises(ParameterError, match="too sharp"):
        Drawn("reviewed-models/hutchinson", r=1000)


def test_equal_prey_lie_on_their_aggregate():
    for drawn in again("perfect-aggregation"):
        assert drawn.series("aggregate")[0] == approx(drawn.series("equal")[0][::7], rel=1e-4)


def test_the_cold_store_follows_its_equations():
    for drawn in again("cold-store"):
        v = SimpleNamespace(**drawn.values)

        def rhs(n, E, S, v=v):
            catch = v.q * n * E
            sold = (1 - v.eta) * catch + v.delta * S
            return v.r * n * (1 - n) - catch, v.p * sold - v.c * E, catch - sold

        start = 0.9, 0.1 * v.r / v.q, 1e-20
        check_course(drawn.series()[1], SimpleNamespace(rhs=rhs), start, rel=1e-3)


def test_the_takeover_follows_its_equations():
    for drawn in redrawn("open-questions/takeover", 2):
        fishery, v = drawn.arguments["fishery"], drawn.values
        runs = [drawn.series("cost", panel)[1] for panel in (1, 2, 3)]
        start = fishery.unfished, v["start_n2"], v["start_E"]
        for rows, expected in zip(runs, by_scipy(fishery, start, runs[0][:, 0]), strict=True):
            assert rows[:, 1] == approx(expected, abs=1e-3 * expected.max())


@pytest.mark.parametrize(
    "id_",
    [f"reviewed-models/{x}" for x in ("two-patches", "two-patches-and-a-price", "gopalsamy")]
    + [f"open-questions/{x}" for x in ("pull", "one-loss", "risk", "plans", "sexes")],
)
def test_the_others_draw_at_other_values(id_):
    assert all(drawn.series() for drawn in redrawn(id_, 1))


def test_a_dying_thiof_is_drawn_only_as_deep_as_it_can_be_followed():
    (rows,) = Drawn("open-questions/plans", E=3).series("steady effort", 1)
    # Once the thiof is rare its decline is exponential, and so a straight line.
    falls = np.diff(np.log(rows[np.isfinite(rows[:, 1]), 1]))
    assert 10 < len(falls) < 100 and falls[5:] == approx(falls[-1], rel=1e-2)
