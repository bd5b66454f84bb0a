"""Valid but awkward scenarios give a sensible record, and no warning."""

import json

import pytest
from pytest import approx

from halieutics.analysis.outcomes import UNDECIDED
from halieutics.companion.chapter import Chapter
from halieutics.companion.scenarios import RECIPES, pick
from halieutics.models import ParameterError
from halieutics_press import book

pytestmark = pytest.mark.filterwarnings("error")


def run(name, **changes):
    chapter = Chapter(name, "a test")
    chapter.scenario(book.defaults(name) | changes)
    return json.loads(json.dumps(chapter.reader, allow_nan=False))


@pytest.mark.parametrize(
    ("name", "changes", "stable"),
    [
        ("two-zones", {"epsilon": 1e-9}, [False, False, True]),
        ("two-zones", {"c1": 50}, [False, True]),
        ("two-zones", {"start_x": 0, "start_E": 0, "m": 0}, [False, False, True]),
        ("grouper-2010", {"p3": 0.5}, [True]),
        ("grouper-2010", {"p4": 0, "horizon": 1}, [True]),
        ("grouper-2010", {"f": 4}, [True, False]),
        ("grouper-2006", {"start_n3": 5000}, [True, False, True]),
        ("thiof-octopus", {"model": 1, "E": 0}, [False, True, False]),
        ("thiof-octopus", {"model": 2, "E": 100}, [True]),
        ("thiof-octopus", {"a12": 0.6, "a21": 1.2, "alpha": 5, "d2": 0.001, "E": 0.1}, 4 * [False]),
        ("allee-fishery", {"start_E": 0}, [True, False, False, True]),
        ("allee-fishery", {"c": 0.1, "horizon": 1e5}, [True, False, False]),
    ],
)
def test_awkward_scenarios(name, changes, stable):
    assert [point["stable"] for point in run(name, **changes)["equilibria"]] == stable


@pytest.mark.parametrize(
    ("name", "horizon", "time"),
    [("grouper-2006", 2.6, "3"), ("grouper-2010", 7.2, "7"), ("two-zones", 2.6, "2.6")],
)
def test_a_caption_gives_the_time_that_its_state_belongs_to(name, horizon, time):
    chapter = Chapter(name, "a test")
    chapter.scenario(book.defaults(name) | {"horizon": horizon})
    assert f"At $t$ = {time} the state" in chapter.records["scenario"][1]["caption"]
    assert chapter.reader["end"] == run(name, horizon=float(time))["end"]


def test_exactly_on_a_fold():
    # With T = 1/5 the cost curve is 5n⁴ − 6n³ + n² + n, which turns at 1/2 and at this stock.
    n = (2 + 14**0.5) / 10
    found = run("allee-fishery", T=0.2, c=5 * n**4 - 6 * n**3 + n**2 + n)
    (fold,) = (point for point in found["equilibria"] if point["kind"] == "borderline")
    assert (fold["state"]["n"], found["outcome"]) == (approx(n), UNDECIDED)


def test_model_2_hides_at_m_bar():
    share = 6 / (6 + 3)
    alone = (1.3 * share - 0.4 * (1 - share) - 0.3 * share * 0.9) * 100 / (1.3 * share**2)
    assert run("thiof-octopus", model=2, m_bar=3)["equilibria"][2]["state"]["n2"] == approx(alone)


@pytest.mark.parametrize("name", RECIPES)
def test_the_cell_lists_every_parameter(name):
    """So `-p`, `list` and papermill know them all, and no other cell may use their names."""
    assert RECIPES[name].parameters().keys() <= book.defaults(name).keys()


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        # A boat earns p q x, which is below its cost even in a full sea.
        ("two-zones", {"q1": 0.001, "q2": 0.001}, "fishing does not pay"),
        # To lose half of the females is what p3 = 0.5 does.
        ("grouper-2010", {"k3": 0.5}, "dies out"),
        ("grouper-2006", {"k3": 0.5}, "no steady population"),
    ],
)
def test_a_parameter_that_has_a_default_is_taken(name, changes, words):
    found = run(name, **changes)
    assert words in found["outcome"]
    assert changes.items() <= found["parameters"].items()


def typed(*cells):
    namespace = book.defaults("grouper-2010") | {"In": cells}
    exec("\n".join(cells), namespace)
    return pick("grouper-2010", namespace)


CELL = "start_n1 = 20\nhorizon = 150\n"


@pytest.mark.parametrize("cells", [[CELL + "t34 = 0.3"], [CELL, "# Parameters\nt34 = 0.3"]])
def test_a_number_in_the_cell_that_is_no_parameter_is_refused(cells):
    with pytest.raises(ParameterError, match=r"sets t34.*Did you mean t43"):
        typed(*cells)


def test_the_cell_may_work_its_values_out_and_be_corrected():
    cell = CELL + "caught = 0.25\np3 = 1 - caught\nlabel = 'mine'"
    assert typed(CELL + "t34 = 0.3", cell, "other = 1")["p3"] == 0.75
