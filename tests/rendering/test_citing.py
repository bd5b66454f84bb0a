"""Citations, as the programs that read them see them."""

import json
import os
import re
import subprocess
import sys
import zipfile
from urllib.parse import parse_qs, urlsplit

import pybtex
import pytest
import yaml
from pybtex.database import parse_string

from halieutics import __version__
from halieutics.companion.studies import STUDIES, Study
from halieutics_press import book, origin, sources
from halieutics_press.rendering import citing, wheel

SITE = "https://example.org/book-site/"
REPOSITORY = "https://example.org/someone/fish"
COMMIT = "0123456789ab" + "c" * 28
CLAIM = {
    "id": "grouper-2006/x",
    "title": "Mérous & 50 % of n_2",
    "where": "eq. (3)",
    "verdict": "not-reproduced",
}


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
        assert re.fullmatch(rf"{address}(index\.html|book/[\w-]+\.html)?", entry.fields["url"])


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
    work = yaml.safe_load((book.ROOT / "CITATION.cff").read_text("utf-8"))
    assert {"cff-version", "message"} <= work.keys()
    assert (work["title"], work["authors"]) == (citing.NAME, [{"name": citing.AUTHOR}])
    assert (work["version"], work["date-released"]) == (__version__, str(citing.RELEASED))
    assert work.get("preferred-citation", work)["type"] == "software"  # GitHub gives it a version
    assert work["license"] == "CC-BY-4.0" and "MIT" in work["abstract"]  # Zenodo takes only one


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


@pytest.mark.parametrize("modified", [False, True])
def test_a_claims_bibtex_has_the_version_the_commit_and_the_link(modified):
    text = citing.entry(CLAIM, SITE, COMMIT, modified)
    ((key, entry),) = parse_string(text, "bibtex").entries.items()
    assert key == "halieutics-grouper-2006-x"
    assert entry.fields["title"] == r"{Mérous \& 50 \% of n\_2}"
    assert entry.fields["url"] == f"{SITE}book/grouper-2006.html#grouper-2006-x"
    note = f"Version {__version__}, commit 0123456789ab" + " with local changes" * modified
    assert entry.fields["note"] == rf"{note}. \url{{{entry.fields['url']}}}"
    assert note[1:] in citing.citation(CLAIM, SITE, COMMIT, modified)


def test_figures_of_one_letter_have_titles_of_their_own():
    figures = ({"id": f"{x}/y", "label": "Fig. A", "caption": ""} for x in book.chapters())
    entries = parse_string("\n".join(citing.entry(x, SITE) for x in figures), "bibtex").entries
    assert len({x.fields["title"] for x in entries.values()}) == len(book.chapters())


def test_every_source_has_what_a_style_needs_for_its_label():
    for entry in parse_string(sources.bibtex(), "bibtex").entries.values():
        assert entry.fields["year"] and (entry.persons or entry.fields["key"] == "Anonymous")


def test_a_dispute_names_the_claim_and_the_version():
    link = urlsplit(citing.dispute(CLAIM, f"{REPOSITORY}/", SITE, COMMIT))
    assert (link.netloc, link.path, link.fragment) == (
        "example.org",
        "/someone/fish/issues/new",
        "",
    )
    (title,), (body,) = (parse_qs(link.query)[field] for field in ("title", "body"))
    assert CLAIM["id"] in title and __version__ in title
    for words in (CLAIM["title"], "eq. (3)", "not reproduced", COMMIT[:12], "#grouper-2006-x"):
        assert words in body


def test_zotero_is_told_that_the_front_page_is_a_book_and_the_author_one_name():
    front, inner = (dict(citing.tags("book/x", heading, "")) for heading in ("", "A chapter"))
    assert front["dc.type"] == "book" and "citation_inbook_title" not in front
    assert inner["citation_inbook_title"] == citing.NAME and "dc.type" not in inner
    assert front["citation_author"].split(",") == [citing.AUTHOR, ""]


@pytest.mark.parametrize(
    ("configured", "variables", "expected"),
    [
        (("", ""), ("", ""), ("", "")),
        (("", ""), (REPOSITORY, SITE.rstrip("/")), (REPOSITORY, SITE)),
        (("", f"{SITE}mine"), (REPOSITORY, SITE), (REPOSITORY, f"{SITE}mine/")),
        ((f"{REPOSITORY}es/", ""), (REPOSITORY, ""), (f"{REPOSITORY}es", "")),
    ],
)
def test_the_addresses_are_the_configurations_or_else_the_workflows(
    monkeypatch, tmp_path, configured, variables, expected
):
    config = {"repository": {"url": configured[0]}, "html": {"baseurl": configured[1]}}
    (tmp_path / "_config.yml").write_text(yaml.dump(config))
    monkeypatch.setattr(origin, "ROOT", tmp_path)
    monkeypatch.setenv("HALIEUTICS_REPOSITORY", variables[0])
    monkeypatch.setenv("HALIEUTICS_SITE", variables[1])
    assert origin.addresses() == expected


def test_the_wheel_knows_its_commit_and_its_site_and_hands_them_on(monkeypatch, tmp_path):
    def installed(folder):
        """What the wheel in a folder says of itself, as it builds one more inside that folder."""
        with zipfile.ZipFile(folder / wheel.NAME) as archive:
            archive.extractall(folder / "installed")
        (folder / "next").mkdir()
        code = (
            "import json, pathlib; from halieutics_press import origin; "
            "from halieutics_press.rendering import wheel; wheel.write(pathlib.Path('next')); "
            "print(json.dumps([origin.INSTALLED, origin.provenance(), origin.addresses()]))"
        )
        env = os.environ | {"PYTHONPATH": str(folder / "installed")}
        return json.loads(
            subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=env)
        )

    made = origin.provenance() | {"commit": COMMIT, "modified": True}
    monkeypatch.setattr(origin, "provenance", lambda: made)
    monkeypatch.setattr(origin, "addresses", lambda: (REPOSITORY, SITE))
    wheel.write(tmp_path)
    for folder in (tmp_path, tmp_path / "next"):
        assert installed(folder) == [True, made, [REPOSITORY, SITE]]
