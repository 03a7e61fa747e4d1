"""What a panel's frame reads as, for tests that judge by what a person sees."""

from itertools import groupby

from .waiting import wait_equal, wait_until

CHARACTERS = {
    0x00: "_", 0x3F: "0", 0x06: "1", 0x5B: "2", 0x4F: "3", 0x66: "4", 0x6D: "5", 0x7D: "6",
    0x07: "7", 0x7F: "8", 0x6F: "9", 0x40: "-", 0x63: "°", 0x77: "A", 0x79: "E", 0x76: "H",
    0x73: "P", 0x3E: "U", 0x5F: "a", 0x5E: "d", 0x7B: "e", 0x74: "h", 0x55: "m", 0x54: "n",
    0x50: "r", 0x78: "t", 0x39: "C", 0x71: "F", 0x38: "L", 0x7C: "b", 0x5C: "o", 0x1C: "u",
    0x30: "I",
}


def picture(segments, colons=()):
    """A dark digit is `_`. O and S read as 0 and 5."""
    return "".join(
        CHARACTERS.get(byte & 0x7F, "?") + "." * (byte >> 7) + ":" * (position + 1 in colons)
        for position, byte in enumerate(segments))


def shown(panel):
    frame = panel.frame
    return picture(frame["segments"], frame["colons"]) if frame else None


def wait_shown(panel, expected):
    wait_equal(lambda: shown(panel), expected)


def history(panel):
    """Every picture so far, without repeats. A test that polls could miss a short one."""
    frames = (message.json for message in panel.client.on(f"{panel.topic}/frame") if message.text)
    return [text for text, _ in groupby(picture(f["segments"], f["colons"]) for f in frames)]


def wait_history(panel, *expected):
    """Waits until these pictures have been shown, one straight after another."""
    wait_until(lambda: "|".join(["", *expected, ""]) in "|".join(["", *history(panel), ""]),
               lambda: f"{expected} in {history(panel)}")


def on_chip(daemon, digits=4):
    """For a daemon that has no broker."""
    return picture(daemon.chip()["lit"][:digits])
