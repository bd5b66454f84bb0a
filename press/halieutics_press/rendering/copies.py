"""Copies of the site's files as scripts, the only files that a page opened from a folder may read.

copies.js reads them, to preview a part of another page and to save a download.
"""

import base64
import gzip
import shutil
from pathlib import Path

#: The pages, and the downloads that a browser would show and not save.
COPIED = "book/*.html", "notebooks/**/*.ipynb", "results/*", "scripts/*", "figures/*/*"
EFFORT = 3  # of gzip's nine levels; the highest takes five times as long, and saves a tenth


def write(site: Path) -> None:
    shutil.rmtree(site / "_copies", ignore_errors=True)
    for file in (file for pattern in COPIED for file in site.glob(pattern)):
        packed = base64.b64encode(gzip.compress(file.read_bytes(), EFFORT, mtime=0)).decode()
        copy = site / "_copies" / f"{file.relative_to(site)}.js"
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(f'document.currentScript.packed = "{packed}";\n', "ascii")
