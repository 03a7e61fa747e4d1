"""Fourteen segments and matrices, judged by what the simulated chips light."""

import json
import re
import subprocess
import time

import pytest

from support.client import Panel
from support.face_layouts import ADAFRUIT, MATRIX, SPARKFUN
from support.lifecycle import reload, restart
from support.modules import WIRINGS
from support.paths import ROOT
from support.sight import adafruit_cells, columns_on, sparkfun_cells
from support.waiting import wait_equal, wait_until

SECOND_SPARKFUN = "[chip right]\nboard = sparkfun-14seg\ndevice = /dev/i2c-1\naddress = 0x71\n"
TWO_PANELS = "[panel front]\ndigits = front:0-2\n[panel sign]\ndigits = front:3\n"
BUTTONS = "[chip pad]\nmodel = buttons\nlines = GPIO5, GPIO6, GPIO7\n"
KEYPAD = BUTTONS + "[panel front]\nkeys = pad\n[entry front]\nkeys = k1:1, k2:7\nsubmit = k3\n"

ONE, SEVEN, DASH = [0x00, 0x44, 0x7E, 0x40], [0x02, 0x62, 0x1A, 0x06], [0x10] * 4
ZHE = [0x76, 0x08, 0x7E, 0x08, 0x76]
T, X, SLASH, MINUS, DOT = 0x1201, 0x2D00, 0x0C00, 0x00C0, 0x4000


def left(columns, width=32):
    return columns + [0] * (width - len(columns))


def info_of(client):
    return json.loads(client.last("segpanel/test/info"))["panels"]["front"]


@pytest.mark.parametrize("wiring", WIRINGS)
@pytest.mark.parametrize("chain", [1, 9, 16])
def test_every_wiring_and_length_shows_the_same_dots(start, panel, wiring, chain):
    daemon = start(MATRIX + f"wiring = {wiring}\nchain = {chain}\n")
    columns = [(37 * x + 1) % 256 for x in range(8 * chain)]
    panel.apply("", {"columns": columns})
    assert columns_on(daemon.chip(), wiring) == columns
    assert panel.frame == {"columns": columns, "flash": [], "colons": [], "leds": {}}


@pytest.mark.parametrize("layout, face, digits, raw", [
    (MATRIX, "matrix", 4, "columns"), (SPARKFUN, "fourteen", 4, "cells")])
def test_info_names_the_face_and_its_raw_content(start, client, panel, layout, face, digits, raw):
    start(layout)
    info = info_of(client)
    assert (info["face"], info["digits"]) == (face, digits)
    assert {"segments", "cells", "columns"} & set(info["abilities"]) == {raw}
    panel.apply(raw, [1, 2])
    assert panel.frame[raw][:3] == [1, 2, 0]
    assert f"takes {raw}, not segments" in panel.refusal("segments", [3])
    assert panel.frame[raw][:3] == [1, 2, 0]


def test_a_matrix_upside_down_is_turned_whole(start, panel):
    daemon = start(MATRIX + "[panel front]\nupside_down = yes\n")
    panel.apply("display", "Ж.7")
    upright = left([*ZHE, 0, 0x40, 0, *SEVEN])
    assert panel.frame["columns"] == upright
    assert columns_on(daemon.chip()) == [int(f"{byte:08b}"[::-1], 2) for byte in upright[::-1]]


@pytest.mark.parametrize("layout, cells_of", [
    (ADAFRUIT, adafruit_cells), (SPARKFUN, sparkfun_cells)])
def test_fourteen_segments_upside_down(start, panel, layout, cells_of):
    daemon = start(layout + "[panel front]\nupside_down = yes\n")
    panel.apply("display", "7.1")
    # Turned, the 1 has the left side and the lower left diagonal, and the 7 the foot. The only dot
    # of SparkFun's board is then before the second character.
    one, seven = 0x0830, 0x0038
    moved = [0, 0, one | DOT, seven] if layout == SPARKFUN else [one | DOT, seven, 0, 0]
    assert cells_of(daemon.chip()) == moved


