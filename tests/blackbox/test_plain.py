"""Buttons, an encoder, an input device and outputs, on one panel with a display."""

import json
import re

import pytest

from support.client import Panel
from support.lifecycle import reload, restart
from support.models import glyphs
from support.waiting import wait_equal, wait_until

CLOCK = "[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"
BUTTONS = "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
KNOB = "[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\nbutton = GPIO22\n"
PAD = "[chip pad]\nmodel = evdev\ndevice = /dev/input/by-id/usb-pad-event-kbd\n"
OUT = "[chip out]\nmodel = outputs\nlines = GPIO12, GPIO13\n"

WITH_BUTTONS = CLOCK + BUTTONS + "[panel front]\nkey.up = keys:k1\nkey.down = keys:k2\n"
WITH_KNOB = CLOCK + KNOB + "[panel front]\nkeys = knob\n"
WITH_PAD = CLOCK + PAD + "[panel front]\nkeys = pad\n"
WITH_OUT = CLOCK + OUT + "[panel front]\nled.lamp = out:1\nled.beep = out:2\n"

ABSENT = "chip pad is offline: /dev/input/by-id/usb-pad-event-kbd does not exist: plug"
TRACED = ["sh", "-c", 'exec "$@" --trace', "-"]


def events(panel, *types):
    """Whether two presses make a double depends on how quickly the test runs."""
    return [f"{event['event_type']} {event['key']}" for event in panel.key_events
            if event["event_type"] in (types or ("press", "release"))]


def problem(panel):
    return panel.client.last(f"{panel.topic}/problem") or ""


def announced_keys(client):
    return client.wait_count("segpanel/test/info")[-1].json["panels"]["front"]["keys"]


def outputs(daemon):
    return daemon.chip("out")["lit"][0]


@pytest.mark.parametrize("active", ["", "active = high\n"])
def test_a_bouncing_button_is_one_press_and_runs_its_action(start, panel, active):
    daemon = start(WITH_BUTTONS.replace("[panel", active + "[panel")
                   + "[key front/down]\npress = display 1234\n")
    for key in ["up", "up", "down"]:
        panel.apply(f"simulate/{key}", "tap")
    wait_equal(lambda: events(panel), ["press up", "release up"] * 2
               + ["press down", "release down"])
    wait_equal(lambda: daemon.chip()["lit"][:4], glyphs("1234"))


@pytest.mark.parametrize("layout, key", [(WITH_BUTTONS, "up"), (WITH_KNOB, "push"),
                                         (WITH_PAD, "kpenter")], ids=["buttons", "knob", "pad"])
def test_a_held_key_is_long_and_is_released_at_a_stop(start, panel, layout, key):
    daemon = start(layout)
    panel.apply(f"simulate/{key}", "down")
    wait_equal(lambda: events(panel, "press", "long"), [f"press {key}", f"long {key}"])
    daemon.stop()
    wait_equal(lambda: events(panel), [f"press {key}", f"release {key}"])


@pytest.mark.parametrize("layout", [WITH_KNOB, WITH_KNOB.replace("[panel", "steps = 2\n[panel"),
                                    WITH_PAD], ids=["4", "2", "pad"])
def test_each_detent_is_one_press_with_no_release(start, client, panel, layout):
    start(layout)
    turns = ["cw", "cw", "cw", "ccw", "cw", "ccw", "ccw"]
    for key in turns:
        panel.apply(f"simulate/{key}", "tap")
    wait_equal(lambda: events(panel), [f"press {key}" for key in turns])
    assert "release" not in announced_keys(client)["cw"]


def test_reloads_while_the_knob_turns_lose_no_detent(start, panel):
    daemon = start(WITH_KNOB, mqtt="key_max_age = 60s")
    for _ in range(150):
        daemon.sim("knob key cw tap")
    for reloads in range(1000):
        reload(daemon, WITH_KNOB + f"[page front/p]\ntext = {reloads}\n")
        if not daemon.chip("knob")["taps_waiting"]:
            break
    daemon.sim("knob key push tap")
    wait_equal(lambda: events(panel), ["press cw"] * 150 + ["press push", "release push"])
    assert daemon.log.count("chip knob is online") == 1


def test_a_reload_keeps_a_held_button_unless_it_rewires_it(start, panel):
    daemon = start(WITH_BUTTONS)
    daemon.sim("keys key k1 down")
    wait_equal(lambda: events(panel), ["press up"])
    reload(daemon, WITH_BUTTONS + "rotate = no\n")
    daemon.sim("keys key k2 tap")
    wait_equal(lambda: events(panel), ["press up", "press down", "release down"])
    reload(daemon, WITH_BUTTONS.replace("GPIO5, GPIO6", "GPIO6, GPIO5"))
    daemon.sim("keys key k2 tap")
    wait_equal(lambda: events(panel)[3:], ["release up", "press down", "release down"])


