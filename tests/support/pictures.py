"""Compare what was drawn as the eye would: in shares of each panel, and to 1 % of it."""

import io
import re

import numpy as np
from matplotlib.text import Annotation
from PIL import Image
from pytest import approx
from scipy.spatial import KDTree

from halieutics.companion.readback import series
from halieutics.display import house_style

CLOSE = 0.01
NUMBER = re.compile(r"[−-]?\d+(,\d{3})*(\.\d+)?(e[+−-]?\d+| × 10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?")


def shares(ax, rows):
    """Rows of x and y as shares of a panel, on its own scales. The frame is from 0 to 1."""
    columns = []
    axes = (ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())
    for values, (axis, limits) in zip(np.atleast_2d(rows).T, axes, strict=False):
        low, high = axis.get_transform().transform(np.array(limits))
        columns.append((axis.get_transform().transform(values) - low) / (high - low))
    return np.transpose(columns)


def _ink(points, margin):
    """Close points all along a line, as far as a margin outside the frame. NaN marks a gap."""
    tails, steps = points[:-1], np.diff(points, axis=0)
    with np.errstate(all="ignore"):
        crossings = (np.array([-margin, 1 + margin])[:, None, None] - tails) / steps
        enter, leave = crossings.min(0).max(1).clip(0), crossings.max(0).min(1).clip(max=1)
        seen = enter < leave
    enter, leave, steps = enter[seen, None], leave[seen, None], steps[seen]
    tails, steps = tails[seen] + enter * steps, (leave - enter) * steps
    counts = np.ceil(np.hypot(*steps.T) / (CLOSE / 5)).astype(int)
    owner = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(owner)) - (counts.cumsum() - counts)[owner]) / counts[owner]
    inside = (abs(points - 0.5) <= 0.5 + margin).all(1)
    ink = np.vstack([tails[owner] + along[:, None] * steps[owner], points[inside]])
    pixels = np.unique(np.round(ink * 20 / CLOSE) @ [1, 1j]) * CLOSE / 20
    return np.transpose([pixels.real, pixels.imag])


def strays(line, other):
    """How far the part of a line that is in the frame gets from another. Both are in shares."""
    return KDTree(_ink(other, 0.1)).query(_ink(line, 1e-6))[0].max(initial=0)


def check_line(ax, rows, truth):
    """A line, between its points too, is within 1 % of dense rows of the truth, and misses none."""
    line, truth = shares(ax, rows), shares(ax, truth)
    assert strays(line, truth) <= CLOSE, "the line leaves the true course"
    assert strays(truth, line) <= CLOSE, "the line misses a part of the true course"


def check_framed(ax, *lines, fills=0):
    """Nothing of these rows is cropped, and together they reach over a share of each axis."""
    points = np.vstack([shares(ax, rows) for rows in lines])
    assert np.nanmax(abs(points - 0.5)) <= 0.5 + CLOSE / 2, "the frame crops what is drawn"
    assert (np.nanmax(points, 0) >= fills).all(), "what is drawn is lost in its frame"


def _words(text):
    return NUMBER.sub("#", text)


def _notes(ax):
    """Each note's words, and the places in the data that it is tied to."""
    for text in (x for x in ax.texts if x.get_text() and x.get_in_layout()):
        if isinstance(text, Annotation):
            places = [(text.xy, text.xycoords == "data"), (text.xyann, text.anncoords == "data")]
        else:
            places = [(text.get_position()[:2], text.get_transform() is ax.transData)]
        yield _words(text.get_text()), [shares(ax, [xy]) for xy, in_data in places if in_data]


def _said(drawn):
    """All of a figure's words, with their numbers left out."""
    legends = [*drawn.figure.legends, *filter(None, (ax.get_legend() for ax in drawn.axes))]
    texts = [drawn.figure.get_suptitle(), *(x.get_text() for key in legends for x in key.texts)]
    for ax in drawn.axes:
        texts += [ax.get_title("left"), ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()]
        texts += [words for words, _ in _notes(ax)]
    return [*map(_words, texts), *(f"{i}: {_words(name)}" for i, name, _ in series(drawn.figure))]


def _heights(z):
    return z / (np.abs(z[np.isfinite(z)]).max(initial=0) or 1)


def check_same_picture(first, second):
    """Two drawn figures differ only in the numbers on their axes and in their words."""
    assert _said(first) == _said(second)
    for (panel, name, a), (*_, b) in zip(series(first.figure), series(second.figure), strict=True):
        here, there = shares(first.axes[panel - 1], a), shares(second.axes[panel - 1], b)
        if a.shape[1] > 2:
            assert here == approx(there, abs=CLOSE, nan_ok=True), name
            alike = np.isclose(_heights(a[:, 2]), _heights(b[:, 2]), 0, CLOSE, equal_nan=True)
            assert alike.mean() >= 1 - CLOSE, name
        else:
            here, there = (np.where(np.isnan(x).all(0), 0.5, x) for x in (here, there))  # guides
            assert max(strays(here, there), strays(there, here)) <= CLOSE, name
    for one, other in zip(first.axes, second.axes, strict=True):
        for (words, here), (_, there) in zip(_notes(one), _notes(other), strict=True):
            assert np.ravel(here) == approx(np.ravel(there), abs=CLOSE), words


def contact_sheet(drawings, path, columns=4, dpi=60):
    """Write drawn figures side by side in one picture, to be looked at."""
    images = []
    for drawn in drawings:
        with house_style():
            drawn.figure.savefig(file := io.BytesIO(), format="png", dpi=dpi)
        images.append(Image.open(file))
    width, height = np.max([image.size for image in images], 0).tolist()
    sheet = Image.new("RGB", (columns * width, -(-len(images) // columns) * height), "white")
    for i, image in enumerate(images):
        sheet.paste(image, (i % columns * width, i // columns * height))
    sheet.save(path)
