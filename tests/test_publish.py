import os
import re
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import Mock

import pytest

from halieutics.models import ParameterError
from halieutics_press.commands.publish import MANIFEST, check_folder, publish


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
