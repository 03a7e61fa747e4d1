"""A daemon with no broker, in namespaces whose links, host name, /sys and load a test makes up."""

import subprocess

import pytest

from .broker import free_port
from .daemon import Daemon
from .paths import system_program
from .waiting import PATIENCE

PRIVATE = ["unshare", "--map-root-user", "--net", "--uts", "--mount"]
IP = system_program("ip")


def new_link(name, address):
    """A cable's two ends. NAME-far is the switch."""
    return (f"{IP} link add {name} type veth peer name {name}-far; {IP} link set {name}-far up; "
            f"{IP} link set {name} up; {IP} address add {address}/24 dev {name}")


def write_whole(path, text):
    """No reader sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    new = path.with_name(f"{path.name}.new")
    new.write_text(text)
    new.replace(path)


class Machine:
    def __init__(self, directory, cleanup):
        probe = [*PRIVATE, "sh", "-ec", new_link("eth0", "192.0.2.1")]
        if subprocess.run(probe, capture_output=True).returncode:
            pytest.skip("this user may not make a network namespace with a veth link")
        self.directory, self.cleanup = directory, cleanup
        self.daemon = None
        (directory / "sys").mkdir()

    def write(self, path, text):
        """A file under sys/ at any time, or one directly under proc/ before the start."""
        write_whole(self.directory / path, text)

    def start(self, layout, addresses=None):
        steps = [f"{IP} link set lo up", "hostname pi",
                 *(new_link(*link) for link in (addresses or {}).items()),
                 'mount --bind "$0/sys" /sys',
                 *(f'mount --bind "$0/proc/{path.name}" /proc/{path.name}'
                   for path in self.directory.glob("proc/*")),
                 'exec "$@"']
        self.daemon = Daemon(self.directory, free_port(), layout)
        self.daemon.wrapper = [*PRIVATE, "sh", "-ec", "; ".join(steps), self.directory]
        self.cleanup.callback(self.daemon.stop)
        return self.daemon.start()

    def run(self, script):
        subprocess.run(["nsenter", f"--target={self.daemon.process.pid}", "--user", "--net",
                        "--uts", "--preserve-credentials", "sh", "-ec", script],
                       check=True, timeout=PATIENCE)
