"""What produced a result: our version and commit, and the versions of the packages."""

import json
import platform
import subprocess
from functools import cache
from importlib import metadata
from typing import Any

from halieutics import __version__

from .book import INSTALLED, ROOT

PACKAGES = (
    "numpy scipy sympy matplotlib contourpy pillow ipywidgets papermill jupytext myst-nb "
    "jupyter-book"
)

_version = cache(metadata.version)  # a build asks hundreds of times


def packages() -> dict[str, str]:
    """The versions of Python and of the packages that a result may depend on."""
    versions = {name: _version(name) for name in PACKAGES.split()}
    return {"python": platform.python_version(), **versions}


def provenance() -> dict[str, Any]:
    """The version, the commit, whether files differ from that commit, and the packages."""
    commit, modified = None, False
    if INSTALLED:  # pip records the commit when it installs from a git URL
        origin = json.loads(
            metadata.distribution("halieutics").read_text("direct_url.json") or "{}"
        )
        commit = origin.get("vcs_info", {}).get("commit_id")
    elif (ROOT / ".git").exists():
        commit, modified = _git("rev-parse", "HEAD"), bool(_git("status", "--porcelain", "-uno"))
    stamp = {"version": __version__, "commit": commit or "unknown", "modified": modified}
    return stamp | {"packages": packages()}


def _git(*arguments: str) -> str:
    try:
        command = ["git", "-C", str(ROOT), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
