"""Fixtures for every Python test."""

import os
from contextlib import ExitStack

import pytest

from support.broker import Broker
from support.client import Client, Panel
from support.ctl import Ctl
from support.daemon import FOUR_DIGITS, Daemon
from support.doctor import PLAIN, run_doctor
from support.proxy import Proxy
from support.waiting import wait_equal


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure: nothing may go unproved unnoticed."""
    report = (yield).get_result()
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def broker(tmp_path, cleanup):
    broker = Broker(tmp_path)
    cleanup.callback(broker.stop)
    return broker.start()


@pytest.fixture
def proxy(broker, cleanup):
    proxy = Proxy(broker.port)
    cleanup.callback(proxy.close)
    return proxy


@pytest.fixture
def connect(broker, cleanup):
    """Makes clients of the broker."""

    def connect(**options):
        client = Client(**{"port": broker.port, **options})
        cleanup.callback(client.close)
        return client

    return connect


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def panel(client):
    return Panel(client)


@pytest.fixture
def ctl(broker):
    return Ctl.on_port(broker.port)


@pytest.fixture
def doctor(tmp_path, broker):
    def doctor(layout=PLAIN, *sim_commands, host="127.0.0.1", port=broker.port, mqtt="",
               flags=("--simulate",), **options):
        config = tmp_path / "segpanel.conf"
        config.write_text(f"[daemon]\nnode = test\n[mqtt]\nhost = {host}\nport = {port}\n{mqtt}\n"
                          + layout)
        return run_doctor(config, *flags, *(f"--sim-command={line}" for line in sim_commands),
                          **options)

    return doctor


@pytest.fixture
def launch(tmp_path, broker, cleanup):
    """Starts daemons, without waiting for them to connect."""

    def launch(layout=FOUR_DIGITS, **options):
        daemon = Daemon(tmp_path, **{"port": broker.port, "layout": layout, **options})
        cleanup.callback(daemon.stop)
        return daemon.start()

    return launch


@pytest.fixture
def start(launch, client):
    """Starts daemons, and waits until `client` has seen each come online."""

    def start(layout=FOUR_DIGITS, **options):
        daemon = launch(layout, **options)
        wait_equal(lambda: client.last(f"segpanel/{daemon.node}/status"), "online")
        daemon.wait_log("connected to")  # the daemon may hear the broker's answer a little later
        return daemon

    return start
