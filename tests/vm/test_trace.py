"""`segpaneld --trace` on the kernel's devices shows what the chips at their far end received."""

import re

from support.guest import DAEMON_PATIENCE
from support.waiting import wait_equal
from vm.keypad import LINK
from vm.pins import GROUND, OPEN, flip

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


def test_the_trace_has_each_edge_input_event_and_output(pins, keypad, serve):
    keypad.plug_in()
    daemon = serve("[chip button]\nmodel=buttons\nlines=GPIO32\n"
                   "[chip knob]\nmodel=encoder\na=GPIO33\nb=GPIO34\n"
                   f"[chip pad]\nmodel=evdev\ndevice={LINK}\n"
                   "[chip lamp]\nmodel=outputs\nlines=GPIO36\n", flags="--trace")
    for name in ("button", "knob", "pad", "lamp"):
        daemon.panel(name)
    pins.play(flip(32, OPEN, GROUND, 5000, [1000, 1000]) + flip(34, OPEN, GROUND, 5000))
    keypad.send("REL_DIAL=-1")
    daemon.panel("lamp").send("led/led1", "on")

    expected = {
        "button": ["level -> GPIO32 high", "edge -> GPIO32 low", "edge -> GPIO32 high",
                   "edge -> GPIO32 low"],
        "knob": ["level -> GPIO33 high", "level -> GPIO34 high", "edge -> GPIO34 low"],
        "pad": ["event -> REL_DIAL -1"],
        "lamp": ["GPIO36 low", "GPIO36 high"],
    }
    wait_equal(lambda: {name: re.findall(f"trace {name}: (.*)", daemon.log) for name in expected},
               expected, DAEMON_PATIENCE)
