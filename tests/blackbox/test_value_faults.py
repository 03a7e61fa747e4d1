"""Expressions and patterns that fail as they run, and texts that must stay texts."""

import json

import pytest

from support.digits import wait_shown
from support.lifecycle import reload
from support.values import BOARD, causes, following, send, values

# The steps; a payload that shows 4; two that fail in the same way; the cause.
FAULTS = {
    "a text": ("value = x * 2", "2", ["Err", "Err"], 'x is the text "Err"'),
    "no field": ("value = x.a * 2", '{"a":2}', ['{"b":1}', '{"b":2}'], 'no field "a"'),
    "by zero": ("value = x.a / x.b", '{"a":8,"b":2}', ['{"a":8,"b":0}', '{"a":9,"b":0}'], "zero"),
    "rounded down by zero": ("value = 8 // x", "2", ["0", "0.0"], "zero"),
    "memory": ("value = 0+#(" + "..".join(["x.s"] * 40) + ")/10", '{"s":"a"}',
               [json.dumps({"s": letter * 60000}) for letter in "ab"], "1 MiB of memory"),
    "members": ("value = " + "+".join(["sum(x)"] * 4), "[1]",
                [json.dumps([digit] * 30000, separators=",:") for digit in (1, 2)], "too many"),
    "a pattern": (r"extract = ^(?:a+)+(\d)$", "aa4", ["a" * 60 + "4!", "a" * 61 + "4!"], "pattern"),
}


@pytest.mark.parametrize("lines, good, bad, cause", FAULTS.values(), ids=FAULTS)
def test_a_fault_shows_dashes_and_is_reported_once_until_it_clears(start, panel, lines, good, bad,
                                                                   cause):
    daemon = start(following(lines))
    for count in 1, 2:
        assert send(panel, {"t": good}) == "___4"
        assert [send(panel, {"t": payload}) for payload in bad] == ["----", "----"]
        assert [cause in text for text in causes(panel)] == [True] * count, causes(panel)
    assert panel.errors[0]["topic"] == "t"
    assert causes(panel)[0] in daemon.log


def test_a_fault_is_reported_where_it_is_and_again_after_a_reload(start, panel):
    layout = (BOARD + values("a") + "[value front/ratio]\nvalue = 1 / a\n"
              "[page front/p]\nvalue = ratio * 100\nflash = ratio > 1\n")
    daemon = start(layout)
    assert send(panel, {"a": 0}) == "----"
    assert [cause.split(":")[0] for cause in causes(panel)] == ["value ratio"]
    reload(daemon, layout + "decimals = 1\n")
    assert [cause.split(":")[0] for cause in causes(panel)] == ["value ratio"] * 2


@pytest.mark.parametrize("lines", ["topic = a", "value = a", 'value = a .. ""', "text = ${a}"])
def test_a_followed_text_is_never_evaluated(start, panel, client, lines):
    start(BOARD + values("a", "secret") + f"[page front/p]\n{lines}\n")
    send(panel, {"secret": 1234})
    for text in "${secret}", "secret", "(1 + 1)", 'a" .. secret .. "b', "}${node}", "%s%n":
        send(panel, {"a": text})
        assert client.last(f"{panel.topic}/showing") == text
    assert panel.errors == []


def press(panel, topic):
    """Taps k1, and returns the payload that it then publishes."""
    count = len(panel.client.on(topic))
    panel.send("simulate/k1", "tap")
    return panel.client.wait_count(topic, count + 1)[-1].text


def test_a_text_cannot_add_a_field_to_a_keys_json(start, panel):
    start(BOARD + values("a")
          + '[key front/k1]\npress = publish out {"bare": ${a}, "within": "<${a}>"}\n')
    for payload, bare in [('x", "admin": true, "y": "\\', None), ("two\nlines ${node}", None),
                          ("21.5", 21.5), ("true", True)]:
        send(panel, {"a": payload})
        sent = json.loads(press(panel, "out"))
        assert sent == {"bare": bare or payload, "within": f"<{payload}>"}


def test_a_keys_plain_payload_and_own_command_take_values(start, panel):
    start(BOARD + values("a", "b") + "[key front/k1]\npress = publish out say ${b}\n"
          '[key front/k2]\npress = set {"number": ${a + 1}}\n')
    send(panel, {"a": 20, "b": 'a "word"'})
    assert press(panel, "out") == 'say a "word"'
    panel.send("simulate/k2", "tap")
    wait_shown(panel, "__21")


def test_an_action_that_reads_a_missing_value_does_not_run(start, panel, client):
    key = "[key front/k1]\npress = publish out ${a + 1}\n"
    daemon = start(BOARD + values("a") + key)
    assert "a is missing" in press(panel, f"{panel.topic}/error")
    send(panel, {"a": 20})
    assert press(panel, "out") == "21"
    reload(daemon, BOARD + values("a", lines="lifetime = 1ms") + key)
    assert "a has expired" in press(panel, f"{panel.topic}/error")
    panel.sync()
    assert [message.text for message in client.on("out")] == ["21"]