def test_two_boards_spell_together_and_one_alone_shows_dashes(start, panel):
    daemon = start(SPARKFUN + "refresh = 100ms\n" + SECOND_SPARKFUN + "refresh = 100ms\n"
                   "[panel front]\ndigits = front, right\n")

    def cells():
        return sparkfun_cells(daemon.chip()) + sparkfun_cells(daemon.chip("right"))

    panel.apply("display", "TX/TX/T.X")
    spelt = [T, X, SLASH, T, X, SLASH, T | DOT, X]
    assert cells() == panel.frame["cells"] == spelt
    daemon.sim("right power off")
    wait_equal(cells, [MINUS] * 4 + [0] * 4)
    daemon.sim("right power on")
    wait_equal(cells, spelt)


def test_two_panels_share_a_chain(start, client, panel):
    daemon = start(MATRIX + TWO_PANELS)
    panel.apply("display", "17")
    Panel(client, "sign").apply("display", "Ж")
    assert columns_on(daemon.chip()) == [0] * 15 + [*ONE, 0, *SEVEN] + left(ZHE, 8)


def test_a_long_chain_heals_while_it_stands_and_while_it_scrolls(start, panel):
    daemon = start(MATRIX + "chain = 16\nrefresh = 100ms\n[panel front]\nscroll_step = 10ms\n")
    panel.apply("display", "Ж")
    for fault in "scramble 1", "brownout":
        daemon.sim(f"front {fault}")
        wait_equal(lambda: columns_on(daemon.chip()), left(ZHE, 128))
    panel.apply("display", "-" * 200)
    daemon.sim("front scramble 2")
    wait_until(lambda: set(columns_on(daemon.chip())) == {0, 0x10}, "only dashes")


def test_modules_flash_and_the_rest_stay(start, panel):
    daemon = start(MATRIX + "chain = 2\n")
    panel.apply("", {"columns": [1] * 16, "flash": {"digits": [1], "on": 0.05, "off": 0.05}})
    for lit in 0, 1, 0:
        wait_equal(lambda: columns_on(daemon.chip()), [1] * 8 + [lit] * 8)
    assert (panel.frame["columns"], panel.frame["flash"]) == ([1] * 16, [1])


def test_a_clocks_colon_blinks_on_a_matrix(start, panel):
    daemon = start(MATRIX)
    panel.apply("", {"clock": True, "blink_colon": True})

    def colon_between_figures():
        columns = columns_on(daemon.chip())
        assert any(columns[:15]) and any(columns[16:])
        return columns[15]

    for colon in 0x00, 0x24, 0x00:
        wait_equal(colon_between_figures, colon)


def test_a_lamp_test_does_not_brown_out_the_supply(start, panel):
    daemon = start(MATRIX + "refresh = 1h\n" + TWO_PANELS)
    panel.apply("display", "7")
    assert daemon.chip()["brightness"] == 15
    daemon.sim("front log")
    panel.apply("test")
    assert columns_on(daemon.chip()) == [0xFF] * 24 + [0] * 8
    assert daemon.sim("front log")["wire"][0] == "[0A 00 0A 00 0A 00 0A 00]"
    panel.apply("reset")
    assert daemon.chip()["brightness"] == 15


@pytest.mark.parametrize("layout, raw, seen, typed, masked", [
    (MATRIX, "columns", columns_on, left([*ONE, 0, *SEVEN]), left([*DASH, 0, *DASH])),
    (SPARKFUN, "cells", sparkfun_cells, [0x0406, 0x0007, 0, 0], [MINUS, MINUS, 0, 0]),
])
def test_a_code_is_lit_but_never_published(start, panel, layout, raw, seen, typed, masked):
    daemon = start(layout + KEYPAD + "mask = no\n")
    panel.apply("display", "a text that scrolls")
    daemon.sim("pad key k1 tap")
    daemon.sim("pad key k2 tap")
    wait_equal(lambda: seen(daemon.chip()), typed)
    wait_equal(lambda: panel.frame[raw], masked)


