"""Restarts and outages change nothing that a person sees, whichever features are in use."""

import random

import pytest

from support.client import Panel
from support.lifecycle import reload, restart
from support.models import panel_on
from support.proxy import Proxy
from support.waiting import wait_equal

# Nothing here depends on time, so that two daemons can be compared at any moment.
LAYOUT = panel_on("fzh100") + """
rotate = no
led.alarm = front:4.a
led.door = front:4.b
groups = lobby

[page front/hi]
text = HI

[page front/out]
topic = garden/+/t
map = 0=
scale = 0.1

[page front/alert]
topic = domoticz/out
match = idx=1
json = level
map = 0=
priority = 1

[led front/door]
topic = garden/a/t
map = 0=off, 7=flash, *=on
"""
FOLLOWED = [
    *((f"garden/{receiver}/t", value) for receiver in "ab" for value in ("0", "7", "9", "")),
    *(("domoticz/out", {"idx": idx, "level": level}) for idx in (1, 2) for level in (0, 0, 5)),
]
COMMANDS = [
    ("display", "12"), ("display", "3.4"), ("display", "unknown"), ("display", ""),
    ("segments", [1, 2]), ("", {"bar": 50, "blank": [0]}), ("blank", "off"),
    ("", {"number": 1.25, "decimals": 1, "suffix": "C", "align": "left"}),
    ("flash", [1]), ("flash", "toggle"), ("shift", {"direction": "left", "rotate": True}),
    ("page/a", "A"), ("page/a", ""), ("page/b", {"text": "Err", "priority": 1}), ("page/b", ""),
    ("page/b", ""), ("turn", "next"), ("turn", "previous"), ("turn", "hi"),
    ("brightness", "30"), ("brightness", "0"), ("led/alarm", "toggle"), ("led/alarm", "flash"),
    ("power", "toggle"), ("power", "on"), ("power", "on"), ("power", "on"),
]


def cut_off_and_return(daemon, client, proxy):
    status = f"segpanel/{daemon.node}/status"
    proxy.unplug()
    wait_equal(lambda: client.last(status), "offline")
    proxy.plug_in()
    reload(daemon, LAYOUT)  # which dials at once
    wait_equal(lambda: client.last(status), "online")


def looks(daemon, panel):
    panel.sync()
    return (panel.state, panel.frame, panel.client.last(f"{panel.topic}/showing"),
            daemon.chip()["brightness"])


@pytest.mark.parametrize("seed, mqtt5", [(1, None), (2, "refuse")], ids=["MQTT 5", "MQTT 3.1.1"])
def test_an_interrupted_daemon_equals_one_left_alone(start, client, broker, cleanup, seed, mqtt5):
    chance = random.Random(seed)
    proxy = Proxy(broker.port, mqtt5=mqtt5)
    cleanup.callback(proxy.close)
    alone = start(LAYOUT, node="alone")
    interrupted = start(LAYOUT, node="interrupted", port=proxy.port)
    panels = [Panel(client, node=f"segpanel/{daemon.node}") for daemon in (alone, interrupted)]
    group = Panel(client, "lobby", node="segpanel/group")
    for step in range(80):
        # MQTT 3.1.1 keeps the promise only for a topic that is always retained, or never.
        action, retain = chance.random(), chance.random() < 0.5 or bool(mqtt5)
        if action < 0.1:
            restart(interrupted, client)
        elif action < 0.15:
            cut_off_and_return(interrupted, client, proxy)
        elif action < 0.4:
            client.publish(*chance.choice(FOLLOWED), retain=retain)
        else:
            path, payload = chance.choice(COMMANDS)
            for receiver in [group] if action < 0.55 else panels:
                receiver.send(path, payload, retain=retain)
        assert looks(interrupted, panels[1]) == looks(alone, panels[0]), f"step {step}"
