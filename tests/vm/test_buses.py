"""On every model and bus, text reaches the chip and a key reaches the broker."""

import pytest

from support.board import keys_with
from support.guest import DAEMON_PATIENCE
from support.waiting import wait_until

TEXTS = {"12.34": [0x06, 0xDB, 0x4F, 0x66], "5678": [0x6D, 0x7D, 0x07, 0x7F]}

# The first word of each is the model. Nothing polls a chip with key_int, nor refreshes it in time
# to help: its keys can arrive only through the kernel's edge events.
BOARDS = {
    "i2c": [
        "zlg72128 device=/dev/i2c-1 key_int=GPIO1",
        "zlg72128b device=/dev/i2c-1 address=0x20 key_int=GPIO2",
        "zlg7290 device=/dev/i2c-1 key_int=GPIO3",
        "zlg72128b device=/dev/i2c-2 address=0x30 key_int=GPIO4",
        "ht16k33 device=/dev/i2c-1 key_int=GPIO5",
        "ht16k33 device=/dev/i2c-1 address=0x77 key_int=GPIO6",
    ],
    "i2c polled": [
        "zlg72128 device=/dev/i2c-1",
        "zlg7290 device=/dev/i2c-1",
        "tm1650 device=/dev/i2c-1",
        "ht16k33 device=/dev/i2c-1",
    ],
    "smbus only": [
        "zlg72128 device=/dev/i2c-3 key_int=GPIO1",
        "zlg72128b device=/dev/i2c-3 address=0x20 key_int=GPIO2",
        "zlg7290 device=/dev/i2c-3 key_int=GPIO3",
        "tm1650 device=/dev/i2c-3",
        "ht16k33 device=/dev/i2c-3 key_int=GPIO4",
    ],
    "smbus without blocks": [
        "zlg72128 device=/dev/i2c-4 key_int=GPIO1",
        "zlg7290 device=/dev/i2c-4 key_int=GPIO2",
    ],
    "spi 3-wire": [
        "zlg72128b device=/dev/spidev0.0 three_wire=yes key_int=GPIO1",
        "zlg7289 device=/dev/spidev0.1 three_wire=yes key_int=GPIO2",
        "fzh100 device=/dev/spidev0.2 three_wire=yes",
        "tm1638 device=/dev/spidev0.3 three_wire=yes",
    ],
    "spi joined": [
        "zlg72128b device=/dev/spidev0.0 key_int=GPIO1",
        "zlg72128b device=/dev/spidev0.1 key_int=GPIO2",
        "zlg7289 device=/dev/spidev0.2 key_int=GPIO3",
        "fzh100 device=/dev/spidev0.3",
    ],
    "spi with mode 0 only": [
        "zlg72128b device=/dev/spidev1.0 key_int=GPIO1",
        "zlg7289 device=/dev/spidev1.1 key_int=GPIO2",
        "fzh100 device=/dev/spidev1.2",
        "tm1628 device=/dev/spidev1.3",
    ],
    "spi with gpio selects": [
        "zlg72128b device=/dev/spidev0.0 cs=GPIO10 key_int=GPIO1",
        "zlg7289 device=/dev/spidev0.0 cs=GPIO11 key_int=GPIO2",
        "fzh100 device=/dev/spidev0.0 cs=GPIO12",
        "max7219 device=/dev/spidev0.0 cs=GPIO13",
    ],
    "bit-banged": [
        "zlg7289 clk=GPIO10 data=GPIO11 cs=GPIO12 key_int=GPIO1",
        "zlg7289 clk=GPIO10 data=GPIO11 cs=GPIO13 key_int=GPIO2",
        "fzh100 clk=GPIO14 data=GPIO15 cs=GPIO16",
    ],
    "bit-banged modules": [
        "tm1637 clk=GPIO8 data=GPIO9",
        "tm1638 clk=GPIO10 data=GPIO11 cs=GPIO12",
        "tm1628 clk=GPIO10 data=GPIO11 cs=GPIO13",
        "max7219 clk=GPIO14 data=GPIO15 cs=GPIO16",
    ],
    "shared key_int": [
        "zlg72128 device=/dev/i2c-1 key_int=GPIO1",
        "zlg72128b device=/dev/i2c-1 address=0x20 key_int=GPIO1",
        "zlg7290 device=/dev/i2c-2 key_int=GPIO1",
        "zlg7289 device=/dev/spidev0.0 key_int=GPIO1",
    ],
    "with reset pins": [
        "zlg72128 device=/dev/i2c-1 key_int=GPIO1 reset=GPIO20",
        "zlg72128b device=/dev/spidev0.0 key_int=GPIO2 reset=GPIO21",
        "zlg7290 device=/dev/i2c-2 key_int=GPIO3 reset=GPIO22",
        "zlg7289 clk=GPIO10 data=GPIO11 cs=GPIO12 key_int=GPIO4 reset=GPIO23",
        "fzh100 device=/dev/spidev0.1 three_wire=yes",
    ],
}


