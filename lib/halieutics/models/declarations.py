"""What the body of a model's class may say. A value that nothing would read is refused by name.

A subclass may give a parameter a new default, as in ``class Fished(Logistic): E = 0.6``. A
dataclass ignores such a line unless it is annotated and the class is decorated, and then it
forgets the parameter's range. Here the line is made into the declaration that it stands for.
"""

from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field, fields
from inspect import get_annotations, isdatadescriptor
from numbers import Number
from typing import Any

import numpy as np

from .notation import suggestion, synonym
from .parameters import ParameterError, UnknownParameter
from .reading import RULES, code, definition, helpers, mentions

#: The methods that a dataclass is given, which mention every field.
GENERATED = "__init__", "__repr__", "__eq__", "__hash__", "__setattr__", "__delattr__"


class Frozen:
    """A frozen dataclass lets a plain subclass set any name that is not a field. This does not."""

    def __setattr__(self, name: str, value: object) -> None:
        if name not in mentions(definition(type(self), "__post_init__")):
            raise FrozenInstanceError(
                f"cannot set {name}, since a model is frozen. Its method but() makes a changed copy"
            )
        super().__setattr__(name, value)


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


def finish(kind: Any) -> None:
    """Decorate a class that has declarations, if its author has not. That is not known earlier."""
    inherited = getattr(kind, "__dataclass_fields__", {})
    if any(isinstance(vars(kind).get(name), Field) for name in inherited):
        dataclass(frozen=True)(kind)


def _is_decorated(kind: type) -> bool:
    return "__dataclass_fields__" in vars(kind)


def refuse_unread(kind: Any) -> None:
    """Refuse a number that no method of a class reads, and a method that misses its parent's."""
    names = [f.name for f in fields(kind)]
    members = [(giver, *item) for giver in kind.__mro__[:-1] for item in vars(giver).items()]
    written = [value for _, name, value in members if name not in GENERATED]
    read = set().union(*(mentions(x) for value in written for x in (value, *helpers(value))))
    for giver, name, value in members:
        if isinstance(value, Field):
            raise ParameterError(f"class {giver.__name__} needs @dataclass(frozen=True)")
        above = [x for base in giver.__bases__ for x in dir(base)]
        if name.startswith("_") or name in above or name in read:
            continue
        if code(value):
            meant = (x for x in above if x == name.lower() or {x, name} == set(RULES))
            if other := next((x for x in meant if x not in vars(giver)), ""):
                raise ParameterError(
                    f"{giver.__name__} defines {name}(), which nothing calls. Did you mean {other}?"
                )
        elif _is_stray(giver, name, value, names):
            raise UnknownParameter(
                f"{giver.__name__} sets {name}, which none of its methods reads, and which is no "
                f"parameter.{suggestion(name, [x for x in names if x != name])} Annotate a "
                "constant for other uses as ClassVar."
            )


def _is_stray(giver: type, name: str, value: object, names: list[str]) -> bool:
    if name in names:  # a new field, which is declared on purpose unless it is an old one's double
        old = [x for x in names if x != name and x not in get_annotations(giver)]
        return bool(synonym(name, old)) or name.lower() in map(str.lower, old)
    constant = "ClassVar" in str(get_annotations(giver).get(name))
    return isinstance(value, Number | list | tuple | np.ndarray) and not constant
