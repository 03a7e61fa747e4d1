"""A program on a pseudo-terminal, seen through a terminal emulator."""

import fcntl
import os
import select
import signal
import struct
import subprocess
import termios

import pyte

from .waiting import PATIENCE, wait_until


class Terminal:
    def __init__(self, command, columns=80, rows=24, environment=None):
        self.master, self.slave = os.openpty()
        self.screen = pyte.Screen(columns, rows)
        self.stream = pyte.ByteStream(self.screen)
        self.received = b""
        self.resize(columns, rows)
        self.first_mode = termios.tcgetattr(self.slave)
        settings = {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8", "NO_COLOR": ""}
        self.process = subprocess.Popen(
            ["env", "--default-signal", "setsid", "--ctty", *command],
            stdin=self.slave, stdout=self.slave, stderr=self.slave,
            env={**os.environ, **settings, **(environment or {})},
        )

    def close(self):
        self.process.terminate()
        self.process.send_signal(signal.SIGCONT)
        self.finish()
        os.close(self.slave)
        self.hang_up()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def type(self, text):
        os.write(self.master, text.encode())

    def read(self):
        while self.master is not None and select.select([self.master], [], [], 0)[0]:
            data = os.read(self.master, 65536)
            self.received += data
            self.stream.feed(data)

    @property
    def text(self):
        self.read()
        return "\n".join(line.rstrip() for line in self.screen.display)

    def wait_text(self, text, timeout=PATIENCE):
        wait_until(lambda: text in self.text, lambda: f"{text!r} in:\n{self.text}", timeout)

    def finish(self):
        wait_until(lambda: self.read() or self.process.poll() is not None, lambda: self.text)
        return self.process.returncode

    @property
    def is_restored(self):
        self.read()
        return (
            termios.tcgetattr(self.slave) == self.first_mode
            and not self.screen.cursor.hidden
            and pyte.modes.DECAWM in self.screen.mode
        )

    def _is_red(self, x, y):
        """`y` counts half lines."""
        cell = self.screen.buffer[y // 2][x]
        return (cell.fg if y % 2 and cell.data == "▄" else cell.bg) == "ff0000"

    def _read_lamps(self, count, margin, pitch, spots):
        """A number for each unit below the title, with a bit for each of `spots`."""
        lines = self.text.splitlines()
        top = 2 + 2 * next((y for y, line in enumerate(lines) if line.endswith("line")), 0)
        return [
            sum(self._is_red(left + x, top + y) << bit for bit, (x, y) in enumerate(spots))
            for left in range(margin, margin + count * pitch, pitch)
        ]

    def digits(self, count):
        """Read the large digits: a is bit 0, the dot bit 7 and a colon bit 8."""
        spots = [(2, 1), (5, 3), (5, 9), (2, 11), (0, 9), (0, 3), (2, 6), (7, 11), (7, 4)]
        return self._read_lamps(count, 2, 9, spots)

    def characters(self, count):
        """Read large fourteen-segment characters as `cells`, with a colon as bit 15."""
        spots = [(4, 1), (8, 4), (8, 10), (4, 13), (0, 10), (0, 4), (2, 7), (6, 7),
                 (2, 4), (4, 4), (6, 4), (2, 10), (4, 10), (6, 10), (10, 13), (10, 5)]
        return self._read_lamps(count, 2, 12, spots)

    def matrix(self, count, scale=1, band=0):
        """Read a matrix as `columns`. One that wraps has several bands."""
        spots = [(0, 10 * band + 1 + scale * y) for y in range(8)]
        return self._read_lamps(count, 1, scale, spots)
