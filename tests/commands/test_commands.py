"""The commands, run for real on a copy of the project."""

import builtins
import json
import os
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import nbformat
import pytest
from pytest import approx
from sweeps import sweep

from halieutics import __main__
from halieutics.companion.scenarios import scenario
from halieutics_press import book, machine, sources
from halieutics_press.commands import cli

posix = pytest.mark.skipif(os.name != "posix", reason="it needs the signals or limits of POSIX")
CLAIM = """from halieutics.models import Logistic
chapter.claim("rate", where="here", says="It grows.", found="At <rate>.", holds=True,
    rate=Logistic(r=1, k=4).growth(1))"""


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_check_names_what_moved_and_fails(checkout):
    checkout.shrink(CLAIM)
    recorded = {"verdict": "reproduced", "evidence": None, "values": {"rate": 0.5}}
    (checkout.root / "tests/baseline/tiny.json").write_text(json.dumps({"tiny/rate": recorded}))
    code, output = checkout.run("check")
    assert code == 1 and "tiny/rate values rate was 0.5 and is 0.75" in output  # r (1 − n/k)


@pytest.mark.sweep
def test_a_whole_chapter_fails_on_a_broken_model_and_on_a_broken_equation(checkout):
    checkout.append(
        "lib/halieutics/models/zones.py",
        "ZONES_FIGURES[4] = ZONES_FIGURES[4].but(p=0.41)\n"
        "TwoZones.slow = lambda self, *y, slow=TwoZones.slow: slow(self.but(q2=1), *y)",
    )
    code, output = checkout.run("check", "two-zones")
    assert code == 1
    assert "two-zones/case-4 values at[0] was 0.5" in output
    assert "two-zones/fast-time verdict was reproduced and is contradicted" in output
    assert "two-zones/case-3" not in output


@pytest.mark.parametrize(
    ("cell", "error"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import numpy; numpy.log(0)", "RuntimeWarning"),
        ("import warnings; warnings.warn('ours')", "UserWarning"),
    ],
)
def test_a_failing_cell_is_named_and_the_last_output_kept(checkout, cell, error):
    checkout.shrink(cell)
    (checkout.root / "site").mkdir()
    (checkout.root / "site/index.html").write_text("the last good build")
    before = files(checkout.root / "site")
    code, output = checkout.run("build", "--out", "site")
    assert code == 1
    assert f"tiny: code cell 2 failed with {error}" in output
    assert "Traceback" not in output
    assert files(checkout.root / "site") == before


def test_plain_jupyter_book_runs_a_chapter_once_and_is_never_stale(checkout, tmp_path):
    log = tmp_path / "runs"
    checkout.shrink(f"{CLAIM}\nwith open({str(log)!r}, 'a') as log: log.write('x')")
    plain = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]

    def page():
        code, output = checkout.run("build", ".", "-W", command=plain)
        assert code == 0, output
        return (checkout.root / "_build/html/book/tiny.html").read_text("utf-8")

    assert "At 0.75." in page()
    checkout.edit("book/tiny.md", "# Tiny", "# Tiny\n\nNew prose.")
    assert checkout.run("build")[0] == 0
    assert "New prose." in page()
    assert log.read_text() == "x"
    checkout.append("lib/halieutics/models/growth.py", "Logistic.growth = lambda self, n: 0.5")
    assert "At 0.5." in page()
    checkout.append("press/halieutics_press/rendering/static/book.js", "// Edited.")
    page()
    assert "Edited." in (checkout.root / "_build/html/_static/book.js").read_text("utf-8")
    assert log.read_text() == "xx"


@posix
@sweep("kind", [signal.SIGINT, signal.SIGTERM], signal.SIGINT)
def test_an_interrupted_run_leaves_no_kernel_and_no_output(checkout, tmp_path, kind):
    mark = tmp_path / "pid"
    note = f"pathlib.Path({str(mark)!r}).write_text(str(os.getpid()))"
    checkout.shrink(f"import os, pathlib, time\n{note}\ntime.sleep(600)")
    # A script's background job ignores Ctrl-C, and would hand that down to the command.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = checkout.start("run", "tiny", "--out", "out")
    signal.signal(signal.SIGINT, inherited)
    while not (mark.exists() and mark.read_text()):
        assert process.poll() is None
        time.sleep(0.1)
    process.send_signal(kind)
    output, _ = process.communicate()
    assert process.returncode == 1
    assert "interrupted" in output
    assert "Traceback" not in output
    assert not (checkout.root / "out").exists()
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)


