"""Each board works from its `board` line and its pins alone. tests/vm runs the same on a kernel."""

import signal

import pytest

from support.known_boards import KNOWN_BOARDS, board_layout, check_board, wait_shown
from support.paths import ROOT
from support.waiting import wait_until


@pytest.mark.parametrize("name", KNOWN_BOARDS)
def test_digits_colon_leds_and_keys(start, panel, name):
    check_board(name, start(board_layout(name)), panel)


@pytest.mark.parametrize("name", KNOWN_BOARDS)
def test_the_number_returns_after_noise_a_brownout_and_a_restart(start, panel, name):
    text, ram = next(iter(KNOWN_BOARDS[name].texts.items()))
    daemon = start(board_layout(name) + "refresh = 100ms\n")
    panel.apply("display", text)
    for fault in "scramble 1", "scramble 2", "brownout":
        daemon.sim(f"front {fault}")
        wait_shown(daemon, ram)
    daemon.stop()
    wait_shown(daemon.start(), ram)


@pytest.mark.parametrize("guessed, right", [
    ("tm1637-decimal", "tm1637-clock"),
    ("tm1637-decimal", "tm1637-6"),
    ("lkm1638", "qyf-1638"),
    ("qyf-1638", "led-and-key"),
    ("adafruit-7seg", "tm1650-4"),
])
def test_a_reload_corrects_a_wrong_board(start, panel, guessed, right):
    daemon = start(board_layout(guessed))
    panel.apply("display", "8.8.8.8.")
    daemon.configure(board_layout(right))
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded")
    # A press from before the chip's first read would be dropped.
    panel.apply("display", "0")
    wait_until(lambda: not KNOWN_BOARDS[right].keys or daemon.chip()["reads"] > 2, "a key read")
    check_board(right, daemon, panel)


def test_every_board_has_its_expected_bytes():
    assert {path.stem for path in (ROOT / "boards").glob("*.conf")} == set(KNOWN_BOARDS)
