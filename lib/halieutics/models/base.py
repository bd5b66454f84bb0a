"""What every model has: validated parameters, a named state, equations and equilibria."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import ClassVar, Self, TypeAlias

import numpy as np

from .algebra import DOUBLE_ROOT
from .parameters import Parameter, ParameterError, Value, is_symbolic

#: One value for each state variable, in the order of ``Model.state``.
State: TypeAlias = Sequence[Value]


@dataclass(frozen=True)
class Model:
    """A frozen set of parameters. Each may be a number, a NumPy array or a SymPy symbol."""

    #: The state variables: symbol and meaning.
    state: ClassVar[dict[str, str]] = {}
    #: Words for each regime; see ``halieutics.analysis.regime``.
    outcomes: ClassVar[dict[str, str]] = {}

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            value = getattr(self, name)
            parameter.check(name, value)
            if isinstance(value, list | tuple):
                object.__setattr__(self, name, np.array(value, float))
        if not is_symbolic(*self.values().values()):
            for problem, holds in self.constraints().items():
                if not np.all(holds):
                    raise ParameterError(problem)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """The meaning and range of each parameter."""
        return {f.name: f.metadata["parameter"] for f in fields(cls) if "parameter" in f.metadata}

    def values(self) -> dict[str, Value]:
        """The value of each parameter."""
        return {name: getattr(self, name) for name in self.parameters()}

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to: () for a single model."""
        return np.broadcast_shapes(*map(np.shape, self.values().values()))

    def but(self, **changes: Value) -> Self:
        """A copy with some parameters changed."""
        return replace(self, **changes)

    def constraints(self) -> dict[str, Value]:
        """Conditions that tie parameters together, each under the error to raise if it fails."""
        return {}

    def candidates(self) -> list[State]:
        """Closed forms of the equilibria, whether or not they are real and non-negative."""
        raise NotImplementedError(f"{type(self).__name__} has no closed-form equilibria")

    def steady_states(self) -> Value:
        """The candidates as an array (candidate, variable, …), NaN where impossible or repeated."""
        shape, kept = self.shape, list[Value]()
        with np.errstate(all="ignore"):
            for candidate in self.candidates():
                state = np.array([np.broadcast_to(x, shape) for x in candidate], float)
                possible = (np.isfinite(state) & (state >= 0)).all(0)
                for other in kept:
                    size = np.maximum(state, other).max(0)
                    near = abs(state - other) <= DOUBLE_ROOT * state + 1e-12 * size
                    possible = possible & ~near.all(0)
                kept.append(np.where(possible, state + 0.0, np.nan))  # adding 0 drops a −0
        return np.array(kept)


@dataclass(frozen=True)
class Flow(Model):
    """Differential equations. A subclass defines ``rhs(*state)``, the time derivatives."""

    def rhs(self, *state: Value, **named: Value) -> State:
        raise NotImplementedError


@dataclass(frozen=True)
class Map(Model):
    """Difference equations. A subclass defines ``step(*state)``, next year's state."""

    def step(self, *state: Value, **named: Value) -> State:
        raise NotImplementedError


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


def two_speeds(fast: State, slow: State, epsilon: Value) -> State:
    """Derivatives in slow time t of a system written as fast + ε · slow in fast time t/ε."""
    return tuple(f / epsilon + s for f, s in zip(fast, slow, strict=True))
