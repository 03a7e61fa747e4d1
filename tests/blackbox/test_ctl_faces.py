"""segpanelctl on fourteen segments and on matrices."""

import pytest

from support.face_layouts import ADAFRUIT, MATRIX, SPARKFUN
from support.waiting import wait_equal

COLON = 0x8000
# No two columns are alike, so one out of place shows.
RAMP = list(range(1, 129))


def picture(ctl):
    return ctl.output("watch", "--once").splitlines()[1:]


def test_each_of_fourteen_segments_is_drawn_in_its_place(start, watch, panel):
    start(ADAFRUIT)
    terminal = watch()
    for first in (0, 4, 8, 11):
        cells = [1 << bit for bit in range(first, first + 4)]
        panel.apply("cells", cells)
        wait_equal(lambda: terminal.characters(4), cells)


def test_a_character_flashes_and_the_colon_stays(start, watch, panel):
    start(SPARKFUN)
    terminal = watch()
    panel.apply("", {"text": "TX:TX", "flash": [1]})
    for second in (COLON, 0x2D00 | COLON) * 2:
        wait_equal(lambda: terminal.characters(4), [0x1201, second, 0x1201, 0x2D00])


def test_fourteen_segments_in_a_pipe(start, ctl, panel):
    start(ADAFRUIT)
    panel.apply("cells", [0x2836, 0x2D00, 0x00FF, 0x7FFF])
    assert picture(ctl) == [
        r"                   _____    _____",
        r"|     |   \   /   |     |  |\ | /|",
        r"|     |    \ /    |_____|  |_\|/_|",
        r"| / \ |    / \    |     |  | /|\ |",
        r"|/   \|   /   \   |_____|  |/_|_\|.",
    ]


def test_characters_wrap_on_a_narrow_terminal(start, watch, panel):
    start(SPARKFUN)
    panel.apply("display", "TT:X/")
    watch(columns=20).wait_text("\n".join([
        r" _____    _____",
        r"   |        |",
        r"   |        |   :",
        r"   |        |",
        r"   |        |",
        r"",
        r" \   /        /",
        r"  \ /        /",
        r"  / \      /",
        r" /   \    /",
    ]))


@pytest.mark.parametrize("options, scale", [({}, 2), ({"columns": 65}, 1), ({"rows": 8}, 1)])
def test_a_matrix_is_as_large_as_fits(start, watch, panel, options, scale):
    start(MATRIX)
    terminal = watch(**options)
    panel.apply("columns", RAMP[96:])
    wait_equal(lambda: terminal.matrix(32, scale), RAMP[96:])


def test_a_long_matrix_wraps_between_modules(start, watch, panel):
    start(MATRIX + "chain = 16\n")
    terminal = watch()
    panel.apply("columns", RAMP)
    wait_equal(lambda: terminal.matrix(78), RAMP[:72] + [0] * 6)
    wait_equal(lambda: terminal.matrix(78, band=1), RAMP[72:] + [0] * 22)


def test_a_whole_module_flashes(start, watch, panel):
    start(MATRIX)
    terminal = watch()
    panel.apply("", {"columns": [255] * 32, "flash": [1]})
    for second in (0, 255) * 2:
        wait_equal(lambda: terminal.matrix(32, 2), [255] * 8 + [second] * 8 + [255] * 16)


def test_a_matrix_in_a_pipe(start, ctl, panel):
    start(MATRIX + "chain = 11\n")
    panel.apply("columns", [0x7F, 0x09, 0x01] + [0] * 77 + [0xFF, 0x80] + [0] * 6)
    assert picture(ctl) == ["###", "#", "#", "##", "#", "#", "#", "", ""] + ["#"] * 7 + ["##"]


def test_the_frame_is_drawn_when_the_info_names_another_face(start, watch, panel, client):
    start(MATRIX)
    panel.sync()
    terminal = watch()
    client.publish("segpanel/test/front/frame", {"cells": [0x1201, 0x2D00]})
    wait_equal(lambda: terminal.characters(2), [0x1201, 0x2D00])


def test_an_absurd_frame_is_cut_to_the_longest_panel(start, ctl, panel, client):
    start(MATRIX)
    panel.sync()
    client.publish("segpanel/test/front/frame", {"columns": [0x101, "x"] * 5000}, retain=True)
    assert "".join(picture(ctl)).count("#") == 256


@pytest.mark.parametrize("layout, face, raw", [
    (ADAFRUIT, "fourteen", "cells"), (MATRIX, "matrix", "columns"),
], ids=["fourteen", "matrix"])
def test_status_names_the_face_and_explain_knows_its_topic(start, ctl, layout, face, raw):
    start(layout)
    assert f"  face        {face}\n  digits      4\n" in ctl.output("status")
    assert ctl.json("explain", f"segpanel/test/front/{raw}/set")["ok"]
