"""Where the outcome of the competition changes, against the eigenvalues and the pencil."""

import numpy as np
import pytest
from pytest import approx

from halieutics.analysis import regime
from halieutics.models import COMPETITION_MODELS, ParameterError

TIMID = COMPETITION_MODELS[3].but(a12=0.6, a21=1.2, d2=0.001, E=0.1, alpha=5)


@pytest.mark.parametrize("name", ["E", "d1", "d2", "alpha", "alpha0"])
def test_the_outcome_changes_only_at_a_threshold_and_cycles_where_nothing_is_stable(name):
    cuts = TIMID.thresholds(name, 10_000)
    inside = cuts[:-1] + np.outer([1e-6, 0.01, 0.5, 0.99, 1 - 1e-6], np.diff(cuts))
    models = TIMID.but(**{name: inside})
    kinds = regime(models)
    assert (kinds == kinds[0]).all() and len(set(kinds[0])) > 1
    assert (models.cycles() == (kinds == "")).all() and models.cycles().any()


def test_without_a_refuge_the_thresholds_of_effort_are_those_of_the_pencil():
    model = COMPETITION_MODELS[3].but(r1=0.7, k_bar=0, alpha=0, alpha0=0)
    invasions = [(1 - x) / (0.6 / 0.7 - x * 0.3 / 1.3) for x in (0.8, 1 / 2.2)]
    cuts = model.thresholds("E", 5)
    for effort in (0, *invasions, 0.7 / 0.6, 1.3 / 0.3, 5):
        assert cuts[abs(cuts - effort).argmin()] == approx(effort)
    with pytest.raises(ParameterError, match="thresholds are found in E, d1"):
        model.thresholds("k", 5)
