"""The configuration and commands of docs/getting-started.md and the README, as they are printed."""

import re
import shlex

import pytest

from support.paths import ROOT
from support.waiting import wait_equal, wait_until

GUIDE = (ROOT / "docs/getting-started.md").read_text()
README = (ROOT / "README.md").read_text()


def first_configuration(page):
    return re.search(r"```ini\n(.*?)```", page, re.DOTALL)[1]


def client_commands(page):
    lines = re.findall(r"^segpanelctl (.+)", page, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.mark.parametrize("page", [GUIDE, README], ids=["guide", "readme"])
def test_the_first_command_lights_42_and_a_restart_keeps_it(page, start, ctl):
    daemon = start(first_configuration(page))
    ctl.output(*client_commands(page)[0])
    wait_equal(lambda: daemon.chip()["lit"][:4], [0, 0, 0x66, 0x5B])
    daemon.stop()
    daemon.start()
    wait_equal(lambda: daemon.chip()["lit"][:4], [0, 0, 0x66, 0x5B])


def test_the_guides_other_commands_do_what_it_says(start, ctl, panel):
    daemon = start(first_configuration(GUIDE))
    _, scroll, clock, notification = client_commands(GUIDE)
    ctl.output(*scroll)
    wait_equal(lambda: panel.segments, [0x76, 0x79, 0x38, 0x38])
    ctl.output(*clock)
    wait_until(lambda: daemon.chip()["lit"][1] & 0x80, "the colon to light")
    wait_until(lambda: not daemon.chip()["lit"][1] & 0x80, "the colon to go dark")
    ctl.output(*notification)
    wait_equal(lambda: (panel.segments, panel.frame["flash"]),
               ([0x5E, 0x5C, 0x5C, 0x50], [0, 1, 2, 3]))
