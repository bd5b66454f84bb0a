"""A slow check that is the same for every page: `test` takes a few, and `sweep` the rest."""

import pytest


def sweep(argument, cases, *always):
    """Parametrize a test, and leave all but some of its cases to the task `sweep`."""
    assert always and set(always) <= set(cases)
    marked = [x if x in always else pytest.param(x, marks=pytest.mark.sweep) for x in cases]
    return pytest.mark.parametrize(argument, marked)
