"""Fixtures that need the terminal emulator, which not every stage installs."""

import pytest

from support.terminal import Terminal


@pytest.fixture
def watch(ctl, cleanup):
    """Opens `segpanelctl watch front` in a terminal."""

    def watch(**options):
        terminal = Terminal(ctl.command("watch", "front"), **options)
        cleanup.callback(terminal.close)
        terminal.wait_text("test/front  online")
        return terminal

    return watch
