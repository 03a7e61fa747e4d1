"""What segpanel needs of any broker."""

import json
import signal

import pytest

from support.client import Panel
from support.ctl import NO_PANEL, OFFLINE, REFUSED
from support.daemon import FOUR_DIGITS
from support.models import glyphs, lit, panel_on
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until

LAYOUT = FOUR_DIGITS + "groups = lobby\nled.alarm = front:11.a\n"
TWO_PANELS = LAYOUT + panel_on("zlg7290", "back")


@pytest.mark.parametrize("qos", [0, 1])
def test_commands_reach_the_chip_and_are_reported(site, qos):
    daemon, panel = site.start(LAYOUT, f"qos = {qos}"), site.panel
    panel.send("display", "21.5")
    wait_equal(lambda: (lit(daemon), panel.segments), ([0, 0x5B, 0x86, 0x6D],) * 2)
    panel.send("", {"number": 7, "leds": {"alarm": "on"}})
    wait_equal(lambda: (lit(daemon), daemon.chip()["lit"][11]), (glyphs("7"), 1))
    site.client.publish(f"{site.prefix}/group/lobby/display/set", "1111")
    wait_equal(lambda: lit(daemon), glyphs("1111"))
    panel.send("power", "maybe")
    assert "maybe" in wait_until(lambda: panel.errors, "the refusal")[0]["error"]
    assert "error:" not in daemon.log and not site.client.last(f"{panel.topic}/problem")


def test_each_key_arrives_once_also_across_an_outage(site):
    daemon = site.start(mqtt="key_max_age = 600s")
    daemon.sim("front key k1 tap")
    site.client.wait_count(f"{site.panel.topic}/key/k1")
    site.panel.sync()
    site.reconnect(lambda: [daemon.sim(f"front key {key} tap") for key in ("k2", "k3")])
    site.client.wait_count(f"{site.panel.topic}/key/+", 3)
    site.panel.sync()
    assert sorted((event["seq"], event["key"]) for event in site.panel.key_events) == [
        (1, "k1"), (2, "k2"), (3, "k3")
    ]


def test_a_key_that_also_changes_the_panel_arrives(site):
    daemon = site.start(LAYOUT + "[key front/k1]\npress = led/alarm toggle\n")
    for count in range(1, 21):
        daemon.sim("front key k1 tap")
        wait_equal(lambda: [e["event_type"] for e in site.panel.key_events].count("press"), count)
        wait_equal(lambda: site.panel.state["leds"]["alarm"], "on" if count % 2 else "off")


def test_a_latecomer_gets_the_state_but_no_key(site):
    daemon = site.start()
    daemon.sim("front key k5 tap")
    site.client.wait_count(f"{site.panel.topic}/key/k5")
    site.panel.send("display", "12")
    wait_equal(lambda: site.panel.segments, glyphs("12"))
    late = Panel(site.latecomer(), node=site.node)
    wait_equal(lambda: (late.segments, late.state.get("text"), late.availability),
               (glyphs("12"), "12", "online"))
    late.sync()
    assert late.key_events == []


def test_a_retained_command_is_applied_once_and_a_retained_action_never(site):
    panel = site.panel
    panel.send("display", "12", retain=True)
    panel.send("notify", {"text": "8888", "hold": True}, retain=True)
    panel.send("ping", "old", retain=True)
    daemon = site.start()
    daemon.wait_log("ignored the retained action", 2)
    wait_equal(lambda: lit(daemon), glyphs("12"))
    panel.send("", {"number": 34})
    wait_equal(lambda: lit(daemon), glyphs("34"))
    site.reconnect()
    site.wait_replayed(daemon, 2)
    panel.sync()
    assert lit(daemon) == glyphs("34")
    panel.send("notify", {"text": "1111", "hold": True}, retain=True)
    wait_equal(lambda: lit(daemon), glyphs("1111"))


def test_a_followed_topic_is_replayed_and_then_followed(site):
    topic = f"{site.prefix}-garden/t"
    site.client.publish(topic, {"t": 9}, retain=True)
    daemon = site.start(LAYOUT + f"[page front/t]\ntopic = {topic}\njson = t\n")
    wait_equal(lambda: lit(daemon), glyphs("9"))
    site.client.publish(topic, {"t": 10})
    wait_equal(lambda: lit(daemon), glyphs("10"))


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_removed_panel_is_cleared(site, how):
    site.announces = True
    daemon = site.start(TWO_PANELS)

    def left_of_back():
        latest = dict(site.client.latest)
        return [topic for topic, text in latest.items() if text and "back" in topic]

    wait_until(lambda: any(t.startswith(site.discovery) for t in left_of_back()), "its device")
    daemon.configure(site.layout(LAYOUT))
    if how == "reload":
        daemon.process.send_signal(signal.SIGHUP)
    else:
        daemon.stop()
        daemon.start()
    wait_equal(left_of_back, [])
    site.wait_status("online")
    assert [entry["panel"] for entry in site.ctl.json("list")] == ["test/front"]


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_the_status_goes_offline(site, ending):
    getattr(site.start(), ending)()
    site.wait_status("offline")
    assert "the node is offline" in site.ctl.failure(OFFLINE, "show", "front", "1")


