"""One guest for each Debian release, and so for each libgpiod."""

import itertools
import textwrap
from contextlib import ExitStack, contextmanager

import pytest

from support.board import Board
from support.client import Panel
from support.guest import BARE_INIT, DAEMON_PATIENCE, Guest
from support.roots import SUITES, debian_root, side_by_side
from support.waiting import wait_equal, wait_until
from vm.keypad import Keypad
from vm.pins import Pins

node_numbers = itertools.count()


class GuestDaemon:
    """segpaneld on the guest's real devices. `prefix` is a command that runs it."""

    def __init__(self, guest, layout, prefix="", flags=""):
        self.guest = guest
        self.node = f"vm{next(node_numbers)}"
        guest.client.messages.clear()
        self._configure(layout)
        self.pid = guest.spawn(f"{prefix} /build/daemon/segpaneld -c /run/segpanel.conf {flags} "
                               ">/run/segpanel.log 2>&1")

    def _configure(self, layout):
        self.guest.write("/run/segpanel.conf", f"[daemon]\nnode = {self.node}\n"
                         f"[homeassistant]\ndiscovery = no\n{textwrap.dedent(layout)}")

    def reload(self, layout):
        reloads = self.log.count("reloaded")
        self._configure(layout)
        self.guest.run(f"kill -HUP {self.pid}")
        self.wait_log("reloaded", reloads + 1)

    @contextmanager
    def frozen(self):
        """It reads nothing meanwhile, so the kernel's buffers fill."""
        self.guest.run(f"kill -STOP {self.pid}")
        try:
            wait_until(lambda: set(self.threads("State")) == {"T"}, "a stop", DAEMON_PATIENCE)
            yield
        finally:
            self.guest.run(f"kill -CONT {self.pid}")

    def threads(self, field):
        """That field of each thread's status."""
        rows = self.guest.run(f"grep -hs ^{field}: /proc/{self.pid}/task/*/status; true")
        return [row.split()[1] for row in rows.splitlines()]

    def stop(self):
        if not self.pid:
            return
        status, log, self.pid = self.guest.stop(self.pid), self.log, None
        print(log)
        assert status == 0

    @property
    def log(self):
        return self.guest.run("cat /run/segpanel.log")

    def wait_log(self, text, count=1):
        wait_until(lambda: self.log.count(text) >= count, repr(text), DAEMON_PATIENCE)

    def panel(self, name="front", availability="online"):
        panel = Panel(self.guest.client, name, f"segpanel/{self.node}")
        wait_equal(lambda: (panel.client.last(f"segpanel/{self.node}/status"), panel.availability),
                   ("online", availability), DAEMON_PATIENCE)
        return panel


@pytest.fixture(scope="session", params=side_by_side(SUITES))
def release(request):
    return request.param


@pytest.fixture(scope="session")
def root(release):
    return debian_root(release)


@pytest.fixture(scope="session")
def build(root):
    return root.compile_for_guest()


@pytest.fixture(scope="session")
def guest(root, build, tmp_path_factory):
    with ExitStack() as cleanup:
        guest = Guest(root, build, BARE_INIT, tmp_path_factory.mktemp("vm"), cleanup)
        yield guest
        assert "Call Trace" not in guest.console


@pytest.fixture
def wire(guest, cleanup):
    """Puts chips on the guest's buses."""

    def wire(wiring):
        board = Board(guest, wiring)
        cleanup.callback(board.remove)
        return board

    return wire


@pytest.fixture
def pins(guest, release):
    return Pins(guest, release)


@pytest.fixture
def keypad(guest, cleanup):
    """Not yet plugged in."""
    keypad = Keypad(guest)
    cleanup.callback(keypad.unplug)
    return keypad


@pytest.fixture
def serve(guest, cleanup):
    """Starts the daemon in the guest."""

    def serve(layout, **options):
        daemon = GuestDaemon(guest, layout, **options)
        cleanup.callback(daemon.stop)
        return daemon

    return serve
