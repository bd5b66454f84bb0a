"""Every page in Chromium, from a folder on disk and with no network."""

import json
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import browsers
import matplotlib
import pytest
from playwright.sync_api import expect
from pytest import approx
from sweeps import sweep

from halieutics_press import book, sources

PAGES = [
    *sorted(f"book/{path.stem}.html" for path in (book.ROOT / "book").glob("*.md")),
    "genindex.html",
    "search.html?q=stock",
]
PHONE, DESK = {"width": 360, "height": 800}, {"width": 1300, "height": 900}
UNFOLD = "document.querySelectorAll('article details').forEach(fold => fold.open = true)"
#: Axe's time goes with the number of elements, and half are coloured words of code.
ONE_OF_EACH_COLOUR = """const seen = new Set();
for (const word of document.querySelectorAll("pre > span")) {
    const look = `${word.className} ${word.closest(".cell_input, .check, .output")?.className}`;
    if (seen.has(look) || !/\\w\\w/.test(word.textContent)) word.replaceWith(word.textContent);
    else seen.add(look);
}"""
#: Matplotlib's copies, so that no font of this machine matters. The second is made very wide.
FONTS = {"DejaVuSans": "normal", "DejaVuSansMono-Bold": "0.12em"}
SET_FONT = """async ([name, address, spacing]) => {
    document.fonts.add(await new FontFace(name, `url("${address}")`).load());
    document.head.appendChild(document.createElement("style")).textContent =
        `body :not(math, math *, [class*=fa-]) {
            font-family: ${name} !important; letter-spacing: ${spacing}; }`;
    return document.documentElement.scrollWidth;
}"""


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def style(locator, name):
    return locator.first.evaluate("(element, name) => getComputedStyle(element)[name]", name)


@sweep("address", PAGES, "book/intro.html", "book/two-zones.html", "search.html?q=stock")
def test_a_page_passes_axe_in_both_colours_and_fits_a_phone_in_any_font(visit, address):
    page = visit(address, viewport=DESK, color_scheme="light")
    page.add_style_tag(content="* { animation: none !important; transition: none !important }")
    page.evaluate(UNFOLD)
    page.locator(".explorer").evaluate_all("all => all.forEach(host => host.shown)")
    settle(page)
    page.evaluate(f"() => {{ {ONE_OF_EACH_COLOUR} document.body.normalize(); }}")
    assert browsers.axe(browsers.Chromium(page)) == []
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("document.documentElement.dataset.theme == 'dark'")
    settle(page)
    by_look = ["link-in-text-block", "scrollable-region-focusable"]
    assert browsers.axe(browsers.Chromium(page), by_look) == []
    for name, spacing in FONTS.items():
        file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")
        assert page.evaluate(SET_FONT, [name, file.as_uri(), spacing]) <= PHONE["width"], name


def test_formulas_need_no_script_and_no_installed_font(visit):
    page = visit("book/two-zones.html", java_script_enabled=False, viewport=DESK)
    session = page.context.new_cdp_session(page)
    root = session.send("DOM.getDocument")["root"]["nodeId"]
    session.send("CSS.enable")
    letter = session.send("DOM.querySelector", {"nodeId": root, "selector": "mi"})
    (font,) = session.send("CSS.getPlatformFontsForNode", letter)["fonts"]
    assert font["isCustomFont"] and font["familyName"] == "STIX Two Math"
    roles = {node["role"]["value"] for node in session.send("Accessibility.getFullAXTree")["nodes"]}
    assert {"MathMLMath", "MathMLFraction"} <= roles
    row = page.locator("div.math:has(.eqno)").first
    pieces = row.locator("> .pieces > math")
    outer, first, last = (part.bounding_box() for part in (row, pieces.first, pieces.last))
    assert (first["x"] + last["x"] + last["width"]) / 2 == approx(
        outer["x"] + outer["width"] / 2, abs=1
    )


