"""Choosing a broker, and what becomes of the password."""

import json

import pytest
from selenium.webdriver import Keys

from support.waiting import wait_equal
from support.web_broker import WWW, WebBroker


def log_in(tab, broker, remember=False):
    tab.driver.get(broker.page)
    tab.type("User", "web")
    if remember:
        tab.click("Remember the password")
    tab.type("Password", broker.password, Keys.ENTER)
    tab.wait_broker()


def reopen(tab, broker):
    """As in a new tab, which shares only local storage."""
    tab.driver.execute_script("sessionStorage.clear()")
    tab.driver.get(broker.page)


def stored(tab):
    return tab.driver.execute_script("return JSON.stringify([localStorage, sessionStorage])")


def is_password_in(tab, area, broker):
    kept = tab.driver.execute_script(f"return {area}.getItem('segpanel')")
    return json.loads(kept or "{}").get("password") == broker.password


def value(tab, name):
    return tab.control(name).get_property("value")


def test_link_connects_and_leaves_no_password_in_the_address(page, broker):
    assert page.driver.current_url == broker.page
    assert page.driver.execute_script("return localStorage.length") == 0
    page.driver.refresh()
    page.wait_broker()


def test_page_works_from_a_file(tab, broker, announce):
    announce("hall")
    tab.driver.get((WWW / "index.html").as_uri() + broker.fragment())
    tab.panel("hall/front").wait_reading("Shows 1234")
    assert "password" not in tab.driver.current_url


def test_broker_serves_every_part_of_the_page(page):
    assert page.each("img", "e.naturalWidth > 0") == [True]
    assert page.each(".top", "getComputedStyle(e).display") == ["flex"]
    page.find("footer a").click()
    wait_equal(lambda: "==== mqtt ====" in page.text(), True)


def test_prefix_may_have_levels(tab, broker, start, launch):
    start(node="other")
    launch(mqtt="prefix = site/panels")
    tab.driver.get(broker.page + broker.fragment(prefix="site/panels"))
    tab.panel().type("Text or number", "42", Keys.ENTER)
    tab.panel().wait_reading("Shows 42")
    assert tab.panels == ["test/front"]


def test_password_is_not_remembered_unasked(tab, broker):
    log_in(tab, broker)
    reopen(tab, broker)
    assert (value(tab, "User"), value(tab, "Password")) == ("web", "")


def test_password_is_remembered_until_forgotten(tab, broker):
    log_in(tab, broker, remember=True)
    reopen(tab, broker)
    tab.wait_broker()
    tab.click("Connection")
    tab.click("Disconnect and forget")
    tab.wait_broker("Not connected")
    assert "127.0.0.1" not in stored(tab)
    assert value(tab, "Password") == ""


@pytest.mark.parametrize("arrival", ["same page", "new page"])
def test_remembered_password_never_follows_a_link(tab, broker, tmp_path_factory, cleanup, arrival):
    # The linked broker would accept the remembered password, so a refusal shows it was not sent.
    linked = WebBroker(tmp_path_factory.mktemp("linked"), password=broker.password)
    cleanup.callback(linked.stop)
    linked.start()
    log_in(tab, broker, remember=True)
    if arrival == "new page":
        tab.driver.get("about:blank")
    tab.driver.get(broker.page + linked.fragment(password=""))
    tab.wait_broker("Refused")
    assert (value(tab, "WebSocket URL"), value(tab, "Password")) == (linked.url, "")
    tab.driver.get(broker.page)
    tab.wait_broker()
    assert tab.text("#broker-url") == broker.url


def test_wrong_password_can_be_corrected(tab, broker):
    tab.driver.get(broker.page + broker.fragment(password="wrong"))
    tab.wait_text("#broker-problem", "The broker refused this user and password.")
    tab.type("Password", broker.password, Keys.ENTER)
    tab.wait_broker()
    assert tab.text("#broker-problem") == ""
    assert not tab.find("#connection").is_displayed()


def test_absent_broker_is_named_and_tried_again(tab, broker):
    tab.driver.get(broker.page)
    broker.stop()
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_broker("Cannot connect")
    assert f"No WebSocket answers at {broker.url}" in tab.text("#broker-problem")
    assert value(tab, "WebSocket URL") == broker.url
    broker.start()
    tab.wait_broker()
    broker.stop()
    tab.wait_text("#broker-problem", f"No connection to {broker.url}. Trying again…")