def test_presses_from_before_a_reload_gave_them_a_use_do_not_count(start, panel):
    daemon = start(CLOCK + BUTTONS + "[panel front]\n")
    daemon.sim("keys key k1 tap")
    wait_until(lambda: not any(daemon.chip("keys")[n] for n in ["taps_waiting", "edges_waiting"]),
               "the tap to be read")
    reload(daemon, WITH_BUTTONS)
    daemon.sim("keys key k2 tap")
    wait_equal(lambda: events(panel, "press"), ["press down"])


def test_a_code_is_typed_on_a_usb_keypad_and_the_trace_hides_it(start, client, panel):
    daemon = start(WITH_PAD + "[entry front]\nkeys = kp1:1, kp2:2\nsubmit = kpenter\n")
    daemon.wrapper = TRACED
    restart(daemon, client)
    for key in ["kp2", "kp1", "kp1", "kpenter"]:
        daemon.sim(f"pad key {key} tap")
    assert client.wait_count(f"{panel.topic}/entry")[0].json["code"] == "211"
    assert "trace pad: event -> (hidden)" in daemon.log and "KEY_KP" not in daemon.log


def test_the_trace_shows_edges_events_and_levels(start, client, panel):
    daemon = start(CLOCK + BUTTONS + PAD + OUT
                   + "[panel front]\nkeys = keys, pad\nled.beep = out:2\n")
    daemon.wrapper = TRACED
    restart(daemon, client)
    reload(daemon, daemon.config_path.read_text().split("\n\n", 1)[1])
    panel.apply("led/beep", "on")
    daemon.sim("keys key k2 down")
    daemon.sim("pad key kp7 down")
    for line in ["out: GPIO13 high", "keys: edge -> GPIO6 low", "pad: event -> KEY_KP7 1"]:
        daemon.wait_log(f"trace {line}\n")


def test_a_keypad_announces_its_usual_keys_and_those_that_the_file_names(start, client, panel):
    daemon = start(WITH_PAD + "key.panic = pad:red\n")
    keys = announced_keys(client)
    assert len(keys) == 53 and {"kp1", "kpenter", "volumeup", "cw", "panic"} < set(keys)
    for key in ["a", "f24", "red"]:
        daemon.sim(f"pad key {key} tap")
    wait_equal(lambda: events(panel), ["press panic", "release panic"])
    components = client.wait_count("homeassistant/device/#")[-1].json["components"]
    enabled = [c for c in components.values()
               if c["platform"] == "event" and c.get("enabled_by_default", True)]
    assert [c["state_topic"] for c in enabled] == [f"{panel.topic}/key/panic"]


def test_an_unplugged_keypad_releases_its_keys_and_works_when_it_returns(start, client, panel):
    daemon = start(WITH_PAD + "[key front/kp5]\nshort = power off\n")
    daemon.sim("pad key kp5 down")
    wait_equal(lambda: events(panel), ["press kp5"])
    daemon.sim("pad power off")
    wait_until(lambda: problem(panel).startswith(ABSENT), lambda: problem(panel))
    wait_equal(lambda: events(panel), ["press kp5", "release kp5"])
    panel.apply("display", "1234")
    assert daemon.chip()["lit"][:4] == glyphs("1234")
    assert [m.text for m in client.on(f"{panel.topic}/availability")] == ["online"]

    daemon.sim("pad power on")
    wait_equal(lambda: problem(panel), "")
    daemon.sim("pad key cw tap")
    wait_equal(lambda: events(panel)[2:], ["press cw"])


@pytest.mark.parametrize("fault, cure, words", [
    ("power off", "power on", ABSENT),
    ("refuse on", "refuse off", "another program has grabbed /dev/input/by-id/usb-pad-event-kbd"),
])
def test_a_keypad_that_is_missing_at_the_start_is_awaited(start, panel, fault, cure, words):
    layout = WITH_PAD.replace("[panel", "refresh = 100ms\n[panel")
    daemon = start(layout, sim_commands=[f"pad {fault}"])
    wait_until(lambda: words in problem(panel), lambda: problem(panel))
    wait_equal(lambda: panel.availability, "online")
    reload(daemon, layout + "rotate = no\n")
    panel.sync()
    assert words in problem(panel)
    daemon.sim(f"pad {cure}")
    wait_equal(lambda: problem(panel), "")
    daemon.sim("pad key kp1 tap")
    wait_equal(lambda: events(panel), ["press kp1", "release kp1"])


def test_a_panel_that_is_only_a_keypad_goes_offline_with_it(start, client):
    daemon, panel = start(PAD), Panel(client, "pad")
    wait_equal(lambda: panel.availability, "online")
    daemon.sim("pad power off")
    wait_equal(lambda: panel.availability, "offline")


