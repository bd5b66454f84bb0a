"""A separatrix in any units, through a dip, and where it never leaves its box."""

import numpy as np
import pytest
from pytest import approx
from redrawing import true_course

from halieutics.analysis import equilibria, separatrix
from halieutics.models import AlleeFishery, SlidingFishery


@pytest.mark.parametrize("time", [1, 1e-5, 1e5])
def test_it_comes_back_from_a_dip_to_the_edge_of_its_box(time):
    """The fleet is so slow that the lower half's stock falls far below the least float."""
    fishery = SlidingFishery(
        r=1 / time, k=5, q=1 / time, A=1 / time, c=0.2 / time**2, beta=time / 1e4
    )
    saddle = next(x.state for x in equilibria(fishery) if x.kind == "saddle" and x.state[1])
    n, E = separatrix(fishery, saddle, (10, 3))
    assert np.maximum(n / 10, E / 3)[[0, -1]] == approx([1, 1])


def test_the_starts_on_its_two_sides_part_however_tall_the_box_is():
    fishery = AlleeFishery(r=1, k=1, T=0.4, c=0.58)
    n, E = separatrix(fishery, (0.4, 0), (1.2, 1e9))
    effort = np.interp(0.8, np.sort(n), E[n.argsort()])
    kept, lost = (true_course(fishery, (0.8, x * effort), 60)[1][0, -1] for x in (0.999, 1.001))
    assert lost < fishery.T < kept


def test_one_that_winds_onto_a_focus_ends_there():
    fishery = AlleeFishery(r=1, k=1, T=0.4, c=0.5)
    curve = separatrix(fishery, (0.4, 0), (2, 2))
    assert curve[:, -1] == approx(equilibria(fishery)[-1].state, abs=1e-6)
