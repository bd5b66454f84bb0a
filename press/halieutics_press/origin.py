"""Where a result came from: our version and commit, the packages, and the public addresses."""

import json
import os
import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from halieutics import __version__

from .book import INSTALLED, PRESS, ROOT

PACKAGES = (
    "numpy scipy sympy matplotlib contourpy pillow ipywidgets papermill jupytext myst-nb "
    "jupyter-book"
)

#: What a site's wheel is told of that site, since it has neither git nor the workflow to ask.
_STAMP = "origin.json"

_version = cache(metadata.version)  # a build asks hundreds of times


def packages() -> dict[str, str]:
    """The versions of Python and of the packages that a result may depend on."""
    versions = {name: _version(name) for name in PACKAGES.split()}
    return {"python": platform.python_version(), **versions}


def provenance() -> dict[str, Any]:
    """The version, the commit, whether files differ from that commit, and the packages."""
    commit, modified = None, False
    if stamped := _stamped():
        commit, modified = stamped["commit"], stamped["modified"]
    elif INSTALLED:  # pip records the commit when it installs from a git URL
        origin = json.loads(
            metadata.distribution("halieutics").read_text("direct_url.json") or "{}"
        )
        commit = origin.get("vcs_info", {}).get("commit_id")
    elif (ROOT / ".git").exists():
        commit, modified = _git("rev-parse", "HEAD"), bool(_git("status", "--porcelain", "-uno"))
    ours = {"version": __version__, "commit": commit or "unknown", "modified": modified}
    return ours | {"packages": packages()}


def addresses() -> tuple[str, str]:
    """The public addresses of the repository and of the site, each empty if there is none.

    _config.yml has the first word, then the variables that the workflow sets, then the stamp.
    """
    config, stamped = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8")), _stamped()
    given = {"repository": config["repository"].get("url"), "site": config["html"].get("baseurl")}
    repository, site = (
        (url or os.environ.get(f"HALIEUTICS_{key.upper()}") or stamped.get(key, "")).rstrip("/")
        for key, url in given.items()
    )
    return repository, site and f"{site}/"


def stamp(press: Path) -> None:
    """Tell a copy of the press, on its way into a wheel, where it came from."""
    made, (repository, site) = provenance(), addresses()
    known = {key: made[key] for key in ("commit", "modified")}
    text = json.dumps(known | {"repository": repository, "site": site})
    (press / _STAMP).write_text(text + "\n", "utf-8")


def _stamped() -> dict[str, Any]:
    file = PRESS / _STAMP
    return dict(json.loads(file.read_text("utf-8"))) if file.exists() else {}


def _git(*arguments: str) -> str:
    try:
        command = ["git", "-C", str(ROOT), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
