"""The examples of the recipes, and of the pages on values and keys, run as they are printed."""

import re
import shlex
import subprocess
import time

import pytest

from support.clock import SteppedClock
from support.digits import on_chip, picture, shown, wait_history, wait_shown
from support.machine import Machine
from support.paths import ROOT, SEGPANELD
from support.values import BOARD, led, send
from support.waiting import PATIENCE, wait_equal, wait_until

RECIPES = (ROOT / "docs/recipes.md").read_text()
FOLLOWING = (ROOT / "docs/following.md").read_text()
VALUES = (ROOT / "docs/values.md").read_text()
SECTIONS = {part.partition("\n")[0]: part for part in RECIPES.split("\n## ")[1:]}


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.fixture
def cook(start, client, panel):
    """Starts a recipe's daemon, and sends the recipe's messages."""

    def cook(title, **options):
        (layout,) = blocks(SECTIONS[title], "ini")
        daemon = start(layout if "[chip " in layout else blocks(RECIPES, "ini")[0] + layout,
                       **options)
        words = shlex.split("".join(blocks(SECTIONS[title], "sh")))
        for first in range(0, len(words), 5):
            assert words[first:first + 4:3] == ["mosquitto_pub", "-m"]
            client.publish(words[first + 2], words[first + 4])
        panel.sync()
        assert panel.errors == []
        assert "segpanel.conf:" not in daemon.log
        return daemon

    return cook


@pytest.mark.parametrize("title", [title for title in SECTIONS
                                   if "The panel shows `" in SECTIONS[title]])
def test_a_recipe_shows_what_it_says(cook, panel, title):
    cook(title)
    said = re.search(r"The panel shows `(.+?)`(?: and then `(.+?)`)?", SECTIONS[title])
    for text in filter(None, said.groups()):
        # This board has dots and no colon.
        wait_equal(lambda: shown(panel).lstrip("_"), text.replace(":", "."))


def test_the_total_flashes_and_lights_its_led_only_with_all_three_phases(cook, panel, client):
    def after(phase, watts):
        client.publish(f"shellies/em3/emeter/{phase}/power", watts)
        panel.sync()
        return shown(panel).lstrip("_"), bool(panel.frame["flash"]), panel.frame["leds"]["led2"]

    cook("The total of three phases")
    assert after(2, "4500") == ("5217", True, "off")
    assert after(2, "-1000") == ("-283", False, "on")
    assert after(0, "") == ("--------", False, "off")


def test_the_price_changes_on_the_hour_with_no_message(cook, panel, tmp_path):
    clock = SteppedClock(tmp_path)
    clock.set_to("2030-01-07 03:30")
    cook("This hour's price", environment=clock.environment)
    assert "At 03:30 that is `7.9`" in SECTIONS["This hour's price"]
    assert (shown(panel), panel.frame["leds"]["led3"]) == ("______7.9", "on")
    clock.set_to("2030-01-07 06:59:58")
    wait_shown(panel, "_____21.3")
    assert panel.frame["leds"]["led3"] == "off"


def test_the_next_bus(cook, panel, client, tmp_path):
    clock = SteppedClock(tmp_path)
    clock.set_to("2030-01-07 14:05")
    cook("The next bus", environment=clock.environment)
    wait_history(panel, "bu5_____")
    wait_until(lambda: shown(panel).startswith("____29."), "the time left")
    clock.set_to("2030-01-07 14:09:59")
    wait_history(panel, "____25.00", "____24.59")
    client.publish("transit/stop/4711", {"departures": []})
    wait_shown(panel, "--------")
    assert panel.errors == []


def test_the_headless_machine(tmp_path, cleanup):
    machine = Machine(tmp_path, cleanup)
    machine.write("sys/class/thermal/thermal_zone0/temp", "48312\n")
    (layout,) = blocks(SECTIONS["A headless machine's address and temperature"], "ini")
    daemon = machine.start(blocks(RECIPES, "ini")[0] + layout, addresses={"eth0": "192.0.2.17"})
    for text in "192.0.2.17_", "CPU_____", "_____48°":
        wait_equal(lambda: on_chip(daemon, 8), text)


