"""What fourteen segments and matrices cost, beside other projects' drivers."""

import bisect
import statistics
import time

from support.client import Client, Panel
from support.daemon import FOUR_DIGITS
from witness.faces import COUNTED
from witness.host import Host
from witness.pair import Pair, layout_of

from .fixture import Bench, cpu_seconds
from .scrollers import PERIOD, TEXT, Scrollers, matrix
from .spi_log import Step

SECONDS = 30
PROCESSOR_SECONDS = 20
LATEST = 0.003


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def lateness(steps: list[Step]) -> list[float]:
    """Against a grid through the start of the most punctual step."""
    origin = min(step.began - number * PERIOD for number, step in enumerate(steps))
    return [step.lit - origin - number * PERIOD for number, step in enumerate(steps)]


def report_lateness(label: str, seconds: list[float], is_judged: bool = True) -> None:
    share = sum(late <= LATEST for late in seconds) / len(seconds)
    median = statistics.median(seconds)
    print(f"    {label:<18} {len(seconds):4} steps  median {median * 1000:.1f} ms"
          f"  most {max(seconds) * 1000:4.1f} ms  {share:6.1%} in 3 ms"
          + f": {verdict(share >= 0.99)}" * is_judged)


def timing(bench: Bench) -> bytes:
    """Returns the columns that went by."""
    print("  from a step's time until its last row is sent, with refresh = 50ms")
    with Scrollers(bench, blocks=True) as start:
        daemon, floor = start.segpaneld("timing", refresh="50ms"), start.floor()
        time.sleep(SECONDS)
        rows, steps, strip = floor.transfers(), daemon.steps(), daemon.strip()
        # A refresh ends by starting the chips.
        refreshes = [sent.ended for sent in daemon.transfers() if sent.data[0] == 0x0C]
    # The last steps were still under way, or were disturbed by the reading of the logs.
    steps, strip = steps[:int(SECONDS / PERIOD) - 10], strip[:-1]
    report_lateness("floor", lateness([Step(first.began, last.ended, 0) for first, last in
                                       zip(rows[::8], rows[7::8])][:len(steps)]), is_judged=False)
    report_lateness("segpaneld", lateness(steps))
    report_lateness("meeting a refresh", [
        late for step, late in zip(steps, lateness(steps))
        if bisect.bisect(refreshes, step.lit - late) < bisect.bisect(refreshes, step.lit + LATEST)])
    return strip


def processor(bench: Bench, strip: bytes, blocks: bool) -> None:
    print(f"  processor time, on a bus that takes {'its real' if blocks else 'no'} time")
    with Scrollers(bench, blocks) as start:
        programs = {"floor": start.floor(), "luma, unturned": start.luma(strip, "unturned"),
                    "luma": start.luma(strip, "fc16"),
                    "segpaneld": start.segpaneld(f"processor{int(blocks)}")}
        began = time.monotonic()
        before = {name: cpu_seconds(program.pid) for name, program in programs.items()}
        time.sleep(PROCESSOR_SECONDS)
        shares = {name: (cpu_seconds(program.pid) - before[name]) / (time.monotonic() - began)
                  for name, program in programs.items()}
        count = int(PROCESSOR_SECONDS / PERIOD)
        for name in "luma", "segpaneld":
            shown = programs[name].strip()
            assert len(shown) > count and shown[:count] in strip, f"{name} showed other columns"
    for name, share in shares.items():
        print(f"    {name:<18} {share * PERIOD * 1e6:4.0f} us a step  {share:.2%} of a core"
              f"  {share / shares['luma']:.2f} x luma")
    ours = shares["segpaneld"]
    print(f"    2% of a core: {verdict(ours <= 0.02)};"
          f" a quarter of luma: {verdict(ours <= shares['luma'] / 4)}")


def bytes_on_the_bus(bench: Bench) -> None:
    print("  bytes on the bus")
    for number, (label, maker, arguments) in enumerate(COUNTED):
        witness = maker(lambda *wiring, **options: bench.cleanup.enter_context(
            Host(*wiring, **options)), *arguments)
        daemon = bench.start(f"bytes{number}", layout_of(witness))
        pair = Pair(witness, daemon, Panel(bench.client, "front", f"segpanel/{daemon.node}"))
        for change, ours, theirs in pair.costs():
            print(f"    {label:<18} {change:<14} segpaneld {ours:3}  {witness.name:<8} {theirs:3}:"
                  f" {verdict(ours <= theirs)}")
        daemon.stop()


def frames(bench: Bench) -> None:
    print("  frame messages while scrolling")
    client = Client(bench.port, ["segpanel/+/front/frame"])
    bench.cleanup.callback(client.close)
    layouts = {"seven": FOUR_DIGITS, "matrix": matrix("/dev/spidev0.0")}
    for node, layout in layouts.items():
        bench.start(node, layout)
        Panel(bench.client, "front", f"segpanel/{node}").apply("display", TEXT)
    for node in layouts:  # past the rest at the start
        client.wait_count(f"segpanel/{node}/front/frame", 5)
    client.messages.clear()
    time.sleep(SECONDS)
    seven, ours = (len(client.on(f"segpanel/{node}/front/frame")) for node in layouts)
    print(f"    {'seven segments':<18} {seven:4} messages  {seven / SECONDS:.2f} a second")
    print(f"    {'matrix':<18} {ours:4} messages  {ours / SECONDS:.2f} a second:"
          f" {verdict(0 < ours <= seven)}")


def faces(bench: Bench) -> None:
    """Scrolling on eight 8 by 8 modules, and each face's bytes, beside other projects' drivers"""
    strip = timing(bench)
    processor(bench, strip, blocks=True)
    processor(bench, strip, blocks=False)
    bytes_on_the_bus(bench)
    frames(bench)
