"""segpaneld --doctor names the cause of each first-day mistake in wiring, and its remedy."""

import os
import pty
import re

import pytest

from support.doctor import PLAIN
from support.identify import ht16k33_history
from support.models import ALL_WIRINGS, WITH_KEY_INT, panel_on
from support.modules import Modules

I2C_MODELS = [model for model, lines in ALL_WIRINGS.items() if "i2c" in lines]


@pytest.mark.parametrize("model", ALL_WIRINGS)
def test_a_sound_board_passes(doctor, model):
    motion = "tap" if model in WITH_KEY_INT else "down"
    presses = [f"front key k7 {motion}"] if model != "max7219" else []
    report = doctor(panel_on(model), *presses)
    assert report.faults == [] and report.text.endswith("\nNo check failed.\n")
    assert report.said("ok", "device") and report.said("ok", "login") and report.said("ok", "ACL")
    if model in ("zlg7289", "max7219"):
        assert "sends no acknowledge" in report.said("note", "answer")
    else:
        assert report.said("ok", "answer")
        assert report.said("ok", "errors").startswith("none in")
    assert bool(report.said("ok", "keys")) == bool(presses)
    assert ("goes low for a key" in report.said("ok", "key_int")) == (model in WITH_KEY_INT)
    assert "k7" not in report.text


@pytest.mark.parametrize("model, device, remedy", [
    ("zlg72128", "i2c-1", "add dtparam=i2c_arm=on"),
    ("zlg72128b", "i2c-3", "dtoverlay=i2c-gpio"),
    ("ht16k33", "i2c-0", "pins 3 and 5 are /dev/i2c-1"),
    ("max7219", "spidev0.0", "add dtparam=spi=on"),
    ("max7219", "spidev0.1", "add dtparam=spi=on"),
    ("max7219", "spidev1.0", "dtoverlay=spi1-1cs"),
])
def test_a_bus_that_is_not_enabled(doctor, model, device, remedy):
    report = doctor(f"[chip front]\nmodel = {model}\ndevice = /dev/{device}\n", "front bus off")
    report.assert_one_fault("device", f"/dev/{device} does not exist", remedy)
    assert "reboot" in report.faults[0][1] and report.faults[0][1].count("config.txt") == 1


def test_a_real_device_that_does_not_exist(doctor, tmp_path):
    report = doctor(PLAIN.replace("/dev/", f"{tmp_path}/"), flags=())
    report.assert_one_fault("device", "i2c-1 does not exist", "enable the I2C bus")


@pytest.mark.parametrize("model, address", [("zlg72128b", "0x20"), ("ht16k33", "0x77")])
def test_a_wrong_address(doctor, model, address):
    report = doctor(panel_on(model), f"front address {address}")
    report.assert_one_fault("answer", f"a chip answers at {address}",
                            f"set address = {address} in [chip front]")


def test_an_address_that_the_model_cannot_have_is_not_tried(doctor):
    report = doctor(panel_on("zlg72128b"), "front address 0x50")
    report.assert_one_fault("answer", "Nothing answers at this model's other addresses", "power")


def test_another_configured_chip_is_not_taken_for_the_missing_one(doctor):
    second = panel_on("zlg72128b", "side", "address = 0x20").replace("key_int = GPIO18", "")
    report = doctor(panel_on("zlg72128b") + second, "front power off")
    report.assert_one_fault("answer", "no acknowledge from 0x30", "power")
    assert "set address" not in report.text


@pytest.mark.parametrize("model", I2C_MODELS)
def test_swapped_i2c_wires(doctor, model):
    report = doctor(panel_on(model), "front wires swapped")
    report.assert_one_fault("answer", "no acknowledge", "SDA and SCL may be swapped")


@pytest.mark.parametrize("model, remedy", [("tm1637", "set clk = GPIO25 and data = GPIO24"),
                                           ("tm1638", "set clk = GPIO27 and data = GPIO26")])
def test_swapped_gpio_wires(doctor, model, remedy):
    report = doctor(panel_on(model), "front wires swapped")
    report.assert_one_fault("answer", "clk and data are swapped", remedy)


@pytest.mark.parametrize("swap, remedy", [
    ("cs-clk", "set clk = GPIO28, data = GPIO27 and cs = GPIO26 in [chip front]"),
    ("cs-data", "set clk = GPIO26, data = GPIO28 and cs = GPIO27 in [chip front]"),
])
def test_a_chip_select_that_is_swapped_with_another_wire(doctor, swap, remedy):
    report = doctor(panel_on("tm1638"), f"front wires {swap}")
    report.assert_one_fault("answer", "wires are in another order", remedy)


def test_a_silent_three_wire_chip_may_have_its_select_on_another_pin(doctor):
    report = doctor(panel_on("tm1638"), "front power off")
    report.assert_one_fault("answer", "power", "chip select (STB) is on GPIO28")


