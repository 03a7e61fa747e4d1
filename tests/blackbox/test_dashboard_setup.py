"""segpanel-dashboard-setup on a real mosquitto. tests/package runs it under systemd."""

import getpass
import os
import re
import subprocess
import urllib.parse

import pytest

from support.broker import free_port, is_listening
from support.listeners import is_admitted, listening_addresses
from support.paths import ROOT
from support.waiting import wait_until
from support.web_broker import documented_dashboard_rights

SETUP = ROOT / "dashboard/setup/segpanel-dashboard-setup"

# Stands in for systemd: one broker, whose restart fails if it does, or if the test says so.
SYSTEMCTL = """#!/bin/bash
cd "$(dirname "$0")"
case $1 in restart | stop) ;; *) exit 0 ;; esac
if [[ -f pid ]] && kill "$(<pid)"; then
    while grep -qs '^State:.[^Z]' "/proc/$(<pid)/status"; do sleep 0.02; done
fi
rm -f pid
[[ $1 == restart ]] || exit 0
echo >>restarts
if rm refuse-once; then exit 1; fi
: >log
setsid mosquitto -c mosquitto.conf &>log </dev/null &
echo $! >pid
until grep -q ' running$' log; do kill -0 $! || exit 1; sleep 0.02; done
"""


class Machine:
    def __init__(self, directory):
        self.directory = directory
        self.ports = set()
        self.first, self.second, self.web = self.new_port(), self.new_port(), self.new_port()
        (directory / "conf.d").mkdir()
        (directory / "www").mkdir()
        (directory / "www/index.html").write_text("the page")
        (directory / "systemctl").write_text(SYSTEMCTL)
        (directory / "systemctl").chmod(0o755)
        subprocess.check_call(["mosquitto_passwd", "-c", "-b", directory / "logins", "ha", "own"])

    def new_port(self):
        port = next(port for port in iter(free_port, None) if port not in self.ports)
        self.ports.add(port)
        return port

    def configure(self, main="", **files):
        names = {"first": f"listener {self.first} 127.0.0.1",
                 "second": f"listener {self.second} 127.0.0.1",
                 "logins": f"password_file {self.directory}/logins"}
        (self.directory / "mosquitto.conf").write_text(
            f"user {getpass.getuser()}\n{main.format(**names)}\n"
            f"include_dir {self.directory}/conf.d\n")
        for name, text in files.items():
            (self.directory / f"conf.d/{name}.conf").write_text(text.format(**names))

    def systemctl(self, action):
        subprocess.run([self.directory / "systemctl", action], check=True, capture_output=True)

    def setup(self, *options):
        return subprocess.run(
            [SETUP, "--config", self.directory / "mosquitto.conf", "--page", self.directory / "www",
             "--port", str(self.web), "--listen", "127.0.0.1", *options],
            env={**os.environ, "PATH": f"{self.directory}:{os.environ['PATH']}"},
            capture_output=True, text=True)

    def login(self, *options):
        """Runs the setup, and returns the settings in the link that it prints."""
        done = self.setup(*options)
        assert done.returncode == 0, done.stdout + done.stderr
        link = urllib.parse.urlsplit(re.findall(r"http://\S+", done.stdout)[-1])
        assert link.netloc == f"127.0.0.1:{self.web}"
        return dict(urllib.parse.parse_qsl(link.fragment))

    @property
    def files(self):
        return {path: path.read_bytes() for path in self.directory.rglob("*.*") if path.is_file()}

    @property
    def restarts(self):
        return len((self.directory / "restarts").read_text())

    @property
    def addresses(self):
        return set(listening_addresses((self.directory / "pid").read_text().strip()))

    @property
    def admissions(self):
        """Whom each of the owner's listeners lets in."""
        return [[is_admitted(port, *login, transport="tcp")
                 for login in [(), ("ha", "own"), ("ha", "guess")]]
                for port in (self.first, self.second) if is_listening(port)]


@pytest.fixture
def machine(tmp_path, cleanup):
    machine = Machine(tmp_path)
    cleanup.callback(machine.systemctl, "stop")
    return machine


