"""Chips, nodes and the broker come and go."""

import signal

import pytest
from selenium.webdriver import Keys

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.waiting import wait_equal, wait_until
from support.web_layouts import DIMMABLE


def can_type(panel):
    return panel.each("form input", "e.matches(':enabled')")[0]


def test_counters_appear_at_once(tab, broker, start):
    start()
    tab.driver.get(broker.page + broker.fragment())
    tab.panel().click("Node")
    names = ["uptime", "messages", "refusals", "bus errors", "reconnects", "dropped keys"]
    wait_equal(lambda: tab.panel().each("dt"), names)
    tab.wait_text("#summary", "1 of 1 online, on 1 node")


def test_unplugged_chip_is_reported_until_it_returns(page, start, client):
    daemon = start()
    page.panel().wait_health("online")
    daemon.sim("front power off")
    Panel(client).send("display", "1")
    page.panel().wait_health("chip not answering")
    assert not page.panel().is_live
    daemon.sim("front power on")
    page.panel().wait_health("online")


def test_dead_node_looks_stale(page, start, client):
    daemon, front = start(), page.panel()
    Panel(client).apply("display", "42")
    front.wait_reading("Shows 42")
    front.wait_health("online")
    assert front.is_live
    daemon.kill()
    front.wait_health("offline")
    front.wait_caption("Its daemon has stopped, or has lost the broker. "
                       "This is the last frame seen.")
    assert front.reading == "Shows 42" and not front.is_live
    assert not can_type(front)


def test_broker_restart_loses_nothing_that_was_being_typed(page, start, broker):
    start()
    front = page.panel()
    front.type("Text or number", "77")
    broker.stop()
    page.wait_broker("Reconnecting")
    front.wait_health("unknown")
    assert not can_type(front)
    broker.start()
    page.wait_broker()
    front.wait_health("online")
    front.control("Text or number").send_keys(Keys.ENTER)
    front.wait_reading("Shows 77")


@pytest.mark.parametrize("problem, health", [("", "online"), ("no KEY_INT", "impaired")])
def test_problem_is_current_after_the_browser_was_away(tab, broker, announce, client, web_proxy,
                                                       problem, health):
    announce("test")
    client.publish("segpanel/test/front/problem", "no KEY_INT", retain=True)
    tab.driver.get(broker.page + web_proxy.fragment)
    tab.panel().wait_health("impaired")
    web_proxy.unplug()
    tab.panel().wait_health("unknown")
    client.publish("segpanel/test/front/problem", problem, retain=True)
    web_proxy.plug_in()
    tab.panel().wait_health(health)
    tab.panel().wait_caption(problem or "Page main")


def test_frozen_node_is_silent_until_it_thaws(page, start):
    daemon, _ = start(), start(node="other")
    page.wait_text("#summary", "2 of 2 online, on 2 nodes")
    with daemon.frozen():
        page.tile().wait_caption("silent")
        assert not page.tile().is_live and page.tile("other/front").is_live
        assert page.text("#summary") == "1 of 2 online, on 2 nodes; 1 problem"
    wait_until(lambda: page.tile().is_live, "the node to be live again")


def test_silent_node_keeps_its_last_problem(page, start, client):
    daemon = start()
    daemon.sim("front power off")
    problem = wait_until(lambda: client.last("segpanel/test/front/problem"), "the problem")
    page.panel().wait_caption(problem)
    with daemon.frozen():
        page.panel().wait_caption(f"The node does not answer. Its last problem: {problem}")


@pytest.mark.parametrize("opened", ["before", "after"])
def test_node_that_died_with_a_persistent_broker_is_silent(tab, broker, launch, connect, opened):
    broker.stop()
    broker.settings += f"persistence true\npersistence_location {broker.directory}/\n"
    broker.start()
    dead, _ = launch(), launch(node="other")
    client = connect()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    Panel(client).apply("display", "42")
    if opened == "before":
        tab.driver.get(broker.page + broker.fragment())
        tab.wait_text("#summary", "2 of 2 online, on 2 nodes")
    broker.process.send_signal(signal.SIGUSR1)
    wait_until((broker.directory / "mosquitto.db").exists, "the broker to save")
    broker.stop()
    dead.kill()
    if opened == "before":
        tab.tile().wait_caption("unknown")
    broker.start()
    if opened == "after":
        tab.driver.get(broker.page + broker.fragment())

    def caption():
        assert not tab.tile().is_live
        return tab.tile().text(".caption")

    wait_equal(caption, "silent")
    assert tab.tile().reading == "Shows 42"
    tab.wait_text("#summary", "1 of 2 online, on 2 nodes; 1 problem")
    assert connect().wait_count("segpanel/test/status")[0].text == "online"


def test_node_that_an_empty_broker_has_lost_is_missing_until_dismissed(page, start, broker):
    start()
    gone, back = start(node="gone"), start(node="back")
    page.wait_text("#summary", "3 of 3 online, on 3 nodes")
    broker.stop()
    gone.kill()
    back.kill()
    broker.start()
    for _ in "before a reload", "and after it":
        page.tile("gone/front").wait_caption("missing")
        page.wait_text("#summary", "1 of 3 online, on 3 nodes; 2 problems")
        page.driver.refresh()
    back.start()
    page.click("Dismiss 1 missing node")
    page.wait_text("#summary", "2 of 2 online, on 2 nodes")
    page.driver.refresh()
    page.wait_text("#summary", "2 of 2 online, on 2 nodes")


def test_node_that_was_retired_meanwhile_can_be_dismissed(page, start, broker, client):
    daemon = start()
    kept = "return JSON.stringify(localStorage)"
    wait_until(lambda: "front" in page.driver.execute_script(kept), "the node to be remembered")
    page.driver.get("about:blank")
    daemon.stop()
    client.publish("segpanel/test/info", "", retain=True)
    page.driver.get(broker.page + broker.fragment())
    page.click("Dismiss 1 missing node")
    wait_equal(lambda: page.panels, [])


def test_hidden_tab_asks_nobody_and_trusts_no_old_answer(page, start):
    start()
    page.wait_text("#summary", "1 of 1 online, on 1 node")
    hide = "Object.defineProperty(document, 'hidden', {value: arguments[0], configurable: true})"
    page.driver.execute_script(hide, True)
    page.tile().wait_caption("not heard yet")
    page.driver.execute_script(hide, False)
    wait_until(lambda: page.tile().is_live, "the node to be live again")


def test_dead_link_of_the_browser_blames_no_node(tab, broker, start, web_proxy):
    start()
    tab.driver.get(broker.page + web_proxy.fragment)
    front = tab.panel()
    front.wait_health("online")
    web_proxy.silence()
    front.type("Text or number", "1", Keys.ENTER)
    seen = set()

    def health():
        seen.update([front.text(".badge"), front.text(".block .note").split("|")[0]])
        return front.text(".badge")

    wait_equal(health, "unknown")
    lost = "The connection was lost. It may not have arrived."
    wait_equal(lambda: front.results, [lost])
    assert seen <= {"online", "unknown", "Sending…", lost}
    web_proxy.unplug()
    web_proxy.resume()
    web_proxy.plug_in()
    front.wait_health("online")
    assert front.results == [lost]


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
    wait_equal(lambda: page.panels, [])
    assert page.each("dialog[open]") == []
