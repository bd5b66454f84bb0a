"""The first Lyapunov coefficient of a Hopf point, which says whether its cycle is stable.

Let A be the Jacobian, with Aq = iωq, and let p be the row with pA = iωp and pq = 1. With B and C
the second and third derivatives of the equations,

    l₁ = Re p·[C(q, q, q̄) − 2B(q, A⁻¹B(q, q̄)) + B(q̄, (2iω − A)⁻¹B(q, q))] / 2ω.

This is the projection formula of Kuznetsov, Elements of Applied Bifurcation Theory. B and C come
from central differences of the Jacobian.
"""

from collections.abc import Callable

import numpy as np

from ..models.parameters import Array, ComplexArray, ParameterError
from .bifurcations import Bifurcation
from .derivatives import central_curvature, central_slope, jacobian
from .evaluation import TINY
from .scales import scales

STEP = 1e-3  # as a share of each variable; a second difference then errs by about 1e-10
CANCELS = 1e-7  # of the terms: a smaller sum is lost in the errors of the point and the differences
NO_TERMS = 1e-8  # in each variable's scale: what differences make of equations that are linear


def lyapunov_coefficient(point: Bifurcation) -> float:
    """The first Lyapunov coefficient of a Hopf point: negative if the cycle born there is stable.

    It is Kuznetsov's l₁, for an eigenvector of length 1. Its size depends on the units of the
    state, but its sign does not. It passes through zero at a Bautin point.
    """
    terms, length = _terms(point)
    return float(terms.sum() / length**2)


def criticality(point: Bifurcation) -> str:
    """The word "supercritical" or "subcritical", for a Hopf point.

    Past a supercritical one, a small stable cycle takes over from the equilibrium. Before a
    subcritical one, an unstable cycle closes in on the equilibrium, and past it the state jumps
    away. A point that is neither, to within rounding, is an error.
    """
    terms, _ = _terms(point)
    if not abs(terms.sum()) > CANCELS * abs(terms).sum() + NO_TERMS:
        raise ParameterError("this Hopf point is degenerate: its first Lyapunov coefficient is 0")
    return "supercritical" if terms.sum() < 0 else "subcritical"


def _terms(point: Bifurcation) -> tuple[Array, float]:
    """The three terms of l₁ in units of each variable's scale, and the length of q in its own."""
    if point.kind != "Hopf":
        raise ParameterError(f"only a Hopf point has a criticality, and this is a {point.kind}")
    x = np.array(point.state, float)
    unit = scales(point.model, x)

    def slopes(shift: Array) -> Array:
        return np.asarray(jacobian(point.model, x + unit * shift) * unit / unit[:, None])

    A = slopes(0 * x)
    omega, q, p = _critical_mode(A)
    B, C = _higher_derivatives(slopes, A, q)
    mean = np.linalg.solve(A, B @ q.conj())
    double = np.linalg.solve(2j * omega * np.eye(len(x)) - A, B @ q)
    terms = np.array([C @ q, -2 * B @ mean, np.conj(B) @ double]) @ p
    return terms.real / (2 * omega), float(np.linalg.norm(unit * q))


def _critical_mode(A: Array) -> tuple[float, ComplexArray, ComplexArray]:
    """ω, q and p, for the complex pair that is nearest to the imaginary axis."""
    values, vectors = np.linalg.eig(A)
    i = np.where(values.imag > 0, abs(values.real) / (abs(values) + TINY), np.inf).argmin()
    return values[i].imag, vectors[:, i], np.linalg.inv(vectors)[i]


def _higher_derivatives(
    slopes: Callable[[Array], Array], A: Array, q: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """The matrices B(q, ·) and C(q, q̄, ·), from the Jacobian along the two parts of q."""
    B, C = np.zeros((2, *A.shape), complex)
    for part, weight in ((q.real, 1), (q.imag, 1j)):
        around = [slopes(k * STEP * part) for k in (-2, -1, 1, 2)]
        B += weight * central_slope(around, STEP)
        C += central_curvature(around, A, STEP)
    return B, C
