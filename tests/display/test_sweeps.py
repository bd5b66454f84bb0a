"""Equilibria against a parameter, for levels of another."""

import numpy as np
from pytest import approx

from halieutics import display as draw
from halieutics.models import Allee, Grouper


def test_a_curve_is_followed_to_its_fold_however_coarse_the_values():
    _, ax = draw.panels()
    draw.sweep([ax], Allee(r=1, T=1, k=5), "E", np.linspace(0, 2, 4), "r", [1], "effort")
    (line,) = ax.lines
    E, stock = line.get_xydata()[np.isfinite(line.get_ydata())][-1]
    assert (E, stock) == approx((0.8, 3), rel=1e-3)  # the top of (n − 1)(1 − n/5)


def test_where_nothing_is_stable_the_unstable_equilibria_are_drawn():
    _, axes = draw.panels(2, 2)
    values, reef = np.linspace(0.5, 1, 11), Grouper(f=100, cutoff=False)
    draw.sweep(axes, reef, x="p4", values=values, other="p3", levels=[1], x_label="spared")
    dashed = [x.get_ydata()[0] for x in axes[1].lines if x.get_label().endswith(" unstable")]
    assert dashed == approx([reef.but(p4=0.5).lower()[1], reef.but(p4=0.5).upper()[1]])
