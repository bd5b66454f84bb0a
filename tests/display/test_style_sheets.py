"""A reader's style sheet, width and words, on figures made for the purpose."""

import io
import re
from html import unescape

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from cycler import cycler
from matplotlib.colors import to_hex
from PIL import Image
from pytest import approx

from halieutics import display as draw
from halieutics.display import lettering
from halieutics.display.pictures import lay_out, pictures
from halieutics.models import ZONES_FIGURES, ParameterError

COLUMN = {"figure.figsize": (84 / 25.4, 1), "savefig.dpi": 100}
X = np.linspace(0, 1, 30)


def curves(count=2, **labels):
    figure, ax = draw.panels(height=3)
    for i in range(count):
        ax.plot(X, i + X, label=f"from {i}")
    ax.set(**{"xlabel": "time $t$", "ylabel": "stock $n_1$"} | labels)
    draw.legend(figure)
    return figure, ax


def drawn_words(figure):
    lay_out(figure)
    return [x.get_text() for x in lettering.texts(figure)]


def test_a_sheet_wins_and_a_later_one_lies_over_it():
    first = {"font.family": "serif", "font.size": 7, "figure.figsize": (3, 9), "figure.dpi": 200}
    with draw.house_style(first, [{"font.size": 6, "axes.prop_cycle": cycler(color=np.eye(3))}]):
        figure, ax = curves()
        lay_out(figure)
        image = Image.open(io.BytesIO(pictures(figure, ["png"], "")["png"]))
    assert {(x.get_fontsize(), *x.get_family()) for x in lettering.texts(figure)} == {(6, "serif")}
    assert [to_hex(x.get_color()) for x in ax.lines] == ["#ff0000", "#00ff00"]
    assert image.width == 600


def test_panels_keep_a_readers_sizes_outside_the_house_style():
    with plt.style.context(["default", {"figure.figsize": (3, 2), "xtick.labelsize": 5}]):
        figure, ax = draw.panels()
    assert (figure.get_figwidth(), ax.get_xticklabels()[0].get_fontsize()) == (3, 5)


@pytest.mark.parametrize("make", [draw.panels, plt.subplots])
def test_a_dashed_cycle_never_dashes_what_is_stable(make):
    dashing = cycler(color="krb") + cycler(linestyle=["-", "--", ":"])
    with draw.house_style({"axes.prop_cycle": dashing}):
        figure, ax = make()
        for i, colour in enumerate(draw.PALETTE[:3]):
            draw.branch(ax, X, i + X, X < 0.5, colour, f"level {i}")
        lay_out(figure)
    styles = {(x.get_label().endswith("unstable"), x.get_linestyle()) for x in ax.lines}
    assert styles == {(False, "-"), (True, "--")}


@pytest.mark.parametrize("sheet", ["print", "grayscale"])
def test_a_readers_own_axes_turn_grey_even_when_drawn_after_the_block(sheet):
    with draw.house_style(sheet):
        figure, ax = plt.subplots(figsize=(3, 2))
        draw.phase_plane(ax, ZONES_FIGURES[4], (1.2, 0.6), [(0.1, 0.1)])
        ax.axvspan(0, 0.2, color=draw.tint(draw.SKY))
    figure.savefig(file := io.BytesIO(), dpi=60)
    assert np.ptp(np.asarray(Image.open(file).convert("RGB")), axis=2).max() == 0
    assert len({(to_hex(x.get_color()), x.get_marker()) for x in ax.lines[:3]}) == 3


def test_a_pdf_has_no_type_3_font_and_its_map_has_300_dpi(caplog):
    with draw.house_style():
        figure, ax = draw.panels(height=2)
        draw.heatmap(ax, *np.meshgrid(X, X), np.add.outer(X, X), "sum", bar=False)
        ax.set(xlabel="$m'$")  # the prime is from a font whose dates are odd
        lay_out(figure)
        pdf = pictures(figure, ["pdf"], "")["pdf"]
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf and not caplog.text
    inches = ax.get_position().width * figure.get_figwidth()
    assert int(re.search(rb"/Width (\d+)", pdf)[1]) / inches == approx(300, abs=1)


