"""The built site, as files."""

import json
import re
import sys
from html import escape
from html.parser import HTMLParser
from importlib import metadata
from types import SimpleNamespace
from urllib.parse import parse_qs, unquote, urlsplit

import nbformat
import pytest
from sweeps import sweep

from halieutics import __version__
from halieutics.companion.claims import VERDICTS
from halieutics.companion.scenarios import RECIPES
from halieutics.companion.wording import anchor
from halieutics_press import book, machine, sources
from halieutics_press.commands import build
from halieutics_press.rendering import citing, licences, sphinxext

JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
#: The figures of the first sources, none of which may be lost. A new chapter needs no entry.
ORIGINALS = {
    "two-zones": ["1", "2", "3", "4", "5"],
    "grouper-2006": ["1", "2", "3", "4", "5", "6", "7", "Life cycle"],
    "grouper-2010": ["1", "2", "3", "4", "5", "6", "7", "8", "Table 1"],
    "thiof-octopus": ["1", "2", "3", "4", "5", "6"],
    "allee-fishery": ["3.1", "3.2", "3.3", "3.4", "4.1", "4.2", "4.3", "4.4", "4.5"],
}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.images, self.tags = set(), [], [], {}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        self.links += [found[key] for key in ("href", "src") if found.get(key)]
        self.images += [found] * (tag == "img")
        if tag == "meta":
            self.tags[found.get("name")] = found.get("content")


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
    originals = [figure["original"] for figure in found["figures"] if figure["original"]]
    assert len(set(originals)) == len(originals)
    assert set(ORIGINALS.get(chapter, [])) <= set(originals)
    assert {claim["verdict"] for claim in found["claims"]} <= set(VERDICTS)
    assert all(extra["verdict"] == "reproduced" for extra in found["extras"])
    for record in found["claims"] + found["figures"]:
        assert record["id"].replace("/", "-") in page.ids
    for figure in found["figures"]:
        assert figure["data"]
        assert figure["alt"] in [image["alt"] for image in page.images]
        for kind in ("svg", "pdf", "png", "csv"):
            assert f"../figures/{figure['id']}.{kind}" in page.links


@pytest.mark.parametrize("chapter", sources.SOURCES)
def test_every_claim_and_figure_has_a_citation(site, chapter):
    found, text = results(site, chapter), (site / f"book/{chapter}.html").read_text("utf-8")
    records = found["claims"] + found["extras"] + found["figures"]
    anchors = sorted(record["id"].replace("/", "-") for record in records)
    for form in ("citation", "bibtex", "permalink"):
        cited = re.findall(rf'class="{form}">[^<]*book/{chapter}\.html#([\w-]+)', text)
        assert sorted(cited) == anchors


def test_verdicts_are_shown_as_words(site):
    for page in ("intro", "errata", *sources.SOURCES):
        text = (site / f"book/{page}.html").read_text("utf-8")
        shown = " ".join(re.findall(r'(?:sd-badge|type="radio")[^>]*>([^<]*)', text))
        assert "reproduced" in shown and "-" not in shown, page


@pytest.mark.parametrize("chapter", RECIPES)
def test_a_chapter_offers_its_model_for_three_programs(site, chapter):
    links = Page(site / f"book/{chapter}.html").links
    for suffix in (".R", ".m", ".ode"):
        name = f"scripts/{chapter.replace('-', '_')}{suffix}"
        assert f"../{name}" in links
        assert book.title(chapter) in (site / name).read_text("utf-8")


def test_the_errata_do_not_call_an_error_what_we_could_not_reproduce(site):
    parts = (site / "book/errata.html").read_text("utf-8").split("<h3>")
    errors = [part for part in parts if part.startswith("Errors that change a conclusion")]
    assert errors
    assert not any(">not reproduced<" in part for part in errors)
    assert any(">not reproduced<" in part for part in parts)


def test_the_errata_list_every_claim_that_failed(site):
    links = Page(site / "book/errata.html").links
    text = (site / "book/errata.html").read_text("utf-8")
    for chapter in book.chapters():
        for claim in results(site, chapter)["claims"]:
            listed = f"{chapter}.html#{claim['id'].replace('/', '-')}" in links
            assert listed == (f'"permalink">book/{chapter}.html#{anchor(claim)}<' in text)
            assert listed == (claim["verdict"] not in ("reproduced", "not-checkable"))


@pytest.mark.parametrize("chapter", book.chapters())
def test_a_downloaded_notebook_is_plain_markdown(site, chapter):
    notebook = nbformat.read(site / f"notebooks/{chapter}.ipynb", 4)
    nbformat.validate(notebook)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.findall(r"\{glue|\{bdg|:::|<!--|\.md[)#]|\)=$", prose, re.MULTILINE)


