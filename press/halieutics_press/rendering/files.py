"""Write the files that a reader can take from the site."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import check_scripts
from ..execution import runner
from ..scripts import write_scripts
from . import classroom, pictures, wheel
from .pages import Generated
from .standalone import for_colab, for_jupyter

FOLDERS = (
    "claims",
    "figures",
    "results",
    "notebooks",
    "notebooks/class",
    "notebooks/colab",
    "scripts",
)


def write(out: Path, generated: Generated) -> None:
    """Put them all in the site's folder."""
    with ThreadPoolExecutor() as pool:  # another process builds the wheel, so we need not wait
        built = pool.submit(wheel.write, out)
        _write_chapters(out, generated)
    built.result()


def _write_chapters(out: Path, generated: Generated) -> None:
    for kind in FOLDERS:
        shutil.rmtree(out / kind, ignore_errors=True)
        (out / kind).mkdir()
    for name, folder in generated.folders.items():
        pictures.write(name, folder, out / "figures" / name)
        (out / "claims" / name).mkdir()
        for check in check_scripts.cells(name):
            script = check_scripts.script(name, check)
            (out / "claims" / name / f"{check}.py").write_text(script, "utf-8")
        if scenario := generated.results[name]["scenario"]:
            write_scripts(name, scenario["parameters"], out / "scripts")
        (out / "results" / f"{name}.json").write_text(runner.results_text(folder), "utf-8")
        notebooks = {"": (whole := for_jupyter(name, generated)), "colab": for_colab(whole)}
        if classroom.has_exercises(name):
            notebooks["class"] = for_jupyter(name, generated, for_class=True)
        for form, text in notebooks.items():
            (out / "notebooks" / form / f"{name}.ipynb").write_text(text, "utf-8")
