"""The page on a WebSocket broker that is not mosquitto and has no MQTT 5, opened from the disk."""

from urllib.parse import urlencode

import pytest
from selenium.webdriver import Keys

from support.other_brokers import AedesBroker
from support.waiting import wait_until
from support.web_broker import WWW


@pytest.fixture
def broker(tmp_path, cleanup):
    broker = AedesBroker(tmp_path)
    broker.page = (WWW / "index.html").as_uri()
    cleanup.callback(broker.stop)
    return broker.start()


def test_page_finds_works_and_loses_a_node_on_aedes(tab, broker, start, panel):
    daemon = start()
    panel.apply("display", "12.5", retain=True)
    tab.driver.get(f"{broker.page}#{urlencode({'url': broker.url})}")
    tab.wait_broker()
    tab.wait_text("#summary", "1 of 1 online, on 1 node")
    tab.panel().wait_reading("Shows 12.5")

    tab.panel().type("Text or number", "42", Keys.ENTER)
    tab.panel().wait_reading("Shows 42")
    tab.panel().click("k1")
    tab.panel().wait_text(".last-key kbd", "k1")

    tab.panel().type("Text or number", "8" * 256, Keys.ENTER)
    wait_until(lambda: tab.panel().result("Show").startswith("Refused: "), "the refusal")

    with daemon.frozen():
        tab.panel().wait_health("silent")
        daemon.kill()
    tab.panel().wait_health("offline")
