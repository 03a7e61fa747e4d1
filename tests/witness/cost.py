"""What our drivers cost, beside other projects' on the same simulated chips. For scripts/bench."""

import statistics
import time
from contextlib import ExitStack

from bench.fixture import cpu_seconds
from support.models import GLYPHS

from .drivers import Libtm1638, open_adafruit, open_luma, open_raspberrypi_tm1637
from .host import Host

ROUNDS = 100
IDLE_SECONDS = 3
I2C_HZ = 100_000

I2C, SPI = "device = /dev/i2c-{n}", "device = /dev/spidev{n}.0"
TWO_PINS = "clk = CLK{n}\ndata = DATA{n}"
THREE_PINS = TWO_PINS + "\ncs = CS{n}"
POLLED_KEYPADS = [
    ("zlg72128", I2C), ("zlg72128b", I2C), ("zlg7290", I2C), ("tm1650", I2C), ("ht16k33", I2C),
    ("zlg72128b", SPI), ("zlg7289", SPI), ("fzh100", SPI), ("tm1628", SPI), ("tm1638", SPI),
    ("zlg7289", THREE_PINS), ("fzh100", THREE_PINS), ("tm1628", THREE_PINS),
    ("tm1638", THREE_PINS), ("tm1637", TWO_PINS),
]


def segments(text):
    return [GLYPHS[character] for character in text]


# Each opens a driver. Its result takes a text and whether only the last digit has changed, and
# gives the cheapest call that the driver has to show it.

def raspberrypi_tm1637(host):
    display = open_raspberrypi_tm1637(host)

    def prepare(text, last_only):
        start = len(text) - 1 if last_only else 0
        changed = segments(text[start:])
        return lambda: display.write(changed, start)

    return prepare


def libtm1638(host):
    board = Libtm1638(host)
    set_digit, set_text = board.set_7seg_raw, board.set_7seg_text

    def prepare(text, last_only):
        last, encoded = GLYPHS[text[-1]], text.encode()
        return (lambda: set_digit(7, last)) if last_only else (lambda: set_text(encoded, 0))

    return prepare


def adafruit(host):
    display = open_adafruit(host, "Seg7x4")
    display.auto_write = False

    def show(changes):
        for place, byte in changes:
            display.set_digit_raw(place, byte)
        display.show()

    def prepare(text, last_only):
        changes = list(enumerate(segments(text)))[3 if last_only else 0:]
        return lambda: show(changes)

    return prepare


def luma(host):
    display = open_luma(host, len(host.dump()["chain"]), host.speed_hz)
    return lambda text, _: lambda: setattr(display, "text", text)


# The model, its bus and speed, the chip digits from the left, and the other driver. On GPIO each
# driver keeps its default timing. On SPI both get one speed: our default, and then luma's.
COMPARISONS = [
    ("tm1637", "gpio", 0, [0, 1, 2, 3], raspberrypi_tm1637),
    ("tm1638", "gpio", 0, list(range(8)), libtm1638),
    ("ht16k33", "i2c", 0, [0, 1, 3, 4], adafruit),
    ("max7219", "spi", 1_000_000, list(range(7, -1, -1)), luma),
    ("max7219", "spi", 1_000_000, list(range(31, -1, -1)), luma),
    ("max7219", "spi", 8_000_000, list(range(7, -1, -1)), luma),
]


def segpanel(host, places):
    def prepare(text, _):
        digits = dict(zip(places, segments(text)))
        return host.frame([digits.get(place, 0) for place in range(max(places) + 1)])

    return prepare


class Contender:
    def __init__(self, name, host, prepare):
        self.name, self.host, self.prepare = name, host, prepare
        self.samples = []

    def update(self, text, last_only, places):
        call, before = self.prepare(text, last_only), self.host.dump()
        self.host.take_busy_ns()
        began = time.thread_time_ns()
        call()
        processor_ns = time.thread_time_ns() - began
        busy_ns, after = self.host.take_busy_ns(), self.host.dump()
        assert [after["lit"][place] for place in places] == segments(text), self.name
        written = after["bytes_written"] - before["bytes_written"]
        self.samples.append((written, busy_ns / 1000, processor_ns / 1000))

    def take_medians(self):
        samples, self.samples = self.samples, []
        return [statistics.median(column) for column in zip(*samples)]


def compare(model, bus, speed_hz, places, open_other, rounds=ROUNDS):
    """Yields the change, the driver, and its median bytes, bus time and processor time."""
    chain = len(places) // 8 if model == "max7219" else 0
    with ExitStack() as cleanup:
        ours, theirs = (
            cleanup.enter_context(Host(model, bus, chain=chain, speed_hz=speed_hz, pace_hz=I2C_HZ))
            for _ in range(2))
        contenders = [Contender("segpanel", ours, segpanel(ours, places)),
                      Contender(open_other.__name__, theirs, open_other(theirs))]
        for change, last_only in ("one digit", True), ("every digit", False):
            for contender in contenders:
                contender.update("8" * len(places), False, places)
                contender.take_medians()
            # They take turns, so both see the same machine.
            for turn in range(rounds):
                digit = "12"[turn % 2]
                text = digit.rjust(len(places), "8" if last_only else digit)
                for contender in contenders:
                    contender.update(text, last_only, places)
            for contender in contenders:
                yield change, contender.name, *contender.take_medians()


def drivers(_bench):
    """One update, beside other projects' drivers"""
    for comparison in COMPARISONS:
        model, bus, speed_hz, places, _ = comparison
        speed = f" at {speed_hz // 1_000_000} MHz" if speed_hz else ""
        print(f"  {model}, {len(places)} digits, on {bus.upper()}{speed}")
        for change, name, written, bus_us, processor_us in compare(*comparison):
            print(f"    {change:<12} {name:<19}{written:3.0f} bytes  bus {bus_us:6.0f} us"
                  f"  processor {processor_us:5.0f} us")


def keypads(bench):
    """The share of a core that a daemon takes to poll one idle keypad"""
    for n, (model, wiring) in enumerate(POLLED_KEYPADS):
        layout = f"[chip c]\nmodel = {model}\n{wiring.format(n=n)}\n[panel c]\nkeys = c\n"
        hz = 32_000 if model == "zlg7290" else I2C_HZ
        daemon = bench.start(f"keypad{n}", layout, sim_commands=[f"c pace {hz}"])
        pid, reads = daemon.process.pid, daemon.chip("c")["reads"]
        began, used = time.monotonic(), cpu_seconds(pid)
        time.sleep(IDLE_SECONDS)
        elapsed, used = time.monotonic() - began, cpu_seconds(pid) - used
        reads = daemon.chip("c")["reads"] - reads
        bus = {I2C: "I2C", SPI: "SPI"}.get(wiring, "GPIO")
        print(f"  {model:<10} {bus:<4} {reads / elapsed:4.0f} reads/s  {used / elapsed:.2%}")
        daemon.stop()
