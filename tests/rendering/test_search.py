"""The search, from a folder on disk: what it lists, and where each result lands."""

import json
import re

import browsers
import pytest

from halieutics_press import book, sources

PHONE = {"width": 360, "height": 800}
#: Lists the results of a query. Reading the index takes far longer, so a page does that once.
RESULTS = """query => {
    const [summary, list] = search(query, (window.index ??= readIndex()));
    document.getElementById("search-results").replaceChildren(summary, list);
    return [...list.children].map(({ children: [a, small, p] }) => ({
        link: a.getAttribute("href"), title: a.textContent, within: small.textContent,
        excerpt: p.textContent, marked: p.querySelector(".highlighted")?.textContent,
    }));
}"""
#: The words of the marks that a reader can see, below the bar at the top, once the page has landed.
IN_VIEW = """!location.search && [...document.querySelectorAll("article .highlighted")]
    .filter(mark => {
        const { top, bottom } = mark.getBoundingClientRect();
        return mark.checkVisibility() && top > 48 && bottom < innerHeight;
    }).map(mark => mark.textContent).join("|")"""
#: The rows whose number is not in view after a click.
UNMARKED = f"""async () => {{
    const missed = [];
    for (const link of document.querySelectorAll(".concordance td:first-child a[href^='#']")) {{
        link.click();
        await new Promise(done => setTimeout(() => requestAnimationFrame(done)));
        const number = link.textContent.replace(/^[(]|(?<=\\d)[)]$/g, "");
        if (!({IN_VIEW}).replace(/\\s/g, " ").includes(number)) missed.push(link.textContent);
    }}
    return missed;
}}"""


@pytest.fixture
def search(visit, site):
    """The results of a query, and the page that lists them."""
    page = visit("search.html", viewport=PHONE, has_touch=True)

    def search(query):
        if "/search.html" not in page.url:
            page.goto(f"{site.as_uri()}/search.html")
        return page.evaluate(RESULTS, query), page

    return search


def follow(page, where=""):
    """Touch the first result that leads there, and say which marks are then in view."""
    page.locator(f"ul.search a[href*='{where}']" if where else "ul.search a").first.tap()
    page.wait_for_url(re.compile("/book/"))
    return browsers.Chromium(page).until(IN_VIEW).split("|")


def test_a_number_finds_that_item_of_each_source_however_it_is_typed(search):
    sixes = {"grouper-2006": "(2006)", "grouper-2010": "(2010)", "thiof-octopus": "(2016)"}
    for query in ("Fig. 6", "fig.6", "fig6", "FIGURE 6"):
        found, _ = search(query)
        assert [one["title"] == "Fig. 6" for one in found[:4]] == [True, True, True, False]
        for one, (chapter, year) in zip(found, sixes.items(), strict=False):
            assert one["link"].endswith(f"#{chapter}-fig-6") and year in one["within"]
    assert search("thiof fig 6")[0][0]["link"].endswith("#thiof-octopus-fig-6")
    for query in ("(2.7)", "2.7", "eq. 2.7"):
        first, second, *_ = search(query)[0]
        assert (first["title"], second["title"]) == ("(2.7)", "(2.7)")
        assert "Mchich" in first["within"] and "Nguyen-Phuong" in second["within"]
    assert "(4.29)" not in [one["title"] for one in search("4.2")[0]]
    for query in ("§4.4", "§ 4.4", "section 4.4"):
        found, _ = search(query)
        assert found[0]["title"] == "§4.4" and all("allee" in one["link"] for one in found)


def test_a_students_own_words_find_the_glossary(search):
    terms = re.findall(r"^(\w.*)\n  ", book.source("glossary"), re.MULTILINE)
    assert len(terms) > 60
    wanted = {f"what is {term}?": term for term in terms} | {
        "what is MSY": "maximum sustainable yield",
        "R0": "net reproductive number",
        "R₀": "net reproductive number",
        "how do I find the equilibria?": "equilibrium",
        "what's a fold": "saddle-node bifurcation",
        "Alee effect": "Allee effect",
        "bifurcaton": "bifurcation",
        "eigenvlaues": "eigenvalue",
        "nullcl": "nullcline",
        "Poincare-Bendixon": "Poincaré–Bendixson theorem",
        "hysteresis explained simply please": "hysteresis",
    }
    first = {query: search(query)[0][0] for query in wanted}
    assert {query: one["title"].replace("’", "'") for query, one in first.items()} == wanted
    assert all("glossary.html" in one["link"] for one in first.values())
    assert "For “Alee” we read “allee”" in search("Alee")[1].inner_text("#search-results")


def test_an_excerpt_shows_no_id_and_no_tex(search, site):
    found, page = search("two-zones/catchability")
    assert found[0]["link"].endswith("#two-zones-catchability")
    assert page.locator("ul.search sub").count()
    index = json.loads((site / "searchindex.js").read_text("utf-8").partition("=")[2][:-2])
    ids = "|".join(book.chapters())
    for passage in (x for x in index if x["page"].removeprefix("book/") in book.chapters()):
        prose, code = (" ".join(text for _, text in passage[form]) for form in ("prose", "code"))
        assert not re.findall(rf".{{0,20}}(?:\\[a-z]|\$|\^|(?<!figure )\b(?:{ids})/\w)", prose)
        assert not re.findall(r".{0,20}(?:\\[a-z]|\$)", code)


