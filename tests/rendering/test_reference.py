"""The library's reference is whole, and its equations are the models' own."""

import ast
import doctest
import inspect
import re
from importlib import import_module

import pytest
import sympy

from halieutics import models
from halieutics.analysis.symbolic import equations, same, symbol
from halieutics.models.parameters import LARGEST, SMALLEST
from halieutics_press import book
from halieutics_press.commands import cli
from halieutics_press.rendering import reference
from halieutics_press.rendering.pages import Generated

OFFERED = re.findall(r"names:: ([\w.]+)", book.source("reference"))
BASES = {"Model", "Flow", "Map", "Complete", "Stock", "Market"}


def test_every_public_name_of_the_models_is_on_the_page():
    page = Generated({}).expand(book.source("reference"), "reference")
    named = re.findall(r"(?::: (?:halieutics\.models\.)?|`)(\w+)", page)
    assert {name for name in models.__all__ if callable(getattr(models, name))} <= set(named)


@pytest.mark.parametrize("module", OFFERED)
def test_all_that_is_offered_is_listed_and_says_what_it_returns(site, module):
    page = (site / "book/reference.html").read_text("utf-8")
    opening = page[page.index("<article") : page.index('id="models"')]
    for name in import_module(module).__all__:
        assert f'href="#{module}.{name}"' in opening and f'id="{module}.{name}"' in page
    entries = re.split(r'<dl class="py (?=\w+">)', page)
    called = [x for x in entries if x.startswith(("function", "method", "property"))]
    assert len(called) > 100 and [x[:200] for x in called if ">Returns<" not in x] == []


@pytest.mark.parametrize("module", OFFERED)
def test_an_example_runs_with_its_own_imports_alone(module):
    offered = import_module(module)
    items = [getattr(offered, name) for name in offered.__all__]
    runner = doctest.DocTestRunner()
    for item in (x for x in items if inspect.isclass(x) or inspect.isfunction(x)):
        for example in doctest.DocTestFinder().find(item, globs={}):
            runner.run(example)
    assert runner.tries and not runner.failures


@pytest.mark.parametrize("chapter", book.chapters())
def test_a_chapter_uses_only_what_is_offered(chapter):
    code = [cell.source for cell in book.notebook(chapter).cells if cell.cell_type == "code"]
    nodes, used, modules = list(ast.walk(ast.parse("\n".join(code)))), set(), {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("halieutics"):
            modules |= {x.asname or x.name: f"{node.module}.{x.name}" for x in node.names}
    for node in (node for node in nodes if isinstance(node, ast.Attribute)):
        if (module := modules.get(ast.unparse(node.value))) in OFFERED:
            used.add(f"{module}.{node.attr}")
    offered = {f"{x}.{name}" for x in OFFERED for name in import_module(x).__all__}
    assert (used | {*modules.values()}) - offered - {*OFFERED} == set()


def test_a_model_that_the_page_does_not_place_gets_an_entry():
    page = Generated({}).expand(".. autoclass:: Grouper\n\n<!-- models -->", "reference")
    assert "models.TwoZones\n" in page and "models.Grouper\n" not in page


@pytest.mark.parametrize("name", sorted(set(models.__all__) - BASES))
def test_every_dynamic_model_shows_its_equations(name):
    item = getattr(models, name)
    dynamic = isinstance(item, type) and issubclass(item, models.Flow | models.Map)
    lines = ["The summary."]
    reference.describe(None, "class", name, item, None, lines)
    shown = [line for line in lines if line.startswith(".. math::")]
    assert (shown[0].count("&=") == len(item.state)) if dynamic else not shown
    assert "e+12" not in "".join(lines)


@pytest.mark.parametrize("kind", reference.LETTERS)
def test_the_letters_put_back_give_the_equations(kind):
    rights, where = reference.formulas(kind)
    found, letters = sympy.Matrix(rights), {symbol(name): x for name, x in where.items()}
    assert found.free_symbols & letters.keys()
    for _ in letters:
        found = found.xreplace(letters)
    assert same(found, equations(reference.general(kind)))


def test_each_source_has_a_group_that_links_to_its_chapter():
    groups = book.source("reference").split("\n### ")
    homes = {"TwoZones": "two-zones", "Grouper": "grouper-2006", "Refuge": "thiof-octopus"}
    for name, chapter in (homes | {"AlleeFishery": "allee-fishery"}).items():
        (group,) = (group for group in groups if f"autoclass:: {name}\n" in group)
        assert f"]({chapter}.md)" in group


def test_a_range_is_a_word_or_two_and_the_outer_limits_are_given_once(capsys):
    lines = ["The summary."]
    reference.describe(None, "class", "Grouper", models.Grouper, None, lines)
    assert ":param T: number of shelters (positive)" in lines
    assert ":param k1: share of the young that stays (0 to 1)" in lines
    assert cli.main(["list", "grouper-2010"]) == 0
    listed = capsys.readouterr().out
    assert re.search(r"^T +1000 +positive ", listed, re.MULTILINE)
    assert re.search(r"^k1 +0.7 +0 to 1 ", listed, re.MULTILINE)
    assert listed.count("1e+12") == listed.count("1e-12") == 1
    limits = re.findall(r"10\^\{(-?\d+)\}", book.source("reference"))
    assert [float(f"1e{power}") for power in limits] == [LARGEST, SMALLEST]