def test_a_scrolling_matrix_publishes_few_of_its_steps(start, client, panel):
    """A slow machine can only make this longer."""
    daemon = start(MATRIX + "[panel front]\nscroll_step = 10ms\n")
    began = time.monotonic()
    panel.apply("display", "0123456789" * 20)
    known = len(client.on(f"{panel.topic}/frame"))
    client.wait_count(f"{panel.topic}/frame", known + 7)
    assert time.monotonic() - began > 6 * 0.3
    panel.send("display", "7")
    wait_equal(lambda: panel.frame["columns"], [0] * 28 + SEVEN)
    assert columns_on(daemon.chip()) == panel.frame["columns"]


def test_the_frame_of_a_resting_text_is_published_unasked(start, panel):
    start(MATRIX + "[panel front]\nscroll_step = 1h\n")
    panel.apply("display", "7")
    panel.send("display", "Ж" * 20)
    wait_equal(lambda: panel.frame["columns"], ([*ZHE, 0] * 6)[:32])


def test_a_stop_leaves_dashes_and_a_start_brings_the_words_back(start, client, panel):
    daemon = start(MATRIX + "[panel front]\nscroll_step = 1h\n")
    panel.apply("display", "Ж" * 20)
    dashes = [0, 0, *DASH, 0, 0] * 4
    restart(daemon, client, lambda: wait_equal(lambda: panel.frame["columns"], dashes))
    assert columns_on(daemon.chip()) == ([*ZHE, 0] * 6)[:32]


def test_a_reload_changes_the_wiring_the_length_and_the_face(start, client, panel):
    daemon = start(MATRIX)
    panel.apply("display", "7")
    panel.apply("page/raw", {"columns": [1], "priority": -1})
    reload(daemon, MATRIX + "wiring = generic\n")
    wait_equal(lambda: columns_on(daemon.chip(), "generic"), [0] * 28 + SEVEN)
    reload(daemon, MATRIX + "chain = 12\n")
    wait_equal(lambda: columns_on(daemon.chip()), [0] * 92 + SEVEN)
    reload(daemon, SPARKFUN)
    wait_equal(lambda: sparkfun_cells(daemon.chip()), [0, 0, 0, 0x0007])
    panel.sync()
    assert (info_of(client)["face"], panel.frame["cells"]) == ("fourteen", [0, 0, 0, 0x0007])
    assert [page["name"] for page in json.loads(client.last(f"{panel.topic}/pages"))] == ["main"]


def test_retained_columns_are_applied_once(start, client, panel):
    daemon = start(MATRIX)
    panel.apply("columns", [1, 2, 3], retain=True)
    restart(daemon, client)
    assert columns_on(daemon.chip()) == left([1, 2, 3])
    panel.apply("display", "Ж")
    restart(daemon, client)
    assert columns_on(daemon.chip()) == left(ZHE)


def test_a_matrix_scrolls_through_an_outage_and_publishes_afterwards(start, broker, connect, panel):
    daemon = start(MATRIX + "[page front/words]\ntext = Съешь же ещё этих булок\n")
    broker.stop()
    daemon.wait_log("lost")
    for _ in range(3):
        before = columns_on(daemon.chip())
        wait_until(lambda: columns_on(daemon.chip()) != before, "a step")
    broker.start()
    later = Panel(connect())
    wait_until(lambda: any(later.frame.get("columns", [])), "a frame")


def manual(language):
    page = (ROOT / "docs/faces.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def test_the_manuals_matrix_and_its_heart(start, broker):
    daemon = start(manual("ini")[0])
    command = manual("sh")[-1].replace("$(hostname -s)", "test")
    subprocess.run(["sh", "-ec", command.replace("_pub", f"_pub -p {broker.port}")], check=True)
    heart = [12, 30, 60, 120, 60, 30, 12]
    wait_equal(lambda: columns_on(daemon.chip())[:15], [*heart, 0, 0, 0, 0, *SEVEN])


def test_the_manuals_two_boards(start, panel):
    daemon = start(manual("ini")[1])
    panel.apply("display", "TTTTXXXX")
    assert adafruit_cells(daemon.chip("left")) + adafruit_cells(daemon.chip("right")) == [
        *[T] * 4, *[X] * 4]
