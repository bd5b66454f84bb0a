"""What the pages preview of one another, as scripts: all that a page in a folder may read.

previews.js asks for a page's script, and is given the HTML of each part by its anchor.
"""

import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

#: What has a preview, as we and Sphinx write it. A card ends where its folded parts begin.
PARTS = (
    r'<details class="claim.*?(?=<details|<div class="dispute")',
    r"<figure.*?</figure>",
    r'<div class="math.*?</div>',
    r'<dt id="term-.*?</dd>',
)


def _parts(page: str) -> Iterator[tuple[str, str]]:
    for part in re.findall("|".join(PARTS), page, re.DOTALL):
        if anchor := re.match(r'<[^>]* id="([^"]+)"', part):
            yield anchor[1], re.sub(r' data-tex="[^"]*"', "", part)


def write(site: Path) -> None:
    pages = {file.name: file.read_text("utf-8") for file in site.glob("book/*.html")}
    linked = set(re.findall(r'href="([\w-]+\.html)#([^"]+)"', "".join(pages.values())))
    shutil.rmtree(site / "_copies", ignore_errors=True)
    (site / "_copies").mkdir()
    for name, page in pages.items():
        parts = {anchor: part for anchor, part in _parts(page) if (name, anchor) in linked}
        script = f"document.currentScript.parts = {json.dumps(parts)};\n"
        (site / "_copies" / f"{name}.js").write_text(script, "ascii")
