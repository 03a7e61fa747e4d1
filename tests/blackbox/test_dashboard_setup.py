"""segpanel-dashboard-setup on a real mosquitto. tests/package runs it under systemd."""

import getpass
import os
import re
import subprocess
import urllib.parse
from http.client import HTTPConnection

import pytest

from support.broker import free_port, is_listening
from support.client import Client
from support.listeners import is_admitted, listening_addresses
from support.paths import ROOT
from support.waiting import wait_until
from support.web_broker import documented_dashboard_rights

SETUP = ROOT / "dashboard/setup/segpanel-dashboard-setup"
# These tests also run with a mosquitto 2.1 first on the PATH. That serves the page on its own port.
PAGE_OFFSET = int("version 2.0." not in subprocess.getoutput("mosquitto -h"))

# Stands in for systemd: one broker, whose restart fails if it does, or if the test says so.
SYSTEMCTL = """#!/bin/bash
cd "$(dirname "$0")"
case $1 in
restart | stop) ;;
is-active) exec test -f pid ;;
kill) exec kill -s "${3#--signal=}" "$(<pid)" ;;
*) exit 0 ;;
esac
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
        self.page = self.web + PAGE_OFFSET
        self.acl = directory / "segpanel-dashboard.acl"
        (directory / "conf.d").mkdir()
        (directory / "www").mkdir()
        (directory / "www/index.html").write_text("the page")
        (directory / "systemctl").write_text(SYSTEMCTL)
        (directory / "systemctl").chmod(0o755)
        subprocess.check_call(["mosquitto_passwd", "-c", "-b", directory / "logins", "ha", "own"])

    def new_port(self):
        port = next(port for port in iter(free_port, None) if not {port, port + 1} & self.ports)
        self.ports |= {port, port + 1}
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
        return self.run("--page", self.directory / "www", "--port", str(self.web),
                        "--listen", "127.0.0.1", *options)

    def run(self, *options):
        return subprocess.run(
            [SETUP, "--config", self.directory / "mosquitto.conf", *options],
            env={**os.environ, "PATH": f"{self.directory}:{os.environ['PATH']}"},
            capture_output=True, text=True)

    def login(self, *options):
        """Runs the setup, and returns the settings in the link that it prints."""
        done = self.setup(*options)
        assert done.returncode == 0, done.stdout + done.stderr
        link = urllib.parse.urlsplit(re.findall(r"http://\S+", done.stdout)[-1])
        assert link.netloc == f"127.0.0.1:{self.page}"
        return dict(urllib.parse.parse_qsl(link.fragment))

    def upgrade(self):
        """As the package does it, with none of the first run's options."""
        return self.run("--upgrade")

    def get(self, path):
        connection = HTTPConnection("127.0.0.1", self.page)
        connection.request("GET", path)
        with connection.getresponse() as response:
            return response.read() if response.status == 200 else None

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
LAYOUTS = [
    OPEN,
    {"home": "allow_anonymous true\n{first}"},
    {"home": "{logins}\r\n{first}\r\n{second}\r\n"},
    {"home": "{first}\n{second}\n{logins}\nallow_anonymous true\n"},
    {"a": "{first}\n", "B": "{logins}\n", "c": "{second}\n"},
    {"main": "{logins}\n{first}", "more": "{second}\n"},
    {"home": "per_listener_settings false\n{first}\n{second}\n{logins}\n"},
    {"home": "per_listener_settings true\n{first}\nallow_anonymous true\n{second}\n{logins}\n"},
    {"home": "{first}\n"},
]