def test_every_letter_and_sign_is_drawn_from_our_font(visit):
    page = visit("book/allee-fishery.html")
    samples = page.evaluate("""() => {
        const shown = [...document.querySelectorAll("mi, mo")].filter(e => e.checkVisibility());
        const samples = new Map(shown.map(e => [e.textContent, e]));
        samples.forEach(e => e.classList.add("sample"));
        return [...samples.keys()];
    }""")
    assert set("θρκ") <= set(samples)
    session = page.context.new_cdp_session(page)
    root = session.send("DOM.getDocument")["root"]["nodeId"]
    session.send("CSS.enable")
    nodes = session.send("DOM.querySelectorAll", {"nodeId": root, "selector": ".sample"})["nodeIds"]
    used = [session.send("CSS.getPlatformFontsForNode", {"nodeId": n})["fonts"] for n in nodes]
    assert {font["familyName"] for fonts in used for font in fonts} == {"STIX Two Math"}


def test_without_scripts_an_explorer_is_a_picture(visit):
    page = visit("book/two-zones.html", java_script_enabled=False)
    assert page.locator(".explorer img").first.bounding_box()["height"] > 100


@sweep("chapter", sources.SOURCES, "two-zones")
def test_what_loads_late_does_not_move_the_target_of_a_link(visit, site, chapter):
    claim = json.loads((site / f"results/{chapter}.json").read_text("utf-8"))["claims"][-1]
    anchor = claim["id"].replace("/", "-")
    page = visit(f"book/{chapter}.html#{anchor}", viewport=PHONE)
    page.add_style_tag(content="* { overflow-anchor: none }")  # as in browsers that lack it
    settle(page)
    top = page.locator(f"#{anchor}").bounding_box()["y"]
    assert 0 <= top < 200
    assert page.locator(".explorer path").count() == 0
    assert page.evaluate("[...document.images].some(image => !image.complete)")
    page.locator(".explorer").evaluate_all("all => all.forEach(host => host.shown)")
    page.evaluate("for (const image of document.images) image.loading = 'eager'")
    page.wait_for_function("[...document.images].every(image => image.naturalWidth)")
    settle(page)
    assert page.locator(f"#{anchor}").bounding_box()["y"] == approx(top, abs=2)


def test_each_level_of_heading_is_weaker_than_the_last(visit):
    page = visit("book/running.html")
    headings = [page.locator(f"article h{level}") for level in (1, 2, 3)]
    sizes = [float(style(heading, "fontSize").removesuffix("px")) for heading in headings]
    weights = [int(style(heading, "fontWeight")) for heading in headings]
    assert sizes[0] > sizes[1] > sizes[2] and weights[0] >= weights[1] >= weights[2]


def test_a_dark_page_is_dark_before_the_theme_has_its_script(visit):
    page = visit("genindex.html", color_scheme="dark")
    page.evaluate("localStorage.clear()")
    page.route("**/pydata-sphinx-theme.js*", lambda route: route.fulfill(body=""))
    page.reload()
    assert page.evaluate("localStorage.length") == 0  # where the script keeps its choice
    assert page.locator("html").get_attribute("data-theme") == "dark"


def test_folded_code_is_not_laid_out_until_it_is_opened(visit):
    page = visit("book/two-zones.html")
    page.locator(".claim > summary").first.click()
    for fold in (page.locator(".claim .check").first, page.locator("details.hide").first):
        assert not any(fold.locator("pre").evaluate_all("all => all.map(e => e.scrollHeight)"))
        fold.locator("summary").click()
        expect(fold.locator("pre").first).to_be_visible()


