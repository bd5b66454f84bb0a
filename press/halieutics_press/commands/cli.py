"""The ``halieutics`` command. It exits 0 on success, 1 on failure and 2 on bad input."""

import argparse
import io
import os
import re
import shutil
import signal
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from halieutics import __version__
from halieutics.models import ParameterError
from halieutics.models.parameters import require

from .. import book, excerpts, looks, machine
from ..execution import runner
from . import baseline, build, inputs, lab, listing, redraw
from .publish import check_folder, publish_text

if TYPE_CHECKING:
    from halieutics.companion.scenarios import Scenario


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message}; see {self.prog} --help")


def path(text: str) -> Path:
    """A shell leaves the ~ in ``--out=~/a.R`` as it is, and Windows' shells leave every one."""
    return Path(os.path.expanduser(text))  # noqa: PTH111  (Path's own raises for an unknown user)


def parser() -> Parser:
    top = Parser(prog="halieutics", description="Build, check and re-run the halieutics book.")
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: object, summary: str) -> Parser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(action=action)
        return added

    site = command("build", build_site, "run the chapters and render the site")
    site.add_argument("--out", type=path, metavar="DIR", help="default: _build/html")
    site.add_argument("--pdf", action="store_true", help="add the whole book as halieutics.pdf")
    test = command("check", check, "run chapters and compare them with the baseline")
    test.add_argument("chapters", nargs="*", metavar="CHAPTER", help="default: all")
    test.add_argument("--update", action="store_true", help="record the results as the baseline")
    one = command("run", run, "run one chapter with your own parameters")
    drawn = command("figure", figure, "draw one figure with your own values")
    away = command("export", export, "give a chapter's model as a script for another program")
    for verb in (one, drawn, away):
        verb.add_argument("chapter", metavar="CHAPTER/FIGURE" if verb is drawn else "CHAPTER")
        pair, repeated = ("NAME", "VALUE"), dict[str, Any](action="append", default=[])
        verb.add_argument("-p", nargs=2, metavar=pair, help="overrides -f", **repeated)
        verb.add_argument("-f", type=path, metavar="FILE", help="YAML: name: value", **repeated)
    one.add_argument("--out", type=path, metavar="DIR", help="default: _build/runs/CHAPTER")
    drawn.add_argument("--out", type=path, metavar="DIR", help="default: _build/figures/CHAPTER")
    sheet = "print, or the name or file of a Matplotlib style sheet; each lies over those before it"
    drawn.add_argument("--style", metavar="SHEET", help=sheet, **repeated)
    drawn.add_argument("--width", metavar="MM", help="in millimetres; the height follows")
    words = "replace whole words, wherever they are drawn"
    drawn.add_argument("--text", nargs=2, metavar=("OLD", "NEW"), help=words, **repeated)
    away.add_argument("--to", required=True, choices=("xpp", "r", "matlab"), type=str.lower)
    away.add_argument("--out", type=path, metavar="FILE", help="write it in UTF-8; default: print")
    desk = command("lab", open_lab, "open the chapters as notebooks, keeping any that you edited")
    desk.add_argument("--out", type=path, metavar="DIR", help="default: notebooks[/class]")
    desk.add_argument(
        "--class", dest="for_class", action="store_true", help="those without solutions or claims"
    )
    desk.add_argument("--write-only", action="store_true", help="do not start JupyterLab")
    desk.add_argument("jupyter", nargs="*", metavar="-- OPTION", help="passed on to JupyterLab")
    names = command("list", list_, "list the chapters, or the values of a chapter or a figure")
    names.add_argument("chapter", nargs="?", metavar="CHAPTER[/[FIGURE]]")
    return top


def build_site(options: argparse.Namespace) -> None:
    out = build.site(options.out, options.pdf)
    print(f"Open {out / 'index.html'}" + (f" or {out / 'halieutics.pdf'}" if options.pdf else ""))


def check(options: argparse.Namespace) -> None:
    for name in options.chapters:
        require("chapter", name, book.chapters())
    if book.INSTALLED:
        raise ParameterError("check needs a checkout: an installed copy has no baseline")
    moved, warned = [], []
    for name, folder in runner.executed(options.chapters or book.chapters()).items():
        results = runner.results(folder)
        lines = baseline.compare(results)
        print(*lines, sep="\n", end="\n" * bool(lines))
        if options.update and lines:
            baseline.update(results)
        elif lines:
            moved.append(name)
        state = "match" if not lines else "recorded as" if options.update else "differ from"
        counts = f"{len(results['claims'])} claims and {len(results['figures'])} figures"
        print(f"{name}: {counts} {state} the baseline")
        warned += [f"{name} warned of {line}" for line in runner.foreign_warnings(folder)]
    if warned:
        raise runner.RunError("\n".join(warned))
    if moved:
        raise runner.RunError(f"results moved in {', '.join(moved)}")


