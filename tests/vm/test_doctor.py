"""`segpaneld --doctor` names each first-day wiring mistake, and its remedy, through the kernel."""

import pytest

from vm.keypad import LINK
from vm.pins import GROUND, SUPPLY, Move

DOCTOR = "/build/daemon/segpaneld --doctor -c"
SERVICE_CONFIG = "/etc/segpanel/segpanel.conf"


def chip(name, settings):
    return "\n".join([f"[chip {name}]", *settings.split(), ""])


def write_config(guest, layout):
    guest.write("/run/doctor.conf", f"[daemon]\nnode = doctor\n{layout}")
    return "/run/doctor.conf"


def failures(report):
    return [" ".join(line.split()[2:]) for line in report.splitlines()
            if line.split()[:1] == ["FAIL"]]


def test_a_board_that_is_wired_rightly_passes(guest, wire):
    layout = (chip("a", "board=adafruit-7seg device=/dev/i2c-1")
              + chip("b", "board=tm1637-clock clk=GPIO8 data=GPIO9")
              + chip("c", "board=led-and-key device=/dev/spidev0.0")
              + chip("d", "model=zlg72128 device=/dev/i2c-3 key_int=GPIO17"))
    board = wire(layout)
    report = guest.run(f"{DOCTOR} {write_config(guest, layout)}")
    assert "it acknowledges at 0x70" in report and "GPIO17 is high when idle" in report
    assert report.endswith("No check failed.")
    for name in "abcd":
        assert not any(board.chip(name)["lit"])


# The chip as it is configured, what is really the case, and what the one failed check must say.
MISTAKES = {
    "i2c not enabled": ("board=adafruit-7seg device=/dev/i2c-1", "bus off",
                        ["/dev/i2c-1 does not exist", "enable the I2C bus"]),
    "spi not enabled": ("board=max7219-8 device=/dev/spidev0.0", "bus off",
                        ["/dev/spidev0.0 does not exist", "enable the SPI bus"]),
    "wrong address": ("board=adafruit-7seg device=/dev/i2c-1", "address 0x73",
                      ["no acknowledge from 0x70", "set address = 0x73 in [chip front]"]),
    "wrong address on smbus": ("model=zlg72128b device=/dev/i2c-3", "address 0x20",
                               ["no acknowledge from 0x30", "set address = 0x20"]),
    "swapped i2c wires": ("board=tm1650-4 device=/dev/i2c-1", "wires swapped",
                          ["no acknowledge", "SDA and SCL may be swapped"]),
    "swapped tm1637 wires": ("board=tm1637-clock clk=GPIO8 data=GPIO9", "wires swapped",
                             ["clk and data are swapped", "set clk = GPIO9 and data = GPIO8"]),
    "swapped tm1638 wires": ("board=led-and-key clk=GPIO8 data=GPIO9 cs=GPIO10", "wires swapped",
                             ["clk and data are swapped", "set clk = GPIO9 and data = GPIO8"]),
}


