"""The thiof's figures in other units and at other values, against the equations."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.path import Path
from pictures import CLOSE, check_framed, check_line, shares, strays
from pytest import approx
from redrawing import (
    Drawn,
    check_all_are_tested,
    check_dots,
    check_nullcline,
    check_paths,
    check_run,
    check_units,
    other_values,
    seeded,
    true_course,
    true_totals,
)
from scipy.optimize import brentq

from halieutics.analysis import swings
from halieutics.companion.readback import series
from halieutics.models import CompleteRefuge, ParameterError
from halieutics_press import excerpts, figure_scripts

RATES = "r1 r2 d1 d2 r1_in_model_1 r2_in_model_2 d2_in_a largest_d2 k k_bar m m_bar alpha0"
DIMENSIONS = {
    **dict.fromkeys(RATES.split(), "1/t"),
    **dict.fromkeys(["alpha", "largest_alpha"], "1/(n*t)"),
    **dict.fromkeys(["E", "E_in_a", "largest_E"], "E"),
    **{"K1": "n", "K2": "n", "q1": "1/(E*t)", "q2": "1/(E*t)", "horizon": "t", "duration": "t"},
}
KINDS = "stable point", "saddle", "unstable point"
NOBODY_HIDES = {"k": 1, "k_bar": 0, "m": 1, "alpha": 0, "alpha0": 0, "d1": 0, "d2": 0}


def per_head(model, n1, n2):
    """Each species' growth per head, from the four equations with movement at rest."""
    v = SimpleNamespace(**NOBODY_HIDES | model.values())
    out1 = v.k / (v.k + v.k_bar)
    out2 = v.m / (v.alpha * out1 * n1 + v.alpha0 + v.m)
    thiof = v.r1 * (1 - (out1 * n1 + v.a12 * out2 * n2) / v.K1) - v.q1 * v.E
    octopus = v.r2 * (1 - (out2 * n2 + v.a21 * out1 * n1) / v.K2) - v.q2 * v.E
    return np.array([out1 * thiof - (1 - out1) * v.d1, out2 * octopus - (1 - out2) * v.d2])


def steady_octopus(model, n1):
    """The octopus on each species' nullcline. Growth per head is linear in them."""
    return -per_head(model, n1, 0 * n1) / (per_head(model, n1, 1e-20j + 0 * n1).imag * 1e20)


def rests(model):
    """The equilibria that are not negative, under the names of the species that they have."""
    thiof = -per_head(model, 0, 0)[0] / (per_head(model, 1e-20j, 0)[0].imag * 1e20)
    found = {"": (0, 0), "thiof": (thiof, 0), "octopus": (0, steady_octopus(model, 0)[1])}

    def apart(n1):
        return np.subtract(*steady_octopus(model, n1))

    if thiof > 0 and apart(0) * apart(thiof) < 0:
        n1 = brentq(apart, 0, thiof, xtol=1e-300)
        found["both"] = n1, steady_octopus(model, n1)[0]
    return {name: np.array(x) for name, x in found.items() if min(x) >= 0}


def leaving(model, state):
    """In how many directions the flow leaves an equilibrium, by complex steps."""
    columns = (x * per_head(model, *x) for x in state + 1e-30j * np.eye(2))
    return (np.linalg.eigvals([column.imag for column in columns]).real > 0).sum()


def fate(model):
    found = rests(model)
    stable = {name for name, state in found.items() if not leaving(model, state)}
    names = {"": "both die out", "both": "steady coexistence"}
    if len(stable) != 1:
        return "the start decides" if stable else "cycle"
    (name,) = stable
    return names.get(name, f"{name} wins")


def model_of(drawn):
    """The figure's model. That of model 2 hides its octopus at the rate m_bar."""
    model = drawn.arguments["model"]
    return model.but(alpha0=drawn.values["m_bar"]) if "m_bar" in drawn.values else model


def three_models(drawn):
    v, model = drawn.values, drawn.arguments["model"]
    first = model.but(r1=v.get("r1_in_model_1", 1), k_bar=0, alpha=0, alpha0=0)
    return first, model.but(r2=v.get("r2_in_model_2", 1), alpha=0, alpha0=v.get("m_bar", 0)), model


def start_of(drawn):
    return drawn.values["start_n1"], drawn.values["start_n2"]


