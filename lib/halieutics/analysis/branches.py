"""Branches of equilibria, with their stability and their bifurcations.

``follow`` takes a curve that has a formula. ``continuation`` finds the curve itself, by
pseudo-arclength continuation (see ``arclength``), and cuts it where a variable dies out. Both hand
the eigenvalues along it to ``bifurcations``.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..models.algebra import unlike
from ..models.base import Model, State
from ..models.parameters import Array, ArrayLike, Mask, Parameter, ParameterError
from ..models.states import in_order, single
from .arclength import End, Path, Problem, walk_both_ways
from .bifurcations import Bifurcation, Curve, locate
from .evaluation import advance, drift, rates, require_single
from .failures import SolverError
from .linearisation import Equilibrium, classify, eigenvalues, is_stable
from .methods import note
from .newton import AT_REST, at_rest, newton, scatter
from .roots import describe, has_closed_forms, survey, warn
from .scales import scales

START, SPAN = Parameter("starting value", 0, 1e100), (-1e100, 1e100)  # squares must not overflow
GUESSES = 30  # around the start, in case Newton's method strays from the start itself
FAR = 0.9  # as a share of the start: an equilibrium further off may not be the one that was meant
#: Where ``branches`` searches, as shares of the span. Bifurcations often lie at round numbers.
PLACES = np.array([0.47, 0.01, 0.99, 0.23, 0.76])
SAME_BRANCH = 1e-4  # leeway for a variable that does not change along a branch
# The end at which a variable dies out. Places are counted in steps.
NOTABLE = 0.01  # of the most negative variable; a fainter one may be lost in rounding near zero
END_PLACE = 1e-13  # as fine as rounding allows
AT_END = 1e-5  # a bifurcation is placed less finely, and may seem to be this far past the end
SAME_END = 1e-3  # a bifurcation this near to the end is the crossing there
ABSENT = 1e-7  # in a variable's own unit: what the error in a crossing's place leaves of it

Located = list[tuple[float, Bifurcation]]


class Branch(NamedTuple):
    """Equilibria along a curve, with the bifurcations between them in order.

    The model holds each parameter that changes as an array, with a value for each point. ``state``
    has the shape (variable, point), and ``stable`` has a bool for each point.
    """

    model: Model
    state: Array
    stable: Mask
    bifurcations: list[Bifurcation]


def follow(curve: Curve, grid: ArrayLike) -> Branch:
    """The ``Branch`` of the equilibria over a grid of s, where ``curve(s)`` is (model, state).

    Taking the stock as s, and solving for the parameter, passes through folds without trouble.
    Where there is no such formula, use ``continuation``.

    >>> import numpy as np
    >>> from halieutics.analysis import follow
    >>> from halieutics.models import Allee
    >>> stock = Allee(r=0.05, T=100, k=500)
    >>> branch = follow(lambda n: (stock.but(E=stock.growth(n)), [n]), np.linspace(100, 500, 50))
    >>> [(point.kind, round(point.model.E, 9)) for point in branch.bifurcations]
    [('fold', 0.04)]
    """
    grid = np.asarray(grid, float)
    model, state = curve(grid)
    states = np.array(np.broadcast_arrays(*in_order(model, state), grid)[:-1], float)
    with np.errstate(all="ignore"):
        on, off = (
            abs(drift(model, x, np.array(advance(model, x)))).max(1)
            for x in (states, unlike(len(states))[:, None] * states)
        )
    if not (on <= AT_REST * off).all():
        raise ValueError("the curve is not made of equilibria")
    found = locate(curve, grid, eigenvalues(model, states))
    return Branch(model, states, is_stable(model, states), [point for _, point in found])


def continuation(model: Model, name: str, span: tuple[float, float], start: State) -> Branch:
    """The ``Branch`` through the equilibrium near ``start``, as one parameter crosses its span.

    It is followed through folds, both ways from the model's own value, until it leaves the span,
    closes on itself, or would make a variable negative. If it stops for any other reason, a warning
    says where. Other branches are not followed, not even those that cross it.

    >>> from halieutics.analysis import continuation
    >>> from halieutics.models import Allee
    >>> branch = continuation(Allee(r=0.05, T=100, k=500), "E", (0, 0.1), [500])
    >>> [(point.kind, round(point.model.E, 9)) for point in branch.bifurcations]
    [('fold', 0.04)]
    """
    problem = _problem(model, name, span)
    value = float(np.clip(model.value(name), *span))
    first = np.r_[_nearest(model.but(**{name: value}), start), value]
    note("pseudo-arclength continuation")
    steps, *ends = walk_both_ways(problem, first)
    for y, end in zip((steps[0].y, steps[-1].y), ends, strict=True):
        if end not in (End.SPAN, End.ZERO, End.LOOP):
            warn(
                f"the branch stops at {name} = {y[-1]:.6g}, {describe(model, y[:-1])}: {end.value}"
            )
    with np.errstate(all="ignore"):  # the equations may be undefined where a variable is zero
        return _branch(Path(problem, steps), ends)


def _problem(model: Model, name: str, span: tuple[float, float]) -> Problem:
    """Check the arguments of ``continuation``."""
    require_single(model, "continuation")
    Parameter(f"span of {name}", *SPAN).check("each end", span)
    if np.ndim(model.value(name)):
        raise ParameterError(f"continuation needs {name} to be one number")
    if np.shape(span) != (2,) or span[0] >= span[1]:
        raise ParameterError(f"the span of {name} must be (low, high), not {span}")
    for end in span:
        model.but(**{name: end})  # which refuses a value outside the parameter's range
    return Problem(model, name, *map(float, span))


def _nearest(model: Model, start: State) -> Array:
    """The equilibrium that is nearest to a start, with each variable measured by its own size."""
    guess = single(model, start, START, "the start needs a value")
    size = scales(model, guess)
    if not (found := _around(model, guess, size)):
        raise SolverError(
            f"{type(model).__name__} has no equilibrium near {describe(model, guess)}"
        )
    nearest = min(found, key=lambda x: float(np.linalg.norm((x - guess) / size)))
    if (abs(nearest - guess) > FAR * size).any():
        warn(f"no equilibrium is near the start, so the branch is from {describe(model, nearest)}")
    return nearest


def _around(model: Model, guess: Array, size: Array) -> list[Array]:
    """The closed forms, or what Newton's method finds from a guess and from others about it."""
    if has_closed_forms(model):
        return [np.array(point.state) for point in survey(model, None)[0]]
    faces = guess[:, None] * (1 - np.eye(len(guess)))  # each lacks one variable
    guesses = np.column_stack([guess, 0 * guess, faces, scatter(2 * size, GUESSES)])
    return [x for x in newton(model, guesses, size) if at_rest(model, x)]


