"""segpanelctl watch, on a terminal and in a pipe."""

import json
import re
import shlex
import signal

import pytest

from support.client import Panel
from support.ctl import NO_BROKER
from support.daemon import FOUR_DIGITS
from support.terminal import Terminal
from support.waiting import wait_equal, wait_until

LAYOUT = FOUR_DIGITS + """
key.ok = front:k20
key.up = front:k21
led.alarm = front:11.a
colon.2 = front:11.b
"""
COLON = 0x100


@pytest.fixture
def daemon(start):
    return start(LAYOUT)


@pytest.fixture
def panel(daemon, client):
    return Panel(client)


@pytest.fixture
def watch(watch, daemon):
    return watch


def test_each_segment_dot_and_colon_is_drawn_in_its_place(watch, panel):
    terminal = watch()
    for segments in ([1, 2, 4, 8], [16, 32, 64, 128]):
        panel.apply("segments", segments)
        wait_equal(lambda: terminal.digits(4), segments)
    panel.apply("display", "12:34")
    wait_equal(lambda: terminal.digits(4), [0x06, 0x5B | COLON, 0x4F, 0x66])
    assert terminal.text.count("test/front") == 1


def test_flashing_digits_and_leds_blink(watch, panel):
    terminal = watch()
    panel.apply("", {"text": "1111", "flash": [1], "leds": {"alarm": "flash"}})
    for _ in range(2):
        wait_until(lambda: terminal.digits(4) == [6, 0, 6, 6] and "○ alarm" in terminal.text, "off")
        wait_until(lambda: terminal.digits(4) == [6, 6, 6, 6] and "● alarm" in terminal.text, "on")


@pytest.mark.parametrize("layout, colon", [(LAYOUT, COLON), (FOUR_DIGITS, 0x80)],
                         ids=["colon", "dot"])
def test_a_clocks_colon_blinks(ctl, start, client, cleanup, layout, colon):
    start(layout)
    Panel(client).apply("", {"clock": "%H:%M", "blink_colon": True})
    terminal = Terminal(ctl.command("watch"))
    cleanup.callback(terminal.close)
    for lamps in 2 * [colon, 0]:
        wait_until(lambda: (second := terminal.digits(4)[1]) & 0x7F and second & ~0x7F == lamps,
                   "the colon to change while its digit stays lit")
    assert "\nblinking: colon\n" in ctl.output("watch", "--once")


def test_the_keyboard_presses_keys_in_the_chip_model(watch, daemon, panel, client):
    terminal = watch()
    for legend in ("[Enter] ok", "[Up]", "[3] k3", "[a] k10", "[q] quit"):
        terminal.wait_text(legend)
    function_key_five = "\x1b[15~"
    terminal.type(f"\r{function_key_five}\x1b[A3a")
    terminal.wait_text("k10 press")
    panel.sync()
    assert [event["key"] for event in panel.key_events] == ["ok", "up", "k3", "k10"]
    assert daemon.chip()["keys_reported"] == 4


def test_a_press_typed_just_before_quitting_is_sent(watch, client):
    terminal = watch()
    terminal.type("3q")
    assert terminal.finish() == 0
    client.wait_count("segpanel/test/front/key/k3")


def test_a_real_panel_offers_no_keys_to_press(watch, panel, client):
    info = json.loads(client.last("segpanel/test/info"))
    info["panels"]["front"]["abilities"].remove("simulate")
    client.publish("segpanel/test/info", info, retain=True)
    terminal = watch()
    terminal.type("3q")
    assert terminal.finish() == 0
    panel.sync()
    assert "k3" not in terminal.text and panel.key_events == []


def test_refusals_and_outages_are_shown(watch, daemon, panel):
    terminal = watch(columns=200)
    terminal.wait_text("refused: " + panel.refusal("power", "maybe"))
    daemon.stop()
    terminal.wait_text("test/front  node-offline")
    daemon.start()
    terminal.wait_text("test/front  online")


@pytest.mark.parametrize(
    "ending, status",
    [
        ("q", 0),
        ("\x03", -signal.SIGINT),
        (signal.SIGTERM, -signal.SIGTERM),
        (signal.SIGHUP, -signal.SIGHUP),
        (signal.SIGUSR1, -signal.SIGUSR1),
    ],
)
def test_the_terminal_is_restored(watch, ending, status):
    terminal = watch()
    assert not terminal.is_restored
    if isinstance(ending, str):
        terminal.type(ending)
    else:
        terminal.process.send_signal(ending)
    assert terminal.finish() == status
    assert terminal.is_restored


def test_the_terminal_is_restored_when_the_broker_goes(watch, broker):
    terminal = watch()
    broker.stop()
    assert terminal.finish() == NO_BROKER
    assert terminal.is_restored and "lost the broker" in terminal.text


def test_the_terminal_is_lent_back_while_suspended(ctl, daemon, cleanup):
    command = shlex.join(map(str, ctl.command("watch")))
    terminal = Terminal(["sh", "-mc", f"{command}; echo suspended; read line; fg"], rows=50)
    cleanup.callback(terminal.close)
    terminal.wait_text("quit")
    terminal.type("\x1a")
    terminal.wait_text("suspended")
    assert terminal.is_restored
    terminal.type("\n")
    wait_equal(lambda: terminal.text.count("[q] quit"), 2)
    terminal.type("q")
    assert terminal.finish() == 0
    assert terminal.is_restored


@pytest.mark.parametrize(
    "options", [{"columns": 30}, {"rows": 8}, {"environment": {"LC_ALL": "C"}}], ids=str
)
def test_small_digits_where_large_ones_cannot_be_drawn(watch, panel, options):
    terminal = watch(**options)
    panel.apply("display", "8888")
    terminal.wait_text("online\n _   _   _   _\n|_| |_| |_| |_|\n|_| |_| |_| |_|\n")


def test_a_resized_terminal_is_redrawn(watch, panel):
    panel.apply("display", "1111")
    terminal = watch(columns=30)
    terminal.resize(80, 24)
    wait_equal(lambda: terminal.digits(4), [6] * 4)


def test_no_color(watch, panel):
    panel.apply("display", "8888")
    terminal = watch(environment={"NO_COLOR": "1"})
    terminal.wait_text("█    █   █    █   █    █   █    █")
    assert not re.search(rb"\x1b\[[0-9;]+m", terminal.received)


def test_once_in_a_pipe(ctl, panel):
    panel.apply("", {"text": "12:3.4", "flash": [0, 3], "leds": {"alarm": "on"}})
    assert ctl.output("watch", "--once").splitlines() == [
        "test/front  online",
        "     _   _",
        "  |  _|: _| |_|",
        "  | |_   _|.  |",
        "flashing: 0, 3",
        "leds: alarm on",
    ]


def test_a_pipe_gets_each_change_and_event(ctl, daemon, panel, tmp_path, cleanup):
    panel.apply("display", "8888")
    watch = ctl.background(tmp_path, cleanup, "watch", "--json", "--count", "2")
    watch.wait_text("frame")
    daemon.sim("front key k20 tap")
    watch.wait_text("press")
    panel.apply("display", "1")
    assert watch.finish() == 0
    first, event, second = map(json.loads, watch.output.splitlines())
    assert (first["frame"]["segments"], event["key"]) == ([0x7F] * 4, "ok")
    assert second == {"panel": "test/front", "status": "online", "frame": panel.frame}


def test_a_panel_that_publishes_no_frames_says_so(ctl, start, client):
    start(FOUR_DIGITS + "publish_frames = no\n")
    wait_equal(lambda: Panel(client).availability, "online")
    assert "no frame is published" in ctl.output("watch", "--once")
