"""Every public method of every model, under equations that a subclass has changed."""

from dataclasses import dataclass, fields
from inspect import getmembers_static, signature

import numpy as np
import pytest
import sympy
from pytest import approx
from scipy.optimize import brentq

from halieutics import models
from halieutics.analysis import equilibria, jacobian, simulate
from halieutics.models import (
    COMPETITION_MODELS,
    AlleeFishery,
    Competition,
    CompleteRefuge,
    Flow,
    Grouper,
    Logistic,
    Map,
    Model,
    ParameterError,
    PriceDynamics,
    Refuge,
    non_negative,
)

pytestmark = pytest.mark.filterwarnings("error")
FISHERY = AlleeFishery(r=1, k=2, T=0.3, c=0.9)
EXAMPLES = [
    models.Exponential(r=0.1),
    Logistic(r=1, k=5, E=0.7),
    models.Allee(r=1, T=1, k=5, E=0.5),
    models.ZONES_FIGURES[4],
    models.TwoZones(0.6, 0.4, 1, 2, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3),
    COMPETITION_MODELS[1],
    COMPETITION_MODELS[2],
    CompleteRefuge(COMPETITION_MODELS[3]),
    FISHERY,
    models.SlidingFishery(r=1, k=5, c=0.2),
    PriceDynamics(FISHERY, 10),
    Grouper(),
]
#: These say nothing of the equations: `totals` only adds up a state.
NO_FORMULAS = {*dir(Model), "rhs", "step", "totals"} - {"candidates", "steady_states"}


def name_of(model):
    return type(model).__name__


def methods(model):
    names = {name for name, x in getmembers_static(type(model)) if hasattr(x, "__get__")}
    return sorted(name for name in names - NO_FORMULAS if not name.startswith("_"))


def call(model, name):
    """A method's value, with the state or a parameter's name for whatever it asks."""
    member = getattr(model, name)
    if not callable(member):
        return member
    needed = [x for x in signature(member).parameters.values() if x.default is x.empty]
    last = list(model.parameters())[-1]
    return member(*(last if x.annotation is str else 0.7 + i for i, x in enumerate(needed)))


def changed(model, rule):
    kind = type("Changed", (type(model),), {"step" if isinstance(model, Map) else "rhs": rule})
    return kind(**{f.name: getattr(model, f.name) for f in fields(model)})


def answers(model):
    """The names of the methods that give a value. Each of the others must name itself."""
    given = set()
    for name in methods(model):
        try:
            call(model, name)
            given.add(name)
        except ParameterError as error:
            named = f"{name.replace('steady_states', 'candidates')}()" in str(error)
            assert named or "has no closed-form" in str(error), name
    return given


def test_every_model_with_equations_has_an_example():
    kinds = {x for x in vars(models).values() if isinstance(x, type) and issubclass(x, Flow | Map)}
    bare = {Flow, Map, models.Complete, models.Stock, models.Market}
    assert kinds - bare == set(map(type, EXAMPLES))


@pytest.mark.parametrize("model", EXAMPLES, ids=name_of)
def test_no_method_survives_new_equations(model):
    def rule(_, *state):
        return [x * (1 - 3 * sum(state)) / (1 + i) - 0.1 for i, x in enumerate(state)]

    # The constraints build a market's stock, which is a model in its own right.
    assert answers(changed(model, rule)) <= {"stock"}


@pytest.mark.parametrize("model", EXAMPLES, ids=name_of)
def test_only_the_terms_in_use_survive_a_new_term(model, monkeypatch):
    used, kind = set(), type(model)

    def rule(self, *state):
        old = super(type(self), self).step if isinstance(self, Map) else super(type(self), self).rhs
        return [x - 0.01 * np.prod(state) - 0.01 for x in old(*state)]

    given, fresh = answers(changed(model, rule)), model.but()
    watch = lambda self, name: used.add(name) or object.__getattribute__(self, name)  # noqa: E731
    monkeypatch.setattr(kind, "__getattribute__", watch, raising=False)
    (fresh.step if isinstance(fresh, Map) else fresh.rhs)(*np.ones(len(model.state)))
    assert given - {"spread"} == used & set(methods(model))  # a slow term leaves the fast part


@dataclass(frozen=True, kw_only=True)
class Predation(Competition):
    b: float = non_negative("rate of predation", 0.005)

    def rhs(self, n1, n2):
        thiof, octopus = super().rhs(n1, n2)
        return thiof + 0.2 * self.b * n1 * n2, octopus - self.b * n1 * n2


@pytest.mark.parametrize("b", [0.005, 1e-7, [0, 0.005], sympy.Symbol("b")])
def test_the_indices_of_competition_are_refused_with_predation(b):
    with pytest.raises(ParameterError, match=r"Predation inherits indices\(\) from Competition"):
        Predation(**COMPETITION_MODELS[1].values(), b=b).indices()


def test_predation_moves_the_thresholds_that_the_parents_indices_would_give():
    """Each species can invade the other alone where its own entry of the Jacobian is positive."""
    hunted = Predation(**COMPETITION_MODELS[1].values())

    def invasion(E, species):
        model = hunted.but(E=E)
        (alone,) = (
            p.state
            for p in equilibria(model, (200, 200))
            if p.state[1 - species] > p.state[species] == 0
        )
        return jacobian(model, alone)[species, species]

    thresholds = [brentq(invasion, 0.1, 1, (species,), 1e-4) for species in (0, 1)]
    assert thresholds == approx([0.486, 0.798], abs=1e-3)


