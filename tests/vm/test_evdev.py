"""An input device of the kernel's, through uinput."""

from datetime import datetime

import pytest

from support.board import keys_with
from support.guest import DAEMON_PATIENCE
from support.waiting import wait_equal, wait_until
from vm.keypad import LINK
from vm.panels import problem, wait_problem


def layout(device=LINK):
    return f"[chip front]\nmodel = evdev\ndevice = {device}\n"


def wait_keys(panel, event_type, keys):
    wait_equal(lambda: keys_with(panel, event_type), keys, DAEMON_PATIENCE)


def test_keys_have_the_kernels_names_and_an_axis_is_a_knob(keypad, serve):
    keypad.plug_in()
    panel = serve(layout()).panel()
    keypad.tap("KEY_KP1", "KEY_KPENTER")
    keypad.send("REL_DIAL=1 REL_DIAL=2 REL_DIAL=-2")
    keypad.tap("KEY_VOLUMEUP")
    wait_keys(panel, "release", ["kp1", "kpenter", "volumeup"])
    assert keys_with(panel, "press") == ["kp1", "kpenter", *["cw"] * 3, *["ccw"] * 2, "volumeup"]


def test_the_kernels_repeats_add_nothing_to_a_hold(keypad, serve):
    keypad.plug_in()
    daemon = serve(layout(), flags="--trace")
    panel = daemon.panel()
    keypad.send("KEY_KP1=1")
    wait_until(lambda: len(keys_with(panel, "repeat")) >= 3, "repeats", DAEMON_PATIENCE)
    daemon.wait_log("KEY_KP1 2", 10)
    keypad.send("KEY_KP1=0")
    wait_keys(panel, "release", ["kp1"])

    press, long, *repeats, release = panel.key_events
    assert [press["event_type"], long["event_type"]] == ["press", "long"]
    assert {event["event_type"] for event in repeats} == {"repeat"}
    # The kernel repeats every 33 ms from 250 ms on; a panel every 200 ms from 1 s on.
    held = datetime.fromisoformat(release["time"]) - datetime.fromisoformat(press["time"])
    assert len(repeats) <= (held.total_seconds() - 1) / 0.2 + 1


def test_no_other_reader_sees_a_key_until_the_daemon_stops(guest, keypad, serve, cleanup):
    keypad.plug_in()
    guest.run(f"exec 7<{keypad.device}")
    cleanup.callback(guest.run, "exec 7<&-")
    daemon = serve(layout())
    panel = daemon.panel()
    keypad.tap("KEY_KP1")
    wait_keys(panel, "release", ["kp1"])

    daemon.stop()
    keypad.tap("KEY_KP2")
    first_event = guest.run("dd bs=24 count=1 status=none <&7 | od -An -j16 -tu2").split()
    assert first_event == ["1", "80", "1", "0"]  # EV_KEY, KEY_KP2, down


@pytest.mark.parametrize("by_link", [True, False], ids=["by id", "by number"])
def test_it_may_be_absent_at_first_and_unplugged_with_a_key_held(keypad, serve, by_link):
    keypad.plug_in().unplug()
    daemon = serve(layout(LINK if by_link else keypad.device))
    for keys in (["kp1"], ["kp1", "kp1"]):
        panel = daemon.panel(availability="offline")
        wait_problem(panel, "plug")

        keypad.plug_in()
        daemon.panel()
        wait_equal(lambda: problem(panel), "", DAEMON_PATIENCE)
        keypad.send("KEY_KP1=1")
        wait_keys(panel, "press", keys)

        keypad.unplug()
        wait_keys(panel, "release", keys)


def test_an_overflow_leaves_no_key_stuck(keypad, serve):
    keypad.plug_in()
    daemon = serve(layout(), flags="--trace")
    panel = daemon.panel()
    keypad.send("KEY_KP1=1")
    wait_keys(panel, "press", ["kp1"])

    # The kernel drops the oldest events, so both of the first two are lost.
    with daemon.frozen():
        keypad.send("KEY_KP1=0 KEY_KP2=1")
        keypad.tap(*["KEY_KP3"] * 200)
    daemon.wait_log("SYN_DROPPED")
    wait_until(lambda: "kp2" in keys_with(panel, "press"), "the lost press", DAEMON_PATIENCE)
    keypad.send("KEY_KP2=0")
    wait_until(lambda: "kp2" in keys_with(panel, "release"), "its release", DAEMON_PATIENCE)
    assert sorted(keys_with(panel, "release")) == sorted(keys_with(panel, "press"))
