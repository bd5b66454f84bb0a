"""What a chapter calls as it runs, to record its claims, figures and scenario."""

import json
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from ...analysis import NegativeState, SolverError, equilibria, outcome, simulate, simulate_totals
from ...display import Explorer, equilibrium_table, legend, panels, phase_plane, say, time_course
from ...display.style import png
from ...display.text import fill, number
from ...models import Flow
from ...models.parameters import Value
from .. import book
from ..rendering.pages import caption_text, claim_text
from ..runner import OUTPUT
from . import figures, scenarios
from .claims import plain, verdict

FORMAT = 1
GLUE = "application/papermill.record/"


class Chapter:
    """The record of one chapter.

    In any text, ``<name>`` or ``<name:.2f>`` stands for the value given under that name. A claim's
    values go to the baseline, and reach the prose as ``{glue:text}`claim-name.value-name```.
    """

    def __init__(self, name: str, source: str) -> None:
        self.name, self.source = name, source
        # By id, so that running a cell again replaces its record.
        self.records: dict[str, tuple[str, dict[str, Any]]] = {}
        self.reader: dict[str, Any] | None = None
        self.out = Path(os.environ[OUTPUT]) if OUTPUT in os.environ else None
        if self.out:
            warnings.simplefilter("error")
            book.tune_process()

    def claim(
        self,
        name: str,
        /,
        *,
        where: str,
        says: str,
        found: str,
        holds: Value,
        fix: str = "",
        corrected: Value = None,
        readings: Mapping[str, Value] | None = None,
        matters: str = "",
        **values: Value,
    ) -> None:
        """Record a statement of the source, and whether it holds as printed.

        ``fix`` and ``corrected`` are a repair and whether the statement holds with it.
        ``readings`` are ways to read an ambiguous statement, and whether each gives it.
        ``matters`` is for an error that changes a conclusion, and says how.
        """
        if bool(fix) != (corrected is not None):
            raise TypeError(f"{name}: a fix and its check come together")
        texts = {"where": where, "says": says, "found": found, "fix": fix, "matters": matters}
        tried = {"readings": list(readings)} if readings else {}
        self._judge("claims", name, verdict(holds, corrected, readings), texts, values, **tried)

    def unchecked(self, name: str, /, *, where: str, says: str, lacks: str) -> None:
        """Record a statement that our copy gives no means to check."""
        self._judge(
            "claims", name, "not-checkable", {"where": where, "says": says, "found": lacks}, {}
        )

    def result(self, name: str, /, *, says: str, found: str, holds: Value, **values: Value) -> None:
        """Record a result of our own. It is kept out of the source's score."""
        texts = {"where": "our result", "says": says, "found": found}
        self._judge("extras", name, verdict(holds), texts, values)

    def _judge(
        self, kind: str, name: str, judged: str, texts: dict[str, str], values: Value, **more: Value
    ) -> None:
        filled = {key: fill(text, values) for key, text in texts.items() if text}
        stored = {key: plain(value) for key, value in values.items()}
        record = self._keep(kind, name, verdict=judged, **filled, **more, values=stored)
        self._show(record, {"text/markdown": claim_text(record)})
        self.quote(**{f"{name}.{key}": value for key, value in values.items()})

    def quote(self, **values: Value) -> None:
        """Make values available to ``{glue:text}`` in the prose."""
        for key, value in values.items() if self.out else ():
            simple = plain(value)
            text = repr(simple if isinstance(simple, float) else number(value))
            # What myst_nb.glue emits. Importing that would cost every kernel two seconds.
            glue = {"scrapbook": {"name": key, "mime_prefix": GLUE}}
            display({GLUE + "text/plain": text}, raw=True, metadata=glue)

    def figure(
        self,
        figure: Figure,
        name: str,
        /,
        *,
        caption: str,
        alt: str,
        original: str | None = None,
        **values: Value,
    ) -> None:
        """Show and record a figure. ``original`` is its number in the source."""
        texts = {"caption": fill(caption, values), "alt": fill(alt, values)}
        record = self._keep("figures", name, original=original, **texts)
        ours = [item["id"] for item in self._all("figures") if not item["original"]]
        label = original or ascii_uppercase[ours.index(record["id"])]
        record["label"] = f"Fig. {label}" if label[0].isdigit() or not original else label
        image = png(figure, figures.DPI)
        record["data"] = figures.thinned(figure)
        if self.out:
            figures.export(figure, image, self.out / "figures" / name)
        plt.close(figure)
        self._show(record, {"image/png": image, "text/plain": record["alt"]})
        self._show(record, {"text/markdown": caption_text(record)})

    def explore(self, explorer: Explorer) -> None:
        """Show an explorer: as widgets in a live notebook, and as a script on a built page."""
        if self.out:
            bundle = {"text/html": explorer._repr_html_(), "image/png": explorer.still}
            display(bundle, raw=True, metadata={"halieutics": {"explorer": explorer.name}})
        else:
            display(explorer.widget())

    def scenario(self, namespace: Mapping[str, Value]) -> None:
        """Run the reader's scenario, with the values that the ``parameters`` cell has set."""
        values = {name: namespace[name] for name in book.defaults(self.name)}
        chosen = scenarios.scenario(self.name, values)
        model, start, horizon = chosen.model, chosen.start, chosen.horizon
        points = [
            {
                "state": dict(zip(model.state, plain(point.state), strict=True)),
                "stable": point.stable,
                "kind": point.kind,
                "eigenvalues": plain(point.eigenvalues),
            }
            for point in equilibria(model)
        ]
        self.reader = {"parameters": values, "equilibria": points, "outcome": outcome(model)}
        say("With these values, **<words>**.", words=outcome(model))
        equilibrium_table(model)
        try:
            run = simulate(model, start, horizon, 1000)
        except NegativeState as error:
            say("The equations stop making sense from this start: <why>.", why=str(error))
            return
        self.reader["end"] = dict(zip(model.state, plain(run.end), strict=True))
        caption = "Your scenario, from <start>. At $t$ = <horizon> the state is <end:.4g>."
        planar = isinstance(model, Flow) and len(start) == 2
        figure, _ = panels(1, 2 if planar else 1, height=4.2)
        if isinstance(model, Flow) and planar:
            reach = np.max([*run.y.T, *(point.state for point in equilibria(model))], axis=0)
            limits = [1.1 * most if most > 1e-12 else 1 for most in reach]
            phase_plane(figure.axes[0], model, limits, [start], horizon)
        time_course(figure.axes[-1], model, run)
        if chosen.complete:
            try:
                totals = simulate_totals(chosen.complete, start, horizon, 30)
            except SolverError as error:
                caption += f" This is the aggregated model alone, because {error}."
            else:
                dots = {"ls": "", "marker": "o", "ms": 3, "label": "_complete"}
                time_course(figure.axes[-1], model, totals, **dots)
                caption += " Lines are the aggregated model, and dots the complete one."
        legend(figure, 4)
        alt = f"The course of the scenario through time. Here {outcome(model)}."
        shown = {"start": start, "horizon": horizon, "end": run.end}
        self.figure(figure, "scenario", caption=caption, alt=alt, **shown)

    def finish(self) -> None:
        """Hand the record to the build. In a live notebook there is nothing to do."""
        if self.out:
            lists = {kind: self._all(kind) for kind in ("claims", "extras", "figures")}
            head = {"format": FORMAT, "chapter": self.name, "source": self.source}
            text = json.dumps(head | lists | {"scenario": self.reader}, allow_nan=False)
            (self.out / "results.json").write_text(text, "utf-8")

    def _keep(self, kind: str, name: str, **fields: Value) -> dict[str, Any]:
        if self.out and name in self.records:
            raise ValueError(f"two claims or figures are both named {name}")
        self.records[name] = kind, {"id": f"{self.name}/{name}", **fields}
        return self.records[name][1]

    def _all(self, kind: str) -> list[dict[str, Any]]:
        return [record for its_kind, record in self.records.values() if its_kind == kind]

    @staticmethod
    def _show(record: dict[str, Any], bundle: dict[str, Any]) -> None:
        display(bundle, raw=True, metadata={"halieutics": {"id": record["id"]}})
