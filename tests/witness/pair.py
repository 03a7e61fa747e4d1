"""The real daemon beside a witness from faces.py, each on a simulated chip of its own."""

from support.waiting import wait_equal


def layout_of(witness):
    """No refresh comes to hide a missing write, or to add to the bytes."""
    return witness.layout + "refresh = 1d\n"


class Pair:
    def __init__(self, witness, daemon, panel):
        self.witness, self.daemon, self.panel = witness, daemon, panel

    def _look(self, dump):
        size = self.witness.ram_size
        # A digit of an HT16K33 is two bytes, and only whole ones can be compared.
        digits = size * len(dump["lit"]) // len(dump["ram"])
        return dump["ram"][:size], dump["lit"][:digits]

    def wait_alike(self):
        """Until our chip holds and lights what the witness's does."""
        wait_equal(lambda: self._look(self.daemon.chip()), self._look(self.witness.host.dump()))

    def follow(self, content):
        """Gives the daemon the raw content of what the witness has just been told to show."""
        self.panel.send("", {self.witness.content: content})
        self.wait_alike()

    def show(self, content):
        self.witness.show(content)
        self.follow(content)

    def bytes_to_show(self, content):
        """Ours, and the witness's."""
        def counts():
            return [dump["bytes_written"]
                    for dump in (self.daemon.chip(), self.witness.host.dump())]

        before = counts()
        self.show(content)
        return [after - earlier for earlier, after in zip(before, counts())]

    def costs(self):
        """Yields a change, our bytes and the witness's. Each flips every LED that it covers."""
        if self.witness.content == "cells":
            count, width, full = 4, 1, 0x3FFF
        else:
            count, width, full = self.witness.ram_size, 5, 0xFF
        dark, worst = [0] * count, [0, 0]
        self.show([full] * count)
        for start in range(min(count - width + 1, 8)):  # every place within a module, or a board
            self.show(dark)
            one = dark[:start] + [full] * width + dark[start + width:]
            worst = max(worst, self.bytes_to_show(one))
        yield "one character", *worst
        self.show(dark)
        yield "all", *self.bytes_to_show([full] * count)
