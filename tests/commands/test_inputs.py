"""Bad input is refused in one line before a kernel starts, and saved files are read as meant."""

from pathlib import Path

import pytest

from halieutics.companion import scenarios
from halieutics.models import AlleeFishery, ParameterError
from halieutics_press import book
from halieutics_press.commands import build, cli, inputs
from halieutics_press.execution import runner


@pytest.fixture
def refusal(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "_execute_all", lambda *_: pytest.fail("a kernel was started"))

    def refusal(*arguments):
        assert cli.main(list(arguments)) == 2
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return refusal


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run two-zone", "did you mean two-zones?"),
        ("check grouper", "did you mean grouper-20"),
        ("list ../README", "unknown chapter"),
        ("run two-zones -p epsilom 1", "did you mean epsilon?"),
        ("run grouper-2006 -p t32 0.1", "unknown parameter 't32'"),
        ("run reviewed-models -p r 1", "unknown parameter"),
        ("run two-zones -p r1 -1e-3", "r1 (growth rate in zone 1) must be from"),
        ("run two-zones -p r1 nan", "not nan"),
        ("run two-zones -p r1 1e999", "not inf"),
        ("run two-zones -p r1 1/0", "divides by zero"),
        ("run two-zones -p r1 0,5", "decimal comma"),
        ("run two-zones -p r1 print(1)", "not a number"),
        ("run two-zones -p r1 <b>1</b>", "not a number"),
        ("run two-zones -p m 0 -p m_prime 0", "cannot both be 0"),
        ("run two-zones -p horizon 1e13", "horizon"),
        ("run grouper-2010 -p horizon 1e6", "horizon"),
        ("run grouper-2006 -p t23 0.95", "mortality + t23 must be at most 1"),
        ("run allee-fishery -p T 1", "must be below k"),
        ("run thiof-octopus -p model 2.5", "model must be 1, 2 or 3"),
        ("run two-zones -f nowhere.yaml", "cannot read nowhere.yaml"),
        ("run two-zones -p r1", "expected 2 arguments"),
        ("export reviewed-models --to r", "reviewed-models has no scenario"),
        ("export two-zones --to julia", "invalid choice"),
        ("export two-zones", "--to"),
        ("frobnicate", "invalid choice"),
        ("figure two-zones", "choose from fig-1, fig-2"),
        ("figure two-zones/fig4", "did you mean fig-4?"),
        ("figure two-zone/fig-4", "did you mean two-zones?"),
        ("list two-zones/scenario", "halieutics run two-zones"),
        ("figure two-zones/fig-4 -p k 2", "did you mean K?"),
        ("figure two-zones/fig-4 -p c -1", "c (cost per unit of effort) must be from"),
        ("figure two-zones/fig-4 -p c 0,3", "decimal comma"),
        ("figure two-zones/fig-1 -p c 1", "unknown parameter 'c'"),
        ("figure two-zones/fleet-map -p m 1", "varies m itself"),
        ("figure two-zones/fleet-map -p c2 9", "pays in neither zone"),
        ("figure two-zones/five-zones -p K 1,2", "write a list as"),
        ("figure two-zones/five-zones -p k 1,2", "did you mean K?"),
        ("figure two-zones/five-zones -p K 2", "must be 5 numbers"),
        ("figure change-the-model/schedule -p length 2.5", "must be a whole number"),
    ],
)
def test_bad_arguments(refusal, command, words):
    line = refusal(*command.split())
    assert words in line
    assert not any(Path().iterdir())
    if command.startswith(("run two-zones", "run grouper", "run allee", "run thiof")):
        exported = refusal("export", "--to", "r", *command.split()[1:])
        assert exported.replace("halieutics export", "halieutics run") == line


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "name: value"),
        (b"r1 = 1", "name: value"),
        (b"r1: [1", "not valid YAML"),
        (b"r1: [1, 2]", "line 1: expected one name and one number"),
        (b"r1: 1\nr1: 2", "line 2: 'r1' is given twice"),
        (b"r1: 1,5", "decimal comma"),
        (b"r1: 1:30", "not a number"),
        (b"r1: yes", "not a number"),
        (b"r1: !!python/name:os.getcwd", "not a number"),
        (b"\x89PNG\r\n\x1a\n\x00", "not valid YAML"),
        (b"#" * 70_000, "larger than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files(refusal, tmp_path, content, words):
    (tmp_path / "mine.yaml").write_bytes(content)
    assert words in refusal("run", "two-zones", "-f", "mine.yaml")


def test_the_library_refuses_in_the_same_words(refusal):
    with pytest.raises(ParameterError) as error:
        AlleeFishery(r=1, k=1, T=0.4, c=-2)
    assert refusal("run", "allee-fishery", "-p", "c", "-2") == f"halieutics: {error.value}"


def test_an_output_folder_that_is_a_file(refusal, tmp_path):
    (tmp_path / "taken").write_text("mine")
    assert "not a folder" in refusal("build", "--out", "taken/site")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, newline):
    lines = ["# mérous", "C: 1e-3", "t43:\t1/7  # at most", "T: '010'", ""]
    (tmp_path / "mine.yaml").write_bytes(newline.join(lines).encode(encoding))
    found = {n: inputs.number(n, text) for n, text in inputs.read(tmp_path / "mine.yaml").items()}
    assert found == {"C": 0.001, "t43": 1 / 7, "T": 10}


@pytest.mark.parametrize("chapter", scenarios.RECIPES)
def test_list_explains_every_parameter(chapter, capsys):
    assert cli.main(["list", chapter]) == 0
    rows = capsys.readouterr().out.splitlines()[1:-1]
    assert [row.split()[0] for row in rows] == list(book.defaults(chapter))


def test_a_pdf_without_tex_names_the_packages(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(runner.RunError, match="install latexmk texlive-xetex"):
        build.site(tmp_path, pdf=True)