def check_plane(drawn, model, panel=1, horizon=None):
    """Every equilibrium is marked as what it is, and the nullclines and the runs are true."""
    ax, expected = drawn.axes[panel - 1], rests(model).values()
    for count, kind in enumerate(KINDS):
        these = [x for x in expected if leaving(model, x) == count]
        assert np.ravel(drawn.series(kind, panel)) == approx(np.ravel(these), rel=1e-6)
    n1 = np.linspace(*ax.get_xlim(), 2000)
    for name, n2 in zip(("n_{1}", "n_{2}"), steady_octopus(model, n1), strict=True):
        check_nullcline(drawn, name, np.transpose([n1, n2]), panel)
    if horizon:
        check_paths(drawn, model, horizon, panel)
        check_framed(ax, *drawn.series("trajectory", panel), fills=0.15)


def check_portrait(drawn):
    check_plane(drawn, model_of(drawn), horizon=drawn.values["horizon"])


def check_four_cases(drawn):
    model, weak, strong = model_of(drawn), drawn.values["weak"], drawn.values["strong"]
    ratio = rests(model)["thiof"][0] / rests(model)["octopus"][1]
    harms = (weak, strong), (weak, weak), (strong, strong), (strong, weak)
    for panel, (to_thiof, to_octopus) in enumerate(harms, 1):
        case = model.but(a12=to_thiof * ratio, a21=to_octopus / ratio)
        check_plane(drawn, case, panel, drawn.values["horizon"])
        assert fate(case) in drawn.axes[panel - 1].get_title("left")


def check_figure_6(drawn):
    first = {name: drawn.values[f"{name}_in_a"] for name in ("a12", "a21", "d2", "E")}
    note = drawn.figure.get_suptitle()
    for panel, model in enumerate([model_of(drawn).but(**first), model_of(drawn)], 1):
        check_plane(drawn, model, panel, drawn.values["horizon"])
        title = drawn.axes[panel - 1].get_title("left")
        assert (title[:3] in note) == ("both" not in rests(model))
        assert ("neither" in title) == (fate(model) == "the start decides")
        assert ("both can invade" in title) == (fate(model) in ("cycle", "steady coexistence"))


def check_comparison(drawn):
    model, start, (plane, course) = model_of(drawn), start_of(drawn), drawn.axes
    horizon = drawn.values["horizon"]
    t, y = true_totals(CompleteRefuge(model, drawn.values["epsilon"]), start, horizon)
    check_line(plane, *drawn.series("complete"), y.T)
    path = shares(plane, true_course(model, start, horizon)[1].T)
    dots = np.insert(*drawn.series("aggregated model"), np.s_[:], np.nan, axis=0)
    assert strays(shares(plane, dots), path) <= CLOSE
    for i, name in enumerate(model.state.values()):
        check_line(course, *drawn.series(name, 2), np.transpose([t, y[i]]))
        times, dots = drawn.series(f"aggregated {name}")[0].T
        expected = true_course(model, start, horizon, times=times)[1][i]
        assert dots == approx(expected, abs=CLOSE * course.get_ylim()[1])
    for panel, ax in enumerate(drawn.axes, 1):
        check_framed(ax, *drawn.series(panel=panel), fills=0.49)


def check_error(drawn):
    for number, model in enumerate(three_models(drawn)[1:], 2):
        t, mean = true_course(model, start_of(drawn), drawn.values["horizon"])
        rows = np.vstack([*drawn.series(f"model {number}"), np.empty((0, 2))])
        assert len(rows) == 5 or "left out" in drawn.caption
        for epsilon, gap in rows[rows[:, 1] > 1e-6 * mean.max()][-3::2]:
            _, whole = true_totals(CompleteRefuge(model, epsilon), start_of(drawn), t[-1], t)
            assert gap == approx(abs(whole - mean).max(), rel=0.1)  # 1 % of five decades


def check_efforts(drawn):
    for panel, model in enumerate(three_models(drawn), 1):
        ax = drawn.axes[panel - 1]
        spans = [(x.get_x(), x.get_x() + x.get_width(), x.get_label()) for x in ax.patches]
        assert (spans[0][0], spans[-1][1]) == approx(ax.get_xlim())
        for first, last, name in spans:
            efforts = first + (last - first) * np.array([0.001, 0.3, 0.7, 0.999])
            assert {fate(model.but(E=E)) for E in efforts} == {name}
            for i, species in enumerate(model.state.values()):
                for E in efforts[1:3]:
                    check_alone(ax, model.but(E=E), species, i)


