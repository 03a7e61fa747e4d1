"""A fleet at a glance, and more nodes than a broker replays to one wildcard."""

import signal

import pytest
from selenium.webdriver import Keys
from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.waiting import wait_equal, wait_until

FILTER = "Filter by node, panel or group"
IS_ON_SCREEN = """(({top, bottom, right}) =>
    top >= 0 && bottom <= innerHeight && right <= innerWidth)(e.getBoundingClientRect())"""


def announce_thirty(announce):
    for number in range(1, 31):
        announce(f"n{number}", groups=[f"group-{number % 8}"])


def test_thirty_panels_and_eight_groups_fit_a_desktop(page, announce):
    page.resize(1280, 720)
    announce_thirty(announce)
    wait_equal(lambda: page.each(".tile svg", "e.ariaLabel"), ["Shows 1234"] * 30)
    assert page.each(":is(.tile, #groups button)", IS_ON_SCREEN) == [True] * 38


def test_filter_state_and_activity_stay_in_reach_on_a_phone(page, announce, client):
    page.resize(390, 720, mobile=True)
    announce_thirty(announce)
    page.wait_text("#summary", "30 of 30 online, on 30 nodes")
    page.middle(page.tile("n30/front").find())
    page.tile("n30/front").wait_reading("Shows 1234")
    client.publish("segpanel/n1/front/key/ok", {"event_type": "press", "key": "ok"})
    page.click("Activity")
    page.wait_text("#activity p", "ok press")
    assert page.driver.execute_script("return scrollY") > 720
    assert page.each(":is(#filter, #broker-status, #activity li)", IS_ON_SCREEN) == [True] * 3


def test_problems_come_first_but_after_the_name_that_was_typed(page, announce, client):
    announce_thirty(announce)
    client.publish("segpanel/n20/status", "offline", retain=True)
    client.publish("segpanel/n12/front/problem", "KEY_INT is not wired", retain=True)
    wait_equal(lambda: page.panels[:3], ["n12/front", "n20/front", "n1/front"])
    page.type(FILTER, "N1")
    wait_equal(lambda: page.panels[:3], ["n1/front", "n12/front", "n10/front"])
    assert page.each("#groups button") == []
    page.type(FILTER, "group-7")
    wait_equal(lambda: page.panels, ["n7/front", "n15/front", "n23/front"])
    assert page.each("#groups button") == ["group-7"]


def test_an_empty_wall_says_why(page, announce, client):
    announce("hall")
    announce("shed")
    page.click("Problems only")
    page.wait_text("#no-panels", "No panel has a problem.")
    client.publish("segpanel/shed/status", "offline")
    wait_equal(lambda: page.panels, ["shed/front"])
    page.type(FILTER, "hall")
    page.wait_text("#no-panels", "No panel that matches the filter has a problem.")
    page.type(FILTER, "attic")
    page.wait_text("#no-panels", "No panel matches the filter.")


def test_nodes_with_another_configuration_or_version_stand_out(page, start, announce):
    odd, *_ = [start(node=f"n{number}") for number in range(4)]
    page.wait_text("#summary", "4 of 4 online, on 4 nodes")
    assert page.text(".build") == "|||" and not page.find("#build").is_displayed()
    announce("old")
    odd.configure(FOUR_DIGITS + "scroll_step = 1s\n")
    odd.process.send_signal(signal.SIGHUP)
    page.wait_text(".build", "other config||||v0.1.0")
    assert page.each("#build option")[0] == "2 versions, 2 configs"
    page.find("#build option:last-child").click()
    wait_equal(lambda: page.panels, ["n0/front"])


def test_only_the_panels_in_sight_send_the_page_their_frames(
        tab, broker, web_proxy, announce, client, start):
    page = tab
    page.resize(1280, 720)
    page.driver.get(broker.page + web_proxy.fragment)
    for number in range(200):
        announce(f"n{number}")
    start()
    page.wait_text("#summary", "201 of 201 online, on 201 nodes")
    assert page.panels == [f"n{number}/front" for number in range(200)] + ["test/front"]
    assert 30 <= len(page.each(".tile svg")) <= 60
    page.middle(page.tile().find())
    page.tile().wait_reading("Dark")
    page.middle(page.tile("n0/front").find())
    page.tile().wait_reading("")
    announce("z")  # once it has answered, the broker has heard all that the page said before
    page.wait_text("#summary", "202 of 202 online, on 202 nodes")
    Panel(client).apply("display", "42")

    web_proxy.silence()
    page.middle(page.tile().find())
    page.tile().wait_reading("Dark")
    assert not page.tile().is_live
    web_proxy.resume()
    wait_until(lambda: page.tile().is_live, "the tile to be live")
    assert page.tile().reading == "Shows 42"


@pytest.mark.parametrize("size", [1200, 2000])
def test_more_nodes_than_the_brokers_queue_all_appear(tab, broker, announce, client, size):
    """Past what a stock mosquitto replays even at QoS 1, they appear when they next speak."""
    nodes = [f"n{number}" for number in range(size)]
    for node in nodes:
        announce(node)
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_broker()
    if size > 1900:
        for node in nodes:  # as each daemon does once a minute
            client.publish(f"segpanel/{node}/stats", {"uptime": 60})
    tab.wait_text("#summary", f"{size} of {size} online, on {size} nodes")
    tab.type(FILTER, nodes[-1])
    tab.tile(f"{nodes[-1]}/front").wait_reading("Shows 1234")
    tab.find("#filter").send_keys(Keys.BACKSPACE * len(nodes[-1]))
    wait_equal(lambda: len(tab.panels), size)
