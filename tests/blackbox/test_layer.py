"""PANEL/layer."""

from support.client import Panel
from support.clock import Clock
from support.lifecycle import reload, restart
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal

DARK = [0, 0, 0, 0]
CAPPED = "max_brightness = cap\nnight_wake = 1h\n"
CAP = "[value front/cap]\ntopic = cap\n"
ENTRY = "[entry front]\nkeys = k1:7\nsubmit = k3\nclear = k4\nmask = no\ntimeout = 1min\n"


def layer(panel):
    return panel.client.last(f"{panel.topic}/layer")


def test_each_layer_covers_the_one_before(tmp_path, start, client, panel):
    clock = Clock(tmp_path)
    clock.set_to("2030-01-07 12:00")
    daemon = start(panel_on("tm1638", panel=CAPPED + "night = 22:00-07:00") + CAP + ENTRY,
                   environment=clock.environment)

    def seen():
        panel.sync()
        return layer(panel), lit(daemon)

    panel.apply("display", "12")
    assert seen() == ("page", glyphs("12"))
    panel.apply("notify", {"number": 34, "hold": True})
    assert seen() == ("notification", glyphs("34"))
    panel.apply("blank", [0, 1, 2])
    assert seen() == ("notification", glyphs("4"))
    panel.apply("blank", [0, 1, 2, 3])
    assert seen() == ("blank", DARK)
    panel.apply("notify", "")
    client.publish("cap", "0")
    assert seen() == ("max_brightness", DARK)
    clock.set_to("2030-01-07 23:00")
    assert seen() == ("night", DARK)
    panel.apply("brightness", "0")
    assert seen() == ("brightness", DARK)
    panel.apply("power", "off")
    assert seen() == ("off", DARK)
    panel.send("simulate/k1", "tap")
    wait_equal(seen, ("entry", glyphs("7   ")))
    panel.apply("test")
    assert seen() == ("test", [0xFF] * 4)
    panel.apply("reset")
    assert seen() == ("entry", glyphs("7   "))
    panel.send("simulate/k4", "tap")
    wait_equal(seen, ("off", DARK))


def test_what_wakes_a_dark_panel_is_what_is_seen(start, client, panel):
    start(panel_on("tm1638", panel=CAPPED) + CAP)
    client.publish("cap", "0")
    panel.apply("notify", {"text": "door", "hold": True})
    assert layer(panel) == "notification"
    panel.apply("notify", "")
    assert layer(panel) == "max_brightness"
    panel.send("simulate/k1", "tap")
    wait_equal(lambda: layer(panel), "page")


def test_a_night_that_only_dims_is_not_named(tmp_path, start, client, panel):
    clock = Clock(tmp_path)
    clock.set_to("2030-01-07 23:00")
    start(panel_on("tm1638", panel=CAPPED + "night = 22:00-07:00\nnight_brightness = 10") + CAP,
          environment=clock.environment)
    panel.sync()
    assert layer(panel) == "page"
    client.publish("cap", "0")
    panel.sync()
    assert layer(panel) == "max_brightness"


def test_it_tells_neither_a_code_nor_its_length(start, client, panel):
    daemon = start(panel_on("tm1638") + ENTRY)
    panel.sync()
    for typed in "7   ", "77  ", "777 ":
        panel.send("simulate/k1", "tap")
        wait_equal(lambda: lit(daemon), glyphs(typed))
        panel.sync()
    assert [message.text for message in client.on(f"{panel.topic}/layer")] == ["page", "entry"]


def test_a_panel_with_no_digits_has_one_until_it_is_removed(start, client, connect):
    front = panel_on("tm1638")
    daemon = start(front + "[chip out]\nmodel = outputs\nlines = GPIO12\n"
                   "[panel lamps]\nled.lamp = out:1\n")
    lamps = Panel(client, "lamps")
    lamps.sync()
    assert connect().wait_count(f"{lamps.topic}/layer")[0][1:3] == ("page", True)
    lamps.apply("power", "off")
    assert layer(lamps) == "off"
    reload(daemon, front)
    wait_equal(lambda: layer(lamps), "")


def test_it_is_true_after_a_stop_a_restart_and_an_outage(start, broker, client, connect, panel):
    daemon = start()
    panel.apply("notify", {"text": "door", "hold": True})
    assert layer(panel) == "notification"
    left = []
    restart(daemon, client, lambda: left.append(layer(panel)))
    assert left == ["page"]
    panel.apply("power", "off")
    restart(daemon, client)
    assert layer(panel) == "off"
    broker.stop()
    broker.start()
    late = Panel(connect())
    wait_equal(lambda: layer(late), "off")


def test_it_follows_commands_while_the_chip_is_offline(start, panel):
    start(panel_on("zlg72128"), sim_commands=["front power off"])
    panel.apply("power", "off")
    assert layer(panel) == "off"


def test_a_page_may_show_it(start, client, panel):
    start(panel_on("tm1638") + f"[page front/p]\ntopic = {panel.topic}/layer\n")
    wait_equal(lambda: client.last(f"{panel.topic}/showing"), "page")


def test_a_cap_that_reads_it_is_refused_as_a_loop(start, panel):
    daemon = start(panel_on("tm1638"))
    reload(daemon, panel_on("tm1638", panel='max_brightness = seen == "page" and 0 or 100')
           + f"[value front/seen]\ntopic = {panel.topic}/layer\n", "could loop without end")


def test_state_counts_the_notifications_that_wait(start, panel):
    start()
    for count, text in enumerate("ABC"):
        panel.send("notify", {"text": text, "hold": True})
        wait_equal(lambda: (layer(panel), panel.state.get("waiting")),
                   ("notification", count or None))
    panel.send("notify", "")
    wait_equal(lambda: panel.state.get("waiting"), 1)
    panel.send("notify", "")
    wait_equal(lambda: "waiting" in panel.state, False)
