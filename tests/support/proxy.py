"""A loopback TCP proxy that stands in for a bad network or an old broker."""

import selectors
import socket
import threading
import time
from contextlib import suppress

from .broker import free_port

REFUSED_PROTOCOL_VERSION = bytes([0x20, 2, 0, 1])


class Proxy:
    """While `silent`, it passes nothing, not even a hang-up, and what is sent piles up unread.

    With `mqtt5` "refuse", "hang up" or "ignore", it answers an MQTT 5 login as old brokers do.
    "hang up once" does that to the next one only.
    Without `hears_clients`, only what they send piles up.
    """

    def __init__(self, target_port, mqtt5=None, host="127.0.0.1", port=None):
        self.target_port = target_port
        self.mqtt5 = mqtt5
        self.host, self.port = host, port or free_port()
        self.accepted = 0
        self.is_holding = False
        self.hears_clients = True
        self._passing = threading.Event()
        self._passing.set()
        self._unplugged = False
        self._clients = set()
        self._forgotten = set()
        self._listener = socket.create_server((host, self.port))
        threading.Thread(target=self._accept, daemon=True).start()

    def silence(self):
        self._passing.clear()

    def resume(self):
        self._passing.set()

    def forget(self):
        """As a NAT that times out: its connections pass nothing any more, and new ones work."""
        self._forgotten = set(self._clients)

    def unplug(self):
        """End every connection, and each new one until plug_in()."""
        self._unplugged = True
        for client in list(self._clients):
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    def plug_in(self):
        self._unplugged = False

    def close(self):
        self.unplug()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.resume()

    def _accept(self):
        while True:
            try:
                client, _ = self._listener.accept()
            except OSError:
                return
            self.accepted += 1
            threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _turns_away(self, client):
        if not self.mqtt5 or b"MQTT\x05" not in client.recv(16, socket.MSG_PEEK):
            return False
        client.recv(4096)
        if self.mqtt5 == "hang up once":
            self.mqtt5 = None
        if self.mqtt5 == "refuse":
            client.sendall(REFUSED_PROTOCOL_VERSION)
        while self.mqtt5 == "ignore" and client.recv(4096):
            pass
        return True

    def _serve(self, client):
        self._clients.add(client)
        with suppress(OSError), client:
            if not self._unplugged and not self._turns_away(client):
                with socket.create_connection(("127.0.0.1", self.target_port)) as server:
                    self._pump(client, server)
        self._clients.discard(client)

    def _pump(self, client, server):
        with selectors.DefaultSelector() as selector:
            for end, other in (client, server), (server, client):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                selector.register(end, selectors.EVENT_READ, other)
            while True:
                ready = selector.select()
                self.is_holding = not self._passing.is_set()
                self._passing.wait()
                # A real network never delivers what its sender has since reset.
                if client.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                    return
                for key, _ in ready:
                    if key.fileobj is client and not self.hears_clients:
                        time.sleep(0.001)
                        continue
                    data = key.fileobj.recv(65536)
                    if client in self._forgotten:
                        while client.recv(65536):
                            pass
                        return
                    if not data:
                        return
                    key.data.sendall(data)
