"""Every entity, in both directions."""

import json

import pytest

from support.keypads import MODELS, keypad_layout
from support.models import glyphs
from support.waiting import wait_equal, wait_until

EXTRAS = "led.alarm = front:3.dp\n[entry front]\nkeys = k1:0, k2:4\nsubmit = k3\n"
DIMMABLE = keypad_layout("fzh100", EXTRAS)
COUNTERS = ["bus_errors", "refusals", "reconnects", "dropped_keys"]


def frames(panel):
    return [message.json["segments"] for message in panel.client.on(f"{panel.topic}/frame")]


@pytest.mark.parametrize("wiring", MODELS)
def test_every_control_works_and_reports_back(announce, home, entity, panel, wiring):
    daemon = announce(keypad_layout(wiring, EXTRAS))

    def check(action, short, state, frame, **data):
        home.call(action, entity(short), **data)
        wait_equal(lambda: {field: panel.frame.get(field) for field in frame}, frame)
        home.wait_state(entity(short), state)

    lit = {"segments": [0x5B, 0x06, 0x63, 0x39]}
    check("text.set_value", "text.text", "21°C", lit, value="21°C")
    check("light.turn_off", "light.display", "off", {"segments": [0] * 4})
    check("light.turn_on", "light.display", "on", lit)
    check("switch.turn_on", "switch.flash", "on", {"flash": [0, 1, 2, 3]})
    check("switch.turn_off", "switch.flash", "off", {"flash": []})
    check("switch.turn_on", "switch.led_alarm", "on", {"leds": {"alarm": "on"}})
    check("switch.turn_off", "switch.led_alarm", "off", {"leds": {"alarm": "off"}})
    check("text.set_value", "text.text", "", {"segments": [0] * 4}, value="")

    panel.apply("", {"text": "Hi", "flash": [1], "leds": {"alarm": "flash"}, "power": False})
    for short, state in [("text.text", "Hi"), ("switch.flash", "on"), ("switch.led_alarm", "on"),
                         ("light.display", "off")]:
        home.wait_state(entity(short), state)
    modes = home.attributes(entity("light.display"))["supported_color_modes"]
    assert modes == ["brightness" if wiring == "fzh100" else "onoff"]

    daemon.sim("front key k5 down")
    wait_until(lambda: home.attributes(entity("event.key_ok"))["event_type"] in ("long", "repeat"),
               "a hold")
    daemon.sim("front key k5 up")
    assert panel.errors == []


def test_brightness_goes_from_end_to_end(announce, home, entity):
    daemon = announce(DIMMABLE)
    light = entity("light.display")
    for asked, reported, step in [(1, 3, 0), (128, 128, 3), (255, 255, 7)]:
        home.call("light.turn_on", light, brightness=asked)
        wait_equal(lambda: home.attributes(light)["brightness"], reported)
        wait_equal(lambda: daemon.chip()["brightness"], step)


@pytest.mark.parametrize("action, dark", [
    ("light.toggle", {"brightness": 0}), ("light.turn_on", {"brightness": 0, "power": False}),
    ("light.toggle", {"power": False})])
def test_a_dark_panel_lights_at_its_last_brightness(announce, home, entity, panel, action, dark):
    announce(DIMMABLE)
    light = entity("light.display")
    panel.apply("", {"text": "1111", "brightness": 40})
    wait_equal(lambda: home.attributes(light)["brightness"], 102)
    panel.apply("", dark)
    home.wait_state(light, "off")
    home.call(action, light)
    home.wait_state(light, "on")
    wait_equal(lambda: (panel.segments, panel.state["brightness"]), ([0x06] * 4, 40))


