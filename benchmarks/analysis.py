"""How long a search takes.

Each should take under two seconds. `cycles`, and the branches with 40 ages, may take six.
"""

import time
import warnings
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from halieutics.analysis import SearchWarning, attractors, continuation, cycles
from halieutics.models import AlleeFishery, Map, StockEffort, non_negative
from halieutics.models.base import State
from halieutics.models.parameters import Value


@dataclass(frozen=True)
class Saturating(StockEffort):
    """The model of "Change the model", which has no closed forms."""

    def rhs(self, x: Value, E: Value) -> State:
        fished = x / (1 + 3 * x)
        return self.r * x * (1 - x / self.K) - self.q * E * fished, E * (self.p * fished - self.c)


def aged(ages: int) -> Map:
    """Beverton and Holt's recruitment, with fishing on every age. It is lost near F = 2.2."""

    @dataclass(frozen=True)
    class Aged(Map):
        F: float = non_negative("fishing mortality", 0)
        state: ClassVar = {f"n{age}": f"fish of age {age}" for age in range(ages)}

        def step(self, *N: Value) -> State:
            spawners, survival = sum(N[1:]), np.exp(-0.2 - self.F)
            return 10 * spawners / (1 + 0.01 * spawners), *(survival * n for n in N[:-1])

    return Aged()


def leslie(ages: int) -> Map:
    """The same with a Leslie matrix, which takes only plain numbers, so it needs differences."""

    class Leslie(type(aged(ages))):  # type: ignore[misc]
        def step(self, *N: Value) -> State:
            matrix = np.exp(-0.2 - self.F) * np.eye(ages, k=-1)
            matrix[0, 1:] = 10 / (1 + 0.01 * sum(N[1:]))
            return tuple(matrix @ N)

    return Leslie()


def timings() -> dict[str, float]:
    """Seconds of processor time for each search. One that cannot finish is an error."""
    reader = Saturating(r=1, K=1, q=1, p=2, c=0.3)
    cycling = AlleeFishery(r=0.12, k=2.86, T=0.15, A=1.34, c=0.83)
    folded = AlleeFishery(r=1, k=1, T=0.2, c=0.9)
    widening = continuation(reader, "c", (0.2, 0.6), (0.3, 1.3))
    brief = continuation(folded.but(T=0.4), "c", (0.5, 0.6), (0.7, 0.2))
    searches = {
        "attractors, one steady fishery": partial(attractors, reader.but(c=0.4), (2, 2)),
        "attractors, one cycle": partial(attractors, reader, (2, 2)),
        "attractors, just past a Hopf point": partial(attractors, reader.but(c=0.332), (2, 2)),
        "attractors, a cycle beside a fishery": partial(attractors, cycling),
        "continuation, a Hopf point": partial(continuation, reader, "c", (0.2, 0.6), (0.3, 1.3)),
        "continuation, two folds": partial(continuation, folded, "c", (0.1, 1.2), (0.95, 0.2)),
        "cycles, one that widens": partial(cycles, widening, "c"),
        "cycles, one that is lost": partial(cycles, brief, "c"),
    }
    for ages in (20, 40):
        start = 1000 * np.exp(-0.2 * np.arange(ages))
        for way, stock in {"as sums": aged(ages), "as a matrix": leslie(ages)}.items():
            name = f"continuation, {ages} ages {way}"
            searches[name] = partial(continuation, stock, "F", (0, 3), start)
    seconds = {}
    with warnings.catch_warnings(action="error", category=SearchWarning):
        for name, search in searches.items():
            began = time.process_time()
            search()
            seconds[name] = time.process_time() - began
    return seconds


if __name__ == "__main__":
    for name, seconds in timings().items():
        print(f"{name}: {seconds:.2f} s")
