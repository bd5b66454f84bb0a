"""The fixed-threshold fishery, as its chapter records it, against independent values.

The expected values are from AUTO-07p, for r = q = A = k = β = 1, or from a second method here.
``halieutics check`` ties the recorded ones to what the chapter computes.
"""

import json

import numpy as np
import pytest
import sympy
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from halieutics_press.commands import baseline

RECORDED = json.loads(baseline.path("allee-fishery").read_text("utf-8"))


def recorded(result):
    entry = RECORDED[f"allee-fishery/{result}"]
    assert entry["verdict"] == "reproduced"
    return entry["values"]


@pytest.mark.parametrize(
    ("result", "name", "auto"),
    [
        ("hopf", "c", "0.5700977868"),
        ("bautin", "example", "0.394543"),
        ("takens", "c", "0.316173"),
        ("takens", "T", "0.202381"),
        ("fixed-cusp", "c", "0.317748"),
        ("fixed-cusp", "T", "0.203243"),
        ("stable-range", "free", "0.121585"),
        ("collapse", "last", "0.569760"),
    ],
)
def test_a_point_rounds_to_autos(result, name, auto):
    assert f"{recorded(result)[name]:.{len(auto) - 2}f}" == auto


def test_the_heteroclinic_loop_is_autos():
    loop = recorded("loop")
    auto = {0.21: 0.330281, 0.25: 0.394821, 0.4: 0.569760, 0.5: 0.661924, 0.75: 0.853111}
    assert dict(zip(loop["thresholds"], loop["costs"], strict=True)) == approx(auto, abs=5e-7)


def test_the_loop_repels_as_the_closed_form_says():
    c, T = 0.569760, 0.4
    approach, escape = (1 / T - 1) * (c - T), (1 - c) * (1 - T)
    assert recorded("collapse")["pull"] == approx(approach / escape, abs=1e-5)
    assert approach < escape


def test_the_bautin_points_are_autos():
    bautin = recorded("bautin")
    assert [bautin["costs"][0], bautin["low"]] == approx([0.44024, 0.28331], abs=5e-6)
    # AUTO's upper point is off in its last digit: the next test pins ours to a millionth.
    assert [bautin["costs"][1], bautin["high"]] == approx([0.66836, 0.50760], abs=2e-5)
    assert bautin["kind"] == "subcritical"


def cubic_coefficient(T):
    """Guckenheimer and Holmes's 16a at the Hopf point, from exact derivatives."""
    (stock,) = (x.real for x in np.roots([1, -1 - T, T - 2, 1 + T]) if T < x.real < 1)
    effort = (stock - T) * (1 - stock) / T
    cost = stock * (1 - stock * effort)
    n, E, u, v = sympy.symbols("n E u v")
    rates = sympy.Matrix([n * ((n - T) * (1 - n) / T - E), E * (n * (1 - n * E) - cost)])
    J = rates.jacobian([n, E]).subs({n: stock, E: effort})
    omega = sympy.sqrt(J.det())
    basis = sympy.Matrix([[J[0, 1], 0], [-J[0, 0], -omega]])  # in which J is a rotation
    shifted = sympy.Matrix([stock, effort]) + basis @ sympy.Matrix([u, v])
    f, g = basis.inv() @ rates.subs({n: shifted[0], E: shifted[1]}).expand()

    def d(h, *by):
        return float(h.diff(*by).subs({u: 0, v: 0}))

    third = d(f, u, u, u) + d(f, u, v, v) + d(g, u, u, v) + d(g, v, v, v)
    mixed = d(f, u, v) * (d(f, u, u) + d(f, v, v)) - d(g, u, v) * (d(g, u, u) + d(g, v, v))
    return third + (mixed - d(f, u, u) * d(g, u, u) + d(f, v, v) * d(g, v, v)) / d(g, u)


@pytest.mark.parametrize(("name", "signs"), [("low", [1, -1]), ("high", [-1, 1])])
def test_the_normal_form_changes_sign_at_each_bautin_point(name, signs):
    T = recorded("bautin")[name]
    assert [np.sign(cubic_coefficient(T + step)) for step in (-1e-6, 1e-6)] == signs


def flow(_, state, T, c):
    n, E = state
    return n * ((n / T - 1) * (1 - n) - E), E * (n * (1 - n * E) - c)


def hopf_stock(T):
    return brentq(lambda n: 1 + T - 2 * n - n * (n - T) * (1 - n), T, 1, xtol=1e-14)


def hopf_cost(T, r=1):
    n = hopf_stock(T)  # the growth rate is a factor of the whole trace
    return n * (1 - n * r * (n / T - 1) * (1 - n))


@pytest.mark.parametrize(("share", "cycles"), [(0.9, True), (1.1, False)])
def test_the_brief_cycle_ends_where_no_swing_shrinks(share, cycles):
    """By a return map in time, where the chapter solves for closed paths in polar form."""
    T = 0.5
    c = hopf_cost(T) - share * recorded("brief-cycle")["width"]
    stock = brentq(lambda n: n * (1 - n * (n / T - 1) * (1 - n)) - c, T, 1, xtol=1e-14)
    effort = (stock / T - 1) * (1 - stock)

    def level(_, state, *values):
        return state[1] - effort

    def shrinks(n):
        options = {"events": level, "args": (T, c), "rtol": 1e-11, "atol": 1e-13}
        (crossings,) = solve_ivp(flow, (0, 45), (n, effort), "DOP853", **options).y_events
        return next(x for x, _ in crossings[1:] if x > stock) < n

    assert any(shrinks(stock + x) for x in np.linspace(0.02, 0.12, 11)) == cycles


def test_the_slow_fish_turns_unstable_where_its_trace_vanishes():
    assert recorded("slow-cycle")["first"] == approx(hopf_cost(0.4, r=0.1), abs=1e-7)


def test_the_least_stock_on_the_edge_is_at_autos_takens_point():
    assert recorded("cliff")["least"] == approx(hopf_stock(0.202381), abs=1e-6)
