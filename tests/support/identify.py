"""A running segpaneld --identify."""

import os
import pty
import re
import subprocess

from .paths import SEGPANELD
from .waiting import PATIENCE, wait_until


def ht16k33_history(trace):
    """The outputs of the chip front's eight grids, after each write to its display memory."""
    ram, history = bytearray(16), []
    for first, text in re.findall(r"trace front: W 0([0-9A-F]) ([0-9A-F ]+)\n", trace):
        data, start = bytes.fromhex(text), int(first, 16)
        ram[start:start + len(data)] = data
        history.append([low | high << 8 for low, high in zip(ram[::2], ram[1::2])])
    return history


class Identify:
    def __init__(self, directory, chips, *sim_commands, at_terminal=False, simulate=True,
                 flags=()):
        self.config, self.out, self.err = (directory / name for name in ("conf", "out", "err"))
        self.config.write_bytes(chips.encode())
        self.keyboard, terminal = pty.openpty()
        self.heard = 0
        command = [SEGPANELD, "-c", self.config, "--identify"] + ["--simulate"] * simulate
        command += [*flags, *(f"--sim-command={line}" for line in sim_commands)]
        with self.out.open("w") as out, self.err.open("w") as err:
            self.process = subprocess.Popen(
                command, stdin=terminal if at_terminal else subprocess.DEVNULL,
                stdout=out, stderr=err)
        os.close(terminal)

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.keyboard)

    def wait_printed(self, text):
        wait_until(lambda: text in self.out.read_text(),
                   lambda: f"{text!r} in {self.out.read_text()!r}")

    def wait_said(self, text):
        wait_until(lambda: text in self.err.read_text()[self.heard:],
                   lambda: f"{text!r} in {self.err.read_text()!r}")
        self.heard = self.err.read_text().index(text, self.heard) + len(text)

    def answer(self, question, reply):
        self.wait_said(question)
        self.type(reply)

    def type(self, reply):
        os.write(self.keyboard, f"{reply}\n".encode())

    def finish(self, status=0):
        assert self.process.wait(PATIENCE) == status, self.err.read_text()
        return self.out.read_text()

    def check(self, text):
        """What was printed must be a configuration that the daemon takes."""
        self.config.write_text(text)
        subprocess.run([SEGPANELD, "-c", self.config, "--check"], check=True, timeout=PATIENCE)
