"""The dashboard with a large fleet of real daemons."""

import os
import random
import re
import signal
import statistics
import time
from contextlib import closing

from selenium.webdriver.common.keys import Keys
from support.client import Client
from support.fleet import HEARD, Fleet, allow_many_files
from support.waiting import wait_until
from support.web_broker import WebBroker

from .controls import verdict
from .tab import visit

SIZE = 1000
SECONDS, TRAFFIC_SECONDS = 600, 30
VISITS, COMMANDS = 3, 5
TYPED = ["n742", "358", "n19", "6", "n905", "27"]
SCROLL_EVERY = 10
USABLE_MS, KEYSTROKE_MS, FLAT = 3000, 100, 1.1
STILL, SCROLLING = "1234", "0123456789-9876543210-"


def print_times(name, times, target=None):
    goal = f"  target {target} ms: {verdict(max(times) <= target)}" if target else ""
    print(f"    {name:<30} median {statistics.median(times):4.0f} ms"
          f"  worst {max(times):4.0f} ms{goal}")


def wait_showing(fleet, text):
    for daemon in fleet.daemons:
        wait_until(lambda: fleet.heard(daemon, "front/showing") == text,
                   f"{text} on {daemon.node}")


def print_openings(fleet, text):
    fleet.observer.publish("segpanel/group/all/display/set", text)
    wait_showing(fleet, text)
    times = []
    for _ in range(VISITS):
        with visit(fleet.members[0], SIZE) as tab:
            times.append(tab.opened_ms)
    usable, counted = zip(*times)
    print_times("the wall is usable", usable, USABLE_MS)
    print_times("it counts all online", counted)


def count_shown(result):
    return sum(map(int, re.findall(r"^(\d+) shown: ", result, re.MULTILINE)))


def print_commands(fleet, tab, text):
    group, times, wronged = tab.group("all"), [], []
    for number in range(COMMANDS):
        group.type("Text or number", sent := f"{text[:-1]}{number}")
        tab.expect("command")
        group.click("Show")
        milliseconds, result = tab.outcome()
        wait_showing(fleet, sent)
        times.append(milliseconds)
        wronged.append(SIZE - count_shown(result))
        time.sleep(1)  # so that together they span a round of the page's pings
    tab.close_sheet()
    print_times("a group command is reported", times)
    print(f"    members not named as showing it {sum(wronged)} of {COMMANDS * SIZE}:"
          f" {verdict(not any(wronged))}")


def print_traffic(fleet):
    with closing(Client(fleet.members[0].port, ["segpanel/#"], qos=0)) as listener:
        time.sleep(TRAFFIC_SECONDS)
    caused = [message for message in listener.messages
              if not message.retained and not message.topic.endswith(("/stats", "/counters"))]
    print(f"    the open page causes {len(caused) / TRAFFIC_SECONDS:.0f} messages a second")


def print_keystrokes(fleet, tab):
    panels = [f"{daemon.node}/front" for daemon in fleet.daemons]
    field, chance, typed = tab.find("#filter"), random.Random(1), ""
    times = []
    for key in "".join(word + Keys.BACKSPACE * len(word) for word in TYPED):
        typed = typed[:-1] if key == Keys.BACKSPACE else typed + key
        matching = [panel for panel in panels if typed in panel]
        tab.expect("keystroke", sorted(matching, key=lambda panel: panel != f"{typed}/front"))
        field.send_keys(key)
        times.append(tab.outcome())
        time.sleep(chance.uniform(0.1, 0.3))
    top, whole, live = zip(*times)
    print_times(f"{len(times)} keystrokes", top, KEYSTROKE_MS)
    print_times("  until their digits are live", live)
    print_times("  until the last tile is there", whole)


def print_memory(tab):
    began, chance, samples, resident = time.monotonic(), random.Random(1), [], []
    for seconds in SECONDS / 10, SECONDS:
        while (left := began + seconds - time.monotonic()) > 0:
            tab.scroll(chance.random())
            time.sleep(min(left, SCROLL_EVERY))
            resident.append(tab.resident_mb)
        tab.scroll(0)
        samples.append(tab.memory())
    print(f"    {'memory':<22}{f'at {SECONDS / 10:.0f} s':>9}{f'at {SECONDS} s':>10}")
    names = ["JS heap, MB", "DOM nodes", "listeners", "resident, MB"]
    for name, first, last in zip(names, *samples):
        print(f"      {name:<20}{round(first, 1):9}{round(last, 1):10}  {last / first:.2f} times:"
              f" {verdict(last <= FLAT * first)}")
    print("      resident each minute:", *(f"{mb:.0f}" for mb in resident[::60 // SCROLL_EVERY]))


def print_accused(fleet, tab):
    accused = tab.accused
    print(f"    healthy nodes ever called silent {len(accused)}: {verdict(not accused)}")
    # That count means something only if a node that is silent would be in it.
    frozen = fleet.daemons[-1]
    frozen.process.send_signal(signal.SIGSTOP)
    wait_until(lambda: f"{frozen.node}/front" in tab.accused, "a frozen node to be called silent")
    frozen.process.send_signal(signal.SIGCONT)


def dashboard(bench):
    """The dashboard in Chromium, with 1,000 daemons on one mosquitto"""
    allow_many_files()
    broker = WebBroker(bench.directory)
    bench.cleanup.callback(broker.stop)
    fleet = Fleet(bench.directory, bench.cleanup, [broker.start()], SIZE)
    fleet.start()
    # A real fleet takes no time from the browser's processor.
    for daemon in fleet.daemons:
        for thread in os.listdir(f"/proc/{daemon.process.pid}/task"):
            os.setpriority(os.PRIO_PROCESS, int(thread), 19)
    # Hearing every pong would take time from the page.
    fleet.observer.paho.unsubscribe(HEARD)
    fleet.observer.paho.subscribe("segpanel/+/+/showing")

    print(f"  while {SIZE} panels show a number")
    print_openings(fleet, STILL)
    with visit(broker, SIZE) as tab:
        print_commands(fleet, tab, STILL)
        print_traffic(fleet)
        print_accused(fleet, tab)

    print(f"  while {SIZE} panels scroll a text")
    print_openings(fleet, SCROLLING)
    with visit(broker, SIZE) as tab:
        print_commands(fleet, tab, SCROLLING)
    # Finding a control by its name starts Chromium's queue of changes for a screen reader. With no
    # reader to empty it, that queue grows for as long as the tab lives.
    with visit(broker, SIZE) as tab:
        print_keystrokes(fleet, tab)
        print_memory(tab)
        print_accused(fleet, tab)
