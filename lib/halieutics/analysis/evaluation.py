"""Calling a model's equations, at one state or at a stack of them, however they are written.

A stack is far quicker to evaluate in one call. But equations that were written for single numbers
may refuse it, as ``if`` does, or mix its members without complaint, as ``np.sum`` of the state
does. So ``stacked`` first tries a stack against single states. Every stack goes through it.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache

import numpy as np

from ..models.algebra import unlike
from ..models.base import Flow, Map, Model, State
from ..models.parameters import Array, ParameterError, Value, is_symbolic
from ..models.states import in_order
from ..models.trials import select

#: What ``if``, ``max`` and ``math.exp`` raise when they are given more than a plain number.
REFUSALS = (TypeError, ValueError, AttributeError, IndexError)
#: The states of a trial, as multiples of the usual size. They lie far apart, so that a sum or a
#: maximum over the stack is unlike its members, and they fall on both sides of any threshold.
TRIAL_SIZES = 1e2, 1e-6, 1.0, 1e-2
AGREEMENT = 1e-9  # of a stack with single states; NumPy may round the two differently
TINY = 1e-300  # added to a divisor that may be zero; it is lost beside any other
DIFFERENCE = 1e-7  # of a forward difference: about the root of rounding, where it errs least
TIME_NAMES = {"t", "time", "year"}
USE_SCHEDULE = "To change a parameter with time, give simulate a schedule."
USE_DRAWS = "Draw the random values beforehand, and give them to simulate as a schedule"
USE_NUMPY = "Write np.exp for math.exp, and a steep power as 1 - 1 / (1 + np.power(x / half, n))"


def rule(model: Model) -> Callable[..., State]:
    """The model's own equations: ``step`` for a map and ``rhs`` for a flow."""
    if isinstance(model, type):
        raise ParameterError(f"{model.__name__} is a class: call it with its parameters")
    if not isinstance(model, Flow | Map) or not model.state:
        raise ParameterError(f"{type(model).__name__} must be a Flow or a Map, and name its state")
    equations = model.step if isinstance(model, Map) else model.rhs
    if inspect.ismethod(equations) and not _fits(equations.__func__, tuple(model.state)):
        raise ParameterError(_misfit(model))
    return equations


@lru_cache
def _fits(method: Callable[..., State], names: tuple[str, ...]) -> bool:
    """Whether a method takes these variables in this order, and is not waiting for the time."""
    signature = inspect.signature(method)
    try:
        given = list(signature.bind("self", *names).arguments)
    except TypeError:
        return False
    shuffled = set(given[1:]) == set(names) and tuple(given[1:]) != names
    return not shuffled and not TIME_NAMES & (signature.parameters.keys() - given)


def _misfit(model: Model) -> str:
    """What the equations must take, and what they do take."""
    name = "step" if isinstance(model, Map) else "rhs"
    takes = list(inspect.signature(getattr(type(model), name)).parameters)
    words = (
        f"{type(model).__name__} has {name}({', '.join(takes)}), and it is called as "
        f"{name}(self, {', '.join(model.state)}), with one number for each variable of its state."
    )
    return f"{words} {USE_SCHEDULE}" if TIME_NAMES & (set(takes) - set(model.state)) else words


def require_model(model: Model) -> None:
    """Refuse anything but a model, or an array of them, whose equations can be called."""
    rule(model)
    if model.shape and 0 not in model.shape:
        _refuse_whole_arrays(model, np.ones(len(model.state)))


def require_single(model: Model, task: str) -> None:
    """Refuse anything but one model, with one number for each parameter."""
    require_model(model)
    if model.shape:
        raise ParameterError(
            f"{task} takes one model, but {_arrays(model)} holds an array, which makes one model "
            "for each value. Loop over the values, or use simulate or model.steady_states()."
        )


def _arrays(model: Model) -> str:
    return " or ".join(name for name, x in model.numbers().items() if np.ndim(x))


def rates(model: Model, state: State) -> Array:
    """The equations of one model at one state, as an array. NaN where they are undefined."""
    equations = rule(model)
    try:
        found = equations(*np.asarray(state, float))
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, ValueError) and not str(error).startswith(("math ", "expected a")):
            raise  # only the complaints of the math module mean "undefined"
        return np.full(len(state), np.nan)
    except (TypeError, IndexError) as error:  # as when one argument is taken for the whole state
        raise ParameterError(f"{_misfit(model)} That call fails: {error}") from error
    with suppress(TypeError, ValueError):
        if (values := np.array(found, float)).shape == (len(state),):
            return values
    names = ", ".join(model.state)
    raise ParameterError(f"{type(model).__name__} must return a tuple of values for {names}")


