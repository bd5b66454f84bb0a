"""What became of a run: it settled, it joined a cycle, it stopped, or none of these yet.

A run has settled when it is beside an equilibrium that attracts it. It has joined a cycle when it
repeats, and runs from either side of it are drawn back. fates.js judges a page's runs in this way.
"""

from contextlib import suppress
from itertools import compress
from math import ceil, log10
from typing import NamedTuple

import numpy as np

from ...analysis import (
    Equilibrium,
    SolverError,
    Trajectory,
    jacobian,
    simulate,
    simulate_while_possible,
)
from ...analysis.roots import describe, survey
from ...analysis.trajectories import horizon_range
from ...models.base import Map, Model, State
from ...models.parameters import Array, ParameterError
from .views import Preset

DOUBLINGS = 6  # of a preset's horizon; a longer run would keep a reader waiting
NEAR = 1e-3  # a gap of this share does not show on a chart, and is far above the solver's error
NUDGE = 10 * NEAR  # of a swing: so a cycle must undo nine tenths of it
LEAST_SWING = 1e-5  # of a variable; a smaller change may be the error of a page's solver
SHRINKING = 0.9  # swings that a doubling of the time cuts to this share are dying down
WIDER = 1, 1.1, 1.5, 2  # times a run's swing, in logarithms: where to look for a run around it
MOST_LAGS = 16  # turns of a flow, or steps of a map, in the longest cycle that is looked for
DEEPEST = 1e-300  # a float cannot hold the depth of a trough much below this
POINTS = 50_000  # a hundred to a turn in the longest runs, so that straight lines may join them


class Fate(NamedTuple):
    """A run's start, words that follow "the run", and the horizon that it was followed to."""

    start: State
    words: str
    until: float


def _longest(model: Model) -> float:
    return horizon_range(type(model)).high


def horizons(preset: Preset) -> list[float]:
    """The times that a reader may run a preset for."""
    longer = (preset.horizon * 2**n for n in range(1, DOUBLINGS + 1))
    return [preset.horizon, *(time for time in longer if time <= _longest(preset.model))]


def rest(model: Model, run: Trajectory, points: list[Equilibrium]) -> Array | None:
    """The equilibrium that a run has reached, if it holds the run there."""
    if not points:
        return None
    states = np.array([point.state for point in points])
    # A variable is near zero only if it is small beside its own peak, and each steady value.
    least = np.minimum(run.y.max(1), states.min(0, where=states > 0, initial=np.inf))
    gaps = abs(run.end - states)
    distances = np.divide(gaps, np.maximum(states, least), out=gaps, where=gaps > 0).max(1)
    if distances.min() > NEAR:
        return None
    nearest = points[distances.argmin()]
    # A variable that never moves, as on an axis, cannot carry the run away.
    moving = np.ptp(run.y, axis=1) > 0
    if moving.all():
        holds = nearest.stable
    else:
        values = np.linalg.eigvals(jacobian(model, nearest.state)[np.ix_(moving, moving)])
        holds = all(abs(values) < 1 if isinstance(model, Map) else values.real < 0)
    return np.array(nearest.state) if holds else None


def _logs(y: Array) -> Array:
    """In logarithms no unit matters, and a trough counts for as much as a peak."""
    return np.log(y + np.finfo(float).tiny)


