"""The ``halieutics`` command. It exits 0 on success, 1 on failure and 2 on bad input."""

import argparse
import signal
import sys
from pathlib import Path
from typing import NoReturn

from ... import __version__
from ...models import ParameterError
from .. import book, runner
from ..recording import scenarios
from . import baseline, build, inputs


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
    one.add_argument("chapter", metavar="CHAPTER")
    pair = ("NAME", "VALUE")
    one.add_argument("-p", nargs=2, action="append", default=[], metavar=pair, help="overrides -f")
    one.add_argument(
        "-f", type=Path, action="append", default=[], metavar="FILE", help="YAML: name: value"
    )
    one.add_argument("--out", type=Path, metavar="DIR", help="default: _build/runs/CHAPTER")
    names = command("list", list_, "list the chapters, or the parameters of one")
    names.add_argument("chapter", nargs="?", metavar="CHAPTER")
    return top


def build_site(options: argparse.Namespace) -> None:
    out = build.site(options.out, options.pdf)
    print(f"Open {out / 'index.html'}" + (f" or {out / 'halieutics.pdf'}" if options.pdf else ""))


def check(options: argparse.Namespace) -> None:
    for name in options.chapters:
        book.require("chapter", name, book.chapters())
    if book.INSTALLED:
        raise ParameterError("check needs a checkout: an installed copy has no baseline")
    moved = []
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
    if moved:
        raise runner.RunError(f"results moved in {', '.join(moved)}")


def run(options: argparse.Namespace) -> None:
    name = options.chapter
    book.require("chapter", name, book.chapters())
    defaults = book.defaults(name)
    typed = {key: text for file in options.f for key, text in inputs.read(file).items()}
    typed |= dict(options.p)
    for key in typed:
        book.require("parameter", key, defaults)
    values = {key: inputs.number(key, text) for key, text in typed.items()}
    if defaults:
        scenarios.scenario(name, defaults | values)
    out = options.out or Path("_build", "runs", name)
    build.chapter(name, values, out)
    if scenario := runner.results(out)["scenario"]:
        print(f"With these values, {scenario['outcome']}.")
        for point in scenario["equilibria"]:
            state = ", ".join(f"{key} = {value:.6g}" for key, value in point["state"].items())
            print(f"  {state}: {point['kind']}")
    print(f"Wrote {name}.ipynb, figures/ and results.json into {out}")


def list_(options: argparse.Namespace) -> None:
    if options.chapter is None:
        print(*(f"{name:<16} {book.title(name)}" for name in book.chapters()), sep="\n")
        return
    book.require("chapter", options.chapter, book.chapters())
    defaults = book.defaults(options.chapter)
    print(
        f"{'name':<10} {'default':<8} {'range':<22} meaning"
        if defaults
        else "It has no parameters."
    )
    for name, default in defaults.items():
        parameter = scenarios.describe(options.chapter, name)
        print(f"{name:<10} {default:<8g} {parameter.range:<22} {parameter.meaning}")


def main(arguments: list[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for i in range(2, len(words)):
        if words[i - 2] == "-p" and words[i].startswith("-"):
            words[i] = " " + words[i]  # or argparse takes -1e-3 for an option
    book.tune_process()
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
