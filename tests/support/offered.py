"""What a version offers to programs. Run on a release's code, it prints that as JSON."""

import inspect
import json
import re
from importlib import import_module

from halieutics_press import book, excerpts, figure_scripts
from halieutics_press.commands import cli


def arguments(item):
    """Those that it takes by position, those that it takes by name, and those that it needs."""
    if not inspect.isfunction(item) and not inspect.ismethod(item):
        return None
    named = [x for x in inspect.signature(item).parameters.values() if "VAR" not in x.kind.name]
    return {
        "ordered": [x.name for x in named if x.kind != x.KEYWORD_ONLY],
        "named": [x.name for x in named if x.kind != x.POSITIONAL_ONLY],
        "needed": [x.name for x in named if x.default is x.empty],
    }


def names():
    """The arguments of each name in the reference, and of each method that it shows."""
    page, found = book.source("reference"), {}
    hidden = ", ".join(re.findall(":exclude-members: (.+)", page)).split(", ")
    for module in map(import_module, re.findall(r"names:: ([\w.]+)", page)):
        for name in module.__all__:
            found[f"{module.__name__}:{name}"] = arguments(item := getattr(module, name))
            for key, member in vars(item).items() if inspect.isclass(item) else ():
                shown = hasattr(member, "__get__") and member.__doc__ and key not in hidden
                if key in ("__init__", "__new__") or (shown and not key.startswith("_")):
                    found[f"{module.__name__}:{name}.{key}"] = arguments(getattr(item, key))
    return found


def flags():
    """Each command with each of its flags."""
    (commands,) = (action.choices for action in cli.parser()._actions if action.choices)
    return [f"{name} {flag}" for name, x in commands.items() for flag in x._option_string_actions]


def figures():
    return {f"{x}/{name}": y for x in book.chapters() for name, y in excerpts.figures(x).items()}


def settings():
    """Each figure with each of the names that ``-p`` takes."""
    return [f"{id_} {name}" for id_, x in figures().items() for name in x.drawing.settings]


if __name__ == "__main__":
    found = {"names": names(), "flags": flags(), "settings": settings(), "pages": book.pages()}
    found["parameters"] = {name: book.defaults(name) for name in book.chapters()}
    found["scripts"] = {id_: figure_scripts.script(x, {}) for id_, x in figures().items()}
    print(json.dumps(found))
