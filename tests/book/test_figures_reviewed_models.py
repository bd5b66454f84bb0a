"""The figures of reviewed-models in other units and at other values, against their equations."""

from types import SimpleNamespace

import numpy as np
from pictures import check_framed, check_line
from pytest import approx
from redrawing import (
    check_all_are_tested,
    check_paths,
    check_run,
    check_units,
    growing,
    other_values,
    seeded,
    true_course,
)
from scipy.integrate import cumulative_trapezoid


def flow(rhs):
    return SimpleNamespace(rhs=rhs)


def check_plane(drawn, rhs, horizon, panel=1):
    kinds = {"stable point": 0, "saddle": 1, "unstable point": 2}
    points = [(x, count) for kind, count in kinds.items() for (x,) in drawn.series(kind, panel)]
    assert points and [growing(flow(rhs), x) for x, _ in points] == [count for _, count in points]
    check_paths(drawn, flow(rhs), horizon, panel)
    check_framed(drawn.axes[panel - 1], *drawn.series("trajectory", panel))


def check_perfect_aggregation(drawn, v):
    *lines, dots = drawn.series()
    for rows, r2 in zip(lines, (v.r, v.r2), strict=True):

        def rhs(n1, n2, n3, r2=r2):
            left = 1 - v.a * n3 / v.k
            return v.r * n1 * left, r2 * n2 * left, n3 * (v.a_prime * (n1 + n2) - v.r3)

        t, y = true_course(flow(rhs), (*[rows[0, 1] / 2] * 2, v.k / (2 * v.a)), v.horizon)
        check_line(drawn.axes[0], rows, np.transpose([t, y[0] + y[1]]))
    height = drawn.axes[0].get_ylim()[1]
    assert dots[:, 1] == approx(np.interp(dots[:, 0], *lines[0].T), abs=0.01 * height)


def check_smith(drawn, v):
    for panel, cost in enumerate(v.c, 1):

        def rhs(n, E, cost=cost):
            catch = v.q * n * E / (1 + v.b * n)
            return v.r * n * (1 - n / v.k) - catch, v.beta * (v.p * catch - cost * E)

        check_plane(drawn, rhs, v.horizon, panel)


def check_two_patches(drawn, v):
    for rows, speed in zip(drawn.series(), np.array([1, v.faster]) / v.epsilon, strict=True):

        def rhs(x1, x2, E1, E2, speed=speed):
            fish, boats = speed * (v.k * x2 - v.k_prime * x1), speed * (v.m * E2 - v.m_prime * E1)
            return (
                x1 * (v.r1 * (1 - x1 / v.K1) - v.q1 * E1) + fish,
                x2 * (v.r2 * (1 - x2 / v.K2) - v.q2 * E2) - fish,
                E1 * (v.p1 * v.q1 * x1 - v.c1) + boats,
                E2 * (v.p2 * v.q2 * x2 - v.c2) - boats,
            )

        def by_totals(x, share, E, fleet):
            """The totals vanish with their rates, so the solver can follow them through a dip."""
            a, b, c, d = rhs(x * share, x * (1 - share), E * fleet, E * (1 - fleet))
            with np.errstate(all="ignore"):
                return a + b, (a - share * (a + b)) / x, c + d, (c - fleet * (c + d)) / E

        start = v.stock, v.k / (v.k + v.k_prime), v.effort, v.m / (v.m + v.m_prime)
        check_run(drawn.axes[0], rows, flow(by_totals), np.array(start))


def check_two_patches_and_a_price(drawn, v):
    fish = np.array([v.k, v.k_prime]) / (v.k + v.k_prime)
    boats = np.array([v.m, v.m_prime]) / (v.m + v.m_prime)
    q, c = (fish * boats) @ [v.q1, v.q2], boats @ [v.c1, v.c2]

    def rhs(n, E):
        growth = (n * fish * [v.r1, v.r2]) @ (1 - n * fish / [v.K1, v.K2])
        return growth - q * n * E, E * (q * n * (v.A - q * n * E) - c)

    check_plane(drawn, rhs, v.horizon)


def check_threshold(drawn, v):
    """The two roots, (2.8) and (2.9), are the stable branch and the unstable one."""
    fold = v.r * (v.k - v.T) ** 2 / (4 * v.k * v.T)
    E = fold * (1 - np.linspace(0, 1, 2000) ** 2)
    root = (v.k - v.T) / 2 * np.sqrt(1 - E / fold)
    for name, y in (("stable", (v.k + v.T) / 2 + root), ("unstable", (v.k + v.T) / 2 - root)):
        for panel, height in enumerate((y, E * y), 1):
            check_line(drawn.axes[panel - 1], *drawn.series(name, panel), np.transpose([E, height]))
    assert drawn.series("collapse", 1)[0][0, 0] == approx(fold)


def check_wentworth(drawn, v):
    check_threshold(drawn, SimpleNamespace(r=v.a, T=v.a, k=1))
    n = np.linspace(v.a, 1, 10_000)
    assert drawn.series("largest catch", 2)[0][0, 1] == approx(max(n * (n - v.a) * (1 - n)))


