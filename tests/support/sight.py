"""What a person sees on a simulated chip of each face. Nothing here comes from the daemon."""

# The digit register, from 0, and the bit of the dot at (x, y) of a module.
MODULE_WIRINGS = {
    "fc16": lambda x, y: (y, 7 - x),
    "parola": lambda x, y: (y, x),
    "icstation": lambda x, y: (7 - y, x),
    "generic": lambda x, y: (7 - x, 7 - y),
}
# The segment on each of SparkFun's grids, for bit n and for bit n + 4 of character n.
SPARKFUN_GRIDS = [(0, 7), (1, 8), (2, 9), (3, 10), (4, 13), (5, 12), (6, 11)]


def lit_bit(dump, address, bit):
    """A MAX7219's `lit` has the bits of its register from a to g, and then the point."""
    return dump["lit"][address] >> (7 if bit == 7 else 6 - bit) & 1


def columns_on(dump, wiring="fc16"):
    """From the left, with bit 0 at the top. The chip nearest to the host is at the right."""
    places = MODULE_WIRINGS[wiring]
    return [sum(lit_bit(dump, first + places(x, y)[0], places(x, y)[1]) << y for y in range(8))
            for first in reversed(range(0, len(dump["lit"]), 8)) for x in range(8)]


def adafruit_cells(dump):
    return dump["lit"][:4]


def sparkfun_cells(dump):
    """With its one dot, and without its colon."""
    lit = dump["lit"]
    cells = [sum((lit[grid] >> n & 1) << low | (lit[grid] >> n + 4 & 1) << high
                 for grid, (low, high) in enumerate(SPARKFUN_GRIDS)) for n in range(4)]
    cells[2] |= (lit[1] >> 8 & 1) << 14
    return cells
