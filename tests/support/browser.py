"""Headless Chromium, and the dashboard as a person finds things in it."""

import os
import shutil

from selenium import webdriver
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
            usable = self.each(":is(button, input, summary)", "e.checkVisibility() && e")
            return [e for e in usable if e and e.accessible_name == name and e.is_enabled()]

        return wait_until(matches, f"a control named {name!r} in {self.selector}")[0]

    def click(self, name):
        self.control(name).click()

    def type(self, name, *keys):
        field = self.control(name)
        field.clear()
        field.send_keys(*keys)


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
        return sum(self.each(".module .lit", f"{eight}.map((x) => {column})"), [])

    @property
    def reading(self):
        return "".join(self.each("svg", "e.ariaLabel"))

    def wait_reading(self, expected):
        wait_equal(lambda: self.reading, expected)

    def wait_health(self, expected):
        self.wait_text(".badge", expected)


class Page(Region):
    def __init__(self, driver):
        super().__init__(driver, "body")

    def panel(self, topic="test/front"):
        return PanelRegion(self.driver, f'article[aria-label="{topic}"]')

    def node(self, name="test"):
        return Region(self.driver, f'[aria-label="Node {name}"]')

    @property
    def panels(self):
        return self.each("article:not([hidden])", "e.ariaLabel")

    def wait_broker(self, status="Connected"):
        self.wait_text("#broker-status", status)

    def resize(self, width, height, mobile=False, scale=1):
        metrics = {"width": width, "height": height, "mobile": mobile, "deviceScaleFactor": scale}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": mobile})

    def prefer(self, feature, value):
        features = [{"name": f"prefers-{feature}", "value": value}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def script_errors(self):
        """Exceptions and content-security violations since the last call."""
        log = self.driver.get_log("browser")
        return [entry["message"] for entry in log if entry["source"] != "network"]
