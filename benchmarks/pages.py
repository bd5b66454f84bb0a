"""How long a phone takes to show each chapter: ``python benchmarks/pages.py SITE [SITE …]``."""

import os
import shutil
import sys
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

SLOWDOWN, PHONE = 4, {"width": 390, "height": 800}
# The same test for any version of the site, whether or not it typesets in the browser.
READY = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    await window.MathJax?.startup?.promise;
    while (document.querySelector(".math:not(:has(math)), .explorer:not(:has(input))")) {
        if (performance.now() > 300e3) throw new Error("a formula or an explorer never appeared");
        await frame();
    }
    await frame();
    await document.fonts.ready;
    await frame();
    await frame();
    return performance.now() / 1000;
}"""


def ready(site_folder: Path | str, repeats: int = 3) -> dict[str, float]:
    """The seconds from asking for each chapter until it is ready, as the median of a few visits.

    Ready means loaded, with its formulas set, its fonts in, its explorers' controls in place, and
    its first screen painted. Each visit is from disk, with an empty cache and a slowed processor.
    """
    site = Path(site_folder).resolve()
    chapters = sorted(path.stem for path in site.glob("results/*.json"))
    if not chapters:
        raise FileNotFoundError(f"{site} is not a built site: it has no results")
    names = ("chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not program:
        raise FileNotFoundError("timing the pages needs Chromium; CHROMIUM may name it")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        _visit(browser, site / "book" / "intro.html")  # the browser's own start is no page's fault
        return {
            name: median(_visit(browser, site / "book" / f"{name}.html") for _ in range(repeats))
            for name in chapters
        }


def _visit(browser: Browser, path: Path) -> float:
    with browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
        page.goto(path.as_uri(), timeout=300_000)
        return float(page.evaluate(READY))


if __name__ == "__main__":
    for folder in sys.argv[1:]:
        print(folder)
        for chapter, seconds in ready(folder).items():
            print(f"  {chapter:<18}{seconds:6.2f} s")
