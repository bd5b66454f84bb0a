"""A chapter's row of links to the files that a reader can take."""

from halieutics.companion.wording import Record

from ..scripts import file_name
from .classroom import has_exercises

PROGRAMS = {"r": "R", "matlab": "MATLAB", "xpp": "XPPAUT"}


def row(chapter: str, results: Record) -> str:
    scripts = [
        f'<a href="../scripts/{file_name(chapter, to)}" download>{program}</a>'
        for to, program in PROGRAMS.items()
        if results.get("scenario")
    ]
    forms = {"colab": "for Colab"} | ({"class": "for a class"} if has_exercises(chapter) else {})
    others = ", ".join(
        f'<a href="../notebooks/{form}/{chapter}.ipynb" download="{chapter}-{form}.ipynb">'
        f"{words}</a>"
        for form, words in forms.items()
    )
    return (
        f'<p class="downloads">Download <a href="../notebooks/{chapter}.ipynb" download>the '
        f'notebook</a> ({others}; <a href="running.html#running-notebook">how to run it</a>) · '
        f'<a href="../results/{chapter}.json" download>the results</a>'
        f"{' · the model for ' * bool(scripts)}{', '.join(scripts)}</p>"
    )
