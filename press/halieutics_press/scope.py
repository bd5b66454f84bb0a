"""Which of a notebook's names some code uses, and which it binds."""

import ast
import symtable
from functools import cache


def used(code: str) -> set[str]:
    """Those that it reads or binds."""
    return set(_globals(code)[0])


def bound(code: str) -> set[str]:
    """Those that it assigns, defines or imports.

    >>> bound("ys = [x for x in xs]")
    {'ys'}
    """
    return set(_globals(code)[1])


def free(code: str) -> set[str]:
    """Those that it takes from elsewhere."""
    return used(code) - bound(code)


@cache
def _globals(code: str) -> tuple[set[str], set[str]]:
    scoped = ast.unparse(_Generators().visit(ast.parse(code)))
    tables, names, assigned = [symtable.symtable(scoped, "cell", "exec")], set(), set()
    for table in tables:
        tables += table.get_children()
        for symbol in filter(symtable.Symbol.is_global, table.get_symbols()):
            names.add(symbol.get_name())
            if symbol.is_assigned() or symbol.is_imported():
                assigned.add(symbol.get_name())
    return names, assigned


class _Generators(ast.NodeTransformer):
    """From Python 3.12, symtable takes a comprehension's variable for one of the code around it."""

    def visit_ListComp(self, node: ast.ListComp | ast.SetComp) -> ast.AST:
        return self.generic_visit(ast.GeneratorExp(node.elt, node.generators))

    visit_SetComp = visit_ListComp

    def visit_DictComp(self, node: ast.DictComp) -> ast.AST:
        pair = ast.Tuple([node.key, node.value], ast.Load())
        return self.generic_visit(ast.GeneratorExp(pair, node.generators))
