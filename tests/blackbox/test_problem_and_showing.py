"""The topics that tell a person what is on the panel, and what is wrong."""

from support.lifecycle import restart
from support.models import glyphs, panel_on
from support.waiting import wait_equal, wait_until

PROBLEM, SHOWING = "segpanel/test/front/problem", "segpanel/test/front/showing"


def test_a_problem_is_retained_in_the_logs_words_until_it_ends(start, client, connect, panel):
    daemon = start(panel_on("zlg72128", chip="refresh = 1s"), sim_commands=["front power off"])
    wait_equal(lambda: panel.availability, "offline")
    problem = client.last(PROBLEM)
    assert "/dev/i2c-1" in problem and problem in daemon.log
    assert connect().wait_count(PROBLEM)[0].retained
    daemon.sim("front power on")
    wait_equal(lambda: panel.availability, "online")
    assert client.last(PROBLEM) == ""


def test_an_earlier_runs_problem_is_cleared(start, client):
    client.publish(PROBLEM, "long ago", retain=True)
    start()
    wait_equal(lambda: client.last(PROBLEM), "")


def test_the_frame_follows_the_digits_while_a_chip_with_only_keys_is_absent(start, client, panel):
    layout = panel_on("fzh100").replace("keys = front", "keys = pad")
    start(layout + "[chip pad]\nmodel = zlg72128\ndevice = /dev/i2c-1\n",
          sim_commands=["pad power off"])
    panel.apply("display", "12")
    assert panel.segments == glyphs("12")
    wait_until(lambda: "chip pad" in (client.last(PROBLEM) or ""), "the problem")


def test_showing_changes_with_the_text_and_not_with_its_scrolling(start, client, panel):
    daemon = start(panel_on("zlg72128", panel="scroll_step = 50ms"))
    panel.sync()
    panel.apply("display", "a long text")
    client.wait_count(f"{panel.topic}/frame", 6)
    panel.apply("notify", {"number": 21.46, "decimals": 1, "suffix": "°", "hold": True})
    assert [message.text for message in client.on(SHOWING)] == ["", "a long text", "21.5°"]
    restart(daemon, client)
    assert client.last(SHOWING) == "a long text"


def test_showing_never_holds_a_code(start, client, panel):
    daemon = start(panel_on("zlg72128") + "[entry front]\nkeys = k1:7\nsubmit = k3\nmask = no\n")
    panel.apply("display", "42")
    daemon.sim("front key k1 tap")
    wait_until(lambda: panel.segments != glyphs("42"), "the echo")
    panel.sync()
    assert client.last(SHOWING) == "42"


def test_json_on_the_text_topic_is_shown_as_text_with_a_hint(start, panel):
    daemon = start()
    assert "send JSON to" in panel.refusal("display", {"number": 1})
    assert panel.state["text"] == '{"number": 1}'
    assert "send JSON to" in daemon.log
    panel.apply("display", "{not JSON")


def test_a_refusal_quotes_whole_characters(start, panel):
    start(panel_on("fzh100", panel="led.alarm = front:4.a"))
    for value in (lead + "温" * 300 for lead in ("", "a", "aa")):
        for path, payload in [("turn", value), ("power", value), ("", {value: 1}), (value, ""),
                              (f"led/{value}", "on"), (f"page/{value}", "1")]:
            cause = panel.refusal(path, payload)
            assert {character for character in cause if not character.isascii()} == {"温"}, cause
