"""`segpaneld --trace` on the kernel's devices shows what the chips at their far end received."""

import re

CHIPS = {
    "i2c": "model=ht16k33\ndevice=/dev/i2c-1",
    "smbus": "model=tm1650\ndevice=/dev/i2c-3",
    "spi": "model=tm1638\ndevice=/dev/spidev0.0",
    "chain": "model=max7219\ndevice=/dev/spidev0.1\nchain=2",
    "gpio": "model=tm1637\nclk=GPIO8\ndata=GPIO9",
}


def test_the_trace_is_what_each_chip_heard(wire, serve):
    layout = "".join(f"[chip {name}]\n{settings}\nrefresh=1h\n[panel {name}]\ndigits={name}:0-3\n"
                     for name, settings in CHIPS.items())
    board, daemon = wire(layout), serve(layout, flags="--trace")
    for name in CHIPS:
        daemon.panel(name).apply("display", "1234")
        assert board.chip(name)["lit"][:4] == [0x06, 0x5B, 0x4F, 0x66]
        traced = re.findall(rf"trace {name}: (.*?)(?: -> .*)?$", daemon.log, re.MULTILINE)
        assert traced == board.sim(f"{name} log")["wire"]
