"""The groupers' figures at other values, against the papers' matrices typed out again here."""

import zlib

import numpy as np
import pytest
from pytest import approx
from redrawing import Drawn, moved, slopes
from scipy.optimize import brentq, minimize_scalar

from halieutics.models import ParameterError
from halieutics_press import excerpts

OLD, NEW = "grouper-2006", "grouper-2010"
AGES = 0, 1, 5, 12, 50
CLASSES = "young", "juveniles", "females", "males"


class Reef:
    """A figure's values, with a year as M P L and equilibria by a search, not by the quadratic."""

    def __init__(self, id_, values, **shares):
        names = {"t23": "t32", "t34": "t43"}
        given = {"p3": 1, "p4": 1} | values | shares
        vars(self).update({names.get(name, name): x for name, x in given.items()})
        self.cutoff = id_.startswith(NEW)

    def matrix(self, n):
        """P L, and then the diagonal of M."""
        passing = np.array([1 - self.mortality - self.t11, self.t32, self.t43])
        staying = [self.t11, *(1 - self.mortality - passing[1:]), 1 - self.mortality]
        L = np.diag(staying) + np.diag(passing, -1)
        L[0, 2] = self.f * self.C * n[3] / (1 + self.C * n[3])
        PL = np.diag([self.p1, self.p2, self.p3, self.p4]) @ L
        return PL, np.array([self.k1, 1 - (PL @ n)[2:].sum() / self.T, self.k3, self.k4])

    def year(self, *n):
        PL, M = self.matrix(n)
        M[1] *= not (self.cutoff and sum(n[1:]) > self.T)
        return M * (PL @ n)

    def balanced(self, n2):
        n = np.array([0, n2, 0, 0], float)
        for i in (2, 3, 0):
            PL, M = self.matrix(n)
            n[i] = M[i] * PL[i] @ n / (1 - M[i] * PL[i, i])
        return n

    def room_and_candidates(self, n2):
        PL, M = self.matrix(n := self.balanced(n2))
        return M[1], PL[1] @ n / n2

    def is_stable(self, n):
        return abs(np.linalg.eigvals(slopes(self.year, n))).max() < 1

    def steady(self):
        """The larger equilibrium, or NaN if it is missing or unstable."""

        def shortfall(log):
            return 1 - np.prod(self.room_and_candidates(np.exp(log)))

        hump = minimize_scalar(shortfall, bounds=(-5, 15), options={"xatol": 1e-8})
        if hump.fun < 0:
            n = self.balanced(np.exp(brentq(shortfall, hump.x, 20)))
            if np.allclose(self.year(*n), n) and self.is_stable(n):
                return n
        return np.full(4, np.nan)

    def length(self, age):
        return self.L_inf * (1 - np.exp(-self.k * (np.asarray(age) - self.t0)))

    def exploitation(self):
        if np.isnan(n := self.steady()).any():
            return np.nan
        ranks = (np.arange(20_000) + 0.5) / 20_000 * n[1:].sum()
        lengths = self.length(np.interp(ranks, np.cumsum([0, *n[1:]]), AGES[1:]))
        losses = self.k * (self.L_inf - lengths.mean()) / (lengths.mean() - np.median(lengths))
        return self.mortality / losses


def inhabited(id_, count=2):
    """The figure at seeded, moved values. Most leave no fish to check, and are passed over."""
    random, found = np.random.RandomState(zlib.crc32(id_.encode())), []
    for _ in range(200):
        values = moved(id_, random)
        shares = {name: np.max(values.get(name, 1)) for name in ("p3", "p4")}
        if values["k1"] < 0.95 and np.isfinite(Reef(id_, values, **shares).steady()).all():
            found.append(Drawn(id_, **values))
        if len(found) == count:
            return found
    raise AssertionError(f"{id_} has no fish at nearly all values")


def some(rows, count=8):
    """A few rows with a value, and a few without."""
    known = np.isfinite(rows).all(1)
    assert known.any()
    random = np.random.RandomState(0)
    return np.vstack([random.permutation(rows[part])[:count] for part in (known, ~known)])


