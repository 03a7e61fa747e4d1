"""segpanelctl's subcommands, against real daemons."""

import json
import signal
import subprocess

import pytest

from support.client import Panel
from support.ctl import NO_OUTPUT, NO_PANEL, OFFLINE, REFUSED, Ctl
from support.daemon import FOUR_DIGITS
from support.models import lit
from support.waiting import wait_equal

LAYOUT = FOUR_DIGITS + "key.ok = front:k5\nled.alarm = front:11.a\ngroups = lobby\n"
KEYPAD = LAYOUT + "[entry front]\nkeys = k1:1, k2:2\nsubmit = k3\n"


@pytest.fixture
def daemon(start):
    return start(LAYOUT)


@pytest.fixture
def panel(daemon, client):
    return Panel(client)


@pytest.mark.parametrize(
    "arguments, segments",
    [
        (["21.5"], [0, 0x5B, 0x86, 0x6D]),
        (["-3.5"], [0, 0x40, 0xCF, 0x6D]),
        (["-3.5", "--node", "test"], [0, 0x40, 0xCF, 0x6D]),
        (["----"], [0x40] * 4),
        (["-h"], [0x40, 0x74, 0, 0]),
        (["--", "--h"], [0x40, 0x40, 0x74, 0]),
        ([b"21\xb0C"], [0x5B, 0x06, 0x63, 0x39]),
        ([""], [0] * 4),
    ],
)
def test_show_has_reached_the_chip_when_it_returns(ctl, daemon, arguments, segments):
    ctl.output("show", "front", "8888")
    assert ctl.output("show", "front", *arguments) == ""
    assert lit(daemon) == segments


def test_show_waits_for_a_slow_bus(ctl, daemon):
    daemon.sim("front pace 1000")
    ctl.output("show", "front", "1111")
    assert lit(daemon) == [6] * 4


def test_notify_covers_the_content_until_dismissed(ctl, daemon, panel):
    ctl.output("show", "front", "1111")
    ctl.output("notify", "front", "HELP", "--hold", "--flash")
    panel.sync()
    assert (panel.segments, panel.frame["flash"]) == ([0x76, 0x79, 0x38, 0x73], [0, 1, 2, 3])
    ctl.output("notify", "front", "")
    panel.sync()
    assert (panel.segments, panel.frame["flash"]) == ([6] * 4, [])


def test_notify_sends_its_text_as_text(ctl, panel, client):
    ctl.output("notify", "front", '{"a', "--duration", "0.1")
    (sent,) = client.wait_count(f"{panel.topic}/notify/set")
    assert sent.json == {"display": '{"a', "duration": 0.1}


@pytest.mark.parametrize(
    "arguments, flashing",
    [([], [0, 1, 2, 3]), (["ON"], [0, 1, 2, 3]), (["off"], []), (["0"], [0]), (["1,3"], [1, 3])],
)
def test_flash(ctl, panel, arguments, flashing):
    panel.apply("flash", [2])
    ctl.output("flash", "front", *arguments)
    panel.sync()
    assert panel.state["flash"] == flashing


def test_flash_ends_after_its_duration(ctl, panel):
    panel.apply("flash", [2])
    ctl.output("flash", "front", "--duration", "0.05")
    wait_equal(lambda: panel.state["flash"], [])


def test_send_reaches_any_topic(ctl, daemon, panel):
    ctl.output("send", "front", "led/alarm", "on")
    assert daemon.chip()["lit"][11] == 1
    ctl.output("send", "test/front", "set", '{"segments":[1,2,4,8]}')
    ctl.output("send", "front", "reset/set")
    wait_equal(lambda: lit(daemon), [1, 2, 4, 8])


@pytest.mark.parametrize(
    "path, payload", [("power", "maybe"), ("brightness", "50"), ("nonsense", "1"), ("set", "{")]
)
def test_a_refusal_gives_the_daemons_own_error(ctl, panel, path, payload):
    complaint = ctl.failure(REFUSED, "send", "front", path, payload)
    panel.sync()
    (error,) = panel.errors
    assert complaint == f"segpanelctl: test/front: {error['error']}\n"


