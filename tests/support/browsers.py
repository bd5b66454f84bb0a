"""The three engines behind one small interface.

Playwright drives Chromium. It cannot drive a system's Firefox or WebKit, so those are spoken to in
plain WebDriver (https://www.w3.org/TR/webdriver2/).
"""

import base64
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import pytest

#: WebDriver's codes for keys.
KEYS = {
    "Control": "\ue009",
    "Tab": "\ue004",
    "Enter": "\ue007",
    "Escape": "\ue00c",
    "ArrowRight": "\ue014",
}
PHONE, DESK, HEIGHT = 360, 1360, 800
#: Their windows cannot be as narrow as a phone, so Firefox and WebKit show each page in a frame.
FRAME = Path(__file__).with_name("frame.html")
LOAD = """([src, width]) => new Promise(onload => {
    Object.assign(document.querySelector("iframe"), { src, width, onload: () => onload() });
})"""
CENTRE = """async selector => {
    const element = document.querySelector(selector);
    element.scrollIntoView({ block: "center" });
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
    const [{ left, right, top, bottom }] = element.getClientRects();
    return [(left + right) / 2, (top + bottom) / 2];
}"""
AXE = Path(__file__).with_name("axe.js").read_text("utf-8")
#: Chromium renders its address bar as web pages, for each window, which costs as much as a chapter.
#: This list replaces Playwright's own, so it repeats those that call a server or delay a paint.
UNWANTED = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,"
    "AimEnabled,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch,"
    "HttpsUpgrades,PaintHolding"
)
PATIENCE = 40  # seconds, which only a very busy machine needs


def program(*names):
    """The first of these programs that is installed. Without one, the test is skipped."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
    stop(f"this browser test needs {names[0]}, which was not found")


class Engine:
    """Each kind can ``open`` a page, ``resize`` it, ``run`` a function, and work keys and mouse."""

    def until(self, condition):
        """Wait for an expression to be true, and return it."""
        deadline = time.monotonic() + PATIENCE
        while not (value := self.run(f"() => {condition}")):
            assert time.monotonic() < deadline, f"never true: {condition}"
            time.sleep(0.05)
        return value

    def centre(self, selector):
        """Bring an element into view, and say where the middle of its first line is."""
        return self.run(CENTRE, selector)

    def hover(self, selector):
        """Move onto an element as a hand does, in more than one step."""
        x, y = self.centre(selector)
        self.point(x - 1, y)
        self.point(x, y)


class Chromium(Engine):
    def __init__(self, page):
        self.page = page
        self.go, self.run, self.screenshot = page.goto, page.evaluate, page.screenshot
        self.press, self.point, self.click = page.keyboard.press, page.mouse.move, page.mouse.click

    def open(self, address, width=DESK):
        self.resize(width)
        self.go(address)

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": HEIGHT})


class WebDriver(Engine):
    def __init__(self, port, capabilities):
        self.port, self.session = port, "/session"
        wanted = capabilities | {"timeouts": {"script": 1000 * PATIENCE}}
        self.session += "/" + self.send("", capabilities={"alwaysMatch": wanted})["sessionId"]
        self.send("/window/rect", width=DESK + 40, height=HEIGHT + 100)

    def send(self, command, method="POST", **body):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        data = json.dumps(body) if method == "POST" else None
        connection.request(method, self.session + command, data)
        with connection.getresponse() as response:
            value = json.load(response)["value"]
        assert response.status == 200, value
        return value

    def go(self, address):
        """Open a page with no frame. In one, WebKit's Back can lead to an earlier test's blank."""
        self.send("/url", url=address)

    def open(self, address, width=DESK):
        self.go(FRAME.as_uri())
        self.run(LOAD, [address, width])
        self.send("/frame", id=0)

    def run(self, function, argument=None):
        return self.send(
            "/execute/sync", script=f"return ({function})(...arguments)", args=[argument]
        )

    def screenshot(self):
        return base64.b64decode(self.send("/screenshot", "GET"))

    def resize(self, width):
        self.send("/frame", id=None)
        self.run("width => document.querySelector('iframe').width = width", width)
        self.send("/frame", id=0)
        self.until(f"innerWidth === {width}")

    def press(self, chord):
        keys = [KEYS.get(name, name) for name in chord.split("+")]
        strokes = [{"type": kind, "value": key} for kind in ("keyDown", "keyUp") for key in keys]
        self.act("key", *strokes)

    def point(self, x, y):
        self.act("pointer", {"type": "pointerMove", "x": round(x), "y": round(y)})

    def click(self, x, y):
        self.point(x, y)
        self.act("pointer", *({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")))

    def act(self, device, *actions):
        self.send("/actions", actions=[{"type": device, "id": device, "actions": actions}])


@contextmanager
def driven(command, capabilities):
    """Start a driver on a free port, and end it with all that it started."""
    if sys.platform != "linux":
        pytest.skip("Firefox and WebKit are driven on Linux only")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*command, f"--port={port}"], start_new_session=True, **quiet) as driver:
        try:
            deadline = time.monotonic() + PATIENCE
            while not listening(port):
                assert driver.poll() is None and time.monotonic() < deadline, command
                time.sleep(0.1)
            browser = WebDriver(port, capabilities)
            yield browser
            browser.send("", "DELETE")
        finally:
            with suppress(ProcessLookupError):
                os.killpg(driver.pid, signal.SIGTERM)


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def firefox():
    # The driver needs the binary itself, and Debian's firefox is a script.
    binary = Path(program("firefox-esr", "firefox")).resolve()
    options = {"binary": str(binary), "args": ["-headless"]}
    return driven([program("geckodriver")], {"moz:firefoxOptions": options})


def webkit():
    driver = program("WebKitWebDriver")
    return driven([program("xvfb-run"), "-a", "-s", "-screen 0 1500x1000x24", driver], {})


def axe(engine, rules=None):
    """What axe-core finds wrong with the page: in its contrast, and by these rules or all."""
    from axe_playwright_python.sync_playwright import Axe

    if not engine.run("() => 'axe' in window"):
        engine.run("source => { window.eval(source) }", Axe().axe_script)
    return engine.run(AXE, rules)
