"""segpaneld --identify on matrices and fourteen segments, with a person who says what is lit."""

import re

import pytest

from support.client import Panel
from support.identify import Identify, ht16k33_history
from support.modules import WIRINGS, Modules
from support.paths import ROOT
from support.waiting import wait_equal, wait_until

SPI, I2C = "device = /dev/spidev0.0\n", "device = /dev/i2c-1\n"
MATRIX = "[chip front]\nboard = max7219-matrix\n" + SPI
ADAFRUIT = "[chip front]\nboard = adafruit-14seg\n" + I2C
SPARKFUN = "[chip front]\nboard = sparkfun-14seg\n" + I2C

DIGITS, DOTS, LAMPS = "Type what you read", "decimal point lit", "Type them all"
KEYS, CONFIRM, WRITE = "Press each key", "(Y/n)", "Write the result"

SEGMENTS = "a b c d e f g1 g2 h i j k l m dp".split()
FIGURES = [0x0C3F, 0x0406, 0x00DB, 0x008F, 0x00E6]
DOT = 0x4000


@pytest.fixture
def identify(tmp_path, cleanup):
    def identify(chips, *flags, at_terminal=True):
        run = Identify(tmp_path, chips, at_terminal=at_terminal, flags=["--trace", *flags])
        cleanup.callback(run.close)
        return run

    return identify


def look(run, modules, chip="front"):
    return modules.history(run.err.read_text(), chip)[-1]


def answer_for_matrix(run, modules, chip="front"):
    is_right = False
    while not is_right:
        run.wait_said("upright and not mirrored?")
        letter = re.findall(r"each module show (\w),", run.err.read_text())[-1]
        is_right = look(run, modules, chip) == letter * modules.count
        run.type("y" if is_right else "")
    run.wait_said(DIGITS)
    run.type(look(run, modules, chip))


def map_matrix(run, modules):
    answer_for_matrix(run, modules)
    run.wait_said(CONFIRM)
    assert look(run, modules) == "1234567890123456"[:modules.count]
    run.type("")


def write(run):
    run.answer(WRITE, "y")
    run.finish()
    return run.config.read_text()


def assert_draws_rightly(daemon, client, modules):
    columns = list(range(1, 8 * modules.count + 1))
    Panel(client).apply("", {"columns": columns})
    wait_equal(lambda: list(modules.columns(daemon.chip()["ram"])), columns)


@pytest.mark.parametrize("count, is_reversed", [(4, False), (1, False), (6, True), (16, False)])
@pytest.mark.parametrize("wiring", WIRINGS)
def test_the_true_wiring_and_chain_end_in_the_file(identify, start, client, wiring, count,
                                                   is_reversed):
    modules = Modules(wiring, count, is_reversed)
    run = identify(MATRIX)
    map_matrix(run, modules)
    text = write(run)
    assert text == MATRIX.replace(
        "]\n", f"]\nwiring = {wiring}\nchain = {count}\n" + "chain_reversed = yes\n" * is_reversed
    ) + "\n[panel front]\ndigits = front\n"
    assert look(run, modules) == " " * count
    assert_draws_rightly(start(text), client, modules)


@pytest.mark.parametrize("is_turned, file_says", [(True, "no"), (True, "yes"), (False, "yes")])
@pytest.mark.parametrize("wiring", WIRINGS)
def test_a_matrix_comes_right_either_way_up_whatever_the_file_said(identify, start, client, wiring,
                                                                   is_turned, file_says):
    modules = Modules(wiring, 3, is_turned=is_turned)
    run = identify(MATRIX + "wiring = generic\nchain = 8\nchain_reversed = yes\n"
                   f"[panel front]\ndigits = front:0-7\nupside_down = {file_says}\n")
    map_matrix(run, modules)
    text = write(run)
    if is_turned and file_says == "yes":
        assert f"wiring = {wiring}\nchain = 3\nchain_reversed = no\n" in text
    assert_draws_rightly(start(text), client, modules)


def test_two_chains_become_one_panel(identify):
    chips = MATRIX + MATRIX.replace("front", "side").replace("0.0", "0.1")
    run = identify(chips)
    answer_for_matrix(run, Modules("parola", 2, is_turned=True))
    answer_for_matrix(run, Modules("fc16", 3, is_turned=True), "side")
    run.answer("now show 12345?", "")
    text = write(run)
    assert "[chip side]\nwiring = fc16\nchain = 3\nboard" in text
    assert text.endswith("digits = front, side\nupside_down = yes\n")


def test_indexes_that_no_chain_shows_are_asked_again(identify):
    run = identify(MATRIX)
    run.answer("1 of 6", "y")
    for wrong in ["", "321", "3120", "00", "é", "0123456789abcdef0"]:
        run.answer(DIGITS, wrong)
        run.wait_said("such as 3210 or 0123")
    run.answer(DIGITS, "a 9876543210")
    run.answer(CONFIRM, "\x04")
    assert "chain = 11\n" in run.finish()


def test_a_matrix_that_no_wiring_fits_is_a_failure(identify):
    run = identify(MATRIX)
    for number in range(1, 7):
        run.answer(f"{number} of 6", "n")
    assert run.finish(69) == ""
    run.wait_said("No wiring fits")


def test_a_matrix_takes_an_led_of_another_chip_but_no_colon(identify):
    run = identify(MATRIX + "[chip out]\nmodel = outputs\nlines = GPIO12\n")
    answer_for_matrix(run, Modules("fc16"))
    run.answer(LAMPS, ":2")
    run.answer(LAMPS, "beep")
    run.answer(CONFIRM, "")
    assert write(run).endswith("digits = front\nled.beep = out:1\n")


