"""The machinery of the book, in three parts: ``recording``, ``rendering`` and ``commands``.

They share ``book``, which knows its pages, ``sources``, which cites the studies, and ``runner``,
which executes the chapters.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Modules that 0.1.0 had directly in this package. They can still be imported from here.
MOVED = {
    f"{__name__}.{module}": f"{__name__}.{part}.{module}"
    for part, modules in {
        "recording": "claims figures scenarios",
        "rendering": "notebooks pages sphinxext",
        "commands": "baseline build cli inputs publish",
    }.items()
    for module in modules.split()
}


class _Moved(MetaPathFinder, Loader):
    """Gives the very same module under its old name, and only when it is asked for."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(_Moved())
