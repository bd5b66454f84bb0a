"""A figure's script: its values, its picture, and the look that the command gave it."""

import errno
import warnings
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from halieutics import display as draw
from halieutics.analysis import SolverWarning
from halieutics.companion.script import save
from halieutics.models import Logistic, ParameterError
from halieutics_press import excerpts, figure_scripts
from halieutics_press.commands import cli


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with draw.house_style({"savefig.dpi": 20}):
        yield


def line(r=1, k=2):
    figure, ax = draw.panels()
    ax.plot([0, Logistic(r=r, k=k).k])
    return figure


@pytest.mark.parametrize("name", ["a.png", "a.svg", "a.pdf"])
def test_it_replaces_its_own_picture_and_no_other(monkeypatch, name):
    save(line, name)
    first = Path(name).read_bytes()
    monkeypatch.setattr(line, "__defaults__", (1, 3))
    save(line, name)
    assert Path(name).read_bytes() != first and list(Path().iterdir()) == [Path(name)]
    for theirs in (b"", b"my notes", first + b"edited"):
        Path(name).write_bytes(theirs)
        with pytest.raises(FileExistsError, match=f"{name} was not saved by"):
            save(line, name)
        assert Path(name).read_bytes() == theirs


def test_a_full_disk_leaves_the_last_picture_whole(monkeypatch):
    def full(path, data):
        path.write_text("the start of a picture")
        raise OSError(errno.ENOSPC, "No space left on device")

    save(line, "a.png")
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(OSError, match=r"cannot write a\.png: No space"):
        save(line, "a.png")
    Image.open("a.png").verify()
    assert list(Path().iterdir()) == [Path("a.png")]


def test_a_doubt_is_written_on_the_picture():
    def doubtful():
        warnings.warn("a run is cut short", SolverWarning, stacklevel=1)
        return line()

    with pytest.warns(SolverWarning), draw.house_style({"svg.fonttype": "none"}):
        save(doubtful, "a.svg")
    assert ">A doubt remains: a run is cut short.<" in Path("a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("K=(1, 3, 2, 1, 2)", "K=(1, 3, -2, 1, 2)", r"K \(.*\) must be from"),
        ("K=(1, 3, 2, 1, 2)", "K=(3)", "5 numbers|five numbers"),
        ("horizon=80", "horizon=(1, 2)", r"horizon \(.*\) must be a single number"),
    ],
)
def test_it_checks_its_values_as_the_command_does(old, new, words):
    script = figure_scripts.script(excerpts.find("two-zones/five-zones"), {})
    with pytest.raises(ParameterError, match=words):
        exec(script.replace(old, new), {"__name__": "__main__"})


def test_it_carries_the_look_and_the_method_that_the_command_had(capsys):
    Path("mine.mplstyle").write_text(
        "savefig.dpi: 100\nfont.family: serif\nlines.solid_capstyle: butt"
    )
    look = ["--style", "print", "--style", "mine.mplstyle", "--width", "127"]
    words = ["--text", "stock", '-"""US$ 5 to US$ 9']
    assert cli.main(["figure", "two-zones/fig-4", *look, *words, "--out", "."]) == 0
    assert capsys.readouterr().err == ""
    Path("mine.mplstyle").unlink()
    script, key, svg = (Path(f"fig-4.{x}").read_text("utf-8") for x in ("py", "txt", "svg"))
    exec(script, {"__name__": "__main__"})
    ours, theirs = (np.asarray(Image.open(x)) for x in ("fig-4.png", "two-zones-fig-4.png"))
    assert ours.shape[1] == 500 and np.array_equal(ours, theirs)
    assert "<text" in svg and "DejaVu Serif" in svg
    for text in (script, key):
        assert "by LSODA with a relative tolerance of" in " ".join(text.split())


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--style", "prnt"], "did you mean print?"),
        (["--style", "bad.mplstyle"], "cannot use the style sheet bad.mplstyle"),
        (["--width", "3.3"], "--width (in millimetres) must be from 40 to 600"),
        (["--text", "Zon", "x"], "no words 'Zon'"),
        (["--text", "Zone", "a", "--text", "Zone", "b"], "two replacements"),
        (["--style", "huge.mplstyle"], "pixels, and the limit is"),
    ],
)
def test_a_bad_look_is_refused_by_name(capsys, flags, words):
    Path("bad.mplstyle").write_text("font.size: big")
    Path("huge.mplstyle").write_text("savefig.dpi: 50000")
    assert cli.main(["figure", "two-zones/fig-1", *flags, "--out", "out"]) == 2
    assert words in capsys.readouterr().err and not Path("out").exists()
