"""Chips, nodes and the broker come and go."""

import signal

import pytest
from selenium.webdriver import Keys

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.proxy import Proxy
from support.waiting import wait_equal
from support.web_layouts import DIMMABLE


def colour(panel):
    return panel.each(".lit", "getComputedStyle(e).fill")[0]


def can_type(panel):
    return panel.each("form input", "e.matches(':enabled')")[0]


def test_counters_appear_at_once(page, start):
    start()
    names = ["uptime", "messages", "refusals", "bus errors", "reconnects", "dropped keys"]
    wait_equal(lambda: page.node().each("dt"), names)
    page.wait_text("#summary", "1 of 1 online, on 1 node")


def test_unplugged_chip_is_reported_until_it_returns(page, start, client):
    daemon = start()
    page.panel().wait_health("online")
    daemon.sim("front power off")
    Panel(client).send("display", "1")
    page.panel().wait_health("chip not answering")
    assert page.node().text("> header .badge") == "online"
    daemon.sim("front power on")
    page.panel().wait_health("online")


def test_dead_node_looks_stale(page, start, client):
    daemon, front = start(), page.panel()
    Panel(client).apply("display", "42")
    front.wait_reading("Shows 42")
    front.wait_health("online")
    live = colour(front)
    daemon.kill()
    page.node().wait_text("> header .badge", "offline")
    assert (front.text(".badge"), front.text(".caption")) == ("stale", "As last seen")
    assert front.reading == "Shows 42" and colour(front) != live
    assert not can_type(front)


def test_broker_restart_loses_nothing_that_was_being_typed(page, start, broker):
    start()
    front = page.panel()
    front.type("Text or number", "77")
    broker.stop()
    page.wait_broker("Reconnecting")
    front.wait_health("stale")
    assert not can_type(front)
    broker.start()
    page.wait_broker()
    front.wait_health("online")
    front.control("Text or number").send_keys(Keys.ENTER)
    front.wait_reading("Shows 77")


@pytest.mark.parametrize("problem, health", [("", "online"), ("no KEY_INT", "impaired")])
def test_problem_is_current_after_the_browser_was_away(tab, broker, announce, client, cleanup,
                                                       problem, health):
    proxy = Proxy(broker.web_port)
    cleanup.callback(proxy.close)
    announce("test")
    client.publish("segpanel/test/front/problem", "no KEY_INT", retain=True)
    tab.driver.get(broker.page + broker.fragment(url=f"ws://127.0.0.1:{proxy.port}"))
    tab.panel().wait_health("impaired")
    proxy.unplug()
    tab.panel().wait_health("stale")
    client.publish("segpanel/test/front/problem", problem, retain=True)
    proxy.plug_in()
    tab.panel().wait_health(health)
    assert tab.panel().text(".problem") == problem


def test_node_that_left_during_an_outage_is_stale_then_forgotten(page, start, broker, announce):
    start()
    announce("gone")
    page.panel("gone/front").wait_health("online")
    broker.stop()
    page.wait_broker("Reconnecting")
    broker.start()
    page.wait_broker()
    page.panel().wait_health("online")
    assert page.panel("gone/front").text(".badge") == "stale"
    page.driver.execute_script("const now = Date.now; Date.now = () => now() + 121000")
    wait_equal(lambda: page.panels, ["test/front"])


def test_panel_removed_by_a_reload_disappears(page, start):
    daemon = start(FOUR_DIGITS + DIMMABLE)
    wait_equal(lambda: page.panels, ["test/front", "test/side"])
    page.panel().type("Text or number", "half typed")
    daemon.configure(FOUR_DIGITS)
    daemon.process.send_signal(signal.SIGHUP)
    wait_equal(lambda: page.panels, ["test/front"])
    assert page.driver.switch_to.active_element.get_property("value") == "half typed"


def test_node_whose_info_is_cleared_disappears(page, announce, client):
    announce("old")
    page.panel("old/front").wait_health("online")
    client.publish("segpanel/old/info", "", retain=True)
    wait_equal(lambda: page.each(".node"), [])
