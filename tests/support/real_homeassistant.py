"""A real Home Assistant, used through its REST and WebSocket APIs."""

import itertools
import json
import re
import shutil
import signal
import subprocess
import urllib.error
import urllib.parse
import urllib.request
from contextlib import closing, contextmanager, suppress

import websocket
import yaml

from .broker import free_port
from .homeassistant_install import install
from .paths import ROOT
from .waiting import wait_equal, wait_until

# It is a large Python program, and may share a slow machine with other tests.
TIMEOUT = 180
CONFIGURATION = """
homeassistant:
  time_zone: UTC
  country: GB
  packages: !include_dir_named packages
http:
  server_host: 127.0.0.1
  server_port: {port}
logbook:
automation: !include automations.yaml
"""
# Two alarms. The first works out its code, so that the code itself stands in no file.
ALARM_CODE = "0456123"
ALARMS = """
alarm_control_panel:
  - {platform: manual, name: Home, arming_time: 1, code_template: "0{{ 456000 + 123 }}"}
  - {platform: manual, name: Shed, arming_time: 0, code_arm_required: false}
"""
# What it says of having no network, pip or camera tools, and the marker that complaints() logs.
OWN_COMPLAINTS = (r"Skipping pip|any enabled IPv4 addresses|for (analytics|marketplace)$"
                  r"|\[haffmpeg|libturbojpeg|end of log")
