"""aedes, fetched once by npm. It listens on loopback only."""

import shutil

from .broker import Broker, free_port, is_listening
from .paths import ROOT
from .roots import cached, run
from .waiting import wait_until

RECIPE = ROOT / "tests/brokers/aedes"


def installed():
    """A copy of the recipe's folder, with its packages."""
    files = sorted(path for path in RECIPE.iterdir() if path.is_file())

    def install(folder):
        for path in files:
            shutil.copy(path, folder)
        run(["npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund"], cwd=folder)

    return cached("aedes", [path.read_bytes() for path in files], install)


class AedesBroker(Broker):
    """MQTT 3.1.1 only, with no login. `url` is its WebSocket listener."""

    def __init__(self, directory):
        super().__init__(directory)
        self.web_port = next(port for port in iter(free_port, None) if port != self.port)
        self.url = f"ws://127.0.0.1:{self.web_port}"

    def command(self):
        return ["node", installed() / "serve.js", str(self.port), str(self.web_port)]

    def start(self):
        super().start()
        wait_until(lambda: is_listening(self.web_port), self.log_path.read_text)
        return self
