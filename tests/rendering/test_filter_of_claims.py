"""The filter, the address bar and the buttons that copy, as a reader meets them."""

import json
import re

import browsers
import pytest
from playwright.sync_api import expect
from pybtex.database import parse_string

CLAIM, OTHER = "#two-zones-catchability", "#two-zones-fast-time"  # corrected, and reproduced
CHOSEN = "document.querySelector('.filter').kind.value"
TOP = "selector => document.querySelector(selector).getBoundingClientRect().top"


def choose(page, kind):
    page.locator(f".filter [value={kind}]").check()


def verdicts(site, chapter):
    found = json.loads((site / f"results/{chapter}.json").read_text("utf-8"))
    return [claim["verdict"] for claim in found["claims"]], len(found["extras"])


@pytest.mark.parametrize("name", ["chromium", "firefox", "webkit"])
def test_back_from_a_hidden_claim_restores_the_filter_and_the_place(request, site, name):
    if name == "chromium":
        engine = browsers.Chromium(request.getfixturevalue("visit")("404.html"))
    else:
        engine = request.getfixturevalue(name)
    engine.go(f"{site.as_uri()}/book/two-zones.html")
    for control in (".filter [value=corrected]", f"{CLAIM} > summary"):
        engine.click(*engine.centre(control))
    link = f"{CLAIM} .claim-note a"
    engine.run("([link, to]) => { document.querySelector(link).href = to }", [link, OTHER])
    place = engine.centre(link)
    before = engine.run(TOP, CLAIM)
    engine.click(*place)
    engine.until(f"{CHOSEN} === 'all' && document.querySelector('{OTHER}').open")
    assert 0 < engine.run(TOP, OTHER) < 200
    engine.run("() => history.back()")
    engine.until(f"{CHOSEN} === 'corrected' && Math.abs(({TOP})('{CLAIM}') - {before}) < 2")
    assert engine.run("() => location.search + location.hash") == f"?show=corrected{CLAIM}"
    engine.run("() => history.forward()")
    engine.until(f"{CHOSEN} === 'all' && Math.abs(({TOP})('{OTHER}') - 100) < 100")
    engine.run("() => history.back()")
    engine.until(f"{CHOSEN} === 'corrected' && Math.abs(({TOP})('{CLAIM}') - {before}) < 2")


def test_a_reload_and_each_back_from_another_page_restore_them_too(visit):
    page = visit("book/errata.html")
    choose(page, "corrected")
    cards = page.locator(".claim.corrected")
    for i in (0, 5, 6):
        cards.nth(i).locator("> summary").click()
    link = cards.nth(6).get_by_text("The check behind it")
    link.scroll_into_view_if_needed()
    before = link.bounding_box()["y"]

    def leave():
        link.click()
        page.wait_for_url(lambda url: "errata" not in url)

    for steps in ([page.reload], [leave, page.go_back], [page.go_forward, page.go_back]):
        for step in steps:
            step()
        expect(page.locator(".claim[open]")).to_have_count(3)
        assert page.evaluate(CHOSEN) == "corrected"
        page.wait_for_function(
            f"link => Math.abs(link.getBoundingClientRect().y - {before}) < 2",
            arg=link.element_handle(),
        )


def test_the_address_names_the_claim_last_opened_and_its_link_always_shows_it(visit):
    page = visit(f"book/two-zones.html{CLAIM}")
    address, steps = page.url, page.evaluate("history.length")
    page.locator(f"{OTHER} > summary").click()
    assert page.evaluate("[location.hash, history.length]") == [OTHER, steps]
    assert page.locator(".addressed").get_attribute("id") == OTHER[1:]
    page.locator(f"{OTHER} > summary").press("Enter")
    assert page.evaluate("location.hash") == ""
    page.goto(address)
    choose(page, "reproduced")
    expect(page.locator(CLAIM)).to_be_hidden()
    page.goto(address)
    expect(page.locator(f"{CLAIM} > p").first).to_be_in_viewport()


def test_one_choice_shows_all_that_fails_and_all_is_counted_as_the_scoreboard_counts(visit, site):
    theirs, ours = verdicts(site, "allee-fishery")
    failing = [v for v in theirs if v not in ("reproduced", "not-checkable")]
    assert len(set(failing)) > 1
    page = visit("book/allee-fishery.html?show=failing")
    assert page.locator(".claim:visible").count() == len(failing)
    assert page.locator(".scoreboard").get_by_text(f"{len(theirs)} claims").is_visible()
    assert page.locator(".filter label").all_text_contents()[:2] == [
        f"all {len(theirs)}, plus {ours} of ours",
        f"{len(failing)} failing as printed",
    ]
    assert page.locator(".colophon").is_visible()