def check_cold_store(drawn, v):
    for rows, eta in zip(drawn.series(), (0, v.eta), strict=True):

        def rhs(n, E, held, eta=eta):
            """The store is counted per boat, so that the fleet can be followed through a dip."""
            fleet = v.p * ((1 - eta) * v.q * n + v.delta * held) - v.c
            stored = eta * v.q * n - (v.delta + fleet) * held
            return n * (v.r * (1 - n) - v.q * E), E * fleet, stored

        check_run(drawn.axes[0], rows, flow(rhs), (0.9, 0.1 * v.r / v.q, 0))


def check_delayed(ax, rows, growth, delay, history):
    """The logarithm of the stock is the integral of its growth a delay earlier."""
    steps, horizon = 4000, rows[-1, 0]
    logs = [np.full(steps + 1, np.log(history))]
    for _ in range(int(horizon / delay) + 1):
        rates = growth(np.exp(logs[-1].clip(max=150)))
        logs.append(logs[-1][-1] + cumulative_trapezoid(rates, dx=delay / steps, initial=0))
    stock = np.exp(np.concatenate([x[:-1] for x in logs[1:]]).clip(max=300))
    t = np.arange(stock.size) * delay / steps
    check_line(ax, rows, np.transpose([t, stock])[t <= horizon][:: 1 + stock.size // 500_000])


def check_hutchinson(drawn, v):
    for rows, tau in zip(drawn.series(), v.tau, strict=True):
        check_delayed(drawn.axes[0], rows, lambda n: v.r * (1 - n / v.k), tau, v.k / 2)


def check_gopalsamy(drawn, v):
    level = np.roots([-v.c, v.b, v.a]).max()
    for rows, product in zip(drawn.series(), v.products, strict=True):
        tau = product / (level * (2 * v.c * level - v.b))

        def growth(share, tau=tau):
            return tau * np.polyval([-v.c, v.b, v.a], level * share)

        check_delayed(drawn.axes[0], rows, growth, 1, v.start)


def check_kar_matsuda(drawn, v):
    for panel, death in enumerate(v.d, 1):

        def rhs(x, y, death=death):
            growth = v.r * (1 - x / v.k) * (x / v.L - 1)
            return x * (growth - v.m * y - v.q * v.E), y * (v.m * v.alpha * x - death)

        check_plane(drawn, rhs, v.horizon, panel)


def alike(names, dimension):
    return dict.fromkeys(names.split(), dimension)


TIMED = {"r": "1/t", "horizon": "t"}
PATCHES = alike("r1 r2 k k_prime m m_prime c1 c2", "1/t") | {"horizon": "t"}
#: For each figure: its check, and the dimensions of its values.
FIGURES = {
    "perfect-aggregation": (
        check_perfect_aggregation,
        TIMED | alike("r2 r3", "1/t") | {"k": "y", "a_prime": "1/(n*t)"},
    ),
    "smith": (
        check_smith,
        TIMED | {"k": "n", "q": "1/(E*t)", "b": "1/n", "p": "m/n", "c": "m/(E*t)", "beta": "E/m"},
    ),
    "two-patches": (
        check_two_patches,
        PATCHES | alike("K1 K2", "n") | alike("q1 q2", "1/(E*t)") | alike("p1 p2", "E/n"),
    ),
    "two-patches-and-a-price": (  # its demand has the slope 1, which ties effort to stock and time
        check_two_patches_and_a_price,
        PATCHES | alike("K1 K2", "n") | alike("q1 q2", "1/(n*n)") | {"A": "n/t", "alpha": "1/t"},
    ),
    "threshold": (check_threshold, {"r": "1/t", "T": "n", "k": "n"}),
    "cold-store": (
        check_cold_store,
        TIMED | {"q": "1/(E*t)", "p": "E", "c": "1/t", "delta": "1/t"},
    ),
    "hutchinson": (check_hutchinson, TIMED | {"k": "n", "tau": "t"}),
    "gopalsamy": (check_gopalsamy, {"a": "1/t", "b": "1/(n*t)", "c": "1/(n*n*t)"}),
    "wentworth": (check_wentworth, {}),
    "kar-matsuda": (
        check_kar_matsuda,
        TIMED | alike("k L", "n") | {"m": "1/(y*t)", "alpha": "y/n", "d": "1/t", "E": "1/t"},
    ),
}


def test_no_figure_is_left_out():
    check_all_are_tested("reviewed-models", FIGURES)


@seeded([name for name, (_, units) in FIGURES.items() if units], 2, "smith", "hutchinson")
def test_other_units_give_the_same_picture(name, seed):
    check_units(f"reviewed-models/{name}", FIGURES[name][1], seed)


@seeded(FIGURES, 3, "threshold", "cold-store", "kar-matsuda")
def test_other_values_are_drawn_truly(name, seed):
    drawn = other_values(f"reviewed-models/{name}", seed, refusal="must be below k")
    FIGURES[name][0](drawn, SimpleNamespace(**drawn.values))
