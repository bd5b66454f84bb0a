"""Locating the bifurcations on a curve of equilibria, as the zeros of test functions.

Each kind has factors, made from the eigenvalues, of which one is zero there:

- a fold or a crossing: λ for a flow, and λ − 1 for a map;
- a Hopf point: λᵢ + λⱼ;
- a flip: λ + 1;
- a Neimark–Sacker point, which we call "torus": λᵢλⱼ − 1.

Their product changes sign at the point, which Brent's method then pins down. See Kuznetsov,
Elements of Applied Bifurcation Theory, on the numerical analysis of bifurcations.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ..models.base import Map, Model, State
from ..models.parameters import Array, ComplexArray, Indexes, Value
from .evaluation import TINY, drift
from .linearisation import EIGENVALUE_ROUNDING, eigenvalues
from .methods import note

#: The model and its equilibrium at a place s along a curve, or at an array of places.
Curve = Callable[[Value], tuple[Model, State]]

NO_FACTOR = 1e-10  # a factor with no units that is smaller than this has no sure sign
DIP = 3  # a value is a dip if its neighbours add up to this many times it, as near a double zero
DIP_PLACE = 1e-9  # of the interval; finer than rounding lets a minimum be placed
TOUCHES = 1e-7  # of the neighbour: a minimum this low is a double zero
ON_GRID = 1e-5  # of both neighbours: a value this low is a zero, and its sign is not trusted
ZERO_PLACE = 1e-14  # of the interval; as fine as rounding allows
NO_JUMP = 1e-3  # of the ends: if the test is larger where it changes sign, it jumps there
CONJUGATE = 1e-9  # two imaginary parts that cancel to this share are those of one complex pair


class Bifurcation(NamedTuple):
    """A point at which an eigenvalue is on the border of stability, with the model and state there.

    At a "fold" the branch turns back, and at a "crossing" it meets another. A flow's oscillation
    starts at a "Hopf" point. A map's starts at a "flip" (period two) or a "torus" point, which is
    also called a Neimark–Sacker point.
    """

    kind: str
    model: Model
    state: State


class _Zero(NamedTuple):
    """A zero of a test function, a place on each side of it, and whether it keeps its sign."""

    before: float
    at: float
    after: float
    touches: bool


def locate(curve: Curve, grid: Array, values: ComplexArray) -> list[tuple[float, Bifurcation]]:
    """The bifurcations along a curve, and where they are, from the eigenvalues on a grid."""
    note(f"Brent's method with a relative tolerance of {ZERO_PLACE:g}")
    model, found = curve(grid[0])[0], []
    kinds = ["fold", "flip", "torus"] if isinstance(model, Map) else ["fold", "Hopf"]
    for kind in kinds if values.shape[-1] > 1 else kinds[:-1]:  # the last needs two eigenvalues

        def test(s: float, kind: str = kind) -> float:
            return float(_test(kind, model, eigenvalues(*curve(s))))

        tests = _test(kind, model, values)
        rounding = EIGENVALUE_ROUNDING * abs(values).max(-1) if kind == "fold" else NO_FACTOR
        for zero in _zeros(test, grid, np.where(abs(tests) > rounding, tests, 0)):
            if name := _name(kind, curve, zero):
                found.append((zero.at, Bifurcation(name, *curve(zero.at))))
    return sorted(found, key=lambda pair: pair[0])


def _factors(kind: str, model: Model, values: ComplexArray) -> ComplexArray:
    """Numbers, made from the eigenvalues, of which one is zero at this kind of bifurcation."""
    if kind == "fold":
        return np.asarray(drift(model, 1, values))
    if kind == "flip":
        return values + 1
    first, second = (values[..., i] for i in np.triu_indices(values.shape[-1], 1))
    if kind == "Hopf":
        return np.asarray((first + second) / (abs(first) + abs(second) + TINY))
    return first * second - 1


def _test(kind: str, model: Model, values: ComplexArray) -> Array:
    """The smallest factor, with the sign of their product, which itself could overflow."""
    factors = _factors(kind, model, values)
    return np.asarray(np.sign(np.cos(np.angle(factors).sum(-1))) * abs(factors).min(-1))


def _zeros(test: Callable[[float], float], grid: Array, values: Array) -> list[_Zero]:
    """Each zero of a function, from its values on a grid."""
    known, found = dict(zip(grid, values, strict=True)), []
    for i in _dips(values):  # two zeros may hide between the points of the grid
        before, after, side = grid[i - 1], grid[i + 1], np.sign(values[i - 1])
        s, least = _minimum(test, side, before, after)
        if abs(least) < TOUCHES * abs(values[i - 1]):
            found.append(_Zero(before, s, after, touches=True))
            del known[grid[i]]
        elif least < 0:
            known[s] = side * least
    size = abs(values)
    for s in grid[1:-1][size[1:-1] < ON_GRID * np.minimum(size[:-2], size[2:])]:
        known.pop(s, None)  # a zero on the grid needs a point on each side of it
    return found + _sign_changes(test, known)


def _dips(values: Array) -> Indexes:
    """Where the values come near to zero, and go back to the side that they came from."""
    before, size, after = abs(values[:-2]), abs(values[1:-1]), abs(values[2:])
    dips = (size <= before) & (size < after) & (DIP * size < before + after)
    return np.flatnonzero(dips & (values[:-2] * np.sign(values[2:]) > 0)) + 1


def _minimum(
    test: Callable[[float], float], side: float, a: float, b: float
) -> tuple[float, float]:
    """Where side × test is least between a and b, and its value there."""
    least = minimize_scalar(
        lambda share: side * test(a + share * (b - a)), bounds=(0, 1), options={"xatol": DIP_PLACE}
    )
    return a + least.x * (b - a), least.fun


def _sign_changes(test: Callable[[float], float], known: dict[float, float]) -> list[_Zero]:
    """The zero between each two neighbours of opposite sign, by Brent's method."""

    def value(s: float) -> float:
        """The known values stand. A place with no value ends the search, and is no zero."""
        return known.get(s) or float(np.nan_to_num(test(s)))

    found = []
    for (a, left), (b, right) in pairwise(sorted((s, x) for s, x in known.items() if abs(x) > 0)):
        if (left > 0) != (right > 0):
            s = brentq(value, a, b, xtol=ZERO_PLACE * (b - a), disp=False)
            if abs(test(s)) < NO_JUMP * max(abs(left), abs(right)):
                found.append(_Zero(a, s, b, touches=False))
    return found


def _name(kind: str, curve: Curve, zero: _Zero) -> str | None:
    """The bifurcation at a zero of this kind's test function, if there is one."""
    if kind == "fold":
        turns = _turns_back(curve, zero)
        if zero.touches:  # on the bent branch of a pitchfork, which does turn back
            return "crossing" if turns else None
        return "fold" if turns else "crossing"
    if zero.touches:
        return None
    return kind if kind == "flip" or _complex_pair(kind, *curve(zero.at)) else None


def _turns_back(curve: Curve, zero: _Zero) -> bool:
    """Whether some parameter is on the same side of its value here, both before and after."""
    left, here, right = (np.hstack([*curve(s)[0].numbers().values()]) for s in zero[:3])
    return bool((np.sign(left - here) * np.sign(right - here) > 0).any())


def _complex_pair(kind: str, model: Model, state: State) -> bool:
    """Whether the factor that vanishes is of a complex pair, and not of a neutral saddle."""
    values = eigenvalues(model, state)
    pair = abs(_factors(kind, model, values)).argmin()
    one, other = values[np.array(np.triu_indices(len(values), 1))[:, pair]]
    return bool(one.imag and abs(one.imag + other.imag) <= CONJUGATE * abs(one.imag))
