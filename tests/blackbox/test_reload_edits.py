"""A reload that edits a panel changes only what the edit changed."""

import random
import signal

import pytest

from support.client import Panel
from support.lifecycle import reload
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal, wait_until

FRONT = panel_on("zlg72128")
GROUPED = FRONT + "groups = lobby\n"
ENTRY = "[entry front]\nkeys = k1:1, k2:2, k3:3, k4:4\nsubmit = k5\nmask = no\ntimeout = 60s\n"
CODES = "segpanel/test/front/entry"

# Nothing here depends on time, so that two daemons can be compared at any moment.
STEADY = panel_on("fzh100", panel="rotate = no\nled.alarm = front:4.a\n{line}") + """
[page front/hi]
text = HI
[page front/out]
topic = garden/t
map = 0=
{section}
"""
EDITS = [
    {"line": "", "section": ""},
    {"line": "groups = lobby", "section": ""},
    {"line": "key.ok = front:k1\nscroll_step = 1s", "section": ""},
    {"line": "lifetime = 1h", "section": "lifetime = 1h"},
    {"line": "", "section": "[page front/idle]\ntopic = idle\npriority = -1"},
    {"line": "", "section": panel_on("tm1637", "side")},
]
COMMANDS = [
    ("display", "12"), ("display", "3.4"), ("display", ""), ("", {"bar": 50, "blank": [0]}),
    ("page/a", "A"), ("page/a", ""), ("page/b", {"text": "Err", "priority": 1}), ("page/b", ""),
    ("notify", {"text": "door", "hold": True}), ("notify", ""), ("notify", ""),
    ("turn", "next"), ("turn", "previous"), ("shift", {"direction": "left", "rotate": True}),
    ("brightness", "30"), ("brightness", "80"), ("blank", "off"), ("led/alarm", "toggle"),
    ("led/alarm", "on"), ("power", "toggle"), ("power", "on"), ("power", "on"),
]


@pytest.mark.parametrize("seed", range(2))
def test_a_reloaded_daemon_equals_one_that_was_left_alone(start, client, seed):
    chance = random.Random(seed)
    daemons = [start(STEADY.format(**EDITS[0]), node=node) for node in ("alone", "edited")]
    panels = [Panel(client, node=f"segpanel/{daemon.node}") for daemon in daemons]
    for step in range(50):
        action, retain = chance.random(), chance.random() < 0.4
        if action < 0.25:
            reload(daemons[1], STEADY.format(**chance.choice(EDITS)))
        elif action < 0.4:
            client.publish("garden/t", chance.choice("079"), retain=retain)
        else:
            path, payload = chance.choice(COMMANDS)
            for panel in panels:
                panel.send(path, payload, retain=retain)
        seen = []
        for daemon, panel in zip(daemons, panels):
            panel.sync()
            chip = daemon.chip()
            seen.append((panel.state, panel.frame, client.last(f"{panel.topic}/showing"),
                         len(panel.errors), chip["lit"], chip["brightness"]))
        assert seen[0] == seen[1], f"step {step}"


def type_and_see(daemon, digits):
    for digit in digits:
        before = lit(daemon)
        daemon.sim(f"front key k{digit} tap")
        wait_until(lambda: lit(daemon) != before, "the echo")


def test_a_code_is_whole(start, client):
    daemon = start(FRONT + ENTRY)
    type_and_see(daemon, "12")
    reload(daemon, GROUPED + ENTRY)
    type_and_see(daemon, "345")
    assert client.wait_count(CODES)[0].json["code"] == "1234"


def test_or_else_it_is_discarded_with_the_rest_of_its_presses(start, client):
    front = panel_on("tm1638")
    daemon = start(front + ENTRY)
    type_and_see(daemon, "123")
    reload(daemon, front + ENTRY + "max_length = 2\n")
    for key in "45215":
        daemon.sim(f"front key k{key} tap")
    assert client.wait_count(CODES)[0].json["code"] == "21"


RENAMED = FRONT.replace("[panel front", "[panel door")


@pytest.mark.parametrize("edited, name, code", [
    (FRONT, "front", None),
    (RENAMED, "door", None),
    (RENAMED + ENTRY.replace("front", "door"), "door", "21"),
    ((FRONT + ENTRY).replace("front", "door"), "door", "21"),
    (FRONT + ENTRY.replace(":1", ":A").replace(":3", ":C"), "front", "2A"),
    (FRONT + ENTRY.replace(", k3:3", ""), "front", "21"),
    (FRONT + ENTRY + "max_length = 3\n", "front", "21"),
], ids=["no entry", "renamed with no entry", "renamed", "chip renamed too", "other characters",
        "fewer keys", "shorter"])
def test_the_rest_of_a_discarded_code_goes_nowhere(start, client, edited, name, code):
    def sent():
        return [m.json.get("code") or m.json["key"] for m in client.messages
                if "/key/" in m.topic or m.topic.endswith("/entry")]

    daemon = start(FRONT + ENTRY)
    type_and_see(daemon, "12")
    for _ in range(2):
        reload(daemon, edited)
    Panel(client, name).sync()
    chip = "door" if "[chip door]" in edited else "front"
    for key in "345" + "2159":
        daemon.sim(f"{chip} key k{key} tap")
    client.wait_count(f"segpanel/test/{name}/key/k9")
    expected = [code, "k9"] if code else ["k2", "k1", "k5", "k9"]
    wait_equal(lambda: sorted(sent()), sorted(expected))


MOTOR = "[key front/k1]\npress = publish motor ON\nrelease = publish motor OFF\n"


@pytest.mark.parametrize("edited", [
    MOTOR.replace("k1", "k2"), MOTOR.replace("motor", "pump"), MOTOR.replace("OFF", "UP"), "",
    MOTOR + "double = test\n"], ids=["moved", "topic", "payload", "removed", "kept"])
def test_a_held_key_is_released_by_the_action_that_matches_its_press(start, client, edited):
    def actions():
        return [f"{m.topic} {m.text}" for m in client.messages if m.topic in ("motor", "pump")]

    front = panel_on("fzh100")
    daemon = start(front + MOTOR)
    daemon.sim("front key k1 down")
    wait_equal(actions, ["motor ON"])
    reload(daemon, front + edited)
    Panel(client).sync()
    if MOTOR in edited:
        assert actions() == ["motor ON"]
    daemon.sim("front key k1 up")
    daemon.sim("front key k3 tap")
    client.wait_count("segpanel/test/front/key/k3", 2)
    assert actions() == ["motor ON", "motor OFF"]


def test_a_held_key_carries_on_unless_it_is_renamed(start, panel):
    def events():
        return [(event["key"], event["event_type"]) for event in panel.key_events
                if event["event_type"] in ("press", "release")]

    front = panel_on("fzh100")
    daemon = start(front)
    daemon.sim("front key k1 down")
    wait_equal(events, [("k1", "press")])
    reload(daemon, front + "groups = lobby\n")
    panel.sync()
    assert events() == [("k1", "press")]
    reload(daemon, front + "key.ok = front:k1\n")
    wait_equal(events, [("k1", "press"), ("k1", "release")])


def test_a_waiting_ping_is_answered(start, client, panel):
    daemon = start(FRONT)
    panel.sync()
    daemon.process.send_signal(signal.SIGSTOP)
    for number in range(20):
        panel.send("display", str(number))
        panel.send("ping", f"waiting {number}")
    daemon.configure(GROUPED)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.process.send_signal(signal.SIGCONT)
    daemon.wait_log("reloaded")
    client.wait_count(f"{panel.topic}/pong", 21)
    assert lit(daemon) == glyphs("19")
