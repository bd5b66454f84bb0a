"""A claim's check as a script that runs alone: its imports, the definitions it needs, its cell."""

from halieutics import __version__

from . import excerpts, scope, script_text

ENDING = """for name, value in chapter.values("{}").items():
    print(f"{{name}} = {{value!a}}")"""


def cells(chapter: str) -> dict[str, str]:
    """The cell of each of a chapter's claims and results, by name."""
    return excerpts.code_of(chapter).checks


def script(chapter: str, name: str) -> str:
    """The script, which prints the verdict and then the values that the results record."""
    code, id_ = excerpts.code_of(chapter), f"{chapter}/{name}"
    cell, start = code.checks[name], code.binders["chapter"][0]
    taken = scope.free(cell) - {"chapter"}
    needed = code.needed(taken | start.reads, f"the check {id_}")
    about = f"The check of {id_}, in halieutics {__version__}. Prints its verdict and its numbers."
    parts = [
        f"{script_text.docstring(chapter, about)}\n\n"
        + script_text.imports([x.text for x in needed if x.imports]),
        script_text.joined([x for x in needed if not x.imports]),
        f"{start.text}\n\n{cell}\n\n{ENDING.format(name)}",
    ]
    return "\n\n\n".join(filter(None, parts)) + "\n"
