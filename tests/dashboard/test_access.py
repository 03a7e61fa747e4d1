"""Phones, keyboards, screen readers and colour schemes."""

import re

import pytest
from selenium.webdriver import ActionChains, Keys

from support.browser import Region
from support.waiting import wait_equal, wait_until
from support.web_layouts import DIMMABLE, FRONT

CONTROLS = ":is(button, input, select, summary)"


def open_everything(page):
    """Yields with the wall, a panel and a group on show in turn, each with nothing folded."""
    page.tile().wait_caption("Page main")
    page.click("Connection")
    page.click("Activity")
    yield "body > :not(dialog)"
    page.click("Activity")
    page.click("Connection")
    for open_sheet in page.panel, lambda: page.panel("test/side"), lambda: page.group("lobby"):
        sheet = open_sheet()
        sheet.each("details:not([open]) > summary", "e.click()")
        sheet.control("Turn to main")
        yield "dialog"


def focused(page):
    return page.driver.switch_to.active_element.accessible_name


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def tab_to(page, name):
    for _ in range(20):
        press(page, Keys.TAB)
        if focused(page) == name:
            assert page.each(":focus", "getComputedStyle(e).outlineStyle") == ["solid"]
            return
    raise AssertionError(f"Tab does not reach {name!r}")


def test_narrow_phone_needs_no_sideways_scrolling(page, start, announce):
    page.resize(320, 700, mobile=True)
    start(FRONT + DIMMABLE)
    announce("long" * 30, segments=[127] * 64, leds=["led" * 40], abilities=["led"])
    page.tile("long" * 30 + "/front").wait_caption("Page main")
    for part in open_everything(page):
        shown = Region(page.driver, part)
        assert page.driver.execute_script("return document.documentElement.scrollWidth") == 320
        assert max(shown.each(f":is({CONTROLS}, svg)", "e.getBoundingClientRect().right")) <= 320
        assert min(filter(None, shown.each(":is(button, summary)", "e.offsetHeight"))) >= 44


def test_keyboard_alone_logs_in_and_commands(tab, broker, start):
    start(FRONT)
    tab.driver.get(broker.page)
    tab_to(tab, "User")
    press(tab, "web", Keys.TAB, broker.password, Keys.ENTER)
    tab.tile().wait_reading("Dark")
    tab.tile().wait_caption("Page main")
    wait_equal(lambda: focused(tab), "Connection")
    tile = tab.tile().find().accessible_name
    assert tile.startswith("test/front Dark")
    tab_to(tab, tile)
    press(tab, Keys.ENTER)
    tab_to(tab, "Text or number")
    press(tab, "42", Keys.ENTER)
    tab.panel().wait_reading("Shows 42")
    tab_to(tab, "Settings")
    press(tab, Keys.ENTER)
    tab_to(tab, "Power")
    press(tab, Keys.SPACE)
    tab.panel().wait_reading("Dark")
    press(tab, Keys.ESCAPE)
    wait_until(lambda: focused(tab).startswith("test/front"), "the focus on the tile")


def test_keyboard_moves_round_the_keypad_and_holds_a_key(page, start, client):
    start(FRONT)
    page.panel().wait_health("online")
    names = page.each(".keypad button")
    tab_to(page, names[0])
    columns = page.each(".keypad button", "e.offsetTop === e.parentNode.firstChild.offsetTop")
    for key, index in [(Keys.RIGHT, 1), (Keys.DOWN, 1 + sum(columns)), (Keys.UP, 1),
                       (Keys.END, -1), (Keys.HOME, 0), (Keys.LEFT, 0), (Keys.RIGHT, 1)]:
        press(page, key)
        assert focused(page) == names[index]
    ActionChains(page.driver).key_down(Keys.SPACE).perform()
    wait_until(lambda: f"{names[1]} repeat" in page.each("#activity p"), "a repeat")
    ActionChains(page.driver).key_up(Keys.SPACE).perform()
    wait_equal(lambda: client.last(f"segpanel/test/front/simulate/{names[1]}/set"), "up")
    press(page, Keys.TAB)
    assert focused(page) == "Settings"


def test_every_control_and_picture_has_a_name(page, start):
    start(FRONT + DIMMABLE)
    for part in open_everything(page):
        shown = Region(page.driver, part)
        elements = shown.each(f":is({CONTROLS}, svg, article)", "e.checkVisibility() && e")
        assert len([e for e in elements if e]) > 10
        assert [e.get_attribute("outerHTML") for e in elements if e and not e.accessible_name] == []


def luminance(colour):
    channels = [int(value) / 255 for value in re.findall(r"\d+", colour)[:3]]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return sum(weight * c for weight, c in zip([0.2126, 0.7152, 0.0722], linear))


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_colour_scheme_is_followed_with_readable_text(page, announce, client, scheme):
    page.prefer("color-scheme", scheme)
    announce("hall")
    client.publish("segpanel/hall/status", "offline")
    announce("well")
    page.tile("hall/front").wait_caption("offline")
    page.panel("well/front").wait_health("online")
    for part in ['.tile[value="hall/front"]', '.tile[value="well/front"]', "dialog"]:
        ground = luminance(page.each(part, "getComputedStyle(e).backgroundColor")[0])
        assert (ground > 0.5) == (scheme == "light")
        words = f"{part} :is(h2, .name, .muted, [data-tone])"
        for colour in page.each(words, "getComputedStyle(e).color"):
            darker, lighter = sorted([ground, luminance(colour)])
            assert (lighter + 0.05) / (darker + 0.05) >= 4.5, colour
