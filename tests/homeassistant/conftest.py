"""One Home Assistant and one broker for the whole run. Each test has a node name of its own."""

import itertools
import signal
from pathlib import Path

import pytest

from support.broker import Broker
from support.client import Panel
from support.homeassistant_manual import manual_yaml
from support.real_homeassistant import ALARMS, RealHomeAssistant

NUMBERS = itertools.count(1)
SEARCHERS = {"bluetooth", "cloud", "default_config", "dhcp", "ssdp", "usb", "zeroconf"}


@pytest.fixture(scope="session", autouse=True)
def only_loopback():
    routes = Path("/proc/net/route").read_text().splitlines()[1:]
    routes += Path("/proc/net/if_inet6").read_text().splitlines() if has_ipv6() else []
    if any("lo" not in route.split() for route in routes):
        pytest.fail("Home Assistant would search this network: use tests/homeassistant/run")


def has_ipv6():
    return Path("/proc/net/if_inet6").exists()


@pytest.fixture(scope="session")
def broker(tmp_path_factory):
    broker = Broker(tmp_path_factory.mktemp("broker"))
    yield broker.start()
    broker.stop()


@pytest.fixture(scope="session")
def shared_home(tmp_path_factory, broker):
    home = RealHomeAssistant(tmp_path_factory.mktemp("home"),
                             [ALARMS, *manual_yaml("configuration")])
    try:
        home.start().add_broker(broker.port)
        assert not SEARCHERS & set(home.request("/api/config")["components"])
        yield home
    finally:
        home.kill()


@pytest.fixture
def home(shared_home):
    """No test may make it log a warning. A test may leave it stopped."""
    if not shared_home.process:
        shared_home.start().set_automations()
    shared_home.call("persistent_notification.dismiss_all")
    yield shared_home
    if shared_home.process:
        shared_home.set_automations()
    assert shared_home.complaints() == []


@pytest.fixture
def node():
    return f"n{next(NUMBERS)}"


@pytest.fixture
def panel(client, node):
    return Panel(client, node=f"segpanel/{node}")


@pytest.fixture
def entity(node):
    """Turns "text.text" into the id of the panel front's entity."""
    return lambda short: short.replace(".", f".{node}_front_")


@pytest.fixture
def announce(start, home, node, client):
    """Starts a daemon, and waits until Home Assistant has subscribed for all its entities."""

    def announce(layout, **options):
        daemon = start(layout, node=node, **options)
        home.wait_announced(client, node)
        return daemon

    return announce


@pytest.fixture(params=["reload", "restart"])
def reconfigure(request):
    def reconfigure(daemon, layout):
        daemon.configure(layout)
        if request.param == "reload":
            daemon.process.send_signal(signal.SIGHUP)
        else:
            daemon.stop()
            daemon.start()

    return reconfigure
