"""Opens other projects' drivers, unchanged, with a simulated chip where their hardware would be."""

import atexit
import ctypes
import errno
import importlib
import sys
import typing
from types import SimpleNamespace
from unittest import mock

from .host import CLK, CS, DATA, HIGH, LOW
from .packages import libtm1638, python_drivers

LUMA_DEFAULT_HZ = 8_000_000


def import_with(name, stand_ins):
    """A fresh copy of a module from PyPI, which sees `stand_ins` among the modules."""
    with mock.patch.dict(sys.modules, stand_ins), \
            mock.patch.object(sys, "path", [str(python_drivers()), *sys.path]):
        return importlib.import_module(name)


def open_luma_matrix(host, chain, speed_hz=LUMA_DEFAULT_HZ, **options):
    """luma.led_matrix's chain of MAX7219s."""
    from luma.led_matrix.device import max7219

    serial = SimpleNamespace(data=lambda data: host.spi_write(speed_hz, data))
    with mock.patch.object(atexit, "register"):  # it would clear the chip after the host has gone
        return max7219(serial, cascaded=chain, **options)


def open_luma(host, chain, speed_hz=LUMA_DEFAULT_HZ):
    """Its seven-segment display on such a chain."""
    from luma.core.virtual import sevensegment

    return sevensegment(open_luma_matrix(host, chain, speed_hz))


class CircuitPythonI2C:
    def __init__(self, host):
        self.host = host
        self.pointer = None

    def try_lock(self):
        return True

    def unlock(self):
        pass

    def writeto(self, address, data, start=0, end=None):
        if not data:  # as on some real adapters; the driver then probes by reading
            raise OSError(errno.EOPNOTSUPP, "an empty write")
        self.host.i2c_write(address, data[start:end])
        self.pointer = data[start]

    def readfrom_into(self, address, buffer, start=0, end=None):
        count = len(buffer[start:end])
        if count == 1:
            buffer[start] = self.host.i2c_receive(address)
        else:  # the simulated adapter needs the pointer again before a longer read
            buffer[start:end] = self.host.i2c_read(address, self.pointer, count)


def import_circuitpython(name):
    return import_with(name, {
        "busio": SimpleNamespace(I2C=CircuitPythonI2C),
        "micropython": SimpleNamespace(const=lambda value: value),
        "circuitpython_typing": SimpleNamespace(ReadableBuffer=bytes, WriteableBuffer=bytearray),
        "typing_extensions": typing,
    })


def open_adafruit(host, board, address=0x70):
    """`board` is one of the classes in Adafruit's adafruit_ht16k33.segments."""
    segments = import_circuitpython("adafruit_ht16k33.segments")
    return getattr(segments, board)(CircuitPythonI2C(host), address)


def open_adafruit_trellis(host):
    """Adafruit's keypad of 16 keys and 16 LEDs on an HT16K33."""
    return import_circuitpython("adafruit_trellis").Trellis(CircuitPythonI2C(host))


def open_sparkfun(host):
    """SparkFun's Qwiic Alphanumeric display. Its probe before each write is left off the bus."""
    i2c = SimpleNamespace(
        isDeviceConnected=lambda address: True,
        writeCommand=lambda address, command: host.i2c_write(address, [command]),
        writeBlock=lambda address, pointer, data: host.i2c_write(address, [pointer, *data]))
    module = import_with("qwiic_alphanumeric", {"qwiic_i2c": SimpleNamespace()})
    display = module.QwiicAlphanumeric(i2c_driver=i2c)
    display.begin()
    return display


def open_raspberrypi_tm1637(host, board="TM1637"):
    """It drives both levels of both lines, and never reads the acknowledge."""
    def output(pin, level):
        host.set_pin(pin, HIGH if level else LOW)
        if not host.is_paced:
            host.pause(1)  # a call from Python takes at least this long on a Raspberry Pi

    def ignore(*_):
        pass

    gpio = SimpleNamespace(BCM=11, OUT=0, LOW=0, HIGH=1, output=output, setmode=ignore,
                           setwarnings=ignore, cleanup=ignore,
                           setup=lambda pin, _, initial: output(pin, initial))
    module = import_with("tm1637", {"RPi": SimpleNamespace(GPIO=gpio), "RPi.GPIO": gpio})
    return getattr(module, board)(clk=CLK, dio=DATA)


class Libtm1638:
    """Its functions without their prefix: `set_led(0, 1)` calls tm1638_set_led()."""

    def __init__(self, host):
        host.c.host_lend_to_bcm2835(host.handle)
        self.c = ctypes.CDLL(str(libtm1638()))
        self.c.tm1638_alloc.restype = ctypes.c_void_p
        self.c.tm1638_read_8buttons.restype = ctypes.c_uint8
        self.handle = ctypes.c_void_p(self.c.tm1638_alloc(DATA, CLK, CS))

    def __getattr__(self, name):
        function = getattr(self.c, f"tm1638_{name}")
        return lambda *arguments: function(self.handle, *arguments)
