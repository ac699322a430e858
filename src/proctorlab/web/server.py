"""Listening, and running the app."""

import asyncio
import mimetypes
import socket
import ssl
import threading
import webbrowser
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from starlette.types import ASGIApp

from proctorlab.errors import InputError
from proctorlab.reports.plan_charts import plan_chart
from proctorlab.reports.plan_picture import Spot
from proctorlab.web.guard import is_loopback
from proctorlab.web.visit import compile_templates

USUAL_PORT = 8350
_MOST_CONNECTIONS = 400
"""select() can watch only 512 sockets on Windows, and one more would stop the app."""


class _Listener(socket.socket):
    """Makes room by dropping the oldest connection: a phone that loses signal never closes its."""

    def __init__(self, bound: socket.socket, served: Collection[Any]) -> None:
        """`served` is uvicorn's own set of connections."""
        super().__init__(bound.family, bound.type, bound.proto, bound.detach())
        self._served, self._accepted = served, list[socket.socket]()

    def accept(self) -> tuple[socket.socket, Any]:
        connection, address = super().accept()
        self._accepted = [own for own in self._accepted if own.fileno() != -1]
        if len(self._accepted) >= _MOST_CONNECTIONS and not self._drop_the_oldest():
            connection.close()  # All the others are still shaking hands, and will time out.
            raise ConnectionAbortedError
        self._accepted.append(connection)
        return connection, address

    def _drop_the_oldest(self) -> bool:
        sockets = ((own.transport.get_extra_info("socket"), own.transport) for own in self._served)
        transports = {own.fileno(): transport for own, transport in sockets if own}
        for oldest in (own for own in self._accepted if own.fileno() in transports):
            # Shutting the socket down is not enough: on Windows, that does not wake select().
            transports[oldest.fileno()].abort()
            self._accepted.remove(oldest)
            return True
        return False


def listen(host: str, port: int | None) -> socket.socket:
    """With no port asked for, the usual one or else any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None:
            return listen(host, 0)
        raise InputError(
            f"Cannot listen on {host}, port {port} ({error.strerror}). Try another --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def check_certificate(certificate: Path, key: Path) -> None:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, lambda: "")
    except OSError:
        raise InputError(
            f"{certificate} and {key} are not a certificate and its key. Both must be PEM files, "
            "and the key must have no password."
        ) from None


def reachable_at(listener: socket.socket, scheme: str) -> list[str]:
    """The addresses at which another device may find the app."""
    host, port = listener.getsockname()[:2]
    hosts = _own_addresses() if host in ("0.0.0.0", "::") else [host]
    return [_origin(scheme, own, port) for own in dict.fromkeys(hosts) if not is_loopback(own)]


def _own_addresses() -> list[str]:
    found = []
    with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        # Nothing is sent. This only asks which address would be used on a private network.
        probe.connect(("10.255.255.255", 9))
        found.append(probe.getsockname()[0])
    with suppress(OSError):
        found += socket.gethostbyname_ex(socket.gethostname())[2]
    return found


def _origin(scheme: str, host: str, port: int) -> str:
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"


def address_of(listener: socket.socket, scheme: str = "http") -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"{_origin(scheme, host, port)}/"


def run(
    listener: socket.socket,
    app: ASGIApp,
    browse_to: str | None,
    tls: tuple[Path, Path] | None = None,
) -> None:
    # Windows takes these from its registry, where they are often wrong.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    # The first chart and each first page are slow; they should not be the user's.
    compile_templates()
    plan_chart("stations", [Spot(0, "", 0, 0, "pass")], (5, 3)).svg()
    if browse_to:
        threading.Thread(target=webbrowser.open, args=[browse_to], daemon=True).start()
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        ssl_certfile=tls and tls[0],
        ssl_keyfile=tls and tls[1],
    )
    server = uvicorn.Server(config)
    try:
        # Windows's usual loop stops accepting for good if one connection drops as it is accepted
        # (CPython issue 93821).
        with (
            asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
            _Listener(listener, server.server_state.connections) as guarded,
        ):
            runner.run(server.serve([guarded]))
    except KeyboardInterrupt:
        return
