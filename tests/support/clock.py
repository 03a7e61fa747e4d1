"""A wall clock for one daemon alone, through fake_clock.c."""

import time
from datetime import datetime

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

    def set_to(self, utc, vouched_by="timesyncd"):
        """To within a second of a time such as "2030-01-07 14:10"."""
        self.set(datetime.fromisoformat(f"{utc}+00:00").timestamp() - time.time(), vouched_by)


class SteppedClock(Clock):
    """A running daemon is told of each change, as when the kernel's clock is set."""

    def __init__(self, directory):
        self.steps = directory / "clock-steps"
        super().__init__(directory)
        self.environment["FAKE_CLOCK_STEPS"] = str(self.steps)

    def set(self, seconds_ahead, vouched_by):
        super().set(seconds_ahead, vouched_by)
        self.steps.write_text("")
