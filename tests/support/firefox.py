"""Headless Firefox, with as much of Selenium's driver as browser.Page uses.

Debian 12 has no geckodriver, so this speaks Firefox's own protocol, Marionette.
"""

import json
import os
import socket
import subprocess

from .waiting import PATIENCE, wait_until

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"

# Marionette turns off much else, but only once Firefox has started.
PREFERENCES = {
    "marionette.port": 0,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "toolkit.telemetry.enabled": False,
    # Whatever is left finds no name, and a proxy that refuses it. Loopback is never proxied.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 1,
    "network.proxy.socks": "127.0.0.1",
    "network.proxy.allow_bypass": False,
    "network.proxy.failover_direct": False,
}


class Element:
    def __init__(self, firefox, identity):
        self.reference = {ELEMENT: identity}
        self.firefox = firefox

    def call(self, command, **parameters):
        return self.firefox.call(f"WebDriver:{command}", id=self.reference[ELEMENT], **parameters)

    @property
    def accessible_name(self):
        return self.call("GetComputedLabel")

    @property
    def rect(self):
        return self.call("GetElementRect")

    def is_displayed(self):
        return self.call("IsElementDisplayed")

    def is_enabled(self):
        return self.call("IsElementEnabled")

    def click(self):
        self.call("ElementClick")

    def clear(self):
        self.call("ElementClear")

    def send_keys(self, *keys):
        self.call("ElementSendKeys", text="".join(keys))


class Firefox:
    """It has a new profile in `home`, and ends with the ExitStack `cleanup`."""

    def __init__(self, home, cleanup):
        refuser = cleanup.enter_context(socket.socket())
        refuser.bind(("127.0.0.1", 0))
        preferences = {**PREFERENCES, "network.proxy.socks_port": refuser.getsockname()[1]}
        home.mkdir()
        (home / "user.js").write_text("".join(
            f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items()))
        log, port = home / "log", home / "MarionetteActivePort"
        process = cleanup.enter_context(subprocess.Popen(
            ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", home],
            stdout=cleanup.enter_context(log.open("w")), stderr=subprocess.STDOUT,
            # The last lets script_errors() read the browser's console.
            env={"PATH": os.environ["PATH"], "HOME": home, "MOZ_CRASHREPORTER_DISABLE": "1",
                 "MOZ_REMOTE_ALLOW_SYSTEM_ACCESS": "1"}))
        cleanup.callback(process.terminate)
        number = wait_until(lambda: port.exists() and port.read_text(), log.read_text, 2 * PATIENCE)
        with socket.create_connection(("127.0.0.1", int(number)), 2 * PATIENCE) as link:
            self.stream = cleanup.enter_context(link.makefile("rwb"))
        self._receive()
        self.call("WebDriver:NewSession")

    def _receive(self):
        length = b""
        while (byte := self.stream.read(1)) != b":":
            assert byte, "Firefox has gone"
            length += byte
        return json.loads(self.stream.read(int(length)), object_hook=lambda fields: (
            Element(self, fields[ELEMENT]) if ELEMENT in fields else fields))

    def call(self, command, **parameters):
        request = json.dumps([0, 0, command, parameters], default=lambda e: e.reference).encode()
        self.stream.write(b"%d:%s" % (len(request), request))
        self.stream.flush()
        _, _, error, result = self._receive()
        assert not error, (command, error["error"], error["message"])
        return result.get("value", result) if isinstance(result, dict) else result

    def get(self, url):
        self.call("WebDriver:Navigate", url=url)

    def execute_script(self, script, *arguments):
        return self.call("WebDriver:ExecuteScript", script=script, args=arguments)

    def find_elements(self, by, selector):
        return self.call("WebDriver:FindElements", using=by, value=selector)

    def find_element(self, by, selector):
        return self.call("WebDriver:FindElement", using=by, value=selector)

    def _mouse(self, **action):
        mouse = {"type": "pointer", "id": "mouse", "actions": [action]}
        self.call("WebDriver:PerformActions", actions=[mouse])

    def point_at(self, element, right=0):
        """Moves the mouse to that many pixels right of its middle."""
        self.execute_script("arguments[0].scrollIntoView({block: 'nearest'})", element)
        self._mouse(type="pointerMove", origin=element, x=right, y=0)

    def press(self):
        self._mouse(type="pointerDown", button=0)

    def release(self):
        self._mouse(type="pointerUp", button=0)

    def script_errors(self, origin):
        """The exceptions and content-security violations of the pages from there."""
        self.call("Marionette:SetContext", value="chrome")
        errors = self.execute_script(
            "return Services.console.getMessageArray()"
            ".filter((m) => m instanceof Ci.nsIScriptError && m.flags === m.errorFlag)"
            ".map((m) => m.message)")
        self.call("Marionette:SetContext", value="content")
        return [error for error in errors if origin in error]
