"""Headless Chromium, and the dashboard as a person finds things in it."""

import os
import shutil
from contextlib import suppress

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from .waiting import wait_equal, wait_until

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.?",
]


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    service = Service(shutil.which("chromedriver") or "chromedriver")
    return webdriver.Chrome(service=service, options=options)


class Region:
    """The part of the page that a CSS selector matches. It is looked up afresh at each use."""

    def __init__(self, driver, selector):
        self.driver = driver
        self.selector = selector

    def each(self, selector, expression="e.textContent"):
        """A JavaScript expression's value for each match `e`."""
        return self.driver.execute_script(
            f"return [...document.querySelectorAll(arguments[0])].map((e) => {expression})",
            f"{self.selector} {selector}",
        )

    def text(self, selector=""):
        return "|".join(self.each(selector))

    def wait_text(self, selector, expected):
        wait_equal(lambda: self.text(selector), expected)

    def find(self, selector=""):
        selector = f"{self.selector} {selector}"
        return wait_until(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector), selector)[0]

    def control(self, name):
        """The usable control that a screen reader calls `name`."""

        def matches():
            usable = self.each(":is(button, input, select, summary)", "e.checkVisibility() && e")
            with suppress(StaleElementReferenceException):  # the page has changed: look again
                return [e for e in usable if e and e.accessible_name == name and e.is_enabled()]

        return wait_until(matches, f"a control named {name!r} in {self.selector}")[0]

    def click(self, name):
        self.control(name).click()

    def type(self, name, *keys):
        field = self.control(name)
        field.clear()
        field.send_keys(*keys)

    def result(self, name):
        """What stands beside the control of that name."""
        note = "return arguments[0].closest('.block').querySelector('.note').textContent"
        return self.driver.execute_script(note, self.control(name))

    def wait_result(self, name, expected):
        wait_equal(lambda: self.result(name), expected)

    @property
    def results(self):
        """All that stands beside any control, apart from plain descriptions."""
        return [text for text in self.each(".block .note :not([data-tone=plain])") if text]


class PanelRegion(Region):
    @property
    def segments(self):
        """The bytes that are drawn, a = bit 0."""
        parts = "[...e.querySelectorAll('polygon, circle')]"
        add = "(byte, part, bit) => byte | part.classList.contains('lit') << bit"
        return self.each(".digit", f"{parts}.reduce({add}, 0)")

    @property
    def columns(self):
        """The columns of a matrix that are drawn, with bit 0 at the top."""
        eight = "[0, 1, 2, 3, 4, 5, 6, 7]"
        is_lit = "e.isPointInFill(new DOMPoint(10 * x + 5, 10 * y + 5))"
        column = f"{eight}.reduce((byte, y) => byte | {is_lit} << y, 0)"
        return sum(self.each(".module .lit:not(.blinking)", f"{eight}.map((x) => {column})"), [])

    @property
    def reading(self):
        return "".join(self.each("svg", "e.ariaLabel"))

    def wait_reading(self, expected):
        wait_equal(lambda: self.reading, expected)

    def wait_health(self, expected):
        self.wait_text(".badge", expected)

    def wait_caption(self, expected):
        self.wait_text(":is(.caption, .under .note)", expected)

    @property
    def is_live(self):
        """Whether its lights are drawn in their own colour, as against grey."""
        colours = self.each(".display", "getComputedStyle(e).getPropertyValue('--lit')")
        return colours == ["#ff5a36"]


class Page(Region):
    def __init__(self, driver):
        super().__init__(driver, "body")

    def tile(self, topic="test/front"):
        return PanelRegion(self.driver, f'.tile[value="{topic}"]')

    def close_sheet(self):
        if self.each("#sheet[open]"):
            self.find("#close-sheet").click()

    def open_sheet(self, label, opener):
        selector = f'article[aria-label="{label}"]'
        if not self.each(selector):
            self.close_sheet()
            opener().click()
        return PanelRegion(self.driver, selector)

    def panel(self, topic="test/front"):
        """Opens the panel's controls, unless they are open."""
        wait_until(lambda: self.driver.find_element(By.ID, "filter").is_displayed(), "the wall")
        return self.open_sheet(topic, self.tile(topic).find)

    def group(self, name):
        return self.open_sheet(f"Group {name}", lambda: self.control(f"Group {name}"))

    @property
    def panels(self):
        return self.each(".tile", "e.value")

    def wait_broker(self, status="Connected"):
        self.wait_text("#broker-status", status)

    def resize(self, width, height, mobile=False, scale=1):
        metrics = {"width": width, "height": height, "mobile": mobile, "deviceScaleFactor": scale}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": mobile})

    def touch(self, phase, *point):
        points = [{"x": point[0], "y": point[1]}] if point else []
        self.driver.execute_cdp_cmd("Input.dispatchTouchEvent",
                                    {"type": f"touch{phase}", "touchPoints": points})

    def middle(self, element):
        """Brings it to the middle of the screen, and returns where it is then."""
        return self.driver.execute_script(
            "arguments[0].scrollIntoView({block: 'center'});"
            "const {x, y, width, height} = arguments[0].getBoundingClientRect();"
            "return [x + width / 2, y + height / 2]", element)

    def tap(self, element):
        self.touch("Start", *self.middle(element))
        self.touch("End")

    def prefer(self, feature, value):
        features = [{"name": f"prefers-{feature}", "value": value}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def script_errors(self):
        """Exceptions and content-security violations since the last call."""
        log = self.driver.get_log("browser")
        return [entry["message"] for entry in log if entry["source"] != "network"]
