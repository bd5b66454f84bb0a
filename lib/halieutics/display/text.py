"""Numbers, tables and equations as a reader should see them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from ..analysis import equilibria
from ..models.base import Model, State
from ..models.parameters import Value
from .output import as_text, emit, keep_prices, markdown, tex_as_text
from .style import label, tex


def number(value: Value, spec: str = "") -> str:
    """Return a value as text: five significant digits unless a format is given, and a true minus.

    >>> from halieutics.display import number
    >>> number(-1 / 3), number([0.25, 0.5], ".0%")
    ('−0.33333', '(25%, 50%)')
    """
    if isinstance(value, str):
        return value
    if np.ndim(value):
        return "(" + ", ".join(written(item, spec) for item in value) + ")"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer) and not spec:
        return f"{value:,}".replace("-", "−")
    value = complex(value)
    if value.imag:
        sign = "+" if value.imag > 0 else "−"
        return f"{number(value.real, spec)} {sign} {number(abs(value.imag), spec)}i"
    if np.isnan(value.real):
        return "none"
    text = format(value.real + 0.0, spec or ".5g").replace("-", "−")
    powers = str.maketrans("−0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    return re.sub(r"e\+?(−?)0*(\d+)", lambda m: " × 10" + (m[1] + m[2]).translate(powers), text)


def written(value: Value, spec: str = "") -> str:
    """A ``number`` with no comma between its thousands, for where commas part the numbers.

    >>> number(100_000), written(10**10), number((100_000, 200_500))
    ('100,000', '10000000000', '(100000, 200500)')
    """
    whole = isinstance(value, int | float | np.integer) and float(value).is_integer()
    return number(value, spec or (".12g" if whole else ""))


def fill(text: str, values: Mapping[str, Value], write: Callable[..., str] = number) -> str:
    """Put values into ``<name>`` or ``<name:.2f>``, since braces belong to LaTeX, on one line."""
    filled = re.sub(r"<(\w+)(?::([^<>\s]+))?>", lambda m: write(values[m[1]], m[2] or ""), text)
    return " ".join(filled.split())


def say(text: str, /, **values: Value) -> None:
    """Show a paragraph of Markdown, with values for ``<name>`` or ``<name:.2f>``; return nothing.

    Outside a notebook this prints plain text, as the tables and equations do.

    >>> from halieutics.display import say
    >>> say("The stock $x^*$ is **<stock:.2f>** at US$ 5, or US$ 9.", stock=1 / 3)
    The stock x^* is 0.33 at US$ 5, or US$ 9.
    """
    emit(markdown(fill(text, values)))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Value]], spec: str = "") -> str:
    """Return a table in Markdown."""
    lines = [header, ["---"] * len(header), *([number(x, spec) for x in row] for row in rows)]
    return "\n".join("| " + " | ".join(map(keep_prices, line)) + " |" for line in lines)


def table(header: Sequence[str], rows: Iterable[Sequence[Value]], spec: str = "") -> None:
    """Show a table, and return nothing. The format applies to every number in it.

    >>> from halieutics.display import table
    >>> table(["cost $c$", "fleet"], [(0.2, "stays"), (0.5, "leaves")], ".2f")
    cost c  fleet
    ------  ------
    0.20    stays
    0.50    leaves
    """
    emit(markdown(markdown_table(header, rows, spec)))


def equilibrium_markdown(model: Model, within: State | None = None) -> str:
    """Return Markdown for a model's non-negative equilibria, with their kinds and eigenvalues."""
    header = [*(label(*item) for item in model.state.items()), "kind", "eigenvalues"]
    points = equilibria(model, within)
    rows = [(*p.state, p.kind, number(p.eigenvalues, ".3g")[1:-1]) for p in points]
    return markdown_table(header, rows)


def equilibrium_table(model: Model, within: State | None = None) -> None:
    """Show a model's non-negative equilibria, with their kinds and eigenvalues; return nothing.

    ``within`` is for a model without closed forms, as in ``equilibria``.
    """
    emit(markdown(equilibrium_markdown(model, within)))


def latex(expression: Value, order: str = "") -> str:
    """Return an expression in LaTeX, with the papers' symbols.

    A product has its parameters first, and then the symbols in ``order``, with or without their
    subscripts: by default n, x and E.

    >>> import sympy
    >>> from halieutics.display.text import latex
    >>> latex(sympy.prod(sympy.symbols("E n q K"))), latex(sympy.prod(sympy.symbols("E x")), "E x")
    ('q K n E', 'E x')
    """
    import sympy
    from sympy.printing.latex import LatexPrinter

    class Printer(LatexPrinter):  # type: ignore[misc]
        def _as_ordered_terms(self, expr: Value, order: str | None = None) -> list[Value]:
            """Gains before losses, as a person would write them."""
            return sorted(expr.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())

    expression, last = sympy.sympify(expression), (order or "n x E").split()

    def rank(name: str) -> str:  # SymPy sorts factors by name, so give it names that sort our way
        places = [i for i, known in enumerate(last, 2) if re.fullmatch(rf"{known}(\d\w*)?", name)]
        greek = tex(name).startswith(("\\alpha", "\\beta", "\\varepsilon"))
        return f"{places[0] if places else int(not greek):02}{name.swapcase()}"

    ranked = {s: sympy.Symbol(rank(s.name), **s.assumptions0) for s in expression.free_symbols}
    names = {new: tex(old.name) for old, new in ranked.items()}
    with sympy.evaluate(False):
        expression = expression.xreplace(ranked)
    return str(Printer({"symbol_names": names, "mat_delim": "("}).doprint(expression))


def show(lines: Mapping[str, Value], tag: str = "", order: str = "") -> None:
    """Show equations, one a line, from {LaTeX of the left side: SymPy expression}; return nothing.

    ``tag`` is their number, and ``order`` lists the symbols that end a product, as in ``"E x"``.

    >>> import sympy
    >>> from halieutics.display import show
    >>> show({"x^*": sympy.sympify("c/p")}, "3")
    x^* = c/p    (3)
    """
    body = r" \\[5pt] ".join(rf"{left} &= {latex(right, order)}" for left, right in lines.items())
    body = rf"\begin{{aligned}} {body} \end{{aligned}}"
    plain = "\n".join(f"{tex_as_text(left)} = {right}" for left, right in lines.items())
    if tag:
        body, plain = rf"{body} \tag{{{tag}}}", f"{plain}    ({as_text(tag)})"
    # Colab sets only what is between dollars, and LaTeX itself allows no number there.
    for_latex = rf"\begin{{equation*}}{body}\end{{equation*}}"
    emit({"text/markdown": f"$${body}$$", "text/latex": for_latex, "text/plain": plain})


def show_rates(
    names: Iterable[str], rates: Iterable[Value], tag: str = "", order: str = ""
) -> None:
    """Show the differential equations of these variables, as ``show`` does; return nothing."""
    lefts = (rf"\frac{{d{tex(name)}}}{{dt}}" for name in names)
    show(dict(zip(lefts, rates, strict=True)), tag, order)