@posix
def test_a_kernel_does_not_outlive_a_command_that_is_killed(checkout, tmp_path):
    import fcntl

    held = tmp_path / "held"
    hold = f"file = open({str(held)!r}, 'w'); fcntl.flock(file, fcntl.LOCK_EX)"
    checkout.shrink(f"import fcntl, time\n{hold}\nprint(1, file=file, flush=True); time.sleep(600)")
    process = checkout.start("run", "tiny", "--out", "out")
    while not (held.exists() and held.read_text()):
        assert process.poll() is None
        time.sleep(0.1)
    process.kill()
    process.communicate(timeout=60)  # the kernel holds this pipe open for as long as it lives
    with held.open() as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_a_kernel_that_dies_is_reported(checkout):
    checkout.shrink("import os; os._exit(3)")
    code, output = checkout.run("run", "tiny", "--out", "out")
    assert code == 1
    assert output.splitlines()[1:] == ["halieutics: tiny: Kernel died"]


def test_run_uses_the_readers_values_for_the_scenario_alone(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.yaml").write_text("c1: 9\nc2: 2/5\n")
    assert cli.main(["run", "two-zones", "-f", "mine.yaml", "-p", "c1", "0.4"]) == 0
    out = Path("_build/runs/two-zones")
    mine = json.loads((out / "results.json").read_text("utf-8"))
    built = json.loads((site / "results/two-zones.json").read_text("utf-8"))
    # x = c/p, with p = (3/4)(1/3) + 1.5 (1/4)(2/3) = 1/2.
    assert mine["scenario"]["equilibria"][2]["state"]["x"] == approx(0.8)
    assert mine["claims"] == built["claims"]
    notebook = nbformat.read(out / "two-zones.ipynb", 4)
    nbformat.validate(notebook)
    assert any("c1 = 0.4" in cell.source for cell in notebook.cells)
    mine, books = files(out / "figures"), files(out / "figures-with-the-books-values")
    assert {name.stem for name in mine} == {"scenario"}
    assert books and books.items() <= files(site / "figures/two-zones").items()


def test_run_tells_a_large_stock_from_its_capacity(site, tmp_path, capsys):
    words = "run allee-fishery -p k 1e7 -p T 4e6 -p start_n 1e7 --out"
    assert cli.main([*words.split(), str(tmp_path)]) == 0
    # The catch is A = 1, and so is the growth 1.5 (k − n).
    assert "n = 9999999.33, E = 1e-07: stable node" in capsys.readouterr().out


LINE = """from halieutics.display import panels
figure, ax = panels()
ax.plot([1, 3, 2])
chapter.figure(figure, "line", caption="$n$", alt="Up.")"""
WHOLE = """from halieutics_press.commands import cli, rerun
rerun._separable = lambda *_: False
exit(cli.main())"""
PAIRS = {"two-zones": "c1 0.4", "grouper-2006": "start_n3 5000"}  # the second has no figure


@sweep("name", PAIRS, "two-zones")
def test_a_quick_run_writes_what_a_whole_one_does(checkout, name):
    checkout.shrink(LINE, name)
    words = "run", name, "-p", *PAIRS[name].split(), "--out"
    for out, command in {"quick": ["-m", "halieutics"], "whole": ["-c", WHOLE]}.items():
        code, output = checkout.run(*words, out, command=[sys.executable, *command])
        assert code == 0, output
    assert files(checkout.root / "quick") == files(checkout.root / "whole")
    assert b'"label": "Fig. B"' in (checkout.root / "quick/results.json").read_bytes()


def test_a_cell_that_reads_a_parameter_gets_the_readers_value(checkout):
    checkout.shrink("print('twice is', 2 * c1)", "two-zones")
    assert checkout.run("run", "two-zones", "-p", "c1", "0.4", "--out", "out")[0] == 0
    assert "twice is 0.8" in (checkout.root / "out/two-zones.ipynb").read_text("utf-8")


@pytest.mark.parametrize("model", [1, 2, 3])
def test_a_value_that_the_chosen_model_does_not_use_is_named(capsys, model):
    values = book.defaults("thiof-octopus") | {"model": model}
    chosen = scenario("thiof-octopus", values)
    for name in values.keys() - {"model"}:
        other = scenario("thiof-octopus", values | {name: 0.9 * values[name]})
        assert (replace(other, values=values) == chosen) == (name in chosen.unused), name
    assert cli.main(f"export thiof-octopus --to r -p model {model} -p d1 5".split()) == 0
    assert ("does not use d1" in capsys.readouterr().err) == (model == 1)


@pytest.mark.parametrize("kind", [KeyboardInterrupt, ModuleNotFoundError])
def test_a_start_that_is_cut_short_ends_in_one_line(monkeypatch, capsys, kind):
    def cut_short(name, *more, real=builtins.__import__, **named):
        if name.startswith("halieutics_press"):
            raise kind()
        return real(name, *more, **named)

    monkeypatch.setattr(builtins, "__import__", cut_short)
    assert __main__.main() == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert ("interrupted" if kind is KeyboardInterrupt else "without --no-deps") in line


def test_a_tilde_is_the_home_folder(monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.yaml").write_text("c1: 0.3")
    assert cli.main(["export", "two-zones", "--to", "r", "-f~/mine.yaml", "--out=~/a.R"]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.R", "mine.yaml"]


def test_export_prints_a_script_with_the_readers_values(capsys):
    assert cli.main(["export", "allee-fishery", "--to", "matlab", "-p", "c", "0.6125"]) == 0
    assert "c = 0.6125;" in capsys.readouterr().out


def test_export_writes_utf_8_and_replaces_only_what_it_wrote(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(machine, "work_directory", lambda: tmp_path / "cache")
    file = tmp_path / "a folder/zones.R"
    command = ["export", "two-zones", "--to", "r"]
    assert cli.main(command) == 0
    printed = capsys.readouterr().out
    assert cli.main([*command, "--out", str(file), "-p", "c1", "0.3"]) == 0
    assert cli.main([*command, "--out", str(file)]) == 0
    assert file.read_bytes() == printed.encode() and "Raïssi" in printed
    file.write_text("mine")
    assert cli.main([*command, "--out", str(file)]) == 2
    assert file.read_text() == "mine"


def test_lab_waits_for_jupyterlab_and_reports_its_failure(checkout):
    checkout.shrink("")
    (checkout.root / "lib/jupyterlab.py").write_text("import sys; print(sys.argv[1:]); exit(3)")
    module = [sys.executable, "-m", "halieutics"]
    code, output = checkout.run("lab", "--out", "my notes", "--", "--no-browser", command=module)
    assert code == 1
    assert "['--ServerApp.root_dir=my notes', '--no-browser']" in output
    assert "JupyterLab ended with the code 3" in output


@posix
def test_many_cores_and_chapters_keep_within_a_macs_open_files(checkout):
    head = book.source("two-zones").split("# A stock")[0]
    cell = "import types; chapter = types.SimpleNamespace(finish=print)"
    names = [f"page{i}" for i in range(14)]
    for name in names:
        page = f"{head}# Page\n\n```{{code-cell}} ipython3\n{cell}\n```\n"
        (checkout.root / f"book/{name}.md").write_text(page)
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))\n"
        "from halieutics_press import machine\nfrom halieutics_press.execution import runner\n"
        "machine.cores = lambda: 16; runner.executed(sys.argv[1:])"
    )
    code, output = checkout.run(*names, command=[sys.executable, "-c", script])
    assert code == 0, output


def test_lab_writes_the_sites_notebooks_and_keeps_an_edited_one(site, tmp_path, capsys):
    command = ["lab", "--write-only", "--out", str(tmp_path)]
    assert cli.main(command) == 0
    ours = {name: x for name, x in files(site / "notebooks").items() if len(name.parts) == 1}
    assert ours.items() <= files(tmp_path).items()
    (tmp_path / "two-zones.ipynb").write_text("mine")
    (tmp_path / "grouper-2006.ipynb").unlink()
    for _ in range(2):
        assert cli.main(command) == 0
        assert "Kept your two-zones.ipynb" in capsys.readouterr().out
        assert (ours | {Path("two-zones.ipynb"): b"mine"}).items() <= files(tmp_path).items()


def test_lab_writes_the_notebooks_for_a_class_apart_from_the_others(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["lab", "--class", "--write-only"]) == 0
    ours = files(site / "notebooks" / "class")
    assert len(ours) == len(sources.SOURCES) == len(list(tmp_path.rglob("*.ipynb")))
    assert ours.items() <= files(tmp_path / "notebooks" / "class").items()
