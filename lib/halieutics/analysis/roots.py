"""Finding equilibria: from closed forms where a model has them, and by a search if not.

The search is multistart Newton (see ``newton``). Guesses are scattered over a box, some of them
with variables absent. A root is kept if it is at rest and is no twin of an earlier one. More
rounds of guesses follow for as long as they bring new roots.
"""

import warnings
from contextlib import suppress

import numpy as np

from ..models.base import Complete, Model, State
from ..models.checks import known_states
from ..models.inheritance import outdated, stale
from ..models.parameters import Array, NoClosedForm, Parameter, ParameterError
from ..models.states import single
from ..models.trials import members, satisfies
from .clocks import TRIALS, describe_clock
from .diagnosis import held_at_jump, is_random, overflows
from .evaluation import USE_DRAWS, USE_NUMPY, drift, rates, require_single
from .linearisation import Equilibrium, classify
from .methods import note
from .newton import CONVERGED, at_rest, newton, scatter
from .scales import scales

LIMIT = Parameter("upper limit in within", 1e-100, 1e100)  # squares must stay within range
#: A complete model's box holds its aggregate's, spread out at these fractions of its size, since
#: one variable may be largest where the others are small, as a price is.
FRACTIONS = 1, 2, 100
GUESSES = 150  # for each variable, in the first round
MOST_CALLS = 3000  # of the equations in one iteration of it, which limits a model of many ages
FRESH, MIXTURES = 150, 12  # in a later round: the least new guesses, and mixtures for each root
MOST_ROUNDS, MOST_ROOTS = 12, 500  # a search that goes further takes more than some seconds
#: The chance that a variable is absent from a guess, from the first guess to the last. So the
#: first third have every variable, and the last have few.
ABSENCE = -0.5, 1
SAME = 1e-9  # two roots that differ by this share are one
TWINS = 1e-3  # so are two this near with rest between them, as rounding blurs a multiple root
ROOT_ERROR = 1e-7  # as a share of the state, since a double root has only half the digits
FLAT = 1e-12  # of the largest eigenvalue: a smaller one may point along a line of equilibria
WHOLE = 1e13  # much above this, a float is whole for lack of digits
SWITCH = 3  # a variable that takes no more whole values than this is a switch, and not a count
CROWD = 8  # more borderline equilibria than this are taken for a line of them


class SearchWarning(UserWarning):
    """A search found nothing, or could not finish. What it returns is not the whole answer."""


def warn(words: str) -> None:
    warnings.warn(words, SearchWarning, stacklevel=3)


def describe(model: Model, state: State) -> str:
    """A state in words, such as "x = 0.5, E = 0.25"."""
    return ", ".join(f"{name} = {x:.4g}" for name, x in zip(model.state, state, strict=True))


def _refuse_chance(model: Model, limits: Array) -> None:
    """Refuse equations that give two answers at one state."""
    with np.errstate(all="ignore"):
        random = any(is_random(model, x) for x in scatter(limits, TRIALS).T)
    if random:
        raise ParameterError(
            f"{type(model).__name__} gives different answers for the same state, so it cannot be "
            f"searched. {USE_DRAWS}."
        )


def _refuse_rounding(model: Model, limits: Array) -> None:
    """Refuse equations that round to whole fish. They are flat everywhere, so all seems stable."""
    with np.errstate(all="ignore"):
        found = np.transpose([rates(model, x) for x in scatter(limits, TRIALS).T])
        for name, values in zip(model.state, found, strict=True):
            if len(set(values)) > SWITCH and ((values % 1 == 0) & (abs(values) < WHOLE)).all():
                raise ParameterError(
                    f"{type(model).__name__} rounds {name} to a whole number, so its slopes say "
                    "nothing of stability. Search it without the rounding, or simulate it."
                )


def has_closed_forms(model: Model) -> bool:
    """Whether the model has ``candidates`` that were written for its present equations.

    Inherited ones may still be equilibria, but changed equations can have others besides.
    """
    return type(model).candidates is not Model.candidates and not outdated(model, "candidates")


