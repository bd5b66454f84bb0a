import pytest

from halieutics.companion.commands.publish import MANIFEST, publish
from halieutics.models import ParameterError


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
