"""One broker with the floor, the paho script and daemons on it."""

import ctypes
import re
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from support.broker import Broker
from support.client import Client
from support.daemon import Daemon
from support.paths import BUILD
from support.waiting import wait_equal


def chips(count: int, extra: str = "") -> str:
    """ZLG72128s, each with a bus, a KEY_INT line and so a thread of its own."""
    return "".join(f"[chip c{i}]\nmodel = zlg72128\ndevice = /dev/i2c-{i}\nkey_int = GPIO{i}\n"
                   f"{extra}\n" for i in range(count))


def resident_kib(pid: int) -> int:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])


def wake_ups(pid: int) -> int:
    return sum(int(re.findall(r"\nvoluntary_ctxt_switches:\s*(\d+)", status.read_text())[0])
               for status in Path(f"/proc/{pid}/task").glob("*/status"))


def cpu_seconds(pid: int) -> float:
    """Threads that have ended count too."""
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)):
        raise ProcessLookupError(pid)
    return time.clock_gettime(clock.value)


class Bench:
    def __init__(self, directory: Path, cleanup: ExitStack) -> None:
        self.directory, self.cleanup = directory, cleanup
        self.broker = Broker(directory)
        cleanup.callback(self.broker.stop)
        self.port = self.broker.start().port
        # It hears nothing that is timed, so it takes no time from what is.
        self.client = Client(self.port, ["+/+/status", "+/+/stats", "+/+/pong", "+/+/+/pong"])
        cleanup.callback(self.client.close)
        self.floor = self._run("floor", BUILD / "tests/bench/echo")
        self.paho = self._run("paho", sys.executable, "-m", "bench.paho_script")

    def _run(self, name: str, *command: Path | str) -> subprocess.Popen[bytes]:
        process = self.cleanup.enter_context(subprocess.Popen([*command, str(self.port)]))
        self.cleanup.callback(process.kill)
        self.wait_online(f"bench/{name}")
        return process

    def wait_online(self, node: str) -> None:
        wait_equal(lambda: self.client.last(f"{node}/status"), "online")

    def launch(self, node: str, layout: str, **options: Any) -> Daemon:
        daemon = Daemon(self.directory, **{"port": self.port, **options}, layout=layout, node=node)
        self.cleanup.callback(daemon.stop)
        return daemon.start()

    def start(self, node: str, layout: str, **options: Any) -> Daemon:
        daemon = self.launch(node, layout, **options)
        self.wait_online(f"segpanel/{node}")
        return daemon
