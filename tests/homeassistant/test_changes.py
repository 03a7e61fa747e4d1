"""Removal, and restarts of the daemon, the broker and Home Assistant."""

import signal

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.waiting import wait_equal

MORE = "led.alarm = front:11.a\nkey.ok = front:k5\n"
SIDE = "[panel side]\ndigits = front:4-7\nkey.far = front:k24\n"
OPTIONS = ("[led front/alarm]\ntopic = door\n[entry front]\nkeys = k1:1\nsubmit = k2\n"
           "[page front/one]\ntext = 1\n")
WITHOUT_KEYS = FOUR_DIGITS.replace("keys = front\n", "")
OFF = "[homeassistant]\ndiscovery = no\n"


def enabled(home, node):
    return {name for name, entry in home.entities(node).items() if not entry["disabled_by"]}


def test_the_node_is_renamed(announce, home, node):
    daemon = announce(FOUR_DIGITS + MORE + OPTIONS)
    count = len(home.entities(node))
    daemon.node = f"{node}b"
    daemon.configure(FOUR_DIGITS + MORE + OPTIONS)
    daemon.process.send_signal(signal.SIGHUP)
    wait_equal(lambda: (len(home.entities(node)), len(home.entities(daemon.node))), (0, count))


def test_a_renamed_key_and_led_replace_the_old_ones(announce, home, node, entity, reconfigure):
    daemon = announce(FOUR_DIGITS + MORE)
    kept = enabled(home, node) - {entity("switch.led_alarm"), entity("event.key_ok")}
    reconfigure(daemon, FOUR_DIGITS + MORE.replace("alarm", "fire").replace("ok", "go"))
    wait_equal(lambda: enabled(home, node),
               kept | {entity("switch.led_fire"), entity("event.key_go")})
    home.wait_available(*enabled(home, node))


def test_pages_an_entry_and_a_followed_led_come_and_go(announce, home, node, entity, reconfigure):
    daemon = announce(FOUR_DIGITS + MORE)
    before = enabled(home, node)
    reconfigure(daemon, FOUR_DIGITS + MORE + OPTIONS)
    wait_equal(lambda: enabled(home, node) ^ before, set(map(entity, [
        "switch.led_alarm", "binary_sensor.led_alarm", "event.entry", "select.page"])))
    home.wait_available(*enabled(home, node))
    reconfigure(daemon, FOUR_DIGITS + MORE + OPTIONS.replace("front/one", "front/007"))
    wait_equal(lambda: home.attributes(entity("select.page"))["options"], ["main", "007"])
    home.wait_state(entity("select.page"), "007")
    reconfigure(daemon, FOUR_DIGITS + MORE)
    wait_equal(lambda: enabled(home, node), before)
    home.wait_available(*before)


def test_a_removed_panel_takes_its_device_with_it(announce, home, node, reconfigure):
    daemon = announce(WITHOUT_KEYS + SIDE)
    kept = {name for name in home.entities(node) if "_side_" not in name}
    reconfigure(daemon, WITHOUT_KEYS)
    wait_equal(lambda: (set(home.devices(node)), set(home.entities(node))),
               ({f"{node} front"}, kept))


def test_discovery_off_and_on_again(announce, home, node, entity, reconfigure):
    daemon = announce(FOUR_DIGITS)
    before = set(home.entities(node))
    reconfigure(daemon, FOUR_DIGITS + OFF)
    wait_equal(lambda: (home.devices(node), home.entities(node)), ({}, {}))
    reconfigure(daemon, FOUR_DIGITS)
    wait_equal(lambda: set(home.entities(node)), before)
    home.wait_available(entity("text.text"))


def test_disabled_keys_go_with_the_others(announce, home, node, entity, reconfigure):
    daemon = announce(FOUR_DIGITS + MORE)
    before = home.entities(node)
    assert before[entity("event.key_k1")]["disabled_by"] == "integration"
    reconfigure(daemon, WITHOUT_KEYS)
    wait_equal(lambda: set(home.entities(node)),
               {name for name in before if not name.startswith("event.")}
               - {entity("switch.led_alarm")})
    home.wait_available(entity("text.text"))


def check_both_directions(home, entity, panel, daemon, text):
    """The panel has `text`, and an entity of each kind works."""
    for short, state in [("text.text", text), ("sensor.showing", text), ("sensor.problem", "OK"),
                         ("sensor.bus_errors", "0"), ("light.display", "on")]:
        home.wait_state(entity(short), state)
    home.wait_available(entity("switch.led_alarm"), entity("event.key_ok"))
    home.call("switch.turn_on", entity("switch.led_alarm"))
    wait_equal(lambda: panel.frame.get("leds"), {"alarm": "on"})
    daemon.sim("front key k5 tap")
    wait_equal(lambda: home.attributes(entity("event.key_ok"))["event_type"], "press")


def test_the_daemon_restarts(announce, home, entity, panel):
    daemon = announce(FOUR_DIGITS + MORE)
    panel.apply("display", "21.5")
    daemon.stop()
    home.wait_state(entity("text.text"), "unavailable")
    daemon.start()
    check_both_directions(home, entity, panel, daemon, "21.5")


def test_home_assistant_restarts(announce, home, node, entity, panel):
    daemon = announce(FOUR_DIGITS + MORE)
    before = set(home.entities(node))
    home.stop()
    panel.apply("display", "42")
    home.start()
    check_both_directions(home, entity, panel, daemon, "42")
    assert set(home.entities(node)) == before


def test_the_broker_restarts_and_loses_everything(announce, home, node, entity, panel, broker,
                                                  connect):
    daemon = announce(FOUR_DIGITS + MORE)
    panel.apply("display", "7")
    broker.stop()
    home.wait_state(entity("text.text"), "unavailable")
    broker.start()
    panel = Panel(connect(), node=f"segpanel/{node}")
    home.wait_state(entity("sensor.reconnects"), "1")
    check_both_directions(home, entity, panel, daemon, "7")
    home.expect_complaints("Error returned from MQTT server")