def _typed(options: argparse.Namespace) -> dict[str, str]:
    """The reader's values, as they were typed."""
    typed = {key: text for file in options.f for key, text in inputs.read(file).items()}
    return typed | dict(options.p)


def _scenario(options: argparse.Namespace) -> tuple[dict[str, float], "Scenario | None"]:
    """The reader's values for a chapter, checked, and the scenario that they make."""
    from halieutics.companion.scenarios import scenario  # or a build would wait for SciPy

    require("chapter", options.chapter, book.chapters())
    typed, defaults = _typed(options), book.defaults(options.chapter)
    for key in typed:
        require("parameter", key, defaults)
    given = {key: inputs.number(key, text) for key, text in typed.items()}
    chosen = scenario(options.chapter, defaults | given) if defaults else None
    if chosen and (unused := [key for key in given if key in chosen.unused]):
        runner.report(f"halieutics: note that this model does not use {', '.join(unused)}")
    return given, chosen


def _shown(size: float) -> str:
    """A stock in tonnes keeps more digits, or one just below its capacity would seem to be full."""
    return f"{size:.6g}" if size < 1e5 else f"{size:.9g}"


def run(options: argparse.Namespace) -> None:
    """Check the values, solve, and write."""
    from . import rerun

    name, (given, chosen) = options.chapter, _scenario(options)
    out = options.out or Path("_build", "runs", name)
    check_folder(out, rerun.files(name))
    if chosen:
        with runner.blamed(name):
            print(f"With these values, {chosen.outcome}.")
        for point in chosen.record()["equilibria"]:
            state = ", ".join(f"{key} = {_shown(x)}" for key, x in point["state"].items())
            print(f"  {state}: {point['kind']}", flush=True)
    rerun.chapter(name, given, out, chosen)
    if caveat := (runner.results(out)["scenario"] or {}).get("caveat"):
        print(caveat)
    print(f"Wrote {name}.ipynb, figures/ and results.json into {out}")
    if (out / rerun.BOOKS).exists():
        print(f"Only the scenario has your values. The other figures are in {rerun.BOOKS}/;")
        print(f"to draw one with yours, see: halieutics list {name}/")


def figure(options: argparse.Namespace) -> None:
    from halieutics.display.output import as_text

    excerpt, typed = excerpts.find(options.chapter), _typed(options)
    lists = [key for key in typed if excerpt.drawing.setting(key).parameter.length]
    given = {
        key: inputs.numbers(key, text) if key in lists else inputs.number(key, text)
        for key, text in typed.items()
    }
    out = options.out or Path("_build", "figures", excerpt.chapter)
    width = None if options.width is None else inputs.number("--width", options.width)
    pairs = [[re.sub("^ -", "-", text) for text in pair] for pair in options.text]
    look = looks.chosen(options.style, width, pairs)
    print(textwrap.fill(as_text(redraw.figure(excerpt, given, look, out)), 80))
    print(f"Wrote {excerpt.name}.png, .svg, .pdf, .csv, .txt and .py into {out}")


def export(options: argparse.Namespace) -> None:
    from ..scripts import scenario_script

    _, chosen = _scenario(options)
    text = scenario_script(options.chapter, chosen.values if chosen else {}, options.to)
    if options.out:
        publish_text(text, options.out)
        print(f"Wrote {options.out}")
    else:
        print(text, end="")


def open_lab(options: argparse.Namespace) -> None:
    out = options.out or Path("notebooks/class" if options.for_class else "notebooks")
    if not options.write_only:
        lab.require_jupyterlab()
    for name in lab.notebooks(out, options.for_class):
        print(f"Kept your {name}; move it away to get a fresh one")
    print(f"The notebooks are in {out}", flush=True)
    if not options.write_only:
        lab.start(out, options.jupyter)


def list_(options: argparse.Namespace) -> None:
    chapter, slash, name = (options.chapter or "").partition("/")
    if options.chapter is None:
        lines = listing.chapters()
    elif name:
        lines = listing.values(excerpts.find(options.chapter))
    else:
        require("chapter", chapter, book.chapters())
        lines = listing.figures(chapter) if slash else listing.parameters(chapter)
    print(*lines, sep="\n")


def main(arguments: list[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for i in range(2, len(words)):
        taken = words[i - 2] in ("-p", "--text") or words[i - 1] == "--text"
        if taken and re.match("-(?!-)", words[i]):
            words[i] = " " + words[i]  # or argparse takes -1e-3 for an option
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # its encoding may lack ï or ε
    machine.tune_process()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    try:
        options = parser().parse_args(words)
        options.action(options)
    except ParameterError as error:
        runner.report("halieutics: " + " ".join(str(error).splitlines()))
        return 2
    except shutil.Error as error:  # it lists each file that a full disk refused
        runner.report(f"halieutics: {error.args[0][0][-1]}")
        return 1
    except (runner.RunError, OSError) as error:
        runner.report(f"halieutics: {error}")
        return 1
    return 0
