"""Lamps on the kernel's GPIO lines, which remember every level and keep the last once freed."""

import pytest

from support.guest import DAEMON_PATIENCE
from support.waiting import wait_equal

LAMPS = """
[chip out]
model = outputs
lines = GPIO36, GPIO37
{}
[panel front]
led.beep = out:1
led.lamp = out:2
"""
OTHER = "[chip side]\nmodel = buttons\nlines = GPIO32\n[panel side]\nkeys = side\n"

either_level = pytest.mark.parametrize(
    "setting, off, on", [("", "0", "1"), ("active = low", "1", "0")], ids=["high", "low"])


def wait_driven(pins, line, levels):
    wait_equal(lambda: pins.driven(line), levels, DAEMON_PATIENCE)


@either_level
def test_an_output_is_on_only_when_told_and_off_after_a_stop(pins, serve, setting, off, on):
    daemon = serve(LAMPS.format(setting))
    panel = daemon.panel()
    assert pins.driven(36) == pins.driven(37) == off

    levels = off
    for command, level in [("on", on), ("off", off), ("on", on)]:
        panel.send("led/lamp", command)
        levels += level
        wait_driven(pins, 37, levels)
    daemon.stop()
    assert (pins.driven(36), pins.driven(37)) == (off, levels + off)


@either_level
def test_a_reload_leaves_an_output_alone_until_it_drops_it(guest, pins, serve, setting, off, on):
    daemon = serve(LAMPS.format(setting))
    daemon.panel().send("led/beep", "on")
    wait_driven(pins, 36, off + on)

    daemon.reload(LAMPS.format(setting) + OTHER)
    daemon.panel("side")
    daemon.panel().sync()
    assert pins.driven(36) == off + on

    daemon.reload(OTHER)
    wait_equal(lambda: guest.run("gpioinfo").count("segpanel"), 1, DAEMON_PATIENCE)
    assert (pins.driven(36), pins.driven(37)) == (off + on + off, off)
