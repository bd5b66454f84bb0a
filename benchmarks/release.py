"""Time the waits of a reader against the last release, turn about and in one run."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pages import ready

from halieutics_press import book, excerpts

RELEASES = {"0.4.0": "cac8e0c"}
ROUNDS = 3
RUNS = {
    "two-zones": "c1 1.6",
    "grouper-2006": "p3 0.8",
    "grouper-2010": "p3 0.8",
    "thiof-octopus": "E 0.5",
    "allee-fishery": "c 0.6",
}

# What an install leaves uncompiled is paid for at the first import, so that is timed too.
FIRST_IMPORT = """
import ipykernel.kernelapp, ipywidgets, jupyter_book.cli.main, jupytext, matplotlib.pyplot
import myst_nb.sphinx_ext, papermill, scipy.integrate, sphinx.builders.html, sympy
import matplotlib.backends.backend_pdf, halieutics.analysis, halieutics.display
"""
ENV = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "MAKE"))}


def install(root):
    """Seconds from a fresh checkout, with no cache of downloads, to its first import."""
    options = {"cwd": root, "env": ENV | {"PIP_NO_CACHE_DIR": "1"}, "capture_output": True}
    start = time.perf_counter()
    subprocess.run(["make", "install", f"PYTHON={sys.executable}"], check=True, **options)
    subprocess.run([root / ".venv/bin/python", "-c", FIRST_IMPORT], check=True, **options)
    return time.perf_counter() - start


def halieutics(root, *arguments):
    """Seconds until a checkout's own command prints its first line, and until it ends."""
    options = {"cwd": root, "env": ENV, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    start = time.perf_counter()
    with subprocess.Popen([root / ".venv/bin/halieutics", *arguments], **options) as process:
        process.stdout.readline()
        first = time.perf_counter() - start
        process.stdout.read()
    if process.returncode:
        raise RuntimeError(f"halieutics {' '.join(arguments)} failed in {root}")
    return first, time.perf_counter() - start


def cold(root):
    shutil.rmtree(root / "_build", ignore_errors=True)
    return halieutics(root, "build")[1]


def figures(roots):
    """`halieutics figure` on each figure of the book, in each checkout in turn."""
    ids = [f"{chapter}/{name}" for chapter in book.chapters() for name in excerpts.figures(chapter)]
    times = np.array(
        [
            [halieutics(root, "figure", x, "--out", root / "out" / x)[1] for root in roots]
            for x in ids
        ]
    )
    report(f"the median of {len(ids)} figures", *np.median(times, axis=0))
    report("all the figures", *times.sum(0))
    report(f"the slowest, {ids[times[:, 0].argmax()]}", *times[times[:, 0].argmax()])


def compare(what, work, roots, rounds=ROUNDS):
    report(what, *np.median([[work(root) for root in roots] for _ in range(rounds)], axis=0))


def report(what, new, *older):
    ratios = (
        f"{new / old:.2f} of {version}'s {old:.1f} s"
        for version, old in zip(RELEASES, older, strict=True)
    )
    print(f"{what}: {new:.1f} s", *ratios, sep=", ", flush=True)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        new, *older = roots = [Path(scratch, name) for name in ("ours", *RELEASES)]
        for old, commit in zip(older, RELEASES.values(), strict=True):
            subprocess.run(["git", "clone", "-q", book.ROOT, old], check=True)
            subprocess.run(["git", "-C", old, "checkout", "-q", commit], check=True)
        generated = shutil.ignore_patterns(".venv*", "_build", "notebooks", ".*_cache")
        shutil.copytree(book.ROOT, new, ignore=generated)
        compare("what make book installs", install, roots, rounds=1)
        compare("cold build", cold, roots)
        figures(roots)
        for name, pair in RUNS.items():
            words = "run", name, "-p", *pair.split()
            compare(f"run {name}", lambda root, words=words: halieutics(root, *words)[1], roots)
            print(f"  its outcome is printed after {halieutics(new, *words)[0]:.1f} s")
        for name, seconds in ready(*(root / "_build/html" for root in roots)).items():
            report(f"{name} is ready", *seconds)


if __name__ == "__main__":
    main()
