"""Explorers as widgets, alone and in a downloaded chapter's live kernel."""

import itertools
import json
from dataclasses import dataclass, replace
from typing import ClassVar
from unittest.mock import Mock, patch

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient
from scipy.integrate import solve_ivp
from textbook import DELAYED, Ricker, Rosenzweig, model

from halieutics.analysis import SolverError, simulate
from halieutics.display import Explorer, Plane, Preset, Sweep
from halieutics.display.explorers.script import javascript
from halieutics.models import Allee, AlleeFishery, Flow, Grouper, ParameterError, StockEffort
from halieutics.models.parameters import between
from halieutics_press.execution import runner

DRIVE = """
import gc, ipywidgets

(box,) = (w for w in gc.get_objects() if type(w) is ipywidgets.VBox)
buttons, price, *_, words, image = box.children
first = image.value
price.value = 0.1
print(words.value, image.value != first)
buttons.children[1].click()
print(price.value, image.value == first)

StockEffort.rhs = lambda self, x, E: (x * (1 - x) - E * x, E * (x - 0.1))  # a reader's edit
buttons.children[1].click()
print(image.value != first)
"""


@pytest.mark.filterwarnings("ignore:Proactor event loop")  # pyzmq's, on Windows
def test_sliders_drive_the_python_model(site, tmp_path, monkeypatch):
    monkeypatch.delenv(runner.OUTPUT, raising=False)
    notebook = nbformat.read(site / "notebooks/class/two-zones.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell(DRIVE))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    lines = "".join(output.text for output in notebook.cells[-1].outputs).splitlines()
    said = "the effort died out.</b><br>Here fishing does not pay, and the fleet leaves."
    assert lines == [f"<b>The run settled at x = 1, E = 0: {said} True", "0.4 True", "True"]
    assert not list(tmp_path.iterdir())


def test_sliders_that_could_reach_an_invalid_model_are_refused():
    presets = {"only": Preset(Allee(r=1, T=1, k=5), [[2]], 10)}
    with pytest.raises(ParameterError, match="must be below k"):
        Explorer("bad", Sweep("T"), {"T": (1, 4), "k": (3, 6)}, presets)


def sliding(model, name, span, view=None):
    preset = Preset(model, [[1] * len(model.state)], 20, [4] * len(model.state))
    return Explorer("test", view or Sweep(name), {name: span}, {"only": preset})


@pytest.mark.parametrize(
    ("model", "name", "span", "words"),
    [
        (Grouper(p3=0.76), "p3", (0, 1), "a steady population is stable, and so is extinction"),
        (Grouper(f=3.6), "f", (1, 5), "a steady population is stable, and so is extinction"),
        (Grouper(p3=0.75), "p3", (0, 1), "no steady population is stable"),
        (Grouper(f=4), "f", (1, 5), "no steady population is stable"),
        (
            AlleeFishery(r=0.12, k=2.86, T=0.15, A=1.34, c=0.83),
            *("c", (0.5, 1), "one steady fishery is stable, and so is collapse"),
        ),
        (
            StockEffort(r=5e-10, K=1, q=1, p=4e-10, c=2e-10),
            *("c", (1e-10, 5e-10), "fishing pays, and stock and fleet settle together"),
        ),
    ],
)
def test_a_widget_and_a_page_say_only_what_the_equilibria_prove(browser, model, name, span, words):
    explorer = sliding(model, name, span)
    assert on_a_page(browser, explorer)["words"].startswith(f"Here {words}.")
    assert explorer.widget().children[-2].value.endswith(f"<br>Here {words}.")


def test_a_widget_and_a_page_give_the_threshold_under_fishing(browser):
    # The steady stocks solve n² − 600n + 87500 = 0.
    explorer = sliding(Allee(r=0.05, T=100, k=500, E=0.0375), "E", (0, 0.06))
    words = "dies out if below. At this setting the threshold is n = 250."
    assert on_a_page(browser, explorer)["words"].replace("\u00a0", " ").endswith(words)
    assert explorer.widget().children[-2].value.endswith(words)


@pytest.mark.parametrize(
    ("model", "start", "horizon"),
    [
        (StockEffort(r=0.5, K=1000, q=1, p=0.4, c=0.2), (1000, 0.4), 4000),  # a dip to e⁻¹⁹⁷⁸
        (StockEffort(r=0.5, K=1, q=1, p=0.4, c=0.2), (1.2, 0.8), 9600),
        (AlleeFishery(r=1, k=1, T=0.4, c=0.5), (0.3, 0.5), 9600),
    ],
)
def test_a_pages_lines_stay_on_the_true_course_between_their_points(browser, model, start, horizon):
    preset = Preset(model, [start], horizon, (1, 1))
    explorer = Explorer("test", Plane(), {"c": (0.1, 1)}, {"only": preset})
    (run,) = on_a_page(browser, explorer)["runs"]
    t, y = np.array(run["t"]), np.array(run["y"])

    def per_head(_, logs):
        state = np.exp(np.clip(logs, -300, 50))
        return np.divide(model.rhs(*state), state)

    span = 0, horizon
    true = solve_ivp(per_head, span, np.log(start), "LSODA", None, True, rtol=1e-10, atol=1e-10).sol
    gaps = abs(np.exp(true((t[1:] + t[:-1]) / 2)).T - (y[1:] + y[:-1]) / 2)
    assert run["whole"] and (gaps < 0.01 * y.max(0)).all()


@pytest.mark.parametrize(
    ("explorer", "steady"),
    [
        (sliding(Rosenzweig(), "K", (1, 4), Plane()), "(x = 1, y = 1)"),
        (sliding(Ricker(), "r", (1, 4)), "(n = 1)"),
    ],
)
def test_a_readers_model_gets_sliders(explorer, steady):
    _, slider, _, words, image = explorer.widget().children
    first = image.value
    assert words.value.endswith(f"finds one stable equilibrium {steady}.")
    slider.value = 3.5
    assert words.value.endswith("finds no stable equilibrium.")
    assert image.value != first
    assert ("still picture" in explorer._repr_html_()) == isinstance(explorer.view, Sweep)


def on_a_page(browser, explorer):
    with browser.new_page() as page, patch.object(Explorer, "still", b""):  # which is slow to draw
        page.set_content(explorer._repr_html_())
        words = page.locator(".words").filter(has_text="Here").inner_text()
        return json.loads(page.evaluate("JSON.stringify(test.shown)")) | {"words": words}


@dataclass(frozen=True)
class Linear(Flow):
    """About (1, 1, 1), with the eigenvalues −1 and a ± i."""

    a: float = between(-1, 1, "growth of the swings")
    state: ClassVar = dict.fromkeys("xyz", "size")

    def rhs(self, x, y, z):
        return 1 - x, self.a * (y - 1) - 1e6 * (z - 1), 1e-6 * (y - 1) + self.a * (z - 1)

    def candidates(self):
        return [(1, 1, 1)]


@pytest.mark.parametrize(("a", "kind"), [(-1e-6, "stable"), (0, "borderline"), (1e-6, "saddle")])
def test_a_page_judges_three_variables_by_all_their_eigenvalues(browser, a, kind):
    (point,) = on_a_page(browser, sliding(Linear(a), "a", (-1, 1)))["points"]
    assert point["kind"] == kind


@dataclass(frozen=True)
class Fading(Flow):
    """From (0.5, 0.5) both die out. With a quota H, u passes through zero."""

    H: float = between(0, 1, "quota", 0)
    state: ClassVar = dict.fromkeys("uv", "size")

    def rhs(self, u, v):
        return 3 * u * (1 - u) - u * v - 0.9 * (1 - np.exp(-5 * u)) - self.H, v * (3 * u - 1)


@pytest.mark.filterwarnings("ignore:a run is cut short", "ignore:a search up to")
@pytest.mark.parametrize("quota", [0, 0.1])
def test_a_page_follows_a_stock_that_fades_and_stops_one_that_turns_negative(browser, quota):
    preset = Preset(Fading(quota), [(0.5, 0.5)], 200, (1, 2))
    shown = on_a_page(browser, Explorer("test", Plane(), {"H": (0, 1)}, {"only": preset}))
    (run,) = shown["runs"]
    assert run["whole"] == (not quota)
    assert quota or max(run["y"][-1]) < 1e-9


def test_a_plane_needs_two_variables():
    with pytest.raises(ParameterError, match="two variables, not 1; use a Sweep"):
        sliding(Allee(r=1, T=1, k=5), "r", (1, 2), Plane())


def test_a_widget_draws_a_collapse_as_far_as_it_goes_and_says_so():
    quota = model(Flow, "x", lambda m, x: (x * (1 - x) - m.H,), H=0.1)
    _, slider, _, words, image = sliding(quota, "H", (0, 0.5)).widget().children
    first, slider.value = image.value, 0.4
    assert words.value.count("x turns negative") == 1
    assert image.value != first and image.layout.visibility == "visible"
    slider.value = 0.1
    assert "negative" not in words.value and "stopped" not in words.value


def test_a_widget_sets_the_start_and_the_time_and_reset_undoes_both(monkeypatch):
    drawn = []
    monkeypatch.setattr(Explorer, "picture", lambda _, setting: drawn.append(setting) or b"")
    explorer = sliding(StockEffort(r=0.5, K=1, q=1, p=0.4, c=0.2), "p", (0.1, 1), Plane())
    buttons, _, run, words, _ = explorer.widget().children
    (_, effort, until), first = run.children, words.value
    assert "not settled yet. Followed to t = 80, it settled at x = 0.5, E = 0.25" in first
    until.value = 80
    assert words.value.startswith("<b>The run settled at x = 0.5, E = 0.25.")
    effort.value = 0
    assert (drawn[-1].starts, drawn[-1].horizon) == ([[1, 1], [1, 0]], 80)
    assert "x = 1, E = 0.<" in words.value and "with no effort is a case apart" in words.value
    effort.value = -1
    assert "E (starting value) must be from 0" in words.value
    buttons.children[1].click()
    assert (words.value, drawn[-1], len(drawn)) == (first, explorer.default, 4)


def test_a_widgets_plane_grows_to_hold_its_run():
    setting = Preset(StockEffort(r=0.5, K=1, q=1, p=1, c=0.2), [(1.1, 0.4)], 150, (1.2, 0.6))
    Plane().draw(ax := Figure().subplots(), setting, {})
    assert 0.6 < simulate(setting.model, (1.1, 0.4), 150).y[1].max() < ax.get_ylim()[1]


def test_a_widget_hides_a_picture_that_it_could_not_redraw(monkeypatch):
    _, slider, _, words, image = sliding(Ricker(), "r", (1, 4)).widget().children
    monkeypatch.setattr(Sweep, "draw", Mock(side_effect=SolverError("it stalls")))
    slider.value = 3
    assert words.value == "<b>There is no picture: it stalls.</b><br>"
    assert image.layout.visibility == "hidden"


def test_the_plane_of_a_map_has_sliders_in_a_notebook_and_is_a_still_on_a_page():
    explorer = sliding(DELAYED, "r", (1.2, 1.9), Plane())
    explorer = replace(explorer, presets={"only": Preset(DELAYED, [(0.2, 0.2)], 20, (1, 1))})
    assert "(x = 0.3333, y = 0.3333)" in explorer.widget().children[-2].value  # 1 − 1/r
    assert "still picture" in explorer._repr_html_()


@dataclass(frozen=True)
class Signed(Flow):
    """A rate for each way in which a value that is not positive can matter."""

    a: float = between(-1, 1, "a parameter of either sign")
    state: ClassVar = dict.fromkeys("uvwxyz", "size")

    def rhs(self, u, *_):
        a = self.a
        return abs(a), np.sqrt(a**2), max(a, 0), 1 if a > 0 else 2, np.sign(a), np.sign(u) + (u > 0)

    def candidates(self):
        return [(abs(self.a),) * 6]


def test_a_script_takes_no_parameter_or_variable_to_be_positive(browser):
    with browser.new_page() as page:
        for a, u in itertools.product([-0.5, 0, 0.5], [0, 2]):
            found = page.evaluate(
                f"""([a, u]) => {{
                    const {{ advance, candidates }} = ({javascript(Signed(1))})({{ a }});
                    return [advance([u]), candidates()[0]];
                }}""",
                [a, u],
            )
            assert found == [list(Signed(a).rhs(u)), [abs(a)] * 6]
