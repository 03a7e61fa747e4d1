"""Pressing simulated keys, and seeing key events."""

import itertools

import pytest
from selenium.webdriver import ActionChains

from support.client import Panel
from support.waiting import wait_equal, wait_until
from support.web_layouts import FRONT, KEYPAD


def motions(client, key):
    """A `hold` that is renewed counts once."""
    sent = [message.text for message in client.on(f"segpanel/test/front/simulate/{key}/set")]
    return [motion for motion, _ in itertools.groupby(sent)]


def hold(page, key):
    ActionChains(page.driver).click_and_hold(page.panel().control(key)).perform()


def test_click_presses_a_key_once(page, start, client):
    start(FRONT)
    page.panel().click("ok")
    wait_equal(lambda: motions(client, "ok"), ["hold", "up"])
    wait_until(lambda: "ok press" in page.each("#activity p"), "the event")
    assert page.panel().text(".last-key kbd") == "ok"
    Panel(client).sync()
    assert [event["event_type"] for event in Panel(client).key_events].count("press") == 1


def test_key_repeats_while_held_and_lifts_wherever_the_pointer_goes(page, start, client):
    start(FRONT)
    hold(page, "ok")
    client.wait_count("segpanel/test/front/simulate/ok/set", 6)  # past the daemon's 2 s
    assert "ok repeat" in page.each("#activity p")
    assert [event["event_type"] for event in Panel(client).key_events].count("press") == 1
    wait_equal(lambda: motions(client, "ok"), ["hold"])
    ActionChains(page.driver).move_to_element(page.find("article h2")).release().perform()
    wait_equal(lambda: motions(client, "ok"), ["hold", "up"])


def test_click_from_a_screen_reader_taps(page, start, client):
    start(FRONT)
    page.driver.execute_script("arguments[0].click()", page.panel().control("ok"))
    page.panel().wait_text(".last-key", "ok press")
    wait_equal(lambda: motions(client, "ok"), ["tap"])


def test_modifiers_are_shown(page, start, client):
    daemon = start(FRONT)
    page.panel().wait_health("online")
    daemon.sim("front key f0 down")
    client.wait_count("segpanel/test/front/key/f0")
    daemon.sim("front key k1 tap")
    wait_until(lambda: "f0 + ok press" in page.each("#activity p"), "the chord")


@pytest.mark.parametrize("mishap", ["reload", "link cut", "link silent"])
def test_held_key_is_released_when_the_page_can_no_longer_say_so(tab, broker, start, client,
                                                                 web_proxy, mishap):
    start(FRONT)
    tab.driver.get(broker.page + web_proxy.fragment)
    hold(tab, "f0")
    tab.panel().wait_text(".last-key kbd", "f0")
    {"reload": tab.driver.refresh, "link cut": web_proxy.unplug,
     "link silent": web_proxy.silence}[mishap]()
    try:
        wait_equal(lambda: Panel(client).key_events[-1]["event_type"], "release")
    finally:
        ActionChains(tab.driver).release().perform()


def test_older_daemon_gets_down_for_want_of_hold(page, announce, client):
    announce("test", keys={"ok": []}, abilities=["simulate"])
    page.panel().click("ok")
    wait_equal(lambda: motions(client, "ok"), ["down", "up"])


def test_entry_code_never_reaches_the_browser(tab, broker, start, client):
    record = """
        window.received = "";
        window.WebSocket = class extends WebSocket {
          constructor(...options) {
            super(...options);
            this.addEventListener("message", (m) => received += new TextDecoder().decode(m.data));
          }
        }"""
    tab.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": record})
    daemon = start(KEYPAD)
    tab.driver.get(broker.page + broker.fragment())
    tab.panel().wait_health("online")
    for key in ["k1", "k2", "k2", "k1", "k3", "k9"]:
        daemon.sim(f"front key {key} tap")
    assert client.wait_count("segpanel/test/front/entry")[0].json["code"] == "7337"
    tab.wait_text("#activity p", "k9 press")
    received = tab.driver.execute_script("return received")
    assert "front/key/k9" in received and '"code"' not in received


def test_real_chips_have_no_keys_to_press(page, announce):
    announce("hall", keys={"ok": ["press"]})
    page.panel("hall/front").wait_health("online")
    assert page.each(".keypad") == []
