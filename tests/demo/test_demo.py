"""scripts/demo, with its own build in build/demo."""

import os
import re
import shlex
import signal
import subprocess
import time
import urllib.parse
import urllib.request
from pathlib import Path

import pytest

from support.ctl import Background
from support.listeners import is_admitted, listening_addresses
from support.paths import ROOT
from support.terminal import Terminal
from support.waiting import PATIENCE, wait_equal, wait_until

DEMO = ROOT / "scripts/demo"
BUILD_PATIENCE = 900


class Traces:
    """What a demo leaves: its files and processes all carry a TMPDIR of its own."""

    def __init__(self, directory):
        self.directory = directory
        self.directory.mkdir()
        self.environment = {"TMPDIR": str(directory), "DISPLAY": "", "WAYLAND_DISPLAY": ""}

    def processes(self):
        found = {}
        for process in Path("/proc").glob("[0-9]*"):
            try:
                if f"TMPDIR={self.directory}\0".encode() in (process / "environ").read_bytes():
                    found[int(process.name)] = (process / "comm").read_text().strip()
            except OSError:
                continue
        return found

    def find(self, name):
        return next((pid for pid, found in self.processes().items() if found == name), None)

    def assert_none(self):
        assert self.processes() == {}
        assert list(self.directory.glob("segpanel-demo*")) == []


@pytest.fixture
def traces(tmp_path):
    return Traces(tmp_path / "demo")


@pytest.fixture
def run_demo(tmp_path, traces, cleanup):
    def run_demo(*arguments, **environment):
        command = ["env", "--default-signal", DEMO, *arguments]
        demo = Background(tmp_path, command, {**traces.environment, **environment})
        cleanup.callback(demo.stop)
        return demo

    return run_demo


@pytest.fixture
def terminal(traces, cleanup):
    terminal = Terminal([DEMO], columns=160, environment=traces.environment)
    cleanup.callback(terminal.close)
    terminal.wait_text("[q] quit", BUILD_PATIENCE)
    assert {"mosquitto", "segpaneld", "segpanelctl"} <= set(traces.processes().values())
    return terminal


def test_the_tour(run_demo, traces):
    demo = run_demo()
    assert demo.finish(BUILD_PATIENCE) == 0, demo.output + demo.errors
    traces.assert_none()
    pi_rounded = """show front 3.14159265
     _               _   _
     _|   | |_|   | |_  |_|
     _|.  |   |   |  _|  _|
"""
    one_minute = """simulate/add tap
             _   _
          |:| | | |
          | |_| |_|
"""
    for expected in (
        pi_rounded,
        "flashing: 4, 5",
        "alarm flash",
        "event: demo/front ok press",
        "event: demo/front entry submit 0042",
        "brightness 50\nsegpanelctl: demo/front: ",
        one_minute,
        "buzzer flash",
    ):
        assert expected in demo.output


def test_the_printed_lines_and_the_keyboard_work(terminal, traces):
    publish, show = re.findall(r"^  (\S.* (?:21\.5|HELLO))$", terminal.text, re.MULTILINE)
    subprocess.run(shlex.split(publish), check=True)
    wait_equal(lambda: terminal.digits(6), [0, 0, 0, 0x5B, 0x86, 0x6D])
    subprocess.run(shlex.split(show), cwd=ROOT, check=True)
    wait_equal(lambda: terminal.digits(4), [0x76, 0x79, 0x38, 0x38])
    terminal.type(" 43\x7f2\r")
    terminal.wait_text("ok press")
    terminal.wait_text("entry submit 42")
    terminal.type("q")
    assert terminal.finish() == 0
    assert terminal.is_restored
    traces.assert_none()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_nothing(terminal, traces, number):
    if number == signal.SIGINT:
        terminal.type("\x03")
    else:
        terminal.process.send_signal(number)
    assert terminal.finish() == 128 + number
    assert terminal.is_restored and "lost the broker" not in terminal.text
    traces.assert_none()


def test_a_closed_terminal_leaves_nothing(terminal, traces):
    terminal.hang_up()
    terminal.finish()
    traces.assert_none()


