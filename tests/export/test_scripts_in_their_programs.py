"""Each script runs in the real program, and its whole trajectory is compared with ours."""

import math
import os
import re
import shutil
import subprocess
from dataclasses import dataclass, make_dataclass
from functools import cache
from typing import ClassVar

import numpy as np
import pytest
import sympy
import textbook
from scipy.integrate import odeint
from sweeps import sweep

from halieutics.analysis import SolverWarning, Trajectory, oscillation, simulate
from halieutics.companion.scenarios import RECIPES, scenario
from halieutics.export import script
from halieutics.models import (
    COMPETITION_MODELS,
    ZONES_FIGURES,
    AlleeFishery,
    CompleteRefuge,
    Exponential,
    Flow,
    Grouper,
    Logistic,
    Map,
    ParameterError,
    PriceDynamics,
    SlidingFishery,
    StockEffort,
    TwoZones,
    non_negative,
    positive,
)
from halieutics.models.algebra import switch
from halieutics_press import book, sources
from halieutics_press.scripts import SUFFIXES, scenario_script

COMMANDS = {
    "r": ["Rscript", "--vanilla", "model.R"],
    "matlab": ["octave", "--no-gui", "--no-init-file", "--no-history", "--quiet", "model.m"],
    "xpp": ["xppaut", "model.ode", "-silent", "-outfile", "out.dat"],
}
#: The largest gap allowed, as a share of each variable's largest value.
FLOW, MAP, SINGLE = 2e-7, 1e-13, 2e-7  # XPPAUT stores its rows in single precision


@cache
def installed(to):
    if not shutil.which(COMMANDS[to][0]):
        return False
    probe = ["Rscript", "-e", "library(deSolve)"]
    return to != "r" or subprocess.run(probe, capture_output=True).returncode == 0


class Program:
    def __init__(self, to, folder):
        self.to, self.folder = to, folder

    def run(self, text):
        (self.folder / f"model{SUFFIXES[self.to]}").write_text(text, "utf-8")
        out = self.folder / "out.dat"
        out.unlink(missing_ok=True)
        options = {"stdin": subprocess.DEVNULL, "encoding": "utf-8", "errors": "replace"}
        done = subprocess.run(
            COMMANDS[self.to], cwd=self.folder, capture_output=True, timeout=600, **options
        )
        # XPPAUT exits with 0 whatever happens.
        assert done.returncode == 0 and (self.to != "xpp" or out.exists()), (
            done.stdout + done.stderr
        )
        rows = np.loadtxt(out if self.to == "xpp" else done.stdout.splitlines(), ndmin=2)
        return Trajectory(rows[:, 0], rows[:, 1:].T)

    def confirms(self, model, start, horizon, text=None):
        """Run the model's script, require the trajectory that we find, and return both."""
        theirs = self.run(text or script(model, self.to, start, horizon))
        t, y = simulate(model, start, horizon, len(theirs.t), rtol=1e-13)
        assert theirs.t[0] == 0 and theirs.t[-1] == pytest.approx(t[-1], rel=SINGLE, abs=0)
        if "ode15s(" in (self.folder / f"model{SUFFIXES[self.to]}").read_text("utf-8"):
            limits = {"rtol": 1e-13, "atol": 1e-60, "mxstep": 10**6}  # its rows are uneven
            y = odeint(lambda y, _: model.rhs(*y), start, theirs.t, **limits).T
        else:
            np.testing.assert_allclose(theirs.t, t, SINGLE)
        assert theirs.y.shape == y.shape
        gap = (abs(theirs.y - y).max(1) / np.maximum(y.max(1), 1e-300)).max()
        assert gap < (FLOW if isinstance(model, Flow) else SINGLE if self.to == "xpp" else MAP)
        return theirs, y


