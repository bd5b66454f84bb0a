"""Input is read as its author meant it, or is refused by name. None is dropped in silence."""

import pickle
from collections import namedtuple
from copy import deepcopy
from dataclasses import FrozenInstanceError, dataclass
from typing import ClassVar

import numpy as np
import pytest
import textbook
from matplotlib.figure import Figure
from pytest import approx

from halieutics import analysis
from halieutics.analysis import NegativeState, SolverError, SolverWarning, simulate
from halieutics.display import Preset, phase_plane
from halieutics.export import script
from halieutics.models import (
    COMPETITION_MODELS,
    Allee,
    Flow,
    Grouper,
    Logistic,
    Map,
    ParameterError,
    StockEffort,
    TwoZones,
)

FISHERY = StockEffort(r=1, K=1, q=1, p=2, c=0.4)


class Plain(Logistic):
    E = 0.6


@dataclass(frozen=True)
class Decorated(Logistic):
    E = 0.6


class Annotated(Logistic):
    E: float = 0.6


class Mixin:
    E = 0.6


class Mixed(Mixin, Logistic):
    pass


class Grandchild(Plain):
    pass


@pytest.mark.parametrize("kind", [Plain, Decorated, Annotated, Mixed, Grandchild])
def test_a_subclass_may_give_a_parameter_a_new_default(kind):
    model = kind(r=0.5, k=1)
    assert (model.E, kind(r=0.5, k=1, E=0.1).E, model.but(r=1).E) == (0.6, 0.1, 0.6)
    assert simulate(model, [1], 300).end == approx(0, abs=1e-9)
    assert analysis.regime(model) == "0"
    with pytest.raises(ParameterError, match=r"E \(.*\) must be"):
        model.but(E=-1)


def test_a_new_default_keeps_the_range_and_the_meaning():
    @dataclass(frozen=True)
    class Cheap(StockEffort):
        c: float = 0.3

    with pytest.raises(ParameterError, match=r"c \(cost per unit of effort\) must be"):
        Cheap(r=1, K=1, q=1, p=2).but(c=-3)


@pytest.mark.parametrize(
    ("base", "body", "words"),
    [
        (Grouper, {"t34": 0.3}, "sets t34.*Did you mean t43"),
        (Grouper, {"t23": 0.3, "__annotations__": {"t23": float}}, "sets t23.*Did you mean t32"),
        (Grouper, {"P3": 0.7, "__annotations__": {"P3": float}}, "sets P3.*Did you mean p3"),
        (Grouper, {"p3": 0.7, "cuttoff": False}, "sets cuttoff.*Did you mean cutoff"),
        (Grouper, {"rhs": lambda self, *n: n}, "defines rhs.*Did you mean step"),
        (Logistic, {"r": 1, "k": 1, "EE": [0.6]}, "sets EE.*Did you mean E"),
        (Logistic, {"r": 1, "k": 1, "Growth": lambda self, n: 1}, "Did you mean growth"),
    ],
)
@pytest.mark.parametrize("decorate", [lambda kind: kind, dataclass(frozen=True)])
def test_what_nothing_would_read_is_refused(base, body, words, decorate):
    with pytest.raises(ParameterError, match=words):
        decorate(type("Mine", (base,), body))()


def by_catch(model):
    return model.discards


def test_a_subclass_may_have_constants():
    class Poached(Logistic):
        poaching, label = 0.25, "poached"
        price: ClassVar = 3
        discards = 0.5

        def __post_init__(self):
            super().__post_init__()
            self.loss = self.poaching * self.r

        def growth(self, n):
            return super().growth(n) - self.loss - by_catch(self)

    assert Poached(r=1, k=1).but(r=2).rhs(1) == (-1,)


@pytest.mark.parametrize("name", ["P3", "p3"])
def test_an_instance_of_a_plain_subclass_is_frozen(name):
    with pytest.raises(FrozenInstanceError, match=name):
        setattr(type("Mine", (Grouper,), {})(), name, 0.7)


@pytest.mark.parametrize(
    ("model", "name", "meant"),
    [
        (COMPETITION_MODELS[2], "m_bar", "alpha0"),
        (Grouper(), "t34", "t43"),
        (Grouper(), "m", "mort"),
    ],
)
def test_the_books_name_for_a_parameter_leads_to_the_librarys(model, name, meant):
    for make in (model.but, type(model)):
        with pytest.raises(ParameterError, match=f"no parameter {name}. Did you mean {meant}"):
            make(**model.values(), **{name: 0.5})


@pytest.mark.parametrize(
    ("T", "whole"), [(50_000, np.int32), (5 * 10**9, np.int64), (50, np.uint8), (500, np.float16)]
)
def test_narrow_numbers_do_not_overflow(T, whole):
    """The stock can bear an effort of r(k − T)²/4kT, which is 0.5625."""
    for k in (whole(4 * T), np.array([4 * T], whole), [whole(4 * T)]):
        assert analysis.regime(Allee(r=1, T=T, k=k, E=[0.55, 0.6])).tolist() == ["0 1", "0"]


def test_a_masked_value_is_not_used():
    assert Logistic(r=1, k=np.ma.array([1, 2], mask=False)).k.tolist() == [1, 2]
    with pytest.raises(ParameterError, match=r"k \(.*masked"):
        Logistic(r=1, k=np.ma.array([1, 2], mask=[False, True]))
    with pytest.raises(ParameterError, match=r"n \(.*masked"):
        analysis.endpoints(Logistic(r=1, k=1), [np.ma.array([1, 2], mask=[False, True])], 5)


