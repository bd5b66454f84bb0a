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
#: All that a notebook or a figure's script imports, besides the wheel.
NEEDS = "numpy scipy sympy matplotlib ipython ipywidgets"
#: What it is built from, besides the package and the pages. An installed copy has these too.
FILES = "pyproject.toml", "README.md", "LICENSE", "_config.yml", "_toc.yml"


def instructions(site: str, on_site: bool = True) -> str:
    """How to install it, for a page or a notebook of a site that may have no address."""
    link = f'<a href="../{NAME}" download>its wheel</a>' if on_site else "its wheel"
    lead = f"To install {link}, run"
    if not site:
        lead = f"Save {link} from the site's top folder beside the notebook, and run"
    return (
        f"{lead} this in a new cell. It replaces nothing, and needs no restart.\n\n"
        f"```text\n%pip install --no-deps {site}{NAME}\n```\n\n"
        "Colab and Anaconda have all else that it needs. Anywhere else, and in a kernel made by "
        "uv, which has no pip, use a terminal in the kernel's environment. With uv, put `uv` first."
        f"\n\n```text\npip install {NEEDS}\npip install --no-deps {site}{NAME}\n```\n\n"
        "If that installs ipywidgets while JupyterLab is open, **reload the browser's tab**, or "
        "there will be no sliders."
    )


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
