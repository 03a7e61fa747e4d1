"""The panel of every `board`, with nothing configured but its pins."""

import pytest

from support.known_boards import KNOWN_BOARDS, board_layout, ram_text
from support.waiting import wait_equal, wait_until


def slug(name):
    return name.lower().replace("-", "_")


@pytest.mark.parametrize("board", KNOWN_BOARDS)
def test_its_digits_leds_and_keys_are_entities(announce, home, entity, node, board):
    known = KNOWN_BOARDS[board]
    daemon = announce(board_layout(board))
    assert home.devices(node)[f"{node} front"]["model_id"] == board
    enabled = [name for name, entry in home.entities(node).items() if not entry["disabled_by"]]
    assert {name for name in enabled if "_key_" in name or "_led_" in name} == {
        *(entity(f"event.key_{slug(key)}") for key in known.keys),
        *(entity(f"switch.led_{slug(led)}") for led in known.leds)}

    for led, ram in list(known.leds.items())[-1:]:
        home.call("switch.turn_on", entity(f"switch.led_{slug(led)}"))
        wait_equal(lambda: ram_text(daemon.chip()), ram)
        home.call("switch.turn_off", entity(f"switch.led_{slug(led)}"))
    for text, ram in known.texts.items():
        home.call("text.set_value", entity("text.text"), value=text)
        wait_equal(lambda: ram_text(daemon.chip()), ram)
    for name, key in list(known.keys.items())[-1:]:
        daemon.sim(f"front key {key} tap")
        wait_until(lambda: home.attributes(entity(f"event.key_{slug(name)}"))["event_type"], name)

    if "zlg" not in board:
        light = entity("light.display")
        home.call("light.turn_on", light, brightness=1)
        wait_equal(lambda: home.attributes(light)["brightness"], 3)
        wait_equal(lambda: daemon.chip()["brightness"], 0)
