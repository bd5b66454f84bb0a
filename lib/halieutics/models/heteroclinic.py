"""The cost at which a path joins the full sea to the threshold, in system (4.4), by shooting.

Along a path on which the stock n falls at the rate f = qE − g(n) per fish, y = f²/2 obeys

    dy/dn = −β (f + g) (qn (A − n (f + g)) − c) / n − f g′.

One path leaves (k, 0) and another arrives at (T, 0). Each is followed from its saddle, since it
attracts its neighbours that way, to the stock at which the trace vanishes. The gap between them
there falls as the cost rises, so it has one root. A path that turns back only makes y negative.

The loop may differ from the Hopf point in its twelfth digit. So stocks are measured from T, and
costs from qAT, which leaves nothing to cancel.
"""

from functools import cache
from math import sqrt

from scipy.integrate import odeint
from scipy.optimize import brentq

NUDGE = 1e-6  # of the way; so near a saddle, a path is its eigenvector to within NUDGE²
RTOL = 1e-10
FIRST_STEP = 1e-18  # a path starts level, so the solver would not see that it is stiff
MOST_STEPS = 20_000
#: Shares of the way from the Hopf point's cost to the end of the range, tried for a bracket.
TRIALS = 1e-6, 3e-3, 0.05, 0.5, 0.99, 1 - NUDGE


def loop_cost(r: float, k: float, q: float, A: float, beta: float, T: float, hopf: float) -> float:
    """The cost at the loop, given the stock at the Hopf point. The cost curve must only rise."""
    width, meeting, bend = k - T, hopf - T, r / (T * k)
    growth = bend * meeting * (width - meeting)
    guess = q * (A * meeting - hopf**2 * growth)
    usual = beta * growth * guess * meeting / hopf  # the size of y at the meeting

    def reached(saddle: float, cost: float) -> float:
        span = meeting - saddle

        def slope(y: list[float], share: float) -> float:
            x = saddle + (NUDGE + share) * span
            n, g, f = T + x, bend * x * (width - x), sqrt(2 * max(float(y[0]), 0))
            profit = q * (A * x - n * n * (f + g)) - cost
            return span * (-beta * (f + g) * profit / n - f * bend * (width - 2 * x))

        first = (NUDGE * span * beta * (q * A * saddle - cost) / (T + saddle)) ** 2 / 2
        steps = {"h0": FIRST_STEP, "mxstep": MOST_STEPS, "tcrit": [1]}
        atol = min(first, RTOL * usual) / 100
        return float(odeint(slope, [first], [0, 1 - NUDGE], rtol=RTOL, atol=atol, **steps)[1, 0])

    @cache
    def gap(cost: float) -> float:
        return reached(width, cost) - reached(0, cost)

    end = q * A * width if gap(guess) > 0 else 0
    trials = (guess + share * (end - guess) for share in TRIALS)
    other = next(cost for cost in trials if (gap(cost) > 0) != (gap(guess) > 0))
    return q * A * T + float(brentq(gap, guess, other, xtol=1e-13 * guess, rtol=1e-12))
