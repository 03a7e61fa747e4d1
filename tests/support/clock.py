"""A wall clock for one daemon alone, through fake_clock.c."""

from .paths import preloading


class Clock:
    def __init__(self, directory):
        self.path = directory / "clock"
        self.set(0, "timesyncd")
        self.environment = {**preloading("fake-clock"), "FAKE_CLOCK": str(self.path), "TZ": "UTC0"}

    def set(self, seconds_ahead, vouched_by):
        """`vouched_by` holds words that fake_clock.c lists."""
        new = self.path.with_suffix(".new")
        new.write_text(f"{int(seconds_ahead)} {vouched_by}")
        new.replace(self.path)
