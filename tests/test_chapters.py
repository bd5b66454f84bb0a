"""Each chapter's two halves: in its source, on its page and in its notebook."""

import json
import re

import nbformat
import pytest
import shape

from halieutics_press import sources

pytestmark = pytest.mark.parametrize("name", sources.SOURCES)
CARDS = """cards => Promise.all(cards.map(async card => {
    const back = document.getElementById(card.querySelector("a[href$=-lesson]").hash.slice(1));
    const order = back.compareDocumentPosition(document.getElementById("the-claims-one-by-one"));
    const check = card.querySelector(".check:not([open])");
    await new Promise(ontoggle => Object.assign(check, {ontoggle, open: true}));
    const code = check.querySelector("pre").textContent;
    const above = order === Node.DOCUMENT_POSITION_FOLLOWING;
    return [card.id, {text: card.textContent, code, above}];
}))"""


@pytest.fixture
def results(site, name):
    return json.loads((site / f"results/{name}.json").read_text("utf-8"))


def test_it_is_a_lesson_and_then_the_claims(name, results):
    assert list(shape.breaches(name, results)) == []


def test_each_card_holds_its_check_and_a_way_back(visit, name, results):
    cards = visit(f"book/{name}.html").locator(".claim").evaluate_all(CARDS)
    claims = {
        claim["id"].replace("/", "-"): claim for claim in results["claims"] + results["extras"]
    }
    assert [anchor for anchor, _ in cards] == list(claims)
    for anchor, card in cards:
        assert f'"{anchor.removeprefix(f"{name}-")}"' in card["code"]
        assert (claims[anchor]["evidence"] or "not-checkable") in card["text"]
        assert card["above"]


def test_its_notebook_stands_alone(site, name):
    notebook = nbformat.read(site / f"notebooks/{name}.ipynb", 4)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "pip install" in prose
    assert sources.reference(name)["title"] in prose
    assert sources.reference(name).get("doi", "") in prose
    links = set(re.findall(r"\]\(([^)\s]*)\)", re.sub(r"\$[^$]*\$", "", prose)))
    cells = {f"#cell-id={cell.id}": cell for cell in notebook.cells}
    assert {link for link in links if not link.startswith("https://")} <= cells.keys()
    returns = 0
    for link, cell in cells.items():  # a claim links back to the passage that links to it
        for back in re.findall(r"In the lesson: \[.*\]\((.*?)\)", cell.source):
            returns += 1
            assert f"({link})" in cells[back].source
    assert returns and "```{" not in prose
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        shown = [output for output in cell.outputs if "data" in output]
        for output in (o for o in shown if "image/png" in o.data):
            assert output.metadata["image/png"]["alt"]
            assert re.match(r'<img alt="\w', output.data["text/markdown"])  # for JupyterLab
        if re.search(shape.CHECK, cell.source):
            assert cell.metadata.jupyter.source_hidden
        if "chapter.explore(" in cell.source:
            assert {"image/png", "text/markdown", "text/plain"} in [
                set(output.data) for output in shown
            ]
        if "hide-cell" in cell.metadata.tags:
            assert [o.data["text/markdown"][:9] for o in cell.outputs] == ["<details>"]
