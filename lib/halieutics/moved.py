"""Where each module of a release has gone. Its old name still imports all that it offered."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_PRESS = "halieutics_press"
#: A name with a leading dot is in the library, and any other in the press. A module that was split
#: has several, and a package whose modules have all left has none.
_PLACES = {
    # 0.1.0
    "analysis.stability": ".analysis.outcomes",
    "companion.baseline": "commands.baseline",
    "companion.build": "commands.build commands.rerun",
    "companion.cli": "commands.cli",
    "companion.inputs": "commands.inputs",
    "companion.notebooks": "rendering.notebooks",
    "companion.pages": "rendering.pages rendering.pictures",
    "companion.publish": "commands.publish",
    "companion.runner": "execution.runner",
    "companion.sphinxext": "rendering.sphinxext",
    "display.explorer": ".display.explorers.explorer",
    "display.views": ".display.explorers.views",
    # 0.2.0
    "analysis.arcs": ".analysis.branches",
    "analysis.cycles": ".analysis.shooting",
    "analysis.linear": ".analysis.linearisation",
    "analysis.longrun": ".analysis.attractors",
    "analysis.search": ".analysis.roots",
    "companion.kernels": "execution.kernels",
    "companion.nursery": "execution.nursery",
    "companion.recording.alarms": ".companion.warning_filter",
    "companion.recording.lettering": ".companion.figures",
    "companion.recording.report": ".companion.scenario_figure",
    "display.export": ".export",
    "display.export.listing": ".export.listing",
    "display.export.printers": ".export.printers",
    "display.export.writers": ".export.writers",
    "display.isolation": ".display.style",
    "display.script": ".display.explorers.script",
    # 0.3.0
    "companion.book": "book machine origin .models.parameters",
    "companion.commands": "commands",
    "companion.commands.build": "commands.build commands.rerun",
    "companion.execution": "execution",
    "companion.recording": "",
    "companion.recording.chapter": ".companion.chapter",
    "companion.recording.claims": ".companion.claims",
    "companion.recording.figures": ".companion.figures",
    "companion.recording.scenario_figure": ".companion.scenario_figure",
    "companion.recording.scenarios": ".companion.scenarios",
    "companion.recording.scripts": "scripts",
    "companion.recording.warning_filter": ".companion.warning_filter",
    "companion.recording.wording": ".companion.wording",
    "companion.rendering": "rendering",
    "companion.sources": "sources",
}
MOVED = {f"halieutics.{old}": new for old, new in _PLACES.items()}
#: The packages that went to the press whole, so that their modules need no lines of their own.
_WHOLE = tuple(f"halieutics.companion.{name}." for name in ("commands", "execution", "rendering"))


def _homes(old: str) -> list[ModuleType]:
    places = MOVED.get(old, old.removeprefix("halieutics.companion.")).split()
    return [import_module(x if x[0] == "." else f"{_PRESS}.{x}", "halieutics") for x in places]


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        known = name in MOVED or name.startswith(_WHOLE)
        return ModuleSpec(name, self, is_package=True) if known else None

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(module.__name__)
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
            return
        for home in reversed(homes):
            vars(module).update({name: x for name, x in vars(home).items() if name[0] != "_"})


# First, or the modules of a package that has moved would be loaded a second time from its folder.
sys.meta_path.insert(0, _Finder())
