"""Content and settings outlive the daemon, and a bad disk or file harms nothing."""

import json
import os
import shutil
import time
from pathlib import Path

import pytest

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.lifecycle import restart
from support.models import glyphs, lit, panel_on
from support.paths import preloading
from support.waiting import wait_equal, wait_until

LAYOUT = panel_on("fzh100", panel="led.alarm = front:4.a")
RELEASED_FORMATS = sorted((Path(__file__).parent / "saved").glob("*.json"))


def test_a_restart_shows_what_was_shown_even_with_no_broker(broker, start, client):
    daemon = start(LAYOUT)
    panel = Panel(client)
    panel.apply("", {"number": 12, "brightness": 30, "blank": [3], "leds": {"alarm": "on"}})
    state, chip = panel.state, daemon.chip()
    restart(daemon, client)
    assert panel.state == state

    daemon.stop()
    broker.stop()
    daemon.start()
    wait_equal(lambda: daemon.chip()["lit"], chip["lit"])
    assert daemon.chip()["brightness"] == chip["brightness"]


def test_a_crash_loses_nothing_saved_and_writes_are_spared(start, client):
    daemon = start()
    panel = Panel(client)
    path = daemon.state_dir / "state.json"
    panel.apply("display", "1")
    wait_until(path.exists, "the first write")
    written = path.stat()
    for number in range(2, 60):
        panel.apply("display", str(number))
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (written.st_ino, written.st_mtime_ns)
    assert written.st_mode & 0o777 == 0o600

    daemon.kill()
    daemon.start()
    wait_equal(lambda: lit(daemon), glyphs("1"))


def test_nothing_is_written_when_nothing_was_asked(start):
    daemon = start()
    daemon.stop()
    assert list(daemon.state_dir.iterdir()) == []


def age_the_value(path):
    saved = json.loads(path.read_text())
    saved["panels"]["front"]["content"]["pages"][0]["since"] -= 601_000_000
    path.write_text(json.dumps(saved))


def set_the_clock_back(path):
    os.utime(path, (time.time() + 3600,) * 2)


@pytest.mark.parametrize("meanwhile", [age_the_value, set_the_clock_back])
def test_a_value_that_is_old_or_of_unknown_age_comes_back_as_dashes(start, client, meanwhile):
    daemon = start(panel_on("zlg72128", panel="lifetime = 600s"))
    path = daemon.state_dir / "state.json"
    Panel(client).apply("display", "3000")
    restart(daemon, client)
    assert lit(daemon) == glyphs("3000")
    restart(daemon, client, lambda: meanwhile(path))
    assert lit(daemon) == glyphs("----")


@pytest.mark.parametrize("path", RELEASED_FORMATS, ids=lambda path: path.name)
def test_every_released_format_opens_whole(start, client, path):
    daemon = start(LAYOUT)
    panel = Panel(client)
    panel.send("display", "99", retain=True)
    restart(daemon, client, lambda: shutil.copy(path, daemon.state_dir / "state.json"))
    assert panel.state == {"text": "21.5", "flash": [0], "blank": [3], "power": True,
                           "brightness": 30, "leds": {"alarm": "on"}, "page": "main"}
    panel.apply("display", "")
    assert panel.state["page"] == "spare"


@pytest.mark.parametrize("content, cause", [
    (b"", "not JSON"),
    (b'{"version":1,"boot":"","pan', "not JSON"),
    (bytes(4096), "not JSON"),
    (b'{"version":4,"boot":"","panels":{}}', "its version is 4"),
    (b'{"version":1,"boot":"","panels":{"front":{"content":7,"retained":[]}}}', "panel front"),
], ids=["empty", "cut", "zeros", "newer", "malformed"])
def test_a_damaged_file_is_set_aside(start, client, content, cause):
    daemon = start()
    restart(daemon, client, lambda: (daemon.state_dir / "state.json").write_bytes(content))
    assert cause in daemon.log
    assert (daemon.state_dir / "state.json.damaged").read_bytes() == content
    Panel(client).apply("display", "5")
    restart(daemon, client)
    assert lit(daemon) == glyphs("5")


def test_a_huge_file_is_set_aside_without_being_parsed(start, client):
    daemon = start()
    path = daemon.state_dir / "state.json"

    def peak_memory():
        status = Path(f"/proc/{daemon.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024

    usual = peak_memory()
    restart(daemon, client, lambda: path.write_bytes(b"[" + b"[]," * (4 << 20)))
    assert "it is larger than 9 MiB" in daemon.log
    assert peak_memory() < usual + (10 << 20)
    path.with_suffix(".json.damaged").unlink()


def test_a_retained_value_that_returns_after_a_save_survives_a_crash(start, client):
    daemon = start()
    panel = Panel(client)
    path = daemon.state_dir / "state.json"
    panel.apply("display", "1", retain=True)
    panel.apply("display", "2")
    wait_until(lambda: path.exists() and '"number":"2"' in path.read_text(), "the first write")
    panel.apply("display", "1", retain=True)
    wait_until(lambda: '"number":"1"' in path.read_text(), "a write well within the minute")
    daemon.kill()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    daemon.start()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    panel.sync()
    wait_equal(lambda: lit(daemon), glyphs("1"))


def test_a_value_that_is_sent_again_unchanged_has_its_new_age_saved_at_the_stop(start, client):
    def saved_since():
        return json.loads(path.read_text())["panels"]["front"]["content"]["pages"][0]["since"]

    daemon = start()
    path = daemon.state_dir / "state.json"
    Panel(client).apply("display", "1")
    wait_until(path.exists, "the first write")
    first = saved_since()
    Panel(client).apply("display", "1")
    daemon.stop()
    assert saved_since() > first + 1_000_000


def test_a_full_disk_is_a_warning_and_keeps_the_old_file(start, client):
    daemon = start()
    panel = Panel(client)
    panel.apply("display", "1")
    restart(daemon, client)
    old = (daemon.state_dir / "state.json").read_bytes()
    (daemon.state_dir / "state.json.new").symlink_to("/dev/full")
    panel.apply("display", "2")
    daemon.wait_log("No space left on device")
    assert (daemon.state_dir / "state.json").read_bytes() == old
    panel.apply("display", "3")
    restart(daemon, client)
    assert lit(daemon) == glyphs("3")


def test_a_directory_that_cannot_be_written_is_a_warning(start, client):
    daemon = start()
    daemon.state_dir.rmdir()
    daemon.state_dir.touch()
    panel = Panel(client)
    panel.apply("display", "1")
    daemon.wait_log("warning: cannot save the state")
    panel.apply("display", "2")
    daemon.stop()
    assert daemon.log.count("cannot save the state") == 1


def test_very_long_topics_never_make_a_file_that_is_too_large_to_read(start, client, connect):
    daemon = start(FOUR_DIGITS + "[page front/s]\ntopic = s/+\n")
    sender = connect(topics=["nothing"])
    for number in range(160):
        sender.publish(f"s/{number}{'x' * 60_000}", str(number), retain=True)
    Panel(client).apply("flash", [3])
    restart(daemon, client)
    assert "cannot use" not in daemon.log
    assert (lit(daemon), daemon.chip()["flash"]) == (glyphs("159"), 0b1000)


def test_a_file_that_cannot_be_opened_for_a_moment_is_not_set_aside(start, client):
    daemon = start()
    Panel(client).apply("display", "12")
    daemon.environment = preloading("failing-open")
    restart(daemon, client)
    assert "the opening fails" in daemon.log and "cannot use" not in daemon.log
    assert lit(daemon) == glyphs("12")
