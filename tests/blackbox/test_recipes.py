"""The examples in recipes.md, following.md and keys.md, run as they are printed."""

import re
import shlex
import subprocess
import time

import pytest

from support.digits import picture, shown
from support.paths import ROOT, SEGPANELD
from support.waiting import PATIENCE, wait_equal, wait_until

RECIPES = (ROOT / "docs/recipes.md").read_text()
FOLLOWING = (ROOT / "docs/following.md").read_text()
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
