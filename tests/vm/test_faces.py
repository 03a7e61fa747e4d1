"""Fourteen segments and matrices, through the kernel's i2c-dev and spidev."""

import pytest

from support.guest import DAEMON_PATIENCE
from support.known_boards import I2C, SPI, THREE_PINS, at, wait_shown

# T / X and the middle bar. The third has its dot.
CELLS = [0x1201, 0x0C00, 0x6D00, 0x00C0]
# An F in the top left corner, and one pixel in the opposite corner.
LEFT, RIGHT = [0x1F, 0x05, 0x01], [0x80]


@pytest.mark.parametrize("name, cells_ram, text, text_ram", [
    ("adafruit-14seg", "01 12 00 0C 00 6D C0", "-88.8", "C0 00 FF 00 FF 40 FF"),
    ("sparkfun-14seg", "81 00 40 01 10 00 60 00 40 00 10 00 68",
     "88:88", "FF 01 0F 00 0F 00 0F 00 0F 00 0F 00 0F"),
])
def test_fourteen_segments(wire, serve, name, cells_ram, text, text_ram):
    layout = f"[chip front]\nboard = {name}\n{I2C}\n"
    board, daemon = wire(layout), serve(layout)
    panel = daemon.panel()
    panel.send("", {"cells": CELLS})
    wait_shown(board, cells_ram, DAEMON_PATIENCE)
    panel.send("display", text)
    wait_shown(board, text_ram, DAEMON_PATIENCE)
    assert panel.errors == []
    assert "offline" not in daemon.log


@pytest.mark.parametrize("modules, settings", [
    (4, SPI),
    (16, f"{SPI}\nchain = 16"),
    (16, f"{SPI}\nchain = 16\ncs = GPIO12"),  # the longest message that spidev is ever given
    (16, f"{THREE_PINS}\nchain = 16"),
], ids=["4", "16", "16 with a gpio select", "16 on gpio"])
def test_a_matrix_shows_columns_and_heals(wire, serve, modules, settings):
    layout = f"[chip front]\nboard = max7219-matrix\n{settings}\n"
    board, daemon = wire(layout), serve(layout)
    panel = daemon.panel()
    panel.send("", {"columns": LEFT + [0] * (8 * modules - 4) + RIGHT})
    ram = at(7, "01 ") + at(8 * (modules - 2), "E0 80 C0 80 80")
    wait_shown(board, ram, DAEMON_PATIENCE)
    board.sim("front scramble 1")
    wait_shown(board, ram, DAEMON_PATIENCE)
    assert panel.errors == []
    assert "offline" not in daemon.log
