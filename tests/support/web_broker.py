"""A mosquitto that also serves the dashboard and its WebSocket."""

import re
import secrets
import subprocess
from urllib.parse import urlencode

from .broker import Broker, free_port, is_listening
from .paths import BUILD, ROOT
from .waiting import wait_until

WWW = BUILD / "dashboard/www"


def documented_dashboard_rights():
    manual = (ROOT / "docs/dashboard.md").read_text()
    return re.search(r"^user dashboard\n(.+?)^```", manual, re.MULTILINE | re.DOTALL)[1]


class WebBroker(Broker):
    """socket_domain keeps its WebSocket listener on loopback; a random password backs that up."""

    def __init__(self, directory, password=None):
        super().__init__(directory)
        self.web_port = next(port for port in iter(free_port, None) if port != self.port)
        self.url = f"ws://127.0.0.1:{self.web_port}"
        self.page = f"http://127.0.0.1:{self.web_port}/"
        self.password = password or secrets.token_hex(8) + " &+#é"
        self.passwords, self.acl = directory / "passwords", directory / "acl"
        self.set_password(self.password)
        self.acl.write_text("user web\ntopic readwrite #\n")
        self.settings = (
            "per_listener_settings true\nallow_anonymous true\n"
            f"listener {self.web_port} 127.0.0.1\nprotocol websockets\nsocket_domain ipv4\n"
            f"http_dir {WWW}\npassword_file {self.passwords}\nacl_file {self.acl}\n"
        )

    def set_password(self, password):
        subprocess.check_call(["mosquitto_passwd", "-c", "-b", self.passwords, "web", password])

    def start(self):
        super().start()
        wait_until(lambda: is_listening(self.web_port), self.log_path.read_text)
        return self

    def fragment(self, **changes):
        fields = {"url": self.url, "username": "web", "password": self.password, **changes}
        return "#" + urlencode({name: value for name, value in fields.items() if value})
