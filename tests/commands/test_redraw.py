"""`halieutics figure`, `list` and a figure's script, as a reader uses them."""

import csv
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from halieutics import display as draw
from halieutics.companion import readback
from halieutics.companion.chapter import Chapter
from halieutics.companion.drawings import Drawing
from halieutics.models import COMPETITION_MODELS, Grouper, ParameterError, StockEffort
from halieutics_press import excerpts
from halieutics_press.commands import cli
from halieutics_press.execution import runner


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "_execute_all", lambda *_: pytest.fail("a chapter was run"))


def test_a_figure_is_written_with_its_values_and_its_script_redraws_it(tmp_path, capsys):
    (tmp_path / "mine.yaml").write_text("c: 9\nK: 3/2\n")
    values = "-f", "mine.yaml", "-p", "c", "0.3"
    assert cli.main(["figure", "two-zones/fig-4", *values, "--out", "mine"]) == 0
    printed, key = capsys.readouterr().out, (tmp_path / "mine/fig-4.txt").read_text("utf-8")
    for text in (" ".join(x.split()) for x in (printed, key)):
        assert "p = 0.4 and c = 0.3" in text
        assert "not the source's: c = 0.3 in place of 0.2, K = 1.5 in place of 1" in text
    assert "  x: stock x\n  y: effort E\n" in key
    kinds = [file.suffix for file in sorted(tmp_path.glob("mine/fig-4.*"))]
    assert kinds == [".csv", ".pdf", ".png", ".py", ".svg", ".txt"]
    with (tmp_path / "mine/fig-4.csv").open(encoding="utf-8") as file:
        (point,) = (row for row in csv.DictReader(file) if row["name"] == "stable point")
    assert (float(point["x"]), float(point["y"])) == approx((0.75, 0.25))  # c/p, r(1 − c/pK)/q

    done = subprocess.run([sys.executable, "mine/fig-4.py"], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    ours, theirs = (Image.open(x).convert("RGB") for x in ("mine/fig-4.png", "two-zones-fig-4.png"))
    assert np.array_equal(ours, theirs)


def test_figures_share_a_folder_unless_their_names_clash(tmp_path, capsys):
    for name in ("fig-1", "fig-2", "fig-1"):
        assert cli.main(["figure", f"two-zones/{name}", "--out", "."]) == 0
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert len(before) == 13
    assert cli.main(["figure", "thiof-octopus/fig-1", "--out", "."]) == 2
    assert "holds two-zones/fig-1" in capsys.readouterr().err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
    (tmp_path / "fig-2.py").write_text("mine")
    assert cli.main(["figure", "two-zones/fig-2", "--out", "."]) == 2
    assert (tmp_path / "fig-2.py").read_text() == "mine"


def test_list_leads_from_a_chapter_to_a_figures_values(capsys):
    for name in ("two-zones", "two-zones/", "two-zones/five-zones", "two-zones/fleet-map"):
        assert cli.main(["list", name]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    for words in (
        "halieutics list two-zones/ two-zones/fig-1 Two zones with constant efforts.",
        'K "1 3 2 1 2" positive carrying capacity in each zone',
        "K takes 5 numbers.",
        "c1 1.6 positive cost per unit of effort in zone 1",
        "The figure sets m, m_prime itself.",
    ):
        assert words in printed


def test_a_models_parameters_go_by_the_sources_names_and_two_models_may_differ():
    def groupers(model=Grouper()):  # noqa: B008
        return model

    def rivals(first=COMPETITION_MODELS[1], second=COMPETITION_MODELS[2]):
        return first, second

    assert Drawing("grouper-2006", groupers, "").arguments({"t34": 0.2})["model"].t43 == 0.2
    first, second = Drawing("", rivals, "").arguments({"E": 0, "second_r1": 2}).values()
    assert (first.E, second.E, first.r1, second.r1) == (0, 0, 0.7, 2)
    with pytest.raises(ParameterError, match="unknown parameter 'r1'"):
        Drawing("", rivals, "").arguments({"r1": 2})


def test_a_notebook_redraws_in_plain_text_and_records_nothing(capsys):
    def growth(r=1, K=2):
        figure, ax = draw.panels()
        ax.plot([StockEffort(r=r, K=K, q=1, p=1, c=1).rhs(x, 0)[0] for x in range(3)])
        return figure

    chapter = Chapter("x", "X")
    chapter.figure(growth, "growth", original="7", caption="With $r$ = <r>.", alt="An arch.")
    recorded = repr(chapter.records)
    chapter.redraw("growth", r=3)
    assert repr(chapter.records) == recorded
    printed = capsys.readouterr().out
    assert "r = 3 in place of 1. The others are K = 2." in printed
    assert len(printed) < 500 and "{" not in printed


def test_a_figure_may_not_use_a_name_that_its_chapter_binds_twice():
    code = excerpts.Code(["import os, re\nx = os.sep\ny = 1", "y = 2\ndef f(): return x"])
    assert [x.text for x in code.needed(["f"])] == ["import os", "x = os.sep", "def f(): return x"]
    with pytest.raises(ParameterError, match="the chapter's y"):
        code.needed(["y"])


def test_regions_guides_and_twins_reach_the_data_under_names_of_their_own():
    figure, (left, right) = draw.panels(1, 2, sharey=True)
    left.fill([0, 1, 1], [0, 0, 2], label="safe")
    left.axhline(3, label="threshold")
    left.axvspan(4, 5, label="closed")
    left.set(title="(a)", xlabel=r"rate $\alpha$", ylabel="stock")
    for start in (1, 2):
        right.plot([0, 1], [start, 0], label="run")
    found = {
        name: np.nan_to_num(rows, nan=-1).tolist() for _, name, rows in readback.series(figure)
    }
    assert found == {
        "run, from x = 0, y = 1": [[0, 1], [1, 0]],
        "run, from x = 0, y = 2": [[0, 2], [1, 0]],
        "safe": [[0, 0], [1, 0], [1, 2], [0, 0]],
        "threshold": [[-1, 3]],
        "closed": [[4, -1], [5, -1]],
    }
    assert list(readback.panels(figure)) == [
        ("(a)", "rate α", "stock"),
        ("", "not labelled", "stock"),
    ]
