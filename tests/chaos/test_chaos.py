"""Seeded faults in chips, broker and daemon, mixed with commands and keys.

After each fault every panel must converge on the right frame, and every press must arrive unless
the broker was away for too long. A counter must equal the presses, apart from those in the last
10 s before a kill. CHAOS_FAULTS are shared among CHAOS_SHARDS runs, each with a daemon and a broker
of its own. Their seeds count up from CHAOS_SEED.
"""

import json
import os
import random
import signal
import time
from collections import Counter
from contextlib import contextmanager

import pytest

from support.client import Client, Panel
from support.digits import picture
from support.key_audit import CountAudit, KeyAudit
from support.models import ALL_WIRINGS, WIRINGS, WITH_KEY_INT, glyphs, lit, panel_on
from support.proxy import Proxy
from support.sight import columns_on
from support.waiting import wait_equal, wait_until

FAULTS = int(os.environ.get("CHAOS_FAULTS", 80))
SEED = int(os.environ.get("CHAOS_SEED", 1))
SHARDS = int(os.environ.get("CHAOS_SHARDS", 2))
KEY_MAX_AGE = 5
PANELS, KEYPADS = [*ALL_WIRINGS, "matrix"], [*WIRINGS, "buttons"]
KEYS = [f"k{number}" for number in range(1, 11)]
# Pressed at the end of each round. Events keep their order, so the rest have come by then.
LAST_KEY = "k24"
COUNT_TOPIC = "segpanel/test/buttons/value/count"
COUNTER = f"""
[chip buttons]
model = buttons
lines = {", ".join(f"GPIO{line}" for line in range(len(KEYS)))}
[chip tally]
board = max7219-8
device = /dev/spidev3.0
[panel buttons]
digits = tally
keys = buttons
[value buttons/count]
initial = 0
[page buttons/count]
value = count
""" + "".join(f"[key {name}/{key}]\npress = value/count up\n" for name in KEYPADS for key in KEYS)
MATRIX = """
[chip matrix]
board = max7219-matrix
device = /dev/spidev4.0
chain = 9
refresh = 100ms
"""
FIGURE_COLUMNS = ["003C423C", "00447E40", "6452524C", "224A4E32", "18147E10",
                  "2E4A4A32", "3C4A4A30", "02621A06", "344A4A34", "0C52523C"]
LAYOUT = "".join(panel_on(model, model, "refresh = 100ms") for model in ALL_WIRINGS)
LAYOUT += MATRIX + COUNTER
# A polled key stays down until it has been read, however long a busy machine stalls the daemon.
PATIENT_TAPS = [f"{name} taps patient" for name in WIRINGS
                if name not in WITH_KEY_INT or name == "zlg7289"]

# Each fault with its cure, and whether a key survives it inside the chip.
CHIP_FAULTS = [
    ("power off", "power on", False),
    ("brownout", None, False),
    ("scramble {seed}", None, False),
    ("float on", "float off", False),
    ("refuse on", "refuse off", True),
    ("timeout 30", "timeout off", True),
    ("key-int stuck", "key-int normal", True),
    ("key-int mute", "key-int normal", True),
]


def columns_of(number):
    figures = "00".join(FIGURE_COLUMNS[int(figure)] for figure in number)
    return list(bytes.fromhex(figures).rjust(9 * 8, b"\0"))


