"""The programs that scroll on fake_spidev.c: segpaneld, luma.led_matrix and the floor."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from support.client import Panel
from support.daemon import Daemon
from support.paths import BUILD, SEGPANELD
from support.waiting import wait_until

from .fixture import Bench
from .spi_log import MODULES, Step, Transfer, read_steps, read_transfers

PERIOD = 0.033
SPEED_HZ = 1_000_000
# Long enough that its loop, which starts with a rest, does not come round within 30 s.
TEXT = ("The quick brown fox jumps over the lazy dog, while 12 jackdaws love my big sphinx of "
        "quartz. Pack my box with five dozen liquor jugs (by 18:45), then quiz the vexed nymphs: "
        "how quickly daft jumping zebras run! Bright vixens jump, and dozy fowl quack.")


def matrix(device: str, refresh: str = "5s") -> str:
    return (f"[chip front]\nboard = max7219-matrix\ndevice = {device}\nchain = {MODULES}\n"
            f"speed = {SPEED_HZ}\nrefresh = {refresh}\n"
            f"[panel front]\ndigits = front\nscroll_step = {PERIOD * 1000:.0f}ms\n")


class Scroller:
    def __init__(self, pid: int, log: Path, since: float) -> None:
        self.pid, self.log, self.since = pid, log, since

    def transfers(self) -> list[Transfer]:
        return read_transfers(self.log)

    def steps(self) -> list[Step]:
        return read_steps(self.transfers(), PERIOD, self.since)[1]

    def strip(self) -> bytes:
        """Every column that it has shown."""
        first, steps = read_steps(self.transfers(), PERIOD, self.since)
        return first + bytes(step.column for step in steps)


class Scrollers(AbstractContextManager["Scrollers"]):
    """Starts programs on the same kind of bus, and returns each once it is moving."""

    def __init__(self, bench: Bench, blocks: bool) -> None:
        self.bench, self.blocks, self.cleanup = bench, blocks, ExitStack()
        # In memory, or a disk's journal would be charged to the programs.
        self.logs = Path(bench.cleanup.enter_context(tempfile.TemporaryDirectory(dir="/dev/shm")))

    def __exit__(self, *_: object) -> None:
        self.cleanup.close()

    def _environment(self, name: str) -> dict[str, str]:
        return {**os.environ, "LD_PRELOAD": str(BUILD / "tests/bench/libfake-spidev.so"),
                "FAKE_SPIDEV_LOG": str(self.logs / name),
                **({"FAKE_SPIDEV_BLOCKS": "1"} if self.blocks else {})}

    def _run(self, name: str, *command: object) -> Scroller:
        process = self.cleanup.enter_context(subprocess.Popen(
            [str(word) for word in command], stdout=subprocess.PIPE, env=self._environment(name)))
        self.cleanup.callback(process.kill)
        assert process.stdout and process.stdout.readline() == b"scrolling\n"
        return Scroller(process.pid, self.logs / name, time.monotonic() + 10 * PERIOD)

    def floor(self) -> Scroller:
        return self._run("floor", BUILD / "tests/bench/spi-floor", round(PERIOD * 1e6), SPEED_HZ)

    def luma(self, strip: bytes, turning: str) -> Scroller:
        return self._run(turning, sys.executable, "-B", "-m", "bench.luma_script", PERIOD, SPEED_HZ,
                         turning, strip.hex())

    def segpaneld(self, node: str, refresh: str = "5s") -> Scroller:
        """Without its simulator, which Daemon.start() would ask for."""
        bench = self.bench
        daemon = Daemon(bench.directory, bench.port, matrix("/dev/spidev99.0", refresh), node)
        with daemon.log_path.open("w") as log:
            daemon.process = subprocess.Popen([SEGPANELD, "-c", daemon.config_path], stdout=log,
                                              stderr=log, env=self._environment(node))
        self.cleanup.callback(daemon.stop)
        bench.wait_online(f"segpanel/{node}")
        Panel(bench.client, "front", f"segpanel/{node}").apply("display", TEXT)
        scroller = Scroller(daemon.process.pid, self.logs / node, time.monotonic())
        wait_until(scroller.steps, "the text to move")
        return scroller
