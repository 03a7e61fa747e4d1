"""The blueprints, and every YAML block of the manual as it is printed."""

import re
import signal

import pytest
import yaml

from support.homeassistant_manual import (manual_automation, manual_blocks, manual_layout,
                                          manual_yaml, type_code)
from support.paths import ROOT
from support.real_homeassistant import ALARM_CODE
from support.waiting import wait_equal, wait_until

SENSOR = "sensor.outside_temperature"
ALARM = "alarm_control_panel.home"
SHOWING = "sensor.hall_front_showing"


@pytest.fixture
def node():
    return "hall"


@pytest.fixture
def daemon(announce, home):
    daemon = announce(manual_layout())
    yield daemon
    home.call("alarm_control_panel.alarm_disarm", ALARM, code=ALARM_CODE)
    daemon.stop()
    home.wait_state("text.hall_front_text", "unavailable")


def with_input(alias, **changes):
    automation = manual_automation(alias)
    automation["use_blueprint"]["input"].update(changes)
    return automation


def test_the_manual_names_the_version_that_runs(home):
    version = home.request("/api/config")["version"]
    assert f"Home Assistant {version}," in (ROOT / "docs/home-assistant.md").read_text()


def test_every_automation_and_action_loads(daemon, home):
    """Each configuration block is in this Home Assistant already."""
    automations = [yaml.safe_load(text) for text in manual_yaml("automation")]
    home.set_automations(*automations)
    tested = re.findall(r'(?:manual_automation|with_input)\("(.+?)"', open(__file__).read())
    for automation in automations:
        if automation.get("alias") not in tested:
            home.command("execute_script", sequence=automation["actions"])
    for text in manual_yaml("action"):
        home.command("execute_script", sequence=yaml.safe_load(text))
    assert {automation["use_blueprint"]["path"] for automation in automations
            if "use_blueprint" in automation} == {
        f"segpanel/{path.name}" for path in (ROOT / "blueprints").iterdir()}


def test_a_blueprint_asks_for_no_template(home):
    listed = home.command("blueprint/list", domain="automation")
    for path in (ROOT / "blueprints").iterdir():
        fields = listed[f"segpanel/{path.name}"]["metadata"]["input"]
        inputs = [inner for field in fields.values()
                  for inner in field.get("input", {0: field}).values()]
        assert {next(iter(field["selector"])) for field in inputs} <= {
            "entity", "select", "boolean", "number", "text", "action"}
        assert all("default" in field for field in inputs if "text" in field["selector"])


def test_a_sensor_on_the_panel(daemon, home, panel):
    home.set_state(SENSOR, "21.46", unit_of_measurement="°C")
    home.set_automations(manual_automation("Temperature on the panel"))
    wait_equal(lambda: panel.segments, [0x5B, 0x86, 0x6D, 0x63])
    home.set_state(SENSOR, "unknown", unit_of_measurement="°C")
    wait_equal(lambda: panel.segments, [0x40] * 4)

    daemon.stop()
    home.wait_state("text.hall_front_text", "unavailable")
    home.set_state(SENSOR, "-3", unit_of_measurement="°C")
    daemon.start()
    wait_equal(lambda: panel.segments, [0x00, 0x40, 0x4F, 0x63])


@pytest.mark.parametrize("unit, state, text", [
    ("whole", "21.5", "21.5°C"), ("none", "21.50", "21.50"), ("short", "dry", "dry")])
def test_a_sensor_and_its_unit(daemon, home, panel, unit, state, text):
    home.set_state(SENSOR, state, unit_of_measurement="°C")
    home.set_automations(with_input("Temperature on the panel", unit=unit))
    wait_equal(lambda: panel.state.get("text"), text)


def test_a_unit_that_starts_with_a_figure_does_not_join_the_number(daemon, home, panel):
    home.set_state(SENSOR, "6", unit_of_measurement="1/h")
    home.set_automations(manual_automation("Temperature on the panel"))
    wait_equal(lambda: panel.state.get("text"), "6 1/h")
    wait_until(lambda: any(frame.json["segments"] == [0x7D, 0x00, 0x06, 0x52]
                           for frame in panel.client.on(f"{panel.topic}/frame")), "the gap")


def test_a_timestamp_shows_as_the_time_of_day(daemon, home):
    home.set_automations(manual_automation("Temperature on the panel"))
    for state, shown in [("2026-03-01T09:05:00+02:00", "07:05"), ("unknown", "----")]:
        home.set_state(SENSOR, state, device_class="timestamp")
        home.wait_state(SHOWING, shown)


def test_a_burst_of_triggers_logs_no_warning(daemon, home):
    home.set_state(SENSOR, "7")
    home.set_automations(manual_automation("Temperature on the panel"))
    home.command("execute_script", sequence=[{"event": "automation_reloaded"}] * 30)
    home.wait_state(SHOWING, "7")
    home.wait_idle()
    assert home.complaints() == []


def test_a_key_with_no_message_leaves_a_notification_alone(daemon, home, panel):
    home.set_automations(with_input("Doorbell", message="", pause=0))
    panel.apply("notify", {"text": "FIRE", "hold": True})
    daemon.sim("front key k10 tap")
    wait_equal(home.notifications, ["Someone is at the door"])
    home.settle()
    panel.sync()
    assert panel.client.last(f"{panel.topic}/showing") == "FIRE"


