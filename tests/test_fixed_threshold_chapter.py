"""The fixed-threshold fishery, as its chapter records it, against independent values.

The expected values are from AUTO-07p, for r = q = A = k = β = 1. ``halieutics check`` ties the
recorded ones to what the chapter computes.
"""

import json

import numpy as np
import pytest
import sympy
from pytest import approx

from halieutics.companion import baseline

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