def test_no_content_upsets_the_text(announce, home, entity, panel):
    announce(DIMMABLE)
    for content, state in [
        ({"text": "é" * 255}, "é" * 255), ({"text": "{{ 1 }}"}, "{{ 1 }}"),
        ({"text": "007"}, "007"),
        ({"number": None}, ""), ({"bar": None}, ""), ({"number": "unavailable"}, ""),
        ({"number": "unknown"}, ""), ({"number": "None"}, ""), ({"bar": 50}, ""),
        ({"segments": [1]}, ""), ({"clock": True}, ""), ({"countdown": 90}, ""),
    ]:
        panel.apply("display", "1")
        home.wait_state(entity("text.text"), "1")
        panel.apply("", content)
        home.wait_state(entity("text.text"), state)


def test_a_notification_of_any_length_is_shown(announce, home, entity, panel):
    announce(DIMMABLE)
    for message, shown in [
        ("ring", "ring"), ("Ab " * 100, ("Ab " * 85).strip()), ("é" * 5000, "é" * 255),
        ("{door} open", "{door} open"), ("{" + "A" * 300, "{" + "A" * 254),
        (json.dumps({"text": "b" * 300, "hold": True}), "b" * 255), ('{"number": 7}', "7"),
        ("two\nlines", "two\nlines"), ('{"number": null}', "----"),
    ]:
        home.call("notify.send_message", entity("notify.notification"), message=message)
        home.wait_state(entity("sensor.showing"), shown)
        wait_until(lambda: any(panel.segments), "a lit panel")
        home.call("button.press", entity("button.dismiss"))
        wait_equal(lambda: panel.segments, [0] * 4)
    assert panel.errors == []


def test_the_lamp_test(announce, home, entity, panel):
    announce(keypad_layout("fzh100"))
    home.call("button.press", entity("button.lamp_test"))
    wait_until(lambda: [0xFF] * 4 in frames(panel), "the lamp test")


def test_the_entry_event_carries_no_code(announce, home, entity):
    daemon = announce(DIMMABLE)
    for key in ["k1", "k2", "k3"]:
        daemon.sim(f"front key {key} tap")
    wait_equal(lambda: home.attributes(entity("event.entry"))["event_type"], "submit")
    assert set(home.attributes(entity("event.entry"))) == {
        "event_type", "event_types", "seq", "time", "key", "friendly_name", "icon"}


def test_the_sensors_are_known_at_once(announce, home, entity, panel, node):
    announce(DIMMABLE)
    # Waiting ends at 30 s, and the counters are next published at 60 s.
    for name in COUNTERS:
        home.wait_state(entity(f"sensor.{name}"), "0")
    home.wait_state(entity("sensor.problem"), "OK")
    home.wait_state(entity("sensor.showing"), "")
    panel.refusal("power", "maybe")
    panel.client.publish(f"segpanel/{node}/stats/set")
    home.wait_state(entity("sensor.refusals"), "1")


def test_the_disabled_entities_work_once_enabled(announce, home, entity):
    daemon = announce(DIMMABLE)
    for short in ["sensor.uptime", "sensor.messages", "event.key_k4"]:
        home.command("config/entity_registry/update", entity_id=entity(short), disabled_by=None)
    home.reload_mqtt()  # It would do so by itself, but only after 30 s.
    home.wait_state(entity("sensor.messages"), "0")
    wait_until(lambda: home.state(entity("sensor.uptime")).isdigit(), "the uptime")
    home.wait_available(entity("event.key_k4"))
    daemon.sim("front key k4 tap")
    wait_equal(lambda: home.attributes(entity("event.key_k4"))["event_type"], "release")


def test_controls_need_the_chips_and_diagnostics_only_the_daemon(announce, home, entity, panel):
    daemon = announce(keypad_layout("zlg72128"))
    text, chips, problem = map(entity, ["text.text", "binary_sensor.chips", "sensor.problem"])
    daemon.sim("front power off")
    home.wait_state(text, "unavailable")
    home.wait_state(chips, "off")
    said = wait_until(lambda: panel.client.last(f"{panel.topic}/problem"), "a problem")
    assert "front" in said
    wait_equal(lambda: home.state(problem),
               panel.client.last(f"{panel.topic}/problem")[:255].strip())
    daemon.sim("front power on")
    home.wait_available(text)
    home.wait_state(problem, "OK")
    daemon.kill()
    for entity_id in (text, chips, problem):
        home.wait_state(entity_id, "unavailable")