@pytest.mark.parametrize("settings, mistake, phrases", MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_named_with_its_remedy(guest, wire, settings, mistake, phrases):
    layout = chip("front", settings)
    wire(layout).sim(f"front {mistake}")
    status, report = guest.attempt(f"{DOCTOR} {write_config(guest, layout)}")
    assert status == 69 and len(failures(report)) == 1, report
    assert all(phrase in failures(report)[0] for phrase in phrases), report


def test_an_unwired_key_int_is_named_once_a_key_is_pressed(guest, wire):
    layout = chip("front", "model=zlg72128 device=/dev/i2c-1 key_int=GPIO17")
    board = wire(layout)
    board.sim("front key-int unwired")
    board.sim("front key k1 tap")
    status, report = guest.attempt(f"{DOCTOR} {write_config(guest, layout)}")
    assert status == 69 and len(failures(report)) == 1, report
    assert "GPIO17 never went low" in report and "remove key_int from [chip front]" in report


def test_a_device_that_the_services_user_may_not_open_is_named(guest, wire, cleanup):
    layout = chip("front", "board=adafruit-7seg device=/dev/i2c-1")
    wire(layout)
    cleanup.callback(guest.run, "userdel segpanel; rm -r /etc/segpanel; "
                                "chgrp root /dev/i2c-1; chmod 600 /dev/i2c-1")
    guest.run("useradd --system segpanel; mkdir /etc/segpanel; "
              "chgrp dialout /dev/i2c-1; chmod 660 /dev/i2c-1")
    guest.write(SERVICE_CONFIG, layout)
    status, report = guest.attempt(f"{DOCTOR} {SERVICE_CONFIG}")
    assert status == 69 and len(failures(report)) == 1, report
    assert "may not open /dev/i2c-1: run usermod -aG dialout segpanel" in report

    guest.run("usermod -aG dialout segpanel")
    assert "user may open /dev/i2c-1" in guest.run(f"{DOCTOR} {SERVICE_CONFIG}")


def test_a_running_daemon_keeps_its_display_and_its_keys(guest, wire, serve):
    layout = (chip("front", "model=zlg72128 device=/dev/i2c-1 key_int=GPIO17 refresh=1h")
              + chip("clock", "board=tm1637-clock clk=GPIO8 data=GPIO9 refresh=1h"))
    board, daemon = wire(layout), serve(layout)
    front, clock = daemon.panel(), daemon.panel("clock")
    front.apply("display", "1")
    clock.apply("display", "1")
    before = [board.chip(name)["lit_at_us"] for name in ("front", "clock")]

    report = guest.run(f"{DOCTOR} /run/segpanel.conf")
    assert report.count("a running segpaneld has this chip") == 2, report
    assert [board.chip(name)["lit_at_us"] for name in ("front", "clock")] == before
    board.press("front", "k1", front)
    assert "offline" not in daemon.log


PLAIN = (chip("buttons", "model=buttons lines=GPIO32,GPIO33")
         + chip("knob", "model=encoder a=GPIO34 b=GPIO35")
         + chip("lamps", "model=outputs lines=GPIO36")
         + chip("pad", f"model=evdev device={LINK}"))


def test_plain_lines_and_an_input_device_pass_and_no_output_is_turned_on(guest, pins, keypad):
    keypad.plug_in()
    report = guest.run(f"{DOCTOR} {write_config(guest, PLAIN)}")
    assert report.count("no line reads as pressed") == 2 and f"grabbed {LINK}" in report
    assert report.endswith("No check failed.") and pins.driven(36) == "0"


def test_a_stuck_line_a_busy_one_and_an_absent_device_are_named(guest, pins, cleanup):
    pins.switch(33, GROUND)
    cleanup.callback(guest.stop, pins.monitor(35))
    status, report = guest.attempt(f"{DOCTOR} {write_config(guest, PLAIN)}")
    phrases = ["GPIO33 is low at rest", "GPIO35 is in use by gpiomon", f"{LINK} does not exist"]
    assert status == 69 and len(failures(report)) == 3, report
    assert all(phrase in text for phrase, text in zip(phrases, failures(report))), report


def test_a_line_that_floats_is_named(guest, pins):
    layout = chip("front", "model=buttons lines=GPIO32")
    with pins.playing([Move(32, GROUND, 10_000), Move(32, SUPPLY, 10_000)]):
        status, report = guest.attempt(f"{DOCTOR} {write_config(guest, layout)}")
    assert status == 69 and "GPIO32 changes by itself" in report, report


def test_a_running_daemon_keeps_its_lines_and_its_input_device(guest, pins, keypad, serve):
    keypad.plug_in()
    daemon = serve(PLAIN)
    for name in ("buttons", "knob", "pad"):
        daemon.panel(name)
    daemon.panel("lamps").apply("led/led1", "on")
    report = guest.run(f"{DOCTOR} /run/segpanel.conf")
    assert report.count("a running segpaneld has this chip") == 4, report
    assert pins.driven(36) == "01" and "offline" not in daemon.log
