"""Following one model from one start.

A map is iterated. A flow is solved by LSODA, which changes between Adams and backward
differentiation formulas as the model's stiffness requires (Petzold 1983, SIAM Journal on Scientific
and Statistical Computing 4, 136–148).

Once a variable dips, the run goes on in ``logarithms``. Where the solver stalls, ``diagnosis``
finds the reason, and the stretch is solved again in a way that suits it, or the error names the
cause.
"""

import warnings
from collections.abc import Callable
from itertools import accumulate
from operator import gt
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import BDF, LSODA, ODEintWarning, OdeSolution, odeint

from ..models.base import Map, Model, State
from ..models.parameters import Array, Mask, Numbers
from .clocks import clocks
from .derivatives import jacobian
from .diagnosis import is_crawling, is_random, is_stiff, jumping
from .evaluation import TINY, USE_DRAWS, USE_NUMPY, rates, rule
from .failures import Discontinuity, NegativeState, SolverError, Unbounded
from .logarithms import ATOL, DIP, LOWEST, STEEP, Logarithms, trusted_depths, unsuited
from .methods import note
from .scales import NEGATIVE, UNBOUNDED
from .schedules import Stretch, in_turn

RESOLVED = 1e3  # × the absolute tolerance; a smaller value has fewer than three right digits
SEARCH_NEGATIVE = 1e-3  # of a search's box; not even a step that is rejected goes so far below zero
PATIENCE = 2000  # evaluations between diagnoses, which then take a few hundredths of the time
WORTH_A_RESTART = 20_000  # evaluations still to come; fewer take about a tenth of a second
DIFFERENCE = 1e-5  # of a central difference: about the cube root of rounding, where it errs least
SAMPLES = 200  # times at which a solution is checked for having turned negative
UNDEFINED = (
    "has equations that are undefined where this start leads",
    "Look for a division by zero, or a root or logarithm of a negative number",
)


class _Stiff(Exception):
    """LSODA has overlooked a fast decay, as it can when that starts at rest."""


class _Stalled(Exception):
    """The solver has given up, or has all but stopped."""


class _Dip(Exception):
    """A plain variable has fallen to where it would soon be lost."""


class Limits(NamedTuple):
    """What a solver is held to."""

    rtol: float
    evaluations: int  # in one stretch
    longest: float = np.inf  # step
    ceiling: Numbers = np.inf  # above which a variable counts as unbounded: one, or one for each


class Piece(NamedTuple):
    """A part of a run: the times and states of the solver's steps, and the state at any time."""

    t: Array
    y: Array
    at: Callable[[Array], Array]


def usual_sizes(peak: Array, scale: Numbers = 1) -> Array:
    """The size of each variable: its largest so far, or its scale while that is zero."""
    return peak if peak.all() else np.where(peak > 0, peak, scale)


def without_rounding(y: Array, usual: Array) -> Array:
    """Trajectories with zero for what is below it by no more than an error, at the size so far."""
    if not (y < 0).any():
        return y
    sizes = np.maximum(np.fmax.accumulate(y, axis=-1), usual[..., None])
    return np.where((y < 0) & (y >= -NEGATIVE * sizes), 0, y)


