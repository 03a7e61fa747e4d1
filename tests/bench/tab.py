"""The dashboard in a new Chromium, with the probe of dashboard.js in it."""

import time
from collections import namedtuple
from contextlib import contextmanager
from pathlib import Path

from selenium.common.exceptions import TimeoutException
from support.browser import Page, start_chromium
from support.fleet import LONG_PATIENCE

from .fixture import resident_kib

PROBE = Path(__file__).with_name("dashboard.js")
SETTLE_SECONDS = 2

Memory = namedtuple("Memory", "heap_mb nodes listeners resident_mb")


def descendants(pid):
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in children.read_text().split():
            yield child
            yield from descendants(child)


class Tab(Page):
    def expect(self, name, *arguments):
        """Starts a function of the probe."""
        self.driver.execute_script(f"window.awaited = probe.{name}(...arguments)", *arguments)

    def outcome(self):
        """What that function gives. It is an error if the page never gets there."""
        try:
            return self.driver.execute_script("return awaited")
        except TimeoutException:
            raise AssertionError(f"the page stays at {len(self.panels)} tiles, and says: "
                                 f"{self.text('.notice, #broker-status, #summary')}") from None

    def scroll(self, share):
        self.expect("scroll", share)
        self.outcome()

    @property
    def accused(self):
        """The panels whose tile has ever told of a problem."""
        return set(self.driver.execute_script("return [...probe.accused]"))

    @property
    def resident_mb(self):
        renderers = [pid for pid in descendants(self.driver.service.process.pid)
                     if b"--type=renderer" in Path(f"/proc/{pid}/cmdline").read_bytes()]
        return max(map(resident_kib, renderers)) * 1024 / 1e6

    def memory(self):
        ask = self.driver.execute_cdp_cmd
        # The first collection only frees the wrappers that keep elements alive.
        for _ in range(2):
            ask("HeapProfiler.collectGarbage", {})
        heap, counters = ask("Runtime.getHeapUsage", {}), ask("Memory.getDOMCounters", {})
        return Memory(heap["usedSize"] / 1e6, counters["nodes"], counters["jsEventListeners"],
                      self.resident_mb)


@contextmanager
def visit(broker, size):
    """`opened_ms` is the time until the wall was usable, and until it counted all online."""
    with start_chromium() as driver:
        tab = Tab(driver)
        tab.resize(1280, 720)
        driver.set_script_timeout(LONG_PATIENCE)
        source = f"{PROBE.read_text()}window.awaited = probe.opening({size});"
        driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})
        time.sleep(SETTLE_SECONDS)  # the browser's own start is not the page's
        driver.get(broker.page + broker.fragment())
        tab.opened_ms = tab.outcome()
        yield tab
        assert tab.script_errors() == []
