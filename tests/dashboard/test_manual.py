"""The ways of serving the page that docs/dashboard.md gives."""

import functools
import http.server
import ssl
import subprocess
import threading

import pytest
from selenium.webdriver import Keys

from support.waiting import wait_until
from support.web_broker import WWW, documented_dashboard_rights
from support.web_layouts import FRONT


def test_documented_acl_allows_all_that_the_page_does(tab, broker, launch):
    rights = documented_dashboard_rights()
    broker.stop()
    broker.acl.write_text(f"user web\n{rights}")
    broker.start()
    launch(FRONT)
    tab.driver.get(broker.page + broker.fragment())
    front = tab.panel()
    front.type("Text or number", "42", Keys.ENTER)
    front.wait_reading("Shows 42")
    front.wait_health("online")
    front.wait_text(".caption", "Page main")
    front.click("ok")
    front.wait_text(".last-key kbd", "ok")
    wait_until(lambda: tab.node().each("dt"), "the counters")


@pytest.fixture
def https_page(tab, broker, tmp_path, cleanup):
    """Turns on the broker's TLS, and serves the page from a separate HTTPS server."""
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1".split()
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    broker.stop()
    broker.settings += f"certfile {certificate}\nkeyfile {key}\n"
    broker.start()

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=WWW)
    server = cleanup.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
    server.socket = context.wrap_socket(server.socket, True, do_handshake_on_connect=False)
    threading.Thread(target=server.serve_forever).start()
    cleanup.callback(server.shutdown)
    tab.driver.execute_cdp_cmd("Security.setIgnoreCertificateErrors", {"ignore": True})
    return f"https://127.0.0.1:{server.server_port}/"


def test_https_page_connects_only_over_tls(tab, broker, https_page):
    tab.driver.get(https_page + broker.fragment())
    tab.wait_text("#broker-problem", "A page served over HTTPS needs a wss:// URL.")
    tab.type("WebSocket URL", broker.url.replace("ws:", "wss:"), Keys.ENTER)
    tab.wait_broker()
