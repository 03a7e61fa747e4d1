"""Reads the steps of a scroll out of what fake_spidev.c saw go to a chain of fc16 modules."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, NamedTuple

MODULES = 8
WIDTH = 8 * MODULES


class Transfer(NamedTuple):
    began: float
    ended: float
    data: bytes


@dataclass
class Step:
    began: float
    lit: float  # when the last row that differs had been sent
    column: int  # the one that came in at the right


def read_transfers(path: Path) -> list[Transfer]:
    return [Transfer(began / 1e9, ended / 1e9, data[:count])
            for began, ended, count, data in struct.iter_unpack("qqq32s", path.read_bytes())]


def pictures(transfers: list[Transfer], period: float) -> Iterator[tuple[float, float, bytes]]:
    """Each burst of changes: its start, its end, and the columns that are lit after it."""
    rows = [bytes(MODULES)] * 8
    burst: list[Transfer] = []
    written: set[tuple[int, int]] = set()

    def picture() -> tuple[float, float, bytes]:
        return burst[0].began, burst[-1].ended, bytes(
            sum((rows[y][x // 8] >> 7 - x % 8 & 1) << y for y in range(8)) for x in range(WIDTH))

    for transfer in transfers:
        words = enumerate(zip(transfer.data[::2], transfer.data[1::2]))
        changes = {(register - 1, module): value for module, (register, value) in words
                   if 1 <= register <= 8 and rows[register - 1][module] != value}
        if not changes:
            continue
        if burst and (transfer.began - burst[-1].ended > period / 2 or written & set(changes)):
            yield picture()
            burst, written = [], set()
        burst.append(transfer)
        written |= set(changes)
        for (y, module), value in changes.items():
            rows[y] = rows[y][:module] + bytes([value]) + rows[y][module + 1:]


def read_steps(transfers: list[Transfer], period: float, since: float) -> tuple[bytes, list[Step]]:
    """The picture at `since`, and each step after it. A step that was left out is lit late."""
    first = shown = b""
    steps: list[Step] = []
    for began, lit, columns in pictures(transfers, period):
        if began < since:
            first = shown = columns
            continue
        # A stall may part a step. Then the picture is torn, or lacks some of its last column.
        moved = next((count for count in range(WIDTH // 2)
                      if shown[count:-1] == columns[:WIDTH - 1 - count]), None)
        if moved is None:
            continue
        if steps and steps[-1].column != columns[-1 - moved]:
            steps[-1].lit, steps[-1].column = lit, columns[-1 - moved]
        steps += [Step(began, lit, column) for column in columns[WIDTH - moved:]]
        shown = columns
    return first, steps
