"""Makes the manual's picture: /usr/bin/python3 -m pytest tests/dashboard/take_picture.py"""

from support.client import Panel
from support.paths import ROOT

CLOCK = "[chip clock]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"
BOILER = "[chip flow]\nboard = tm1637-6\nclk = GPIO23\ndata = GPIO24\n"
COUNTER = """
[chip count]
board = led-and-key
device = /dev/spidev0.0

[panel count]
groups = line-1
"""


def test_take_picture(tab, broker, start, client):
    tab.resize(1400, 920)
    tab.prefer("color-scheme", "dark")
    tab.driver.get(broker.page + broker.fragment())
    for node, layout, name, text in [
        ("boiler", BOILER, "flow", "62.5°C"),
        ("hall", CLOCK, "clock", "12:45"),
        ("workshop", COUNTER, "count", "4096"),
    ]:
        start(layout, node=node)
        Panel(client, name, f"segpanel/{node}").apply("display", text)
    Panel(client, "count", "segpanel/workshop").apply("led/led2", "on")
    tab.panel("boiler/flow").click("Settings")
    tab.panel("hall/clock").click("Clock, countdown, bar")
    counter = tab.panel("workshop/count")
    counter.click("s3")
    counter.wait_text(".last-key", "s3 release")
    counter.wait_reading("Shows 4096")
    tab.driver.save_screenshot(str(ROOT / "docs/pictures/dashboard.png"))
