"""A private mosquitto on loopback."""

import getpass
import os
import random
import socket
import subprocess

from .paths import system_program
from .waiting import wait_until


def free_port():
    """A port below the ephemeral range, so that no client takes it while a broker restarts."""
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]) % 16
    while True:
        port = 12000 + 1000 * worker + random.SystemRandom().randrange(1000)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue


def is_listening(port, host="127.0.0.1"):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


class Broker:
    """Keeps nothing across a restart. `settings` follow its listener in mosquitto.conf."""

    def __init__(self, directory, settings="allow_anonymous true", host="127.0.0.1", port=None):
        self.host, self.port = host, port or free_port()
        self.directory = directory
        self.settings = settings
        self.log_path = directory / f"broker-{host}-{self.port}.log"
        self.process = None

    def command(self):
        config = self.directory / f"broker-{self.host}-{self.port}.conf"
        config.write_text(
            f"user {getpass.getuser()}\nset_tcp_nodelay true\n"
            f"listener {self.port} {self.host}\n{self.settings}\n"
        )
        return [system_program("mosquitto"), "-c", config]

    def start(self):
        with self.log_path.open("a") as log:
            self.process = subprocess.Popen(self.command(), stdout=log, stderr=log)
        wait_until(lambda: is_listening(self.port, self.host), self.log_path.read_text)
        return self

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None
