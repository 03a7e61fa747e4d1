"""What stays on the chips when the daemon stops, or a reload drops them."""

import os
import re

import pytest

from support.client import Panel
from support.clock import Clock
from support.lifecycle import reload, restart
from support.models import ALL_WIRINGS, glyphs, lit, panel_on
from support.waiting import wait_equal, wait_until

ENTRY = "[entry front]\nkeys = k1:1, k2:2\nsubmit = k3\nmask = no\n"


def last_frame(daemon, panel):
    """`frame` is published only once the chip has taken it."""
    daemon.stop()
    wait_equal(lambda: panel.client.last("segpanel/test/status"), "offline")
    assert panel.frame["flash"] == []
    return panel.segments


@pytest.mark.parametrize("path, payload, left", [
    ("test", "", "42"),
    ("notify", {"text": "8888", "hold": True}, "42"),
    ("flash", {"on": 0.05, "off": 60}, "42"),
    ("display", "-1234", "----"),
    ("", {"clock": True}, "----"),
    ("", {"number": 1, "lifetime": 600}, "----"),
])
def test_a_stop_leaves_a_frame_that_stays_true(start, panel, path, payload, left):
    daemon = start()
    panel.apply("display", "42")
    panel.apply(path, payload)
    assert last_frame(daemon, panel) == glyphs(left)
    assert panel.client.last(f"{panel.topic}/showing") == left


def test_a_stop_leaves_no_half_typed_code(start, panel):
    daemon = start(panel_on("zlg72128") + ENTRY)
    panel.apply("display", "42")
    daemon.sim("front key k1 tap")
    wait_until(lambda: panel.segments != glyphs("42"), "the echo")
    assert last_frame(daemon, panel) == glyphs("42")


@pytest.mark.parametrize("model", ALL_WIRINGS)
def test_every_model_takes_the_last_frame(start, panel, model):
    daemon = start(panel_on(model))
    panel.apply("", {"number": 8888, "lifetime": 600, "flash": True})
    assert last_frame(daemon, panel) == glyphs("----")


def test_a_panel_that_a_reload_removes_goes_dark_beside_one_that_stays(start, client, panel):
    front = panel_on("zlg72128")
    daemon = start(front + "[panel side]\ndigits = front:4-7\n")
    panel.apply("display", "1234")
    Panel(client, "side").apply("display", "5678")
    reload(daemon, front)
    wait_equal(lambda: daemon.chip()["lit"][:8], glyphs("1234") + glyphs(""))


def test_a_chip_that_a_reload_removes_goes_dark(start, client):
    """Its model goes with it, so the evidence is the last write on its bus."""
    daemon = start(panel_on("zlg72128") + panel_on("ht16k33", "side", chip="refresh = 1h"))
    daemon.wrapper = ["sh", "-c", 'exec "$@" --trace', "-"]
    restart(daemon, client)
    Panel(client, "side").apply("display", "8888")
    reload(daemon, panel_on("zlg72128"))
    writes = re.findall(r"trace side: (W 00 .*)", daemon.log)
    assert writes[-2:] == ["W 00 7F 00 7F 00 7F 00 7F", "W 00 00 00 00 00 00 00 00"]


def test_a_stop_leaves_and_saves_what_a_held_keys_release_does(start, panel):
    daemon = start(panel_on("fzh100") + "[key front/k1]\npress = display 1\nrelease = display 0\n")
    daemon.sim("front key k1 down")
    wait_equal(lambda: panel.segments, glyphs("1"))
    assert last_frame(daemon, panel) == glyphs("0")
    daemon.start()
    wait_equal(lambda: lit(daemon), glyphs("0"))


@pytest.mark.parametrize("step, disk_hangs", [(3600, True), (-3600, False)])
def test_the_wait_for_the_disk_ignores_the_wall_clock(tmp_path, start, panel, step, disk_hangs):
    """The kernel's clock stays, so to the daemon it steps just as any wait begins."""
    clock = Clock(tmp_path)
    clock.set(step, "chrony")
    daemon = start(environment=clock.environment)
    if disk_hangs:
        os.mkfifo(daemon.state_dir / "state.json.new")
    panel.apply("display", "42")
    daemon.stop()
    assert ("the disk is too slow" in daemon.log) == disk_hangs
    assert (daemon.state_dir / "state.json").exists() != disk_hangs