def test_plain_mqtt_port_is_named(tab, broker):
    tab.driver.get(broker.page + broker.fragment(url=f"ws://127.0.0.1:{broker.port}"))
    tab.wait_broker("Cannot connect")
    assert "this is its plain MQTT port and not its WebSocket port" in tab.text("#broker-problem")


@pytest.mark.parametrize("left_out, cause", [
    ({"password": ""}, "The broker asks for a password."),
    ({"password": "", "username": ""}, "The broker asks for a user and a password."),
])
def test_link_with_no_password_asks_for_one(tab, broker, left_out, cause):
    tab.driver.get(broker.page + broker.fragment(**left_out))
    tab.wait_text("#broker-problem", cause)
    tab.type("User", "web")
    tab.type("Password", broker.password, Keys.ENTER)
    tab.wait_broker()
    tab.driver.refresh()
    tab.wait_broker()


def test_remember_takes_effect_while_connected(tab, broker):
    log_in(tab, broker, remember=True)
    tab.click("Connection")
    for is_remembered in False, True, False:
        tab.click("Remember the password")
        assert is_password_in(tab, "localStorage", broker) == is_remembered
    tab.driver.refresh()
    tab.wait_broker()
    assert not is_password_in(tab, "localStorage", broker)


def test_link_with_the_remembered_login_shows_that_it_is_remembered(tab, broker):
    log_in(tab, broker, remember=True)
    tab.driver.get("about:blank")
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_broker()
    assert tab.each("#remember", "e.checked") == [True]


@pytest.mark.parametrize("mistake", ["typo", "old link"])
def test_password_that_fails_replaces_none_that_works(tab, broker, mistake):
    log_in(tab, broker, remember=True)
    if mistake == "typo":
        tab.click("Connection")
        tab.type("Password", "wrong", Keys.ENTER)
    else:
        tab.driver.get(broker.page + broker.fragment(password="wrong"))
    tab.wait_broker("Refused")
    assert "wrong" not in stored(tab)
    tab.driver.refresh()
    tab.wait_broker()


def test_kept_password_goes_once_the_broker_refuses_it(tab, broker):
    log_in(tab, broker, remember=True)
    broker.stop()
    broker.set_password("another")
    broker.start()
    tab.wait_broker("Refused")
    assert not any(is_password_in(tab, area, broker) for area in ("localStorage", "sessionStorage"))


def test_login_that_an_earlier_release_kept_still_opens(tab, broker):
    tab.driver.get(broker.page)
    login = {"url": broker.url, "username": "web", "password": broker.password,
             "prefix": "segpanel", "remember": True}
    tab.driver.execute_script("localStorage.setItem('segpanel', arguments[0])", json.dumps(login))
    tab.driver.refresh()
    tab.wait_broker()


@pytest.mark.parametrize("other_tab", ["open", "on another page"])
def test_forgetting_reaches_every_tab(tab, broker, announce, other_tab):
    announce("hall")
    tab.driver.get(broker.page + broker.fragment())
    tab.tile("hall/front").wait_caption("Page main")
    if other_tab != "open":
        tab.driver.get(broker.page + "licenses.txt")
    first = tab.driver.current_window_handle
    tab.driver.switch_to.new_window("tab")
    try:
        log_in(tab, broker, remember=True)
        tab.click("Connection")
        tab.click("Disconnect and forget")
    finally:
        tab.driver.close()
        tab.driver.switch_to.window(first)
    if other_tab != "open":
        tab.driver.get(broker.page)
    tab.wait_broker("Not connected")
    assert value(tab, "Password") == ""
    assert "127.0.0.1" not in stored(tab)


@pytest.mark.parametrize("changes, cause", [
    ({"url": "mqtt://127.0.0.1"}, "The URL must start with ws:// or wss://."),
    ({"url": "ws://127.0.0.1:99999"}, "The URL has no valid host and port."),
    ({"url": "ws://a:b@127.0.0.1:99"}, "Give the user and password outside the URL."),
    ({"username": ""}, "A password needs a user."),
    ({"prefix": "a/#"}, "The prefix must be a topic with no +, # or empty level."),
])
def test_unusable_settings_are_explained(tab, broker, changes, cause):
    tab.driver.get(broker.page + broker.fragment(**changes))
    tab.wait_text("#broker-problem", cause)
    assert tab.text("#broker-status") == "Not connected"