def test_showing_has_a_followed_page_or_a_notification(announce, home, entity, panel, node):
    announce(DIMMABLE + f"[page front/out]\ntopic = garden/{node}\ndecimals = 1\nsuffix = °C\n")
    showing = entity("sensor.showing")
    panel.client.publish(f"garden/{node}", "21.46")
    home.wait_state(showing, "21.5°C")
    panel.apply("notify", {"text": "a text that scrolls", "hold": True})
    home.wait_state(showing, "a text that scrolls")
    panel.apply("notify", "")
    panel.apply("notify", {"text": "x" * 255, "prefix": "y" * 9, "hold": True})
    home.wait_state(showing, "y" * 9 + "x" * 246)
    panel.apply("notify", "")
    panel.apply("notify", {"text": "unavailable", "hold": True})
    home.wait_state(showing, "-")


def test_a_panel_with_only_leds_has_no_text(announce, home, node, entity):
    announce("[chip front]\nmodel = zlg7290\ndevice = /dev/i2c-1\n"
             "[panel front]\nled.items = front:0.a")
    controls = {name for name, entry in home.entities(node).items() if not entry["entity_category"]}
    assert controls == {entity("switch.led_items"), entity("light.display")}
    home.call("switch.turn_on", entity("switch.led_items"))
    home.wait_state(entity("switch.led_items"), "on")


def test_icons_say_what_an_entity_is(announce, home, entity):
    announce(DIMMABLE)
    for short, icon in [("switch.flash", "mdi:alarm-light"), ("switch.led_alarm", "mdi:led-on"),
                        ("event.entry", "mdi:dialpad"), ("sensor.showing", "mdi:counter")]:
        assert home.attributes(entity(short))["icon"] == icon


def test_the_select_turns_pages_and_follows_them(announce, home, entity, panel):
    announce(keypad_layout("fzh100", "rotate = no\n[page front/one]\ntext = 1\n"
                                     "[page front/two]\ntext = 2\n"))
    select = entity("select.page")
    panel.apply("display", "0")
    assert home.attributes(select)["options"] == ["main", "one", "two"]
    for page, text in [("two", "2"), ("main", "0"), ("one", "1")]:
        home.call("select.select_option", select, option=page)
        wait_equal(lambda: panel.segments, glyphs(text))
        home.wait_state(select, page)
        home.wait_state(entity("sensor.showing"), text)
    panel.apply("turn", "next")
    home.wait_state(select, "two")
    panel.apply("page/alert", {"text": "9", "priority": 9})
    home.wait_state(select, "unknown")
    assert panel.errors == []


def test_showing_starts_disabled_only_where_pages_rotate(announce, home, entity, node):
    announce(DIMMABLE + "[page front/one]\ntext = 1\n[page front/two]\ntext = 2\n")
    assert home.entities(node)[entity("sensor.showing")]["disabled_by"] == "integration"


def test_an_led_that_follows_a_topic_is_a_sensor(announce, home, entity, panel, node):
    announce(DIMMABLE + f"[led front/alarm]\ntopic = door/{node}\n")
    assert home.state(entity("switch.led_alarm")) is None
    for payload, state in [("true", "on"), ("false", "off")]:
        panel.client.publish(f"door/{node}", payload)
        home.wait_state(entity("binary_sensor.led_alarm"), state)


def test_showing_never_has_a_code(announce, home, entity, panel):
    daemon = announce(DIMMABLE + "mask = no\n")
    panel.apply("display", "1")
    for key in ["k2", "k1", "k2", "k3"]:
        daemon.sim(f"front key {key} tap")
    wait_equal(lambda: home.attributes(entity("event.entry"))["event_type"], "submit")
    panel.sync()
    assert {message.text for message in panel.client.on(f"{panel.topic}/showing")} <= {"", "1"}
