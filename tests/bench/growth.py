"""How the cost of starting and of reloading grows with the configuration."""

import signal
import statistics
import time

from .fixture import Bench, chips, cpu_seconds

PAGES = 32
RUNS = 5
QUIET_SECONDS = 0.3


def layout(panels: int, suffix: str = "C") -> str:
    """Every page follows a topic of its own. `suffix` is on the first page only."""
    text = chips(panels, "refresh = 1d")
    for panel in range(panels):
        text += f"[panel c{panel}]\ndigits = c{panel}:0-3\nkeys = c{panel}\n"
        for page in range(PAGES):
            text += f"[page c{panel}/p{page}]\ntopic = sensors/{panel}/{page}\n"
    return text.replace("topic =", f"suffix = {suffix}\ntopic =", 1)


def cpu_once_quiet(pid: int) -> float:
    before, now = -1.0, cpu_seconds(pid)
    while now - before > 0.001:
        time.sleep(QUIET_SECONDS)
        before, now = now, cpu_seconds(pid)
    return now


def start_and_reload(bench: Bench, node: str, panels: int) -> tuple[float, float]:
    daemon = bench.start(node, layout(panels))
    started = cpu_once_quiet(daemon.process.pid)
    daemon.configure(layout(panels, "F"))
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded")
    reloaded = cpu_once_quiet(daemon.process.pid)
    daemon.stop()
    return started, reloaded - started


def pages(bench: Bench) -> None:
    """Processor time to start, and to reload one edited page"""
    medians = []
    for panels in 26, 256:
        runs = [start_and_reload(bench, f"pages{panels}-{run}", panels) for run in range(RUNS)]
        start, reload = (statistics.median(column) for column in zip(*runs))
        medians.append((start, reload))
        print(f"  {panels:3} panels, {panels * PAGES:4} followed pages"
              f"  start {start * 1000:5.0f} ms  reload {reload * 1000:5.0f} ms")
    (small_start, small_reload), (start, reload) = medians
    print(f"  {256 / 26:.1f} times the pages: start {start / small_start:.1f} times,"
          f" reload {reload / small_reload:.1f} times")
