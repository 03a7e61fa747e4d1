"""`hold` on PANEL/simulate/KEY/set: a key that comes up when its client falls silent."""

import time

import pytest

from support.lifecycle import reload
from support.models import panel_on
from support.waiting import wait_equal, wait_until

BOARD = panel_on("tm1638")
BUTTONS = "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n[panel front]\nkeys = keys\n"


def moves(panel, key="k1"):
    return [event["event_type"] for event in panel.key_events
            if event["key"] == key and event["event_type"] in ("press", "release")]


def hold(panel, key="k1"):
    panel.send(f"simulate/{key}", "hold")
    wait_equal(lambda: moves(panel, key)[-1:], ["press"])


def outlast_a_hold(panel, meanwhile=lambda: None):
    """Returns once a hold that began before now would have ended."""
    hold(panel, "k2")

    def has_ended():
        meanwhile()
        return moves(panel, "k2")[-1] == "release"

    wait_until(has_ended, "the other key's release")


@pytest.mark.parametrize("layout", [BOARD, BUTTONS], ids=["tm1638", "buttons"])
def test_it_is_one_press_that_ends_two_seconds_after_the_last_hold(start, panel, layout):
    start(layout)
    hold(panel)
    outlast_a_hold(panel, lambda: panel.send("simulate/k1", "hold"))
    last = time.monotonic()
    panel.apply("simulate/k1", "hold")
    assert moves(panel) == ["press"]
    wait_equal(lambda: moves(panel), ["press", "release"])
    assert time.monotonic() - last >= 2


def test_down_takes_over_from_it(start, panel):
    start(BOARD)
    hold(panel)
    panel.send("simulate/k1", "down")
    outlast_a_hold(panel)
    assert moves(panel) == ["press"]


@pytest.mark.parametrize("layout", [BOARD, BUTTONS], ids=["tm1638", "buttons"])
@pytest.mark.parametrize("ending", ["up", "tap"])
def test_up_and_tap_end_it_so_that_the_next_hold_presses_again(start, panel, layout, ending):
    start(layout)
    hold(panel)
    panel.send("simulate/k1", ending)
    wait_equal(lambda: moves(panel), ["press", "release"])
    hold(panel)


def test_a_repeat_does_not_turn_a_knob_again(start, panel):
    start("[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\n[panel front]\nkeys = knob\n")
    for key in "cw", "cw", "cw", "ccw":
        panel.send(f"simulate/{key}", "hold")
    wait_equal(lambda: moves(panel, "ccw"), ["press"])
    assert moves(panel, "cw") == ["press"]


def test_it_lasts_through_a_reload_that_keeps_the_chip(start, panel):
    daemon = start(BOARD)
    hold(panel)
    last = time.monotonic()
    panel.apply("simulate/k1", "hold")
    reload(daemon, BOARD + "[page front/p]\ntext = 1\n")
    wait_equal(lambda: moves(panel), ["press", "release"])
    assert time.monotonic() - last >= 2


@pytest.mark.parametrize("layout", [BUTTONS, panel_on("tm1628")], ids=["removed", "replaced"])
def test_it_is_harmless_once_its_chip_is_gone(start, panel, layout):
    daemon = start(BOARD)
    hold(panel)
    reload(daemon, layout)
    daemon.wait_log(" is online", 2)
    outlast_a_hold(panel)
    assert (moves(panel), panel.errors) == (["press", "release"], [])
    hold(panel)


def test_it_ends_while_the_broker_is_away(start, broker, panel):
    daemon = start(BUTTONS)
    hold(panel)
    assert daemon.chip("keys")["closed"] == 1
    broker.stop()
    wait_equal(lambda: daemon.chip("keys")["closed"], 0)
