"""Move finished output into the reader's folder, without harming anything of theirs."""

import hashlib
import json
import os
import shutil
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...models import ParameterError

#: Lists the files that we wrote, with their hashes. Only those, unchanged, are ever replaced.
MANIFEST = ".halieutics.json"


def check_folder(out: Path) -> None:
    """Refuse, before any long work, a folder that cannot be written to."""
    try:
        nearest = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise ParameterError(f"cannot write into {out}: {nearest} is not a folder")
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise ParameterError(f"cannot write into {out}: {error.strerror}") from None


def publish(finished: Path, out: Path, ours: bool = False, keep: bool = False) -> list[str]:
    """Copy a folder's files into out, and remove those of our earlier ones that it lacks.

    A file of the reader's that is in the way stops it before anything is written, unless the
    folder is ours. With ``keep`` such files are passed over instead, and returned.
    """
    files = sorted(path for path in finished.rglob("*") if path.is_file())
    new = {path.relative_to(finished).as_posix(): _hash(path) for path in files}
    old, kept = _manifest(out), []
    for name in new:
        target = out / name
        blocked = any(os.path.lexists(p) and not p.is_dir() for p in target.parents)
        foreign = os.path.lexists(target) and _hash(target) not in (old.get(name), new[name])
        if foreign and keep:
            kept.append(name)
        elif blocked or target.is_dir() or (foreign and not ours):
            raise ParameterError(
                f"{target} would replace a file that halieutics did not write, or that was edited "
                "since; move it, or choose another --out"
            )
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".incoming") as incoming:
        shutil.copytree(finished, incoming, dirs_exist_ok=True)
        Path(incoming, MANIFEST).write_text(json.dumps(new, indent=0), "utf-8")
        with _uninterrupted():  # only renames are left, which take no time and need no space
            for name in (*(n for n in new if n not in kept), MANIFEST):
                (out / name).parent.mkdir(parents=True, exist_ok=True)
                Path(incoming, name).replace(out / name)
            for name in old.keys() - new.keys():
                stale = out / name
                if stale.resolve().is_relative_to(out.resolve()) and _hash(stale) == old[name]:
                    stale.unlink()
    return kept


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "not a file"


def _manifest(out: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):  # without one, nothing there counts as ours
        return dict(json.loads((out / MANIFEST).read_text("utf-8")))
    return {}


@contextmanager
def _uninterrupted() -> Iterator[None]:
    handlers = {
        kind: signal.signal(kind, signal.SIG_IGN) for kind in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for kind, handler in handlers.items():
            signal.signal(kind, handler)
