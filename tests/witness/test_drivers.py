"""Drivers that were written for real boards light what they mean on our simulated chips."""

import pytest

from witness.drivers import (Libtm1638, open_adafruit, open_adafruit_trellis, open_luma,
                             open_raspberrypi_tm1637)

ONE_TO_EIGHT = [0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F]

# What these drivers do that the datasheets forbid. Real boards get away with it.
DRIVES_AGAINST_THE_ACKNOWLEDGE = "contention: the host drove DIO high during the acknowledge"
SWITCHES_ON_BEFORE_CLEARING = "display turned on before all of its RAM was written"
WAITS_ONLY_1_US = "no pause of 2 us before the reply"


def seen(host, violations=()):
    dump = host.dump()
    assert dump["violations"] == list(violations)
    return dump


def test_luma_on_one_max7219(attach):
    host = attach("max7219", "spi")
    display = open_luma(host, 1)
    assert seen(host)["lit"] == [0] * 8
    display.text = "1234.5678"
    assert seen(host)["lit"][::-1] == [0x06, 0x5B, 0x4F, 0xE6, 0x6D, 0x7D, 0x07, 0x7F]
    display.device.contrast(0x30)
    assert seen(host)["brightness"] == 3
    display.device.hide()
    assert seen(host)["lit"] == [0] * 8


@pytest.mark.parametrize("chain", [2, 4, 8])
def test_luma_starts_a_chain_at_its_farthest_chip(attach, chain):
    host = attach("max7219", "spi", chain=chain)
    open_luma(host, chain).text = "".join(f"{n + 1}      -" for n in range(chain))
    expected = [[ONE_TO_EIGHT[n], 0, 0, 0, 0, 0, 0, 0x40] for n in range(chain)]
    assert seen(host)["lit"][::-1] == sum(expected, [])
    assert seen(host)["chain"] == [{"on": True, "test": False, "brightness": 7}] * chain


@pytest.mark.parametrize("address", range(0x70, 0x78), ids=hex)
def test_adafruit_on_an_ht16k33_at_each_address(attach, address):
    host = attach("ht16k33", "i2c", address=address)
    with pytest.raises(ValueError, match="No I2C device"):
        open_adafruit(host, "Seg7x4", address ^ 1)
    open_adafruit(host, "Seg7x4", address).print("12:34")
    assert seen(host)["lit"] == [0x06, 0x5B, 0x02, 0x4F, 0x66, 0, 0, 0]


def test_adafruit_lights_points_dims_and_blinks(attach):
    host = attach("ht16k33", "i2c")
    display = open_adafruit(host, "Seg7x4")
    display.print("5.678")
    display.brightness = 0.2
    display.blink_rate = 2
    dump = seen(host)
    assert dump["lit"][:5] == [0xED, 0x7D, 0, 0x07, 0x7F]
    assert (dump["brightness"], dump["flash"], dump["flash_timing"]) == (3, 0xFF, 2)


def test_adafruit_lights_the_large_boards_dots_and_fourteen_segments(attach):
    host = attach("ht16k33", "i2c")
    display = open_adafruit(host, "BigSeg7x4")
    display.ampm = display.top_left_dot = True
    assert seen(host)["lit"][2] == 0x14
    open_adafruit(host, "Seg14x4").print("   X.")
    assert seen(host)["lit"][:4] == [0, 0, 0, 0x6D00]


def test_adafruit_trellis_reads_each_key_of_an_ht16k33_while_it_is_held(attach):
    host = attach("ht16k33", "i2c")
    keypad = open_adafruit_trellis(host)

    def read_after_a_scan():
        host.sim("clock advance 30")
        return keypad.read_buttons()

    # The Trellis wires its keys to K1-K12 of KS0, and to K1-K3, K9 and K10 of KS1.
    for button, key in enumerate([8, 5, 3, 16, 6, 7, 1, 2, 4, 9, 22, 15, 12, 11, 10, 23]):
        host.sim(f"chip key k{key} down")
        assert read_after_a_scan() == ([button], [])
        assert read_after_a_scan() == ([], [])
        host.sim(f"chip key k{key} up")
        assert read_after_a_scan() == ([], [button])
    seen(host)


def test_raspberrypi_tm1637_shows_a_time_and_dims(attach):
    host = attach("tm1637", "gpio")
    display = open_raspberrypi_tm1637(host)
    display.numbers(12, 34)
    assert seen(host, [DRIVES_AGAINST_THE_ACKNOWLEDGE])["lit"][:4] == [0x06, 0xDB, 0x4F, 0x66]
    assert host.sim("chip log")["wire"] == ["[40]", "[C0 06 DB 4F 66]", "[8F]"]
    display.write([0x6D, 0x7D], 4)
    display.brightness(2)
    dump = seen(host, [DRIVES_AGAINST_THE_ACKNOWLEDGE])
    assert (dump["lit"], dump["brightness"]) == ([0x06, 0xDB, 0x4F, 0x66, 0x6D, 0x7D], 2)


def test_libtm1638_shows_digits_and_leds_and_dims(attach):
    host = attach("tm1638", "gpio")
    board = Libtm1638(host)
    assert seen(host, [SWITCHES_ON_BEFORE_CLEARING])["lit"] == [0] * 8
    board.set_7seg_text(b"123456-8", 0)
    board.set_8leds(0b10000000, 0b00000001)  # red and green, the leftmost in the top bit
    board.set_intensity(3)
    dump = seen(host, [SWITCHES_ON_BEFORE_CLEARING])
    assert dump["lit"] == [0x106, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x40, 0x27F]
    assert dump["brightness"] == 3
    board.enable(False)
    assert host.dump()["lit"] == [0] * 8


def test_libtm1638_reads_each_button_in_its_place(attach):
    host = attach("tm1638", "gpio")
    board = Libtm1638(host)
    assert board.read_8buttons() == 0
    for place, key in enumerate(["k17", "k19", "k21", "k23", "k18", "k20", "k22", "k24"]):
        host.sim(f"chip key {key} down")
        assert board.read_8buttons() == 0x80 >> place
        host.sim(f"chip key {key} up")
    seen(host, [SWITCHES_ON_BEFORE_CLEARING, WAITS_ONLY_1_US])
