"""Values from files and from the machine itself."""

import os
from pathlib import Path

import pytest

from support.digits import history, on_chip, shown, wait_shown
from support.lifecycle import reload, restart
from support.machine import IP, Machine, new_link, write_whole
from support.models import panel_on
from support.values import BOARD, causes, led, send, values
from support.waiting import wait_equal, wait_until

EIGHT_DIGITS = panel_on("zlg72128").replace("0-3", "0-7")
ADDRESS = EIGHT_DIGITS + "[page front/address]\nsystem = ip\n"


class Files:
    """The page shows `probe`. The LED follows a file that is read as often, and so tells time."""

    def __init__(self, directory, panel):
        self.probe, self.switch, self.panel = directory / "probe", directory / "switch", panel
        write_whole(self.switch, "off")

    def layout(self, lines=""):
        return (f"{BOARD}[led front/alarm]\nfile = {self.switch}\nevery = 100ms\n"
                f"[value front/probe]\nfile = {self.probe}\nevery = 100ms\n{lines}\n"
                "[page front/p]\nvalue = probe\n")

    def write(self, text):
        write_whole(self.probe, text)

    def let_reads_pass(self):
        for state in "on", "off", "on", "off":
            write_whole(self.switch, state)
            wait_equal(lambda: self.panel.frame and led(self.panel), state)


@pytest.fixture
def files(tmp_path, panel):
    return Files(tmp_path, panel)


@pytest.fixture
def machine(tmp_path, cleanup):
    return Machine(tmp_path, cleanup)


def test_a_file_is_followed_with_no_broker(broker, launch, files):
    broker.stop()
    files.write("72 01 : crc=57 YES\n72 01 t=23125\n")
    daemon = launch(files.layout("extract = t=(-?\\d+)\nscale = 0.001") + "decimals = 1\n")
    wait_equal(lambda: on_chip(daemon), "_23.1")
    files.write("72 01 : crc=57 YES\n72 01 t=-1500\n")
    wait_equal(lambda: on_chip(daemon), "_-1.5")


def test_a_file_and_a_topic_combine(start, panel, files):
    files.write('{"t": 21.5}')
    start(files.layout("json = t").replace("value = probe", "value = probe - outside")
          + values("outside"))
    files.let_reads_pass()
    assert shown(panel) == "----"
    assert send(panel, {"outside": "-4.2"}) == "_25.7"
    files.probe.unlink()
    wait_shown(panel, "----")


@pytest.mark.parametrize("content, cause", [
    (None, "No such file or directory"),
    ('{"t": 7}'.ljust(65537), "over the limit of 64 KiB"),
    ('{"u": 7}', 'no field "t"'),
    ('{"t": 7', "invalid JSON"),
], ids=["unreadable", "too large", "no field", "cut short"])
def test_a_bad_file_shows_dashes_and_is_reported_once_until_it_heals(start, panel, files, content,
                                                                     cause):
    files.write('{"t": 21}'.ljust(65536))
    start(files.layout("json = t"))
    for count in 1, 2:
        wait_shown(panel, "__21")
        if content:
            files.write(content)
        else:
            files.probe.unlink()
        wait_shown(panel, "----")
        files.let_reads_pass()
        assert [cause in text for text in causes(panel)] == [True] * count, causes(panel)
        files.write('{"t": 21}')


def test_an_emptied_file_leaves_no_old_value(start, panel, files):
    files.write("21\n")
    start(files.layout())
    wait_shown(panel, "__21")
    files.write("")
    wait_shown(panel, "----")


def test_a_fault_that_began_with_no_broker_is_published_once(launch, proxy, panel, client, files):
    proxy.unplug()
    daemon = launch(files.layout(), port=proxy.port)
    daemon.wait_log("cannot read")
    for _ in range(2):
        proxy.plug_in()
        wait_equal(lambda: client.last("segpanel/test/status"), "online")
        files.let_reads_pass()
        (cause,) = causes(panel)
        assert cause.startswith(f"value probe: cannot read {files.probe}: No such file")
        proxy.unplug()
        wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert daemon.log.count("cannot read") == 1


def test_a_fault_that_cleared_with_no_broker_is_not_published(launch, proxy, panel, client, files):
    proxy.unplug()
    daemon = launch(files.layout(), port=proxy.port)
    daemon.wait_log("cannot read")
    files.write("21")
    wait_equal(lambda: on_chip(daemon), "__21")
    proxy.plug_in()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    assert causes(panel) == []


