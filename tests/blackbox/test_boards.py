"""--list-boards, the manual's table of boards, and warnings in --check and the log."""

import re
import signal
import subprocess

from support.paths import ROOT, SEGPANELD
from support.waiting import PATIENCE

BOARDS = sorted(path.stem for path in (ROOT / "boards").glob("*.conf"))
FORGOT_KEYS = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\n" \
              "[panel front]\ndigits = front:0-3\n"
ADVICE = "presses are ignored; add 'keys = front'"


def output_of(*arguments):
    return subprocess.run([SEGPANELD, *arguments], capture_output=True, encoding="utf-8",
                          timeout=PATIENCE, check=True).stdout


def test_every_file_is_listed_with_no_configuration():
    heading, *rows = output_of("-c", "/nonexistent", "--list-boards").splitlines()
    assert heading.split() == ["BOARD", "MODEL", "NEEDS", "DESCRIPTION"]
    assert [row.split()[0] for row in rows] == BOARDS
    assert re.search(r"^tm1637-clock +tm1637 +clk, data +.*colon$", "\n".join(rows), re.M)


def test_the_wiring_page_names_every_board():
    page = (ROOT / "docs/wiring.md").read_text(encoding="utf-8")
    assert [board for board in BOARDS if f"`{board}`" not in page] == []


def test_check_prints_a_warning_and_succeeds(tmp_path):
    path = tmp_path / "segpanel.conf"
    path.write_text(FORGOT_KEYS)
    last = output_of("--check", "-c", path).splitlines()[-1]
    assert last.startswith(f"warning: {path}:4: [panel front]: ") and ADVICE in last


def test_the_log_warns_at_the_start_and_at_each_reload(start):
    daemon = start(FORGOT_KEYS)
    daemon.wait_log(ADVICE)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log(ADVICE, 2)
    daemon.configure(FORGOT_KEYS + "keys = front\n")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded", 2)
    assert daemon.log.count(ADVICE) == 2