class Run:
    """What a run carries from one stretch to the next: its state, and its sizes so far.

    A search gives the upper limits of its ``box``, and the run stops once it is clearly negative.
    A ``dense`` run keeps its ``pieces``, which takes a few times as long.
    """

    def __init__(
        self,
        first: Array,
        limits: Limits,
        box: Array | None = None,
        scale: Numbers = 1,
        dense: bool = False,
    ) -> None:
        self.peak, self.limits, self.box, self.scale = first.copy(), limits, box, scale
        self.form = Logarithms(np.zeros(len(first), bool), self.usual, np.full(len(first), LOWEST))
        self.z = first  # the state, in that form
        self.plain: Mask = np.zeros(len(first), bool)  # those that no logarithm suits
        self.dense, self.pieces = dense, list[Piece]()

    @property
    def state(self) -> Array:
        return self.form.amounts(self.z) if self.form.logged.any() else self.z

    @property
    def usual(self) -> Array:
        return usual_sizes(np.maximum(self.peak, 0 if self.box is None else self.box), self.scale)

    def through(self, parts: list[Stretch], t: Array) -> Array:
        """The states at times t. A run that turns negative stays where that is first seen."""
        times = t
        if len(t) < SAMPLES and not isinstance(parts[0].model, Map):
            times = np.union1d(t, np.linspace(0, t[-1], SAMPLES))
        return in_turn(parts, times, self._stretch)[:, np.searchsorted(times, t)]

    def _stretch(self, model: Model, t: Array, begin: float) -> Array:
        if (self.state < 0).any():
            return np.repeat(self.state[:, None], len(t), axis=1)
        before, y = self.peak, self.solve(model, t, begin)
        y = without_rounding(y, usual_sizes(before, self.scale))
        if (below := (y < 0).any(0)).any():
            y[:, below.argmax() :] = y[:, [below.argmax()]]
        self.z = np.where(self.form.logged, self.z, y[:, -1])
        return y

    def solve(self, model: Model, t: Array, begin: float = 0) -> Array:
        """The states at times t, which count from 0 at ``begin``. A value may be negative."""
        rates(model, state := self.state)  # which names the fault, if they are of the wrong form
        self.plain = np.zeros(len(state), bool)
        low = np.where(self.form.logged, True, state > 0) & (state < DIP * self.usual)
        self._take_logarithms(model, bool(low.any()) and not isinstance(model, Map))
        return self._piece(model, t, begin)

    def _take_logarithms(self, model: Model, wanted: bool) -> None:
        """Go on in the logarithms of all the variables that they may suit, or of none."""
        was, z, state = self.form, self.z, self.state
        logged = wanted & ~self.plain & (was.logged | (state > 0))
        if logged.any() or was.logged.any():
            self.form = Logarithms(logged, self.usual, trusted_depths(model, self.usual))
            kept = z + np.log(was.unit / self.form.unit)
            self.z = np.where(logged & was.logged, kept, self.form.of(state))

    def _piece(self, model: Model, t: Array, begin: float) -> Array:
        watch = _Watch(self, model, begin, t[-1])
        try:
            z = _iterate(watch, t) if isinstance(model, Map) else _integrate(watch, t)
        except _Dip:  # in a step that was only on trial, so go back well before it
            return self._in_two(model, t, begin, watch.now / 2, logarithms=True)
        except OverflowError:
            raise watch.error(SolverError, "has a term that overflows", USE_NUMPY) from None
        except (_Stalled, ArithmeticError) as stall:
            if 0 < watch.now < t[-1] and watch.jump() in clocks(model, watch.state):
                # Nothing is caught at a season's edge. LSODA has only kept the short step it took.
                return self._in_two(model, t, begin, watch.now)
            if not watch.suspects.any():
                raise watch.failure(str(stall)) from None
            self.plain |= watch.suspects
            self._take_logarithms(model, True)
            return self._piece(model, t, begin)
        z[watch.absent] = 0
        y = self.form.amounts(z.T).T if watch.logarithms else z
        if not (good := (np.isfinite(y.T) & (self.limits.ceiling >= y.T)).all(1)).all():
            watch.now, watch.last = t[good.argmin()], y[:, good.argmin()].tolist()
            raise watch.error(SolverError, *UNDEFINED)
        self.z, self.peak = z[:, -1].copy(), np.maximum(self.peak, y.max(1))
        return y

    def _in_two(
        self, model: Model, t: Array, begin: float, cut: float, logarithms: bool = False
    ) -> Array:
        """A piece that is solved up to a time, and afresh from there."""
        early = t < cut
        first = self._piece(model, np.r_[t[early], cut], begin)
        if logarithms:
            self._take_logarithms(model, True)
        second = self._piece(model, np.r_[0, t[~early] - cut], begin + cut)
        return np.hstack([first[:, :-1], second[:, 1:]])


