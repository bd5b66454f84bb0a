"""What a public address switches on."""

from typing import Any

from sphinx.application import Sphinx


def buttons(app: Sphinx, config: Any) -> None:
    options = config.html_theme_options
    if options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
    else:
        options["launch_buttons"] = {}


def setup(app: Sphinx) -> None:
    app.connect("config-inited", buttons)
