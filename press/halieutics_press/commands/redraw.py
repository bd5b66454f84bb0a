"""The work behind ``figure``: one figure at a reader's values, without running its chapter."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import figure_scripts
from ..excerpts import Excerpt
from ..execution import runner
from ..looks import Look
from .publish import check_figure, check_folder, publish


def figure(excerpt: Excerpt, changes: Mapping[str, Any], look: Look, out: Path) -> str:
    """Write a figure's pictures, data, key and script. Returns its caption."""
    import matplotlib

    matplotlib.use("agg")
    from halieutics.companion import figures
    from halieutics.display import house_style, lettering, pictures, reword

    id_, label = f"{excerpt.chapter}/{excerpt.name}", figure_scripts.label(excerpt)
    values = excerpt.drawing.values(changes)  # which checks them
    check_folder(out, [f"{excerpt.name}.png"])
    check_figure(out, excerpt.name, id_)
    with tempfile.TemporaryDirectory() as scratch:
        stem = Path(scratch, excerpt.name)
        with (
            house_style(*look.sheets),
            warnings.catch_warnings(record=True) as caught,
            runner.blamed(id_, "drawing"),
        ):
            warnings.simplefilter("always", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # some are of both kinds
            drawn = excerpt.drawing.draw(changes)
            reword(drawn.figure, look.words)
            pictures.lay_out(drawn.figure)
            misfits = lettering.misfits(drawn.figure) if look != Look() else []
            figures.export(drawn.figure, stem)
        figures.write_key(drawn, id_, label, values, stem)
        script = figure_scripts.script(excerpt, changes, drawn.method, look)
        Path(f"{stem}.py").write_text(script, "utf-8")
        publish(Path(scratch), out, adding=True)
    notes = [*(str(warning.message) for warning in caught), *map(lettering.describe, misfits)]
    for note in dict.fromkeys(notes):
        runner.report(f"halieutics: note that {note}")
    return f"{label}. {drawn.caption}"
