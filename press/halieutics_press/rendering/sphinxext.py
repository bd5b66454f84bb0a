"""The Sphinx extension: it runs the chapters, and hands Sphinx their pages and files."""

import hashlib
import sys
import textwrap
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from halieutics import __version__
from halieutics.companion import studies

from .. import book, machine
from ..execution import runner
from . import (
    citing,
    copies,
    files,
    folding,
    hosting,
    licences,
    maths,
    mentions,
    notebooks,
    reference,
    search,
    theme,
)
from .pages import Generated

#: The page that the PDF leaves out, since all its pictures are in the chapters.
GALLERY = "book/gallery"


class Hooks:
    def configure(self, app: Sphinx, config: Any) -> None:
        # jupyter-book has no flag for it. Sphinx writes with one process fewer. It forks, which
        # only Linux makes safe for a process that has loaded NumPy.
        cores = machine.cores() if sys.platform == "linux" else 1
        app.parallel = min(cores + (cores > 1), 4)
        if numbering := app.extensions.get("sphinx_multitoc_numbering"):
            numbering.parallel_read_safe = True  # it does not say, and we number nothing
        config.version = config.release = __version__
        self.repository = config.html_theme_options.get("repository_url") or ""
        self.site = config.html_baseurl and config.html_baseurl.rstrip("/") + "/"

    def execute(self, app: Sphinx) -> None:
        try:
            self.generated = Generated(runner.executed(book.chapters()), self.repository, self.site)
            self.pages = {
                name: notebooks.for_sphinx(Path(name).name, self.generated)
                for name in app.config.external_site_map
            }
        except runner.RunError as error:
            raise SphinxError(str(error)) from None
        if app.builder.format == "latex":
            self.pages = {
                name: notebooks.for_print(page, front=name == app.config.master_doc)
                for name, page in self.pages.items()
            }

    def outdated(self, _: Sphinx, env: Any, *changes: set[str]) -> list[str]:
        """Sphinx watches only the sources, but a page also changes with what renders it."""
        here = Path(__file__).parent
        ours = [*here.glob("*.py"), *here.glob("static/*.*"), *here.glob("templates/*.html")]
        shared = b"".join(file.read_bytes() for file in [*sorted(ours), Path(studies.__file__)])
        before = getattr(env, "halieutics", {})
        env.halieutics = {
            n: hashlib.sha256(shared + text.encode()).digest() for n, text in self.pages.items()
        }
        return [name for name, digest in env.halieutics.items() if before.get(name) != digest]

    def read(self, _: Sphinx, name: str, source: list[str]) -> None:
        source[0] = self.pages.get(name, source[0])

    def tag(
        self, app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
    ) -> None:
        inner = tree is not None and page != app.config.master_doc
        tags = citing.tags(page, app.env.titles[page].astext() if inner else "", self.site)
        context["citation_tags"] = [("description", opening(tree) or citing.NAME), *tags]

    def copy(self, app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        out = Path(app.outdir)
        files.write(out, self.generated)
        (out / "licences.txt").write_text(licences.text() + "\n", "utf-8-sig")
        (out / ".nojekyll").touch()  # or GitHub's Pages would drop every folder that begins with _
        copies.write(out)


def opening(tree: nodes.document | None) -> str:
    """The first words of a page, as its description."""
    paragraphs = tree.findall(nodes.paragraph) if tree else ()
    prose = [p for p in paragraphs if isinstance(p.parent, nodes.section)][:3]
    text = " ".join(p.astext() for p in prose if not p.next_node(nodes.math))
    return textwrap.shorten(text, 300, placeholder=" …")


def drop_gallery(app: Sphinx, tree: nodes.document, _: str) -> None:
    if app.builder.format == "latex":
        for page in list(tree.findall(addnodes.start_of_file)):
            if page["docname"] == GALLERY:
                page.parent.remove(page)


def setup(app: Sphinx) -> dict[str, Any]:
    hooks = Hooks()
    for module in (hosting, maths, reference, theme):
        module.setup(app)
    search.setup(app, lambda: hooks.generated)
    app.add_css_file("cards.css", priority=800)  # after those of the extensions
    app.add_js_file("claims.js", priority=510, loading_method="defer")
    app.connect("config-inited", hooks.configure)
    app.connect("builder-inited", hooks.execute)
    app.connect("env-get-outdated", hooks.outdated)
    app.connect("source-read", hooks.read)
    app.connect("doctree-resolved", drop_gallery)
    app.connect("doctree-resolved", mentions.link)
    # After the search has read the cards.
    app.connect("doctree-resolved", folding.fold, priority=520)
    app.connect("html-page-context", hooks.tag)
    app.connect("build-finished", hooks.copy)
    return {"version": __version__, "parallel_read_safe": True}
