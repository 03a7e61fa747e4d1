"""A value that a device holds: the panel shows a wish only while it flashes."""

from support.controls import BOARD, MARK, heard, holding, published, wait_published
from support.digits import history, on_chip, shown, wait_history, wait_shown
from support.lifecycle import reload, restart
from support.models import panel_on
from support.waiting import wait_equal

ALL = [0, 1, 2, 3]


def valve(lines):
    return holding("topic = trv\njson = t\nmin = 5\nmax = 30\nstep = 0.5\n"
                   'change = publish trv/set {"t": ${n}}\n' + lines) + MARK


def seen(panel):
    return shown(panel), panel.frame["flash"]


def report(panel, degrees):
    panel.client.publish("trv", {"t": degrees}, retain=True)
    panel.sync()


def test_a_wish_flashes_until_the_device_has_it(start, panel, client):
    daemon = start(valve("settle = 0\nconfirm = 1h"))
    assert "has reported no number" in panel.refusal("adjust", "up")
    assert published(panel) == {"value": None}
    report(panel, 21)
    panel.apply("adjust", "up")
    reload(daemon, valve("settle = 0\nconfirm = 1h"))
    report(panel, 21)
    assert seen(panel) == ("_21.5", ALL) and published(panel) == {"value": 21, "wanted": 21.5}
    report(panel, 21.5)
    assert seen(panel) == ("_21.5", []) and published(panel) == {"value": 21.5}
    report(panel, 18)
    restart(daemon, client)
    assert seen(panel) == ("_18.0", []) and heard(panel, "trv/set") == ['{"t": 21.5}']


def test_a_silent_device_gives_err_and_then_its_own_value(start, panel):
    start(valve("settle = 0\nconfirm = 500ms"))
    report(panel, 21)
    panel.apply("value/n", "25")
    wait_history(panel, "Err_", "_21.0")
    assert seen(panel) == ("_21.0", []) and published(panel) == {"value": 21}
    assert [error["error"] for error in panel.errors] == [
        "value n: its device did not report the wanted value on trv within 500ms"]


def test_err_is_shown_where_the_value_is(start, panel):
    start(BOARD + panel_on("tm1638", "side") + "[page front/n]\nvalue = n\n[value side/n]\n"
          "topic = trv\njson = t\nchange = publish trv/set\nsettle = 0\nconfirm = 200ms\n")
    report(panel, 21)
    panel.apply("adjust", "up")
    wait_history(panel, "Err_", "__21")


def test_with_the_broker_away_the_panel_goes_back_too(start, panel, broker):
    daemon = start(valve("settle = 0\nconfirm = 200ms\n[key front/k1]\npress = adjust up"))
    report(panel, 21)
    broker.stop()
    daemon.sim("front key k1 tap")
    daemon.wait_log("did not report the wanted value")
    wait_equal(lambda: on_chip(daemon), "_21.0")


def test_a_stop_leaves_the_devices_value_lit(start, panel):
    daemon = start(valve("confirm = 1h"))
    report(panel, 21)
    panel.apply("value/n", "25")
    daemon.stop()
    wait_published(panel, {"value": 21})
    wait_equal(lambda: seen(panel), ("_21.0", []))


def test_a_stored_command_asks_nothing_of_the_device(start, panel):
    panel.send("value/n", "25", retain=True)
    panel.client.publish("trv", {"t": 21}, retain=True)
    daemon = start(valve("settle = 0"))
    daemon.wait_log("ignored the retained action")
    wait_shown(panel, "_21.0")
    assert heard(panel, "trv/set") == [] and "_25.0" not in history(panel)