def test_the_doorbell(daemon, home):
    home.set_automations(with_input("Doorbell", pause=60))
    for _ in range(3):
        daemon.sim("front key k10 tap")
    home.wait_state(SHOWING, "ring")
    wait_equal(lambda: daemon.chip()["taps_waiting"], 0)
    home.settle()
    assert home.notifications() == ["Someone is at the door"]

    home.set_automations(manual_automation("Doorbell"))
    daemon.sim("front key k10 tap")
    wait_equal(home.notifications, ["Someone is at the door"] * 2)


def test_a_hold_switches_the_display(daemon, home, panel):
    home.set_automations(manual_automation("Hold to switch the display"))
    daemon.sim("front key k10 down")
    wait_equal(lambda: panel.state.get("power"), False)


def check_a_resent_code_is_ignored(home, panel):
    """The daemon sends a code again if its acknowledgement was lost, at once or much later."""
    topic, before = f"{panel.topic}/entry", home.state(ALARM)
    for _ in range(2):
        panel.client.publish(topic, panel.client.last(topic))
        home.settle()
        home.wait_idle()
        assert home.state(ALARM) == before


def test_the_alarm_keypad_and_its_led(daemon, home, panel):
    home.set_automations(manual_automation("Alarm keypad"), manual_automation("Alarm LED"))
    type_code(daemon, ALARM_CODE[1:])
    home.wait_state(SHOWING, "Err")
    assert home.state(ALARM) == "disarmed"
    home.expect_complaints("invalid_code")

    for state, answer, led in [("armed_away", "On", "on"), ("disarmed", "OFF", "off")]:
        home.wait_idle()
        panel.apply("notify", "")
        type_code(daemon, ALARM_CODE)
        home.wait_state(SHOWING, answer)
        home.wait_state(ALARM, state)
        wait_equal(lambda: panel.frame["leds"], {"armed": led})
        if state == "armed_away":
            check_a_resent_code_is_ignored(home, panel)
    assert [m.text for m in panel.client.on(f"{panel.topic}/led/armed/set") if not m.retained] == [
        "flash", "on", "off"]


def test_the_keypad_takes_only_its_own_panels_codes(launch, daemon, home, client):
    other = launch(manual_layout(), node="shed", mqtt="prefix = site/a")
    home.wait_available("event.shed_front_entry")
    home.set_automations(with_input("Alarm keypad", keypad="event.shed_front_entry",
                                    prefix="site/a"))
    entry = {"event_type": "submit", "code": ALARM_CODE}
    type_code(daemon, ALARM_CODE)
    for payload in [entry, {**entry, "seq": 1, "time": "2026-12-20T09:05:00.250Z"}, "text", ""]:
        client.publish("site/a/shed/side/entry", payload)
        home.settle()
        home.wait_idle()
    assert home.state(ALARM) == "disarmed"
    type_code(other, ALARM_CODE)
    home.wait_state(ALARM, "armed_away")


def test_a_second_submit_key_arms_as_home(daemon, home, panel):
    daemon.configure(manual_layout().replace("submit = k9", "submit = k9, bell"))
    daemon.process.send_signal(signal.SIGHUP)
    home.wait_state("event.hall_front_key_bell", None)
    home.set_automations(with_input("Alarm keypad", home_key="bell"))
    type_code(daemon, ALARM_CODE, submit="k10")
    home.wait_state(ALARM, "armed_home")
    assert home.attributes("event.hall_front_entry")["key"] == "bell"


def test_a_second_sensor_as_a_page(daemon, home):
    home.set_automations(manual_automation("Humidity as a second page"))
    for state, shown in [("48.7", "49rH"), ("unavailable", "----")]:
        home.set_state("sensor.outside_humidity", state)
        home.wait_state(SHOWING, shown)


def test_the_keypad_never_disarms_an_alarm_that_has_no_code(daemon, home):
    shed = "alarm_control_panel.shed"
    home.call("alarm_control_panel.alarm_arm_away", shed)
    home.set_automations(with_input("Alarm keypad", alarm=shed))
    type_code(daemon, "1")
    home.wait_state(SHOWING, "Err")
    assert home.state(shed) == "armed_away"


def test_the_keypad_waits_for_the_recorder_to_be_set(daemon, home):
    home.set_automations(with_input("Alarm keypad", recorder_is_set=False))
    type_code(daemon, ALARM_CODE)
    home.wait_state(SHOWING, "Err")
    assert home.state(ALARM) == "disarmed"
    (notification,) = home.notifications()
    assert "recorder" in notification


def test_the_values_have_the_entities_that_the_manual_lists(announce, home):
    blocks = [text for page, text in manual_blocks("ini") if page == "home-assistant.md"]
    announce("".join(blocks))
    section = (ROOT / "docs/home-assistant.md").read_text().split("## Numbers, choices")[1]
    listed = re.findall(r"^\| `(\w+\.hall_\w+)`", section, re.MULTILINE)
    assert len(listed) == 7
    home.wait_available(*listed)
