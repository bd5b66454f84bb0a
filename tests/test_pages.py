"""Every page in Chromium, from a folder on disk and with no network."""

import pytest

from halieutics.companion import book

PAGES = sorted(path.stem for path in (book.ROOT / "book").glob("*.md"))
PHONE = {"width": 390, "height": 800}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_typesets_its_maths_and_fits_a_phone(visit, name):
    page = visit(f"book/{name}.html", viewport=PHONE, color_scheme="dark")
    assert page.locator("article .math:not(:has(math))").count() == 0
    assert "$" not in "".join(page.locator("article p").all_inner_texts())
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_search_works_offline(visit):
    page = visit("search.html?q=separatrix")
    page.locator("#search-results a[href*='thiof-octopus']").first.wait_for()


def test_without_scripts_an_explorer_is_a_picture(visit):
    page = visit("book/two-zones.html", java_script_enabled=False)
    assert page.locator(".explorer img").bounding_box()["height"] > 100
