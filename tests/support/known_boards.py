"""What each `board` must do. The bytes are those of drivers written for the real boards."""

from dataclasses import dataclass, field

from .waiting import PATIENCE, wait_equal

TWO_PINS = "clk = GPIO23\ndata = GPIO24"
THREE_PINS = "clk = GPIO10\ndata = GPIO11\ncs = GPIO12"
I2C, SPI = "device = /dev/i2c-1", "device = /dev/spidev0.0"


@dataclass
class KnownBoard:
    pins: str
    texts: dict  # the chip's RAM for each text, without the zeros at its end
    leds: dict = field(default_factory=dict)  # the same for each LED alone
    keys: dict = field(default_factory=dict)  # the chip's key behind each name


def at(address, byte):
    return "00 " * address + byte


# S1 to S4 are bit 0 of the four key bytes, and S5 to S8 are bit 4.
EIGHT_KEYS = {"s1": "k17", "s2": "k19", "s3": "k21", "s4": "k23",
              "s5": "k18", "s6": "k20", "s7": "k22", "s8": "k24"}
EIGHT_TM1638_DIGITS = {"1234.5678": "06 00 5B 00 4F 00 E6 00 6D 00 7D 00 07 00 7F"}
# The lower three rows of the teaching board's keypad are the same with either chip.
TEACHING_KEYS = {"4": "k20", "5": "k19", "6": "k18", "B": "k17",
                 "7": "k12", "8": "k11", "9": "k10", "C": "k9",
                 "star": "k4", "0": "k3", "hash": "k2", "D": "k1"}

KNOWN_BOARDS = {
    # A board without points rounds 21.5 to 22.
    "tm1637-clock": KnownBoard(TWO_PINS, {"12:34": "06 DB 4F 66", "21.5": "00 00 5B 5B"}),
    "tm1637-decimal": KnownBoard(TWO_PINS, {"1234": "06 5B 4F 66", "21.5": "00 5B 86 6D"}),
    "tm1637-6": KnownBoard(TWO_PINS, {"123456": "4F 5B 06 7D 6D 66",
                                      "1234.56": "4F 5B 06 7D 6D E6"}),
    "led-and-key": KnownBoard(
        THREE_PINS, EIGHT_TM1638_DIGITS,
        {f"led{n + 1}": at(2 * n + 1, "01") for n in range(8)}, EIGHT_KEYS),
    "lkm1638": KnownBoard(
        SPI, EIGHT_TM1638_DIGITS,
        {f"{colour}{n + 1}": at(2 * n + 1, byte)
         for n in range(8) for colour, byte in [("red", "01"), ("green", "02")]}, EIGHT_KEYS),
    "qyf-1638": KnownBoard(
        SPI, {"1234.5678": "6F 00 F3 00 BF 00 6D 00 45 00 1D 00 7D 00 10"},
        keys={f"s{n}": f"k{n}" for n in range(1, 17)}),
    "adafruit-7seg": KnownBoard(I2C, {"12:34": "06 00 5B 00 02 00 4F 00 66",
                                      "12.34": "06 00 DB 00 00 00 4F 00 66"}),
    "adafruit-7seg-large": KnownBoard(
        I2C, {"12:34": "06 00 5B 00 02 00 4F 00 66", "21.5": "00 00 00 00 00 00 5B 00 5B"},
        {"upper-left": at(4, "04"), "lower-left": at(4, "08"), "upper-right": at(4, "10")}),
    "adafruit-14seg": KnownBoard(I2C, {"T/X": "01 12 00 0C 00 2D",
                                       "21.5": "00 00 DB 00 06 44 ED"}),
    "sparkfun-14seg": KnownBoard(I2C, {"T/X": "01 00 40 00 10 00 60 00 40 00 10 00 60",
                                       "12:3.4": "E6 01 0F 01 0D 00 16 00 02 00 08 00 0A"}),
    # The chip nearest to the host is at the right, and its bytes are rows from the top.
    "max7219-matrix": KnownBoard(SPI, {"Ж": at(25, "A8 A8 70 A8 A8 A8"),
                                       "7": "00 0F 01 02 02 04 04"}),
    "max7219-8": KnownBoard(SPI, {"1234.5678": "7F 70 5F 5B B3 79 6D 30"}),
    "tm1650-4": KnownBoard(I2C, {"1234": "06 5B 4F 66", "21.5": "00 5B 86 6D"}),
    "stm32f407-zlg7290": KnownBoard(
        I2C, {"1234.5678": "60 DA F2 67 B6 BE E0 FE"},
        keys={"1": "k28", "2": "k27", "3": "k26", "A": "k25", **TEACHING_KEYS}),
    "stm32f407-zlg72128": KnownBoard(
        I2C, {"1234.5678": "06 5B 4F E6 6D 7D 07 7F"},
        keys={"1": "f3", "2": "f2", "3": "f1", "A": "f0", **TEACHING_KEYS}),
    "miniport-zlg72128": KnownBoard(
        I2C, {"1.2": "86 5B"}, keys={"key0": "k1", "key1": "k2", "key2": "f0", "key3": "f1"}),
}


def ram_text(dump):
    return bytes(dump["ram"]).rstrip(b"\0").hex(" ").upper()


def count_bits(numbers):
    return sum(number.bit_count() for number in numbers)


def board_layout(name):
    """A whole configuration: the `board` line and the pins."""
    return f"[chip front]\nboard = {name}\n{KNOWN_BOARDS[name].pins}\n"


def wait_shown(chips, ram, patience=PATIENCE):
    """Waits until the chip `front` has these bytes, and lights as many LEDs as they have bits."""
    def look():
        dump = chips.chip("front")
        return ram_text(dump), count_bits(dump["lit"])

    wait_equal(look, (ram, count_bits(bytes.fromhex(ram))), patience)


def check_board(name, chips, panel, patience=PATIENCE):
    """`chips` is a Daemon or a Board: whatever simulates the chip `front`."""
    known = KNOWN_BOARDS[name]

    def presses():
        return [event["key"] for event in panel.key_events if event["event_type"] == "press"]

    for text, ram in known.texts.items():
        panel.send("display", text)
        wait_shown(chips, ram, patience)

    panel.send("display", " ")
    for led, ram in known.leds.items():
        panel.send(f"led/{led}", "on")
        wait_shown(chips, ram, patience)
        panel.send(f"led/{led}", "off")

    for count, key in enumerate(known.keys.values(), 1):
        chips.sim(f"front key {key} down")
        wait_equal(presses, list(known.keys)[:count], patience)
        chips.sim(f"front key {key} up")
    assert panel.errors == []
