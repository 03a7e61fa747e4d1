"""A bare QoS 0 publisher, for rates that a client library cannot keep."""

import socket
from contextlib import AbstractContextManager

from .odd_broker import packet


def text_field(text):
    return len(text).to_bytes(2, "big") + text.encode()


class RawPublisher(AbstractContextManager):
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.send(packet(0x10, text_field("MQTT") + b"\x04\x02\0\0" + text_field("publisher")))
        assert self.socket.recv(4) == b"\x20\x02\0\0"

    def __exit__(self, *_):
        self.socket.close()

    @staticmethod
    def packets(topic, payloads):
        return b"".join(packet(0x30, text_field(topic) + text.encode()) for text in payloads)

    def send(self, packets):
        self.socket.sendall(packets)
