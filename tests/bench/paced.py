"""What a person can notice: latency on buses that take their real time."""

import json
import random
import socket
import statistics
import threading
import time
from typing import Any, NamedTuple

from support.client import Client
from support.daemon import Daemon
from support.models import ALL_WIRINGS, GLYPHS, WITHOUT_RELEASES
from support.raw_publisher import RawPublisher
from support.waiting import PATIENCE, wait_equal

from .fixture import Bench

COMMAND_ROUNDS = 400
KEY_ROUNDS = 200
WIRE_ROUNDS = 8
# For the chips that report no release: long enough for the daemon to notice it.
RELEASE_SECONDS = 0.1


class Wiring(NamedTuple):
    model: str
    lines: str

    @property
    def hz(self) -> int:
        """An I2C bus's rate. Other buses keep their model's default speed."""
        return 32_000 if self.model == "zlg7290" else 100_000

    @property
    def label(self) -> str:
        bus = "SPI" if "spidev" in self.lines else "GPIO"
        if "i2c" in self.lines:
            bus = f"I2C at {self.hz // 1000} kHz"
        return f"{self.model}, {bus}"


WIRINGS = [Wiring(*item) for item in ALL_WIRINGS.items()]


def start(bench: Bench, node: str, wiring: Wiring, refresh: str, with_keys: bool) -> Daemon:
    keys = "keys = c\n" if with_keys and wiring.model != "max7219" else ""
    layout = (f"[chip c]\nmodel = {wiring.model}\n{wiring.lines}\nrefresh = {refresh}\n"
              f"[panel c]\ndigits = c:0-3\n{keys}")
    return bench.start(node, layout, sim_commands=[f"c pace {wiring.hz}"])


def report(label: str, wire_us: int, samples_us: list[float]) -> None:
    median, p99 = statistics.median(samples_us), statistics.quantiles(samples_us, n=100)[98]
    print(f"  {label:<36} wire {wire_us / 1000:5.2f} ms  median {median / 1000:5.1f} ms"
          f"  p99 {p99 / 1000:5.1f} ms")


def change_digit(publisher: RawPublisher, daemon: Daemon, turn: int) -> tuple[float, int]:
    """Returns the microseconds until it was lit, and the bus's busy time so far."""
    figure = str(turn % 10)
    packet = publisher.packets(f"segpanel/{daemon.node}/c/display/set", ["123" + figure])
    sent_at = time.monotonic()
    publisher.send(packet)
    # The chip notes when it lit, so nothing need disturb it meanwhile. The pause is random so that
    # commands meet refreshes and key reads at every point.
    time.sleep(random.uniform(0.010, 0.030))
    wait_equal(lambda: daemon.chip("c")["lit"][3], GLYPHS[figure])
    chip = daemon.chip("c")
    return chip["lit_at_us"] - sent_at * 1e6, chip["bus_us"]


def lit(bench: Bench) -> None:
    """From a command to one changed digit being lit, on paced buses with refresh = 1s"""
    with RawPublisher(bench.port) as publisher:
        publisher.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for number, wiring in enumerate(WIRINGS):
            quiet = start(bench, f"quiet{number}", wiring, "1d", with_keys=False)
            busy_us = [change_digit(publisher, quiet, turn)[1] for turn in range(WIRE_ROUNDS)]
            quiet.stop()
            daemon = start(bench, f"lit{number}", wiring, "1s", with_keys=True)
            samples = [change_digit(publisher, daemon, turn)[0]
                       for turn in range(1 + COMMAND_ROUNDS)]
            daemon.stop()
            wire_us = min(after - before for before, after in zip(busy_us, busy_us[1:]))
            report(wiring.label, wire_us, samples[1:])


class KeyWatcher:
    """Notes when each key event reaches a subscriber."""

    def __init__(self, bench: Bench) -> None:
        self.arrivals: dict[tuple[str, str], float] = {}
        self.news = threading.Condition()
        client = Client(bench.port, ["segpanel/+/c/key/+"])
        client.paho.on_message = self._record
        bench.cleanup.callback(client.close)

    def _record(self, _client: Any, _context: Any, message: Any) -> None:
        now = time.monotonic()
        node, event_type = message.topic.split("/")[1], json.loads(message.payload)["event_type"]
        with self.news:
            self.arrivals[node, event_type] = now
            self.news.notify()

    def _take(self, daemon: Daemon, event_type: str) -> float:
        event = daemon.node, event_type
        with self.news:
            if not self.news.wait_for(lambda: event in self.arrivals, PATIENCE):
                raise TimeoutError(f"no {event_type} from {daemon.node}:\n{daemon.log}")
            return self.arrivals.pop(event)

    def press(self, daemons: list[Daemon]) -> dict[str, tuple[float, int]]:
        """Holds a key on each. Returns the microseconds to its event, and the bus's share."""
        before, results = {}, {}
        for daemon in daemons:
            time.sleep(random.uniform(0, 0.1 / len(daemons)))
            before[daemon.node] = daemon.chip("c")["bus_us"]
            daemon.sim("c key k1 down")
        arrived = [self._take(daemon, "press") for daemon in daemons]
        for daemon, arrived_at in zip(daemons, arrived):
            chip = daemon.chip("c")
            results[daemon.node] = (arrived_at * 1e6 - chip["pressed_at_us"],
                                    chip["bus_us"] - before[daemon.node])
            daemon.sim("c key k1 up")
        for daemon in daemons:
            if daemon.node not in WITHOUT_RELEASES:
                self._take(daemon, "release")
        time.sleep(RELEASE_SECONDS)
        return results


def pressed(bench: Bench) -> None:
    """From a key going down to its event, on paced buses with refresh = 1s"""
    watcher = KeyWatcher(bench)
    keypads = [wiring for wiring in WIRINGS if wiring.model != "max7219"]
    daemons = [start(bench, wiring.model, wiring, "1s", with_keys=True) for wiring in keypads]
    wire_us = [min(watcher.press([daemon])[daemon.node][1] for _ in range(WIRE_ROUNDS))
               for daemon in daemons]
    rounds = [watcher.press(random.sample(daemons, len(daemons))) for _ in range(KEY_ROUNDS)]
    for wiring, daemon, wire in zip(keypads, daemons, wire_us):
        how = "KEY_INT" if "key_int" in wiring.lines else "polled"
        report(f"{wiring.label}, {how}", wire, [results[daemon.node][0] for results in rounds])
        daemon.stop()
