"""An inherited formula is refused once a subclass has changed the equations that it is for.

No list says what is a formula. It is any public method or property that reads a parameter or a term
of the equations, other than a term that the new equations still use. A class that replaces some of
its parent's equations gets a ``Doubted`` in the place of each. That gives the formula's value only
if the equations prove to be the same after all, or if a check that was written for it passes.

A subclass vouches for a formula by naming it, as in ``indices = Competition.indices``.
"""

from collections.abc import Callable
from dataclasses import fields
from functools import partial, wraps
from inspect import currentframe, isfunction
from types import MethodType
from typing import Any, TypeVar, cast

import numpy as np

from .parameters import NoClosedForm, ParameterError
from .reading import (
    RULES,
    Method,
    StandIn,
    code,
    definition,
    function,
    givers,
    mentions,
    per_class,
    reached,
    terms,
)
from .trials import Equations, members, same_rates

T = TypeVar("T")
#: ``check(model, name, formula, *arguments)`` gives the formula's value, or raises ``stale``.
Check = Callable[..., Any]

#: These say what a model accepts and where to search it, and nothing about its equations.
NO_FORMULAS = "constraints", "reach"
#: These define a model, and may be built on any formula of its parent.
DEFINITIONS = *RULES, "constraints", "candidates", "__post_init__"


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith(__package__)


@per_class
def _outdated(kind: Any, name: str) -> bool:
    giver, member = givers(kind.__mro__, name)[0], definition(kind, name)
    # A reader's equations may call a method from a function outside the class, which is not read.
    suspects = terms(giver) if _is_ours(giver) else {x for x in dir(giver) if x[:2] != "__"}
    for term in suspects - {*NO_FORMULAS, *getattr(function(member), "for_any", ())}:
        old = definition(giver, term)
        blank = code(member) and "NotImplementedError" in mentions(old)  # for a subclass to fill
        if code(old) and not blank and definition(kind, term) is not old:
            return True
    return False


def outdated(model: Equations, name: str) -> bool:
    """Whether a model has replaced some of the equations for which an attribute was written."""
    return _outdated(type(model), name)


def parent(model: Equations, name: str) -> Equations:
    """The model with the same values, and the equations for which an attribute was written."""
    kinds = type(model).__mro__
    giver = givers(kinds, name)[0]
    kind: Any = next(k for k in kinds if issubclass(k, giver) and not _outdated(k, name))
    try:
        values = {f.name: getattr(model, f.name) for f in fields(kind) if f.init}
        return cast(Equations, kind(**values))
    except (ParameterError, TypeError):  # it allows fewer values, or is a mixin and no model
        raise stale(model, name) from None


def stale(model: Equations, name: str) -> NoClosedForm:
    """The error for an inherited formula that does not hold."""
    kind, giver = type(model).__name__, givers(type(model).__mro__, name)[0].__name__
    search = ", or use equilibria(model, within) or continuation" if name == "candidates" else ""
    return NoClosedForm(
        f"{kind} inherits {name}() from {giver}, and that was written for other equations. Define "
        f"{name}(){search}. If it still holds, say so with `{name} = {giver}.{name}` in {kind}."
    )


def for_any(*names: str) -> Callable[[Method], Method]:
    """Say that a formula holds whatever a subclass makes of these terms of the equations."""

    def decorate(method: Method) -> Method:
        vars(method)["for_any"] = names
        return method

    return decorate


def identity(holds: Callable[[Equations, str, Any], bool]) -> Check:
    """The check that ``holds(model, name, formula)``, which is tried once for all arguments."""

    def check(model: Equations, name: str, formula: Any, /, *arguments: Any, **named: Any) -> Any:
        passed = vars(model).setdefault("_passed", set())
        if name not in passed:
            with np.errstate(all="ignore"):
                if not all(holds(one, name, formula) for _, one in members(model)):
                    raise stale(model, name)
            passed.add(name)
        return formula(model, *arguments, **named)

    return check


@identity
def unchanged(model: Equations, name: str, _: Any) -> bool:
    """The check of a formula that has no other: a new term may be switched off by its values."""
    return same_rates(model, parent(model, name))


def checked(check: Check) -> Callable[[Method], Method]:
    """Give a formula, and those that replace it, a check against equations that have changed.

    They may also have changed in a model that this one holds, if that is of a reader's class.
    """

    def decorate(method: Method) -> Method:
        @wraps(method)
        def formula(model: Equations, /, *arguments: Any, **named: Any) -> Any:
            kind, name = type(model), method.__name__
            foreign = not all(_is_ours(type(part)) for part in model._parts().values())
            if foreign and definition(kind, name) is formula and not _defining(kind):
                return check(model, name, method, *arguments, **named)
            return method(model, *arguments, **named)

        vars(formula)["check"] = check
        return cast(Method, formula)

    return decorate


@per_class
def _check(kind: Any, name: str) -> Check | None:
    """How to check an inherited method, or None if it only passes on what other methods give."""
    for giver in givers(kind.__mro__, name):
        if check := getattr(function(vars(giver)[name]), "check", None):
            return cast(Check, check)
    giver = givers(kind.__mro__, name)[0]
    facts = {*kind.__dataclass_fields__, *(x for x in terms(giver) if definition(giver, x))}
    reads = reached(giver, name, follow=lambda x: x.startswith("_"))
    return unchanged if reads & facts - {*kind._equations, "state"} else None


def on_trust(formula: Callable[[], T]) -> T:
    """The value of formulas that are in doubt, for a caller that checks it or guesses by it."""
    return formula()


@per_class
def _definitions(kind: type) -> set[int]:
    return {id(code(x)) for x in (on_trust, *(definition(kind, name) for name in DEFINITIONS))}


def _defining(kind: type) -> bool:
    """Whether the call comes from a model's own definition, or is to be taken on trust."""
    frame, definitions = currentframe(), _definitions(kind)
    while frame and id(frame.f_code) not in definitions:
        frame = frame.f_back
    return frame is not None


@per_class
def _doubts(kind: Any, name: str) -> bool:
    if name.startswith("_") or name in NO_FORMULAS or not code(definition(kind, name)):
        return False
    used = terms(kind) & terms(givers(kind.__mro__, name)[0])
    return name not in used and _outdated(kind, name)


class Doubted(StandIn):
    """Stands in a class for a method that was written for other equations."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, model: Equations | None, kind: type) -> Any:
        kinds, name = kind.__mro__, self.name
        here = next(i for i, k in enumerate(kinds) if vars(k).get(name) is self)
        member = vars(givers(kinds[here:], name)[0])[name]
        # A method that replaces this one may call it through super(), and then answers for it.
        replaced = member is not definition(kind, name)
        if model is None or replaced or not _doubts(kind, name) or _defining(kind):
            return member.__get__(model, kind)
        answer = wraps(formula := function(member))(partial(_answer, name, formula))
        return MethodType(answer, model) if isfunction(member) else answer(model)


def _answer(name: str, formula: Any, model: Equations, /, *arguments: Any, **named: Any) -> Any:
    check = _check(type(model), name)
    try:
        given = partial(check, model, name, formula) if check else partial(formula, model)
        return given(*arguments, **named)
    except NoClosedForm as error:
        if f" {name}()" in str(error):
            raise
        raise NoClosedForm(f"{name}() rests on a formula that is refused. {error}") from None


def doubt(kind: type) -> None:
    """Put each formula that a class inherits in doubt, if it has changed the equations."""
    for name in dir(kind):
        if name not in vars(kind) and _doubts(kind, name):
            setattr(kind, name, Doubted(name))