OPEN = {"home": "{first}\nallow_anonymous true\n"}


@pytest.mark.parametrize("files", [
    OPEN,
    {"home": "allow_anonymous true\n{first}"},
    {"home": "{logins}\r\n{first}\r\n{second}\r\n"},
    {"home": "{first}\n{second}\n{logins}\nallow_anonymous true\n"},
    {"a": "{first}\n", "B": "{logins}\n", "c": "{second}\n"},
    {"main": "{logins}\n{first}", "more": "{second}\n"},
    {"home": "per_listener_settings false\n{first}\n{second}\n{logins}\n"},
    {"home": "per_listener_settings true\n{first}\nallow_anonymous true\n{second}\n{logins}\n"},
    {"home": "{first}\n"},
], ids=repr)
def test_the_dashboard_gets_a_password_and_other_listeners_keep_theirs(machine, files):
    machine.configure(**files)
    machine.systemctl("restart")
    before, addresses = machine.admissions, machine.addresses
    assert before
    link = machine.login()
    assert machine.admissions == before
    assert machine.addresses == addresses | {("0100007F", f"{machine.web:04X}")}
    assert link["url"] == f"ws://127.0.0.1:{machine.web}"
    assert is_admitted(machine.web, link["username"], link["password"])
    for login in [(), (link["username"], "guess"), ("ha", "own")]:
        assert not is_admitted(machine.web, *login)


def test_the_login_has_the_rights_that_the_manual_lists(machine):
    machine.configure(**OPEN)
    machine.login()
    acl = (machine.directory / "segpanel-dashboard.acl").read_text()
    assert acl == f"user dashboard\n{documented_dashboard_rights()}"


def test_running_it_again_replaces_the_password_and_removing_it_closes_the_port(machine):
    machine.configure(**OPEN)
    old, new = machine.login(), machine.login("--prefix", "home/é&")
    assert new["prefix"] == "home/é&"
    assert is_admitted(machine.web, "dashboard", new["password"])
    assert not is_admitted(machine.web, "dashboard", old["password"])
    assert not any(new["password"].encode() in text for text in machine.files.values())

    assert machine.setup("--remove").returncode == 0
    assert not is_listening(machine.web)
    assert machine.admissions == [[True, True, True]]


@pytest.mark.parametrize("files, cause", [
    ({"home": "{first}\nallow_anonymous true\n", "later": "no_such_option 1\n"},
     "conf.d/later.conf"),
    ({"home": "{first}\nallow_anonymous true\n{second}\nallow_anonymous false\n"}, "given twice"),
    ({"home": "{first}\nplugin /usr/lib/some.so\n"}, "loads a plugin"),
])
def test_a_configuration_that_will_not_work_is_never_given_to_the_broker(machine, files, cause):
    machine.configure(**OPEN)
    machine.systemctl("restart")
    machine.configure(**files)
    before = machine.files
    done = machine.setup()
    assert done.returncode == 78 and cause in done.stderr
    assert (machine.files, machine.restarts) == (before, 1)


def test_a_failed_restart_is_undone(machine):
    machine.configure(**OPEN)
    link = machine.login()
    before = machine.files
    (machine.directory / "refuse-once").touch()
    done = machine.setup()
    assert done.returncode == 1 and "did not restart" in done.stderr
    assert machine.files == before
    wait_until(lambda: is_listening(machine.web), "the old listener")
    assert is_admitted(machine.web, "dashboard", link["password"])


def test_a_port_in_use_is_refused(machine):
    machine.configure(**OPEN)
    machine.systemctl("restart")
    before = machine.files
    done = machine.setup("--port", str(machine.first))
    assert done.returncode == 69 and "--port" in done.stderr
    assert machine.files == before


@pytest.mark.parametrize("options", [["--port", "x"], ["--listen", "a b"], ["--prefix", "a/#"],
                                     ["--wrong"], ["word"]])
def test_a_bad_option_is_refused(machine, options):
    assert machine.setup(*options).returncode == 64
