"""The test board itself, seen through other people's tools: the rest of the tests rely on it."""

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