def test_buttons_whose_controller_goes_away_are_opened_again(start, panel):
    daemon = start(WITH_BUTTONS.replace("[panel", "refresh = 100ms\n[panel"))
    daemon.sim("keys key k1 down")
    wait_equal(lambda: events(panel), ["press up"])
    daemon.sim("keys power off")
    wait_until(lambda: "chip keys is offline: cannot use GPIO line GPIO5" in problem(panel),
               lambda: problem(panel))
    wait_equal(lambda: events(panel), ["press up", "release up"])
    daemon.sim("keys key k1 up")
    wait_equal(lambda: daemon.chip("keys")["taps_waiting"], 0)
    daemon.sim("keys power on")
    daemon.sim("keys key k2 tap")
    wait_equal(lambda: events(panel)[2:], ["press down", "release down"])
    wait_equal(lambda: problem(panel), "")


def test_a_blocked_bus_delays_no_button_and_leaves_no_output_on(start, client, panel):
    daemon = start(CLOCK + BUTTONS + OUT + "[panel front]\n"
                   "[panel side]\nkeys = keys\nled.beep = out:1\n"
                   "[key side/k1]\npress = led/beep on\n")
    daemon.wrapper = TRACED
    restart(daemon, client)
    daemon.sim("front timeout 600000")
    panel.send("display", "1")
    wait_until(lambda: daemon.chip()["blocked"], "the display's bus to block")
    daemon.sim("keys key k1 tap")
    wait_equal(lambda: outputs(daemon), 0b01)
    log = daemon.log
    daemon.stop()
    assert "stopping without it" in daemon.log
    assert re.findall(r"trace out: GPIO12 (\w+)", daemon.log[len(log):])[-1:] == ["low"]


@pytest.mark.parametrize("active", ["", "active = low\n"])
def test_an_output_is_on_only_when_told_and_comes_back_after_a_restart(start, client, panel,
                                                                       active):
    daemon = start(WITH_OUT.replace("[panel", active + "[panel"))
    assert daemon.chip("out")["times_lit"] == 0
    panel.apply("led/beep", "on")
    assert outputs(daemon) == 0b10
    restart(daemon, client)
    assert (outputs(daemon), daemon.chip("out")["times_lit"]) == (0b10, 1)
    panel.apply("led/beep", "off")
    assert outputs(daemon) == 0


def test_a_panel_with_outputs_and_buttons_still_dims_and_blinks(start, client, panel):
    daemon = start(BUTTONS + WITH_OUT + "keys = keys\n")
    panel.apply("display", "8888")
    panel.apply("brightness", "1")
    assert daemon.chip()["brightness"] == 0
    assert "brightness" in json.loads(client.last("segpanel/test/info"))["panels"]["front"][
        "abilities"]
    panel.apply("led/lamp", "flash")
    wait_until(lambda: daemon.chip("out")["times_lit"] >= 3, "three flashes")


@pytest.mark.parametrize("layout, levels", [
    (WITH_OUT + "rotate = no\n", []),
    (WITH_OUT.replace("led.beep = out:2\n", ""), ["low"]),
    (WITH_OUT.replace("GPIO13", "GPIO16"), ["low"]),
    (CLOCK, ["low"]),
], ids=["kept", "unused", "rewired", "dropped"])
def test_a_reload_turns_off_only_the_output_that_it_takes_away(start, client, panel, layout,
                                                               levels):
    daemon = start(WITH_OUT)
    daemon.wrapper = TRACED
    restart(daemon, client)
    panel.apply("led/beep", "on")
    log = daemon.log
    reload(daemon, layout)
    panel.sync()
    assert re.findall(r"trace out: GPIO13 (\w+)", daemon.log[len(log):]) == levels


def test_nothing_is_read_or_written_while_idle(start, panel):
    """The display's refreshes are the clock by which time is seen to pass."""
    often = "refresh = 50ms\n"
    daemon = start(often.join([CLOCK, BUTTONS, KNOB, PAD, PAD.replace("pad", "gone"), OUT, ""])
                   + "[panel front]\nkeys = keys, knob, pad, gone\nled.beep = out:1\n",
                   sim_commands=["gone power off"])
    panel.apply("led/beep", "on")

    def accesses():
        dumps = [daemon.chip(name) for name in ["keys", "knob", "pad", "gone", "out"]]
        return [(dump["reads"], dump["writes"]) for dump in dumps]

    def is_still_for_ten_refreshes():
        before = accesses()
        for _ in range(10):
            writes = daemon.chip()["writes"]
            wait_until(lambda: daemon.chip()["writes"] > writes + 3, "a refresh")
        return accesses() == before

    wait_until(is_still_for_ten_refreshes, accesses)
