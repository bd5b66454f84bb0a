"""Kernels of this very Python and this very library, whatever kernelspecs the reader has."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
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
LAUNCHER = [sys.executable, "-m", "ipykernel_launcher"]
#: Elsewhere it is unsafe or impossible to fork a process that has loaded NumPy.
FORKS = sys.platform == "linux"


@dataclass
class _Forked:
    """As much of ``Popen`` as Jupyter needs, for a process that is not our child."""

    pid: int
    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        try:
            os.kill(self.pid, 0)
        except ProcessLookupError:
            return 0
        return None

    wait = poll  # Jupyter waits only for a process that has ended

    def send_signal(self, kind: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, kind)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


class Kernels:
    """A source of kernels, which leaves none running when it is closed."""

    def __init__(self) -> None:
        self.nursery: Any = None
        self.turn = threading.Lock()
        self.managers: list[Any] = []
        if FORKS:
            self.nursery = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.nursery"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                env=os.environ | SETTINGS,
                start_new_session=True,  # Ctrl-C is for us to handle
            )

    def interrupt(self) -> None:
        """End every kernel that is running."""
        for manager in self.managers:
            with suppress(AttributeError):  # not started, or gone
                manager.provisioner.process.send_signal(signal.SIGTERM)

    def close(self) -> None:
        if self.nursery:
            self.nursery.kill()
            self.nursery.communicate()

    @contextmanager
    def one(self, variables: Mapping[str, str]) -> Iterator[Any]:
        """The manager of a new kernel, which has some more variables in its environment."""
        from jupyter_client.kernelspec import KernelSpec
        from jupyter_client.manager import AsyncKernelManager
        from jupyter_core.utils import run_sync

        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            env = {**SETTINGS, **variables, "IPYTHONDIR": scratch}
            command = [*LAUNCHER, "-f", "{connection_file}", "--log-level=CRITICAL"]
            command.append(f"--IPKernelApp.code_to_run={TUNE}")

            class Manager(AsyncKernelManager):
                kernel_spec = KernelSpec(argv=command, env=env, language="python")

            # A socket's path holds about 100 bytes. Past that, the kernel takes a local port.
            fits = os.name == "posix" and len(os.fsencode(scratch)) <= 80
            local = {"transport": "ipc", "ip": f"{scratch}/kernel"} if fits else {}
            manager = Manager(connection_file=f"{scratch}/kernel.json", **local)
            if self.nursery:
                manager.provisioner = self._provisioner(manager, env)
            self.managers.append(manager)
            try:
                yield manager
            finally:
                if manager.has_kernel:
                    run_sync(manager.shutdown_kernel)(now=True)

    def _provisioner(self, manager: Any, env: Mapping[str, str]) -> Any:
        from jupyter_client.provisioning.local_provisioner import LocalProvisioner

        nursery, turn = self.nursery, self.turn

        class Forking(LocalProvisioner):
            async def launch_kernel(self: Any, cmd: list[str], **options: Any) -> Any:
                request = cmd[len(LAUNCHER) :], str(options["cwd"]), env
                with turn:
                    nursery.stdin.write(json.dumps(request).encode() + b"\n")
                    answer = nursery.stdout.readline()
                if not answer:
                    raise RuntimeError("the process that starts kernels has died")
                self.pid = self.pgid = int(answer)
                self.process = _Forked(self.pid)
                return self.connection_info

        return Forking(kernel_spec=manager.kernel_spec, parent=manager)
