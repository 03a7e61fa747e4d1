"""The manual's picture of each face is what the simulated chips light.

To renew them, run this with RENEW_PICTURES=1.
"""

import os
import re
from html import escape

import pytest

from support.paths import ROOT
from support.sight import adafruit_cells, columns_on

OUTLINE = ["M9 3H27", "M31 7V25", "M31 33V51", "M9 55H27", "M5 33V51", "M5 7V25"]
SEVEN = [*OUTLINE, "M9 29H27", "M39 55h.01"]
FOURTEEN = [*OUTLINE, "M9 29H15", "M21 29H27", "M10 9L14 23", "M18 8V24", "M26 9L22 23",
            "M14 35L10 49", "M18 34V50", "M22 35L26 49", "M39 55h.01"]
COLUMN = [f"M4 {1 + 8 * y}h.01" for y in range(8)]
MARGIN, ROW_HEIGHT = 16, 78

BOARDS = range(4)
FOUR_BOARDS = "".join(f"[chip c{n}]\nboard = adafruit-14seg\ndevice = /dev/i2c-1\n"
                      f"address = {0x70 + n}\n" for n in BOARDS)

# The layout, what is lit, the strokes of a slot, their width, the slots' pitch, and the texts.
FACES = {
    "seven": ("[chip front]\nboard = max7219-8\ndevice = /dev/spidev0.0\n",
              lambda daemon: daemon.chip()["lit"][::-1], SEVEN, 5, 46, ["out -3.5°"]),
    "fourteen": (FOUR_BOARDS + "[panel front]\ndigits = c0, c1, c2, c3\n",
                 lambda daemon: [cell for n in BOARDS
                                 for cell in adafruit_cells(daemon.chip(f"c{n}"))],
                 FOURTEEN, 3, 46,
                 ["ABCDEFGHIJKLMNOP", "QRSTUVWXYZ -2.5°C", "abcdefghijklmnop", "qrstuvwxyz %+/*?",
                  "0123456789 (中)!"]),
    "matrix": ("[chip front]\nboard = max7219-matrix\ndevice = /dev/spidev0.0\nchain = 12\n",
               lambda daemon: columns_on(daemon.chip()), COLUMN, 6, 8,
               ["Küche -12.5°C 12:34", "Привет! Γειά σου 中"]),
}


def path_of(slots, strokes, pitch, is_lit):
    def moved(stroke, offset):
        return re.sub(r"([MLH])(\d+)", lambda found: f"{found[1]}{int(found[2]) + offset}", stroke)

    return "".join(moved(stroke, place * pitch) for place, lights in enumerate(slots)
                   for bit, stroke in enumerate(strokes) if lights >> bit & 1 == is_lit)


def picture(texts, rows, strokes, stroke_width, pitch):
    width, height = 2 * MARGIN + len(rows[0]) * pitch, MARGIN + len(rows) * ROW_HEIGHT
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             f'viewBox="0 0 {width} {height}" stroke-width="{stroke_width}" '
             'stroke-linecap="round">',
             f"<title>{escape(' / '.join(texts))}</title>",
             '<rect width="100%" height="100%" rx="8" fill="#161616"/>']
    for number, slots in enumerate(rows):
        lines += [f'<path transform="translate({MARGIN} {MARGIN + number * ROW_HEIGHT})" '
                  f'stroke="{colour}" d="{path_of(slots, strokes, pitch, is_lit)}"/>'
                  for is_lit, colour in [(False, "#2a2a2a"), (True, "#ff4a3d")]]
    return "\n".join([*lines, "</svg>\n"])


@pytest.mark.parametrize("face", FACES)
def test_the_picture_is_current(start, panel, face):
    layout, look, strokes, stroke_width, pitch, texts = FACES[face]
    daemon = start(layout)
    rows = []
    for text in texts:
        panel.apply("display", text)
        rows.append(look(daemon))
    drawn = picture(texts, rows, strokes, stroke_width, pitch)
    path = ROOT / f"docs/pictures/face-{face}.svg"
    if os.environ.get("RENEW_PICTURES"):
        path.write_text(drawn, encoding="utf-8")
    assert path.read_text(encoding="utf-8") == drawn
