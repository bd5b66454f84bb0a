"""What every model has: validated parameters, a named state, equations and equilibria."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from inspect import signature
from itertools import count
from math import prod
from operator import attrgetter
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from . import declarations
from .algebra import DOUBLE_ROOT
from .checks import every_equilibrium
from .inheritance import doubt, on_trust
from .notation import suggestion
from .parameters import (
    Array,
    NoClosedForm,
    Parameter,
    ParameterError,
    UnknownParameter,
    Value,
    frozen,
    held,
    is_symbolic,
)
from .reading import RULES, per_class
from .trials import numbers

#: One value for each state variable, in the order of ``Model.state``.
State: TypeAlias = Sequence[Value] | Array
MOST_MODELS = 20_000_000  # the equilibria of so many take some gigabytes
NEGLIGIBLE = 1e-14  # a change of this share in the parameters is rounding
#: Each number is disturbed by 1 to 4 times the error, in steps of the golden ratio. No two shares
#: are then alike, so two changes cannot cancel.
SHARE_SPREAD, SHARE_STEP = 3, 0.618


@per_class
def _declared(kind: Any) -> dict[str, Parameter]:
    """The parameters of a class. It is made ready here, at its first use, when it is whole."""
    declarations.finish(kind)
    declarations.refuse_unread(kind)
    doubt(kind)
    return {f.name: f.metadata["parameter"] for f in fields(kind) if "parameter" in f.metadata}


@per_class
def _plain(kind: Any) -> dict[str, Any]:
    """The annotation of each field that is not declared as a parameter."""
    parameters = _declared(kind)
    return {f.name: f.type for f in fields(kind) if f.name not in parameters}


@per_class
def _arguments(kind: Any) -> dict[str, Any] | None:
    """The names that a class can be called with, or None if it takes any."""
    _declared(kind)
    _, *arguments = signature(kind.__init__).parameters.values()
    return (
        None if any(x.kind is x.VAR_KEYWORD for x in arguments) else {x.name: x for x in arguments}
    )


def _unknown(kind: type, name: str, known: list[str]) -> UnknownParameter:
    return UnknownParameter(f"{kind.__name__} has no parameter {name}.{suggestion(name, known)}")


@dataclass(frozen=True)
class Model(declarations.Frozen):
    """A frozen set of parameters. Each may be a number, a NumPy array or a SymPy symbol."""

    #: The state variables: symbol and meaning.
    state: ClassVar[dict[str, str]] = {}
    #: Words for each regime, which its equilibria must prove; see ``halieutics.analysis.regime``.
    outcomes: ClassVar[dict[str, str]] = {}
    #: Stronger words for some regimes, for when a search has found nothing but those equilibria.
    outcomes_without_cycles: ClassVar[dict[str, str]] = {}
    #: Whether it is proved that every run comes to rest, so that no search for cycles is needed.
    _always_settles: ClassVar[bool] = False
    #: The methods that are its equations, with whatever they call.
    _equations: ClassVar[tuple[str, ...]] = RULES

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        declarations.declare(cls)

    def __new__(cls, /, *_: Any, **named: Any) -> Self:
        known = _arguments(cls)
        if known is not None and not named.keys() <= known.keys():
            raise _unknown(cls, next(name for name in named if name not in known), list(known))
        return super().__new__(cls)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An array comes out of a pickle, or a deep copy, open to writing."""
        vars(self).update({n: frozen(x) if type(x) is np.ndarray else x for n, x in state.items()})

    def __post_init__(self) -> None:
        kind = type(self)
        for name, parameter in _declared(kind).items():
            parameter.check(name, value := getattr(self, name))
            if type(value) is not float:
                object.__setattr__(self, name, held(value))
        for name, annotation in _plain(kind).items():
            value = getattr(self, name, None)
            if annotation in (bool, "bool") and isinstance(value, str):
                raise ParameterError(f"{name} must be True or False, not {value!r}")
            if annotation in (float, "float") and hasattr(value, "dtype"):
                object.__setattr__(self, name, held(value))
            elif isinstance(value, np.ndarray):  # or its owner could change a frozen model
                object.__setattr__(self, name, frozen(value.copy()))
        if not is_symbolic(*self.values().values()):
            for problem, holds in self.constraints().items():
                if not np.all(holds):
                    raise ParameterError(problem)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """The meaning and range of each parameter."""
        return dict(_declared(cls))

    def values(self) -> dict[str, Value]:
        """The value of each parameter."""
        return {name: getattr(self, name) for name in _declared(type(self))}

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to: () for a single model."""
        own = (np.shape(x) for x in self.values().values() if type(x) not in (float, int))
        shapes = [*own, *(part.shape for part in self._parts().values())]
        try:
            shape = np.broadcast_shapes(*shapes)
        except ValueError:
            arrays = (f"{name} {np.shape(x)}" for name, x in self.numbers().items() if np.ndim(x))
            raise ParameterError(
                "an array in a parameter makes one model for each value, and these shapes do not "
                f"go together: {', '.join(arrays)}. Hold a value for each zone or class in a plain "
                "field, such as `sizes: tuple = (1, 2)`."
            ) from None
        if prod(shape) > MOST_MODELS:
            raise ParameterError(f"an array holds at most {MOST_MODELS:,} models, not {shape}")
        return shape

    def _parts(self) -> dict[str, "Model"]:
        plain = _plain(type(self))
        return {name: part for name in plain if isinstance(part := getattr(self, name), Model)}

    def numbers(self) -> dict[str, Value]:
        """Every parameter and plain number, with those of a model inside named as "species.E"."""
        plain = {f.name: getattr(self, f.name) for f in fields(self) if f.init}
        found = {name: x for name, x in plain.items() if isinstance(x, float) or is_symbolic(x)}
        found |= self.values()
        for prefix, part in self._parts().items():
            found |= {f"{prefix}.{name}": x for name, x in part.numbers().items()}
        return found

    def _path(self, name: str) -> str:
        """The full name of a field of this model, or of a parameter of a model inside it."""
        if name in _declared(type(self)) or name in _plain(type(self)):
            return name
        known = {path.rpartition(".")[2]: path for path in reversed(self.numbers())}
        if name in known or name in known.values():
            return known.get(name, name)
        names = dict.fromkeys([*(f.name for f in fields(self)), *reversed(known)])
        raise _unknown(type(self), name, list(names))

    def value(self, name: str) -> Value:
        """The value of a parameter, which may belong to a model inside this one."""
        return attrgetter(self._path(name))(self)

    def meaning(self, name: str) -> str:
        """What a parameter means, or "" if it was declared as a plain number."""
        part, _, rest = self._path(name).partition(".")
        if rest:
            return self._parts()[part].meaning(rest)
        return self.parameters()[part].meaning if part in self.parameters() else ""

    def but(self, **changes: Value) -> Self:
        """A copy with some parameters changed, which may belong to a model inside this one."""
        own, inner = {}, dict[str, dict[str, Value]]()
        for name, value in changes.items():
            part, _, rest = self._path(name).partition(".")
            if rest:
                inner.setdefault(part, {})[rest] = value
            else:
                own[name] = value
        for part, theirs in inner.items():
            own[part] = own.get(part, getattr(self, part)).but(**theirs)
        return replace(self, **own)

    def constraints(self) -> dict[str, Value]:
        """Conditions that tie parameters together, each under the error to raise if it fails."""
        return {}

    @every_equilibrium
    def candidates(self) -> list[State]:
        """Closed forms of the equilibria, whether or not they are real and non-negative."""
        raise NoClosedForm(f"{type(self).__name__} has no closed-form equilibria")

    def reach(self) -> Array:
        """How large each variable usually gets, or 0 if unknown. It says where to search."""
        with np.errstate(all="ignore"):
            sizes = abs(np.array(on_trust(self._candidate_arrays)).reshape(-1, len(self.state)))
        possible = np.nan_to_num(on_trust(self.steady_states)).max(0, initial=0)
        others = sizes.max(0, where=np.isfinite(sizes), initial=0)
        usual: Array = np.where(possible > 0, possible, others)
        return usual

    def steady_states(self) -> Array:
        """The candidates as an array (candidate, variable, …), NaN where impossible or repeated.

        It is an error if they are inherited, and were written for other equations.
        """
        kept = list[Array]()
        with np.errstate(all="ignore"):
            for i, state in enumerate(self._candidate_arrays()):
                possible = (np.isfinite(state) & (state >= 0)).all(0)
                for other in kept:
                    near = abs(state - other) <= DOUBLE_ROOT * state
                    if ((near | (other == 0)).all(0) & (near & (other > 0)).any(0)).any():
                        # Two branches may cross here. A variable is zero if rounding could undo it.
                        moved = disturbed(self, [], NEGLIGIBLE, whole=True)[0]._candidate_arrays()
                        near |= abs(state - other) <= abs(moved[i] - state)
                    possible = possible & ~near.all(0)
                kept.append(np.where(possible, state + 0.0, np.nan))  # adding 0 drops a −0
        return np.array(kept)

    def _candidate_arrays(self) -> list[Array]:
        shape = self.shape
        return [np.array([np.broadcast_to(x, shape) for x in c], float) for c in self.candidates()]

    def _change(self, state: Array) -> Array:
        """What is zero at an equilibrium."""
        raise NotImplementedError


@dataclass(frozen=True)
class Flow(Model):
    """Differential equations. A subclass defines ``rhs(*state)``, the time derivatives."""

    def rhs(self, *state: Value, **named: Value) -> State:
        raise NotImplementedError(f"{type(self).__name__} is a Flow, so it must define rhs")

    def _change(self, state: Array) -> Array:
        return numbers(self.rhs(*state))


@dataclass(frozen=True)
class Map(Model):
    """Difference equations. A subclass defines ``step(*state)``, next year's state."""

    def step(self, *state: Value, **named: Value) -> State:
        raise NotImplementedError(f"{type(self).__name__} is a Map, so it must define step")

    def _change(self, state: Array) -> Array:
        return numbers(self.step(*state)) - state


