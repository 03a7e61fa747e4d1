"""segpanelctl's `value` and `adjust`."""

import json
import time

import pytest

from support.ctl import NO_PANEL, OFFLINE, REFUSED
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal, wait_until

LAYOUT = panel_on("tm1638", panel="groups = hall\nrotate = no") + """
[value front/target]
initial = 21.1
min = -10
max = 30
step = 0.1
[value front/mode]
options = OFF, HEAt
[value front/egg]
timer = down
initial = 600
[value front/lap]
timer = up
[value front/valve]
topic = trv
change = publish trv/set ${valve}
confirm = 600s
[page front/target]
value = target
[page front/egg]
value = egg
""" + panel_on("tm1637", "back", panel="groups = hall")


@pytest.fixture
def daemon(start):
    return start(LAYOUT)


def read(ctl, name):
    return ctl.output("value", "front", name).removesuffix("\n")


def test_a_change_can_be_read_back_at_once(ctl, daemon):
    for name, words, result in [
        ("target", ["up"], "21.2"), ("target", ["down", "1.1"], "20.1"), ("target", ["-5"], "-5"),
        ("target", ["reset"], "21.1"), ("mode", ["HEAt"], "HEAt"), ("egg", ["1:30"], "90"),
    ]:
        assert ctl.output("value", "front", name, *words) == ""
        assert read(ctl, name) == result


def test_a_refusal_is_the_daemons_own(ctl, daemon, panel):
    complaint = ctl.failure(REFUSED, "value", "front", "target", "31")
    panel.sync()
    assert complaint == f"segpanelctl: test/front: {panel.errors[0]['error']}\n"
    assert read(ctl, "target") == "21.1"


def test_adjust_changes_what_is_shown(ctl, daemon):
    ctl.output("adjust", "front", "-5")
    ctl.output("adjust", "front", "up", "12")
    assert read(ctl, "target") == "7"
    assert lit(daemon) == [0, 0, 0x87, *glyphs("0")[3:]]
    ctl.failure(REFUSED, "adjust", "back", "up")


def test_the_list_has_every_kind(ctl, daemon, client):
    assert read(ctl, "valve") == "----"
    client.publish("trv", "20")
    wait_equal(lambda: read(ctl, "valve"), "20")
    ctl.output("value", "front", "valve", "up", "2")
    rows = [line.split() for line in ctl.output("value").splitlines()]
    assert rows[0] == ["PANEL", "NAME", "KIND", "VALUE", "STATE"]
    assert sorted(rows[1:]) == [
        ["test/front", "egg", "timer", "600", "stopped"],
        ["test/front", "lap", "stopwatch", "0", "stopped"],
        ["test/front", "mode", "choice", "OFF"],
        ["test/front", "target", "number", "21.1"],
        ["test/front", "valve", "number", "20", "wants", "22"],
    ]
    assert ctl.output("value", "group/hall", "mode").splitlines()[1].split()[0] == "test/front"
    assert ctl.output("--json", "value", "front", "target") == (
        '[{"panel":"test/front","name":"target","kind":"number","min":-10,"max":30,"step":0.1,'
        '"value":21.1}]\n')


def test_running_timers_are_read_as_of_now_and_leave_the_page_list_alone(ctl, daemon, client):
    began = time.monotonic()
    ctl.output("value", "front", "egg", "start")
    ctl.output("value", "front", "lap", "start")
    ctl.output("turn", "front", "egg")
    pages = "segpanel/test/front/pages"
    wait_until(lambda: json.loads(client.last(pages))[2]["showing"] == "countdown", "the list")
    count = len(client.on(pages))
    wait_until(lambda: int(read(ctl, "lap")) >= 2, "the stopwatch")
    egg, lap = int(read(ctl, "egg")), int(read(ctl, "lap"))
    passed = time.monotonic() - began
    assert 600 - passed <= egg <= 598 and lap <= passed
    assert len(client.on(pages)) == count


def test_what_is_not_there_is_named(ctl, daemon, client):
    complaint = ctl.failure(NO_PANEL, "value", "front", "traget")
    assert "no value 'traget' among" in complaint and "target" in complaint
    assert "no panel among test/back has a value" in ctl.failure(NO_PANEL, "value", "back")
    daemon.stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    result = ctl.run("value", "front", "target")
    assert (result.returncode, result.stdout) == (OFFLINE, "")


@pytest.mark.parametrize("topic, words", [
    ("front/value/target/set", "a command for test/front"),
    ("front/adjust/set", "a command for test/front"),
    ("front/value/traget/set", "use segpanel/test/front/value/target/set"),
    ("front/value/target", "the daemon publishes this topic"),
    ("front/pages", "the daemon publishes this topic"),
    ("back/value/set", "use segpanel/test/back/display/set"),
])
def test_explain_knows_their_topics(ctl, daemon, topic, words):
    assert words in ctl.run("explain", f"segpanel/test/{topic}").stdout
