"""The ``halieutics`` command. It exits 0 on success, 1 on failure and 2 on bad input."""

import argparse
import io
import signal
import sys
from pathlib import Path
from typing import Any, NoReturn

from halieutics import __version__
from halieutics.models import ParameterError
from halieutics.models.parameters import LARGEST, SMALLEST, require

from .. import book, machine
from ..execution import runner
from . import baseline, build, inputs, lab, rerun
from .publish import check_folder, publish_text


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message}; see {self.prog} --help")


def parser() -> Parser:
    top = Parser(prog="halieutics", description="Build, check and re-run the halieutics book.")
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: object, summary: str) -> Parser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(action=action)
        return added

    site = command("build", build_site, "run the chapters and render the site")
    site.add_argument("--out", type=Path, metavar="DIR", help="default: _build/html")
    site.add_argument("--pdf", action="store_true", help="add the whole book as halieutics.pdf")
    test = command("check", check, "run chapters and compare them with the baseline")
    test.add_argument("chapters", nargs="*", metavar="CHAPTER", help="default: all")
    test.add_argument("--update", action="store_true", help="record the results as the baseline")
    one = command("run", run, "run one chapter with your own parameters")
    away = command("export", export, "give a chapter's model as a script for another program")
    for verb in (one, away):
        verb.add_argument("chapter", metavar="CHAPTER")
        pair, repeated = ("NAME", "VALUE"), dict[str, Any](action="append", default=[])
        verb.add_argument("-p", nargs=2, metavar=pair, help="overrides -f", **repeated)
        verb.add_argument("-f", type=Path, metavar="FILE", help="YAML: name: value", **repeated)
    one.add_argument("--out", type=Path, metavar="DIR", help="default: _build/runs/CHAPTER")
    away.add_argument("--to", required=True, choices=("xpp", "r", "matlab"), type=str.lower)
    away.add_argument("--out", type=Path, metavar="FILE", help="write it in UTF-8; default: print")
    desk = command("lab", open_lab, "open the chapters as notebooks, keeping any that you edited")
    desk.add_argument(
        "--out", type=Path, default="notebooks", metavar="DIR", help="default: notebooks"
    )
    desk.add_argument(
        "--class", dest="for_class", action="store_true", help="those without solutions or claims"
    )
    desk.add_argument("--write-only", action="store_true", help="do not start JupyterLab")
    desk.add_argument("jupyter", nargs="*", metavar="-- OPTION", help="passed on to JupyterLab")
    names = command("list", list_, "list the chapters, or the parameters of one")
    names.add_argument("chapter", nargs="?", metavar="CHAPTER")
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


def _values(options: argparse.Namespace) -> tuple[dict[str, float], dict[str, float]]:
    """A chapter's defaults, and the values that the reader gave under some of their names."""
    require("chapter", options.chapter, book.chapters())
    typed = {key: text for file in options.f for key, text in inputs.read(file).items()}
    typed |= dict(options.p)
    defaults = book.defaults(options.chapter)
    for key in typed:
        require("parameter", key, defaults)
    return defaults, {key: inputs.number(key, text) for key, text in typed.items()}


def run(options: argparse.Namespace) -> None:
    from halieutics.companion import scenarios  # not at the top, or a build would wait for SciPy

    name, (defaults, values) = options.chapter, _values(options)
    chosen = scenarios.scenario(name, defaults | values) if defaults else None
    out = options.out or Path("_build", "runs", name)
    check_folder(out)
    if chosen:
        with runner.blamed(name):
            print(f"With these values, {chosen.outcome}.")
        for point in chosen.record()["equilibria"]:
            state = ", ".join(f"{key} = {value:.6g}" for key, value in point["state"].items())
            print(f"  {state}: {point['kind']}", flush=True)
    rerun.chapter(name, values, out, chosen)
    print(f"Wrote {name}.ipynb, figures/ and results.json into {out}")


def export(options: argparse.Namespace) -> None:
    from ..scripts import scenario_script

    name, (defaults, values) = options.chapter, _values(options)
    text = scenario_script(name, defaults | values, options.to)
    if options.out:
        publish_text(text, options.out)
        print(f"Wrote {options.out}")
    else:
        print(text, end="")


def open_lab(options: argparse.Namespace) -> None:
    if not options.write_only:
        lab.require_jupyterlab()
    for name in lab.notebooks(options.out, options.for_class):
        print(f"Kept your {name}; move it away to get a fresh one")
    print(f"The notebooks are in {options.out}", flush=True)
    if not options.write_only:
        lab.start(options.out, options.jupyter)


def list_(options: argparse.Namespace) -> None:
    from halieutics.companion import scenarios

    if options.chapter is None:
        print(*(f"{name:<16} {book.title(name)}" for name in book.chapters()), sep="\n")
        return
    require("chapter", options.chapter, book.chapters())
    defaults = book.defaults(options.chapter)
    print(
        f"{'name':<10} {'default':<8} {'range':<16} meaning"
        if defaults
        else "It has no parameters."
    )
    for name, default in defaults.items():
        parameter = scenarios.describe(options.chapter, name)
        print(f"{name:<10} {default:<8g} {parameter.span:<16} {parameter.meaning}")
    if defaults:
        print(f"No value may pass {LARGEST:g}, and a positive one is at least {SMALLEST:g}.")


def main(arguments: list[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for i in range(2, len(words)):
        if words[i - 2] == "-p" and words[i].startswith("-"):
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
    except (runner.RunError, OSError) as error:
        runner.report(f"halieutics: {error}")
        return 1
    except KeyboardInterrupt:
        runner.report("halieutics: interrupted; the last good output is untouched")
        return 1
    return 0
