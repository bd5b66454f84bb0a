"""The site in Chromium, Firefox and WebKit alike, from a folder on disk."""

import json
import re
from pathlib import Path

import browsers
import pytest
from browsers import DESK, PHONE
from sweeps import sweep

from halieutics_press import book
from halieutics_press.rendering.cards import FAILING
from halieutics_press.rendering.mathml import convert

MEASURE = Path(__file__).with_name("equations.js").read_text("utf-8")
OVERHANG = "() => document.documentElement.scrollWidth - document.documentElement.clientWidth"
FOCUS = "selector => document.querySelector(selector).focus()"
SHOWN = "selector => [...document.querySelectorAll(selector)].filter(e => e.offsetParent).length"
PREVIEW = "document.querySelector('#preview:popover-open')?.textContent"
CLAIM = "#two-zones-catchability"
EQUATION = "#preview div.math"
HIDDEN = "s => { const box = document.querySelector(s); return box.scrollWidth - box.clientWidth }"
SIGN = f"() => getComputedStyle(document.querySelector('{EQUATION}'), '::after').content !== 'none'"
BOXES = "s => [...document.querySelectorAll(s)].map(e => e.getBoundingClientRect().toJSON())"
#: Selects what is in an element, and listens for what a copy would give.
SELECT = """selector => {
    getSelection().selectAllChildren(document.querySelector(selector));
    window.copied = "";
    addEventListener("copy", event => (window.copied = event.clipboardData.getData("text/plain")));
}"""


@pytest.fixture(params=["chromium", "firefox", "webkit"])
def engine(request, site):
    if request.param == "chromium":
        return browsers.Chromium(request.getfixturevalue("visit")("404.html"))
    return request.getfixturevalue(request.param)


@pytest.fixture
def chapter(engine, site):
    engine.open(f"{site.as_uri()}/book/two-zones.html", PHONE)
    engine.click(*engine.centre("article h1"))  # so that the keys go to the page
    return engine


@sweep("name", book.pages(), "primer", "two-zones")
def test_every_formula_reads_properly_on_a_desk_and_on_a_phone(engine, site, name):
    page = site / f"book/{name}.html"
    article = re.search("(?s)<article.*</article>", page.read_text("utf-8"))[0]
    engine.open(page.as_uri())
    for width in (DESK, PHONE):
        engine.resize(width)
        count, faults = engine.run(MEASURE)
        assert faults == [], width
        assert count == article.count(' data-tex="')
        assert engine.run(OVERHANG) <= 0, width


@pytest.mark.parametrize(
    ("fault", "style"),
    [
        ("overprints", "mfrac { margin-right: -1em }"),
        ("breaksNeedlessly", ".pieces { width: 0 }"),
        ("floatsAnAccent", "mover > mo { padding-bottom: 0.5em !important }"),
        ("isCutOff", "div.math { height: 0.5em }"),
    ],
)
def test_the_measure_sees_each_fault(visit, fault, style):
    page, formula = visit("genindex.html"), convert(r"\frac{a}{b} c = \bar k + 1", block=True)
    page.locator("article").evaluate("(e, x) => e.innerHTML = x", f'<div class="math">{formula}')
    assert page.evaluate(MEASURE) == [1, []]
    page.add_style_tag(content=style)
    assert [line.split(":")[0] for line in page.evaluate(MEASURE)[1]] == [fault]


def test_a_slider_moves_an_explorer_on_a_page_that_borrows_it(engine, site):
    engine.open(f"{site.as_uri()}/book/intro.html")
    slider, curves = ".explorer [type=range]", "document.querySelector('.charts').innerHTML"
    engine.until(f"!!document.querySelector('{slider}')")
    x, y = engine.centre(slider)
    engine.until("!!document.querySelector('.charts path')")
    before = engine.run(f"() => {curves}")
    engine.click(x + 60, y)
    engine.until(f"{curves} !== {json.dumps(before)}")
    before = engine.run(f"() => {curves}")
    engine.run(FOCUS, slider)
    engine.press("ArrowRight")
    engine.until(f"{curves} !== {json.dumps(before)}")


def test_a_chapter_is_worked_by_keyboard_and_mouse_at_a_phones_width(chapter, site):
    """Opening a chapter takes seconds, so one visit serves for all."""
    a_link_that_the_focus_scrolls_to_shows_its_target_though_the_mouse_rests(chapter)
    a_link_shows_its_target_on_focus_until_escape(chapter)
    for width in (390, PHONE):
        chapter.resize(width)
        a_preview_is_as_legible_as_the_page(chapter)
    a_copied_formula_is_its_tex(chapter)
    claims_are_filtered_and_opened_by_keyboard_and_by_link(chapter, site)


def a_copied_formula_is_its_tex(chapter):
    def copy(selector):
        chapter.run(SELECT, selector)
        chapter.press("Control+c")
        return chapter.until("window.copied").strip()

    copied = copy("div.math:has(.eqno) mfrac")  # a part gives the whole
    assert re.fullmatch(r"(?s)\$\$.*\\frac\{.*\\tag\{.+\}\$\$", copied)
    passage = "article section > p:has(.math)"
    formulas = chapter.run(
        "p => [...document.querySelector(p).querySelectorAll('.math')].map(e => e.dataset.tex)",
        passage,
    )
    copied = copy(passage)
    assert all(formula in copied for formula in formulas)
    assert len(copied) > len("".join(formulas))


