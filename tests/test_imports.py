import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from halieutics_press import book

LAYERS = ["models", "analysis", "export", "display", "companion"]
LIGHT = {"numpy", "scipy", "sympy", "matplotlib", "IPython", "ipywidgets"}
WITH_MATPLOTLIB = {"PIL", "contourpy", "cycler"}


def parts(file):
    top = book.PRESS if file.is_relative_to(book.PRESS) else book.PACKAGE
    return file.relative_to(top.parent).with_suffix("").parts


def imports(file):
    package = ".".join(parts(file)[:-1])
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    imported = {name for file in (book.PACKAGE / layer).rglob("*.py") for name in imports(file)}
    used = {name.split(".")[1] for name in imported if name.startswith("halieutics.")}
    assert layer in used
    assert not used & set(LAYERS[LAYERS.index(layer) + 1 :])


def test_no_imports_go_in_a_circle():
    """Those inside a function, or only for the type checker, count too."""
    files = [*book.PACKAGE.rglob("*.py"), *book.PRESS.rglob("*.py")]
    modules = {".".join(parts(file)).removesuffix(".__init__"): file for file in files}
    graph = {
        name: {x if x in modules else x.rpartition(".")[0] for x in imports(file)} - {name}
        for name, file in modules.items()
    }
    assert "halieutics_press.book" in graph["halieutics_press.origin"]
    TopologicalSorter(graph).prepare()  # which names a circle, if there is one


def test_lib_needs_only_the_light_install_and_names_the_press_at_one_door():
    files = list(book.PACKAGE.rglob("*.py"))
    doors = {file.name for file in files if book.PRESS.name in file.read_text("utf-8")}
    assert doors == {"__main__.py"}
    packages = {x.split(".")[0] for file in files if file.name not in doors for x in imports(file)}
    assert packages - sys.stdlib_module_names - WITH_MATPLOTLIB == {"halieutics", *LIGHT}


def test_the_thin_library_loads_nothing_heavy():
    code = "import sys, halieutics.models, halieutics.analysis; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"matplotlib", "sphinx", "IPython", "jupyter_client", "papermill", "sympy"}
