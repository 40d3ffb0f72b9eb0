"""What every request passes through: the check of its Host header, the headers of its answer, and
the limits on its body and on the work that is under way."""

import asyncio
import ipaddress
import socket
import time
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar
from urllib.parse import urlsplit

from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pipeline import LIMITS

from .metrics import Metrics
from .problems import Problem
from .settings import WebSettings

T = TypeVar("T")

BODY_SECONDS = 30
WAITING = 200  # requests for one kind of work
_HEADERS = [(b"x-content-type-options", b"nosniff"), (b"referrer-policy", b"same-origin")]


class Guard:
    """A page of another site can point a name of its own at this machine, and so read the answers.
    Only names that the operator has given are therefore served, and any plain IP address."""

    def __init__(self, app: ASGIApp, settings: WebSettings, metrics: Metrics) -> None:
        self._app, self._metrics, self._root_path = app, metrics, settings.root_path
        machine = socket.gethostname().lower()
        self._names = {"localhost", settings.host.lower(), machine, f"{machine}.local"}
        self._names |= {str(settings.public.hostname)} if settings.public else set()
        self._is_ours = lru_cache(64)(self._judge)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        start, status = time.perf_counter(), 500

        async def send_guarded(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, message["headers"] = message["status"], [*message["headers"], *_HEADERS]
            await send(message)

        host = next((value for name, value in scope["headers"] if name == b"host"), b"")
        if scope["path"].startswith(self._root_path + "/"):  # a proxy may leave it on, or not
            scope["root_path"] = self._root_path
        try:
            await (self._app if self._is_ours(host) else _WRONG_HOST)(scope, receive, send_guarded)
        finally:
            route = getattr(scope.get("endpoint"), "__name__", "none")
            self._metrics.count(route, status, time.perf_counter() - start)

    def _judge(self, header: bytes) -> bool:
        try:
            name = (urlsplit(f"//{header.decode('ascii')}").hostname or "").removesuffix(".")
            return name in self._names or bool(ipaddress.ip_address(name))
        except ValueError:
            return False


_WRONG_HOST = JSONResponse(
    {
        "error": "This service does not answer to that name.",
        "field": "Host",
        "fix": "Start it with --url, and the address that visitors use.",
    },
    400,
)


class Workers:
    """A few threads for one kind of slow work, so that it holds up no other kind."""

    def __init__(self, threads: int) -> None:
        self._limiter, self._busy = CapacityLimiter(threads), 0

    async def run(self, work: Callable[[], T]) -> T:
        if self._busy >= WAITING:
            fix, headers = "Try again in a moment.", {"Retry-After": "1"}
            raise Problem(429, "The service is too busy.", None, fix, headers)
        self._busy += 1
        try:
            return await to_thread.run_sync(work, limiter=self._limiter)
        finally:
            self._busy -= 1


async def body_of(request: Request) -> bytes:
    """Read a body, but no more of it than the limit, and not for ever."""
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            while len(body) <= LIMITS.body_bytes:
                message = await request.receive()
                if message["type"] != "http.request":  # the client has gone
                    raise TimeoutError
                body += message.get("body", b"")
                if not message.get("more_body") and len(body) <= LIMITS.body_bytes:
                    return bytes(body)
    except TimeoutError:
        raise Problem(408, "The body did not arrive in time.", "body") from None
    cause = f"The body is over {LIMITS.body_bytes:,} bytes."
    raise Problem(413, cause, "body", "Send fewer games at a time.")