def test_a_job_that_ends_together_with_a_signal_does_not_block_the_end(traces, cleanup):
    """A closed terminal ends the watcher and signals the demo at once. The gap is swept."""
    script = ("source scripts/lib/demo-servers.sh; make_work_directory; "
              "spawn sleep 1000; spawn sleep 1000; echo $!; wait -n")
    for gap in range(0, 400_000, 4_000):
        demo = subprocess.Popen(["env", "--default-signal", "bash", "-c", script], cwd=ROOT,
                                env={**os.environ, **traces.environment}, stdout=subprocess.PIPE)
        cleanup.enter_context(demo)
        cleanup.callback(demo.kill)
        watcher = int(demo.stdout.readline())
        wait_equal(lambda: sorted(traces.processes().values()), ["bash", "sleep", "sleep"])
        os.kill(watcher, signal.SIGKILL)
        until = time.monotonic_ns() + gap
        while time.monotonic_ns() < until:
            pass
        demo.send_signal(signal.SIGHUP)
        demo.wait(PATIENCE)
        wait_equal(traces.processes, {})


def test_even_sigkill_leaves_nothing_running(terminal, traces):
    terminal.process.kill()
    wait_equal(traces.processes, {})


@pytest.mark.parametrize("server", ["segpaneld", "mosquitto"])
def test_a_server_that_dies_ends_the_demo(terminal, traces, server):
    os.kill(traces.find(server), signal.SIGKILL)
    assert terminal.finish() == 1
    assert terminal.is_restored and b"ended early" in terminal.received
    traces.assert_none()


def test_a_signal_stops_the_build(run_demo, traces, tmp_path):
    put_on_path = write_program(tmp_path, "meson", "sleep 1000; true")
    demo = run_demo(**put_on_path)
    wait_until(lambda: traces.find("sleep"), "the build to start", BUILD_PATIENCE)
    demo.process.terminate()
    assert demo.finish() == 128 + signal.SIGTERM
    traces.assert_none()


def test_a_failed_build_is_shown(run_demo, traces, tmp_path):
    demo = run_demo(**write_program(tmp_path, "meson", "echo no compiler; exit 1"))
    assert demo.finish(BUILD_PATIENCE) == 1
    assert "no compiler" in demo.errors
    traces.assert_none()


def test_an_unknown_option(run_demo):
    demo = run_demo("--wbe")
    assert demo.finish() == 64
    assert demo.errors.startswith("Usage:")


def write_program(directory, name, script):
    """Returns the environment in which it stands in for the real one."""
    (directory / name).write_text(f"#!/bin/sh\n{script}\n")
    (directory / name).chmod(0o755)
    return {"PATH": f"{directory}:{os.environ['PATH']}"}


def test_the_dashboard_is_served_on_loopback_behind_a_password(run_demo, traces, tmp_path):
    opened = tmp_path / "opened"
    desktop = write_program(tmp_path, "xdg-open", f'echo "$1" >{opened}')
    demo = run_demo("--web", WAYLAND_DISPLAY="pretend", **desktop)
    demo.wait_text("Running until stopped", BUILD_PATIENCE)
    (printed,) = re.findall(r"http://\S+", demo.output)
    wait_equal(lambda: opened.exists() and opened.read_text(), f"{printed}\n")
    assert [host for host, _ in listening_addresses(traces.find("mosquitto"))] == ["0100007F"] * 2

    url = urllib.parse.urlsplit(printed)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(printed) as page:
        assert page.read() == (ROOT / "build/demo/dashboard/www/index.html").read_bytes()
    settings = dict(urllib.parse.parse_qsl(url.fragment))
    assert settings["url"] == f"ws://127.0.0.1:{url.port}"
    assert is_admitted(url.port, settings["username"], settings["password"])
    assert not is_admitted(url.port, settings["username"], "guess")
    assert not is_admitted(url.port)

    demo.process.terminate()
    assert demo.finish() == 128 + signal.SIGTERM
    traces.assert_none()
