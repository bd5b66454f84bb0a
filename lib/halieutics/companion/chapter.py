"""What a chapter calls as it runs, to record its claims, figures and scenario."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure

from ..analysis import NegativeState, SolverError, simulate
from ..analysis.methods import recorded
from ..display import Explorer, house_style, output
from ..display.pictures import png, resolution
from ..display.text import equilibrium_markdown, fill, number, written
from ..models.parameters import Value, require
from . import OUTPUT, WARNINGS, figures, scenario_figure, scenarios, warning_filter
from .claims import EVIDENCE, Truth, as_printed, plain, verdict
from .computation import sentence
from .declarations import several, whole
from .drawings import Drawing, Drawn
from .wording import caption_text, claim_text, described, folded

__all__ = ["FORMAT", "Chapter", "as_printed", "several", "whole"]

FORMAT = 1
WIDGET = "application/vnd.jupyter.widget-view+json"


class Chapter:
    """The record of one chapter. Making it gives the kernel's figures the book's style.

    In any text, ``<name>`` or ``<name:.2f>`` stands for the value given under that name. A claim's
    values go to the baseline, and the prose can quote them. In a script it prints plain text.

    >>> from halieutics.companion.chapter import Chapter
    >>> chapter = Chapter("mine", source="My paper")
    >>> chapter.result("sum", says="It adds up.", found="To <n>.", holds=1 + 1 == 2, n=1 + 1)
    reproduced · our result
    <BLANKLINE>
    We say: It adds up.
    <BLANKLINE>
    We find: To 2.
    """

    def __init__(self, name: str, source: str) -> None:
        self.name, self.source = name, source
        # By id, so that running a cell again replaces its record.
        self.records: dict[str, tuple[str, dict[str, Any]]] = {}
        self.reader: dict[str, Any] | None = None
        self._drawings: dict[str, Drawing] = {}
        self.lettered: list[str] = []  # the names of our own figures, in the order of their letters
        self.out = Path(os.environ[OUTPUT]) if OUTPUT in os.environ else None
        house_style.use()
        if self.out:
            warning_filter.watch(self.out / WARNINGS)

    def claim(
        self,
        name: str,
        /,
        *,
        where: str,
        says: str,
        found: str,
        holds: Truth,
        title: str = "",
        evidence: str | None = None,
        fix: str = "",
        corrected: Truth | None = None,
        readings: Mapping[str, Truth] | None = None,
        matters: str = "",
        **values: Value,
    ) -> None:
        """Record a statement of the source, and whether it holds as printed.

        ``title`` names its subject, and ``evidence`` says how far the check goes.
        ``fix`` and ``corrected`` are a repair and whether the statement holds with it.
        ``readings`` are ways to read an ambiguous statement, and whether each gives it.
        ``matters`` is for an error that changes a conclusion, and says how.
        """
        if bool(fix) != (corrected is not None):
            raise TypeError(f"{name}: a fix and its check come together")
        texts = {"title": title, "where": where, "says": says, "found": found}
        texts |= {"fix": fix, "matters": matters}
        tried = {"readings": list(readings)} if readings else {}
        judged = verdict(holds, corrected, readings)
        self._judge("claims", name, judged, evidence, texts, values, **tried)

    def unchecked(
        self, name: str, /, *, where: str, says: str, lacks: str, title: str = "", **values: Value
    ) -> None:
        """Record a statement that our copy gives no means to check."""
        texts = {"title": title, "where": where, "says": says, "found": lacks}
        self._judge("claims", name, "not-checkable", None, texts, values)

    def result(
        self,
        name: str,
        /,
        *,
        says: str,
        found: str,
        holds: Truth,
        title: str = "",
        evidence: str | None = None,
        **values: Value,
    ) -> None:
        """Record a result of our own. It is kept out of the source's score."""
        texts = {"title": title, "where": "our result", "says": says, "found": found}
        self._judge("extras", name, verdict(holds), evidence, texts, values)

    def _judge(
        self,
        kind: str,
        name: str,
        judged: str,
        evidence: str | None,
        texts: dict[str, str],
        values: Mapping[str, Value],
        **more: object,
    ) -> None:
        if evidence is not None:
            require("evidence", evidence, EVIDENCE)
        more = {key: fill(text, values) for key, text in texts.items() if text} | more
        stored = {key: plain(value) for key, value in values.items()}
        record = self._keep(kind, name, verdict=judged, evidence=evidence, **more, values=stored)
        self._say(claim_text(record), halieutics={"id": record["id"]})
        self.quote(**{f"{name}.{key}": value for key, value in values.items()})

    def values(self, name: str, /) -> dict[str, Any]:
        """Return a dict of the values of a claim or a result, as ``results.json`` has them."""
        require(
            "claim", name, [key for key, (kind, _) in self.records.items() if kind != "figures"]
        )
        return dict(self.records[name][1]["values"])

    def quote(self, **values: Value) -> None:
        """Make values available to ``{glue:text}`` in the prose."""
        if self.out and values:
            simple = {key: plain(value) for key, value in values.items()}
            quoted = {
                k: x if isinstance(x, float) else number(values[k]) for k, x in simple.items()
            }
            self.emit({"text/plain": ""}, halieutics={"quoted": quoted})

    def figure(
        self,
        figure: Figure | Callable[..., Figure],
        name: str,
        /,
        *,
        caption: str,
        alt: str,
        original: str | None = None,
        varies: str = "",
        ours: str = "",
        method: str = "",
        **values: Value,
    ) -> None:
        """Show and record a figure. ``original`` is its number in the source.

        Give the function that draws it, whose arguments' defaults are the book's values. Those are
        then the values of the caption, and ``varies`` names the parameters of its model that the
        figure sets for itself. ``ours`` ends the caption, and says which values we chose: it is
        left out at a reader's. ``method`` names a numerical method that the function spells out
        itself, to follow “computed by”. A figure that is already drawn takes its caption's values
        by name.
        """
        if isinstance(figure, Figure):
            caption, listed = fill(f"{caption} {ours}", values, written), {}
            drawn = Drawn(figure, caption, method and sentence(method.split("; ")))
        elif values:
            raise TypeError(f"{name}: a caption's values are the arguments of its function")
        else:
            drawing = Drawing(self.name, figure, caption, varies, original, ours, method)
            self._drawings[name] = drawing
            values = listed = drawing.values({})
            drawn = drawing.draw({})
        figure = drawn.figure
        texts = {"caption": drawn.caption, "method": drawn.method, "alt": fill(alt, values)}
        record = self._keep("figures", name, original=original, **texts)
        self.lettered += [name] * (not original and name not in self.lettered)
        record["label"] = figures.label(original, name, self.lettered)
        image = png(figure, resolution(figure))
        if self.out:
            stem = self.out / "figures" / name
            figures.export(figure, stem, image)
            figures.write_key(drawn, record["id"], record["label"], listed, stem)
        record["data"] = figures.thinned(figure)
        plt.close(figure)
        self._picture({"image/png": image}, record["alt"], id=record["id"])
        self._say(caption_text(record), halieutics={"id": record["id"]})

    def redraw(self, name: str, /, **values: Value) -> None:
        """Show one of the chapter's figures at other values, under a caption that states them.

        Its cell must have run. Nothing is recorded, so no verdict can change.
        """
        require("figure", name, self._drawings)
        figure, caption, _ = self._drawings[name].draw(values)
        image = png(figure, resolution(figure))
        plt.close(figure)
        self._picture({"image/png": image}, output.as_text(caption))
        ours = not self._drawings[name].changed(values)
        self._say(caption_text(self.records[name][1] | {"caption": caption}, ours))

    def drawn(self, name: str, /, **values: Value) -> Figure:
        """Return one of the chapter's figures at any values, for you to change or to save."""
        require("figure", name, self._drawings)
        return self._drawings[name].draw(values).figure

    def explore(self, explorer: Explorer) -> None:
        """Show an explorer: as widgets in a live notebook, and as a script on a built page."""
        alt = "The explorer at its first preset. Run this cell to get its sliders."
        forms: dict[str, Any] = {}
        if self.out:
            forms = {"text/html": explorer._repr_html_()}
        elif hasattr(get_ipython(), "kernel"):  # the message that every version of ipywidgets sends
            model_id = explorer.widget().model_id
            forms = {WIDGET: {"version_major": 2, "version_minor": 0, "model_id": model_id}}
        self._picture(forms | {"image/png": explorer.still}, alt, explorer=explorer.name)

    @contextmanager
    def solution(self) -> Iterator[None]:
        """Fold what a block shows. Jupyter opens a collapsed output whenever its cell runs."""
        if self.out or not get_ipython():  # a page folds it, and a script cannot
            yield
            return
        with capture_output(stderr=False) as shown:
            yield
        outputs = [{"text/plain": shown.stdout}, *(x.data for x in shown.outputs)]
        text = "\n".join(x.get("text/plain", "") for x in outputs).strip()
        self.emit({"text/markdown": folded(outputs), "text/plain": text})

    def scenario(self, namespace: Mapping[str, Any]) -> None:
        """Run the reader's scenario, with the values that the ``parameters`` cell has set."""
        self.show_scenario(scenarios.scenario(self.name, scenarios.pick(self.name, namespace)))

    def show_scenario(self, chosen: scenarios.Scenario) -> None:
        """Show and record a scenario's outcome, equilibria and course."""
        self.reader, model = chosen.record(), chosen.model
        self.lettered += ["scenario"] * ("scenario" not in self.lettered)  # drawn or not
        self._say(f"With these values, **{chosen.outcome}**.")
        if chosen.unused:
            self._say(f"This model does not use {', '.join(f'`{x}`' for x in chosen.unused)}.")
        self._say(equilibrium_markdown(model))
        try:
            with scenarios.caveats() as caveats, recorded() as used:
                run = simulate(model, chosen.start, chosen.horizon, None)
                figure, note = scenario_figure.picture(chosen, run)
        except SolverError as error:
            failed = (
                "stop making sense" if isinstance(error, NegativeState) else "cannot be followed"
            )
            self.reader["caveat"] = f"The equations {failed} from this start: {error}."
            self._say(self.reader["caveat"])
            return
        self.reader["end"] = dict(zip(model.state, plain(run.end), strict=True))
        if caveats:  # the first is of this run, and the others repeat it for the picture's
            self.reader["caveat"] = f"Note that {caveats[0]}."
            note += f" {self.reader['caveat']}"
        self.figure(
            figure,
            "scenario",
            caption="Your scenario, from <start>. At $t$ = <horizon> the state is <end:.4g>."
            + note,
            alt=f"The course of the scenario through time. Here {chosen.outcome}.",
            method="; ".join(used),
            start=chosen.start,
            horizon=run.t[-1],
            end=run.end,
        )

    def finish(self) -> None:
        """Hand the record to the build. In a live notebook there is nothing to do."""
        if self.out:
            lists = {kind: self._all(kind) for kind in ("claims", "extras", "figures")}
            head = {"format": FORMAT, "chapter": self.name, "source": self.source}
            text = json.dumps(head | lists | {"scenario": self.reader}, allow_nan=False)
            (self.out / "results.json").write_text(text, "utf-8")

    def emit(self, bundle: dict[str, Any], **metadata: Any) -> None:
        """Add an output to the cell that is running, or print its plain text in a script."""
        output.emit(bundle, **metadata)

    def _say(self, text: str, **metadata: Any) -> None:
        self.emit(output.markdown(text), **metadata)

    def _picture(self, bundle: dict[str, Any], alt: str, **mark: str) -> None:
        bundle = bundle | {"text/plain": alt}
        if not self.out:
            bundle["text/markdown"] = described(bundle)
        self.emit(bundle, halieutics=mark, **{"image/png": {"alt": alt}})

    def _keep(self, kind: str, name: str, **fields: object) -> dict[str, Any]:
        if self.out and name in self.records:
            raise ValueError(f"two claims or figures are both named {name}")
        self.records[name] = kind, {"id": f"{self.name}/{name}", **fields}
        return self.records[name][1]

    def _all(self, kind: str) -> list[dict[str, Any]]:
        return [record for its_kind, record in self.records.values() if its_kind == kind]
