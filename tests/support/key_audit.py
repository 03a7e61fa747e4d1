"""Judges which presses had to reach the broker, and whether they did and were counted."""

import time
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime


@dataclass
class Tap:
    key: str
    made: float
    may_be_lost: bool = False


class KeyAudit:
    """Accounts for the key events of one run of a daemon.

    A press must arrive if a fault ended in the first half of `key_max_age`. The other half is
    for noticing a dead connection, logging in again, and a busy test machine.
    """

    def __init__(self, key_max_age):
        self.key_max_age = key_max_age
        self.tapped, self.pressed = defaultdict(list), defaultdict(list)
        self.heard = set()
        self.last_seq = self.dropped = self.gaps = 0
        self.closed_until = 0

    def tap(self, panel, key):
        self.tapped[panel].append(Tap(key, time.time()))

    def end_fault(self, nothing_passed=False):
        """Call it just before the way to the broker opens again."""
        now = time.time()
        for taps in self.tapped.values():
            for tap in taps:
                tap.may_be_lost |= now - tap.made > self.key_max_age / 2
        if nothing_passed:
            self.closed_until = now

    def hear(self, panel, event):
        if event["seq"] in self.heard:
            return
        assert event["seq"] > self.last_seq, "an event came out of order"
        made = datetime.fromisoformat(event["time"]).timestamp()
        assert made + self.key_max_age + 0.002 > self.closed_until, f"{event} came too late"
        self.last_seq = event["seq"]
        self.heard.add(event["seq"])
        if event["event_type"] == "press":
            self.pressed[panel].append(event["key"])

    def balance(self, dropped):
        """`dropped` is the daemon's counter. Returns how many presses this round has lost."""
        story = f"{dict(self.tapped)} gave {dict(self.pressed)}"
        for panel in {*self.tapped, *self.pressed}:
            assert explains(self.tapped[panel], self.pressed[panel]), f"on {panel}: {story}"
        taps = [tap for taps in self.tapped.values() for tap in taps]
        lost = len(taps) - sum(map(len, self.pressed.values()))
        counted, gaps = dropped - self.dropped, self.last_seq - len(self.heard) - self.gaps
        assert max(lost, gaps) <= counted, f"a loss was not counted: {story}"
        assert not counted or any(tap.may_be_lost for tap in taps), f"a needless drop: {story}"
        self.dropped, self.gaps = dropped, self.gaps + gaps
        self.tapped.clear()
        self.pressed.clear()
        return lost


class CountAudit:
    """Accounts for a held value that each press raises by one, over every run of a daemon."""

    SAVED_WITHIN = 10

    def __init__(self):
        self.presses = self.saved = 0
        self.sightings = []

    def see_all_counted(self):
        self.sightings.append((time.monotonic(), self.presses))

    def stop(self):
        self.saved, self.sightings = self.presses, []

    def kill(self):
        """Call it just before. A press was read no later than it was seen to be counted."""
        limit = time.monotonic() - self.SAVED_WITHIN
        self.saved = max([self.saved, *(count for seen, count in self.sightings if seen < limit)])

    def resume(self, count):
        """`count` is what the next run starts from. Returns how many presses it has lost."""
        assert count >= self.saved, f"the count fell to {count}, but {self.saved} had to be saved"
        assert count <= self.presses, f"the count rose to {count} after {self.presses} presses"
        lost, self.presses = self.presses - count, count
        self.stop()
        return lost


def explains(taps, pressed):
    """Whether `pressed` is the taps in their order, less some of those that may be lost."""
    if not taps:
        return not pressed
    return (pressed[:1] == [taps[0].key] and explains(taps[1:], pressed[1:])
            or taps[0].may_be_lost and explains(taps[1:], pressed))
