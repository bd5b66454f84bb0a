"""Whether a formula that a model inherits still holds for its equations.

A formula is in doubt once a subclass replaces any method of the class that gave it. It is then put
into the present equations, and refused if it does not satisfy them. Models with symbols in them are
not checked.
"""

from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from .algebra import unlike
from .parameters import Array, Indexes, Mask, NoClosedForm, is_symbolic

if TYPE_CHECKING:
    from .base import Complete, Model

Method = TypeVar("Method", bound=Callable[..., Any])
Change = Callable[[Array], Array]

MEMBERS = 5  # of an array of models, spread from its first to its last, are tried
#: A formula holds if it leaves a thousandth of the change that an error of a thousandth would. So
#: it is right to six digits, which is all that a double root has.
NEARBY, HOLDS = 1e-3, 1e-3
#: The slow variables at which aggregation is tried. A formula for them is an identity, so any do.
TOTALS = 0.37, 4.3, 610
AGREEMENT = 1e-6  # of two rates that are the same but for rounding
ROUNDING = 1e-10  # of the fast rates a thousandth away: what they leave in a total that they keep


def owner(model: "Model", name: str) -> type:
    """The class that gives a model this attribute."""
    return next(kind for kind in type(model).__mro__ if name in vars(kind))


def outdated(model: "Model", name: str) -> bool:
    """Whether a subclass has replaced some method of the class that gave this attribute."""
    kinds, giver = type(model).__mro__, owner(model, name)
    harmless = {field.name for field in fields(model)}
    if giver.__module__.startswith(__package__):
        harmless |= {"catch", "profit"}  # which the equations of our own models never call
    return any(
        hasattr(giver, key) and hasattr(value, "__get__") and not key.startswith("__")
        for kind in kinds[: kinds.index(giver)]
        for key, value in vars(kind).items()
        if key not in harmless
    )


def select(model: "Model", shape: tuple[int, ...], runs: Indexes | int) -> "Model":
    """The model at one place, or at an array of places, in a stack that is flattened."""
    arrays = {name: x for name, x in model.numbers().items() if np.ndim(x)}
    changes = {name: np.broadcast_to(x, shape).flat[runs] for name, x in arrays.items()}
    plain = {name: x if x.ndim else x.item() for name, x in changes.items()}
    return model.but(**plain) if plain else model


def members(model: "Model", among: Mask | bool = True) -> Iterator[tuple[int, "Model"]]:
    """A few single models out of an array of them, each with its place in the flattened array."""
    places = np.flatnonzero(np.broadcast_to(among, model.shape))
    for i in places[np.linspace(0, len(places) - 1, min(MEMBERS, len(places)), dtype=int)]:
        yield int(i), select(model, model.shape, i)


def _changes(change: Change, state: Array) -> tuple[Array, Array]:
    """How fast each variable changes at a state, and at most at the states a thousandth away."""
    nearby = state * (1 + NEARBY * np.vstack([np.zeros(len(state)), np.eye(len(state))]))
    with np.errstate(all="ignore"):
        here, *around = (abs(change(x)) for x in nearby)
    return here, np.max(around, axis=0)


def vanishes(change: Change, state: Array, share: float = HOLDS) -> bool:
    """Whether each variable changes by at most this share of what it does a thousandth away."""
    here, around = _changes(change, state)
    return bool((here <= share * around).all())


def satisfies(model: "Model", state: Array) -> bool:
    """Whether a formula's value is an equilibrium of one model."""
    return len(state) == len(model.state) and vanishes(model._change, state)


def check_equilibria(model: "Model", states: Array) -> None:
    """Refuse inherited equilibria, shaped (candidate, variable, …), that no longer hold."""
    if not outdated(model, "candidates"):
        return
    for state in states:
        columns = np.array([np.broadcast_to(x, model.shape).ravel() for x in state])
        for i, member in members(model, np.isfinite(state).all(0)):
            if not satisfies(member, columns[:, i]):
                raise stale(model, "candidates")


def stale(model: "Model", name: str) -> NoClosedForm:
    """The error for an inherited formula that does not hold."""
    search = ", or use equilibria(model, within) or continuation" if name == "candidates" else ""
    return NoClosedForm(
        f"{type(model).__name__} inherits {name}() from {owner(model, name).__name__}, and that "
        f"formula does not hold for its own equations. Define {name}(){search}."
    )


def _checked(holds: Callable[[Any, Any], bool]) -> Callable[[Method], Method]:
    """Make a method refuse a subclass for which ``holds(model, method)`` is false."""

    def decorate(method: Method) -> Method:
        name = method.__name__

        @wraps(method)
        def checked(model: "Model", *arguments: Any, **named: Any) -> Any:
            inherited = vars(owner(model, name))[name] is checked and outdated(model, name)
            doubted = inherited and not is_symbolic(*model.numbers().values())
            if doubted and not all(holds(member, method) for _, member in members(model)):
                raise stale(model, name)
            return method(model, *arguments, **named)

        return cast(Method, checked)

    return decorate


def _trials(model: "Complete") -> Iterator[Array]:
    """Values of the slow variables, with no two in a simple ratio."""
    count = len(model.totals(*np.ones(len(model.state))))
    return (size * unlike(count) for size in TOTALS)


def fast_equilibrium(**limit: float) -> Callable[[Method], Method]:
    """Check an inherited ``spread``: at these values only the fast part counts, and it rests."""

    def holds(model: "Complete", spread: Callable[..., Any]) -> bool:
        quick, plain = model.but(**limit), model.but(**dict.fromkeys(limit, 1))
        states = (np.array(spread(model, *totals), float) for totals in _trials(model))
        # The slow part is the same in both, so what is left is the fast part.
        return all(vanishes(lambda x: quick._change(x) - plain._change(x), x) for x in states)

    return _checked(holds)


@_checked
def slow_equations(model: "Complete", aggregated: Callable[..., Any]) -> bool:
    """Check an inherited ``aggregated``: at the fast equilibrium the totals must obey it."""
    for totals in _trials(model):
        state = np.array(model.spread(*totals), float)
        found, given = model.totals(*model.rhs(*state)), aggregated(model).rhs(*totals)
        fast = np.abs(model.totals(*_changes(model._change, state)[1]))
        if not np.isclose(found, given, AGREEMENT, ROUNDING * fast).all():
            return False
    return True
