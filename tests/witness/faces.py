"""Other projects' drivers for fourteen segments and matrices, each given our raw content."""

from .drivers import import_circuitpython, open_adafruit, open_luma_matrix, open_sparkfun

DOT = 0x4000
# SparkFun's letter for each of our bits. test_fourteen.py checks this against the makers' fonts.
SPARKFUN_LETTERS = "ABCDEFGIHJKNML"
# luma starts at the other end of a chain, hence the half turn. It cannot mirror, as `parola` needs.
LUMA_WIRINGS = {
    "fc16": {"rotate": 2, "block_orientation": -90},
    "generic": {"rotate": 2, "block_orientation": 0},
    "icstation": {"rotate": 2, "block_orientation": 90},
}


class Adafruit:
    name, content, ram_size = "adafruit", "cells", 16
    layout = "[chip front]\nboard = adafruit-14seg\ndevice = /dev/i2c-1\n"

    def __init__(self, attach):
        self.host = attach("ht16k33", "i2c")
        self.display = open_adafruit(self.host, "Seg14x4")
        self.display.auto_write = False
        self.font = import_circuitpython("adafruit_ht16k33.segments").CHARS

    def cell(self, character):
        index = 2 * (ord(character) - ord(" "))
        return self.font[index] << 8 | self.font[index + 1]

    def show(self, cells):
        for place, cell in enumerate(cells):
            self.display.set_digit_raw(place, cell)
        self.display.show()

    def print(self, text):
        self.display.fill(False)
        self.display.print(text)
        self.display.show()


class SparkFun:
    name, content = "sparkfun", "cells"
    ram_size = 15  # it never writes the last byte, which has no LEDs on its board
    layout = "[chip front]\nboard = sparkfun-14seg\ndevice = /dev/i2c-1\n"

    def __init__(self, attach):
        self.host = attach("ht16k33", "i2c")
        self.display = open_sparkfun(self.host)

    def cell(self, character):
        own = self.display.alphanumeric_segs[ord(character) - ord(" ")]
        return sum(1 << bit for bit, letter in enumerate(SPARKFUN_LETTERS)
                   if own & getattr(self.display, f"SEG_{letter}"))

    def show(self, cells):
        """In one write: its own clear() would make another."""
        self.display.display_RAM[:16] = [0] * 16
        for place, cell in enumerate(cells):
            for bit, letter in enumerate(SPARKFUN_LETTERS):
                if cell >> bit & 1:
                    self.display.illuminate_segment(letter, place)
        self.display.set_decimal_on_off(1, bool(cells[2] & DOT))

    def print(self, text):
        self.display.print(text)


def image_of(columns):
    from PIL import Image

    image = Image.new("1", (len(columns), 8))
    image.putdata([255 * (column >> y & 1) for y in range(8) for column in columns])
    return image


class Luma:
    name, content = "luma", "columns"

    def __init__(self, attach, chain, wiring="fc16", is_reversed=False):
        self.ram_size = 8 * chain
        self.layout = ("[chip front]\nboard = max7219-matrix\ndevice = /dev/spidev0.0\n"
                       f"chain = {chain}\nwiring = {wiring}\n"
                       + "chain_reversed = yes\n" * is_reversed)
        self.host = attach("max7219", "spi", chain=chain)
        self.device = open_luma_matrix(self.host, chain, **LUMA_WIRINGS[wiring],
                                       blocks_arranged_in_reverse_order=is_reversed)

    def show(self, columns):
        self.device.display(image_of(columns))

    def print(self, text):
        """Draws in luma's own font, and returns the columns that it drew."""
        from luma.core import legacy
        from luma.core.render import canvas

        page = canvas(self.device)
        with page as draw:
            legacy.text(draw, (0, 0), text, fill="white")
        return [sum(1 << y for y in range(8) if page.image.getpixel((x, y)))
                for x in range(self.device.width)]


# Whose bytes on the bus are counted: a label, the witness, and its arguments.
COUNTED = [
    ("adafruit-14seg", Adafruit, ()),
    ("sparkfun-14seg", SparkFun, ()),
    *((f"{chain} {wiring} modules", Luma, (chain, wiring))
      for chain, wiring in [(4, "fc16"), (4, "generic"), (8, "fc16"), (16, "fc16")]),
]
