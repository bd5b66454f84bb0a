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


def instructions(site: str) -> str:
    """The install and its exception, for a page of a site that may have no address."""
    return (
        f'Make an empty folder, save <a href="../{NAME}" download>the wheel</a> in it without '
        "changing its name, and open a terminal there. These lines make an environment in the "
        "folder `env`, enter it, and install the package and JupyterLab in it.\n\n"
        "```bash\npython -m venv env\nsource env/bin/activate\n"
        f"pip install {NAME} jupyterlab\n```\n\n"
        "On Windows the second line is `env\\Scripts\\activate`. Give that line again in each new "
        "terminal. If the first line fails, your Python may be called `python3` or `py`, and "
        "Debian and Ubuntu need their package `python3-venv`.\n\n"
        "(running-light)=\n### The exception: Colab, or a Jupyter that you already have\n\n"
        "There a *light install* is enough for the notebooks, and for the scripts of figures and "
        f"checks. It does not give you the command `halieutics`.\n\n{light(site)}"
    )


def light(site: str) -> str:
    """How to install it from inside a notebook, beside the packages that are there."""
    upload = (
        f"Put the file `{NAME}`, from the site's top folder, beside the notebook. In Colab, click "
        "the folder in the bar at the left, and drag the file into the pane that opens; Colab "
        "forgets it when its runtime ends. "
    )
    return (
        f"{upload * (not site)}Run this in a new cell. It replaces nothing, and needs no restart."
        f"\n\n```text\n%pip install --no-deps {site}{NAME}\n```\n\n"
        f"Colab and Anaconda have all else that it needs. Anywhere else, also run `%pip install "
        f"{NEEDS}`, and then **reload the browser's tab**, or there will be no sliders. A kernel "
        "made by uv has no pip, so there give both lines in a terminal, with `uv pip` for `%pip`."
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
