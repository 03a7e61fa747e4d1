"""Each command of segpanelctl has one result, which is its own and says who shows it."""

import json

import pytest

from support.client import answer_pings
from support.ctl import REFUSED, Ctl
from support.daemon import FOUR_DIGITS
from support.models import lit, panel_on
from support.odd_broker import OddBroker
from support.waiting import wait_equal

MEMBER = FOUR_DIGITS + "groups = lobby\n"
UNSEEN = "taken, but not seen now"


def pose_as(client, node, **info):
    for leaf, payload in {"info": json.dumps({**info, "panels": {"front": {"groups": ["lobby"]}}}),
                          "status": "online", "front/availability": "online"}.items():
        client.paho.publish(f"segpanel/{node}/{leaf}", payload, retain=True)


@pytest.mark.parametrize("payload", ["maybe", "x" * 5000], ids=["wrong", "too long"])
def test_another_clients_refusal_is_not_reported(ctl, start, client, tmp_path, cleanup, payload):
    daemon = start()
    ctl.output("status")
    with daemon.frozen():
        client.publish("segpanel/test/front/power/set", payload)
        sending = ctl.background(tmp_path, cleanup, "send", "front", "power", "off")
        client.wait_count("segpanel/test/front/ping/set", 2)
    assert (sending.finish(), sending.errors) == (0, "")
    client.wait_count("segpanel/test/front/error")


@pytest.mark.parametrize("words", [["power", b"\xb0\xff"], ["power", ""], ["power", " x\n"],
                                   ["ping", "x" * 65], ["simulate/none", "tap"], ["a/b", "1"],
                                   ["display", "\x01" * 4096]], ids=lambda words: words[0])
def test_its_own_refusal_is_known_whatever_the_payload(ctl, start, words):
    start()
    ctl.failure(REFUSED, "send", "front", *words)


def test_a_hint_fails_though_the_text_is_shown(ctl, start, panel):
    start()
    result = ctl.run("--json", "show", "front", '{"number":1}')
    assert (result.returncode, json.loads(result.stdout)[0]["result"]) == (REFUSED, "hint")
    assert "this is JSON" in result.stderr
    wait_equal(lambda: panel.state["text"], '{"number":1}')


HELD = ("notify", {"text": "door", "hold": True})


@pytest.mark.parametrize("before, words, cover, why", [
    (("power", "off"), ["show", "front", "1"], "off", "the power is off"),
    (("power", "off"), ["notify", "front", "1"], "off", "the power is off"),
    (("blank", "on"), ["send", "front", "set", '{"bar":5}'], "blank", "every digit is blanked"),
    (HELD, ["turn", "front"], "notification", "a notification is in front"),
    (HELD, ["notify", "front", "1"], "notification", "a notification is in front"),
    (HELD, ["send", "front", "notify", "1"], "notification", "a notification is in front"),
    (("notify", {"display": "unknown", "hold": True}), ["send", "front", "notify", '{"number":5}'],
     "notification", "a notification is in front"),
    (("page/top", {"text": "1", "priority": 1}), ["send", "front", "page/low", "2"], "turn",
     "it is another page's turn"),
])
def test_content_that_cannot_be_seen_says_why(ctl, start, panel, before, words, cover, why):
    start()
    panel.apply("display", "8")
    panel.apply(*before)
    assert ctl.failure(0, *words) == f"segpanelctl: test/front: {UNSEEN}: {why}\n"
    assert json.loads(ctl.run("--json", *words).stdout) == [
        {"panel": "test/front", "ok": True, "result": "hidden", "hidden_by": cover,
         "note": f"{UNSEEN}: {why}"}]


def test_a_notification_is_not_hidden_by_itself(ctl, start):
    start()
    for text in ("unknown", "1e-02", " 007 ", "21,5", "+1", "a\tb\n", b"21\xb0C", '{"a":1}', " "):
        ctl.output("notify", "front", text, "--replace")


def test_what_is_no_content_is_never_called_hidden(ctl, start, panel):
    start()
    panel.apply("power", "off")
    for words in (["display", ""], ["page/x", ""], ["notify", ""], ["flash", "on"],
                  ["set", '{"flash":true}'], ["set", '{"text":""}']):
        ctl.output("send", "front", *words)


def test_a_login_that_may_not_read_the_layer_succeeds(broker, start, panel, cleanup):
    start()
    panel.apply("power", "off")
    odd = OddBroker(broker.port)
    cleanup.callback(odd.close)
    odd.judge = lambda topic, _qos: "refuse" if topic.endswith("/layer") else "grant"
    Ctl.on_port(odd.port).output("show", "front", "1")
    assert "layer" not in Ctl.on_port(odd.port).json("status")[0]


def test_a_group_names_who_shows_it_and_who_does_not(ctl, start, client, cleanup):
    daemons = {node: start(MEMBER, node=node) for node in "abdef"}
    start(MEMBER.replace("0-3", "0-1"), node="c")
    ctl.output("toggle", "b/front")
    daemons["d"].sim("front power off")
    daemons["e"].stop()
    cleanup.enter_context(daemons["f"].frozen())
    words = ["--timeout", 3, "send", "group/lobby", "segments", "[1,2,4]"]
    result = ctl.run(*words)
    assert (result.returncode, result.stdout) == (REFUSED, "")
    starts = ["shown by 1 of 6 in lobby: a/front", f"b/front: {UNSEEN}: the power is off",
              "c/front: segments", "d/front: the panel is offline", "e/front: the node is offline",
              "f/front: no answer"]
    lines = result.stderr.replace("segpanelctl: ", "").splitlines()
    assert [line[:len(begin)] for line, begin in zip(lines, starts, strict=True)] == starts
    assert [entry["result"] for entry in json.loads(ctl.run("--json", *words).stdout)] == [
        "done", "hidden", "refused", "chip-offline", "node-offline", "node-silent"]


def test_a_thousand_members_take_two_lines(ctl, connect):
    nodes = connect(topics=["segpanel/group/lobby/ping/set"], qos=0)
    for number in range(1000):
        pose_as(nodes, f"n{number}", protocol=2)
        for leaf, payload in {"state": "{}", "layer": "night" if number % 4 else "page"}.items():
            nodes.paho.publish(f"segpanel/n{number}/front/{leaf}", payload, retain=True)
    nodes.publish("done")
    nodes.paho.on_message = lambda paho, _, ping: [
        paho.publish(f"segpanel/n{number}/front/pong", ping.payload) for number in range(1000)]
    shown, dark = ctl.failure(0, "show", "group/lobby", "1").splitlines()
    assert shown.startswith("segpanelctl: shown by 250 of 1000 in lobby: n0/front, n4/front, ")
    assert dark.endswith(f", and 738 more: {UNSEEN}: the panel is dark for the night")


def test_a_notified_number_looks_like_a_shown_one(ctl, start):
    daemon = start(panel_on("tm1637", chip="dots = none"))
    ctl.output("show", "front", "21.5")
    assert lit(daemon) == [0, 0, 0x5B, 0x5B]
    ctl.output("show", "front", "")
    ctl.output("notify", "front", "21.5", "--hold")
    assert lit(daemon) == [0, 0, 0x5B, 0x5B]


def test_an_older_daemon_gets_text_and_its_leftover_layer_is_ignored(ctl, client):
    pose_as(client, "old")
    client.publish("segpanel/old/front/layer", "off", retain=True)
    answer_pings(client, "segpanel/old/front/ping/set")
    ctl.output("notify", "front", "21.5")
    assert client.last("segpanel/old/front/notify/set") == '{"text":"21.5"}'