def test_the_network_sign_is_there_from_the_start_and_in_each_outage(launch, proxy, panel, client):
    (layout,) = blocks(SECTIONS["A sign that the network is down"], "ini")
    client.publish(f"{panel.topic}/display/set", "21", retain=True)
    proxy.unplug()
    daemon = launch(blocks(RECIPES, "ini")[0] + layout, port=proxy.port)
    wait_equal(lambda: on_chip(daemon, 8), "nEt_____")
    proxy.plug_in()
    wait_equal(lambda: on_chip(daemon, 8), "______21")
    proxy.unplug()
    wait_equal(lambda: on_chip(daemon, 8), "nEt_____")


def test_the_door_led(cook, panel, client):
    cook("A door LED")
    assert panel.frame["leds"]["led1"] == "on"
    client.publish("zigbee2mqtt/door", {"battery": 100, "contact": True, "linkquality": 87})
    wait_equal(lambda: panel.frame["leds"]["led1"], "off")


def test_the_lamp_switch(cook, panel, client):
    cook("A lamp switch")
    assert panel.frame["leds"]["led8"] == "on"
    panel.send("simulate/s8", "tap")
    assert client.wait_count("zigbee2mqtt/lamp/set")[0].text == "TOGGLE"


def test_the_bedside_clock_is_dim_at_night_and_blinks_only_its_colon(cook, panel):
    hours_west = (time.gmtime().tm_hour - 3) % 24
    daemon = cook("A bedside clock", environment={"TZ": f"ZZZ{hours_west}"})
    assert re.fullmatch(r"0[34]:\d\d", shown(panel))
    for has_colon in [True, False, True, False]:
        wait_until(lambda: re.fullmatch(r"0[34]\.\d\d" if has_colon else r"0[34]\d\d",
                                        picture(daemon.chip()["lit"][:4])), "a blink")
    assert len(panel.client.on(f"{panel.topic}/frame")) <= 2  # the minute may have turned
    assert daemon.chip()["brightness"] < 0.2


def test_the_node_red_layout_has_the_keys_that_its_flow_reads(cook, client):
    cook("Node-RED")
    keys = client.wait_count("segpanel/test/info")[-1].json["panels"]["front"]["keys"]
    flow = (ROOT / "docs/node-red-flow.json").read_text()
    read = re.findall(r'key === \\"(\w+)\\" && event_type === \\"(\w+)\\"', flow)
    assert len(read) == 2 and all(event_type in keys[key] for key, event_type in read)


def test_the_keys_page_types_its_code(start, client):
    layout, _, entry = blocks((ROOT / "docs/keys.md").read_text(), "ini")
    daemon = start(layout + entry)
    for key in ["k11", "k11", "k4", "k2", "k5"]:
        daemon.sim(f"front key {key} tap")
    event = client.wait_count("segpanel/test/front/entry")[0].json
    assert (event["code"], event["key"]) == ("0042", "ok")


def test_the_keys_page_acts(start, panel):
    layout, actions, _ = blocks((ROOT / "docs/keys.md").read_text(), "ini")
    start(layout + actions)
    panel.send("simulate/ok", "down")
    wait_equal(lambda: panel.state.get("power"), False)


@pytest.fixture
def try_page(tmp_path):
    """Runs segpaneld on a file with all of following.md's examples."""
    path = tmp_path / "segpanel.conf"
    path.write_text("[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\n[panel front]\n"
                    "digits = front:0-3\nkeys = none\nled.alarm = front:4.a\n"
                    + "".join(blocks(FOLLOWING, "ini")))
    return lambda arguments: subprocess.run(
        [SEGPANELD, "-c", path, *arguments], capture_output=True, text=True, timeout=PATIENCE)


@pytest.mark.parametrize("example", blocks(FOLLOWING, "console"), ids=["shown", "dropped"])
def test_try_prints_what_the_manual_says(try_page, example):
    command, _, output = example.partition("\n")
    result = try_page(shlex.split(command)[2:])
    assert (result.stdout, result.returncode) == (output, 65 if "drops it" in output else 0)


