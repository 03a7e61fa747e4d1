"""Buttons, knobs and timers: how soon they act, whether they miscount, and what they cost idle."""

import json
import random
import time
from contextlib import closing
from statistics import median, quantiles

from support.client import Client, Panel
from support.clock import SteppedClock
from support.lifecycle import reload
from support.models import GLYPHS
from support.waiting import wait_equal, wait_until

from .fixture import chips, wake_ups
from .measurements import IDLE_SECONDS
from .paced import WIRINGS

PRESSES, DEBOUNCE_MS, ALLOWANCE_MS = 400, 10, 2
DETENTS = 1000
IDLE_COPIES = 5
TIMERS, DISTURBED_TIMERS, LATEST_DONE_MS = 100, 10, 50

DISPLAYS = {wiring.model: wiring for wiring in WIRINGS
            if wiring.model in ("tm1637", "ht16k33", "max7219")}
BUTTONS = "[chip buttons]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
KNOB = "[chip knob]\nmodel = encoder\na = GPIO7\nb = GPIO8\nbutton = GPIO9\n"
PAD = "[chip pad]\nmodel = evdev\ndevice = /dev/input/by-id/usb-pad-event-kbd\n"
BUZZER = "[chip buzzer]\nmodel = outputs\nlines = GPIO12\n"


def verdict(is_met):
    return "met" if is_met else "MISSED"


def start_paced(bench, node, wiring, rest, sim_commands=()):
    """`rest` begins in the section of the panel, which is called c like its chip."""
    layout = f"[chip c]\nmodel = {wiring.model}\n{wiring.lines}\n[panel c]\ndigits = c:0-3\n{rest}"
    return bench.start(node, layout, sim_commands=[f"c pace {wiring.hz}", *sim_commands])


def press(daemon, turn):
    """Returns the milliseconds from the first edge to the digit, and the bus's busy time so far."""
    daemon.sim("buttons key k1 down")
    time.sleep(random.uniform(0.025, 0.035))  # the chips note the times, and are left in peace
    wait_equal(lambda: daemon.chip("c")["lit"][3], GLYPHS[str(turn % 10)])
    display, buttons = daemon.chip("c"), daemon.chip("buttons")
    daemon.sim("buttons key k1 up")
    time.sleep(0.020)
    return (display["lit_at_us"] - buttons["pressed_at_us"]) / 1000, display["bus_us"] / 1000


def print_buttons(bench):
    print("  from a button's edge to the changed digit")
    for wiring in DISPLAYS.values():
        daemon = start_paced(bench, wiring.model, wiring, f"keys = buttons\n{BUTTONS}"
                             "[value c/count]\ninitial = 0\nmin = 0\nmax = 9\nwrap = yes\n"
                             "[page c/count]\nvalue = count\n[key c/k1]\npress = value/count up\n")
        samples, busy = zip(*(press(daemon, turn) for turn in range(1, 1 + PRESSES)))
        daemon.stop()
        wire = min(after - before for before, after in zip(busy, busy[1:]))
        p99, target = quantiles(samples, n=100)[98], DEBOUNCE_MS + wire + ALLOWANCE_MS
        print(f"    {wiring.label:<24} wire {wire:4.2f} ms  median {median(samples):4.1f} ms"
              f"  p99 {p99:4.1f} ms  target {target:4.1f} ms: {verdict(p99 <= target)}")


def held_values(bench, daemon):
    Panel(bench.client, "c", f"segpanel/{daemon.node}").sync()
    with closing(Client(bench.port, [f"segpanel/{daemon.node}/c/value/+"])) as reader:
        reader.wait_count("#", daemon.config_path.read_text().count("[value "))
        return {topic.rpartition("/")[2]: json.loads(text)["value"]
                for topic, text in reader.latest.items()}


def print_knob(bench):
    print(f"  {DETENTS} detents of an encoder that bounces")
    counters = "".join(f"[value c/{key}]\ninitial = 0\n[key c/{key}]\npress = value/{key} up\n"
                       for key in ("cw", "ccw", "push"))
    for way, other, queue in ("cw", "ccw", 256), ("ccw", "cw", 16):
        daemon = start_paced(bench, way, DISPLAYS["tm1637"],
                             f"keys = knob\n{KNOB}{counters}[page c/p]\nvalue = {way}\n",
                             [f"knob edge-queue {queue}"])
        began = time.monotonic()
        for _ in range(DETENTS):
            daemon.sim(f"knob key {way} tap")
        while daemon.chip("knob")["taps_waiting"]:
            time.sleep(0.5)
        rate = DETENTS / (daemon.chip("knob")["pressed_at_us"] / 1e6 - began)
        daemon.sim("knob key push tap")  # it is read after the last detent
        wait_until(lambda: held_values(bench, daemon)["push"], "the push")
        counts = held_values(bench, daemon)
        daemon.stop()
        lost, backward = DETENTS - counts[way], counts[other]
        print(f"    {f'{way}, queue of {queue} edges':<24} {rate:.1f} a second  {lost} lost"
              f"  {backward} backward: {verdict(not lost and not backward)}")


def start_timer(panel, seconds):
    """Returns a time just before its true end."""
    panel.apply("value/left", f"{seconds:.3f}")
    sent_at = time.monotonic()
    panel.client.paho.publish(f"{panel.topic}/value/left/set", "start")
    return sent_at + round(seconds, 3)


