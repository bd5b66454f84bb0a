"""The figures of two-zones and change-the-model at other values, against the equations."""

import numpy as np
import pytest
from pytest import approx
from redrawing import Drawn, check_plane, made, redrawn
from scipy.optimize import brentq, minimize_scalar

from halieutics.companion.chapter import Chapter
from halieutics.models import ZONES_FIGURES, StockEffort
from halieutics_press import book, excerpts


@pytest.mark.parametrize("number", ZONES_FIGURES)
def test_a_portrait_has_the_papers_values_and_is_true_at_others(number):
    id_ = f"two-zones/fig-{number}"
    assert ZONES_FIGURES[number].values().items() <= excerpts.find(id_).drawing.defaults.items()
    for drawn in redrawn(id_):
        model, (ax,) = made(StockEffort, drawn), drawn.axes
        assert len(drawn.series("saddle") + drawn.series("stable")) == 3
        check_plane(drawn, model, drawn.values["horizon"], rel=1e-6)
        for i, name in enumerate("xE"):
            (curve,) = drawn.series(f"${name}$ is steady")
            assert np.nanmax(abs(model.rhs(*curve.T)[i])) < 1e-3
        for path in drawn.series("trajectory"):
            assert path[:, 0].max() <= ax.get_xlim()[1] and path[:, 1].max() <= ax.get_ylim()[1]


def test_the_marks_are_the_tops_and_the_zero_of_the_arches():
    for drawn in redrawn("two-zones/yield-and-rent"):
        m = made(StockEffort, drawn)

        def steady(E, m=m):
            x = brentq(lambda x: m.rhs(x, E)[0] / x, 1e-12, m.K)
            return np.array([m.q * E * x, E * (m.p * x - m.c)])

        for i, name in enumerate(["largest yield", "largest rent"]):
            options = {"bounds": (0, m.r / m.q), "options": {"xatol": 1e-9}}
            top = minimize_scalar(lambda E, i=i: -steady(E)[i], **options)
            assert drawn.series(name, i + 1)[0][0] == approx((top.x, -top.fun), rel=1e-5)
        ((effort, rent),) = drawn.series("open access", 2)[0]
        assert effort > 0 and (rent, steady(effort)[1]) == approx((0, 0), abs=1e-9)
    assert "does not pay" in Drawn("two-zones/yield-and-rent", c=1).caption


@pytest.mark.parametrize(("h", "c"), [(2, 0.3), (0.5, 0.3), (8, 0.3), (6, 0.1)])
def test_the_saturating_fishery_follows_its_formulas(h, c):
    drawn = Drawn("change-the-model/saturation", h=h, c=c)
    hopf = 2 * (h - 1) / (h * (h + 1))  # with p = 2 and K = 1
    assert [x for ((x, _),) in drawn.series("Hopf")] == approx([hopf] * (h > 1))
    assert ("no cycle" in drawn.caption) == (c > hopf)
    for name, side in (("stable", 1), ("unstable", -1)):
        for cost, stock in (rows[np.isfinite(rows[:, 1])].T for rows in drawn.series(name, 1)):
            assert stock == approx(cost / (2 - cost * h))
            fleet = cost < 0.999 * 2 / (1 + h)  # where the boats arrive, it is borderline
            assert (side * (cost[fleet] - hopf) > -0.01).all()  # dashes run on for one step


@pytest.mark.parametrize(("h", "r"), [(2, 1.5), (0.4, 2.6)])
def test_the_worked_cells_of_change_the_model_bear_other_values(monkeypatch, h, r):
    for shown in ("figure", "explore", "result"):
        monkeypatch.setattr(Chapter, shown, lambda *_, **__: None)
    names = {"__name__": "__main__"}
    for cell in book.notebook("change-the-model").cells:
        if cell.cell_type == "code" and "chapter.result(" not in cell.source:
            exec(cell.source.replace("h=3)", f"h={h})").replace("r=2.3", f"r={r}"), names)
    assert (names["fishery"].h, names["stock"].r) == (h, r)
    assert [point.kind for point in names["points"]] == ["crossing", "Hopf"][: 1 + (h > 1)]
