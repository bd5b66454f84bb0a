"""The work behind ``list``: the lines that name chapters, figures and values."""

from collections.abc import Iterable, Sequence

import numpy as np

from halieutics.models.parameters import LARGEST, SMALLEST, Parameter, Value

from .. import book, excerpts, figure_scripts

LIMITS = f"No value may pass {LARGEST:g}, and a positive one is at least {SMALLEST:g}."


def chapters() -> list[str]:
    return _columns([(name, book.title(name)) for name in book.chapters()])


def parameters(chapter: str) -> list[str]:
    """Those of a chapter's scenario."""
    from halieutics.companion.scenarios import describe

    rows = [(name, x, describe(chapter, name)) for name, x in book.defaults(chapter).items()]
    ending = LIMITS if rows else "It has no parameters."
    return [*_table(rows), f"{ending} For its figures: halieutics list {chapter}/"]


def figures(chapter: str) -> list[str]:
    return _columns([(f"{chapter}/{n}", x.summary) for n, x in excerpts.figures(chapter).items()])


def values(excerpt: excerpts.Excerpt) -> list[str]:
    """Those of a figure."""
    drawing = excerpt.drawing
    rows = [(name, x.default, x.parameter) for name, x in drawing.settings.items()]
    varied = [name for name in drawing.varies.split() if name not in drawing.settings]
    lines = [f"{figure_scripts.label(excerpt)}. {excerpt.summary}", *_table(rows)]
    lines += [f"{name} takes {x.count}." for name, _, x in rows if x.length]
    if drawing.following:
        lines.append(
            f"Unless you give them, these follow the others: {', '.join(drawing.following)}."
        )
    lines += [f"The figure sets {', '.join(varied)} itself."] * bool(varied)
    return [*lines, LIMITS if rows else "It has no values."]


def _table(rows: Iterable[tuple[str, Value, Parameter]]) -> list[str]:
    def typed(default: Value) -> str:
        return f'"{" ".join(map(typed, default))}"' if np.ndim(default) else f"{default:g}"

    cells = [(name, typed(default), x.span, x.meaning) for name, default, x in rows]
    return _columns([("name", "default", "range", "meaning"), *cells]) if cells else []


def _columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(10, *map(len, column)) for column in zip(*rows, strict=True)]
    return [" ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
