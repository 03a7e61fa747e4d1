"""Where a broker listens, and whom it lets in."""

import os
import threading
from contextlib import suppress
from pathlib import Path

import paho.mqtt.client as mqtt

from .waiting import PATIENCE


def is_admitted(port, *login, transport="websockets"):
    version = [mqtt.CallbackAPIVersion.VERSION2] if hasattr(mqtt, "CallbackAPIVersion") else []
    client = mqtt.Client(*version, transport=transport)
    codes, ended = [], threading.Event()
    client.on_connect = lambda _c, _u, _f, code, *_: (codes.append(code), ended.set())
    client.on_disconnect = lambda *_: ended.set()
    if login:
        client.username_pw_set(*login)
    client.connect("127.0.0.1", port)
    client.loop_start()
    assert ended.wait(PATIENCE)
    client.disconnect()
    client.loop_stop()
    return codes[:1] == [0]


def listening_addresses(pid):
    """Pairs of an address and a port, in hexadecimal as /proc spells them."""
    sockets = set()
    for link in Path(f"/proc/{pid}/fd").iterdir():
        with suppress(FileNotFoundError):  # a client has just left
            sockets.add(os.readlink(link))
    tables = [path.read_text() for path in Path(f"/proc/{pid}/net").glob("tcp*")]
    rows = [line.split() for table in tables for line in table.splitlines()[1:]]
    return [tuple(r[1].split(":")) for r in rows if r[3] == "0A" and f"socket:[{r[9]}]" in sockets]
