"""The declared dependencies, the locks, and the scripts that set a machine up."""

import ast
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from halieutics_press import book
from halieutics_press.execution import runner
from halieutics_press.rendering import wheel
from halieutics_press.rendering.pages import Generated
from halieutics_press.rendering.standalone import for_jupyter

PROJECT = tomllib.loads((book.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
GROUPS = {"book": PROJECT["dependencies"], **PROJECT["optional-dependencies"]}
del GROUPS["dev"]
PYTHON = "Scripts/python.exe" if os.name == "nt" else "bin/python"
posix = pytest.mark.skipif(os.name != "posix", reason="it needs make or a shell")


def pins(name):
    """The versions of each package in a lock, which has a hash for each and no address."""
    text, found = (book.ROOT / "requirements" / f"{name}.txt").read_text("utf-8"), {}
    for entry in text.replace("\\\n", "").splitlines():
        pin = re.fullmatch(r"([\w-]+)==([\w.]+)( ; [^:/]*?)?( +--hash=sha256:\w{64})+", entry)
        assert pin, entry
        found.setdefault(pin[1], set()).add(Version(pin[2]))
    return found


def imports(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]


@pytest.mark.parametrize(
    ("folder", "groups"),
    [("lib", ["book"]), ("press", ["book"]), ("tests", ["book", "test"]), ("benchmarks", GROUPS)],
)
def test_all_that_we_import_is_declared(folder, groups):
    files = list((book.ROOT / folder).rglob("*.py"))
    code = [file.read_text("utf-8") for file in files]
    for name in book.chapters() if folder == "lib" else ():
        code += [cell.source for cell in book.notebook(name).cells if cell.cell_type == "code"]
    ours = {"halieutics", book.PRESS.name}
    ours |= {file.stem for file in files if file.parent.name in (folder, "support")}
    modules = {name for text in code for name in imports(text)} - sys.stdlib_module_names - ours
    declared = {Requirement(line).name for group in groups for line in GROUPS[group]}
    owners = packages_distributions()
    assert "numpy" in modules
    assert not [m for m in modules if not declared & {*map(canonicalize_name, owners.get(m, [m]))}]


@pytest.mark.parametrize("group", GROUPS)
def test_a_lock_holds_what_is_declared_and_agrees_with_the_books(group):
    locked, base = pins(group), pins("book")
    for wanted in map(Requirement, GROUPS[group]):
        assert all(version in wanted.specifier for version in locked[wanted.name]), "make lock"
    assert all(locked[name] == base[name] for name in locked.keys() & base.keys())


def test_the_lowest_lock_holds_each_lower_bound():
    locked = pins("lowest")
    for wanted in map(Requirement, GROUPS["book"]):
        floors = {Version(bound.version) for bound in wanted.specifier if bound.operator == ">="}
        assert locked[wanted.name] == floors, "make lock"


def test_no_bound_of_ours_would_replace_what_colab_has_loaded():
    lines = (book.ROOT / "requirements/colab.in").read_text("utf-8").splitlines()
    colab = dict(line.split("==") for line in lines if not line.startswith("#"))
    shared = [wanted for wanted in map(Requirement, GROUPS["book"]) if wanted.name in colab]
    assert len(shared) >= 8
    assert [wanted for wanted in shared if colab[wanted.name] not in wanted.specifier] == []


def test_the_sites_wheel_holds_the_package_and_all_that_builds_the_book(site):
    with zipfile.ZipFile(site / wheel.NAME) as archive:
        inside = set(archive.namelist())
    for package in (book.PACKAGE, book.PRESS):
        code = [p for p in package.rglob("*.*") if p.is_file() and p.suffix != ".pyc"]
        assert {path.relative_to(package.parent).as_posix() for path in code} <= inside
    pages = [f"book/{name}.md" for name in book.pages()] + ["book/concordance/two-zones.yml"]
    pages += [file.relative_to(book.ROOT).as_posix() for file in book.check_files("grouper-2006")]
    assert {f"{book.PRESS.name}/source/{name}" for name in (*pages, *wheel.FILES)} <= inside


@pytest.mark.parametrize("address", ["", "https://example.org/book-site/"])
def test_a_notebook_says_in_one_line_how_to_install_that_wheel(site, address):
    generated = Generated(runner.executed(["two-zones"]), site=address)
    text = for_jupyter("two-zones", generated)
    assert f'"%pip install --no-deps {address}{wheel.NAME}\\n"' in text
    assert f"%pip install {wheel.NEEDS}" in text and "reload" in text


def test_the_book_installs_no_tools():
    assert not pins("book").keys() & {"jupyterlab", "mypy", "playwright", "pytest", "ruff", "jax"}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def program(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{lines}\n")
    path.chmod(0o755)


@posix
def test_a_clone_works_with_autocrlf(tmp_path):
    origin, clone = tmp_path / "origin", tmp_path / "clone"
    for name in (".ci", "requirements", "docs"):
        shutil.copytree(book.ROOT / name, origin / name, ignore=shutil.ignore_patterns("__*"))
    for name in (".gitattributes", "Makefile", "postBuild"):
        shutil.copy(book.ROOT / name, origin)
    env = {"PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}", "HOME": str(tmp_path)}
    git = "git", "-c", "core.autocrlf=true", "-c", "user.name=A", "-c", "user.email=a@example.org"
    for step in (["init"], ["add", "."], ["commit", "-m", "All"], ["clone", ".", clone]):
        run(*git, *step, cwd=origin, env=env)
    for file in filter(lambda f: f.is_file() and ".git" not in f.parts, origin.rglob("*")):
        assert (clone / file.relative_to(origin)).read_bytes() == file.read_bytes(), file.name
    program(tmp_path / "bin/python", 'echo "$@" | tr "\\r" "?"')
    assert "--editable .\n" in run("./postBuild", cwd=clone, env=env)
    assert run("make", "--dry-run", "book", cwd=clone, env=env).endswith(" book\n")
    assert run(".ci/pythons", cwd=clone, env=env).startswith("3.")


@posix
def test_ci_finds_one_python_of_each_version_and_passes_over_dead_shims(tmp_path):
    program(tmp_path / "shims/python3.14", "echo 'not installed' >&2; exit 127")
    program(tmp_path / "shims/python3", "echo 3.12.7 on the path")
    for version in ("3.11.2", "3.12.1", "3.13.0"):
        program(tmp_path / f"versions/{version}/bin/python3", f"echo {version} in pyenv")
    (tmp_path / "shims/sort").symlink_to(shutil.which("sort"))
    env = {"PATH": str(tmp_path / "shims"), "PYENV_ROOT": str(tmp_path)}
    found = run(shutil.which("bash"), book.ROOT / ".ci/pythons", env=env)
    assert found.splitlines() == ["3.11.2 in pyenv", "3.12.7 on the path", "3.13.0 in pyenv"]


BACKEND = """
import shutil
def build_editable(folder, config_settings=None, metadata_directory=None):
    return shutil.copy("project-1-py3-none-any.whl", folder)[len(folder) + 1 :]
"""


class Tiny:
    """A project with our Makefile and installer, and one small package that needs no network."""

    def __init__(self, root):
        self.root = root
        (root / "lib/halieutics").mkdir(parents=True)
        (root / "lib/halieutics/__init__.py").touch()
        (root / "requirements").mkdir()
        for name in ("Makefile", "tasks.py", "requirements/install.py"):
            shutil.copy(book.ROOT / name, root / name)
        (root / "backend.py").write_text(BACKEND)
        system = 'requires = []\nbuild-backend = "backend"\nbackend-path = ["."]'
        (root / "pyproject.toml").write_text(f"[build-system]\n{system}\n")
        self.wheel("project", 1)
        self.lock(1)

    def wheel(self, name, version):
        path, info = self.root / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
        with zipfile.ZipFile(path, "w") as wheel:
            wheel.writestr(f"{name}.py", f"print({version})")
            metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
            wheel.writestr(f"{info}/METADATA", metadata)
            wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            wheel.writestr(f"{info}/RECORD", f"{name}.py,,\n")
        return hashlib.sha256(path.read_bytes()).hexdigest()

    def lock(self, version, digest=None):
        right = self.wheel("fish", version)
        pin = f"--no-index\n--find-links ..\nfish=={version} --hash=sha256:{digest or right}\n"
        (self.root / "requirements/book.txt").write_text(pin)

    def make(self, *settings):
        env = os.environ | {"MAKEFLAGS": "", "PYTHON": sys.executable}
        return run("make", "--silent", "install", *settings, cwd=self.root, env=env)

    def task(self, *options):
        return run(sys.executable, self.root / "tasks.py", "install", *options)

    def fish(self):
        return int(run(self.root / ".venv" / PYTHON, "-B", "-c", "import fish"))


@posix
@pytest.mark.slow
def test_the_environment_survives_what_happens_to_it(tmp_path):
    tiny = Tiny(tmp_path / "a copy")
    assert "afresh" in tiny.make() and tiny.fish() == 1
    assert tiny.make() == ""
    (packages,) = tiny.root.glob(".venv/lib/*/site-packages")
    (packages / "mine.py").touch()

    tiny.lock(2, digest=64 * "0")  # a download fails, and what was there still works
    with pytest.raises(AssertionError, match="The installation did not finish"):
        tiny.make()
    assert tiny.fish() == 1
    tiny.lock(2)
    assert "afresh" not in tiny.make() and tiny.fish() == 2

    # pip was stopped half way through a package. Like 0.1.0's, this environment has no stamp.
    for path in ("fish.py", "fish-2.dist-info/INSTALLER", "../../../book.installed"):
        (packages / path).unlink()
    assert "afresh" not in tiny.make() and tiny.fish() == 2
    assert (packages / "mine.py").exists()

    python = tiny.root / ".venv/bin/python"
    python.unlink()
    program(python, "echo /another 3.99.0")
    assert "afresh" in tiny.make() and tiny.fish() == 2

    tiny.root = tiny.root.rename(tmp_path / "moved")
    assert "afresh" in tiny.make("PYTHON=.venv/bin/python") and tiny.fish() == 2
    assert "moved" in run(tiny.root / ".venv/bin/pip", "--version")


@pytest.mark.slow
def test_two_tasks_at_once_take_turns_without_make(tmp_path):
    tiny = Tiny(tmp_path / "a cöpy")
    with ThreadPoolExecutor() as pool:
        printed = sorted(pool.map(lambda _: tiny.task(), range(2)))
    assert printed[0] == "" and "afresh" in printed[1] and tiny.fish() == 1


def test_a_folder_that_is_no_environment_is_never_cleared(tmp_path):
    tiny = Tiny(tmp_path)
    with pytest.raises(AssertionError, match="lib is not a virtual environment"):
        tiny.task("--venv", tmp_path / "lib")
    assert (tmp_path / "lib/halieutics/__init__.py").exists()
