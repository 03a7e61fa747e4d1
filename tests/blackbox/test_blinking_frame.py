"""`blinking` in PANEL/frame."""

import pytest

from support.clock import Clock
from support.face_layouts import ADAFRUIT, MATRIX
from support.models import lit, panel_on
from support.waiting import wait_equal

BLINKS = {"clock": True, "blink_colon": True}


@pytest.fixture
def start_at_noon(tmp_path, start):
    clock = Clock(tmp_path)
    clock.set_to("2030-01-07 12:34:01")
    return lambda layout: start(layout, environment=clock.environment)


@pytest.mark.parametrize("layout, blinking", [
    (panel_on("tm1638"), {"segments": [0, 0x80, 0, 0], "colons": []}),
    (panel_on("tm1638", panel="colon.2 = front:4.a"), {"segments": [0] * 4, "colons": [2]}),
    (ADAFRUIT, {"cells": [0, 0x4000, 0, 0], "colons": []}),
    (MATRIX, {"columns": [0] * 15 + [0x24] + [0] * 16, "colons": []}),
], ids=["dot", "colon", "fourteen", "matrix"])
def test_it_has_the_colon_only_while_that_blinks(start_at_noon, panel, layout, blinking):
    start_at_noon(layout)
    panel.apply("", {"clock": True})
    steady = panel.frame
    assert "blinking" not in steady
    panel.apply("", BLINKS)
    assert panel.frame == {**steady, "blinking": blinking}
    for cover in ("blank", "on"), ("test", ""):
        panel.apply(*cover)
        assert "blinking" not in panel.frame


def test_the_frame_is_not_sent_again_as_it_blinks(start_at_noon, client, panel):
    daemon = start_at_noon(panel_on("tm1638"))
    panel.apply("", BLINKS)
    known = client.on(f"{panel.topic}/frame")
    for second_digit in 0x5B, 0xDB, 0x5B:
        wait_equal(lambda: lit(daemon)[1], second_digit)
        panel.sync()
    assert client.on(f"{panel.topic}/frame") == known
