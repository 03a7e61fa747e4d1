"""A mosquitto made to behave as other brokers may, by a proxy that reads its packets."""

import math
import selectors
import socket
import time

from paho.mqtt.client import topic_matches_sub

from .proxy import Proxy

CONNECT, PUBLISH, SUBSCRIBE, SUBACK, UNSUBACK, DISCONNECT = 1, 3, 8, 9, 11, 14
RETAIN = 1


def write_length(number):
    return bytes([number]) if number < 128 else (
        bytes([number % 128 + 128]) + write_length(number // 128))


def read_length(data, at):
    """Returns the number and where it ends. Raises IndexError if it is not whole."""
    number = shift = 0
    while data[at] & 128:
        number, shift, at = number | (data[at] & 127) << shift, shift + 7, at + 1
    return number | data[at] << shift, at + 1


def read_text(data, at):
    end = at + 2 + int.from_bytes(data[at:at + 2], "big")
    return data[at + 2:end].decode(), end


def packet(first, body):
    return bytes([first]) + write_length(len(body)) + body


def take_packets(buffer):
    """Removes the whole packets from a bytearray, and yields each one's first byte and body."""
    while True:
        try:
            length, start = read_length(buffer, 1)
        except IndexError:
            return
        if len(buffer) < start + length:
            return
        first, body = buffer[0], bytes(buffer[start:start + length])
        del buffer[:start + length]
        yield first, body


class OddBroker(Proxy):
    """A test sets these attributes:

    `judge(filter, qos)` gives "grant", "refuse" or "hang up" for each subscription.
    `replay_delay` holds each replayed message back for that many seconds.
    `ids_at_delivery` gives a replay the identifier that its subscription has when it is delivered.
    `queue_bytes` is how much a wildcard may bring. The rest is dropped, with the next UNSUBACK.
    `answers_unsubscribe`, if false, withholds every UNSUBACK.
    `disconnect_code` ends the next MQTT 5 connection that it sees.
    `unanswered_topic` gets its next message through, but then that connection hears no more.
    `lost_topic` has its next message kept from the client.
    `forbidden_topic` ends the connection of a client that publishes to it.
    """

    def __init__(self, target_port, **options):
        self.judge = lambda _filter, _qos: "grant"
        self.replay_delay = 0
        self.ids_at_delivery = False
        self.queue_bytes = math.inf
        self.answers_unsubscribe = True
        self.disconnect_code = None
        self.unanswered_topic = None
        self.lost_topic = None
        self.forbidden_topic = None
        self.subscribed = []  # each filter and its QoS, as they were asked for
        self.client_ids = []
        super().__init__(target_port, **options)

    def _pump(self, client, server):
        Conversation(self, client, server).run()


class Conversation:
    def __init__(self, broker, client, server):
        self.broker, self.client, self.server = broker, client, server
        self.is_mqtt5 = False
        self.ids = {}  # by filter
        self.verdicts = {}  # by the id of a SUBSCRIBE
        self.held = []
        self.room = math.inf
        self.is_deaf = False

    def run(self):
        with selectors.DefaultSelector() as selector:
            for end, handle in (self.client, self.from_client), (self.server, self.from_server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                selector.register(end, selectors.EVENT_READ, (bytearray(), handle))
            while True:
                for key, _ in selector.select(0.005):
                    buffer, handle = key.data
                    data = key.fileobj.recv(65536)
                    if not data:
                        return
                    buffer += data
                    for first, body in take_packets(buffer):
                        handle(first, body)
                self.release_replays()
                self.send_disconnect()

    def send_disconnect(self):
        if self.broker.disconnect_code and self.is_mqtt5:
            reason, self.broker.disconnect_code = self.broker.disconnect_code, None
            self.client.sendall(packet(DISCONNECT << 4, bytes([reason, 0])))

    def from_client(self, first, body):
        if first >> 4 == CONNECT:
            self.is_mqtt5 = body[6] == 5
            self.broker.client_ids.append(read_text(body, self.skip_properties(body, 10))[0])
        if first >> 4 == SUBSCRIBE:
            body = self.without_refused(body)
        if first >> 4 == PUBLISH and read_text(body, 0)[0] == self.broker.unanswered_topic:
            self.broker.unanswered_topic, self.is_deaf = None, True
        if first >> 4 == PUBLISH and read_text(body, 0)[0] == self.broker.forbidden_topic:
            raise ConnectionAbortedError
        self.server.sendall(packet(first, body))

    def skip_properties(self, body, at):
        return sum(read_length(body, at)) if self.is_mqtt5 else at

    def without_refused(self, body):
        """Puts a filter that matches nothing in place of each one that is refused."""
        at = start = self.skip_properties(body, 2)
        allowed, verdicts = body[:start], []
        while at < len(body):
            topic_filter, end = read_text(body, at)
            qos = body[end] & 3
            self.broker.subscribed.append((topic_filter, qos))
            self.room = self.broker.queue_bytes if "+" in topic_filter else math.inf
            verdicts.append(self.broker.judge(topic_filter, qos))
            if verdicts[-1] == "hang up":
                raise ConnectionAbortedError
            if verdicts[-1] == "grant" and self.is_mqtt5:
                self.ids[topic_filter] = body[3:start]  # the identifier is its only property
            allowed += body[at:end + 1] if verdicts[-1] == "grant" else b"\0\4none\0"
            at = end + 1
        self.verdicts[body[:2]] = verdicts
        return allowed

    def with_refusals(self, body):
        start = self.skip_properties(body, 2)
        return body[:start] + bytes(code if verdict == "grant" else 0x80 for code, verdict
                                    in zip(body[start:], self.verdicts.pop(body[:2])))

    def split_publish(self, first, body):
        """Returns the topic, what precedes the properties, the properties, and the payload."""
        topic, at = read_text(body, 0)
        at += 2 if first & 6 else 0
        length, start = read_length(body, at) if self.is_mqtt5 else (0, at)
        return topic, body[:at], body[start:start + length], body[start + length:]

    def from_server(self, first, body):
        if self.is_deaf or (first >> 4 == UNSUBACK and not self.broker.answers_unsubscribe):
            return
        if first >> 4 == PUBLISH and read_text(body, 0)[0] == self.broker.lost_topic:
            self.broker.lost_topic = None
            return
        if first >> 4 == SUBACK:
            body = self.with_refusals(body)
        is_retained = first >> 4 == PUBLISH and first & RETAIN
        self.room -= len(body) if is_retained else 0
        if self.room < 0 and (is_retained or first >> 4 == UNSUBACK):
            self.room = self.room if is_retained else math.inf
        elif is_retained and not self.split_publish(first, body)[2]:
            self.held.append((time.monotonic() + self.broker.replay_delay, first, body))
            self.release_replays()
        else:
            self.client.sendall(packet(first, body))

    def release_replays(self):
        while self.held and self.held[0][0] <= time.monotonic():
            _, first, body = self.held.pop(0)
            if self.broker.ids_at_delivery and self.is_mqtt5:
                topic, head, _, payload = self.split_publish(first, body)
                properties = b"".join(identifier for topic_filter, identifier in self.ids.items()
                                      if topic_matches_sub(topic_filter, topic))
                body = head + write_length(len(properties)) + properties + payload
            self.client.sendall(packet(first, body))
