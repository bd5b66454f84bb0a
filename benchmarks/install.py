"""Time what ``make book`` installs. Name checkouts to compare them with the first."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# What an install leaves uncompiled is paid for at the first import, so that is timed too.
FIRST_IMPORT = """
import ipykernel.kernelapp, ipywidgets, jupyter_book.cli.main, jupytext, matplotlib.pyplot
import myst_nb.sphinx_ext, papermill, scipy.integrate, sphinx.builders.html, sympy
import matplotlib.backends.backend_pdf, halieutics.analysis, halieutics.display
"""


def install(checkout: Path) -> float:
    """Seconds from a fresh copy of a checkout, with no cache of downloads, to its first import."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "copy")
        generated = shutil.ignore_patterns(".git", ".venv*", "_build", "__pycache__", ".*_cache")
        shutil.copytree(checkout, copy, ignore=generated)
        target = "install" if (copy / "requirements").is_dir() else ".venv/ready"  # as in 0.1.0
        env = os.environ | {"PIP_NO_CACHE_DIR": "1", "PYTHONPATH": "", "MAKEFLAGS": ""}
        options = {"cwd": copy, "env": env, "check": True, "stdout": subprocess.DEVNULL}
        start = time.perf_counter()
        subprocess.run(["make", target, f"PYTHON={sys.executable}"], **options)
        subprocess.run([copy / ".venv/bin/python", "-c", FIRST_IMPORT], **options)
        return time.perf_counter() - start


if __name__ == "__main__":
    times = {name: install(Path(name)) for name in sys.argv[1:] or ["."]}
    for name, seconds in times.items():
        print(f"{name}: {seconds:.0f} s, {seconds / next(iter(times.values())):.2f} of the first")
