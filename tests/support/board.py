"""The simulated chips behind a guest's kernel devices."""

import json
import textwrap

from .guest import DAEMON_PATIENCE
from .waiting import wait_equal


def keys_with(panel, event_type):
    return [event["key"] for event in panel.key_events if event["event_type"] == event_type]


class Board:
    """`wiring` is a configuration whose lines are all written as GPIOn."""

    def __init__(self, guest, wiring):
        self.guest = guest
        guest.write("/run/wiring.conf", textwrap.dedent(wiring))
        self.pid = guest.spawn("/build/tests/vm/bridge /run/wiring.conf 0<>/dev/bridge >&0 2>&0")
        greeting = guest.bridge.receive()
        assert greeting == "{}\n", greeting

    def remove(self):
        self.guest.stop(self.pid)

    def sim(self, command):
        """Run a command from docs/simulation.md."""
        self.guest.bridge.send(command)
        reply = json.loads(self.guest.bridge.receive())
        assert "error" not in reply, reply
        return reply

    def chip(self, name):
        """A simulated chip's state. It must have seen nothing that its datasheet forbids."""
        dump = self.sim(f"{name} dump")
        assert dump["violations"] == []
        return dump

    def wait_lit(self, name, segments):
        wait_equal(lambda: self.chip(name)["lit"][:len(segments)], segments, DAEMON_PATIENCE)

    def press(self, name, key, panel):
        """Hold a key until the broker has its press. Then let go, and wait for any release."""
        node = panel.topic.rpartition("/")[0]
        offered = json.loads(panel.client.last(f"{node}/info"))["panels"][name]["keys"][key]
        for motion, event_type in [("down", "press"), ("up", "release")]:
            expected = [*keys_with(panel, event_type), key]
            self.sim(f"{name} key {key} {motion}")
            if event_type in offered:
                wait_equal(lambda: keys_with(panel, event_type), expected, DAEMON_PATIENCE)

    def is_in_i2c_transfer(self, pid):
        """Whether a thread of that process is in the kernel, waiting for an I2C chip."""
        return self.guest.attempt(f"grep -q i2c_transfer /proc/{pid}/task/*/stack")[0] == 0
