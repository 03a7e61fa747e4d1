"""A code typed on the chip models reaches one topic, and nowhere else."""

import re

import pytest

from support.client import Panel
from support.keypads import MODELS, start_keypad
from support.models import lit
from support.waiting import wait_equal, wait_until

ENTRY = """
[entry front]
keys = k1:0, k2:2, k3:4, k4:7
backspace = k6
clear = k7
submit = k8
"""
KEYS = {"0": "k1", "2": "k2", "4": "k3", "7": "k4", "<": "k6", "C": "k7", "#": "k8"}
TOPIC = "segpanel/test/front/entry"
DASH = 0x40


def type_in(daemon, text):
    for character in text:
        daemon.sim(f"front key {KEYS[character]} tap")


def codes(client, count):
    return [message.json["code"] for message in client.wait_count(TOPIC, count)]


@pytest.mark.parametrize("wiring", MODELS)
def test_0042_is_one_event_and_shows_as_dashes(start, panel, connect, wiring):
    daemon = start_keypad(start, wiring, ENTRY + "timeout = 600s")
    panel.apply("display", "8888")
    type_in(daemon, "004")
    wait_equal(lambda: lit(daemon), [DASH, DASH, DASH, 0])
    wait_equal(lambda: panel.segments, [DASH, DASH, DASH, 0])
    type_in(daemon, "2#")
    assert codes(panel.client, 1) == ["0042"]
    wait_equal(lambda: lit(daemon), [0x7F] * 4)

    late = Panel(connect())
    late.sync()
    assert late.client.on(TOPIC) == []
    (message,) = panel.client.on(TOPIC)
    assert (message.json["event_type"], message.qos) == ("submit", 1)
    assert panel.key_events == []


@pytest.mark.parametrize("wiring", MODELS)
def test_the_digits_appear_nowhere_else(start, panel, wiring):
    """The echo is unmasked, so the digits are as near to escaping as they can be."""
    daemon = start_keypad(start, wiring, ENTRY + "mask = no\ntimeout = 600s", verbose=True)
    panel.apply("display", "-")
    log_start, first_message = len(daemon.log), len(panel.client.messages)
    type_in(daemon, "7402")
    wait_equal(lambda: lit(daemon), [0x07, 0x66, 0x3F, 0x5B])
    type_in(daemon, "2047#")
    assert codes(panel.client, 1) == ["74022047"]
    type_in(daemon, "7402")
    wait_equal(lambda: lit(daemon), [0x07, 0x66, 0x3F, 0x5B])
    panel.sync()
    daemon.stop()

    others = [m for m in panel.client.messages[first_message:]
              if m.topic != TOPIC and not re.search("/(ping/set|pong)$", m.topic)]
    frames = [m.json["segments"] for m in others if m.topic.endswith("/frame")]
    assert frames and {glyph for frame in frames for glyph in frame} <= {0, DASH}
    assert panel.key_events == []
    saved = [path.read_text() for path in daemon.state_dir.iterdir()]
    assert saved
    # Whole words, as a timestamp may hold any digits.
    trace = re.compile(r"\b(74|740|7402|74022047|k[1-8])\b|\bkey \d")
    for text in [daemon.log[log_start:], *saved, *(f"{m.topic} {m.text}" for m in others)]:
        assert not trace.search(re.sub(r"\d\d:\d\d:\d\d[.\d]*", "", text)), text


def test_simulated_presses_of_entry_keys_are_not_logged(start, panel):
    daemon = start_keypad(start, "zlg72128-int", ENTRY, verbose=True)
    for key in ["k4", "k3", "k8"]:
        panel.apply(f"simulate/{key}", "tap")
    assert codes(panel.client, 1) == ["74"]
    assert not re.search(r"\bk[1-8]\b", daemon.log)


def test_editing_and_other_keys(start, panel):
    daemon = start_keypad(start, "zlg72128-int", ENTRY + "timeout = 600s")
    type_in(daemon, "#77C24<")
    daemon.sim("front key k5 tap")
    type_in(daemon, "0#")
    assert codes(panel.client, 1) == ["20"]
    assert [event["key"] for event in panel.key_events] == ["ok"]
    keys = panel.client.on("segpanel/test/info")[-1].json["panels"]["front"]["keys"]
    assert [keys[key] for key in KEYS.values()] == [[]] * len(KEYS)


def test_with_no_submit_key_the_last_digit_submits(start, client):
    daemon = start_keypad(start, "fzh100", "[entry front]\nkeys = k1:0, k2:2\nmax_length = 3")
    type_in(daemon, "002200")
    assert codes(client, 2) == ["002", "200"]


def test_an_abandoned_code_leaves_the_display_and_is_not_sent(start, panel):
    daemon = start_keypad(start, "zlg72128-int", ENTRY + "timeout = 1s")
    panel.apply("display", "8888")
    type_in(daemon, "7")
    wait_equal(lambda: daemon.chip()["keys_reported"], 1)
    daemon.sim("front key k5 tap")
    panel.client.wait_count("segpanel/test/front/key/ok")
    panel.sync()
    wait_equal(lambda: panel.segments, [0x7F] * 4)
    type_in(daemon, "#")
    daemon.sim("front key k9 tap")
    panel.client.wait_count("segpanel/test/front/key/k9")
    assert panel.client.on(TOPIC) == []


def test_a_lamp_test_covers_a_code_and_does_not_disturb_it(start, panel):
    daemon = start_keypad(start, "zlg72128-int", ENTRY + "timeout = 600s")
    type_in(daemon, "42")
    wait_equal(lambda: lit(daemon), [DASH, DASH, 0, 0])
    wait_equal(lambda: panel.apply("test") or lit(daemon), [0xFF] * 4)
    wait_equal(lambda: lit(daemon), [DASH, DASH, 0, 0])
    type_in(daemon, "#")
    assert codes(panel.client, 1) == ["42"]


ERR = [0x79, 0x50, 0x50, 0]


def test_a_code_that_cannot_be_delivered_shows_err_during_the_outage(start, broker, panel):
    other = "[chip other]\nmodel = tm1650\ndevice = /dev/i2c-4\n[panel other]\ndigits = other:0-3"
    daemon = start_keypad(start, "tm1638", ENTRY + other, mqtt="key_max_age = 500ms")
    panel.apply("notify", {"text": "8888", "hold": True})
    broker.stop()
    type_in(daemon, "42#")
    wait_equal(lambda: lit(daemon), ERR)
    assert lit(daemon, "other") == [0] * 4
    wait_equal(lambda: lit(daemon), [0x7F] * 4)


def test_a_dropped_key_shows_nothing_even_if_it_is_named_entry(start, broker):
    daemon = start_keypad(start, "tm1638", "key.entry = front:k9\n" + ENTRY + "timeout = 600s",
                          mqtt="key_max_age = 500ms")
    broker.stop()
    daemon.sim("front key k9 tap")
    daemon.wait_log("dropping key events")
    type_in(daemon, "4")
    wait_equal(lambda: lit(daemon), [DASH, 0, 0, 0])
    type_in(daemon, "C")
    wait_until(lambda: lit(daemon) != [DASH, 0, 0, 0], "the code to go")
    assert lit(daemon) == [0] * 4
