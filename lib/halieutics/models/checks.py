"""Checks that let an inherited equilibrium or aggregate stand, if it fits the new equations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .algebra import unlike
from .inheritance import checked, identity, on_trust, outdated, parent, stale, unchanged
from .parameters import Array
from .reading import Method
from .trials import Equations, changes, members, numbers, same_rates, satisfies, vanishes

#: The slow variables at which aggregation is tried. A formula for them is an identity, so any do.
TOTALS = 0.37, 4.3, 610
TRACE = 1e-6  # a smaller share of a total may be what is left of it, and so be short of digits
AGREEMENT = 1e-6  # of two rates that are the same but for rounding
ROUNDING = 1e-10  # of the fast rates a thousandth away: what they leave in a total that they keep


@checked
@identity
def every_equilibrium(model: Equations, name: str, _: Any) -> bool:
    """Check a list of all equilibria. New equations may have more, unless only speeds differ."""
    return not outdated(model, name) or same_rates(model, parent(model, name), scaled=True)


def _rests(model: Equations, state: Array) -> bool:
    columns = np.array([np.broadcast_to(x, model.shape).ravel() for x in state])
    given = np.asarray(np.isfinite(state).all(0))
    return all(satisfies(member, columns[:, i]) for i, member in members(model, given))


@checked
def one_equilibrium(model: Equations, name: str, formula: Callable[..., Array]) -> Any:
    """Check a state that is taken from ``candidates``. That there is none cannot be checked."""
    if not outdated(model, "candidates"):
        return formula(model)
    state = on_trust(lambda: formula(model))
    if np.isfinite(state).all() and _rests(model, state):
        return state
    return unchanged(model, name, formula)


def known_states(model: Equations) -> Array:
    """``steady_states()``, or else a parent's if they are still at rest. There may then be more."""
    states = on_trust(model.steady_states)
    if outdated(model, "candidates") and not all(_rests(model, state) for state in states):
        raise stale(model, "candidates")
    return states


def _trials(model: Any, spread: Any) -> list[tuple[Array, Array]]:
    """Totals with no two in a simple ratio, each with its complete state unless that overflows."""
    count = len(model.totals(*np.ones(len(model.state))))
    tried = [(x, numbers(spread(*x))) for x in np.outer(TOTALS, unlike(count))]
    return [trial for trial in tried if np.isfinite(trial[1]).all()] or tried


def fast_equilibrium(**limit: float) -> Callable[[Method], Method]:
    """Check ``spread``: at these values only the fast part counts, and it rests."""

    def holds(model: Equations, _: str, spread: Any) -> bool:
        quick, plain = model.but(**limit), model.but(**dict.fromkeys(limit, 1))

        def fast(state: Array) -> Array:
            return quick._change(state) - plain._change(state)  # the slow part is the same in both

        states = [state for _, state in _trials(model, partial(spread, model))]
        moves = any(changes(fast, states[0])[1])
        return moves and all(vanishes(fast, x, least=TRACE * x.max()) for x in states)

    return checked(identity(holds))


@checked
@identity
def slow_equations(model: Any, _: str, aggregated: Any) -> bool:
    """Check ``aggregated``: at the fast equilibrium the totals must obey it."""
    for totals, state in _trials(model, model.spread):
        found, given = model.totals(*model._change(state)), aggregated(model)._change(totals)
        fast = np.abs(model.totals(*changes(model._change, state)[1]))
        if not np.isclose(found, given, AGREEMENT, ROUNDING * fast).all():
            return False
    return True
