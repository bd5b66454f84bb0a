"""The library's reference is whole, and its equations are the models' own."""

import re

import pytest
import sympy

from halieutics import models
from halieutics.analysis.symbolic import equations, same, symbol
from halieutics.companion import book
from halieutics.companion.rendering import reference

BASES = {"Model", "Flow", "Map", "Complete", "Stock", "Market"}


def test_every_public_name_of_the_models_is_on_the_page():
    assert set(models.__all__) <= set(re.findall(r"(?::: |`)(\w+)", book.source("reference")))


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
