"""What named values and expressions cost, beside a page that only follows a topic."""

import os
import re
import resource
import subprocess
import time
from collections import namedtuple
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import mean, median, quantiles

from support.client import Client
from support.daemon import Daemon
from support.paths import SEGPANELD
from support.waiting import wait_equal, wait_until

from .brokers import programs
from .fixture import chips, cpu_seconds, wake_ups
from .growth import cpu_once_quiet
from .measurements import IDLE_SECONDS, round_trips

COPIES, IDLE_COPIES = 30, 5
PAIRS, ROUNDS = 3, 200
CHECKS = 30
FEW, MANY = 25, 250

# NODE stands for the node's name. `messages` is by topic under NODE/,
# and `shows` is what the panel must make of them.
Setup = namedtuple("Setup", "layout messages shows program", defaults=[SEGPANELD])

PLAIN = Setup("[page c0/p]\ntopic = NODE/in\n", {"in": "21"}, "21")
# It covers the first page once it has had a message.
LONE_PAGE = "[page c0/lone]\ntopic = NODE/lone\npriority = 1\n"


def chain(count):
    """Each value but the first is an expression of the one before, and so is the page."""
    layout = "[value c0/v0]\ntopic = NODE/in\n"
    layout += "".join(f"[value c0/v{i}]\nvalue = v{i - 1} + 1\n" for i in range(1, count))
    layout += f"[page c0/p]\nvalue = v{count - 1} - {count - 1}\n"
    return PLAIN._replace(layout=layout)


def mixed():
    """50 values: 23 JSON fields, a pattern, an expression on each, their sum and the address."""
    layout, messages = "[value c0/address]\nsystem = ip\n", {}
    for i in range(24):
        step, messages[f"t{i}"] = (("json = power", '{"power":2.5,"voltage":230}') if i else
                                   (r"extract = power=([\d.]+)", "power=2.5 voltage=230"))
        layout += (f"[value c0/t{i}]\ntopic = NODE/t{i}\n{step}\nlifetime = 1h\n"
                   f"[value c0/e{i}]\nvalue = clamp(round(t{i} * 2), 0, 100)\n")
    layout += f"[value c0/total]\nvalue = {' + '.join(f'e{i}' for i in range(24))}\n"
    return Setup(layout + "[page c0/p]\nvalue = total\nflash = value > 500\n", messages, "120")


def plain_setups():
    """This build's, and that of SEGPANEL_BESIDE if it is set."""
    return {"plain" if program is SEGPANELD else "plain, other build":
            PLAIN._replace(program=program) for program in programs().values()}


def launch(bench, setup, **options):
    node = f"v{len(list(bench.directory.iterdir()))}"
    layout = chips(1) + setup.layout.replace("NODE", node)
    daemon = Daemon(bench.directory, bench.port, layout, node, **options)
    if setup.program is not SEGPANELD:
        daemon.wrapper = ["sh", "-c", 'shift; exec "$0" "$@"', setup.program]
    bench.cleanup.callback(daemon.stop)
    daemon.start()
    bench.wait_online(f"segpanel/{node}")
    return daemon


def feed(bench, running):
    """Returns once each daemon shows the right result and has saved it."""
    with closing(Client(bench.port, ["segpanel/+/c0/showing"])) as listener:
        for daemon, setup in running:
            for topic, payload in setup.messages.items():
                listener.paho.publish(f"{daemon.node}/{topic}", payload)
        for daemon, setup in running:
            wait_equal(lambda: listener.last(f"segpanel/{daemon.node}/c0/showing"), setup.shows)
            wait_until((daemon.state_dir / "state.json").exists, "the state to be saved")


def start_all(bench, setups, **options):
    daemons = [launch(bench, setup, **options) for setup in setups]
    feed(bench, list(zip(daemons, setups)))
    return daemons


def stop_all(daemons):
    for daemon in daemons:
        daemon.stop()


def message(daemon, topic="in"):
    return lambda turn: f"segpanel/{daemon.node}/c0/frame {daemon.node}/{topic} {turn % 10}"


def memory_kib(pid):
    """Resident, and the anonymous part of that. The counters in `status` are less exact."""
    rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
    return [int(re.findall(rf"\n{name}:\s*(\d+)", rollup)[0]) for name in ("Rss", "Anonymous")]


def check_seconds(daemon):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run([SEGPANELD, "--check", "-c", daemon.config_path], check=True,
                   capture_output=True)
    return used() - before


Footprint = namedtuple("Footprint", "start resident anonymous")


def footprints(bench, setups):
    """Means of many copies, as what is resident varies with where the libraries land."""
    running = [(launch(bench, setup), setup) for _ in range(COPIES) for setup in setups.values()]
    daemons = [daemon for daemon, _ in running]
    cpu_once_quiet(daemons[-1].process.pid)
    starts = [cpu_seconds(daemon.process.pid) for daemon in daemons]
    feed(bench, running)
    rows = [(start, *memory_kib(daemon.process.pid)) for start, daemon in zip(starts, daemons)]
    stop_all(daemons)
    return {name: Footprint(*map(mean, zip(*rows[index::len(setups)])))
            for index, name in enumerate(setups)}


