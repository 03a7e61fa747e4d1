"""Times a fleet on three clustered nats-servers. Run it with scripts/bench-fleet."""

import argparse
import resource
import statistics
import subprocess
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlencode

from support.browser import Page, start_chromium
from support.fleet import LONG_PATIENCE, Fleet, allow_many_files
from support.nats import start_cluster
from support.waiting import wait_until
from support.web_broker import WWW

SETTLE_SECONDS = 5


def parse_options():
    parser = argparse.ArgumentParser("scripts/bench-fleet", description=__doc__)
    parser.add_argument("--daemons", type=int, default=1000)
    parser.add_argument("--qos", type=int, choices=[0, 1], default=0)
    parser.add_argument("--key-max-age", type=int, default=15, metavar="SECONDS")
    parser.add_argument("--faults", nargs="*", choices=["kill", "hang"], default=["kill", "hang"],
                        help="what happens to a member, each time in a new cluster")
    parser.add_argument("--keep", type=int, default=0, metavar="SECONDS",
                        help="skip the faults, and keep the fleet up to try it by hand")
    return parser.parse_args()


def memory_mb(members):
    pages = [int(Path(f"/proc/{m.process.pid}/statm").read_text().split()[1]) for m in members]
    return sum(pages) * resource.getpagesize() / 1e6


def report(name, seconds, target=None, note=""):
    is_met = target is None or seconds <= target
    goal = f"{'within' if is_met else 'MISSES'} {target} s" if target else ""
    print(f"{name:<44}{seconds:6.2f} s  {goal:<12} {note}".rstrip())
    return is_met


def time_ordinary_work(fleet):
    size, empty = len(fleet.daemons), memory_mb(fleet.members)
    results = [report(f"{size} daemons online", fleet.start(), 30)]
    time.sleep(SETTLE_SECONDS)
    print(f"the members' memory grew from {empty:.0f} to {memory_mb(fleet.members):.0f} MB")
    times = [fleet.light_all(str(number) * 4) for number in range(1, 6)]
    results.append(report("one group publish lights all, worst of 5", max(times), 1,
                          f"median {statistics.median(times):.2f} s"))
    seconds, panels = fleet.list_panels()
    report("segpanelctl list", seconds, note=f"{len(panels)} panels in full")
    began = time.monotonic()
    assert f"shown by {size} of {size}" in fleet.ctl.failure(0, "show", "group/all", "6666")
    report("segpanelctl show group/all", time.monotonic() - began)
    return [*results, len(panels) == size]


def time_dashboard(fleet):
    """That it works on a cluster. `scripts/bench dashboard` times the page itself."""
    size = len(fleet.daemons)
    with start_chromium() as driver:
        page = Page(driver)
        began = time.monotonic()
        driver.get(f"{(WWW / 'index.html').as_uri()}#{urlencode({'url': fleet.members[0].url})}")
        wait_until(lambda: page.text("#summary").startswith(f"{size} of {size} online"),
                   lambda: page.text("#summary"), LONG_PATIENCE)
        page.tile("n0/front").wait_reading("Shows 6666")
        report("the dashboard opens and counts all", time.monotonic() - began)


def time_fault(fleet, fault, key_max_age):
    outcome = fleet.lose_member(fleet.members[0], fault == "hang", key_max_age)
    is_met = report(f"all reachable after a member's {fault}", outcome.reachable_after, 15,
                    f"{outcome.moved} had to move")
    report("the last press arrived after", outcome.last_press_after,
           note=f"{outcome.lost} of {outcome.presses} lost")
    return [is_met, not outcome.lost]


def run_cluster(options, fault):
    with ExitStack() as cleanup:
        directory = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="fleet")))
        members = start_cluster(directory, cleanup, with_websocket=True)
        print(subprocess.check_output([members[0].command()[0], "-v"], text=True), end="")
        fleet = Fleet(directory, cleanup, members, options.daemons,
                      f"qos = {options.qos}\nkey_max_age = {options.key_max_age}s")
        results = time_ordinary_work(fleet)
        time_dashboard(fleet)
        if options.keep:
            print(f"MQTT is at {members[0].host}:{members[0].port}, and MQTT over WebSocket at "
                  f"{members[0].url}, for {options.keep} s or until Ctrl-C")
            with suppress(KeyboardInterrupt):
                time.sleep(options.keep)
        return results + (time_fault(fleet, fault, options.key_max_age) if fault else [])


def main():
    options = parse_options()
    allow_many_files()
    faults = options.faults if options.faults and not options.keep else [None]
    raise SystemExit(not all([all(run_cluster(options, fault)) for fault in faults]))


main()
