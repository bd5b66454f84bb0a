"""The work behind ``build``. The site is finished elsewhere, then published whole."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from .. import book, machine
from ..execution import runner
from ..execution.kernels import SETTINGS
from .publish import check_folder, publish

# What the PDF needs, and the Debian package that has it.
TEX_PROGRAMS = {"latexmk": "latexmk", "xelatex": "texlive-xetex"}
TEX_FILES = {
    "fncychap.sty": "texlive-latex-extra",
    "pzdr.tfm": "texlive-fonts-recommended",
    "FreeSerif.otf": "fonts-freefont-otf",
}
#: Jupyter Book colours its warnings even in a pipe.
COLOUR = re.compile(r"\x1b\[[\d;]*m")
SPHINX = f"""
import {machine.__name__} as machine; machine.tune_process()
from jupyter_book.cli.main import main; main()
"""


def site(out: Path | None, pdf: bool = False) -> Path:
    """Run the chapters and render the site, with halieutics.pdf in it if asked."""
    default = (Path() if book.INSTALLED else book.ROOT) / "_build" / "html"
    check_folder(out or default, ["index.html"])
    if pdf and (missing := missing_tex()):
        raise runner.RunError(
            f"the PDF needs TeX; on Debian or Ubuntu, install {' '.join(missing)}"
        )
    runner.executed(book.chapters())
    with machine.locked("stage"):
        html = _render("html")
        (html / "halieutics.pdf").unlink(missing_ok=True)
        if pdf:
            latex = _render("latex")
            runner.report("typesetting the PDF …")
            _typeset(latex)
            shutil.copyfile(latex / "halieutics.pdf", html / "halieutics.pdf")
        # Plain jupyter-book writes to the same default folder of a checkout, with no manifest.
        publish(html, out or default, ours=out is None and not book.INSTALLED)
    return out or default


def missing_tex() -> list[str]:
    """The Debian packages that the PDF needs and this machine lacks."""

    def has(file: str) -> bool:
        found = shutil.which("kpsewhich")
        return bool(found and subprocess.run([found, file], capture_output=True).stdout)

    programs = [package for name, package in TEX_PROGRAMS.items() if not shutil.which(name)]
    return programs + [package for name, package in TEX_FILES.items() if not has(name)]


def _render(builder: str) -> Path:
    """Have Sphinx render the book, with warnings as errors, and return the folder."""
    runner.report(f"rendering the book as {builder} …")
    stage = machine.work_directory() / "stage"
    command = [sys.executable, "-P", "-c", SPHINX, "build", str(book.ROOT), "--builder", builder]
    command += ["--path-output", str(stage), "-W", "-n", "--keep-going", "-q"]
    try:
        # Jupyter Book needs a relative path to its output, and Windows has none between drives.
        done = subprocess.run(
            command,
            cwd=stage.parent,
            env=os.environ | SETTINGS | {"PYTHONIOENCODING": "utf-8"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode:
            whole = COLOUR.sub("", done.stderr)
            said = whole.split("Traceback")[0].strip()
            raise runner.RunError(f"Sphinx failed:\n{said or whole}")
    except BaseException:
        # Sphinx warns only as it reads a page, so it must not remember these as read.
        shutil.rmtree(stage, ignore_errors=True)
        raise
    return stage / "_build" / builder


def _typeset(folder: Path) -> None:
    command = ["latexmk", "-xelatex", "-interaction=nonstopmode", "-halt-on-error"]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    if done.returncode:
        raise runner.RunError(f"LaTeX failed:\n{done.stdout[-3000:].strip() or done.stderr}")
