"""By touch on a phone, and the same controls at a desk."""

import browsers
import pytest
from playwright.sync_api import expect
from sweeps import sweep

from halieutics_press import book

PHONE = {"viewport": {"width": 360, "height": 720}, "has_touch": True, "is_mobile": True}
TABLET = {"viewport": {"width": 1100, "height": 720}}  # a wider page has no such button
#: What is clipped at its right and has no sign of it.
UNSIGNED = """() => [...document.querySelectorAll("article *")].filter(box =>
    box.scrollWidth > box.clientWidth && /auto|scroll/.test(getComputedStyle(box).overflowX)
    && getComputedStyle(box, "::after").content === "none")
    .map(box => box.outerHTML.slice(0, 99))"""


def overlap(first, second):
    a, b = first.bounding_box(), second.bounding_box()
    sides = ("x", "width"), ("y", "height")
    return all(a[at] < b[at] + b[size] and b[at] < a[at] + a[size] for at, size in sides)


def test_a_tap_shows_a_preview_with_a_way_on_and_a_tap_elsewhere_closes_it(visit):
    page = visit("book/two-zones.html", **PHONE)
    page.get_by_text("look up any of its numbers").tap()  # a link with no preview is followed
    expect(page.locator(".concordance[open]")).to_be_in_viewport()
    for selector, words in {
        "a[href='#two-zones-catchability']": "We find:",
        "a.mention[href='#equation-2-8']": "(2.8)",
        "a.mention[href='#two-zones-fig-4']": "Fig. 4.",
        "a[href$='glossary.html#term-open-access']": "anyone may enter",
    }.items():
        link, preview, address = page.locator(selector).first, page.locator("#preview"), page.url
        link.tap()
        expect(preview).to_contain_text(words)
        assert page.url == address and not overlap(link, preview)
        page.touchscreen.tap(2, 360)
        expect(preview).to_be_hidden()
        link.tap()
        target = link.evaluate("link => link.href")
        preview.get_by_text("Go there").tap()
        page.wait_for_url(target)
        expect(preview).to_be_hidden()
        expect(page.locator(f"#{target.partition('#')[2]}")).to_be_in_viewport()


def test_on_a_slow_network_a_tap_shows_at_once_that_it_is_waiting(visit):
    page, held = visit("book/primer.html", **PHONE), []
    page.route("**/_copies/*", lambda route: held.append(route))
    page.locator("a[href*='glossary.html#term-']").first.tap()
    preview = page.locator("#preview")
    expect(preview).to_contain_text("Loading…")
    expect(preview.get_by_text("Go there")).to_be_visible()
    held[0].continue_()
    expect(preview.locator("strong")).to_be_visible()
    assert browsers.axe(browsers.Chromium(page)) == []


def test_a_figures_preview_has_its_size_before_its_picture_loads(visit):
    page = visit("book/two-zones.html")
    link = page.locator("a.mention[href='#two-zones-fig-4']").first
    page.evaluate("document.querySelector('#two-zones-fig-4 img').src += '?not-yet-loaded'")
    link.evaluate("link => link.scrollIntoView({block: 'end'})")
    page.keyboard.press("Shift")  # so that the focus shows
    link.focus()
    page.wait_for_function("document.querySelector('#preview img')?.naturalWidth")
    assert not overlap(link, page.locator("#preview"))


def test_previews_go_on_after_a_request_fails(visit):
    page = visit("book/primer.html")
    page.evaluate("""() => {
        document.head.append = (script) => {
            delete document.head.append;
            window.failed = true;
            setTimeout(script.onerror);
        };
    }""")
    first, second, *_ = page.locator("a[href*='glossary.html#term-']").all()
    page.keyboard.press("Shift")
    first.focus()
    page.wait_for_function("window.failed")
    second.focus()
    expect(page.locator("#preview")).to_be_visible()


@sweep("name", book.chapters(), "grouper-2010")
def test_nothing_is_cut_without_a_sign(visit, name):
    page = visit(f"book/{name}.html", **PHONE)
    page.evaluate("document.fonts.ready")
    page.wait_for_function(f"({UNSIGNED})().length === 0")
    cut = page.locator(".cut").first.element_handle()
    cut.evaluate("box => box.scrollBy(40, 0)")
    page.wait_for_function("box => !box.matches('.cut')", arg=cut)
    assert page.evaluate(UNSIGNED)  # the sign does not stay in the way, and the measure can fail


def test_the_drawer_closes_after_a_choice(visit):
    page = visit("book/two-zones.html", **PHONE)
    page.locator(".bd-header-article .secondary-toggle").tap()
    page.locator("dialog[open] a", has_text="Exercises").tap()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#exercises > h2")).to_be_in_viewport()


@pytest.mark.parametrize("options", [PHONE, TABLET], ids=["phone", "tablet"])
def test_back_to_top_covers_nothing(visit, options):
    page = visit("book/two-zones.html#exercises", **options)
    button, bar = page.locator("#pst-back-to-top"), page.locator(".bd-header-article")
    page.wait_for_function(
        "scrollBy(0, -20) || document.querySelector('#pst-back-to-top').clientWidth"
    )
    inner, outer = button.bounding_box(), bar.bounding_box()
    assert outer["y"] <= inner["y"] <= outer["y"] + outer["height"] - inner["height"]
    assert not any(overlap(button, other) for other in bar.locator("button:visible").all())
    button.click()
    page.wait_for_function("scrollY === 0")


def test_the_sidebars_toggle_shows_the_focus(visit):
    page = visit("book/primer.html")
    toggle = page.locator(".bd-header-article .primary-toggle")
    page.keyboard.press("Shift")
    toggle.focus()
    expect(toggle).to_have_css("outline-style", "solid")