def test_the_first_result_lands_with_its_match_or_its_number_in_view(search):
    for query, chapter, marked in [
        ("Proposition 4.5", "allee-fishery", "Proposition 4.5"),
        ("(2.7)", "two-zones", "(2.7)"),  # whose passage does not name it
        ("hopf", "glossary", "Hopf"),
        ("R0", "glossary", "R0"),
    ]:
        found, page = search(query)
        assert found[0]["link"].startswith(f"book/{chapter}.html")
        assert any(marked in words for words in follow(page))


@pytest.mark.sweep
@pytest.mark.parametrize("chapter", sources.SOURCES)
def test_every_row_of_a_concordance_lands_with_its_number_in_view(visit, chapter):
    assert visit(f"book/{chapter}.html", viewport=PHONE).evaluate(UNMARKED) == []


def test_a_word_finds_the_glossary_and_the_lesson_before_the_library(search):
    assert [one["link"].split(".")[0] for one in search("Allee")[0][:2]] == [
        "book/glossary",
        "book/allee-fishery",
    ]
    found, page = search("Hopf")
    assert found[1]["link"].endswith("#folds-and-hopf-points")
    assert all("hopf" in (one["title"] + one["excerpt"]).lower() for one in found)
    assert "Hopf" in follow(page, "allee-fishery.html?mark=Hopf#passage-")
    assert "passage-" not in page.url  # an anchor that would not last
    assert search("simulate")[0][0]["link"].endswith("#halieutics.analysis.simulate")


def test_a_word_is_marked_with_or_without_its_accents(search):
    for query, word in [("merou", "mérou"), ("MÉROUS", "mérou"), ("Raissi", "Raïssi")]:
        found, page = search(query)
        assert found[0]["marked"].startswith(word)
    assert follow(page)[0].startswith(word)


def test_a_match_in_a_closed_card_or_in_folded_code_is_opened(search, site):
    _, page = search("repeats the formula for the cost")
    assert "repeats" in follow(page, "two-zones")
    assert page.url.endswith("two-zones.html#two-zones-catchability")
    index = json.loads((site / "searchindex.js").read_text("utf-8").partition("=")[2][:-2])
    check = next(p for p in index if p["id"] == "two-zones-catchability" and p["kind"] == "claim")
    page.goto(f"{site.as_uri()}/book/two-zones.html?mark=evidence#{check['code'][0][0]}")
    assert "evidence" in browsers.Chromium(page).until(IN_VIEW)
    assert page.locator("#two-zones-catchability .check[open]").count() == 1


def test_marks_stay_out_of_scripts_formulas_and_explorers_and_off_the_paper(visit):
    foreign = "style, script, math, .explorer"
    words = "&".join(f"mark={word}" for word in ("explorer", "stock", "x", "color", "(2.8)", "[*"))
    page = visit(f"book/two-zones.html?{words}#explore")
    assert page.locator(".highlighted").count() > 50
    assert page.locator(f":is({foreign}) .highlighted").count() == 0
    hide = page.get_by_text("Hide Search Matches")
    page.emulate_media(media="print")
    assert not hide.is_visible()
    page.emulate_media(media="screen")
    hide.click()
    page.locator(".highlighted").first.wait_for(state="detached")


def test_a_query_that_finds_nothing_says_so_and_stays_text(search):
    _, page = search("<img src=x onerror=alert(1)> stock")
    assert page.locator("#search-results img").count() == 0
    assert page.get_by_text("No passage has “src”").is_visible()
    for query in ("zzzz", "(*[\\", "z" * 5000):
        assert search(query)[0] == [] and page.get_by_text("No passage has any").is_visible()
    icon, field = (page.locator(f"main .bd-search > {x}").bounding_box() for x in ("i", "input"))
    assert icon["x"] + icon["width"] <= field["x"]


def test_every_passage_in_the_index_has_its_anchor(site):
    index = json.loads((site / "searchindex.js").read_text("utf-8").partition("=")[2][:-2])
    pages = {passage["page"] for passage in index}
    assert pages == {f"book/{path.stem}" for path in site.glob("book/*.html")}
    ids = {
        p: set(re.findall(' id="(.*?)"', (site / f"{p}.html").read_text("utf-8"))) for p in pages
    }
    for passage in index:
        wanted = {passage["id"], *(id_ for id_, _ in passage["prose"] + passage["code"])}
        assert wanted <= ids[passage["page"]], passage["title"]


@pytest.mark.parametrize("name", ["firefox", "webkit"])
def test_a_search_lands_in_the_other_engines(request, site, name):
    engine = request.getfixturevalue(name)
    engine.open(f"{site.as_uri()}/search.html?q=repeats+the+formula+for+the+cost", browsers.PHONE)
    engine.open(engine.until("document.querySelector('ul.search a')?.href"), browsers.PHONE)
    assert "repeats" in engine.until(IN_VIEW)
