"""The numerical code names its tolerances."""

import ast

import pytest

from halieutics_press import book

MODULES = {path.name for path in (book.PACKAGE / "analysis").glob("*.py")}
#: Their whole numbers are the weights of a difference formula.
FORMULAS = {"central_slope", "central_curvature"}


def bare_numbers(source):
    """The numbers in the bodies of functions, apart from the whole ones up to 4."""
    return {
        (node.lineno, node.value)
        for function in ast.walk(ast.parse(source))
        if isinstance(function, ast.FunctionDef) and function.name not in FORMULAS
        for statement in function.body
        for node in ast.walk(statement)
        if isinstance(node, ast.Constant)
        and isinstance(node.value, int | float)
        and node.value not in range(5)
    }


def test_a_bare_tolerance_is_noticed():
    source = "LEAST = 1e-9\ndef close(x, rtol=1e-6):\n    return LEAST < 2 * x < 0.05 or x > 400"
    assert bare_numbers(source) == {(3, 0.05), (3, 400)}


@pytest.mark.parametrize("name", sorted(MODULES))
def test_no_function_holds_a_bare_tolerance(name):
    assert bare_numbers((book.PACKAGE / "analysis" / name).read_text("utf-8")) == set()
