"""Each source's table of its own numbers, and the gallery that follows its order."""

import re

import pytest
from sweeps import sweep

from halieutics_press import book, sources
from halieutics_press.execution import runner
from halieutics_press.rendering.pages import Generated

INDEXED = list(sources.SOURCES)
THESIS = ["allee-fishery", "reviewed-models"]


@pytest.fixture
def generated(site):
    return Generated(runner.executed(book.chapters()))


@sweep("name", INDEXED, "two-zones")
def test_a_link_from_the_top_opens_rows_that_all_lead_somewhere(visit, site, generated, name):
    page, rows = visit(f"book/{name}.html"), generated.concordances[name].rows
    page.locator(f".scoreboard a[href='#{name}-concordance']").click()
    table = page.locator(".concordance[open]")
    links = table.locator("a:not(.mention)").evaluate_all("links => links.map(link => link.href)")
    assert len(links) == sum(bool(row.target) + len(row.claims) for row in rows) > 0
    assert table.get_by_text("Not treated").count() == sum(not row.target for row in rows)
    for link in set(links):
        file, _, anchor = link.removeprefix(f"{site.as_uri()}/").partition("#")
        file = file.partition("?")[0]  # which names the number to mark on another page
        assert f'id="{anchor}"' in (site / file).read_text("utf-8"), link


def test_whatever_a_figure_or_a_claim_calls_by_number_has_a_row(generated):
    for name in INDEXED:
        kin = THESIS if name in THESIS else [name]
        tables, results = [generated.concordances[x] for x in kin], generated.results[name]
        items = {row.item for table in tables for row in table.rows}
        assert {x["label"] for x in results["figures"] if x["original"]} <= items
        for where in (claim["where"] for claim in results["claims"]):
            numbered = re.search(r"[(\[]\d+(\.\d+)?[)\]]|(Fig\.|Proposition|Table) \d", where)
            assert not numbered or any(table.named(where) for table in tables), where


def test_the_gallery_has_the_sources_order_and_leads_to_the_captions(visit):
    page = visit("book/gallery.html")
    tiles = page.locator(".tile", has=page.locator("a[href*='grouper-2010']"))
    texts = tiles.all_inner_texts()
    numbers = [int(n) for text in texts for n in re.findall(r"^\s*Fig\. (\d+): \w", text)]
    assert numbers == list(range(1, 9))
    tiles.first.locator("img").click()
    page.wait_for_url("**/grouper-2010.html#grouper-2010-fig-1")


def test_a_row_that_leads_nowhere_fails_the_build(checkout):
    checkout.shrink("pass")
    (checkout.root / "book/concordance/tiny.yml").write_text('"§1":\n  "(9.9)": a lost equation\n')
    code, output = checkout.run("build")
    assert code != 0 and "(9.9) leads nowhere" in output
