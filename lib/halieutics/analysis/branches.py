"""Curves of equilibria, with their folds and Hopf points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..models.base import Map, Model, State
from ..models.parameters import Value
from .stability import advance, is_stable, jacobian


class Bifurcation(NamedTuple):
    """A "fold" (the determinant changes sign) or a "Hopf" point, with the model and state there."""

    kind: str
    model: Model
    state: State


class Branch(NamedTuple):
    """Equilibria along a curve: the model holds the parameters as arrays."""

    model: Model
    state: Value
    stable: Value
    bifurcations: list[Bifurcation]


def follow(curve: Callable[[Value], tuple[Model, State]], grid: Value) -> Branch:
    """Classify the equilibria ``curve(s)`` over a grid of s, and locate the bifurcations between.

    Taking the stock as s, and solving for the parameter, passes through folds without trouble.
    A zero trace counts as a Hopf point only in the plane, and only with a positive determinant.

    >>> from halieutics.models import Allee
    >>> stock = Allee(r=0.05, T=100, k=500)
    >>> branch = follow(lambda n: (stock.but(E=stock.growth(n)), [n]), np.linspace(100, 500, 50))
    >>> [(point.kind, round(point.model.E, 9)) for point in branch.bifurcations]
    [('fold', 0.04)]
    """
    model, state = curve(np.asarray(grid, float))
    states = np.array(np.broadcast_arrays(*state))
    shift = 1 if isinstance(model, Map) else 0
    residual = np.array(advance(model, state)) - shift * states
    if not abs(residual).max() <= 1e-8 * (1 + abs(states).max()):
        raise ValueError("the curve is not made of equilibria")

    def determinant(s: Value) -> Value:
        return np.linalg.det(jacobian(*curve(s)) - shift * np.eye(len(state)))

    def trace(s: Value) -> Value:
        return np.trace(jacobian(*curve(s)), axis1=-2, axis2=-1)

    def zeros(test: Callable[[Value], Value]) -> list[float]:
        changes = np.flatnonzero(np.diff(test(np.asarray(grid, float)) > 0))
        return [brentq(test, grid[i], grid[i + 1], xtol=1e-14) for i in changes]

    found = [(s, "fold") for s in zeros(determinant)]
    if len(state) == 2 and not shift:
        found += [(s, "Hopf") for s in zeros(trace) if determinant(s) > 0]
    points = [Bifurcation(kind, *curve(s)) for s, kind in sorted(found)]
    return Branch(model, states, is_stable(model, state), points)
