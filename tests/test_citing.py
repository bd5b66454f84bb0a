"""Citations, as the programs that read them see them."""

import pybtex
import pytest
import yaml
from pybtex.database import parse_string

from halieutics import __version__
from halieutics.companion.studies import STUDIES, Study
from halieutics_press import book, sources
from halieutics_press.rendering import citing

SITE = "https://example.org/book-site/"


@pytest.mark.parametrize("style", ["plain", "unsrt", "alpha"])
@pytest.mark.parametrize("address", ["", SITE])
def test_pybtex_formats_every_entry(style, address):
    ours = citing.bibtex(book.chapters(), "unknown", address)
    theirs = sources.bibtex()
    text = pybtex.format_from_string(f"{ours}\n{theirs}", style=style, output_backend="plaintext")
    assert len(text.splitlines()) == 1 + len(book.chapters()) + len(set(sources.SOURCES.values()))
    assert book.title("allee-fishery") in text  # with its capitals
    assert "commit unknown" not in text
    for entry in parse_string(ours, "bibtex").entries.values():
        assert entry.fields["year"] == str(citing.RELEASED.year)
        assert ("url" in entry.fields) == bool(address)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("journal={J}, volume={3}, year={2001}", "Fish, A. (2001). Nets. J 3."),
        ("journal={J}, pages={4--5}, year={2001}", "Fish, A. (2001). Nets. J, 4–5."),
        ("Publisher={P}", "Fish, A. (no date). Nets. P."),
    ],
)
def test_a_citation_gives_whatever_its_entry_has(monkeypatch, fields, expected):
    entry = f"@article{{fish, author={{Fish, A.}}, title={{Nets}}, {fields}}}"
    monkeypatch.setitem(STUDIES, fields, Study("Nets", entry))
    assert sources.citation(fields) == expected


def test_the_citation_file_agrees_with_the_package():
    software = yaml.safe_load((book.ROOT / "CITATION.cff").read_text("utf-8"))
    text = software["preferred-citation"]
    assert {"cff-version", "message"} <= software.keys()
    assert (software["license"], text["license"]) == ("MIT", "CC-BY-4.0")  # a list would mean "or"
    assert text["year"] == citing.RELEASED.year
    for work in (software, text):
        assert (work["title"], work["authors"]) == (citing.NAME, [{"name": citing.AUTHOR}])
        assert (work["version"], work["date-released"]) == (__version__, str(citing.RELEASED))


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ({"id": "grouper-2006/x", "title": "The threshold"}, "“The threshold”"),
        ({"id": "grouper-2006/x", "label": "Fig. 2", "caption": "Fish."}, "Fig. 2"),
    ],
)
def test_a_ready_citation_has_the_source_our_version_and_the_link(record, words):
    text = citing.citation(record, SITE)
    link, doi = f" {SITE}book/grouper-2006.html#grouper-2006-x ", "doi.org/10.46298/arima.1863"
    for part in (words, link, doi, "Ben Miled", "mérous", f"version {__version__}"):
        assert part in text
