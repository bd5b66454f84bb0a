"""Bring a virtual environment up to date with some of the locks: install.py VENV LOCK...

make runs this before each target, with the reader's own Python. It does nothing if nothing has
changed, and mends what an interrupted run left.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent

# pip would spend most of its time compiling modules that no build loads. Importing compiles just
# those that one does: here, a chapter's and the site's side by side.
IMPORTS = (
    "import ipykernel.kernelapp, matplotlib.pyplot, scipy.integrate, sympy",
    "import jupytext, myst_nb.sphinx_ext, papermill, sphinx.application",
)


def fits(venv: Path) -> bool:
    """Whether the environment is whole, and was made here by this Python."""
    version = ".".join(map(str, sys.version_info[:3]))
    probe = [venv / "bin/python", "-I", "-c", "import sys; print(sys.base_prefix, sys.version)"]
    try:
        answer = subprocess.run(probe, capture_output=True, text=True).stdout
        return (
            answer == f"{sys.base_prefix} {sys.version}\n"
            and f"version = {version}\n" in (venv / "pyvenv.cfg").read_text("utf-8")
            and os.fsencode(venv / "bin") in (venv / "bin/pip").read_bytes()  # or it has moved
        )
    except OSError:
        return False


def create(venv: Path) -> None:
    ours = (venv / "pyvenv.cfg").exists() or not any(path.is_file() for path in venv.rglob("*"))
    if not ours:
        sys.exit(f"{venv} is not a virtual environment. Move it, or name another with VENV=.")
    print(f"Making {venv.name} afresh with Python {sys.version.split()[0]}.", flush=True)
    subprocess.run([sys.executable, "-m", "venv", "--clear", venv], check=True)


def install(venv: Path, name: str, files: list, *arguments: object) -> bool:
    """Run pip, unless it last ran to its end with these very files. Returns whether it ran."""
    stamp = venv / f"{name}.installed"
    digest = hashlib.sha256(b"".join(os.fsencode(f) + f.read_bytes() for f in files)).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return False
    print(f"Installing into {venv.name}: {name}", flush=True)
    stamp.unlink(missing_ok=True)
    # pip writes INSTALLER after a package's files, yet takes a package without it to be whole.
    for record in venv.glob("lib/*/site-packages/*.dist-info"):
        if not (record / "INSTALLER").exists():
            shutil.rmtree(record)
    pip = [venv / "bin/python", "-I", "-m", "pip", "install", "--disable-pip-version-check"]
    subprocess.run([*pip, "--quiet", "--no-deps", "--no-compile", *arguments], check=True)
    stamp.write_text(digest)
    return True


def precompile(venv: Path) -> None:
    # -E, because PYTHONDONTWRITEBYTECODE would leave every run to compile them again.
    commands = [[venv / "bin/python", "-E", "-c", line] for line in IMPORTS]
    for process in [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]:
        process.wait()  # a failure is left to the build, which can explain it


def main(venv: Path, names: list) -> None:
    if not fits(venv):
        create(venv)
    changed = False
    for name in names:
        lock = HERE / f"{name}.txt"
        changed |= install(venv, name, [lock], "--require-hashes", "--requirement", lock)
    project = [ROOT / "pyproject.toml", ROOT / "lib/halieutics/__init__.py"]
    install(venv, "halieutics", project, "--no-build-isolation", "--editable", ROOT)
    if changed:
        precompile(venv)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed. Name one, as in: make book PYTHON=python3.12")
    with Path(__file__).open() as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)  # a second make waits for the first
        try:
            main(Path(sys.argv[1]).resolve(), sys.argv[2:])
        except (subprocess.CalledProcessError, KeyboardInterrupt):
            sys.exit("The installation did not finish. Running make again takes it up from here.")
