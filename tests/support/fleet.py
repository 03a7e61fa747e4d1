"""Many daemons on the members of a cluster, and timed trials of them."""

import json
import resource
import signal
import subprocess
import time
import uuid
from collections import namedtuple

from .client import Client
from .ctl import Ctl
from .daemon import FOUR_DIGITS, Daemon
from .models import glyphs
from .paths import SEGPANELD
from .waiting import PATIENCE, wait_until

LONG_PATIENCE = 4 * PATIENCE
HEARD = ["segpanel/+/status", "segpanel/+/+/pong", "segpanel/+/+/key/+"]
PING_INTERVAL = 0.5

Failover = namedtuple("Failover", "moved reachable_after presses lost last_press_after")


def allow_many_files():
    """A broker that is started after this can take a large fleet's connections."""
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))


def listed_in_full(output):
    return [entry["panel"] for entry in json.loads(output)
            if entry["status"] == "online" and "state" in entry and "frame" in entry]


class Fleet:
    """Each third of the daemons names another member first. The observer uses the last member."""

    def __init__(self, directory, cleanup, members, size, mqtt=""):
        self.members = members
        hosts = [member.host for member in members]
        self.daemons = [
            Daemon(directory, members[0].port, FOUR_DIGITS + "groups = all\n", node=f"n{number}",
                   host=", ".join((2 * hosts)[number % len(hosts):][:len(hosts)]), mqtt=mqtt)
            for number in range(size)
        ]
        self.ctl = Ctl("--host", ", ".join(hosts), "--port", members[0].port)
        self.observer = Client(members[-1].port, HEARD, host=hosts[-1], qos=0)
        cleanup.callback(self.observer.close)
        cleanup.callback(self.stop)

    def stop(self):
        for daemon in self.daemons:
            if daemon.process:
                daemon.kill()

    def heard(self, daemon, leaf):
        return self.observer.latest.get(f"segpanel/{daemon.node}/{leaf}")

    def start(self, program=SEGPANELD):
        """Returns the seconds from starting the first daemon until all have said `online`."""
        began = time.monotonic()
        for daemon in self.daemons:
            with daemon.log_path.open("w") as log:
                daemon.process = subprocess.Popen(
                    [program, "-c", daemon.config_path, "--simulate", "--sim-socket",
                     daemon.socket_path], stdout=log, stderr=log)
        for daemon in self.daemons:
            wait_until(lambda: self.heard(daemon, "status") == "online", lambda: daemon.log,
                       LONG_PATIENCE)
        return time.monotonic() - began

    def light_all(self, text):
        """Returns the seconds from one group publish until the last chip shows the text."""
        began = time.monotonic()
        self.observer.publish("segpanel/group/all/display/set", text, qos=0)
        time.sleep(len(self.daemons) / 1000)  # the chips note the time, so looking can wait
        for daemon in self.daemons:
            wait_until(lambda: daemon.chip()["lit"][:4] == glyphs(text),
                       lambda: f"{text} on {daemon.node}, which logged:\n{daemon.log}")
        return max(daemon.chip()["lit_at_us"] for daemon in self.daemons) / 1e6 - began

    def list_panels(self):
        """Returns the seconds that `segpanelctl list` takes, and the panels it has in full."""
        began = time.monotonic()
        output = self.ctl.output("list", "--json")
        return time.monotonic() - began, listed_in_full(output)

    def wait_reachable(self, daemons):
        token, silent = uuid.uuid4().hex, list(daemons)
        deadline = time.monotonic() + LONG_PATIENCE
        while silent:
            assert time.monotonic() < deadline, f"{len(silent)} are deaf, as is:\n{silent[0].log}"
            for daemon in silent:
                self.observer.paho.publish(f"segpanel/{daemon.node}/front/ping/set", token)
            again_at = time.monotonic() + PING_INTERVAL
            while silent and time.monotonic() < again_at:
                time.sleep(0.05)
                silent = [d for d in silent if self.heard(d, "front/pong") != token]

    def users_of(self, member):
        return [daemon for daemon in self.daemons
                if daemon.log.rpartition("connected to ")[2].startswith(f"{member.host} ")]

    def lose_member(self, member, hangs, key_max_age):
        """Kills or freezes a member, and at once presses a key on every fifth daemon.

        A press makes its daemon hurry, so the others show how long noticing takes unaided.
        """
        moved, pressed = self.users_of(member), self.daemons[::5]
        topics = [f"segpanel/{daemon.node}/front/key/k1" for daemon in pressed]
        arrivals = {}

        def note(_client, _context, message):
            arrivals.setdefault(message.topic, time.monotonic())

        self.observer.paho.message_callback_add("segpanel/+/+/key/+", note)
        began = time.monotonic()
        member.process.send_signal(signal.SIGSTOP if hangs else signal.SIGKILL)
        for daemon in pressed:
            daemon.sim("front key k1 tap")
        given_up_at = time.monotonic() + key_max_age + 1
        self.wait_reachable(self.daemons)
        reachable_after = time.monotonic() - began
        while len(arrivals) < len(topics) and time.monotonic() < given_up_at:
            time.sleep(0.05)
        return Failover(len(moved), reachable_after, len(topics), len(topics) - len(arrivals),
                        max(arrivals.values(), default=began) - began)
