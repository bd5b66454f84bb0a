"""Formulas become MathML as the book is built, and none is lost on the way."""

import io
import locale
import re
from html import unescape

import pytest
from fontTools.ttLib import TTFont

from halieutics_press.rendering import maths
from halieutics_press.rendering.mathml import FormulaError, convert


def text(latex, block=True):
    return unescape(re.sub("<[^>]*>", "", convert(latex, block))).replace("\u00a0", " ")


@pytest.mark.parametrize("gap", ["", "[5pt]", "[ 0.5em ]", "*[-1ex]"])
@pytest.mark.parametrize("environment", ["aligned", "split", "pmatrix", "cases"])
def test_the_gap_between_rows_is_not_shown_as_text(environment, gap):
    latex = rf"\begin{{{environment}}} a &= b \\{gap} c &= d \end{{{environment}}}"
    assert "a=bc=d" in text(latex)
    assert convert(latex, block=True).count("<mtr>") == 2


def test_a_row_may_begin_with_a_bracket():
    assert text(r"\begin{aligned} a \\ [5 p] \end{aligned}") == "a[5p]"


def test_an_equation_keeps_its_number():
    equation, number = convert(r"x = 1 \tag{4.3$'$}", block=True).split('<span class="eqno">')
    assert re.sub("<[^>]*>", "", equation) == "x=1"
    assert re.sub("<[^>]*>", "", number) == "(4.3′)"


def test_words_keep_their_spaces_and_may_hold_maths():
    latex = r"\text{if $x_{1} < 5$ \% of it}"
    assert text(latex) == "if x1<5 % of it"
    assert "<msub><mi>x</mi>" in convert(latex)


def test_a_long_formula_may_break_only_outside_its_brackets():
    found = convert("y = a(b + c + d) - e(-f + g)")
    pieces = [re.sub("<[^>]*>", "", piece) for piece in found.split("<wbr>")]
    assert pieces == ["y=", "a(b+c+d)−", "e(−f+g)"]


def test_a_bracket_stretches_only_around_something_tall():
    assert convert(r"\left(a + b\right)").count('stretchy="false"') == 2
    assert "stretchy" not in convert(r"\left(\frac{a}{b}\right)")


def test_the_head_of_a_column_is_named_in_one_line():
    found = convert(r"\frac{x_1^*}{a + b} - \sqrt{K}", named=True)
    assert 'aria-label="(x_1^∗)/(a+b)−√(K)"' in found


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\nonsense x", "nonsense"),
        (r"\frac{a}", "argument"),
        (r"\left( a", "right"),
        (r"a \\ b", "breaks no line"),
        ("5 % of x", "hides the rest"),
        (r"a \tag{1} b \tag{2}", "only one"),
    ],
)
def test_a_formula_that_would_come_out_wrong_is_refused(latex, cause):
    with pytest.raises(FormulaError, match=cause):
        convert(latex, block=True)


def test_the_cut_font_can_still_stretch_a_bracket():
    font = TTFont(io.BytesIO(maths.cut_font({ord("("), ord("x")})))
    assert set(font.getBestCmap()) >= {ord("("), ord("x")}
    assert ord("y") not in font.getBestCmap()
    assert font.getBestCmap()[ord("(")] in font["MATH"].table.MathVariants.VertGlyphCoverage.glyphs


def test_a_formula_that_cannot_be_set_fails_the_build(checkout):
    checkout.shrink("")
    checkout.edit("book/intro.md", "# Front", "# Front\n\n$\\nonsense$ and $\\text{魚}$")
    code, output = checkout.run("build")
    assert code != 0
    assert r"cannot typeset \nonsense" in output
    page = locale.getpreferredencoding()  # a pipe on Windows has no such letter
    assert "the maths font lacks ['魚']".encode(page, "backslashreplace").decode(page) in output
    assert "\x1b" not in output


def test_a_displayed_formula_breaks_between_equations_or_else_at_its_signs():
    def pieces(latex):
        return [re.sub("<[^>]*>", "", x) for x in convert(latex, True).split("<wbr>")]

    assert pieces(r"a = b + c, \qquad d = e") == ["a=b+c,", "d=e"]
    assert pieces("a = b + c") == ["a=", "b+", "c"]


def test_punctuation_stays_with_its_formula():
    formula = '<span class="math notranslate"><math></math></span>'
    context = {"body": f"a ({formula}), b"}
    maths.bind(None, "", "", context, None)
    assert context["body"] == 'a <span class="math notranslate">(<math></math>),</span> b'
    pieces = '<span class="math notranslate"><span class="pieces"><math></math></span>'
    context = {"body": f"{pieces}</span>."}
    maths.bind(None, "", "", context, None)
    assert context["body"] == f"{pieces}.</span>"


def test_a_root_sign_has_one_width_at_every_height():
    font = TTFont(io.BytesIO(maths.cut_font({ord("√")})))
    (sizes,) = font["MATH"].table.MathVariants.VertGlyphConstruction
    names = [size.VariantGlyph for size in sizes.MathGlyphVariantRecord]
    names += [part.glyph for part in sizes.GlyphAssembly.PartRecords]
    assert len(names) > 4
    assert len({font["hmtx"][name][0] for name in names}) == 1