@pytest.mark.parametrize("files", LAYOUTS, ids=repr)
def test_the_dashboard_gets_a_password_and_other_listeners_keep_theirs(machine, files):
    machine.configure(**files)
    machine.systemctl("restart")
    before, addresses = machine.admissions, machine.addresses
    assert before
    link = machine.login()
    assert machine.admissions == before
    assert machine.addresses == addresses | {("0100007F", f"{port:04X}")
                                             for port in (machine.web, machine.page)}
    assert (machine.get("/"), machine.get("/api/v1/listeners")) == (b"the page", None)
    assert link["url"] == f"ws://127.0.0.1:{machine.web}"
    assert is_admitted(machine.web, link["username"], link["password"])
    for login in [(), (link["username"], "guess"), ("ha", "own")]:
        assert not is_admitted(machine.web, *login)


def test_the_login_has_the_rights_that_the_manual_lists(machine):
    machine.configure(**OPEN)
    machine.login()
    user, *rights = machine.acl.read_text().splitlines()
    assert user == "user dashboard"
    assert sorted(rights) == sorted(documented_dashboard_rights().splitlines())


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


# What the first set-up wrote.
RELEASED_ACL = (ROOT / "tests/support/released-dashboard.acl").read_text()
ADDED = """\
topic read segpanel/+/+/showing
topic read segpanel/+/+/layer
topic read segpanel/+/+/pages
topic read segpanel/+/+/value/+
"""
STATE = "topic read segpanel/+/+/state\n"


def set_up_as_released(machine, acl=RELEASED_ACL, files=OPEN):
    machine.configure(**files)
    link = machine.login()
    machine.acl.write_text(acl)
    machine.systemctl("restart")
    return link


@pytest.fixture
def join(cleanup):
    def join(port, *login, transport="tcp"):
        client = Client(port, transport=transport,
                        prepare=lambda paho: login and paho.username_pw_set(*login))
        cleanup.callback(client.close)
        return client

    return join


def upgrade_and_wait(machine):
    done = machine.upgrade()
    assert done.returncode == 0, done.stderr
    wait_until(lambda: "Reloading config" in (machine.directory / "log").read_text(), "a reload")


def test_an_upgrade_lets_an_open_page_read_the_new_topics_and_no_more(machine, join):
    link = set_up_as_released(machine)
    node = join(machine.first)
    page = join(machine.web, "dashboard", link["password"], transport="websockets")

    def readable():
        page.messages.clear()
        for level in ("entry", "showing", "layer", "pages", "value/count", "state"):
            node.publish(f"segpanel/hall/front/{level}", level)
        page.wait_count("segpanel/hall/front/state")
        return [message.text for message in page.messages]

    assert readable() == ["state"]
    upgrade_and_wait(machine)
    assert readable() == ["showing", "layer", "pages", "value/count", "state"]

    node.messages.clear()
    for level in ("key/ok", "entry", "value/count", "display/set"):
        page.publish(f"segpanel/hall/front/{level}", level)
    node.wait_count("segpanel/hall/front/display/set")
    assert [message.text for message in node.messages if message.text != "state"] == ["display/set"]


@pytest.mark.parametrize("files", LAYOUTS[:-1], ids=repr)
def test_an_upgrade_changes_only_the_acl_and_disconnects_nobody(machine, join, files):
    link = set_up_as_released(machine, files=files)
    admissions, before, status = machine.admissions, machine.files, machine.acl.stat()
    client = join(machine.first, *(() if admissions[0][0] else ("ha", "own")))
    upgrade_and_wait(machine)
    client.publish("still", "here")
    client.wait_count("still")
    assert machine.admissions == admissions
    assert is_admitted(machine.web, "dashboard", link["password"])
    assert not is_admitted(machine.web)
    upgraded = RELEASED_ACL.replace(STATE, STATE + ADDED).encode()
    assert machine.files == {**before, machine.acl: upgraded}
    assert machine.acl.stat()[:6] == status[:6]  # its mode and owner


GUEST = f"user guest\n{STATE}topic read segpanel/+/+/layer\n"
WITHHELD = ("topic deny segpanel/+/+/pages\n# topic read segpanel/+/+/value/+\n"
            "topic read segpanel/+/+/showing\n")


