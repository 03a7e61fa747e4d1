"""`brightness up` and `down`, and an LED's `pulse`, as the simulated chips take them."""

import pytest

from support.lifecycle import reload, restart
from support.models import panel_on
from support.waiting import wait_equal

LAMP = panel_on("tm1638", panel="led.beep = front:4.a")


def is_lit(daemon):
    return daemon.chip()["lit"][4] == 1


@pytest.mark.parametrize("model, steps", [("tm1637", 8), ("ht16k33", 16)])
def test_each_step_moves_the_chip_by_one_level(start, panel, model, steps):
    daemon = start(panel_on(model))
    panel.apply("display", "1")
    levels = []
    for word in ["down"] * steps + ["up"] * steps:
        panel.apply("brightness", word)
        assert daemon.chip()["lit"][3]
        levels.append(daemon.chip()["brightness"])
    assert levels == [*range(steps - 2, -1, -1), 0, *range(1, steps), steps - 1]


def test_a_key_steps_and_beeps_with_no_broker(start, broker):
    daemon = start(LAMP + "[key front/k1]\npress = brightness down\nrelease = led/beep pulse 600")
    broker.stop()
    daemon.sim("front key k1 tap")
    wait_equal(lambda: (daemon.chip()["brightness"], is_lit(daemon)), (6, True))


def test_a_retained_step_or_pulse_is_ignored_when_replayed(start, client, panel):
    panel.send("brightness", "down", retain=True)
    panel.send("led/beep", "pulse 600", retain=True)
    daemon = start(LAMP)
    panel.sync()
    assert (panel.state["brightness"], is_lit(daemon)) == (100, False)
    assert daemon.log.count("ignored the retained action") == 2

    panel.apply("", {"brightness": "down", "leds": {"beep": "pulse 600"}}, retain=True)
    reload(daemon, LAMP)
    panel.sync()
    assert (panel.state["brightness"], is_lit(daemon)) == (87, True)
    restart(daemon, client)
    assert (panel.state["brightness"], is_lit(daemon)) == (87, False)


def test_a_stop_ends_a_pulse(start, panel):
    daemon = start(LAMP)
    panel.apply("led/beep", "pulse 600")
    assert (panel.frame["leds"], panel.state["leds"]) == ({"beep": "on"}, {"beep": "off"})
    daemon.stop()
    wait_equal(lambda: panel.frame["leds"], {"beep": "off"})


def test_a_pulse_shorter_than_a_repaint_still_reaches_the_chip(start, panel):
    daemon = start(panel_on("zlg7290", chip="write_delay = 20ms\nrefresh = 1d",
                            panel="led.beep = front:4.a"), sim_commands=["front pace 32000"])
    panel.apply("display", "1111")
    writes = daemon.chip()["writes"]
    panel.send("display", "8888")
    panel.send("led/beep", "pulse 0.05")
    # Four digits, and then the LED's digit twice.
    wait_equal(lambda: daemon.chip()["writes"] - writes, 6)
    assert not is_lit(daemon)