def test_a_dark_page_prints_in_black_on_white_with_no_empty_frames(visit):
    page = visit("book/two-zones.html", color_scheme="dark")
    on_screen = style(page.locator("article p"), "color")
    page.emulate_media(media="print")
    page.wait_for_function("document.documentElement.dataset.theme == 'light'")
    assert style(page.locator("article p"), "color") != on_screen
    assert style(page.locator(".explorer .axis"), "stroke") == "rgb(0, 0, 0)"
    assert style(page.locator(".explorer .dot.filled"), "fill") == "rgb(0, 0, 0)"
    assert style(page.locator(".explorer .dot:not(.filled)"), "fill") == "rgb(255, 255, 255)"
    assert style(page.locator(".swatches i"), "borderTopWidth") == "3px"  # backgrounds are dropped
    assert page.locator("article details:not(.claim):visible").count() == 0
    page.emulate_media(media="screen")
    page.wait_for_function("document.documentElement.dataset.theme == 'dark'")


class Host(SimpleHTTPRequestHandler):
    """Serves the book's own page for whatever is missing, as GitHub's Pages do."""

    def send_error(self, code, message=None):
        self.send_response(code)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(Path(self.directory, "sub/path/404.html").read_bytes())


@pytest.fixture
def served(browser, site):
    """A page, and the address of the book on a server."""
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(Host, directory=site.parents[1])) as server,
        browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context,
    ):
        Thread(target=server.serve_forever, daemon=True).start()
        yield context.new_page(), f"http://127.0.0.1:{server.server_port}/sub/path/"
        server.shutdown()


@pytest.mark.parametrize("path", ["gone.html", "book/gone.html", "far/too/deep/"])
def test_a_missing_page_leads_to_the_front_from_any_depth(served, path):
    page, root = served
    assert page.goto(root + path).status == 404
    page.locator("a[href*=index]").click()
    page.wait_for_url(f"{root}book/intro.html")


def test_on_a_server_a_citation_is_copied_with_its_whole_link(served):
    page, root = served
    link = f"{root}book/two-zones.html#two-zones-catchability"
    page.goto(link)
    card = page.locator("#two-zones-catchability")
    card.get_by_text("Cite this").click()
    card.get_by_role("button", name="Copy the citation").click()
    card.get_by_role("button", name="Copied").wait_for()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert f" {link} " in copied
    assert "Mchich" in copied


def test_each_kind_of_file_is_saved_whole_under_a_name_of_its_own(served, site):
    page, root = served
    page.goto(f"{root}book/two-zones.html")
    links = page.locator("a[download]")
    paths = links.evaluate_all("all => all.map(link => link.getAttribute('href'))")
    kinds = {Path(path).suffix: i for i, path in enumerate(paths)}  # the last of each
    assert {".ipynb", ".json", ".csv", ".R", ".py", ".png", ".svg", ".pdf"} <= kinds.keys()
    for index in kinds.values():
        file = site / "book" / paths[index]
        with page.expect_download() as saved:
            links.nth(index).dispatch_event("click")
        page.wait_for_timeout(150)  # Chromium allows a page ten downloads a second
        name = "two-zones-" * (file.parent.name == "two-zones") + file.name
        assert saved.value.suggested_filename == name.replace(".ipynb", "-class.ipynb")
        assert saved.value.path().read_bytes() == file.read_bytes()


def test_without_scripts_claims_open_from_a_link_or_a_click_and_can_be_filtered(visit):
    page = visit("book/two-zones.html#two-zones-catchability", java_script_enabled=False)
    assert page.locator(".claim > p:visible").count() == (
        page.locator("#two-zones-catchability > p").count()
    )
    page.locator(".claim > summary").first.click()
    assert page.locator(".claim > p").first.is_visible()
    page.locator(".filter [value=corrected]").check()
    assert page.locator(".claim:visible").count() == page.locator(".claim.corrected").count()


def test_a_search_for_words_in_a_closed_card_opens_it(visit):
    page = visit("book/errata.html#:~:text=Why%20it%20matters")  # the browser's find, by address
    page.locator(".claim[open]", has_text="Why it matters").wait_for()


def test_axe_sees_one_pale_word_among_many(visit):
    page = visit("book/cite.html")
    page.locator("article p").first.evaluate("p => p.innerHTML += '<i style=color:#bbb>pale</i>'")
    assert [rule for rule, _ in browsers.axe(browsers.Chromium(page))] == ["color-contrast"]
