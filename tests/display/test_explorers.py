"""The explorers in Chromium, against the Python models."""

import ast
import itertools
import json
import re
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx
from sweeps import sweep

from halieutics import models
from halieutics.analysis import equilibria, quick_outcome, simulate
from halieutics.display import Preset
from halieutics.display.explorers import fates
from halieutics_press import book

#: Each explorer's chapter.
EXPLORERS = {
    name: chapter
    for chapter in book.chapters()
    for name in re.findall(r'Explorer\(\s*"([\w-]+)"', book.source(chapter))
}
SLIDE = """(host, values) => host.querySelectorAll("[type=range]").forEach((input, i) => {
    input.value = values[i];
    input.dispatchEvent(new Event("input"));
})"""
CLIPPED = """host => [...host.querySelectorAll("text")].filter(text => {
    const [a, b] = [text, text.ownerSVGElement].map(element => element.getBoundingClientRect());
    return Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 0.5;
}).map(text => text.textContent)"""
OVERHANGING = """host => [...host.querySelectorAll(":not(svg *, option)")].filter(it => {
    const [a, b] = [it, host].map(element => element.getBoundingClientRect());
    return a.left < Math.max(b.left, 0) || a.right > Math.min(b.right, innerWidth);
}).map(it => it.outerHTML)"""
PLACES = """host => [...host.querySelectorAll(".charts > svg, [type=range]")].map(it => {
    const { top, bottom } = it.getBoundingClientRect(), from = host.getBoundingClientRect().top;
    return [top - from, bottom - from].map(Math.round);
})"""
#: Arrive at an address as by Back, with no new page to load.
STEP = """address => {
    history.pushState(null, "", address);
    dispatchEvent(new PopStateEvent("popstate"));
}"""

PHONE = {"has_touch": True, "is_mobile": True, "viewport": {"width": 390, "height": 720}}


@pytest.fixture
def explorer(visit):
    def explorer(name, query="", **options):
        host = visit(f"book/{EXPLORERS[name]}.html{query}", **options).locator(f"#{name}")
        host.scroll_into_view_if_needed()
        host.locator("path").first.wait_for(state="attached")
        return host

    return explorer


def shown(host):
    # As one string, which crosses to Python far faster than thousands of numbers.
    return json.loads(host.evaluate("host => JSON.stringify(host.shown)"))


def verdict(host):
    host.evaluate("host => { host.shown }")  # which does not wait for the slider to rest
    plain = str.maketrans("\u00a0₁₂₃₄", " 1234")
    return host.locator(".verdict").inner_text().translate(plain)


def slide(host, name, value):
    host.locator(f"[name={name}]").fill(str(value))


def python_model(host):
    """The model that an explorer was made from. Its class is the library's, or its chapter's."""
    names = vars(models) | {"np": np, "__name__": __name__}
    cells = book.notebook(EXPLORERS[host.get_attribute("id")]).cells
    for node in ast.parse("\n".join(c.source for c in cells if c.cell_type == "code")).body:
        if isinstance(node, ast.Import | ast.ImportFrom | ast.ClassDef):
            exec(ast.unparse(node), names)
    return eval(host.evaluate("host => host.settings.python"), names)


