"""Runs the measurements of docs/performance.md."""

import argparse
import io
import re
import sys
import tempfile
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import Callable

from support.paths import ROOT
from witness.cost import drivers, keypads

from .brokers import burst, cluster, login
from .controls import controls
from .dashboard import dashboard
from .faces import faces
from .fixture import Bench
from .growth import pages
from .measurements import flood, idle, latency, machine, scale, stop, writes
from .paced import lit, pressed
from .values import values

PAGE = ROOT / "docs/performance.md"
# In the page's order.
ALL = {measurement.__name__: measurement for measurement in
       [machine, lit, pressed, drivers, faces, keypads, writes, latency, idle, flood, burst, scale,
        pages, values, controls, stop, login, cluster, dashboard]}


class Transcript(io.StringIO):
    """Keeps what is printed, and still shows it."""

    def __init__(self) -> None:
        super().__init__()
        self.screen = sys.stdout

    def write(self, text: str) -> int:
        self.screen.write(text)
        return super().write(text)


def run(measurement: Callable[[Bench], None]) -> str:
    """Each has a broker of its own, so that none meets what another has left there."""
    with ExitStack() as cleanup:
        directory = cleanup.enter_context(tempfile.TemporaryDirectory())
        transcript = cleanup.enter_context(redirect_stdout(Transcript()))
        measurement(Bench(Path(directory), cleanup))
        return transcript.getvalue()


def record(name: str, output: str) -> None:
    command = f"$ scripts/bench {name}\n"
    page, count = re.subn(re.escape(command) + ".*?(?=```)", lambda _: command + output,
                          PAGE.read_text(), flags=re.DOTALL)
    if count != 1:
        sys.exit(f"{PAGE} must have one block that starts with: $ scripts/bench {name}")
    PAGE.write_text(page)


def main() -> None:
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"run only these: {', '.join(ALL)}")
    parser.add_argument("--record", action="store_true", help="put the results into that page")
    options = parser.parse_args()
    if unknown := set(options.names) - set(ALL):
        parser.error(f"no measurement is called {min(unknown)}; there are {', '.join(ALL)}")
    names = options.names or list(ALL)
    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] {name}: {ALL[name].__doc__}")
        output = run(ALL[name])
        if options.record:
            record(name, output)


main()
