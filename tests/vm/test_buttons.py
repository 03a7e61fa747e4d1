"""Buttons on the kernel's GPIO lines. Nothing but the line's own bias pulls an open one."""

import pytest

from support.board import keys_with
from support.guest import DAEMON_PATIENCE
from support.waiting import wait_equal, wait_until
from vm.panels import wait_problem
from vm.pins import GROUND, OPEN, SUPPLY, Move, flip

BUTTONS = "[chip front]\nmodel = buttons\nlines = GPIO32, GPIO33\n"
LINES = {"k1": 32, "k2": 33}
BOUNCES_US = [300, 200, 500, 300, 700, 200, 600, 200]


def tap(pins, panel, key, closed=GROUND):
    for old, new, event_type in [(OPEN, closed, "press"), (closed, OPEN, "release")]:
        expected = [*keys_with(panel, event_type), key]
        pins.play(flip(LINES[key], old, new, 50_000, BOUNCES_US))
        wait_equal(lambda: keys_with(panel, event_type), expected, DAEMON_PATIENCE)


@pytest.mark.parametrize("setting, closed", [("", GROUND), ("active = high", SUPPLY)],
                         ids=["pulled up", "pulled down"])
def test_a_press_that_bounces_is_one_press_and_one_release(pins, serve, setting, closed):
    panel = serve(BUTTONS + setting).panel()
    keys, before = ["k1", "k1", "k2", "k1", "k2"], pins.edges(32)
    for key in keys:
        tap(pins, panel, key, closed)
    assert pins.edges(32) - before == 3 * 18
    panel.sync()
    assert keys_with(panel, "press") == keys_with(panel, "release") == keys


def test_a_hold_repeats_while_another_button_works(pins, serve):
    panel = serve(BUTTONS).panel()
    pins.play(flip(32, OPEN, GROUND, 50_000, BOUNCES_US))
    wait_until(lambda: keys_with(panel, "repeat"), "a repeat", DAEMON_PATIENCE)
    tap(pins, panel, "k2")
    pins.play(flip(32, GROUND, OPEN, 50_000, BOUNCES_US))
    wait_equal(lambda: keys_with(panel, "release"), ["k2", "k1"], DAEMON_PATIENCE)
    held = [event["event_type"] for event in panel.key_events if event["key"] == "k1"]
    assert held == ["press", "long", *["repeat"] * (len(held) - 3), "release"]


def test_more_edges_than_the_kernel_keeps_leave_no_button_stuck(pins, serve):
    daemon = serve(BUTTONS)
    panel = daemon.panel()
    pins.switch(32, GROUND)
    wait_equal(lambda: keys_with(panel, "press"), ["k1"], DAEMON_PATIENCE)
    # libgpiod 1 keeps the oldest edges, of which the last closes the contact.
    with daemon.frozen():
        pins.play([Move(32, OPEN, 1000), Move(32, GROUND, 1000)], rounds=200)
        pins.switch(32, OPEN)
    wait_equal(lambda: panel.key_events[-1]["event_type"], "release", DAEMON_PATIENCE)


def test_a_busy_line_names_its_holder_and_heals(guest, pins, serve):
    holder = pins.monitor(33)
    daemon = serve(BUTTONS)
    try:
        panel = daemon.panel(availability="offline")
        wait_problem(panel, "GPIO line GPIO33 is in use by gpiomon")
    finally:
        guest.stop(holder)
    tap(pins, daemon.panel(), "k2")
