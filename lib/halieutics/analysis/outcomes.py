"""What is stable in a model, as a code and in words.

``regime`` and ``quick_outcome`` say only what the equilibria prove. ``outcome`` also searches for
attractors. A model's own words are used where they fit, and plain ones otherwise.
"""

import numpy as np
from numpy.typing import NDArray

from ..models.base import Model, State
from ..models.growth import Exponential
from ..models.inheritance import outdated
from .attractors import Attractor, Search
from .linearisation import (
    Equilibrium,
    is_stable,
)
from .roots import box, describe, has_closed_forms, steady_states, survey

UNDECIDED = "the model sits on the border between two outcomes"
#: For a regime that has no words: none, one, or more stable equilibria.
COUNTS = "no equilibrium is stable", "one equilibrium is stable", "several equilibria are stable"


def regime(model: Model) -> np.str_ | NDArray[np.str_]:
    """A code for which variables are positive at each stable equilibrium.

    It is one string, or an array of them with the shape of an array of models. "01 10" means two
    stable equilibria, one without the first variable and one without the second. "" means that none
    is stable. ``model.outcomes`` has words for each. It needs closed forms that hold for the
    model's equations.
    """
    size = len(model.state)
    codes = [
        np.where(
            is_stable(model, state), np.tensordot(2 ** np.arange(size)[::-1], state > 0, 1), -1
        )
        for state in steady_states(model)
    ]
    rows = np.sort(codes, axis=0).reshape(len(codes), -1).T
    kinds, index = np.unique(rows, axis=0, return_inverse=True)
    names = [" ".join(f"{code:0{size}b}" for code in kind if code >= 0) for kind in kinds]
    return np.array(names)[index].reshape(model.shape)[()]


def _words(model: Model, points: list[Equilibrium], table: str) -> str | None:
    """The model's own words for these equilibria, if they were written for its equations."""
    if any(point.kind == "borderline" for point in points):
        return UNDECIDED
    codes = ("".join(str(int(x > 0)) for x in point.state) for point in points if point.stable)
    words: dict[str, str] = {} if outdated(model, table) else getattr(model, table)
    return words.get(" ".join(sorted(codes)))


def _rests(model: Model, points: list[Equilibrium]) -> str:
    states = [f"({describe(model, point.state)})" for point in points if point.stable]
    if len(states) < 2:
        return f"one stable equilibrium {states[0]}" if states else "no stable equilibrium"
    return f"{len(states)} stable equilibria, {', '.join(states[:-1])} and {states[-1]}"


def _motion(model: Model, found: Attractor) -> str:
    ranges = zip(model.state, found.low, found.high, strict=True)
    swings = ", ".join(f"{name} from {low:.4g} to {high:.4g}" for name, low, high in ranges)
    if found.kind == "cycle":
        return f"a stable cycle of period {found.period:.4g} ({swings})"
    return f"lasting, irregular swings ({swings})"


def quick_outcome(model: Model, within: State | None = None) -> str:
    """What the equilibria alone prove, in words. It is quick enough for a slider.

    >>> from halieutics.analysis import quick_outcome
    >>> from halieutics.models import Grouper
    >>> quick_outcome(Grouper(f=4))
    'no steady population is stable'
    """
    points, crowded = survey(model, within)
    if crowded:
        return "some equilibria are not isolated"
    if words := _words(model, points, "outcomes"):
        return words
    if has_closed_forms(model):
        return COUNTS[min(sum(point.stable for point in points), 2)]
    return f"a search up to {describe(model, box(model, within))} finds {_rests(model, points)}"


def outcome(model: Model, within: State | None = None) -> str:
    """The long-run behaviour of one model, in words, from a search for its ``attractors``.

    >>> from halieutics.analysis import outcome
    >>> from halieutics.models import COMPETITION_MODELS
    >>> outcome(COMPETITION_MODELS[1])
    'the octopus wins from every start'
    """
    search = Search(model, within)
    if search.clock:
        return search.clock
    moving = [_motion(model, found) for found in search.attractors if found.kind != "equilibrium"]
    words = _words(model, search.points, "outcomes")
    told = {UNDECIDED: ["borderline", "unsettled"], Exponential.outcomes[""]: ["unbounded"]}
    doubts = search.doubts("caught", *told.get(words or "", []))
    if jump := search.errors.get("caught"):
        stable = any(point.stable for point in search.points)
        others = ", and ".join([_rests(model, search.points)] * stable + moving)
        lines = [f"a search also finds {others}"] * bool(others) + doubts
        return ". Besides that, ".join([jump, "; ".join(lines)]) if lines else jump
    if words is None:
        found = [_rests(model, search.points), *moving]
        last = "" if moving or doubts else ", and no cycle"
        words = (
            f"a search up to {describe(model, search.limits)} finds {', and '.join(found)}{last}"
        )
    elif moving:
        words += f"; a search finds {', and '.join(moving)}"
    elif not doubts:
        words = _words(model, search.points, "outcomes_without_cycles") or words
    return "; ".join([words, *doubts])
