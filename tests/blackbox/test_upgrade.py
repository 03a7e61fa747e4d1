"""Each saved/RELEASE/state.json was written by that release. Only its boot id is replaced."""

import json
import os
import shutil
import time
from pathlib import Path

import pytest

from support.client import Panel
from support.clock import Clock
from support.controls import published
from support.daemon import FOUR_DIGITS
from support.digits import shown, wait_shown
from support.lifecycle import reload, restart
from support.models import glyphs, lit
from support.waiting import wait_equal

SAVED = Path(__file__).parent / "saved/0.1.0"
WRITTEN_AT = 1797849022
RETAINED = {
    "segpanel/test/front/display/set": "1",
    "segpanel/group/lobby/page/bar/set": '{"bar":50,"duration":2}',
    "garden": '{"sensor":{"t":-3.5}}',
    "温度/plain": "unavailable",
    "stale": "77",
}
SHOWING = {"main": "21.5", "out": "-3.5", "plain": "----", "bar": "50%", "left": "countdown",
           "raw": "segments", "time": "clock", "styled": "t3.1°"}


@pytest.fixture
def upgrade(tmp_path, start, client):
    """Gives a daemon that has opened a saved state 15 minutes later, and that file's path."""
    def upgrade(saved, written_at, layout, retained):
        def install_old_file():
            shutil.copy(saved / "state.json", path)
            os.utime(path, (written_at, written_at))
            for topic, payload in retained.items():
                client.publish(topic, payload, retain=True)

        clock = Clock(tmp_path)
        clock.set(written_at + 900 - time.time(), "timesyncd")
        daemon = start(layout, environment=clock.environment)
        path = daemon.state_dir / "state.json"
        restart(daemon, client, install_old_file)
        return daemon, path

    return upgrade


def test_the_state_of_the_first_release_opens_whole(upgrade, client, panel):
    def assert_whole():
        for page, text in SHOWING.items():
            panel.apply("turn", page)
            assert client.last(f"{panel.topic}/showing") == text
        panel.apply("turn", "left")
        assert panel.segments[:3] == [0x06, 0x74, 0x66]  # 1h4: 15 of 120 minutes have passed
        assert panel.state == {"text": "21.5", "flash": [0], "blank": [], "power": True,
                               "brightness": 30, "leds": {"alarm": "flash"}, "page": "left"}
        assert "nothing to show" in panel.refusal("turn", "stale")
        Panel(client, "side").sync()
        assert lit(daemon, "side") == glyphs(" 341")

    layout = (SAVED / "layout.conf").read_text().replace("groups =", "rotate = no\ngroups =")
    daemon, path = upgrade(SAVED, WRITTEN_AT, layout, RETAINED)
    assert_whole()
    wait_equal(lambda: json.loads(path.read_text())["version"], 3)
    restart(daemon, client, lambda: os.utime(path, (WRITTEN_AT + 900,) * 2))
    assert_whole()

    # That release saved no expired value, but the broker has it.
    reload(daemon, layout.replace("lifetime = 50ms", ""))
    panel.apply("turn", "stale")
    wait_equal(lambda: lit(daemon), glyphs("77"))


