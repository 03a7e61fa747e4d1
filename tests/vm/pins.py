"""The test board's plain lines, GPIO32 to GPIO39, and what a hand does to their switches."""

import json
import random
from collections import namedtuple
from contextlib import contextmanager

from support.guest import DAEMON_PATIENCE
from support.waiting import wait_until

OPEN, GROUND, SUPPLY = "z", "0", "1"
CONTROL = "/proc/testboard"

Move = namedtuple("Move", "line contact pause_us")


def flip(line, old, new, lasting_us, bounces_us=()):
    """A switch changes over. It springs back and returns once for each two of `bounces_us`."""
    pauses = [*bounces_us, lasting_us - sum(bounces_us)]
    return [Move(line, old if index % 2 else new, pause) for index, pause in enumerate(pauses)]


def turn(first, second, detents, steps=4, detents_a_second=50):
    """An encoder that rests with both switches open. At each step one bounces once or twice."""
    chance = random.Random(1)
    cycle = [(first, OPEN, GROUND), (second, OPEN, GROUND),
             (first, GROUND, OPEN), (second, GROUND, OPEN)]
    moves = []
    for step in range(detents * steps):
        bounces_us = [chance.randint(50, 400) for _ in range(chance.choice([2, 4]))]
        moves += flip(*cycle[step % 4], 1_000_000 // (detents_a_second * steps), bounces_us)
    return moves


class Pins:
    def __init__(self, guest, release):
        self.guest, self.release = guest, release
        guest.run(f"echo reset >{CONTROL}")

    def _spawn(self, moves, rounds):
        words = [str(rounds), *(",".join(map(str, move)) for move in moves)]
        # The shell would split a long write. The writer spins, so it must yield to all else.
        self.guest.write("/run/moves", " ".join(words))
        return self.guest.spawn(f"chrt --idle 0 cat /run/moves >{CONTROL}")

    def play(self, moves, rounds=1):
        self.guest.run(f"wait {self._spawn(moves, rounds)}")

    @contextmanager
    def playing(self, moves):
        """Round after round while the block runs, and then to the end of the round."""
        before = self.edges(moves[0].line)
        pid = self._spawn(moves, 1_000_000)
        try:
            wait_until(lambda: self.edges(moves[0].line) > before, "an edge", DAEMON_PATIENCE)
            yield
        finally:
            self.guest.stop(pid)

    def pass_time(self, seconds):
        """On the guest's clock."""
        self.play([Move(39, OPEN, seconds * 1_000_000)])

    def switch(self, line, contact):
        self.guest.run(f"echo 1 {line},{contact},0 >{CONTROL}")

    def monitor(self, line):
        """Start gpiomon, which holds the line and writes to /run/edges. Returns its id."""
        options = {"debian12": f"-B pull-up 0 {line}", "debian13": f"-b pull-up GPIO{line}"}
        pid = self.guest.spawn(f"stdbuf -oL gpiomon {options[self.release]} >/run/edges")
        wait_until(lambda: "gpiomon" in self.guest.run("cat /proc/interrupts"), "gpiomon",
                   DAEMON_PATIENCE)
        return pid

    @property
    def state(self):
        """Each line, and of the last play its `rounds`, `took_us` and a move's `worst_delay_us`."""
        return json.loads(self.guest.run(f"cat {CONTROL}"))

    def edges(self, line):
        return self.state[f"GPIO{line}"]["edges"]

    def driven(self, line):
        """All that the line has been, in order: 0, 1, or z where it became an input again."""
        return self.state[f"GPIO{line}"]["driven"]
