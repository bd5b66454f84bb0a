"""The name that a reader most likely means by one that is not known."""

from collections.abc import Iterable
from difflib import get_close_matches

#: Names that the sources and the library have for one quantity. Spelling would lead to another.
SYNONYMS = (
    {"m_bar", "mbar", "alpha0"},  # the octopus's rate of hiding, in model 2 and in model 3
    {"t23", "t32"},  # the 2006 paper names the class left first, and the 2010 paper second
    {"t34", "t43"},
    {"s1", "t11"},
    # The groupers' other shares are what these leave.
    *({name, "mortality"} for name in ("m", "t12", "t21", "s2", "s3", "s4", "t22", "t33", "t44")),
    {"rho", "r"},  # the thesis's dimensionless groups
    {"gamma", "c"},
    {"kappa", "k"},
)


def synonym(name: str, known: Iterable[str]) -> str:
    """The known name that the book has for the same quantity, or ""."""
    return next((x for x in known if x != name and any({name, x} <= s for s in SYNONYMS)), "")


def nearest(name: str, known: list[str]) -> str:
    """The known name that another most likely stands for, or "" if none is like it."""
    alike = [other for other in known if other.lower() == name.lower()]
    close = alike or get_close_matches(name, known, 1, 0.5)
    return synonym(name, known) or next(iter(close), "")


def suggestion(name: str, known: list[str]) -> str:
    """The end of an error about an unknown name."""
    hint = f" Did you mean {near}?" if (near := nearest(name, known)) else ""
    return f"{hint} It has {', '.join(known) or 'none'}."