@dataclass(frozen=True)
class Complete(Flow):
    """A flow with a fast part, which an aggregated model replaces by its equilibrium."""

    def aggregated(self) -> Flow:
        """The slow model that is left when the fast part is always at rest."""
        raise NotImplementedError

    def spread(self, *totals: Value, **named: Value) -> State:
        """The complete state at the fast equilibrium, given the slow variables."""
        raise NotImplementedError

    def totals(self, *state: Value, **named: Value) -> State:
        """The slow variables of a complete state."""
        raise NotImplementedError


def disturbed(model: Model, state: State, error: float, whole: bool = False) -> tuple[Model, State]:
    """The model and the state, each number a little smaller. Whole parameters stay, by default."""
    shares = (1 - error * (1 + SHARE_SPREAD * (SHARE_STEP * i % 1)) for i in count())
    numbers = {n: x * next(shares) ** (whole | (x % 1 != 0)) for n, x in model.numbers().items()}
    with suppress(ParameterError):  # a parameter is at the edge of its range
        model = model.but(**numbers)
    return model, [x * next(shares) for x in state]


def two_speeds(fast: State, slow: State, epsilon: Value) -> State:
    """Derivatives in slow time t of a system written as fast + ε · slow in fast time t/ε."""
    return tuple(f / epsilon + s for f, s in zip(fast, slow, strict=True))