@pytest.mark.parametrize("speed, rise_us", [(40000, 70), (7500, 130), (7500, 200)])
def test_a_clock_that_is_too_fast_gets_a_speed_that_works(doctor, speed, rise_us):
    def at_speed(hertz):
        return doctor(panel_on("tm1637", chip=f"speed = {hertz}"), "clock manual",
                      f"front rise-time {rise_us}")

    report = at_speed(speed)
    assert report.faults and f"{speed} Hz is too fast" in report.text
    assert at_speed(re.search(r"set speed = (\d+) in \[chip front\]", report.text)[1]).faults == []


def test_an_absent_chip_is_not_called_slow(doctor):
    report = doctor(panel_on("tm1637"), "front power off")
    report.assert_one_fault("answer", "no acknowledge", "power")
    assert "too fast" not in report.text


def test_swapped_spi_wires(doctor):
    report = doctor(panel_on("fzh100"), "front wires swapped")
    report.assert_one_fault("answer", "wires may be swapped", "MISO")


def test_swapped_wires_on_a_chip_with_no_acknowledge_show_in_its_keys(doctor):
    report = doctor(panel_on("zlg7289"), "front wires swapped", "front key k1 down")
    report.assert_one_fault("key_int", "stays low", "clock and data wires are swapped")


@pytest.mark.parametrize("model", WITH_KEY_INT)
def test_an_unwired_key_int(doctor, model):
    report = doctor(panel_on(model), "front key-int unwired", "front key k1 tap")
    report.assert_one_fault("key_int", "never went low", "connect it, or remove key_int")


def test_with_no_press_it_does_not_vouch_for_key_int(doctor):
    report = doctor(panel_on("zlg72128"), "front key-int unwired")
    assert "only a press shows whether key_int is wired" in report.said("note", "keys")
    assert report.said("ok", "key_int") == "GPIO17 is high when idle"


def test_a_key_int_that_is_low_when_idle(doctor):
    report = doctor(panel_on("zlg72128"), "front key-int stuck")
    report.assert_one_fault("key_int", "GPIO17 stays low", "pull-up")


@pytest.mark.parametrize("fault, cause, remedy", [
    ("float on", "", "pull-up"), ("stretch on", "clock", "slow"), ("timeout 20", "time", "low"),
])
def test_a_bus_in_a_bad_state(doctor, fault, cause, remedy):
    report = doctor(PLAIN, f"front {fault}")
    assert cause in report.faults[0][1] and remedy in report.faults[0][1]


@pytest.mark.parametrize("register, words", [("clearing", "cleared it"), ("sticky", "stay")])
def test_it_records_what_a_zlg7290_does(doctor, register, words):
    report = doctor(panel_on("zlg7290"), f"front key-register {register}", "front key k1 down")
    assert words in report.said("note", "observed")
    assert "moved digit 3 to digit 5" in report.said("note", "observed")
    assert report.said("ok", "read-back")


def test_it_records_how_fast_a_tm1628_can_reply(doctor):
    report = doctor(panel_on("tm1628"))
    assert report.said("note", "observed").endswith("clean up to speed = 1000000")


def test_it_records_whether_an_ht16k33_repeats_a_held_key(doctor):
    assert "held key" in doctor(panel_on("ht16k33"), "front key k1 down").said("note", "observed")


@pytest.fixture
def terminal(cleanup):
    """Makes a terminal on which this has been typed."""
    def terminal(typed=""):
        keyboard, screen = pty.openpty()
        cleanup.callback(os.close, keyboard)
        cleanup.callback(os.close, screen)
        os.write(keyboard, typed.encode())
        return screen

    return terminal


def test_at_a_terminal_it_asks_whether_a_chip_that_cannot_answer_is_lit(doctor, terminal):
    layout = panel_on("max7219")
    report = doctor(layout, "front wires swapped", stdin=terminal("n\n"))
    report.assert_one_fault("display", "wires may be swapped", "exchange them")
    assert doctor(layout, stdin=terminal("Y\n")).said("ok", "display")
    assert "display" not in [line[1] for line in doctor(layout, stdin=terminal("\n")).lines]


@pytest.mark.parametrize("wiring, count", [("fc16", 4), ("generic", 16)])
def test_a_matrix_shows_dim_squares_even_with_the_wrong_wiring(doctor, terminal, wiring, count):
    layout = f"[chip front]\nboard = max7219-matrix\ndevice = /dev/spidev0.0\nchain = {count}\n"
    report = doctor(layout, stdin=terminal("y\n"), flags=["--simulate", "--trace"])
    seen = Modules(wiring, count).history(report.log)
    assert "□" * count in seen and seen[-1] == " " * count
    assert "Does every module of chip front show a hollow square?" in report.log
    assert report.said("ok", "display") == "every module was seen to light"


@pytest.mark.parametrize("board, grids", [
    ("adafruit-14seg", [0x7FFF] * 8),
    ("sparkfun-14seg", [0xFF, 0x1FF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0]),
])
def test_all_fourteen_segments_light(doctor, board, grids):
    report = doctor(f"[chip front]\nboard = {board}\ndevice = /dev/i2c-1\n",
                    flags=["--simulate", "--trace"])
    seen = ht16k33_history(report.log)
    assert grids in seen and seen[-1] == [0] * 8
    assert report.faults == [] and report.said("ok", "read-back")