@pytest.mark.parametrize("E", [0.9, sympy.Symbol("E")])
def test_a_term_that_is_switched_off_leaves_the_formulas(E):
    plain = COMPETITION_MODELS[1].but(E=E)
    assert Predation(**plain.values(), b=0).indices() == plain.indices()


def test_that_there_is_no_root_is_not_inherited():
    class Fertile(Grouper):
        def g(self, n4):
            return 1

    model = Fertile(p3=0.74)
    assert simulate(model, [50, 50, 50, 50], 3000).end == approx([23, 90, 17, 15], abs=0.6)
    for name in ("viable", "upper", "lower", "quadratic", "candidates"):
        with pytest.raises(ParameterError, match=rf"{name}\(\)"):
            getattr(model, name)()


def test_an_equilibrium_that_is_still_at_rest_is_given():
    class Smooth(Grouper):
        def k2(self, n2, n3, n4):
            return np.maximum(0, 1 - self.occupied(n2, n3, n4))

    assert Smooth(p3=[0.9, 1]).upper() == approx(Grouper(p3=[0.9, 1]).upper())


def test_a_list_of_equilibria_is_given_only_if_it_is_whole():
    class Depensatory(Logistic):
        def growth(self, n):
            return super().growth(n) * (n - 0.3)

    class Slower(Competition):
        def rhs(self, n1, n2):
            return [rate / 3 for rate in super().rhs(n1, n2)]

    with pytest.raises(ParameterError, match="inherits candidates"):
        Depensatory(r=1, k=1).steady_states()
    plain = COMPETITION_MODELS[1].but(E=0.5)
    assert Slower(**plain.values()).steady_states() == approx(plain.steady_states())


def test_a_rule_that_applies_only_in_places_is_a_change():
    class Closed(Logistic):
        def rhs(self, n):
            return [np.where(abs(n / self.k - 0.25) < 0.01, n * self.growth(n), *super().rhs(n))]

    with pytest.raises(ParameterError, match="inherits candidates"):
        Closed(r=1, k=2e9, E=0.1).candidates()


def test_a_formula_in_terms_of_the_price_follows_a_new_one():
    class Flat(AlleeFishery):
        def price(self, n, E):
            return self.A

    model = Flat(**FISHERY.values())
    assert model.but(c=model.break_even(1.5)).rhs(*model.balance(1.5)) == approx((0, 0))


def test_a_readers_own_formula_is_doubted_too_but_not_a_helper():
    class Managed(Logistic):
        def best_yield(self):
            return self.r * self.k / 4

        def left(self):
            return simulate(self, [1], 100).end[0]

    class Skewed(Managed):
        def growth(self, n):
            return self.r * (1 - (n / self.k) ** 2)

    assert Skewed(r=1, k=2).left() == approx(2)
    with pytest.raises(ParameterError, match=r"best_yield\(\) from Managed"):
        Skewed(r=1, k=2).best_yield()


def test_a_subclass_may_vouch_for_a_formula_or_build_on_it():
    def crowding(model, n1, n2):
        return model.ground(n1, n2)

    class Renamed(Competition):
        indices = Competition.indices

        def rhs(self, n1, n2):
            return [rate / (1 + n1) for rate in crowding(self, n1, n2)]

        def candidates(self):
            return super().candidates()

    plain = COMPETITION_MODELS[1]
    model = Renamed(**plain.values())
    assert model.indices() == plain.indices()
    assert [p.state for p in equilibria(model)] == [p.state for p in equilibria(plain)]


def test_a_change_that_only_one_of_a_pair_of_models_sees_is_noticed():
    class Hunted(Refuge):
        def ground(self, n1, n2):
            return np.subtract(super().ground(n1, n2), (0, 0.005 * n1 * n2))

    with pytest.raises(ParameterError, match=r"aggregated\(\)"):
        CompleteRefuge(Hunted(**COMPETITION_MODELS[3].values())).aggregated()


def test_a_price_is_not_given_to_a_fishery_whose_change_it_would_drop():
    with pytest.raises(ParameterError, match="only its at_price is used"):
        PriceDynamics(changed(FISHERY, lambda _, n, E: (-n, -E)), 10)


def test_another_curve_of_growth_keeps_only_what_is_read_off_it():
    class Linear(models.VonBertalanffy):
        def length(self, age):
            return 10 * np.asarray(age)

    curve, herd = Linear(), {"counts": [3, 1], "ages": (0, 3, 4)}
    values = herd | {"age": 1, "mortality": 0.1, "mean": 20, "cut": 10}
    given = {}
    for name in set(methods(curve)) - {"candidates", "steady_states"}:
        method = getattr(curve, name)
        try:
            given[name] = method(**{x: values[x] for x in signature(method).parameters})
        except ParameterError as error:
            assert f"{name}()" in str(error)
    assert given.keys() == {"length", "table", "weights", "median"}
    assert given["median"] == approx(20)
