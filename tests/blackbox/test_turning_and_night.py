"""Turning pages, toggles and the night, on every model and with no broker."""

import time

import pytest

from support.clock import Clock
from support.lifecycle import reload, restart
from support.models import ALL_WIRINGS, WIRINGS, glyphs, lit, panel_on
from support.waiting import wait_equal

PAGES = "".join(f"[page front/p{number}]\ntext = {number}\n" for number in (1, 2, 3))
KEYS = "[key front/k1]\npress = turn next\n[key front/k2]\npress = power toggle\n"
DARK = glyphs("")


def night_now():
    """From an hour ago to an hour ahead, in the daemon's zone."""
    start, end = (time.strftime("%H:%M", time.gmtime(time.time() + s)) for s in (-3600, 3600))
    return f"night = {start}-{end}\n"


@pytest.mark.parametrize("model", ALL_WIRINGS)
def test_turn_toggle_and_night_work_on_every_model(start, panel, model):
    daemon = start(panel_on(model, panel="rotate = no") + PAGES, environment={"TZ": "UTC0"})
    for path, payload, shown in [("turn", "previous", "3"), ("turn", "p2", "2"),
                                 ("power", "toggle", ""), ("power", "toggle", "2")]:
        panel.apply(path, payload)
        assert lit(daemon) == glyphs(shown)
    reload(daemon, panel_on(model, panel="rotate = no\n" + night_now()) + PAGES)
    wait_equal(lambda: lit(daemon), DARK)
    panel.apply("notify", {"text": "8888", "hold": True})
    assert lit(daemon) == glyphs("8888")
    panel.apply("notify", "")
    assert lit(daemon) == DARK


@pytest.mark.parametrize("model", WIRINGS)
def test_keys_wake_turn_and_toggle_with_no_broker(broker, launch, model):
    broker.stop()
    options = f"rotate = no\n{night_now()}night_wake = 1h"
    daemon = launch(panel_on(model, panel=options) + PAGES + KEYS, environment={"TZ": "UTC0"})
    assert lit(daemon) == DARK
    for key, shown in ("k3", "1"), ("k1", "2"), ("k2", ""):
        daemon.sim(f"front key {key} down")
        wait_equal(lambda: lit(daemon), glyphs(shown))
        daemon.sim(f"front key {key} up")


@pytest.mark.parametrize("entry", ["", "[entry front]\nkeys = k3:3\nsubmit = k1\n"],
                         ids=["key", "key of an entry"])
def test_a_held_key_keeps_the_panel_lit(start, client, entry):
    """The other panel's key times the hold."""
    options = f"rotate = no\n{night_now()}night_wake = 500ms"
    daemon = start(panel_on("fzh100", panel=options) + PAGES + entry + panel_on("tm1638", "side"),
                   environment={"TZ": "UTC0"})
    daemon.sim("front key k1 down")
    wait_equal(lambda: lit(daemon), glyphs("1"))
    daemon.sim("side key k1 down")
    client.wait_count("segpanel/test/side/key/k1", 2)
    assert lit(daemon) == glyphs("1")
    daemon.sim("front key k1 up")
    wait_equal(lambda: lit(daemon), DARK)


def test_status_names_the_night_that_darkens_a_panel(start, panel, ctl):
    daemon = start(panel_on("tm1637"))
    assert "night" not in ctl.output("status")
    reload(daemon, panel_on("tm1637", panel="night = 22:00-07:05"))
    panel.sync()
    assert "\n  night       hours 22:00-07:05, brightness 0\n" in ctl.output("status")


def test_another_panels_key_does_not_wake_it(start, client, panel):
    layout = panel_on("zlg72128", panel=night_now()).replace("keys = front", "key.a = front:k1")
    daemon = start(layout + "[panel side]\nkey.b = front:k2\n" + PAGES, environment={"TZ": "UTC0"})
    daemon.sim("front key k2 tap")
    client.wait_count("segpanel/test/side/key/b")
    panel.sync()
    assert lit(daemon) == DARK


def test_morning_comes_by_itself(tmp_path, start, panel):
    clock = Clock(tmp_path)
    clock.set((7 * 3600 - 30 - time.time()) % 86400, "chrony")
    layout = panel_on("tm1637", panel="night = 22:00-07:00")
    daemon = start(layout, environment=clock.environment)
    panel.apply("display", "1")
    assert lit(daemon) == DARK
    clock.set((7 * 3600 - 1 - time.time()) % 86400, "chrony")
    panel.sync()
    wait_equal(lambda: lit(daemon), glyphs("1"))


def test_the_chosen_page_survives_and_retained_actions_are_not_replayed(start, client, panel):
    layout = panel_on("fzh100", panel="rotate = no\nled.alarm = front:4.a") + PAGES
    for path in "power", "flash", "led/alarm":
        panel.send(path, "toggle", retain=True)
    panel.send("", {"power": "toggle"}, retain=True)
    daemon = start(layout)
    panel.apply("turn", "next", retain=True)
    state = panel.state
    assert (state["power"], state["flash"], state["leds"]) == (True, [], {"alarm": "off"})
    assert daemon.log.count("ignored the retained action") == 4
    panel.apply("led/alarm", "toggle", retain=True)
    reload(daemon, layout + "[page front/p4]\ntext = 4\n")
    restart(daemon, client)
    assert (lit(daemon), panel.state["leds"]) == (glyphs("2"), {"alarm": "on"})