# It logs this if a test stops the broker in the seconds before it sends its birth message.
LOST_BIRTH = r"ERROR .*never retrieved.*\nTraceback.*\n.*resubscribe_and_publish_birth_message"
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class RealHomeAssistant:
    """`directory` becomes its configuration folder. Each of `packages` is YAML to add to that."""

    def __init__(self, directory, packages=()):
        self.directory = directory
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = self.tokens = None
        self.lines_seen = 0
        self._ids = itertools.count()
        self.log_path = directory / "output.log"
        (directory / "configuration.yaml").write_text(CONFIGURATION.format(port=self.port))
        (directory / "automations.yaml").write_text("[]")
        (directory / "packages").mkdir()
        for number, package in enumerate(packages):
            (directory / f"packages/part_{number}.yaml").write_text(package)
        shutil.copytree(ROOT / "blueprints", directory / "blueprints/automation/segpanel")

    def start(self):
        command = [install(), "-m", "homeassistant", "--skip-pip", "--log-no-color",
                   "-c", self.directory]
        with self.log_path.open("a") as log:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=self.directory,
                env={"HOME": self.directory, "LANG": "C.UTF-8"})
        wait_until(self._is_running, self.log_path.read_text, TIMEOUT)
        return self

    def _is_running(self):
        assert self.process.poll() is None, self.log_path.read_text()
        with suppress(OSError):
            self.tokens = self.tokens or self._make_owner()
            return self.request("/api/config")["state"] == "RUNNING"

    def _make_owner(self):
        client = f"{self.url}/"
        code = self.request("/api/onboarding/users", {
            "client_id": client, "name": "Owner", "username": "owner", "password": "for-tests",
            "language": "en"})["auth_code"]
        form = {"grant_type": "authorization_code", "code": code, "client_id": client}
        with HTTP.open(f"{self.url}/auth/token", urllib.parse.urlencode(form).encode()) as reply:
            return json.load(reply)

    @contextmanager
    def frozen(self):
        """What is sent meanwhile reaches it all at once, as on a busy machine."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def stop(self):
        """A clean stop, at which it writes all its files."""
        self.process.send_signal(signal.SIGTERM)
        try:
            self.process.wait(TIMEOUT)
        finally:
            self.kill()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
        self.process = None

    def add_broker(self, port):
        flows = "/api/config/config_entries/flow"
        flow = self.request(flows, {"handler": "mqtt"})
        done = self.request(f"{flows}/{flow['flow_id']}", {
            "broker": "127.0.0.1", "port": port,
            "other_settings": {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}})
        assert done["type"] == "create_entry", done

    def request(self, path, body=None):
        headers = {"Authorization": f"Bearer {self.tokens['access_token']}"} if self.tokens else {}
        data = None if body is None else json.dumps(body).encode()
        with HTTP.open(urllib.request.Request(self.url + path, data, headers),
                       timeout=TIMEOUT) as reply:
            return json.load(reply)

    @contextmanager
    def _commanded(self, kind, **fields):
        """Gives a command's result, and the WebSocket on which its events follow."""
        url = f"ws://127.0.0.1:{self.port}/api/websocket"
        with closing(websocket.create_connection(url, TIMEOUT, http_no_proxy=["*"])) as socket:
            socket.recv()
            socket.send(json.dumps({"type": "auth", "access_token": self.tokens["access_token"]}))
            socket.recv()
            socket.send(json.dumps({"id": 1, "type": kind, **fields}))
            reply = json.loads(socket.recv())
            assert reply["success"], reply
            yield reply["result"], socket

    def command(self, kind, **fields):
        with self._commanded(kind, **fields) as (result, _):
            return result

    def wait_subscribed(self):
        """It subscribes a moment after it is asked to, and in the order asked."""
        topic = f"subscribed/{next(self._ids)}"
        self.call("mqtt.publish", topic=topic, payload="yes", retain=True, qos=1)
        with self._commanded("mqtt/subscribe", topic=topic) as (_, socket):
            assert json.loads(socket.recv())["event"]["topic"] == topic

    def call(self, action, entity_id=None, **data):
        domain, service = action.split(".")
        target = {"entity_id": entity_id} if entity_id else {}
        self.command("call_service", domain=domain, service=service, service_data=data,
                     target=target)

    def settle(self):
        """Return once it has handled what the broker had for it, and what that made it publish."""
        for _ in range(3):
            self.call("mqtt.publish", topic="settle", payload="", qos=1)

    def _entity(self, entity_id):
        try:
            return self.request(f"/api/states/{entity_id}")
        except urllib.error.HTTPError as error:
            assert error.code == 404
            return {}

    def state(self, entity_id):
        return self._entity(entity_id).get("state")

    def attributes(self, entity_id):
        return self._entity(entity_id).get("attributes", {})

    def set_state(self, entity_id, state, **attributes):
        """Stands for an entity of some other integration."""
        self.request(f"/api/states/{entity_id}", {"state": state, "attributes": attributes})

    def wait_state(self, entity_id, expected):
        wait_equal(lambda: self.state(entity_id), expected)

    def wait_available(self, *entity_ids):
        for entity_id in entity_ids:
            wait_until(lambda: self.state(entity_id) not in (None, "unavailable"),
                       f"{entity_id} to be available")

    def wait_announced(self, client, node):
        """Until it has all that `client` saw a node announce, and what is enabled is available."""
        configs = {message.topic: message for message in client.on("homeassistant/device/+/config")}
        wanted = {component["unique_id"] for message in configs.values()
                  if message.text and message.json["device"]["name"].startswith(f"{node} ")
                  for component in message.json["components"].values() if len(component) > 1}
        assert wanted
        wait_equal(lambda: wanted - {entry["unique_id"] for entry in self.entities(node).values()},
                   set())
        self.wait_available(*(name for name, entry in self.entities(node).items()
                              if entry["unique_id"] in wanted and not entry["disabled_by"]))

    def entities(self, node):
        """The registry's entries for a node, disabled ones too, by entity id."""
        start = f".{node.replace('-', '_')}_"
        return {entry["entity_id"]: entry for entry in self.command("config/entity_registry/list")
                if start in entry["entity_id"]}

    def devices(self, node):
        return {device["name"]: device for device in self.command("config/device_registry/list")
                if device["name"].startswith(f"{node} ")}

    def notifications(self):
        return [entry["message"] for entry in self.command("persistent_notification/get")]

    def reload_mqtt(self):
        (entry,) = self.request("/api/config/config_entries/entry?domain=mqtt")
        self.request(f"/api/config/config_entries/entry/{entry['entry_id']}/reload", {})

    def set_automations(self, *automations):
        """Replace every automation. Each must load."""
        numbered = [{"id": str(next(self._ids)), **automation} for automation in automations]
        (self.directory / "automations.yaml").write_text(yaml.safe_dump(numbered))
        self.call("automation.reload")
        loaded = {state["attributes"].get("id") for state in self.request("/api/states")
                  if state["entity_id"].startswith("automation.") and state["state"] == "on"}
        assert loaded == {automation["id"] for automation in numbered}, self.complaints()
        if automations:
            self.wait_subscribed()

    def wait_idle(self):
        """Until no automation is running."""
        wait_equal(lambda: [state["entity_id"] for state in self.request("/api/states")
                            if state["attributes"].get("current")], [])

    def complaints(self):
        """The warnings and errors that it has logged since the last call."""
        if self.process:
            # A thread of its own writes the log, so wait until that has caught up.
            marker = f"end of log {next(self._ids)}."
            self.call("system_log.write", message=marker)
            wait_until(lambda: marker in self.log_path.read_text(), marker)
        log = re.sub(LOST_BIRTH, "", self.log_path.read_text())
        lines = re.findall(r"^\S+ \S+ ((?:WARNING|ERROR|CRITICAL) .*)", log, re.MULTILINE)
        fresh, self.lines_seen = lines[self.lines_seen:], len(lines)
        return [line for line in fresh if not re.search(OWN_COMPLAINTS, line)]

    def expect_complaints(self, pattern):
        """Take what was logged, which the test has caused on purpose."""
        others = [line for line in self.complaints() if not re.search(pattern, line)]
        assert others == [], others
