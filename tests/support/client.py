"""An MQTT client that records what it receives."""

import functools
import json
import socket
import threading
import uuid
from collections import namedtuple

import paho.mqtt.client as mqtt

from .waiting import PATIENCE, wait_until

# Waiting asks this of every message again and again, and paho builds a tree for each answer.
matches = functools.lru_cache(maxsize=None)(mqtt.topic_matches_sub)


class Message(namedtuple("Message", "topic text retained qos")):
    @property
    def json(self):
        return json.loads(self.text)


def new_paho_client(transport="tcp"):
    if hasattr(mqtt, "CallbackAPIVersion"):
        return mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, transport=transport)
    return mqtt.Client(transport=transport)


class Client:
    """Subscribed once constructed. It stays disconnected if the broker goes: make another."""

    def __init__(self, port, topics=("#",), prepare=None, host="127.0.0.1", qos=1,
                 keepalive=60, transport="tcp"):
        self.messages = []
        self.latest = {}
        self.paho = new_paho_client(transport)
        self.paho.reconnect_delay_set(3600, 3600)
        subscribed = threading.Event()
        filters = [(topic, qos) for topic in topics]
        self.paho.on_connect = lambda *_: self.paho.subscribe(filters)
        self.paho.on_subscribe = lambda *_: subscribed.set()
        self.paho.on_message = self._record
        if prepare:
            prepare(self.paho)
        self.paho.connect(host, port, keepalive)
        if transport == "tcp":
            self.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.paho.loop_start()
        assert subscribed.wait(PATIENCE), "the broker did not confirm the subscription"

    def _record(self, _client, _context, message):
        text = message.payload.decode(errors="surrogateescape")
        self.messages.append(Message(message.topic, text, bool(message.retain), message.qos))
        self.latest[message.topic] = text

    def close(self):
        self.paho.disconnect()
        self.paho.loop_stop()

    def publish(self, topic, payload="", retain=False, qos=1):
        """Send text or bytes as they are, and anything else as JSON."""
        if not isinstance(payload, (str, bytes)):
            payload = json.dumps(payload)
        sending = self.paho.publish(topic, payload, qos, retain)
        wait_until(sending.is_published, f"the broker to take {topic}")

    def on(self, topic_filter):
        return [m for m in list(self.messages) if matches(topic_filter, m.topic)]

    def last(self, topic):
        """The newest payload on a topic, or None."""
        return next((m.text for m in reversed(self.messages) if m.topic == topic), None)

    def wait_count(self, topic_filter, count=1):
        wait_until(
            lambda: len(self.on(topic_filter)) >= count,
            lambda: f"{count} on {topic_filter}; there are {self.on(topic_filter)}",
        )
        return self.on(topic_filter)


def answer_pings(client, topic_filter):
    """For a client that poses as daemons."""
    client.paho.message_callback_add(
        topic_filter,
        lambda paho, _, ping: paho.publish(ping.topic.replace("/ping/set", "/pong"), ping.payload),
    )


class Panel:
    """One panel's topics, seen through a client."""

    def __init__(self, client, name="front", node="segpanel/test"):
        self.client = client
        self.topic = f"{node}/{name}"

    def send(self, path, payload="", **options):
        """Publish to PANEL/path/set; an empty path is PANEL/set."""
        topic = "/".join(filter(None, [self.topic, path, "set"]))
        self.client.publish(topic, payload, **options)

    def sync(self):
        """Return once all that the earlier commands caused has been received."""
        token = uuid.uuid4().hex
        self.send("ping", token)
        wait_until(
            lambda: any(m.text == token for m in self.client.on(f"{self.topic}/pong")), "a pong"
        )

    def apply(self, path, payload="", **options):
        """Send a command that must be accepted, and wait for its effects."""
        known = len(self.errors)
        self.send(path, payload, **options)
        self.sync()
        assert self.errors[known:] == []

    def refusal(self, path, payload=""):
        """Send a command that must be refused, and return the cause."""
        known = len(self.errors)
        self.send(path, payload)
        self.sync()
        (error,) = self.errors[known:]
        return error["error"]

    def _last_json(self, path):
        return json.loads(self.client.last(f"{self.topic}/{path}") or "{}")

    @property
    def frame(self):
        return self._last_json("frame")

    @property
    def segments(self):
        return self.frame.get("segments")

    @property
    def state(self):
        return self._last_json("state")

    @property
    def availability(self):
        return self.client.last(f"{self.topic}/availability")

    @property
    def errors(self):
        return [message.json for message in self.client.on(f"{self.topic}/error")]

    @property
    def key_events(self):
        return [message.json for message in self.client.on(f"{self.topic}/key/+")]
