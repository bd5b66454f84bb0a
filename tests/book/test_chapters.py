"""Each chapter's two halves: in its source, on its page and in its notebook."""

import json
import re
from ast import literal_eval
from pathlib import Path

import nbformat
import pytest
import shape
from sweeps import sweep

from halieutics_press import book, excerpts, sources
from halieutics_press.execution import runner
from halieutics_press.rendering import classroom, notebooks
from halieutics_press.rendering.pages import Generated

every_chapter = pytest.mark.parametrize("name", sources.SOURCES)
in_a_browser = sweep("name", sources.SOURCES, "two-zones")
CARDS = """cards => Promise.all(cards.map(async card => {
    const back = document.getElementById(card.querySelector("a[href$=-lesson]").hash.slice(1));
    const order = back.compareDocumentPosition(document.getElementById("the-claims-one-by-one"));
    const check = card.querySelector(".check:not([open])");
    await new Promise(ontoggle => Object.assign(check, {ontoggle, open: true}));
    const code = check.querySelector("pre").textContent;
    const above = order === Node.DOCUMENT_POSITION_FOLLOWING;
    const script = card.querySelector("a[download]").getAttribute("href");
    return [card.id, {text: card.textContent, code, above, script}];
}))"""


@pytest.fixture
def results(site, name):
    return json.loads((site / f"results/{name}.json").read_text("utf-8"))


@every_chapter
def test_it_is_a_lesson_and_then_the_claims(name, results):
    assert list(shape.breaches(name, results)) == []


@in_a_browser
def test_each_card_holds_its_check_and_a_way_back(site, visit, name, results):
    cards = visit(f"book/{name}.html").locator(".claim").evaluate_all(CARDS)
    claims = {
        claim["id"].replace("/", "-"): claim for claim in results["claims"] + results["extras"]
    }
    assert [anchor for anchor, _ in cards] == list(claims)
    for anchor, card in cards:
        assert f'"{anchor.removeprefix(f"{name}-")}"' in card["code"]
        assert (claims[anchor]["evidence"] or "not checkable") in card["text"]
        assert card["above"]
        script = (site / "book" / card["script"]).read_text("utf-8")
        assert card["code"].strip() in script and claims[anchor]["id"] in script


@every_chapter
def test_its_notebook_stands_alone(site, name):
    notebook = nbformat.read(site / f"notebooks/{name}.ipynb", 4)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "pip install" in prose
    assert sources.reference(name)["title"] in prose
    assert sources.reference(name).get("doi", "") in prose
    links = set(re.findall(r"\]\(([^)\s]*)\)", re.sub(r"\$[^$]*\$", "", prose)))
    cells = {f"#cell-id={cell.id}": cell for cell in notebook.cells}
    assert {link for link in links if not link.startswith("https://")} <= cells.keys()
    texts = re.findall(r"\[([^\[\]]*)\]\(#", prose)  # which nbconvert hands to TeX as they are
    assert texts and [text for text in texts if set(text) & set("%$&#^{}")] == []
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
            assert cell.metadata.jupyter.source_hidden and cell.metadata.cellView == "form"
        if "chapter.explore(" in cell.source:
            assert {"image/png", "text/markdown", "text/plain"} in [
                set(output.data) for output in shown
            ]
        if "hide-cell" in cell.metadata.tags:
            assert [o.data["text/markdown"][:9] for o in cell.outputs] == ["<details>"]


@every_chapter
def test_its_copy_for_colab_has_links_that_colab_follows(site, name):
    ours, theirs = (nbformat.read(site / f"notebooks/{x}{name}.ipynb", 4) for x in ("", "colab/"))
    prose = "\n".join(cell.source for cell in theirs.cells)
    targets = set(re.findall(r"\(#scrollTo=([\w-]+)\)", prose))
    assert targets and targets <= {cell.metadata.id for cell in theirs.cells}
    assert all(cell.id == cell.metadata.id for cell in theirs.cells) and "#cell-id" not in prose
    code = [[(x.source, x.metadata) for x in y.cells if "outputs" in x] for y in (ours, theirs)]
    assert code[0] == code[1]


@every_chapter
def test_its_notebook_for_a_class_gives_nothing_away(site, name):
    whole, taught = (nbformat.read(site / f"notebooks/{x}{name}.ipynb", 4) for x in ("", "class/"))
    nbformat.validate(taught)
    code = [cell.source for cell in taught.cells if cell.cell_type == "code"]
    text = nbformat.writes(taught)
    assert not re.search(f"{shape.CHECK}|chapter.solution|one by one|We find:|In the lesson", text)
    solutions = [x.source for x in whole.cells if "chapter.solution()" in x.source]
    assert code[-len(solutions) :] == list(map(classroom.hint, solutions))
    assert set(code[: -len(solutions) - 1]) < {cell.source for cell in whole.cells}
    assert "## Your scenario" not in text and "chapter.explore(" in text and "pip install" in text
    cells = {cell.id: cell.source for cell in taught.cells}
    assert set(re.findall(r"#cell-id=([\w-]+)", text)) <= cells.keys()
    for form in ("cell-id", "scrollTo"):
        assert "## Exercises" in cells[re.search(rf"#{form}=([\w-]+)", cells["cell-0"])[1]]
    for figure in re.findall(r'chapter.redraw\(\\"([\w-]+)', text):
        assert f'"{figure}"' in "".join(code)


@every_chapter
def test_its_three_notebooks_differ_in_their_names_and_their_first_words(site, name):
    page = (site / f"book/{name}.html").read_text("utf-8")
    links = re.findall(r'href="../(notebooks/[^"]+)" download(?:="([^"]+)")?', page)
    assert len({saved or Path(path).name for path, saved in links}) == 3
    assert [nbformat.read(site / path, 4).cells[0].source.split("\n")[0] for path, _ in links] == [
        f"# {form}: {book.title(name)}"
        for form in ("With solutions", "For Colab. With solutions", "For a class")
    ]


@every_chapter
def test_its_notebook_shows_a_way_to_redraw_that_works(site, name):
    text = (site / f"notebooks/{name}.ipynb").read_text("utf-8")
    figure, key, value = re.search(r'chapter.redraw\(\\"([\w-]+)\\", (\w+)=(.+?)\)`', text).groups()
    assert excerpts.find(f"{name}/{figure}").drawing.checked({key: literal_eval(value)}) == {}


@in_a_browser
def test_an_answer_comes_before_its_code(visit, name):
    solutions = visit(f"book/{name}.html").locator("details.hide", has_text="Show the solution")
    assert solutions.count() == book.source(name).count("chapter.solution()")
    for solution in solutions.all():
        solution.locator("summary").first.click()
        assert len(solution.inner_text()) > 100 and "chapter.solution" not in solution.inner_text()
        solution.get_by_text("Show its code").click()
        solution.locator("pre", has_text="chapter.solution").wait_for()


@every_chapter
def test_the_pdf_prints_each_answer_once(site, name):
    generated = Generated(runner.executed([name]))
    printed = notebooks.for_print(notebooks.for_sphinx(name, generated), front=False)
    answers = [x for x in nbformat.reads(printed, 4).cells if "chapter.solution()" in x.source]
    assert answers and all("remove-input" in cell.metadata.tags for cell in answers)
    assert all(cell.outputs and "chapter.solution" not in str(cell.outputs) for cell in answers)
