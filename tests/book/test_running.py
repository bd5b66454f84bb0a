"""“Run it yourself”, followed from top to bottom by someone who has only Python and the site."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from html import unescape
from pathlib import Path

import pytest

from halieutics_press.commands import cli

#: A block of code, or a command in the table of other programs.
STEP = re.compile(
    r'(?s)<div class="highlight-(bash|yaml|python)\b.*?<pre>(.*?)</pre>'
    r'|<code[^>]*>(<span class="pre">(?:Rscript|octave|xppaut)<.*?)</code>'
)
#: JupyterLab starts this once it is serving, and is stopped by it.
BROWSER = '#!/bin/sh\necho "$1" >> "$0.log"\nkill $PPID\n'


@pytest.fixture
def steps(site):
    """Each step of the page in its order, as its language and its text."""
    found = STEP.findall((site / "book/running.html").read_text("utf-8"))
    return [(kind or "other", unescape(re.sub("<[^>]*>", "", a + b))) for kind, a, b in found]


@pytest.fixture
def downloads(site):
    """The site's files, by the names under which a browser saves them."""
    text = "".join(page.read_text("utf-8") for page in site.glob("book/*.html"))
    links = re.findall(r'href="\.\./([^"]+)" download(?:="([^"]+)")?', text)
    return {saved or Path(path).name: site / path for path, saved in links}


def commands(steps):
    lines = [line for kind, text in steps if kind in ("bash", "other") for line in text.split("\n")]
    return [shlex.split(line, comments=True) for line in lines if line]


def test_the_install_comes_first_and_each_command_finds_the_file_that_it_names(steps, downloads):
    lines = commands(steps)
    assert [words[0] for words in lines[:3]] == ["python", "source", "pip"]
    assert {"jupyter", "halieutics", "Rscript", "octave", "xppaut"} < {x[0] for x in lines}
    for words in lines:
        if words[0] == "halieutics":
            cli.parser().parse_args(words[1:])
        else:
            files = [word for word in words if re.search(r"\.(whl|py|ipynb|R|m|ode)$", word)]
            assert set(files) <= downloads.keys()


@pytest.mark.wheel
@pytest.mark.skipif(os.name != "posix", reason="it needs bash")
def test_every_step_works_in_its_order_in_an_empty_environment(steps, downloads, tmp_path):
    folder, programs = tmp_path / "my folder", tmp_path / "bin"
    folder.mkdir()
    programs.mkdir()
    (programs / "python").symlink_to(Path(sys.executable).resolve())
    (programs / "browser").write_text(BROWSER)
    (programs / "browser").chmod(0o755)
    (tmp_path / "jupyter_server_config.py").write_text("c.ServerApp.allow_root = True")
    for name in downloads.keys() & {word for words in commands(steps) for word in words}:
        shutil.copy(downloads[name], folder / name)
    script = []
    for kind, text in steps:
        if kind == "yaml":
            script.append(f"echo {shlex.quote(text)} > mine.yaml")
        elif kind == "python":
            script.append(f"python -c {shlex.quote(text)}")
        elif kind == "bash" or shutil.which(text.split()[0], path=os.defpath):
            script.append(text)
    env = {name: x for name, x in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
    env |= {"PATH": f"{programs}:{os.defpath}", "BROWSER": str(programs / "browser")}
    env |= dict.fromkeys(
        ["XDG_CACHE_HOME", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"], str(tmp_path)
    )
    run = {"cwd": folder, "env": env, "stdin": subprocess.DEVNULL, "timeout": 3600}
    subprocess.run(["bash", "-exc", "\n".join(script)], check=True, **run)

    servers = [words for words in commands(steps) if words[1] == "lab"]
    assert len((programs / "browser.log").read_text().splitlines()) == len(servers) > 0
    for made in (
        *("allee-fishery-fig-4-4.png", "my-figure/fig-4-4.pdf", "my-run/figures/scenario.png"),
        *("notebooks/class/two-zones.ipynb", "my-site/book/two-zones.html", "my_thiof.R"),
    ):
        assert (folder / made).stat().st_size
    (record,) = folder.glob("env/lib/*/site-packages/halieutics-*/RECORD")
    ours = [file for file in record.parents[1].glob("halieutics*/**/*.*") if file.suffix != ".pyc"]
    installed = (folder / "env/bin/jupyter-lab").stat().st_mtime, record.stat().st_mtime
    assert [file for file in ours if file.stat().st_mtime > max(installed)] == []