def _branch(path: Path, ends: list[End]) -> Branch:
    """Locate the bifurcations between the steps, and cut off what is negative."""
    problem = path.problem
    points = [classify(*problem.at(step.y)) for step in path.steps]
    values = np.array([point.eigenvalues for point in points])
    found = locate(lambda s: problem.at(path(s)), np.arange(len(points), dtype=float), values)
    grid = _non_negative_part(path)
    ys = np.transpose([path(s) for s in grid])
    ys[:-1] = np.maximum(ys[:-1], 0)
    found = [
        (s, _without_rounding(point, path.unit(s)))
        for s, point in found
        if grid[0] - AT_END <= s <= grid[-1] + AT_END
    ]
    open_ends = [i for i, end in zip((0, -1), ends, strict=True) if end is not End.FADES]
    found = _with_end_crossings(found, path, grid, ys, open_ends)
    for i in _unexplained_changes(points, grid, found):
        warn(
            f"stability changes near {problem.name} = {path.steps[i].y[-1]:.6g} in no simple "
            "bifurcation: the equations have a corner there, or two eigenvalues cross at once"
        )
    stable = np.array([s % 1 == 0 and points[int(s)].stable for s in grid])
    model = problem.model.but(**{problem.name: ys[-1]})
    return Branch(model, ys[:-1], stable, [point for _, point in found])