def claims_are_filtered_and_opened_by_keyboard_and_by_link(chapter, site):
    claims = json.loads((site / "results/two-zones.json").read_text("utf-8"))["claims"]
    assert chapter.run(SHOWN, ".claim[open]") == 0
    chapter.run(FOCUS, ".filter :checked")
    chapter.press("ArrowRight")
    assert chapter.run(SHOWN, ".claim") == sum(c["verdict"] in FAILING for c in claims)
    chapter.press("ArrowRight")
    assert chapter.run(SHOWN, ".claim") == sum(c["verdict"] == "reproduced" for c in claims)
    chapter.press("Tab")
    while not chapter.run("() => document.activeElement.matches('summary')"):  # a heading's link
        chapter.press("Tab")
    chapter.press("Enter")
    assert chapter.run(SHOWN, ".claim[open]") == 1
    assert chapter.run(SHOWN, CLAIM) == 0
    chapter.click(*chapter.centre(f"a[href='{CLAIM}']"))
    chapter.until(f"document.querySelector('{CLAIM}').open")
    top = chapter.run("s => document.querySelector(s).getBoundingClientRect().y", CLAIM)
    assert 0 < top < 200


def a_link_shows_its_target_on_focus_until_escape(chapter):
    inside = """() => {
        const { left, right, top, bottom } = preview.getBoundingClientRect();
        return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
    }"""
    for link, words in {
        f"a[href='{CLAIM}']": "We find:",
        "a.mention[href='#equation-2-8']": "(2.8)",
        "a.mention[href='#two-zones-fig-4']": "Fig. 4.",
    }.items():
        chapter.centre(link)
        chapter.run(FOCUS, link)
        assert words in chapter.until(PREVIEW)
        assert chapter.run(inside)
        chapter.press("Escape")
        chapter.until(f"!{PREVIEW}")


def a_link_that_the_focus_scrolls_to_shows_its_target_though_the_mouse_rests(chapter):
    chapter.press("Tab")
    chapter.run(FOCUS, "a.mention[href='#equation-2-8']")
    assert "(2.8)" in chapter.until(PREVIEW)
    chapter.press("Escape")
    chapter.until(f"!{PREVIEW}")


def a_preview_is_as_legible_as_the_page(chapter):
    def show(link, words):
        chapter.centre(link)
        chapter.run(FOCUS, link)
        chapter.until(f"{PREVIEW}?.includes('{words}')")

    for number in ("2.2", "2.8"):
        anchor = f"#equation-{number.replace('.', '-')}"
        show(f"a.mention[href='{anchor}']", f"({number})")
        hidden, on_the_page = (chapter.run(HIDDEN, x) for x in (EQUATION, anchor))
        assert hidden <= on_the_page
        chapter.until(f"({SIGN})() === {json.dumps(hidden > 0)}")
        formula, label = chapter.run(BOXES, f"{EQUATION} > :is(.pieces, .eqno)")
        assert formula["right"] <= label["left"] + 1 and formula["top"] < label["top"]
        assert label["bottom"] < formula["bottom"]
        chapter.run("box => document.querySelector(box).scrollBy(15, 0)", EQUATION)
        chapter.until(f"!({SIGN})()")  # or it would ride over the formula
    chapter.run("s => document.querySelector(s).append(' And so on.'.repeat(99))", f"{CLAIM} > p")
    show(f"a[href='{CLAIM}']", "We find:")
    more = "preview.querySelector('.more').checkVisibility({ visibilityProperty: true })"
    assert chapter.run(f"() => preview.scrollHeight > preview.clientHeight && {more}")
    chapter.run("() => preview.scrollBy(0, 9999)")
    chapter.until(f"!{more}")
    chapter.press("Escape")


def test_a_link_shows_a_part_of_another_page_on_hover_and_passes_axe(engine, site):
    engine.open(f"{site.as_uri()}/book/primer.html")
    term = "a[href*='glossary.html#term-']"
    engine.hover(term)
    end = engine.until(PREVIEW).strip()[-30:]
    name = engine.run("s => document.querySelector(s).hash", term).removeprefix("#")
    glossary = (site / "book/glossary.html").read_text("utf-8")
    assert end in re.sub("<[^>]*>", "", glossary.split(f'id="{name}"')[1].split("</dd>")[0])
    engine.hover("figcaption a.internal[href*='.html#']")
    engine.until("document.querySelector('#preview:popover-open img')?.naturalWidth")
    assert browsers.axe(engine) == []
    engine.point(1, 1)
    engine.until(f"!{PREVIEW}")


def test_the_list_of_claims_passes_axe(engine, site):
    engine.open(f"{site.as_uri()}/book/errata.html", PHONE)
    engine.click(*engine.centre(".claim > summary"))
    assert engine.run(SHOWN, ".claim[open]") == 1
    assert browsers.axe(engine) == []
