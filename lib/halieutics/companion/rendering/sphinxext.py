"""The Sphinx extension: it runs the chapters, and hands Sphinx their pages and files."""

import hashlib
import shutil
from functools import cached_property
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from ... import __version__
from ...models import Model
from .. import book, runner
from . import maths, notebooks
from .pages import Generated


class Hooks:
    def configure(self, app: Sphinx, config: Any) -> None:
        app.parallel = min(book.cores(), 4)  # jupyter-book has no flag for it
        if numbering := app.extensions.get("sphinx_multitoc_numbering"):
            numbering.parallel_read_safe = True  # it does not say, and we number nothing
        config.version = config.release = __version__
        config.html_static_path.append(str(Path(__file__).parent / "static"))
        options = config.html_theme_options
        self.address = options.get("repository_url") or ""
        if self.address:
            options["use_repository_button"] = True
            options["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
        else:
            options["launch_buttons"] = {}

    def execute(self, app: Sphinx) -> None:
        try:
            self.generated = Generated(runner.executed(book.chapters()), self.address)
        except runner.RunError as error:
            raise SphinxError(str(error)) from None
        names = [Path(name).name for name in app.config.external_site_map]
        self.pages = {f"book/{name}": notebooks.for_sphinx(name, self.generated) for name in names}
        if app.builder.format == "latex":
            self.pages = {
                name: notebooks.for_print(page, front=name == app.config.master_doc)
                for name, page in self.pages.items()
            }

    def outdated(self, _: Sphinx, env: Any, *changes: set[str]) -> list[str]:
        """Sphinx watches only the sources, but a page also changes with the library."""
        before = getattr(env, "halieutics", {})
        env.halieutics = {
            n: hashlib.sha256(text.encode()).digest() for n, text in self.pages.items()
        }
        return [name for name, digest in env.halieutics.items() if before.get(name) != digest]

    def read(self, _: Sphinx, name: str, source: list[str]) -> None:
        source[0] = self.pages.get(name, source[0])

    def copy(self, app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        out = Path(app.outdir)
        for folder in ("figures", "results", "notebooks"):
            shutil.rmtree(out / folder, ignore_errors=True)
            (out / folder).mkdir()
        for name, folder_ in self.generated.folders.items():
            shutil.copytree(folder_ / "figures", out / "figures" / name)
            (out / "results" / f"{name}.json").write_text(runner.results_text(folder_), "utf-8")
            notebook = notebooks.for_jupyter(name, self.generated)
            (out / "notebooks" / f"{name}.ipynb").write_text(notebook, "utf-8")
        for image in list(out.glob("_images/*")):  # Sphinx keeps those of earlier builds
            if image.name not in {name for _, name in app.env.images.values()}:
                image.unlink()
        for source_map in list(out.glob("_static/*/*.map")):  # a tenth of the site, for debuggers
            source_map.unlink()


def drop_thebe(_: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Thebe needs a server, and its script throws as the page loads."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def list_parameters(
    _: Sphinx, what: str, name: str, item: Any, options: Any, lines: list[str]
) -> None:
    """Add a model's kind, state and parameters to its docstring in the reference."""
    if isinstance(item, type) and issubclass(item, Model):
        state = ", ".join(f"``{n}`` ({meaning})" for n, meaning in item.state.items())
        lines += [
            "",
            f"A kind of ``{item.__mro__[1].__name__}``." if item is not Model else "",
            f"Its state is {state}." if state else "",
            "",
            *(f":param {n}: {p.meaning}, {p.range}" for n, p in item.parameters().items()),
            "",
        ]


def skip_fields(_: Sphinx, what: str, name: str, item: Any, *rest: Any) -> bool | None:
    """A class's fields are in its signature, and need no entry of their own."""
    return None if callable(item) or isinstance(item, property | cached_property) else True


def setup(app: Sphinx) -> dict[str, Any]:
    hooks = Hooks()
    app.setup_extension("sphinx.ext.autodoc")
    maths.setup(app)
    app.add_css_file("book.css")
    app.add_css_file("cards.css")
    app.connect("config-inited", hooks.configure)
    app.connect("builder-inited", hooks.execute)
    app.connect("env-get-outdated", hooks.outdated)
    app.connect("source-read", hooks.read)
    app.connect("build-finished", hooks.copy)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("autodoc-process-docstring", list_parameters)
    app.connect("autodoc-skip-member", skip_fields)
    return {"version": __version__, "parallel_read_safe": True}
