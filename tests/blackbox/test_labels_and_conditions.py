"""Labels, conditions on pages and LEDs, the cap on brightness, and how a page is laid out."""

import pytest

from support.clock import SteppedClock
from support.digits import history, on_chip, shown, wait_history, wait_shown
from support.lifecycle import reload, restart
from support.models import panel_on
from support.values import BOARD, causes, led, send, values
from support.waiting import wait_equal

ALL = [0, 1, 2, 3]
OTHER = "[page front/other]\ntext = 1234\nduration = 300ms\n"
OUTSIDE = "[page front/out]\ntopic = t\nduration = 300ms\n"


def forget(panel):
    """Starts the history again, from the frame that is lit."""
    panel.sync()
    lit = panel.client.on(f"{panel.topic}/frame")[-1]
    del panel.client.messages[:max(i for i, m in enumerate(panel.client.messages) if m is lit)]


def test_a_label_comes_before_its_value_and_goes_with_it(start, panel):
    layout = (BOARD + OTHER + "[page front/third]\ntext = 5678\nduration = 300ms\n"
              + OUTSIDE + "label = OUt\n")
    daemon = start(layout)
    wait_history(panel, "1234", "5678", "1234")
    assert "0Ut_" not in history(panel)
    send(panel, {"t": "-3.5"})
    wait_history(panel, "5678", "0Ut_", "_-3.5", "1234")
    reload(daemon, layout + "lifetime = 1ms\n")
    forget(panel)
    wait_history(panel, "1234", "5678", "1234", "5678")
    assert set(history(panel)) <= {"----", "1234", "5678"}


@pytest.mark.parametrize("payload", ["", "unavailable"])
def test_the_next_page_cannot_pass_for_a_value_that_went_during_its_label(start, panel, payload):
    """The label scrolls for longer than a test waits."""
    start(BOARD + OTHER + OUTSIDE + f"label = {'A' * 200}\n")
    send(panel, {"t": "-3.5"})
    wait_shown(panel, "AAAA")
    send(panel, {"t": payload})
    wait_history(panel, "AAAA", "----", "1234")


def test_a_page_with_the_panel_to_itself_shows_its_label_when_its_value_comes(start, panel):
    start(BOARD + OUTSIDE + "label = OUt\n")
    wait_shown(panel, "----")
    send(panel, {"t": "7"})
    wait_shown(panel, "___7")
    assert send(panel, {"t": "8"}) == "___8"
    send(panel, {"t": "unavailable"})
    send(panel, {"t": "9"})
    wait_shown(panel, "___9")
    assert history(panel) == ["----", "0Ut_", "___7", "___8", "----", "0Ut_", "___9"]


def test_a_label_that_reads_a_missing_value_is_left_out(start, panel):
    start(BOARD + values("room") + OTHER + OUTSIDE + "label = r${room}\n")
    send(panel, {"t": "21"})
    wait_history(panel, "1234", "__21")
    send(panel, {"room": "12"})
    wait_history(panel, "1234", "r12_", "__21")


def test_a_label_does_not_flash_and_a_stop_does_not_leave_it(start, panel, client):
    daemon = start(BOARD + OUTSIDE + f"label = {'A' * 200}\nflash = value > 80\n")
    assert (send(panel, {"t": "81"}), panel.frame["flash"]) == ("AAAA", [])
    daemon.stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert shown(panel) == "__81"


def test_an_expired_page_can_keep_its_turn_with_dashes_and_no_label(start, panel):
    start(BOARD + OTHER + OUTSIDE + "label = OUt\nexpired = dashes\nlifetime = 1us\n")
    wait_history(panel, "1234", "----", "1234")
    send(panel, {"t": "21"})
    forget(panel)
    wait_history(panel, "1234", "----", "1234")
    assert set(history(panel)) == {"1234", "----"}


def test_a_page_takes_turns_only_while_its_condition_is_true(start, panel, client):
    daemon = start(BOARD + values("door") + "[page front/idle]\ntext = 1234\n"
                   "[page front/open]\ntext = OPEn\nwhen = door\npriority = 1\n")
    assert send(panel, {}) == "1234"
    for true, false in ("true", "false"), ("on", "OFF"), ("yes", "no"), ("7", "0"), ("1", "null"):
        assert [send(panel, {"door": payload}) for payload in (true, false)] == ["0PEn", "1234"]
    assert "nothing to show" in panel.refusal("turn", "open")
    send(panel, {"door": "on"})
    restart(daemon, client)
    assert shown(panel) == "0PEn"
    assert send(panel, {"door": "ajar"}) == "1234"
    assert ["ajar" in cause for cause in causes(panel)] == [False, True]


def test_a_pages_conditions_read_its_value_after_scale(start, panel):
    start(BOARD + "[page front/idle]\ntext = 1234\n[page front/p]\ntopic = t\nscale = 0.1\n"
          "when = value > 50\nflash = value > 80\npriority = 1\n")
    for payload, text, flash in [("500", "1234", []), ("800", "__80", []), ("801", "_80.1", ALL),
                                 ("unavailable", "1234", [])]:
        assert (send(panel, {"t": payload}), panel.frame["flash"]) == (text, flash)
    assert panel.errors == []


