"""Clocks, countdowns, bars, topics to copy, and problems."""

import re

import pytest
from selenium.webdriver import Keys

from support.client import Panel
from support.waiting import wait_equal, wait_until
from support.web_layouts import DIMMABLE, FRONT


@pytest.fixture
def front(start, page):
    start(FRONT + "groups = lobby\n[page front/idle]\ntext = 7777\nduration = 1h\n" + DIMMABLE)
    page.panel().wait_health("online")
    return page.panel()


@pytest.fixture
def side(front, page):
    return page.panel("test/side")


def wait_matching(panel, pattern):
    wait_until(lambda: re.fullmatch(pattern, panel.reading), lambda: panel.reading)


def test_a_clock_a_countdown_and_a_bar(side):
    side.click("Clock, countdown, bar")
    side.click("Show a bar")
    wait_equal(lambda: side.segments, [0x36, 0x36, 0, 0])
    side.click("Show the clock")
    wait_matching(side, r"Shows [0-2]\d\.[0-5]\d")
    side.type("Minutes", "45", Keys.ENTER)
    wait_matching(side, r"Shows 44\.\d\d")


def test_a_page_name_that_is_no_topic_level_is_not_sent(front, page, client):
    front.click("Pages")
    front.type("Page name", "a/#")
    front.type("Page text", "1", Keys.ENTER)
    assert front.control("Page name").get_property("validationMessage")
    front.type("Page name", "good", Keys.ENTER)
    front.wait_caption("Page good")
    assert [m.topic for m in client.messages if "/page/" in m.topic] == [
        "segpanel/test/front/page/good/set"]


def test_an_led_that_follows_a_topic_is_drawn_but_offers_no_command(page, start, client):
    start(FRONT + "led.door = front:5.b\n[led front/door]\ntopic = door\n")
    front = page.panel()
    client.publish("door", "on")
    front.wait_text(".led", "alarm: off|door: on")
    front.click("Settings")
    front.click("Topics")
    assert front.each(".choices", "e.ariaLabel") == ["LED alarm"]
    assert [topic for topic in front.each("code") if "/led/" in topic] == [
        "segpanel/test/front/led/alarm/set"]


def test_the_longest_names_stay_within_a_phone(page, announce, client):
    name = "n" * 64
    page.resize(320, 700, mobile=True)
    announce(name, leds=[name], pages=[name], groups=[name], keys={name: []},
             abilities=["display", "led", "page", "turn", "power", "simulate"])
    client.publish(f"segpanel/{name}/front/state", {"page": name})
    client.publish(f"segpanel/{name}/front/problem", name)
    panel = page.panel(f"{name}/front")
    panel.wait_caption(name)
    sticks_out = "e.getBoundingClientRect().right > 320 && e.outerHTML.slice(0, 60)"
    for open_sheet in lambda: panel, lambda: page.group(name):
        sheet = open_sheet()
        for title in "Pages", "Settings", "Topics":
            sheet.click(title)
        assert [found for found in sheet.each(":not(.unseen)", sticks_out) if found] == []
    assert page.driver.execute_script("return document.documentElement.scrollWidth") == 320


@pytest.mark.parametrize("has_clipboard", [True, False], ids=["localhost", "plain-http"])
def test_a_copied_topic_can_be_pasted(front, page, has_clipboard):
    if not has_clipboard:
        page.driver.execute_script("delete Navigator.prototype.clipboard")
    front.click("Topics")
    assert {"segpanel/test/front/set", "segpanel/test/front/led/alarm/set",
            "segpanel/test/front/key/ok", "segpanel/test/front/showing",
            "segpanel/group/lobby/set"} <= set(front.each("code"))
    topic = f"segpanel/test/front/{'display' if has_clipboard else 'flash'}/set"
    front.click(f"Copy {topic}")
    wait_until(lambda: "Copied" in front.each("button"), "the confirmation")
    front.type("Text or number", Keys.CONTROL, "v")
    assert front.control("Text or number").get_property("value") == topic


def test_a_problem_stands_under_the_digits_until_it_is_over(page, start, client):
    daemon, front = start(), page.panel()
    front.wait_health("online")
    daemon.sim("front power off")
    Panel(client).send("display", "1")
    problem = wait_until(lambda: client.last("segpanel/test/front/problem"), "the problem")
    front.wait_caption(problem)
    daemon.sim("front power on")
    front.wait_caption("Page main")


def test_an_impaired_panel_counts_as_a_problem_and_its_text_stays_text(page, announce, client):
    announce("well")
    announce("ill")
    client.publish("segpanel/ill/front/problem", "<b>key_int</b> is not wired", retain=True)
    page.panel("ill/front").wait_health("impaired")
    page.panel("ill/front").wait_caption("<b>key_int</b> is not wired")
    page.close_sheet()
    page.find("#problems-only").click()
    wait_equal(lambda: page.panels, ["ill/front"])