def run_timer(daemon, panel, seconds, disturb):
    """Returns the milliseconds from its end to the buzzer, and how often `done` ran."""
    topic = f"{daemon.node}/done"
    before = len(panel.client.on(topic))
    end = start_timer(panel, seconds)
    if disturb:
        panel.sync()
        time.sleep(random.uniform(0, seconds / 2))
        disturb()
    time.sleep(max(0, end + 2 * LATEST_DONE_MS / 1000 - time.monotonic()))
    wait_equal(lambda: daemon.chip("buzzer")["lit"], [1])
    late = daemon.chip("buzzer")["lit_at_us"] / 1000 - end * 1000
    if disturb:
        disturb()
    panel.apply("led/buzzer", "off")
    return late, len(panel.client.on(topic)) - before


def print_timer(bench):
    layout = (f"{chips(1)}{BUZZER}[panel c]\ndigits = c0:0-3\nled.buzzer = buzzer:1\n"
              "[value c/left]\ntimer = down\ndone = led/buzzer on\n"
              "done = publish timer/done\n[page c/left]\nvalue = left\n")
    clock = SteppedClock(bench.directory)
    daemon = bench.start("timer", layout, environment=clock.environment)
    client = Client(bench.port, ["timer/done", "segpanel/timer/c/pong", "segpanel/timer/c/error"])
    bench.cleanup.callback(client.close)
    panel = Panel(client, "c", "segpanel/timer")

    def restart():
        daemon.stop()
        daemon.start()
        daemon.wait_log("connected to")
        bench.wait_online("segpanel/timer")

    disturbances = {
        "left alone": None,
        "across a reload": lambda: reload(daemon, f"{layout}duration = {random.randint(1, 999)}s"),
        "across a restart": restart,
        "across a clock step": lambda: clock.set(random.randint(-86400, 86400), "timesyncd"),
    }
    print("  from a timer's end to its buzzer")
    for name, disturb in disturbances.items():
        rounds, shortest = (DISTURBED_TIMERS, 1) if disturb else (TIMERS, 0.05)
        lates, runs = zip(*(run_timer(daemon, panel, shortest + random.uniform(0, 0.1), disturb)
                            for _ in range(rounds)))
        is_met = 0 <= min(lates) and max(lates) <= LATEST_DONE_MS and set(runs) == {1}
        print(f"    {name:<24} median {median(lates):4.1f} ms  most {max(lates):4.1f} ms"
              f"  done once in {runs.count(1)} of {rounds}: {verdict(is_met)}")
    daemon.stop()


def start_idlers(bench):
    """Every part has been used, and is at rest again."""
    plain = f"{chips(1)}[panel c]\ndigits = c0:0-3\n"
    equipped = (f"{plain}keys = buttons, knob, pad\nled.buzzer = buzzer:1\n"
                f"{BUTTONS}{KNOB}{PAD}{BUZZER}[value c/count]\ninitial = 0\n"
                "[value c/left]\ntimer = down\ninitial = 5min\n[value c/run]\ntimer = up\n"
                "[rule c/used]\nwhen = count == 3\ndo = led/buzzer on\n"
                "[rule c/never]\nwhen = left == 0 or run > 600\nfor = 1s\ndo = notify End\n")
    keys = {"buttons": "k1", "knob": "cw", "pad": "kp1"}
    equipped += "".join(f"[key c/{chip}-{key}]\npress = value/count up\n"
                        for chip, key in keys.items())
    idlers = {"without them": [], "with them": []}
    for copy in range(IDLE_COPIES):
        for (name, daemons), layout in zip(idlers.items(), (plain, equipped)):
            daemon = bench.start(f"{name.split()[0]}{copy}", layout,
                                 environment={"WATCHDOG_USEC": "30000000"})
            daemons.append(daemon)
            panel = Panel(bench.client, "c", f"segpanel/{daemon.node}")
            panel.apply("display", "21.5")
        for chip, key in keys.items():
            daemon.sim(f"{chip} key {key} tap")
        for word in "start", "stop":
            panel.apply("value/left", word)
            panel.apply("value/run", word)
        wait_equal(lambda: daemon.chip("buzzer")["lit"], [1])
    for daemon in sum(idlers.values(), []):
        wait_until((daemon.state_dir / "state.json").exists, "the state to be saved")
    return idlers


def print_idle(bench, idlers):
    before = {daemon: wake_ups(daemon.process.pid) for daemon in sum(idlers.values(), [])}
    time.sleep(IDLE_SECONDS)
    counts = {name: sorted(wake_ups(daemon.process.pid) - before[daemon] for daemon in daemons)
              for name, daemons in idlers.items()}
    print(f"  wake-ups in {IDLE_SECONDS} s, with and without keys, outputs, timers and rules")
    for name, own in counts.items():
        print(f"    {name:<24} median {median(own)}  from {own[0]} to {own[-1]}")
    plain, equipped = counts.values()
    # Equal daemons differ by one or two, with where the minute cuts their periods.
    print(f"    {'added':<24} {median(equipped) - median(plain)}:"
          f" {verdict(median(equipped) <= max(plain))}")


def controls(bench):
    """Buttons, an encoder, held values and timers, against their targets"""
    idlers = start_idlers(bench)
    print_buttons(bench)
    print_knob(bench)
    print_timer(bench)
    print_idle(bench, idlers)
