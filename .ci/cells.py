"""Lint and format the code cells of the lessons with ruff.

With --fix, rewrite them. Name pages to take only those.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[1]
CELL = re.compile(r"(^```\{code-cell\} ipython3\n(?::tags: .*\n\n)?)((?s:.*?))\n```$", re.MULTILINE)
CONFIG = f"--config={ROOT / 'book' / 'ruff.toml'}"


def main(fix, named):
    with tempfile.TemporaryDirectory() as scratch:
        pages = {page: Path(scratch, f"{page.stem}.ipynb") for page in named}
        for page, copy in pages.items():
            cells = [
                nbformat.v4.new_code_cell(m[2]) for m in CELL.finditer(page.read_text("utf-8"))
            ]
            nbformat.write(nbformat.v4.new_notebook(cells=cells), copy)
        steps = [["format"], ["check", "--fix"]] if fix else [["format", "--diff"], ["check"]]
        ruff = [sys.executable, "-m", "ruff"]
        codes = [subprocess.call([*ruff, *step, CONFIG, *pages.values()]) for step in steps]
        for page, copy in pages.items() if fix else ():
            cells = iter(nbformat.read(copy, 4).cells)
            text = page.read_text("utf-8")
            text = CELL.sub(lambda m, cells=cells: f"{m[1]}{next(cells).source}\n```", text)
            page.write_text(text, "utf-8")
    return max(codes)


if __name__ == "__main__":
    named = [Path(word) for word in sys.argv[1:] if word != "--fix"]
    sys.exit(main("--fix" in sys.argv, named or ROOT.glob("book/*.md")))
