"""segpaneld --identify, with nobody at a terminal. It has no broker."""

import signal

import pytest

from support.identify import Identify
from support.waiting import PATIENCE

FRONT = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\nkey_int = GPIO17\n"
SIDE = "[chip side]\nmodel = fzh100\ndevice = /dev/spidev0.0\ngrids = 4\n"
EVERY_MODEL = FRONT + SIDE + """
[chip b]
model = zlg72128b
device = /dev/i2c-1
address = 0x20
key_int = GPIO17
[chip slow]
model = zlg7290
device = /dev/i2c-2
[chip old]
model = zlg7289
clk = GPIO5
data = GPIO6
cs = GPIO13
"""


@pytest.fixture
def identify(tmp_path, cleanup):
    def identify(*arguments, **options):
        run = Identify(tmp_path, *arguments, **options)
        cleanup.callback(run.close)
        return run

    return identify


def test_plain_inputs_are_printed_as_lines_to_paste_and_outputs_take_turns(identify):
    chips = ("[chip out]\nmodel = outputs\nlines = GPIO12, GPIO13\n"
             "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
             "[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\n"
             "[chip pad]\nmodel = evdev\ndevice = /dev/input/event7\n")
    run = identify(chips, "keys key k2 tap", "knob key ccw tap", "pad key btn_start tap")
    for line in ["keys = keys, knob, pad", "key.keys-k2 = keys:k2", "key.knob-ccw = knob:ccw",
                 "key.pad-btn_start = pad:btn_start", "# out:2 is on, which is GPIO13"]:
        run.wait_printed(line + "\n")
    run.process.terminate()
    run.check(chips + "[panel p]\n" + run.finish())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_each_key_is_printed_once_as_a_line_to_paste(identify, stop):
    run = identify(FRONT, "front key k5 tap", "front key f2 tap", "front key k5 tap")
    run.wait_printed("keys = front\n")
    run.wait_printed("key.k5 = front:k5\nkey.f2 = front:f2\n# front:k5 again\n")
    run.process.send_signal(stop)
    run.check(FRONT + "[panel p]\n" + run.finish())
    assert run.err.read_text() == ""


def test_keys_of_every_model_are_told_apart(identify):
    chips = ["front", "side", "b", "slow", "old"]
    run = identify(EVERY_MODEL, *(f"{chip} key k3 tap" for chip in chips))
    for chip in chips:
        run.wait_printed(f"key.{chip}-k3 = {chip}:k3\n")
    run.process.terminate()
    run.check(EVERY_MODEL + "[panel p]\n" + run.finish())


def test_the_tour_names_each_segment_as_it_is_configured(identify):
    run = identify(FRONT + "segments = g f e d c b a dp\n")
    run.wait_printed("each digit shows its index")
    run.wait_printed("output 1 is lit on every digit, and should be segment g\n")


def test_a_chip_that_does_not_answer_is_named_once_and_the_others_go_on(identify):
    run = identify(FRONT + SIDE, "front power off", "side key k1 tap", "side key k2 tap")
    run.wait_printed("side:k2")
    assert run.err.read_text().count("chip front: no acknowledge") == 1


def test_a_device_that_cannot_be_opened_ends_it(identify):
    run = identify("[chip front]\nmodel = zlg7290\ndevice = /nonexistent/i2c-1\n", simulate=False)
    assert run.process.wait(PATIENCE) == 69
    run.wait_said("chip front: /nonexistent/i2c-1 does not exist")


def test_with_no_chip_answering_it_fails_and_points_to_the_doctor(identify):
    run = identify(FRONT, "front power off")
    assert run.finish(69) == ""
    run.wait_said("no chip answers: segpaneld --doctor")