@pytest.fixture(params=[pytest.param(to, marks=pytest.mark.slow) for to in COMMANDS])
def program(request, tmp_path):
    if not installed(request.param):
        name = {"r": "R with deSolve", "matlab": "Octave", "xpp": "XPPAUT"}[request.param]
        if os.environ.get("REQUIRE_PROGRAMS"):
            pytest.fail(f"the tests of exported scripts are required, but {name} was not found")
        pytest.skip(f"the tests of exported scripts were skipped: {name} was not found")
    return Program(request.param, tmp_path)


def made(kind, equations, state, parameters, doc="A reader's model.", meaning="a rate"):
    """A model whose equations take the parameters as a list, whatever their names."""

    def method(self, *y):
        return equations(list(self.values().values()), *y)

    members = {"state": dict.fromkeys(state, meaning), "rhs": method, "step": method}
    fields = [(name, float, non_negative(meaning, x)) for name, x in parameters.items()]
    namespace = members | {"__doc__": doc}
    return make_dataclass("Mine", fields, bases=(kind,), namespace=namespace, frozen=True)()


SCENARIOS = [
    *((chapter, {}) for chapter in RECIPES),
    ("two-zones", {"r1": 1 / 7, "m": 0, "c2": 0.9, "start_E": 0.01, "horizon": 33.3}),
    ("two-zones", {"start_E": 0, "horizon": 1e-6}),
    ("grouper-2006", {"t23": 0.2, "t34": 1 / 7, "p3": 0.9, "T": 5e4, "horizon": 40.6}),
    ("grouper-2010", {"p3": 0.6, "C": 0.01, "start_n3": 300}),
    ("thiof-octopus", {"model": 1, "r1": 0.7}),
    ("thiof-octopus", {"model": 2, "r2": 0.7}),
    ("thiof-octopus", {"model": 1, "E": 0.2, "start_n1": 90}),
    ("thiof-octopus", {"model": 2, "E": 0.1, "m_bar": 3, "a21": 0.5}),
    ("thiof-octopus", {"model": 3, "E": 0.5, "alpha": 2.5, "start_n2": 300}),
    ("allee-fishery", {"c": 0.6, "start_n": 0.8, "start_E": 0.1}),
    ("allee-fishery", {"T": 100, "k": 500, "q": 0.01, "c": 2, "start_n": 400, "start_E": 0.2}),
]


@pytest.mark.parametrize(("chapter", "changes"), SCENARIOS, ids=str)
def test_a_chapters_scenario(program, chapter, changes):
    values = book.defaults(chapter) | changes
    found = scenario(chapter, values)
    text = scenario_script(chapter, values, program.to)
    program.confirms(found.model, found.start, found.horizon, text)


def complete(chapter, **changes):
    found = scenario(chapter, book.defaults(chapter) | changes)
    return found.complete, found.complete.spread(*found.start), 100


ALLEE = AlleeFishery(r=1, T=0.4, k=1, c=0.75)
LIBRARY = {
    **{f"zones, Fig. {n}": (model, [1, 0.5], 200) for n, model in ZONES_FIGURES.items()},
    "complete zones": complete("two-zones"),
    "stiff zones": complete("two-zones", epsilon=1e-6),
    "complete thiof": complete("thiof-octopus", model=3),
    "stiff, from empty refuges": (CompleteRefuge(COMPETITION_MODELS[3], 1e-4), [50, 0, 20, 0], 100),
    "a price that lags": (PriceDynamics(ALLEE, alpha=5), [1, 0.02, 0.5], 100),
    "a sliding threshold": (SlidingFishery(r=1, k=3, c=0.5), [1, 0.1], 50),
    "a negative rate": (Exponential(r=-0.3), [5], 10),
    "huge values": (Logistic(r=1, k=1e12), [1e3], 40),
    "tiny values": (Logistic(r=1e-4, k=1e-12, q=1e-12, E=1e-12), [1e-15], 1e5),
    "a fast stock": (Logistic(r=1e6, k=7), [0.01], 100),
    "a long collapse": (ALLEE.but(c=0.1), [1, 0.02], 5000),
    "a swift collapse": (COMPETITION_MODELS[1].but(E=1e4), [50, 20], 400),
    "a collapse into rounding": (textbook.DYING, [0.5, 0.5], 100),
    "a long flow": (COMPETITION_MODELS[3], [50, 20], 1e5),
    "a long map": (Grouper(), [20, 20, 10, 10], 12_000),
}


