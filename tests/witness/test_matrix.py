"""The daemon leaves the same memory in a chain of 8 by 8 modules as luma.led_matrix does."""

import itertools
import random

import pytest

from witness.drivers import open_luma_matrix
from witness.faces import LUMA_WIRINGS, Luma, image_of

each_wiring = pytest.mark.parametrize("wiring", LUMA_WIRINGS)


def test_luma_sends_the_frame_that_the_unit_tests_expect(attach):
    luma = Luma(attach, 4)
    luma.show([0, 0x04] + [0] * 30)
    assert "[03 40 03 00 03 00 03 00]" in luma.host.sim("chip log")["wire"]


@each_wiring
def test_each_pixel_of_a_module(attach, beside, wiring):
    pair, memories = beside(Luma(attach, 1, wiring)), set()
    for x, y in itertools.product(range(8), repeat=2):
        pair.show([1 << y if column == x else 0 for column in range(8)])
        memories.add(int.from_bytes(bytes(pair.daemon.chip()["ram"]), "little"))
    assert memories == {1 << bit for bit in range(64)}


@each_wiring
@pytest.mark.parametrize("chain, is_reversed", [
    (1, False), (4, False), (4, True), (11, False), (16, False), (16, True),
])
def test_random_pixels(attach, beside, wiring, chain, is_reversed):
    pair, seeded = beside(Luma(attach, chain, wiring, is_reversed)), random.Random(chain)
    columns = list(seeded.randbytes(8 * chain))
    # A few pixels, and then many: the daemon writes only the rows that differ.
    for count in [0, 1, 2, 3, 64 * chain] * 4:
        for _ in range(count):
            columns[seeded.randrange(8 * chain)] ^= 1 << seeded.randrange(8)
        pair.show(columns)


@each_wiring
def test_text_in_lumas_font(attach, beside, wiring):
    pair = beside(Luma(attach, 16, wiring))
    for first in range(32, 128, 16):
        columns = pair.witness.print("".join(map(chr, range(first, first + 16))))
        assert any(columns)
        pair.follow(columns)


def test_no_setting_of_luma_gives_parola(attach):
    memories = []
    for rotate, angle in itertools.product(range(4), [0, 90, -90, 180]):
        host = attach("max7219", "spi")
        open_luma_matrix(host, 1, rotate=rotate, block_orientation=angle).display(
            image_of([0, 0x04, 0, 0, 0, 0, 0, 0]))
        memories.append(host.dump()["ram"])
    assert [0, 0, 0x40, 0, 0, 0, 0, 0] in memories  # fc16
    assert [0, 0, 0x02, 0, 0, 0, 0, 0] not in memories


@pytest.mark.parametrize("chain", [1, 4, 16])
def test_parola_is_icstation_in_a_mirror(attach, beside, chain):
    luma = Luma(attach, chain, "icstation")
    luma.layout = luma.layout.replace("icstation", "parola")
    pair, seeded = beside(luma), random.Random(chain)
    for _ in range(10):
        columns = list(seeded.randbytes(8 * chain))
        luma.show([int(f"{column:08b}"[::-1], 2) for column in columns])
        pair.follow(columns)
