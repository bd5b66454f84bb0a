"""What holds for every check: it names what it takes, and it can be taken away."""

import ast
import sys

import pytest
from sweeps import sweep

from halieutics.models import ParameterError
from halieutics_press import book, check_scripts, excerpts
from halieutics_press.commands import baseline

CHECKS = [f"{chapter}/{x}" for chapter in book.chapters() for x in check_scripts.cells(chapter)]
QUICK = [id_ for id_ in CHECKS if id_.startswith("two-zones/")]


@pytest.mark.parametrize("chapter", book.chapters())
def test_the_checks_keep_the_rule(chapter):
    """They read only imports, and definitions made once, and say which file each comes from."""
    assert not book.CHECK.search(book.source(chapter))
    for name in check_scripts.cells(chapter):
        check_scripts.script(chapter, name)
        assert name not in sys.stdlib_module_names  # its script would hide that module
    files = {file.stem: file.read_text("utf-8") for file in book.check_files(chapter)}
    homes = {"lesson": book.source(chapter), "shared": files.get("shared", "")}
    binders = excerpts.code_of(chapter).binders
    for node in (node for text in files.values() for node in ast.parse(text).body):
        if isinstance(node, ast.ImportFrom) and node.module in homes:
            for alias in node.names:
                assert binders[alias.name][0].text in homes[node.module], alias.name


@pytest.mark.parametrize("chapter", book.chapters())
def test_each_claim_and_result_has_a_script(chapter):
    judged = [id_ for id_, entry in baseline.recorded(chapter).items() if "verdict" in entry]
    assert sorted(judged) == sorted(id_ for id_ in CHECKS if id_.startswith(f"{chapter}/"))


@sweep("id_", CHECKS, *QUICK)
def test_its_script_prints_the_baseline_alone(id_, capsys):
    chapter, name = id_.split("/")
    exec(check_scripts.script(chapter, name), {"__name__": "__main__"})
    printed = capsys.readouterr().out
    entry = baseline.recorded(chapter)[id_]
    assert printed.startswith(f"{entry['verdict'].replace('-', ' ')} · ")
    lines = printed.splitlines()[::-1][: len(entry["values"])]
    values = {key: ast.literal_eval(x) for key, x in (line.split(" = ", 1) for line in lines)}
    assert list(baseline.differences(entry["values"], values, id_)) == []


def code(*cells):
    return excerpts.Code(["import math, os\nchapter = None", *cells])


def test_a_check_takes_only_what_it_needs_and_what_that_needs():
    found = code("a = math.pi\nb = os.sep", "def twice():\n    return 2 * a").needed(["twice"])
    assert [name for x in found for name in x.binds] == ["math", "a", "twice"]


@pytest.mark.parametrize(
    "cell", ["a = 1\na += 1", "a = 1\nchapter.result('b')", "with chapter.solution():\n    a = 1"]
)
def test_a_name_that_is_rebound_or_belongs_to_a_check_or_a_solution_is_refused(cell):
    with pytest.raises(ParameterError, match="it uses the chapter's a,"):
        code(cell).needed(["a"], "it")
