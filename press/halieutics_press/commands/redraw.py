"""The work behind ``figure``: one figure at a reader's values, without running its chapter."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from halieutics.models import ParameterError

from .. import figure_scripts
from ..excerpts import Excerpt
from ..execution import runner
from .publish import check_folder, publish


def figure(excerpt: Excerpt, changes: Mapping[str, Any], out: Path) -> str:
    """Write a figure's pictures, data, key and script. Returns its caption."""
    import matplotlib

    matplotlib.use("agg")
    from halieutics.companion import figures
    from halieutics.display.style import house_style, png

    id_, drawing = f"{excerpt.chapter}/{excerpt.name}", excerpt.drawing
    script = figure_scripts.script(excerpt, changes)  # which checks the values
    _check(out, excerpt.name, id_)
    with (
        house_style(),
        warnings.catch_warnings(record=True) as caught,
        runner.blamed(id_, "drawing"),
    ):
        warnings.simplefilter("always", UserWarning)
        drawn, caption = drawing.draw(changes)
        image = png(drawn, figures.DPI)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        runner.report(f"halieutics: note that {message}")
    caption = f"{figure_scripts.label(excerpt)}. {caption}"
    with tempfile.TemporaryDirectory() as scratch:
        stem = Path(scratch, excerpt.name)
        figures.export(drawn, image, stem)
        figures.write_key(drawn, id_, caption, drawing.values(changes), stem)
        Path(f"{stem}.py").write_text(script, "utf-8")
        publish(Path(scratch), out, adding=True)
    return caption


def _check(out: Path, name: str, id_: str) -> None:
    """Figures may share a folder, but several chapters have a fig-5."""
    check_folder(out, [f"{name}.png"])
    key = out / f"{name}.txt"
    first = key.read_text("utf-8", "replace").partition("\n")[0] if key.is_file() else id_
    if first.endswith(f"/{name}") and first != id_:
        raise ParameterError(
            f"{out} holds {first}, whose files have these names; choose another --out"
        )