DIFFERENCE, BOILER, BOTH, PROBE = blocks(VALUES, "ini")


def test_try_prints_what_the_values_page_says(tmp_path):
    path = tmp_path / "segpanel.conf"
    path.write_text(BOARD + DIFFERENCE + BOILER + BOTH + PROBE)
    (example,) = blocks(VALUES, "console")
    command, _, output = example.partition("\n")
    result = subprocess.run([SEGPANELD, "-c", path, *shlex.split(command)[2:]],
                            capture_output=True, text=True, timeout=PATIENCE)
    assert (result.stdout, result.stderr, result.returncode) == (output, "", 0)


def test_the_difference_of_two_sensors(start, panel):
    start(BOARD + DIFFERENCE)
    assert send(panel, {"zigbee2mqtt/hall": {"temperature": 21.5}}) == "----"
    send(panel, {"weather/temperature": -4.2})
    wait_history(panel, "dIFF", "_25.7")
    assert (panel.frame["flash"], led(panel)) == ([0, 1, 2, 3], "off")
    assert send(panel, {"zigbee2mqtt/hall": {"temperature": 7}}) == "_11.2"
    assert (panel.frame["flash"], led(panel)) == ([], "on")
    assert send(panel, {"weather/temperature": ""}) == "----"


def test_the_boiler_flashes_above_80(start, panel):
    start(BOARD + BOILER)
    assert (send(panel, {"boiler/temperature": 80}), panel.frame["flash"]) == ("__80", [])
    assert (send(panel, {"boiler/temperature": 81}), panel.frame["flash"]) == ("__81", [0, 1, 2, 3])


def test_values_in_a_text_and_in_a_keys_payload(start, panel, client):
    start(BOARD + DIFFERENCE + BOTH)
    send(panel, {"zigbee2mqtt/hall": {"temperature": 21.6}, "weather/temperature": -4.2})
    panel.apply("turn", "both")
    assert client.last(f"{panel.topic}/showing") == "In 22 Out -4"
    panel.send("simulate/k1", "tap")
    assert client.wait_count("heating/set")[0].text == '{"target": 22.6, "by": "test"}'


def test_the_one_wire_probe(tmp_path, cleanup):
    machine = Machine(tmp_path, cleanup)
    machine.write("sys/bus/w1/devices/28-0316a2792aff/temperature", "21500\n")
    daemon = machine.start(BOARD + PROBE)
    wait_equal(lambda: on_chip(daemon), "_21.5")


def test_the_counter_and_all_that_the_manual_adds_to_it(start, panel, client):
    counter, _, *more = blocks((ROOT / "docs/controls.md").read_text(), "ini")
    daemon = start(counter + "".join(more) + "[panel front]\nrotate = no\n")
    panel.apply("value/count", "23")
    assert client.last(f"{panel.topic}/showing") == "23"
    panel.send("simulate/s1", "tap")
    assert client.wait_count("line/box")[0].text == "full"
    wait_equal(lambda: client.last(f"{panel.topic}/showing"), "0")
    panel.send("simulate/s3", "tap")
    wait_until(lambda: client.on(f"{panel.topic}/value/egg")[-1].json["running"], "the timer")
    client.publish("zigbee2mqtt/trv", {"setpoint": 21})
    panel.send("simulate/s4", "tap")
    assert client.wait_count("zigbee2mqtt/trv/set")[0].json == {"setpoint": 21.5}
    assert panel.errors == [] and "segpanel.conf:" not in daemon.log


def test_one_knob_sets_two_values(start, panel, client):
    start(blocks((ROOT / "docs/controls.md").read_text(), "ini")[1])
    for key, words in [("cw", "Lo"), ("push", "24.0"), ("ccw", "23.5")]:
        panel.send(f"simulate/{key}", "tap")
        wait_equal(lambda: client.last(f"{panel.topic}/showing"), words)
    assert client.last("fan/speed/set") == "Lo"