@pytest.mark.parametrize("chapter", [OLD, NEW])
def test_the_growth_curve_solves_von_bertalanffys_equation(chapter):
    drawn = Drawn(f"{chapter}/fig-1", L_inf=80, k=0.15, t0=-1.2)
    age, length = drawn.series("length")[0].T
    assert np.gradient(length, age)[1:-1] == approx(0.15 * (80 - length[1:-1]), rel=1e-3)
    assert length[0] == approx(80 * (1 - np.exp(-0.18)))


@pytest.mark.parametrize(
    ("id_", "across", "other"),
    [
        (f"{OLD}/fig-4", "p3", "p4"),
        (f"{OLD}/fig-5", "p4", "p3"),
        (f"{NEW}/fig-5", "p3", "p4"),
        (f"{NEW}/fig-6", "p4", "p3"),
    ],
)
def test_a_branch_is_made_of_equilibria_and_is_solid_where_they_are_stable(id_, across, other):
    for drawn in [*inhabited(id_, 1), Drawn(id_, f=3)]:
        checked = 0
        for level in drawn.values[other]:
            name = f"$p_{{{other[1]}}}$ = {level:g}"
            for lines in zip(*(ax.lines for ax in drawn.axes), strict=True):
                if lines[0].get_label().strip("_").removesuffix(" unstable") != name:
                    continue
                rows = np.c_[lines[0].get_xdata(), *(line.get_ydata() for line in lines)]
                # With both neighbours drawn, a point is not at the fold.
                inner = np.flatnonzero(np.isfinite(rows[:-2] + rows[1:-1] + rows[2:]).all(1))
                for i in inner[:: len(inner) // 4 + 1] + 1:
                    reef = Reef(id_, drawn.values, **{across: rows[i, 0], other: level})
                    assert reef.year(*rows[i, 1:]) == approx(rows[i, 1:])
                    assert reef.is_stable(rows[i, 1:]) == (lines[0].get_linestyle() == "-")
                    share, *middle = (rows[i] + rows[i + 1]) / 2
                    reef = Reef(id_, drawn.values, **{across: share, other: level})
                    assert reef.year(*middle) == approx(middle, rel=5e-3)
                    checked += 1
        assert checked


@pytest.mark.parametrize("id_", [f"{OLD}/fig-6", f"{NEW}/fig-7"])
def test_the_total_its_peak_and_its_gaps_are_the_steady_populations(id_):
    for drawn in [*inhabited(id_, 1), Drawn(id_, f=3)]:
        (rows,), gaps = drawn.series("total"), drawn.series("no steady population")
        for share, total in some(rows, 4):
            expected = Reef(id_, drawn.values, p4=share).steady().sum()
            assert total == approx(expected, rel=1e-3, nan_ok=True)
        shaded = np.any([(a <= rows[:, 0]) & (rows[:, 0] <= b) for (a, _), (b, _) in gaps], 0)
        assert shaded[np.isnan(rows[:, 1])].all()
        assert np.isfinite(rows[shaded, 1]).sum() <= 2 * len(gaps)
        assert drawn.series("peak")[0][0, 1] == np.nanmax(rows[:, 1])


def test_the_surfaces_are_equilibria_and_the_floor_tells_negative_roots_from_complex():
    id_ = f"{OLD}/fig-3"
    for drawn in inhabited(id_):
        grids = [drawn.series(name)[0] for name in CLASSES]
        for p3, p4, *state in some(np.c_[grids[0], *(grid[:, 2] for grid in grids[1:])]):
            expected = Reef(id_, drawn.values, p3=p3, p4=p4).steady()
            assert state == approx(expected, rel=1e-3, nan_ok=True)
        floor = drawn.series("negative roots")[0]
        for p3, p4, margin in some(floor[np.isnan(grids[0][:, 2]) & (floor[:, :2] > 0).all(1)], 30):
            reef, n2 = Reef(id_, drawn.values, p3=p3, p4=p4), [100, 1000, 10_000]
            cleared = [
                (1 - np.prod(reef.room_and_candidates(x))) * (1 + reef.C * reef.balanced(x)[3])
                for x in n2
            ]
            assert np.isreal(np.roots(np.polyfit(n2, cleared, 2))).all() == (margin > 0)


@pytest.mark.parametrize("id_", [f"{OLD}/fig-7", f"{NEW}/fig-8"])
def test_the_exploitation_rate_is_that_of_a_sample_of_fish(id_):
    for drawn in inhabited(id_):
        for p3, p4, rate in some(drawn.series("exploitation")[0], 5):
            expected = Reef(id_, drawn.values, p3=p3, p4=p4).exploitation()
            assert rate == approx(expected, abs=1e-5, nan_ok=True)


@pytest.mark.parametrize("id_", [f"{OLD}/fig-2", f"{NEW}/fig-4"])
def test_the_drop_is_measured_from_the_centre_of_each_map(id_):
    for drawn in inhabited(id_):
        centre = Reef(id_, drawn.values)
        top = centre.exploitation()
        for panel, pair in enumerate([("t32", "k1"), ("t43", "k1"), ("t32", "t43")], 1):
            for *percentages, drop in some(drawn.series("drop", panel)[0], 2):
                reef = Reef(id_, drawn.values)
                for name, change in zip(pair, percentages, strict=True):
                    setattr(reef, name, getattr(centre, name) * (1 + change / 100))
                assert drop == approx(top - reef.exploitation(), abs=1e-5, nan_ok=True)


def test_the_two_sides_miss_touch_and_cross_at_the_dots():
    id_ = f"{NEW}/fig-3"
    for drawn in inhabited(id_):
        for panel, title in enumerate([ax.get_title("left") for ax in drawn.axes[:3]], 1):
            (needed,), (at_hand,) = drawn.series("needed", panel), drawn.series("at hand", panel)
            # The title rounds p3, so take it from the crowding, which is the slope of 1/F.
            n2, F = needed[100]

            def room(p3, n2=n2, F=F, values=drawn.values):
                return Reef(id_, values, p3=p3).room_and_candidates(n2)[0] - 1 / F

            reef = Reef(id_, drawn.values, p3=brentq(room, 0, 1.001, xtol=1e-14))
            assert title.endswith(f"{reef.p3:.3f}")
            assert needed[-1, 1] > 100  # it goes on until the shelters are full
            for x, G in some(at_hand, 3):
                assert reef.room_and_candidates(x)[1] == approx(G)
            dots = drawn.series("stable", panel) + drawn.series("unstable", panel)
            assert len(dots) == panel - 1
            for ((x, y),) in dots:
                assert reef.year(*reef.balanced(x)) == approx(reef.balanced(x))
                assert y == approx(reef.room_and_candidates(x)[1])
                assert x < drawn.series("needed", panel + 3)[0][-1, 0]


def test_the_table_lists_each_whole_fish_at_its_age():
    id_ = f"{NEW}/table-1"
    for drawn in inhabited(id_):
        reef = Reef(id_, drawn.values)
        for i, count in enumerate(reef.steady().astype(int)):
            ages = AGES[i] + (AGES[i + 1] - AGES[i]) * np.arange(count) / count
            assert drawn.series(CLASSES[i])[0][:, 1] == approx(reef.length(ages))


def test_poaching_and_a_ban_follow_the_yearly_steps():
    id_ = f"{OLD}/collapse-and-recovery"
    drawn = Drawn(id_, f=2.4, p3=0.6, p4=0.8, bans=[20], horizon=50)
    poached, protected = Reef(id_, drawn.values), Reef(id_, drawn.values, p3=1, p4=1)
    state = protected.steady()
    for year in range(50):
        state = (poached if year < 20 else protected).year(*state)
    assert drawn.series("after a ban")[0][-1] == approx([50, state.sum()])


@pytest.mark.parametrize(
    "id_",
    [
        f"{chapter}/{name}"
        for chapter in (OLD, NEW)
        for name in excerpts.figures(chapter)
        if name not in ("fig-1", "life-cycle") and (chapter, name) != (NEW, "fig-2")
    ],
)
def test_a_reef_that_can_hold_no_fish_is_said_to_be_so_or_is_refused(id_):
    try:
        drawn = Drawn(id_, C=1e-4)
    except ParameterError as error:
        assert "population" in str(error)
    else:
        keys = [text.get_text() for key in drawn.figure.legends for text in key.get_texts()]
        assert "No population is steady" in drawn.caption or keys == ["no steady population"]