def test_a_chip_of_another_face_is_left_out_and_the_file_alone(identify):
    chips = MATRIX + ADAFRUIT.replace("front", "side")
    run = identify(chips)
    answer_for_matrix(run, Modules("fc16"))
    run.wait_said("Chip side is left out")
    run.answer(KEYS, "")
    run.answer(CONFIRM, "")
    printed = run.finish()
    run.wait_said("it leaves out chip side, which has another face")
    assert run.config.read_text() == chips
    run.check(ADAFRUIT.replace("front", "side") + MATRIX + printed)


def test_a_matrix_as_a_board_file(identify, start, client):
    modules = Modules("generic", 2, is_reversed=True)
    run = identify(MATRIX, "--as-board")
    map_matrix(run, modules)
    printed = run.finish()
    assert printed == """# max7219 module; modules: 2, colons and LEDs: 0, keys: 0

[chip front]
model = max7219
face = matrix
wiring = generic
chain = 2
chain_reversed = yes

[panel front]
digits = front
"""
    assert_draws_rightly(start(printed.replace("face", SPI + "face")), client, modules)


def test_in_the_tour_only_the_true_wiring_reads_right(identify):
    run = identify(MATRIX, at_terminal=False)
    run.wait_printed("wiring = icstation\n")
    wait_until(lambda: look(run, Modules("icstation")) == "3210", "the last indexes")
    run.process.terminate()
    letters = dict(re.findall(r"(\w), upright and not mirrored, means: wiring = (\w+)",
                              run.finish()))
    for wiring in WIRINGS:
        seen = Modules(wiring, 5).history(run.err.read_text())
        assert [letters[letter] for letter in letters if letter * 5 in seen] == [wiring]
        assert "43210" in seen


def grids(run):
    return ht16k33_history(run.err.read_text())[-1]


def on_sparkfun(words):
    """Its four characters, without their marks."""
    places = [(grid, 0) for grid in range(7)] + [(grid, 4) for grid in (0, 1, 2, 3, 6, 5, 4)]
    return [sum((words[grid] >> bit + digit & 1) << segment
                for segment, (grid, bit) in enumerate(places)) for digit in range(4)]


def test_fourteen_segments_in_another_order_are_found(identify, start, client):
    def seen(words):
        """The board has its segments and its digits the other way round."""
        return [int(f"{word:015b}"[::-1], 2) for word in words[3::-1]]

    run = identify(ADAFRUIT)
    run.answer(DIGITS, "?")
    for output in range(1, 16):
        run.wait_said(f"Output {output}:")
        run.type(SEGMENTS[seen(grids(run))[0].bit_length() - 1])
    run.wait_said(DIGITS)
    run.type("".join(str(FIGURES.index(digit)) for digit in seen(grids(run))))
    for question in DOTS, LAMPS, KEYS:
        run.answer(question, "")
    run.wait_said("now show 1.234?")
    assert seen(grids(run)) == [FIGURES[1] | DOT, *FIGURES[2:]]
    run.type("")
    daemon = start(write(run))
    Panel(client).apply("display", "T/X.0")
    assert seen(daemon.chip()["lit"]) == [0x1201, 0x0C00, 0x2D00 | DOT, FIGURES[0]]


def map_sparkfun(run, dots):
    run.answer(DIGITS, "?")
    run.wait_said("cannot be found by eye")
    run.wait_said(DIGITS)
    assert on_sparkfun(grids(run)) == FIGURES[:4]
    run.type("0123")
    run.answer(DOTS, dots)
    run.wait_said(LAMPS)
    assert grids(run) == [0x100, 0x100 if dots == "0" else 0, 0, 0, 0, 0, 0, 0]
    run.type(":2")
    for number in [1, 2] if dots == "0" else []:
        run.wait_said(f"{number} of 2")
        run.type(":2" if grids(run)[0] else "")
    run.answer(KEYS, "")
    run.wait_said(f"now show {'1234' if dots == '0' else '123.4'}, with every colon")
    assert on_sparkfun(grids(run)) == FIGURES[1:]
    run.type("")


@pytest.mark.parametrize("dots, line", [("", ""), ("3", ""), ("0", "dots = none\n")])
def test_a_transposed_board_keeps_its_map(identify, start, client, dots, line):
    run = identify(SPARKFUN)
    map_sparkfun(run, dots)
    text = write(run)
    assert text == SPARKFUN.replace("]\n", "]\n" + line) + (
        "\n[panel front]\ndigits = front:0-3\ncolon.2 = front:1.seg16\n")
    daemon = start(text)
    Panel(client).apply("display", "12:34")
    lit = daemon.chip()["lit"]
    assert on_sparkfun(lit) == FIGURES[1:] and lit[0] & 0x100


def test_a_board_file_keeps_the_face_and_the_grids(identify):
    lines = (ROOT / "boards/sparkfun-14seg.conf").read_text().splitlines()
    wires = "".join(" ".join(line.split()) + "\n" for line in lines if line.startswith("grid"))
    chip = "model = ht16k33\nface = fourteen\n" + wires.replace("1.seg16", "none none 1.seg16")
    run = identify("[chip front]\n" + I2C + chip, "--as-board")
    for question, reply in (DIGITS, "0123"), (DOTS, ""), (LAMPS, ":2"), (KEYS, ""), (CONFIRM, ""):
        run.answer(question, reply)
    printed = run.finish()
    assert printed.endswith(
        chip + "dots = 2\n\n[panel front]\ndigits = front:0-3\ncolon.2 = front:1.seg16\n")
    run.check(printed.replace("face", I2C + "face"))


def test_the_tour_lights_the_segment_that_it_names_on_a_transposed_board(identify):
    run = identify(SPARKFUN, at_terminal=False)
    run.wait_printed("segment g2 is lit")
    wait_until(lambda: on_sparkfun(grids(run)) == [0x80] * 4, "g2 on every digit")
