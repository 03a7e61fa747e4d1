"""Makes the manual's picture: /usr/bin/python3 -m pytest tests/dashboard/take_picture.py"""

from selenium.webdriver import Keys

from support.client import Panel
from support.face_layouts import ADAFRUIT, MATRIX
from support.paths import ROOT

COUNTER = """
[chip count]
board = tm1637-decimal
clk = GPIO23
data = GPIO24

[panel count]
groups = lines
"""
KITCHEN = """
[chip oven]
board = tm1637-clock
clk = GPIO23
data = GPIO24

[panel oven]

[value oven/egg]
timer = down
initial = 4min

[value oven/heat]
initial = 180
max = 250
step = 5

[page oven/egg]
value = egg
"""


def test_take_picture(tab, broker, start, client):
    tab.resize(1400, 640)
    tab.prefer("color-scheme", "dark")
    lines = [start(COUNTER, node=f"line-{number}") for number in range(1, 14)]
    for number, line in enumerate(lines):
        Panel(client, "count", f"segpanel/{line.node}").apply("display", str(407 + 691 * number))
    for node, layout, text in [("door", ADAFRUIT, "OPEN"), ("hall", MATRIX, "21°C")]:
        start(layout, node=node)
        Panel(client, node=f"segpanel/{node}").apply("display", text)
    start(KITCHEN, node="kitchen")
    Panel(client, "count", "segpanel/line-2").apply("power", "off")
    lines[6].kill()
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_text("#summary", "15 of 16 online, on 16 nodes; 1 problem")
    oven = tab.panel("kitchen/oven")
    oven.type("New value", "300", Keys.ENTER)
    tab.find(".block [data-tone=bad]")
    tab.driver.save_screenshot(str(ROOT / "docs/pictures/dashboard.png"))
