"""What the kernel's refusals become in the log, and that the daemon outlives them."""

import pytest

from support.guest import DAEMON_PATIENCE
from support.waiting import wait_until

FRONT = "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\nrefresh = 1s\n"
AS_NOBODY = "setpriv --reuid=nobody --regid=nogroup --clear-groups"

MISTAKES = {
    "model=zlg72128 device=/dev/i2c-7": "/dev/i2c-7 does not exist: enable the I2C bus",
    "model=zlg7289 device=/dev/spidev7.0": "/dev/spidev7.0 does not exist: enable the SPI bus",
    "model=zlg7290 device=/dev/i2c-2": "no acknowledge from 0x38 on /dev/i2c-2: check",
    "model=zlg7290 device=/dev/i2c-3": "no acknowledge from 0x38 on /dev/i2c-3: check",
    "model=tm1650 device=/dev/i2c-4": "/dev/i2c-4 cannot transfer a single byte",
    "model=tm1637 clk=GPIO20 data=GPIO21": "no acknowledge",
    "model=zlg7290 bus=i2c device=/dev/null": "/dev/null is not an I2C bus",
    "model=zlg7289 bus=spi device=/dev/zero": "/dev/zero is not an SPI device",
    "model=zlg7289 device=/dev/spidev1.0 three_wire=yes":
        "/dev/spidev1.0 has no 3-wire mode: remove three_wire",
    "model=zlg7289 device=/dev/spidev0.0 cs=GPIO99": "no GPIO line is named GPIO99",
    "model=zlg7289 device=/dev/spidev0.1 cs=header:1": "no GPIO chip is labelled header",
    "model=zlg7289 device=/dev/spidev0.2 cs=testboard:40": "has no line 40: it has 40",
}


def test_each_mistake_is_explained_and_spares_the_other_chips(wire, serve):
    wrong = ["\n".join([f"[chip wrong{number}]", *settings.split(), ""])
             for number, settings in enumerate(MISTAKES)]
    board, daemon = wire(FRONT), serve(FRONT + "".join(wrong))
    for number, explanation in enumerate(MISTAKES.values()):
        daemon.panel(f"wrong{number}", "offline")
        (line,) = [line for line in daemon.log.splitlines() if f"chip wrong{number} " in line]
        assert explanation in line

    daemon.panel().send("display", "A")
    board.wait_lit("front", [0x77])


@pytest.mark.parametrize("node, chip", [
    ("/dev/i2c-1", FRONT),
    ("/dev/spidev0.0", "[chip front]\nmodel=zlg7289\ndevice=/dev/spidev0.0\nrefresh=1s\npoll=1s"),
    ("/dev/gpiochip0", "[chip front]\nmodel=zlg7289\nclk=GPIO1\ndata=GPIO2\ncs=GPIO3\npoll=1s"),
], ids=["i2c", "spi", "gpio"])
def test_missing_permission_names_the_group_and_heals(guest, wire, serve, cleanup, node, chip):
    cleanup.callback(guest.run, f"chgrp root {node}; chmod 600 {node}")
    guest.run(f"chgrp dialout {node}; chmod 660 {node}")
    wire(chip)
    daemon = serve(chip, prefix=AS_NOBODY)
    daemon.panel(availability="offline")
    assert f"no permission to open {node}: add this user to the group dialout" in daemon.log

    guest.run(f"chgrp nogroup {node}")
    daemon.panel()


def test_a_line_in_use_names_its_holder_and_heals(release, guest, wire, serve):
    layout = FRONT + "key_int = GPIO17\n"
    board = wire(layout)
    holder = guest.spawn({"debian12": "gpiomon 0 17", "debian13": "gpiomon GPIO17"}[release])
    wait_until(lambda: "gpiomon" in guest.run("gpioinfo"), "gpiomon", DAEMON_PATIENCE)
    daemon = serve(layout)
    try:
        daemon.wait_log("GPIO line GPIO17 is in use by gpiomon")
    finally:
        guest.stop(holder)

    wait_until(lambda: "segpanel" in guest.run("gpioinfo"), "the line", DAEMON_PATIENCE)
    board.press("front", "k1", daemon.panel())


def test_an_unplugged_chip_comes_back_with_its_text(wire, serve):
    board, daemon = wire(FRONT), serve(FRONT)
    daemon.panel().apply("display", "A")
    board.sim("front power off")
    daemon.panel(availability="offline")
    assert "no acknowledge from 0x30 on /dev/i2c-1" in daemon.log

    board.sim("front power on")
    daemon.panel()
    board.wait_lit("front", [0x77])


def test_every_module_gets_its_text_back_after_a_power_cut(wire, serve):
    acknowledging = {
        "tm1637": "clk=GPIO8\ndata=GPIO9",
        "tm1650": "device=/dev/i2c-1",
        "ht16k33": "device=/dev/i2c-1",
    }
    modules = {
        **acknowledging,
        "tm1638": "device=/dev/spidev0.0",
        "tm1628": "device=/dev/spidev0.1",
        "max7219": "device=/dev/spidev0.2",
    }
    layout = "".join(f"[chip {model}]\nmodel={model}\n{pins}\nrefresh=2s\n"
                     f"[panel {model}]\ndigits={model}:0-3\n" for model, pins in modules.items())
    board, daemon = wire(layout), serve(layout)
    for model in modules:
        daemon.panel(model).apply("display", "1234")
        board.sim(f"{model} power off")
    for model in acknowledging:
        daemon.panel(model, "offline")

    for model in modules:
        board.sim(f"{model} power on")
    for model in modules:
        board.wait_lit(model, [0x06, 0x5B, 0x4F, 0x66])
        daemon.panel(model)


def test_a_stretched_clock_is_not_called_a_missing_acknowledge(wire, serve):
    board = wire(FRONT)
    board.sim("front stretch on")
    daemon = serve(FRONT)
    daemon.panel(availability="offline")
    assert "clock-stretch time-out, so slow the bus" in daemon.log
    assert "no acknowledge" not in daemon.log
