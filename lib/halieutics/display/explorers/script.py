"""An explorer as a script for a web page, with its equations printed by SymPy."""

import base64
import json
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from ...analysis import quick_outcome
from ...analysis.linearisation import BORDERLINE
from ...analysis.outcomes import COUNTS, UNDECIDED
from ...analysis.roots import has_closed_forms
from ...models.algebra import DOUBLE_ROOT
from ...models.base import Map, Model
from ...models.inheritance import outdated
from ...models.parameters import Value
from ..planes import colours
from . import fates
from .views import Preset, Ranges

SCRIPTS = "solve", "fates", "charts", "links", "explorer"


def settings(sliders: Ranges, presets: dict[str, Preset]) -> dict[str, Any]:
    """What the script needs to know of a model and its controls, apart from the equations."""
    model = next(iter(presets.values())).model
    return {
        "python": repr(model),  # so that the script can be checked against it
        "discrete": isinstance(model, Map),
        "state": list(model.state.items()),
        "colours": colours(model),
        "meanings": {name: p.meaning for name, p in model.parameters().items()},
        "sliders": {name: [*ends, step(*ends)] for name, ends in sliders.items()},
        "presets": [
            vars(preset)
            | {"model": preset.model.values(), "title": title, "horizons": fates.horizons(preset)}
            for title, preset in presets.items()
        ],
        "searched": not has_closed_forms(model),
        "outcomes": {} if outdated(model, "outcomes") else model.outcomes,
        "counts": COUNTS,
        "undecided": UNDECIDED,
        "borderline": BORDERLINE,
        "doubleRoot": DOUBLE_ROOT,
        "near": fates.NEAR,
        "nudge": fates.NUDGE,
        "leastSwing": fates.LEAST_SWING,
        "shrinking": fates.SHRINKING,
        "wider": fates.WIDER,
        "mostLags": fates.MOST_LAGS,
        "deepest": fates.DEEPEST,
    }


def image(setting: Preset, picture: bytes) -> str:
    """The picture of the first preset, as an element that says what it shows."""
    words = quick_outcome(setting.model, setting.within)
    alt = escape(f"The explorer at its first preset, where {words}.")
    return f'<img alt="{alt}" src="data:image/png;base64,{base64.b64encode(picture).decode()}">'


def html(model: Model, settings: dict[str, Any], still: str) -> str:
    """The still picture, and the script that replaces it with controls and charts."""
    here = files(__package__)
    css = (here / "explorer.css").read_text("utf-8")
    scripts = "".join((here / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
    data = json.dumps(settings, default=lambda x: x.tolist()).replace("<", r"\u003c")
    return (
        f'<div class="explorer" id="{escape(settings["name"])}" role="group" aria-label="Explorer">'
        f"{still}</div>\n<style>{css}</style>\n"
        f'<script type="module">\n{scripts}\nmount({data}, {javascript(model)});\n</script>'
    )


def javascript(model: Model) -> str:
    """A JavaScript function from parameters to the model's equations, Jacobian and equilibria."""
    import sympy  # here, since it is slow to load and a notebook's widgets do without it

    from ...analysis.symbolic import equations

    # With positive symbols, as in a derivation, SymPy would drop abs(a) and decide `if n > 0`.
    general = model.but(**{name: sympy.Symbol(name, real=True) for name in model.parameters()})
    variables = [sympy.Symbol(name, nonnegative=True) for name in model.state]
    rates, state = equations(general, variables), f"[{', '.join(model.state)}]"
    slopes = rates.jacobian(variables).replace(sympy.DiracDelta, lambda *_: 0)  # beside a jump

    def code(expression: Value) -> str:
        return " ".join(sympy.jscode(expression, user_functions={"root": "root"}).split())

    def function(arguments: str, rows: Value, flat: bool = False) -> str:
        shared, (result,) = sympy.cse(sympy.Matrix(rows), sympy.numbered_symbols("_"))
        steps = "".join(f"const {name} = {code(value)}; " for name, value in shared)
        lines = ["[" + ", ".join(map(code, row)) + "]" for row in result.tolist()]
        value = lines[0] if flat else f"[{', '.join(lines)}]"
        return f"({arguments}) => {{ {steps}return {value}; }}"

    parts = {"advance": function(state, rates.T, flat=True), "jacobian": function(state, slopes)}
    if not isinstance(model, Map):  # the rate per head of each variable that is a factor of its own
        pairs = list(zip(map(sympy.factor_terms, rates), variables, strict=True))
        powers = [sympy.sympify(rate.as_powers_dict()[x]) for rate, x in pairs]
        factors = [bool(power.is_Integer and power > 0) for power in powers]
        heads = [rate / x if is_ else 0 for (rate, x), is_ in zip(pairs, factors, strict=True)]
        parts |= {"factors": json.dumps(factors), "perHead": function(state, [heads], flat=True)}
    if has_closed_forms(model):
        parts["candidates"] = function("", general.candidates())
    body = "".join(f"  {name}: {text},\n" for name, text in parts.items())
    return f"({{{', '.join(model.parameters())}}}, root) => ({{\n{body}}})"


def step(low: float, high: float) -> float:
    """A round step that gives a slider from 50 to 500 positions."""
    return float(10 ** np.floor(np.log10((high - low) / 50) + 1e-9))
