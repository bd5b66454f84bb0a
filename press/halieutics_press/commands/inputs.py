"""Read a reader's parameters from the command line or a file. A value is only ever a number."""

import json
import re
from pathlib import Path

import yaml

from halieutics.models import ParameterError

MOST_BYTES = 65_536
_NUMBER = r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|\.?nan|\.?inf)"


def number(name: str, text: str) -> float:
    """Read a decimal, a power of ten or a fraction.

    >>> number("E", "1e-3"), number("E", "1/4"), number("E", "010")
    (0.001, 0.25, 10.0)
    """
    cleaned = text.strip().lower().replace("−", "-")
    if match := re.fullmatch(rf"({_NUMBER})(?:\s*/\s*({_NUMBER}))?", cleaned):
        top, bottom = (float(re.sub(r"\.(?=[ni])", "", part)) for part in match.groups("1"))
        if bottom == 0:
            raise ParameterError(f"{name}: {text[:60]!r} divides by zero")
        return top / bottom
    if re.fullmatch(r"[-+0-9.e]*,[-+0-9.,e]+", cleaned):
        raise ParameterError(
            f"{name}: {text[:60]!r} has a comma, which may be a decimal comma or mark thousands; "
            "write a decimal point and no other separator"
        )
    raise ParameterError(f"{name}: {text[:60]!r} is not a number such as 0.5, 1e-3 or 1/7")


def numbers(name: str, text: str) -> list[float]:
    """Read numbers with spaces between them.

    >>> numbers("k", "2 1/4")
    [2.0, 0.25]
    """
    if "," in text:
        raise ParameterError(f'{name}: {text[:60]!r} has a comma; write a list as "1 2.5 4"')
    return [number(name, word) for word in re.sub(r"\s*/\s*", "/", text).split()]


def read(path: Path) -> dict[str, str]:
    """The names and the unread values in a YAML file of ``name: value`` lines."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise ParameterError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise ParameterError(f"{path} is larger than the limit of {MOST_BYTES:,} bytes")
    try:
        # Composing builds no object, and leaves 010, 1e-3 and 1:30 as the text that was typed.
        document = yaml.compose(_decode(data), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "it is not plain text of a few lines"
        raise ParameterError(f"{path}{place} is not valid YAML: {problem}") from None
    if not isinstance(document, yaml.MappingNode):
        raise ParameterError(f"{path} must hold lines of the form 'name: value'")
    found: dict[str, str] = {}
    for key, value in document.value:
        place = f"{path}, line {key.start_mark.line + 1}"
        if not (isinstance(key, yaml.ScalarNode) and isinstance(value, yaml.ScalarNode)):
            raise ParameterError(f"{place}: expected one name and one number")
        if key.value in found:
            raise ParameterError(f"{place}: {key.value[:60]!r} is given twice")
        found[key.value] = value.value
    return found


def _decode(data: bytes) -> str:
    # Names and numbers are ASCII, so a legacy code page can spoil only a comment, or be refused.
    text = data.decode(json.detect_encoding(data), "replace")
    return re.sub(r"[\t\u00a0\u202f]", " ", text.rstrip("\x1a"))