class ChaosRun:
    def __init__(self, broker, launch, cleanup, seed):
        self.random = random.Random(seed)
        self.broker = broker
        self.proxy = Proxy(broker.port)
        cleanup.callback(self.proxy.close)
        self.client = Client(broker.port, topics=["segpanel/#"])
        cleanup.callback(lambda: self.client.close())
        self.daemon = launch(LAYOUT, port=self.proxy.port, mqtt=f"key_max_age = {KEY_MAX_AGE}s",
                             sim_commands=PATIENT_TAPS)
        self.wanted = dict.fromkeys(PANELS, "")
        self.retained = {}
        self.audit = KeyAudit(KEY_MAX_AGE)
        self.count = CountAudit()
        self.detail = ""
        self.tally = Counter()

    def show(self, name, retain):
        self.tally["commands"] += 1
        self.wanted[name] = str(self.tally["commands"] % 10000)
        Panel(self.client, name).send("display", self.wanted[name], retain=retain)
        if retain:
            self.retained[name] = self.wanted[name]

    def send_commands(self, must_retain=False):
        for name in self.random.sample(PANELS, 2):
            self.show(name, retain=must_retain or self.random.random() < 0.5)

    def tap(self, name, key):
        self.audit.tap(name, key)
        self.daemon.sim(f"{name} key {key} tap")
        self.tally["taps"] += 1
        self.count.presses += key in KEYS

    def tap_keys(self, spare=None):
        for name in self.random.choices([name for name in KEYPADS if name != spare], k=2):
            self.tap(name, self.random.choice(KEYS))

    def wait_taps_read(self):
        for name in list(self.audit.tapped):
            wait_until(lambda: not self.daemon.chip(name)["taps_waiting"], f"the taps on {name}")

    def lit_count(self):
        return picture(self.daemon.chip("tally")["lit"][7::-1]).lstrip("_")

    def wait_counted(self):
        wait_equal(self.lit_count, str(self.count.presses))
        self.count.see_all_counted()

    def wait_status(self, status):
        wait_equal(lambda: self.client.latest.get("segpanel/test/status"), status)

    def wait_offline(self):
        self.wait_status("offline")
        self.listen()  # a `double` may have followed the last key

    def chip_fault(self):
        name = self.random.choice(PANELS)
        fault, cure, keeps_keys = self.random.choice(CHIP_FAULTS)
        if fault.startswith("key-int") and "key_int" not in ALL_WIRINGS.get(name, ""):
            fault, cure = "chatter 5", "chatter 0"
        self.detail = f"{name} {fault.format(seed=self.random.randrange(1000))}"
        self.daemon.sim(self.detail)
        self.show(name, retain=False)
        self.send_commands()
        self.tap_keys(spare=None if keeps_keys else name)
        Panel(self.client, name).sync()
        if cure:
            self.audit.end_fault()
            self.daemon.sim(f"{name} {cure}")

    @contextmanager
    def cut_off(self):
        self.proxy.unplug()
        self.wait_offline()
        yield
        self.audit.end_fault(nothing_passed=True)
        self.proxy.plug_in()

    def lost_connection(self):
        self.tap_keys()
        with self.cut_off():
            self.tap_keys()
            self.send_commands(must_retain=True)

    def dead_connection(self):
        self.proxy.forget()
        self.send_commands(must_retain=True)
        self.tap_keys()

    def long_outage(self):
        """It may outlast the first presses. Those that follow it must not wait for the back-off."""
        with self.cut_off():
            self.tap_keys()
            time.sleep(self.random.uniform(0.2, 1.2) * KEY_MAX_AGE)
            self.tap_keys()
            self.send_commands(must_retain=True)
        self.tap_keys()

    def broker_restart(self):
        # The daemon is let back in after the observer, which would otherwise miss events.
        with self.cut_off():
            self.broker.stop()
            self.tap_keys()
            self.client.close()
            self.broker.start()
            self.client, self.retained = Client(self.broker.port, ["segpanel/#"]), {}
            self.send_commands(must_retain=True)

    def stalled_connection(self):
        self.proxy.silence()
        self.send_commands()
        self.tap_keys()
        self.wait_taps_read()
        self.audit.end_fault()
        self.proxy.resume()

    def frozen_daemon(self):
        self.tap_keys()
        self.daemon.process.send_signal(signal.SIGSTOP)
        self.send_commands()
        self.audit.end_fault()
        self.daemon.process.send_signal(signal.SIGCONT)

    def reload(self):
        text, outcome = self.random.choice([("", "reloaded"), ("nonsense\n", "keeping the")])
        count = self.daemon.log.count(outcome)
        self.daemon.configure(LAYOUT + text)
        self.tap_keys()
        self.daemon.process.send_signal(signal.SIGHUP)
        self.send_commands()
        self.daemon.wait_log(outcome, count + 1)
        self.daemon.configure(LAYOUT)

    def come_back(self):
        self.wait_offline()
        self.audit = KeyAudit(KEY_MAX_AGE)
        self.send_commands(must_retain=True)
        counter = Panel(self.client, "buttons")
        counter.send("value/count", "up", retain=True)  # only ever replayed, so it never counts
        self.daemon.start()
        self.wait_status("online")
        counter.sync()
        self.tally["counts lost to a kill"] += self.count.resume(int(self.lit_count()))

    def restart(self):
        self.tap_keys()
        self.wait_counted()
        self.count.stop()
        self.daemon.stop()
        self.come_back()

    def crash(self):
        self.tap_keys()
        self.wait_counted()
        self.count.kill()
        self.daemon.kill()
        self.come_back()
        # Up to a minute is not yet saved, so only what the broker retains is promised.
        for name in PANELS:
            if self.retained.get(name) != self.wanted[name]:
                self.show(name, retain=False)

    def crash_at_work(self):
        """Presses keep coming for so long that some from after the first save must be on disk."""
        end = time.monotonic() + self.random.uniform(1.3, 1.6) * CountAudit.SAVED_WITHIN
        while time.monotonic() < end:
            self.tap("buttons", "k1")
            self.wait_counted()
            time.sleep(0.2)
        self.crash()

    def looks(self, name):
        topic = f"segpanel/test/{name}"
        frame = json.loads(self.client.latest.get(f"{topic}/frame") or "{}")
        seen = columns_on(self.daemon.chip(name)) if name == "matrix" else lit(self.daemon, name)
        return (seen, frame.get("columns", frame.get("segments")),
                self.client.latest.get(f"{topic}/availability"))

    def listen(self):
        """Also empties the client's record, which would make a long run ever slower."""
        for _ in range(len(self.client.messages)):
            message = self.client.messages.pop(0)
            levels = message.topic.split("/")
            if levels[3:4] == ["key"]:
                self.audit.hear(levels[2], message.json)

    def heard_last_key(self):
        self.listen()
        return LAST_KEY in self.audit.pressed["zlg72128"]

    def dropped_keys(self):
        stats = "segpanel/test/stats"
        self.client.latest.pop(stats, None)
        self.client.publish(f"{stats}/set", qos=0)
        return json.loads(wait_until(lambda: self.client.latest.get(stats), stats))["dropped_keys"]

    def converge(self):
        self.wait_status("online")
        for name, text in self.wanted.items():
            lights = columns_of(text) if name == "matrix" else glyphs(text)
            wait_equal(lambda: (name, *self.looks(name)), (name, lights, lights, "online"))
        self.wait_taps_read()
        self.wait_counted()
        wait_equal(lambda: json.loads(self.client.latest.get(COUNT_TOPIC, "null")),
                   {"value": self.count.presses})
        self.tap("zlg72128", LAST_KEY)
        wait_until(self.heard_last_key, lambda: f"the last key:\n{self.daemon.log[-2000:]}")
        self.tally["presses that came too late"] += self.audit.balance(self.dropped_keys())


@pytest.mark.parametrize("shard", range(SHARDS))
def test_every_fault_ends_on_the_right_frame_and_loses_no_press(broker, launch, cleanup, shard):
    run = ChaosRun(broker, launch, cleanup, SEED + shard)
    weights = {run.chip_fault: 12, run.lost_connection: 2, run.dead_connection: 1,
               run.long_outage: 1, run.broker_restart: 1, run.stalled_connection: 1,
               run.frozen_daemon: 1, run.reload: 2, run.restart: 1, run.crash: 1,
               run.crash_at_work: 0.1}
    count = len(range(shard, FAULTS, SHARDS))
    # Each kind comes once, so that a short run misses none.
    faults = [*weights, *run.random.choices(list(weights), list(weights.values()), k=count)]
    run.converge()
    for number, fault in enumerate(faults[:count], 1):
        run.tally[fault.__name__] += 1
        run.detail = ""
        try:
            fault()
            run.converge()
        except AssertionError as error:
            error.add_note(f"seed {SEED + shard}, fault {number}: {fault.__name__} {run.detail}\n"
                           + run.daemon.log[-2000:])
            raise
    print(dict(run.tally))