def _closed_forms(model: Model) -> list[Array]:
    """The candidates of one model that are real and non-negative."""
    return [state for state in known_states(model) if np.isfinite(state).all()]


def steady_states(model: Model) -> Array:
    """``model.steady_states()``, but an error if a search finds more than inherited ones give."""
    states = known_states(model)
    if not has_closed_forms(model):
        for _, member in members(model):
            if len(survey(member, None)[0]) > len(_closed_forms(member)):
                raise stale(model, "candidates")
    return states


def box(model: Model, within: State | None) -> Array:
    """The upper limits of a search: those given, or else those that the closed forms suggest."""
    require_single(model, "a search")
    name, names = type(model).__name__, ", ".join(model.state)
    if within is not None:
        return single(model, within, LIMIT, "within needs one upper limit")
    try:
        reach = _reach(model)
    except NotImplementedError:
        raise NoClosedForm(
            f"{name} has no closed-form equilibria for its equations, so say where to search: "
            f"give within, an upper limit for each of {names}"
        ) from None
    return scales(model, reach)


def _reach(model: Model) -> Array:
    """How far a model's formulas say to search, with 0 for a variable that they say nothing of."""
    if isinstance(model, Complete) and not has_closed_forms(model):
        slow = box(model.aggregated(), None)
        return np.asarray(abs(np.array([model.spread(*slow / k) for k in FRACTIONS], float)).max(0))
    known_states(model)  # which refuses formulas that are missing, or do not hold
    return 2 * model.reach()


def survey(model: Model, within: State | None) -> tuple[list[Equilibrium], bool]:
    """The equilibria found, in the box or beyond it, and whether some others are not isolated."""
    limits = box(model, within)
    if has_closed_forms(model):
        return _from_formulas(model), False
    _refuse_chance(model, limits)
    _refuse_rounding(model, limits)
    points = _search(model, limits)
    flat = [point for point in points if _flat(model, point)]
    if len(flat) > CROWD:
        return [point for point in points if point not in flat], True
    return points, False


def _search(model: Model, limits: Array) -> list[Equilibrium]:
    """Rounds of guesses, until the last half of them has brought no new equilibrium in the box."""
    note(f"Newton's method with a relative tolerance of {CONVERGED:g}")
    kept = _distinct(model, [], _inherited(model))
    points, inherited = [classify(model, x, ROOT_ERROR) for x in kept], len(kept)
    guesses, rng = np.column_stack([*_seeds(model), _guesses(limits)]), np.random.default_rng(1)
    fruitful = 1  # the last round that brought anything new in the box
    for done in range(1, MOST_ROUNDS + 1):
        new = _distinct(model, kept, sorted(newton(model, guesses, limits), key=_order))
        kept, points = kept + new, points + [classify(model, x, ROOT_ERROR) for x in new]
        fruitful = done if any((x <= limits).all() for x in new) else fruitful
        finished = done >= 2 * fruitful
        if finished or sum(_flat(model, point) for point in points) > CROWD:
            break
        if done == MOST_ROUNDS or len(kept) > MOST_ROOTS:
            warn(
                f"a search of {type(model).__name__} was still finding new equilibria when it "
                f"stopped at {len(kept)}, so there may be more. Try a smaller box"
            )
            break
        guesses = _more_guesses(kept, limits, rng)
    return points[:inherited] + sorted(points[inherited:], key=lambda p: _order(np.array(p.state)))


def _from_formulas(model: Model) -> list[Equilibrium]:
    states = _closed_forms(model)
    for state in states:
        if not satisfies(model, state):
            name = type(model).__name__
            warn(f"candidates() of {name} gives {describe(model, state)}, which is not at rest")
    return [classify(model, state) for state in states]


def _inherited(model: Model) -> list[Array]:
    """The closed forms of a parent, if they still hold."""
    with suppress(NoClosedForm):
        return _closed_forms(model)
    return []


