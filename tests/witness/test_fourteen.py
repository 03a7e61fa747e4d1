"""The daemon leaves the same memory in a fourteen-segment board as its maker's driver does."""

import random

import pytest

from witness.faces import DOT, Adafruit, SparkFun

each_maker = pytest.mark.parametrize("maker", [Adafruit, SparkFun])
# Both drivers give a dot and a colon no place of their own.
CHARACTERS = [chr(code) for code in range(32, 127) if chr(code) not in ".:"]
DRAWN_ALIKE = "+-/2468ABCDEGHJKLMNOPQRTUVWXYZ\\|"


def alone(place, cell):
    return [cell if index == place else 0 for index in range(4)]


def test_the_makers_fonts_agree_on_which_segment_is_which(attach):
    adafruit, sparkfun = Adafruit(attach), SparkFun(attach)
    cells = [adafruit.cell(character) for character in DRAWN_ALIKE]
    assert [sparkfun.cell(character) for character in DRAWN_ALIKE] == cells
    # No two segments are in the same characters, so no other order of the letters would pass.
    assert len({tuple(cell >> bit & 1 for cell in cells) for bit in range(14)}) == 14
    assert [adafruit.cell(character) for character in "T/X"] == [0x1201, 0x0C00, 0x2D00]


@each_maker
def test_each_segment_of_each_character(attach, beside, maker):
    pair, memories = beside(maker(attach)), set()
    for place in range(4):
        for bit in range(14):
            pair.show(alone(place, 1 << bit))
            memories.add(int.from_bytes(bytes(pair.daemon.chip()["ram"]), "little"))
    assert [memory.bit_count() for memory in memories] == [1] * 56


def test_each_of_adafruits_dots(attach, beside):
    pair = beside(Adafruit(attach))
    for place in range(4):
        pair.witness.print(" " * place + " ." + " " * (3 - place))
        pair.follow(alone(place, DOT))
        assert pair.daemon.chip()["ram"][2 * place + 1] == 0x40


def test_sparkfuns_dot(attach, beside):
    pair = beside(SparkFun(attach))
    pair.witness.print("   . ")
    pair.follow(alone(2, DOT))
    assert pair.daemon.chip()["ram"] == [0, 0, 0, 1] + [0] * 12


@pytest.mark.parametrize("maker, text", [
    (Adafruit, "H.O.L.T."), (Adafruit, "-88.8"), (SparkFun, "88:88"), (SparkFun, "-88.8"),
])
def test_the_same_text_has_the_same_colon_and_dots(attach, beside, maker, text):
    """The fonts differ, but not in these characters."""
    pair = beside(maker(attach))
    pair.witness.print(text)
    pair.panel.send("display", text)
    pair.wait_alike()


@each_maker
def test_each_character_of_the_makers_font_in_each_place(attach, beside, maker):
    pair = beside(maker(attach))
    for first in range(len(CHARACTERS)):
        text = "".join((CHARACTERS * 2)[first:first + 4])
        pair.witness.print(text)
        pair.follow([pair.witness.cell(character) for character in text])


@each_maker
def test_random_segments(attach, beside, maker):
    pair, seeded = beside(maker(attach)), random.Random(14)
    for _ in range(50):
        pair.show([seeded.getrandbits(15 if maker is Adafruit or place == 2 else 14)
                   for place in range(4)])
