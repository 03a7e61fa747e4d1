"""The real segpaneld on simulated chips."""

import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import textwrap
from contextlib import contextmanager
from pathlib import Path

from .paths import SEGPANELD
from .waiting import PATIENCE, wait_until

FOUR_DIGITS = """
[chip front]
model = zlg72128
device = /dev/i2c-1
key_int = GPIO17

[panel front]
digits = front:0-3
keys = front
"""


class Daemon:
    """`layout` is a configuration without [daemon] and [mqtt]; `mqtt` adds lines to the latter.

    It runs as users run it. `verbose` is for tests of what -v logs, or must not log.
    """

    def __init__(self, directory, port, layout=FOUR_DIGITS, node="test", mqtt="",
                 host="127.0.0.1", sim_commands=(), environment=None, verbose=False):
        self.directory = Path(tempfile.mkdtemp(dir=directory, prefix="d"))
        self.config_path = self.directory / "segpanel.conf"
        self.log_path = self.directory / "log"
        self.state_dir = self.directory / "state"
        self.socket_path = self.directory / "sim"
        self.state_dir.mkdir()
        self.port, self.node, self.mqtt, self.host = port, node, mqtt, host
        self.sim_commands = sim_commands
        self.environment = environment or {}
        self.verbose = verbose
        self.wrapper = []
        self.process = None
        self.configure(layout)

    def configure(self, layout):
        self.config_path.write_text(
            f"[daemon]\nnode = {self.node}\nstate_dir = {self.state_dir}\n"
            f"[mqtt]\nhost = {self.host}\nport = {self.port}\n{self.mqtt}\n"
            + textwrap.dedent(layout)
        )

    def start(self):
        command = [*self.wrapper, SEGPANELD, "-c", self.config_path, "--simulate"]
        command += ["--sim-socket", self.socket_path, *(["-v"] if self.verbose else [])]
        command += [f"--sim-command={line}" for line in self.sim_commands]
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                command, stdout=log, stderr=log, env={**os.environ, **self.environment}
            )
        self.wait_log("started")
        # A press from before a chip's first read is dropped, as its age is unknown.
        for chip in re.findall(r"^\s*\[chip (.+)\]", self.config_path.read_text(), re.MULTILINE):
            self.wait_log(f"chip {chip} is ")
        return self

    def stop(self):
        """Stop with SIGTERM. A sanitizer's report fails here, through the exit status."""
        if not self.process:
            return
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.log
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    @contextmanager
    def frozen(self):
        """It keeps its connection and answers nothing. It may be killed meanwhile."""
        process = self.process
        process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            process.send_signal(signal.SIGCONT)

    @property
    def log(self):
        return self.log_path.read_text()

    def wait_log(self, text, count=1):
        wait_until(lambda: self.log.count(text) >= count, lambda: f"{text!r} in:\n{self.log}")

    def sim(self, command):
        """Run a command from docs/simulation.md."""
        with socket.socket(socket.AF_UNIX) as control:
            control.settimeout(PATIENCE)
            control.connect(str(self.socket_path))
            control.sendall(f"{command}\n".encode())
            with control.makefile() as replies:
                reply = json.loads(replies.readline())
        assert "error" not in reply, reply
        return reply

    def chip(self, name="front"):
        """A chip model's state. The model must have seen nothing that its datasheet forbids."""
        dump = self.sim(f"{name} dump")
        assert dump["violations"] == [], (name, dump["violations"])
        return dump
