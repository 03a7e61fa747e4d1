"""What a broker can do to the daemon, and the daemon to a broker."""

import json
import os
import random
import statistics
import tempfile
import threading
import time
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

from support.client import Client, Panel
from support.fleet import Fleet, allow_many_files
from support.nats import start_cluster
from support.odd_broker import OddBroker
from support.paths import SEGPANELD
from support.raw_publisher import RawPublisher
from support.waiting import PATIENCE, wait_until

from .fixture import Bench, chips

BURST = 500
PADDING = json.dumps([{"a": 1}] * 25_600)  # 256 KB, and about as slow to parse as JSON can be
PRESSES = 200
FLEET_SIZE, FLEET_RUNS = 1000, 3


def programs() -> dict[str, Path]:
    other = os.environ.get("SEGPANEL_BESIDE")
    return {"segpaneld": SEGPANELD, **({"beside it": Path(other)} if other else {})}


def burst(bench: Bench) -> None:
    """Key presses during 500 followed messages of 256 KB"""
    daemon = bench.start("burst", chips(1) + "[page c0/n]\ntopic = big\njson = n\n")
    listener = Client(bench.port, ["segpanel/burst/c0/key/+", "segpanel/burst/c0/showing"])
    bench.cleanup.callback(listener.close)
    arrivals: list[tuple[float, float]] = []
    listener.paho.message_callback_add("segpanel/burst/c0/key/+", lambda _c, _u, m: arrivals.append(
        (time.time(), datetime.fromisoformat(json.loads(m.payload)["time"]).timestamp())))
    publisher = bench.cleanup.enter_context(RawPublisher(bench.port))
    chance, pressed, seconds = random.Random(1), [], []
    while len(pressed) < PRESSES:
        numbers = range(len(seconds) * BURST, (len(seconds) + 1) * BURST)
        packets = publisher.packets("big", (f'{{"n":{n},"padding":{PADDING}}}' for n in numbers))
        began = time.monotonic()
        threading.Thread(target=publisher.send, args=[packets]).start()
        while listener.latest.get("segpanel/burst/c0/showing") != str(numbers[-1]):
            assert time.monotonic() < began + 4 * PATIENCE, "the burst did not end"
            pressed.append(time.time())
            daemon.sim(f"c0 key k{1 + len(pressed) % 24} tap")
            time.sleep(chance.uniform(0.02, 0.06))
        seconds.append(time.monotonic() - began)
    wait_until(lambda: len(arrivals) == len(pressed), "every press")
    print(f"  a burst takes {statistics.median(seconds):.1f} s; {len(pressed)} presses, none lost")
    for name, moments in zip(["its arrival", "its `time`"], zip(*arrivals)):
        delays = [1000 * (moment - press) for moment, press in zip(moments, pressed)]
        print(f"  from a press to {name:<12} median {statistics.median(delays):5.1f} ms"
              f"  p99 {statistics.quantiles(delays, n=100)[98]:5.1f} ms")
    daemon.stop()


def login(bench: Bench) -> None:
    """Subscriptions of a node with one panel"""
    for name, mqtt5 in ("MQTT 5", None), ("MQTT 3.1.1", "refuse"):
        counter = OddBroker(bench.port, mqtt5=mqtt5)
        bench.cleanup.callback(counter.close)
        node = "old" if mqtt5 else "new"
        daemon = bench.start(node, chips(1), port=counter.port)
        Panel(bench.client, "c0", f"segpanel/{node}").sync()
        filters = {topic_filter for topic_filter, _qos in counter.subscribed}
        print(f"  {name:<11} {len(counter.subscribed):2} subscriptions to {len(filters)} filters")
        daemon.stop()


def time_to_online(program: Path) -> float:
    with ExitStack() as cleanup:
        directory = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="fleet")))
        members = start_cluster(directory, cleanup)
        return float(Fleet(directory, cleanup, members, FLEET_SIZE, "qos = 0").start(program))


def cluster(_bench: Bench) -> None:
    """1,000 daemons come online on three clustered nats-servers"""
    allow_many_files()
    runs = [[time_to_online(program) for program in programs().values()] for _ in range(FLEET_RUNS)]
    for name, times in zip(programs(), zip(*runs)):
        print(f"  {name:<10} median {statistics.median(times):4.1f} s"
              f"  from {min(times):.1f} to {max(times):.1f} s")
