"""What we change in the theme's pages, so that they are light, and say whose work they are on."""

import re
import shutil
from collections.abc import Iterator
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from PIL import Image
from pygments.lexers.python import PythonLexer
from pygments.token import Token
from sphinx.application import Sphinx

from halieutics.companion.studies import STUDIES

from .. import sources
from . import citing

HERE = Path(__file__).parent
#: What the theme copies into the site and no page loads.
UNUSED = "*/*.map", "*.html", "scripts/fontawesome.js*", "vendor/**/*.ttf"
#: We have no tabs, and marks of our own. Sphinx's script for those would wipe the history's state.
DROPPED = "design-tabs.js", "sphinx_highlight.js"


class Lexer(PythonLexer):  # type: ignore[misc]
    """Python, with no element for the tokens that have no colour. They are four fifths of all."""

    PLAIN = Token.Name, Token.Punctuation, Token.Text.Whitespace

    def get_tokens(self, text: str, unfiltered: bool = False) -> Iterator[tuple[Any, str]]:
        tokens = super().get_tokens(text, unfiltered)
        for kind, run in groupby(tokens, lambda t: Token.Text if t[0] in self.PLAIN else t[0]):
            yield kind, "".join(value for _, value in run)


def configure(app: Sphinx, config: Any) -> None:
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path.append(str(HERE / "templates"))
    config.html_additional_pages["404"] = "404.html"


def mend(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    files = {name: Path(app.srcdir, file) for file, name in app.builder.images.items()}

    def lazy(match: re.Match[str]) -> str:
        """With its size known, a picture that loads late moves nothing below it."""
        with Image.open(files[match[1]]) as image:
            return f'{match[0]} width="{image.width}" height="{image.height}" loading="lazy"'

    body = re.sub(r'src="\.\./_images/([^"]+\.png)"', lazy, context.get("body", ""))
    body = body.replace('<th class="head"><p></p></th>', "<td></td>")  # it heads nothing
    # This label would be spoken instead of “Show the solution”.
    context["body"] = body.replace(' aria-label="Toggle hidden content"', "")
    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if not str(script.filename).endswith(DROPPED)]
    contents = context["generate_toctree_html"]
    context["generate_toctree_html"] = lambda *a, **k: name_authors(contents(*a, **k), page)


def name_authors(contents: Any, page: str) -> str:
    """The contents, with each study's authors below its title, if they are known."""

    def entry(match: re.Match[str]) -> str:
        chapter = Path(page if match[1] == "#" else match[1]).stem
        if chapter not in STUDIES:
            return match[0]
        authors = citing.short(chapter) if sources.reference(chapter)["surnames"] else ""
        return f"{match[0]} <small>{escape(authors)}</small>"

    return re.sub(r'<a [^>]*href="([^"]+)">[^<]*', entry, str(contents))


def prune(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    out, shown = Path(app.outdir), {name for _, name in app.env.images.values()}
    stale = [image for image in out.glob("_images/*") if image.name not in shown]
    unused = [file for pattern in UNUSED + DROPPED for file in out.glob(f"_static/{pattern}")]
    for file in stale + unused:
        file.unlink(missing_ok=True)
    shutil.rmtree(out / "_static" / "locales", ignore_errors=True)


def setup(app: Sphinx) -> None:
    for language in ("python", "ipython3"):
        app.add_lexer(language, Lexer)
    app.add_css_file("book.css", priority=800)  # after those of the extensions
    for script in ("book.js", "previews.js"):
        app.add_js_file(script, loading_method="defer")
    app.connect("config-inited", configure)
    app.connect("html-page-context", mend, priority=900)
    app.connect("build-finished", prune, priority=900)