def test_a_files_value_outlives_a_reload_but_not_a_stop(start, panel, client, files):
    def meanwhile():
        assert (shown(panel), led(panel)) == ("----", "off")
        files.probe.unlink()
        os.mkfifo(files.probe)

    files.write("21")
    write_whole(files.switch, "on")
    daemon = start(files.layout())
    wait_equal(lambda: (shown(panel), panel.frame and led(panel)), ("__21", "on"))
    seen = len(history(panel))
    reload(daemon, files.layout("scale = 2"))
    wait_shown(panel, "__42")
    assert history(panel)[seen:] == ["__42"]
    restart(daemon, client, meanwhile)
    assert history(panel)[seen:] == ["__42", "----"]


def threads_reading(daemon):
    def name(task):
        try:
            return (task / "comm").read_text()
        except OSError:  # it has just ended
            return ""

    return [name(task) for task in Path(f"/proc/{daemon.process.pid}/task").iterdir()].count(
        "segpanel-read\n")


def test_a_hung_file_holds_up_nothing_and_heals(start, panel, files, tmp_path):
    files.write("21")
    daemon = start(files.layout())
    wait_shown(panel, "__21")
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    os.link(pipe, tmp_path / "link")
    (tmp_path / "link").replace(files.probe)
    wait_shown(panel, "----")
    files.let_reads_pass()
    assert causes(panel) == [f"value probe: {files.probe} has not answered for 2s"]

    for scale in range(2, 12):
        reload(daemon, files.layout(f"scale = {scale}"))
    files.let_reads_pass()
    wait_equal(lambda: threads_reading(daemon), 1)
    assert shown(panel) == "----"

    # What the hung read brings at last is of unknown age.
    files.write("3")
    pipe.write_text("99")
    wait_shown(panel, "__33")
    assert history(panel)[-3:] == ["__21", "----", "__33"]


@pytest.mark.parametrize("is_dropped", [False, True], ids=["followed", "dropped by a reload"])
def test_a_hung_file_does_not_hold_up_a_stop(start, panel, client, files, is_dropped):
    os.mkfifo(files.probe)
    daemon = start(files.layout())
    files.let_reads_pass()
    wait_until(lambda: threads_reading(daemon), "the read")
    if is_dropped:
        reload(daemon, BOARD)
    panel.apply("display", "42")
    daemon.stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert '"42"' in (daemon.state_dir / "state.json").read_text()


def test_the_address_is_that_of_the_default_route_and_follows_changes(machine):
    daemon = machine.start(ADDRESS)
    for script, expected in [
        ("true", "--------"),
        (new_link("eth0", "192.0.2.7"), "192.0.2.7__"),
        (f"{new_link('wlan0', '10.0.0.9')}; {IP} route add default via 10.0.0.1 metric 600",
         "10.0.0.9___"),
        (f"{IP} route add default via 192.0.2.1 metric 100", "192.0.2.7__"),
        (f"{IP} link set eth0-far down", "10.0.0.9___"),
        (f"{IP} address flush dev wlan0; {IP} address add 10.0.0.44/24 dev wlan0", "10.0.0.44__"),
        (f"{IP} link set wlan0 down", "--------"),
    ]:
        machine.run(script)
        wait_equal(lambda: on_chip(daemon, 8), expected)


def test_the_host_name_is_as_of_the_last_reload(machine):
    layout = BOARD + "[page front/name]\nsystem = hostname\n"
    daemon = machine.start(layout)
    wait_equal(lambda: on_chip(daemon)[0], "P")
    machine.run("hostname hut")
    reload(daemon, layout)
    wait_equal(lambda: on_chip(daemon), "hut_")


@pytest.mark.parametrize("lines, path, content, expected", [
    ("cpu_temperature", "sys/class/thermal/thermal_zone0/temp", "48300\n", "_48.3"),
    ("cpu_temperature", "sys/class/thermal/thermal_zone0/temp", "-5000\n", "__-5"),
    ("load", "proc/loadavg", "0.42 0.31 0.25 1/123 4567\n", "_0.42"),
    ("uptime\nformat = duration", "proc/uptime", "273600.52 1000.10\n", "_76h"),
], ids=["warm", "frost", "load", "uptime"])
def test_a_fact_of_the_machine(machine, lines, path, content, expected):
    machine.write(path, content)
    daemon = machine.start(f"{BOARD}[page front/p]\nsystem = {lines}\n")
    wait_equal(lambda: on_chip(daemon), expected)


def test_a_machine_with_no_thermal_zone_says_so(machine):
    daemon = machine.start(BOARD + "[page front/p]\nsystem = cpu_temperature\nevery = 100ms\n")
    daemon.wait_log("cannot read /sys/class/thermal/thermal_zone0/temp")
    assert on_chip(daemon) == "----"
    machine.write("sys/class/thermal/thermal_zone0/temp", "51000\n")
    wait_equal(lambda: on_chip(daemon), "__51")