class _Watch:
    """A model's equations as one attempt of a solver calls them, with an eye on its progress."""

    def __init__(self, run: Run, model: Model, begin: float, length: float) -> None:
        self.run, self.model, self.equations = run, model, rule(model)
        self.name, self.begin, self.length = type(model).__name__, begin, length
        self.form, self.logarithms = run.form, bool(run.form.logged.any())
        self.most, self.usual = run.limits.evaluations, run.usual
        self.atol = np.where(self.form.logged, run.limits.rtol, ATOL * self.usual)
        # A trial step in logarithms can overshoot by far, so there only the results are judged.
        self.ceiling = np.where(self.form.logged, np.inf, run.limits.ceiling).tolist()
        may_dip = ~(self.form.logged | run.plain | isinstance(model, Map))
        self.floor = np.where(may_dip, DIP * self.usual, -np.inf).tolist()
        # Quicker tests, which nearly always settle it.
        self.lowest, self.highest = min(self.ceiling), max(*self.floor, 0)
        self.calls, self.now, self.then, self.last = 0, 0.0, 0.0, run.state.tolist()
        # What starts at zero is held there until it is fed, or the solver's rounding would seed it.
        self.absent = (run.z == 0) & ~self.form.logged & (not isinstance(model, Map))
        self.whole, self.explicit = not self.absent.any(), True
        self.suspects = np.zeros_like(run.plain)  # whose logarithms may be holding the solver up

    def __call__(self, now: float, y: Array) -> State | Array:
        return self.at(now, y.tolist())  # the equations run several times quicker on plain floats

    def at(self, now: float, state: list[float]) -> State | Array:
        self.calls += 1
        self.now, self.last, before = now, state, self.last
        if self.calls > self.most:
            raise self.error(SolverError, "needs too many steps")
        if self.calls % PATIENCE == 0 and not isinstance(self.model, Map):
            self.review()
        if max(state) > self.lowest and any(map(gt, state, self.ceiling)):
            raise self.error(Unbounded, "grows without limit")
        if (least := min(state)) <= self.highest and any(map(_falls, before, self.floor, state)):
            raise _Dip
        return self.equations(*state) if least > 0 and self.whole else self.at_zero(np.array(state))

    def in_logarithms(self, now: float, z: Array) -> State | Array:
        """The rates of the solver's variables, when some of those are logarithms."""
        x = self.form.stand_in(z.tolist())
        try:
            found = zip(self.at(now, x), x, self.form.logged.tolist(), strict=True)
            slopes = [rate / amount if logged else rate for rate, amount, logged in found]
        except OverflowError:
            slopes = [np.nan] * len(x)
        if sum(map(abs, slopes)) * self.length < STEEP:
            return slopes
        self.suspects = self.form.logged & unsuited(self.model, np.array(x), self.usual)
        # One that is overdrawn would sink out of sight. One that is fed may only seem so on trial.
        if (self.suspects & np.less(slopes, 0)).any():
            raise _Stalled
        # A step that overshoots may leave the range of the equations. Have it rejected.
        return np.where(np.isfinite(slopes), slopes, -STEEP / self.length)

    def jacobian(self, now: float, z: Array) -> Array:
        """The slopes of those rates. LSODA's own are far out where a step has overshot."""
        steps = DIFFERENCE * np.where(self.form.logged, 1, abs(z) + DIP * self.usual)
        ahead = [self.in_logarithms(now, z + step) for step in np.diag(steps)]
        behind = [self.in_logarithms(now, z - step) for step in np.diag(steps)]
        return np.asarray(np.subtract(ahead, behind).T / (2 * steps))

    @property
    def state(self) -> Array:
        """The last state that the solver tried."""
        return np.array(self.last)

    def at_zero(self, y: Array) -> Array:
        """The equations with zero for a negative value, so that no error below zero can grow."""
        if self.run.box is not None and (y < -SEARCH_NEGATIVE * self.run.box).any():
            raise self.error(NegativeState, "turns negative")
        y = np.where(self.absent, 0, np.maximum(y, 0))
        if not np.isfinite(found := rates(self.model, y)).all():  # the limit of x log x, say
            found = np.where(self.absent, 0, rates(self.model, np.maximum(y, np.finfo(float).tiny)))
        self.absent &= found == 0
        self.whole = not self.absent.any()
        return found

    def review(self) -> None:
        """Stop a solver that would take very long, if a restart or an error would serve better."""
        pace, self.then = (self.now - self.then) / PATIENCE, self.now
        if self.length - self.now <= pace * WORTH_A_RESTART:
            return
        resolved = np.where(self.form.logged, TINY, RESOLVED * self.atol)
        frozen = not self.at_zero(self.state).any()  # LSODA may keep a jump's short step for ever
        if self.explicit and (frozen or is_stiff(self.model, self.state, pace, resolved)):
            self.explicit = False
            raise _Stiff
        if is_crawling(self.model, self.state, pace) and (
            self.suspects.any()
            or self.jump() is not None
            or is_random(self.model, self.state)
            or not np.isfinite(rates(self.model, self.state)).all()
        ):
            raise _Stalled

    def jump(self) -> int | None:
        return jumping(self.model, self.state, self.run.limits.rtol)

    def error(self, kind: type[SolverError], words: str, advice: str = "") -> SolverError:
        """An error at the present time. In a state that has exploded, that is the cause."""
        if (self.state > np.minimum(UNBOUNDED * self.usual, self.run.limits.ceiling)).any():
            kind, words, advice = Unbounded, "grows without limit", ""
        time = self.begin + self.now
        return kind(f"{self.name} {words}, at t = {time:.4g}{advice and '. '}{advice}").at(time)

    def failure(self, reason: str) -> SolverError:
        """The error that best explains why the solver stopped where it did."""
        if not np.isfinite(rates(self.model, self.state)).all():
            return self.error(SolverError, *UNDEFINED)
        if is_random(self.model, self.state):
            return self.error(SolverError, "gives different rates for the same state", USE_DRAWS)
        if (index := self.jump()) is None:
            return self.error(SolverError, "could not be solved", reason)
        name, value = [*self.model.state][index], self.state[index]
        return self.error(
            Discontinuity,
            f"is caught at {name} = {value:.6g}, where its equations jump",
            "Spread the switch over a narrow range, as np.clip((x - threshold) / width, 0, 1) does",
        )


