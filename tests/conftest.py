import os
import re
import shutil
import subprocess
import sys

import browsers
import matplotlib
import matplotlib.pyplot as plt
import pytest
from filelock import FileLock

from halieutics_press import book
from halieutics_press.rendering import cards, wheel

COMMAND = [sys.executable, "-m", "halieutics"]

# Or on a desktop each figure would be given a window, here and in the scripts that tests start.
matplotlib.use("agg")
os.environ["MPLBACKEND"] = "agg"


def pytest_collection_modifyitems(items):
    for item in items:
        if {"site", "browser", "checkout"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def close_figures():
    """Matplotlib warns at the twenty-first open figure, whichever tests left the others."""
    yield
    plt.close("all")


class Checkout:
    """A copy of the project that a test may break, with a command line that runs the copy."""

    def __init__(self, root):
        self.root = root
        for name in ("lib", "press", "book", "tests/baseline"):
            shutil.copytree(book.ROOT / name, root / name)
        for name in wheel.FILES:
            shutil.copy(book.ROOT / name, root)
        folders = f"{root / 'lib'}{os.pathsep}{root / 'press'}"
        self.options = {"cwd": root, "env": os.environ | {"PYTHONPATH": folders}}

    def edit(self, name, old, new):
        text = (self.root / name).read_text("utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new, 1), "utf-8")

    def append(self, name, text):
        with (self.root / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{text}\n")

    def shrink(self, code, name="tiny"):
        """Make the book one chapter of one cell. A study's name gives it that study's scenario."""
        head = re.match(r"(?s)---.*?---\n\n", book.source("two-zones"))[0]
        start = (
            f"from halieutics.companion.chapter import Chapter\nchapter = Chapter({name!r}, 'Tiny')"
        )
        cells = [start, code]
        if name in book.chapters():
            values = "\n".join(f"{key} = {x!r}" for key, x in book.defaults(name).items())
            cells[1:1] = f":tags: [parameters]\n\n{values}", "chapter.scenario(globals())"
        text = "".join(f"```{{code-cell}} ipython3\n{cell}\n```\n\n" for cell in cells)
        (self.root / f"book/{name}.md").write_text(f"{head}# Tiny\n\n{text}{cards.CLAIMS}\n")
        (self.root / f"book/concordance/{name}.yml").unlink(missing_ok=True)
        shutil.rmtree(self.root / f"book/claims/{name}", ignore_errors=True)
        (self.root / "book/intro.md").write_text("# Front\n\n<!-- totals -->\n")
        (self.root / "book/cite.md").write_text("# Cite\n")  # which each colophon links to
        parts = f"parts:\n  - chapters:\n      - file: book/cite\n      - file: book/{name}\n"
        (self.root / "_toc.yml").write_text(f"format: jb-book\nroot: book/intro\n{parts}")

    def start(self, *arguments, command=COMMAND):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen([*command, *arguments], **pipes, **self.options)

    def run(self, *arguments, command=COMMAND):
        process = self.start(*arguments, command=command)
        output, _ = process.communicate()
        return process.returncode, output


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "a copy")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The whole book, built below a sub-path as a host would serve it."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:  # the first worker to ask builds it for all
        shared = shared.parent
    out = shared / "host" / "sub" / "path"
    with FileLock(shared / "site.lock"):
        if not out.exists():
            subprocess.run([*COMMAND, "build", "--out", out], check=True)
    return out


@pytest.fixture(scope="session")
def browser():
    program = os.environ.get("CHROMIUM") or browsers.program(
        "chromium", "chromium-browser", "google-chrome"
    )
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        options = [f"--disable-features={browsers.UNWANTED}"]
        yield playwright.chromium.launch(executable_path=program, args=options)


@pytest.fixture(scope="session")
def firefox():
    with browsers.firefox() as driver:
        yield driver


@pytest.fixture(scope="session")
def webkit():
    with browsers.webkit() as driver:
        yield driver


@pytest.fixture
def visit(browser, site):
    """Open a page from disk. An error in the console, or a request to any host, fails the test."""
    problems, contexts = [], []

    def block(route):
        problems.append(f"asked for {route.request.url}")
        route.abort()

    def visit(address, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.route(re.compile("^(?!file:)"), block)  # a function would be asked about each file
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.goto(address if address.startswith("file:") else f"{site.as_uri()}/{address}")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not problems