def has_keys(description):
    return not description.startswith("max7219")


def section(name, description, refresh="1h"):
    model, *settings = description.split()
    keys = [f"keys={name}"] if has_keys(description) else []
    if keys and "key_int" not in description:
        settings.append("poll=200ms")  # leaves the emulated processor time for the rest
    return "\n".join([f"[chip {name}]", f"model={model}", f"refresh={refresh}", *settings,
                      f"[panel {name}]", f"digits={name}:0-3", *keys, ""])


@pytest.mark.parametrize("descriptions", BOARDS.values(), ids=BOARDS)
def test_text_and_keys(wire, serve, descriptions):
    chips = {f"chip{number}": text for number, text in enumerate(descriptions)}
    layout = "".join(section(*chip) for chip in chips.items())
    board, daemon = wire(layout), serve(layout)
    panels = {name: daemon.panel(name) for name in chips}
    keypads = [name for name, text in chips.items() if has_keys(text)]

    for (text, segments), key in zip(TEXTS.items(), ["k5", "k2"]):
        for name, panel in panels.items():
            assert board.chip(name)["lit"][:4] != segments
            panel.send("display", text)
            board.wait_lit(name, segments)
            if name in keypads:
                board.press(name, key, panel)

    for name, panel in panels.items():
        panel.sync()
        assert keys_with(panel, "press") == (["k5", "k2"] if name in keypads else [])
        assert board.chip(name)["lit"][:4] == TEXTS["5678"]
    assert "offline" not in daemon.log


def test_a_chain_of_eight_max7219s(wire, serve):
    layout = "[chip front]\nboard = max7219-8\ndevice = /dev/spidev0.0\nchain = 8\n"
    board, panel = wire(layout), serve(layout).panel()
    panel.send("display", "1" + "-" * 62 + "2")
    board.wait_lit("front", [0x5B, *[0x40] * 62, 0x06])


@pytest.mark.parametrize("line", ["GPIO17", "testboard:17", "gpiochip0:17", "/dev/gpiochip0:17"])
def test_a_line_by_name_label_or_path_interrupts(guest, wire, serve, line):
    board = wire(section("front", "zlg72128 device=/dev/i2c-1 key_int=GPIO17"))
    panel = serve(section("front", f"zlg72128 device=/dev/i2c-1 key_int={line}")).panel()

    def interrupts():
        return int(guest.run("grep 'testboard  *17 ' /proc/interrupts").split()[1])

    before = interrupts()
    board.press("front", "k1", panel)
    assert interrupts() > before


def test_reset_pulses_the_line_and_repaints(wire, serve):
    # A ZLG7290 has no reset command, so only its pin can have reset it.
    layout = section("front", "zlg7290 device=/dev/i2c-1 key_int=GPIO1 reset=GPIO20")
    board, panel = wire(layout), serve(layout).panel()
    panel.apply("display", "5678")
    assert board.chip("front")["flickers"] == 0

    panel.send("reset")
    wait_until(lambda: board.chip("front")["flickers"] == 1, "a reset", DAEMON_PATIENCE)
    board.wait_lit("front", TEXTS["5678"])


@pytest.mark.parametrize("other", [
    "zlg72128 device=/dev/i2c-2 key_int=GPIO2",
    "zlg7289 device=/dev/spidev0.0 key_int=GPIO2",
], ids=["i2c", "spi"])
def test_a_zlg7290_repaint_delays_no_other_bus(wire, serve, cleanup, other):
    layout = section("slow", "zlg7290 device=/dev/i2c-1 key_int=GPIO1", refresh="1s")
    layout += section("fast", other)
    board, daemon = wire(layout), serve(layout)
    slow, fast = daemon.panel("slow"), daemon.panel("fast")
    slow.apply("display", "12.34")

    # The repaint now lasts until this test ends it.
    board.sim("slow timeout 3600000")
    cleanup.callback(board.sim, "slow timeout off")
    slow.send("display", "5678")
    wait_until(lambda: board.is_in_i2c_transfer(daemon.pid), "the repaint", DAEMON_PATIENCE)

    fast.apply("display", "5678")
    assert board.chip("fast")["lit"][:4] == fast.segments == TEXTS["5678"]
    board.press("fast", "k5", fast)
    assert board.is_in_i2c_transfer(daemon.pid)
    assert board.chip("slow")["lit"][:4] == TEXTS["12.34"]

    board.sim("slow timeout off")
    board.wait_lit("slow", TEXTS["5678"])
