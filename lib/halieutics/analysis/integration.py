"""Following one model from one start.

A map is iterated. A flow is solved by LSODA, which changes between Adams and backward
differentiation formulas as the model's stiffness requires (Petzold 1983, SIAM Journal on Scientific
and Statistical Computing 4, 136–148).

A ``watch`` stops the solver if a variable dips, and the run then goes on in ``logarithms``. Where
it stalls, the stretch is solved again in a way that suits it, or the error names the cause.
"""

import warnings
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy.integrate import BDF, LSODA, ODEintWarning, OdeSolution, OdeSolver, odeint

from ..models.base import Map, Model
from ..models.parameters import SMALLEST, Array, Mask, Numbers
from .clocks import clocks
from .derivatives import jacobian
from .evaluation import USE_NUMPY, rates
from .failures import SolverError
from .logarithms import DIP, LOWEST, Logarithms, trusted_depths
from .methods import note
from .scales import NEGATIVE
from .schedules import Stretch, in_turn
from .watch import UNDEFINED, Dip, Limits, Stalled, Start, Stiff, Watch

LEAST_SIZE = SMALLEST**2  # in any units, a start that is smaller lies in a dip
SAMPLES = 200  # times at which a solution is checked for having turned negative


class Piece(NamedTuple):
    """A part of a run: the times and states of the solver's steps, and the state at any time."""

    t: Array
    y: Array
    at: Callable[[Array], Array]


def usual_sizes(peak: Array, scale: Numbers = 1) -> Array:
    """The size of each variable: its largest so far, or its scale while that is zero."""
    return np.maximum(peak if peak.all() else np.where(peak > 0, peak, scale), LEAST_SIZE)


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
        self.pieces = list[Piece]() if dense else None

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
        start = Start(self.z, self.form, self.plain, self.usual, self.box)
        watch = Watch(model, start, self.limits, begin, t[-1])
        try:
            z = _iterate(watch, t) if isinstance(model, Map) else _integrate(watch, t, self.pieces)
        except Dip:  # in a step that was only on trial, so go back well before it
            return self._in_two(model, t, begin, watch.now / 2, logarithms=True)
        except OverflowError:
            raise watch.error(SolverError, "has a term that overflows", USE_NUMPY) from None
        except (Stalled, ArithmeticError) as stall:
            if 0 < watch.now < t[-1] and watch.jump() in clocks(model, watch.state):
                # Nothing is caught at a season's edge. LSODA has only kept the short step it took.
                return self._in_two(model, t, begin, watch.now)
            if not watch.suspects.any():
                raise watch.failure(str(stall)) from None
            self.plain |= watch.suspects
            self._take_logarithms(model, True)
            return self._piece(model, t, begin)
        y = watch.amounts(z)
        if not (good := (np.isfinite(y.T) & (self.limits.ceiling >= y.T)).all(1)).all():
            watch.now, watch.last = t[good.argmin()], y[:, good.argmin()].tolist()
            raise watch.error(SolverError, *UNDEFINED)
        self.z, self.peak = z[:, -1] * ~watch.absent, np.maximum(self.peak, y.max(1))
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


def _iterate(watch: Watch, t: Array) -> Array:
    note("iteration of the map")
    states = accumulate(t[1:], lambda x, now: np.array(watch(now, x), float), initial=watch.z)
    return np.transpose([*states])


def _integrate(watch: Watch, t: Array, pieces: list[Piece] | None) -> Array:
    """The solver's variables at times t. Given a list of pieces, it adds this one."""
    equations, jac = (watch.in_logarithms, watch.jacobian) if watch.logarithms else (watch, None)
    rtol, evaluations, longest, _ = watch.limits
    errors = {"rtol": rtol, "atol": watch.atol}
    stepper = {"t0": 0, "y0": watch.z, "t_bound": t[-1], "max_step": longest}
    note(f"LSODA with a relative tolerance of {rtol:g}")
    try:
        with warnings.catch_warnings(action="error", category=ODEintWarning):
            warnings.filterwarnings("ignore", "lsoda")  # its status tells of that
            if pieces is not None:
                fun, slopes = watch.deferring(equations, 1), jac and watch.deferring(jac, 2)
                return _step_by_step(LSODA(fun, jac=slopes, **stepper, **errors), watch, t, pieces)
            # odeint is LSODA too, but it does not return to Python after each step.
            steps = {"mxstep": evaluations, "hmax": longest, "tcrit": t[-1:]}
            z: Array = odeint(equations, watch.z, t, (), jac, tfirst=True, **steps, **errors)
            return z.T
    except ODEintWarning as warning:
        raise Stalled(str(warning).partition(" Run with")[0]) from None
    except Stiff:
        note(f"backward differentiation formulas with a relative tolerance of {rtol:g}")
        exact = jac or (lambda _, y: jacobian(watch.model, y))
        solver = BDF(equations, jac=exact, **stepper, **errors)
        return _step_by_step(solver, watch, t, pieces)


def _step_by_step(solver: OdeSolver, watch: Watch, t: Array, pieces: list[Piece] | None) -> Array:
    times, states, steps = [0.0], [watch.z], []
    while solver.status == "running":
        message = solver.step()
        if watch.deferred:
            raise watch.deferred.pop()
        if message:
            raise Stalled(message)
        if solver.t > times[-1]:
            times.append(solver.t)
            states.append(solver.y)
            steps.append(solver.dense_output())
    solution, begin = OdeSolution(times, steps), watch.begin
    if pieces is not None:
        y = watch.amounts(np.transpose(states))
        pieces.append(Piece(np.add(begin, times), y, lambda t: watch.amounts(solution(t - begin))))
    return np.asarray(solution(t))