def check_alone(ax, model, species, i):
    """A species' level alone lies on its dashed line if it can be invaded, or else its solid."""
    if (state := rests(model).get(species)) is not None:
        name = f"_{species} unstable" if leaving(model, state) else species
        line = next(x for x in ax.lines if x.get_label() == name).get_xydata()
        assert strays(shares(ax, [(model.E, state[i])]), shares(ax, line)) <= CLOSE


def check_basins(drawn):
    for panel, model in enumerate(three_models(drawn)[::2], 1):
        check_plane(drawn, model, panel)
        ax, borders = drawn.axes[panel - 1], drawn.series("separatrix", panel)
        assert len(borders) == (fate(model) == "the start decides")
        assert (str(2 * panel - 1) in drawn.figure.get_suptitle()) == (not borders)
        if not borders:
            assert drawn.series(fate(model).replace("steady coexistence", "both last"), panel)
            continue
        corner, border = np.array([ax.get_xlim()[1], ax.get_ylim()[1]]), borders[0]
        assert shares(ax, border).max() == approx(1, abs=CLOSE)
        assert shares(ax, border).max(1).min() <= CLOSE
        sides = np.outer([1, -1], (CLOSE, -CLOSE)) * corner
        starts = (border[:: len(border) // 3, None] + sides).reshape(-1, 2)
        for start in starts[((starts > 0) & (starts < corner)).all(1)]:
            thiof, _ = true_course(model, start, 1e8, times=[1e8])[1]
            (outline,) = drawn.series("thiof wins" if thiof > 1e-50 else "octopus wins", panel)
            assert Path(outline).contains_point(start)


def check_hysteresis(drawn):
    v, model = drawn.values, model_of(drawn)
    for panel, each in enumerate([model, model.but(a12=v["a12_below"], a21=v["a21_below"])], 1):
        ax, state = drawn.axes[panel - 1], (model.K1, 0)
        lines = zip(drawn.series("thiof", panel), drawn.series("octopus", panel), strict=True)
        for i, (E, pair) in enumerate(zip(v["E"], lines, strict=True)):
            t, y = true_course(each.but(E=E), np.maximum(state, v["strays"]), v["duration"])
            for rows, values in zip(pair, y, strict=True):
                check_line(ax, rows, np.transpose([t + i * v["duration"], values]))
                check_framed(ax, rows)
            state = y[:, -1]
        assert ("strong" in ax.get_title("left")) == (each.a12 * each.a21 > 1)


def check_over_exploited(drawn):
    model, (n1, n2), ax = model_of(drawn), start_of(drawn), drawn.axes[1]
    check_plane(drawn, model, 1, 4 * drawn.values["horizon"])
    runs = ((n1, n2), 0), ((n1, n2), 1), ((n1, 0), 0)
    for rows, (start, variable) in zip(drawn.series(panel=2), runs, strict=True):
        check_run(ax, rows, model, start, variable)
    check_framed(ax, *drawn.series(panel=2), fills=0.9)
    assert ("this is not" in drawn.caption) == (set(rests(model)) != {"", "octopus"})


def check_map(drawn):
    for panel, name in enumerate(["d2", "E"], 1):
        ((label, grid),) = (x[1:] for x in series(drawn.figure) if x[0] == panel and "0 =" in x[1])
        words = [item.partition(" = ")[2] for item in label.split("; ")]
        for fear, other, kind in grid[:: len(grid) // 41]:
            assert words[int(kind)] == fate(model_of(drawn).but(alpha=fear, **{name: other}))


def one_turn(model):
    """A cycle by SciPy, from the library's point on it. That it closes shows that it is one."""
    found = swings(model, rests(model)["both"])
    _, y = true_course(model, found.state, found.period)
    assert y[:, -1] == approx(y[:, 0], rel=0.01)
    return y


def check_cycle(drawn):
    model, (plane, diagram, *courses) = model_of(drawn), drawn.axes
    check_paths(drawn, model, drawn.values["horizon"])
    check_framed(plane, *drawn.series(panel=1), fills=0.9)
    cycles = drawn.series("cycle", 1)
    assert len(cycles) == (fate(model) == "cycle") == ("is stable." not in drawn.caption)
    for cycle in cycles:
        check_line(plane, cycle, one_turn(model).T)

    def near(name, fear, thiof):
        lines = np.vstack([[*rows, (np.nan, np.nan)] for rows in drawn.series(name, 2)])
        return strays(shares(diagram, [(fear, thiof)]), shares(diagram, lines)) <= CLOSE

    for fear in drawn.values["largest_alpha"] * np.array([0.003, 0.03, 0.21, 0.57, 0.81]):
        there = model.but(alpha=fear)
        if fate(there) == "cycle":
            thiof = one_turn(there)[0]
            assert near("equilibrium unstable", fear, rests(there)["both"][0])
            assert near("equilibrium lowest", fear, thiof.min())
            assert near("equilibrium highest", fear, thiof.max())
        elif "both" in rests(there):
            assert near("equilibrium", fear, rests(there)["both"][0])
    for ((fear, _),) in drawn.series("Hopf", 2):
        sides = {fate(model.but(alpha=fear * side)) for side in (0.9999, 1.0001)}
        assert sides == {"cycle", "steady coexistence"}
    complete = CompleteRefuge(model, drawn.values["epsilon"])
    for i, ax in enumerate(courses):
        line, dots = drawn.series(panel=3 + i)
        check_run(ax, line, model, start_of(drawn), i)
        check_dots(ax, dots, complete, start_of(drawn), i)


CHECKS = {
    "four-cases": check_four_cases,
    **dict.fromkeys(["fig-1", "fig-2", "fig-4"], check_portrait),
    **dict.fromkeys(["fig-3", "fig-5"], check_comparison),
    "aggregation-error": check_error,
    "outcome-against-effort": check_efforts,
    "basins": check_basins,
    "hysteresis": check_hysteresis,
    "over-exploited": check_over_exploited,
    "fig-6": check_figure_6,
    "limit-cycle": check_cycle,
    "cycle-map": check_map,
}


def test_no_figure_is_left_out():
    check_all_are_tested("thiof-octopus", CHECKS)


@seeded(CHECKS, 1, "fig-3", "basins", "outcome-against-effort")
def test_in_other_units_it_is_the_same_picture(name, seed):
    check_units(f"thiof-octopus/{name}", DIMENSIONS, seed)


@seeded(CHECKS, 3, "fig-4", "fig-5", "outcome-against-effort", "basins", "hysteresis", "fig-6")
def test_at_other_values_it_follows_the_equations(name, seed):
    refusal = "need each species to last alone|needs both species to invade"
    CHECKS[name](other_values(f"thiof-octopus/{name}", seed, refusal))


def test_the_changes_of_outcome_are_found_on_any_span():
    check_efforts(Drawn("thiof-octopus/outcome-against-effort", largest_E=10_000))
    cycling = {"a12": 0.6, "a21": 1.2, "d2": 0.001, "alpha": 5}
    drawn = Drawn("thiof-octopus/outcome-against-effort", **cycling)
    check_efforts(drawn)
    assert drawn.series("cycle", 3)


def test_a_sea_between_two_outcomes_is_not_called_a_cycle():
    drawn = Drawn("thiof-octopus/basins", a12=1, a21=1, E=0)
    assert drawn.series("between two outcomes", 1) and not drawn.series("cycle")


@pytest.mark.sweep
@pytest.mark.parametrize("changes", [{"alpha": 20}, {"largest_alpha": 2500}, {"d2": 0}])
def test_a_cycle_is_drawn_when_it_is_slow_or_a_small_part_of_the_span(changes):
    check_cycle(Drawn("thiof-octopus/limit-cycle", **changes))


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("limit-cycle", {"E": 0.5}, "a cycle needs both species to invade"),
        ("aggregation-error", {"horizon": 1e-12}, "every gap is too small to measure"),
    ],
)
def test_a_figure_with_no_subject_is_refused(name, changes, words):
    with pytest.raises(ParameterError, match=words):
        Drawn(f"thiof-octopus/{name}", **changes)


@pytest.mark.parametrize("name", ["fig-2", "fig-3", "over-exploited"])
def test_a_script_of_model_2_has_one_rate_of_hiding(name):
    script = figure_scripts.script(excerpts.find(f"thiof-octopus/{name}"), {})
    assert re.findall(r"(\w+)=0\.2,", script) == ["d1", "m_bar"]
