"""Watching and commanding the panels of a real daemon."""

import pytest
from selenium.webdriver import ActionChains, Keys

from support.client import Panel
from support.waiting import wait_equal, wait_until
from support.web_layouts import DIMMABLE, FRONT


@pytest.fixture
def daemon(start):
    return start(FRONT + DIMMABLE)


@pytest.fixture
def front(daemon, page):
    page.panel().wait_health("online")
    return page.panel()


def blinking(front):
    return front.each(":is(.digit, .led)", "e.getAnimations({subtree: true}).length > 0")


def test_typed_text_reaches_the_chip_and_is_drawn(daemon, front):
    front.type("Text or number", "21.5", Keys.ENTER)
    wait_equal(lambda: front.segments, [0x00, 0x5B, 0x86, 0x6D])
    assert daemon.chip()["lit"][:4] == [0x00, 0x5B, 0x86, 0x6D]
    assert front.reading == "Shows 21.5"
    front.type("Text or number", Keys.ENTER)
    front.wait_reading("Dark")


def test_mouse_focuses_a_field_and_closes_the_sheet_only_from_outside(page, front):
    front.click("Text or number")
    assert front.each(":focus", "e.ariaLabel") == ["Text or number"]
    ActionChains(page.driver).move_to_element(page.find("h1")).click().perform()
    assert page.each("dialog[open]") == []


def test_each_bit_lights_the_segment_in_its_place(front, client):
    Panel(client).apply("segments", [255])
    wait_equal(lambda: front.segments, [255, 0, 0, 0])
    centre = "(({x, y, width, height}) => [x + width / 2, y + height / 2])(e.getBBox())"
    a, b, c, d, e, f, g, dot = front.each(".lit", centre)
    assert a[1] < b[1] < g[1] < c[1] < d[1] and f[1] < g[1] < e[1]
    assert max(e[0], f[0]) < min(a[0], g[0], d[0]) < min(b[0], c[0]) < dot[0]


def test_colon_is_drawn_only_when_lit(front, client):
    for text, lit in [("12:34", 1), ("1234", 0)]:
        Panel(client).apply("display", text)
        front.wait_reading(f"Shows {text}")
        assert len(front.each(".colon.lit")) == lit


def test_flashing_blinks_unless_motion_is_reduced(page, front, client):
    page.prefer("reduced-motion", "no-preference")
    Panel(client).apply("", {"text": "1234", "flash": [1], "leds": {"alarm": "flash"}})
    wait_equal(lambda: blinking(front), [False, True, False, False, True])
    assert front.reading == "Shows 1234, flashing"
    page.prefer("reduced-motion", "reduce")
    wait_equal(lambda: blinking(front), [False] * 5)
    marked = front.each(".digit line", "getComputedStyle(e).stroke !== 'none'")
    assert marked == [False, True, False, False]


def test_notification_covers_the_text_until_dismissed(front, client):
    Panel(client).apply("display", "12")
    front.click("Notification")
    front.type("Seconds", "600")
    front.click("Flashing")
    front.type("Notification text", "bELL", Keys.ENTER)
    front.wait_reading("Shows bELL, flashing")
    (sent,) = client.wait_count("segpanel/test/front/notify/set")
    assert sent.json == {"display": "bELL", "duration": 600, "flash": True}
    front.click("Dismiss")
    front.wait_reading("Shows 12")


@pytest.mark.parametrize("name, before, reading", [
    ("Power", "true", "Dark"), ("Blank", "false", "Dark"), ("Flash", "false", "Shows 12, flashing"),
])
def test_switch_works_both_ways(front, client, name, before, reading):
    Panel(client).apply("display", "12")
    front.click("Settings")
    switch = front.control(name)
    wait_equal(lambda: switch.get_attribute("aria-pressed"), before)
    switch.click()
    front.wait_reading(reading)
    wait_until(lambda: switch.get_attribute("aria-pressed") != before, "the switch to follow")
    switch.click()
    front.wait_reading("Shows 12")


def test_led_is_set_and_drawn(front):
    front.click("Settings")
    for state in ["on", "flash", "off"]:
        front.click(state)
        front.wait_text(".led", f"alarm: {state}")
        front.wait_text(".choices [aria-pressed=true]", state)


def test_lamp_test_and_reset_are_sent(front, client):
    front.click("Settings")
    for name, path in [("Lamp test", "test"), ("Reset chips", "reset")]:
        front.click(name)
        client.wait_count(f"segpanel/test/front/{path}/set")
    Panel(client).sync()
    assert Panel(client).errors == []


def test_only_abilities_are_offered(page, front, client):
    front.click("Settings")
    assert front.each("[type=range]") == []
    side = page.panel("test/side")
    side.click("Settings")
    assert side.each(".choices") == []
    side.control("Brightness").send_keys(Keys.LEFT)
    wait_equal(lambda: Panel(client, "side").state["brightness"], 95)
    Panel(client, "side").apply("brightness", "40")
    wait_equal(lambda: side.each("[type=range]", "e.value"), ["40"])


def test_panel_without_frames_says_so(page, start):
    start(FRONT + "publish_frames = no\n")
    page.panel().wait_caption("Not drawn: publish_frames is off")
