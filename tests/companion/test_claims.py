import copy
import csv

import numpy as np
import pytest

from halieutics.companion import figures
from halieutics.companion.chapter import Chapter
from halieutics.companion.claims import verdict
from halieutics.display import panels
from halieutics_press.commands import baseline

RESULTS = {
    "chapter": "x",
    "claims": [{"id": "x/claim", "verdict": "reproduced", "values": {"n": [1.0, 2.0]}}],
    "extras": [],
    "figures": [{"id": "x/fig-1", "original": "1", "data": [{"mean": [0.5], "rows": 3}]}],
    "scenario": None,
}


@pytest.mark.parametrize("outcome", [None, 1, "yes", np.array([True])])
def test_a_verdict_needs_a_comparison(outcome):
    with pytest.raises(TypeError):
        verdict(outcome)


def test_evidence_is_one_of_four_kinds():
    with pytest.raises(ValueError, match="did you mean proof"):
        Chapter("x", "X").result("a", says="", found="", holds=True, evidence="proved")


def test_a_fix_needs_its_check():
    with pytest.raises(TypeError, match="come together"):
        Chapter("x", "X").claim("a", where="", says="", found="", holds=False, fix="Read b.")


@pytest.mark.parametrize(
    ("change", "lines"),
    [
        (lambda r: r["claims"][0]["values"].update(n=[1.0, 2.000001]), []),
        (
            lambda r: r["claims"][0]["values"].update(n=[1.0, 2.001]),
            ["x/claim values n[1] was 2.0 and is 2.001"],
        ),
        (
            lambda r: r["claims"][0].update(verdict="corrected"),
            ["x/claim verdict was reproduced and is corrected"],
        ),
        (lambda r: r["claims"].clear(), ["x/claim is missing"]),
        (lambda r: r["figures"].clear(), ["x/fig-1 is missing"]),
        (
            lambda r: r["figures"][0]["data"][0].update(mean=[0.6]),
            ["x/fig-1 series[0] mean[0] was 0.5 and is 0.6"],
        ),
    ],
)
def test_the_baseline_names_what_moved(monkeypatch, tmp_path, change, lines):
    monkeypatch.setattr(baseline, "path", lambda name: tmp_path / name)
    baseline.update(RESULTS)
    changed = copy.deepcopy(RESULTS)
    change(changed)
    assert baseline.compare(changed) == lines


def test_the_csv_holds_what_was_drawn(tmp_path):
    figure, (left, right) = panels(1, 2)
    left.plot([1, 2], [3, np.nan], label="a, b")
    left.axhline(5)
    right.pcolormesh([0, 1], [5, 6], [[1, 2], [3, 4]], label="_grid")
    figures.export(figure, tmp_path / "figure")
    with (tmp_path / "figure.csv").open() as file:
        rows = list(csv.reader(file))
    assert rows[1:3] == [["1", "1", "a, b", "1", "3", ""], ["1", "1", "", "2", "", ""]]
    assert [row[3:] for row in rows[3:5]] == [["0", "5", "1"], ["1", "5", "2"]]