def test_a_state_of_version_2_opens_whole(upgrade, client, panel):
    saved, written_at = SAVED.with_name("0.2.0"), 1798704878
    # The release had taken these, and after the first two a newer message.
    retained = {"segpanel/test/front/display/set": "1", "garden": '{"sensor":{"t":-3.5}}',
                "stale": "77"}

    def assert_whole():
        assert (shown(panel), panel.state["brightness"]) == ("_12.7", 30)
        assert panel.frame["leds"] == {"alarm": "flash", "door": "on"}
        for page in "hidden", "stale":
            assert "nothing to show" in panel.refusal("turn", page)
        # 15 minutes have passed, of four hours and of two.
        for page, text in [("main", "_21.5"), ("out", "_-4.5"), ("plain", "----"),
                           ("finish", "3h4"), ("left", "1h4"), ("heard", "_12.7")]:
            panel.apply("turn", page)
            assert shown(panel).startswith(text), (page, shown(panel))

    layout = (saved / "layout.conf").read_text()
    daemon, path = upgrade(saved, written_at, layout, retained)
    assert_whole()
    restart(daemon, client, lambda: os.utime(path, (written_at + 890,) * 2))
    assert json.loads(path.read_text())["version"] == 3
    assert_whole()

    # The wildcard's value is still known to have come from the attic.
    client.publish("rtl/shed/events", "")
    panel.sync()
    assert shown(panel) == "_12.7"
    client.publish("rtl/attic/events", "")
    assert "nothing to show" in panel.refusal("turn", "heard")

    reload(daemon, layout.replace("lifetime = 10m", "lifetime = 20m"))
    panel.apply("turn", "stale")
    wait_shown(panel, "__77")


def test_a_state_of_version_3_opens_whole(upgrade, panel):
    saved, written_at = SAVED.with_name("version-3"), 1798879137  # 08:38:57 UTC
    layout = (saved / "layout.conf").read_text()
    daemon, _ = upgrade(saved, written_at, layout, {"meter": {"l1": 120, "l2": 30}})
    assert (shown(panel), panel.frame["leds"]) == ("_1.25", {"high": "on"})
    # After 15 minutes one phase has expired, and the replay does not renew it.
    assert "nothing to show" in panel.refusal("turn", "total")
    for page, text in [("main", "_21.5"), ("double", "_240"), ("volts", "229.5"),
                       ("third", "__-7"), ("bus", "----"), ("train", "1h4")]:
        panel.apply("turn", page)
        assert shown(panel).startswith(text), (page, shown(panel))

    # The whole list was kept, and so was the expired phase.
    reload(daemon, layout.replace("x[2]", "x[1]").replace("lifetime = 10m", "lifetime = 20m"))
    for page, text in ("price", "__1.5"), ("total", "_150"):
        panel.apply("turn", page)
        assert shown(panel) == text


def test_saved_counters_timers_and_rules_open_whole(upgrade, panel):
    saved = SAVED.with_name("held-values")
    upgrade(saved, 1798888641, (saved / "layout.conf").read_text(), {})
    assert [published(panel, name) for name in ("count", "mode", "paused")] == [
        {"value": 112.5}, {"value": "HEAt"}, {"value": 90, "running": False}]
    egg, lap = published(panel, "egg"), published(panel, "lap")
    assert egg["running"] and 2640 < egg["value"] <= 2703
    assert lap["running"] and 897 <= lap["value"] < 960


def test_a_code_that_an_earlier_release_followed_is_neither_shown_nor_kept(start, client, panel):
    def add_code():
        path.write_text(path.read_text().replace("other/door/pad", "segpanel/door/pad/entry"))
        daemon.configure(layout.replace("other/door/pad", "segpanel/door/pad/entry"))

    layout = FOUR_DIGITS + "[page front/code]\ntopic = other/door/pad\njson = code\n"
    daemon = start(layout)
    path = daemon.state_dir / "state.json"
    client.publish("other/door/pad", {"code": "9081"})
    wait_equal(lambda: lit(daemon), glyphs("9081"))
    restart(daemon, client, add_code)
    assert lit(daemon) == [0x40] * 4
    panel.apply("power", "off")  # any change rewrites the file
    daemon.stop()
    assert '"9081"' not in path.read_text()


def test_another_programs_entry_keeps_its_code_across_a_reload_and_a_restart(start, client):
    layout = FOUR_DIGITS + "[page front/status]\ntopic = site/log/last/entry\njson = code\n"
    daemon = start(layout)
    client.publish("site/log/last/entry", {"code": 404})
    wait_equal(lambda: lit(daemon), glyphs("404"))
    reload(daemon, layout + "scale = 10\n")
    wait_equal(lambda: lit(daemon), glyphs("4040"))
    restart(daemon, client)
    assert lit(daemon) == glyphs("4040")
