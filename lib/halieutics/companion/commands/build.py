"""The work behind ``build``. The site is finished elsewhere, then published whole."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from .. import book, runner
from .publish import check_folder, publish
from .rerun import chapter as chapter  # its address in 0.1.0

# What the PDF needs, and the Debian package that has it.
TEX_PROGRAMS = {"latexmk": "latexmk", "xelatex": "texlive-xetex", "xindy": "xindy"}
TEX_FILES = {
    "fncychap.sty": "texlive-latex-extra",
    "pzdr.tfm": "texlive-fonts-recommended",
    "FreeSerif.otf": "fonts-freefont-otf",
}


def site(out: Path | None, pdf: bool = False) -> Path:
    """Run the chapters and render the site, with halieutics.pdf in it if asked."""
    default = (Path() if book.INSTALLED else book.ROOT) / "_build" / "html"
    check_folder(out or default)
    if pdf and (missing := missing_tex()):
        raise runner.RunError(
            f"the PDF needs TeX; on Debian or Ubuntu, install {' '.join(missing)}"
        )
    runner.executed(book.chapters())
    with book.locked("stage"):
        html = _render("html")
        (html / "halieutics.pdf").unlink(missing_ok=True)
        if pdf:
            latex = _render("latex")
            runner.report("typesetting the PDF …")
            flags = ["-xelatex", "-interaction=nonstopmode", "-halt-on-error"]
            _call("LaTeX", ["latexmk", *flags], latex)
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
    runner.report(f"rendering the book as {builder} …")
    stage = book.work_directory() / "stage"
    main = (
        f"import {book.__name__} as book; book.tune_process(); "
        "from jupyter_book.cli.main import main; main()"
    )
    command = [sys.executable, "-c", main, "build", str(book.ROOT), "--path-output", str(stage)]
    try:
        _call(
            "Sphinx", [*command, "--builder", builder, "-W", "-n", "--keep-going", "-q"], book.ROOT
        )
    except BaseException:
        # Sphinx warns only as it reads a page, so it must not remember these as read.
        shutil.rmtree(stage, ignore_errors=True)
        raise
    return stage / "_build" / builder


def _call(tool: str, command: list[str], folder: Path) -> None:
    env = {key: value for key, value in os.environ.items() if key not in runner.UNSET}
    done = subprocess.run(
        command, cwd=folder, env=env, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        output = done.stdout[-3000:] if tool == "LaTeX" else done.stderr.split("Traceback")[0]
        raise runner.RunError(f"{tool} failed:\n{output.strip() or done.stderr}")
