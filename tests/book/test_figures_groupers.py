"""The groupers' figures at other values, against the papers' matrices typed out again."""

import re
import zlib

import numpy as np
import pytest
from groupers import AGES, Reefs
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import QuadMesh
from pictures import CLOSE, check_framed, check_line, shares
from pytest import approx
from redrawing import Drawn, check_all_are_tested, check_units, seeded
from scipy.optimize import brentq

from halieutics.display import number
from halieutics.models import ParameterError
from halieutics_press import excerpts

OLD, NEW = "grouper-2006", "grouper-2010"
CLASSES = "young", "juveniles", "females", "males"
GONE, SWINGS, CRASH = "no steady population", "lasting swings", "overshoots and crashes"
DIMENSIONS = {"T": "n", "C": "1 / n", "L_inf": "cm"}
#: What a figure may lack, and be refused for.
NO_SUBJECT = "no population is steady at these", "no population exists", "these lengths give no E"


def reefs_of(id_, drawn, **changes):
    return Reefs(drawn.values, id_.startswith(NEW), **changes)


def key_of(drawn):
    """The entries of the legend, with the colour of each that is a patch."""
    pairs = (
        pair
        for key in drawn.figure.legends
        for pair in zip(key.texts, key.legend_handles, strict=True)
    )
    return {text.get_text(): getattr(x, "get_facecolor", tuple)() for text, x in pairs}


def inhabited(id_, seed):
    """The figure with about half of its values moved, by up to 100, 10 or 2 times.

    Most such values leave no fish to check, and are passed over.
    """
    random = np.random.default_rng([zlib.crc32(id_.encode()), seed])
    factor, settings = (100, 10, 2)[seed % 3], excerpts.find(id_).drawing.settings
    while True:
        values = {}
        for name, (default, parameter, _) in settings.items():
            power = random.uniform(-1, 1, np.shape(default)) * random.integers(2)
            value = np.clip(default * factor**power, parameter.low, parameter.high)
            values[name] = (value.round() if parameter.whole else value).tolist()
        if "T" in values:
            reef = Reefs(
                {name.removeprefix("lively_"): x for name, x in values.items()}, False, p3=1, p4=1
            )
            possible = reef.mortality + max(reef.t32, reef.t43) <= 1
            if not possible or reef.replacement(reef.T * np.logspace(-8, 6, 200)).max() < 1:
                continue
        try:
            print(id_, values)  # shown on a failure
            return Drawn(id_, **values)
        except ParameterError as error:
            assert str(error).startswith(NO_SUBJECT)


def check_growth(id_, drawn):
    L_inf, k, t0 = (drawn.values[name] for name in ("L_inf", "k", "t0"))
    ages = np.linspace(0, 50, 5001)
    truth = np.c_[ages, L_inf * (1 - np.exp(-k * (ages - t0)))]
    check_line(drawn.axes[0], drawn.series("length")[0], truth)
    check_framed(drawn.axes[0], truth)


def to_the_edges(reefs, name, least):
    """Reefs all along a share, and very close together wherever an equilibrium ends."""
    values = np.linspace(least, 1, 401)
    for _ in range(2):
        along = reefs.but(**{name: values})
        exists = np.isfinite([*along.roots, along.steady()])[:, 0]
        (edges,) = np.diff(exists).any(0).nonzero()
        values = np.union1d(values, np.linspace(values[edges], values[edges + 1], 400))
    return values, reefs.but(**{name: values})


def check_band(ax, lines, reefs, name, least, of):
    """The ends of the swings are a plain run's, and no swings are left out."""
    values = np.linspace(least, 1, 12)[1:-1, None] + (1 - least) * CLOSE * np.linspace(-1, 1, 7)
    late = of(reefs.but(**{name: values}).late())
    for rows, truth in zip(lines, (late.min(-1), late.max(-1)), strict=True):
        for x, ends in zip(values[:, 3], truth, strict=True):
            y = np.interp(x, *rows[0].T) if rows else np.nan
            if np.isnan(ends).all():
                assert np.isnan(y), x
            elif np.isfinite(ends).all():
                margin = CLOSE * np.ptp(ax.get_ylim())
                assert ends.min() - margin <= y <= ends.max() + margin, x


