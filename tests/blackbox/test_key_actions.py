"""[key] sections: commands, `publish`, and what --check makes of them."""

import signal
import subprocess

import pytest

from support.broker import free_port
from support.models import WIRINGS, glyphs, lit, panel_on
from support.paths import SEGPANELD
from support.waiting import PATIENCE, wait_equal

PAGES = "[page front/a]\ntext = 1\n[page front/b]\ntext = 2\n"
BOARD = panel_on("zlg72128", panel="rotate = no\nled.alarm = front:4.a") + PAGES


@pytest.mark.parametrize("model", WIRINGS)
def test_a_key_turns_the_page_with_no_broker(launch, model):
    daemon = launch(panel_on(model, panel="rotate = no") + PAGES
                    + "[key front/k1]\npress = turn next\n", port=free_port())
    wait_equal(lambda: lit(daemon), glyphs("1"))
    daemon.sim("front key k1 down")
    wait_equal(lambda: lit(daemon), glyphs("2"))


def test_a_key_that_acts_still_sends_its_event(start, panel):
    daemon = start(BOARD + '[key front/k1]\npress = set {"number": 7, "leds": {"alarm": "toggle"}}')
    daemon.sim("front key k1 tap")
    wait_equal(lambda: (panel.state.get("text"), panel.state.get("leds")), ("7", {"alarm": "on"}))
    wait_equal(lambda: [event["event_type"] for event in panel.key_events], ["press"])


def test_publish_sends_its_payload_once_and_unretained(start, client, connect):
    daemon = start(BOARD + """[key front/k1]\npress = publish "z/My lamp/set" '{"state": "ON"}'""")
    daemon.sim("front key k1 tap")
    (message,) = client.wait_count("z/#")
    assert message == ("z/My lamp/set", '{"state": "ON"}', False, 1)
    late = connect()
    late.wait_count("segpanel/test/status")
    assert late.on("z/#") == []


def test_publishing_to_what_the_panel_follows_or_obeys_ends_there(start, panel, client):
    daemon = start(BOARD + "[led front/alarm]\ntopic = lamp/#\n"
                   "[key front/k1]\npress = publish lamp/set ON\n"
                   f"[key front/k2]\npress = publish {panel.topic}/power/set toggle\n")
    daemon.sim("front key k1 tap")
    wait_equal(lambda: panel.frame.get("leds"), {"alarm": "on"})
    daemon.sim("front key k2 tap")
    wait_equal(lambda: panel.state["power"], False)
    panel.sync()
    assert len(client.on("lamp/set")) == len(client.on(f"{panel.topic}/power/set")) == 1


def test_a_reload_takes_a_new_action_and_refuses_a_bad_one(start, panel):
    daemon = start(BOARD + "[key front/k1]\npress = display 1\n")
    for action, logged in [("display 2", "reloaded"), ("dispaly 3", "unknown command")]:
        daemon.configure(BOARD + f"[key front/k1]\npress = {action}\n")
        daemon.process.send_signal(signal.SIGHUP)
        daemon.wait_log(logged)
    daemon.sim("front key k1 tap")
    wait_equal(lambda: panel.state.get("text"), "2")


def check(tmp_path, text):
    (tmp_path / "c").write_text(text)
    return subprocess.run([SEGPANELD, "--check", "-c", "c"], cwd=tmp_path, capture_output=True,
                          text=True, timeout=PATIENCE)


def assert_last_line_refused(tmp_path, text, words):
    result = check(tmp_path, text)
    assert result.returncode == 78
    assert result.stderr.startswith(f"c:{len(text.splitlines())}: ") and words in result.stderr


@pytest.mark.parametrize("line, words", [
    ("press = trun next", 'unknown command "trun"; panel front takes display'),
    ("press = power maybe", "power must be"),
    ("press = power/set toggle", "without its panel and /set"),
    ("press = lamp/set ON", "put 'publish' before"),
    ("press = brightness 5", "cannot dim"),
    ("press = led/alram on", "alarm"),
    ("press = page/a hi", "write 'turn a'"),
    ("press = simulate/k1 tap", "unknown command"),
    ("release = turn next", "does not report 'release' for key k1; use 'press'"),
    ("short = turn next", "cannot tell that a press was short; use 'press'"),
    ("press = value/n up", "has no [value] that people change"),
    ("press = adjust up", "has no page that shows a value which people change"),
    ("hold = turn next", "hold"),
    ("press = publish", "give a topic and a payload"),
    ("press = publish a/+/b 1", "no wildcard"),
    ("press = publish $SYS/a 1", "no client publish there"),
    ("press = publish segpanel/group/all/simulate/k1/set tap", "could loop"),
    ("press = publish segpanel/test/front/key/k1 x", "only the daemon"),
])
def test_check_refuses_an_action_with_its_line_and_the_fix(tmp_path, line, words):
    text = f"[daemon]\nnode = test\n{BOARD}[key front/k1]\n{line}"
    assert_last_line_refused(tmp_path, text, words)


@pytest.mark.parametrize("lines, words", [
    ("[key front/k1]\npress = value/m up", 'no value "m" that people change; it has n'),
    ("[key front/k1]\npress = value/m ${n}", 'no value "m" that people change'),
    ("[key front/k1]\npress = value/n 10", "at most 9"),
    ("[key front/k1]\npress = adjust start", 'value n does not take "start"'),
    ("[rule front/r]\nevery = 1s\ndo = test\ndo = powr on", 'do: unknown command "powr"'),
    ("[value front/t]\ntimer = down\ndone = led/beep pulse", "done: "),
    ("[key front/f0+k1]\nshort = test", "cannot tell that a press was short"),
])
def test_check_knows_what_a_value_or_a_chord_can_take(tmp_path, lines, words):
    text = f"{BOARD}[value front/n]\ninitial = 0\nmax = 9\n[page front/n]\nvalue = n\n{lines}"
    assert_last_line_refused(tmp_path, text, words)


@pytest.mark.parametrize("model", WIRINGS)
def test_check_refuses_a_chord_that_the_chip_cannot_report(tmp_path, model):
    result = check(tmp_path, panel_on(model) + "[key front/k1+k2]\npress = test")
    can_report = model in ["fzh100", "tm1628", "tm1638", "ht16k33"]
    assert (result.returncode, "[key front/k1+k2]: " in result.stderr) == (
        (0, False) if can_report else (78, True))


def test_check_warns_of_a_turn_to_an_unknown_page(tmp_path):
    result = check(tmp_path, BOARD + "[key front/k1]\npress = turn nxet\nlong = turn b\n")
    assert result.returncode == 0 and result.stdout.count("has no page") == 1
    assert "no page 'nxet' until one is sent; did you mean 'next'?" in result.stdout
