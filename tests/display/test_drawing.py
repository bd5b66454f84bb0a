import pickle

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from halieutics import display as draw
from halieutics.analysis.symbolic import formula
from halieutics.companion import figures
from halieutics.display.pictures import png
from halieutics.display.text import latex
from halieutics.models import StockEffort

GRID = np.meshgrid(np.linspace(0, 1, 21), np.linspace(0, 1, 21))


def test_a_fitted_grid_puts_its_border_on_the_curve():
    x, y = draw.fitted_grid(lambda x, y: np.hypot(x, y) < 0.77, *GRID)
    moved = (x != GRID[0]) | (y != GRID[1])
    assert moved.sum() > 20
    assert np.hypot(x, y)[moved] == approx(0.77)


def test_sensitivity_maps_give_each_pair_a_panel_on_one_scale():
    _, axes = draw.panels(1, 2)
    pairs, labels = [("a", "b"), ("c", "a")], {"a": "A", "b": "B", "c": "C"}
    draw.sensitivity_maps(axes, lambda a, b=1, c=1: a + 2 * b - 4 * c + 1, pairs, labels, "gain")
    first, second = (ax.collections[0] for ax in axes)
    for mesh, (across, up) in ((first, (1, 2)), (second, (-4, 1))):
        x, y, z = mesh.grid
        assert z == approx((across * x + up * y) / 100)
        assert mesh.get_clim() == approx((-0.25, 0.25))
    assert (axes[1].get_xlabel(), axes[1].get_ylabel()) == ("change in C (%)", "change in A (%)")


def test_smoothing_leaves_every_point_in_its_own_region():
    kinds = np.where(GRID[0] + GRID[1] > 1.02, "a", "b")
    kinds[5, 2:9] = kinds[17, 17] = "c"  # a thin strip and a lone point
    _, ax = draw.panels()
    draw.regions(ax, *GRID, kinds, {kind: (kind, draw.BLUE) for kind in "abc"})
    points = np.transpose([axis[1:-1, 1:-1].ravel() for axis in GRID])
    for kind, area in zip("abc", ax.collections, strict=True):
        rings = area.get_paths()[0].to_polygons()
        inside = sum(type(area.get_paths()[0])(ring).contains_points(points) for ring in rings) % 2
        assert (inside == (kinds[1:-1, 1:-1].ravel() == kind)).all()
    with pytest.raises(ValueError, match=r"lacks \['c'\]"):
        draw.regions(ax, *GRID, kinds, {kind: (kind, draw.BLUE) for kind in "ab"})


@pytest.mark.parametrize(
    ("text", "order", "printed"),
    [
        ("E*n*q", "", "q n E"),
        ("x1*E1*q1", "E x", "q_{1} E_{1} x_{1}"),
        ("-c + n*p", "", "p n - c"),
    ],
)
def test_a_product_is_printed_as_the_papers_write_it(text, order, printed):
    assert latex(formula(text), order) == printed


def test_a_nullcline_out_of_view_keeps_its_place_but_has_no_legend():
    ax = Figure().subplots()
    draw.phase_plane(ax, StockEffort(r=1, K=1, q=1, p=1, c=2), (1.5, 1.5))  # E rests at x = 2
    assert [label for label in ax.get_legend_handles_labels()[1] if "steady" in label] == [
        "$x$ is steady"
    ]
    assert np.isnan(ax.lines[1].get_xdata()).all()  # released notebooks find it by its place


def test_a_figure_is_an_ordinary_one():
    figure, ax = draw.panels()
    with mpl.rc_context({"lines.linewidth": 7}):
        ax.plot([0, 1])
    assert type(figure) is Figure
    assert pickle.loads(pickle.dumps(figure)).axes[0].lines[0].get_linewidth() == 7


def test_a_dot_in_a_figures_name_is_kept(tmp_path):
    figure, _ = draw.panels()
    figures.export(figure, tmp_path / "fig-3.1", png(figure, 30))
    kinds = "csv", "pdf", "png", "svg"
    assert sorted(path.name for path in tmp_path.iterdir()) == [f"fig-3.1.{k}" for k in kinds]
