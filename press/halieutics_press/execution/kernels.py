"""Kernels of this very Python and this very library, whatever kernelspecs the reader has."""

import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from .. import book, machine

#: Settings of the reader's Python that would change the book, or have each kernel compile SciPy
#: afresh: `make` leaves a module to be compiled when it is first imported.
UNSET = ("PYTHONOPTIMIZE", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONDONTWRITEBYTECODE")
FOLDERS = f"{book.PACKAGE.parent}{os.pathsep}{book.PRESS.parent}"
SETTINGS = {
    "MATPLOTLIBRC": os.devnull,
    "MPLBACKEND": "agg",
    "OPENBLAS_NUM_THREADS": "1",  # the chapters already share the cores
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or the debugger, never used, prints advice
    "PYTHONHASHSEED": "0",  # or SymPy may order terms differently from build to build
    **dict.fromkeys(UNSET, ""),
    **({} if book.INSTALLED else {"PYTHONPATH": FOLDERS}),
}
TUNE = f"__import__('importlib').import_module('{machine.__name__}').tune_process()"
COMMAND = [
    *(sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"),
    *("--log-level=CRITICAL", f"--IPKernelApp.code_to_run={TUNE}"),
]


@contextmanager
def kernel(variables: Mapping[str, str]) -> Iterator[Any]:
    """The manager of a new kernel, which has some more variables, and ends with the block."""
    from jupyter_client.kernelspec import KernelSpec
    from jupyter_client.manager import AsyncKernelManager
    from jupyter_core.utils import run_sync

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        env = {**SETTINGS, **variables, "IPYTHONDIR": scratch}

        class Manager(AsyncKernelManager):
            kernel_spec = KernelSpec(argv=COMMAND, env=env, language="python")

        # A socket's path holds about 100 bytes. Past that, the kernel takes a local port.
        fits = os.name == "posix" and len(os.fsencode(scratch)) <= 80
        local = {"transport": "ipc", "ip": f"{scratch}/kernel"} if fits else {}
        manager = Manager(connection_file=f"{scratch}/kernel.json", **local)
        try:
            yield manager
        finally:
            if manager.has_kernel:
                run_sync(manager.shutdown_kernel)(now=True)


def end(manager: Any) -> None:
    """Stop a kernel that another thread is running."""
    with suppress(AttributeError):  # not started, or gone
        manager.provisioner.process.terminate()
