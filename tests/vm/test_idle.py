"""Buttons, encoders, input devices and outputs are not polled."""

from support.board import keys_with
from support.guest import DAEMON_PATIENCE
from support.waiting import wait_until
from vm.keypad import LINK
from vm.pins import GROUND, OPEN, flip, turn

DISPLAY = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\nkey_int = GPIO17\nrefresh = 1h\n"
PLAIN = {
    "buttons": "model = buttons\nlines = GPIO34, GPIO35",
    "knob": "model = encoder\na = GPIO32\nb = GPIO33",
    "pad": f"model = evdev\ndevice = {LINK}",
    "absent": "model = evdev\ndevice = /dev/input/by-id/absent",
    "lamps": "model = outputs\nlines = GPIO36",
}


def wake_ups(daemon, pins):
    """The fewest in three spells, each longer than the default `refresh`. A keepalive is rarer."""
    def so_far():
        return sum(map(int, daemon.threads("voluntary_ctxt_switches")))

    pins.pass_time(3)  # for what follows a start or a key
    counts = []
    while len(counts) < 3 and 0 not in counts:
        before = so_far()
        pins.pass_time(6)
        counts.append(so_far() - before)
    return min(counts)


def test_they_add_no_wake_up_once_they_have_been_used(wire, pins, keypad, serve):
    wire(DISPLAY)
    daemon = serve(DISPLAY)
    daemon.panel()
    without = wake_ups(daemon, pins)
    daemon.stop()

    keypad.plug_in()
    daemon = serve(DISPLAY + "".join(f"[chip {name}]\n{text}\n" for name, text in PLAIN.items()))
    daemon.panel("absent", "offline")
    inputs = [daemon.panel(name) for name in ("buttons", "knob", "pad")]
    keypad.tap("KEY_KP1")
    pins.play(turn(32, 33, 1) + flip(34, OPEN, GROUND, 50_000) + flip(34, GROUND, OPEN, 50_000))
    wait_until(lambda: all(keys_with(panel, "press") for panel in inputs), "keys", DAEMON_PATIENCE)
    assert wake_ups(daemon, pins) == without
