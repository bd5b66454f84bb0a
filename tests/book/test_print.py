"""Under the sheet `print`, the sources' figures fit a column, and ours a page."""

from itertools import combinations

import numpy as np
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image
from pytest import approx
from sheets import COLUMN, PAGE, misfits, printed
from sweeps import sweep

from halieutics.display import lettering
from halieutics_press import book, excerpts

FIGURES = [f"{chapter}/{name}" for chapter in book.chapters() for name in excerpts.figures(chapter)]


def swatches(figure, image):
    """The pixels of each of the legend's samples, by its name, from 0 for black to 1 for white."""
    grey = image.convert("L")
    for text in (text for key in figure.legends for text in key.texts):
        box, em = text.get_window_extent(), 8 * figure.dpi / 72
        middle = image.height - (box.y0 + box.y1) / 2
        window = box.x0 - 3.7 * em, middle - em / 2, box.x0 - 0.7 * em, middle + em / 2
        yield text.get_text(), np.asarray(grey.resize((40, 13), Image.BOX, window)) / 255


@sweep("id_", FIGURES, "allee-fishery/fig-3-4", "grouper-2010/fig-3", "grouper-2006/fig-7")
def test_a_figure_meets_a_publishers_rules(id_):
    width = COLUMN if excerpts.find(id_).drawing.original else PAGE
    figure, image = printed(id_, width)
    assert figure.get_figwidth() * 25.4 == approx(width, abs=0.01)
    assert misfits(figure) == []
    assert np.ptp(np.asarray(image.convert("RGB")), axis=2).max() <= 1
    assert {text.get_fontsize() for text in lettering.texts(figure)} == {8}
    drawn = figure.findobj(lambda x: isinstance(x, Line2D | Patch | Collection))
    assert [x for x in drawn if any(0 < w < 0.3 for w in np.ravel(x.get_linewidth()))] == []
    pairs = combinations(swatches(figure, image), 2)
    assert [(a, b) for (a, x), (b, y) in pairs if abs(x - y).max() < 0.15] == []
