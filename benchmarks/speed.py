"""Measure what docs/performance.md reports. Name parts to run only those.

The parts are release, build, figures, searches, basins and grid.
"""

import os
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import release
from analysis import timings
from pages import chromium
from scipy.integrate import solve_ivp

from halieutics.analysis import basins, endpoints, is_stable
from halieutics.models import COMPETITION_MODELS, GROUPER_AGES, Grouper, VonBertalanffy
from halieutics_press import book, excerpts, figure_scripts
from halieutics_press.execution import runner
from halieutics_press.rendering import wheel

IMPORTS = """from halieutics_press import book, machine
from halieutics_press.commands import cli
from halieutics_press.execution import runner"""
#: Deep dips, long horizons, wide spans and swings.
HARD = [
    "figure two-zones/fig-4 -p K 100",
    "figure two-zones/fig-4 -p horizon 8000",
    "figure two-zones/fig-3 -p p 21 -p c 10",
    "figure two-zones/fig-4 -p r 0.4 -p K 200000 -p q 0.0002 -p p 0.3 -p c 20000",
    "figure allee-fishery/fig-4-4 -p largest_k 4000",
    "figure allee-fishery/fig-4-2 -p k 5000",
    "figure allee-fishery/fig-3-3 -p r 0.8 -p T 100 -p k 30000 -p horizon 10"
    " -p starts '32000 20000 9000'",
    "figure allee-fishery/fig-3-3 -p r 0.3 -p T 4000 -p k 30000",
    "figure grouper-2010/fig-7 -p f 3",
    "figure grouper-2006/fig-7 -p k 0.3",
    "run two-zones -p K1 1000 -p K2 2000 -p start_x 1000",
    "run allee-fishery -p c 0.57 -p horizon 10000 -p start_n 0.6 -p start_E 0.2",
]
REDRAWS = """host => {
    const input = host.querySelector("[type=range]"), times = [];
    for (let i = 0; i <= 100; i++) {
        input.value = +input.min + (input.max - input.min) * i / 100;
        const start = performance.now();
        input.dispatchEvent(new Event("input"));
        host.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times;
}"""


def timed(work, repeats=1):
    """The median time of some work, and its result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return np.median(times), result


def build():
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        for name in ("lib", "press", "book"):
            shutil.copytree(book.ROOT / name, root / name)
        for name in wheel.FILES:
            shutil.copy(book.ROOT / name, root)

        def run(first="pass"):
            code = f"{IMPORTS}; {first}; exit(cli.main())"
            folders = f"{root / 'lib'}{os.pathsep}{root / 'press'}"
            options = {"cwd": root, "env": os.environ | {"PYTHONPATH": folders}}
            command = [sys.executable, "-c", code, "build"]
            return timed(
                lambda: subprocess.run(command, check=True, capture_output=True, **options)
            )[0]

        serial = run("machine.tune_process(); runner.executed(book.chapters(), workers=1)")
        shutil.rmtree(root / "_build")
        cold = run()
        print(f"cold build: {cold:.1f} s, which is {cold / serial:.2f} of {serial:.1f} s in series")
        kilobytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        print(f"largest process: {kilobytes / 1e3:.0f} MB")
        for name in ("two-zones", "allee-fishery"):
            for kind, old in (("prose", "## Exercises"), ("code", "import numpy as np")):
                page = root / "book" / f"{name}.md"
                page.write_text(page.read_text("utf-8").replace(old, f"{old}  # edited"), "utf-8")
                print(f"rebuild after editing the {kind} of {name}: {run():.1f} s")
        alone, _ = timed(lambda: runner.execute("open-questions", root / "alone"))
        print(f"open-questions alone, with its kernel's start: {alone:.1f} s")
        site = root / "_build" / "html"
        print(f"site: {sum(file.stat().st_size for file in site.rglob('*')) / 1e6:.1f} MB")
        for name in book.chapters():
            files = [site / "book" / f"{name}.html", *(site / "figures" / name).glob("*.png")]
            print(f"page {name}: {sum(file.stat().st_size for file in files) / 1e6:.2f} MB")
        explorers(site)


def explorers(site):
    from playwright.sync_api import sync_playwright

    if not (program := chromium()):
        print("explorers: not measured, because Chromium was not found")
        return
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program).new_page()
        for name in book.chapters():
            page.goto((site / "book" / f"{name}.html").as_uri())
            for host in page.locator(".explorer").all():
                host.scroll_into_view_if_needed()  # it starts when it comes near
                host.locator("path").first.wait_for(state="attached")
                middle, high = np.percentile(host.evaluate(REDRAWS), [50, 95])
                print(f"{host.get_attribute('id')}: median {middle:.1f} ms, 95 % {high:.1f} ms")


def figures():
    """The commands at a reader's hard values, from start to end, and the length of the scripts."""
    with tempfile.TemporaryDirectory() as scratch:
        for i, line in enumerate(HARD):
            command = [sys.executable, "-m", "halieutics", *shlex.split(line), "--out", str(i)]
            seconds, _ = timed(partial(subprocess.check_output, command, cwd=scratch))
            print(f"{line}: {seconds:.1f} s")
    drawn = (x for chapter in book.chapters() for x in excerpts.figures(chapter).values())
    lines = [figure_scripts.script(excerpt, {}).count("\n") for excerpt in drawn]
    print(f"the figures' scripts: a median of {np.median(lines):.0f} lines, at most {max(lines)}")


