"""A stop or a reload waits until a slow chip has taken its last frame."""

import re
import signal

import pytest

from support.daemon import Daemon
from support.waiting import wait_equal

# Writing all eight digits takes 70 ms, and no refresh helps out.
SLOW = """
[chip front]
model = zlg7290
device = /dev/i2c-1
write_delay = 8ms
refresh = 1d
[panel front]
digits = front:0-7
"""
OTHER = "[chip other]\nmodel = zlg72128\ndevice = /dev/i2c-2\n[panel other]\ndigits = other:0-3\n"
ONE, EIGHT = 0x60, 0xFE


@pytest.fixture
def daemon(tmp_path, broker, client, panel, cleanup):
    daemon = Daemon(tmp_path, broker.port, SLOW + OTHER, sim_commands=["front pace 32000"])
    daemon.wrapper = ["sh", "-c", 'exec "$@" --trace', "sh"]
    cleanup.callback(daemon.stop)
    daemon.start()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    panel.apply("display", "11111111")
    return daemon


def written(daemon):
    """The last byte written to each digit. The log outlives the simulated chip."""
    digits = dict(re.findall(r"trace front: W 1([0-7]) (..)\n", daemon.log))
    return [int(digits[digit], 16) for digit in "01234567"]


def begin_reload(daemon, layout):
    daemon.configure(layout)
    daemon.process.send_signal(signal.SIGHUP)


def test_a_stop_writes_every_digit_of_the_last_frame(daemon, panel):
    panel.apply("notify", {"text": "88888888", "duration": 600})
    assert written(daemon) == [EIGHT] * 8
    daemon.stop()
    assert written(daemon) == [ONE] * 8


def test_a_removed_chip_is_dark_before_it_is_closed(daemon):
    begin_reload(daemon, OTHER)
    daemon.wait_log("reloaded")
    assert written(daemon) == [0] * 8


def test_a_reload_that_another_bus_blocks_darkens_nothing(daemon, client):
    daemon.sim("other timeout 600000")
    client.publish("segpanel/test/other/display/set", "1")
    wait_equal(lambda: daemon.chip("other")["blocked"], True)
    since = len(daemon.log)
    begin_reload(daemon, OTHER)
    daemon.wait_log("keeping the running configuration")
    assert "trace front" not in daemon.log[since:]
    daemon.sim("other timeout off")