@sweep("case", LIBRARY, *(name for name in LIBRARY if "long" not in name))
def test_a_model_of_the_library(program, case):
    program.confirms(*LIBRARY[case])


def test_the_lines_of_a_start_in_r_may_be_exchanged(tmp_path):
    if not installed("r"):
        pytest.skip("R with deSolve was not found")
    model, start = ZONES_FIGURES[4], [0.9, 0.1]
    text = script(model, "r", start, 20)
    exchanged = text.replace("x = 0.9,", "E = 0.1 ,").replace("E = 0.1  ", "x = 0.9  ")
    assert exchanged.index("E = 0.1") < exchanged.index("x = 0.9")
    Program("r", tmp_path).confirms(model, start, 20, exchanged)


def test_the_thiof_cycles(program):
    model = COMPETITION_MODELS[3].but(a12=0.6, a21=1.2, d2=0.001, E=0.1, alpha=5)
    theirs, ours = program.confirms(model, [50, 800], 3000)
    cycle = oscillation(theirs)
    assert cycle.period == pytest.approx(oscillation(Trajectory(theirs.t, ours)).period, rel=1e-6)
    assert cycle.high > 2 * cycle.low


@pytest.mark.parametrize(("females", "stay"), [(300, True), (301, False)])
def test_no_juvenile_stays_beyond_the_cut_off(program, females, stay):
    theirs, _ = program.confirms(Grouper(), [200, 500, females, 200], 60)
    assert (theirs.y[1, 1] > 0) == stay


def test_a_population_comes_back_from_almost_nothing(program):
    model = made(Flow, lambda p, x, y: (x * (1 - y), p[0] * y * (x - 1)), "xy", {"a": 1})
    theirs, ours = program.confirms(model, [50, 1], 120)
    assert ours[0].min() < 1e-18 and ours[0, 400:].max() > 10
    np.testing.assert_allclose(theirs.y, ours, 1e-5)


def test_a_stock_comes_back_from_below_any_float(program):
    """The depth is e⁻¹⁹⁷⁸, and the end is that of LSODA on the logarithms."""
    model = StockEffort(r=0.5, K=1000, q=1, p=0.4, c=0.2)
    theirs = program.run(script(model, program.to, (1000, 0.4), 4000))
    assert theirs.y.shape[0] == 2 and theirs.y[:, 0] == pytest.approx([1000, 0.4])
    assert theirs.end[0] == pytest.approx(11.058, abs=1e-3)


def test_a_dip_that_a_script_cannot_follow_is_refused():
    zones = TwoZones(0.5, 0.5, 500, 500, 1, 1, 1, 1, 0.8, 0.8, 0.2, 0.2, 0.1)
    with pytest.raises(ParameterError, match="would lose x1"):
        script(zones, "r", zones.spread(1000, 0.4), 4000)


def test_a_clock_keeps_the_steps_short(program):
    closed = made(
        Flow,
        lambda p, B, t: (B * (0.2 + 0.2 * (t > 20) * (t < 21) - p[0] * B), 1),
        "Bt",
        {"r": 0.4},
    )
    with pytest.warns(SolverWarning, match="schedule"):
        theirs = program.run(script(closed, program.to, [0.5, 0], 26))
    assert theirs.y[0].max() == pytest.approx(1 / (1 + np.exp(-0.4)), 1e-3)


def test_a_script_that_would_stall_is_refused_and_one_that_fails_says_so():
    with pytest.raises(ParameterError, match=r"would stall.*u = 0\.4, where its equations jump"):
        script(textbook.THRESHOLD, "r", [1], 50)
    quota = made(Flow, lambda p, u: (u * (1 - u) - p[0],), "u", {"quota": 0.16})
    assert "# This run fails: u turns negative" in script(quota, "r", [0.1], 50)


