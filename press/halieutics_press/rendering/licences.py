"""The licences of all that the site carries and we did not write, from the packages it came in."""

from importlib import metadata
from pathlib import Path

from .maths import FONT

#: Each package that puts files in the site, and what they are.
PACKAGES = {
    "sphinx": "the stemmer of the search, and the basic scripts and styles",
    "pydata-sphinx-theme": "the theme",
    "sphinx-book-theme": "the theme",
    "myst-nb": "the style of cells",
    "sphinx-design": "the style of badges",
    "pygments": "the style of code",
    "accessible-pygments": "the colours of code",
}
#: What the themes bundle under the MIT licence, with its holders.
BUNDLED = {
    "Bootstrap": "2011-2024 The Bootstrap Authors",
    "Popper": "2019 Federico Zivolo",
    "Font Awesome Free's styles": "2024 Fonticons, Inc.",
}


def text() -> str:
    """One plain text, with a section for each work."""
    from fontTools.ttLib import TTFont

    fonts = Path(str(metadata.distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts")))
    dejavu, stix = (
        (fonts / "ttf" / name).read_text("utf-8", "replace")
        for name in ("LICENSE_DEJAVU", "LICENSE_STIX")
    )
    mit = "Permission is" + _licence("sphinx-design").partition("Permission is")[2]
    ofl = stix[stix.index("SIL OPEN FONT LICENSE") :]
    sections = {
        "halieutics": "Its text and figures are under CC BY 4.0, and its code is under the MIT "
        f"licence.\n\nCopyright (c) 2026 The halieutics developers\n\n{mit}",
        **{f"{n} {metadata.version(n)}: {what}": _licence(n) for n, what in PACKAGES.items()},
        **{f"{n}, in the theme": f"Copyright (c) {who}\n\n{mit}" for n, who in BUNDLED.items()},
        "Font Awesome Free: the font of icons": "Copyright (c) 2024 Fonticons, Inc., with Reserved "
        "Font Name “Font Awesome”. The icons are under CC BY 4.0, and the font under this licence."
        f"\n\n{ofl}",
        "STIX Two Math: the font of formulas, cut down, with its indices and root signs adjusted": (
            f"{TTFont(FONT)['name'].getDebugName(0)}\n\n{ofl}"
        ),
        "DejaVu: the lettering of figures": dejavu,
        "STIX: symbols in figures": stix,
    }
    rule = "=" * 79
    return "\n\n".join(f"{rule}\n{name}\n{rule}\n\n{x.strip()}" for name, x in sections.items())


def _licence(package: str) -> str:
    files = [
        file
        for file in metadata.files(package) or []
        if file.parts[0].endswith(".dist-info") and file.name.upper().startswith("LICENSE")
    ]
    if not files:
        raise FileNotFoundError(f"{package} is installed without the licence that we must ship")
    return "\n\n".join(file.read_text("utf-8") for file in files)