def test_a_will_that_a_cluster_stores_unheard_is_put_right(site, odd, broker, cleanup):
    status, door = f"{site.node}/status", f"{site.prefix}-door"
    cleanup.callback(Proxy(broker.port, host="127.0.0.2", port=odd.port).close)
    site.client.publish(door, "1", retain=True)
    daemon = site.start(FOUR_DIGITS + f"[page front/door]\ntopic = {door}\n",
                        host="127.0.0.1, 127.0.0.2", port=odd.port)
    site.client.publish(door, "2")
    wait_equal(lambda: lit(daemon), glyphs("2"))
    asked = len(odd.subscribed)
    wait_until(lambda: site.stats() and len(odd.subscribed) > asked, "it to read its status")
    site.panel.sync()  # the status has reached the daemon
    site.panel.sync()  # and any answer to it has reached the broker
    assert {name for name, _qos in odd.subscribed[asked:]} == {f"{site.node}/+"}
    assert [message.text for message in site.client.on(status)] == ["online"]

    odd.lost_topic = status
    site.client.publish(status, "offline", retain=True)
    wait_equal(lambda: odd.lost_topic, None)
    site.wait_status("offline")
    wait_until(lambda: site.stats() and site.client.last(status) == "online", "a new `online`")
    assert (lit(daemon), site.stats()["reconnects"]) == (glyphs("2"), 0)
    assert "another daemon" not in daemon.log


def test_segpanelctl_finds_every_panel_every_time(site):
    for node in "a", "b", "c":
        site.start(LAYOUT, node=node)
    for _ in range(5):
        assert [(e["panel"], e["status"], "state" in e) for e in site.ctl.json("list")] == [
            (f"{node}/front", "online", True) for node in "abc"
        ]
    assert "a/front, b/front, c/front" in site.ctl.failure(NO_PANEL, "show", "front", "1")
    assert len(site.ctl.json("show", "group/lobby", "1")) == 3


def test_segpanelctl_commands(site):
    daemon, ctl = site.start(LAYOUT), site.ctl
    for text in "1", "22", "333":
        ctl.output("show", "test/front", text)
        assert lit(daemon) == glyphs(text)
        assert "maybe" in ctl.failure(REFUSED, "send", "front", "power", "maybe")
    ctl.output("notify", "front", "8888", "--hold")
    assert lit(daemon) == glyphs("8888")
    ctl.output("notify", "front", "")
    ctl.output("flash", "front", "0,2")
    assert daemon.chip()["flash"] == 0b101
    ctl.output("flash", "front", "off")
    ctl.output("toggle", "front", "led/alarm")
    assert daemon.chip()["lit"][11] == 1
    ctl.output("send", "front", "page/other", '{"text":"44","duration":600}')
    ctl.output("turn", "front", "main")
    assert lit(daemon) == glyphs("333")
    assert ctl.json("status")[0]["stats"]["refusals"] == 3
    assert "ends in a slash" in ctl.run("explain", f"{site.panel.topic}/display/set/").stdout


def test_segpanelctl_listens(site, tmp_path, cleanup):
    site.start()
    site.ctl.output("show", "front", "12")
    assert json.loads(site.ctl.output("watch", "--once", "--json"))["frame"]["segments"] == (
        glyphs("12"))
    keys = site.ctl.background(tmp_path, cleanup, "keys", "--count", "1")
    keys.wait_text("waiting for keys")
    site.ctl.output("send", "front", "simulate/k5", "tap")
    assert (keys.finish(), keys.output) == (0, "test/front k5 press\n")


def test_everything_returns_after_the_broker_restarts_empty(site, broker):
    daemon = site.start()
    site.panel.send("display", "12")
    wait_equal(lambda: site.panel.segments, glyphs("12"))
    broker.stop()
    broker.start()
    panel = Panel(site.latecomer(), node=site.node)
    daemon.sim("front key k1 tap")  # it ends the back-off
    wait_equal(lambda: (panel.client.last(f"{site.node}/status"), panel.segments),
               ("online", glyphs("12")))
    panel.send("display", "34")
    wait_equal(lambda: lit(daemon), glyphs("34"))
