"""How long a phone takes to show each chapter: ``python benchmarks/pages.py [SITE …]``."""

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


def chromium() -> str | None:
    """The browser that CHROMIUM names, or else one on the path."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def ready(*folders: Path | str, rounds: int = 5) -> dict[str, list[float]]:
    """For each chapter that the sites share, the median seconds until it is ready in each.

    Ready means loaded, with its formulas set, its fonts in, its explorers' controls in place, and
    its first screen painted. Each visit is from disk, with an empty cache and a slowed processor.
    The sites take turns, so that a drift in the machine's speed does not favour one.
    """
    sites = [Path(folder).resolve() for folder in folders]
    found = [{path.stem for path in site.glob("results/*.json")} for site in sites]
    for site, chapters in zip(sites, found, strict=True):
        if not chapters:
            raise FileNotFoundError(f"{site} is not a built site: it has no results")
    if not (program := chromium()):
        raise FileNotFoundError("timing the pages needs Chromium; CHROMIUM may name it")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        _visit(browser, sites[0] / "book/intro.html")  # the browser's own start is no page's fault
        seconds = {}
        for name in sorted(set.intersection(*found)):
            pages = [site / "book" / f"{name}.html" for site in sites]
            turns = [[_visit(browser, page) for page in pages] for _ in range(rounds)]
            seconds[name] = [median(times) for times in zip(*turns, strict=True)]
        return seconds


def _visit(browser: Browser, path: Path) -> float:
    with browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
        page.goto(path.as_uri(), timeout=300_000)
        return float(page.evaluate(READY))


if __name__ == "__main__":
    for chapter, times in ready(*sys.argv[1:] or ["_build/html"]).items():
        print(f"{chapter:<18}", *(f"{seconds:6.2f} s" for seconds in times))
