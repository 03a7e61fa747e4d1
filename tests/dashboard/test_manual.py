"""The ways of serving the page that docs/dashboard.md gives."""

import functools
import http.server
import ssl
import subprocess
import threading

import pytest
from selenium.webdriver import Keys

from support.waiting import wait_equal, wait_until
from support.web_broker import WWW, documented_dashboard_rights
from support.web_layouts import FRONT


def test_documented_acl_allows_all_that_the_page_does(tab, broker, launch):
    rights = documented_dashboard_rights()
    broker.stop()
    broker.acl.write_text(f"user web\n{rights}")
    broker.start()
    launch(FRONT + "[value front/egg]\ntimer = down\ninitial = 5s\n")
    tab.driver.get(broker.page + broker.fragment())
    front = tab.panel()
    front.wait_health("online")
    front.wait_text("output", "0:05")
    front.click("Start")

    front.type("Text or number", "42", Keys.ENTER)
    front.wait_result("Text or number", "Shown.")
    front.wait_reading("Shows 42")
    front.click("ok")
    front.wait_text(".last-key kbd", "ok")
    front.type("Time, as 1:30", "soon", Keys.ENTER)
    wait_until(lambda: front.result("Set").startswith("Refused: "), lambda: front.results)

    front.click("Pages")
    front.type("Page name", "rpm")
    front.type("Page text", "3000", Keys.ENTER)
    front.wait_text(".pages bdi", "main|rpm")

    front.click("Settings")
    front.click("Blank")
    front.wait_caption("Blanked")  # Only `layer` tells this from "Some digits are blanked".
    front.click("Node")
    wait_until(lambda: front.each("dt"), "the counters")

    # The timer outlasts the 3 s that the page gives a topic before it calls it unreadable.
    front.wait_text("output", "0:00")
    assert tab.text("#limits") == ""


@pytest.fixture
def certificate(broker, tmp_path):
    """Turns on TLS for the broker's WebSocket, with a certificate that no browser trusts."""
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1".split()
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    broker.stop()
    broker.settings += f"certfile {certificate}\nkeyfile {key}\n"
    broker.url = broker.url.replace("ws:", "wss:")
    broker.start()
    return certificate, key


@pytest.fixture
def https_page(tab, certificate, cleanup):
    """Serves the page from a separate HTTPS server, and has the tab accept the certificate."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*certificate)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=WWW)
    server = cleanup.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
    server.socket = context.wrap_socket(server.socket, True, do_handshake_on_connect=False)
    threading.Thread(target=server.serve_forever).start()
    cleanup.callback(server.shutdown)
    tab.driver.execute_cdp_cmd("Security.setIgnoreCertificateErrors", {"ignore": True})
    return f"https://127.0.0.1:{server.server_port}/"


def test_https_page_connects_only_over_tls(tab, broker, https_page):
    tab.driver.get(https_page + broker.fragment(url=broker.url.replace("wss:", "ws:")))
    tab.wait_text("#broker-problem", "A page served over HTTPS needs a wss:// URL.")
    tab.type("WebSocket URL", broker.url, Keys.ENTER)
    tab.wait_broker()


def test_commands_work_over_tls_before_and_after_an_outage(tab, broker, https_page, launch):
    def show(text, segments):
        front.wait_health("online")
        front.type("Text or number", text, Keys.ENTER)
        front.wait_result("Text or number", "Shown.")
        wait_equal(lambda: daemon.chip()["lit"][:4], segments)
        wait_equal(lambda: front.segments, segments)
        assert front.is_live

    daemon = launch(FRONT)
    tab.driver.get(https_page + broker.fragment())
    front = tab.panel()
    show("1234", [0x06, 0x5B, 0x4F, 0x66])
    broker.stop()
    tab.wait_broker("Reconnecting")
    front.wait_health("unknown")
    assert not front.is_live
    broker.start()
    tab.wait_broker()
    show("HELP", [0x76, 0x79, 0x38, 0x73])


def test_untrusted_certificate_is_named_as_a_cause(tab, broker, certificate):
    tab.driver.get((WWW / "index.html").resolve().as_uri() + broker.fragment())
    tab.wait_text(
        "#broker-problem",
        f"No WebSocket answers at {broker.url}: the broker is down, the browser does not trust its "
        "certificate, or this is its plain MQTT port and not its WebSocket port. Trying again…")
    # The certificate was the only obstacle.
    tab.driver.execute_cdp_cmd("Security.setIgnoreCertificateErrors", {"ignore": True})
    tab.wait_broker()
    assert tab.text("#broker-problem") == ""
