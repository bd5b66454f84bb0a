"""The built site, as files."""

import json
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
import yaml

from halieutics import __version__
from halieutics.companion import book
from halieutics.companion.recording.claims import VERDICTS

ORIGINALS = {
    "two-zones": ["1", "2", "3", "4", "5"],
    "grouper-2006": ["1", "2", "3", "4", "5", "6", "7", "Life cycle"],
    "grouper-2010": ["1", "2", "3", "4", "5", "6", "7", "8", "Table 1"],
    "thiof-octopus": ["1", "2", "3", "4", "5", "6"],
    "allee-fishery": ["3.1", "3.2", "3.3", "3.4", "4.1", "4.2", "4.3", "4.4", "4.5"],
    "reviewed-models": [],
}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.images = set(), [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        self.links += [found[key] for key in ("href", "src") if found.get(key)]
        self.images += [found] * (tag == "img")


def results(site, chapter):
    return json.loads((site / f"results/{chapter}.json").read_text("utf-8"))


def test_every_link_leads_somewhere_below_the_sub_path(site):
    pages = {path: Page(path) for path in site.glob("book/*.html")}
    assert len(pages) == len(list((book.ROOT / "book").glob("*.md")))
    for path, page in pages.items():
        for link in map(urlsplit, page.links):
            if not link.scheme:
                target = (path.parent / unquote(link.path or path.name)).resolve()
                assert target.is_file() and target.is_relative_to(site), (path.name, link)
                assert not link.fragment or link.fragment in pages[target].ids, (path.name, link)


@pytest.mark.parametrize("chapter", book.chapters())
def test_a_chapter_has_its_results_anchors_and_downloads(site, chapter):
    found, page = results(site, chapter), Page(site / f"book/{chapter}.html")
    assert (found["format"], found["chapter"]) == (1, chapter)
    assert found["provenance"]["version"] == __version__
    assert sorted(f["original"] for f in found["figures"] if f["original"]) == ORIGINALS[chapter]
    assert {claim["verdict"] for claim in found["claims"]} <= set(VERDICTS)
    assert {extra["verdict"] for extra in found["extras"]} == {"reproduced"}
    for record in found["claims"] + found["figures"]:
        assert record["id"].replace("/", "-") in page.ids
    for figure in found["figures"]:
        assert figure["data"]
        assert figure["alt"] in [image["alt"] for image in page.images]
        for kind in ("svg", "pdf", "png", "csv"):
            assert f"../figures/{figure['id']}.{kind}" in page.links


def test_the_errata_list_every_claim_that_failed(site):
    links = Page(site / "book/errata.html").links
    for chapter in book.chapters():
        for claim in results(site, chapter)["claims"]:
            listed = f"{chapter}.html#{claim['id'].replace('/', '-')}" in links
            assert listed == (claim["verdict"] not in ("reproduced", "not-checkable"))


@pytest.mark.parametrize("chapter", book.chapters())
def test_a_downloaded_notebook_is_plain_markdown(site, chapter):
    notebook = nbformat.read(site / f"notebooks/{chapter}.ipynb", 4)
    nbformat.validate(notebook)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.findall(r"\{glue|\{bdg|:::|<!--|\.md[)#]|\)=$", prose, re.MULTILINE)


def test_no_page_names_the_machine_that_built_it(site):
    for path in site.rglob("*"):
        if path.suffix in (".html", ".ipynb", ".json", ".js"):
            assert str(book.ROOT) not in path.read_text("utf-8"), path


def test_pages_and_site_are_light(site):
    assert sum(path.stat().st_size for path in site.rglob("*")) <= 40e6
    for chapter in book.chapters():
        path = site / f"book/{chapter}.html"
        sources = [image["src"] for image in Page(path).images]
        images = [path.parent / source for source in sources if not source.startswith("data:")]
        assert sum(file.stat().st_size for file in (path, *images)) <= 2e6


def test_the_citation_file_has_what_its_format_requires():
    citation = yaml.safe_load((book.ROOT / "CITATION.cff").read_text("utf-8"))
    assert {"cff-version", "message", "title", "authors"} <= citation.keys()
    assert citation["title"] in (
        book.ROOT / "lib/halieutics/companion/rendering/citing.py"
    ).read_text("utf-8")


def test_one_address_switches_on_the_buttons(checkout, site):
    assert "mybinder" not in (site / "book/two-zones.html").read_text("utf-8")
    checkout.shrink("")
    checkout.edit("_config.yml", 'url: ""', "url: https://github.com/example/example")
    code, output = checkout.run("build")
    assert code == 0, output
    links = Page(checkout.root / "_build/html/book/tiny.html").links
    assert "https://github.com/example/example" in links
    assert any(link.startswith("https://mybinder.org/v2/gh/example/example") for link in links)
