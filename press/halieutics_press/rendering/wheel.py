"""The package's own wheel, which the site carries so that a downloaded notebook can be run."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from halieutics import __version__

from .. import book, origin
from ..execution.runner import RunError

NAME = f"halieutics-{__version__}-py3-none-any.whl"
#: What it is built from, besides the package and the pages. An installed copy has these too.
FILES = "pyproject.toml", "README.md", "LICENSE", "_config.yml", "_toc.yml"


def instructions(site: str) -> str:
    """How to install it, for a page of a site that may have no address."""
    link = f'<a href="../{NAME}" download>its wheel</a>'
    lead = f"This line installs {link}" if site else f"Save {link} beside the notebook, and run"
    return f"{lead}:\n\n```text\n%pip install --no-deps {site}{NAME}\n```"


def write(out: Path) -> None:
    """Build it in a folder laid out as a checkout is, and put it in ``out``."""
    unwanted = shutil.ignore_patterns("source", ".*", "__pycache__", "*.ipynb")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(book.PACKAGE, Path(scratch, "lib", "halieutics"), ignore=unwanted)
        shutil.copytree(book.PRESS, Path(scratch, "press", book.PRESS.name), ignore=unwanted)
        origin.stamp(Path(scratch, "press", book.PRESS.name))
        shutil.copytree(book.ROOT / "book", Path(scratch, "book"), ignore=unwanted)
        for name in FILES:
            shutil.copy(book.ROOT / name, scratch)
        command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel"]
        done = subprocess.run(command, cwd=scratch, capture_output=True, errors="replace")
        if done.returncode:
            raise RunError(f"the package's wheel could not be built:\n{done.stderr}")
        for earlier in out.glob("halieutics-*.whl"):
            earlier.unlink()
        shutil.copyfile(Path(scratch, "dist", NAME), out / NAME)
