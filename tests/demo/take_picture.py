"""Redraws docs/pictures/demo.svg from the running demo:

    PYTHONPATH=tests /usr/bin/python3 -m demo.take_picture
"""

from html import escape
from itertools import groupby

from support.paths import ROOT
from support.terminal import Terminal

COLUMNS, ROWS = 80, 30
CELL_WIDTH, CELL_HEIGHT, MARGIN = 9, 18, 12
BUILD_PATIENCE = 900
COLOURS = {"red": "#ff4040", "green": "#50d070", "brown": "#e0b040", "default": "#d8d8d8"}


def colour(name):
    return COLOURS.get(name, f"#{name}")


def draw_blocks(cells, y):
    """The digits are half-height blocks: a cell's background above, and a ▄ below."""
    upper = [cell.bg for cell in cells]
    lower = [cell.fg if cell.data == "▄" else cell.bg for cell in cells]
    for half, names in enumerate((upper, lower)):
        x = 0
        for name, run in groupby(names):
            width = len(list(run)) * CELL_WIDTH
            if name != "default":
                yield (f'<rect x="{x}" y="{y + half * CELL_HEIGHT // 2}" width="{width}" '
                       f'height="{CELL_HEIGHT // 2}" fill="{colour(name)}"/>')
            x += width


def draw_words(cells, y):
    x = 0
    for name, run in groupby(cells, lambda cell: None if cell.data in " ▄" else cell.fg):
        word = "".join(cell.data for cell in run)
        if name:
            yield (f'<text x="{x}" y="{y + 14}" textLength="{len(word) * CELL_WIDTH}" '
                   f'fill="{colour(name)}">{escape(word)}</text>')
        x += len(word) * CELL_WIDTH


def draw(rows):
    width, height = COLUMNS * CELL_WIDTH + 2 * MARGIN, len(rows) * CELL_HEIGHT + 2 * MARGIN
    yield f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">'
    yield f'<rect width="{width}" height="{height}" rx="8" fill="#16181d"/>'
    yield (f'<g transform="translate({MARGIN} {MARGIN})" shape-rendering="crispEdges" '
           'font-family="DejaVu Sans Mono, monospace" font-size="15">')
    for row, cells in enumerate(rows):
        yield from draw_blocks(cells, row * CELL_HEIGHT)
        yield from draw_words(cells, row * CELL_HEIGHT)
    yield "</g></svg>\n"


def main():
    terminal = Terminal([ROOT / "scripts/demo"], COLUMNS, ROWS)
    try:
        terminal.wait_text("[q] quit", BUILD_PATIENCE)
        terminal.type(" ")
        terminal.wait_text("ok press")
        lines = terminal.text.splitlines()
        first = next(y for y, line in enumerate(lines) if line.endswith("online"))
        last = max(y for y, line in enumerate(lines) if line)
        rows = [[terminal.screen.buffer[y][x] for x in range(COLUMNS)]
                for y in range(first, last + 1)]
    finally:
        terminal.close()
    (ROOT / "docs/pictures/demo.svg").write_text("\n".join(draw(rows)))


if __name__ == "__main__":
    main()
