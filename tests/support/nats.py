"""nats-server, alone and as a cluster. It speaks only MQTT 3.1.1."""

import os
import re
import socket

from .broker import Broker, free_port
from .paths import ROOT, system_program
from .waiting import PATIENCE, wait_until

LOGIN, WELCOME = b"\x10\x0c\0\4MQTT\4\2\0\0\0\0", b"\x20\2\0\0"
CLUSTER_HOSTS = ["127.0.0.2", "127.0.0.3", "127.0.0.4"]


class NatsBroker(Broker):
    """Keeps nothing across a restart."""

    def __init__(self, directory):
        super().__init__(directory)
        self.starts = 0

    def command(self):
        self.starts += 1
        config = self.directory / "nats.conf"
        config.write_text(
            'server_name: test\nlisten: "127.0.0.1:-1"\n'
            f'jetstream {{ store_dir: "{self.directory}/nats-{self.starts}" }}\n'
            f'mqtt {{ listen: "127.0.0.1:{self.port}" }}\n'
        )
        return [system_program("nats-server"), "-c", config]


class Member(Broker):
    """One server of a cluster, configured as docs/brokers.md says. It keeps its store."""

    def __init__(self, directory, host, ports):
        super().__init__(directory, host=host, port=ports["mqtt"])
        self.ports = ports
        self.url = f"ws://{host}:{ports['web']}/mqtt" if "web" in ports else None

    def command(self):
        manual = (ROOT / "docs/brokers.md").read_text()
        text = re.search(r"^```text\n(# /etc/nats-server.conf.+?)^```", manual, re.M | re.S)[1]
        # On one machine each member needs an address of its own, and no port may face outwards.
        for old, new in [("server_name: a", f"server_name: m{self.host[-1]}"),
                         ("/var/lib/nats", f"{self.directory}/store-{self.host}"),
                         *zip(["a.example", "b.example", "c.example"], CLUSTER_HOSTS),
                         ("0.0.0.0", self.host), (":4222", ":-1"),
                         (":6222", f":{self.ports['routes']}"), (":1883", f":{self.port}")]:
            assert old in text
            text = text.replace(old, new)
        if self.url:
            text += f'websocket {{ listen: "{self.host}:{self.ports["web"]}", no_tls: true }}\n'
        config = self.directory / f"nats-{self.host}.conf"
        config.write_text(text)
        return [os.environ.get("NATS_SERVER") or system_program("nats-server"), "-c", config]

    def takes_login(self):
        """It hangs up until the cluster has a leader."""
        if "leader" not in self.log_path.read_text():
            return False
        with socket.create_connection((self.host, self.port), PATIENCE) as probe:
            probe.sendall(LOGIN)
            return probe.recv(4) == WELCOME


def start_cluster(directory, cleanup, with_websocket=False):
    """Returns three members, once each takes logins."""
    ports = {}
    for name in ["mqtt", "routes"] + ["web"] * with_websocket:
        ports[name] = next(port for port in iter(free_port, None) if port not in ports.values())
    members = [Member(directory, host, ports) for host in CLUSTER_HOSTS]
    for member in members:
        cleanup.callback(member.stop)
        member.start()
    for member in members:
        wait_until(member.takes_login, member.log_path.read_text, 2 * PATIENCE)
    return members
