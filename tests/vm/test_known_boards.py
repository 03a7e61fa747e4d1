"""Each board works through the kernel from its `board` line and its pins alone."""

import pytest

from support.guest import DAEMON_PATIENCE
from support.known_boards import KNOWN_BOARDS, board_layout, check_board


@pytest.mark.parametrize("name", KNOWN_BOARDS)
def test_digits_colon_leds_and_keys(wire, serve, name):
    board, daemon = wire(board_layout(name)), serve(board_layout(name))
    check_board(name, board, daemon.panel(), DAEMON_PATIENCE)
    assert "offline" not in daemon.log
