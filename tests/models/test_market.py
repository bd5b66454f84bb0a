"""The landmarks of the fishery with a fixed threshold, against its Jacobian and its runs."""

import numpy as np
import pytest
from pytest import approx
from redrawing import slopes, true_course

from halieutics.analysis import Bifurcation, criticality, regime
from halieutics.models import AlleeFishery, ParameterError, SlidingFishery

BOOK = AlleeFishery(r=1, k=1, T=0.4, c=1)
OTHERS = [BOOK, BOOK.but(r=0.3, k=5, q=0.02, A=4, beta=3), BOOK.but(r=6, beta=20)]


def jacobian_at(fishery, n):
    return slopes(fishery.but(c=fishery.break_even(n)).rhs, np.array(fishery.balance(n)))


@pytest.mark.parametrize("fishery", [BOOK.but(T=0.15), SlidingFishery(r=2, k=1.8, q=3, c=1)])
def test_the_determinant_vanishes_where_the_cost_curve_turns(fishery):
    hump, dip = fishery.turning_stocks()
    assert hump < dip
    assert [np.linalg.det(jacobian_at(fishery, n)) for n in (hump, dip)] == approx([0, 0], abs=1e-7)
    assert np.isnan(fishery.but(A=10).turning_stocks()).all()


@pytest.mark.parametrize("fishery", OTHERS)
def test_the_trace_vanishes_at_the_neutral_stock(fishery):
    fishery = fishery.but(T=0.7 * fishery.k)
    assert np.trace(jacobian_at(fishery, fishery.neutral_stock())) == approx(0, abs=1e-6)


@pytest.mark.parametrize("fishery", OTHERS)
def test_a_fishery_is_stable_just_above_the_lowest_stable_cost(fishery):
    shares = np.linspace(0.013, 0.987, 30)
    seas = fishery.but(T=shares * fishery.k, c=np.c_[shares + 1e-3] * fishery.break_even(fishery.k))
    assert ((np.char.count(regime(seas), "11") > 0) == (seas.c > seas.lowest_stable_cost())).all()


@pytest.mark.parametrize("fishery", OTHERS)
def test_the_cost_curve_turns_only_below_the_highest_fold(fishery):
    below, above = fishery.but(
        T=fishery.highest_fold().T * np.array([0.9999, 1.0001])
    ).turning_stocks()[1]
    assert below > 0 and np.isnan(above)


@pytest.mark.parametrize("fishery", OTHERS[:2])
def test_the_cycle_changes_its_stability_at_each_bautin_point(fishery):
    points = fishery.special_points()["Bautin"]
    assert points
    for point in points:
        kinds = set()
        for near in (point.but(T=point.T * side) for side in (0.999, 1.001)):
            n = near.neutral_stock()
            kinds.add(
                criticality(Bifurcation("Hopf", near.but(c=near.break_even(n)), near.balance(n)))
            )
        assert len(kinds) == 2


@pytest.mark.parametrize("fishery", [BOOK.but(r=0.02), BOOK.but(k=5, T=2, q=0.02, A=4, beta=0.3)])
def test_a_full_sea_collapses_just_below_the_loop(fishery):
    runs = (fishery.but(c=fishery.loop_cost() * side) for side in (0.99999, 1.00001))
    lost, kept = (true_course(x, (x.k, 1e-8), 1000)[1][0].min() for x in runs)
    assert lost < fishery.T < kept


def test_a_quick_fleet_loops_at_the_logarithmic_mean_of_threshold_and_capacity():
    """Growth and the market then count for nothing, and dE/dn = −β(qAn − c)/qn."""
    assert BOOK.but(r=1e-9, beta=1e-5).loop_cost() == approx(0.6 / np.log(1 / 0.4), 1e-3)


def test_the_maps_points_need_one_model():
    with pytest.raises(ParameterError, match="one model"):
        BOOK.but(r=[1, 2]).special_points()
