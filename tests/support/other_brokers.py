"""aedes and HiveMQ CE, fetched once by npm and Maven. They listen on loopback only."""

import shutil

from .broker import Broker, free_port, is_listening
from .paths import ROOT
from .roots import cached, run
from .waiting import PATIENCE, wait_until

RECIPES = ROOT / "tests/brokers"
COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"

# Without these lines HiveMQ would listen on every interface and send usage statistics.
HIVEMQ_CONFIG = """<?xml version="1.0"?>
<hivemq>
  <listeners>
    <tcp-listener><port>{port}</port><bind-address>127.0.0.1</bind-address></tcp-listener>
  </listeners>
  <anonymous-usage-statistics><enabled>false</enabled></anonymous-usage-statistics>
  <persistence><mode>in-memory</mode></persistence>
</hivemq>
"""


def installed(name, command):
    """A copy of tests/brokers/NAME in which the command has run."""
    files = sorted(path for path in (RECIPES / name).iterdir() if path.is_file())

    def install(folder):
        for path in files:
            shutil.copy(path, folder)
        run(command, cwd=folder)

    return cached(name, [command, *(path.read_bytes() for path in files)], install)


class AedesBroker(Broker):
    """MQTT 3.1.1 only, with no login. `url` is its WebSocket listener."""

    def __init__(self, directory):
        super().__init__(directory)
        self.web_port = next(port for port in iter(free_port, None) if port != self.port)
        self.url = f"ws://127.0.0.1:{self.web_port}"

    def command(self):
        folder = installed("aedes", ["npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund"])
        return ["node", folder / "serve.js", str(self.port), str(self.web_port)]

    def start(self):
        super().start()
        wait_until(lambda: is_listening(self.web_port), self.log_path.read_text)
        return self


class HiveMqBroker(Broker):
    """MQTT 5. It takes several seconds to start."""

    start_timeout = 6 * PATIENCE

    def command(self):
        folder = installed("hivemq", ["mvn", "--batch-mode", "--quiet", COPY_DEPENDENCIES,
                                      "-DoutputDirectory=lib", "-Dmaven.repo.local=repository"])
        home = self.directory / f"hivemq-{self.port}"
        for name in "data", "extensions":
            (home / name).mkdir(parents=True, exist_ok=True)
        (home / "config.xml").write_text(HIVEMQ_CONFIG.format(port=self.port))
        return ["java", "-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC",
                "-Djava.net.preferIPv4Stack=true", f"-Dhivemq.home={home}",
                "-cp", f"{folder}/lib/*", folder / "Serve.java", home]
