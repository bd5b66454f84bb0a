"""The work behind ``run``: a chapter with a reader's values, without running it all again.

Only the scenario's cell depends on the values. So it alone is computed, and set into the chapter as
it was last executed.
"""

import json
import shutil
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from halieutics.companion import WARNINGS
from halieutics.companion.scenarios import Scenario, scenario

from .. import book, origin, scope
from ..execution import runner
from ..rendering.pages import Generated, mark
from ..rendering.standalone import for_jupyter
from .publish import check_folder, publish

SCENARIO = "chapter.scenario(globals())"
#: A reader's values reach only the scenario's figure, so the others are put apart under this name.
BOOKS = "figures-with-the-books-values"


def chapter(
    name: str, parameters: Mapping[str, float], out: Path, chosen: Scenario | None = None
) -> None:
    """Write a chapter's notebook, figures and results for a reader's parameters.

    ``chosen`` is their scenario, if it is already at hand.
    """
    check_folder(out, files(name))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        if not (_separable(name, parameters) and _copied(name, folder)):
            runner.execute(name, folder, parameters)
        elif parameters:
            chosen = chosen or scenario(name, book.defaults(name) | dict(parameters))
            _splice(folder, parameters, chosen)
        notebook = for_jupyter(name, Generated({name: folder}, *origin.addresses()))
        (folder / f"{name}.ipynb").write_text(notebook, "utf-8")
        (folder / "results.json").write_text(runner.results_text(folder), "utf-8")
        for internal in (runner.NOTEBOOK, WARNINGS):
            (folder / internal).unlink(missing_ok=True)
        if parameters:
            for file in sorted(folder.glob("figures/*")):
                if file.stem != "scenario":
                    (folder / BOOKS).mkdir(exist_ok=True)
                    file.rename(folder / BOOKS / file.name)
        publish(folder, out)


def files(name: str) -> list[str]:
    """What a run writes, besides its figures."""
    return [f"{name}.ipynb", "results.json"]


def _separable(name: str, parameters: Mapping[str, float]) -> bool:
    """Whether the parameters reach the scenario and nothing else, as in the book as we wrote it."""
    others = [
        cell.source
        for cell in book.notebook(name).cells
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", [])
    ]
    try:
        used = set().union(*(scope.used(code) for code in others if code != SCENARIO))
    except SyntaxError:  # IPython's magics, say
        return False
    return not parameters or (SCENARIO in others and not used & {*parameters, "globals"})


def _copied(name: str, folder: Path) -> bool:
    """Fill the folder with the executed chapter, unless there is nowhere to keep those."""
    try:
        executed = runner.executed([name])[name]
    except OSError:
        return False
    shutil.copytree(executed, folder)
    return True


def _splice(folder: Path, parameters: Mapping[str, float], chosen: Scenario) -> None:
    """Put another scenario into an executed chapter, as a whole run would have."""
    import nbformat

    results, notebook = runner.results(folder), nbformat.read(folder / runner.NOTEBOOK, 4)
    cells = notebook.cells
    cell = next(cell for cell in cells if cell.source == SCENARIO)
    earlier = {mark(x).get("id") for c in cells[: cells.index(cell)] for x in c.get("outputs", [])}
    before = [figure for figure in results["figures"] if figure["id"] in earlier]
    after = [x for x in results["figures"][len(before) :] if not x["id"].endswith("/scenario")]
    for file in folder.glob("figures/scenario.*"):
        file.unlink()
    ran, cell.outputs = _show(results["chapter"], chosen, before, folder)
    results["figures"] = [*before, *(record for _, record in ran.records.values()), *after]
    results["scenario"] = ran.reader
    (folder / "results.json").write_text(json.dumps(results, allow_nan=False), "utf-8")

    lines = "".join(f"{key} = {value!r}\n" for key, value in parameters.items())
    injected = nbformat.v4.new_code_cell(f"# Parameters\n{lines}")
    injected.metadata.tags = ["injected-parameters"]
    cells.insert(
        1 + max(i for i, c in enumerate(cells) if "parameters" in c.metadata.tags), injected
    )
    for count, cell in enumerate((cell for cell in cells if cell.cell_type == "code"), 1):
        cell.execution_count = count
    nbformat.write(notebook, folder / runner.NOTEBOOK)


def _show(name: str, chosen: Scenario, before: list[Any], folder: Path) -> tuple[Any, list[Any]]:
    """Run the scenario's cell in this process: the chapter's record, and the cell's outputs."""
    from base64 import b64encode

    import matplotlib
    from nbformat.v4 import new_output

    matplotlib.use("agg")
    from halieutics.companion import warning_filter
    from halieutics.companion.chapter import Chapter
    from halieutics.display import house_style

    outputs = []

    class Collected(Chapter):
        def emit(self, bundle: dict[str, Any], **metadata: Any) -> None:
            data = {
                k: b64encode(x).decode() if isinstance(x, bytes) else x for k, x in bundle.items()
            }
            outputs.append(new_output("display_data", data, metadata=metadata))

    with house_style(), warnings.catch_warnings(), runner.blamed(name):
        ran = Collected(name, "")
        ran.out, ran.lettered = folder, [x["id"] for x in before if not x["original"]]
        warning_filter.watch(folder / WARNINGS)
        ran.show_scenario(chosen)
    return ran, outputs