def basin_map():
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    model, horizon, rtol, atol = COMPETITION_MODELS[1].but(E=0.5), 100, 1e-8, 1e-9

    def grid(side):
        return np.reshape(np.meshgrid(*2 * [np.linspace(0.5, 100, side)]), (2, -1))

    def one(start):
        found = solve_ivp(
            lambda _, y: model.rhs(*y), (0, horizon), start, "DOP853", rtol=rtol, atol=atol
        )
        return found.y[:, -1]

    def with_diffrax(solver, rtol, atol):
        term = diffrax.ODETerm(lambda t, y, _: jax.numpy.array(model.rhs(*y)))
        control = diffrax.PIDController(rtol=rtol, atol=atol)

        def end(start):
            options = {"stepsize_controller": control}
            return diffrax.diffeqsolve(term, solver, 0, horizon, None, start, **options).ys[0]

        solve = jax.jit(jax.vmap(end, 1, 1))
        solve(starts).block_until_ready()
        return lambda: np.array(solve(starts))

    starts = grid(200)
    exact = with_diffrax(diffrax.Dopri8(), 1e-13, 1e-14)()
    ours, _ = timed(lambda: basins(model, starts, horizon), 5)
    print(f"basins: {ours:.2f} s")
    rivals = {
        "endpoints, all to the horizon": (lambda: endpoints(model, starts, horizon), 5),
        "warm diffrax, Dopri8": (with_diffrax(diffrax.Dopri8(), rtol, atol), 5),
        "warm diffrax, Tsit5": (with_diffrax(diffrax.Tsit5(), rtol, atol), 5),
        "a solve_ivp loop": (lambda: np.transpose([one(start) for start in starts.T]), 1),
    }
    for name, (work, repeats) in rivals.items():
        seconds, ends = timed(work, repeats)
        error = abs(ends - exact).max()
        print(f"{name}: {seconds:.2f} s ({seconds / ours:.1f} times), worst error {error:.1e}")
    for starts in (grid(200), grid(632)):
        seconds, _ = timed(lambda starts=starts: basins(model, starts, horizon))
        tracemalloc.start()
        basins(model, starts, horizon)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{starts.shape[1]:,} starts: {seconds:.2f} s, {peak / 1e6:.1f} MB")


def grouper_grid():
    def work():
        steps = [np.linspace(top / 100, top, 100) for top in (1, 1 / 4, 1 / 7)]
        k1, t32, t43 = np.meshgrid(*steps)
        model = Grouper(k1=k1, t32=t32, t43=t43)
        state = model.upper()
        rate = VonBertalanffy().exploitation_rate(0.1, state[1:], GROUPER_AGES[1:])
        return rate[is_stable(model, state)].max()

    print(f"100³ groupers: {timed(work, 3)[0]:.1f} s")


def searches():
    for name, seconds in timings().items():
        print(f"{name}: {seconds:.2f} s")


if __name__ == "__main__":
    parts = {
        "release": release.main,
        "build": build,
        "figures": figures,
        "searches": searches,
        "basins": basin_map,
        "grid": grouper_grid,
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