def test_a_link_to_anything_that_the_filter_hides_lifts_it(visit):
    page = visit("book/errata.html?show=nonsense", viewport={"width": 1400, "height": 900})
    assert page.evaluate(CHOSEN) == "all"
    choose(page, "not-reproduced")
    hidden = page.locator("article section:not(.not-reproduced):has(> h2)").first
    heading = hidden.locator("h2")
    expect(heading).to_be_hidden()
    page.locator(f".toc-h2 > a[href='#{hidden.get_attribute('id')}']").click()
    expect(heading).to_be_in_viewport()


def test_the_errata_are_printed_open_as_filtered_and_say_so(visit):
    page = visit("book/errata.html")
    page.emulate_media(media="print")
    words = ".claim > p:not(.downloads)"  # a link to a script is of no use on paper
    assert page.locator(f"{words}:visible").count() == page.locator(words).count()
    assert not page.locator(".filter").is_visible()
    page.emulate_media(media="screen")
    choose(page, "corrected")
    page.emulate_media(media="print")
    count = page.locator(".claim.corrected").count()
    assert page.locator(".claim:visible").count() == count < page.locator(".claim").count()
    assert page.locator(".filter label:visible").all_text_contents() == [f"{count} corrected"]
    assert page.locator(".colophon").is_visible()


@pytest.mark.parametrize("scripts", [True, False])
def test_the_scoreboard_opens_the_concordance_whose_links_pass_the_filter(visit, scripts):
    phone = {"viewport": {"width": 360, "height": 800}, "has_touch": True}
    page = visit("book/two-zones.html", java_script_enabled=scripts, **phone)
    table = page.locator(".concordance table")
    choose(page, "reproduced")
    assert not table.is_visible()
    page.locator(".scoreboard a[href$=-concordance]").tap()
    expect(table.locator("th").first).to_be_in_viewport()
    assert table.bounding_box()["width"] <= 360
    table.locator(f"a[href='{CLAIM}']").first.tap()
    if scripts:
        page.get_by_text("Go there").tap()
    expect(page.locator(f"{CLAIM} > p").first).to_be_in_viewport()
    if scripts:  # the passage on the cap does not name its number
        table.locator("td:first-child a", has_text="(2.7)").tap()
        expect(page.locator("p > .highlighted", has_text="(2.7)")).to_be_in_viewport()


def test_on_a_server_each_form_of_a_citation_is_copied_with_its_whole_link(browser, site):
    def copy(button):
        button.click()
        page.wait_for_function("window.copied")
        return page.evaluate("[window.copied, window.copied = ''][0]")

    def serve(route):  # nothing leaves the browser
        route.fulfill(path=site / re.split("[?#]", route.request.url.removeprefix(root))[0])

    root = "https://example.org/site/"
    with browser.new_context() as context:
        context.route("**", serve)
        context.add_init_script("navigator.clipboard.writeText = async x => window.copied = x")
        page, link = context.new_page(), f"{root}book/two-zones.html{CLAIM}"
        page.goto(f"{root}book/errata.html{CLAIM}")
        card = page.locator(CLAIM)
        card.get_by_text("Cite this").click()
        assert copy(card.get_by_text("Copy link")) == link
        assert f" {link} " in copy(card.get_by_text("Copy the citation"))
        (entry,) = parse_string(copy(card.get_by_text("Copy BibTeX")), "bibtex").entries.values()
        assert entry.fields["url"] == link
        page.goto(f"{root}book/cite.html")
        urls = []
        for button in page.locator("#the-book-and-its-chapters .copy").all()[:2]:
            (entry,) = parse_string(copy(button), "bibtex").entries.values()
            urls.append(entry.fields["url"])
        assert urls == [f"{root}index.html", f"{root}book/two-zones.html"]


def test_on_disk_only_the_link_names_the_readers_folder(visit, site):
    forms = visit("book/errata.html").locator(f"{CLAIM} .cite > p").all_text_contents()
    assert ["file:" in form for form in forms] == [False, False, True]
    assert forms[2] == f"{site.as_uri()}/book/two-zones.html{CLAIM}"
