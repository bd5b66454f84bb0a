"""Build or test the book on any system, with nothing installed but Python: python tasks.py book

Each task first brings a virtual environment up to date with the locks that it needs.
"""

import argparse
import os
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
sys.path.insert(0, str(ROOT / "requirements"))

import install  # noqa: E402


class Tasks:
    def __init__(self, venv, tests):
        self._venv, self._tests = venv.resolve(), tests

    def _need(self, *locks):
        install.update(self._venv, locks)

    def _run(self, *command, **variables):
        """Run a program of the environment, and stop if it fails."""
        scripts = install.python(self._venv).parent
        env = os.environ | {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"} | variables
        with subprocess.Popen(command, cwd=ROOT, env=env) as process:
            while process.returncode is None:
                try:
                    process.wait()
                except KeyboardInterrupt:  # it has heard Ctrl-C too, and may ask or tidy up first
                    continue
        if process.returncode:
            sys.exit(process.returncode)

    def _python(self, line, *more, **variables):
        print("python", line, *more, flush=True)
        self._run(install.python(self._venv), *line.split(), *more, **variables)

    def book(self):
        """run the chapters, and render _build/html/index.html"""
        self.install()
        self._python("-m halieutics build")

    def pdf(self):
        """the same, with a PDF; needs TeX"""
        self.install()
        self._python("-m halieutics build --pdf")

    def install(self):
        """only set up what the book needs"""
        self._need("book")

    def lab(self):
        """open the chapters as notebooks in JupyterLab"""
        self._need("book", "lab")
        self._python("-m halieutics lab")

    def edit(self):
        """open the chapters' sources in JupyterLab, under Jupytext"""
        self._need("book", "lab")
        settings = {"JUPYTER_CONFIG_PATH": str(ROOT / ".jupyter")}
        self._python("-m jupyterlab --LabApp.default_url=/lab/tree/book", **settings)

    def test(self, chosen="not sweep and not released and not wheel"):
        """lint, types, every chapter against its baseline, and the tests"""
        self.lint()
        self._need("book", "test")
        self._python("-m halieutics check")
        self._pytest(chosen)

    def _pytest(self, chosen):
        side_by_side = "-m pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m"
        self._python(side_by_side, chosen, *self._tests, OPENBLAS_NUM_THREADS="1")

    def quick(self):
        """the same, without the tests that build the site or start another program"""
        self.test("not slow")

    def sweep(self):
        """repeat on every page and explorer the slow checks that `test` makes on a few"""
        self._need("book", "test")
        self._pytest("sweep")

    def released(self):
        """run the last release's notebooks and scripts on today's library; needs git's history"""
        self._need("book", "test")
        self._pytest("released")

    def lint(self):
        """ruff on all code, chapter cells included, and strict mypy on lib and press"""
        self._need("book", "lint")
        for line in ("-m ruff check .", "-m ruff format --check .", ".ci/cells.py", "-m mypy"):
            self._python(line)

    def format(self):
        """format the code, chapter cells included"""
        self._need("book", "lint")
        for line in ("-m ruff format .", "-m ruff check --fix .", ".ci/cells.py --fix"):
            self._python(line)

    def lowest(self):
        """check and build with each dependency at its lower bound; use Python 3.11"""
        apart = Tasks(self._venv.with_name(f"{self._venv.name}-lowest"), [])
        apart._need("lowest")
        apart._python("-m halieutics check")
        apart._python("-m halieutics build --out _build/lowest")
        apart._python("-m pytest -m", "not slow")

    def wheel(self):
        """follow “Run it yourself” in an empty environment, with the site's wheel; needs bash"""
        self._need("book", "test")
        self._pytest("wheel")

    def colab(self):
        """run each notebook and script in a light install, at Colab's versions; needs bash"""
        self.book()
        self._run("bash", ".ci/colab")

    def bench(self):
        """measure what docs/performance.md reports"""
        self._need("book", "test", "bench")
        self._python("benchmarks/speed.py")

    def lock(self):
        """rewrite the locks from pyproject.toml; needs uv"""
        self._run(sys.executable, "requirements/lock.py")


def main():
    tasks = {name: task for name, task in vars(Tasks).items() if not name.startswith("_")}
    listed = "\n".join(f"  {name:<8} {task.__doc__}" for name, task in tasks.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"tasks:\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="+", choices=tasks, metavar="TASK")
    parser.add_argument("--venv", type=Path, default=ROOT / ".venv", help="default: .venv")
    parser.add_argument("--tests", type=shlex.split, default=[], help="options for pytest")
    options = parser.parse_args()
    for name in options.names:
        tasks[name](Tasks(options.venv, options.tests))


if __name__ == "__main__":
    main()
