"""What a person sees on a simulated chip of each face. Nothing here comes from the daemon."""

from .modules import Modules

# The segment on each of SparkFun's grids, for bit n and for bit n + 4 of character n.
SPARKFUN_GRIDS = [(0, 7), (1, 8), (2, 9), (3, 10), (4, 13), (5, 12), (6, 11)]


def columns_on(dump, wiring="fc16"):
    """From the left, with bit 0 at the top. `lit` has a register's bits 6 to 0, and then bit 7."""
    registers = [lit & 0x80 | int(f"{lit & 0x7F:07b}"[::-1], 2) for lit in dump["lit"]]
    return list(Modules(wiring, len(registers) // 8).columns(registers))


def adafruit_cells(dump):
    return dump["lit"][:4]


def sparkfun_cells(dump):
    """With its one dot, and without its colon."""
    lit = dump["lit"]
    cells = [sum((lit[grid] >> n & 1) << low | (lit[grid] >> n + 4 & 1) << high
                 for grid, (low, high) in enumerate(SPARKFUN_GRIDS)) for n in range(4)]
    cells[2] |= (lit[1] >> 8 & 1) << 14
    return cells
