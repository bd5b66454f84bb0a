"""The lines of a script in each language, around a model's equations."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis import eigenvalues
from ..analysis.trajectories import tolerances
from ..models.base import Map, Model
from ..models.parameters import Array, Value
from .listing import Listing, Quantity
from .printers import Printer, number

#: An explicit solver takes a step for every three lifetimes of the fastest decay, however dull.
STIFF = 20_000
MOST_INTERVALS = 100_000  # between a flow's rows; until then there is one to each unit of time
MOST_XPP_PARAMETERS = 294
FINEST_RTOL = 1e-12  # R's; the finer it is, the sooner rounding stalls a solver
LOG_ATOL = 1e-11  # an error in a logarithm is a relative error of its variable
LOGARITHMS = (
    "This run comes back from a dip that no tolerance would resolve, so the solver follows "
    "logarithms. The rows have the variables themselves."
)
TOLERANCE = "The absolute tolerance is as small as the equations allow, to follow a deep dip."


def intervals(horizon: float) -> int:
    return min(1000 * math.ceil(horizon / 1000), MOST_INTERVALS)


@dataclass(frozen=True)
class Course:
    """What a solver must be told. Our own solution shows which kind of solver it takes."""

    discrete: bool
    horizon: float
    intervals: int
    floor: str
    top: float
    stiff: bool
    longest: float = math.inf  # step

    @classmethod
    def of(cls, model: Model, y: Array, horizon: float) -> "Course":
        top = float(f"{1.1 * y.max() or 1:.2g}")
        if isinstance(model, Map):
            return cls(True, round(horizon), round(horizon), "", top, False)
        with np.errstate(all="ignore"):
            decay = np.nan_to_num(-eigenvalues(model, list(y)).real.min(-1)).mean()
        atol, longest = tolerances(model, y[:, 0], horizon, FINEST_RTOL)
        floor = f"1e{round(math.log10(atol))}"
        return cls(
            False, horizon, intervals(horizon), floor, top, bool(decay * horizon > STIFF), longest
        )


def _columns(found: Listing, show: Printer) -> str:
    return ", ".join(
        ["t", *(show(found.amounts.get(i, x).symbol) for i, x in enumerate(found.state))]
    )


def _tolerance(found: Listing, show: Printer) -> list[str]:
    return show.comment(LOGARITHMS if found.amounts else TOLERANCE)


def r(found: Listing, show: Printer, course: Course, head: list[str]) -> list[str]:
    def vector(name: str, values: list[Quantity]) -> list[str]:
        rows = [
            (f"{show(x.symbol)} = {number(x.value)}{',' * (x is not values[-1])}", x.meaning)
            for x in values
        ]
        return [f"{name} <- c(", *show.beside(rows, "  "), ")", ""]

    use = (
        "Run it with Rscript, or with source() in a session. It needs the package deSolve, and "
        f"prints a row for each time: {_columns(found, show)}. Then try plot(out)."
    )
    steps = [(f"{show(x.symbol)} <- {show(x.value)}", x.meaning) for x in found.steps]
    results = [
        f"      {'next_' if course.discrete else 'd'}{show(x.symbol)} = {show(formula)}"
        for x, formula in zip(found.state, found.equations, strict=True)
    ]
    # deSolve pairs the results with the start by position, and a reader may reorder the start.
    names = ", ".join(f'"{show(x.symbol)}"' for x in found.state)
    function, horizon = "next_year" if course.discrete else "rates", number(course.horizon)
    times = f"seq(0, {horizon}, length.out = {course.intervals + 1})"
    # With short steps, lsoda follows a dying population until it underflows, and then fails.
    hmax = number(course.longest).title()
    options = f"rtol = {FINEST_RTOL}, atol = {course.floor}, hmax = {hmax}, maxsteps = 1e6"
    if course.discrete:
        times, options = f"0:{horizon}", 'method = "iteration"'
    return [
        *show.comment(*head, use),
        "",
        "library(deSolve)",
        "",
        *vector("parameters", found.parameters),
        *vector("start", found.state),
        f"{function} <- function(t, state, parameters) {{",
        "  with(as.list(c(state, parameters)), {",
        *show.beside(steps, "    "),
        "    list(c(",
        ",\n".join(results),
        "    ))",
        "  })",
        "}",
        "",
        f"times <- {times}",
        *_tolerance(found, show) * (not course.discrete),
        f"out <- ode(start[c({names})], times, {function}, parameters,",
        f"           {options})",
        *(
            f'out[, {i + 2}] <- exp(out[, {i + 2}]); colnames(out)[{i + 2}] <- "{name}"'
            for i, x in found.amounts.items()
            if (name := show(x.symbol).rstrip("_"))
        ),
        "write.table(out, row.names = FALSE, col.names = FALSE)",
    ]


def matlab(found: Listing, show: Printer, course: Course, head: list[str]) -> list[str]:
    def assign(values: list[Quantity], indent: str = "") -> list[str]:
        rows = [(f"{show(x.symbol)} = {show(x.value)};", x.meaning) for x in values]
        return show.beside(rows, indent)

    def column(values: list[Value], indent: str = "") -> list[str]:
        return [f"{indent}    {show(formula)}" for formula in values]

    use = (
        "Run it by its name in MATLAB, or with: octave FILE.m. It prints a row for each time: "
        f"{_columns(found, show)}. Then try plot(t, y). It is tested in Octave only."
    )
    state = [show(x.symbol) for x in found.state]
    start = [(f"    {number(x.value)}", f"{show(x.symbol)}: {x.meaning}") for x in found.state]
    uses = found.arguments()
    varying = [x for x in found.steps if uses[x.symbol]]
    body = assign([x for x in found.steps if not uses[x.symbol]])
    if course.discrete:
        body += [
            *[""] * bool(body),
            "t = (0:horizon)';",
            f"y = zeros(horizon + 1, {len(state)});",
            "y(1, :) = start;",
            "for year = 1:horizon",
            "    " + " ".join(f"{name} = y(year, {i});" for i, name in enumerate(state, 1)),
            *assign(varying, "    "),
            "    y(year + 1, :) = [",
            *column(found.equations, "    "),
            "    ];",
            "end",
        ]
    else:
        functions = []
        for x in varying:  # a script cannot define a function that both MATLAB and Octave find
            arguments = ", ".join(map(show, uses[x.symbol]))
            functions.append((f"{show(x.symbol)} = @({arguments}) {show(x.value)};", x.meaning))
            show.calls[x.symbol] = f"{show(x.symbol)}({arguments})"
        options, solver = f"'RelTol', 1e-10, 'AbsTol', {course.floor}", "ode45"
        options += f", 'MaxStep', {number(course.longest)}" * (course.longest < math.inf)
        times = f"linspace(0, horizon, {course.intervals + 1})"
        if course.stiff:  # Octave's ode15s gives up if rows are more than 500 steps apart
            options += ", 'InitialSlope', rhs(0, start)"
            solver, times = "ode15s", "[0, horizon]"
        body += [
            *show.beside(functions),
            f"rates = @({', '.join(state)}) [",
            *column(found.equations),
            "];",
            f"rhs = @(t, y) rates({', '.join(f'y({i + 1})' for i in range(len(state)))});",
            "",
            *_tolerance(found, show),
            f"options = odeset({options});",
            f"[t, y] = {solver}(rhs, {times}, start, options);",
            *(f"y(:, {i + 1}) = exp(y(:, {i + 1}));" for i in found.amounts),
        ]
    if any("choose(" in line for line in body):
        body.insert(0, "choose = @(test, varargin) varargin{2 - test};  % choose(test, yes, no)")
    return [
        *show.comment(*head, use),
        "",
        *assign(found.parameters),
        "",
        "start = [",
        *show.beside(start),
        "];",
        f"horizon = {number(course.horizon)};",
        "",
        *body,
        f"fprintf('{' '.join(['%.15g'] * (len(state) + 1))}\\n', [t, y]');",
    ]


def xpp(found: Listing, show: Printer, course: Course, head: list[str]) -> list[str]:
    def declare(word: str, values: list[Quantity]) -> list[str]:
        lines = []
        for x in values:
            lines += [*show.comment(x.meaning), f"{word}{show(x.symbol)}={show(x.value)}"]
        return lines + [""] * bool(lines)

    if len(found.parameters) > MOST_XPP_PARAMETERS:
        raise ValueError(f"it has more than {MOST_XPP_PARAMETERS} parameters")
    use = (
        "Open it with: xppaut FILE.ode. Add -silent -outfile out.dat to write a row for each time "
        f"instead: {_columns(found, show)}. XPPAUT keeps seven digits, and nothing above 3e38."
    )
    left = "{}(t+1)" if course.discrete else "d{}/dt"
    # 83dp stalls when a dying population comes near underflow.
    method = f"{'cvode' if course.stiff else '5dp'}, tol=1e-11, atol={course.floor}"
    horizon, rows = number(course.horizon), course.intervals + 1
    return [
        *show.comment(*head, use),
        "",
        *declare("par ", found.parameters),
        *declare("init ", found.state),
        *declare("", found.steps),
        *(
            f"{left.format(show(x.symbol))}={show(formula)}"
            for x, formula in zip(found.state, found.equations, strict=True)
        ),
        "",
        *declare("aux ", [*found.amounts.values()]),
        *[f"only {_columns(found, show).replace(' ', '')}"] * bool(found.amounts),
        *_tolerance(found, show) * (not course.discrete),
        f"@ meth={'discrete' if course.discrete else method}",
        f"@ total={horizon}, dt={number(course.horizon / course.intervals)}",
        "# By default XPPAUT stops after 5000 rows, or when a variable passes 100.",
        f"@ maxstor={max(10 * rows, 100_000)}, bound=1e300",
        f"@ xlo=0, xhi={horizon}, ylo=0, yhi={number(course.top)}",
        "done",
    ]