@pytest.mark.parametrize("copy", [deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_of_a_model_is_frozen_too(copy):
    with pytest.raises(ValueError, match="read-only"):
        copy(Logistic(r=1, k=[1, 2])).k[0] = -5


def test_a_schedule_in_calendar_years_is_noticed():
    with pytest.warns(SolverWarning, match="none of the schedule applies.*2020"):
        simulate(Logistic(r=0.4, k=1, E=0.2), [0.5], 50, schedule={2020: {"E": 0}})


@pytest.mark.parametrize(("change", "words"), [({"EE": 0}, "no parameter EE"), ({"E": -1}, "must")])
def test_a_schedule_is_checked_past_the_horizon(change, words):
    with pytest.raises(ParameterError, match=f"at t = 60.*{words}"):
        simulate(Logistic(r=0.4, k=1), [0.5], 50, schedule={10: {"E": 0.1}, 60: change})


class Series:
    """As much of a pandas Series as matters: it has keys, but it iterates over its values."""

    def __init__(self, **values):
        self.held = values

    def keys(self):
        return self.held.keys()

    def __getitem__(self, name):
        return self.held[name]

    def __iter__(self):
        return iter(self.held.values())

    def __len__(self):
        return len(self.held)


def plane(state):
    ax = Figure().subplots()
    phase_plane(ax, FISHERY, state, [state], 2)
    return [*ax.get_xlim(), *ax.get_ylim(), *ax.lines[2].get_xydata()[-1]]


ZONES = TwoZones(r1=1, r2=2, K1=1, K2=2, k=1, k_prime=2, m=1, m_prime=1, p1=1, p2=2, c1=1, c2=1)
USES = {
    "simulate": lambda x: simulate(FISHERY, x, 2).end,
    "simulate_while_possible": lambda x: analysis.simulate_while_possible(FISHERY, x, 2).end,
    "simulate_totals": lambda x: analysis.simulate_totals(ZONES, x, 2).end,
    "aggregation_error": lambda x: analysis.aggregation_error(ZONES, x, 2),
    "endpoints": lambda x: analysis.endpoints(FISHERY, x, 2),
    "advance": lambda x: analysis.advance(FISHERY, x),
    "jacobian": lambda x: analysis.jacobian(FISHERY, x),
    "eigenvalues": lambda x: analysis.eigenvalues(FISHERY, x),
    "classify": lambda x: analysis.classify(FISHERY, x).state,
    "within": lambda x: [p.state for p in analysis.equilibria(textbook.in_units(FISHERY), x)],
    "phase_plane": plane,
    "Preset": lambda x: [*Preset(FISHERY, [x], 2, x).starts, Preset(FISHERY, [x], 2, x).limits],
    "script": lambda x: script(FISHERY, "r", x, 2),
}


def record(**values):
    return np.rec.fromrecords([tuple(values.values())], names=list(values))[0]


@pytest.mark.parametrize("labelled", [dict, Series, namedtuple("Row", "E x"), record])
@pytest.mark.parametrize("use", USES)
def test_a_state_with_labels_is_read_by_name(use, labelled):
    assert np.array_equal(USES[use](labelled(E=0.1, x=0.9)), USES[use]([0.9, 0.1]))


def test_a_wrong_label_is_named():
    with pytest.raises(ParameterError, match="each of x, E, and this has E, n"):
        simulate(FISHERY, {"E": 0.1, "n": 0.9}, 2)


def test_a_tuple_with_other_names_keeps_its_order_but_a_set_has_none():
    start = namedtuple("Start", "fish boats")(0.9, 0.1)
    assert simulate(FISHERY, start, 2).end == approx([0.553, 1.054], abs=5e-4)
    with pytest.raises(ParameterError, match="a set has no order"):
        simulate(FISHERY, {0.9, 0.1}, 2)


def test_a_frozen_model_does_not_share_its_arrays():
    capacities = np.array([1.0, 2.0])
    model = Logistic(r=1, k=capacities)
    capacities[0] = -5
    assert model.k.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        model.k[0] = -5


def test_a_delayed_stock_may_not_turn_negative():
    with pytest.raises(NegativeState, match="the stock turns negative"):
        analysis.simulate_delay(lambda x, past: 0.5 * x * (1 - past) - 0.2, 1, 1.0, 8)


def test_a_division_by_zero_is_no_clock():
    model = textbook.model(Flow, "xy", lambda m, x, y: (x * (1 - x), y / m.a), a=0.0)
    with pytest.raises(SolverError, match="division by zero"):
        simulate(model, [0.5, 0.5], 5)
    assert "clock" not in analysis.outcome(model, [2, 2])


def test_a_tolerance_of_zero_is_refused():
    with pytest.raises(ParameterError, match=r"rtol \(.*\) must be"):
        simulate(FISHERY, [1, 1], 2, rtol=0)


def test_oscillation_takes_one_run():
    with pytest.raises(ParameterError, match="measures one run"):
        analysis.oscillation(simulate(FISHERY, [[1, 2], 1], 2))


def test_an_array_of_models_that_no_memory_would_hold_is_refused():
    values = np.linspace(1, 2, 100_000)
    with pytest.raises(ParameterError, match="at most 20,000,000 models"):
        analysis.regime(Logistic(r=values, k=values[:, None]))


def test_a_script_refuses_to_rename_what_it_lacks():
    with pytest.raises(ParameterError, match="unknown name 'K'; did you mean k"):
        script(Logistic(r=1, k=1), "r", [1], 5, names={"K": "capacity"})


def test_a_model_of_whole_fish_is_not_searched():
    """Its slopes are 0, which would make extinction stable, though one fish leaves ten."""
    stock = textbook.model(Map, "n", lambda _, n: [np.round(n * np.exp(2.3 * (1 - n / 1000)))])
    with pytest.raises(ParameterError, match="rounds n to a whole number"):
        analysis.outcome(stock, [3000])
    assert simulate(stock, [1], 1).end == [10]