@pytest.mark.parametrize("old, new", [
    (f"user dashboard\n{STATE}", f"user dashboard\n{STATE}{ADDED}"),
    (f"user dashboard\n{STATE.strip()}", f"user dashboard\n{STATE}{ADDED}"),
    (f"{STATE}{GUEST}user dashboard\n{STATE}{GUEST}",
     f"{STATE}{GUEST}user dashboard\n{STATE}{ADDED}{GUEST}"),
    (f"user dashboard\n{STATE}{WITHHELD}",
     f"user dashboard\n{STATE}topic read segpanel/+/+/layer\n{WITHHELD}"),
    ("user dashboard\r\ntopic read é&\\1/hall/+/state\r\n",
     "user dashboard\r\ntopic read é&\\1/hall/+/state\r\n"
     + ADDED.replace("segpanel/+", "é&\\1/hall")),
    ("user dashboard\ntopic deny segpanel/+/+/state", None),
    (f"user dashboard\n#{STATE}", None),
    ("", None),
], ids=["watch only", "no last newline", "other users", "withheld", "one node under a prefix",
        "denied", "comment", "empty"])
def test_an_upgrade_keeps_what_the_owner_changed_and_a_second_does_nothing(machine, old, new):
    machine.configure(**OPEN)
    machine.acl.write_bytes(old.encode())
    assert machine.upgrade().returncode == 0
    again = machine.upgrade()
    assert (again.returncode, again.stdout, again.stderr) == (0, "", "")
    assert machine.acl.read_bytes().decode() == (new or old)
    assert not (machine.directory / "pid").exists()


def test_an_upgrade_does_nothing_where_there_is_no_dashboard(machine):
    for prepare in (lambda: None, lambda: machine.configure(**OPEN)):
        prepare()
        before, done = machine.files, machine.upgrade()
        assert (done.returncode, done.stdout, done.stderr, machine.files) == (0, "", "", before)


def test_an_upgrade_does_not_make_the_broker_read_a_broken_configuration(machine):
    set_up_as_released(machine)
    machine.configure(later="no_such_option 1\n")
    done = machine.upgrade()
    assert done.returncode == 78 and "conf.d/later.conf" in done.stderr
    assert machine.acl.read_text() == RELEASED_ACL
    assert "Reloading" not in (machine.directory / "log").read_text()


def test_an_upgrade_to_mosquitto_2_1_gives_the_page_a_listener(machine):
    """Debian 12 and 13 have no 2.1, so a stand-in says that it is one and accepts anything."""
    home, own = machine.directory, machine.directory / "conf.d/zz-segpanel-dashboard.conf"
    (home / "lib").mkdir()
    (home / "lib/mosquitto_acl_file.so").touch()
    (home / "sbin").mkdir()
    (home / "sbin/mosquitto").write_text("#!/bin/sh\necho mosquitto version 2.1.2 running\n"
                                         "[ $1 = -h ] || exec sleep 60\n")
    (home / "sbin/mosquitto").chmod(0o755)
    (home / "mosquitto").symlink_to("sbin/mosquitto")
    machine.configure(**OPEN)
    machine.acl.write_text(RELEASED_ACL)
    written = f"listener {machine.web} 127.0.0.1\nprotocol websockets\nhttp_dir /the page\n"
    own.write_text(written)

    assert f"http://127.0.0.1:{machine.web + 1}/" in machine.upgrade().stdout
    assert machine.upgrade().stdout == ""
    assert own.read_text() == f"""{written}
listener {machine.web + 1} 127.0.0.1
protocol http_api
http_dir /the page
listener_allow_anonymous true
plugin_load segpanel-dashboard-page.acl {home}/lib/mosquitto_acl_file.so
plugin_opt_acl_file {home}/segpanel-dashboard-page.acl
plugin_use segpanel-dashboard-page.acl
"""
    page_acl = (home / "segpanel-dashboard-page.acl").read_text()
    assert page_acl == "topic read /#\ntopic deny /api/#\n"
