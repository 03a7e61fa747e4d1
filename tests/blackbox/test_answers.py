"""What a client learns from PANEL/error and a ping, and what asking costs."""

import time
from pathlib import Path

import pytest

from support.face_layouts import MATRIX
from support.models import panel_on
from support.waiting import wait_equal

BOARD = panel_on("tm1638", panel="groups = all")


def without_causes(errors):
    return [{name: value for name, value in error.items() if name != "error"} for error in errors]


@pytest.mark.parametrize("sent, told", [
    (" may\"be 温\n", " may\"be 温\n"),
    ("", ""),
    (b"ferm\xe9\x00!", "fermé !"),
    ("\x01" * 4096, "\x01" * 4096),
], ids=["text", "empty", "bytes", "longest"])
def test_a_refusal_has_the_whole_payload(start, panel, sent, told):
    start(BOARD)
    panel.refusal("power", sent)
    assert without_causes(panel.errors) == [{"topic": f"{panel.topic}/power/set", "payload": told}]


def test_a_payload_over_the_limit_is_not_sent_back(start, panel):
    start(BOARD)
    panel.refusal("power", "x" * 4097)
    assert without_causes(panel.errors) == [{"topic": f"{panel.topic}/power/set"}]


@pytest.mark.parametrize("topic", ["segpanel/group/all/power/set", "segpanel/test/frnot/power/set",
                                   "segpanel/test/front/display"])
def test_so_has_that_of_a_group_an_unknown_panel_or_a_slip(start, client, topic):
    start(BOARD)
    client.publish(topic, "maybe")
    errors = [message.json for message in client.wait_count("segpanel/test/+/error")]
    assert without_causes(errors) == [{"topic": topic, "payload": "maybe"}]


def test_a_hint_says_that_the_command_was_applied(start, panel):
    start(BOARD)
    panel.refusal("display", '{"text":"a"}')
    assert without_causes(panel.errors) == [
        {"topic": f"{panel.topic}/display/set", "payload": '{"text":"a"}', "applied": True}]


def test_a_keys_action_has_no_payload(start, client, panel):
    start(BOARD + '[key front/k1]\npress = turn nowhere\npress = display {"text":"a"}\n')
    panel.send("simulate/k1", "tap")
    client.wait_count(f"{panel.topic}/error", 2)
    assert without_causes(panel.errors) == [{"topic": f"{panel.topic}/key/k1"},
                                            {"topic": panel.topic, "applied": True}]


@pytest.mark.parametrize("layout", [panel_on("zlg72128", chip="refresh = 1h"),
                                    MATRIX + "refresh = 1h\n"], ids=["digits", "matrix"])
def test_a_ping_to_an_idle_panel_costs_only_its_pong(start, client, panel, layout):
    """Nothing has been saved yet, so a save would come within 2 s, and not a minute later."""
    daemon = start(layout + "[page front/p]\ntext = 12\n[homeassistant]\ndiscovery = no\n")
    panel.sync()

    def traces():
        others = [message for message in client.on(f"{panel.topic}/#")
                  if not message.topic.endswith(("/ping/set", "/pong"))]
        return daemon.chip()["bytes_written"], daemon.log, others

    before, began = traces(), time.monotonic()
    while time.monotonic() - began < 3:
        panel.sync()
    assert traces() == before
    assert list(daemon.state_dir.iterdir()) == []


def unsent_bytes(port):
    """What the kernel holds for the connection to that port."""
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    return sum(int(row[4].split(":")[0], 16) for row in rows if row[2].endswith(f":{port:04X}"))


def test_a_refusal_on_a_congested_link_still_comes_before_the_pong(start, proxy, panel):
    daemon = start(port=proxy.port)

    def refuse_and_wait(payload, mark):
        panel.send("power", payload)
        panel.send("segments", [mark])
        wait_equal(lambda: daemon.chip()["lit"][0], mark)

    proxy.hears_clients = False
    unsent = [0]
    while not unsent[-1] or unsent[-5:] != 5 * unsent[-1:]:
        refuse_and_wait("\x01" * 4000, 1 + len(unsent) % 2)  # JSON makes each byte six
        unsent.append(unsent_bytes(proxy.port))
    refuse_and_wait("maybe", 3)
    proxy.hears_clients = True
    panel.sync()
    assert panel.errors[-1]["payload"] == "maybe"
