"""What was written against each release still works. The releases are read from git's history."""

import ast
import importlib
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import pytest
from docutils.nodes import make_id

from halieutics_press import book, machine
from halieutics_press.commands import baseline

RELEASES = {"0.1.0": "e11596f", "0.2.0": "0b81e39", "0.3.0": "25915ae"}
#: These had no private parts. A later release offers only what its reference lists.
ALL_PUBLIC = "e11596f", "0b81e39", "25915ae"
# Runs a notebook's code as a live kernel would, and prints its verdicts and explorers.
LIVE = """
import contextlib, io, json, sys
from halieutics.companion.chapter import Chapter
explorers, explore = [], Chapter.explore
Chapter.explore = lambda self, it: explorers.append(it.settings()) or explore(self, it)
names = {"__name__": "__main__"}
with contextlib.redirect_stdout(io.StringIO()):
    exec(sys.stdin.buffer.read(), names)
verdicts = {r["id"]: r.get("verdict") for _, r in names["chapter"].records.values()}
print(json.dumps([verdicts, explorers], default=lambda x: x.tolist()))
"""


def git(*arguments):
    return subprocess.check_output(["git", "-C", book.ROOT, *arguments]).decode()


class Release:
    def __init__(self, commit):
        self.commit = commit
        self.chapters = [Path(path).stem for path in self.listed("tests/baseline", ".json")]

    def text(self, path):
        return git("show", f"{self.commit}:{path}")

    def listed(self, folder, suffix):
        paths = git("ls-tree", "-r", "--name-only", self.commit, folder).split()
        return [path for path in paths if path.endswith(suffix)]

    def baseline(self, name):
        return json.loads(self.text(f"tests/baseline/{name}.json"))

    def run_live(self, name):
        cells = jupytext.reads(self.text(f"book/{name}.md"), "md:myst").cells
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code").encode()
        env = os.environ | {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"}
        return json.loads(
            subprocess.check_output([sys.executable, "-c", LIVE], input=code, env=env)
        )


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    """Only a copy without its history may skip, and never in CI. An error of git is a failure."""
    cloned = (book.ROOT / ".git").exists() and shutil.which("git")
    whole = cloned and git("rev-parse", "--is-shallow-repository").strip() == "false"
    if not whole and not os.environ.get("CI"):
        pytest.skip("this copy lacks git, or its history")
    return Release(RELEASES[request.param])


def compare(nodes, owner):
    """Hold a module or a class to the functions and classes that some code defined."""
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
            now = getattr(owner, node.name)
            if isinstance(node, ast.ClassDef):
                compare(node.body, now)
            elif inspect.isfunction(now) and (now.__name__ == node.name or not node.decorator_list):
                names = list(inspect.signature(now).parameters)
                ordered = [a.arg for a in node.args.posonlyargs + node.args.args]
                assert names[: len(ordered)] == ordered, now
                assert {a.arg for a in node.args.kwonlyargs} <= set(names), now


def test_what_it_offered_is_where_it_was_and_takes_the_same_arguments(release):
    modules = {}
    for path in release.listed("lib", ".py"):
        module = path.removeprefix("lib/").removesuffix(".py").removesuffix("/__init__")
        modules[module.replace("/", ".")] = ast.parse(release.text(path)).body
    for module, nodes in modules.items():
        lists = [x.value for x in nodes if ast.unparse(x).startswith("__all__ =")]
        offered = [name for names in lists for name in ast.literal_eval(names)]
        if offered:
            package = importlib.import_module(module)
            assert [name for name in offered if not hasattr(package, name)] == []
            parts = [f"{module}.{x.module}" for x in nodes if isinstance(x, ast.ImportFrom)]
            inside = [x for name in (module, *parts) for x in modules.get(name, ())]
            compare([x for x in inside if getattr(x, "name", "") in offered], package)
        if module.endswith("sphinxext"):  # the rest are callbacks, which only Sphinx calls
            nodes = [node for node in nodes if getattr(node, "name", "") == "setup"]
        if release.commit in ALL_PUBLIC:
            compare(nodes, importlib.import_module(module))


def test_every_id_and_name_in_the_results_is_still_there(release):
    def names(tree, place=""):
        for key, branch in tree.items():
            yield f"{place} {key}"
            yield from names(branch, f"{place} {key}") if isinstance(branch, dict) else ()

    for name in release.chapters:  # `check` holds today's baseline to today's results
        now = json.loads(baseline.path(name).read_text("utf-8"))
        assert set(names(release.baseline(name))) - set(names(now)) == set()


@pytest.mark.released
def test_its_notebooks_run_and_their_ids_and_links_hold(site, release):
    with ThreadPoolExecutor(machine.cores()) as pool:
        runs = list(pool.map(release.run_live, release.chapters))
    for name, (verdicts, explorers) in zip(release.chapters, runs, strict=True):
        recorded = release.baseline(name)
        assert verdicts == {id_: recorded[id_].get("verdict") for id_ in verdicts}
        page = (site / f"book/{name}.html").read_text("utf-8")
        assert [id_ for id_ in verdicts if f'id="{id_.replace("/", "-")}"' not in page] == []
        # A link to a setting holds a preset's index, and the sliders' values in order.
        starts = [match.start() for match in re.finditer(r'\{"name": "[\w-]+", "view"', page)]
        shown = [json.JSONDecoder().raw_decode(page, i)[0] for i in starts]
        for old in explorers:
            (new,) = (settings for settings in shown if settings["name"] == old["name"])
            assert list(new["sliders"]) == list(old["sliders"])
            for key, (low, high, _) in old["sliders"].items():
                assert new["sliders"][key][0] <= low and high <= new["sliders"][key][1]
            models = [preset["model"] for preset in old["presets"]]
            assert [preset["model"] for preset in new["presets"]][: len(models)] == models


def test_every_page_keeps_its_anchors(site, release):
    lost = []
    for path in release.listed("book", ".md"):
        text = re.sub(r"^```.*?^```", "", release.text(path), flags=re.MULTILINE | re.DOTALL)
        headings = map(make_id, re.findall(r"^#+ (.+)", text, re.MULTILINE))
        page = (site / path).with_suffix(".html").read_text("utf-8")
        targets = re.findall(r"^\(([\w-]+)\)=$", text, re.MULTILINE)
        anchors = [*headings, *(target.split("--")[-1] for target in targets)]
        lost += [f"{path}#{anchor}" for anchor in anchors if f'id="{anchor}"' not in page]
    assert lost == []


def test_each_chapter_keeps_its_parameters(release):
    for name in release.chapters:
        cell = re.findall(r"(?s):tags: \[parameters\]\n(.*?)```", release.text(f"book/{name}.md"))
        exec("".join(cell), {}, values := {})
        assert book.defaults(name) == values