@pytest.mark.parametrize(("pdf", "ps"), [(3, 3), (3, 42), (42, 3)])
def test_a_sheet_may_choose_either_kind_of_font_for_greek_letters(pdf, ps):
    with draw.house_style({"pdf.fonttype": pdf, "ps.fonttype": ps}):
        figure, ax = draw.panels(height=2)
        ax.set(xlabel=r"$\alpha$", ylabel="β")
        figure.savefig(file := io.BytesIO(), format="pdf")
    assert (b"/Type3" in file.getvalue()) == (pdf == 3)


def test_large_numbers_and_long_words_fit_a_column():
    with draw.house_style("print", COLUMN):
        figure, axes = draw.panels(1, 2, height=3)
        for ax in axes:
            ax.set(xlim=(0, 900_000), ylim=(0, 2.5e7), title="a title much too long for $k$ = 5")
        assert r"$\mathdefault{1{\times}10^{7}}$" in drawn_words(figure)
    assert lettering.misfits(figure) == [] and axes[0].yaxis.get_offset_text().get_text() == ""
    assert "$k$ = 5" in axes[0].get_title("left")
    assert all(len(lettering.numbers(ax.xaxis)) > 1 for ax in axes)


def test_three_panels_go_one_below_another_each_with_its_label():
    with draw.house_style("print", COLUMN):
        figure, axes = draw.panels(1, 3, height=3, sharey=True)
        axes[0].set(ylabel="stock")
        assert drawn_words(figure).count("stock") == 3
    assert [ax.get_subplotspec().rowspan[0] for ax in axes] == [0, 1, 2]


def test_a_long_legend_leaves_the_plot_its_room():
    with draw.house_style():
        heights = []
        for count in (2, 100):
            figure, ax = curves(count)
            lay_out(figure)
            heights.append(ax.bbox.height)
    assert heights[1] > 0.7 * heights[0] and lettering.misfits(figure) == []


def test_misfits_are_found():
    figure, ax = draw.panels()
    for words, x, y in (("one", 0.5, 0.5), ("two", 0.51, 0.5), ("apart", 0.1, 0.1)):
        ax.text(x, y, words)
    figure.text(0.99, 0.5, "edge")
    lay_out(figure)
    found = list(map(lettering.describe, lettering.misfits(figure)))
    assert found == ["“edge” is clipped", "“one” and “two” overlap"]


def test_words_are_replaced_whole_once_and_everywhere():
    with draw.house_style():
        figure, ax = curves(title="stable, or\nunstable")
        ax.set_yticks([0, 1], ["no stock", "time"])
        words = {"stock": "time", "time": "temps", "stable": "sûr", "from": "de", ".": ","}
        draw.reword(figure, words | {"stock n_1": "biomasse", "or unstable": "ou non"})
        found = drawn_words(figure)
    assert {"biomasse", "temps $t$", "sûr, ou non", "no time", "temps", "de 1", "0,2"} <= {*found}


@pytest.mark.parametrize("new", ["US$ 5 to US$ 9", r"$\frac{$", "_a % <b> & \\"])
@pytest.mark.parametrize("old", ["from 0", "stock"])  # the second has a formula beside it
def test_a_readers_words_stay_text(old, new):
    with draw.house_style({"svg.fonttype": "none", "savefig.dpi": 50}):
        figure, _ = curves()
        draw.reword(figure, {old: new})
        lay_out(figure)
        svg = pictures(figure, ["svg"], "")["svg"].decode()
    letters = "".join(unescape(re.sub("<!--.*?-->|<[^>]*>", "", svg)).split())
    assert "".join(new.split()) in letters


def test_words_that_match_nothing_are_refused_and_change_nothing():
    figure, ax = curves()
    with pytest.raises(ParameterError, match="no words 'stok'; did you mean 'stock'"):
        draw.reword(figure, {"time": "temps", "stok": "biomasse"})
    assert ax.get_xlabel() == "time $t$"


def test_tex_is_given_signs_as_text():
    figure, ax = curves(xlabel="5 % of $x$")
    with mpl.rc_context({"text.usetex": True}):
        draw.reword(figure, {"of": r"a_b\c"})
    ax.xaxis.label.set_usetex(True)
    lettering.escape_for_tex(figure)
    assert ax.get_xlabel() == r"5 \% a\_b\textbackslash{}c $x$"
