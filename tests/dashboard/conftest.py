"""The built dashboard in Chromium, served by the broker that it talks to."""

import json

import pytest

from support.browser import Page, start_chromium
from support.proxy import Proxy
from support.web_broker import WWW, WebBroker


@pytest.fixture
def broker(tmp_path, cleanup):
    assert (WWW / "index.html").exists(), "build with -Ddashboard=true"
    broker = WebBroker(tmp_path)
    cleanup.callback(broker.stop)
    return broker.start()


@pytest.fixture(scope="session")
def chromium():
    driver = start_chromium()
    yield driver
    driver.quit()


@pytest.fixture
def tab(chromium, broker):
    """A new, empty tab. Any uncaught exception in it fails the test."""
    first = chromium.current_window_handle
    chromium.switch_to.new_window("tab")
    forget = {"origin": broker.page.rstrip("/"), "storageTypes": "local_storage"}
    chromium.execute_cdp_cmd("Storage.clearDataForOrigin", forget)
    page = Page(chromium)
    page.resize(1280, 1200)
    yield page
    errors = page.script_errors()
    chromium.close()
    chromium.switch_to.window(first)
    assert errors == []


@pytest.fixture
def page(tab, broker):
    """The dashboard, connected."""
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_broker()
    return tab


@pytest.fixture
def rights(broker):
    """Restarts the broker with these ACL lines for the page's login."""

    def rights(lines):
        broker.stop()
        broker.acl.write_text(f"user web\n{lines}")
        broker.start()

    return rights


@pytest.fixture
def web_proxy(broker, cleanup):
    """The browser's own link, which may fail alone."""
    proxy = Proxy(broker.web_port)
    proxy.fragment = broker.fragment(url=f"ws://127.0.0.1:{proxy.port}")
    cleanup.callback(proxy.close)
    return proxy


@pytest.fixture
def announce(client):
    """Plays an older daemon, for payloads and numbers that no real one gives. It answers pings."""
    nodes = set()

    def answer(paho, _context, ping):
        if ping.topic.split("/")[1] in nodes:
            paho.publish(ping.topic.removesuffix("ping/set") + "pong", ping.payload)

    client.paho.message_callback_add("segpanel/+/+/ping/set", answer)

    def announce(node, segments=(6, 91, 79, 102), **layout):
        nodes.add(node)
        panel = {"digits": len(segments), "abilities": ["display"], **layout}
        for topic, payload in [
            ("info", {"version": "0.1.0", "panels": {"front": panel}}),
            ("front/availability", "online"),
            ("front/state", {"page": "main"}),
            ("front/frame", {"segments": segments}),
        ]:
            text = payload if isinstance(payload, str) else json.dumps(payload)
            client.paho.publish(f"segpanel/{node}/{topic}", text, retain=True)
        client.publish(f"segpanel/{node}/status", "online", retain=True)

    return announce
