"""What a public address switches on."""

from typing import Any

from sphinx.application import Sphinx

from .. import origin


def buttons(app: Sphinx, config: Any) -> None:
    options, (repository, site) = config.html_theme_options, origin.addresses()
    config.html_baseurl = config.html_baseurl or site
    options["repository_url"] = repository = options.get("repository_url") or repository
    if repository:
        options["use_repository_button"] = True
        options["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
        if "gitlab" not in repository and "bitbucket" not in repository:
            # The theme goes by the host's name, and a company's own GitHub may have any.
            options.setdefault("repository_provider", "github")
    else:
        options["launch_buttons"] = {}


def _finished(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Have Binder open the notebook that postBuild writes, and not the chapter's source."""
    notebook = f"notebooks/{page.removeprefix('book/')}.ipynb"
    for group in context["header_buttons"]:
        for button in group["buttons"] if group.get("label") == "launch-buttons" else ():
            button["url"] = button["url"].replace(f"{page}.md", notebook)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", buttons)
    app.connect("html-page-context", _finished, priority=600)  # after the theme has made them
