"""The same models with SymPy symbols in them, for derivations."""

import re
from typing import TypeVar

import sympy

from ..models.base import Model, State
from ..models.parameters import ParameterError, Value
from ..models.states import in_order
from .evaluation import REFUSALS
from .tracing import trace

__all__ = [
    "equations",
    "formula",
    "linearised",
    "proved",
    "same",
    "symbol",
    "symbolic",
    "variables",
]

M = TypeVar("M", bound=Model)
_FUNCTIONS = {"sqrt": sympy.sqrt, "exp": sympy.exp, "log": sympy.log}


def symbol(name: str) -> Value:
    """The one SymPy symbol that stands for a name. Every symbol here is positive."""
    return sympy.Symbol(name, positive=True)


def formula(text: str, /, **definitions: Value) -> Value:
    """The SymPy expression for a formula as a paper prints it, or a tuple if it has commas.

    A name is a symbol unless it is defined here. The text is evaluated as Python, so it must be
    your own.

    >>> from halieutics.analysis.symbolic import formula
    >>> formula("r*(1 - x/K), E", x=0)
    (r, E)
    """
    names = {name: symbol(name) for name in re.findall(r"\b[A-Za-z]\w*", text)}
    known = {name: sympy.sympify(value) for name, value in definitions.items()}
    return sympy.parse_expr(" ".join(text.split()), names | _FUNCTIONS | known)


def symbolic(kind: type[M], /, **fixed: Value) -> M:
    """A model of this class, with a symbol for each parameter that is not fixed here."""
    exact = {name: sympy.Integer(x) if type(x) is int else x for name, x in fixed.items()}
    return kind(**{name: symbol(name) for name in kind.parameters()} | exact)


def variables(model: Model) -> list[Value]:
    """A list with the symbol of each variable of a model's state, in order."""
    return [symbol(name) for name in model.state]


def equations(model: Model, state: State | None = None) -> Value:
    """A model's equations as a SymPy matrix of one column, in its own symbols or those given.

    They may use NumPy's functions, ``abs``, ``max``, ``min`` and ``if``, but not the math module.
    """
    state = variables(model) if state is None else in_order(model, state)
    try:
        return sympy.Matrix(trace(model, state, {}))
    except REFUSALS as error:
        raise ParameterError(
            f"SymPy cannot read the equations of {type(model).__name__}: {error}. "
            "Write them with arithmetic and NumPy's functions, such as np.exp for math.exp."
        ) from error


def linearised(model: Model, *state: Value) -> Value:
    """The Jacobian as a square SymPy matrix: in general, or at a state."""
    matrix = equations(model).jacobian(variables(model))
    return matrix.subs(dict(zip(variables(model), state, strict=False)), simultaneous=True)


def same(left: Value, right: Value) -> bool:
    """Whether two expressions, or two lists or matrices of them, are equal for all values.

    True is a proof. So is False for rational functions; with roots or exponentials it means only
    that SymPy found no proof.

    >>> from halieutics.analysis.symbolic import formula, same
    >>> same(formula("(a + b)**2"), formula("a**2 + 2*a*b + b**2")), same(formula("a"), 1)
    (True, False)
    """
    pairs = zip(sympy.flatten([left]), sympy.flatten([right]), strict=True)
    return all(_vanishes(sympy.sympify(a - b)) for a, b in pairs)


def proved(answer: Value) -> bool:
    """SymPy's answer to a question such as ``x.is_positive``, as a bool. "Unknown" is an error.

    >>> from halieutics.analysis.symbolic import formula, proved
    >>> proved(formula("a + b").is_positive), proved(formula("a") < 0)
    (True, False)
    >>> proved(formula("a - b").is_positive)
    Traceback (most recent call last):
    ValueError: SymPy could neither prove nor disprove this: its answer is None
    """
    if answer not in (True, False):
        raise ValueError(f"SymPy could neither prove nor disprove this: its answer is {answer}")
    return bool(answer)


def _vanishes(difference: Value) -> bool:
    if difference.is_number or not difference.is_rational_function():
        return bool(sympy.simplify(difference) == 0)
    # Multiplying out the numerator as a sparse polynomial is exact, and far quicker than simplify.
    decimals = {x: sympy.Rational(str(x)) for x in difference.atoms(sympy.Float)}
    numerator, _ = sympy.fraction(sympy.together(difference.xreplace(decimals)))
    polynomials, *_ = sympy.ring(sorted(difference.free_symbols, key=str), sympy.QQ)
    return bool(polynomials(numerator) == 0)
