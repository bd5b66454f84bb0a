"""What the code of a model's class reads, found from the names in it and without running it."""

from collections.abc import Callable, Iterable
from functools import cache
from inspect import isfunction, unwrap
from types import CodeType
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])

RULES = "rhs", "step"  # of a flow, and of a map


def per_class(find: Method) -> Method:
    """``functools.cache``, with its signature kept: mypy takes a model's class for unhashable."""
    return cast(Method, cache(find))


class StandIn:
    """What stands in a class for a method of one of its parents, and so defines nothing."""


def givers(kinds: Iterable[type], name: str) -> list[type]:
    """Those of these classes that define a name themselves."""
    return [k for k in kinds if name in vars(k) and not isinstance(vars(k)[name], StandIn)]


@per_class
def definition(kind: type, name: str) -> Any:
    """What a class has under a name, as it was written, or None."""
    return next((vars(giver)[name] for giver in givers(kind.__mro__, name)), None)


def function(member: Any) -> Any:
    """The function behind a method, a property or a cached property."""
    return getattr(member, "fget", None) or getattr(member, "func", member)


def code(member: Any) -> CodeType | None:
    return getattr(unwrap(function(member)), "__code__", None)


def mentions(member: Any) -> set[str]:
    """The names and the strings in a method, and in the functions that are nested in it."""
    found, blocks = set[str](), [block for block in [code(member)] if block]
    for block in blocks:
        found.update(block.co_names, (x for x in block.co_consts if isinstance(x, str)))
        blocks += [x for x in block.co_consts if isinstance(x, CodeType)]
    return found


def helpers(member: Any) -> list[Any]:
    """The functions outside its class that a method calls by name."""
    known = getattr(unwrap(function(member)), "__globals__", {})
    return [known[name] for name in mentions(member) if isfunction(known.get(name))]


def reached(kind: type, name: str, follow: Callable[[str], bool] = bool) -> set[str]:
    """What a method mentions, itself or by way of the methods that are to be followed."""
    found, new = set[str](), mentions(definition(kind, name))
    while new:
        found |= new
        called = (vars(k)[x] for x in filter(follow, new) for k in givers(kind.__mro__, x))
        new = set().union(*map(mentions, called)) - found
    return found


@per_class
def terms(kind: type) -> frozenset[str]:
    """The names of a class's equations, and of all that they are made of."""
    rules = getattr(kind, "_equations", RULES)
    return frozenset(rules).union(*(reached(kind, rule) for rule in rules))
