"""A downloaded chapter in a live kernel, as in JupyterLab."""

import nbformat
import pytest
from nbclient import NotebookClient

from halieutics.companion import runner
from halieutics.display import Explorer, Preset, Sweep
from halieutics.models import Allee, ParameterError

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


def test_sliders_drive_the_python_model(site, tmp_path, monkeypatch):
    monkeypatch.delenv(runner.OUTPUT, raising=False)
    notebook = nbformat.read(site / "notebooks/two-zones.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell(DRIVE))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    lines = "".join(output.text for output in notebook.cells[-1].outputs).splitlines()
    assert lines == ["Here fishing does not pay, and the fleet leaves. True", "0.4 True", "True"]
    assert not list(tmp_path.iterdir())


def test_sliders_that_could_reach_an_invalid_model_are_refused():
    presets = {"only": Preset(Allee(r=1, T=1, k=5), [[2]], 10)}
    with pytest.raises(ParameterError, match="must be below k"):
        Explorer("bad", Sweep("T"), {"T": (1, 4), "k": (3, 6)}, presets)
