"""The models against printed values, closed forms and independent methods."""

import numpy as np
import pytest
from pytest import approx

from halieutics.analysis import equilibria, is_stable, outcome, regime, simulate
from halieutics.models import (
    COMPETITION_MODELS,
    GROUPER_AGES,
    ZONES_FIGURES,
    Allee,
    AlleeFishery,
    Grouper,
    ParameterError,
    SlidingFishery,
    VonBertalanffy,
)


@pytest.mark.parametrize(
    ("figure", "kinds"),
    [
        (3, ["saddle", "saddle", "stable node"]),
        (4, ["saddle", "saddle", "stable focus"]),
        (5, ["saddle", "stable node"]),
    ],
)
def test_the_two_zone_figures_are_as_captioned(figure, kinds):
    assert [point.kind for point in equilibria(ZONES_FIGURES[figure])] == kinds


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_octopus_wins_in_the_papers_figures(number):
    assert outcome(COMPETITION_MODELS[number]) == "the octopus wins from every start"


def test_a_refuge_that_nobody_uses_is_model_1():
    plain = COMPETITION_MODELS[1]
    unused = COMPETITION_MODELS[2].but(**plain.values(), k_bar=0, alpha0=0)
    assert unused.rhs(30, 40) == approx(plain.rhs(30, 40))


def test_grouper_equilibria_are_where_plain_iteration_ends():
    random = np.random.default_rng(0)
    ranges = {"f": (1, 2.2), "C": (0.2, 2), "k1": (0.3, 0.8), "p3": (0.7, 1), "p4": (0.1, 1)}
    model = Grouper(**{name: random.uniform(*ends, 300) for name, ends in ranges.items()})
    end, viable = simulate(model, [200, 300, 150, 150], 6000).end, model.viable()
    assert 50 < viable.sum() < 250
    assert end[:, viable] == approx(model.upper()[:, viable], rel=1e-6)
    assert end[:, ~viable].max() < 1e-6


def test_the_smaller_grouper_equilibrium_is_a_threshold():
    model = Grouper()
    assert simulate(model, 1.01 * model.lower(), 2000).end == approx(model.upper())
    assert simulate(model, 0.99 * model.lower(), 2000).end.max() < 1e-9


@pytest.mark.parametrize("lost", ["p1", "p2", "p3", "p4", "f", "k1", "t32", "t43"])
def test_groupers_with_a_broken_life_cycle_have_only_extinction(lost):
    model = Grouper(**{lost: 0})
    assert np.isnan(model.upper()).all()
    assert [point.state for point in equilibria(model)] == [(0, 0, 0, 0)]


def test_a_root_past_the_cutoff_is_no_equilibrium():
    assert Grouper(f=4, cutoff=False).viable()
    assert not Grouper(f=4).viable()


def test_a_fold_is_one_borderline_equilibrium():
    stock = Allee(r=0.05, T=100, k=500, E=0.05 * 400**2 / (4 * 500 * 100))
    _, fold = equilibria(stock)
    assert (fold.state, fold.kind) == (approx([300]), "borderline")


def test_a_sliding_threshold_has_no_allee_effect():
    assert is_stable(AlleeFishery(r=1, k=5, c=0.2, T=1), (0, 0))
    assert regime(SlidingFishery(r=1, k=5, c=0.2)) == "11 11"
    stocks = [point.state[0] for point in equilibria(SlidingFishery(r=1, k=5, c=0.2))[2:]]
    assert stocks == approx([2 - np.sqrt(3), 1, 2 + np.sqrt(3)])


@pytest.mark.parametrize("even_lengths", [False, True])
def test_continuous_lengths_are_those_of_many_whole_fish(even_lengths):
    curve, counts = VonBertalanffy(even_lengths=even_lengths), [9e4, 3e4, 5e4, 4e4]
    fish = np.concatenate(curve.table(counts, GROUPER_AGES))
    assert curve.mean(counts, GROUPER_AGES) == approx(fish.mean(), rel=1e-4)
    assert curve.median(counts, GROUPER_AGES) == approx(np.median(fish), rel=1e-4)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Grouper(C=np.inf), "C .* not inf"),
        (lambda: Grouper(T=np.inf), "T .* not inf"),
        (lambda: Grouper(p3=[0.5, 1.5]), "p3 .* from 0 to 1, not 1.5"),
        (lambda: Grouper(f=np.nan), "f .* not nan"),
        (lambda: Grouper(f="2"), "must be a number"),
        (lambda: Grouper(t32=0.95), r"mortality \+ t32 must be at most 1"),
        (lambda: Allee(r=1, T=5, k=5), "must be below k"),
        (lambda: SlidingFishery(r=1, k=1, c=1, theta=1), "theta must be below 1"),
        (lambda: COMPETITION_MODELS[3].barred_indices(), "belong to model 2"),
    ],
)
def test_nonsense_is_refused_by_name(make, words):
    with pytest.raises(ParameterError, match=words):
        make()
