"""Following one model from one start.

A map is iterated. A flow is solved by LSODA, which changes between Adams and backward
differentiation formulas as the model's stiffness requires (Petzold 1983, SIAM Journal on Scientific
and Statistical Computing 4, 136–148).

A population that dips to almost nothing can come back, so the error is held to a share of each
variable however small it gets. Where that stalls the solver, ``diagnosis`` finds the reason, and
the stretch is solved again in a way that suits it, or the error names the cause.
"""

import warnings
from itertools import accumulate
from operator import gt
from typing import NamedTuple

import numpy as np
from scipy.integrate import ODEintWarning, odeint, solve_ivp

from ..models.base import Map, Model, State
from ..models.parameters import Array, Mask, Numbers
from .derivatives import jacobian
from .diagnosis import growth_when_rare, is_crawling, is_random, is_stiff, jumping
from .evaluation import USE_DRAWS, USE_NUMPY, rates, rule
from .failures import Discontinuity, NegativeState, SolverError, SolverWarning, Unbounded
from .scales import NEARLY_GONE, NEGATIVE, UNBOUNDED
from .schedules import Stretch, in_turn

#: Absolute tolerances, as shares of a variable's usual size. The fine one follows a dip of 140
#: e-foldings. The coarse one lies above the rounding error of terms of the usual size.
FINE, COARSE = 1e-60, 1e-12
RESOLVED = 1e3  # × the absolute tolerance; a smaller value has fewer than three right digits
REGROWTH = np.log(10)  # an unresolved remnant that would grow tenfold may be on its way back
SEARCH_NEGATIVE = 1e-3  # of a search's box; not even a step that is rejected goes so far below zero
PATIENCE = 2000  # evaluations between diagnoses, which then take a few hundredths of the time
WORTH_A_RESTART = 20_000  # evaluations still to come; fewer take about a tenth of a second
SAMPLES = 200  # times at which a solution is checked for having left what can be resolved
USE_EXPM1 = "If the equations hold 1 - np.exp(-x), write -np.expm1(-x)"
UNDEFINED = (
    "has equations that are undefined where this start leads",
    "Look for a division by zero, or a root or logarithm of a negative number",
)


class _Stiff(Exception):
    """LSODA has overlooked a fast decay, as it can when that starts at rest."""


class _Stalled(Exception):
    """The solver has given up, or has all but stopped."""


