"""The work behind ``lab``: the notebooks that the site offers, in a folder of the reader's."""

import os
import signal
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from .. import book, origin
from ..execution import runner
from .publish import check_folder, publish


def notebooks(out: Path, for_class: bool = False) -> list[str]:
    """Write every chapter's notebook. Those that the reader has changed are left, and returned."""
    from ..rendering.classroom import has_exercises
    from ..rendering.pages import Generated
    from ..rendering.standalone import for_jupyter

    check_folder(out)
    names = [name for name in book.chapters() if has_exercises(name) or not for_class]
    generated = Generated(runner.executed(names), *origin.addresses())
    with tempfile.TemporaryDirectory() as scratch:
        for name in generated.folders:
            text = for_jupyter(name, generated, for_class)
            Path(scratch, f"{name}.ipynb").write_text(text, "utf-8")
        return publish(Path(scratch), out, keep=True)


def require_jupyterlab() -> None:
    if not find_spec("jupyterlab"):
        raise runner.RunError("JupyterLab is not installed: pip install jupyterlab")


def start(folder: Path, options: list[str]) -> None:
    """Run JupyterLab, with this Python's kernel before any that the reader has registered."""
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}", *options]
    with subprocess.Popen(command, env=environment) as lab:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches it too, and it asks first
        signal.signal(signal.SIGTERM, lambda *_: lab.terminate())
    if lab.returncode:
        raise runner.RunError(f"JupyterLab ended with the code {lab.returncode}")