def drift(model: Model, state: Value, moved: Value) -> Value:
    """What is zero at an equilibrium, given the value of the equations there."""
    return moved - state if isinstance(model, Map) else moved


def change(model: Model, state: Array) -> Array:
    """The drift of one model at one state."""
    return np.asarray(drift(model, state, rates(model, state)))


def advance(model: Model, state: State) -> State:
    """The model's equations at a state: a flow's rates, or a map's next state.

    There is one value for each variable, with the shape that the state and parameters broadcast to.
    """
    state = in_order(model, state)
    if is_symbolic(*state, *model.numbers().values()) or not (shape := stack_shape(model, state)):
        return rule(model)(*state)
    state = [np.broadcast_to(x, shape) for x in state]
    return tuple(stacked(model, state)(state))


def stack_shape(model: Model, state: State) -> tuple[int, ...]:
    """The shape that the parameters and the variables broadcast to: () for one of each."""
    return np.broadcast_shapes(model.shape, *map(np.shape, state))


def one_by_one(model: Model, state: State) -> Iterator[tuple[Model, Array]]:
    """Each single model and state in arrays of them."""
    shape = stack_shape(model, state)
    states, many = _flat(state, shape).T, model.shape
    return ((select(model, shape, i) if many else model, x) for i, x in enumerate(states))


def _flat(state: State, shape: tuple[int, ...]) -> Array:
    return np.array([np.broadcast_to(x, shape).ravel() for x in state], float)


def stacked(model: Model, sample: State) -> Callable[[State], Array]:
    """The equations for arrays of states like a sample: at once if that is right, or one by one."""
    equations = rule(model)

    def together(state: State) -> Array:
        found = equations(*state)
        if all(getattr(x, "shape", None) == np.shape(state[0]) for x in found):
            return np.array(found, float)
        return np.array([np.broadcast_to(x, stack_shape(model, state)) for x in found], float)

    def apart(state: State) -> Array:
        found = [rates(*pair) for pair in one_by_one(model, state)]
        return np.transpose(found).reshape(len(state), *stack_shape(model, state))

    return together if can_stack(model, sample) else apart


def can_stack(model: Model, sample: State) -> bool:
    """Whether the equations give each member of a stack like this what they give it alone."""
    shape = stack_shape(model, sample)
    trial = _flat(sample, shape)
    if not trial.size:
        return True
    usual = abs(trial).max(1, where=np.isfinite(trial), initial=0)
    usual = np.where(usual > 0, usual, 1) * unlike(len(usual))
    if model.shape:
        _refuse_whole_arrays(model, usual)
    if trial.shape[1] == 1:  # which passes through ``if`` and ``np.sum``, and so proves nothing
        return False
    places = np.unique(np.linspace(0, trial.shape[1] - 1, len(TRIAL_SIZES), dtype=int))
    trial[:, places] = np.outer(usual, TRIAL_SIZES[: len(places)])
    with suppress(*REFUSALS), np.errstate(all="ignore"):
        found = _flat(rule(model)(*trial.reshape(-1, *shape)), shape)
        return all(_agree(found[:, i], rates(select(model, shape, i), trial[:, i])) for i in places)
    return False


def _agree(found: Array, alone: Array) -> bool:
    same = (abs(found - alone) <= AGREEMENT * abs(alone)) | ~np.isfinite(alone)
    return found.shape == alone.shape and bool(same.all())


def _refuse_whole_arrays(model: Model, state: Array) -> None:
    """Refuse equations that read a parameter's array as one thing, such as a value for each zone.

    Either they fail without the array, or they make single numbers of it that a member does not.
    """
    member = select(model, model.shape, 0)
    with np.errstate(all="ignore"):
        try:
            whole = list(rule(model)(*state))
        except (*REFUSALS, ArithmeticError):
            return
        with suppress(*REFUSALS):
            alone = rates(member, state)
            if any(map(np.ndim, whole)) or _agree(np.array(whole, float), alone):
                return
    raise ParameterError(
        f"{type(model).__name__} reads {_arrays(model)} as a value for each zone or class, but an "
        "array in a parameter makes one model for each value. Give each zone a parameter of its "
        "own, or hold the values in a plain field, such as `sizes: tuple = (1, 2)`."
    )
