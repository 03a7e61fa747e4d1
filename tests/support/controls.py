"""A small panel for tests of values that people change, and short ways to work it."""

import json

from .models import panel_on
from .waiting import wait_equal, wait_until

BOARD = panel_on("fzh100", chip="grids = 5",
                 panel="colon.2 = front:4.b\nled.alarm = front:4.a\ngroups = all")


def holding(lines, name="n"):
    """A value, and a page that shows it."""
    return f"{BOARD}[page front/{name}]\nvalue = {name}\n[value front/{name}]\n{lines}\n"


def published(panel, name="n"):
    return json.loads(panel.client.last(f"{panel.topic}/value/{name}") or "null")


def wait_published(panel, expected, name="n"):
    wait_equal(lambda: published(panel, name), expected)


def heard(panel, topic):
    """All that actions have published there. A key's message goes after theirs, by the same way."""
    marks = len(panel.client.on("mark"))
    panel.send("simulate/k10", "tap")
    wait_until(lambda: len(panel.client.on("mark")) > marks, "the mark")
    return [message.text for message in panel.client.on(topic)]


MARK = "[key front/k10]\nrelease = publish mark\n"


def wait_saved(daemon, part, expected):
    path = daemon.state_dir / "state.json"
    wait_equal(lambda: path.exists() and json.loads(path.read_text()).get(part), expected)