def test_a_host_that_runs_jekyll_is_told_not_to(site):
    assert (site / ".nojekyll").is_file()


def test_no_page_names_the_machine_that_built_it(site):
    for path in site.rglob("*"):
        if path.suffix in (".html", ".ipynb", ".json", ".js"):
            assert str(book.ROOT) not in path.read_text("utf-8"), path


def test_pages_and_site_are_light(site):
    assert sum(path.stat().st_size for path in site.rglob("*")) <= 5e6 + 5.5e6 * len(
        book.chapters()
    )
    assert max(file.stat().st_size for file in site.glob("_copies/*")) < 2e5
    for chapter in book.chapters():
        path = site / f"book/{chapter}.html"
        pictures = [image["src"] for image in Page(path).images]
        images = [path.parent / source for source in pictures if not source.startswith("data:")]
        assert sum(file.stat().st_size for file in (path, *images)) <= 2e6


def test_every_formula_is_typeset(site):
    for path in site.glob("book/*.html"):
        text = path.read_text("utf-8")
        assert not re.findall(
            r'math notranslate"[^>]*>[(“]*(?![(“]|<math|<span class="pieces"|<span id=).{30}', text
        ), path.name
        prose = re.sub(
            r'(?s)<(script|pre|code|head|p(?= class="bibtex"))\b.*?</\1>|<[^>]*>', "", text
        )
        assert not re.findall(r".{0,30}(?:\$|\\[a-z]{2}).{0,30}", prose), path.name


def test_every_page_says_what_it_is_and_how_to_cite_it(site):
    pages = [Page(path).tags for path in site.glob("book/*.html")]
    for tags in pages:
        assert tags["citation_author"] == f"{citing.AUTHOR},"
        assert tags["citation_publication_date"] == f"{citing.RELEASED:%Y/%m/%d}"
        assert len(tags["description"]) > 40
    for name in ("citation_title", "description"):
        assert len({tags[name] for tags in pages}) == len(pages)
    assert (
        "10.1051/mmnp/20105608" in Page(site / "book/grouper-2010.html").tags["citation_reference"]
    )


def test_the_contents_name_the_authors_and_the_front_page_the_papers(site):
    front = (site / "book/intro.html").read_text("utf-8").partition("<article")[2]
    for words in ("Raïssi", "in two fishing zones", "Hbid", "de mérous", "Jouffre", "Senegalese"):
        assert words in front
    text = (site / "book/primer.html").read_text("utf-8")
    contents = text[text.index('aria-label="Main"') :].partition("</nav>")[0]
    for chapter in sources.SOURCES:
        assert all(name in contents for name in sources.reference(chapter)["surnames"])
        assert f'{chapter}.html">{escape(book.title(chapter))} <' in contents
    assert "unknown" not in contents


def test_whatever_package_a_file_came_from_has_its_licence_shipped(site):
    text = (site / "licences.txt").read_text("utf-8")
    credited = [name for name in licences.PACKAGES if f"\n{name} {metadata.version(name)}:" in text]
    known = {file.name.split(".")[0] for name in credited for file in metadata.files(name)}
    ours = {file.stem for file in (book.PRESS / "rendering/static").iterdir()}
    shipped = {file.name.split(".")[0] for file in site.glob("_static/**/*.*")}
    assert shipped - known - ours == {"maths-font"}  # which the build makes
    for words in ("STIX Fonts Project", "OPEN FONT LICENSE", "Bootstrap Authors", "Fonticons"):
        assert words in text


def test_with_no_address_none_is_invented(site):
    for page in ("two-zones", "errata", "cite", "running"):
        text = (site / f"book/{page}.html").read_text("utf-8")
        assert not re.findall(r'mybinder|issues/new|"canonical"|url = \{http|no-deps http', text)


