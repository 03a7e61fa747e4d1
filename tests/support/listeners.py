"""Where a broker listens, and whom it lets in."""

import os
from contextlib import suppress
from pathlib import Path

import paho.mqtt.client as mqtt

from .waiting import wait_until


def is_admitted(port, *login, transport="websockets"):
    version = [mqtt.CallbackAPIVersion.VERSION2] if hasattr(mqtt, "CallbackAPIVersion") else []
    client = mqtt.Client(*version, transport=transport)
    codes = []
    client.on_connect = lambda _c, _u, _f, code, *_: codes.append(code)
    if login:
        client.username_pw_set(*login)
    client.connect("127.0.0.1", port)
    wait_until(lambda: client.loop(0.05) or codes, "the broker's answer")
    client.disconnect()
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
