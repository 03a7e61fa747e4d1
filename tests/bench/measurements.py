"""The daemon's own cost, on buses that take no time. Each measurement prints its own table."""

import os
import platform
import re
import statistics
import subprocess
import time
from pathlib import Path
from typing import Callable

from support.client import Panel
from support.raw_publisher import RawPublisher
from support.lookup import Lookup
from support.models import glyphs
from support.paths import BUILD
from support.proxy import Proxy
from support.waiting import wait_until

from .fixture import Bench, chips, cpu_seconds, resident_kib, wake_ups

ROUNDS = 400
IDLE_SECONDS = 60
FLOOD = 1_000_000

# Gives the probe's line for a round.
Target = Callable[[int], str]


def echo(name: str, path: str = "set") -> Target:
    return lambda turn: f"bench/{name}/reply bench/{name}/{path} {turn % 10}"


def command(node: str, panel: str = "c0") -> Target:
    topic = f"segpanel/{node}/{panel}"
    return lambda turn: f"{topic}/frame {topic}/display/set {turn % 10}"


def key(node: str, panel: str = "c0") -> Target:
    topic = f"segpanel/{node}/{panel}"
    return lambda turn: f"{topic}/key/k{1 + turn % 2} {topic}/simulate/k{1 + turn % 2}/set tap"


def round_trips(bench: Bench, qos: int, targets: list[Target], rounds: int) -> list[list[int]]:
    """Each target's times in microseconds. They take turns, so all see the same machine."""
    script = "".join(f"{target(turn)}\n" for turn in range(rounds) for target in targets)
    output = subprocess.run([BUILD / "tests/bench/probe", str(bench.port), str(qos)], input=script,
                            stdout=subprocess.PIPE, text=True, check=True).stdout
    samples = [int(line) for line in output.split()]
    return [samples[index::len(targets)] for index in range(len(targets))]


def compare(bench: Bench, qos: int, targets: dict[str, Target]) -> None:
    """The first target is the floor."""
    samples = round_trips(bench, qos, list(targets.values()), ROUNDS)
    floor = statistics.median(samples[0])
    for name, own in zip(targets, samples):
        median, p99 = statistics.median(own), statistics.quantiles(own, n=100)[98]
        print(f"  QoS {qos}  {name:<28} median {median:5.0f} us  p99 {p99:5.0f} us"
              f"  {median / floor:.2f} x floor")


