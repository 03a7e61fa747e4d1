"""The bytes that the board tests expect of us are those that other drivers give the same boards."""

import pytest

from support.known_boards import KNOWN_BOARDS, ram_text
from witness.drivers import Libtm1638, open_adafruit, open_luma, open_raspberrypi_tm1637


def assert_shows(host, board, text):
    assert ram_text(host.dump()) == KNOWN_BOARDS[board].texts[text]


def test_max7219_8(attach):
    host = attach("max7219", "spi")
    open_luma(host, 1).text = "1234.5678"
    assert_shows(host, "max7219-8", "1234.5678")


@pytest.mark.parametrize("text", ["12:34", "12.34"])
def test_adafruit_7seg(attach, text):
    host = attach("ht16k33", "i2c")
    open_adafruit(host, "Seg7x4").print(text)
    assert_shows(host, "adafruit-7seg", text)


def test_adafruit_7seg_large(attach):
    host = attach("ht16k33", "i2c")
    display = open_adafruit(host, "BigSeg7x4")
    display.print("12:34")
    assert_shows(host, "adafruit-7seg-large", "12:34")
    for led, dot in [("upper-left", "top_left_dot"), ("lower-left", "bottom_left_dot"),
                     ("upper-right", "ampm")]:
        display.fill(False)
        setattr(display, dot, True)
        assert ram_text(host.dump()) == KNOWN_BOARDS["adafruit-7seg-large"].leds[led]


def test_tm1637_clock_and_decimal(attach):
    host = attach("tm1637", "gpio")
    display = open_raspberrypi_tm1637(host, "TM1637Decimal")
    display.write([0] * 6)
    display.numbers(12, 34)
    assert_shows(host, "tm1637-clock", "12:34")
    display.show(" 21.5")
    assert_shows(host, "tm1637-decimal", "21.5")


def test_lkm1638(attach):
    host, known = attach("tm1638", "gpio"), KNOWN_BOARDS["lkm1638"]
    board = Libtm1638(host)
    board.set_7seg_text(b"12345678", 1 << 3)  # the dots, the leftmost in bit 0
    # It draws a 7 with four strokes, and we with three.
    assert ram_text(host.dump()) == known.texts["1234.5678"].replace("07", "27")
    board.send_cls()
    for place in range(8):
        board.set_8leds(0x80 >> place, 0)
        assert ram_text(host.dump()) == known.leds[f"red{place + 1}"]
        board.set_8leds(0, 0x80 >> place)
        assert ram_text(host.dump()) == known.leds[f"green{place + 1}"]
        key = known.keys[f"s{place + 1}"]
        host.sim(f"chip key {key} down")
        assert board.read_8buttons() == 0x80 >> place
        host.sim(f"chip key {key} up")
