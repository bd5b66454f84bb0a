"""New defaults in a subclass, as in ``class Fished(Logistic): E = 0.6``.

A dataclass ignores such a line unless it is annotated and the class is decorated, and then it
forgets the parameter's range. Here the line is made into the declaration that it stands for.
"""

from dataclasses import MISSING, Field, dataclass, field, fields
from inspect import get_annotations, isdatadescriptor
from typing import Any


def declare(kind: Any) -> None:
    """Declare again each inherited field to which a new class, or a mixin, gives a value."""
    for base in kind.__bases__:
        finish(base)
    inherited = fields(kind)
    for i, old in enumerate(inherited):
        giver = next((base for base in kind.__mro__ if old.name in vars(base)), None)
        if giver is None or _is_decorated(giver) or isdatadescriptor(vars(giver)[old.name]):
            continue
        new = vars(giver)[old.name]
        if not isinstance(new, Field):
            # A default may not come before an argument that has none.
            early = any(x.default is MISSING and not x.kw_only for x in inherited[i + 1 :])
            new = field(default=new, kw_only=old.kw_only is True or early or MISSING)
        new.metadata = new.metadata or old.metadata
        setattr(kind, old.name, new)
        kind.__annotations__ = get_annotations(kind) | {old.name: old.type}
        kind.__new__ = staticmethod(_new)


def finish(kind: type) -> None:
    """Decorate a class with new defaults, if its author has not. That cannot be known earlier."""
    if getattr(vars(kind).get("__new__"), "__func__", None) is _new and not _is_decorated(kind):
        dataclass(frozen=True)(kind)


def _is_decorated(kind: type) -> bool:
    return "__dataclass_fields__" in vars(kind)


def _new(kind: type, /, *arguments: object, **named: object) -> object:
    finish(kind)
    return object.__new__(kind)
