"""A loopback relay between a phone and the app, which can be cut, and can lose replies."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Relay:
    def __init__(self):
        self.target, self.lost = None, 0
        self.loses_reply = lambda: False
        """Asked after each entry has gone through."""
        self._listener, self._open = socket.create_server(("127.0.0.1", 0)), []
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def lead_to(self, address):
        """With None, there is no signal."""
        self.target = address and ("127.0.0.1", urlsplit(address).port)
        while self._open:
            _cut(self._open.pop())

    def close(self):
        self.lead_to(None)
        _cut(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                phone, _ = self._listener.accept()
                threading.Thread(target=self._join, args=[phone], daemon=True).start()

    def _join(self, phone):
        try:
            app = socket.create_connection(self.target)
        except (OSError, TypeError):
            return _cut(phone)
        self._open += [phone, app]
        doomed = threading.Event()

        def upward(data):
            if b"/field/entries " in data[:200] and self.loses_reply():
                doomed.set()
            return True

        def downward(_):
            self.lost += doomed.is_set()
            return not doomed.is_set()

        threading.Thread(target=_pump, args=[phone, app, upward], daemon=True).start()
        return _pump(app, phone, downward)


def _pump(source, sink, lets_through):
    with suppress(OSError):
        while (data := source.recv(65536)) and lets_through(data):
            sink.sendall(data)
    _cut(source)
    _cut(sink)


def _cut(own):
    with suppress(OSError):
        own.shutdown(socket.SHUT_RDWR)
    own.close()
