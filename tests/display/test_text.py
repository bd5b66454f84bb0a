"""What ``say``, ``table`` and ``show`` give to a notebook, to LaTeX and to a console."""

import os
import subprocess
import sys
from types import SimpleNamespace

import IPython.display
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from halieutics.analysis.symbolic import formula
from halieutics.companion.wording import caption_text, paragraphs
from halieutics.display import say, show, table
from halieutics.display.output import as_text, keep_prices

SCRIPT = r"""
import sys
from halieutics.display import equilibrium_table, say, show_rates
from halieutics.models import StockEffort
say(r"$\varepsilon$ is <small>.", small=-2e-7)
show_rates(["x"], [2], "4.3$'$")
equilibrium_table(StockEffort(r=1, K=1, q=1, p=1, c=2))
assert "IPython" not in sys.modules
"""


@pytest.fixture
def shown(monkeypatch):
    """The outputs that a notebook would get."""
    outputs = []
    monkeypatch.setattr(IPython, "get_ipython", SimpleNamespace)
    monkeypatch.setattr(IPython.display, "display", lambda forms, **_: outputs.append(forms))
    return outputs


def formulas(text):
    """What the site's parser takes for maths."""
    (inline,) = MarkdownIt().use(dollarmath_plugin).parseInline(text)
    return [token.content for token in inline.children if token.type.startswith("math")]


@pytest.mark.parametrize(
    ("text", "maths"),
    [
        ("US$ 5 to US$ 9", []),
        ("US$5 to US$9", []),
        ("$5, $7 or $9", []),
        ("5$ or 9$", []),
        ("$ 5 to $ 9", []),
        (r"\$5 to \$9", []),
        ("$5 when $c$ = 1, and $9 when $2c$ = 1", ["c", "2c"]),
        ("$p$ is US$ 5, and $ q $ is 2", ["p", " q "]),
        ("`$HOME` holds $x$", ["x"]),
    ],
)
def test_a_price_stays_text_wherever_it_is_written(shown, text, maths):
    say(text)
    table(["price"], [[text]])
    caption = caption_text({"original": "1", "label": "Fig. 1", "caption": text})
    claim, _ = paragraphs({"where": "§1", "says": text, "found": ""})
    for written in (*(forms["text/markdown"] for forms in shown), caption, claim):
        assert formulas(written) == maths
        assert keep_prices(written) == written
    assert shown[0]["text/plain"].count("$") == text.count("$") - 2 * len(maths)


def test_an_equations_number_is_between_dollars_in_markdown_but_not_in_latex(shown):
    show({r"\frac{dx}{dt}": formula("r*x"), "y": 1}, "2.8")
    (forms,) = shown
    assert forms["text/markdown"].startswith("$$") and r"\tag{2.8}$$" in forms["text/markdown"]
    assert "$" not in forms["text/latex"] and r"\tag{2.8}" in forms["text/latex"]
    assert forms["text/plain"] == "dx/dt = r*x\ny = 1    (2.8)"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"$x^*$ and $E^*$ are *both* [here](#a)", "x^* and E^* are both here"),
        (r"$\frac{a + b}{\frac12 c} \le \sqrt{ac - 1}$", "(a + b)/(1/2 c) ≤ √(ac - 1)"),
        (r"$\Delta\,\bar k = e^{-\lambda t}$", "Δ k_bar = e^(-λ t)"),
        ("2*3*4 is 2.4 × 10¹", "2*3*4 is 2.4e1"),
        ("| a | $n_{12}$ |\n| --- | --- |\n| −10 | 1 |", "a    n_12\n---  ----\n-10  1"),
    ],
)
def test_markup_leaves_plain_text_with_the_same_meaning(text, plain):
    assert as_text(text) == plain


def test_a_script_prints_plain_text_even_where_the_encoding_lacks_a_letter():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    lines = subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment).splitlines()
    assert lines[:2] == [rb"\u03b5 is -2e-7.", b"dx/dt = 2    (4.3')"]
    assert lines[2].split() == b"stock x effort E kind eigenvalues".split()
    assert lines[5].split() == b"1 0 stable node -1, -1".split()