def test_json_gives_the_result_for_each_panel(ctl, panel):
    assert ctl.json("show", "front", "1") == [
        {"panel": "test/front", "ok": True, "result": "done"}]
    result = ctl.run("flash", "front", "9", "--json")
    panel.sync()
    assert result.returncode == REFUSED
    assert json.loads(result.stdout) == [
        {"panel": "test/front", "ok": False, "result": "refused", "error": panel.errors[0]["error"]}
    ]


def test_an_offline_chip_is_reported_and_gets_the_text_later(ctl, daemon):
    daemon.sim("front power off")
    assert "the panel is offline" in ctl.failure(OFFLINE, "show", "front", "1111")
    assert "the panel is offline" in ctl.failure(OFFLINE, "status")
    assert ctl.json("list")[0]["status"] == "chip-offline"
    daemon.sim("front power on")
    wait_equal(lambda: lit(daemon), [6] * 4)


@pytest.mark.parametrize("command", [["show", "front", "1"], ["status"], ["watch", "--once"]])
def test_an_offline_node_is_reported(ctl, daemon, client, command):
    daemon.kill()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert "test/front: the node is offline" in ctl.failure(OFFLINE, *command)


def test_a_stuck_daemon_times_out(ctl, daemon, cleanup):
    daemon.process.send_signal(signal.SIGSTOP)
    cleanup.callback(daemon.process.send_signal, signal.SIGCONT)
    assert "no answer" in ctl.failure(OFFLINE, "--timeout", "3", "show", "front", "1")


def test_a_daemon_that_dies_ends_the_wait(ctl, daemon, client, tmp_path, cleanup):
    daemon.process.send_signal(signal.SIGSTOP)
    show = ctl.background(tmp_path, cleanup, "--timeout", "1000", "show", "front", "1")
    client.wait_count("segpanel/test/front/ping/set")
    daemon.kill()
    assert show.finish() == OFFLINE
    assert "the node is offline" in show.errors


@pytest.mark.parametrize(
    "address, complaint",
    [
        ("back", "no panel 'back' among test/front"),
        ("test/back", "no panel 'back' among test/front"),
        ("attic/front", "no node 'attic'"),
        ("group/attic", "no panel is in the group 'attic'"),
    ],
)
def test_unknown_names(ctl, daemon, address, complaint):
    assert complaint in ctl.failure(NO_PANEL, "show", address, "1")


def test_an_empty_broker(ctl):
    assert ctl.json("list") == []
    assert ctl.run("list").returncode == 0
    for command in (["show", "front", "1"], ["status"], ["watch"]):
        assert "is segpaneld running" in ctl.failure(NO_PANEL, *command)


def test_a_name_on_two_nodes_needs_its_node(ctl, start):
    a, b = start(node="a"), start(node="b")
    assert "a/front, b/front" in ctl.failure(NO_PANEL, "show", "front", "8888")
    assert "a/front, b/front" in ctl.failure(NO_PANEL, "watch")
    ctl.output("show", "a/front", "1")
    ctl.output("--node", "b", "show", "front", "11")
    assert (lit(a), lit(b)) == ([0, 0, 0, 6], [0, 0, 6, 6])


def test_a_configured_name_means_the_configured_node(start):
    other = start(node="other")
    own = start(node="own")
    Ctl("-c", own.config_path).output("show", "front", "1")
    own.node = "unseen"
    own.configure(FOUR_DIGITS)
    assert "no node 'unseen'" in Ctl("-c", own.config_path).failure(NO_PANEL, "show", "front", "1")
    assert (lit(own), lit(other)) == ([0, 0, 0, 6], [0] * 4)


def test_a_group_reports_each_failure_and_reaches_the_rest(ctl, start, client):
    good = start(LAYOUT, node="a")
    start(FOUR_DIGITS + "groups = lobby\n", node="b")
    start(LAYOUT, node="c").stop()
    wait_equal(lambda: client.last("segpanel/c/status"), "offline")
    complaint = ctl.failure(REFUSED, "send", "group/lobby", "led/alarm", "on")
    taken, refused, offline = complaint.splitlines()
    assert taken == "segpanelctl: taken by 1 of 3 in lobby: a/front"
    assert refused.startswith("segpanelctl: b/front: ") and "no LEDs" in refused
    assert offline.startswith("segpanelctl: c/front: the node is offline")
    assert good.chip()["lit"][11] == 1


