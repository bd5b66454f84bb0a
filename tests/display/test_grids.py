"""Maps at the values that a reader may reach: all collapse, all one value, or nothing to shade."""

import numpy as np
import pytest

from halieutics import display as draw

X, Y = np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 5))
NOTHING = np.full_like(X, np.nan)


def entries(ax):
    return ax.get_legend_handles_labels()[1]


@pytest.mark.parametrize("z", [NOTHING, X + np.inf, np.ma.masked_all(X.shape)])
def test_a_map_with_no_values_is_all_collapse_and_has_no_scale(z):
    figure, ax = draw.panels()
    draw.heatmap(ax, X, Y, z, "stock")
    assert (entries(ax), figure.axes) == (["collapse"], [ax])


def test_a_map_of_one_value_does_not_show_its_rounding():
    z = (X + 0.1 + Y) - X - Y
    assert np.ptp(z) > 0
    _, ax = draw.panels()
    mesh = draw.heatmap(ax, X, Y, z, "stock")
    assert np.ptp(mesh.get_array()) == 0
    assert list(ax.collections) == [mesh]


def test_no_change_is_white():
    _, axes = draw.panels(1, 2)
    draw.sensitivity_maps(axes, lambda a, b: 0, [("a", "b")] * 2, {"a": "A", "b": "B"}, "gain")
    assert axes[0].collections[0].norm(0) == 0.5


def test_sensitivity_maps_with_no_values_say_why():
    figure, axes = draw.panels(1, 2)
    pairs, labels = [("a", "b")] * 2, {"a": "A", "b": "B"}
    draw.sensitivity_maps(axes, lambda a, b: a * np.nan, pairs, labels, "gain", missing="none")
    assert (entries(axes[0]), figure.axes) == (["none"], list(axes))


@pytest.mark.parametrize("z", [NOTHING, np.where(X > 0.5, 0, np.nan), np.where(X == Y, 1, np.nan)])
def test_a_surface_with_no_height_or_no_whole_cell_keeps_its_floor(z):
    figure, ax = draw.panels(subplot_kw={"projection": "3d"})
    draw.surface(ax, X, Y, z, "stock")
    figure.canvas.draw()
    assert (entries(ax), ax.get_zlim()) == (["collapse"], (0, 1))


@pytest.mark.parametrize("projection", [None, "3d"])
def test_only_a_region_that_is_there_is_named(projection):
    figure, ax = draw.panels(subplot_kw={"projection": projection})
    for name, margin in {"there": X - 0.5, "not there": X - 2, "unknown": NOTHING}.items():
        draw.shade(ax, X, Y, margin, name, draw.SKY)
    figure.canvas.draw()
    assert entries(ax) == ["there"]


def test_a_gap_in_a_map_of_sensitivity_begins_where_the_result_ends():
    _, axes = draw.panels(1, 2)
    labels = {"r": "$r$", "K": "$K$"}
    draw.sensitivity_maps(
        axes, lambda r, K: np.where(r < 1.0472, K, np.nan), [("r", "K"), ("K", "r")], labels, "gain"
    )
    across, _, z = axes[0].collections[0].grid
    assert abs(across[np.isfinite(z)].max() - 4.72) < 1e-5
    assert axes[0].get_xlim() == axes[1].get_ylim() == (-5, 5)