def ends_of_swings(drawn, panel, name=""):
    return [drawn.series(f"{name} {end} of".strip(), panel) for end in ("lowest", "highest")]


def check_branches(id_, drawn):
    across, other = ("p3", "p4") if "least_p3" in drawn.values else ("p4", "p3")
    level, least = max(drawn.values[other]), drawn.values.get("least_p3", 0)
    reefs, name = reefs_of(id_, drawn, **{other: level}), f"$p_{{{other[1]}}}$ = {level:g}"
    x, along = to_the_edges(reefs, across, least)
    for panel in (2, 4):
        ax, truth = drawn.axes[panel - 1], np.c_[x, along.steady()[panel - 1]]
        solid = [line.get_xydata() for line in ax.lines if line.get_label() == name]
        check_line(ax, np.vstack([truth[:1] * np.nan, *solid]), truth)
        check_framed(ax, np.vstack([(1, 0), truth]))
    for line in zip(*(ax.lines for ax in drawn.axes), strict=True):
        if line[0].get_label() == f"_{name} unstable":
            states = np.array([part.get_ydata() for part in line])
            at, known = reefs.but(**{across: line[0].get_xdata()}), np.isfinite(states[0])
            assert at.year(states)[:, known] == approx(states[:, known])
            assert (at.radius(states)[known] < 1 - 1e-6).sum() <= 2  # where it joins the solid part
    lines = ends_of_swings(drawn, 2, name)
    check_band(drawn.axes[1], lines, reefs, across, least, lambda n: n[1])


def check_peak_and_gaps(drawn, p4, along, peak):
    total = along.roots[1].sum(0)
    best = np.nan_to_num(total).argmax()
    assert bool(peak) == np.isfinite(along.steady()[0, best])
    if peak:
        assert np.interp(peak[0][0, 0], p4, total) == approx(total[best], rel=1e-4)
    (((start, _), (end, _)),) = drawn.series(GONE, 1)
    assert (start, end) == approx((0, p4[np.isnan(total)].max()), abs=CLOSE / 2)


def check_total(id_, drawn):
    p4, along = to_the_edges(reefs := reefs_of(id_, drawn), "p4", 0)
    truth, ax = np.c_[p4, along.steady().sum(0)], drawn.axes[0]
    check_line(ax, np.vstack([truth[:1], *drawn.series("total")]), truth)
    check_peak_and_gaps(drawn, p4, along, drawn.series("peak"))
    check_band(ax, ends_of_swings(drawn, 1), reefs, "p4", 0, sum)


def check_cost(id_, drawn):
    p4, along = to_the_edges(reefs := reefs_of(id_, drawn), "p4", 0)
    n, ages = along.steady(), np.linspace(AGES[:-1], AGES[1:], 2001)
    weight = (reefs.length(ages) ** 3).mean(0) @ np.c_[n, reefs.roots[1]]
    caught = along.but(p4=1).fished(n)[3] - along.fished(n)[3]
    truths = {(1, "females"): n[2], (2, "weight"): 100 * weight[:-1] / weight[-1]}
    for (panel, name), y in (truths | {(3, "males caught"): caught}).items():
        rows = drawn.series(name, panel)[0]
        check_line(drawn.axes[panel - 1], rows, np.c_[p4, y])
    check_peak_and_gaps(drawn, p4, along, drawn.series("most fish", 1))
    check_band(drawn.axes[0], ends_of_swings(drawn, 1, "males"), reefs, "p4", 0, lambda n: n[3])
    spared, limit = drawn.series("fold", 4)[0].T
    check_folds(reefs, 1 - limit / 100, spared)


