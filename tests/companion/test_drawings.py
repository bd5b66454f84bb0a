"""A figure's values, their limits, and what its caption says of them."""

import warnings
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

from halieutics import __version__
from halieutics import display as draw
from halieutics.analysis import SolverWarning, simulate
from halieutics.companion import figures
from halieutics.companion.chapter import Chapter, several, whole
from halieutics.companion.drawings import Drawing, Drawn
from halieutics.models import Logistic, ParameterError, positive

STOCK = Logistic(r=1, k=500)


def runs(
    stock=STOCK,
    starts: several(3, positive("stocks at the start")) = lambda k: (0.1 * k, 1.04 * k),
    end: positive("stock at the end") = lambda stock, starts: max(stock.k, *starts),
    years: whole(1, 9, "years of a ban") = (1, 2),
):
    if stock.r > 5:
        warnings.warn("a run is cut short", SolverWarning, stacklevel=1)
    return draw.panels()[0]


RUNS = Drawing("", runs, "From <starts>, to (<end>, <k>).", ours="We chose $r$ = <r>.")


@pytest.mark.parametrize(
    ("changes", "starts", "end"),
    [
        ({}, (50, 520), 520),
        ({"k": 30_000}, (3000, 31_200), 31_200),
        ({"k": 30_000, "starts": [50, 520]}, (50, 520), 30_000),
        ({"starts": 700}, (700,), 700),
    ],
)
def test_a_value_follows_the_others_until_it_is_given(changes, starts, end):
    for found in (RUNS.arguments(changes), RUNS.values(changes)):
        assert (found["starts"], found["end"]) == (starts, end)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"starts": [1] * 4}, "starts .* 1 to 3 numbers, not a list of 4"),
        ({"years": [1] * 101}, "years .* 1 to 100 numbers, not a list of 101"),
        ({"years": []}, "not a list of 0"),
        ({"years": [1, 2.5]}, "a whole number, not 2.5"),
        ({"years": [1, [2, 3]]}, "a list within a list"),
        ({"r": [1, 2]}, "r .* a single number"),
        ({"r": "1"}, "r .* must be a number"),
        ({"k": 1e12}, "starts .* must be from"),
    ],
)
def test_a_value_past_its_limits_is_refused_by_name(changes, words):
    with pytest.raises(ParameterError, match=words):
        RUNS.arguments(changes)


def test_a_caption_calls_only_the_books_values_ours_and_has_no_commas_in_a_number():
    assert RUNS.draw({"r": 1})[1] == "From (50, 520), to (520, 500). We chose $r$ = 1."
    caption = RUNS.draw({"k": 200_500, "starts": [100_000, 300_000]})[1]
    assert caption.startswith("From (100000, 300000), to (300000, 200500). Redrawn with")


def test_a_notebook_redraws_with_its_doubts_in_the_caption(capsys):
    chapter = Chapter("x", "X")
    chapter.figure(runs, "runs", caption="Runs.", alt="Nothing.")
    assert "Fig. A (ours). Runs." in capsys.readouterr().out
    with pytest.warns(SolverWarning):
        chapter.redraw("runs", r=6)
    assert "Fig. A. Runs. A doubt remains: a run is cut short." in capsys.readouterr().out


@cache
def course(r):
    return simulate(Logistic(r=r, k=2), [1], 3, rtol=1e-7)


def solved(r: positive("rate") = 1):
    course(r), brentq(lambda x: x - r, 0, 9)
    return draw.panels()[0]


def test_the_method_names_what_ran_even_if_the_lesson_ran_it_first():
    course(1)
    method = Drawing("", solved, "", method="steps of <r>").draw({}).method
    assert f"halieutics {__version__}" in method and method.endswith("; and by steps of 1.")
    assert "by LSODA with a relative tolerance of 1e-07; by SciPy's brentq" in method
    assert "with no solver" in RUNS.draw({}).method


def test_the_key_names_3d_axes_and_a_margin_and_the_csv_is_ascii(tmp_path):
    figure, ax = draw.panels(subplot_kw={"projection": "3d"})
    x, y = np.meshgrid([0, 1], [0, 1])
    draw.surface(ax, x, y, x + y, "young")
    draw.shade(ax, x, y, x - y, "Bogdanov–Takens", draw.SKY)
    ax.set(xlabel="females", ylabel="males")
    figures.write_key(Drawn(figure, "", ""), "a/b", "Fig. A", {}, tmp_path / "b")
    figures.export(figure, tmp_path / "b", b"a PNG")
    key = (tmp_path / "b.txt").read_text("utf-8")
    assert "x: females\n  y: males\n  series 1: a grid, whose z is young\n" in key
    assert "a grid that shows Bogdanov–Takens, where z is positive" in key
    assert "Bogdanov-Takens" in (tmp_path / "b.csv").read_text("ascii")


def test_another_packages_warning_is_no_doubt():
    class Outdated(UserWarning):
        pass

    def warns():
        warnings.warn("an old name", Outdated, stacklevel=1)
        return draw.panels()[0]

    with pytest.warns(Outdated):
        assert Drawing("", warns, "A sketch.").draw({}).caption == "A sketch."