def _non_negative_part(path: Path) -> Array:
    """The places of the steps with no negative variable, and those at which one reaches zero."""
    grid = np.arange(len(path.steps), dtype=float)
    inside = np.flatnonzero([path(s)[:-1].min() >= 0 for s in grid])
    for end, outer in ((inside[0], inside[0] - 1), (inside[-1], inside[-1] + 1)):
        if 0 <= outer < len(grid):
            shares = (path(outer) / path.unit(outer))[:-1]
            dying = np.flatnonzero(shares <= NOTABLE * shares.min())
            grid[outer] = brentq(lambda s, i=dying: path(s)[i].min(), end, outer, xtol=END_PLACE)
    return np.unique(grid[max(inside[0] - 1, 0) : inside[-1] + 2])


def _without_rounding(point: Bifurcation, unit: Array) -> Bifurcation:
    """The same, with an exact zero for each variable that dies out there."""
    least = ABSENT * unit[:-1] * (point.kind == "crossing")
    state = np.where(np.array(point.state) > least, point.state, 0)
    return point._replace(state=tuple(state.tolist()))


def _with_end_crossings(
    found: Located, path: Path, grid: Array, ys: Array, ends: list[int]
) -> Located:
    """Add a crossing at each end where variables die out that cannot come back from zero.

    The states without them are then a branch too. A test function may have had no room to change
    its sign there.
    """
    found = list(found)
    for end in ends:
        alive = (ys[:, end] > ABSENT * path.unit(grid[end])) | ~ys.any(1)
        alive[-1] = True  # the parameter
        without = [path.problem.at(ys[:, i] * alive) for i in (end, len(grid) // 2, ~end)]
        trapped = not alive.all() and not any(rates(*pair)[~alive[:-1]].any() for pair in without)
        if trapped and not any(abs(s - grid[end]) < SAME_END for s, _ in found):
            crossing = grid[end], Bifurcation("crossing", *without[0])
            found.insert(0 if end == 0 else len(found), crossing)
    return found


def _unexplained_changes(points: list[Equilibrium], grid: Array, found: Located) -> list[int]:
    """The steps after which stability changes, with no bifurcation to account for it."""
    sure = [i for i, point in enumerate(points) if point.kind != "borderline" and i in grid]
    return [
        i
        for i, j in pairwise(sure)
        if points[i].stable != points[j].stable and not any(i <= s <= j for s, _ in found)
    ]


def branches(
    model: Model, name: str, span: tuple[float, float], within: State | None = None
) -> list[Branch]:
    """A list with a ``Branch`` through each equilibrium found at five places in the span.

    Each is followed as by ``continuation``. A model without closed forms needs ``within``, as for
    ``equilibria``. A branch that exists only between two of the five places is missed.

    >>> from halieutics.analysis import all_branches
    >>> from halieutics.models import Allee
    >>> found = all_branches(Allee(r=0.05, T=100, k=500), "E", (0, 0.1))
    >>> [[point.kind for point in branch.bifurcations] for branch in found]
    [[], ['fold']]
    """
    _problem(model, name, span)
    found: list[Branch] = []
    for value in span[0] + PLACES * (span[1] - span[0]):
        there = model.but(**{name: float(value)})
        for point in survey(there, within)[0]:
            if not any(_holds(branch, name, np.r_[point.state, value]) for branch in found):
                found.append(continuation(there, name, span, point.state))
    return found


def _holds(branch: Branch, name: str, point: Array) -> bool:
    """Whether one of a branch's steps passes through this state and parameter."""
    ys, y = np.vstack([branch.state, branch.model.value(name)]), point[:, None]
    a, b = ys[:, :-1], ys[:, 1:]
    return bool((abs(y - (a + b) / 2) <= abs(b - a) + SAME_BRANCH * abs(y)).all(0).any())
