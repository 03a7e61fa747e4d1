"""Buttons, an encoder, an input device and outputs, with a display and without."""

import pytest

from support.waiting import wait_equal, wait_until

CLOCK = "[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"
BUTTONS = "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
KNOB = "[chip keys]\nmodel = encoder\na = GPIO17\nb = GPIO27\nbutton = GPIO22\n"
PAD = "[chip keys]\nmodel = evdev\ndevice = /dev/input/by-id/usb-pad-event-kbd\n"
OUT = "[chip out]\nmodel = outputs\nlines = GPIO12\n"
ALL_TYPES = {"press", "release", "repeat", "long", "double"}


def controls(home, node):
    return {name for name, entry in home.entities(node).items()
            if not entry["entity_category"] and not entry["disabled_by"]}


@pytest.mark.parametrize("chip, key, types, last", [
    (BUTTONS, "k2", ALL_TYPES, "release"), (KNOB, "push", ALL_TYPES, "release"),
    (KNOB, "ccw", {"press"}, "press"), (PAD, "kpenter", ALL_TYPES, "release"),
    (PAD, "cw", {"press"}, "press")], ids=["button", "push", "knob", "keypad", "wheel"])
def test_a_panel_that_is_only_keys(announce, home, entity, node, chip, key, types, last):
    daemon = announce(f"{chip}[panel front]\nkeys = keys\nkey.go = keys:{key}\n")
    event = entity("event.key_go")
    assert {name for name in controls(home, node) if not name.startswith("event.")} == set()
    assert set(home.attributes(event)["event_types"]) == types
    daemon.sim(f"keys key {key} tap")
    wait_equal(lambda: home.attributes(event)["event_type"], last)


def test_an_output_is_a_switch(announce, home, entity, node):
    daemon = announce(OUT + "[panel front]\nled.beep = out:1\n")
    beep = entity("switch.led_beep")
    assert controls(home, node) == {beep, entity("light.display")}
    for state, lit in [("on", 1), ("off", 0)]:
        home.call(f"switch.turn_{state}", beep)
        home.wait_state(beep, state)
        wait_equal(lambda: daemon.chip("out")["lit"][0], lit)


def test_a_knob_sets_a_value_on_a_panel_with_no_digits(announce, home, entity):
    daemon = announce(KNOB + "[panel front]\nkeys = keys\n[value front/v]\ninitial = 0\n"
                      "[key front/cw]\npress = value/v up\n")
    home.call("number.set_value", entity("number.v"), value=10)
    home.wait_state(entity("number.v"), "10")
    daemon.sim("keys key cw tap")
    home.wait_state(entity("number.v"), "11")


def test_an_unplugged_keypad_is_a_problem_that_leaves_the_display_usable(announce, home, entity):
    daemon = announce(CLOCK + PAD + "[panel front]\nkey.go = keys:kp5\n")
    daemon.sim("keys power off")
    wait_until(lambda: "does not exist" in home.state(entity("sensor.problem")), "the problem")
    home.call("text.set_value", entity("text.text"), value="12")
    home.wait_state(entity("text.text"), "12")
    daemon.sim("keys power on")
    home.wait_state(entity("sensor.problem"), "OK")
    daemon.sim("keys key kp5 tap")
    wait_equal(lambda: home.attributes(entity("event.key_go"))["event_type"], "release")


def test_an_entry_into_a_value_has_the_number_in_place_of_the_event(announce, home, entity, node,
                                                                    reconfigure):
    layout = (CLOCK + PAD + "[panel front]\nkeys = keys\n[value front/v]\ninitial = 0\n"
              "[entry front]\nkeys = kp1:1, kp2:2\nsubmit = kpenter\n")
    daemon = announce(layout)
    assert entity("event.entry") in controls(home, node)
    reconfigure(daemon, layout + "into = v\n")
    wait_until(lambda: entity("event.entry") not in home.entities(node), "the removal")
    for key in ["kp2", "kp1", "kpenter"]:
        daemon.sim(f"keys key {key} tap")
    home.wait_state(entity("number.v"), "21")
