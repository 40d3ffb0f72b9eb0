"""Runs the service in a thread, for as long as a `with` block lasts."""

import ipaddress
import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import uvicorn

from pipeline import InputError, Observer, OgiveError, Service, Setting

from .app import make_app
from .backing import Backing
from .settings import DEFAULT_PORT, WebSettings

TOKEN_VARIABLE = "OGIVE_TOKEN"
_SHORTEST_GOOD_TOKEN = 12
_SECONDS_TO_FINISH = 15  # for requests that are under way at the end


class Serving(NamedTuple):
    address: str  # on this machine
    made_up_token: str | None  # if the environment has none, and one is needed
    thread: threading.Thread


@contextmanager
def serving(
    service: Service, settings: WebSettings, report: Path | None, observer: Observer
) -> Iterator[Serving]:
    """Start a service, and answer for it. The port is taken first, since that is what may fail."""
    given = os.environ.get(TOKEN_VARIABLE, "").strip()
    token, is_needed = (
        given or secrets.token_urlsafe(18),
        settings.private or not settings.read_only,
    )
    if given and len(given) < _SHORTEST_GOOD_TOKEN:
        observer.warn(f"{TOKEN_VARIABLE} is short enough to guess. Give it 12 characters or more.")
    with _listen(settings) as listener, service:
        host, port = listener.getsockname()[:2]
        is_secure = settings.public and settings.public.scheme == "https"
        if is_needed and not (ipaddress.ip_address(host).is_loopback or is_secure):
            observer.warn(
                "Other machines can connect, and without TLS the token travels in the clear."
            )
        config = uvicorn.Config(
            make_app(Backing(service, settings, token, report, observer)),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        server = uvicorn.Server(config)
        thread = threading.Thread(
            target=server.run, args=([listener],), name="ogive-web", daemon=True
        )
        thread.start()
        try:
            while not server.started:
                thread.join(0.02)
                if not thread.is_alive():
                    raise OgiveError("The web server could not start.")
            host = "127.0.0.1" if host == "0.0.0.0" else f"[{host}]" if ":" in host else host
            yield Serving(
                f"http://{host}:{port}/", token if is_needed and not given else None, thread
            )
        finally:
            server.should_exit = True
            thread.join()


def _listen(settings: WebSettings) -> socket.socket:
    host, port = settings.host, DEFAULT_PORT if settings.port is None else settings.port
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        cause = f"{host}, port {port}, cannot be listened on: {str(error).partition(' (while')[0]}."
        raise InputError(cause, Setting("port"), "Choose another port, or check --host.") from None
    # Connections inherit this. Without it, an answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
