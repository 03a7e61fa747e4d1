"""Keys pressed in the chip models, as a subscriber sees them."""

import json
import os
import signal
from datetime import datetime

import pytest

from support.client import Panel
from support.keypads import MODELS, WIRINGS, reports_release, start_keypad
from support.lifecycle import restart
from support.models import panel_on
from support.waiting import wait_equal, wait_until

EVERY_TYPE = ["press", "release", "repeat", "long", "double"]
WITH_FUNCTION_KEYS = [name for name in WIRINGS if not reports_release(name)]


def types(panel, key, among=EVERY_TYPE):
    sent = [event["event_type"] for event in panel.key_events if event["key"] == key]
    return [name for name in sent if name in among]


def edges(panel, key):
    """Presses and releases alone: how slow the machine is decides whether there are gestures."""
    return types(panel, key, ["press", "release"])


def edges_of_a_tap(wiring):
    return ["press", "release"] if reports_release(wiring) else ["press"]


def wait_type(panel, key, event_type, count=1):
    wait_until(lambda: types(panel, key).count(event_type) >= count,
               lambda: f"{count} {event_type} of {key} in {panel.key_events}")


def settle(daemon, panel):
    """Tap another key: once it has arrived, so has everything before it."""
    known = types(panel, "k9").count("press")
    daemon.sim("front key k9 tap")
    wait_type(panel, "k9", "press", known + 1)


@pytest.mark.parametrize("wiring", WIRINGS)
def test_each_tap_is_one_press(start, panel, wiring):
    daemon = start_keypad(start, wiring)
    for key in ["k5", "k5", "k1", "k5"]:
        daemon.sim(f"front key {key} tap")
    settle(daemon, panel)

    presses = [event["key"] for event in panel.key_events if event["event_type"] == "press"]
    assert presses == ["ok", "ok", "k1", "ok", "k9"]
    assert edges(panel, "ok") == edges_of_a_tap(wiring) * 3
    assert daemon.chip()["keys_reported"] == 5


@pytest.mark.parametrize("wiring", WIRINGS)
def test_a_held_key_is_one_press_then_long_then_repeats(start, panel, wiring):
    daemon = start_keypad(start, wiring)
    daemon.sim("front key k5 down")
    wait_type(panel, "ok", "repeat", 2)
    daemon.sim("front key k5 up")
    if reports_release(wiring):  # an HT16K33 can show the next press before this release
        wait_type(panel, "ok", "release")
    settle(daemon, panel)

    sent = types(panel, "ok")
    ending = ["release"] if reports_release(wiring) else []
    assert sent == ["press", "long"] + ["repeat"] * sent.count("repeat") + ending
    counts = [event["repeat"] for event in panel.key_events
              if event["key"] == "ok" and event["event_type"] != "release"]
    assert counts[0] == 0 and counts == sorted(set(counts))


@pytest.mark.parametrize("wiring", WIRINGS)
def test_chatter_is_one_press_and_one_release(start, panel, wiring):
    daemon = start_keypad(start, wiring)
    key, name = ("k5", "ok") if reports_release(wiring) else ("f0", "f0")
    daemon.sim("front chatter 5")
    for count in range(1, 4):
        daemon.sim(f"front key {key} down")
        wait_type(panel, name, "press", count)
        daemon.sim(f"front key {key} up")
        wait_type(panel, name, "release", count)
    settle(daemon, panel)
    assert edges(panel, name) == ["press", "release"] * 3
    assert types(panel, "k9").count("press") == 1


@pytest.mark.parametrize("wiring", WITH_FUNCTION_KEYS)
def test_a_function_key_is_a_key_and_a_modifier(start, panel, wiring):
    daemon = start_keypad(start, wiring, "key.shift = front:f2")
    daemon.sim("front key f2 down")
    wait_type(panel, "shift", "press")
    daemon.sim("front key k5 tap")
    wait_type(panel, "ok", "press")
    daemon.sim("front key f2 up")
    wait_type(panel, "shift", "release")
    settle(daemon, panel)

    assert [(event["key"], event["modifiers"]) for event in panel.key_events
            if event["event_type"] == "press"] == [("shift", []), ("ok", ["shift"]), ("k9", [])]


@pytest.mark.parametrize("wiring", MODELS)
def test_a_double_follows_its_second_press(start, panel, wiring):
    daemon = start_keypad(start, wiring)

    def tap_twice():
        known = types(panel, "ok").count("press")
        daemon.sim("front key k5 tap")
        daemon.sim("front key k5 tap")
        wait_type(panel, "ok", "press", known + 2)
        settle(daemon, panel)
        return "double" in types(panel, "ok")

    wait_until(tap_twice, "two taps that are quick enough")
    assert types(panel, "ok", ["press", "double"])[-3:] == ["press", "press", "double"]


