"""A process that imports the large packages once, and forks a fresh kernel for each chapter.

Those imports are a quarter of a chapter's time. It reads a request from each line of its input,
and answers with the kernel's process id. When its input closes it ends, and so do its kernels.
"""

import gc
import json
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module

#: Only other people's packages: whatever goes wrong in ours should go wrong in a cell.
PRELOADED = """ipykernel.kernelapp ipykernel.debugger matplotlib.pyplot
    matplotlib.backends.backend_agg matplotlib.backends.backend_pdf matplotlib.backends.backend_svg
    fontTools.ttLib.tables.otTables scipy.integrate scipy.interpolate sympy sympy.physics.units"""


def reap(*_: object) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def main() -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    gc.disable()
    for module in PRELOADED.split():
        with suppress(Exception):  # a cell that needs it will say why it fails
            import_module(module)
    gc.freeze()  # or a kernel's first collection copies every page that it shares
    gc.enable()
    signal.signal(signal.SIGCHLD, reap)
    parent = f"--IPKernelApp.parent_handle={os.getpid()}"
    for line in sys.stdin:
        if child := os.fork():
            print(child, file=answers, flush=True)
            continue
        from ipykernel.kernelapp import launch_new_instance

        answers.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.setsid()
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        arguments, folder, variables = json.loads(line)
        os.environ.update(variables)
        os.chdir(folder)
        launch_new_instance([*arguments, parent])
        return


if __name__ == "__main__":
    main()