@contextmanager
def one_core(bench):
    """For the broker and whatever is started. A daemon's processor time depends on whether it
    happens to share a core with the broker."""
    cores, pids = os.sched_getaffinity(0), (0, bench.broker.process.pid)
    for pid in pids:
        os.sched_setaffinity(pid, {max(cores)})
    try:
        yield
    finally:
        for pid in pids:
            os.sched_setaffinity(pid, cores)


def print_latency(bench):
    # Several of each, so that no panel exceeds its 20 frames a second.
    daemons = start_all(bench, [PLAIN, chain(3)] * PAIRS)
    samples = round_trips(bench, 0, [message(daemon) for daemon in daemons], ROUNDS)
    stop_all(daemons)
    plain, chained = sum(samples[0::2], []), sum(samples[1::2], [])
    print("  from a message to the frame")
    for name, own in ("plain", plain), ("three expressions", chained):
        p99 = quantiles(own, n=100)[98]
        print(f"    {name:<20} median {median(own):5.0f} us  p99 {p99:5.0f} us"
              f"  {median(own) / median(plain):.2f} x plain")


def print_memory(bench):
    found = footprints(bench, {**plain_setups(), "50 values": mixed()})
    base_name = list(plain_setups())[-1]
    print(f'  memory, and how much more is resident than in "{base_name}"')
    for name, own in found.items():
        resident, anonymous, more = (kib * 1024 / 1e6 for kib in (
            own.resident, own.anonymous, own.resident - found[base_name].resident))
        print(f"    {name:<20} {resident:.2f} MB resident  {anonymous:.2f} MB anonymous"
              f"  {more:+.2f} MB")


def print_growth(bench):
    setups = [setup._replace(layout=setup.layout + LONE_PAGE)
              for setup in (PLAIN, chain(FEW), chain(MANY))]
    found = footprints(bench, dict(enumerate(setups))).values()
    # One daemon for each kind of message, so that all of its processor time belongs to that kind.
    with one_core(bench):
        daemons = start_all(bench, setups * 2)
        checks = [[check_seconds(daemon) for daemon in daemons[:3]] for _ in range(CHECKS)]
        before = [cpu_seconds(daemon.process.pid) for daemon in daemons]
        round_trips(bench, 0, [*map(message, daemons[:3]),
                               *(message(daemon, "lone") for daemon in daemons[3:])], ROUNDS)
    each = [(cpu_seconds(daemon.process.pid) - start) / ROUNDS * 1e6
            for daemon, start in zip(daemons, before)]
    stop_all(daemons)
    rows = [
        ("--check", "us", [median(column) * 1e6 for column in zip(*checks)]),
        ("start", "us", [own.start * 1e6 for own in found]),
        ("a message to all", "us", each[:3]),
        ("a message to a page", "us", each[3:]),
        ("resident", "KiB", [own.resident for own in found]),
        ("anonymous", "KiB", [own.anonymous for own in found]),
    ]
    print(f"  {'a chain of values':<22} {'plain':>6}     {FEW:6}     {MANY:6}")
    for name, unit, figures in rows:
        plain, few, many = figures
        print(f"    {name:<20} {' '.join(f'{figure:6.0f} {unit:<3}' for figure in figures)}"
              f"  {many / few:.2f} times; above plain {few - plain:+.0f} and {many - plain:+.0f}")


def idle_setups(bench):
    """No panel's digits change, so that only the cost of the source is counted."""
    path = bench.directory / "followed"
    path.write_text(PLAIN.shows)
    return {
        **plain_setups(),
        "50 values": mixed(),
        "reads hour": PLAIN._replace(layout=PLAIN.layout + "when = hour < 24\n"),
        "reads now": PLAIN._replace(layout=PLAIN.layout + "when = now > 0\n"),
        "follows a file": PLAIN._replace(layout=PLAIN.layout + f"[value c0/f]\nfile = {path}\n"),
    }


def values(bench):
    """Named values and expressions, against a plain followed page"""
    setups = idle_setups(bench)
    idlers = start_all(bench, [*setups.values()] * IDLE_COPIES,
                       environment={"WATCHDOG_USEC": "30000000"})
    began, before = time.monotonic(), [wake_ups(daemon.process.pid) for daemon in idlers]
    print_latency(bench)
    print_memory(bench)
    print_growth(bench)
    time.sleep(max(0, began + IDLE_SECONDS - time.monotonic()))
    seconds = time.monotonic() - began
    counts = [wake_ups(daemon.process.pid) - start for daemon, start in zip(idlers, before)]
    stop_all(idlers)
    print("  idle")
    for index, name in enumerate(setups):
        print(f"    {name:<20} {median(counts[index::len(setups)]) / seconds:.2f} wake-ups/s")