def check_folds(reefs, p3, p4):
    p3, p4 = p3[np.isfinite(p3)], p4[np.isfinite(p3)]
    below, above = reefs.but(p3=np.outer([0.9999, 1.0001], p3), p4=p4).roots[1][0]
    assert np.isnan(below).all() and np.isfinite(above).all()


def painted(drawn, ax, points):
    """What a reader takes from a map's colour at some points: a value, or a name in the key."""
    for artist in [
        *ax.lines,
        *ax.texts,
        *(x for x in ax.collections if not getattr(x, "filled", 1)),
    ]:
        artist.set_visible(False)
    (canvas := FigureCanvasAgg(drawn.figure)).draw()
    x, y = ax.transData.transform(points).astype(int).T
    colours = np.asarray(canvas.buffer_rgba())[::-1][y, x, :3] / 255
    (mesh,) = (x for x in ax.collections if isinstance(x, QuadMesh))
    heights, key = np.linspace(*mesh.get_clim(), 256), key_of(drawn)
    meanings = {name: x for name, x in key.items() if x and "roots" not in name}
    meanings |= dict(zip(heights, mesh.to_rgba(heights), strict=True))
    gaps = abs(colours[:, None] - np.array(list(meanings.values()))[:, :3]).max(-1)
    # A colour of neither kind is a blend, on an edge.
    return [list(meanings)[x.argmin()] if x.min() < 0.02 else None for x in gaps], np.ptp(heights)


