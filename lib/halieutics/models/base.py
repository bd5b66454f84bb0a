"""What every model has: validated parameters, a named state, equations and equilibria."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import Field, dataclass, fields, replace
from functools import cache
from itertools import count
from operator import attrgetter
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from . import defaults
from .algebra import DOUBLE_ROOT
from .inheritance import check_equilibria
from .parameters import (
    Array,
    NoClosedForm,
    Parameter,
    ParameterError,
    UnknownParameter,
    Value,
    is_symbolic,
    nearest,
)

#: One value for each state variable, in the order of ``Model.state``.
State: TypeAlias = Sequence[Value] | Array
NEGLIGIBLE = 1e-14  # a change of this share in the parameters is rounding
#: Each number is disturbed by 1 to 4 times the doubt, in steps of the golden ratio. No two shares
#: are then alike, so two changes cannot cancel.
SHARE_SPREAD, SHARE_STEP = 3, 0.618


@cache
def _declared(kind: type) -> dict[str, Parameter]:
    defaults.finish(kind)
    if any(isinstance(x, Field) for x in vars(kind).values()):
        raise ParameterError(f"class {kind.__name__} needs @dataclass(frozen=True)")
    return {f.name: f.metadata["parameter"] for f in fields(kind) if "parameter" in f.metadata}


@dataclass(frozen=True)
class Model:
    """A frozen set of parameters. Each may be a number, a NumPy array or a SymPy symbol."""

    #: The state variables: symbol and meaning.
    state: ClassVar[dict[str, str]] = {}
    #: Words for each regime, which its equilibria must prove; see ``halieutics.analysis.regime``.
    outcomes: ClassVar[dict[str, str]] = {}
    #: Stronger words for some regimes, for when a search has found nothing but those equilibria.
    outcomes_without_cycles: ClassVar[dict[str, str]] = {}
    #: Whether it is proved that every run comes to rest, so that no search for cycles is needed.
    _always_settles: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        defaults.declare(cls)

    def __post_init__(self) -> None:
        parameters = self.parameters()
        for name, parameter in parameters.items():
            parameter.check(name, getattr(self, name))
        for name, value in list(vars(self).items()):
            listed = name in parameters and hasattr(value, "__len__") and not is_symbolic(value)
            if listed or isinstance(value, np.ndarray):
                # A copy that cannot be written to, or its owner could change a frozen model.
                value = np.array(value, float if isinstance(value, list | tuple) else None)
                value.flags.writeable = False
                object.__setattr__(self, name, value)
        if not is_symbolic(*self.values().values()):
            for problem, holds in self.constraints().items():
                if not np.all(holds):
                    raise ParameterError(problem)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """The meaning and range of each parameter."""
        return dict(_declared(cls))  # type: ignore[arg-type]

    def values(self) -> dict[str, Value]:
        """The value of each parameter."""
        return {name: getattr(self, name) for name in self.parameters()}

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to: () for a single model."""
        own = (np.shape(x) for x in self.values().values() if type(x) not in (float, int))
        shapes = [*own, *(part.shape for part in self._parts().values())]
        try:
            return np.broadcast_shapes(*shapes)
        except ValueError:
            arrays = (f"{name} {np.shape(x)}" for name, x in self.numbers().items() if np.ndim(x))
            raise ParameterError(
                "an array in a parameter makes one model for each value, and these shapes do not "
                f"go together: {', '.join(arrays)}. Hold a value for each zone or class in a plain "
                "field, such as `sizes: tuple = (1, 2)`."
            ) from None

    def _parts(self) -> dict[str, "Model"]:
        held = {f.name: getattr(self, f.name) for f in fields(self)}
        return {name: part for name, part in held.items() if isinstance(part, Model)}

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
        own = [f.name for f in fields(self)]
        if name in own:
            return name
        known = {path.rpartition(".")[2]: path for path in reversed(self.numbers())}
        if name in known or name in known.values():
            return known.get(name, name)
        names = list(dict.fromkeys([*own, *reversed(known)]))
        hint = f" Did you mean {near}?" if (near := nearest(name, names)) else ""
        raise UnknownParameter(
            f"{type(self).__name__} has no parameter {name}.{hint} It has {', '.join(names)}."
        )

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

    def candidates(self) -> list[State]:
        """Closed forms of the equilibria, whether or not they are real and non-negative."""
        raise NoClosedForm(f"{type(self).__name__} has no closed-form equilibria")

    def reach(self) -> Array:
        """How large each variable usually gets, or 0 if unknown. It says where to search."""
        with np.errstate(all="ignore"):
            sizes = abs(np.array(self.candidates(), float).reshape(-1, len(self.state)))
        possible = np.nan_to_num(self.steady_states()).max(0, initial=0)
        others = sizes.max(0, where=np.isfinite(sizes), initial=0)
        usual: Array = np.where(possible > 0, possible, others)
        return usual

    def steady_states(self) -> Array:
        """The candidates as an array (candidate, variable, …), NaN where impossible or repeated.

        It is an error if they are inherited, and do not satisfy this model's equations.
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
        states = np.array(kept)
        check_equilibria(self, states)
        return states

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
        return np.array(self.rhs(*state), float)


@dataclass(frozen=True)
class Map(Model):
    """Difference equations. A subclass defines ``step(*state)``, next year's state."""

    def step(self, *state: Value, **named: Value) -> State:
        raise NotImplementedError(f"{type(self).__name__} is a Map, so it must define step")

    def _change(self, state: Array) -> Array:
        return np.asarray(np.subtract(self.step(*state), state))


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


def disturbed(model: Model, state: State, doubt: float, whole: bool = False) -> tuple[Model, State]:
    """The model and the state, each number a little smaller. Whole parameters stay, by default."""
    shares = (1 - doubt * (1 + SHARE_SPREAD * (SHARE_STEP * i % 1)) for i in count())
    numbers = {n: x * next(shares) ** (whole | (x % 1 != 0)) for n, x in model.numbers().items()}
    with suppress(ParameterError):  # a parameter is at the edge of its range
        model = model.but(**numbers)
    return model, [x * next(shares) for x in state]


def two_speeds(fast: State, slow: State, epsilon: Value) -> State:
    """Derivatives in slow time t of a system written as fast + ε · slow in fast time t/ε."""
    return tuple(f / epsilon + s for f, s in zip(fast, slow, strict=True))
