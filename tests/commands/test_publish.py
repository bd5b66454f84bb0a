import json
import multiprocessing
import os
import re
import time
from contextlib import contextmanager
from hashlib import sha256
from itertools import count
from pathlib import Path
from unittest.mock import Mock

import pytest

from halieutics.models import ParameterError
from halieutics_press import machine
from halieutics_press.commands.publish import MANIFEST, check_folder, publish, publish_text


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def write(tmp_path_factory, out):
    def write(**files):
        finished = tmp_path_factory.mktemp("finished")
        for name, text in files.items():
            (finished / name).write_text(text)
        publish(finished, out)

    return write


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != MANIFEST}


def test_only_our_own_files_are_replaced_or_removed(write, out):
    write(page="1", old="1", edited="1")
    (out / "notes").write_text("mine")
    (out / "edited").write_text("mine")
    write(page="2")
    assert contents(out) == {"page": "2", "notes": "mine", "edited": "mine"}


@pytest.mark.parametrize("name", ["page", "new"])
def test_a_readers_file_in_the_way_stops_everything(write, out, name):
    write(another="1", page="1")
    (out / name).write_text("mine")
    before = contents(out)
    with pytest.raises(ParameterError, match=f"{name} would replace"):
        write(another="2", new="2", page="2")
    assert contents(out) == before


def test_a_damaged_manifest_claims_nothing(write, out):
    write(old="1")
    (out / MANIFEST).write_text("[")
    write(page="2")
    assert contents(out) == {"old": "1", "page": "2"}


@pytest.fixture
def viewer(monkeypatch):
    """Hold a file open. Where that stops nothing, refuse to move it, as Windows would."""

    @contextmanager
    def viewer(held):
        def replace(source, target, replace=Path.replace):
            if held in (source, target):
                raise PermissionError(13, "Access is denied")
            return replace(source, target)

        with held.open(), monkeypatch.context() as patch:
            if os.name != "nt":
                patch.setattr(Path, "replace", replace)
            yield

    return viewer


@pytest.mark.parametrize("name", ["first", "last", "old", MANIFEST])
def test_a_file_that_is_open_elsewhere_is_named_and_nothing_changes(write, out, viewer, name):
    write(first="1", last="1", old="1")
    with viewer(out / name), pytest.raises(OSError, match=re.escape(f"{out / name}: ")):
        write(first="2", last="2", new="2")
    assert contents(out) == {"first": "1", "last": "1", "old": "1"}
    write(first="3", last="3")
    assert contents(out) == {"first": "3", "last": "3"}


def test_an_open_file_that_need_not_change_stops_nothing(write, out, viewer):
    write(page="1", same="1")
    with viewer(out / "same"):
        write(page="2", same="1")
    assert contents(out) == {"page": "2", "same": "1"}


def test_a_folder_that_cannot_be_written_to_is_tried_once(out, monkeypatch):
    refuse = Mock(side_effect=PermissionError(13, "Access is denied"))
    with monkeypatch.context() as patch, pytest.raises(ParameterError, match="Access is denied"):
        patch.setattr(os, "open", refuse)
        check_folder(out)
    assert refuse.call_count == 1


RUNS = {"results.json": "1", "two-zones.ipynb": "1"}, {"results.json": "2", "other.ipynb": "2"}


@pytest.mark.parametrize("other", [RUNS[1], {"index.html": "2"}, {"fig-4.png": "2"}])
def test_other_work_of_ours_is_not_displaced(write, out, other):
    write(**RUNS[0])
    with pytest.raises(ParameterError, match="holds a run of two-zones"):
        write(**other)
    assert contents(out) == RUNS[0]
    for name in RUNS[0]:
        (out / name).unlink()
    write(**other)
    assert contents(out) == other


def test_a_folder_that_an_earlier_release_wrote_is_ours(write, out):
    (out / ".incoming-0123abcd/new").mkdir(parents=True)
    (out / ".incoming-mail").write_text("mine")
    for name in ("page", "old"):
        (out / name).write_text("1")
    listed = dict.fromkeys(["page", "old"], sha256(b"1").hexdigest())
    (out / MANIFEST).write_text(json.dumps(listed, indent=0))
    write(page="2")
    assert contents(out) == {"page": "2", ".incoming-mail": "mine"}


@pytest.fixture
def command(tmp_path_factory, out):
    """Start a process that publishes some files, and calls a function before each rename."""
    if "fork" not in multiprocessing.get_all_start_methods():
        pytest.skip("it needs to fork")

    def command(files, before, **options):
        finished = tmp_path_factory.mktemp("finished")
        for name, text in files.items():
            (finished / name).write_text(text)

        def work(replace=Path.replace):
            Path.replace = lambda *paths: before() or replace(*paths)
            publish(finished, out, **options)

        (process := multiprocessing.get_context("fork").Process(target=work)).start()
        return process

    return command


def finished(processes):
    return sorted(process.join() or process.exitcode for process in processes)


@pytest.mark.parametrize("renames", range(5))
def test_a_kill_between_two_renames_loses_nothing(write, command, out, renames):
    write(data="1", key="1", old="1")
    done = count()
    files = {"data": "2", "key": "2", "new": "2"}
    assert finished([command(files, lambda: next(done) == renames and os._exit(9))]) == [9]
    assert all((out / name).read_text() for name in ("data", "key", MANIFEST))
    assert finished([command({"other": "3"}, bool, adding=True)]) == [0]
    assert contents(out) == {"data": "1", "key": "1", "old": "1", "other": "3"}
    write(data="4")
    assert contents(out) == {"data": "4"}


def test_what_was_edited_after_a_kill_is_not_undone(write, command, out):
    write(data="1", key="1")
    done = count()
    finished([command({"data": "2", "key": "2"}, lambda: next(done) and os._exit(9))])
    (out / "data").write_text("mine")
    write(key="3")
    assert contents(out) == {"data": "mine", "key": "3"}


def test_commands_that_finish_together_take_turns(write, command, out):
    sets = [{"data": x, "key": x, x: x} for x in "abcd"]
    running = [command(files, lambda: time.sleep(0.02), adding=True) for files in sets]
    assert finished(running) == [0, 0, 0, 0]
    assert contents(out)["data"] == contents(out)["key"]
    write(page="1")  # which removes all that the manifest lists
    assert contents(out) == {"page": "1"}


def test_of_two_figures_with_one_name_the_second_is_refused(command):
    keys = [{"fig-5.txt": f"{chapter}/fig-5"} for chapter in ("one", "two")]
    assert finished([command(key, lambda: time.sleep(0.02), adding=True) for key in keys]) == [0, 1]


@pytest.mark.skipif(os.name != "posix", reason="it needs the limits of POSIX")
def test_a_full_disk_is_named_in_a_line_and_spoils_nothing(out, tmp_path, monkeypatch):
    import resource

    monkeypatch.setattr(machine, "work_directory", lambda: tmp_path / "cache")
    (finished := tmp_path / "finished").mkdir()
    (finished / "page").write_text(2000 * "2")
    publish_text("1", out / "a.R")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for attempt in (lambda: publish_text(2000 * "2", out / "a.R"), lambda: publish(finished, out)):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            with pytest.raises(
                OSError, match=r"^cannot write into .*too large. Nothing was changed$"
            ):
                attempt()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert contents(out) == {"a.R": "1"}
    publish_text("3", out / "a.R")
    assert contents(out) == {"a.R": "3"}
