"""Makes the manual's picture: tests/homeassistant/run tests/homeassistant/take_picture.py"""

import io
import json

import pytest
from PIL import Image

from support.browser import start_chromium
from support.homeassistant_manual import manual_layout
from support.paths import ROOT
from support.waiting import wait_until

ALL_TEXT = """
const text = (node) => node.nodeType === Node.TEXT_NODE ? node.data
    : [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].map(text).join("");
return text(document.body);
"""


@pytest.mark.parametrize("node", ["hall"])
def test_take_picture(announce, home, panel, cleanup, node):
    daemon = announce(manual_layout())
    panel.apply("", {"text": "21.5°", "leds": {"armed": "on"}})
    daemon.sim("front key k10 tap")
    home.wait_state("sensor.hall_front_problem", "OK")
    for step in ("core_config", "analytics"):
        home.request(f"/api/onboarding/{step}", {})
    home.request("/api/onboarding/integration",
                 {"client_id": f"{home.url}/", "redirect_uri": f"{home.url}/"})
    home.complaints()  # Finishing that sets up integrations which need the Internet.

    browser = start_chromium()
    cleanup.callback(browser.quit)
    browser.set_window_size(1100, 1790)
    browser.get(f"{home.url}/manifest.json")
    tokens = {**home.tokens, "hassUrl": home.url, "clientId": f"{home.url}/", "expires": 2**42}
    browser.execute_script("localStorage.hassTokens = arguments[0];"
                           "localStorage.dockedSidebar = '\"always_hidden\"'", json.dumps(tokens))
    browser.get(f"{home.url}/config/devices/device/{home.devices(node)['hall front']['id']}")
    wait_until(lambda: "Dropped keys" in browser.execute_script(ALL_TEXT), "the page")
    shots = []
    wait_until(lambda: shots.append(browser.get_screenshot_as_png()) or shots.count(shots[-1]) > 9,
               "the page to come to rest")
    picture = Image.open(io.BytesIO(shots[-1])).convert("RGB").quantize(64)
    picture.save(ROOT / "docs/pictures/home-assistant.png", optimize=True)
    home.complaints()