def test_a_shift_is_recorded_by_the_digits_of_the_chip_and_not_of_its_face(doctor):
    report = doctor("[chip front]\nmodel = zlg7290\ndevice = /dev/i2c-1\nface = fourteen\n"
                    "grid.0 = 0.a 0.b 0.c 0.d 0.e 0.f 0.g1\n"
                    "grid.1 = 0.g2 0.h 0.i 0.j 0.k 0.l 0.m\n")
    assert "moved digit 3 to digit 5" in report.said("note", "observed")


BUTTONS = "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
KNOB = "[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\nbutton = GPIO22\n"
PAD = "[chip pad]\nmodel = evdev\ndevice = /dev/input/event7\n"
OUT = "[chip out]\nmodel = outputs\nlines = GPIO12, GPIO13\n"


def test_sound_inputs_pass_and_no_output_is_turned_on_unasked(doctor):
    report = doctor(BUTTONS + KNOB + PAD + OUT, "pad key kp7 tap",
                    flags=["--simulate", "--trace"])
    assert report.faults == []
    assert report.said("ok", "rest").count("no line reads as pressed") == 2
    assert "opened and grabbed /dev/input/event7" in report.said("ok", "device")
    assert "kp7" not in report.text and "trace out" not in report.log


@pytest.mark.parametrize("layout, fault, check, cause, remedy", [
    (BUTTONS, "keys key k2 down", "rest", "GPIO6 is low at rest", "set active = high"),
    (BUTTONS, "keys key k1 tap", "rest", "GPIO5 changes by itself", "10 kOhm to 3.3 V"),
    (KNOB, "knob key push down", "rest", "GPIO22 is low at rest", "look for a short"),
    (BUTTONS.replace(", GPIO6", ""), "keys float on", "rest", "GPIO5 is low at rest",
     "10 kOhm to 3.3 V, as some SoCs ignore the request for a pull-up"),
    (BUTTONS + "active = high\n", "keys key k1 down", "rest", "GPIO5 is high at rest",
     "10 kOhm to ground"),
    (BUTTONS, "keys refuse on", "device", "GPIO5 is in use by another program", "free it"),
    (OUT, "out refuse on", "device", "GPIO12 is in use by another program", "free it"),
    (PAD, "pad power off", "device", "/dev/input/event7 does not exist", "plug the device in"),
    (PAD, "pad refuse on", "device", "another program has grabbed", "fuser -v"),
])
def test_a_fault_of_a_plain_line_or_an_input_device_is_named(doctor, layout, fault, check, cause,
                                                             remedy):
    doctor(layout, fault).assert_one_fault(check, cause, remedy)


def test_an_encoder_that_rests_closed_is_sound_only_with_two_steps(doctor):
    assert "set steps = 2" in doctor(KNOB, "knob float on").said("note", "steps")
    assert doctor(KNOB + "steps = 2\n", "knob key cw down", "clock advance 100").faults == []


def test_a_real_file_that_is_no_input_device_is_named(doctor):
    """Not /dev/null, which another test's daemon may hold as its input."""
    report = doctor(PAD.replace("/dev/input/event7", "/dev/zero"), flags=())
    report.assert_one_fault("device", "/dev/zero is not an event device", "choose a name")


def test_at_a_terminal_it_asks_for_a_press_and_before_turning_outputs_on(doctor, terminal):
    assert doctor(PAD, "pad key kp7 tap", stdin=terminal()).said("ok", "keys")
    assert doctor(KNOB, stdin=terminal("\n")).said("note", "keys") == "skipped"
    assert doctor(OUT, stdin=terminal("\n")).said("ok", "outputs") == ""
    assert doctor(OUT, stdin=terminal("y\n")).said("ok", "outputs") == (
        "turned GPIO12 on\nturned GPIO13 on")


def test_a_reply_of_zeros_is_not_taken_for_proof_that_a_chip_is_lit(doctor, terminal):
    layout = panel_on("tm1638").replace("keys = front", "keys = none")
    report = doctor(layout, stdin=terminal("n\n"))
    report.assert_one_fault("display", "not every digit lit", "check the power")


def test_a_person_who_was_asked_for_a_key_is_not_told_to_use_a_terminal(doctor, terminal):
    assert doctor(panel_on("tm1650"), stdin=terminal("\n")).said("note", "keys") == "skipped"
    report = doctor(panel_on("tm1628"), stdin=terminal("y\n"))
    assert "check that MISO is joined" in report.said("note", "keys")


def test_at_a_terminal_it_asks_for_a_key_and_records_when_it_repeats(doctor, terminal):
    report = doctor(panel_on("zlg72128"), "front key k1 down", stdin=terminal())
    assert "Hold a key of chip front" in report.log and "Hold a key" not in report.text
    assert "a held key began to repeat after" in report.said("note", "observed")


def test_the_warnings_of_the_configuration_are_in_the_report(doctor):
    report = doctor(panel_on("zlg72128").replace("keys = front", ""))
    assert "key_int" in report.said("note", "config")
