"""A chapter's scenario as a script for R, MATLAB or XPPAUT."""

from pathlib import Path

from halieutics import export
from halieutics.companion import scenarios
from halieutics.companion.recipes import Values

from . import book, sources

SUFFIXES = {"xpp": ".ode", "r": ".R", "matlab": ".m"}


def scenario_script(chapter: str, values: Values, to: str) -> str:
    """The script of the scenario's model, which is the aggregated one where there is one."""
    found = scenarios.scenario(chapter, values)
    model, recipe = found.model, scenarios.RECIPES[chapter]
    notes = [recipe.note.format_map(values)] if recipe.note else []
    if renamed := ", ".join(recipe.renamed.values()):
        notes.append(f"Here {renamed} are named as in this source instead.")
    given = found.complete.values() if found.complete else {}
    if blended := [f"{name}={x:.12g}" for name, x in given.items() if name != "epsilon"]:
        notes.append(f"The parameters are aggregated from {', '.join(blended)}.")
        model = model.but(**{name: float(f"{x:.15g}") for name, x in model.values().items()})
    return export.script(
        model,
        to,
        found.start,
        found.horizon,
        title=book.title(chapter),
        citation=sources.citation(chapter),
        note=" ".join(notes),
        names=recipe.renamed,
    )


def file_name(chapter: str, to: str) -> str:
    """It has no hyphen, since MATLAB runs a file by its name."""
    return chapter.replace("-", "_") + SUFFIXES[to]


def write_scripts(chapter: str, values: Values, folder: Path) -> None:
    """All three scripts."""
    folder.mkdir(exist_ok=True)
    for to in SUFFIXES:
        file = folder / file_name(chapter, to)
        file.write_text(scenario_script(chapter, values, to), "utf-8")
