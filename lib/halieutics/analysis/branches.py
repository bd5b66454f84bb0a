"""Curves of equilibria, and the bifurcations along them."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ..models.base import Map, Model, State
from ..models.parameters import ParameterError, Value
from .derivatives import advance, drift, jacobian
from .linear import eigenvalues, is_stable

Curve = Callable[[Value], tuple[Model, State]]


class Bifurcation(NamedTuple):
    """A point at which an eigenvalue is on the border of stability, with the model and state there.

    At a "fold" the branch turns back, and at a "crossing" it meets another. A flow's oscillation
    starts at a "Hopf" point. A map's starts at a "flip" (period two) or a "torus" point.
    """

    kind: str
    model: Model
    state: State


class Branch(NamedTuple):
    """Equilibria along a curve: the model holds the parameters as arrays."""

    model: Model
    state: Value
    stable: Value
    bifurcations: list[Bifurcation]


def _factors(kind: str, model: Model, values: Value) -> Value:
    """Numbers, made from the eigenvalues, of which one is zero at this kind of bifurcation."""
    first, second = (values[..., i] for i in np.triu_indices(values.shape[-1], 1))
    if kind == "Hopf":
        return (first + second) / (abs(first) + abs(second) + 1e-300)
    return {"fold": drift(model, 1, values), "flip": values + 1, "torus": first * second - 1}[kind]


def _test(factors: Value) -> Value:
    """The smallest factor, with the sign of their product, which itself could overflow."""
    return np.sign(np.cos(np.angle(factors).sum(-1))) * abs(factors).min(-1)


def _zeros(test: Callable[[float], float], grid: Value, values: Value) -> list[tuple[float, ...]]:
    """Each zero of a function, between two points on either side, and whether it only touches."""
    known, found = dict(zip(grid, values, strict=True)), list[tuple[float, ...]]()
    before, size, after = abs(values[:-2]), abs(values[1:-1]), abs(values[2:])
    dips = (size <= before) & (size < after) & (3 * size < before + after)
    for i in np.flatnonzero(dips & (values[:-2] * np.sign(values[2:]) > 0)):
        # Two zeros may hide between the points of the grid.
        a, b, side = grid[i], grid[i + 2], np.sign(values[i])
        least = minimize_scalar(
            lambda u, a=a, b=b, side=side: side * test(a + u * (b - a)),
            bounds=(0, 1),
            options={"xatol": 1e-9},
        )
        if abs(least.fun) < 1e-7 * before[i]:
            found.append((a, a + least.x * (b - a), b, True))
            del known[grid[i + 1]]
        elif least.fun < 0:
            known[a + least.x * (b - a)] = side * least.fun
    for i in np.flatnonzero(size < 1e-5 * np.minimum(before, after)):
        known.pop(grid[i + 1], None)  # a zero on the grid needs a point on each side of it
    for (a, left), (b, right) in pairwise(sorted((s, x) for s, x in known.items() if abs(x) > 0)):
        if (left > 0) != (right > 0):
            s = brentq(test, a, b, xtol=1e-14 * (b - a), disp=False)
            if abs(test(s)) < 1e-3 * max(abs(left), abs(right)):  # and not a jump
                found.append((a, s, b, False))
    return found


def locate(curve: Curve, grid: Value, values: Value) -> list[tuple[float, Bifurcation]]:
    """The bifurcations along a curve, and where they are, from the eigenvalues on a grid."""
    model, found = curve(grid[0])[0], []
    kinds = ["fold", "flip", "torus"] if isinstance(model, Map) else ["fold", "Hopf"]
    for kind in kinds if values.shape[-1] > 1 else kinds[:-1]:

        def factors(s: float, kind: str = kind) -> Value:
            return _factors(kind, model, eigenvalues(*curve(s)))

        tests = _test(_factors(kind, model, values))
        rounding = 1e-14 * abs(values).max(-1) if kind == "fold" else 1e-10
        tests = np.where(abs(tests) > rounding, tests, 0)
        for a, s, b, touches in _zeros(lambda s: _test(factors(s)), grid, tests):
            name = kind
            if kind == "fold":
                left, here, right = (
                    np.hstack([*curve(x)[0].numbers().values()]) for x in (a, s, b)
                )
                turns = (np.sign(left - here) * np.sign(right - here) > 0).any()
                if touches and not turns:
                    continue
                name = "fold" if turns and not touches else "crossing"  # a pitchfork does both
            elif touches:
                continue
            elif kind != "flip":
                spectrum, pair = eigenvalues(*curve(s)), abs(factors(s)).argmin()
                one, other = spectrum[np.array(np.triu_indices(len(spectrum), 1))[:, pair]]
                if not one.imag or abs(one.imag + other.imag) > 1e-9 * abs(one.imag):
                    continue  # two real eigenvalues that balance, as at a neutral saddle
            found.append((s, Bifurcation(name, *curve(s))))
    return sorted(found, key=lambda pair: pair[0])


def follow(curve: Curve, grid: Value) -> Branch:
    """Classify the equilibria ``curve(s)`` over a grid of s, and locate the bifurcations between.

    Taking the stock as s, and solving for the parameter, passes through folds without trouble.
    Where there is no such formula, use ``continuation``.

    >>> from halieutics.models import Allee
    >>> stock = Allee(r=0.05, T=100, k=500)
    >>> branch = follow(lambda n: (stock.but(E=stock.growth(n)), [n]), np.linspace(100, 500, 50))
    >>> [(point.kind, round(point.model.E, 9)) for point in branch.bifurcations]
    [('fold', 0.04)]
    """
    grid = np.asarray(grid, float)
    model, state = curve(grid)
    states: Value = np.array(np.broadcast_arrays(*state, grid)[:-1], float)
    with np.errstate(all="ignore"):
        residual, nearby = (
            abs(drift(model, x, np.array(advance(model, x)))).max(1) for x in (states, 0.9 * states)
        )
    if not (residual <= 1e-6 * np.fmax(nearby, 1e-6 * nearby.max())).all():
        raise ValueError("the curve is not made of equilibria")
    found = locate(curve, grid, eigenvalues(model, states))
    return Branch(model, states, is_stable(model, states), [point for _, point in found])


def lyapunov_coefficient(point: Bifurcation) -> float:
    """The first Lyapunov coefficient of a Hopf point: negative if the cycle born there is stable.

    It is Kuznetsov's l₁, for an eigenvector of length 1. Its size depends on the units of the
    state, but its sign does not. It passes through zero at a Bautin point.
    """
    return float(sum(_lyapunov_terms(point)))


def _lyapunov_terms(point: Bifurcation) -> Value:
    if point.kind != "Hopf":
        raise ParameterError(f"only a Hopf point has a criticality, and this is a {point.kind}")
    x = np.array(point.state, float)
    unit = np.where(x != 0, abs(x), abs(x).max() or 1)  # each variable is measured by its own size

    def slopes(shift: Value) -> Value:
        return jacobian(point.model, x + unit * shift) * unit / unit[:, None]

    A = slopes(0)
    values, vectors = np.linalg.eig(A)
    i = np.where(values.imag > 0, abs(values.real) / (abs(values) + 1e-300), np.inf).argmin()
    omega, q, p = values[i].imag, vectors[:, i], np.linalg.inv(vectors)[i]
    # The second and third derivatives are those of the Jacobian, along the two parts of q.
    h, (B, C) = 1e-3, np.zeros((2, *A.shape), complex)
    for part, weight in ((q.real, 1), (q.imag, 1j)):
        far, near, after, beyond = (slopes(k * h * part) for k in (-2, -1, 1, 2))
        B += weight * (8 * (after - near) - (beyond - far)) / (12 * h)  # B(q, ·)
        C += (16 * (after + near) - (beyond + far) - 30 * A) / (12 * h**2)  # C(q, q̄, ·)
    mean = np.linalg.solve(A, B @ q.conj())
    double = np.linalg.solve(2j * omega * np.eye(len(x)) - A, B @ q)
    terms = np.array([C @ q, -2 * B @ mean, np.conj(B) @ double]) @ p
    return terms.real / (2 * omega * np.linalg.norm(unit * q) ** 2)


def criticality(point: Bifurcation) -> str:
    """Whether a Hopf point is "supercritical" or "subcritical".

    Past a supercritical one, a small stable cycle takes over from the equilibrium. Before a
    subcritical one, an unstable cycle closes in on the equilibrium, and past it the state jumps
    away. A point that is neither, to within rounding, is an error.
    """
    terms = _lyapunov_terms(point)
    size = np.linalg.norm(point.state) or 1
    if not abs(terms.sum()) > 1e-7 * abs(terms).sum() + 1e-8 / size**2:
        raise ParameterError("this Hopf point is degenerate: its first Lyapunov coefficient is 0")
    return "supercritical" if terms.sum() < 0 else "subcritical"