@sweep("given_by", ["the workflow", "the configuration"], "the workflow")
def test_the_addresses_switch_on_the_buttons_and_complete_the_citations(checkout, given_by):
    repository, address = "https://example.org/someone/fish", "https://example.org/site"
    variables = {"HALIEUTICS_REPOSITORY": repository, "HALIEUTICS_SITE": address}
    if given_by == "the configuration":
        checkout.edit("_config.yml", ' url: ""', f" url: {repository}")
        checkout.edit("_config.yml", 'baseurl: ""', f"baseurl: {address}")
        variables = dict.fromkeys(variables, "https://example.org/not/this")
    checkout.options["env"] |= variables
    checkout.shrink("chapter.result('sum', says='It adds up.', found='It does.', holds=True)")
    checkout.edit("book/intro.md", "<!-- totals -->", "<!-- bibtex -->")
    code, output = (
        checkout.run("build", ".", "-W", command=JUPYTER_BOOK)
        if given_by == "the workflow"
        else checkout.run("build")
    )
    assert code == 0, output
    out = checkout.root / "_build/html"
    page = Page(out / "book/tiny.html")
    assert repository in page.links
    assert page.tags["citation_fulltext_html_url"] == f"{address}/book/tiny.html"
    assert f"url = {{{address}/book/tiny.html#tiny-sum}}" in (out / "book/tiny.html").read_text(
        "utf-8"
    )
    assert f"{{{address}/}}" in (out / "book/intro.html").read_text("utf-8")
    assert Page(out / "404.html").links == [f"{address}/"]
    (dispute,) = (link for link in page.links if link.startswith(f"{repository}/issues/new?"))
    assert parse_qs(urlsplit(dispute).query).keys() == {"title", "body"}
    assert "tiny/sum" in unquote(dispute)
    (binder,) = (link for link in page.links if link.startswith("https://mybinder.org/"))
    assert binder.endswith("someone/fish/main?urlpath=lab/tree/notebooks/tiny.ipynb")
    if given_by == "the workflow":
        checkout.edit("book/tiny.md", "# Tiny", "# Tiny\n\nSee [the front](intro.md).")
        last = (book.ROOT / "postBuild").read_text("utf-8").splitlines()[-1].split()
        assert checkout.run(*last[1:], command=[sys.executable])[0] == 0
        notebook = checkout.root / binder.partition("lab/tree/")[2]
        assert f"({address}/book/intro.html)" in notebook.read_text("utf-8")


@pytest.mark.parametrize(("platform", "processes"), [("linux", 4), ("darwin", 1)])
def test_sphinx_forks_only_on_linux(monkeypatch, platform, processes):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(machine, "cores", lambda: 8)
    app = SimpleNamespace(extensions={})
    sphinxext.Hooks().configure(app, SimpleNamespace(html_theme_options={}, html_baseurl=""))
    assert app.parallel == processes


def test_the_pdf_has_no_gallery_and_keeps_its_sources_on_their_page(checkout):
    checkout.shrink(
        "chapter.result('sum', says='It adds up.', found='It does.', holds=True)\n"
        "from halieutics.display import Explorer, Plane, Preset, show\n"
        "show({'y': 12345}, '2.8')\n"
        "from halieutics.models import ZONES_FIGURES\n"
        "presets = {'one': Preset(ZONES_FIGURES[4], [(0.1, 0.1)], 10, (1, 1))}\n"
        "chapter.explore(Explorer('sea', Plane(), {'p': (0.1, 1)}, presets))"
    )
    checkout.edit("book/intro.md", "<!-- totals -->", "<!-- explorer tiny/sea -->")
    pages = "".join(f"      - file: book/{name}\n" for name in ("tiny", "gallery", "bibliography"))
    checkout.edit("_toc.yml", "      - file: book/tiny\n", pages)
    (checkout.root / "book/bibliography.md").write_text("# Sources\n\n<!-- references -->\n")
    code, output = checkout.run("build", ".", "--builder", "latex", "-W", command=JUPYTER_BOOK)
    assert code == 0, output
    tex = (checkout.root / "_build/latex/halieutics.tex").read_text("utf-8")
    assert re.findall(r"\\chapter\{(.*)\}", tex) == ["Cite", "Tiny", "Sources"]
    assert "Acta Biotheoretica" in tex.partition(r"\chapter{Sources}")[2]
    assert r"\begin{sphinxuseclass}{claim}" in tex and "Cite this" not in tex
    assert "It adds up." in tex
    (equation,) = [line for line in tex.splitlines() if "y &= 12345" in line]
    assert equation.count(r"\begin{equation*}") == equation.count(r"\tag{2.8}") == 1
    front = tex.partition(r"\chapter{Tiny}")[0]
    assert r"\sphinxincludegraphics" in front and "<script" not in front


def test_the_pdf_is_typeset_with_a_solutions_figure_and_an_entry_of_the_reference(checkout):
    if missing := build.missing_tex():
        pytest.skip(f"the PDF needs {' '.join(missing)}")
    checkout.shrink(
        ":tags: [hide-cell]\n\nfrom halieutics.display import panels\nfigure, ax = panels()\n"
        "ax.plot([0, 1])\nchapter.figure(figure, 'line', caption='A line.', alt='It rises.')"
    )
    checkout.edit("book/intro.md", "<!-- totals -->", "```{py:function} rhs(x)\n```")
    code, output = checkout.run("build", "--pdf")
    assert code == 0, output
    assert (checkout.root / "_build/html/halieutics.pdf").read_bytes().startswith(b"%PDF")
    tex = (checkout.root / "_build/stage/_build/latex/halieutics.tex").read_text("utf-8")
    assert "{line}.pdf" in tex.partition("Solution.")[2]
