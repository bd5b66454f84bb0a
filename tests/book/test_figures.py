"""What holds for every figure: it is a function of its values, and can be taken away."""

import ast
import re
from collections import Counter

import pytest
from redrawing import Drawn

from halieutics.companion import readback
from halieutics.companion.computation import names
from halieutics.models import Model
from halieutics_press import book, excerpts, figure_scripts, scope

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
        theirs |= scope.bound(cell)
        for node in ast.parse(cell).body:
            constant = isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper()
            defines = isinstance(node, ast.FunctionDef | ast.ClassDef) or constant
            assert defines or ast.unparse(node).startswith("chapter.figure("), ast.unparse(node)
    others = [scope.used(cell) for cell in cells if cell not in drawing]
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
    assert "chapter" not in scope.used(script)


@pytest.mark.parametrize("chapter", book.chapters())
def test_only_the_sentence_that_a_readers_values_drop_says_that_we_chose_them(chapter):
    ours = r"(?i)\b(we\s+cho|(values?|starts?)\s+(of|are|is)\s+ours|our\s+(values|example|\$))"
    figures = excerpts.figures(chapter).items()
    assert [
        n for n, x in figures if x.drawing.settings and re.search(ours, x.drawing.caption)
    ] == []


@pytest.mark.parametrize("id_", FIGURES)
def test_its_script_offers_just_its_values_and_makes_the_same_arguments(id_):
    excerpt = excerpts.find(id_)
    drawing, module = excerpt.drawing, ast.parse(figure_scripts.script(excerpt, {}))
    function = next(x for x in module.body if isinstance(x, ast.FunctionDef))
    assert [x.arg for x in function.args.args] == list(drawing.settings)
    assert (
        set(names(drawing.function.__code__))
        & {*drawing.settings}
        & {*drawing.function.__globals__}
        == set()
    )
    function.body[1 - len(excerpt.definition.node.body) :] = ast.parse("return locals()").body
    exec(ast.unparse(module), scope := {"__name__": __name__})
    made = scope[function.name]()
    for name, expected in drawing.arguments({}).items():
        if isinstance(expected, Model):
            assert (type(made[name]).__name__, made[name].values()) == (
                type(expected).__name__,
                expected.values(),
            )
        else:
            assert made[name] == pytest.approx(expected)


@pytest.mark.parametrize("id_", FIGURES)
def test_its_data_can_be_understood(id_):
    figure = Drawn(id_).figure
    labels = Counter((panel, name) for panel, name, _ in readback.series(figure))
    assert max(labels.values()) == 1
    assert [name for _, name in labels if re.match(r"(line|region)(,|$)", name)] == []
    assert [panel for panel in readback.panels(figure) if "not labelled" in panel] == []
