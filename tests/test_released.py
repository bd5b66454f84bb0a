"""What the last release showed, handed out or wrote still works. It is read from git's history."""

import doctest
import io
import json
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from functools import cached_property

import jupytext
import matplotlib.pyplot as plt
import offered
import pytest

from halieutics_press import book
from halieutics_press.commands import baseline, cli

COMMIT = "cac8e0c"  # 0.4.0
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
ENV = os.environ | {"OPENBLAS_NUM_THREADS": "1"}


def git(*arguments):
    return subprocess.check_output(["git", "-C", book.ROOT, *arguments])


class Release:
    def __init__(self, root):
        self.root = root
        zipfile.ZipFile(io.BytesIO(git("archive", "--format=zip", COMMIT))).extractall(root)

    def text(self, path):
        return (self.root / path).read_text("utf-8")

    def baseline(self, chapter):
        return json.loads(self.text(f"tests/baseline/{chapter}.json"))

    def blocks(self, language):
        """The examples of its manual."""
        text = "".join(map(self.text, ["README.md", "book/running.md", "book/reference.md"]))
        return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)

    def python(self, *arguments):
        """Run Python on the release's own code."""
        folders = {"PYTHONPATH": f"{self.root / 'lib'}{os.pathsep}{self.root / 'press'}"}
        return subprocess.check_output([sys.executable, *arguments], env=ENV | folders)

    @cached_property
    def offers(self):
        return json.loads(self.python("-P", offered.__file__))


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """Only a copy without its history may skip, and never in CI. An error of git is a failure."""
    cloned = (book.ROOT / ".git").exists() and shutil.which("git")
    whole = cloned and git("rev-parse", "--is-shallow-repository").strip() == b"false"
    if not whole and not os.environ.get("CI"):
        pytest.skip("this copy lacks git, or its history")
    return Release(tmp_path_factory.mktemp("release"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def keys(tree, place=""):
    """The path to each key of some JSON. The items of a list count as one."""
    if isinstance(tree, list):
        return {path for item in tree for path in keys(item, place)}
    branches = tree.items() if isinstance(tree, dict) else ()
    return {path for key, x in branches for path in (f"{place} {key}", *keys(x, f"{place} {key}"))}


def test_each_name_in_its_reference_takes_the_same_arguments(release):
    for name, old in release.offers["names"].items():
        new = offered.arguments(pkgutil.resolve_name(name))
        if old and new:
            assert new["ordered"][: len(old["ordered"])] == old["ordered"], name
            assert set(old["named"]) <= set(new["named"]), name
            assert set(new["needed"]) <= set(old["needed"]), name


def test_its_pages_flags_and_names_of_parameters_remain(release):
    today = {"pages": book.pages(), "flags": offered.flags(), "settings": offered.settings()}
    for kind, names in today.items():
        assert set(release.offers[kind]) - set(names) == set()
    for chapter, values in release.offers["parameters"].items():  # a file may give only some
        assert values.items() <= book.defaults(chapter).items()


def test_its_ids_and_names_of_values_remain(release):
    for chapter in release.offers["parameters"]:  # `check` holds the baseline to today's results
        assert keys(release.baseline(chapter)) - keys(baseline.recorded(chapter)) == set()


def test_the_examples_of_its_manual_work(release, tmp_path):
    runner = doctest.DocTestRunner()
    for block in release.blocks("python"):
        if block.startswith(">>>"):
            runner.run(doctest.DocTestParser().get_doctest(block, {}, "manual", None, 0))
        else:
            exec(block, {})
    assert runner.tries and not runner.failures
    for line in re.findall(r"(?m)^halieutics (.*)", "".join(release.blocks("bash"))):
        cli.parser().parse_args(shlex.split(line, comments=True))
    (values,) = release.blocks("yaml")
    (tmp_path / "mine.yaml").write_text(values, "utf-8")
    assert cli.main(["export", "grouper-2010", "--to", "r", "-f", "mine.yaml", "--out", "a.R"]) == 0
    assert "p3 = 0.9" in (tmp_path / "a.R").read_text("utf-8").replace("<-", "=")


@pytest.mark.released
def test_a_folder_that_it_wrote_can_be_written_again_in_the_same_formats(release, tmp_path):
    def stored():
        results = json.loads((tmp_path / "run/results.json").read_text("utf-8"))
        files = {path.relative_to(tmp_path) for path in tmp_path.rglob("*")}
        header = (tmp_path / "figure/fig-4.csv").read_text("utf-8").partition("\n")[0]
        return results["format"], header, keys(results) | files

    commands = "run two-zones --out run", "figure two-zones/fig-4 --out figure"
    for command in commands:
        release.python("-m", "halieutics", *command.split())
    (tmp_path / "run/notes.txt").write_text("mine")
    *formats, contents = stored()
    assert [cli.main(command.split()) for command in commands] == [0, 0]
    *todays_formats, todays_contents = stored()
    assert todays_formats == formats and contents - todays_contents == set()


@pytest.mark.released
def test_its_figures_scripts_draw(release, tmp_path):
    for id_, script in release.offers["scripts"].items():
        exec(script, {"__name__": "__main__"})
        assert (tmp_path / f"{id_.replace('/', '-')}.png").stat().st_size
        plt.close("all")


@pytest.mark.released
@pytest.mark.parametrize("name", book.chapters())
def test_its_notebooks_run_and_their_ids_and_links_hold(site, release, name):
    if name not in release.offers["parameters"]:
        pytest.skip("this chapter is newer")
    cells = jupytext.reads(release.text(f"book/{name}.md"), "md:myst").cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code").encode()
    ran = subprocess.check_output([sys.executable, "-c", LIVE], input=code, env=ENV)
    verdicts, explorers = json.loads(ran)
    page = (site / f"book/{name}.html").read_text("utf-8")
    baselines = release.baseline(name), baseline.recorded(name)
    for id_, verdict in verdicts.items():
        assert verdict in [x[id_].get("verdict") for x in baselines], id_  # it may be corrected
        assert f'id="{id_.replace("/", "-")}"' in page
    # A link to a setting holds a preset's index, and the sliders' values in order.
    starts = [match.start() for match in re.finditer(r'\{"name": "[\w-]+", "view"', page)]
    shown = [json.JSONDecoder().raw_decode(page, i)[0] for i in starts]
    for old in explorers:
        (new,) = (settings for settings in shown if settings["name"] == old["name"])
        assert list(new["sliders"]) == list(old["sliders"])
        for key, (low, high, _) in old["sliders"].items():
            assert new["sliders"][key][0] <= low and high <= new["sliders"][key][1]
        assert len(new["presets"]) >= len(old["presets"])
        for before, now in zip(old["presets"], new["presets"], strict=False):
            assert now["model"] == before["model"]
            assert set(before["horizons"]) <= set(now["horizons"])
