"""Reloading and restarting a daemon that a client is watching."""

import json
import signal

from .client import Panel
from .waiting import wait_equal


def reload(daemon, layout, outcome="reloaded"):
    count = daemon.log.count(outcome)
    daemon.configure(layout)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log(outcome, count + 1)


def restart(daemon, client, meanwhile=lambda: None):
    status = f"segpanel/{daemon.node}/status"
    daemon.stop()
    wait_equal(lambda: client.last(status), "offline")
    meanwhile()
    daemon.start()
    wait_equal(lambda: client.last(status), "online")
    Panel(client, node=f"segpanel/{daemon.node}").sync()


def reboot(daemon, client, clock, seconds_ahead, vouched_by):
    def meanwhile():
        path = daemon.state_dir / "state.json"
        path.write_text(json.dumps({**json.loads(path.read_text()), "boot": "0" * 32}))
        clock.set(seconds_ahead, vouched_by)

    restart(daemon, client, meanwhile)
