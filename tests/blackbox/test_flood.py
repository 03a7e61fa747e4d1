"""A flood of commands at a slow chip costs no memory and no keys, and ends on the last value."""

import re
import time
from pathlib import Path

import pytest

from support.client import Panel
from support.raw_publisher import RawPublisher
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal, wait_until

RATE = 10_000
BATCH = 100
SLOW = panel_on("zlg7290", chip="refresh = 3600s")
REPLIES = ["segpanel/test/+", "segpanel/test/+/+", "segpanel/test/+/key/+"]
# ASan would otherwise hold on to it, and hide whether the daemon does.
REUSE_FREED_MEMORY = "quarantine_size_mb=0:thread_local_quarantine_size_kb=0"


class Flooder(RawPublisher):
    def command(self, path, payloads):
        self.send(self.packets(f"segpanel/test/front/{path}/set", payloads))

    def pour(self, count):
        began = time.monotonic()
        for batch in range(count // BATCH):
            numbers = range(batch * BATCH, (batch + 1) * BATCH)
            self.command("display", (str(1000 + number * 1111 % 8000) for number in numbers))
            time.sleep(max(0, began + (batch + 1) * BATCH / RATE - time.monotonic()))

    def pour_until(self, condition, what):
        wait_until(lambda: self.pour(10 * BATCH) or condition(), what)

    def limit_backlog(self, client, earlier_marks):
        """Marks this point with a bad command, and waits for the daemon to pass the mark before.

        A daemon slower than RATE, as under a sanitizer, would otherwise fall ever further behind.
        """
        self.command("power", ["marker"])
        wait_until(lambda: len(Panel(client).errors) >= earlier_marks, "the mark before")

    def settle(self, client, token):
        self.command("ping", [token])
        wait_equal(lambda: client.last("segpanel/test/front/pong"), token)


def heap_kib(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(r"RssAnon:\s*(\d+)", status)[1])


def allowed_growth_kib(daemon):
    """ASan's own records grow a little. The smallest block kept for each command is 1,250 KiB."""
    return 768 if "libasan" in Path(f"/proc/{daemon.process.pid}/maps").read_text() else 256


@pytest.fixture
def slow_chip(broker, launch, connect, cleanup):
    client = connect(topics=REPLIES)
    daemon = launch(SLOW, sim_commands=["front pace 32000"], mqtt="key_max_age = 600s",
                    environment={"ASAN_OPTIONS": REUSE_FREED_MEMORY})
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    return daemon, client, cleanup.enter_context(Flooder(broker.port))


def test_memory_stays_flat_and_no_key_is_lost(slow_chip):
    daemon, client, flood = slow_chip
    flood.pour(RATE)
    flood.settle(client, "warm")
    before = heap_kib(daemon)

    keys = [f"k{1 + i}" for i in range(20)]
    for number, key in enumerate(keys):
        daemon.sim(f"front key {key} tap")
        flood.pour(RATE // 5)
        flood.pour_until(lambda: client.on(f"segpanel/test/front/key/{key}"), f"{key} in mid-flood")
        flood.limit_backlog(client, number)
    flood.command("display", ["9999"])
    flood.settle(client, "done")
    assert lit(daemon) == Panel(client).segments == glyphs("9999")
    wait_equal(lambda: [e["key"] for e in Panel(client).key_events], keys)
    assert heap_kib(daemon) - before < allowed_growth_kib(daemon)


def test_the_last_value_is_shown_within_two_repaints(slow_chip):
    daemon, client, flood = slow_chip
    flood.pour(RATE)
    flood.command("display", ["9999"])
    flood.command("power", ["marker"])
    wait_until(lambda: Panel(client).errors, "the daemon to reach the end of the flood")
    writes = daemon.chip()["writes"]
    flood.settle(client, "done")
    assert lit(daemon) == glyphs("9999")
    assert daemon.chip()["writes"] - writes <= 2 * 4


def test_a_flood_does_not_put_off_the_refresh(broker, launch, connect, cleanup):
    client = connect(topics=REPLIES)
    daemon = launch(panel_on("zlg7290", chip="refresh = 300ms"), sim_commands=["front pace 32000"])
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    flood = cleanup.enter_context(Flooder(broker.port))
    flood.pour(RATE // 5)
    daemon.sim("front scramble 3")
    flood.pour_until(lambda: daemon.chip()["ram"][4:] == [0] * 4, "the unused digits to heal")


def test_frames_are_limited_to_twenty_a_second(broker, launch, connect, cleanup):
    client = connect(topics=REPLIES)
    launch()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    flood = cleanup.enter_context(Flooder(broker.port))
    began, known = time.monotonic(), len(client.on("segpanel/test/front/frame"))
    flood.pour(RATE)
    flood.command("display", ["9999"])
    flood.settle(client, "done")
    frames = client.on("segpanel/test/front/frame")[known:]
    assert 1 < len(frames) <= 20 * (time.monotonic() - began) + 2
    assert frames[-1].json["segments"] == glyphs("9999")


def test_a_flood_of_bad_commands_does_not_flood_the_log(slow_chip):
    daemon, client, flood = slow_chip
    began = time.monotonic()
    flood.command("power", (f"maybe {number}" for number in range(500)))
    flood.settle(client, "done")
    assert len(Panel(client).errors) == 500
    assert 1 <= daemon.log.count("refused") <= time.monotonic() - began + 1


def test_mistakes_on_different_topics_are_each_logged(start, client, panel):
    """Beyond a burst of them, only with -v."""
    daemon = start(verbose=True)
    began = time.monotonic()
    for number in range(40):
        panel.send(f"wrong{number}", "1")
    panel.sync()
    lines = [line for line in daemon.log.splitlines() if "refused" in line]
    assert [f"/wrong{number}/" in line for number, line in enumerate(lines)] == [True] * 40
    assert 10 <= sum("warning" in line for line in lines) <= time.monotonic() - began + 10
