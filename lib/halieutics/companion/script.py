"""What a figure's script ends with: check its values, draw it, and save it without harm."""

import hashlib
import os
import textwrap
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from uuid import uuid4

from matplotlib.figure import Figure

from ..display import reword
from ..display.pictures import KINDS, lay_out, pictures
from ..models.parameters import require
from .declarations import Allowed, allowed
from .drawings import Drawing
from .warning_filter import doubts

__all__ = ["Allowed", "save"]

#: A picture names its maker, and then the digest of all else in it. So we know one that is ours
#: and unchanged, with no other file beside it.
_MAKER, _DIGITS = "halieutics script ", 64


def save(
    function: Callable[..., Figure],
    file: str | os.PathLike[str],
    chapter: str = "",
    limits: Mapping[str, Allowed] | None = None,
    words: Mapping[str, str] | None = None,
) -> None:
    """Draw a figure at its function's defaults into a PNG, PDF or SVG, and return nothing.

    Each value is checked against its ``limits``, or else as the parameter of a model that has its
    name in the ``chapter``. ``words`` are as for ``reword``. A solver's doubt is written above the
    figure. Only a picture that a script saved, and that is unchanged, is ever replaced.
    """
    path, drawing = Path(file), Drawing(chapter, function, "")
    require("format", kind := path.suffix[1:].lower(), KINDS)
    known = {**drawing.made, **(limits or {})}
    values = {
        name: allowed(known[name]).take(name, x) if name in known and x is not None else x
        for name, x in drawing.defaults.items()
    }
    _check_free(path, kind)
    with doubts() as notes:
        figure = function(**values)
    if notes:
        figure.suptitle(textwrap.fill(" ".join([figure.get_suptitle(), *notes]).strip(), 80))
    reword(figure, words or {})
    lay_out(figure)
    picture = _signed(pictures(figure, [kind], _MAKER + "0" * _DIGITS)[kind], kind)
    _check_free(path, kind)
    scratch = path.with_name(f".{uuid4().hex}.{kind}")
    try:
        scratch.write_bytes(picture)
        scratch.replace(path)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}. Nothing was changed") from None
    finally:
        scratch.unlink(missing_ok=True)


def _signed(picture: bytes, kind: str) -> bytes:
    head, maker, rest = picture.partition(_MAKER.encode())
    tail = rest[_DIGITS + 4 * (kind == "png") :]
    signature = maker + hashlib.sha256(head + tail).hexdigest().encode()
    if kind == "png":  # its notes end with a checksum
        signature += zlib.crc32(b"tEXtSoftware\0" + signature).to_bytes(4)
    return head + signature + tail


def _check_free(path: Path, kind: str) -> None:
    there = path.read_bytes() if path.is_file() else b""
    if os.path.lexists(path) and _signed(there, kind) != there:
        raise FileExistsError(
            f"{path} was not saved by a figure's script, or was edited since; move it, or give "
            "another name at the end of the script"
        )