def test_list(ctl, start, client):
    start(LAYOUT, node="n10")
    start(node="n9")
    wait_equal(lambda: client.last("segpanel/n9/front/availability"), "online")
    ctl.output("show", "n10/front", "21°C")
    plain, other = (entry["config"] for entry in ctl.json("list"))
    assert ctl.output("list").splitlines() == [
        "PANEL      STATUS  DIGITS  KEYS  LEDS  GROUPS  TEXT  CONFIG",
        f"n9/front   online  4       32    0                   {plain}",
        f"n10/front  online  4       32    1     lobby   21°C  {other}*",
    ]
    (entry,) = ctl.json("list", "group/lobby")
    assert (entry["panel"], entry["status"], entry["simulated"]) == ("n10/front", "online", True)
    assert (entry["info"]["leds"], entry["state"]["text"]) == (["alarm"], "21°C")
    assert entry["frame"]["segments"] == [0x5B, 0x06, 0x63, 0x39]


def test_list_marks_the_nodes_that_differ_until_they_are_alike(ctl, start, client):
    odd, *_ = start(LAYOUT, node="a"), start(node="b"), start(node="c")
    client.publish("segpanel/d/info", {"version": "0.1.0", "panels": {"front": {}}}, retain=True)
    heading, *rows = (line.split() for line in ctl.output("list").splitlines())
    assert heading[-3:] == ["TEXT", "VERSION", "CONFIG"]
    assert [[word for word in row if "*" in word] for row in rows] == [
        [json.loads(client.last("segpanel/a/info"))["config"] + "*"], [], [], ["0.1.0*"]]
    odd.configure(FOUR_DIGITS)
    odd.process.send_signal(signal.SIGHUP)
    wait_equal(lambda: ctl.output("list").splitlines()[0].split()[-2:], ["TEXT", "VERSION"])


def test_status_says_why_a_panel_is_dark(ctl, panel, client):
    assert "layer" not in ctl.output("status")
    panel.apply("power", "off")
    output = ctl.output("status")
    assert "\n  layer       off: the power is off\n" in output
    assert f"\n  config      {json.loads(client.last('segpanel/test/info'))['config']}\n" in output
    assert ctl.json("status")[0]["layer"] == "off"


def test_status(ctl, panel):
    panel.apply("display", "21.5")
    panel.refusal("power", "maybe")
    lines = ctl.output("status", "front").splitlines()
    assert lines[0] == "test/front: online, simulated"
    fields = dict(line.split(None, 1) for line in lines[1:])
    assert (fields["text"], fields["power"], fields["leds"]) == ("21.5", "on", "alarm off")
    assert fields["chips"] == "front zlg72128"
    assert "refusals 1" in fields["counters"]
    assert ctl.json("status")[0]["stats"]["refusals"] == 1


def test_keys_prints_events_and_codes(ctl, start, tmp_path, cleanup):
    daemon = start(KEYPAD)
    keys = ctl.background(tmp_path, cleanup, "keys", "--count", "4")
    keys.wait_text("waiting for keys")
    for key in ("k5", "k2", "k1", "k3"):
        daemon.sim(f"front key {key} tap")
    keys.wait_text("submit")
    daemon.sim("front key f0 down")
    keys.wait_text("f0 press")
    daemon.sim("front key k6 tap")
    assert keys.finish() == 0
    assert keys.output.splitlines() == [
        "test/front ok press",
        "test/front entry submit 21",
        "test/front f0 press",
        "test/front k6 press with f0",
    ]


def test_keys_of_a_group_as_json(ctl, start, client, tmp_path, cleanup):
    member, outsider = start(LAYOUT, node="a"), start(node="b")
    client.publish("segpanel/a/front/key/k9", {"event_type": "press", "key": "k9"}, retain=True)
    keys = ctl.background(tmp_path, cleanup, "keys", "group/lobby", "--json", "--count", "1")
    keys.wait_text("waiting for keys")
    outsider.sim("front key k1 tap")
    client.wait_count("segpanel/b/front/key/k1")
    member.sim("front key k5 tap")
    assert keys.finish() == 0
    (event,) = client.wait_count("segpanel/a/front/key/ok")
    assert json.loads(keys.output) == {**event.json, "panel": "a/front"}


def test_output_that_cannot_be_written_is_a_failure(ctl, daemon):
    with open("/dev/full", "w") as full:
        result = subprocess.run(ctl.command("list"), stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == NO_OUTPUT
    assert "No space left" in result.stderr
