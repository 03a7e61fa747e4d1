"""`host = a, b, c`. Three proxies before one broker stand in for a cluster's members."""

import subprocess

import pytest

from support.broker import free_port
from support.client import Panel
from support.ctl import NO_BROKER, USAGE, Ctl
from support.daemon import Daemon
from support.paths import SEGPANELD
from support.proxy import Proxy
from support.waiting import wait_equal

A, B, C = ADDRESSES = ["127.0.0.2", "127.0.0.3", "127.0.0.4"]
HOSTS = ", ".join(ADDRESSES)
STATUS = "segpanel/test/status"


@pytest.fixture
def members(broker, cleanup):
    port = free_port()
    members = [Proxy(broker.port, host=address, port=port) for address in ADDRESSES]
    for member in members:
        cleanup.callback(member.close)
    return members


@pytest.mark.parametrize("fault", ["close", "silence"])
def test_the_daemon_leaves_a_member_that_dies_or_hangs(start, client, members, fault):
    daemon = start(host=HOSTS, port=members[0].port)
    daemon.wait_log(f"connected to {A}")
    getattr(members[0], fault)()
    daemon.wait_log(f"connected to {B}")
    Panel(client).apply("display", "1")
    wait_equal(lambda: client.last(STATUS), "online")


def test_it_starts_on_the_one_member_that_answers(start, members):
    members[0].close()
    members[1].silence()
    daemon = start(host=HOSTS, port=members[0].port)
    daemon.wait_log(f"connected to {C}")
    assert f"cannot connect to {A} port {members[0].port}: Connection refused" in daemon.log
    assert f"cannot connect to {B}" in daemon.log


def test_a_will_that_comes_late_is_answered_more_than_once(start, client):
    start()
    Panel(client).sync()
    client.publish(STATUS, "offline", retain=True)
    assert [m.text for m in client.wait_count(STATUS, 4)[1:4]] == ["offline", "online", "online"]


def test_segpanelctl_uses_the_one_member_that_answers(start, members):
    daemon = start(host=HOSTS, port=members[0].port)
    members[0].close()
    daemon.wait_log(f"connected to {B}")
    members[1].close()
    daemon.wait_log(f"connected to {C}")
    Ctl("-c", daemon.config_path).output("show", "front", "1")


def test_segpanelctl_passes_a_member_that_hangs(start, members):
    start()
    members[0].silence()
    Ctl("--host", HOSTS, "--port", members[0].port).output("show", "front", "1")


def test_segpanelctl_gives_each_members_cause(members):
    members[0].silence()
    members[1].close()
    members[2].close()
    ctl = Ctl("--host", HOSTS, "--port", members[0].port, "--timeout", 1)
    lines = ctl.failure(NO_BROKER, "list").splitlines()
    assert len(lines) == 3 and all(address in line for address, line in zip(ADDRESSES, lines))
    assert "no answer" in lines[0] and "Connection refused" in lines[2]


@pytest.mark.parametrize("hosts, cause", [
    (f"{A} {B}", "between commas"), (f"{A}:1883, {B}", "'port'"), (f"mqtt://{A}", "only a host"),
    (",", "give a host name"), (", ".join([A] * 17), "limit of 16"),
])
def test_a_bad_list_is_refused_by_both(tmp_path, hosts, cause):
    config = Daemon(tmp_path, free_port(), host=hosts).config_path
    checked = subprocess.run([SEGPANELD, "-c", config, "--check"], capture_output=True, text=True)
    assert checked.returncode and f"{config}:5" in checked.stderr and cause in checked.stderr
    assert cause in Ctl("--host", hosts).failure(USAGE, "list")
