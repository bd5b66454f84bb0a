"""A reader's settings and habits do not reach the book, nor ours theirs."""

import io
import os
import sys

import matplotlib as mpl
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from halieutics import display as draw
from halieutics.companion import scenarios
from halieutics.companion.chapter import Chapter
from halieutics.display.pictures import png
from halieutics.models import ParameterError
from halieutics_press import book, machine
from halieutics_press.commands import cli

SETTINGS = {
    "font.family": "cmr10",
    "text.usetex": True,
    "axes.facecolor": "black",
    "text.color": "white",
    "lines.linewidth": 9,
    "savefig.bbox": "tight",
    "svg.fonttype": "none",
}
FIGURE = """from halieutics import display as draw
figure, ax = draw.panels()
ax.plot([-1, 1], label="stock $n$")
ax.twinx().set(ylabel="effort")
ax.set(title="(a)")
draw.legend(figure)
"""
FOREIGN = """import warnings
exec("warn('old', DeprecationWarning, 2)", {"__name__": "other", "warn": warnings.warn})"""


def drawn():
    exec(FIGURE, names := {})
    return png(names["figure"], 60)


@pytest.mark.filterwarnings("ignore:cmr10")
def test_the_house_style_ignores_the_global_one_and_leaves_it_alone():
    with draw.house_style():
        usual = drawn()
    with mpl.rc_context(SETTINGS):
        before = mpl.rcParams.copy()
        draw.panels()
        with draw.house_style():
            assert drawn() == usual
        assert mpl.rcParams == before
        Chapter("x", "X")
        assert drawn() == usual


def test_a_readers_environment_leaves_a_run_as_it_is(checkout, tmp_path):
    checkout.shrink(f'{FIGURE}chapter.figure(figure, "line", caption="A line.", alt="It rises.")')
    assert checkout.run("run", "tiny", "--out", "usual")[0] == 0
    (tmp_path / "matplotlibrc").write_text("".join(f"{k}: {v}\n" for k, v in SETTINGS.items()))
    (tmp_path / "startup.py").write_text("import matplotlib.pyplot as plt; del plt.subplots")
    (long := tmp_path / ("é" * 60)).mkdir()
    checkout.options["env"] |= {
        "MATPLOTLIBRC": str(tmp_path),
        "PYTHONSTARTUP": str(tmp_path / "startup.py"),
        "TMPDIR": str(long),
    }
    checkout.edit("book/tiny.md", "'Tiny')", "'Tiny')  # run again")
    code, output = checkout.run("run", "tiny", "--out", "theirs")
    assert code == 0, output
    for kind in ("png", "svg", "pdf"):
        usual, theirs = (
            checkout.root / out / f"figures/line.{kind}" for out in ("usual", "theirs")
        )
        assert usual.read_bytes() == theirs.read_bytes()


def test_a_terminal_that_lacks_a_letter_still_gets_its_script(monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    assert cli.main(["export", "two-zones", "--to", "r"]) == 0
    assert b"Ra?ssi" in terminal.buffer.getvalue()


def test_another_packages_warning_stops_only_check(checkout):
    checkout.shrink(FOREIGN)
    assert checkout.run("run", "tiny")[0] == 0
    code, output = checkout.run("check", "--update")
    assert code == 1
    assert "tiny warned of DeprecationWarning: old" in output


def test_two_builds_at_once_both_finish(checkout):
    checkout.shrink("")
    builds = {out: checkout.start("build", "--out", out) for out in ("one", "two")}
    for out, process in builds.items():
        output, _ = process.communicate()
        assert process.returncode == 0, output
        assert (checkout.root / out / "book/tiny.html").exists()


@pytest.mark.parametrize(
    ("allowed", "files", "cores"),
    [
        (3, {}, 3),
        (8, {"cpu.max": "150000 100000"}, 2),
        (8, {"cpu.max": "max 100000"}, 8),
        (8, {"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        (8, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_a_limit_on_cores_is_kept(monkeypatch, tmp_path, allowed, files, cores):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(allowed)), raising=False)
    monkeypatch.setattr(machine, "CGROUP", tmp_path)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert machine.cores() == cores


@pytest.mark.parametrize("value", ["1/7", "np.float64(1) / 7", "2 * 0.5 / (r1 / r1 + 6)"])
@pytest.mark.parametrize(
    "tags",
    [":tags: [parameters]\n", "---\njupyter:\n  source_hidden: true\ntags:\n- parameters\n---"],
)
def test_an_edited_parameters_cell_is_still_read(monkeypatch, capsys, value, tags):
    source = book.source
    text = source("two-zones").replace("\nc1 = 0.2", f"\nc1 = {value}")
    edited = {"two-zones": text.replace(":tags: [parameters]\n", tags)}
    monkeypatch.setattr(book, "source", lambda name: edited.get(name) or source(name))
    assert cli.main(["list", "two-zones"]) == 0
    assert "c1         0.142857" in capsys.readouterr().out


@pytest.mark.parametrize("name", scenarios.RECIPES)
def test_a_live_scenario_takes_its_names_from_the_library(monkeypatch, name):
    values = book.defaults(name)
    monkeypatch.setattr(book, "source", lambda _: pytest.fail("the source was read"))
    assert list(scenarios.pick(name, values | {"other": 1}).items()) == list(values.items())
    with pytest.raises(ParameterError, match="horizon must be set"):
        scenarios.pick(name, {key: x for key, x in values.items() if key != "horizon"})
    with pytest.raises(ParameterError, match="horizon must be a single number"):
        Chapter(name, "").scenario(values | {"horizon": [1, 2]})


def test_a_live_solution_shows_only_a_fold(monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    InteractiveShell.instance()
    try:
        with capture_output() as shown, Chapter("x", "X").solution():
            draw.say("It is <n>.", n=42)
    finally:
        InteractiveShell.clear_instance()
    (output,) = shown.outputs
    assert output.data["text/markdown"].split("\n\n") == [
        "<details><summary>Show the solution</summary>",
        "It is 42.",
        "</details>",
    ]
