"""Move finished output into the reader's folder, without harming anything of theirs."""

import hashlib
import json
import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from halieutics.models import ParameterError

from .. import machine
from .folders import change, digest, held, inside, listed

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
    there = listed(out / MANIFEST)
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
    new = {path.relative_to(finished).as_posix(): digest(path) for path in files}
    check_folder(out)
    with held(out):
        check_folder(out, new)
        for key in finished.glob("*.txt"):
            check_figure(out, key.stem, _first_line(key))
        old, now = listed(out / MANIFEST), {name: digest(out / name) for name in new}
        kept = []
        for name in new:
            target = out / name
            blocked = any(os.path.lexists(p) and not p.is_dir() for p in target.parents)
            foreign = os.path.lexists(target) and now[name] not in (old.get(name), new[name])
            if foreign and keep:
                kept.append(name)
            elif blocked or target.is_dir() or (foreign and not ours):
                raise _in_the_way(target)
        staying = old | new if keep or adding else new
        changed = {x: finished / x for x in new if now[x] != new[x] and x not in kept}
        stale = [x for x in old.keys() - staying if inside(out, x) and digest(out / x) == old[x]]
        change(out, {**changed, MANIFEST: json.dumps(staying, indent=0).encode()}, stale)
    return kept


def check_figure(out: Path, name: str, id_: str) -> None:
    """Figures may share a folder, but several chapters have a fig-5. A key begins with its id."""
    key = out / f"{name}.txt"
    first = _first_line(key) if key.is_file() else id_
    if first.endswith(f"/{name}") and first != id_:
        raise ParameterError(
            f"{out} holds {first}, whose files have these names; choose another --out"
        )


def _first_line(file: Path) -> str:
    return file.read_text("utf-8", "replace").partition("\n")[0]


def publish_text(text: str, out: Path) -> None:
    """Write one file in UTF-8. It may replace only one that we wrote in this way, unchanged."""
    check_folder(out.parent)
    written, data = machine.work_directory() / "exported", text.encode()  # a file for each hash
    ours = hashlib.sha256(data).hexdigest()
    with held(out.parent):
        if os.path.lexists(out) and digest(out) != ours and not (written / digest(out)).exists():
            raise _in_the_way(out)
        with suppress(OSError):  # without the record, the file counts as the reader's
            written.mkdir(parents=True, exist_ok=True)
            (written / ours).touch()
        change(out.parent, {out.name: data})


def _in_the_way(target: Path) -> ParameterError:
    return ParameterError(
        f"{target} would replace a file that halieutics did not write, or that was edited since; "
        "move it, or choose another --out"
    )
