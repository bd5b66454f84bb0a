"""What was written against 0.1.0 still works. The release is read from git's history."""

import ast
import importlib
import inspect
import json
import os
import re
import subprocess
import sys

import jupytext
import pytest
from docutils.nodes import make_id

from halieutics.companion import book, sources

RELEASE = "e11596f"
CHAPTERS = pytest.mark.parametrize("name", list(sources.SOURCES))
# Runs a notebook's code as a live kernel would, and prints its verdicts and explorers.
LIVE = """
import contextlib, io, json, sys
from halieutics.companion.chapter import Chapter
explorers, explore = [], Chapter.explore
Chapter.explore = lambda self, it: explorers.append(it.settings()) or explore(self, it)
names = {"__name__": "__main__"}
with contextlib.redirect_stdout(io.StringIO()):
    exec(sys.stdin.read(), names)
verdicts = {r["id"]: r.get("verdict") for _, r in names["chapter"].records.values()}
print(json.dumps([verdicts, explorers], default=lambda x: x.tolist()))
"""


def git(*arguments):
    done = subprocess.run(["git", "-C", book.ROOT, *arguments], capture_output=True)
    if done.returncode:
        pytest.skip("the release is not in this copy's history")
    return done.stdout.decode()


def released(path):
    return git("show", f"{RELEASE}:{path}")


def listed(folder, suffix):
    paths = git("ls-tree", "-r", "--name-only", RELEASE, folder).split()
    return [path for path in paths if path.endswith(suffix)]


def test_every_function_and_class_is_where_it_was_and_takes_the_same_arguments():
    def compare(nodes, owner):
        for node in nodes:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
                now = getattr(owner, node.name)
                if isinstance(node, ast.ClassDef):
                    compare(node.body, now)
                elif inspect.isfunction(now):
                    names = list(inspect.signature(now).parameters)
                    ordered = [a.arg for a in node.args.posonlyargs + node.args.args]
                    assert names[: len(ordered)] == ordered, now
                    assert {a.arg for a in node.args.kwonlyargs} <= set(names), now

    for path in listed("lib", ".py"):
        module = path.removeprefix("lib/").removesuffix(".py").removesuffix("/__init__")
        nodes = ast.parse(released(path)).body
        if module.endswith("sphinxext"):  # the rest are callbacks, which only Sphinx calls
            nodes = [node for node in nodes if getattr(node, "name", "") == "setup"]
        compare(nodes, importlib.import_module(module.replace("/", ".")))


@CHAPTERS
def test_its_notebook_runs_and_its_ids_and_links_hold(site, name):
    cells = jupytext.reads(released(f"book/{name}.md"), "md:myst").cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    env = os.environ | {"MPLBACKEND": "agg"}
    printed = subprocess.check_output([sys.executable, "-c", LIVE], input=code.encode(), env=env)
    verdicts, explorers = json.loads(printed)
    baseline = json.loads(released(f"tests/baseline/{name}.json"))
    assert verdicts == {id_: baseline[id_].get("verdict") for id_ in verdicts}
    page = (site / f"book/{name}.html").read_text("utf-8")
    assert [id_ for id_ in verdicts if f'id="{id_.replace("/", "-")}"' not in page] == []
    # A link to a setting holds a preset's index, and the sliders' values in order.
    starts = [match.start() for match in re.finditer(r'\{"name": "[\w-]+", "view"', page)]
    current = {s["name"]: s for s in (json.JSONDecoder().raw_decode(page, i)[0] for i in starts)}
    for old in explorers:
        new = current[old["name"]]
        assert list(new["sliders"]) == list(old["sliders"])
        for key, (low, high, _) in old["sliders"].items():
            assert new["sliders"][key][0] <= low and high <= new["sliders"][key][1]
        models = [preset["model"] for preset in old["presets"]]
        assert [preset["model"] for preset in new["presets"]][: len(models)] == models


def test_every_page_keeps_its_anchors(site):
    lost = []
    for path in listed("book", ".md"):
        text = re.sub(r"^```.*?^```", "", released(path), flags=re.MULTILINE | re.DOTALL)
        headings = map(make_id, re.findall(r"^#+ (.+)", text, re.MULTILINE))
        page = (site / path).with_suffix(".html").read_text("utf-8")
        anchors = [*headings, *re.findall(r"^\(([\w-]+)\)=$", text, re.MULTILINE)]
        lost += [f"{path}#{anchor}" for anchor in anchors if f'id="{anchor}"' not in page]
    assert lost == []


@CHAPTERS
def test_a_chapter_keeps_its_parameters(name):
    cell = re.findall(r":tags: \[parameters\]\n(.*?)```", released(f"book/{name}.md"), re.DOTALL)
    exec("".join(cell), {}, values := {})
    assert book.defaults(name) == values
