"""What must hold for every model, on seeded random parameters."""

import numpy as np
import pytest
import sympy
from pytest import approx
from textbook import in_units

from halieutics import models
from halieutics.analysis import aggregation_error, continuation, equilibria, jacobian, simulate
from halieutics.analysis.evaluation import advance
from halieutics.analysis.symbolic import equations, linearised, symbol, variables

ZONES = models.TwoZones(0.6, 0.4, 1, 2, 1, 2, 3, 1, 1, 1.5, 0.2, 0.3)
FISHERY = models.AlleeFishery(r=1, k=2, T=0.3, c=0.9)
SIMPLE = [
    models.Exponential(r=0.1, E=0.1),
    models.Logistic(r=1, k=5, E=0.7),
    models.Allee(r=1, T=1, k=5, E=0.5),
    models.ZONES_FIGURES[4],
    *(model.but(E=0.5, a21=1.2) for model in models.COMPETITION_MODELS.values()),
    FISHERY,
    models.SlidingFishery(r=1, k=5, c=0.2, theta=0.4),
    models.Grouper(f=1.5, p3=0.9, p4=0.6),
    models.Grouper(f=1.5, p3=0.9, p4=0.6, cutoff=False),
]
# Each complete model, given a random number generator and the ratio of its time scales.
COMPLETE = {
    "zones": lambda random, ratio: near(ZONES, random).but(epsilon=ratio),
    "refuge": lambda random, ratio: models.CompleteRefuge(
        near(models.COMPETITION_MODELS[3], random), ratio
    ),
    "price": lambda random, ratio: models.PriceDynamics(near(FISHERY, random), 1 / ratio),
}
every_model = pytest.mark.parametrize("centre", SIMPLE, ids=lambda model: type(model).__name__)


def near(centre, random):
    """A model whose parameters are up to twice or half those given, and within their ranges."""
    return centre.but(
        **{
            name: min(getattr(centre, name) * 2 ** random.uniform(-1, 1), parameter.high)
            for name, parameter in centre.parameters().items()
            if getattr(centre, name) != parameter.high
        }
    )


def samples(centre, count):
    random = np.random.default_rng(1)
    return [(near(centre, random), random) for _ in range(count)]


@every_model
def test_equilibria_are_roots(centre):
    for model, _ in samples(centre, 60):
        for point in equilibria(model):
            expected = point.state if isinstance(model, models.Map) else np.zeros(len(point.state))
            assert advance(model, point.state) == approx(
                expected, abs=1e-9 * (1 + max(point.state))
            )


@every_model
@pytest.mark.filterwarnings("error")
def test_a_search_finds_the_closed_forms_in_any_units(centre):
    for model, random in samples(centre, 6):
        time, *units = 10 ** random.uniform(-9, 9, 1 + len(model.state))
        reach = np.where(model.reach() > 0, 2 * model.reach(), 1)
        found = equilibria(in_units(model, time, np.array(units)), reach * units)
        found, known = (
            sorted(points, key=lambda p: np.round(p.state / size, 6).tolist())
            for points, size in ((found, reach * units), (equilibria(model), reach))
        )
        assert [p.kind for p in found] == [p.kind for p in known], model
        for ours, theirs in zip(found, known, strict=True):
            assert np.divide(ours.state, units) == approx(theirs.state, 1e-7), model


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.filterwarnings("error")
def test_continuation_finds_the_greatest_effort_in_any_units(seed):
    random = np.random.default_rng(seed)
    r, T, q = 10 ** random.uniform((-5, -9, -4), (5, 9, 4))
    k = T * random.uniform(1.5, 30)
    most = r * (k - T) ** 2 / (4 * k * T * q)
    (fold,) = continuation(models.Allee(r=r, T=T, k=k, q=q), "E", (0, 2 * most), [k]).bifurcations
    assert (fold.kind, fold.model.E / most, fold.state[0] / (T + k)) == approx(("fold", 1, 0.5))


@every_model
def test_an_array_of_models_equals_each_alone(centre):
    singles = [model for model, _ in samples(centre, 10)]
    stack = centre.but(**{n: [getattr(m, n) for m in singles] for n in centre.parameters()})
    expected = np.stack([model.steady_states() for model in singles], -1)
    assert stack.steady_states() == approx(expected, nan_ok=True)


@every_model
def test_stability_agrees_with_simulation(centre):
    seen = set()
    for model, random in samples(centre, 15):
        for point in equilibria(model):
            values = np.array(point.eigenvalues)
            rate = np.log(abs(values).max()) if isinstance(model, models.Map) else values.real.max()
            if abs(rate) > 1e-3:
                nudge = 1e-7 * (1 + max(point.state))
                start = point.state + nudge * random.uniform(0.5, 1, len(values))
                end = simulate(model, start, 14 / abs(rate), 2, 1e-11).end
                assert (abs(end - point.state).max() < nudge) == point.stable
                seen.add(point.stable)
    assert seen == {True, False}


@every_model
def test_states_stay_non_negative(centre):
    """On the edge of the possible states, the equations never point outwards."""
    for model, random in samples(centre, 40):
        # The 2006 groupers are sound only while the shelters are not overfull.
        most = model.T / 3 if isinstance(model, models.Grouper) else 100
        for i in range(len(model.state)):
            state = random.uniform(0, most, len(model.state))
            state[i] = 0
            assert advance(model, state)[i] >= 0


@pytest.mark.parametrize("name", COMPLETE)
def test_complete_models_stay_non_negative(name):
    random = np.random.default_rng(2)
    for _ in range(40):
        model = COMPLETE[name](random, 0.01)
        for i, state in enumerate(random.uniform(0, 10, (len(model.state),) * 2)):
            state[i] = 0
            assert model.rhs(*state)[i] >= 0


@pytest.mark.parametrize("name", COMPLETE)
@pytest.mark.parametrize("seed", range(4))
def test_complete_models_approach_their_aggregates_at_first_order(name, seed):
    pair = [COMPLETE[name](np.random.default_rng(seed), ratio) for ratio in (1e-3, 1e-4)]
    coarse, fine = (aggregation_error(model, (1, 0.1), 5) for model in pair)
    assert coarse / fine == approx(10, rel=0.05)


@pytest.mark.parametrize(
    "model",
    [*SIMPLE, *(make(np.random.default_rng(3), 0.1) for make in COMPLETE.values())],
    ids=lambda model: type(model).__name__,
)
def test_symbols_and_numbers_agree(model):
    general = model.but(**{name: symbol(name) for name in model.parameters()})
    arguments = [*map(symbol, model.parameters()), *variables(model)]
    rates, slopes = (sympy.lambdify(arguments, f(general)) for f in (equations, linearised))
    for state in np.random.default_rng(4).uniform(0, 500, (10, len(model.state))):
        assert rates(*model.values().values(), *state).ravel() == approx(advance(model, state))
        assert slopes(*model.values().values(), *state) == approx(jacobian(model, state))