def _seeds(model: Model) -> list[Array]:
    """The likeliest guesses: nothing at all, and the equilibria of a complete model's aggregate."""
    seeds = [np.zeros(len(model.state))]
    if isinstance(model, Complete):
        with suppress(NotImplementedError):
            seeds += [np.maximum(model.spread(*x), 0) for x in _closed_forms(model.aggregated())]
    return seeds


def _guesses(limits: Array) -> Array:
    """States in the box and on its faces, as columns."""
    count = min(GUESSES * len(limits), MOST_CALLS // (len(limits) + 1))
    absent = np.random.default_rng(0).random((len(limits), count)) < np.linspace(*ABSENCE, count)
    return np.where(absent, 0, scatter(limits, count))


def _more_guesses(roots: list[Array], limits: Array, rng: np.random.Generator) -> Array:
    """Fresh states in the box, and states that take each variable from one or another root.

    Where zones or species are loosely coupled, nearly every such mixture is close to a root.
    """
    size = len(limits)
    fresh = limits[:, None] * rng.random((size, min(FRESH, MOST_CALLS // size) + 2 * len(roots)))
    if not roots:
        return fresh
    # The box may be far too wide, so half of them keep to the scale of the roots.
    fresh[:, ::2] *= np.minimum(2 * np.max(roots, axis=0) / limits, 1)[:, None]
    picks = rng.integers(len(roots), size=(size, MIXTURES * len(roots)))
    return np.hstack([fresh, np.take_along_axis(np.transpose(roots), picks, 1)])


def _order(x: Array) -> tuple[float, ...]:
    """Equilibria are listed by how many variables they have, then by which, then by size."""
    return sum(x > 0), *(x[::-1] > 0), *x


def _distinct(model: Model, known: list[Array], roots: list[Array]) -> list[Array]:
    """Those roots that are at rest and not yet known, once each."""
    kept = np.reshape(known, (-1, len(model.state)))
    for x in roots:
        gaps = abs(kept - x)
        if (gaps <= SAME * x).all(1).any() or not at_rest(model, x):
            continue
        if not any(at_rest(model, (x + twin) / 2) for twin in kept[(gaps <= TWINS * x).all(1)]):
            kept = np.vstack([kept, x])
    return list(kept[len(known) :])


def _flat(model: Model, point: Equilibrium) -> bool:
    sizes = abs(drift(model, 1, np.array(point.eigenvalues)))
    return point.kind == "borderline" or bool(sizes.min() <= FLAT * sizes.max())


def equilibria(model: Model, within: State | None = None) -> list[Equilibrium]:
    """A list with an ``Equilibrium`` for each isolated, non-negative one of a single model.

    Closed forms give every one. Without them, ``within`` gives an upper limit for each variable,
    and that box is searched; a complete model is searched around its aggregate, and needs none.
    A search can miss an equilibrium. It warns if it finds none, or some that are not isolated,
    if it stops while new ones are still appearing, or if a jump can hold a flow still.

    >>> from halieutics.analysis import equilibria
    >>> from halieutics.models import ZONES_FIGURES
    >>> [(point.state, point.kind) for point in equilibria(ZONES_FIGURES[4])]
    [((0.0, 0.0), 'saddle'), ((1.0, 0.0), 'saddle'), ((0.5, 0.25), 'stable focus')]
    """
    points, crowded = survey(model, within)
    if has_closed_forms(model):
        return points
    name, limits = type(model).__name__, box(model, within)
    if within is not None:
        points = [point for point in points if (point.state <= limits * (1 + SAME)).all()]
    if not points and (clock := describe_clock(model, limits)):
        warn(clock)
    elif crowded:
        warn(f"{name} has equilibria that are not isolated, and those are left out")
    elif any(overflows(model, x) for x in scatter(limits, TRIALS).T):
        warn(f"{name} overflows in part of the box, which could not be searched. {USE_NUMPY}")
    elif jump := held_at_jump(model, limits):
        warn(
            f"the equations of {name} jump at {jump}, and can hold the state there. A search "
            "leaves such a state out, or misjudges its stability"
        )
    elif not points:
        warn(f"a search up to {describe(model, limits)} found no equilibrium of {name}")
    return points
