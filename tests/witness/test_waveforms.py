"""sigrok's decoders read the datasheets' bytes in the waveforms that our drivers bit-bang."""

import pytest

from support.roots import run

SPI = "spi:clk=CLK:mosi=DATA:cs=CS"
SPI_LSB_FIRST = f"{SPI}:cpol=1:cpha=1:bitorder=lsb-first"
ONE_TO_FOUR = [0x06, 0x5B, 0x4F, 0x66]


@pytest.fixture
def record(attach, tmp_path):
    """Shows digits and reads a key through our driver. Returns a function that decodes it."""

    def record(model, digits, key=None, **options):
        host, path = attach(model, "gpio", **options), tmp_path / "pins.vcd"
        with host.recording(path):
            host.frame(digits)()
            if key:
                host.read_keys()
                host.sim(f"chip key {key} down")
                host.read_keys()
        assert host.dump()["violations"] == []

        def decode(decoder, annotations):
            printed = run(["sigrok-cli", "-I", "vcd", "-i", path, "-P", decoder, "-A", annotations])
            return [line.partition(": ")[2] for line in printed.splitlines()]

        return decode

    return record


def in_order(wanted, frames):
    rest = iter(frames)
    return all(frame in rest for frame in wanted)


def tm1637_frames(annotations):
    """The I2C decoder takes the top bit first. Each byte must have been acknowledged."""
    frames = []
    for text in annotations:
        assert text != "NACK"
        if text == "Start":
            frames.append([])
        elif text.startswith(("Address", "Data")):
            frames[-1].append(f"{int(f'{int(text[-2:], 16):08b}'[::-1], 2):02X}")
    assert annotations.count("Stop") == len(frames)
    return [" ".join(frame) for frame in frames]


def test_tm1637(record):
    decode = record("tm1637", ONE_TO_FOUR, "k1")
    frames = tm1637_frames(decode("i2c:scl=CLK:sda=DATA:address_format=unshifted", "i2c=addr-data"))
    assert in_order(["40", "C0 06 5B 4F 66 00 00", "8F", "42 FF", "42 F7"], frames), frames


@pytest.mark.parametrize("model, key, wanted", [
    ("tm1638", "k17", ["40", "C0 06 00 5B 00 4F 00 66" + " 00" * 9, "8F", "42 01 00 00 00"]),
    ("tm1628", "k11", ["03", "40", "C0 06 00 5B 00 4F 00 66" + " 00" * 7, "8F",
                       "42 02 00 00 00 00"]),
    ("fzh100", "k10", ["03", "40", "C0 06 00 5B 00 4F 00 66" + " 00" * 7, "8F",
                       "42 00 00 00 00 08"]),
], ids=["tm1638", "tm1628", "fzh100"])
def test_three_wire_chips_that_take_the_lowest_bit_first(record, model, key, wanted):
    frames = record(model, ONE_TO_FOUR, key)(SPI_LSB_FIRST, "spi=mosi-transfer")
    assert in_order(wanted, frames), frames


def test_zlg7289(record):
    frames = record("zlg7289", ONE_TO_FOUR, "k9")(SPI, "spi=mosi-transfer")
    assert in_order(["90 30", "91 6D", "92 79", "93 33", "15 FF", "15 09"], frames), frames


def test_max7219_registers(record):
    decoded = record("max7219", ONE_TO_FOUR)(f"{SPI},max7219", "max7219")
    assert {"Digit 1: 30", "Digit 2: 6D", "Digit 3: 79", "Digit 4: 33", "Digit 8: 00",
            "Decode: 0b00000000", "Intensity: max", "Scan limit: 8", "Display test: off",
            "Shutdown: off"} <= set(decoded), decoded


def test_a_max7219_chain_gets_the_farthest_word_first(record):
    frames = record("max7219", [0x06] + [0] * 7 + [0x5B], chain=2)(SPI, "spi=mosi-transfer")
    assert in_order(["01 6D 01 30", "0C 01 0C 01"], frames), frames
    assert {len(frame.split()) for frame in frames} == {4}