class Limits(NamedTuple):
    """What a solver is held to."""

    rtol: float
    evaluations: int  # in one stretch
    longest: float = np.inf  # step
    ceiling: Numbers = np.inf  # above which a variable counts as unbounded: one, or one for each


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
    """What a run carries from one stretch to the next: its state, tolerances and sizes so far.

    A search gives the upper limits of its ``box``, and the run stops once it is clearly negative.
    """

    def __init__(
        self, first: Array, limits: Limits, box: Array | None = None, scale: Numbers = 1
    ) -> None:
        self.state, self.peak, self.limits, self.box = first, first.copy(), limits, box
        self.scale, self.atol = scale, FINE * usual_sizes(first, scale)
        self.coarse: Mask = np.zeros(len(first), bool)
        self.present: Mask = first > 0  # whether each variable has been above zero
        self.gain = 0.0  # the logarithm of the growth of what is unresolved, since its low point
        self.doubt = ""  # why the solution may be wrong

    @property
    def usual(self) -> Array:
        return usual_sizes(np.maximum(self.peak, 0 if self.box is None else self.box), self.scale)

    def through(self, parts: list[Stretch], t: Array) -> Array:
        """The states at times t. A run that turns negative stays where that is first seen."""
        times = t
        if len(t) < SAMPLES and not isinstance(parts[0].model, Map):
            times = np.union1d(t, np.linspace(0, t[-1], SAMPLES))
        y = in_turn(parts, times, self._stretch)[:, np.searchsorted(times, t)]
        if self.doubt:
            warnings.warn(self.doubt, SolverWarning, stacklevel=3)
        return y

    def _stretch(self, model: Model, t: Array, begin: float) -> Array:
        if (self.state < 0).any():
            return np.repeat(self.state[:, None], len(t), axis=1)
        before, y = self.peak, self.solve(model, t, begin)
        y = without_rounding(y, usual_sizes(before, self.scale))
        if (below := (y < 0).any(0)).any():
            self.state = y[:, below.argmax()].copy()
            y[:, below.argmax() :] = self.state[:, None]
            return y
        self.state = y[:, -1].copy()
        if not isinstance(model, Map):
            self.doubt = self.doubt or self.regrowth(model, begin + t, y)
        return y

    def solve(self, model: Model, t: Array, begin: float = 0) -> Array:
        """The states at times t, which count from 0 at ``begin``. A value may be negative."""
        rates(model, self.state)  # which names the fault, if the equations are of the wrong form
        while True:
            watch = _Watch(self, model, begin, t[-1])
            try:
                y = _iterate(watch, t) if isinstance(model, Map) else _integrate(watch, t)
                break
            except OverflowError:
                raise watch.error(SolverError, "has a term that overflows", USE_NUMPY) from None
            except (_Stalled, ArithmeticError) as stall:
                if watch.exploded() or not self.coarsen(watch.state):
                    raise watch.failure(str(stall)) from None
        if not (finite := np.isfinite(y).all(0)).all():
            watch.now = t[finite.argmin()]
            raise watch.error(SolverError, *UNDEFINED)
        self.peak = np.maximum(self.peak, y.max(1))
        return y

    def tiny(self, state: Array) -> Mask:
        """The variables that are all but gone, and still held to the fine tolerance."""
        return (abs(state) < NEARLY_GONE * self.usual) & ~self.coarse

    def coarsen(self, state: Array) -> bool:
        """Give the coarse tolerance to the tiny variables, and say whether there were any."""
        tiny = self.tiny(state)
        self.atol, self.coarse = np.where(tiny, COARSE * self.usual, self.atol), self.coarse | tiny
        return bool(tiny.any())

    def regrowth(self, model: Model, t: Array, y: Array) -> str:
        """A warning if a variable that is too small to follow would grow again, or else ""."""
        present = self.present[:, None] | np.logical_or.accumulate(y > 0, axis=1)
        self.present, lost = present[:, -1], present & (y < RESOLVED * self.atol[:, None])
        if not lost.any():
            self.gain = 0
            return ""
        places = np.arange(0, len(t) - 1, max(1, len(t) // SAMPLES))
        for i, span in zip(places, np.diff([*t[places], t[-1]]), strict=True):
            if not lost[:, i].any():
                self.gain = 0
                continue
            growth = growth_when_rare(model, y[:, i], lost[:, i], self.usual)
            self.gain = max(0, self.gain + growth * span)
            if self.gain > REGROWTH:
                which = lost[:, i].argmax()
                words = (
                    f"{[*model.state][which]} falls below {RESOLVED * self.atol[which]:.0e}, where "
                    f"it cannot be followed, and a remnant would be growing again by t = "
                    f"{t[i] + span:.4g}. When it recovers, and whether it does, may be wrong"
                )
                # If rounding is the cause, a far smaller remnant seems to grow at another rate.
                faint = growth_when_rare(model, y[:, i], lost[:, i], COARSE * self.usual)
                return words if np.isclose(faint, growth, atol=0) else f"{words}. {USE_EXPM1}"
        return ""


class _Watch:
    """A model's equations as one attempt of a solver calls them, with an eye on its progress."""

    def __init__(self, run: Run, model: Model, begin: float, length: float) -> None:
        self.run, self.model, self.equations = run, model, rule(model)
        self.name, self.begin, self.length = type(model).__name__, begin, length
        self.most = run.limits.evaluations
        self.ceiling = (run.limits.ceiling + np.zeros(len(run.state))).tolist()
        self.lowest = min(self.ceiling)  # a quicker test, which nearly always settles it
        self.calls, self.now, self.then, self.last = 0, 0.0, 0.0, run.state.tolist()
        self.explicit = True

    def __call__(self, now: float, y: Array) -> State | Array:
        self.calls += 1
        state = y.tolist()  # the equations run several times quicker on plain floats
        self.now, self.last = now, state
        if self.calls > self.most:
            raise self.error(SolverError, "needs too many steps")
        if self.calls % PATIENCE == 0 and not isinstance(self.model, Map):
            self.review()
        if max(state) > self.lowest and any(map(gt, state, self.ceiling)):
            raise self.error(Unbounded, "grows without limit")
        return self.equations(*state) if min(state) > 0 else self.at_zero(y)

    @property
    def state(self) -> Array:
        """The last state that the solver tried."""
        return np.array(self.last)

    def at_zero(self, y: Array) -> Array:
        """The equations with zero for a negative value, so that no error below zero can grow."""
        if self.run.box is not None and (y < -SEARCH_NEGATIVE * self.run.box).any():
            raise self.error(NegativeState, "turns negative")
        found = rates(self.model, np.maximum(y, 0))
        if np.isfinite(found).all():
            return found
        return rates(self.model, np.maximum(y, np.finfo(float).tiny))  # the limit of x log x, say

    def review(self) -> None:
        """Stop a solver that would take very long, if a restart or an error would serve better."""
        pace, self.then = (self.now - self.then) / PATIENCE, self.now
        if self.length - self.now <= pace * WORTH_A_RESTART:
            return
        # The rounding of large variables leaks into one that is lost, and shortens the steps.
        if (self.run.tiny(self.state) & (abs(self.state) < self.run.atol))[self.state != 0].any():
            raise _Stalled
        if self.explicit and is_stiff(self.model, self.state, pace, RESOLVED * self.run.atol):
            self.explicit = False
            raise _Stiff
        if is_crawling(self.model, self.state, pace) and (
            self.run.tiny(self.state).any()
            or self.jump() is not None
            or is_random(self.model, self.state)
        ):
            raise _Stalled

    def exploded(self) -> bool:
        return bool((self.state > UNBOUNDED * self.run.usual).any())

    def jump(self) -> int | None:
        return jumping(self.model, self.state, self.run.limits.rtol)

    def error(self, kind: type[SolverError], words: str, advice: str = "") -> SolverError:
        """An error at the present time. In a state that has exploded, that is the cause."""
        if self.exploded():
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
        if value < NEARLY_GONE * self.run.usual[index]:
            return self.error(SolverError, f"loses {name} = {value:.2g} in rounding", USE_EXPM1)
        return self.error(
            Discontinuity,
            f"is caught at {name} = {value:.6g}, where its equations jump",
            "Spread the switch over a narrow range, as np.clip((x - threshold) / width, 0, 1) does",
        )


def _iterate(watch: _Watch, t: Array) -> Array:
    states = accumulate(
        t[1:], lambda x, now: np.array(watch(now, x), float), initial=watch.run.state
    )
    return np.transpose([*states])


def _integrate(watch: _Watch, t: Array) -> Array:
    run = watch.run
    errors = {"rtol": run.limits.rtol, "atol": run.atol}
    # odeint is LSODA, but unlike solve_ivp it does not return to Python after each step.
    steps = {"mxstep": run.limits.evaluations, "hmax": run.limits.longest, "tcrit": t[-1:]}
    try:
        with warnings.catch_warnings(action="error", category=ODEintWarning):
            y: Array = odeint(watch, watch.run.state, t, tfirst=True, **steps, **errors).T
    except ODEintWarning as warning:
        raise _Stalled(str(warning).partition(" Run with")[0]) from None
    except _Stiff:
        errors |= {"max_step": run.limits.longest, "jac": lambda _, y: jacobian(watch.model, y)}
        found = solve_ivp(watch, t[[0, -1]], watch.run.state, "BDF", t, **errors)
        if not found.success:
            raise _Stalled(found.message) from None
        y = found.y
    return y
