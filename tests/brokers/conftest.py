"""Each test here runs on three brokers that were written apart from each other."""

import signal
import uuid

import pytest

from support.broker import Broker
from support.client import Panel
from support.ctl import Ctl
from support.daemon import FOUR_DIGITS
from support.nats import NatsBroker
from support.odd_broker import OddBroker
from support.other_brokers import AedesBroker
from support.proxy import Proxy
from support.roots import side_by_side
from support.waiting import wait_equal

BROKERS = {"mosquitto": Broker, "nats": NatsBroker, "aedes": AedesBroker}


@pytest.fixture(scope="module", params=side_by_side(BROKERS))
def broker(request, tmp_path_factory):
    broker = BROKERS[request.param](tmp_path_factory.mktemp(request.param))
    try:
        yield broker.start()
    finally:
        broker.stop()


class Site:
    """One test's own prefixes on the shared broker, with a client that hears them."""

    def __init__(self, broker, launch, connect, cleanup):
        self.prefix = f"p{uuid.uuid4().hex[:8]}"
        self.node = f"{self.prefix}/test"
        self.discovery = f"ha{self.prefix}"
        # A busy aedes skips a retained message if an unretained one is just behind it, and
        # discovery repeats some, unretained, at times that no test chooses.
        self.announces = not isinstance(broker, AedesBroker)
        self._launch, self._connect = launch, connect
        self.proxy = Proxy(broker.port)
        cleanup.callback(self.proxy.close)
        self.client = self.latecomer()
        self.panel = Panel(self.client, node=self.node)
        self.ctl = Ctl.on_port(broker.port, "--prefix", self.prefix)

    def latecomer(self):
        return self._connect(topics=[f"{self.prefix}/#", f"{self.discovery}/#"])

    def layout(self, layout):
        return (f"[homeassistant]\nprefix = {self.discovery}\n"
                f"discovery = {'yes' if self.announces else 'no'}\n{layout}")

    def launch(self, layout=FOUR_DIGITS, mqtt="", node="test", **options):
        return self._launch(self.layout(layout), node=node, mqtt=f"prefix = {self.prefix}\n{mqtt}",
                            **{"port": self.proxy.port, **options})

    def start(self, layout=FOUR_DIGITS, mqtt="", node="test", **options):
        daemon = self.launch(layout, mqtt, node, **options)
        self.wait_status("online", node)
        wait_equal(lambda: Panel(self.client, node=f"{self.prefix}/{node}").availability, "online")
        return daemon

    def wait_status(self, status, node="test"):
        wait_equal(lambda: self.client.last(f"{self.prefix}/{node}/status"), status)

    def reconnect(self, meanwhile=lambda: None):
        self.proxy.unplug()
        self.wait_status("offline")
        meanwhile()
        self.proxy.plug_in()
        self.wait_status("online")

    def interrupt(self, daemon, how, meanwhile=lambda: None):
        """By a "reconnect", a "restart" or a "reload". Returns once the replays have come."""
        self.panel.send("ping", "old", retain=True)
        self.panel.sync()
        replays = daemon.log.count("ignored the retained action")
        if how == "reconnect":
            self.reconnect(meanwhile)
        elif how == "restart":
            daemon.stop()
            self.wait_status("offline")
            meanwhile()
            replays = 0
            daemon.start()
            self.wait_status("online")
        else:
            daemon.process.send_signal(signal.SIGHUP)
        self.wait_replayed(daemon, replays + 1)
        self.panel.sync()

    def stats(self):
        known = len(self.client.wait_count(f"{self.node}/stats"))
        self.client.publish(f"{self.node}/stats/set")
        return self.client.wait_count(f"{self.node}/stats", known + 1)[-1].json

    def wait_replayed(self, daemon, count):
        """Each connection replays the retained ping, which the daemon says that it ignores."""
        daemon.wait_log(f"ignored the retained action on {self.panel.topic}/ping/set", count)


@pytest.fixture
def site(broker, launch, connect, cleanup):
    return Site(broker, launch, connect, cleanup)


@pytest.fixture
def odd(broker, cleanup):
    odd = OddBroker(broker.port)
    cleanup.callback(odd.close)
    return odd