def test_a_late_main_loop_changes_no_gesture_and_no_time(start, client, panel):
    """At this `poll` the taps are 600 ms apart. A reload from an empty pipe holds the loop up."""
    daemon = start(panel_on("tm1628", chip="poll = 300ms\nrefresh = 1d"), mqtt="key_max_age = 60s")
    daemon.wrapper = ["sh", "-c", 'exec "$@" --trace', "-"]
    restart(daemon, client)
    config = daemon.config_path.read_text()
    daemon.config_path.unlink()
    os.mkfifo(daemon.config_path)
    for _ in range(3):
        daemon.sim("front key k1 tap")
    wait_type(panel, "k1", "press")
    daemon.process.send_signal(signal.SIGHUP)
    with daemon.config_path.open("w") as pipe:
        daemon.wait_log(" -> ", daemon.log.count(" -> ") + 12)
        pipe.write(config + "mistake")
    wait_type(panel, "k1", "release", 3)

    assert types(panel, "k1") == ["press", "release"] * 3
    times = [datetime.fromisoformat(event["time"][:-1]) for event in panel.key_events]
    assert min(b - a for a, b in zip(times, times[1:])).total_seconds() > 0.25


@pytest.mark.parametrize("wiring", MODELS)
def test_info_lists_what_each_key_can_send(start, client, wiring):
    start_keypad(start, wiring)
    keys = client.wait_count("segpanel/test/info")[-1].json["panels"]["front"]["keys"]
    assert "k5" not in keys
    if reports_release(wiring):
        assert keys["ok"] == EVERY_TYPE
    else:
        assert keys["ok"] == ["press", "repeat", "long", "double"]
        assert keys["f7"] == EVERY_TYPE


@pytest.mark.parametrize("wiring", MODELS)
def test_simulate_works_a_key_by_name_through_its_chip(start, panel, wiring):
    daemon = start_keypad(start, wiring)
    panel.apply("simulate/ok", "down")
    wait_type(panel, "ok", "press")
    panel.apply("simulate/ok", "up")
    panel.apply("simulate/k1", "tap")
    wait_type(panel, "k1", "press")

    assert edges(panel, "ok") == edges_of_a_tap(wiring)
    assert daemon.chip()["keys_reported"] == 2


def test_simulate_refuses_an_unknown_key_or_action(start, panel):
    daemon = start_keypad(start, "zlg72128-int")
    assert "k99" in panel.refusal("simulate/k99", "tap")
    assert "tap" in panel.refusal("simulate/ok", "hit")
    settle(daemon, panel)
    assert [event["key"] for event in panel.key_events] == ["k9"]


def test_an_event_is_numbered_and_a_later_subscriber_never_gets_it(start, panel, connect):
    daemon = start_keypad(start, "zlg72128-int")
    daemon.sim("front key k5 tap")
    (message,) = panel.client.wait_count("segpanel/test/front/key/ok")
    event = json.loads(message.text)
    first = event.pop("seq")
    assert event.pop("time")
    assert event == {"event_type": "press", "key": "ok", "modifiers": [], "repeat": 0}
    assert message.qos == 1

    late = Panel(connect())
    settle(daemon, late)
    assert [(event["key"], event["seq"]) for event in late.key_events] == [("k9", first + 1)]


def test_several_keys_can_be_down_on_an_fzh100(start, panel):
    daemon = start_keypad(start, "fzh100")
    daemon.sim("front key k1 down")
    daemon.sim("front key k10 down")
    wait_type(panel, "k1", "press")
    wait_type(panel, "k10", "press")
    daemon.sim("front key k1 up")
    wait_type(panel, "k1", "release")
    assert edges(panel, "k10") == ["press"]


@pytest.mark.parametrize("wiring", ["zlg72128", "zlg7290"])
def test_a_held_key_is_released_when_its_chip_goes(start, panel, wiring):
    daemon = start_keypad(start, wiring)
    daemon.sim("front key f0 down")
    wait_type(panel, "f0", "press")
    daemon.sim("front power off")
    wait_equal(lambda: panel.availability, "offline")
    wait_type(panel, "f0", "release")
    assert edges(panel, "f0") == ["press", "release"]


def test_keys_of_several_chips_are_told_apart(start, panel):
    daemon = start("""
        [chip left]
        model = zlg72128
        device = /dev/i2c-1
        [chip right]
        model = zlg7289
        device = /dev/spidev0.0
        [panel front]
        keys = left, right
    """)
    daemon.sim("left key f0 down")
    wait_type(panel, "left-f0", "press")
    daemon.sim("right key k1 tap")
    event = panel.client.wait_count("segpanel/test/front/key/right-k1")[0].json
    assert event["modifiers"] == ["left-f0"]
    assert types(panel, "left-k1") == []
