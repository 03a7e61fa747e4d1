"""A simulated chip and the host's side of its wires: see host.h."""

import ctypes
import functools
import json
from contextlib import AbstractContextManager, contextmanager

from support.paths import BUILD

BUSES = {"i2c": 1, "spi": 2, "gpio": 4}
CLK, DATA, CS = range(3)
LOW, HIGH, RELEASED = range(3)


@functools.cache
def library():
    # Global, so that libtm1638 finds its stand-ins there.
    loaded = ctypes.CDLL(str(BUILD / "tests/witness/libwitness-host.so"), ctypes.RTLD_GLOBAL)
    loaded.host_new.restype = ctypes.c_void_p
    loaded.host_command.restype = ctypes.c_char_p
    loaded.host_take_busy_ns.restype = ctypes.c_int64
    return loaded


class Host(AbstractContextManager):
    """With `pace_hz` the bus takes real time. Without, the clock is manual and timing is exact."""

    def __init__(self, model, bus, address=0, chain=0, speed_hz=0, pace_hz=0):
        self.c = library()
        self.handle = ctypes.c_void_p(
            self.c.host_new(model.encode(), BUSES[bus], address, chain, speed_hz))
        self.speed_hz = speed_hz
        self.is_paced = bool(pace_hz)
        self.sim(f"chip pace {pace_hz}" if pace_hz else "clock manual")

    def __exit__(self, *_):
        self.c.host_free(self.handle)

    def sim(self, command):
        """Run a command from docs/simulation.md."""
        return json.loads(self.c.host_command(self.handle, command.encode()))

    def dump(self):
        return self.sim("chip dump")

    def set_pin(self, pin, mode):
        self.c.host_set_pin(self.handle, pin, mode)

    def pause(self, microseconds):
        self.c.host_pause(self.handle, microseconds)

    def i2c_write(self, address, data):
        check(self.c.host_i2c_write(self.handle, address, bytes(data), ctypes.c_size_t(len(data))))

    def i2c_receive(self, address):
        return check(self.c.host_i2c_receive(self.handle, address))

    def i2c_read(self, address, pointer, count):
        reply = ctypes.create_string_buffer(count)
        check(self.c.host_i2c_read(self.handle, address, pointer, reply, ctypes.c_size_t(count)))
        return reply.raw

    def spi_write(self, speed_hz, data):
        self.c.host_spi_write(self.handle, speed_hz, bytes(data), ctypes.c_size_t(len(data)))

    def frame(self, digits):
        """A function that shows these segments through our driver."""
        array = (ctypes.c_uint16 * len(digits))(*digits)
        return functools.partial(self.c.host_show, self.handle, array, ctypes.c_size_t(len(digits)))

    def read_keys(self):
        """Through our driver. Returns the index of a key that has gone down, or -1."""
        return self.c.host_read_keys(self.handle)

    def take_busy_ns(self):
        return self.c.host_take_busy_ns(self.handle)

    @contextmanager
    def recording(self, path):
        self.c.host_start_waveform(self.handle, bytes(path))
        try:
            yield
        finally:
            self.c.host_end_waveform()


def check(result):
    if result < 0:
        raise OSError(-result, "the transfer failed")
    return result
