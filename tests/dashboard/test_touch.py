"""A finger on a phone."""

import pytest

from support.browser import Region
from support.client import Panel
from support.waiting import wait_equal, wait_until
from support.web_layouts import DIMMABLE

LAYOUT = DIMMABLE + """
keys = side
key.emergency-stop-of-the-second-conveyor = side:k1

[page side/nothing-has-come-for-this-page-with-its-long-name]
topic = never
"""
LONG_KEY = "emergency-stop-of-the-second-conveyor"
PLACES = "(({x, y, width, height}) => [x, y, width, height])(e.getBoundingClientRect())"


@pytest.fixture
def daemon(start):
    return start(LAYOUT)


@pytest.fixture
def side(page, daemon):
    page.resize(390, 720, mobile=True)
    page.tile("test/side").wait_reading("Shows ----")
    page.tap(page.tile("test/side").find())
    page.find("dialog[open]")
    side = page.panel("test/side")
    side.each("details:not([open]) > summary", "e.click()")
    return side


def drag(page, element, across, down):
    x, y = page.middle(element)
    page.touch("Start", x, y)
    for step in range(1, 11):
        page.touch("Move", x + across * step / 10, y + down * step / 10)
    page.touch("End")


def commands(client):
    """All that the panel has been sent, apart from pings."""
    Panel(client, "side").sync()
    sent = [m.topic.removeprefix("segpanel/test/side/") for m in client.messages]
    return [topic for topic in sent if topic.endswith("/set") and topic.count("/") < 3
            and "ping" not in topic and "stats" not in topic]


@pytest.mark.parametrize("name", ["Brightness", "k5"])
def test_scroll_that_starts_on_a_control_only_scrolls(page, side, client, name):
    control = side.control(name)
    page.middle(control)
    (before,) = side.each(".body", "e.scrollTop")
    drag(page, control, 0, -120)
    wait_until(lambda: side.each(".body", "e.scrollTop")[0] > before + 50, "the scroll")
    side.each("button", "e.textContent === 'Reset chips' && e.click()")
    client.wait_count("segpanel/test/side/reset/set")
    assert commands(client) == ["reset/set"]
    assert side.each("[type=range]", "e.value") == ["100"]


def test_slider_follows_a_tap_and_a_sideways_drag(page, side, client):
    page.tap(side.control("Brightness"))
    wait_equal(lambda: Panel(client, "side").state["brightness"], 50)
    drag(page, side.control("Brightness"), 150, 0)
    wait_equal(lambda: Panel(client, "side").state["brightness"], 100)


def test_finger_taps_and_holds_a_key(page, side, client):
    page.tap(side.control("k5"))
    wait_until(lambda: "k5 release" in page.each("#activity p"), "the tap")
    assert page.each("#activity p").count("k5 press") == 1
    page.touch("Start", *page.middle(side.control("k6")))
    wait_until(lambda: "k6 long" in page.each("#activity p"), "a long press")
    page.touch("End")
    wait_until(lambda: "k6 release" in page.each("#activity p"), "the release")


def test_result_is_beside_its_control_and_nothing_moves(page, side, client, daemon):
    turn = side.control("Turn to nothing-has-come-for-this-page-with-its-long-name")
    x, y = page.middle(turn)
    controls = Region(page.driver, f"{side.selector} :is(button, input, summary)")
    before = controls.each("", PLACES)
    page.tap(turn)
    wait_until(lambda: side.results, "the refusal")
    ((_, top, _, height),) = side.each(".block [data-tone=bad]", PLACES)
    assert y < top < y + 40 and top + height < 720
    assert controls.each("", PLACES) == before

    daemon.sim("side power off")
    Panel(client, "side").send("display", "1")
    side.wait_health("chip not answering")
    assert controls.each("", PLACES) == before


def test_result_of_a_control_at_the_bottom_edge_is_in_sight(page, side):
    turn = side.control("Turn to nothing-has-come-for-this-page-with-its-long-name")
    x, y, _, height = page.driver.execute_script(
        f"const [e] = arguments; e.scrollIntoView({{block: 'end'}}); return {PLACES}", turn)
    assert y + height > 715
    page.touch("Start", x + 10, y + 10)
    page.touch("End")
    ((_, top, _, lines),) = wait_until(lambda: side.each(".block [data-tone=bad]", PLACES), "it")
    assert y - 10 < top + lines <= y


def test_long_words_are_whole_on_a_key_and_under_a_tap(page, side, client):
    key = side.control(LONG_KEY)
    assert key.get_property("scrollWidth") <= key.rect["width"]
    client.publish("segpanel/test/side/problem", "a long remedy " * 30)
    side.wait_health("impaired")
    is_cut = "e.scrollHeight > e.clientHeight"
    assert side.each(".under p", is_cut) == [True]
    page.tap(side.find(".under p"))
    wait_equal(lambda: side.each(".under p", is_cut), [False])
