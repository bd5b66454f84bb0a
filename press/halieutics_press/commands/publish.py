"""Move finished output into the reader's folder, without harming anything of theirs."""

import hashlib
import json
import os
import shutil
import signal
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

from halieutics.models import ParameterError

from .. import machine

#: Lists the files that we wrote, with their hashes. Only those, unchanged, are ever replaced.
MANIFEST = ".halieutics.json"


def check_folder(out: Path, names: Collection[str] = ()) -> None:
    """Refuse, before any long work, a folder that cannot be written to.

    Given some of the files to come, also refuse one where they would displace other work of ours.
    """
    try:
        nearest = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise ParameterError(f"cannot write into {out}: {nearest} is not a folder")
        machine.probe(nearest)
    except OSError as error:
        raise ParameterError(f"cannot write into {out}: {error.strerror}") from None
    there = _manifest(out)
    if names and _work(there) != _work(names) and any((out / name).exists() for name in there):
        raise ParameterError(f"{out} holds {_work(there)}; move it, or choose another --out")


def _work(names: Collection[str]) -> str:
    """What some files of ours make up."""
    if "index.html" in names:
        return "the site"
    if "results.json" in names:
        return "a run of " + ", ".join(x.removesuffix(".ipynb") for x in names if ".ipynb" in x)
    return "figures or notebooks"


def publish(
    finished: Path, out: Path, ours: bool = False, keep: bool = False, adding: bool = False
) -> list[str]:
    """Copy a folder's files into out, and remove those of our earlier ones that it lacks.

    A file of the reader's that is in the way stops it before anything is written, unless the
    folder is ours. With ``keep`` such files are passed over instead, and returned. With that or
    ``adding``, our earlier files stay.
    """
    files = sorted(path for path in finished.rglob("*") if path.is_file())
    new = {path.relative_to(finished).as_posix(): _hash(path) for path in files}
    check_folder(out, new)
    old, now = _manifest(out), {name: _hash(out / name) for name in new}
    listed = old | new if keep or adding else new
    kept = []
    for name in new:
        target = out / name
        blocked = any(os.path.lexists(p) and not p.is_dir() for p in target.parents)
        foreign = os.path.lexists(target) and now[name] not in (old.get(name), new[name])
        if foreign and keep:
            kept.append(name)
        elif blocked or target.is_dir() or (foreign and not ours):
            raise _in_the_way(target)
    changed = [name for name in new if now[name] != new[name] and name not in kept]
    stale = [
        name
        for name in old.keys() - listed.keys()
        if (out / name).resolve().is_relative_to(out.resolve()) and _hash(out / name) == old[name]
    ]
    with _scratch(out) as scratch:
        for name in changed:
            (scratch / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(finished / name, scratch / "new" / name)
        (scratch / MANIFEST).write_text(json.dumps(listed, indent=0), "utf-8")
        leaving = [name for name in (*changed, *stale, MANIFEST) if os.path.lexists(out / name)]
        _move_all(
            [(out / name, scratch / "old" / name) for name in leaving]
            + [(scratch / "new" / name, out / name) for name in changed]
            + [(scratch / MANIFEST, out / MANIFEST)]
        )
    return kept


def publish_text(text: str, out: Path) -> None:
    """Write one file in UTF-8. It may replace only one that we wrote in this way, unchanged."""
    check_folder(out.parent)
    written, data = machine.work_directory() / "exported", text.encode()  # a file for each hash
    digest = hashlib.sha256(data).hexdigest()
    if os.path.lexists(out) and _hash(out) != digest and not (written / _hash(out)).exists():
        raise _in_the_way(out)
    with _scratch(out.parent) as scratch:
        (scratch / out.name).write_bytes(data)
        _move_all([(scratch / out.name, out)])
    with suppress(OSError):  # without the record, the file counts as the reader's
        written.mkdir(parents=True, exist_ok=True)
        (written / digest).touch()


@contextmanager
def _scratch(out: Path) -> Iterator[Path]:
    """A folder inside out, to write in until all is whole. Any that a killed run left is cleared.

    It is no temporary folder: on Windows its files would stay closed to other users when moved.
    """
    for left in out.glob(".incoming-" + 8 * "[0-9a-f]"):
        with suppress(OSError, NotImplementedError):  # a run that is alive holds its lock
            FileLock(left / ".lock").acquire(blocking=False).lock.release()
            shutil.rmtree(left)
    scratch = out / f".incoming-{uuid4().hex[:8]}"
    lock = FileLock(scratch / ".lock")
    try:
        scratch.mkdir(parents=True)
        with suppress(OSError, NotImplementedError):  # some network folders have no locks
            lock.acquire()
        yield scratch
    except OSError as error:
        if not error.strerror:  # it is in our own words already
            raise
        raise OSError(f"cannot write into {out}: {error.strerror}. Nothing was changed") from None
    finally:
        lock.release()
        shutil.rmtree(scratch, ignore_errors=True)


def _in_the_way(target: Path) -> ParameterError:
    return ParameterError(
        f"{target} would replace a file that halieutics did not write, or that was edited since; "
        "move it, or choose another --out"
    )


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or none. Windows will not move a file that is open in another program."""
    with _uninterrupted():  # renames take no time, and need no space
        for done, (source, target) in enumerate(moves):
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)
            except OSError as error:
                for before, after in reversed(moves[:done]):
                    after.replace(before)
                theirs = min(source, target, key=lambda path: len(path.parts))  # not our scratch
                raise _in_use(theirs, error) from None


def _in_use(path: Path, error: OSError) -> OSError:
    return OSError(
        f"cannot replace {path}: {error.strerror}. If it is open in another program, close it and "
        "run this again. Nothing was changed"
    )


def _hash(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "not a file"
    except OSError as error:
        raise _in_use(path, error) from None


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