NAMES = [
    *["K", "k", "T", "t", "c", "q", "F", "T_", "K_", "pi", "exp", "max", "ln", "end", "function"],
    *["done", "par", "start", "horizon", "time", "recursive", "parameters_", "y", "rates", "year"],
    *["arg1", "_hidden", "α", "alpha", "Δ", "λ", "mérou", "鱼", "虾", "x" * 70, "x" * 71, "NA"],
    *["natural_mortality_of_males", "natural_mortality_of_females", "linspace", "dt", "e", "i"],
]


@pytest.mark.parametrize("kind", [Flow, Map])
def test_awkward_names(program, kind):
    state = ["K", "t", "2 year-olds", "if", "", "n′", "d", "p"]

    def equations(p, *y):  # any two that were confused would change the sum
        total = sum((i + 1) * x for i, x in enumerate(p))
        return [total / 1e4 * (i + 1) - x / 2 + y[i - 1] / 5 for i, x in enumerate(y)]

    model = made(kind, equations, state, {name: i + 1 for i, name in enumerate(NAMES)})
    program.confirms(model, range(1, 9), 5)


BREAKS = "\n", "\r", "\r\n", "\v", "\f", "\x1c", "\x85", "\u2028", "\u2029", "\0", "\x1a", "\ud800"
STATEMENTS = "stop()", "error('x')", "done", "%{", "#{", "#include nothing.ode", "#done", "par a=9"
TEXTS = {
    "line breaks": "".join(end + line + end for end in BREAKS for line in STATEMENTS),
    "a continuation": "ends in \\",
    "a backslash": "the rate \\alpha, ...",
    "a block": "{",
    "an include": "include nothing.ode, #include nothing.ode",
    "arrays": "x[1..3] %[1..3] int{1#x} \"quoted' `",
    "length": "é鱼" * 700 + " word" * 400,
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_readers_text_stays_a_comment(program, name):
    text = TEXTS[name]

    @dataclass(frozen=True)
    class Mine(Flow):
        __doc__ = text.replace("\ud800", "")
        a: float = positive(text, 0.5)
        state: ClassVar = {"x": text, f"y{text}": text}

        def loss(self, x):
            return self.a * x

        def rhs(self, x, y):
            return 1 - self.loss(x), x - y

    Mine.loss.__doc__ = Mine.__name__ = Mine.__doc__.replace("\0", "")
    written = script(Mine(), program.to, [1, 3], 2, title=text, citation=text, note=text)
    assert all(line.isprintable() for line in written.split("\n"))
    program.confirms(Mine(), [1, 3], 2, written)


def test_many_parameters_in_one_long_equation(program):
    def equations(p, x):
        terms = [a * x / (1 + i + x) for i, a in enumerate(p)]
        return (x + (sum(sum(terms[i::3]) for i in range(3)) - x * x) / 50,)

    many = {f"parameter_{i}": 1 / (i + 3) for i in range(294)}
    program.confirms(made(Map, equations, "x", many), [1], 20)


def test_a_loop_and_a_matrix(program):
    def months(p, x):
        for _ in range(24):
            x = x + p[0] * x * (1 - x / 10) / 24
        return (x,)

    program.confirms(made(Map, months, "x", {"r": 0.5}), [1], 10)
    leslie = np.array([[0.1, 2], [0.5, 0.3]])
    program.confirms(made(Map, lambda p, *y: leslie @ y * p[0], "xy", {"s": 0.9}), [1, 2], 10)


LIMIT = 2 / 3


def test_brackets_and_signs(program):
    def equations(p, x, y, *_):
        a, b, c = p
        rows = [
            *(a - (b - c), a - (b + c) * x, -(a + b), -(-a * b), a - -b, a + -2 * b, a - (-x * y)),
            *(a / (b * c), a / (b / c), a / (1 / b), a * (1 / b), 1 / (a * b), a / -b, a * -b),
            *(-(a**2), (-a) ** 2, a**-b, a**-1, a**-2, (a**b) ** c, a ** (b**c), (1 / a) ** b),
            *((a * b) ** 0.5, 2**x, (a / b) / c, a - b / c * x, -a / b, 0 * a + 1 * b - 0, 0 - a),
            *(x - (a + b), x - 2 * (a + b), x + (-a + b), -1 * (a - b), -1 / a, x - 1 / a, 7),
            *(LIMIT * x, 1e-7 * x * 1.5e7, np.pi * np.float64(1.1) / y, a / 1, a / b**2, -1.0 * a),
        ]
        return [x, y, *(100 + row for row in rows)]

    state = [f"x{i}" for i in range(44)]
    program.confirms(made(Map, equations, state, {"a": 1.3, "b": 0.7, "c": 2.9}), [1.7] * 44, 1)


@dataclass(frozen=True)
class Quota(Map):
    """A Ricker stock under a quota, with a plain field and a constant that are not parameters."""

    r: float = positive("growth rate", 1.2)
    K: float = positive("carrying capacity", 100)
    quota: float = positive("largest catch", 15)
    escapement: float = 30.5
    state: ClassVar = {"n": "stock", "gap": "a measure of distance from K", "closed": "closures"}

    def step(self, n, gap, closed):
        recruits = n * np.exp(self.r * (1 - n / self.K)) * np.exp(-self.r / 10)
        catch = np.minimum(self.quota, np.maximum(recruits - self.escapement, 0))
        distance = abs(n - LIMIT * self.K) + np.sqrt(gap) + np.log(1 + n) + np.tanh(n / 50)
        return recruits - catch, distance, closed + switch(-catch) + switch(20 - n)


def test_functions_beyond_arithmetic(program):
    theirs, _ = program.confirms(Quota(), [1, 0, 0], 40)
    assert 0 < theirs.end[2] < 40


@dataclass(frozen=True)
class Rules(Map):
    """Choices of every kind, each of which goes both ways as n climbs."""

    h: float = non_negative("a parameter that is tested", 0)
    state: ClassVar = {name: name for name in ("n", "a", "b", "c", "d", "e")}

    def step(self, n, *_):
        closed = (n > 2) & (2 * n - 1 <= 9)
        if n < 3:
            spread = np.sqrt(3 - n)  # which has no real value on the other branch
        elif n != 5 and self.h == 0:
            spread = np.log10(n)
        else:
            spread = 7
        limited = min(max(n - 2, 0), 4) + np.clip(n, 1, 3) + np.floor(n / 3) + np.sign(n - 1) + 1
        gap = np.clip(abs(self.h - n) - 1, 0, np.inf)
        return n + 1, np.where(closed, 0, n), spread, limited, (n > 4) * n, gap


@pytest.mark.parametrize("h", [0, 2])
def test_choices(program, h):
    program.confirms(Rules(h), [0] * 6, 9)


def test_rarer_functions(program):
    def equations(p, n, *_):
        x, inside = n - p[0], np.logical_and(n > 1, n < 4)
        rows = np.ceil(x / 2) ** 2, np.cosh(x) + np.sinh(x), np.log2(1 + n), np.heaviside(x, 0.5)
        return n + 1, *rows, np.where(~inside, 1, 2), 1 / n if n else 3, np.clip(x, 0, None)

    program.confirms(made(Map, equations, "nabcdefg", {"h": 3}), [0] * 8, 7)


def test_a_flow_with_a_corner(program):
    def equations(p, x):
        return (x * (1 - x / 10) - min(p[0], x / 2) - np.where(x > 6, (x - 6) ** 2, 0),)

    program.confirms(made(Flow, equations, "x", {"quota": 1}), [0.1], 30)


@pytest.mark.parametrize(
    ("to", "line", "edited"),
    [("r", "p = 0.4,", "p = 0.3,"), ("matlab", "p = 0.4;", "p = 0.3;"), ("xpp", "p=0.4", "p=0.3")],
)
def test_each_parameter_is_written_once(to, line, edited):
    one, other = (script(ZONES_FIGURES[4].but(p=p), to, [1, 0.1], 9) for p in (0.4, 0.3))
    assert one != other and one.replace(line, edited) == other


def test_the_equations_keep_their_shape_and_names():
    text = script(COMPETITION_MODELS[3], "xpp", [50, 20], 400)
    assert "\nH=alpha*nu1*n1 + alpha0 + m\n" in text
    assert "\ndn1/dt=n1*(A - B*n1 - C*scaled)\n" in text
    assert "# Renamed to suit XPPAUT: M is M_.\n" in text
    text = script(ZONES_FIGURES[4], "r", [1, 0.5], 100)
    assert "growth <- r * x * (1 - x / K)\n" in text and "dE = E * (p * x - c_)\n" in text
    assert "# Renamed to suit R: q is q_, c is c_.\n" in text


@pytest.mark.parametrize("to", SUFFIXES)
@pytest.mark.parametrize("chapter", RECIPES)
def test_a_script_cites_its_source_and_explains_its_parameters(chapter, to):
    text = scenario_script(chapter, book.defaults(chapter), to)
    words = " ".join(re.sub(r"(?m)^[#%]", "", text).split())
    assert sources.citation(chapter) in words
    model = scenario(chapter, book.defaults(chapter)).model
    assert all(parameter.meaning in words for parameter in model.parameters().values())
    assert ("t34" in text, "t43" in text) == (chapter == "grouper-2006", chapter == "grouper-2010")


@pytest.mark.parametrize("to", SUFFIXES)
@pytest.mark.parametrize(
    "equations",
    [
        lambda p, x: (math.exp(-x),),
        lambda p, x: (round(x),),
        lambda p, x: (np.interp(x, [0, 1], [0, p[0]]),),
        lambda p, x: (x / 2 if isinstance(x, float) else x,),
        lambda p, x: (x + 1 if isinstance(x, float) and x < 2 else x / 2,),  # not at the start
        lambda p, x: (sympy.Function("mine")(x) if hasattr(x, "free_symbols") else x,),
    ],
)
def test_a_model_that_cannot_be_printed_is_refused_by_name(equations, to):
    with pytest.raises(ParameterError, match=r"^Mine cannot be printed for [^\n]*$"):
        script(made(Map, equations, "x", {"a": 1}), to, [3], 5)
    assert sympy.Symbol("x") - sympy.Symbol("x") == 0  # SymPy is left as it was


def test_more_parameters_than_xppaut_can_hold_are_refused():
    model = made(Map, lambda p, x: (x,), "x", {f"a{i}": 1 for i in range(295)})
    with pytest.raises(ParameterError, match="XPPAUT: it has more than 294 parameters"):
        script(model, "xpp", [1], 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"to": "julia"}, "unknown language 'julia'; choose from xpp, r, matlab"),
        ({"start": [1, 2]}, "a value for each of n"),
        ({"start": [-1]}, r"n \(starting value\) must be"),
        ({"start": [[1, 2]]}, "not an array"),
        ({"model": Logistic(r=[1, 2], k=1)}, "not an array"),
        ({"horizon": np.nan}, r"horizon \(time to simulate\) must be"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ParameterError, match=message):
        script(**{"model": Logistic(r=1, k=1), "to": "r", "start": [1], "horizon": 1} | changes)


def test_a_run_that_we_refuse_to_finish_can_still_be_exported(program):
    model, start = Grouper(cutoff=False), [0, 100, 2000, 100]
    theirs = program.run(script(model, program.to, start, 1))
    assert theirs.end == pytest.approx(model.step(*start), rel=SINGLE) and theirs.end[1] < 0
