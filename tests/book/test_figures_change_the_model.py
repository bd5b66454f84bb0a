"""The figures and worked cells of change-the-model at other values, against their formulas."""

from types import SimpleNamespace

import numpy as np
import pytest
from pictures import check_framed, check_line
from pytest import approx
from redrawing import (
    Drawn,
    check_all_are_tested,
    check_units,
    other_values,
    seeded,
    true_course,
)

from halieutics.companion.chapter import Chapter
from halieutics_press import book


def check_saturation(drawn, v):
    left, right = drawn.axes
    hopf = v.p * (v.h * v.K - 1) / (v.h * (v.h * v.K + 1))
    cheapest = float(min(rows[:, 0].min() for rows in drawn.series("", 1)))
    assert [x for ((x, _),) in drawn.series("Hopf")] == approx([hopf] * (hopf > cheapest))
    assert ("no cycle" in drawn.caption) == (v.c > hopf)
    assert bool(drawn.series("highest", 1)) == (hopf > cheapest)
    assert not drawn.series("swings are lost")
    for name, side in (("stable", 1), ("unstable", -1)):
        for cost, stock in (rows[np.isfinite(rows[:, 1])].T for rows in drawn.series(name, 1)):
            assert stock == approx(cost / (v.p - cost * v.h))
            fleet = stock < 0.999 * v.K  # where the boats arrive, it is borderline
            assert (side * (cost[fleet] - hopf) > -0.04 * np.ptp(left.get_xlim())).all()

    def rhs(x, E):
        caught = x / (1 + v.h * x)
        return v.r * x * (1 - x / v.K) - v.q * E * caught, E * (v.p * caught - v.c)

    (path,) = drawn.series("trajectory", 2)
    check_framed(right, path)
    if v.c > hopf:
        check_line(right, path, true_course(SimpleNamespace(rhs=rhs), path[0], 100 / v.r)[1].T)
    else:
        assert (abs(path[-1] - path[0]) <= 0.01 * path.max(0)).all()
        top = np.interp(v.c, *drawn.series("highest", 1)[0].T)
        assert top == approx(path[:, 0].max(), abs=0.01 * v.K)


def check_schedule(drawn, v):
    """Between changes, 1/n obeys a linear equation."""
    last, logs, truth = v.first + v.length, [np.log(2)], []
    for begin, end, E in (0, v.first, v.E), (v.first, last, 0), (last, last + 25, v.E):
        t, net = (end - begin) * np.linspace(0, 1, 3000) ** 2, v.r - v.q * E
        with np.errstate(divide="ignore"):
            crowding = np.log(-np.expm1(-abs(net) * t) * v.r / abs(net)) + max(-net, 0) * t
        logs = np.logaddexp(logs[-1] - net * t, crowding)  # of k/n, which may be past any float
        truth.append((begin + t, v.k * np.exp(-logs)))
    (line,) = drawn.series("$r$")
    check_line(drawn.axes[0], line, np.hstack(truth).T)
    check_framed(drawn.axes[0], line, *drawn.series("90"))


FIGURES = {
    "saturation": (
        check_saturation,
        {"r": "1/t", "K": "n", "q": "1/(E*t)", "p": "1/(n*t)", "c": "1/t", "h": "1/n"},
    ),
    "schedule": (check_schedule, {"k": "n", "q": "1/E", "E": "E"}),
}


def test_the_saturating_fishery_is_drawn_with_its_cycle():
    drawn = Drawn("change-the-model/saturation", h=2)
    check_saturation(drawn, SimpleNamespace(**drawn.values))


def test_no_figure_is_left_out():
    check_all_are_tested("change-the-model", FIGURES)


@seeded(FIGURES, 1, "schedule")
def test_other_units_give_the_same_picture(name, seed):
    check_units(f"change-the-model/{name}", FIGURES[name][1], seed)


@seeded(FIGURES, 3, "schedule")
def test_other_values_are_drawn_truly(name, seed):
    drawn = other_values(f"change-the-model/{name}", seed)
    FIGURES[name][0](drawn, SimpleNamespace(**drawn.values))


@pytest.mark.sweep
@pytest.mark.parametrize(("h", "r"), [(2, 1.5), (0.4, 2.6)])
def test_the_worked_cells_bear_other_values(monkeypatch, h, r):
    for shown in ("figure", "explore"):
        monkeypatch.setattr(Chapter, shown, lambda *_, **__: None)
    names = {"__name__": "__main__"}
    for cell in book.notebook("change-the-model").cells:
        if cell.cell_type == "code" and "chapter.result(" not in cell.source:
            exec(cell.source.replace("h=3)", f"h={h})").replace("r=2.3", f"r={r}"), names)
    assert (names["fishery"].h, names["stock"].r) == (h, r)
    assert [point.kind for point in names["points"]] == ["crossing", "Hopf"][: 1 + (h > 1)]
