"""The example in docs/adding-a-chapter.md, followed as written."""

import json
import re
import sys

import pytest
import shape
from pytest import approx

from halieutics_press import book

DOC = (book.ROOT / "docs/adding-a-chapter.md").read_text("utf-8")
STEPS = DOC[DOC.index("## Five steps") : DOC.index("## The lesson")]
#: The pages that a chapter links to or is listed on. The others would only take time.
PAGES = {
    "intro": "# Front\n\n<!-- totals -->\n\n<!-- scores -->\n",
    "method": "# How we reproduce\n",
    "cite": "# How to cite\n\n<!-- bibtex -->\n\n<!-- references -->\n",
    **{name: book.source(name) for name in ("errata", "gallery", "bibliography")},
}


@pytest.fixture
def added(checkout):
    blocks = re.findall(r"^(`{3,})\w+\n(.*?)^\1$", STEPS, re.MULTILINE | re.DOTALL)
    model, page, checks, line, entry = (text for _, text in blocks)
    model_file, page_file, check_file, toc, table = re.findall(r"`([\w/-]+\.\w+)`", STEPS)
    for name, text in PAGES.items():
        (checkout.root / f"book/{name}.md").write_text(text, "utf-8")
    others = "".join(f"      - file: book/{name}\n" for name in PAGES if name != "intro")
    contents = f"format: jb-book\nroot: book/intro\nparts:\n  - chapters:\n{others}"

    (checkout.root / model_file).write_text(model, "utf-8")
    (checkout.root / page_file).write_text(page, "utf-8")
    (checkout.root / check_file).parent.mkdir()
    (checkout.root / check_file).write_text(checks, "utf-8")
    (checkout.root / toc).write_text(contents + line, "utf-8")
    checkout.append(table, f"from ..models.surplus import Surplus\nSTUDIES |= {{\n{entry}}}")
    return checkout


def test_the_five_steps_make_a_chapter(added, monkeypatch):
    for command in (
        "build",
        "check --update surplus",
        "check",
        "run surplus -p E 1/4 --out mine",
        "figure surplus/yield -p r 2 --out drawn",
        "export surplus --to r --out surplus.R",
    ):
        code, output = added.run(*command.split(), command=[sys.executable, "-m", "halieutics"])
        assert code == 0, output
    results = json.loads((added.root / "mine/results.json").read_text("utf-8"))
    assert [claim["verdict"] for claim in results["claims"]] == ["reproduced"]
    assert results["scenario"]["end"]["n"] == approx(3 / 4)  # K (1 − E/r)
    for file in ("_build/html/book/bibliography.html", "_build/html/book/intro.html", "surplus.R"):
        assert "Schaefer" in (added.root / file).read_text("utf-8")
    assert ",largest catch,0.5,0.5," in (added.root / "drawn/yield.csv").read_text()  # rK/4
    code, output = added.run("_build/html/claims/surplus/half.py", command=[sys.executable])
    assert code == 0 and output.startswith("reproduced") and "catch = 0.25" in output
    monkeypatch.setattr(book, "ROOT", added.root)
    assert list(shape.breaches("surplus", results)) == []