def _late(run: Trajectory) -> Array:
    return run.y[:, len(run.t) // 2 :]


def _probe(model: Model, start: State, horizon: float) -> Trajectory | None:
    with suppress(SolverError, ParameterError):  # a start far out may be too large
        return simulate(model, start, min(horizon, _longest(model)), POINTS)
    return None


def passes(model: Model, run: Trajectory, i: int, level: float) -> tuple[Array, Array]:
    """The last steps of a map, or times at which a flow's variable i rises through a level.

    It returns the times, latest first, and the logarithms of the state at each.
    """
    times, z = run.t, _logs(run.y)
    if not isinstance(model, Map):
        j = np.flatnonzero((z[i, :-1] < level) & (z[i, 1:] >= level))
        times = times[j] + np.diff(times)[j] * (level - z[i, j]) / np.diff(z[i])[j]
    times = times[::-1][: MOST_LAGS + 1]
    return times, np.transpose([np.interp(times, run.t, row) for row in z])


def period(model: Model, run: Trajectory) -> float | None:
    """The period of the stable cycle that a run has joined."""
    late = _logs(_late(run))
    middle, busiest = (late.min(1) + late.max(1)) / 2, int(np.ptp(late, axis=1).argmax())
    times, states = passes(model, run, busiest, middle[busiest])
    if not len(times):
        return None
    here = states[0]
    radius = abs(middle - here).max()
    size = min(radius, 1)
    lags = 1 + np.flatnonzero(abs(states[1:] - here).max(1) < 2 * NEAR * size)
    if not len(lags) or size < LEAST_SWING:
        return None
    turn = float(times[0] - times[lags[0]])
    horizon = (np.ceil(run.t[-1] / 2 / turn) + 0.5 / lags[0]) * turn

    def returns(side: int) -> bool:
        start = np.exp(here + side * NUDGE * size * (middle - here) / radius) * run.y.any(1)
        if probe := _probe(model, start, np.floor(horizon) if isinstance(model, Map) else horizon):
            _, found = passes(model, probe, busiest, middle[busiest])
            return bool(len(found) and abs(found[0] - here).max() < NEAR * size)
        return False

    # Swings that fade slowly nearly repeat too. Only a cycle draws a run back from both sides.
    return turn if returns(1) and returns(-1) else None


def trapped(model: Model, run: Trajectory, points: list[Equilibrium]) -> bool:
    """Whether a run in the plane is shut in with nothing but a repeller.

    A run around it that spirals inwards shuts it in. By the theorem of Poincaré and Bendixson it
    must then approach a cycle, even if that takes thousands of turns, as it does near a Hopf point.
    """

    def repeller(y: Array) -> State:
        inside = [p for p in points if ((y.min(1) <= p.state) & (p.state <= y.max(1))).all()]
        return inside[0].state if [p.kind.split()[0] for p in inside] == ["unstable"] else ()

    if isinstance(model, Map) or len(model.state) != 2 or not len(centre := repeller(_late(run))):
        return False
    x, y = _logs(np.array(centre))
    for last in passes(model, run, 0, x)[1][:1, 1]:
        for out in np.multiply(WIDER, last - y):
            probe = _probe(model, np.exp([x, y + out]), run.t[-1])
            if probe and len(repeller(probe.y)):
                back = passes(model, probe, 0, x)[1][:1, 1]
                if any(abs(back - y) < abs(out) - LEAST_SWING):
                    return True
    return False


def _listed(words: list[str], link: str) -> str:
    return f" {link} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def ending(model: Model, run: Trajectory, points: list[Equilibrium]) -> str:
    """What became of a run, in words that follow "the run", or "" if it does not show."""
    if (state := rest(model, run, points)) is not None:
        words = f"settled at {describe(model, state) if state.any() else 'zero'}"
        lost = list(compress(model.state.values(), (state == 0) & run.y.any(1)))
        return f"{words}: the {_listed(lost, 'and')} died out" if lost else words
    if turn := period(model, run):
        return f"joined a cycle of period {float(f'{turn:.3g}'):g}"
    if trapped(model, run, points):
        return "was drawn towards a cycle, and will swing for ever"
    return ""


def troughs(model: Model, run: Trajectory) -> str:
    """Sentences on each variable that a chart would show at zero, but that recovered."""
    return "".join(
        f". The {meaning} fell below 1e{ceil(log10(max(x.min(), DEEPEST)))}, but came back"
        for meaning, x in zip(model.state.values(), run.y, strict=True)
        if x.min() < NEAR * min(x[0], x[x.argmin() :].max())
    )


def settling(run: Trajectory) -> bool:
    """Of a run that has no ending: whether its changes are dying down."""
    _, earlier = np.array_split(_logs(run.y[:, : len(run.t) // 2 + 1]), 2, axis=1)
    return bool(np.ptp(_logs(_late(run)), axis=1).max() < SHRINKING * np.ptp(earlier, axis=1).max())


def fate(model: Model, start: State, times: list[float], points: list[Equilibrium]) -> Fate:
    """The ending of the shortest of these runs that has one."""
    for until in times:
        try:
            run = simulate(model, start, until, POINTS)
        except SolverError as error:
            why = "it left the model's range, or could not be followed"
            return Fate(start, f"stopped at t = {error.time:.4g}: {why}", until)
        if words := ending(model, run, points):
            break
    else:
        still = "was still settling" if settling(run) else "was still moving"
        words = still if times[1:] else "has not settled yet"
    return Fate(start, words + troughs(model, run), until)


def tell(setting: Preset, longer: list[float]) -> str:
    """Sentences on the runs of a setting.

    Runs with one ending share a sentence, if the chart shows that ending for all or for none.
    """
    model, sentences = setting.model, []
    points, _ = survey(model, setting.within)
    fates = [fate(model, x, [setting.horizon, *longer], points) for x in followed(setting)]
    kinds: dict[tuple[str, bool], list[Fate]] = {}
    for one in fates:
        kinds.setdefault((one.words, one.until > setting.horizon), []).append(one)
    for (words, later), alike in kinds.items():
        starts = _listed([*dict.fromkeys(f"{one.start[0]:.4g}" for one in alike)], "or")
        subject = f"The run from {starts}" if len(fates) > 1 else "The run"
        if later:
            until = max(one.until for one in alike)
            subject += f" has not settled yet. Followed to t = {until:g}, it"
        sentences.append(f"{subject} {words}.")
    return " ".join(sentences)


def thresholds(setting: Preset) -> str:
    """Where the fates of a single variable part."""
    model = setting.model
    if isinstance(model, Map) or len(model.state) > 1:
        return ""
    points, _ = survey(model, setting.within)
    places = [describe(model, p.state) for p in points if p.kind == "unstable" and p.state[0]]
    subject = "thresholds are" if places[1:] else "threshold is"
    return f" At this setting the {subject} {_listed(places, 'and')}." if places else ""


def exception(setting: Preset) -> str:
    """What the equilibria say of most starts need not hold for a run that lacks a variable."""
    model = setting.model
    starts = (start for start in followed(setting) if not np.all(start))
    runs = [simulate_while_possible(model, start, setting.horizon).y for start in starts]
    meanings = enumerate(model.state.values())
    absent = [meaning for i, meaning in meanings if not all(y[i].any() for y in runs)]
    return f" A start with no {_listed(absent, 'or')} is a case apart." if absent else ""


def followed(setting: Preset) -> list[State]:
    """The starts that the time course follows: all for one variable, and otherwise the latest."""
    return setting.starts if len(setting.model.state) == 1 else setting.starts[-1:]