def _falls(before: float, level: float, after: float) -> bool:
    return before >= level > after


def _iterate(watch: _Watch, t: Array) -> Array:
    note("iteration of the map")
    states = accumulate(t[1:], lambda x, now: np.array(watch(now, x), float), initial=watch.run.z)
    return np.transpose([*states])


def _integrate(watch: _Watch, t: Array) -> Array:
    """The solver's variables at times t."""
    run, limits = watch.run, watch.run.limits
    equations, jac = (watch.in_logarithms, watch.jacobian) if watch.logarithms else (watch, None)
    note(f"LSODA with a relative tolerance of {limits.rtol:g}")
    # odeint is LSODA too, but it does not return to Python after each step.
    steps = {"mxstep": limits.evaluations, "hmax": limits.longest, "tcrit": t[-1:]}
    errors = {"rtol": limits.rtol, "atol": watch.atol}
    try:
        with warnings.catch_warnings(action="error", category=ODEintWarning):
            warnings.filterwarnings("ignore", "lsoda")  # its status tells of that
            if run.dense:
                return _step_by_step(watch, t, LSODA, equations, errors | {"jac": jac})
            z: Array = odeint(equations, run.z, t, (), jac, tfirst=True, **steps, **errors)
            return z.T
    except ODEintWarning as warning:
        raise _Stalled(str(warning).partition(" Run with")[0]) from None
    except _Stiff:
        note(f"backward differentiation formulas with a relative tolerance of {limits.rtol:g}")
        slopes = {"jac": jac or (lambda _, y: jacobian(watch.model, y))}
        return _step_by_step(watch, t, BDF, equations, errors | slopes)


def _step_by_step(
    watch: _Watch, t: Array, method: Any, equations: Any, options: dict[str, Any]
) -> Array:
    run, form, begin = watch.run, watch.form, watch.begin
    solver = method(equations, 0, run.z, t[-1], max_step=run.limits.longest, **options)
    times, states, steps = [0.0], [run.z], []
    while solver.status == "running":
        if message := solver.step():
            raise _Stalled(message)
        if solver.t > times[-1]:
            times.append(solver.t)
            states.append(solver.y)
            steps.append(solver.dense_output())
    solution = OdeSolution(times, steps)
    if run.dense:
        present = ~watch.absent
        y = (present * form.amounts(np.array(states))).T
        run.pieces.append(
            Piece(
                np.add(begin, times), y, lambda t: (present * form.amounts(solution(t - begin).T)).T
            )
        )
    return np.asarray(solution(t))
