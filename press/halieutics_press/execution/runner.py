"""Execute chapters with papermill: side by side, each once, and with no kernel left behind."""

import hashlib
import json
import logging
import shutil
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from halieutics.companion import OUTPUT, WARNINGS
from halieutics.models import ParameterError

from .. import book, machine, origin
from . import kernels

NOTEBOOK = "executed.ipynb"
#: A running kernel takes some 30 of our open files, and macOS allows 256. More at once would gain
#: little, since the longest chapter is a good share of the whole.
MOST_KERNELS = 4
#: Seconds. papermill's 60 is too few for a kernel to start on a slow or busy machine.
PATIENCE = 300


class RunError(RuntimeError):
    """A chapter or the site failed to build."""


def report(message: str) -> None:
    """Show progress."""
    print(message + "\n", end="", file=sys.stderr, flush=True)  # one write, for the threads


@contextmanager
def blamed(name: str, what: str = "scenario") -> Iterator[None]:
    """Report the failure of what this process computes, as a kernel's would be."""
    try:
        yield
    except (ParameterError, OSError):
        raise
    except Exception as error:
        raise RunError(f"{name}: the {what} failed with {type(error).__name__}: {error}") from None


def execute(name: str, out: Path, parameters: Mapping[str, float] | None = None) -> None:
    """Run one chapter, writing its notebook, figures and results into a folder."""
    _execute_all({name: out}, parameters or {}, 1)


def executed(names: list[str], workers: int | None = None) -> dict[str, Path]:
    """The folder that holds each chapter's results, after running those that are out of date.

    A chapter is out of date when its code, the library or a package has changed. Prose is read
    afresh from the source, so an edit to it runs nothing.
    """
    with machine.locked("executed"):
        library = _library_digest()
        folders = {name: _folder(name, library) for name in names}
        # The longest first, so that the cores finish together.
        longest = sorted(names, key=lambda name: -len("".join(book.texts(name))))
        stale = {name: folders[name] for name in longest if not (folders[name] / NOTEBOOK).exists()}
        for folder in stale.values():
            shutil.rmtree(folder.parent, ignore_errors=True)
        if stale:
            _execute_all(stale, {}, workers or min(machine.cores(), MOST_KERNELS))
    return folders


def _library_digest() -> bytes:
    """A hash of the packages' versions, and of all our code that a running chapter can reach."""
    digest = hashlib.sha256(json.dumps(origin.packages()).encode())
    for path in sorted(book.PACKAGE.rglob("*")):
        if path.suffix in (".py", ".js", ".css"):
            digest.update(path.read_bytes())
    return digest.digest()


def _folder(name: str, library: bytes) -> Path:
    """Where a chapter's results are kept, named for all that they depend on."""
    code = [cell.source for cell in book.notebook(name).cells if cell.cell_type == "code"]
    digest = hashlib.sha256(library + repr([book.title(name), *code]).encode())
    return machine.work_directory() / "executed" / name / digest.hexdigest()[:16]


def foreign_warnings(folder: Path) -> list[str]:
    """What other packages warned of as a chapter ran."""
    log = folder / WARNINGS
    return list(dict.fromkeys(log.read_text("utf-8").splitlines())) if log.exists() else []


def results(folder: Path) -> dict[str, Any]:
    """What an executed chapter recorded."""
    return dict(json.loads((folder / "results.json").read_text("utf-8")))


def results_text(folder: Path) -> str:
    """A chapter's ``results.json`` as it is published, with its provenance."""
    recorded = results(folder)
    head = {key: recorded[key] for key in ("format", "chapter")}
    return json.dumps(head | {"provenance": origin.provenance()} | recorded, indent=1) + "\n"


def _execute_all(jobs: dict[str, Path], parameters: Mapping[str, float], workers: int) -> None:
    with ThreadPoolExecutor(workers) as pool:
        import papermill  # noqa: F401  (once, before the threads race for it)

        logging.getLogger("papermill").setLevel(logging.CRITICAL)
        stop, started = threading.Event(), list[Any]()
        try:
            running = {
                pool.submit(_execute, name, out, parameters, started, stop): name
                for name, out in jobs.items()
            }
            for count, future in enumerate(as_completed(running), 1):
                report(f"[{count}/{len(jobs)}] {running[future]} ran in {future.result():.0f} s")
        finally:
            stop.set()
            for manager in started:
                kernels.end(manager)


def _execute(
    name: str, out: Path, parameters: Mapping[str, float], started: list[Any], stop: threading.Event
) -> float:
    import nbformat
    import papermill

    def check_stop(**_: Any) -> None:
        if stop.is_set():
            raise RunError(f"{name} was stopped")

    check_stop()
    report(f"running {name} …")
    began = time.monotonic()
    (out / "figures").mkdir(parents=True, exist_ok=True)
    with kernels.kernel({OUTPUT: str(out.resolve())}) as kernel:
        started.append(kernel)
        try:
            notebook = papermill.execute_notebook(
                book.notebook(name),
                None,
                dict(parameters),
                progress_bar=False,
                km=kernel,
                start_timeout=PATIENCE,
                resources={"metadata": {"path": str(out)}},
                on_cell_start=check_stop,
            )
        except papermill.PapermillExecutionError as error:
            raise RunError(
                f"{name}: code cell {error.exec_count} failed with {error.ename}: {error.evalue}\n"
                + "\n".join(f"    {line}" for line in error.source.splitlines()[:12])
            ) from None
        except RuntimeError as error:
            raise RunError(f"{name}: {error}") from None
    nbformat.write(notebook, out / "unfinished")
    (out / "unfinished").replace(out / NOTEBOOK)  # which marks the folder as whole
    return time.monotonic() - began
