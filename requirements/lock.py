"""Rewrite the locks from pyproject.toml. This needs uv, which nothing else does.

A package stays at its locked version while that is allowed. Arguments go to ``uv pip compile``:
``--upgrade`` moves every package, and ``--upgrade-package NAME`` moves one.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMPILE = "uv pip compile - --quiet --universal --no-header --no-annotate --python-version 3.11"


def resolve(wanted: list[str], lock: Path, *options: str | Path) -> None:
    command = [*COMPILE.split(), "--output-file", lock, *options]
    subprocess.run(command, input="\n".join(wanted), text=True, check=True)


def main(options: list[str]) -> None:
    settings = tomllib.loads((HERE.parent / "pyproject.toml").read_text("utf-8"))
    project = settings["project"]
    backend = [*settings["build-system"]["requires"], "editables"]  # to install the checkout itself
    groups = {"book": project["dependencies"] + backend, **project["optional-dependencies"]}
    del groups["dev"]
    locks = {name: HERE / f"{name}.txt" for name in groups}
    with tempfile.TemporaryDirectory() as scratch:
        # The locks are installed on top of one another, so they are cut from one resolution.
        whole = Path(scratch, "whole.txt")
        whole.write_text("".join(lock.read_text() for lock in locks.values() if lock.exists()))
        resolve([line for group in groups.values() for line in group], whole, *options)
        for name, group in groups.items():
            resolve(group, locks[name], "--generate-hashes", "--constraint", whole)
    floors = [line.replace(">=", "==") for line in project["dependencies"]]
    floors.append("pyparsing<3.3")  # later ones warn under Matplotlib 3.10.0, and check is strict
    resolve(floors + backend + groups["test"], HERE / "lowest.txt", "--generate-hashes", *options)


if __name__ == "__main__":
    main(sys.argv[1:])
