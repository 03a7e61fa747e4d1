"""A row of 8 by 8 modules, as a person sees it. It shares nothing with the daemon's tables."""

import re

# The digit register and the bit of the dot that is x from the left and y from the top.
WIRINGS = {
    "fc16": lambda x, y: (1 + y, 7 - x),
    "parola": lambda x, y: (1 + y, x),
    "icstation": lambda x, y: (8 - y, x),
    "generic": lambda x, y: (8 - x, 7 - y),
}
# The lit columns of X11's 5x8 font, with bit 0 at the top.
SHAPES = {
    "0": "3C423C", "1": "447E40", "2": "6452524C", "3": "224A4E32", "4": "18147E10",
    "5": "2E4A4A32", "6": "3C4A4A30", "7": "02621A06", "8": "344A4A34", "9": "0C52523C",
    "A": "7C12127C", "B": "7E4A4A34", "C": "3C424224", "D": "7E42423C", "E": "7E4A4A42",
    "F": "7E0A0A02", "G": "3C425234", "P": "7E12120C", "R": "7E12126C",
    "□": "FF818181818181FF", " ": "",
}
CHARACTERS = {bytes.fromhex(columns): character for character, columns in SHAPES.items()}


class Modules:
    """`is_reversed`: the input is at the left, before any turning."""

    def __init__(self, wiring, count=4, is_reversed=False, is_turned=False):
        self.wiring, self.count = wiring, count
        self.is_reversed, self.is_turned = is_reversed, is_turned

    def columns(self, ram):
        """`ram` has eight registers for each module, from the one nearest to the host."""
        def is_lit(x, y):
            if self.is_turned:
                x, y = 8 * self.count - 1 - x, 7 - y
            module = x // 8 if self.is_reversed else self.count - 1 - x // 8
            register, bit = WIRINGS[self.wiring](x % 8, y)
            return ram[8 * module + register - 1] >> bit & 1

        return bytes(sum(is_lit(x, y) << y for y in range(8)) for x in range(8 * self.count))

    def history(self, trace, chip="front"):
        """What each module has shown, after each frame of --trace. What is no character is ?."""
        words, ram, seen = [(0, 0)] * self.count, [0] * 8 * self.count, []
        for text in re.findall(rf"trace {chip}: \[(.*)\]", trace):
            frame = bytes.fromhex(text)
            words = [*zip(frame[-2::-2], frame[::-2]), *words][:self.count]
            for module, (register, value) in enumerate(words):
                assert register not in (0x0A, 0x0F) or value == 0, "it must stay dim"
                if 1 <= register <= 8:
                    ram[8 * module + register - 1] = value
            columns = self.columns(ram)
            seen.append("".join(CHARACTERS.get(columns[x:x + 8].strip(b"\0"), "?")
                                for x in range(0, len(columns), 8)))
        return seen
