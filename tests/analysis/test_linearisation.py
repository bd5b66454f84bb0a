"""An equilibrium is given only a kind that its eigenvalues show."""

import numpy as np
import pytest
from textbook import model

from halieutics.analysis import classify
from halieutics.models import Flow


@pytest.mark.parametrize(
    ("rule", "kind"),
    [
        (lambda _, x, y: (x, 2 * y), "unstable node"),
        (lambda _, x, y: (x, -y), "saddle"),
        (lambda _, x, y: (x, -(y**2)), "unstable"),  # it attracts along y, and so is no node
        (lambda _, x, y: (np.sqrt(x), -y), "unstable"),  # likewise; an infinite slope hides the −1
        (lambda _, x, y: (-x, -(y**2)), "borderline"),
    ],
)
def test_a_node_needs_the_signs_of_both_eigenvalues(rule, kind):
    assert classify(model(Flow, "xy", rule), (0, 0)).kind == kind