def test_only_the_page_that_asks_for_it_flashes(start, panel):
    start(panel_on("zlg72128", panel="rotate = no") + OUTSIDE + "flash = value > 80\n" + OTHER)
    send(panel, {"t": "81"})
    for path, payload, text, flash in [("turn", "out", "__81", ALL), ("turn", "other", "1234", []),
                                       ("turn", "out", "__81", ALL),
                                       ("notify", {"text": "8888", "hold": True}, "8888", [])]:
        panel.apply(path, payload)
        assert (shown(panel), panel.frame["flash"]) == (text, flash)


@pytest.mark.parametrize("lines, steps", [
    ("when = a > 60\nflash = a > 80",
     [("a", 61, "on"), ("a", 81, "flash"), ("a", "unknown", "off"), ("a", 60, "off")]),
    ("topic = t\nscale = 0.1\nwhen = value > 60",
     [("t", 600, "off"), ("t", 601, "on"), ("t", "", "off")]),
    ("topic = t\nwhen = a == 1",
     [("t", "on", "off"), ("a", 1, "on"), ("t", "off", "off"), ("t", "on", "on"), ("a", 0, "off")]),
    ("when = not (a > 5)", [("t", 1, "off"), ("a", 5, "on"), ("a", "unavailable", "off")]),
], ids=["named value", "own value", "a source and a condition", "not of a missing value"])
def test_an_led_follows_its_conditions(start, panel, lines, steps):
    start(BOARD + values("a") + f"[led front/alarm]\n{lines}\n")
    for topic, payload, state in steps:
        send(panel, {topic: payload})
        assert led(panel) == state, (topic, payload)
    assert panel.errors == []
    assert "follows" in panel.refusal("led/alarm", "on")


def dimmed_by(expression, lux=""):
    return (panel_on("tm1638", panel=f"max_brightness = {expression}\nnight_wake = 1h")
            + values("lux", lines=lux) + "[page front/p]\ntext = 1234\n")


def test_a_light_sensor_caps_the_brightness_while_it_is_there(start, panel):
    """The chip has eight steps."""
    daemon = start(dimmed_by("clamp(lux / 5, 5, 100)"))
    for lux, step in ("0", 0), ("unavailable", 7), ("225", 3), ("9000", 7):
        send(panel, {"lux": lux})
        assert (daemon.chip()["brightness"], panel.state["brightness"]) == (step, 100)
    panel.apply("brightness", "30")
    assert daemon.chip()["brightness"] == 2
    send(panel, {"lux": "0"})
    assert daemon.chip()["brightness"] == 0
    reload(daemon, dimmed_by("clamp(lux / 5, 5, 100)", "lifetime = 1ms"))
    wait_equal(lambda: daemon.chip()["brightness"], 2)


def test_a_cap_of_0_is_dark_until_a_notification_or_a_key(start, panel):
    daemon = start(dimmed_by("lux"))
    assert send(panel, {"lux": "0"}) == "____"
    panel.apply("notify", {"text": "8888", "hold": True})
    assert on_chip(daemon) == "8888"
    panel.apply("notify", "")
    assert on_chip(daemon) == "____"
    daemon.sim("front key k1 down")
    wait_equal(lambda: on_chip(daemon), "1234")


@pytest.mark.parametrize("lines, steps", [
    ("align = left", [("21", "21__")]),
    ("align = center", [("21", "_21_"), ("on", "_on_")]),
    ("align = right", [("on", "__on")]),
    ("zeros = 4", [("111", "0111"), ("-7", "-007"), ("2.5", "002.5"), ("on", "on__")]),
    ("zeros = 2\nsuffix = h", [("7", "_07h")]),
    ("format = time", [("2030-01-07T15:05:00+01:00", "14:05"), ("1894025100", "14:05"),
                       ("0", "----")]),
    ("format = time\nclock = %-I:%M\npm_dot = yes",
     [("2030-01-07 11:59", "11:59"), ("2030-01-07 12:00", "12:00."),
      ("2030-01-07 00:00", "12:00")]),
], ids=["left", "center", "right", "zeros", "zeros and a unit", "time", "afternoon"])
def test_a_value_is_laid_out(start, panel, lines, steps):
    start(BOARD + OUTSIDE + lines + "\n", environment={"TZ": "UTC0"})
    assert [send(panel, {"t": payload}) for payload, _ in steps] == [text for _, text in steps]
    assert panel.errors == []


def test_a_clocks_last_dot_comes_at_noon(start, panel, tmp_path):
    clock = SteppedClock(tmp_path)
    clock.set_to("2030-01-07 11:30:05")
    start(BOARD + "[page front/time]\nclock = %I:%M\npm_dot = yes\n", environment=clock.environment)
    wait_shown(panel, "11:30")
    clock.set_to("2030-01-07 11:59:59")
    wait_shown(panel, "12:00.")


def test_a_name_alone_passes_on_its_unit_and_its_format(start, panel):
    start(panel_on("zlg72128", panel="colon.2 = front:4.b\nrotate = no")
          + values("volts") + values("left", lines="format = duration")
          + "[page front/volts]\nvalue = volts\n[page front/left]\nvalue = left\n"
          + "[page front/minutes]\nvalue = left // 60\n")
    send(panel, {"volts": "9 A", "left": "PT42M5S"})
    for page, text in ("volts", "_9_A"), ("left", "42:05"), ("minutes", "__42"):
        panel.apply("turn", page)
        assert shown(panel) == text


def test_an_unknown_name_in_a_text_stays_as_it_is_written(start, panel, client):
    daemon = start(BOARD + "[page front/p]\ntext = ${node} ${price}\n")
    wait_equal(lambda: client.last(f"{panel.topic}/showing"), "test ${price}")
    assert "stays as it is written" in daemon.log
