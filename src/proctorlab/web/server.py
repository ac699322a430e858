"""Listening, and running the app."""

import mimetypes
import socket
import threading
import webbrowser

import uvicorn
from starlette.types import ASGIApp

from proctorlab.errors import InputError
from proctorlab.reports.field_charts import plan_chart
from proctorlab.web.visit import compile_templates

USUAL_PORT = 8350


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


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def run(listener: socket.socket, app: ASGIApp, browse_to: str | None) -> None:
    # Windows takes these from its registry, where they are often wrong.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    # The first chart and each first page are slow; they should not be the user's.
    compile_templates()
    plan_chart("stations", [(0, 0, "pass")], (5, 3)).svg()
    if browse_to:
        threading.Thread(target=webbrowser.open, args=[browse_to], daemon=True).start()
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
    )
    try:
        uvicorn.Server(config).run([listener])
    except KeyboardInterrupt:
        return
