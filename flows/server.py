"""The process of a local Prefect server. It is given a listening socket, and stops when its
standard input closes, so that it cannot outlive a parent that was killed."""

import os
import socket
import sys
import tempfile
import threading
from typing import Any

import uvicorn


class OwnOriginOnly:
    """Refuses what a web page from elsewhere makes a browser send. The server has no login, and
    whoever can call it can have `serve` run any code."""

    def __init__(self, app: Any, port: int) -> None:
        self._app = app
        self._hosts = (b"127.0.0.1", b"localhost")
        self._origins = [b"http://%s:%d" % (host, port) for host in self._hosts]

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        headers = dict(scope.get("headers", ()))
        # Another name that leads here is a page's way to make this its own origin.
        is_ours = headers.get(b"host", self._hosts[0]).partition(b":")[0] in self._hosts
        if is_ours and headers.get(b"origin") in (None, *self._origins):
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await send({"type": "http.response.start", "status": 403, "headers": []})
            await send({"type": "http.response.body", "body": b"Only its own pages may call this."})


def main(descriptor: int, brief: bool) -> None:
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=brief, final=True)  # a brief server has no scheduler
    listener = socket.socket(fileno=descriptor)
    guarded = OwnOriginOnly(app, listener.getsockname()[1])
    config = uvicorn.Config(guarded, log_level="error", timeout_graceful_shutdown=5)
    server = uvicorn.Server(config)

    def stop_with_parent() -> None:
        sys.stdin.read()
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="ogive-") as folder:
        # Prefect would unpack its web pages into its own installation, which may be read-only.
        os.environ.setdefault("PREFECT_SERVER_UI_STATIC_DIRECTORY", folder)
        main(int(sys.argv[1]), sys.argv[2] == "brief")
