"""A model's equations as a solver calls them, with an eye on its progress.

SciPy's quickest solver does not return until it has finished. So whatever should stop it, or make
it go another way, is noticed in its calls of the equations, and raised from there.
"""

from collections.abc import Callable
from operator import gt
from typing import NamedTuple

import numpy as np

from ..models.base import Map, Model, State
from ..models.parameters import Array, Mask, Numbers
from .diagnosis import is_crawling, is_random, is_stiff, jumping
from .evaluation import TINY, USE_DRAWS, rates, rule
from .failures import Discontinuity, NegativeState, SolverError, Unbounded
from .logarithms import ATOL, DIP, STEEP, Logarithms, unsuited
from .scales import UNBOUNDED

RESOLVED = 1e3  # × the absolute tolerance; a smaller value has fewer than three right digits
SEARCH_NEGATIVE = 1e-3  # of a search's box; not even a step that is rejected goes so far below zero
PATIENCE = 2000  # evaluations between diagnoses, which then take a few hundredths of the time
WORTH_A_RESTART = 20_000  # evaluations still to come; fewer take about a tenth of a second
DIFFERENCE = 1e-5  # of a central difference: about the cube root of rounding, where it errs least
UNDEFINED = (
    "has equations that are undefined where this start leads",
    "Look for a division by zero, or a root or logarithm of a negative number",
)

Call = Callable[[float, Array], State | Array]


class Stiff(Exception):
    """LSODA has overlooked a fast decay, as it can when that starts at rest."""


class Stalled(Exception):
    """The solver has given up, or has all but stopped."""


class Dip(Exception):
    """A plain variable has fallen to where it would soon be lost."""


class Limits(NamedTuple):
    """What a solver is held to."""

    rtol: float
    evaluations: int  # in one stretch
    longest: float = np.inf  # step
    ceiling: Numbers = np.inf  # above which a variable counts as unbounded: one, or one for each


class Start(NamedTuple):
    """Where an attempt begins."""

    z: Array  # the state, in the solver's variables
    form: Logarithms
    plain: Mask  # the variables that no logarithm suits
    usual: Array
    box: Array | None  # of a search, which stops a run once it is clearly negative


class Watch:
    """The equations for one attempt to solve a stretch, whose time counts from 0 at ``begin``."""

    def __init__(
        self, model: Model, start: Start, limits: Limits, begin: float, length: float
    ) -> None:
        self.model, self.equations, self.limits = model, rule(model), limits
        self.begin, self.length, flow = begin, length, not isinstance(model, Map)
        self.z, self.form, plain, self.usual, self.box = start
        logged, self.logarithms = self.form.logged, bool(self.form.logged.any())
        self.atol = np.where(logged, limits.rtol, ATOL * self.usual)
        # A trial step in logarithms can overshoot by far, so there only the results are judged.
        self.ceiling = np.where(logged, np.inf, limits.ceiling).tolist()
        self.floor = np.where(flow & ~(logged | plain), DIP * self.usual, -np.inf).tolist()
        # Quicker tests, which nearly always settle it.
        self.lowest, self.highest = min(self.ceiling), max(*self.floor, 0)
        # What starts at zero is held there until it is fed, or the solver's rounding would seed it.
        self.absent = flow & (self.z == 0) & ~logged
        self.whole, self.explicit = not self.absent.any(), True
        self.suspects = np.zeros_like(logged)  # whose logarithms may be holding the solver up
        self.calls, self.now, self.then, self.deferred = 0, 0.0, 0.0, list[Exception]()
        self.last: list[float] = self.form.amounts(self.z).tolist()

    def __call__(self, now: float, y: Array) -> State | Array:
        return self.at(now, y.tolist())  # the equations run several times quicker on plain floats

    def at(self, now: float, state: list[float]) -> State | Array:
        self.calls += 1
        self.now, self.last, before = now, state, self.last
        if self.calls > self.limits.evaluations:
            raise self.error(SolverError, "needs too many steps")
        if self.calls % PATIENCE == 0 and not isinstance(self.model, Map):
            self.review()
        if max(state) > self.lowest and any(map(gt, state, self.ceiling)):
            raise self.error(Unbounded, "grows without limit")
        if (least := min(state)) <= self.highest and any(map(_falls, before, self.floor, state)):
            raise Dip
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
            raise Stalled
        # A step that overshoots may leave the range of the equations. Have it rejected.
        return np.where(np.isfinite(slopes), slopes, -STEEP / self.length)

    def jacobian(self, now: float, z: Array) -> Array:
        """The slopes of those rates. LSODA's own are far out where a step has overshot."""
        steps = DIFFERENCE * np.where(self.form.logged, 1, abs(z) + DIP * self.usual)
        ahead = [self.in_logarithms(now, z + step) for step in np.diag(steps)]
        behind = [self.in_logarithms(now, z - step) for step in np.diag(steps)]
        return np.asarray(np.subtract(ahead, behind).T / (2 * steps))

    def deferring(self, function: Call, axes: int) -> Call:
        """The same function, but what it raises waits in ``deferred`` for the end of the step.

        Before SciPy 1.17, the class ``LSODA`` prints a complaint if anything is raised through it.
        """

        def call(now: float, z: Array) -> State | Array:
            try:
                if not self.deferred:
                    return function(now, z)
            except Exception as error:
                self.deferred.append(error)
            return np.zeros((len(z),) * axes)

        return call

    def amounts(self, z: Array) -> Array:
        """What the solver's results stand for. Each is a column."""
        y = self.form.amounts(z.T) if self.logarithms else z.T
        return np.asarray(y * ~self.absent).T

    @property
    def state(self) -> Array:
        """The last state that the solver tried."""
        return np.array(self.last)

    def at_zero(self, y: Array) -> Array:
        """The equations with zero for a negative value, so that no error below zero can grow."""
        if self.box is not None and (y < -SEARCH_NEGATIVE * self.box).any():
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
            raise Stiff
        if is_crawling(self.model, self.state, pace) and (
            self.suspects.any()
            or self.jump() is not None
            or is_random(self.model, self.state)
            or not np.isfinite(rates(self.model, self.state)).all()
        ):
            raise Stalled

    def jump(self) -> int | None:
        return jumping(self.model, self.state, self.limits.rtol)

    def error(self, kind: type[SolverError], words: str, advice: str = "") -> SolverError:
        """An error at the present time. In a state that has exploded, that is the cause."""
        if (self.state > np.minimum(UNBOUNDED * self.usual, self.limits.ceiling)).any():
            kind, words, advice = Unbounded, "grows without limit", ""
        time = self.begin + self.now
        return kind(
            f"{type(self.model).__name__} {words}, at t = {time:.4g}{advice and '. '}{advice}"
        ).at(time)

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
