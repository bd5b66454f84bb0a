"""What holds for every figure: it is a function of its values, and can be taken away."""

import ast
import re
from collections import Counter

import pytest
from redrawing import Drawn

from halieutics.companion import readback
from halieutics_press import book, excerpts, figure_scripts

FIGURES = [f"{chapter}/{name}" for chapter in book.chapters() for name in excerpts.figures(chapter)]


def code_cells(chapter):
    return [cell.source for cell in book.notebook(chapter).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("chapter", book.chapters())
def test_a_figures_cell_holds_only_definitions_that_no_other_cell_uses(chapter):
    cells = code_cells(chapter)
    drawing = [cell for cell in cells if "chapter.figure(" in cell]
    assert sum(cell.count("chapter.figure(") for cell in drawing) == len(excerpts.figures(chapter))
    theirs = set()
    for cell in (cell for cell in drawing if "chapter.solution()" not in cell):
        theirs |= book.global_names(cell, assigned=True)
        for node in ast.parse(cell).body:
            constant = isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper()
            defines = isinstance(node, ast.FunctionDef | ast.ClassDef) or constant
            assert defines or ast.unparse(node).startswith("chapter.figure("), ast.unparse(node)
    others = [book.global_names(cell) for cell in cells if cell not in drawing]
    assert theirs & set().union(*others) == set()


@pytest.mark.parametrize("id_", FIGURES)
def test_a_figure_takes_its_models_parameters_and_says_what_it_draws(id_):
    excerpt = excerpts.find(id_)
    drawing = excerpt.drawing
    assert excerpt.summary
    assert set(drawing.made) - {*drawing.settings, *drawing.varies.split()} == set()
    for name, (default, parameter, _) in drawing.settings.items():
        parameter.check(name, default)
    script = figure_scripts.script(excerpt, {})
    assert all(x.parameter.meaning in script for x in drawing.settings.values())
    assert "chapter" not in book.global_names(script)


@pytest.mark.parametrize("id_", FIGURES)
def test_its_data_can_be_understood(id_):
    figure = Drawn(id_).figure
    names = Counter((panel, name) for panel, name, _ in readback.series(figure))
    assert max(names.values()) == 1
    assert [name for _, name in names if re.match(r"(line|region)(,|$)", name)] == []
    assert [panel for panel in readback.panels(figure) if "not labelled" in panel] == []
