"""The test board itself, seen through other people's tools: the rest of the tests rely on it."""

import re

from vm.pins import turn

FRONT = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-{}\nkey_int = GPIO17\n"


def test_i2ctransfer_reaches_the_chip(guest, wire):
    board = wire(FRONT.format(1))
    guest.run("i2ctransfer -y 1 w3@0x30 0x10 0x3f 0x06")
    assert board.chip("front")["lit"][:3] == [0x3F, 0x06, 0]
    board.sim("front key k5 tap")
    assert guest.run("i2ctransfer -y 1 w1@0x30 0x01 r1") == "0x05"


def test_the_smbus_adapter_refuses_plain_i2c(guest, wire):
    wire(FRONT.format(3))
    status, printed = guest.attempt("i2ctransfer -y 3 w2@0x30 0x10 0x3f")
    assert status != 0 and "does not have I2C transfers capability" in printed


def test_a_violation_is_seen_through_the_kernel(guest, wire):
    board = wire(FRONT.format(1))
    guest.run("i2ctransfer -y 1 w2@0x30 0x07 0xff")
    assert board.sim("front dump")["violations"] != []


def test_the_knob_turns_at_50_detents_a_second_and_bounces(guest, pins, cleanup):
    cleanup.callback(guest.stop, pins.monitor(32))
    pins.play(turn(32, 33, detents=10), rounds=5)

    times = [float(time) for time in re.findall(r"\d+\.\d+", guest.run("cat /run/edges"))]
    # The line changes twice in a detent, and each change begins a burst.
    bursts = [time for earlier, time in zip(times, times[1:]) if time - earlier > 0.003]
    detents = [later - time for time, later in zip(bursts, bursts[2:])]
    assert len(detents) == 97 and all(0.0195 < detent < 0.0205 for detent in detents)
    assert len(times) > 3 * len(bursts)
