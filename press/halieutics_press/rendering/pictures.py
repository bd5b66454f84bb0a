"""A figure on a page, with its caption and downloads, and the gallery of the sources' figures."""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from halieutics.companion.wording import Record, anchor, caption_text

from .. import book, excerpts, figure_scripts
from ..execution import runner
from .cards import link
from .concordance import Concordance

#: The words of the link to each of a figure's files.
DOWNLOADS = {
    "svg": "SVG",
    "pdf": "PDF",
    "png": "PNG",
    "csv": "CSV",
    "txt": "its key",
    "py": "Python script",
}


def image(figure: Record, folders: Mapping[str, Path]) -> str:
    """The path of a figure's PNG from the book's pages, as a directive takes it."""
    chapter, name = figure["id"].split("/")
    file = folders[chapter] / "figures" / f"{name}.png"
    with suppress(ValueError):  # Windows has no path between drives, and takes a whole one
        file = Path(os.path.relpath(file, book.ROOT / "book"))
    return file.as_posix().replace(" ", r"\ ")


def _directive(figure: Record, folders: Mapping[str, Path]) -> str:
    return f":::{{figure}} {image(figure, folders)}\n:alt: {figure['alt']}\n:width: 100%"


def block(figure: Record, folders: Mapping[str, Path]) -> str:
    """A figure with its anchor, caption and downloads."""
    chapter, name = figure["id"].split("/")
    files = " · ".join(
        f'<a href="../figures/{figure["id"]}.{kind}" download="{anchor(figure)}.{kind}">{words}</a>'
        for kind, words in DOWNLOADS.items()
        if kind != "py" or name in excerpts.figures(chapter)
    )
    return (
        f"{_directive(figure, folders)}\n:name: {anchor(figure)}\n\n{caption_text(figure)}\n:::\n\n"
        f'<p class="downloads">Download {files}</p>'
    )


def borrowed(figure: Record, folders: Mapping[str, Path]) -> str:
    """Another page's figure, with a link back."""
    chapter = book.title(figure["id"].split("/")[0])
    origin = link(f"{figure['label']} of “{chapter}”", figure)
    return f"{_directive(figure, folders)}\n\n{figure['caption']} From {origin}.\n:::"


def gallery(
    results: Mapping[str, Record],
    concordances: Mapping[str, Concordance],
    folders: Mapping[str, Path],
) -> str:
    """Each source's figures, in its own order and with the words of its concordance."""
    blocks = []
    for chapter, found in results.items():
        words = {row.item: row.words for row in concordances[chapter].rows}
        figures = {figure["label"]: figure for figure in found["figures"] if figure["original"]}
        tiles = [
            f":::{{container}} tile\n```{{image}} {image(figures[label], folders)}\n"
            f":alt: {figures[label]['alt']}\n:width: 280px\n"
            f":target: {chapter}.html#{anchor(figures[label])}\n```\n\n"
            f"{link(label, figures[label])}{': ' * (label in words)}{words.get(label, '')}\n:::"
            for label in words | figures
            if label in figures
        ]
        if tiles:
            grid = "\n\n".join(tiles)
            blocks.append(f"## {found['source']}\n\n::::{{container}} gallery\n{grid}\n::::")
    return "\n\n".join(blocks)


def write(chapter: str, folder: Path, out: Path) -> None:
    """Put the files of an executed chapter's figures into a new folder."""
    shutil.copytree(folder / "figures", out)
    methods = {x["id"]: x["method"] for x in runner.results(folder)["figures"]}
    for name, found in excerpts.figures(chapter).items():
        script = figure_scripts.script(found, {}, methods[f"{chapter}/{name}"])
        (out / f"{name}.py").write_text(script, "utf-8")
