"""The files that a reader can take from the site, and a chapter's row of links to them."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from halieutics.companion.wording import Record

from .. import sources
from ..execution import runner
from ..scripts import file_name, write_scripts
from . import pictures, wheel

if TYPE_CHECKING:
    from .pages import Generated

PROGRAMS = {"r": "R", "matlab": "MATLAB", "xpp": "XPPAUT"}
FOLDERS = "figures", "results", "notebooks", "notebooks/class", "notebooks/colab", "scripts"


def row(chapter: str, results: Record) -> str:
    scripts = [
        f'<a href="../scripts/{file_name(chapter, to)}" download>{program}</a>'
        for to, program in PROGRAMS.items()
        if results.get("scenario")
    ]
    forms = {"colab": "for Colab"} | (
        {"class": "for a class"} if chapter in sources.SOURCES else {}
    )
    others = ", ".join(
        f'<a href="../notebooks/{form}/{chapter}.ipynb" download>{words}</a>'
        for form, words in forms.items()
    )
    return (
        f'<p class="downloads">Download <a href="../notebooks/{chapter}.ipynb" download>the '
        f'notebook</a> ({others}; <a href="running.html#running-notebook">how to run it</a>) · '
        f'<a href="../results/{chapter}.json" download>the results</a>'
        f"{' · the model for ' * bool(scripts)}{', '.join(scripts)}</p>"
    )


def write(out: Path, generated: "Generated") -> None:
    """Put them all in the site's folder."""
    with ThreadPoolExecutor() as pool:  # another process builds the wheel, so we need not wait
        built = pool.submit(wheel.write, out)
        _write_chapters(out, generated)
    built.result()


def _write_chapters(out: Path, generated: "Generated") -> None:
    from .standalone import for_colab, for_jupyter

    for kind in FOLDERS:
        shutil.rmtree(out / kind, ignore_errors=True)
        (out / kind).mkdir()
    for name, folder in generated.folders.items():
        pictures.write(name, folder, out / "figures" / name)
        if scenario := generated.results[name]["scenario"]:
            write_scripts(name, scenario["parameters"], out / "scripts")
        (out / "results" / f"{name}.json").write_text(runner.results_text(folder), "utf-8")
        notebooks = {"": (whole := for_jupyter(name, generated)), "colab": for_colab(whole)}
        if name in sources.SOURCES:
            notebooks["class"] = for_jupyter(name, generated, for_class=True)
        for form, text in notebooks.items():
            (out / "notebooks" / form / f"{name}.ipynb").write_text(text, "utf-8")
