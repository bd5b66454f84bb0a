"""What a build asks of the machine: a folder to work in, a turn at it, and cores."""

import atexit
import gc
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from halieutics import __version__

from .book import INSTALLED, ROOT

CGROUP = Path("/sys/fs/cgroup")


def work_directory() -> Path:
    """Where executed chapters and half-built sites are kept: never inside an installed package."""
    if not INSTALLED:
        return ROOT / "_build"
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return home / "halieutics" / __version__


def probe(folder: Path) -> None:
    """Raise OSError if a folder cannot be written to. On Windows, tempfile would try for ever."""
    trial = folder / f".halieutics-{uuid4().hex}"
    trial.touch()
    trial.unlink()


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Hold a part of the work directory against other builds, waiting for it if need be."""
    from filelock import FileLock, Timeout

    work_directory().mkdir(parents=True, exist_ok=True)
    probe(work_directory())  # on Windows, a lock that cannot be written looks like one that is held
    lock = FileLock(work_directory() / f"{name}.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print("waiting for another build …", file=sys.stderr, flush=True)
        lock.acquire()
    except (OSError, NotImplementedError):
        pass  # some network folders have no locks
    try:
        yield
    finally:
        lock.release()


def cores() -> int:
    """How many cores this process may use, under its affinity and a container's quota."""
    limits = [os.cpu_count() or 1]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such control group, or its quota is "max"
            quota, period = map(int, " ".join((CGROUP / f).read_text() for f in files).split())
            limits += [math.ceil(quota / period)] * (quota > 0)
    return min(limits)


def tune_process() -> None:
    """Spare a short-lived process of the build some costs that it gains nothing from."""
    gc.set_threshold(200_000, 20, 20)  # figures and doctrees are many small, long-lived objects
    atexit.register(gc.freeze)  # or Python sweeps them all once more as it ends
    # jsonschema takes two seconds to import this optional package, for a format that we never use.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
