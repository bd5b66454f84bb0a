"""The explorers in Chromium, against the Python models."""

import itertools
import json

import numpy as np
import pytest
from pytest import approx

from halieutics import models
from halieutics.analysis import equilibria, outcome, simulate

EXPLORERS = {
    "two-zones-explorer": ("two-zones", models.StockEffort),
    "grouper-2006-explorer": ("grouper-2006", lambda **x: models.Grouper(**x, cutoff=False)),
    "grouper-2010-explorer": ("grouper-2010", models.Grouper),
    "thiof-octopus-explorer": ("thiof-octopus", models.Refuge),
    "allee-stock-explorer": ("allee-fishery", models.Allee),
    "allee-fishery-explorer": ("allee-fishery", models.AlleeFishery),
    "allee-sliding-explorer": ("allee-fishery", models.SlidingFishery),
}
SLIDE = """(host, values) => host.querySelectorAll("input").forEach((input, i) => {
    input.value = values[i];
    input.dispatchEvent(new Event("input"));
})"""
every_explorer = pytest.mark.parametrize("name", EXPLORERS)


@pytest.fixture
def explorer(visit):
    def explorer(name, query="", **options):
        host = visit(f"book/{EXPLORERS[name][0]}.html{query}", **options).locator(f"#{name}")
        host.locator("input").first.wait_for()
        return host

    return explorer


def shown(host):
    # As one string, which crosses to Python far faster than thousands of numbers.
    return json.loads(host.evaluate("host => JSON.stringify(host.shown)"))


def assert_matches_python(host, make, horizon):
    now = shown(host)
    model = make(**now["values"])
    points = equilibria(model)
    assert [p["stable"] for p in now["points"]] == [p.stable for p in points], model
    for theirs, ours in zip(now["points"], points, strict=True):
        assert theirs["state"] == approx(ours.state, rel=1e-6, abs=1e-9), model
    assert host.locator(".words").inner_text() == f"Here {outcome(model)}."
    for run in now["runs"]:
        assert run["t"][-1] == horizon
        for i in (len(run["t"]) // 5, -1):
            end = simulate(model, run["y"][0], run["t"][i], 2).end
            assert run["y"][i] == approx(end, abs=1e-3 * np.max(run["y"])), model


def test_no_explorer_is_left_out(site):
    pages = "".join(path.read_text("utf-8") for path in site.glob("book/*.html"))
    assert pages.count('class="explorer"') == len(EXPLORERS)


@every_explorer
def test_it_matches_python_at_presets_corners_and_between(explorer, name):
    host, make = explorer(name), EXPLORERS[name][1]
    settings = host.evaluate("host => host.settings")
    for preset in reversed(settings["presets"]):
        host.get_by_role("button", name=preset["title"], exact=True).click()
        assert shown(host)["values"] == preset["model"]
        assert_matches_python(host, make, preset["horizon"])
    lows, highs, _ = np.transpose(list(settings["sliders"].values()))
    between = np.random.default_rng(0).uniform(lows, highs, (12, len(lows)))
    for values in [*itertools.product(*zip(lows, highs, strict=True)), *between]:
        host.evaluate(SLIDE, list(map(float, values)))
        assert_matches_python(host, make, preset["horizon"])


@every_explorer
def test_a_key_redraws_it_and_reset_undoes_that(explorer, name):
    host = explorer(name)
    before = host.locator(".charts").inner_html()
    host.locator("input").first.press("ArrowLeft")
    assert host.locator(".charts").inner_html() != before
    host.get_by_role("button", name="Reset").click()
    assert host.locator(".charts").inner_html() == before


def test_the_theme_hides_no_part_of_a_chart(explorer):
    paths = explorer("grouper-2010-explorer").locator("path")
    assert set(paths.evaluate_all("all => all.map(p => getComputedStyle(p).display)")) == {"inline"}


def test_a_tap_starts_a_trajectory_and_a_link_shares_it(explorer, visit):
    name = "thiof-octopus-explorer"
    host = explorer(name, has_touch=True, viewport={"width": 390, "height": 800})
    host.get_by_role("button", name="Limit cycle").tap()
    host.locator("input").first.press("ArrowRight")
    count = len(shown(host)["runs"])
    host.locator(".charts > svg").first.tap()
    assert len(shown(host)["runs"]) == count + 1
    shared = visit(host.locator(".share").get_attribute("href")).locator(f"#{name}")
    assert shown(shared) == shown(host)


def test_a_mangled_link_falls_back_to_the_default(explorer):
    name = "grouper-2010-explorer"
    default = shown(explorer(name))
    for text in ("0_0.9_0.5", "9_0.9_0.5_1_1_1_1_1", "0_7_0.5_1_1_1_1_1", "<b id=bold>0</b>"):
        host = explorer(name, f"?{name}={text}")
        assert shown(host) == default
        assert host.page.locator("#bold").count() == 0