def assert_matches_python(host, make, horizon):
    now = shown(host)
    model = make(**now["values"])
    within = host.evaluate("h => h.settings.searched ? h.settings.presets[0].limits : null")
    points = equilibria(model, within)
    assert [p["stable"] for p in now["points"]] == [p.stable for p in points], model
    if isinstance(model, models.Flow):
        assert [p["kind"] for p in now["points"]] == [p.kind for p in points], model
    for theirs, ours in zip(now["points"], points, strict=True):
        assert theirs["state"] == approx(ours.state, rel=1e-6, abs=1e-9), model
    words = f"Here {quick_outcome(model, within)}.{fates.thresholds(Preset(model, [], 1))}"
    assert host.locator(".words").inner_text().replace("\u00a0", " ") == words
    for run in now["runs"]:
        assert run["t"][-1] == horizon
        for i in (len(run["t"]) // 5, -1):
            end = simulate(model, run["y"][0], run["t"][i], 2).end
            assert run["y"][i] == approx(end, abs=1e-3 * np.max(run["y"])), model


def assert_a_key_redraws_it_and_reset_undoes_that(host):
    before = host.locator(".charts").inner_html()
    host.locator("input").first.press("ArrowLeft")
    assert host.locator(".charts").inner_html() != before
    host.get_by_role("button", name="Reset").click()
    assert host.locator(".charts").inner_html() == before


def assert_each_slider_is_named_for_its_parameter(host, settings):
    session = host.page.context.new_cdp_session(host.page)
    nodes = session.send("Accessibility.getFullAXTree")["nodes"]
    session.detach()
    spoken = [node["name"]["value"] for node in nodes if node["role"]["value"] == "slider"]
    for slider in settings["sliders"]:
        assert any(words.startswith(settings["meanings"][slider]) for words in spoken)
    assert all(spoken)


def test_no_explorer_is_left_out(site):
    pages = "".join((site / f"book/{name}.html").read_text("utf-8") for name in book.chapters())
    assert pages.count('class="explorer"') == len(EXPLORERS)
    assert {"reviewed-price-explorer", "thiof-cycle-explorer", "saturating"} <= EXPLORERS.keys()


# A flow with closed forms, a map, and a flow that needs a search.
@sweep("name", EXPLORERS, "allee-fishery-explorer", "grouper-2006-explorer", "saturating")
def test_its_controls_work_and_it_matches_python_at_presets_corners_and_between(explorer, name):
    host = explorer(name)  # opening a chapter takes seconds, so one visit serves for all
    make = python_model(host).but
    settings = host.evaluate("host => host.settings")
    assert settings["view"]["kind"] == "CollapseMap" or "□\u00a0borderline" in host.inner_text()
    assert_each_slider_is_named_for_its_parameter(host, settings)
    assert_a_key_redraws_it_and_reset_undoes_that(host)
    for preset in reversed(settings["presets"]):
        host.get_by_role("button", name=preset["title"], exact=True).click()
        assert shown(host)["values"] == preset["model"]
        assert host.evaluate(CLIPPED) == []
        assert_matches_python(host, make, preset["horizon"])
        setting = Preset(make(**preset["model"]), *map(preset.get, ("starts", "horizon", "limits")))
        assert verdict(host) == fates.tell(setting, preset["horizons"][1:])
    lows, highs, _ = np.transpose(list(settings["sliders"].values()))
    between = np.random.default_rng(0).uniform(lows, highs, (12, len(lows)))
    for values in [*itertools.product(*zip(lows, highs, strict=True)), *between]:
        host.evaluate(SLIDE, list(map(float, values)))
        assert_matches_python(host, make, preset["horizon"])


def test_a_start_can_be_typed_and_its_fate_is_told_in_words(explorer):
    host = explorer("two-zones-explorer")
    host.get_by_role("spinbutton").first.fill("0.123")
    host.get_by_role("spinbutton").last.fill("0")
    host.get_by_role("spinbutton").last.press("Enter")
    now = shown(host)
    assert now["runs"][-1]["y"][0] == [0.123, 0]
    story = host.locator(".charts > svg").last.get_attribute("aria-label")
    end = re.search(r"stock from 0.123 to ([\d.]+)", story)[1]
    assert float(end) == approx(now["values"]["K"], rel=1e-2)  # with no fleet
    host.get_by_role("spinbutton").last.fill("-1")
    host.get_by_role("button", name="Run").click()
    assert shown(host) == now


def test_the_collapse_map_is_blue_where_the_population_can_persist(explorer):
    host = explorer("grouper-2010-explorer")
    settings = host.evaluate("host => host.settings")
    shares = np.random.default_rng(0).uniform(size=(200, 2))
    blue = host.evaluate(
        """(host, shares) => {
            const box = host.querySelector(".perishes").getBBox();
            return shares.map(([u, v]) => host.querySelector(".persists").isPointInFill(
                new DOMPoint(box.x + u * box.width, box.y + (1 - v) * box.height)));
        }""",
        shares.tolist(),
    )
    names = settings["view"]["x"], settings["view"]["y"]
    at = {
        n: np.interp(u, [0, 1], settings["sliders"][n][:2])
        for n, u in zip(names, shares.T, strict=True)
    }
    displays = host.locator("path").evaluate_all("all => all.map(p => getComputedStyle(p).display)")
    assert set(displays) == {"inline"}  # the theme hides no part of a chart
    assert 0 < sum(blue) < len(blue)
    assert blue == python_model(host).but(**at).viable().tolist()


def test_fixed_values_are_listed_in_the_lessons_letters(explorer):
    fixed = explorer("grouper-2006-explorer").get_by_text("Fixed:").inner_text()
    assert "t₂₃\u00a0=\u00a00.1," in fixed and "t₃₂" not in fixed


def test_a_tap_starts_a_trajectory_and_a_link_shares_it(explorer, visit):
    name = "thiof-octopus-explorer"
    host = explorer(name, has_touch=True, viewport={"width": 390, "height": 800})
    host.locator(".presets button").last.tap()
    host.locator("input").first.press("ArrowRight")
    count = len(shown(host)["runs"])
    host.locator(".charts > svg").first.tap()
    assert len(shown(host)["runs"]) == count + 1
    shared = visit(host.locator(".share").get_attribute("href")).locator(f"#{name}")
    assert shown(shared) == shown(host)


@pytest.mark.parametrize(
    ("across", "up", "slides"), [(0, 150, False), (20, 150, False), (-60, 3, True), (0, 0, True)]
)
def test_a_swipe_up_a_slider_only_scrolls(visit, across, up, slides):
    host = visit("book/intro.html", **PHONE).locator(".explorer")
    slider, page = host.locator("[name=c]"), host.page
    slider.evaluate("it => it.scrollIntoView({block: 'center'})")
    box, top = slider.bounding_box(), page.evaluate("scrollY")
    before = shown(host)["values"], slider.input_value()
    session = page.context.new_cdp_session(page)

    def touch(kind, *shares):
        x, y = box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2
        points = [{"x": x + share * across, "y": y - share * up} for share in shares]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", 0)
    for step in range(1, 11):
        touch("touchMove", step / 10)
        assert slides or shown(host)["values"] == before[0]
    touch("touchEnd")
    if slides:
        page.wait_for_function(f"h => h.shown.values.c > {before[1]}", arg=host.element_handle())
    else:
        page.wait_for_function(f"scrollY > {top}")
        assert (shown(host)["values"], slider.input_value()) == before


def test_a_link_made_with_the_first_release_opens(explorer):
    name = "two-zones-explorer"
    now = shown(explorer(name, f"?{name}=1_0.7_0.3_0.4_1.5_0.8_0.1_0.1_0.9_0.25#{name}"))
    assert now["values"] == {"p": 0.7, "c": 0.3, "r": 0.4, "K": 1.5, "q": 0.8}
    assert [run["y"][0] for run in now["runs"]] == [[0.1, 0.1], [0.9, 0.25]]


def test_a_mangled_link_falls_back_to_the_default_and_says_so(explorer):
    name = "grouper-2010-explorer"
    host = explorer(name, f"?{name}=0_0.9_0.5")
    default = shown(host)
    assert "damaged" in host.inner_text()
    assert default["values"] == host.evaluate("host => host.settings.presets[0].model")
    sound = "0_0.9_0.5_1_1_1_1_1"
    for text in (f"9{sound[1:]}", "0_7_0.5_1_1_1_1_1", "<b id=b>", f"{sound}&{name}-until=1e99"):
        host.page.evaluate(STEP, f"?{name}={sound}")
        assert shown(host) != default and "damaged" not in host.inner_text()
        host.page.evaluate(STEP, f"?{name}={text}")
        assert shown(host) == default and "damaged" in host.inner_text()
        assert host.page.locator("#b").count() == 0
    host.get_by_role("button", name="Reset").click()
    assert "damaged" not in host.inner_text()


def test_the_address_follows_the_controls_and_the_link_copies_it(explorer, visit):
    name, other = "allee-fishery-explorer", "allee-stock-explorer=1_0.01_100_300"
    host = explorer(name, f"?{other}", permissions=["clipboard-read", "clipboard-write"])
    page, visited = host.page, host.page.evaluate("history.length")
    slide(host, "c", 0.58)
    host.get_by_label("Run until").select_option("600")
    page.wait_for_function("location.search.includes('until=600')")
    assert other in page.evaluate("location.search")
    host.locator(".share").click()
    host.get_by_text("Copied.").wait_for()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied == page.evaluate("location.href").replace(f"{other}&", "")
    assert shown(visit(copied).locator(f"#{name}")) == shown(host)
    assert shown(host)["runs"][-1]["t"][-1] == 600
    host.get_by_role("button", name="Reset").click()
    page.wait_for_function("!location.search.includes('until')")
    assert urlsplit(page.evaluate("location.href")).query == other
    assert page.evaluate("history.length") == visited


def test_back_and_forward_keep_the_explorer_at_the_setting_in_the_address(visit):
    host = visit("book/intro.html").locator(".explorer")
    page, slider = host.page, host.locator("[name=c]")
    slide(host, "c", 0.58)
    page.get_by_role("link", name="its chapter").click()  # before the slider has rested
    slide(host, "c", 0.9)
    page.wait_for_function("location.search.includes('_0.9_')")
    for step, cost in ((page.go_back, 0.58), (page.go_forward, 0.9), (page.reload, 0.9)):
        step()
        expect(slider).to_have_value(str(cost))
        assert shown(host)["values"]["c"] == cost and f"_{cost}_" in page.url


def test_the_front_page_tells_settling_from_swings_and_collapse_on_one_screen_of_a_phone(visit):
    host = visit("book/intro.html", **PHONE).locator(".explorer")
    for cost, words in {0.58: "settled at n = 0.6", 0.57: "a cycle", 0.56: "died out"}.items():
        slide(host, "c", cost)
        host.locator(".verdict").filter(has_text=words).wait_for()  # with no help from `shown`
    top = host.locator(".charts").bounding_box()["y"]
    header = host.page.locator(".bd-header-article").bounding_box()["height"]
    last = host.locator(".verdict").bounding_box()
    assert last["y"] + last["height"] - top <= 720 - header


@sweep("chapter", sorted(set(EXPLORERS.values())), "two-zones")
def test_on_a_phone_charts_and_sliders_share_a_screen_and_nothing_is_cut_or_jumps(visit, chapter):
    page = visit(f"book/{chapter}.html", **PHONE | {"viewport": {"width": 360, "height": 720}})
    header = page.locator(".bd-header-article").bounding_box()["height"]
    for host in page.locator(".explorer").all():
        lows, highs, steps = np.transpose(host.evaluate("h => Object.values(h.settings.sliders)"))
        places = []
        for values in (lows, highs, lows + 13 * steps):  # with few digits, and with many
            host.evaluate(SLIDE, values.tolist())
            assert host.evaluate(CLIPPED) == host.evaluate(OVERHANGING) == []
            places.append(host.evaluate(PLACES))
        assert places[0] == places[1] == places[2]
        assert places[0][-1][1] - places[0][0][0] <= 720 - header
    for width, height in ((844, 390), (720, 360), (568, 320)):  # turned sideways
        page.set_viewport_size({"width": width, "height": height})
        for host in page.locator(".explorer").all():
            chart, _, slider, *_ = host.evaluate(PLACES)
            assert chart[1] - chart[0] > 120 and slider[1] - chart[0] <= height - header


def test_the_octopus_is_seen_to_die_out_if_its_refuge_is_deadly(explorer):
    host = explorer("thiof-cycle-explorer")
    assert verdict(host).startswith("The run joined a cycle")
    slide(host, "d2", 0.006)
    later = r"The run has not settled yet\. Followed to t = (\d+), it (.* the octopus died out\.)"
    until, words = re.fullmatch(later, verdict(host)).groups()
    host.get_by_label("Run until").select_option(until)
    assert verdict(host) == f"The run {words}"
    assert shown(host)["runs"][-1]["y"][-1][1] < 1


def test_a_stock_that_lies_flat_on_zero_is_said_to_come_back(explorer):
    host = explorer("allee-sliding-explorer")
    host.get_by_role("button", name="Fig. 4.3(b)").click()
    slide(host, "c", 0.02)
    assert shown(host)["runs"][-1]["y"][-1][0] < 1e-12
    assert "but came back" in verdict(host) and "died" not in verdict(host)


def test_the_words_follow_the_latest_run_and_the_plane_holds_every_run(explorer):
    name = "two-zones-explorer"
    host = explorer(name)
    slide(host, "p", 1)
    assert max(y[1] for run in shown(host)["runs"] for y in run["y"]) > 0.6  # the preset's limit
    assert host.evaluate(
        """host => [...host.querySelectorAll(".run")].every(run =>
            run.getBBox().y >= run.ownerSVGElement.y.baseVal.value)"""
    )
    effort = host.get_by_role("spinbutton").last
    for value, apart in (("0", True), ("0.1", False)):
        effort.fill(value)
        effort.press("Enter")
        assert ("with no effort is a case apart" in host.inner_text()) == apart


def test_forced_colours_keep_the_swatches_the_chosen_preset_and_the_ink(explorer):
    host = explorer("two-zones-explorer", forced_colors="active", color_scheme="dark")
    host.page.evaluate("document.documentElement.dataset.theme = 'light'")

    def each(selector, name):
        return host.locator(selector).evaluate_all(
            f"all => all.map(it => getComputedStyle(it).{name})"
        )

    assert each(".swatches i", "borderTopColor") == each(".curve", "stroke")[:2]
    chosen, other, _ = each(".presets button", "color")
    assert chosen != other
    assert each(".axis", "stroke")[0] == each(".note", "color")[0]
