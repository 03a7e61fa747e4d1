"""From version 0.1.0. saved/ holds a configuration, and what that version retained for it."""

import json
from pathlib import Path

import pytest

from support.waiting import wait_equal

SAVED = Path(__file__).parent / "saved"
LAYOUT = (SAVED / "version-0.1.0.conf").read_text()
RETAINED = json.loads((SAVED / "version-0.1.0.json").read_text())
# Each entity id and its unique id.
RELEASED = {
    "text.pi_2_front_text": "segpanel-pi_2d2-front-text",
    "notify.pi_2_front_notification": "segpanel-pi_2d2-front-notify",
    "button.pi_2_front_dismiss": "segpanel-pi_2d2-front-dismiss",
    "light.pi_2_front_display": "segpanel-pi_2d2-front-light",
    "switch.pi_2_front_flash": "segpanel-pi_2d2-front-flash",
    "button.pi_2_front_lamp_test": "segpanel-pi_2d2-front-test",
    "switch.pi_2_front_led_fire_alarm": "segpanel-pi_2d2-front-led-fire_2dalarm",
    "event.pi_2_front_key_k4": "segpanel-pi_2d2-front-key-k4",
    "event.pi_2_front_key_ok": "segpanel-pi_2d2-front-key-ok",
    "event.pi_2_front_key_k6": "segpanel-pi_2d2-front-key-k6",
    "event.pi_2_front_key_k7": "segpanel-pi_2d2-front-key-k7",
    "event.pi_2_front_key_k8": "segpanel-pi_2d2-front-key-k8",
    "event.pi_2_front_key_k9": "segpanel-pi_2d2-front-key-k9",
    "event.pi_2_front_key_k10": "segpanel-pi_2d2-front-key-k10",
    "event.pi_2_front_entry": "segpanel-pi_2d2-front-entry",
    "binary_sensor.pi_2_front_chips": "segpanel-pi_2d2-front-chips",
    "sensor.pi_2_front_bus_errors": "segpanel-pi_2d2-front-bus_5ferrors",
    "sensor.pi_2_front_refusals": "segpanel-pi_2d2-front-refusals",
    "sensor.pi_2_front_reconnects": "segpanel-pi_2d2-front-reconnects",
    "sensor.pi_2_front_dropped_keys": "segpanel-pi_2d2-front-dropped_5fkeys",
    "sensor.pi_2_front_uptime": "segpanel-pi_2d2-front-uptime",
    "sensor.pi_2_front_messages": "segpanel-pi_2d2-front-messages",
}
ADDED = {"sensor.pi_2_front_showing", "sensor.pi_2_front_problem", "select.pi_2_front_page"}


@pytest.fixture
def node():
    return "pi-2"


def identities(entities):
    """`id` is the registry's own: it would change if an entity were removed and added again."""
    fields = ("id", "unique_id", "device_id", "disabled_by", "name")
    return {name: [entities[name][field] for field in fields] for name in RELEASED}


def test_an_upgrade_keeps_every_entity_and_its_settings(announce, home, client, node, panel):
    for topic, payload in RETAINED.items():
        client.publish(topic, payload, retain=True)
    home.wait_announced(client, node)
    home.wait_state("text.pi_2_front_text", "12")
    home.command("config/entity_registry/update", entity_id="switch.pi_2_front_flash", name="Mine")
    before = home.entities(node)
    assert {name: entry["unique_id"] for name, entry in before.items()} == RELEASED
    client.publish("segpanel/pi-2/status", "offline", retain=True)
    wait_equal(lambda: client.last("segpanel/pi-2/status"), "offline")

    daemon = announce(LAYOUT)
    home.wait_state("sensor.pi_2_front_problem", "OK")
    assert set(home.entities(node)) == set(RELEASED) | ADDED
    assert identities(home.entities(node)) == identities(before)
    assert list(home.devices(node)) == ["pi-2 front"]

    home.call("text.set_value", "text.pi_2_front_text", value="34")
    home.call("switch.turn_on", "switch.pi_2_front_led_fire_alarm")
    home.call("light.turn_on", "light.pi_2_front_display", brightness=51)
    wait_equal(lambda: [panel.state.get(field) for field in ("text", "leds", "brightness")],
               ["34", {"fire-alarm": "on"}, 20])
    daemon.sim("front key k5 tap")
    wait_equal(lambda: home.attributes("event.pi_2_front_key_ok")["event_type"], "release")