def machine(bench: Bench) -> None:
    """What the figures were taken on"""
    names = re.findall(r"(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text())
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    broker = re.findall(r"mosquitto version \S+", bench.broker.log_path.read_text())[0]
    print(f"  {os.cpu_count()} cores: {names[-1] if names else platform.machine()}")
    print(f"  {system}, {broker}; load average {os.getloadavg()[0]:.1f} at the start")


def latency(bench: Bench) -> None:
    """Latency, against the floor"""
    daemon = bench.start("latency", chips(1))
    for qos in 0, 1:
        # With five turns in a round, the panel's 20 frames a second are never exceeded.
        compare(bench, qos, {
            "floor": echo("floor"),
            "paho script": echo("paho"),
            "command to frame": command("latency"),
            "floor through a thread": echo("floor", "thread/set"),
            "key to event": key("latency"),
        })
    daemon.stop()


def writes(bench: Bench) -> None:
    """Bus writes on a ZLG72128"""
    daemon = bench.start("writes", chips(1, "refresh = 3600s"))
    panel = Panel(bench.client, "c0", "segpanel/writes")
    panel.apply("display", "1234")
    for name, text in ("one changed digit", "1284"), ("an unchanged frame", "1284"):
        daemon.sim("c0 log")
        panel.apply("display", text)
        print(f"  {name:<20} {daemon.sim('c0 log')['wire']}")
    daemon.stop()


def idle(bench: Bench) -> None:
    """A minute idle, with KEY_INT and the unit's watchdog"""
    daemon = bench.start("idle", chips(1), environment={"WATCHDOG_USEC": "30000000"})
    Panel(bench.client, "c0", "segpanel/idle").apply("display", "21.5")
    wait_until((daemon.state_dir / "state.json").exists, "the state to be saved")
    programs = {"floor": bench.floor.pid, "paho script": bench.paho.pid,
                "segpaneld": daemon.process.pid}
    before = {name: wake_ups(pid) for name, pid in programs.items()}
    time.sleep(IDLE_SECONDS)
    for name, pid in programs.items():
        print(f"  {name:<12} {(wake_ups(pid) - before[name]) / IDLE_SECONDS:.2f} wake-ups/s"
              f"  {resident_kib(pid) * 1024 / 1e6:.1f} MB resident")
    daemon.stop()


def pour(bench: Bench, name: str, pid: int, topic: str, path: str, arrived: Callable[[],
         int]) -> None:
    """Send the flood as fast as the broker takes it, and time it until all has been handled."""
    pids = pid, bench.broker.process.pid
    with RawPublisher(bench.port) as publisher:
        batch = publisher.packets(f"{topic}/{path}/set", map(str, range(1000)))
        began, before = time.monotonic(), [cpu_seconds(pid) for pid in pids]
        for _ in range(FLOOD // 1000):
            publisher.send(batch)
        # A broker drops what a subscriber is too slow for, pings included.
        wait_until(lambda: publisher.send(publisher.packets(f"{topic}/ping/set", ["x"]))
                   or bench.client.on(f"{topic}/pong"), "a pong")
        seconds = time.monotonic() - began
    own, broker = ((cpu_seconds(pid) - start) / seconds for pid, start in zip(pids, before))
    count = arrived()
    print(f"  {name:<12} {count / seconds:7.0f} a second  {count} arrived"
          f"  {own:.0%} of a core; the broker {broker:.0%}")


def flood(bench: Bench) -> None:
    """A million commands at QoS 0, as fast as the broker takes them"""
    def commands_counted() -> int:
        known = len(bench.client.on("segpanel/flood/stats"))
        bench.client.publish("segpanel/flood/stats/set")
        stats = bench.client.wait_count("segpanel/flood/stats", known + 1)[-1].json
        Panel(bench.client, "c0", "segpanel/flood").sync()
        pings = len(bench.client.on("segpanel/flood/c0/pong")) - 1 + stats["refusals"]
        return int(stats["messages"] - pings - 1)

    pour(bench, "floor", bench.floor.pid, "bench/floor", "sink",
         lambda: int(bench.client.on("bench/floor/pong")[0].text))
    daemon = bench.start("flood", chips(1))
    pour(bench, "segpaneld", daemon.process.pid, "segpanel/flood/c0", "display", commands_counted)
    is_last = daemon.chip("c0")["lit"][-4:] == glyphs("999")
    print(f"  it ends on the last value: {'yes' if is_last else 'NO'}")
    daemon.stop()


def scale(bench: Bench) -> None:
    """From 1 to 100 chips"""
    daemons = {count: bench.start(f"n{count}", chips(count)) for count in (1, 10, 100)}
    targets = {"floor": echo("floor")}
    for count in daemons:
        targets[f"command to frame, {count} chips"] = command(f"n{count}", f"c{count - 1}")
        targets[f"key to event, {count} chips"] = key(f"n{count}", f"c{count - 1}")
        for chip in range(count):
            bench.client.publish(f"segpanel/n{count}/c{chip}/display/set", "21.5")
    compare(bench, 0, targets)
    resident = {count: resident_kib(daemon.process.pid) for count, daemon in daemons.items()}
    for count, daemon in daemons.items():
        growth = resident[count] - resident[1]
        each = f"  {growth / (count - 1):.1f} KiB a chip" if count > 1 else ""
        print(f"  {count:3} chips  {resident[count]} KiB resident{each}")
        daemon.stop()


def stop(bench: Bench) -> None:
    """From SIGTERM to exit"""
    proxy = Proxy(bench.port)
    bench.cleanup.callback(proxy.close)
    hanging = Lookup(bench.directory, "hang").environment
    daemons = {
        "connected": bench.start("stop1", chips(1)),
        "name lookup hanging": bench.launch("stop2", chips(1), host="b.test", environment=hanging),
        "broker silent, bus blocked": bench.start("stop3", chips(1), port=proxy.port),
    }
    daemons["name lookup hanging"].wait_log("hangs")
    blocked = daemons["broker silent, bus blocked"]
    blocked.sim("c0 timeout 600000")
    wait_until(lambda: blocked.chip("c0")["blocked"], "the next refresh")
    proxy.silence()
    for name, daemon in daemons.items():
        began = time.monotonic()
        daemon.stop()
        print(f"  {name:<28} {time.monotonic() - began:.2f} s")
