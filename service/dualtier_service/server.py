"""Serving the application until a signal says to stop."""

import logging
import socket
from ipaddress import ip_address
from types import FrameType

import uvicorn
from fastapi import FastAPI

from dualtier_service.errors import CannotStart

log = logging.getLogger(__name__)


def listen(host: str, port: int, *, is_open: bool) -> socket.socket:
    """Take the port before the workers start, so that one in use is a plain error."""
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))  # IPv4 first
        if is_open and not ip_address(address[0]).is_loopback:
            raise CannotStart(
                f"With no key, anyone who can reach {host} could read every scenario. Make one first, with "
                "`dualtier keys create --tenant NAME` and the same --data-dir, or listen on 127.0.0.1."
            )
        listener = socket.create_server(address[:2], family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        raise CannotStart(
            f"Cannot listen on {host}:{port}: {error}. Choose another --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms
    if is_open:
        log.warning(
            "The service has no key. Whoever reaches it through a proxy or a tunnel on this machine can read "
            "every scenario: before you set one up, set DUALTIER_REQUIRE_KEY=true and make a key."
        )
    return listener


def serve(app: FastAPI, listener: socket.socket) -> None:
    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            app.state.waiting_room.close()
            super().handle_exit(sig, frame)

    host, port = listener.getsockname()[:2]
    log.info(
        "Listening on http://%s:%d, with a page for people at / and the API's docs at /docs",
        f"[{host}]" if ":" in host else host,
        port,
    )
    config = uvicorn.Config(
        app, log_config=None, log_level="warning", timeout_graceful_shutdown=5, timeout_keep_alive=75
    )
    Server(config).run([listener])
