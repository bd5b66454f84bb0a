"""What holds for every check: it names what it takes, and it can be taken away."""

import ast
import json

import pytest

from halieutics_press import book, check_scripts, excerpts
from halieutics_press.commands import baseline

CHECKS = [f"{chapter}/{x}" for chapter in book.chapters() for x in check_scripts.cells(chapter)]


@pytest.mark.parametrize("chapter", book.chapters())
def test_the_checks_keep_the_rule(chapter):
    """They read only imports, and definitions made once, and say which file each comes from."""
    assert not book.CHECK.search(book.source(chapter))
    for name in check_scripts.cells(chapter):
        check_scripts.script(chapter, name)
    files = {file.stem: file.read_text("utf-8") for file in book.check_files(chapter)}
    homes = {"lesson": book.source(chapter), "shared": files.get("shared", "")}
    binders = excerpts.code_of(chapter).binders
    for node in (node for text in files.values() for node in ast.parse(text).body):
        if isinstance(node, ast.ImportFrom) and node.module in homes:
            for alias in node.names:
                assert binders[alias.name][0].text in homes[node.module], alias.name


@pytest.mark.parametrize("id_", CHECKS)
def test_its_script_gives_the_baseline_alone(id_, capsys):
    chapter, name = id_.split("/")
    names = {"__name__": "__main__"}
    exec(check_scripts.script(chapter, name), names)
    ((_, record),) = names["chapter"].records.values()
    old = {id_: json.loads(baseline.path(chapter).read_text("utf-8"))[id_]}
    new = {id_: {key: record[key] for key in old[id_]}}
    assert list(baseline._differences(id_, old, new, id_)) == []
