"""What the build fills in for an author: markers, anchors, and links from a number in the prose."""

import ntpath
import os
import re
from pathlib import PureWindowsPath
from types import SimpleNamespace

import pytest
from docutils import nodes
from docutils.core import publish_doctree
from docutils.parsers.rst.directives import uri

from halieutics_press import book
from halieutics_press.execution.runner import RunError
from halieutics_press.rendering import cards, mentions, pictures
from halieutics_press.rendering.pages import Generated


@pytest.mark.parametrize("comment", ["TODO", "TODO: shorten", "note", "figures need work", ""])
def test_an_ordinary_comment_is_left_alone(comment):
    assert Generated({}).expand(f"<!-- {comment} -->", "page") == f"<!-- {comment} -->"


@pytest.mark.parametrize(
    ("marker", "cause"),
    [
        ("scorebord", "did you mean scoreboard"),
        ("Errata", "did you mean errata"),
        ("explore a/b", "did you mean explorer"),
        ("errata all", "takes no argument"),
        ("figure a/b", "unknown figure 'a/b'"),
        ("explorer a/b", "unknown chapter 'a'"),
        ("scoreboard", "unknown chapter 'page'"),
    ],
)
def test_a_wrong_marker_names_its_page_and_the_cause(marker, cause):
    with pytest.raises(RunError, match=f"^page: .*{cause}"):
        Generated({}).expand(f"<!-- {marker} -->", "page")


def test_a_figure_is_found_on_another_drive_and_below_a_space(monkeypatch):
    monkeypatch.setattr(book, "ROOT", PureWindowsPath("D:/env/source"))
    monkeypatch.setattr(os.path, "relpath", ntpath.relpath)
    path = pictures.image({"id": "a/b"}, {"a": PureWindowsPath("C:/my cache")})
    assert uri(path) == "C:/my cache/figures/b.png"


@pytest.mark.parametrize("by_hand", ["", "(tiny-claims)=\n"])
def test_the_scoreboard_has_one_target_with_or_without_the_authors(monkeypatch, by_hand):
    monkeypatch.setattr(book, "source", lambda _: f"# Tiny\n\n{by_hand}{cards.CLAIMS}\n")
    (text, _colophon), _ = cards.lesson("tiny", set())
    assert text == f"# Tiny\n\n(tiny-claims)=\n{cards.CLAIMS}"


@pytest.mark.parametrize(
    ("prose", "linked"),
    [
        ("By (4.3) and (1), see Fig.\n3.", ["equation-4-3", "equation-1", "third"]),
        ("Fig. 3's curve, and (4.3′).", ["third", "equation-4-3-prime"]),
        ("f(1), ``(1)``, (9), Fig. 31 and Fig. 3.1", []),
        ("One display has (1) and (5).", ["equation-1", "equation-1"]),
        ("Two equations are numbered (2).", []),
        ("Fig. 3 of another paper.", []),
        ("In `that chapter <two-zones.html>`_, Fig. 3 differs.", []),
    ],
)
def test_a_number_is_linked_only_where_it_can_mean_one_thing(prose, linked):
    tree = publish_doctree(f"{prose}\n\n.. _third:\n.. figure:: a.png\n\n   **Fig. 3.** So.")
    tree += [nodes.math_block(tex=rf"x \tag{{{tag}}}") for tag in ("4.3", "4.3$'$", "1, 5", 2, 2)]
    words = tree.astext()
    mentions.link(SimpleNamespace(builder=SimpleNamespace(format="html")), tree, "page")
    assert re.findall(r'classes="mention" refid="(.*?)"', tree.pformat()) == linked
    assert tree.astext() == words


def test_claims_with_no_heading_to_stand_under_are_refused(monkeypatch, tmp_path):
    (tmp_path / "results.json").write_text('{"claims": [{"verdict": "reproduced"}]}')
    monkeypatch.setattr(book, "source", lambda _: "# Tiny")
    with pytest.raises(RunError, match=cards.CLAIMS):
        Generated({"tiny": tmp_path}).expand("<!-- scoreboard -->", "tiny")
