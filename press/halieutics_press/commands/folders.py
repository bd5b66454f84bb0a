"""Change several files in a folder as one: a command at a time, and all of them or none.

New files are first written in full beside the old, and the old are copied. A journal then lists
what is to change, and each file takes its place by one rename, so that none is ever missing or cut
short. Removing the journal ends the change. One that a killed command left is undone by the next.
"""

import hashlib
import json
import os
import shutil
import signal
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

LOCK, JOURNAL, ABSENT = ".halieutics.lock", "journal.json", "not a file"


@contextmanager
def held(out: Path) -> Iterator[None]:
    """Keep other commands out of a folder, after waiting for any that is at work there."""
    lock = FileLock(out / LOCK)
    try:
        out.mkdir(parents=True, exist_ok=True)
        with suppress(OSError, NotImplementedError):  # some network folders have no locks
            lock.acquire()
        for left in out.glob(".incoming-" + 8 * "[0-9a-f]") if lock.is_locked else ():
            _undo(left, out)
        yield
    except OSError as error:
        if not error.strerror:  # it is in our own words already
            raise
        raise OSError(f"cannot write into {out}: {error.strerror}. Nothing was changed") from None
    finally:
        if lock.is_locked:
            with suppress(OSError):  # Windows will not, and there filelock does
                (out / LOCK).unlink()
        lock.release()


def change(out: Path, files: Mapping[str, bytes | Path], removed: Collection[str] = ()) -> None:
    """Put these contents or files into a folder that is held, and remove others."""
    # It is no temporary folder: on Windows its files would stay closed to other users when moved.
    scratch = out / f".incoming-{uuid4().hex[:8]}"
    new, old = scratch / "new", scratch / "old"
    try:
        for name, content in files.items():
            for folder in (new, old):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, Path):
                shutil.copy2(content, new / name)
            else:
                (new / name).write_bytes(content)
            if os.path.lexists(out / name):
                shutil.copy2(out / name, old / name, follow_symlinks=False)
        coming = {name: x for name in files if (x := digest(new / name)) != digest(out / name)}
        (scratch / JOURNAL).write_text(json.dumps(coming | dict.fromkeys(removed, ABSENT)), "utf-8")
        with _uninterrupted():  # renames take no time, and need no space
            for name in coming:
                _move(new / name, out / name, out / name)
            for name in removed:
                _move(out / name, old / name, out / name)
            (scratch / JOURNAL).unlink()
    finally:
        _undo(scratch, out)
    for folder in (folder for name in removed for folder in Path(name).parents[:-1]):
        with suppress(OSError):  # it is not empty
            (out / folder).rmdir()


def _undo(scratch: Path, out: Path) -> None:
    """Put back what an unfinished change replaced, unless it was edited since, and clear up."""
    with _uninterrupted():
        for name, coming in listed(scratch / JOURNAL).items():
            if not inside(out, name) or digest(out / name) != coming:
                continue
            if os.path.lexists(before := scratch / "old" / name):
                _move(before, out / name, out / name)
            elif coming != ABSENT:
                (out / name).unlink()
        shutil.rmtree(scratch, ignore_errors=True)


def inside(out: Path, name: str) -> bool:
    return (out / name).resolve().is_relative_to(out.resolve())


def listed(file: Path) -> dict[str, str]:
    """The names and digests in a list of files. One that is missing or damaged lists none."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(file.read_text("utf-8")))
    return {}


def digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ABSENT
    except OSError as error:
        raise _in_use(path, error) from None


def _move(source: Path, target: Path, theirs: Path) -> None:
    """Windows will not move or replace a file that is open in another program."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
    except OSError as error:
        raise _in_use(theirs, error) from None


def _in_use(path: Path, error: OSError) -> OSError:
    return OSError(
        f"cannot replace {path}: {error.strerror}. If it is open in another program, close it and "
        "run this again. Nothing was changed"
    )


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
