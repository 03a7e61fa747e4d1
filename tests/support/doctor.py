"""Running segpaneld --doctor, and reading its report."""

import os
import re
import subprocess

from .paths import SEGPANELD
from .waiting import PATIENCE

# It has no keys, so the doctor does not wait for a press.
PLAIN = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\n[panel front]\ndigits = front:0-3\n"


class Report:
    def __init__(self, done):
        self.status, self.text, self.log = done.returncode, done.stdout, done.stderr
        self.lines = re.findall(r"^  (ok|note|FAIL) +(in use|\S+) +(.*)$", self.text, re.MULTILINE)
        self.faults = [(check, text) for verdict, check, text in self.lines if verdict == "FAIL"]
        assert self.status == (69 if self.faults else 0), self.text + self.log

    def said(self, verdict, check):
        return "\n".join(line[2] for line in self.lines if line[:2] == (verdict, check))

    def assert_one_fault(self, check, cause, remedy):
        assert [fault[0] for fault in self.faults] == [check], self.text
        assert cause in self.faults[0][1] and remedy in self.faults[0][1]
        assert self.text.endswith("\n1 check failed.\n")


def run_doctor(config, *options, stdin=subprocess.DEVNULL, environment=None):
    return Report(subprocess.run(
        [SEGPANELD, "-c", config, "--doctor", *options], stdin=stdin, capture_output=True,
        text=True, timeout=2 * PATIENCE, env={**os.environ, **(environment or {})}))
