"""Trying a model's equations at numbers: whether they rest at a state, or equal another's."""

from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar, Protocol, Self, TypeVar
from zlib import crc32

import numpy as np

from .parameters import Array, Indexes, Mask, Value, is_symbolic

Change = Callable[[Array], Array]

MEMBERS = 5  # of an array of models, spread from its first to its last, are tried
#: A formula holds if it leaves a thousandth of the change that an error of a thousandth would. So
#: it is right to six digits, which is all that a double root has.
NEARBY, HOLDS = 1e-3, 1e-3
#: Two models are compared at this many states. Each variable is about the size of one of the
#: parameters, since a rule changes where they say, or is up to some decades from that.
STATES, DECADES = 8000, 6
SAME = 1e-9  # two rates that differ by this share are one, written in two ways


class Equations(Protocol):
    """As much of a ``Model`` as a trial needs. That class is built on this module."""

    state: ClassVar[dict[str, str]]

    @property
    def shape(self) -> tuple[int, ...]: ...
    def numbers(self) -> dict[str, Value]: ...
    def but(self, **changes: Value) -> Self: ...
    def steady_states(self) -> Array: ...
    def _parts(self) -> dict[str, Value]: ...
    def _change(self, state: Array) -> Array: ...


M = TypeVar("M", bound=Equations)


def select(model: M, shape: tuple[int, ...], runs: Indexes | int) -> M:
    """The model at one place, or at an array of places, in a stack that is flattened."""
    arrays = {name: x for name, x in model.numbers().items() if np.ndim(x)}
    changes = {name: np.broadcast_to(x, shape).flat[runs] for name, x in arrays.items()}
    plain = {name: x if x.ndim else x.item() for name, x in changes.items()}
    return model.but(**plain) if plain else model


def members(model: M, among: Mask | bool = True) -> Iterator[tuple[int, M]]:
    """A few single models out of an array of them, each with its place in the flattened array."""
    places = np.flatnonzero(np.broadcast_to(among, model.shape))
    for i in places[np.linspace(0, len(places) - 1, min(MEMBERS, len(places)), dtype=int)]:
        yield int(i), select(model, model.shape, i)


def numeric(value: Value) -> Value:
    """The value with a number for each symbol, always the same one. An identity holds for any."""
    if not is_symbolic(value):
        return value
    from sympy import Symbol
    from sympy.core.function import AppliedUndef

    unknowns = value.atoms(Symbol, AppliedUndef)
    return float(value.xreplace({x: 0.1 + crc32(str(x).encode()) / 2**33 for x in unknowns}))


def numbers(state: Iterable[Value]) -> Array:
    return np.array([numeric(x) for x in state], float)


def changes(change: Change, state: Array, least: float = 0) -> tuple[Array, Array]:
    """How fast each variable changes at a state, and at most at the states a thousandth away.

    That is a thousandth of each variable, or of ``least`` if that is more.
    """
    nearby = state + NEARBY * np.vstack([0 * state, np.diag(np.maximum(abs(state), least))])
    with np.errstate(all="ignore"):
        here, *around = (abs(change(x)) for x in nearby)
    return here, np.max(around, axis=0)


def vanishes(change: Change, state: Array, share: float = HOLDS, least: float = 0) -> bool:
    """Whether each variable changes by at most this share of what it does a thousandth away."""
    here, around = changes(change, state, least)
    return bool((here <= share * around).all())


def satisfies(model: Equations, state: Array) -> bool:
    """Whether a formula's value is an equilibrium of one model."""
    return len(state) == len(model.state) and vanishes(model._change, state)


def same_rates(model: Equations, other: Equations, scaled: bool = False) -> bool:
    """Whether two single models change alike, or if ``scaled``, alike but for each one's speed."""
    if len(model.state) != len(other.state):
        return False
    try:
        pair = [m.but(**{n: numeric(x) for n, x in m.numbers().items()}) for m in (model, other)]
        random, shape = np.random.default_rng(0), (len(model.state), STATES)
        sizes = [abs(x) for x in (1, *pair[0].numbers().values()) if x]
        states = random.choice(sizes, shape) * random.uniform(0, 2, shape)
        states[:, ::2] *= 10 ** random.uniform(-DECADES, DECADES, shape)[:, ::2]
        with np.errstate(all="ignore"):
            ours, theirs = (m._change(states) for m in pair)
            speeds = np.nanmedian(ours / theirs, 1, keepdims=True) if scaled else 1
    except (NotImplementedError, TypeError, ValueError):
        return False  # equations that cannot be tried on arrays, as with an `if`, are taken as new
    return bool(np.all(speeds) and np.allclose(ours, speeds * theirs, SAME, 0, equal_nan=True))
