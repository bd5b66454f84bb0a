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
from typing import TYPE_CHECKING, Any

from .. import book
from ..execution import runner
from .publish import check_folder, publish

if TYPE_CHECKING:
    from halieutics.companion.scenarios import Scenario

SCENARIO = "chapter.scenario(globals())"


def chapter(
    name: str, parameters: Mapping[str, float], out: Path, chosen: "Scenario | None" = None
) -> None:
    """Write a chapter's notebook, figures and results for a reader's parameters.

    ``chosen`` is their scenario, if it is already at hand.
    """
    check_folder(out)
    from ..rendering.pages import Generated
    from ..rendering.standalone import for_jupyter

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        if not (_separable(name) and _spliced(name, parameters, folder, chosen)):
            shutil.rmtree(folder, ignore_errors=True)
            runner.execute(name, folder, parameters)
        notebook = for_jupyter(name, Generated({name: folder}, *book.addresses()))
        (folder / f"{name}.ipynb").write_text(notebook, "utf-8")
        (folder / "results.json").write_text(runner.results_text(folder), "utf-8")
        for internal in (runner.NOTEBOOK, runner.WARNINGS):
            (folder / internal).unlink(missing_ok=True)
        publish(folder, out)


def _separable(name: str) -> bool:
    """Whether the parameters reach the scenario and nothing else, as in the book as we wrote it."""
    parameters = book.defaults(name).keys()
    others = [
        cell.source
        for cell in book.notebook(name).cells
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", [])
    ]
    try:
        used = set().union(*(book.global_names(code) for code in others if code != SCENARIO))
    except SyntaxError:  # IPython's magics, say
        return False
    return not parameters or (SCENARIO in others and not used & {*parameters, "globals"})


def _spliced(
    name: str, parameters: Mapping[str, float], folder: Path, chosen: "Scenario | None"
) -> bool:
    """Fill the folder as a whole run would. False if only a whole run can."""
    try:
        shutil.copytree(runner.executed([name])[name], folder)
    except OSError:  # there is nowhere to keep executed chapters
        return False
    if not parameters:
        return True
    import nbformat

    from halieutics.companion.scenarios import scenario

    results, notebook = runner.results(folder), nbformat.read(folder / runner.NOTEBOOK, 4)
    ids = [figure["id"] for figure in results["figures"]]
    if f"{name}/scenario" not in ids:
        return False
    place = ids.index(f"{name}/scenario")
    for file in folder.glob("figures/*"):
        if file.stem == "scenario":
            file.unlink()
    chosen = chosen or scenario(name, book.defaults(name) | dict(parameters))
    ran, outputs = _show(name, chosen, results["figures"][:place], folder)
    figure = [record for _, record in ran.records.values()][place:]
    if not figure and ids[place + 1 :]:  # the later figures would take other letters
        return False
    results["figures"][place : place + 1], results["scenario"] = figure, ran.reader
    (folder / "results.json").write_text(json.dumps(results, allow_nan=False), "utf-8")

    cells = notebook.cells
    next(cell for cell in cells if cell.source == SCENARIO).outputs = outputs
    lines = "".join(f"{key} = {value!r}\n" for key, value in parameters.items())
    injected = nbformat.v4.new_code_cell(f"# Parameters\n{lines}")
    injected.metadata.tags = ["injected-parameters"]
    cells.insert(
        1 + max(i for i, c in enumerate(cells) if "parameters" in c.metadata.tags), injected
    )
    for count, cell in enumerate((cell for cell in cells if cell.cell_type == "code"), 1):
        cell.execution_count = count
    nbformat.write(notebook, folder / runner.NOTEBOOK)
    return True


def _show(name: str, chosen: "Scenario", before: list[Any], folder: Path) -> tuple[Any, list[Any]]:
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
        ran.out, ran.records = folder, {figure["id"]: ("figures", figure) for figure in before}
        warning_filter.watch(folder / runner.WARNINGS)
        ran.show_scenario(chosen)
    return ran, outputs
