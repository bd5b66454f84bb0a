"""The thiof's figures at other values, against the equations."""

import numpy as np
import pytest
from matplotlib.path import Path
from pytest import approx
from redrawing import Drawn, by_scipy, check_course, check_plane, growing, redrawn

from halieutics.models import CompleteRefuge, ParameterError


def again(name, count=3):
    return redrawn(f"thiof-octopus/{name}", count)


def model_of(drawn):
    """The figure's model. That of model 2 hides its octopus at the rate m_bar."""
    model = drawn.arguments["model"]
    return model.but(alpha0=drawn.values["m_bar"]) if "m_bar" in drawn.values else model


@pytest.mark.parametrize("number", [1, 2, 4])
def test_a_portrait_is_true_at_other_values(number):
    for drawn in again(f"fig-{number}"):
        check_plane(drawn, model_of(drawn), drawn.values["horizon"])
        corner = drawn.axes[0].get_xlim()[1], drawn.axes[0].get_ylim()[1]
        assert (np.vstack(drawn.series("trajectory")).max(0) <= corner).all()


@pytest.mark.parametrize("number", [3, 5])
def test_the_lines_are_the_complete_model_and_the_dots_its_aggregate(number):
    for drawn in again(f"fig-{number}", 2):
        model, start = model_of(drawn), (drawn.values["start_n1"], drawn.values["start_n2"])
        check_course(drawn.series("aggregated octopus")[0], model, start, 1)
        complete = CompleteRefuge(model, drawn.values["epsilon"])
        t, thiof = drawn.series("thiof", 2)[0].T
        expected = by_scipy(complete, complete.spread(*start), t, "LSODA")[:2].sum(0)
        assert thiof == approx(expected, abs=1e-3 * expected.max())


def test_both_planes_of_figure_6_are_true_at_other_values():
    for drawn in again("fig-6"):
        first = {name: drawn.values[f"{name}_in_a"] for name in ("a12", "a21", "d2", "E")}
        check_plane(drawn, model_of(drawn).but(**first), drawn.values["horizon"])
        check_plane(drawn, model_of(drawn), drawn.values["horizon"], 2)


def test_each_of_the_four_cases_has_the_stable_points_of_its_title():
    for drawn in again("four-cases"):
        points = [[x > 0 for (x,) in drawn.series("stable point", i)] for i in (1, 2, 3, 4)]
        expected = [[(1, 0)], [(1, 1)], [(1, 0), (0, 1)], [(0, 1)]]
        assert all(map(np.array_equal, points, expected))


@pytest.mark.parametrize("changes", [{"E": 0.4}, {"a12": 1.4, "K1": 150}, {"E": 1}])
def test_a_start_ends_as_its_basin_says(changes):
    drawn = Drawn("thiof-octopus/basins", **changes)
    corner = drawn.axes[1].get_xlim()[1], drawn.axes[1].get_ylim()[1]
    for start in np.random.RandomState(0).rand(8, 2) * corner:
        thiof, octopus = by_scipy(model_of(drawn), start, [0, 3000])[:, -1]
        (outline,) = drawn.series("thiof wins" if thiof > octopus else "octopus wins", 2)
        assert Path(outline).contains_point(start)


def test_a_species_alone_is_solid_where_it_cannot_be_invaded():
    for drawn in again("outcome-against-effort"):
        for i, name in enumerate(["thiof", "octopus"]):
            lines = {line.get_label(): line.get_xydata() for line in drawn.axes[2].lines[::-1]}
            for label, unstable in ((name, False), (f"_{name} unstable", True)):
                rows = lines.get(label, np.empty((0, 2)))
                for E, level in rows[np.isfinite(rows[:, 1])][2:-2:40]:
                    model = drawn.arguments["model"].but(E=E)
                    assert (growing(model, level * np.eye(2)[i]) > 0) == unstable


@pytest.mark.parametrize("changes", [{"alpha": 8}, {"alpha": 2.5}, {"E": 0.12}])
def test_a_cycle_is_drawn_just_where_coexistence_is_unstable(changes):
    drawn = Drawn("thiof-octopus/limit-cycle", **changes)
    ((centre,),) = drawn.series("stable point", 1) + drawn.series("unstable point", 1)
    cycles = drawn.series("cycle", 1)
    assert len(cycles) == (growing(model_of(drawn), centre) > 0) == ("stable." not in drawn.caption)
    for cycle in cycles:
        assert cycle[-1] == approx(cycle[0], rel=0.01) and Path(cycle).contains_point(centre)
    with pytest.raises(ParameterError, match="a cycle needs both species to invade"):
        Drawn("thiof-octopus/limit-cycle", E=0.5)


@pytest.mark.parametrize("name", ["aggregation-error", "hysteresis", "over-exploited", "cycle-map"])
def test_our_other_figures_draw_at_other_values(name):
    assert all(drawn.series() for drawn in again(name, 2))
