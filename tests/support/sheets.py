"""Figures as they would be printed, on one sheet, and whatever text of theirs does not fit.

python -m sheets 84 sheet.png two-zones allee-fishery/fig-3-4

A chapter stands for its source's figures at a width below 174 mm, and otherwise for all.
"""

import io
import sys

import matplotlib.pyplot as plt
from PIL import Image, ImageDraw

from halieutics.display import house_style, lettering
from halieutics.display.pictures import lay_out, pictures
from halieutics_press import excerpts
from halieutics_press.looks import Look

COLUMN, PAGE = 84, 174  # millimetres
DPI, ACROSS = 120, 1700


def printed(id_, width, **changes):
    """A figure under the sheet `print`, laid out, and its PNG at the resolution of a screen."""
    with house_style(*Look(["print", {"savefig.dpi": DPI}], width).sheets):
        figure = excerpts.find(id_).drawing.draw(changes).figure
        plt.close(figure)
        lay_out(figure)
        return figure, Image.open(io.BytesIO(pictures(figure, ["png"], "")["png"]))


def misfits(figure):
    return [lettering.describe(x) for x in lettering.misfits(figure)]


def main(width, out, *names):
    ids = [x for x in names if "/" in x] + [
        f"{chapter}/{name}"
        for chapter in names
        if "/" not in chapter
        for name, x in excerpts.figures(chapter).items()
        if x.drawing.original or float(width) >= PAGE
    ]
    images = {}
    for id_ in ids:
        figure, images[id_] = printed(id_, float(width))
        for misfit in misfits(figure):
            print(f"{id_}: {misfit}")
    step = max(x.width for x in images.values()) + 16
    feet = [0] * max(1, ACROSS // step)
    sheet = Image.new("RGB", (step * len(feet), sum(x.height + 24 for x in images.values())), "tan")
    for id_, image in images.items():
        column = feet.index(min(feet))
        ImageDraw.Draw(sheet).text((column * step, feet[column] + 8), id_, "black")
        sheet.paste(image, (column * step, feet[column] + 22))
        feet[column] += image.height + 24
    sheet.crop((0, 0, sheet.width, max(feet))).save(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
