"""The groupers' fold, peak and lengths, against their matrices typed out again."""

import numpy as np
import pytest
from groupers import Reefs
from pytest import approx

from halieutics.models import GROUPER_AGES, Grouper, ParameterError, VonBertalanffy


@pytest.mark.parametrize("name", ["p1", "p2", "p3", "p4", "k1", "k3", "k4"])
def test_the_hump_just_reaches_one_at_the_fold(name):
    reef = Grouper(f=3, C=0.2, t11=0.2, k3=0.97, k4=0.9, p4=0.8)
    at_fold = Reefs(reef.but(**{name: reef.fold(name)}).values(), cutoff=False)
    n2 = np.geomspace(1, 1e4, 20_001)
    assert at_fold.but(p3=at_fold.p3 + 0 * n2).replacement(n2).max() == approx(1, abs=1e-7)


def test_with_every_egg_fertilised_the_fold_is_where_a_juvenile_just_replaces_itself():
    assert Grouper(C=1e12).fold("p3") == approx(1 / 1.44)


def test_a_reef_with_no_root_has_no_fold_and_no_peak():
    assert np.isnan([Grouper(f=0.2).fold("p3"), Grouper(f=0.2).peak("p4")]).all()


def test_only_a_share_has_a_fold():
    with pytest.raises(ParameterError, match="unknown share 'mortality'"):
        Grouper().fold("mortality")


@pytest.mark.parametrize("T", [25, 1000, 1e7])
def test_no_share_of_males_gives_more_fish_than_the_peak(T):
    reef, p4 = Grouper(T=T), np.linspace(0, 1, 1001)
    totals = Reefs(reef.values(), cutoff=False, p4=p4).roots[1].sum(0)
    assert reef.peak("p4") == approx(p4[np.nanargmax(totals)], abs=1e-3)


def test_the_exploitation_rate_is_a_share_or_nothing():
    def rate(mortality=0.1, **growth):
        return VonBertalanffy(**growth).natural_share(mortality, [2, 1, 1], GROUPER_AGES[1:])

    assert np.isnan([rate(k=0.3), rate(mortality=0.9), rate(k=1, t0=-75)]).all()
    assert rate(t0=-1000) == approx(rate())