def check_map(drawn, panel, reefs_at, measure):
    """Seeded points have the colour of a reef within 1 %; two shades may meet within 3 %."""
    ax, random = drawn.axes[panel - 1], np.random.default_rng(0)
    around = [(0, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (3, 0), (-3, 0), (0, 3), (0, -3)]
    places = random.uniform(0.03, 0.97, (60, 1, 2)) + CLOSE * np.array(around)
    points = ax.transLimits.inverted().transform(places.reshape(-1, 2)).reshape(places.shape)
    reefs = reefs_at(points[..., 0], points[..., 1])
    z, rests = measure(reefs, reefs.steady()), np.isfinite(reefs.steady()[0])
    impossible = (reefs.k1 > 1) | (reefs.mortality + np.maximum(reefs.t32, reefs.t43) > 1)
    cases = {
        "impossible rates": impossible,
        "value": np.isfinite(z),
        "$E$ not between 0 and 1": rests,
        GONE: np.isnan(reefs.roots[1][0]),
        SWINGS: np.isfinite(reefs.late()[0, ..., 0]),
    }
    kinds = np.select(list(cases.values()), list(cases), CRASH)
    read, scale = painted(drawn, ax, points[:, 0])
    assert read.count(None) < 10
    for meaning, near, heights, point in zip(read, kinds, z, points[:, 0], strict=True):
        if isinstance(meaning, str):
            assert meaning in (near[:5] if meaning == GONE else near), point
            assert (near[:5] != "value").any(), point
        elif meaning is not None and (near[:5] == "value").all():
            assert (
                abs(meaning - np.clip(meaning, min(heights[:5]), max(heights[:5]))) <= CLOSE * scale
            )
        elif meaning is not None:
            assert "value" in near[:5], point


def check_fishing_map(id_, drawn, panel, measure):
    check_map(drawn, panel, lambda x, y: reefs_of(id_, drawn, p3=x, p4=y), measure)


def check_roots(id_, drawn):
    check_fishing_map(id_, drawn, 3, lambda _, n: n[1])
    (square,) = drawn.series("0 = negative", 1)
    p3, p4, kind = square[(square[:, :2] > 0).all(1)][::97].T
    reefs, n2 = reefs_of(id_, drawn, p3=p3, p4=p4), drawn.values["T"] * np.c_[[0.1, 1, 10]]
    cleared = (1 - reefs.replacement(n2)) * (1 + reefs.C * reefs.balanced(n2)[3])
    for sign, quadratic in zip(kind, np.polyfit(n2[:, 0], cleared, 2).T, strict=True):
        roots = np.roots(quadratic)
        assert sign == (1 if roots.imag.any() else 2 * (roots > 0).all())


def check_percentages(id_, drawn):
    unfished = reefs_of(id_, drawn).roots[1]
    check_fishing_map(id_, drawn, 1, lambda _, n: 100 * n[0] / unfished[0])


def check_boundary(id_, drawn):
    check_fishing_map(id_, drawn, 1, lambda _, n: n.sum(0))
    for rows in drawn.series("fold"):
        check_folds(reefs_of(id_, drawn), *rows.T)


def rate(reefs, n):
    E = reefs.exploitation(n)
    return np.where((E > 0) & (E <= 1), E, np.nan)


def check_exploitation(id_, drawn):
    check_fishing_map(id_, drawn, 1, rate)


def check_drop(id_, drawn):
    centre = reefs_of(id_, drawn)
    top = rate(centre, centre.steady())
    for panel, (x, y) in {1: ("t32", "k1"), 3: ("t32", "t43")}.items():

        def moved(across, up, x=x, y=y):
            given = centre.given
            return centre.but(**{x: given[x] * (1 + across / 100), y: given[y] * (1 + up / 100)})

        check_map(drawn, panel, moved, lambda reefs, n: top - rate(reefs, n))


def check_replacement(id_, drawn):
    ax, taken, dots = drawn.axes[0], drawn.values, []
    spared = [(1, 1), (1, 1 - taken["males"]), (1 - taken["females"], 1)]
    n2 = np.geomspace(*ax.get_xlim(), 2001)
    for line, (p3, p4) in zip(ax.lines, [*spared, (1 - taken["more_females"], 1)], strict=False):
        reef = reefs_of(id_, drawn, p3=p3, p4=p4)
        check_line(ax, line.get_xydata(), np.c_[n2, reef.but(p3=p3 + 0 * n2).replacement(n2)])
        dots += [(reef.radius(n) < 1, n[1]) for n in reef.roots if np.isfinite(n[1])]
    marks = [
        (x.get_label() == "stable", x.get_xdata()[0]) for x in ax.lines if "stable" in x.get_label()
    ]
    assert np.array(marks, float) == approx(np.array(dots, float), rel=1e-4)
    check_framed(ax, np.array([(x, 1) for _, x in dots]))


def check_two_sides(id_, drawn):
    for panel, ax in enumerate(drawn.axes[:3], 1):
        # The title rounds p3, so take it from the crowding, which is the slope of 1/F.
        n2, F = drawn.series("needed", panel)[0][100]

        def room(p3, n2=n2):
            reef = reefs_of(id_, drawn, p3=p3)
            return 1 - sum(reef.fished(reef.balanced(n2))[2:]) / reef.T

        p3 = brentq(lambda p3, F=F: room(p3) - 1 / F, 0, 1.0001, xtol=1e-14)
        assert ax.get_title("left").endswith(f"{p3:.3g}")
        for row in (panel, panel + 3):
            lines = [drawn.series(name, row)[0] for name in ("needed", "at hand")]
            x = np.linspace(1e-12, 1 - 1e-6, 2001) * lines[0][-1, 0]
            needed, reef = 1 / room(p3 + 0 * x, x), reefs_of(id_, drawn, p3=p3 + 0 * x)
            for rows, y in zip(lines, (needed, reef.replacement(x) * needed), strict=True):
                check_line(drawn.axes[row - 1], rows, np.c_[x, y])
        reef, names = reefs_of(id_, drawn, p3=p3), ("stable", "unstable", "past")
        dots = [(name, rows) for name in names for rows in drawn.series(name, panel + 3)]
        assert len(dots) == panel - 1
        for name, rows in dots:
            n = reef.balanced(rows[0, 0])
            assert reef.replacement(n[1]) == approx(1)
            assert name == ("past" if reef.is_cut(n) else names[int(reef.radius(n) > 1 - 1e-7)])
            check_framed(drawn.axes[panel + 2], rows)


def check_table(id_, drawn):
    reef, ax = reefs_of(id_, drawn), drawn.axes[0]
    n, ages = reef.steady(), np.linspace(0, 50, 50_001)
    truth = np.c_[np.interp(ages, AGES, np.cumsum([0, *n])), reef.length(ages)]
    check_line(ax, np.vstack([drawn.series(name)[0] for name in CLASSES]), truth)
    guides = [drawn.series(name)[0][0, 1] for name in ("mean", "median")]
    assert guides == approx(reef.mean_and_median(n, reef.length), rel=1e-4)


def check_bans(id_, drawn):
    poached, protected = reefs_of(id_, drawn), reefs_of(id_, drawn, p3=1, p4=1)
    (rows,) = drawn.series("poached")
    start = drawn.arguments["groupers"].but(p3=1, p4=1).upper()  # chaos would part two starts
    assert start == approx(protected.roots[1], rel=1e-4)
    decline = poached.run(start, int(rows[-1, 0]))
    assert rows[:50, 1] == approx(decline.sum(0)[:50], rel=1e-4)
    assert rows[-1, 0] == drawn.values["horizon"] or "turns negative" in drawn.caption
    bans = [year for year in drawn.values["bans"] if year < rows[-1, 0]]
    assert ("No ban is drawn" in drawn.caption) == (len(bans) < len(drawn.values["bans"]))
    for year, after in zip(bans, drawn.series("after a ban"), strict=True):
        expected = protected.run(decline[:, int(year)], min(50, len(after) - 1)).sum(0)
        assert after[:51, 1] == approx(expected, rel=1e-4)
        assert np.nanmax(shares(drawn.axes[0], after[after[:, 1] > 0])[:, 1], initial=0) <= 1


def check_two_fates(id_, drawn):
    pressed, lively = (Reefs(drawn.arguments[x].values(), True) for x in ("pressed", "lively"))
    runs = {
        "(a) from the": (pressed, pressed.but(p3=1, p4=1).roots[1], sum),
        f"(a) from {number(pressed.T)}": (pressed, [pressed.T] * 4, sum),
        "(b) from near": (lively, 0.95 * lively.roots[1], lambda n: n[1]),
        "(b) from (": (lively, drawn.values["start"], lambda n: n[1]),
    }
    for name, (reef, start, of) in runs.items():
        assert bool(drawn.series(name)) == np.isfinite(start).all()
        for rows in drawn.series(name):
            assert rows[:, 0].tolist() == list(range(drawn.values["horizon"] + 1))
            assert rows[:31, 1] == approx(of(reef.run(start, min(30, len(rows) - 1))), rel=1e-3)


def check_elasticities(id_, drawn):
    reef, (rows,) = reefs_of(id_, drawn), drawn.series("elasticity")
    step, margin = reef.mortality * 1e-3, CLOSE * np.ptp(drawn.axes[0].get_xlim())
    for name, row in {"p3": 0, "k1": 3, "t32": 5, "t43": 7, "p4": 8}.items():
        ends = reef.given[name] * np.exp([step, -step])
        more, less = reef.but(**{name: ends}).roots[1].sum(0)
        assert rows[row, 0] == approx(np.log(more / less) / (2 * step), abs=margin)


CHECKS = {
    f"{OLD}/fig-1": check_growth,
    f"{OLD}/replacement": check_replacement,
    f"{OLD}/fig-3": check_roots,
    f"{OLD}/poaching-contours": check_percentages,
    f"{OLD}/fig-4": check_branches,
    f"{OLD}/fig-5": check_branches,
    f"{OLD}/fig-6": check_total,
    f"{OLD}/fig-2": check_drop,
    f"{OLD}/fig-7": check_exploitation,
    f"{OLD}/collapse-and-recovery": check_bans,
    f"{OLD}/elasticities": check_elasticities,
    f"{NEW}/fig-1": check_growth,
    f"{NEW}/fig-3": check_two_sides,
    f"{NEW}/two-fates": check_two_fates,
    f"{NEW}/fig-5": check_branches,
    f"{NEW}/fig-6": check_branches,
    f"{NEW}/fig-7": check_total,
    f"{NEW}/table-1": check_table,
    f"{NEW}/fig-4": check_drop,
    f"{NEW}/fig-8": check_exploitation,
    f"{NEW}/collapse-boundary": check_boundary,
    f"{NEW}/cost-of-taking-males": check_cost,
}


@pytest.mark.parametrize("chapter", [OLD, NEW])
def test_no_figure_is_left_out(chapter):
    check_all_are_tested(chapter, [x.split("/")[1] for x in CHECKS if x.startswith(chapter)])


# The lengths that the paper quotes in its Fig. 1 are in centimetres, whatever the curve.
@seeded(
    [x for x in CHECKS if x != f"{OLD}/fig-1"],
    1,
    f"{OLD}/replacement",
    f"{NEW}/two-fates",
    f"{NEW}/table-1",
)
def test_in_other_units_it_is_the_same_picture(name, seed):
    check_units(name, DIMENSIONS, seed)


@seeded(CHECKS, 3, f"{OLD}/fig-3", f"{OLD}/fig-4", f"{NEW}/table-1")
def test_at_other_values_it_agrees_with_the_equations(name, seed):
    CHECKS[name](name, inhabited(name, seed))


SWINGING = "fig-5", "fig-6", "fig-7", "fig-8", "collapse-boundary", "cost-of-taking-males"


@seeded(SWINGING, 1, "fig-7", "collapse-boundary")
def test_a_reef_that_swings_is_not_drawn_as_gone(name, seed):
    drawn = Drawn(f"{NEW}/{name}", f=3)
    assert any(SWINGS in entry for entry in key_of(drawn))
    assert not drawn.series("peak")
    CHECKS[f"{NEW}/{name}"](NEW, drawn)


def test_growth_too_fast_for_the_estimate_gives_no_exploitation_rate():
    drawn = Drawn(f"{OLD}/fig-7", k=0.3)
    assert list(key_of(drawn)) == ["$E$ not between 0 and 1", GONE]
    check_exploitation(OLD, drawn)
    with pytest.raises(ParameterError, match="growth rate k"):
        Drawn(f"{OLD}/fig-2", k=0.3)


def test_a_rate_that_cannot_rise_is_still_mapped_where_it_can_fall():
    drawn = Drawn(f"{OLD}/fig-2", k1=1)
    assert list(key_of(drawn)) == ["impossible rates"]
    check_drop(OLD, drawn)


def test_the_size_of_a_figure_does_not_follow_that_of_its_input():
    usual, vast = (Drawn(f"{NEW}/table-1", T=T).series() for T in (1000, 1e7))
    assert sum(map(len, vast)) == sum(map(len, usual))
    with pytest.raises(ParameterError, match="1 to 12 numbers"):
        Drawn(f"{NEW}/fig-5", p4=np.linspace(0, 1, 3000))


@seeded([x for x in CHECKS if "fig-1" not in x], 1, f"{NEW}/collapse-boundary")
def test_a_reef_that_can_hold_no_fish_is_said_to_be_so_or_is_refused(name, seed):
    try:
        drawn = Drawn(name, C=1e-4)
    except ParameterError as error:
        assert "population" in str(error)
    else:
        assert GONE in key_of(drawn) or re.search("No population|no positive", drawn.caption)
        assert not drawn.series("peak") + drawn.series("fold")
