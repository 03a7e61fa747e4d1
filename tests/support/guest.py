"""A Debian root booted under QEMU, with the test board of tests/vm/module and no network."""

import json
import shlex
import socket
import subprocess
import uuid

from .broker import free_port
from .client import Client
from .paths import ROOT
from .roots import cached, require
from .waiting import wait_until

# Every instruction is emulated, perhaps on a busy machine.
GUEST_PATIENCE = 600
# For one reaction of a daemon there: shorter, so that a failed test does not cost ten minutes.
DAEMON_PATIENCE = 120
BARE_INIT = "/src/tests/vm/guest/bare-init"
SYSTEMD = "/sbin/init"


def boot_files(root):
    sources = [*sorted((ROOT / "tests/vm/module").iterdir()),
               *sorted((ROOT / "tests/vm/guest").glob("*initramfs*"))]
    return cached("kernel", [root.path.name, *(source.read_text() for source in sources)],
                  lambda folder: root.run("/src/tests/vm/guest/make-initramfs", folder))


class Port:
    """Lines of text to and from one of the guest's virtio ports, or QEMU's monitor."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(GUEST_PATIENCE)
        wait_until(lambda: self.socket.connect_ex(str(path)) == 0, f"QEMU to listen on {path}")
        self.lines = self.socket.makefile(errors="replace")

    def send(self, line):
        self.socket.sendall(f"{line}\n".encode())

    def receive(self):
        line = self.lines.readline()
        assert line, "the guest has stopped"
        return line

    def close(self):
        self.lines.close()
        self.socket.close()


class Guest:
    """Sees the tree at /src and the folder `build` at /build. What it writes is thrown away."""

    def __init__(self, root, build, init, directory, cleanup):
        require("qemu-system-x86_64")
        self.directory = directory
        self.console_path = directory / "console"
        self.mqtt_port = free_port()
        command = self._machine(root, build, init) + self._ports()
        with self.console_path.open("w") as console:
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=console,
                                            stderr=console)
        cleanup.callback(self.process.wait)
        cleanup.callback(self.process.kill)
        self.shell, self.bridge = Port(directory / "shell"), Port(directory / "bridge")
        cleanup.callback(self.shell.close)
        cleanup.callback(self.bridge.close)
        self.monitor = Port(directory / "monitor")
        cleanup.callback(self.monitor.close)
        self.qemu("qmp_capabilities")
        self._wait_for_agent()
        self.client = Client(self.mqtt_port)
        cleanup.callback(self.client.close)

    @staticmethod
    def _machine(root, build, init):
        boot = boot_files(root)
        # In a user namespace the shared files appear to be root's, whoever runs this.
        command = [
            "unshare", "--map-root-user",
            "qemu-system-x86_64", "-accel", "tcg", "-m", "1024", "-nodefaults", "-no-reboot",
            "-display", "none", "-nic", "none", "-serial", "stdio", "-device", "qemu-xhci",
            "-kernel", boot / "vmlinuz", "-initrd", boot / "initramfs",
            # Hardening that costs the emulator a fifth of its time is turned off.
            "-append", f"console=ttyS0 quiet panic=-1 mitigations=off no_timer_check "
                       f"norandmaps init_on_alloc=0 cryptomgr.notests "
                       f"systemd.getty_auto=0 systemd.mask=ldconfig.service "
                       f"systemd.default_timeout_start_sec={GUEST_PATIENCE} next_init={init}",
        ]
        if init == BARE_INIT:
            # Each instruction takes 8 ns of the guest's time, however busy the host is.
            command += ["-icount", "shift=3"]
        for tag, path in {"root": root.path, "src": ROOT, "build": build}.items():
            command += ["-virtfs",
                        f"local,path={path},mount_tag={tag},security_model=none,readonly=on"]
        return command

    def _ports(self):
        addresses = {
            "shell": f"path={self.directory}/shell",
            "bridge": f"path={self.directory}/bridge",
            "mqtt": f"host=127.0.0.1,port={self.mqtt_port},nodelay=on",
        }
        options = ["-qmp", f"unix:{self.directory}/monitor,server=on,wait=off",
                   "-device", "virtio-serial"]
        for name, address in addresses.items():
            options += ["-chardev", f"socket,id={name},{address},server=on,wait=off",
                        "-device", f"virtserialport,chardev={name},name={name}"]
        return options

    def _wait_for_agent(self):
        wait_until(lambda: "the agent is ready" in self.console or self.process.poll() is not None,
                   lambda: f"the guest to boot:\n{self.console}", GUEST_PATIENCE)
        assert self.process.poll() is None, self.console

    @property
    def console(self):
        return self.console_path.read_text(errors="replace")

    def qemu(self, command, **arguments):
        """Run a QMP command, such as one that plugs in a USB device."""
        self.monitor.send(json.dumps({"execute": command, "arguments": arguments}))
        while "return" not in (reply := json.loads(self.monitor.receive())):
            assert "error" not in reply, reply

    def attempt(self, command):
        """Run a command in the guest's one shell. Returns its exit status and what it printed."""
        end = uuid.uuid4().hex
        self.shell.send(f"eval {shlex.quote(command)} </dev/null 2>&1; echo {end} $?")
        output = ""
        while end not in output:
            output += self.shell.receive()
        printed, status = output.split(end)
        return int(status), printed.strip()

    def run(self, command):
        status, printed = self.attempt(command)
        assert status == 0, f"{command} gave {status}:\n{printed}"
        return printed

    def write(self, path, text):
        self.run(f"printf %s {shlex.quote(text)} >{path}")

    def spawn(self, command):
        """Start a command in the background, and return its process id."""
        return int(self.run(f"{command} & echo $!"))

    def stop(self, pid):
        """End a spawned command with SIGTERM, and return its exit status."""
        return self.attempt(f"kill {pid}; wait {pid}")[0]
