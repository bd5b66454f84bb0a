"""A season that a model keeps by its own clock is not stepped over."""

import numpy as np
import pytest
from pytest import approx
from textbook import model

from halieutics.analysis import SolverWarning, simulate
from halieutics.models import Flow


@pytest.mark.parametrize("days", [1, 10, 30])
def test_a_season_is_met_in_every_year_of_a_century(days):
    season, effort, r = days / 365, 0.2 * 365 / days, 0.4
    fished = model(Flow, "Bt", lambda _, B, t: (B * (r * (1 - B) - effort * (t % 1 < season)), 1))
    inverse = 2.0  # of the stock, which obeys a linear equation
    for net, time in 100 * [(r - effort, season), (r, 1 - season)]:
        inverse = r / net + (inverse - r / net) * np.exp(-net * time)
    with pytest.warns(SolverWarning, match="schedule"):
        assert simulate(fished, (0.5, 0), 100).end[0] == approx(1 / inverse, 1e-5)
