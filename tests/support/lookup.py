"""Control of a daemon's name lookups, through fake_lookup.c."""

from .paths import preloading


class Lookup:
    def __init__(self, directory, order):
        self.path = directory / "lookup"
        self.set(order)
        self.environment = {**preloading("fake-lookup"), "FAKE_LOOKUP": str(self.path)}

    def set(self, order):
        """The order is "fail", "hang" or "work"."""
        self.path.write_text(order)
