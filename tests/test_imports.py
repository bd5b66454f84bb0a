import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from halieutics_press import book

LAYERS = ["models", "analysis", "export", "display", "companion"]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    imported = set()
    for file in (book.PACKAGE / layer).rglob("*.py"):
        package = ".".join(file.relative_to(book.PACKAGE.parent).parts[:-1])
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                imported |= {f"{module}.{alias.name}" for alias in node.names}
    used = {name.split(".")[1] for name in imported if name.startswith("halieutics.")}
    assert layer in used
    assert not used & set(LAYERS[LAYERS.index(layer) + 1 :])


def test_the_thin_library_loads_nothing_heavy():
    code = "import sys, halieutics.models, halieutics.analysis; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"matplotlib", "sphinx", "IPython", "jupyter_client", "papermill", "sympy"}
