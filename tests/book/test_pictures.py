"""The checks of a picture can fail: each is shown a fault of the kind that it looks for."""

import numpy as np
import pytest
from pictures import check_framed, check_line, check_same_picture
from pytest import approx
from redrawing import Drawn, check_all_are_tested, true_course

from halieutics import display as draw
from halieutics.models import StockEffort


def arc(points, turn=1):
    angle = np.linspace(0, 2 * np.pi * turn, points)
    return np.transpose([1e6 * np.cos(angle), np.sin(angle)])


def test_a_polygon_a_missing_part_and_a_cropped_line_are_seen():
    _, ax = draw.panels()
    ax.set(xlim=(-1e6, 1e6), ylim=(-1, 1))
    check_line(ax, arc(40), arc(999))
    check_framed(ax, arc(40), fills=0.9)
    with pytest.raises(AssertionError, match="leaves the true course"):
        check_line(ax, arc(12), arc(999))
    with pytest.raises(AssertionError, match="misses a part"):
        check_line(ax, arc(40, 0.98), arc(999))
    with pytest.raises(AssertionError, match="crops"):
        check_framed(ax, 1.03 * arc(40))


def test_another_fishery_is_another_picture():
    first = Drawn("two-zones/yield-and-rent")
    with pytest.raises(AssertionError):
        check_same_picture(first, Drawn("two-zones/yield-and-rent", c=1.1 * first.values["c"]))


def test_a_figure_that_is_left_out_is_missed():
    with pytest.raises(AssertionError):
        check_all_are_tested("two-zones", ["fig-3"])


def test_the_true_course_comes_back_from_a_deep_dip():
    fishery = StockEffort(r=0.5, K=1000, q=1, p=0.4, c=0.2)
    t, (stock, _) = true_course(fishery, (1000, 0.4), 4000)
    assert (t[-1], stock[-1]) == approx((4000, 11.058), rel=1e-4) and stock.min() < 1e-100
